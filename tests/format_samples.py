"""One small network in every format: Köln - Basel - Zürich, with a second link from Köln to Basel."""

import io

import openpyxl

GRAPHML = """<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE graphml SYSTEM "graphml.dtd">
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
  <key id="w" for="edge" attr.name="weight" attr.type="double"><default>2.5</default></key>
  <key id="c" for="node" attr.name="code" attr.type="string"/>
  <graph edgedefault="undirected">
    <edge source="Köln" target="Basel"/>
    <node id="Köln"><data key="c">007</data></node>
    <node id="Basel"/>
    <node id="Zürich"/>
    <edge source="Basel" target="Zürich"><data key="w">1.25</data></edge>
    <edge source="Köln" target="Basel"><data key="w">4</data></edge>
  </graph>
</graphml>
"""
GEXF = """<gexf xmlns="http://gexf.net/1.3" xmlns:viz="http://gexf.net/1.3/viz" version="1.3">
  <graph>
    <attributes class="node">
      <attribute id="0" title="tier" type="integer"><default>3</default></attribute>
      <attribute id="1" title="ducts" type="liststring"/>
    </attributes>
    <nodes>
      <node id="Köln"><viz:position x="7" y="50.9"/>
        <attvalues><attvalue for="0" value="1"/><attvalue for="1" value="[a, b]"/></attvalues></node>
      <node id="Basel"/><node id="Zürich"/>
    </nodes>
    <edges>
      <edge source="Köln" target="Basel" weight="2.5"/>
      <edge source="Basel" target="Zürich"><attvalues><attvalue for="weight" value="1.25"/></attvalues></edge>
      <edge source="Köln" target="Basel" weight="4"/>
    </edges>
  </graph>
</gexf>
"""
GML = """graph [ node [ id "Köln" ] node [ id "Basel" ] node [ id "Z&uuml;rich" ]
edge [ source "Köln" target "Basel" weight 2.5 ] edge [ source "Basel" target "Zürich" weight 1.25 ]
edge [ source "Köln" target "Basel" weight 4 ] ]
"""
JSON = """{"directed": false, "graph": {"demands": {"Köln": {"Zürich": 3, "Basel": 0}}},
"nodes": [{"id": "Köln", "pos": [6.96, 50.94]}, {"id": "Basel", "pos": [7.59, 47.56]}, {"id": "Zürich"}],
"links": [{"source": "Köln", "target": "Basel", "weight": 2.5},
  {"source": "Basel", "target": "Zürich", "weight": 1.25},
  {"source": "Köln", "target": "Basel", "weight": 4}]}
"""
NETJSON = """{"type": "NetworkGraph", "protocol": "OLSR",
"nodes": [{"id": "Köln", "properties": {"location": {"lat": 50.94, "lng": 6.96}}},
  {"id": "Basel", "properties": {"location": {"lat": 47.56, "lng": 7.59}}}, {"id": "Zürich"}],
"links": [{"source": "Köln", "target": "Basel", "cost": 1, "properties": {"weight": 2.5, "cost": 9}},
  {"source": "Basel", "target": "Zürich", "cost": 1, "properties": {"weight": 1.25}},
  {"source": "Köln", "target": "Basel", "cost": 1, "properties": {"weight": 4}}]}
"""
SNDLIB = """?SNDlib native format; type: network; version: 1.0
NODES (
  Köln ( 6.96 50.94 )
  Basel ( 7.59 47.56 )  # a comment
  Zürich
)
LINKS (
  L1 ( Köln Basel ) 0 0 2.5 0 ( 40 3 160 9 )
  L2 ( Basel Zürich ) 0 0 1.25 0 ( )
  L3 ( Köln Basel ) 10 0 4 0 ( )
)
DEMANDS (
  D1 ( Köln Zürich ) 1 3.0 UNLIMITED
  D2 ( Köln Basel ) 1 0.0 UNLIMITED
)
ADMISSIBLE_PATHS (
  D1 (
    P_0 ( L1 L2 )
  )
)
"""
SNDLIB_XML = """<?xml version="1.0" encoding="ISO-8859-1"?>
<network xmlns="http://sndlib.zib.de/network"><networkStructure>
<nodes coordinatesType="geographical">
  <node id="Köln"><coordinates><x>6.96</x><y>50.94</y></coordinates></node>
  <node id="Basel"><coordinates><x>7.59</x><y>47.56</y></coordinates></node><node id="Zürich"/>
</nodes><links>
  <link id="L1"><source>Köln</source><target>Basel</target><routingCost>2.5</routingCost>
    <additionalModules><addModule><capacity>40</capacity><cost>3</cost></addModule></additionalModules></link>
  <link id="L2"><source>Basel</source><target>Zürich</target><routingCost>1.25</routingCost></link>
  <link id="L3"><source>Köln</source><target>Basel</target><routingCost>4</routingCost>
    <preInstalledModule><capacity>10</capacity><cost>0</cost></preInstalledModule></link>
</links></networkStructure>
<demands><demand id="D1"><source>Köln</source><target>Zürich</target><demandValue>3</demandValue></demand>
</demands></network>
"""
REPETITA = """NODES 3
label x y
Köln 6.96 50.94
Basel 7.59 47.56
Zürich 0.0 0.0

EDGES 3
label src dest weight bw delay
e0 0 1 2.5 100 7
e1 1 2 1.25 100 7
e2 0 1 4 100 7
"""
BRITE = """Topology: ( 3 Nodes, 3 Edges )
Model (1 - RTWaxman):  3 1000 100 1  2  0.15 0.2 1 1 10.0 1024.0

Nodes: ( 3 )
Köln\t10\t20\t2\t2\t-1\tRT_NODE
Basel\t30\t40\t3\t3\t-1\tRT_NODE
Zürich\t50\t60\t1\t1\t-1\tRT_NODE

Edges: ( 3 ):
0\tKöln\tBasel\t2.5\t0.1\t10\t-1\t-1\tE_RT\tU
1\tBasel\tZürich\t1.25\t0.1\t10\t-1\t-1\tE_RT\tU
2\tKöln\tBasel\t4\t-1\t10\t-1\t-1\tE_RT\tU
"""
# Each text's format, and the attribute that holds 2.5, 1.25 and 4.
SAMPLES = [
    ("graphml", GRAPHML, "weight"),
    ("gexf", GEXF, "weight"),
    ("gml", GML, "weight"),
    ("json", JSON, "weight"),
    ("netjson", NETJSON, "weight"),
    ("sndlib", SNDLIB, "routing_cost"),
    ("sndlib", SNDLIB_XML, "routing_cost"),
    ("repetita", REPETITA, "weight"),
    ("brite", BRITE, "length"),
    ("table", 'From|To|ms\nKöln|Basel|2.5\n"Basel"|Zürich|1.25\nKöln|Basel|4\n', "ms"),
    ("table", "Köln Basel 2.5\nBasel\tZürich 1.25\nKöln Basel 4\n", "weight"),
    ("networkx", "Köln Basel {'ms': 2.5}\nBasel Zürich {'ms': 1.25}\nKöln Basel {'ms': 4}\n", "ms"),
]
CAIDA = "# source:topology|BGP|20161102|ripe|rrc00\n1|20|-1|bgp\n20|3|0|mlp\n"
DIMACS = "c roads\np sp 4 2\na 1 2 5\nc between\na 2 3 7\n"


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()
