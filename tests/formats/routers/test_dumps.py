import re
from collections import Counter
from dataclasses import replace

import pytest
import router_dumps as makes
from hypothesis import given
from hypothesis import strategies as st
from router_dumps import MAKES, SMALL, Model, dump, router_id

from pathproof import InputError, cut, read, route, whatif

every_make = pytest.mark.parametrize("make", MAKES, ids=lambda make: make.__name__)
WITHOUT_DELAY = (makes.ospf_bird, makes.ospf_json)


def number(network, node):
    name = network.name(node)
    if network.node_attributes["lan"][node]:
        return "lan"
    return int(name[1:]) if name[0] == "r" else int(name.rpartition(".")[2]) - 1


def links_of(network, with_delay=True):
    """Each link as its two ways."""
    columns, found = network.link_attributes, Counter()
    for link, ends in enumerate(zip(network.sources, network.targets, strict=True)):
        ways = []
        for end, suffix in zip(ends, ("", "__back"), strict=True):
            values = [
                columns.get(name + suffix, columns[name])[link]
                for name in ("metric", "delay_ms")[: 1 + with_delay]
            ]
            ways.append((number(network, end), *values))
        found[frozenset(ways)] += 1
    return found


def links_in(model, with_delay=True):
    def way(end, values):
        return (end, values[0], values[1] / 1000)[: 2 + with_delay]

    direct = [{way(one, there), way(other, back)} for one, other, there, back in model.links]
    shared = [{way(*member), way("lan", (0, 0))} for members in model.lans for member in members.items()]
    return Counter(map(frozenset, direct + shared))


def ways_of(links):
    return Counter((way, *(other[0] for other in link - {way})) for link in links.elements() for way in link)


@st.composite
def models(draw):
    count = draw(st.integers(2, 6))
    routers, values = (
        st.integers(0, count - 1),
        st.tuples(st.sampled_from([1, 10, 64, 65535]), st.integers(1, 10**7)),
    )
    ends = st.lists(routers, min_size=2, max_size=2, unique=True)
    links = [(*couple, draw(values), draw(values)) for couple in draw(st.lists(ends, min_size=1, max_size=8))]
    lans = draw(st.lists(st.dictionaries(routers, values, min_size=2), max_size=2))
    # A router that no other reports has no system id in FRR's dump; that has a test of its own.
    links += [(router, router - 1, (3, 3), (3, 3)) for router in range(1, count)]
    return Model(count, links, lans, frozenset(draw(st.sets(routers, max_size=2))))


@every_make
@given(model=models())
def test_every_make_gives_the_network_that_was_printed(write, make, model):
    network, with_delay = read(write("dump", dump(make, model))), make not in WITHOUT_DELAY
    assert (network.node_count, network.directed) == (model.count + len(model.lans), False)
    got, wanted = links_of(network, with_delay), links_in(model, with_delay)
    # BIRD shows no addresses, so which ends of parallel links belong together is not known.
    assert ways_of(got) == ways_of(wanted) if make is makes.ospf_bird else got == wanted
    overloaded = {number(network, node) for node in network.node_attributes["overload"].nonzero()[0]}
    assert overloaded == (model.overloaded if "isis" in make.__name__ else set())
    assert "s3cret" not in repr([network.notes, dict(network.node_attributes), dict(network.link_attributes)])


@every_make
@pytest.mark.parametrize(
    "pager",
    [
        " --More-- " + "\b" * 10 + " " * 10 + "\b" * 10,
        "---(more 45%)---\r" + " " * 30 + "\r",
        "\x1b[7m--More--\x1b[m\x1b[K",
        " --More--    ",
    ],
)
def test_a_pager_changes_nothing(write, make, pager):
    lines = dump(make).splitlines()
    paged = "".join(pager * (at % 3 == 2) + f"{line}\r\n" for at, line in enumerate(lines))
    log = f"=~=~= PuTTY log =~=~=\r\nr0#terminal monitor\r\n{paged}r0#exit\r\n"
    assert read(write("paged", log)).hash == read(write("plain", dump(make))).hash


