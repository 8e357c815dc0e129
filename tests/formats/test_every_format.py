import bz2
import gzip
import lzma
import re

import numpy as np
import pytest
from format_samples import BRITE, CAIDA, GEXF, GRAPHML, JSON, NETJSON, REPETITA, SAMPLES, SNDLIB, SNDLIB_XML

from pathproof import InputError, info, read, route
from pathproof.posing import parts
from pathproof.posing.pairs import choose_pairs

SAVED = {
    "plain": str.encode,
    "gzip": lambda text: gzip.compress(text.encode()),
    "bzip2": lambda text: bz2.compress(text.encode(), 1),
    "xz": lambda text: lzma.compress(text.encode()),
    "utf-16": lambda text: text.encode("utf-16"),
    "windows": lambda text: ("\n" + text).replace("\n", "\r\n").encode("cp1252"),
}
YED = """<graphml xmlns:y="http://www.yworks.com/xml/graphml">
<key for="node" id="d1" yfiles.type="nodegraphics"/><key for="edge" id="d2" yfiles.type="edgegraphics"/>
<graph edgedefault="directed">
  <node id="g"><graph edgedefault="directed"><node id="g::n0"><data key="d1"><y:ShapeNode>
    <y:Geometry height="30" width="30" x="5" y="10"/><y:NodeLabel> </y:NodeLabel>
    <y:NodeLabel>r1<y:LabelModel/></y:NodeLabel></y:ShapeNode></data></node></graph></node>
  <node id="n1"/>
  <edge source="g::n0" target="n1"><data key="d2"><y:Arc><y:EdgeLabel>10G</y:EdgeLabel></y:Arc></data></edge>
</graph></graphml>"""


@pytest.mark.parametrize("saved", SAVED)
@pytest.mark.parametrize(("format", "text", "length"), SAMPLES, ids=[sample[0] for sample in SAMPLES])
def test_every_format_is_known_by_its_content_however_it_was_saved(write, format, text, length, saved):
    network = read(write("network", SAVED[saved](text)))
    assert (info(network).read_as, network.directed) == (format, format == "repetita")
    assert network.node_ids == ("Köln", "Basel", "Zürich")
    assert (network.sources.tolist(), network.targets.tolist()) == ([0, 1, 0], [1, 2, 1])
    assert network.link_attributes[length].tolist() == [2.5, 1.25, 4]
    assert read(**network.origin).hash == network.hash


@pytest.mark.parametrize("text", [JSON, NETJSON, SNDLIB, SNDLIB_XML, REPETITA], ids=range(5))
def test_coordinates_give_km_and_a_gap_shows_the_way_past_it(write, text):
    network = read(write("network", text))
    assert info(network).placed_nodes == 2
    with pytest.raises(InputError, match=re.escape("default(link.km, 1), or bar those with --links-where")):
        route(network, "Köln", "Zürich", minimize="sum(link.km)")
    assert route(network, "Köln", "Zürich", minimize="sum(default(link.km, 0))").value == pytest.approx(
        378.6, abs=0.1
    )


@pytest.mark.parametrize(
    "text",
    [
        GEXF,
        BRITE,
        SNDLIB_XML.replace("geographical", "pixel"),
        SNDLIB.replace("6.96 50.94", "200.5 50.9"),
        SNDLIB.replace("6.96 50.94", "6 50").replace("7.59 47.56", "7 47"),
        JSON.replace("6.96, 50.94", "0.5, -1").replace("7.59, 47.56", "1, 0.25"),
    ],
    ids=range(6),
)
def test_pixels_are_not_places(write, text):
    with pytest.raises(InputError, match="x and y are not known to be degrees"):
        route(read(write("network", text)), "Köln", "Basel", minimize="sum(link.km)")


def test_topohub_knows_a_drawing_within_the_range_of_degrees():
    assert info(read("topohub:sndlib/india35")).placed_nodes == 0


@pytest.mark.parametrize(
    ("rows", "placed"),
    [("0,0\nb,50.1,8.7\nc,48.1,11.6", 2), ("0,0\nb,0,0\nc,0,1", 1), ("0,0\nb,0,1\nc,0,90", 3)],
)
def test_zero_zero_is_a_placeholder_except_on_a_made_up_grid(write, rows, placed):
    network = read(write("links", "a b\nb c\n"), nodes=write("nodes", f"id,lat,lon\na,{rows}\n"))
    assert info(network).placed_nodes == placed
    assert any("0, 0" in note for note in network.notes) == (placed < 3)


def test_both_kinds_of_sndlib_file_give_one_network_with_demands(write):
    text, xml = read(write("text", SNDLIB)), read(write("xml", SNDLIB_XML.encode("latin-1")))
    assert text.hash == xml.hash
    assert text.demands == xml.demands == read(write("json", JSON)).demands == (("Köln", "Zürich"),)


def test_repetita_demands_name_nodes_by_position(write):
    write("net.0000.demands", "DEMANDS 2\nlabel src dest bw\nd0 2 0 5\nd1 0 1 0\n")
    network = read(write("net.graph", REPETITA))
    assert network.demands == (("Zürich", "Köln"),)
    other = write("other", "DEMANDS 1\nlabel src dest bw\nd0 1 2 5\n")
    pairs = choose_pairs(network, parts.Pairs(pairs=other), np.ones(3, bool), 0, [])
    assert (pairs.sources.tolist(), pairs.targets.tolist()) == ([1], [2])


def test_a_caida_relationship_is_no_length(write):
    network = read(write("network", CAIDA))
    assert {name: column.tolist() for name, column in network.link_attributes.items()} == {
        "relationship": ["transit", "peer"],
        "provider": ["1", None],
        "seen_by": ["bgp", "mlp"],
    }
    downhill = "relationship == 'peer' or prev.id == provider"
    assert route(network, "1", "3", links_where=downhill).value == 2
    assert route(network, "3", "1", links_where=downhill).status == "infeasible"


