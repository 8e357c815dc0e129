"""Nokia, Huawei, MikroTik, NX-OS, OSPFv3, BGP-LS, and lists of cables."""

import contextlib
import json
from dataclasses import replace
from random import Random

import pytest
import router_dumps as makes
from router_dumps import PLAIN_MAKES, SMALL, dump

from pathproof import InputError, info, read, whatif

every_make = pytest.mark.parametrize("make", PLAIN_MAKES, ids=lambda make: make.__name__)
LLDP = "Device ID           Local Intf     Hold-time  Capability      Port ID\n"
CABLES = {
    "lldp": f"elm#show lldp neighbors\n{LLDP}oak.example.net     Gi0/1   120   B,R   Gi0/2\nelm#\n"
    f"oak#sh lldp nei\n{LLDP}elm   Gi0/2   120   R   Gi0/1\nash   Gi0/3   120   Gi0/4\n"
    "Total entries displayed: 2\n",
    "lldp detail": "oak#show lldp neighbors detail\n-----\nLocal Intf: Gi0/2\nChassis id: 0011.2233.4455\n"
    "Port id: Gi0/1\nSystem Name: elm\n-----\nLocal Intf: Gi0/3\nChassis id: ash\nPort id: Gi0/4\n",
    "cdp": "oak>show cdp neighbors\nDevice ID   Local Intrfce   Holdtme   Capability   Platform   Port ID\n"
    "elm\n            Gig 0/2   150   R S I   ISR4331   Gig 0/1\nash   Gig 0/3   150   S   C9300   Gig 0/4\n",
    "arista": "oak#show lldp neighbors\nPort   Neighbor Device ID   Neighbor Port ID   TTL\n"
    "---- ---- ---- ---\nEt2   elm   Ethernet1   120\nEt3   ash   Ethernet4   120\n",
    "junos": "ops@oak> show lldp neighbors\n"
    "Local Interface  Parent Interface  Chassis Id  Port info  System Name\n"
    "ge-0/0/2  -  00:11:22:33:44:55  to the core  elm\nge-0/0/3  ae0  00:11:22:33:44:66  ge-0/0/4  ash\n",
    "batfish": ",Interface,Remote_Interface\n0,elm[e1],oak[e2]\n1,oak[e2],elm[e1]\n2,oak[e3],ash[e4]\n",
    "layer 1": json.dumps(
        {
            "edges": [
                {
                    "node1": {"hostname": "oak", "interfaceName": end},
                    "node2": {"hostname": end, "interfaceName": "e1"},
                }
                for end in ("elm", "ash")
            ]
        }
    ),
    "containerlab": "name: lab\ntopology:\n  nodes:\n    elm:\n    oak: {kind: srl}\n    ash:\n  links:\n"
    '    - endpoints: ["elm:e1", "oak:e2"]\n    - endpoints: ["oak:e3", "ash:e4"]\n'
    '    - endpoints: ["oak:e9", "host:x"]\n',
}


def metrics(network):
    answer = whatif(network, all_pairs=True, routing="metric")
    return {
        (network.name(network.find(pair.source)), network.name(network.find(pair.target))): pair.metric
        for pair in answer.pairs
    }


@every_make
@pytest.mark.parametrize("overloaded", [frozenset(), frozenset({0})])
def test_each_make_gives_the_routes_that_cisco_gives(write, make, overloaded):
    is_ospf, can_overload = (
        make.__name__.startswith("ospf"),
        make.__name__[:4] == "isis" or make.__name__.endswith("version_3"),
    )
    model = replace(SMALL, overloaded=overloaded if can_overload else frozenset())
    network, expected = (
        read(write("dump", dump(make, model))),
        metrics(read(write("cisco", dump(makes.isis_cisco, model)))),
    )
    if is_ospf:
        expected = {
            tuple(makes.router_id(int(end[1:])) for end in ends): each for ends, each in expected.items()
        }
    assert (network.node_count, network.link_count) == (5, 7)
    assert metrics(network) == expected


@pytest.mark.parametrize(
    "make", [each for each in PLAIN_MAKES if each not in (makes.isis_bgp_ls, makes.ospf_arista)]
)
def test_a_whole_domain_is_refused_where_its_summaries_are_not_read(write, make):
    with pytest.raises(InputError, match="choose one area or level"):
        read(write("dump", dump(make)), **{"area" if make.__name__.startswith("ospf") else "level": "all"})


