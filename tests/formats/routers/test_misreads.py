"""What routers print besides the usual, and what must not be lost in reading it."""

import json
import re

import pytest
import router_dumps as makes
from router_dumps import Model, dump, router_id

from pathproof import InputError, read, whatif

RING = Model(5, [(router, (router + 1) % 5, (10, 1000), (10, 1000)) for router in range(5)])


def altered(write, make, pattern, replacement, count=1):
    text, changes = re.subn(pattern, replacement, dump(make, RING), count=count)
    assert changes
    return read(write("dump", text))


@pytest.mark.parametrize(
    ("make", "pattern", "replacement"),
    [
        (makes.isis_cisco, r"(r2\.00-00) ", r"\1 \\\n     "),
        (makes.isis_cisco, r"(r2\.00-00) ", r"\1\n     "),
        (makes.isis_cisco, r"(r2\.00-00.*)", r"\1  (3)"),
        (makes.isis_cisco, r"(r3\.00-00)", r"r2.00-07 0x00000090 0x0000 0 (41)/* 0/0/0\n  Hostname: r1\n\1"),
        (makes.isis_cisco, r"(IS-Extended r1\.00\n)", r"\1    Uni Link Delay(Var.) Value:35\n"),
        (
            makes.isis_arista,
            r"(Hostname: r2\n)",
            r"\1      Area addresses:\n        49.0001\n        49.0002\n",
        ),
    ],
)
def test_these_change_nothing(write, make, pattern, replacement):
    assert altered(write, make, pattern, replacement).hash == read(write("plain", dump(make, RING))).hash


@pytest.mark.parametrize(
    ("pattern", "replacement", "cause"),
    [
        (r"r2\.00-00.*", "? r2 0x1", "second host name"),
        (r"(r2\.00-00)", r"X \1", "header of this LSP"),
        (r"(Hostname: r2\n)", r"\1  Neighbour r4.00 at metric 7\n", "this adjacency"),
    ],
)
def test_a_line_of_topology_that_is_not_understood_is_refused(write, pattern, replacement, cause):
    with pytest.raises(InputError, match=cause):
        altered(write, makes.isis_cisco, pattern, replacement)


@pytest.mark.parametrize(
    ("make", "pattern", "replacement", "caveat"),
    [
        (makes.isis_cisco, r"(Hostname: r2\n)", r"\1  Unknown TLV: type 222, length 9\n", "not read"),
        (
            makes.isis_cisco,
            r"(Hostname: r2\n)",
            r"\1  SRLG: r1.00\n    Values: gold\n",
            "shared risks that are not read",
        ),
        (
            makes.isis_cisco,
            r"(Hostname: r2\n)",
            r"\1  Metric: 5 IS-Extended gone.00\n",
            "no record of 'gone'",
        ),
        (makes.isis_cisco, r"(r2\.00-00.*) 0/0/0", r"\1 1/0/0", "Other levels are not modelled.*'r2'"),
        (
            makes.ospf_cisco,
            r"(  Number of Links)",
            r"  Area Border Router\n\1",
            "Other areas are not modelled",
        ),
        (makes.ospf_junos, r"bits 0x0", "bits 0x1", "Other areas are not modelled"),
    ],
)
def test_the_verdict_repeats_what_the_dump_leaves_in_doubt(write, make, pattern, replacement, caveat):
    text, changes = re.subn(pattern, replacement, dump(make, RING), count=1)
    network = read(write("dump", text + "r0#\n"))
    assert (changes, network.link_count) == (1, 5)
    assert re.search(caveat, str(whatif(network, all_pairs=True)))


@pytest.mark.parametrize("ending", ["", " --More-- \nr0#\n"])
def test_a_missing_neighbour_is_refused_unless_the_dump_is_seen_to_be_whole(write, ending):
    text = dump(makes.isis_cisco, RING).partition("r4.00-00")[0]
    with pytest.raises(InputError, match="which the dump lacks"):
        read(write("dump", text + ending))


@pytest.mark.parametrize(
    ("make", "pattern", "replacement"),
    [
        (makes.ospf_junos, "bits 0x0", "bits 0x80"),
        (makes.ospf_cisco, "(  LS Type: Router)", r"  Flags: 0x80\n\1"),
        (makes.ospf_json, '("lsaType")', r'"flags": 128, \1'),
    ],
)
def test_the_host_bit_bars_transit(write, make, pattern, replacement):
    network = altered(write, make, pattern, replacement)
    assert [network.node_ids[at] for at in network.node_attributes["overload"].nonzero()[0]] == [router_id(0)]


def frr_json(write, **more):
    def lsp(own, other):
        link = {
            "mtId": "Extended",
            "id": makes.system_id(other) + ".00",
            "metric": 1,
            "localIfaceIp": f"10.0.0.{own}",
        }
        delays = {"asla": {"maxMinDelay": {"microSec": "1000 / 2500"}}}
        fields = {
            "lsp": {"id": makes.system_id(own) + ".00-00"},
            "holdtime": 9,
            "areaAddr": "49",
            "attPOl": "0/0/0",
        }
        return fields | {"extReach": [link | delays]} | (more if own else {})

    return read(
        write("db.json", json.dumps({"areas": [{"levels": [{"id": 2, "lsps": [lsp(0, 1), lsp(1, 0)]}]}]}))
    )


def test_frrs_json_keeps_overload_risks_and_delays(write):
    risks = [{"neighbor": makes.system_id(0) + ".00", "values": [7, 9]}]
    network = frr_json(write, mt=[{"mtid": 0, "overloadBit": True}], srlg=risks)
    links = network.link_attributes
    assert (list(network.node_attributes["overload"]), links["srlg"][0], links["delay_ms"][0]) == (
        [0, 1],
        "7;9",
        2.5,
    )
    with pytest.raises(InputError, match="keeps only the last neighbour"):
        frr_json(write, extReach={"id": makes.system_id(0) + ".00", "metric": 1})


@pytest.mark.parametrize(
    ("text", "make"),
    [
        ('{"NLRI { NODE { AS:1 BGP-LS ID:0 192.0.2.1 BGP:0 } }": []}', "BGP-LS"),
        ('{"ted": {"name": "OSPF", "verticesCount": 0}}', "traffic-engineering"),
    ],
)
def test_a_make_that_is_not_read_is_refused_as_that_make(write, text, make):
    with pytest.raises(InputError, match=f"{make}.*not read yet"):
        read(write("dump", text))


def test_a_te_link_that_names_a_lans_former_designated_router_is_found_by_its_address(write):
    model = Model(3, [], lans=[{0: (10, 0), 1: (10, 0), 2: (10, 0)}])
    text, changes = re.subn(r"Link ID : \S+", "Link ID : 198.51.100.250", dump(makes.ospf_cisco, model))
    assert (changes, read(write("dump", text)).link_attributes["bandwidth"].tolist()) == (3, [1e9] * 3)
