"""The answer to `assess`."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import takewhile
from typing import TYPE_CHECKING, Any

from pathproof.model.marks import Marks
from pathproof.model.network import Network
from pathproof.model.presenter import presenter
from pathproof.model.tables import END_TITLES, Case, Table
from pathproof.questions.assess import wording
from pathproof.questions.assess.cases import cases_of
from pathproof.questions.assess.findings import Findings
from pathproof.questions.assess.question import ReportQuestion
from pathproof.questions.assess.text import as_text
from pathproof.support.errors import InputError
from pathproof.support.files import FilePath

if TYPE_CHECKING:
    from pathproof.formats.tables.frames import Frame
    from pathproof.model.presenter import Picture
    from pathproof.posing.language.formula import Given


@dataclass(frozen=True, kw_only=True)
class Assessment(Findings):
    """`value` is the fewest failures found that break some pair; no fewer than `bound` do."""

    def report(
        self,
        path: FilePath | None = None,
        *,
        network: Network | None = None,
        unit: str | None = None,
        measures: str | None = None,
        currency: str | None = None,
        link_failure: "Given | None" = None,
        node_failure: "Given | None" = None,
        group_failure: str | float | None = None,
        price: "Given | None" = None,
        node_price: "Given | None" = None,
        group_price: "Given | None" = None,
        candidates: "Iterable[Mapping[str, Any]] | FilePath | Frame | None" = None,
        candidates_within: float | None = None,
        candidate: Mapping[str, str] | Sequence[str] | None = None,
        module: float | str | None = None,
        module_price: "Given | None" = None,
        time_limit: float | None = 30,
        threads: int | None = None,
    ) -> str:
        """The report, as one HTML page that loads nothing else. It is also saved if a file is named.

        The report ranks the failures by their harm, tries new metrics, and works out the cheapest fix, with
        prices and candidates as in `protect` and modules as in `utilization`. With chances as in
        `availability`, it gives the downtime before and after. `time_limit` is for those studies together.
        `unit`, `measures` and `currency` replace those of the assessment.
        """
        asked = ReportQuestion.of(locals())
        return presenter().page(path, self, self._network_or(network), asked, time_limit)

    def plot(self, path: FilePath | None = None, *, network: Network | None = None) -> "Picture":
        """Draw the cut that breaks all pairs."""
        if self.cut is None:
            raise InputError("this assessment has no cut to draw")
        return self.cut.plot(path, network=network or self._asked_of)

    def _mark(self, marks: Marks) -> None:
        if self.cut is not None:
            self.cut._mark(marks)
            return
        for pair in takewhile(
            lambda pair: pair.failures is not None and pair.failures == self.value, self.pairs
        ):
            marks.add("cut", pair.nodes, [link.index for link in pair.links])

    def _main_table(self) -> Table:
        depth = self.query.get("up_to") or 0
        titles = ["threshold", "before", "headroom", "status", "failures", "bound", "to_disconnect", "after"]
        rows = (
            [
                *self._ends(pair),
                *(getattr(pair, title) for title in titles),
                "; ".join(wording.failed(self, pair)),
                *(math.inf if length is None else length for length in pair.worst),
                *[None] * (depth - len(pair.worst)),
            ]
            for pair in self.pairs
        )
        return Table(
            [*END_TITLES, *titles, "failed", *(f"worst_{count + 1}" for count in range(depth))], rows
        )

    def _cases(self, *, only_worse: bool = False, single_points: bool = False) -> Iterator[Case]:
        return cases_of(self, only_worse=only_worse, single_points=single_points)

    def __str__(self) -> str:
        return as_text(self)
