"""Published instances and hard families, beside the strongest peers that install from PyPI."""

import math
import random
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import cp_sat
import cspy
import networkit
import networkx
import numpy as np
from instances import PublicData, er1
from measuring import in_turn, require_same
from plain_cut import survivors_of
from resource_astar import astar
from scip_cut import scip_cut
from table import Row, duration, faster, times

from pathproof import Network, Result, cut, draw_pairs, read, route, seclude

SET_COVERS = {"scp41": 429, "scpa1": 253, "scpb1": 69}
# Each with its limit on length, and the prize that is within 1% of the best published tour.
ORIENTEERING = {"op-berlin52": (3771, 1879), "op-st70": (338, 2263)}
# Each with its target and its limits.
RESOURCE_LIMITS = {
    "rcsp1": (100, [73]),
    "rcsp5": (100, [178, 170, 167, 121, 124, 74, 137, 66, 156, 146]),
    "rcsp13": (200, [76, 40, 36, 47, 39, 32, 61, 76, 54, 39]),
    "rcsp21": (500, [31, 93, 112, 74, 82, 107, 92, 92, 107, 96]),
}


def outcome(answer: Result) -> str:
    bound = "proven" if answer.status == "optimal" else f"bound {answer.bound:,.6g}"
    return f"{answer.value:,.6g}, {bound}, {duration(answer.seconds)}"


def peer_outcome(name: str, solve: Callable[[], tuple[float, float]], answer: Result) -> str:
    """Stops if either side has a value beyond the other's bound."""
    started = time.perf_counter()
    value, bound = solve()
    seconds, sign = time.perf_counter() - started, -1 if answer.query.get("maximize") else 1
    if min(sign * (value - answer.bound), sign * (answer.value - bound)) < -1e-6 * answer.value:
        require_same(name, answer.value, value)
    if not abs(value) < 1e19:
        return f"{name}: none, {duration(seconds)}"
    proof = "proven" if abs(value - bound) < 1e-6 else f"bound {bound:,.6g}"
    return f"{name}: {value:,.6g}, {proof}, {duration(seconds)}"


def beside_scip(
    title: str, network: Network, length: str, pairs: list, limit: dict, remove: str, seconds: float
) -> Row:
    answer = cut(network, pairs, length=length, **limit, remove=remove, time_limit=seconds)
    started, limits = time.perf_counter(), [pair.threshold for pair in answer.pairs]
    count = network.link_count if remove == "links" else network.node_count
    value, bound = scip_cut([1] * count, survivors_of(network, length, pairs, limits, remove), seconds)
    theirs = time.perf_counter() - started
    if value < answer.bound - 1e-6 or answer.value < bound - 1e-6:
        require_same(title, answer.value, value)
    if answer.status == "optimal" and bound > value - 1e-6:
        return faster(title, answer.seconds, "SCIP", theirs, 10)
    found = f"{value:g}" if value < 1e19 else "no cut"
    return Row(
        title,
        outcome(answer),
        f"SCIP: {found}, bound {bound:.0f}, {duration(theirs)}",
        "",
        "proven",
        answer.status == "optimal",
    )


def cuts(data: PublicData) -> Iterator[Row]:
    if path := data.find("grid100.csv"):
        answer = cut(read(path), random_pairs=30, length="time", stretch=1.2, remove="links", time_limit=10)
        yield Row(
            "`cut`, 30 pairs on a grid of 100 by 100",
            outcome(answer),
            "cutting each source off: 120",
            "",
            "gap 15%",
            answer.bound >= 0.85 * answer.value,
        )
    if path := data.find("wide30.csv"):
        ask = partial(
            cut,
            read(path),
            [("s", "t")],
            length="length",
            cost="toll",
            stretch=1.5,
            remove="links",
            time_limit=10,
        )
        answer, classical = ask(), ask(method="mincut").value
        yield Row(
            "`cut`, one pair across a grid of 30 by 30",
            outcome(answer),
            f"the classical cut: {classical:,g}",
            "",
            "835",
            answer.value <= 835,
        )
    roads = [("rome99", path, "weight") for path in filter(None, [data.find("rome99.gr")])]
    for name, source, length in [("backbone/europe", "topohub:backbone/europe", "dist"), *roads]:
        network = read(source)
        pairs = draw_pairs(network, 200)
        yield beside_scip(
            f"`cut`, 200 pairs on {name}, stretch 1.2", network, length, pairs, {"stretch": 1.2}, "links", 60
        )
    network, pairs = er1()
    for threshold in (9, 13):
        yield beside_scip(
            f"`cut`, er1, 1 pair, T = {threshold}",
            network,
            "length",
            pairs[:1],
            {"threshold": threshold},
            "nodes",
            60,
        )


