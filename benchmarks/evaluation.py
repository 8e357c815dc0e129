"""The evaluation by Kuhnle and others, with the exact method beside theirs.

Each experiment leaves a table and a plot in the folder. A rerun resumes.
"""

import argparse
import statistics
from pathlib import Path
from typing import Any

from measuring import header, row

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
                print(f"{draw} at {zeta} is left out: {error}")
    return {
        "er1 by pairs": {"random_pairs": counts, "thresholds": [3], **many},
        "rl1 by pairs": {"random_pairs": counts, "thresholds": [5], **many},
        "as1 by pairs": {"random_pairs": counts, "thresholds": [4], **many},
        "h1 by pairs": {"random_pairs": counts, "thresholds": [10], **many},
        "er1 by T": {"random_pairs": 1, "thresholds": [5, 7, 9, 11, 13], "methods": [*METHODS, "mincut"]},
        "rl1 by T": {"random_pairs": 1000, "thresholds": [3, 4, 5, 6], **many},
        "rl1 by degree": {"pair_sets": by_degree, "thresholds": [5], "allow_endpoints": True},
    }


def summary(table: Sweep, method: str) -> str:
    """Runs that gave a cut, their mean cost over that of the exact method, and their mean time."""
    exact = {(run.limit, run.pair_set, run.seed): run.value for run in table.rows if run.method == "exact"}
    runs = [run for run in table.rows if run.method == method]
    done = [run for run in runs if run.value is not None]
    if not done:
        return f"0/{len(runs)}" if runs else ""
    ratios = [run.value / best for run in done if (best := exact[run.limit, run.pair_set, run.seed])]
    proven = f"{sum(run.status == 'optimal' for run in runs)}/{len(runs)} proven"
    outcome = (
        proven if method == "exact" else f"{len(done)}/{len(runs)}, {statistics.fmean(ratios or [1]):.2f}"
    )
    return f"{outcome}, {statistics.fmean(run.seconds for run in done):.2g} s"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--seeds", type=int, default=1, help="draws of pairs; the paper has 10")
    parser.add_argument("--time-limit", type=float, default=10, help="for each run; the paper has 3600")
    parser.add_argument("--scheduler")
    options = parser.parse_args()
    options.folder.mkdir(parents=True, exist_ok=True)
    networks = {
        "er1": generate("erdos-renyi", 1000, 49_995),
        "rl1": generate("waxman", 5000, 250_000),
        "as1": generate("preferential", 10_000, 498_725),
        "h1": generate("two-level", 20_000, 660_604, systems=200),
    }
    shared = {"seeds": range(options.seeds), "time_limit": options.time_limit, "scheduler": options.scheduler}
    planned = experiments(networks)
    header("experiment", *METHODS, "mincut")
    for name, grid in planned.items():
        path = options.folder / f"{name.replace(' ', '-')}.csv"
        table = sweep(networks[name.split()[0]], length="length", output=path, **grid, **shared)
        table.plot(path.with_suffix(".png"))
        row(name, *(summary(table, method) for method in [*METHODS, "mincut"]))


if __name__ == "__main__":
    main()