@every_make
def test_a_dump_that_is_cut_short_never_loses_a_link_or_a_digit_in_silence(write, make):
    text = dump(make)
    whole, refused = links_of(read(write("dump", text)), with_delay=False), 0
    for end in range(text.index("\n"), len(text), 7):
        try:
            network = read(write("dump", text[:end]))
        except InputError as error:
            assert "s3cret" not in str(error)  # noqa: PT017
            refused += 1
        else:
            if network.origin["format"] in ("ospf", "isis") and network.link_count:
                assert (
                    "cut short" in " ".join(network.notes) or links_of(network, with_delay=False) == whole
                ), end
    assert refused > len(text) / 7 / 4


@pytest.mark.parametrize(
    ("text", "command"),
    [
        (
            (
                "  OSPF Router with ID (1.1.1.1)\n Router Link States (Area 0)\n1.1.1.1  1.1.1.1  23 "
                "0x80000001 0x0D12 2\n"
            ),
            "show ip ospf database router",
        ),
        (
            "OSPF database, Area 0.0.0.0\nRouter  *1.1.1.1  1.1.1.1  0x80000005  21  0x22 0xcb22  96\n",
            "extensive",
        ),
        ("IS-IS Level-2 Link State Database:\nr1.00-00  * 0x00000006   0x1A38   1009/*   0/0/0\n", "verbose"),
        ("IS-IS level 2 link-state database:\nr1.00-00   0x5   0x1234  1100 L1 L2\n  1 LSPs\n", "extensive"),
    ],
)
def test_a_listing_without_metrics_is_refused_with_the_command_to_run(write, text, command):
    with pytest.raises(InputError, match=f"no links or metrics.*{command}"):
        read(write("dump", text))


def test_a_brief_listing_beside_the_full_one_changes_nothing(write):
    brief = "".join(line + "\n" for line in dump(makes.isis_cisco).splitlines() if not line.startswith(" "))
    full = dump(makes.isis_cisco)
    assert read(write("a", brief + full + brief)).hash == read(write("b", full)).hash


def test_areas_and_processes_are_never_merged(write):
    text = dump(makes.ospf_cisco)
    other = dump(makes.ospf_cisco, Model(2, SMALL.links[:1]))
    write(
        "dump", text + other.replace("(Area 0)", "(Area 51)") + other.replace("Process ID 7", "Process ID 8")
    )
    with pytest.raises(InputError, match=r"3 databases.*--instance 7 --area 0\.0\.0\.51 \(2 routers\)"):
        read("dump")
    with pytest.raises(InputError, match="2 databases"):
        read("dump", area=0)
    with pytest.raises(InputError, match="no such database"):
        read("dump", area=9)
    assert read("dump", area="0.0.0.51").link_count == read("dump", instance=8).link_count == 1
    assert read("dump", area=0, instance=7).hash == read(write("alone", text)).hash
    with pytest.raises(InputError, match="--level is for isis"):
        read("dump", level=2)


def test_protocols_levels_and_topologies_are_never_merged(write):
    text = dump(makes.isis_cisco).replace("Hostname: r0", "Hostname: r0\n  Metric: 3 IS (MT-IPv6) r1.00")
    text = text.replace(
        "Hostname: r1",
        "Hostname: r1\n  MT:  IPv6 Unicast  0/0/1\n  Metric: 4 MT (IPv6 Unicast) IS-Extended r0.00",
    )
    write("dump", text + text.replace("Level-2", "Level-1") + dump(makes.ospf_junos))
    for keywords, message in (
        ({}, "--format ospf or --format isis"),
        ({"format": "isis"}, r"--level 2 \(4 routers\), --level 1"),
        ({"format": "isis", "level": 1}, "--topology ipv6, --topology standard"),
    ):
        with pytest.raises(InputError, match=message):
            read("dump", **keywords)
    ipv4, ipv6 = (read("dump", format="isis", level="L1", topology=name) for name in ("ipv4", "IPv6"))
    assert links_of(ipv4) == links_in(SMALL)
    assert links_of(ipv6, with_delay=False) == {frozenset({(0, 3), (1, 4)}): 1}
    assert (ipv4.node_attributes["overload"].sum(), ipv6.node_attributes["overload"][ipv6.find("r1")]) == (
        0,
        1,
    )


