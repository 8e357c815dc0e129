"""`seclude` on seeded queries, beside a plain flow MILP and the method degcost."""

import argparse
import bz2
import random
import statistics
import sys
import time
from pathlib import Path

import numpy as np
from measuring import header, row
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import block_array, csr_array, eye_array

from pathproof import Network, read, seclude

QUERIES = 20


def plain_flow(network: Network, terminals: list[int], seconds: float) -> float | None:
    """One unit of flow to each terminal, through chosen nodes. None if it is not proven in time."""
    count, flows = network.node_count, len(terminals) - 1
    tail, head = np.append(network.sources, network.targets), np.append(network.targets, network.sources)
    arcs = np.arange(len(tail))
    leaves, enters = (
        csr_array((np.ones(len(arcs)), (ends, arcs)), (count, len(arcs))) for ends in (tail, head)
    )
    same, nothing = eye_array(count), [None] * flows
    # The columns are: on the tree, exposed, and then each flow.
    blocks = [[-same, same, *nothing], [-leaves.T, enters.T, *nothing]]
    least, most = [np.zeros(count + len(arcs))], [np.full(count + len(arcs), np.inf)]
    for flow, terminal in enumerate(terminals[1:]):
        before, after = nothing[:flow], nothing[flow + 1 :]
        blocks += [[None, None, *before, leaves - enters, *after], [same, None, *before, -enters, *after]]
        supply = np.zeros(count)
        supply[[terminals[0], terminal]] = 1, -1
        least += [supply, np.zeros(count)]
        most += [supply, np.full(count, np.inf)]
    column = np.arange(2 * count + flows * len(arcs))
    found = milp(
        1.0 * (column // count == 1),
        constraints=LinearConstraint(block_array(blocks), np.concatenate(least), np.concatenate(most)),
        integrality=column < count,
        bounds=Bounds(1.0 * np.isin(column, terminals), 1),
        options={"time_limit": seconds, "mip_rel_gap": 0},
    )
    return round(found.fun) if found.status == 0 else None


def measure(title: str, network: Network, terminal_count: int, peer_seconds: float) -> None:
    answers, excess, finished, ratios = [], [], 0, []
    for seed in range(QUERIES):
        terminals = random.Random(seed).sample(network.node_ids, terminal_count)
        answers.append(answer := seclude(network, terminals))
        excess.append(seclude(network, terminals, method="degcost").value / answer.value - 1)
        started = time.perf_counter()
        value = (
            plain_flow(network, list(map(network.find, terminals)), peer_seconds) if peer_seconds else None
        )
        seconds = time.perf_counter() - started
        if value is not None and not answer.bound <= value <= answer.value:
            sys.exit(f"{title}, seed {seed}: pathproof gives {answer.value}, but the peer gives {value}")
        finished += value is not None
        ratios += [seconds / answer.seconds] * (value is not None and seconds > 1)
    times = [answer.seconds for answer in answers]
    row(
        title,
        f"{sum(answer.status == 'optimal' for answer in answers)} of {QUERIES}",
        f"{max(1 - answer.bound / answer.value for answer in answers):.0%}",
        f"{statistics.median(times):.2f} s, {max(times):.2f} s",
        f"{finished} of {QUERIES}" if peer_seconds else "not run",
        f"{statistics.median(ratios):.0f}, {min(ratios):.0f}" if ratios else "",
        f"{statistics.mean(excess):.1%}, {max(excess):.1%}",
    )


def read_caida(path: Path) -> Network:
    lines = bz2.decompress(path.read_bytes()).decode().splitlines()
    ids, ends = np.unique(
        [line.split("|")[:2] for line in lines if not line.startswith("#")], return_inverse=True
    )
    return Network(ids, *ends.reshape(-1, 2).T)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--kdl", type=Path, metavar="FILE", help="the Topology Zoo's Kdl.gml")
    parser.add_argument("--caida", type=Path, metavar="FILE", help="CAIDA's 20161101.as-rel.txt.bz2")
    parser.add_argument(
        "--peer-seconds", type=float, default=20, help="for each query; 0 leaves the MILP out"
    )
    given = parser.parse_args()
    header(
        "queries",
        "proven",
        "worst gap",
        "median, slowest",
        "MILP proves",
        "ratio: median, least",
        "degcost over: mean, worst",
    )
    measure("routes, backbone/world", read("topohub:backbone/world"), 2, given.peer_seconds)
    if given.kdl:
        measure("five terminals, Kdl", read(given.kdl), 5, given.peer_seconds)
    if given.caida:
        measure("routes, CAIDA", read_caida(given.caida), 2, given.peer_seconds)


if __name__ == "__main__":
    main()
