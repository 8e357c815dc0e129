"""`whatif` across areas and levels, against FRR: in recorded outcomes, and on random domains as links fail.

PATHPROOF_FRR_DOMAINS says how many random domains to start.
"""

import csv
import json
import math
import os
from ipaddress import ip_address, ip_network
from itertools import groupby, permutations
from random import Random

import pytest
from private_routers import Routers, settled

from pathproof import InputError, read, whatif

WHOLE = {"ospf": {"area": "all"}, "isis": {"level": "all"}}
DUMPS = {
    "ospf": [f"show ip ospf database {kind}" for kind in ("router", "network", "summary")],
    "isis": ["show isis database detail"],
}


def foreseen(network, known_as, **failing):
    """The delay of each pair that has a route. `known_as` has what the dump calls each router."""
    name_of = {network.node_ids[network.find(known)]: name for name, known in known_as.items()}
    answer = whatif(network, list(permutations(name_of, 2)), routing="metric", length="delay_ms", **failing)
    kept = (pair for pair in answer.pairs if pair.after is not None)
    return {(name_of[pair.source], name_of[pair.target]): round(pair.after, 6) for pair in kept}


@pytest.mark.parametrize("protocol", WHOLE)
def test_every_recorded_outcome(shared, protocol):
    folder = shared / "data/frr-areas"
    first, *others = sorted(folder.glob(f"{protocol}-*.txt"))
    network = read(first, also=others, **WHOLE[protocol])
    links, fates = (
        csv.DictReader((folder / name).read_text().splitlines()) for name in ("links.csv", "fates.csv")
    )
    links = {row["link"]: row for row in links}
    known_as = {
        row[end]: row[f"{end}_router_id" if protocol == "ospf" else end]
        for row in links.values()
        for end in "ab"
    }
    compared = 0
    for down, rows in groupby((row for row in fates if row["protocol"] == protocol), lambda row: row["down"]):
        failing = {"down": [known_as[down]]} if down in known_as else {}
        if down in links:
            failing = {"down_link": [tuple(known_as[links[down][end]] for end in "ab")]}
        ours = foreseen(network, known_as, **failing)
        for row in rows:
            assert ours.get((row["source"], row["target"])) == (float(row["ms"]) if row["ms"] else None), row
            compared += 1
    assert compared > 2000


