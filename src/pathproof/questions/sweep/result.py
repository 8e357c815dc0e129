"""The rows of a sweep."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from pathproof.model.presenter import presenter
from pathproof.questions.sweep.row import Row
from pathproof.questions.sweep.table import read_rows
from pathproof.support.errors import PathproofError
from pathproof.support.extras import require
from pathproof.support.files import FilePath
from pathproof.support.json_records import Document
from pathproof.support.text import counted, figure, table

if TYPE_CHECKING:
    import pandas

    from pathproof.model.presenter import Picture

_MOST_SHOWN = 60


@dataclass(frozen=True)
class Sweep(Document):
    """A row for each run."""

    rows: tuple[Row, ...]
    notes: tuple[str, ...] = field(default=(), repr=False)

    @classmethod
    def load(cls, path: FilePath) -> "Sweep":
        """Open a table that `sweep` wrote, in this release or an earlier one."""
        notes: list[str] = []
        return cls(tuple(read_rows(path, notes).values()), tuple(notes))

    def to_frame(self) -> "pandas.DataFrame":
        """The rows as a pandas data frame."""
        frame: pandas.DataFrame = require("pandas", "a data frame", "frames").DataFrame(self.rows)
        return frame

    def plot(self, path: FilePath | None = None) -> "Picture":
        """Cost and time for each method as a Matplotlib figure, saved if an SVG, PNG or PDF is named."""
        return presenter().plot_runs(path, self.rows)

    def __str__(self) -> str:
        def cells(row: Row) -> list[str]:
            figures = ["-" if each is None else figure(each, 7) for each in (row.value, row.bound)]
            run = [figure(row.limit), row.pair_set, row.method, str(row.seed)]
            return [*run, row.status, *figures, f"{row.seconds:.2f}"]

        limit = "stretch" if any(row.stretch for row in self.rows) else "threshold"
        titles = [limit, "pairs", "method", "seed", "status", "value", "bound", "seconds"]
        lines = table([titles, *map(cells, self.rows[:_MOST_SHOWN])], "><<><>>>")
        if len(self.rows) > _MOST_SHOWN:
            lines.append(f"  and {len(self.rows) - _MOST_SHOWN:,} more")
        proven = sum(row.status == "optimal" for row in self.rows)
        return "\n".join([f"{counted(len(self.rows), 'run')}, {proven:,} proven optimal.", "", *lines])


class Unfinished(PathproofError):
    """The cluster was lost. `sweep` has the runs that were finished."""

    def __init__(self, message: str, sweep: Sweep | None = None) -> None:
        super().__init__(message)
        self.sweep = sweep