def test_router_and_network_lsas_may_be_in_two_files(write, command):
    routers, prompt, rest = dump(makes.ospf_cisco).partition("r0#show ip ospf database network")
    write("routers", routers), write("rest", prompt + rest)
    assert read("routers", also="rest").hash == read(write("whole", routers + prompt + rest)).hash
    assert "no network LSAs" in read("routers").notes[0]
    asked = ["--all-pairs", "--routing", "metric", "-o", "answer.json"]
    assert command("whatif", "routers", "--also", "rest", *asked)[0] == 0
    status, _, notes = command("verify", "routers", "answer.json")
    assert (status, "with --also rest" in notes) == (0, True)
    with pytest.raises(InputError, match="give the dump of the router LSAs as the network"):
        read("rest")
    assert "none of it is used" in read("routers", also=write("other", rest.replace("ID 7", "ID 8"))).notes[0]


def test_one_sided_adjacencies_and_aged_out_records_are_named(write):
    text = dump(makes.ospf_junos).replace(
        f"{router_id(3)}  0x80000005  21", f"{router_id(3)}  0x80000005  3600"
    )
    network = read(write("dump", text))
    assert (network.node_count, network.link_count) == (4, 5)
    assert re.search(f"aged-out records, of '{router_id(3)}'", network.notes[0])
    assert f"'{router_id(2)}' to '{router_id(3)}'" in network.notes[1]


def test_a_purged_first_fragment_takes_its_router_with_it(write):
    text = dump(makes.isis_cisco).replace(
        "r3.00-00  * 0x0000000D   0x0476   578/*", "r3.00-00 0x0000000D 0x0476 0 (1154)"
    )
    assert "r3" not in read(write("dump", text)).node_ids


def test_the_newer_of_two_copies_counts(write):
    newer = dump(makes.ospf_junos, replace(SMALL, links=SMALL.links[1:])).replace("0x80000005", "0x00000001")
    network = read(write("dump", newer + dump(makes.ospf_junos)))
    assert network.link_count == 6
    assert "differing copies" in network.notes[0]


def test_frrs_host_names_are_matched_to_system_ids_without_addresses(write):
    def bare(model):
        return re.sub(".*Interface IP.*\n", "", dump(makes.isis_frr, model))

    chain = [(0, 1, (1, 1), (2, 2)), (1, 3, (3, 3), (4, 4)), (3, 4, (5, 5), (6, 6))]
    network = read(write("dump", bare(Model(5, chain))))
    assert network.node_ids == (*map(makes.system_id, (0, 1)), "r2", *map(makes.system_id, (3, 4)))
    assert links_of(network) == links_in(Model(5, chain))
    # r2 crashed while it spoke for a LAN, whose record has been purged since.
    crashed = bare(Model(5, chain)).replace(
        "Hostname: r2", f"Hostname: r2\n  Extended Reachability: {makes.system_id(2)}.04 (Metric: 1)"
    )
    assert links_of(read(write("dump", crashed))) == links_in(Model(5, chain))
    # r0 and r1 both report r2, which reports one of them.
    stale = bare(Model(3, [(1, 2, (1, 1), (2, 2))])).replace(
        "Hostname: r0", f"Hostname: r0\n  Extended Reachability: {makes.system_id(2)}.00 (Metric: 1)"
    )
    with pytest.raises(InputError, match=r"which is which cannot be told.*show isis hostname"):
        read(write("dump", stale))
    hosts = "Level  System ID      Dynamic Hostname\n" + "".join(
        f"2  {makes.system_id(n)} r{n}\n" for n in range(3)
    )
    assert links_of(read(write("dump", stale + hosts))) == links_in(Model(3, [(1, 2, (1, 1), (2, 2))]))