@pytest.mark.parametrize("make", PLAIN_MAKES[:-3], ids=lambda make: make.__name__)
def test_a_dump_that_lacks_most_of_its_routers_is_refused(write, make):
    text = dump(make)
    with pytest.raises(InputError, match=r"cut short|only a header"):
        read(write("dump", text[: len(text) // 3]))


@pytest.mark.parametrize("kind", CABLES)
def test_each_list_of_cables_gives_the_same_two(write, kind):
    network = read(write("cables", CABLES[kind]))
    ends = {
        frozenset(network.node_ids[end] for end in ends)
        for ends in zip(network.sources, network.targets, strict=True)
    }
    assert (network.link_count, ends) == (2, {frozenset({"elm", "oak"}), frozenset({"oak", "ash"})})
    assert kind == "containerlab" or "only the first end lists" in " ".join(network.notes)


@pytest.mark.parametrize("delimiter", [",", ";", "\t", "|"])
@pytest.mark.parametrize("spelt", [str, str.lower, str.upper])
@pytest.mark.parametrize("order", [(0, 1, 2), (1, 2), (2, 1), (2, 0, 1)])
def test_batfish_edges_are_the_same_as_a_spreadsheet_saves_them(write, delimiter, spelt, order):
    header, *rows = CABLES["batfish"].splitlines()
    lines = (delimiter.join(row.split(",")[at] for at in order) for row in (spelt(header), *rows))
    network = read(write("edges.csv", "\n".join(lines)))
    assert network.node_ids == ("elm", "oak", "ash")
    assert list(network.link_attributes["local_port"]) == ["e1", "e3"]
    assert "only the first end lists: 'oak' to 'ash'" in " ".join(network.notes)


def test_a_table_with_ends_of_its_own_is_not_taken_for_batfish(write):
    text = "source,target,interface,remote_interface\nelm,oak,eth[0],eth[1]\n"
    assert read(write("links.csv", text)).node_ids == ("elm", "oak")


@pytest.mark.parametrize(
    ("kind", "old", "new", "message"),
    [
        ("lldp", "displayed: 2", "displayed: 3", "counts more neighbours"),
        ("lldp", "Gi0/3   120   Gi0/4", "Gi", "line 8: this row of neighbours is cut short"),
        ("batfish", "ash[e4]", "ash[e...", "line 4: the row is cut short"),
        ("layer 1", '"ash", "interfaceName": "e1"', '"ash"', r"edges\[1\]"),
        ("containerlab", '"ash:e4"', '"yew:e4"', "has no node 'yew'"),
        ("containerlab", '"oak:e2"]', '"oak:e2"', "no valid YAML"),
    ],
)
def test_a_faulty_list_of_cables_is_refused_with_its_place(write, kind, old, new, message):
    with pytest.raises(InputError, match=message):
        read(write("cables", CABLES[kind].replace(old, new)))


def test_a_name_that_runs_into_its_port_is_cut_off_with_a_warning(write):
    network = read(
        write("log", f"elm#show lldp neighbors\n{LLDP}a-very-long-host-namGi0/1   120   R   Gi0/2\n")
    )
    assert network.node_ids == ("elm", "a-very-long-host-nam")
    assert "cuts long names short" in str(whatif(network, all_pairs=True))


@pytest.mark.parametrize(
    "text",
    [*map(dump, [*PLAIN_MAKES, makes.isis_ted]), *CABLES.values()],
    ids=[*(each.__name__ for each in PLAIN_MAKES), "ted", *CABLES],
)
def test_damage_ends_in_a_network_or_a_clear_error(write, text):
    chance, words, networks = (
        Random(1),
        ["", "\n", ":", "=", "[", "]", "{}", "0", "-1", "9" * 30, "null", "x.00", "²"],
        0,
    )
    for _ in range(150):
        start = chance.randrange(len(text))
        damaged = text[:start] + chance.choice(words) + text[start + chance.choice([0, 1, 3, 30]) :]
        with contextlib.suppress(InputError):
            networks += info(read(write("damaged", damaged))).node_count > 0
    assert networks


@pytest.mark.parametrize("text", [*map(dump, PLAIN_MAKES[:-3]), CABLES["cdp"], CABLES["lldp"]])
def test_spaces_that_do_not_break_are_spaces(write, text):
    assert read(write("pasted", text.replace(" ", "\xa0"))).hash == read(write("saved", text)).hash


def test_h3c_is_refused_though_its_heading_is_huaweis(write):
    text = dump(makes.isis_huawei).replace("+NBR  ID ", "+NBR  ID\n ").replace("COST: ", "Cost  ")
    with pytest.raises(InputError, match="adjacency"):
        read(write("dump", text))
