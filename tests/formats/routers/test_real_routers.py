"""`whatif` on a router's dump, against the routes that the routers install when the link really fails."""

from collections import Counter
from itertools import permutations

import pytest
from private_routers import LAN, PASSWORD, Routers, Version3Routers, settled

from pathproof import InputError, read, utilization, whatif

# FRR shows the first 14 letters of a host name, so the last two look alike in its database.
NAMES = ["oslo", "bonn", "kiel", "metz", "core-router-paris-1", "core-router-paris-2"]
WIRING = [
    ("wire0", "oslo", "bonn", 10, 10, 3000),
    ("wire1", "oslo", "bonn", 10, 30, 3000),
    ("wire2", "oslo", "kiel", 10, 10, 1200),
    ("wire3", "bonn", "metz", 10, 25, 2100),
    ("wire4", "kiel", "metz", 10, 10, 7700),
    ("wire5", "metz", NAMES[4], 5, 5, 1600),
    ("wire6", NAMES[4], NAMES[5], 7, 7, 100),
    ("lan", "kiel", LAN, 30, 0, 900),
    ("lan", "bonn", LAN, 20, 0, 800),
    ("lan", NAMES[5], LAN, 15, 0, 700),
]
DUMPS = {
    "ospf": [f"show ip ospf database {kind}" for kind in ("router", "network", "opaque-area")],
    "isis": ["show isis database detail"],
}


def installed(routers, protocol):
    """Each pair's metric, and the greatest delay among the ways that its packets are forwarded."""
    routes = routers.routes(protocol)
    owners = {address: name for (name, _), address in routers.addresses.items()}
    delays = {(end, row[0]): row[5] / 1000 for row in WIRING for end in row[1:3]}

    def slowest(here, target, hops_left):
        if here == target:
            return 0
        hops = routes.get((here, target), (None, ()))[1] if hops_left else ()
        onward = [
            delays.get((here, interface), 1e9) + slowest(owners.get(ip), target, hops_left - 1)
            for interface, ip in hops
        ]
        return max(onward, default=1e9)

    return {pair: (metric, round(slowest(*pair, len(NAMES)), 6)) for pair, (metric, _) in routes.items()}


def predicted(routers, network, protocol, down=()):
    named = {name: name if protocol == "isis" else routers.loopback(name) for name in routers.daemons}
    name_of = {network.node_ids[network.find(known)]: name for name, known in named.items()}
    pairs = [(one, other) for one in name_of for other in name_of if one != other]
    answer = whatif(network, pairs, routing="metric", length="delay_ms", down=list(down))
    return {
        (name_of[pair.source], name_of[pair.target]): (pair.metric, round(pair.after, 6))
        for pair in answer.pairs
        if not pair.broken
    }


def loads_agree(routers, network, protocol, down=()):
    """With one unit between any two routers, what each sends to another or into the LAN, and gets from it."""
    routes, real, ours = routers.routes(protocol), Counter(), Counter()
    owners = {address: name for (name, _), address in routers.addresses.items()}

    def send(here, target, volume):
        hops = routes[here, target][1] if here != target else ()
        for interface, ip in hops:
            steps = [(here, LAN), (LAN, owners[ip])] if interface == "lan" else [(here, owners[ip])]
            real.update(dict.fromkeys(steps, volume / len(hops)))
            send(owners[ip], target, volume / len(hops))

    for pair in routes:
        send(*pair, 1)
    named = {name: name if protocol == "isis" else routers.loopback(name) for name in routers.daemons}
    name_of = {network.node_ids[network.find(known)]: name for name, known in named.items()}
    traffic = [(*pair, 1) for pair in permutations(name_of, 2)]
    for arc in utilization(network, traffic, routing="metric", capacity=1, down=list(down)).arcs:
        ours[name_of.get(arc.source, LAN), name_of.get(arc.target, LAN)] += arc.load
    return dict(+ours) == pytest.approx(dict(real))


def dumped(routers, protocol, *more_commands):
    path = routers.folder / f"{protocol}.txt"
    path.write_text(routers.vtysh("oslo", *DUMPS[protocol], *more_commands))
    if protocol == "ospf":
        return read(path)
    # The isisd of FRR 8.4 dies of changes while it advertises delays, so they come from a table.
    bare, table = read(path), routers.folder / "delays.csv"
    lans = [bare.node_ids[node] for node in bare.node_attributes["lan"].nonzero()[0]]
    rows = (
        f"{row[1]},{far},{row[5] / 1000}\n" for row in WIRING for far in (lans if row[2] == LAN else row[2:3])
    )
    table.write_text("source,target,delay_ms\n" + "".join(rows))
    return read(path, links=table)