def test_routers_that_are_shown_alike_are_told_apart_by_their_links_or_refused(write):
    chain = Model(4, [(0, 1, (1, 1), (2, 2)), (0, 3, (3, 3), (4, 4)), (3, 2, (5, 5), (6, 6))])
    network = read(write("dump", dump(makes.isis_arista, chain).replace("r2", "r1")))
    assert (
        network.node_count,
        sorted(network.link_attributes["metric"] + network.link_attributes["metric__back"]),
    ) == (4, [3, 7, 11])
    star = Model(3, [(0, 1, (1, 1), (2, 2)), (0, 2, (3, 3), (4, 4))])
    without_addresses = re.sub(".*IP Address.*\n", "", dump(makes.isis_cisco, star))
    with pytest.raises(InputError, match="two routers are shown as 'r1'"):
        read(write("dump", without_addresses.replace("r2", "r1")))


def test_the_greatest_metric_bars_a_way(write):
    model = Model(3, [(0, 1, (2**24 - 1, 1), (1, 1)), (1, 2, (2**24 - 1, 1), (2**24 - 1, 1))])
    network = read(write("dump", dump(makes.isis_arista, model)))
    answer = whatif(network, [("r0", "r1"), ("r1", "r0"), ("r1", "r2")], routing="metric")
    assert [pair.metric for pair in answer.pairs] == [None, None, 1]


@pytest.mark.parametrize(
    "lines",
    [
        (
            "  Shared Risk Link Group: Neighbor r1.00\n    Interface IP Address: 10.0.0.5\n    SRLG "
            "Values: 100 7"
        ),
        (
            "  MPLS SRLG:  r1.00\n    Interface IP Address: 10.0.0.5\n    Flags: 0x1\n    SRLGs:\n      "
            "[0]: 100  [1]: 7"
        ),
        (
            "  Shared Risk Link Group:  Neighbor r1.00 (Numbered)\n    Interface Address: 10.0.0.5\n    "
            "Group ID: 7\n    Group ID: 100"
        ),
    ],
)
def test_srlgs_reach_the_right_one_of_parallel_links(write, lines):
    network = read(write("dump", dump(makes.isis_cisco).replace("Hostname: r0", f"Hostname: r0\n{lines}")))
    assert network.link_attributes["srlg"].tolist()[:3] == [None, "7;100", None]
    assert [link.id for link in whatif(network, [("r0", "r1")], group="srlg", down="7").links] == ["10.0.0.5"]


def test_delay_can_come_from_a_table_or_from_coordinates(write):
    write("dump", dump(makes.ospf_json))
    ends = router_id(0), router_id(3)
    with pytest.raises(InputError, match=r"advertise no delay.*--links.*--nodes"):
        cut(read("dump"), [ends], length="delay_ms", threshold=1)
    write("delays.csv", "id,delay_ms\n192.168.0.1,2\n192.168.0.3,5\n")
    by_lan = {"links_where": "delay_ms >= 0", "minimize": "sum(delay_ms)"}
    assert route(read("dump", links="delays.csv"), *ends, **by_lan).value == 2
    write("pair", dump(makes.ospf_json, Model(2, [], [{0: (1, 1), 1: (1, 1)}])))
    write("sites.csv", f"id,lat,lon\n{router_id(0)},0,179.5\n{router_id(1)},0,-179.5\n")
    across = route(read("pair", nodes="sites.csv"), router_id(0), router_id(1), minimize="sum(km)")
    assert across.value == pytest.approx(111.195, abs=1e-3)


@pytest.mark.parametrize(
    "text",
    [
        "hostname r1\n!\nenable password s3cret\n",
        "r1#show running-config\nusername a password s3cret\n",
        "set system root-authentication plain-text-password s3cret\n",
        "<r1>display isis lsdb verbose\n Database information for ISIS(1)\n AUTH s3cret\n",
        "IS-IS Level-2 Link State Database:\nr1.00-00 0x1 0x1 9 0/0/0\n  Metric: 1 IS-Extended s3cret\n",
    ],
)
def test_no_error_quotes_a_line_of_a_routers_output(write, text):
    with pytest.raises(InputError, match=r"router|adjacency") as refusal:
        read(write("log", text))
    assert "s3cret" not in str(refusal.value)
