"""The 100 best routes beside SciPy, igraph and NetworkX, and the hard goals on germany50."""

import argparse
import random
import statistics
import sys
import time
from collections.abc import Callable
from itertools import islice

import igraph
import networkx
import numpy as np
from instances import rl1
from measuring import header, row
from scipy.sparse import csr_array
from scipy.sparse.csgraph import yen

from pathproof import Network, read, route

K, PAIRS, REPEATS = 100, 5, 9
Ranker = Callable[[int, int], list[float]]

HARD_GOALS = {
    "least mean": {"minimize": "mean(link.dist)"},
    "greatest mean": {"maximize": "mean(node.degree)"},
    "least variance": {"minimize": "variance(link.dist)"},
    "greatest sum": {"maximize": "sum(link.dist)"},
    "least sum, at least 30 nodes": {"minimize": "sum(link.dist)", "min_nodes": 30},
    "least sum, exactly 40 nodes": {"minimize": "sum(link.dist)", "min_nodes": 40, "max_nodes": 40},
    "least variance, at least 25 nodes": {"minimize": "variance(link.dist)", "min_nodes": 25},
    "greatest sum, with a limit": {"maximize": "sum(node.degree)", "subject_to": "sum(link.dist) <= 2000"},
    "cheapest walk, 25 nodes": {"minimize": "sum(node.degree)", "min_nodes": 25, "walk": True},
    "best-mean walk, at least 20 nodes": {"minimize": "mean(node.degree)", "min_nodes": 20, "walk": True},
}


def rankers(network: Network, attribute: str) -> dict[str, Ranker]:
    """Each library gets its own graph, built beforehand. The network must have no parallel links."""
    ids, length = network.node_ids, network.link_attributes[attribute]
    ends = np.column_stack([network.sources, network.targets])
    matrix = csr_array((np.tile(length, 2), tuple(np.vstack([ends, ends[:, ::-1]]).T)))
    for_igraph = igraph.Graph(network.node_count, ends.tolist(), edge_attrs={"weight": length.tolist()})
    for_networkx = networkx.Graph()
    for_networkx.add_weighted_edges_from(zip(*ends.T.tolist(), length.tolist(), strict=True))

    def by_pathproof(source: int, target: int) -> list[float]:
        answer = route(network, ids[source], ids[target], minimize=f"sum(link.{attribute})", k=K)
        return [found.value for found in answer.routes]

    def by_igraph(source: int, target: int) -> list[float]:
        routes = for_igraph.get_k_shortest_paths(source, target, K, weights="weight", output="epath")
        return [length[links].sum() for links in routes]

    def by_networkx(source: int, target: int) -> list[float]:
        routes = islice(networkx.shortest_simple_paths(for_networkx, source, target, "weight"), K)
        return [networkx.path_weight(for_networkx, nodes, "weight") for nodes in routes]

    return {
        "pathproof": by_pathproof,
        "SciPy": lambda source, target: yen(matrix, source, target, K, return_predecessors=True)[0].tolist(),
        "igraph": by_igraph,
        "NetworkX": by_networkx,
    }


def compare_rankers(title: str, network: Network, attribute: str) -> None:
    by_name = rankers(network, attribute)
    seconds = dict.fromkeys(by_name, 0.0)
    for seed in range(PAIRS):
        pair = random.Random(seed).sample(range(network.node_count), 2)
        expected = None
        for name, rank in by_name.items():
            times: list[float] = []
            while len(times) < REPEATS and sum(times) < 2:
                started = time.perf_counter()
                values = rank(*pair)
                times.append(time.perf_counter() - started)
            seconds[name] += statistics.median(times) / PAIRS
            expected = expected or values
            if len(values) != len(expected) or not np.allclose(values, expected, rtol=1e-9):
                sys.exit(f"{title}, pair {pair}: {name} and pathproof disagree")
    ours, *peers = seconds.values()
    row(
        title,
        *(f"{1000 * each:,.{int(each < 0.1) + int(each < 0.01)}f} ms" for each in seconds.values()),
        f"{min(peers) / ours:.0f}",
    )


def hard_goals() -> None:
    network = read("topohub:sndlib/germany50")
    pairs = [random.Random(seed).sample(network.node_ids, 2) for seed in range(10)]
    header("goal", "proven", "median", "slowest")
    for title, question in HARD_GOALS.items():
        answers = [route(network, *pair, **question) for pair in pairs]
        proven = sum(answer.status == "optimal" for answer in answers)
        times = [answer.seconds for answer in answers]
        row(title, f"{proven} of {len(pairs)}", f"{statistics.median(times):.2f} s", f"{max(times):.2f} s")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rocketfuel", metavar="FILE", help="latencies.intra of Rocketfuel's map of AS 1239")
    rocketfuel = parser.parse_args().rocketfuel
    header("network", "pathproof", "SciPy", "igraph", "NetworkX", "ratio to the fastest")
    if rocketfuel:
        compare_rankers("Rocketfuel 1239", read(rocketfuel), "weight")
    compare_rankers("backbone/world", read("topohub:backbone/world"), "dist")
    compare_rankers("rl1", rl1()[0], "length")
    hard_goals()


if __name__ == "__main__":
    main()
