"""`degrade` for each shape of response, beside the method threshold and a compact linear program."""

import time
from collections.abc import Iterator

import numpy as np
from instances import PublicData
from measuring import require_same
from scipy.optimize import linprog
from scipy.sparse import block_array, csr_array, diags_array, eye_array, kron, vstack
from table import Row, duration, faster

from pathproof import DegradeResult, Network, degrade, read

SHAPES = {
    "linear": "effort",
    "concave": "sqrt(effort)",
    "convex": "effort ** 2",
    "S-shaped": "20 * effort ** 2 / (9 + effort ** 2)",
    "stepped": "2 * floor(effort)",
    "pole": "effort / (5 - effort)",
}
PAIR_COUNT, STRETCH, DECAY, TANGENTS = 100, 1.5, 0.3, 40
# The compact program is stopped once it has taken this many times as long as the default method.
PATIENCE = 12


def compact(network: Network, length: np.ndarray, answer: DegradeResult, shape: str) -> float | None:
    """One potential for each source and node. The square root is held up by fixed tangents."""
    links, count = network.link_count, network.node_count
    sources = sorted({pair.source for pair in answer.pairs})
    nodes = eye_array(count, format="csr")
    rise = nodes[network.targets] - nodes[network.sources]
    same = eye_array(links)
    reach = csr_array((len(answer.pairs), len(sources) * count)).tolil()
    for place, pair in enumerate(answer.pairs):
        first = sources.index(pair.source) * count
        reach[place, [first + network.find(pair.source), first + network.find(pair.target)]] = 1, -1
    need = max(pair.threshold - pair.before for pair in answer.pairs if pair.before is not None)
    points = np.geomspace(need / 1000, need, TANGENTS)
    slopes, offsets = (2 * points, points**2) if shape == "concave" else ([1], [0])
    # The columns are potentials, gains and efforts.
    matrix = block_array(
        [
            [kron(eye_array(len(sources)), vstack([rise, -rise])), vstack([-same] * 2 * len(sources)), None],
            [reach, None, None],
            [
                None,
                vstack([diags_array(np.full(links, float(slope))) for slope in slopes]),
                vstack([-same] * len(slopes)),
            ],
        ]
    )
    limits = [
        np.tile(length, 2 * len(sources)),
        [-(pair.threshold or 0) for pair in answer.pairs],
        np.repeat(offsets, links),
    ]
    cost = np.repeat([0, 1], [matrix.shape[1] - links, links])
    found = linprog(cost, matrix, np.concatenate(limits), options={"time_limit": PATIENCE * answer.seconds})
    return found.fun if found.status == 0 else None


def beside_compact(title: str, network: Network, length: np.ndarray, ours: DegradeResult, shape: str) -> Row:
    started = time.perf_counter()
    value = compact(network, length, ours, shape)
    seconds = time.perf_counter() - started
    if value is None:
        cells = (
            duration(ours.seconds),
            f"compact LP: stopped at {duration(seconds)}",
            f"over {PATIENCE} times as fast",
        )
        return Row(title, *cells, "10 times", ours.status == "optimal")
    require_same(title, ours.value, value, tolerance=0.01)
    return faster(title, ours.seconds, "compact LP", seconds, 10)


def measure(name: str, network: Network, length: np.ndarray, widest_gap: float | None) -> Iterator[Row]:
    for shape, response in SHAPES.items():
        question = {"random_pairs": PAIR_COUNT, "stretch": STRETCH, "length": length, "response": response}
        ours = degrade(network, **question)
        paper = degrade(network, **question, method="threshold", decay=DECAY)
        title, is_proven = f"{name}, {shape}", ours.status == "optimal"
        theirs = "none" if paper.value is None else f"{paper.value:.5g}"
        gap = 1 - ours.bound / ours.value
        if shape in ("linear", "concave"):
            yield beside_compact(title, network, length, ours, shape)
            target, met = "proven", is_proven
        else:
            target, met = ("", True) if widest_gap is None else (f"gap {widest_gap:.0%}", gap <= widest_gap)
        yield Row(
            title,
            f"{ours.value:.5g}, {'proven' if is_proven else f'gap {gap:.1%}'}, {duration(ours.seconds)}",
            f"`threshold`: {theirs}, {duration(paper.seconds)}",
            "" if paper.value is None else f"{1 - ours.value / paper.value:.0%} less effort",
            target,
            met,
        )


def rows(data: PublicData) -> Iterator[Row]:
    if path := data.find("1239/latencies.intra"):
        network = read(path)
        yield from measure("Rocketfuel 1239", network, network.link_attributes["weight"], 0.02)
    if path := data.find("as20000102.txt"):
        network = read(path)
        yield from measure("as20000102", network, np.ones(network.link_count), None)
