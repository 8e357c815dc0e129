"""Worst loads under every failure, beside programs that go through the scenarios one by one."""

import math
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import netgraph_core as ngc
import numpy as np
from instances import PublicData
from measuring import in_turn, peak_megabytes, require_same
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra
from table import Row, duration, faster

from pathproof import Network, read, utilization
from pathproof.support.arrays import FloatArray

STUDY = {"demands": True, "routing": "weight", "remove": "links"}
# The peer counts in whole units, so volumes are multiplied until its rounding is negligible.
_UNITS = 2**20


def arcs_of(network: Network) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Every link from source to target, and then every link back."""
    columns, ends = network.link_attributes, (network.sources, network.targets)
    weights = np.concatenate([columns["weight"], columns.get("weight__back", columns["weight"])])
    return np.concatenate(ends), np.concatenate(ends[::-1]), weights.astype(np.int64)


def by_netgraph(network: Network) -> FloatArray:
    """The loads of one scenario. The demands of a target share its routes through the peer's cache."""
    tails, heads, weights = arcs_of(network)
    graph = ngc.Graph(network.node_count, tails, heads, np.full(len(tails), 2**50), weights, 1.0)
    ledger, cache = ngc.FlowLedger(graph), ngc.ShortestPathCache(graph)
    ecmp = ngc.FlowPolicyConfig(routing=ngc.ShortestPaths(), admission=ngc.Admission.LOSSY)
    policies = []
    for (source, target), volume in zip(network.demands, network.demand_volumes, strict=True):
        policies.append(ngc.FlowPolicy(ledger, network.find(source), network.find(target), ecmp, cache=cache))
        policies[-1].place(round(volume * _UNITS))
    return ledger.carried() / _UNITS


def dijkstra_alone(network: Network) -> None:
    tails, heads, weights = arcs_of(network)
    dijkstra(csr_array((weights, (tails, heads)), shape=(network.node_count,) * 2))


def study(path: Path, up_to: int) -> tuple[float, str, float]:
    answer = utilization(read(path, two_way=True), **STUDY, up_to=up_to)
    return answer.seconds, answer.status, answer.value


def rows(data: PublicData) -> Iterator[Row]:
    if path := data.find("rf1239_real_hard.graph"):
        network = read(path, two_way=True)
        jobs = [
            partial(utilization, network, **STUDY, up_to=1),
            partial(by_netgraph, network),
            partial(dijkstra_alone, network),
        ]
        (ours, netgraph, scipy), (answer, theirs, _) = in_turn(jobs, 5, patience=5)
        # The peer numbers the arcs in an order of its own.
        loads = sorted(arc.load for arc in answer.arcs)
        require_same("the loads with nothing down", loads, np.sort(theirs), tolerance=1e-4)
        title = "rf1239, 98,910 demands"
        yield faster(f"{title}, N-1", ours, "netgraph-core", (1 + network.link_count) * netgraph, 300)
        (seconds, _, _), peak = peak_megabytes(partial(study, path, 2))
        scenarios = sum(math.comb(network.link_count, count) for count in range(3))
        yield faster(f"{title}, N-2", seconds, "SciPy's Dijkstra alone", scenarios * scipy, 300)
        yield Row(
            f"{title}, N-2, in a fresh process",
            f"{duration(seconds)}, {peak:,.0f} MB",
            target="5 s, 1 GB",
            met=seconds <= 5 and peak <= 1000,
        )
    for name in ("Geant2012", "rf1755_real_hard"):
        if path := data.find(f"{name}.graph"):
            seconds, status, value = study(path, 3)
            outcome = f"{duration(seconds)}, {value:.4f}, {'proven' if status == 'optimal' else 'not proven'}"
            yield Row(f"{name.partition('_')[0]}, N-3", outcome, target="60 s", met=status == "optimal")
