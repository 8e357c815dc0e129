"""The options of `read`."""

from pathproof.support.command_line import OneOf, Option, Section

DIRECTION = OneOf("direction")
READING = Section(
    "reading the network",
    (
        Option("nodes", "FILE", "a table of node attributes, joined by id or name"),
        Option("node_key", "COLUMN", "the column of that table that names the nodes"),
        Option("all_nodes", None, "keep its order, and its nodes without links"),
        Option("links", "FILE", "a table of link attributes, joined by id or by the two ends"),
        Option("groups", "FILE", "a table of the attributes of shared-risk groups, joined by id"),
        Option("rides", "FILE", "a table of the fibre spans that each link crosses, for --group spans"),
        Option("underlay", "FILE", "a fibre map, over which links take the shortest way unless --rides says"),
        Option("merge_lans", None, "make one link of each LAN that has two routers"),
        Option(
            "format",
            "NAME",
            "table, csv, tsv, edgelist, networkx, xlsx, gml, graphml, gexf, json, netjson, sndlib, "
            "repetita, brite, caida, dimacs, ospf, isis, neighbours, batfish, containerlab, ofds, gnpy, "
            "pyntm, tntp, metis or matrix (default: by content)",
        ),
        Option("ends", ("FROM", "TO"), "the titles of a table's end columns"),
        Option("sheet", "NAME", "the sheet of a workbook that holds the links"),
        Option("also", "FILE", "a further file of a router's dump; repeatable", given="repeatedly"),
        Option("area", "AREA", "the OSPF area to read, or all to route across them"),
        Option("level", "N", "the IS-IS level to read, or all to route across them"),
        Option(
            "assume",
            "NAME=VALUE",
            "with all: what a dump cannot show, such as abr=standard; repeatable",
            given="repeatedly",
        ),
        Option("instance", "NAME", "the routing process to read, or one of a fibre map's networks"),
        Option("topology", "NAME", "the topology to read, such as standard or ipv6"),
        Option("encoding", "NAME", "for files that are not Unicode (default: cp1252)"),
        Option("directed", None, "links are one-way, whatever the format says", one_of=DIRECTION),
        Option("two_way", None, "opposite arcs are one link, with values for each way", one_of=DIRECTION),
    ),
)
