"""The evaluation by Kuhnle and others, with the exact method beside theirs.

Run by itself, it leaves a table and a plot of each experiment in a folder, and a rerun resumes.
"""

import argparse
import statistics
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from instances import PublicData
from table import HEADER, Row, duration

from pathproof import InputError, Network, Sweep, draw_pairs, generate, sweep

METHODS = ["exact", "opt", "gen", "fen", "gest", "gesta"]


def experiments(networks: dict[str, Network]) -> dict[str, dict[str, Any]]:
    # With so many pairs most nodes are ends, so ends must be allowed to fail.
    many = {"allow_endpoints": True, "methods": METHODS}
    counts = [200, 600, 1000, 2000]
    by_degree = {}
    for draw in ("RR", "HH", "HL", "LL"):
        for zeta in (0.2, 0.4, 0.6):
            try:
                by_degree[f"{draw} {zeta}"] = draw_pairs(networks["rl1"], 200, draw=draw, zeta=zeta)
            except InputError as error:
                print(f"{draw} at {zeta} is left out: {error}", file=sys.stderr)
    return {
        "er1 by pairs": {"random_pairs": counts, "thresholds": [3], **many},
        "rl1 by pairs": {"random_pairs": counts, "thresholds": [5], **many},
        "as1 by pairs": {"random_pairs": counts, "thresholds": [4], **many},
        "h1 by pairs": {"random_pairs": counts, "thresholds": [10], **many},
        "er1 by T": {"random_pairs": 1, "thresholds": [5, 7, 9, 11, 13], "methods": [*METHODS, "mincut"]},
        "rl1 by T": {"random_pairs": 1000, "thresholds": [3, 4, 5, 6], **many},
        "rl1 by degree": {"pair_sets": by_degree, "thresholds": [5], "allow_endpoints": True},
    }


def summary(name: str, table: Sweep) -> Row:
    """Each other method's mean cost over the exact method's, its mean time, and the runs it finished."""
    exact = {(run.limit, run.pair_set, run.seed): run for run in table.rows if run.method == "exact"}
    others = []
    for method in dict.fromkeys(run.method for run in table.rows if run.method != "exact"):
        runs = [(run, exact[run.limit, run.pair_set, run.seed]) for run in table.rows if run.method == method]
        done = [(run, best) for run, best in runs if run.value is not None]
        if any(run.value < best.bound for run, best in done):
            sys.exit(f"{name}: a cut by {method} costs less than the exact method's bound")
        ratio = statistics.fmean([run.value / best.value for run, best in done if best.value] or [1])
        figures = (
            f"{ratio:.2f} in {statistics.fmean(run.seconds for run, _ in done):.2g} s" if done else "none"
        )
        others.append(
            f"{method} {figures}" + (f" ({len(done)} of {len(runs)})" if 0 < len(done) < len(runs) else "")
        )
    proven = sum(run.status == "optimal" for run in exact.values())
    mean = duration(statistics.fmean(run.seconds for run in exact.values()))
    return Row(name, f"mean {mean}", "; ".join(others), f"{proven} of {len(exact)} proven")


def evaluate(
    folder: Path, seeds: int = 1, time_limit: float = 10, scheduler: str | None = None
) -> Iterator[Row]:
    networks = {
        "er1": generate("erdos-renyi", 1000, 49_995),
        "rl1": generate("waxman", 5000, 250_000),
        "as1": generate("preferential", 10_000, 498_725),
        "h1": generate("two-level", 20_000, 660_604, systems=200),
    }
    shared = {"length": "length", "seeds": range(seeds), "time_limit": time_limit, "scheduler": scheduler}
    for name, grid in experiments(networks).items():
        path = folder / f"{name.replace(' ', '-')}.csv"
        table = sweep(networks[name.split()[0]], output=path, **grid, **shared)
        table.plot(path.with_suffix(".png"))
        yield summary(name, table)


def rows(_: PublicData) -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        yield from evaluate(Path(folder))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, argument_default=argparse.SUPPRESS)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--seeds", type=int, help="draws of pairs (1); the paper has 10")
    parser.add_argument("--time-limit", type=float, help="for each run (10); the paper has 3600")
    parser.add_argument("--scheduler")
    given = parser.parse_args()
    given.folder.mkdir(parents=True, exist_ok=True)
    print(*HEADER, sep="\n")
    for row in evaluate(**vars(given)):
        print(row.line("evaluation"), flush=True)


if __name__ == "__main__":
    main()