def test_declared_types_defaults_and_lists_are_kept(write):
    assert read(write("graphml", GRAPHML)).node_attributes["code"].tolist() == ["007", None, None]
    nodes = read(write("gexf", GEXF)).node_attributes
    assert (nodes["tier"].tolist(), nodes["ducts"][0]) == ([1, 3, 3], "a;b")
    assert read(write("gexf", GEXF.replace(' weight="4"', ""))).link_attributes["weight"][2] == 1
    assert read(write("netjson", NETJSON)).link_attributes["properties_cost"][0] == 9


def test_yed_labels_and_groups_are_found(write):
    network = read(write("network", YED))
    node = network.find("r1")
    assert [network.node_attributes[name][node] for name in ("parent", "x", "y")] == ["g", 20, -25]
    assert network.link_attributes["label"].tolist() == ["10G"]


@pytest.mark.parametrize(
    "text",
    [
        GRAPHML.replace('target="Zürich"', 'target="Zürich" directed="true"'),
        GEXF.replace('target="Zürich"', 'target="Zürich" type="directed"'),
        BRITE.replace("E_RT\tU\n2", "E_RT\tD\n2"),
        "Source,Target,Type\nKöln,Basel,Undirected\nBasel,Zürich,Directed\nKöln,Basel,Undirected\n",
    ],
    ids=range(4),
)
def test_where_some_links_are_one_way_the_others_go_both_ways(write, text):
    network = read(write("network", text))
    assert route(network, "Basel", "Köln").value == 1
    assert route(network, "Zürich", "Basel").status == "infeasible"
    assert (network.link_count, read("network", directed=False).link_count) == (5, 3)


def test_d3_may_name_nodes_by_position(write):
    text = '{"nodes": [{"name": "a"}, {"name": "b"}], "links": [{"source": 1, "target": 0}]}'
    network = read(write("network", text))
    assert network.name(network.sources[0]) == "b"


def test_the_format_can_be_named(write):
    write("network", "source target\nb c\n")
    assert (read("network").link_count, read("network", format="edgelist").link_count) == (1, 2)
    assert read(write("network", "1|2|0\n"), format="table").link_attributes["weight"].tolist() == [0]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (GRAPHML[:-12], "is the file cut short?"),
        (GRAPHML.replace('"Basel"/>\n    <node id="Z', '"Köln"/>\n    <node id="Z'), "line 9: a second node"),
        (GRAPHML.replace('target="Zürich"', 'target="Bern"'), "line 11: the target of this link, 'Bern'"),
        (GRAPHML.replace(">4<", ">four<"), "line 12: 'weight' is declared as 'double', but is 'four'"),
        (GRAPHML.replace("<edge ", "<hyperedge ", 1), "line 7: a hyperedge is not a link"),
        (GRAPHML.replace("</graph>", "</graph><graph/>"), "must hold one graph, but has 2"),
        (GEXF.replace('source="Basel" ', ""), "line 14: this edge has no source"),
        (JSON.replace('"target": "Zürich",', ""), "links[1]: 'target' is missing"),
        (JSON.replace("false", '"no"'), "directed: expected true or false"),
        (JSON.replace("2.5},", "2.5}"), "line 4: not JSON"),
        (SNDLIB.replace("1.25", "fast"), "line 9: routing_cost must be a number, not 'fast'"),
        (SNDLIB.partition("  L3")[0], "line 7: the section 'LINKS' never closes"),
        (SNDLIB.replace("D1 ( Köln Z", "D1 ( Bonn Z"), "line 13: the source of this demand, 'Bonn'"),
        (REPETITA.replace("e1 1 2", "e1 1 3"), "line 10: '3' is not the position of a node, from 0 to 2"),
        (REPETITA.replace("NODES 3", "NODES 99999999999"), "line 1: 99,999,999,999 nodes declared, but 3"),
        (BRITE.rpartition("2\tKöln")[0], "line 9: 3 edges declared, but 2 listed"),
        (CAIDA + "3|4|7\n", "line 4: the relationship must be -1 or 0, not '7'"),
        ("a b {}\nb c {'x': open('f')}\n", "line 2: expected two nodes and a dictionary"),
        ("<html><body/></html>", "XML with the root 'html'"),
        ("%%MatrixMarket matrix coordinate real general\n3 3 1\n1 2 5\n", "is a Matrix Market file"),
        ("digraph g {\na -> b\n}\n", "is a Graphviz file"),
        (gzip.compress(GRAPHML.encode())[:-9], "damaged or cut short"),
    ],
    ids=range(22),
)
def test_a_bad_file_is_refused_with_the_cause_and_place(write, content, message):
    with pytest.raises(InputError, match=re.escape(message)):
        read(write("network", content))


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"format": "dot"}, "format must be one of table, csv"),
        ({"format": "gexf"}, "expected the element 'gexf', not 'graphml'"),
        ({"format": "dimacs"}, "is not DIMACS"),
        ({"format": "xlsx"}, "damaged workbook"),
        ({"ends": ("a", "b")}, "--ends names two columns of a table, but the network is read as graphml"),
        ({"ends": "ab"}, "titles of two different columns"),
        ({"sheet": "a"}, "--sheet names a sheet"),
        ({"encoding": "rot13"}, "no known encoding"),
        ({"all_nodes": True}, "give it with --nodes"),
    ],
)
def test_an_option_that_cannot_apply_is_refused(write, keywords, message):
    with pytest.raises(InputError, match=re.escape(message)):
        read(write("network", GRAPHML), **keywords)
