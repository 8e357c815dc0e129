"""Reading a whole domain from dumps and tables, and what the commands say of it."""

import json
from pathlib import Path

import pytest

from pathproof import InputError, load, read, verify, whatif

TABLE = Path(__file__).parents[3] / "examples/areas.csv"
ASKED = ["--area", "all", "--routing", "metric", "--length", "ms", "--all-pairs"]

# In each dump, 1 is in the core, 2 is the border, and 3 lies behind a summary of it.
JUNOS_OSPF = """ops@r2> show ospf database extensive
    OSPF database, Area 0.0.0.0
Router   10.0.0.1  10.0.0.1  0x80000005  21  0x22 0xcb22  48
  bits 0x0, link count 2
  id 10.0.0.2, data 192.0.2.1, Type PointToPoint (1)
    Topology count: 0, Default metric: 5
  id 10.0.0.1, data 255.255.255.255, Type Stub (3)
    Topology count: 0, Default metric: 0
Router  *10.0.0.2  10.0.0.2  0x80000005  21  0x22 0xcb22  48
  bits 0x1, link count 2
  id 10.0.0.1, data 192.0.2.2, Type PointToPoint (1)
    Topology count: 0, Default metric: 5
  id 10.0.0.2, data 255.255.255.255, Type Stub (3)
    Topology count: 0, Default metric: 0
Summary *10.1.0.0  10.0.0.2  0x80000002  21  0x22 0xcb22  28
  mask 255.255.0.0
  Topology default (ID 0) -> Metric: 7
    OSPF database, Area 0.0.0.1
Router  *10.0.0.2  10.0.0.2  0x80000005  21  0x20 0xcb22  36
  bits 0x1, link count 1
  id 10.1.0.3, data 192.0.2.5, Type PointToPoint (1)
    Topology count: 0, Default metric: 7
Router   10.1.0.3  10.1.0.3  0x80000005  21  0x20 0xcb22  48
  bits 0x0, link count 2
  id 10.0.0.2, data 192.0.2.6, Type PointToPoint (1)
    Topology count: 0, Default metric: 7
  id 10.1.0.3, data 255.255.255.255, Type Stub (3)
    Topology count: 0, Default metric: 0
Summary *0.0.0.0  10.0.0.2  0x80000002  21  0x20 0xcb22  28
  mask 0.0.0.0
  Topology default (ID 0) -> Metric: 4
ops@r2>
"""
BIRD = """BIRD 2.0.12 ready.

area 0.0.0.0

\trouter 10.0.0.1
\t\tdistance 5
\t\trouter 10.0.0.2 metric 5
\t\tstubnet 10.0.0.1/32 metric 0

\trouter 10.0.0.2
\t\tdistance 0
\t\trouter 10.0.0.1 metric 5
\t\tstubnet 10.0.0.2/32 metric 0
\t\txnetwork 10.1.0.0/16 metric 7

area 0.0.0.1

\trouter 10.0.0.2
\t\tdistance 0
\t\trouter 10.1.0.3 metric 7
\t\txnetwork 0.0.0.0/0 metric 4

\trouter 10.1.0.3
\t\tdistance 7
\t\trouter 10.0.0.2 metric 7
\t\tstubnet 10.1.0.3/32 metric 0
"""
CISCO_ISIS = """r2#show isis database verbose

IS-IS Level-1 Link State Database:
r2.00-00  * 0x0000000D   0x0476   578/*   1/0/0
  Area Address: 49.0001
  Hostname: r2
  Metric: 7          IS-Extended r3.00
  Metric: 0          IP 10.0.0.2/32
r3.00-00    0x0000000D   0x0476   578/1199   0/0/0
  Area Address: 49.0001
  Hostname: r3
  Metric: 7          IS-Extended r2.00
  Metric: 0          IP 10.1.0.3/32
IS-IS Level-2 Link State Database:
r1.00-00    0x0000000D   0x0476   578/1199   0/0/0
  Area Address: 49.0000
  Hostname: r1
  Metric: 5          IS-Extended r2.00
  Metric: 0          IP 10.0.0.1/32
r2.00-00  * 0x0000000D   0x0476   578/*   0/0/0
  Area Address: 49.0001
  Hostname: r2
  Metric: 5          IS-Extended r1.00
  Metric: 0          IP 10.0.0.2/32
  Metric: 7          IP 10.1.0.0/16
r2#
"""