def set_cover(path: Path, optimum: int) -> Row:
    network = read(path, groups=path.with_name(f"{path.stem}-groups.csv"))
    answer = cut(
        network, [("s", "t")], threshold=1, remove="groups", group="link.sets", cost="price", time_limit=10
    )
    column = {name: place for place, name in enumerate(network.group_attributes["id"])}
    rows = [[column[name] for name in sets.split(";")] for sets in network.link_attributes["sets"]]
    prices = network.group_attributes["price"].tolist()
    solvers = {
        "SCIP": partial(scip_cut, prices, lambda _: rows, 10, is_complete=True),
        "CP-SAT": partial(cp_sat.cheapest_cover, prices, rows, 10),
    }
    peer = "; ".join(peer_outcome(name, solve, answer) for name, solve in solvers.items())
    return Row(
        f"`cut`, the set cover {path.stem}",
        outcome(answer),
        peer,
        "",
        f"{optimum} in 10 s",
        answer.value == optimum,
    )


def hard_routes(data: PublicData) -> Iterator[Row]:
    for name, (most, prize) in ORIENTEERING.items():
        if path := data.find(f"{name}.csv"):
            network = read(path, nodes=path.with_name(f"{name}-nodes.csv"))
            answer = route(
                network,
                1,
                0,
                maximize="sum(node.gold)",
                subject_to=f"sum(link.fuel) <= {most}",
                time_limit=10,
            )
            prizes = network.node_attributes["gold"], np.zeros(network.link_count)
            solve = partial(
                cp_sat.richest_route, network, (1, 0), prizes, (network.link_attributes["fuel"], most), 10
            )
            peer = peer_outcome("CP-SAT", solve, answer)
            yield Row(
                f"`route`, most prize, {name}", outcome(answer), peer, "", f"{prize:,}", answer.value >= prize
            )
    network, ends = read("topohub:backbone/europe"), ("Barcelona", "Vienna")
    ask = partial(route, network, *ends)
    answer = ask(maximize="sum(link.dist)", time_limit=10)
    prizes = np.zeros(network.node_count), network.link_attributes["dist"]
    peer = peer_outcome("CP-SAT", partial(cp_sat.richest_route, network, ends, prizes, None, 10), answer)
    yield Row(
        "`route`, longest, Barcelona to Vienna", outcome(answer), peer, "", "102,530", answer.value >= 102_530
    )
    answer = ask(minimize="mean(link.dist)", time_limit=20)
    yield Row(
        "`route`, least mean, the same",
        outcome(answer),
        "",
        "",
        "61.2, bound 25",
        answer.value <= 61.2 and answer.bound >= 25,
    )


