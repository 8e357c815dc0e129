"""Drawing a sweep: cost and time, with a line for each method."""

import statistics
from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import Protocol

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.ticker import LogLocator

from pathproof.display.pictures.paper import Picture, drawing
from pathproof.support.text import printable

_MOST_COLUMNS = 4
_STYLES = {
    "exact": ("#000000", "o"),
    "gen": ("#0072B2", "s"),
    "fen": ("#E69F00", "^"),
    "gest": ("#56B4E9", "<"),
    "gesta": ("#009E73", "D"),
    "opt": ("#CC79A7", "v"),
    "mincut": ("#D55E00", "P"),
}


class SweepRun(Protocol):
    @property
    def limit(self) -> float: ...
    @property
    def stretch(self) -> float | None: ...
    @property
    def pair_set(self) -> str: ...
    @property
    def pair_count(self) -> int: ...
    @property
    def method(self) -> str: ...
    @property
    def status(self) -> str: ...
    @property
    def value(self) -> float | None: ...
    @property
    def seconds(self) -> float: ...


def draw_sweep(rows: Sequence[SweepRun]) -> Picture:
    """Against the limit or, if there is one limit and pair sets of several sizes, against their size."""
    limit = "stretch" if any(row.stretch for row in rows) else "threshold"
    by_size = len({row.limit for row in rows}) == 1 and len({row.pair_count for row in rows}) > 1
    columns: dict[str, list[SweepRun]] = defaultdict(list)
    for row in rows:
        columns[f"{limit} {row.limit:g}" if by_size else printable(row.pair_set)].append(row)
    across = max(1, min(len(columns), _MOST_COLUMNS))
    bands = max(1, -(-len(columns) // across))
    with drawing():
        picture = Picture(figsize=(max(7.5, 3.8 * across), 6.5 * bands), layout="constrained")
        handles: dict[str, Artist] = {}
        for place, (title, its_rows) in enumerate(columns.items()):
            first = place // across * 2 * across + place % across + 1
            costs = picture.add_subplot(2 * bands, across, first, title=title, ylabel="cost of the cut")
            times = picture.add_subplot(2 * bands, across, first + across, sharex=costs, yscale="log")
            times.set(xlabel="pairs" if by_size else limit, ylabel="seconds")
            _draw_methods(costs, times, its_rows, lambda row: row.pair_count if by_size else row.limit)
            _label_times(times)
            handles |= {str(line.get_label()): line for line in costs.lines}
        if handles:
            picture.legend(handles=list(handles.values()), loc="outside upper center", ncols=8, frameon=False)
        picture.supxlabel(
            "Means over the seeds. Hollow: not proven optimal. No point: some seed gave no cut.",
            size=8,
            color="#555555",
        )
    return picture


def _label_times(times: Axes) -> None:
    """Powers of ten alone would leave a narrow range with one label, or none."""
    least, most = times.get_ylim()
    times.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if most < 100 * least else (1,)))
    times.yaxis.set_major_formatter("{x:g}")
    times.yaxis.set_minor_formatter("{x:g}" if most < 6 * least else "")


def _draw_methods(costs: Axes, times: Axes, rows: list[SweepRun], x_of: Callable[[SweepRun], float]) -> None:
    for method in dict.fromkeys(row.method for row in rows):
        runs: dict[float, list[SweepRun]] = defaultdict(list)
        for row in rows:
            if row.method == method:
                runs[x_of(row)].append(row)
        xs = sorted(runs)
        nan = float("nan")
        values = [statistics.fmean(nan if row.value is None else row.value for row in runs[x]) for x in xs]
        seconds = [
            statistics.fmean(nan if row.value is None else max(row.seconds, 1e-4) for row in runs[x])
            for x in xs
        ]
        colour, marker = _STYLES.get(method, ("#777777", "o"))
        faces = [colour if all(row.status == "optimal" for row in runs[x]) else "white" for x in xs]
        size, layer = (16, 4) if method == "exact" else (48, 3)
        for axes, ys in ((costs, values), (times, seconds)):
            axes.plot(xs, ys, color=colour, marker=marker, ms=4, lw=1.4, label=printable(method))
            axes.scatter(xs, ys, size, faces, marker=marker, edgecolors=colour, zorder=layer)
            axes.grid(color="#EEEEEE")
            axes.spines[["top", "right"]].set_visible(False)
    costs.set_ylim(0, 1.05 * costs.get_ylim()[1])  # room for the highest markers
    if all(row.value is None for row in rows):
        times.set_ylim(0.01, 1)
