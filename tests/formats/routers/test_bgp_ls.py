"""BGP-LS in the layouts that ExaBGP 5.0 and GoBGP 4.8 print."""

import contextlib
import json
from random import Random

import pytest
import router_dumps as makes

from pathproof import InputError, read, whatif

# 1 is in the core, 2 is the border, and 3 lies behind a summary of it.
LINKS = [(1, 2, "core", 5), (2, 3, "edge", 7)]
LOOPBACKS = {1: "10.0.0.1", 2: "10.0.0.2", 3: "10.1.0.3"}


def domain(protocol):
    is_ospf = protocol == "ospf"

    def node(router, region):
        if is_ospf:
            return [{"ospf-area-id": f"0.0.0.{region == 'edge':d}"}, {"router-id": LOOPBACKS[router]}]
        return [{"router-id": f"{router:012x}"}]

    def update(kind, region, nlri, about):
        nlri |= {"ls-nlri-type": f"bgpls-{kind}", "protocol-id": 3 if is_ospf else 1 + (region == "core")}
        message = {"attribute": {"bgp-ls": about}, "announce": {"bgp-ls bgp-ls": {"192.0.2.9": [nlri]}}}
        return json.dumps({"exabgp": "5.0.15", "neighbor": {"message": {"update": message}}}) + "\n"

    def prefix(router, region, network, metric, route_type=1):
        nlri = {"node-descriptors": node(router, region), "ip-reach-prefix": network}
        return update("prefix-v4", region, nlri | {"ospf-route-type": route_type}, {"prefix-metric": metric})

    for *ends, region, metric in LINKS:
        for near, far in (ends, ends[::-1]):
            about = {"node-name": f"r{near}", "area-id": str(0x490000 + (near > 1))}
            about["node-flags"] = {"O": 0, "T": int(not is_ospf and near == 2 and region == "edge")}
            yield update("node", region, {"node-descriptors": node(near, region)}, about)
            nlri = {
                "local-node-descriptors": node(near, region),
                "remote-node-descriptors": node(far, region),
            }
            about = {
                "igp-metric": metric,
                "generic-lsid-1114": ["0x800005DC"],
                "shared-risk-link-groups": [7],
            }
            yield update("link", region, nlri, about | {"maximum-link-bandwidth": 1.25e9})
            if not (is_ospf and near == 2 and region == "edge"):
                yield prefix(near, region, f"{LOOPBACKS[near]}/32", 0)
    yield prefix(2, "core", "10.1.0.0/16", 7, route_type=2)
    if is_ospf:
        yield prefix(2, "edge", "0.0.0.0/0", 4, route_type=2)


@pytest.mark.parametrize(("protocol", "whole", "default_metric"), [("ospf", "area", 4), ("isis", "level", 0)])
def test_one_file_gives_a_whole_domain(write, protocol, whole, default_metric):
    network = read(write("table", "".join(domain(protocol))), **{whole: "all"})
    answer = whatif(network, [("r1", "r3"), ("r3", "r1")], routing="metric", length="delay_ms")
    found = {answer.names[pair.source]: (pair.metric, pair.after) for pair in answer.pairs}
    assert found == {"r1": (12, 3), "r3": (7 + default_metric, 3)}
    assert "10.1.0.0/16" in repr(network.node_attributes["announces"])
    assert network.link_attributes["bandwidth"].tolist() == [1e10, 1e10]
    assert not any("differ" in note for note in network.notes)
    assert protocol == "ospf" or set(network.node_attributes["area"]) == {"49.0000", "49.0001"}


@pytest.mark.parametrize("indent", [None, 2])
@pytest.mark.parametrize("arranged", [list, sorted, reversed])
def test_the_layout_and_the_order_of_keys_do_not_matter(write, indent, arranged):
    updates = (
        json.loads(line, object_pairs_hook=lambda keys: dict(arranged(keys))) for line in domain("ospf")
    )
    text = "".join(json.dumps(update, indent=indent) + "\n" for update in updates)
    network = read(write("table", text), area="all")
    answer = whatif(network, [("r1", "r3"), ("r3", "r1")], routing="metric", length="delay_ms")
    assert [(pair.metric, pair.after) for pair in answer.pairs] == [(12, 3), (11, 3)]


@pytest.mark.parametrize("kept", [1, 40, -2])
def test_an_update_that_is_cut_short_is_refused_with_its_line(write, kept):
    lines = list(domain("ospf"))
    lines[4] = lines[4][:kept] + "\n"
    with pytest.raises(InputError, match=r"from line 5, .*not JSON"):
        read(write("table", "".join(lines)), area="all")


def test_a_whole_domain_needs_the_metrics_of_prefixes(write):
    with pytest.raises(InputError, match="a prefix has no metric"):
        read(write("table", "".join(domain("ospf")).replace("prefix-metric", "tag")), area="all")


def test_gobgp_gives_delay_bandwidth_and_shared_risks(write):
    more = '"unidirectional_link_delay": {"delay": 1500}, "bandwidth": 1250000000, "srlgs": [7, 8], "igp_'
    links = read(write("table", makes.dump(makes.isis_gobgp).replace('"igp_', more))).link_attributes
    assert (links["delay_ms"][0], links["bandwidth"][0], links["srlg"][0]) == (1.5, 1e10, "7;8")


@pytest.mark.parametrize(
    ("flags", "attributes", "message"),
    [({"abr": True}, True, "has an ABR, but GoBGP shows no areas"), ({}, False, "with GoBGP 4")],
)
def test_what_gobgp_does_not_show_is_refused(write, flags, attributes, message):
    paths = [{"attrs": [{"type": 29, "node": {"flags": flags}}] if attributes else None}]
    with pytest.raises(InputError, match=message):
        read(write("table", json.dumps({"NLRI { NODE { AS:1 BGP-LS ID:0 10.0.0.1 OSPFv2:0 } }": paths})))


def test_the_verdict_says_that_frr_shows_no_overload(write):
    network = read(write("table", makes.dump(makes.isis_frr_bgp_ls).replace("nodeFlags", "other")))
    assert "shows no overload bits" in str(whatif(network, all_pairs=True, routing="metric"))


def places_in(value):
    for key in value if isinstance(value, dict) else range(len(value)) if isinstance(value, list) else ():
        yield value, key
        yield from places_in(value[key])


@pytest.mark.parametrize(
    ("text", "options"),
    [
        *((makes.dump(make), {}) for make in (*makes.BGP_LS, makes.isis_ted)),
        ("".join(domain("ospf")), {"area": "all"}),
        ("".join(domain("isis")), {"level": "all"}),
    ],
    ids=["exabgp", "gobgp", "frr", "ted", "areas", "levels"],
)
def test_a_value_of_the_wrong_kind_ends_in_a_network_or_a_clear_error(write, text, options):
    chance, networks = Random(2), 0
    strange = [
        None,
        True,
        -1,
        0,
        1e300,
        2**70,
        0.5,
        "",
        "x",
        "1.2.3.4/99",
        "0x",
        [],
        {},
        [[]],
        [{}],
        {"a": {}},
    ]
    for _ in range(150):
        documents = list(map(json.loads, text.splitlines()))
        holder, key = chance.choice(list(places_in(documents)))
        holder[key] = chance.choice(strange)
        with contextlib.suppress(InputError):
            networks += read(write("table", "\n".join(map(json.dumps, documents))), **options).node_count > 0
    assert networks
