"""`degrade` for each shape of response, beside the method threshold and a compact linear program."""

import argparse
import sys
import time

import numpy as np
from measuring import header, row
from scipy.optimize import linprog
from scipy.sparse import block_array, csr_array, diags_array, eye_array, kron, vstack

from pathproof import DegradeResult, Network, degrade, read

SHAPES = {
    "linear": "effort",
    "concave": "sqrt(effort)",
    "convex": "effort ** 2",
    "S-shaped": "20 * effort ** 2 / (9 + effort ** 2)",
    "stepped": "2 * floor(effort)",
    "pole": "effort / (5 - effort)",
}
STRETCH, DECAY, TANGENTS = 1.5, 0.3, 40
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


def measure(title: str, network: Network, length: np.ndarray, pair_count: int) -> None:
    for shape, response in SHAPES.items():
        question = {"random_pairs": pair_count, "stretch": STRETCH, "length": length, "response": response}
        ours, paper = (
            degrade(network, **question),
            degrade(network, **question, method="threshold", decay=DECAY),
        )
        peer = ""
        if shape in ("linear", "concave"):
            started = time.perf_counter()
            value = compact(network, length, ours, shape)
            ratio = (time.perf_counter() - started) / ours.seconds
            if value is not None and abs(value - ours.value) > 0.01 * value:
                sys.exit(
                    f"{title}, {shape}: pathproof gives {ours.value}, but the compact program gives {value}"
                )
            peer = f"{ratio:.0f}" if value is not None else f"over {PATIENCE}"
        gap = "proven" if ours.status == "optimal" else f"{1 - ours.bound / ours.value:.1%}"
        theirs = "none" if paper.value is None else f"{paper.value:.5g}"
        row(
            title,
            shape,
            f"{ours.value:.5g}",
            gap,
            f"{ours.seconds:.1f} s",
            theirs,
            f"{paper.seconds:.1f} s",
            peer,
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rocketfuel", metavar="FILE", help="latencies.intra of Rocketfuel's map of AS 1239")
    parser.add_argument("--snap", metavar="FILE", help="SNAP's as20000102.txt")
    parser.add_argument("--pairs", type=int, default=100)
    given = parser.parse_args()
    header("network", "response", "default", "gap", "time", "threshold", "time", "ratio to compact")
    if given.rocketfuel:
        network = read(given.rocketfuel)
        measure("Rocketfuel 1239", network, network.link_attributes["weight"], given.pairs)
    if given.snap:
        network = read(given.snap)
        measure("as20000102", network, np.ones(network.link_count), given.pairs)
    if not given.rocketfuel and not given.snap:
        network = read("topohub:sndlib/germany50")
        measure("germany50", network, network.link_attributes["dist"] / 100, given.pairs)


if __name__ == "__main__":
    main()