def agree(routers, expected):
    """`expected` gives a protocol's prediction."""

    def look():
        try:
            return [(installed(routers, protocol), expected(protocol)) for protocol in DUMPS]
        except InputError as error:  # the database is still being flooded
            return [({}, error)]

    pair_count = len(routers.daemons) * (len(routers.daemons) - 1)
    for real, ours in settled(
        look, lambda seen: all(real == ours and len(real) == pair_count for real, ours in seen)
    ):
        assert real == ours
        assert len(real) == pair_count


# The LAN is spoken for by a router that lasts, by the one that crashes, or by one whose name is cut short.
@pytest.fixture(params=["bonn", "kiel", NAMES[5]])
def routers(tmp_path, request):
    with Routers(tmp_path, NAMES, WIRING, designated=request.param) as started:
        yield started


def test_whatif_foresees_the_routes_of_ospf_and_isis(routers):
    def as_dumped_now(protocol):
        network = dumped(routers, protocol)
        return predicted(routers, network, protocol) if network.link_count == len(WIRING) else None

    agree(routers, as_dumped_now)
    intact = {protocol: dumped(routers, protocol) for protocol in DUMPS}
    assert all(loads_agree(routers, intact[protocol], protocol) for protocol in DUMPS)
    assert PASSWORD in (routers.folder / "isis.txt").read_text()
    assert PASSWORD not in repr([intact["isis"].notes, dict(intact["isis"].node_attributes)])
    in_json = routers.folder / "ospf.json"
    in_json.write_text(routers.vtysh("oslo", *(f"{command} json" for command in DUMPS["ospf"][:2])))
    for name in ("id", "metric", "metric__back"):
        assert read(in_json).link_attributes[name].tolist() == intact["ospf"].link_attributes[name].tolist()

    down = {protocol: [] for protocol in DUMPS}
    for interface, one, other, there, back, _ in (WIRING[0], WIRING[5]):
        routers.run(one, "ip", "link", "set", "dev", interface, "down")
        down["ospf"].append(routers.addresses[one, interface])
        isis, columns = intact["isis"], intact["isis"].link_attributes
        rows = zip(isis.sources, isis.targets, columns["metric"], columns["metric__back"], strict=True)
        down["isis"].append(f"link:{list(rows).index((isis.find(one), isis.find(other), there, back))}")
        agree(routers, lambda protocol: predicted(routers, intact[protocol], protocol, down[protocol]))
        assert all(loads_agree(routers, intact[protocol], protocol, down[protocol]) for protocol in DUMPS)

    routers.vtysh("bonn", "configure", "router isis 1", "set-overload-bit")
    assert settled(lambda: dumped(routers, "isis").node_attributes["overload"].sum(), bool) == 1
    agree(routers, lambda protocol: predicted(routers, dumped(routers, protocol), protocol))
    routers.vtysh("bonn", "configure", "router isis 1", "no set-overload-bit")

    # A router that crashes leaves its records behind, and no other reports it.
    routers.crash("kiel")
    down = {"ospf": [*down["ospf"], routers.loopback("kiel")], "isis": [*down["isis"], "kiel"]}
    agree(routers, lambda protocol: predicted(routers, intact[protocol], protocol, down[protocol]))

    def after_the_crash(protocol):
        if protocol == "isis" and routers.designated == NAMES[5]:
            return dumped(routers, protocol, "show isis hostname")
        return dumped(routers, protocol)

    agree(routers, lambda protocol: predicted(routers, after_the_crash(protocol), protocol))
    assert all("only the first end reports" in " ".join(after_the_crash(each).notes) for each in DUMPS)
    if routers.designated == NAMES[5]:
        # The records of bonn and kiel name the same neighbours, so either could be the one that lives.
        with pytest.raises(InputError, match=r"which is which cannot be told.*show isis hostname"):
            dumped(routers, "isis")


def test_whatif_foresees_the_metrics_of_ospf_version_3(tmp_path):
    def look():
        (path := tmp_path / "dump").write_text(routers.vtysh("oslo", "show ipv6 ospf6 database detail"))
        real = routers.metrics()
        try:
            network = read(path)
            pairs = whatif(network, list(real), routing="metric").pairs
        except InputError as error:  # the database is still being flooded
            return real, error, 0
        return real, {(pair.source, pair.target): pair.metric for pair in pairs}, network.link_count

    with Version3Routers(tmp_path, NAMES, WIRING, designated=None) as routers:
        real, ours, links = settled(look, lambda seen: seen[0] == seen[1] and seen[2] == len(WIRING))
    assert (ours, len(real), links) == (real, 30, len(WIRING))