@pytest.mark.parametrize(
    ("text", "whole", "names", "assumed", "default_metric"),
    [
        (JUNOS_OSPF, "area", ("10.0.0.1", "10.1.0.3"), "stub-default=with-backbone", 4),
        (BIRD, "area", ("10.0.0.1", "10.1.0.3"), "abr=standard", 4),
        (CISCO_ISIS, "level", ("r1", "r3"), "attached=other-area", 0),
    ],
    ids=["junos", "bird", "cisco"],
)
def test_each_make_gives_its_summary_and_its_default(write, text, whole, names, assumed, default_metric):
    network = read(write("dump.txt", text), **{whole: "all"})
    answer = whatif(network, [names, names[::-1]], routing="metric")
    assert {pair.source: pair.metric for pair in answer.pairs} == {names[0]: 12, names[1]: 7 + default_metric}
    assert "10.1.0.0/16" in repr(network.node_attributes["announces"])
    assert assumed in " ".join(answer.caveats)
    assert not any("differ" in note for note in network.notes)


def test_a_summary_that_the_topology_does_not_imply_is_named(write):
    network = read(write("dump.txt", BIRD.replace("/16 metric 7", "/16 metric 9")), area="all")
    assert "has the metric 9, not the greatest" in " ".join(
        whatif(network, all_pairs=True, routing="metric").caveats
    )


def test_an_area_that_no_dump_holds_is_named_with_a_router_to_dump(write):
    network = read(write("dump.txt", BIRD.partition("area 0.0.0.1")[0]), area="all")
    assert "such as that of 10.1.0.0/16, are in no dump" in (said := " ".join(network.notes))
    assert "dump them from '10.0.0.2'" in said


def test_a_dump_of_several_areas_offers_all_first(write):
    with pytest.raises(InputError, match=r"choose one: --area all \(the whole domain\), --area 0"):
        read(write("dump.txt", BIRD))


@pytest.mark.parametrize(("file", "whole"), [("frr/ospf.txt", "area"), ("frr/isis-overload.txt", "level")])
def test_a_domain_of_one_area_is_routed_as_that_area(shared, file, whole):
    flat, domain = read(shared / "data" / file), read(shared / "data" / file, **{whole: "all"})
    for link in range(flat.link_count):
        answers = (
            whatif(each, all_pairs=True, routing="metric", down=[f"index:{link}"]) for each in (flat, domain)
        )
        one, other = ({(pair.source, pair.target): pair.after for pair in each.pairs} for each in answers)
        assert one.items() <= other.items()


@pytest.mark.parametrize("name", ["kept.graphml", "kept.json", "kept.gml"])
@pytest.mark.parametrize(
    ("text", "whole"), [(JUNOS_OSPF, "--area"), (CISCO_ISIS, "--level")], ids=["ospf", "isis"]
)
def test_convert_keeps_the_model(write, command, name, text, whole):
    assert command("convert", write("dump.txt", text), name, whole, "all")[0] == 0
    for link in (0, 1):
        asked = "--routing", "metric", "--all-pairs", "--down", f"index:{link}", "--json"
        first, second = (
            json.loads(command("whatif", *network, *asked)[1])
            for network in (("dump.txt", whole, "all"), (name,))
        )
        assert first["pairs"] == second["pairs"]
        assert any(pair.get("dropped_at") for pair in first["pairs"])


@pytest.mark.parametrize("name", ["whatif", "assess", "worst"])
def test_an_answer_says_where_a_pair_is_dropped_and_verify_holds_it_to_that(write, command, name):
    own = ["--down-link", "fra", "par"] if name == "whatif" else ["--remove", "links"]
    asked = [TABLE, *ASKED[:-1], "--pair", "muc", "par", "--threshold", "20", *own]
    _, out, _ = command(name, *asked, "-o", "answer.json", "--plot", "answer.svg")
    if name == "assess":  # its table has no room for that, but the gate's line has
        out = "".join(command(name, *asked, "--require", "2")[1:])
    assert "dropped at muc, which has no route" in out
    assert name == "assess" or "area 0.0.0.2" in Path("answer.svg").read_text()
    network, saved = read(TABLE, area="all"), Path("answer.json").read_text()
    assert verify(network, load("answer.json"))
    for honest, forged in (('"dropped_at": "muc"', '"dropped_at": "fra"'), ('"no route"', '"loop"')):
        assert not verify(network, load(write("forged.json", saved.replace(honest, forged))))


