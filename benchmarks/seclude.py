"""`seclude` on seeded queries, beside a plain flow MILP and the method degcost."""

import random
import statistics
import sys
import time
from collections.abc import Iterator

import numpy as np
from instances import PublicData
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import block_array, csr_array, eye_array
from table import Row, duration, times

from pathproof import Network, read, seclude

QUERIES, PEER_SECONDS = 20, 20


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


def measure(title: str, network: Network, terminal_count: int, peer_seconds: float) -> Iterator[Row]:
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
    taken, proven = (
        [answer.seconds for answer in answers],
        sum(answer.status == "optimal" for answer in answers),
    )
    gap = max(1 - answer.bound / answer.value for answer in answers)
    yield Row(
        title,
        f"median {duration(statistics.median(taken))}, slowest {duration(max(taken))}",
        f"`degcost`: {statistics.mean(excess):.1%} more exposed, at worst {max(excess):.1%}",
        f"{proven} of {QUERIES} proven" + (f", worst gap {gap:.0%}" if gap else ""),
        "all",
        proven == QUERIES,
    )
    if ratios:
        result = f"{times(statistics.median(ratios))} as fast, at least {times(min(ratios))}"
        yield Row(title, "", f"flow MILP: {finished} proven", result, "20 times", min(ratios) >= 20)


def rows(data: PublicData) -> Iterator[Row]:
    yield from measure("routes, backbone/world", read("topohub:backbone/world"), 2, PEER_SECONDS)
    if path := data.find("Kdl.gml"):
        yield from measure("five terminals, Kdl", read(path), 5, PEER_SECONDS)
    if path := data.find("20161101.as-rel.txt.bz2"):
        yield from measure("routes, CAIDA", read(path), 2, 0)