class RandomDomain(Routers):
    """Routers 0 to 3 are the core, and areas 1 and 2 each have two of their own. Both protocols run."""

    def __init__(self, folder, chance):
        names, self.area_of_wire, wiring = [f"r{number}" for number in range(8)], {}, []
        core = chance.sample(names[:4], 4)
        self.borders = {1: core[:2], 2: core[2 : chance.choice([3, 4, 4])]}
        members = {0: core, 1: self.borders[1] + names[4:6], 2: self.borders[2] + names[6:]}
        self.area_of = dict.fromkeys(core, 0) | {name: area for area in (1, 2) for name in members[area]}
        for area, own in members.items():
            ring = chance.sample(own, len(own))
            for one, other in [*zip(ring, ring[1:] + ring[:1], strict=True), (ring[0], ring[2])]:
                if all({one, other} != set(row[1:3]) for row in wiring):
                    self.area_of_wire[f"wire{len(wiring)}"] = area
                    metrics = chance.choices([10, 10, 20, 50], k=2)
                    wiring.append((f"wire{len(wiring)}", one, other, *metrics, chance.randrange(100, 9000)))
        self.home = {name: self.area_of[name] * (name not in core or chance.random() < 0.3) for name in names}
        self.abr_type = chance.choice(["cisco", "cisco", "standard"])
        kinds = ["", "", "", "stub", "stub no-summary", "nssa", "nssa no-summary"]
        self.kinds = {area: chance.choice(kinds) for area in (1, 2)}
        self.ranges = {area for area in (1, 2) if chance.random() < 0.4}
        self.has_virtual_link = not self.kinds[1] and chance.random() < 0.6
        self.down = []
        super().__init__(folder, names, wiring, designated=None)

    def loopback(self, name):
        return f"203.0.113.{16 * self.home[name] + self.names.index(name) + 1}"

    def _configuration(self, name):
        area = self.area_of[name]
        block, is_border = f"203.0.113.{16 * area}/28", name in self.borders.get(area, ())
        yield "ip forwarding"  # a virtual link's packets cross other routers
        yield from ("router ospf", f"ospf router-id {self.loopback(name)}", "timers throttle spf 0 50 500")
        yield f"ospf abr-type {self.abr_type}"
        yield from [f"area {area} {self.kinds[area]}"] if self.kinds.get(area) else []
        yield from [f"area {area} range {block}"] * (is_border and area in self.ranges)
        if self.has_virtual_link and name in self.borders[1]:
            (other,) = set(self.borders[1]) - {name}
            yield f"area 1 virtual-link {self.loopback(other)} hello-interval 1 dead-interval 4"
        levels = "level-1-2" if is_border else "level-1" if area else "level-2-only"
        yield from ("exit", "router isis 1", f"is-type {levels}", "lsp-gen-interval 1", "spf-interval 1")
        yield f"net 49.{area:04}.0000.0000.{self.names.index(name) + 1:04}.00"
        if is_border:  # FRR passes nothing from level 1 to level 2
            self.run(name, "ip", "route", "add", "blackhole", block)
            yield "redistribute ipv4 kernel level-2"
        yield from ("exit", "interface lo", f"ip ospf area {self.home[name]}")
        yield from ("ip router isis 1", "isis passive", "exit")
        for interface, one, other, there, back, _ in self.wiring:
            if name in (one, other):
                metric, its = there if name == one else back, self.area_of_wire[interface]
                yield from (f"interface {interface}", *self._adjacency(metric, its, is_lan=False))
                yield from (f"isis circuit-type {'level-1' if its else 'level-2-only'}", "exit")

    def fail(self, wire):
        self.run(wire[1], "ip", "link", "set", "dev", wire[0], "down")
        self.down.append(wire)
        left = [row[1:3] for row in self.wiring if self.area_of_wire[row[0]] == 1 and row not in self.down]
        reached = {self.borders[1][0]}
        for _ in left:
            reached.update(*(ends for ends in left if reached.intersection(ends)))
        if self.has_virtual_link and self.borders[1][1] not in reached:
            # While a virtual link is down, FRR 8.4 leaves a working backbone link out of its own routes.
            self.has_virtual_link = False
            for name, other in permutations(self.borders[1]):
                self.vtysh(name, "configure", "router ospf", f"no area 1 virtual-link {self.loopback(other)}")

    def known_as(self, protocol):
        return {name: self.loopback(name) if protocol == "ospf" else name for name in self.names}

    def dumped(self, protocol):
        first, second, delays = (self.folder / name for name in ("first.txt", "second.txt", "delays.csv"))
        for path, area in ((first, 1), (second, 2)):
            path.write_text(self.vtysh(self.borders[area][0], *DUMPS[protocol]))
        known = self.known_as(protocol)
        rows = (f"{known[row[1]]},{known[row[2]]},{row[5] / 1000}\n" for row in self.wiring)
        delays.write_text("source,target,delay_ms\n" + "".join(rows))
        assumed = [f"abr={self.abr_type}"] * (protocol == "ospf")
        return read(first, also=[second], links=delays, assume=assumed, **WHOLE[protocol])

    def forwarded(self, protocol):
        """The delay of each pair's slowest branch, if none is dropped, by each router's longest match."""
        tables = {name: json.loads(self.vtysh(name, "show ip route json")) for name in self.names}
        wires = {row[0]: row for row in self.wiring}

        def slowest(here, target, hops_left):
            if here == target:
                return 0
            matches = [
                (route["prefixLen"], -route["distance"], route["nexthops"])
                for prefix, routes in tables[here].items()
                for route in routes
                if route["protocol"] in (protocol, "kernel" * (protocol == "isis"))
                and ip_address(self.loopback(target)) in ip_network(prefix)
            ]
            hops = max(matches, key=lambda match: match[:2])[2] if matches and hops_left else ()
            onward = [
                wire[5] / 1000 + slowest(wire[1 + (wire[1] == here)], target, hops_left - 1)
                if wire
                else math.inf
                for wire in (wires.get(hop.get("interfaceName")) for hop in hops if hop.get("active"))
            ]
            return max(onward, default=math.inf)

        delays = {pair: slowest(*pair, len(self.names)) for pair in permutations(self.names, 2)}
        return {pair: round(delay, 6) for pair, delay in delays.items() if delay < math.inf}


def agree(routers, expected):
    def look():
        try:
            return [(routers.forwarded(protocol), expected(protocol)) for protocol in WHOLE]
        except InputError as error:  # the database is still being flooded
            return [({}, error)]

    for real, ours in settled(look, lambda seen: all(real == ours for real, ours in seen)):
        assert real == ours


@pytest.mark.parametrize("seed", range(int(os.environ.get("PATHPROOF_FRR_DOMAINS", 2))))
def test_whatif_foresees_what_the_routers_of_a_random_domain_do(tmp_path, seed):
    chance, intact = Random(seed), {}

    def as_dumped_now(protocol):
        network = intact[protocol] = routers.dumped(protocol)
        is_whole = network.link_count == len(routers.wiring) and not any(
            "differ" in each for each in network.notes
        )
        has_tunnel = "virtual-link" in repr(dict(network.node_attributes))
        is_whole &= protocol == "isis" or has_tunnel == routers.has_virtual_link
        ours = foreseen(network, routers.known_as(protocol))
        return ours if is_whole and len(ours) == 56 else network.notes

    def with_failures(protocol):
        known = routers.known_as(protocol)
        return foreseen(
            intact[protocol],
            known,
            down_link=[(known[one], known[other]) for _, one, other, *_ in routers.down],
        )

    with RandomDomain(tmp_path, chance) as routers:
        agree(routers, as_dumped_now)
        for wire in chance.sample(routers.wiring, 4):
            routers.fail(wire)
            agree(routers, with_failures)
        assert all(daemon.poll() is None for own in routers.daemons.values() for daemon in own)