def resource_limits(path: Path, target: int, limits: list[int]) -> Row:
    network, names = read(path, directed=True), {"1": "Source", str(target): "Sink"}
    graph, columns = networkx.DiGraph(n_res=len(limits) + 1), network.link_attributes
    for link, ends in enumerate(zip(network.sources.tolist(), network.targets.tolist(), strict=True)):
        tail, head = (names.get(network.node_ids[end], end) for end in ends)
        if head != "Source" and tail != "Sink":
            uses = [1, *(columns[f"r{each}"][link] for each in range(len(limits)))]
            graph.add_edge(tail, head, weight=columns["cost"][link], res_cost=np.array(uses, float))
    subject_to = [f"sum(link.r{each}) <= {limit}" for each, limit in enumerate(limits)]

    def by_cspy() -> float:
        search = cspy.BiDirectional(
            graph.copy(), [network.node_count, *limits], [0] * (len(limits) + 1), direction="forward"
        )
        search.run()
        return search.total_cost

    ask = partial(route, network, 1, target, minimize="sum(link.cost)")
    by_column = {"cost": math.inf} | {f"r{each}": limit for each, limit in enumerate(limits)}
    jobs = [
        lambda: ask(subject_to=subject_to).value,
        lambda: ask(subject_to=iter(subject_to)).value,  # limits that can be read only once are posed anew
        astar(network, (1, target), by_column),
        by_cspy,
    ]
    # Each job has its repeats to itself, or cspy would empty the processor's cache for the others.
    measured = [in_turn([job], 99, patience=2) for job in jobs]
    ours, anew, compiled, slow = (seconds for (seconds,), _ in measured)
    require_same(path.stem, *(value for _, (value,) in measured))
    return Row(
        f"`route`, {path.stem}, {len(limits)} limit{'s' * (len(limits) > 1)}",
        f"{duration(ours)}; {duration(anew)} with new limits",
        f"A* in C++: {duration(compiled)}; cspy: {duration(slow)}",
        f"{times(ours / compiled)} and {times(anew / compiled)} as long as A*",
        "2 and 5 times",
        ours <= 2 * compiled and anew <= 5 * compiled,
    )


def one_route(title: str, network: Network, length: str) -> Row:
    networkit.setNumberOfThreads(1)
    graph, ids, draw = (
        networkit.Graph(network.node_count, weighted=True, directed=network.directed),
        network.node_ids,
        random.Random(0),
    )
    for link in zip(
        network.sources.tolist(),
        network.targets.tolist(),
        network.link_attributes[length].tolist(),
        strict=True,
    ):
        graph.addEdge(*link)
    pairs = [draw.sample(range(network.node_count), 2) for _ in range(100)]

    def by_networkit(source: int, target: int) -> float:
        search = networkit.distance.BidirectionalDijkstra(graph, source, target, True)
        search.run()
        search.getPath()
        return search.getDistance()

    jobs = [
        lambda: [
            route(network, ids[source], ids[target], minimize=f"sum(link.{length})").value
            for source, target in pairs
        ],
        lambda: [by_networkit(*pair) for pair in pairs],
    ]
    (ours, peer), values = in_turn(jobs, 5)
    require_same(title, *values)
    return faster(
        f"`route`, one shortest route, {title}", ours / len(pairs), "NetworKit", peer / len(pairs), 1
    )


def street_grid(side: int) -> Network:
    nodes = np.arange(side * side)
    across, down = nodes[nodes % side < side - 1], nodes[:-side]
    metres = np.random.RandomState(1).randint(1, 1000, len(across) + len(down))
    return Network(
        nodes, np.append(across, down), np.append(across + 1, down + side), link_attributes={"metres": metres}
    )


def trees(title: str, network: Network) -> Row:
    answers = [seclude(network, random.Random(seed).sample(network.node_ids, 5)) for seed in range(4)]
    proven, seconds = sum(each.status == "optimal" for each in answers), [each.seconds for each in answers]
    spread = f"{duration(min(seconds))} to {duration(max(seconds))}"
    return Row(
        f"`seclude`, five terminals, {title}",
        spread,
        "",
        f"{proven} of {len(answers)} proven",
        "all in 60 s",
        proven == len(answers),
    )


def rows(data: PublicData) -> Iterator[Row]:
    yield from cuts(data)
    yield from (
        set_cover(path, optimum) for name, optimum in SET_COVERS.items() if (path := data.find(f"{name}.csv"))
    )
    yield from hard_routes(data)
    yield from (
        resource_limits(path, *asked)
        for name, asked in RESOURCE_LIMITS.items()
        if (path := data.find(f"{name}.csv"))
    )
    if path := data.find("rome99.gr"):
        yield one_route("rome99", read(path), "weight")
    yield one_route("a grid of 300 by 300", street_grid(300), "metres")
    yield trees("backbone/europe", read("topohub:backbone/europe"))
    if path := data.find("1239.csv"):
        yield trees("Rocketfuel 1239", read(path))