@pytest.mark.parametrize("name", ["kept.graphml", "kept.json", "kept.gml"])
def test_convert_keeps_a_design_from_a_table(write, command, name):
    command("convert", TABLE, name, "--area", "all")
    assert whatif(read(name), [("muc", "par")], routing="metric", down_link=[("fra", "par")]).value == 1


def test_what_is_assumed_changes_the_routes_and_is_said():
    for assumed, after in (([], 13), (["abr=standard"], None)):
        network = read(TABLE, area="all", assume=assumed)
        answer = whatif(network, [("par", "muc")], routing="metric", length="ms", down_link=[("fra", "par")])
        assert answer.pairs[0].after == after
        assert (assumed or ["abr=cisco"])[0] in str(answer)


@pytest.mark.parametrize("name", ["cut", "degrade", "tune"])
def test_a_command_that_cannot_route_a_domain_refuses(command, name):
    status, _, err = command(name, TABLE, *ASKED, "--threshold", "20")
    assert status == 2
    assert "cannot route across areas" in err


def test_protect_refuses_new_links_in_a_domain(write, command):
    offered = write("new.csv", "source,target,area,metric,ms,price\nams,par,0,10,4,1\n")
    status, _, err = command("protect", TABLE, *ASKED, "--threshold", "20", "--candidates", offered)
    assert status == 2
    assert "only hardening" in err


def test_without_routing_the_verdict_says_that_areas_are_ignored(command):
    _, out, _ = command("assess", TABLE, "--area", "all", "--all-pairs", "--threshold", "20", "--up-to", "1")
    assert "Areas and levels are ignored without --routing" in out


def test_the_report_of_a_domain_has_its_assumptions(write, command):
    command("assess", TABLE, *ASKED, "--threshold", "20", "--up-to", "1", "-o", "report.html")
    assert "abr=cisco" in Path("report.html").read_text()


def test_info_lists_the_areas(command):
    assert "0.0.0.1 normal 4 ams, par" in " ".join(command("info", TABLE, "--area", "all")[1].split())


@pytest.mark.parametrize(
    ("old", "new", "announces", "message"),
    [
        ("ams,rtm,1", "ams,rtm,", "", r"link 2 \('ams' to 'rtm'\) has no area"),
        ("ams,rtm,1", "ams,rtm,#REF!", "", "has no area such as 1 or 0.0.0.1, but '#REF!'"),
        ("area", "zone", "", "needs the links to have one column called area"),
        ("ams,rtm,1,10", "ams,rtm,1,1e9", "", "metric"),
        ("", "", "range 2 10.0.0.0/8", "announces of 'ams': the router is not in area '2'"),
        ("", "", "range 1 10.0.0.1/8", "no IPv4 prefix"),
        ("", "", "range 1 10.0.0.0/8 -1", "no whole metric"),
        ("", "", "leak all", "no whole statement"),
        ("", "", "virtual-link 1 muc", "needs another router of an area"),
    ],
)
def test_a_faulty_design_is_refused_with_its_place(write, old, new, announces, message):
    links, nodes = (
        write("links.csv", TABLE.read_text().replace(old, new)),
        write("nodes.csv", f"id,announces\nams,{announces}\n"),
    )
    with pytest.raises(InputError, match=message):
        whatif(read(links, nodes=nodes, area="all"), all_pairs=True, routing="metric")


def test_an_unknown_assumption_is_refused_with_those_that_exist():
    with pytest.raises(InputError, match=r"abr=cisco\|standard"):
        read(TABLE, area="all", assume=["abr=junos"])


def test_a_border_leaks_a_summary_although_it_keeps_a_longer_prefix_to_itself(write):
    links = write("links.csv", "source,target,level,metric\na,b,1,1\nb,c,2,1\nb,d,2,5\nc,t,1,1\nd,t,1,1\n")
    rows = "b,,never-attached; leak 10.2.0.0/16\nc,,summary 2 10.2.0.0/16 1\nt,10.2.0.9,\n"
    network = read(links, nodes=write("nodes.csv", f"id,loopback,announces\n{rows}"), level="all")
    assert whatif(network, [("a", "t")], routing="metric").pairs[0].route_after == (0, 2, 4)
