"""`worst` on the distance-based critical node problem, beside its published formulation on HiGHS."""

import csv
import time
from collections.abc import Iterator
from itertools import combinations
from statistics import median

import networkx
import numpy as np
from instances import PublicData
from measuring import require_same
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import csr_array, vstack
from scipy.sparse.csgraph import dijkstra
from table import Row, duration, times

from pathproof import Network, Progress, read, worst

PEER_SECONDS, PEER_RUNS_BELOW = 20, 3


def path_formulation(network: Network, lengths: np.ndarray, limit: float, budget: int) -> float | None:
    """The most pairs that can be broken; None if time runs out."""
    deadline, count = time.perf_counter() + PEER_SECONDS, network.node_count

    def short_routes(is_up: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        kept = is_up[network.sources] & is_up[network.targets]
        matrix = csr_array((lengths[kept], (network.sources[kept], network.targets[kept])), (count, count))
        distances, previous = dijkstra(matrix, directed=False, limit=limit, return_predecessors=True)
        return np.isfinite(distances), previous

    is_near, previous = short_routes(np.ones(count, bool))
    pairs = np.argwhere(np.triu(is_near, 1))
    upper = np.ones(count + len(pairs))
    if np.all(lengths == 1):
        graph = networkx.Graph(zip(network.sources.tolist(), network.targets.tolist(), strict=True))
        for node in graph:
            if all(upper[each] for each in graph[node]) and all(
                graph.has_edge(*ends) for ends in combinations(graph[node], 2)
            ):
                upper[node] = 0
    is_node = np.arange(len(upper)) < count
    rows, missed = [], np.arange(len(pairs))
    while (left := deadline - time.perf_counter()) > 0:
        entries = []
        for row, pair in enumerate(missed):
            source, node = pairs[pair]
            entries.append((row, count + pair))
            while node >= 0:
                entries.append((row, node))
                node = previous[source, node]
        rows.append(csr_array((np.ones(len(entries)), np.transpose(entries)), (len(missed), len(upper))))
        limits = [LinearConstraint(vstack(rows), lb=1), LinearConstraint(is_node[None] * 1.0, ub=budget)]
        found = milp(
            ~is_node * 1.0,
            constraints=limits,
            integrality=is_node,
            bounds=Bounds(0, upper),
            options={"time_limit": left, "mip_rel_gap": 0},
        )
        if found.status:
            break
        is_near, previous = short_routes(found.x[:count] < 0.5)
        if not len(missed := np.flatnonzero(is_near[*pairs.T] & (found.x[count:] < 0.5))):
            return len(pairs) - round(found.fun)
    return None


def rows(data: PublicData) -> Iterator[Row]:
    if path := data.find("optima.csv"):
        proofs, finds, ratios, unfinished = [], [], [], 0
        for case in csv.DictReader(path.read_text().splitlines()):
            network, optimum = read(path.with_name(case["file"])), int(case["within"]) - int(case["left"])
            lengths = (
                network.link_attributes["weight"] if case["weighted"] == "Y" else np.ones(network.link_count)
            )
            limit, budget, reports = float(case["limit"]), int(case["failures"]), list[Progress]()
            answer = worst(
                network,
                all_pairs=True,
                threshold=limit,
                length=lengths,
                failures=budget,
                remove="nodes",
                allow_endpoints=True,
                progress=reports.append,
                threads=1,
            )
            require_same(case["file"], answer.value, optimum)
            proofs += [answer.seconds] * (answer.status == "optimal")
            finds.append(next((each.seconds for each in reports if each.value == optimum), answer.seconds))
            if float(case["seconds"]) < PEER_RUNS_BELOW:
                started = time.perf_counter()
                theirs = path_formulation(network, lengths, limit, budget)
                ratios.append(min(time.perf_counter() - started, PEER_SECONDS) / answer.seconds)
                require_same(case["file"], optimum if theirs is None else theirs, optimum)
                unfinished += theirs is None
        title = f"{len(finds)} published optima of critical nodes"
        yield Row(
            f"{title}, to reach",
            f"median {duration(median(finds))}, slowest {duration(max(finds))}",
            target="10 s",
            met=max(finds) <= 10,
        )
        yield Row(
            f"{title}, to prove",
            f"median {duration(median(proofs))}, slowest {duration(max(proofs))}",
            "",
            f"{len(proofs)} of {len(finds)} proven",
            "all in 10 s",
            len(proofs) == len(finds) and max(proofs) <= 10,
        )
        spread = f"{min(ratios):.1f} to {times(max(ratios))} as fast, median {median(ratios):.0f}"
        yield Row(
            f"the {len(ratios)} easiest of them",
            "",
            f"their formulation on HiGHS: {unfinished} unfinished",
            spread,
            "a median of 20",
            median(ratios) >= 20,
        )
    if path := data.find("1239.csv"):
        for failures in (1, 2, 3):
            answer = worst(
                read(path), all_pairs=True, routing="metric", length="ms", stretch=1.5, failures=failures
            )
            outcome = (
                f"{'proven' if answer.status == 'optimal' else 'not proven'}, {duration(answer.seconds)}"
            )
            target = ("60 s", answer.status == "optimal") if failures == 2 else ()
            yield Row(
                f"Rocketfuel 1239 under its metrics, 49,455 pairs, B = {failures}", outcome, "", "", *target
            )
