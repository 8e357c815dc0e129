"""The answer to `tune`."""

from collections.abc import Iterable
from dataclasses import dataclass

from pathproof.model.marks import COLOURS, Lines, Marks, Panel
from pathproof.model.network import Network, files_of
from pathproof.model.tables import END_TITLES, Table
from pathproof.questions.tune.tuned import tuned, write
from pathproof.questions.tune.tuning import Tuning
from pathproof.questions.tune.wording import effect_of, old_and_new, text_of
from pathproof.support.files import FilePath, sparing_inputs

_MOST_CAPTIONS = 25


@dataclass(frozen=True, kw_only=True)
class TuneResult(Tuning):
    """New metrics, and what they reach. `print` it for a list of the changes."""

    def __str__(self) -> str:
        return text_of(self)

    def tuned(self, network: Network | None = None) -> Network:
        """The network with the new metrics. An answer that was loaded reads it again, unless it is given."""
        return tuned(self, self._network_or(network))

    def write(self, path: FilePath, *, network: Network | None = None) -> tuple[str, ...]:
        """Write the network with the new metrics. Returns notes."""
        network = self._network_or(network)
        with sparing_inputs([*files_of(network), *vars(self).get("_inputs", ())]):
            return write(self, network, path)

    def _main_table(self) -> Table:
        rows: Iterable[list[object]] = (
            [
                change.link,
                change.id,
                *self._ends(change),
                change.was,
                change.metric,
                change.both_ways,
                effect_of(self, change),
            ]
            for change in self.changes
        )
        return Table(["link", "id", *END_TITLES, "was", "metric", "both_ways", "effect"], rows)

    def _mark(self, marks: Marks) -> None:
        marks.add("tuned", (), [change.link for change in self.changes])
        for arc in reversed(self.utilization.arcs if self.utilization else ()):
            marks.links.utilizations[arc.link] = arc.worst

    def _panels(self, marks: Marks) -> list[Panel]:
        lines = []
        for legend, colour, has_risen in (
            ("metric raised", "tuned", True),
            ("metric lowered", "added", False),
        ):
            own = {each.link: each for each in self.changes if (each.metric > each.was) == has_risen}
            captions = list(map(old_and_new, own.values())) if len(self.changes) <= _MOST_CAPTIONS else []
            lane = 1.5 * (1 if has_risen else -1) if self.query["per_direction"] else 0
            lines.append(Lines(legend, list(own), COLOURS[colour], captions=captions, lane=lane))
        if self.utilization:
            return [Panel("The changes", lines, []), *self.utilization._panels(marks)]
        return [Panel("The changes", lines, [])]
