"""The answer to `protect`."""

from dataclasses import dataclass

from pathproof.model.marks import COLOURS, Chart, Dots, Lines, Marks, Panel, ends_of
from pathproof.model.network import Network, files_of
from pathproof.model.tables import ELEMENT_TITLES, Table
from pathproof.questions.protect.plan import Plan
from pathproof.questions.protect.protected import members_of_groups, protected, write
from pathproof.questions.protect.wording import text_of
from pathproof.support.files import FilePath, sparing_inputs

_MOST_ENDS_MARKED = 16


@dataclass(frozen=True, kw_only=True)
class ProtectResult(Plan):
    """What to harden and what to build. `print` it for a work order."""

    def __str__(self) -> str:
        return text_of(self)

    def protected(self, network: Network | None = None) -> Network:
        """The network with the new links. `hardened`, `added` and `can_fail` mark its nodes, links and
        groups.

        An answer that was loaded reads its network again, unless that is given.
        """
        return protected(self, self._network_or(network))

    def write(self, path: FilePath, *, network: Network | None = None) -> tuple[str, ...]:
        """Write the protected network, and beside it the limits of the safe pairs. Returns notes.

        The last note has the `assess` command that checks those files.
        """
        network = self._network_or(network)
        with sparing_inputs([*files_of(network), *vars(self).get("_inputs", ())]):
            return write(self, network, path)

    def _main_table(self) -> Table:
        rows = [
            [
                "build" if item.kind == "added" else "harden",
                *self._element(
                    "link" if item.kind == "added" else item.kind[:-1], getattr(self, item.kind)[item.place]
                ),
                item.price,
                item.pair_count,
            ]
            for item in self.work
        ]
        return Table(["work", *ELEMENT_TITLES, "price", "pair_count"], rows)

    def _mark(self, marks: Marks) -> None:
        if (
            len(ends := {end for pair in self.unsafe for end in (pair.source, pair.target)})
            <= _MOST_ENDS_MARKED
        ):
            marks.add("end", sorted(ends))
        marks.add("hardened", self.nodes, [link.index for link in self.links])
        marks.added += [
            (marks.network.find(link.source), marks.network.find(link.target)) for link in self.added
        ]

    def _panels(self, marks: Marks) -> list[Panel]:
        network, colour = marks.network, COLOURS["hardened"]
        nodes, links = members_of_groups(self, network)
        lines = [
            Lines("link of a hardened group", links, COLOURS["earlier route"], is_named=False),
            Lines("hardened link", marks.links.having("hardened"), colour),
            Lines("new link", [], COLOURS["added"], style="dashed", unbuilt=marks.added),
        ]
        dots = [
            ends_of(marks.nodes.having("end"))._replace(legend="end of an unsafe pair"),
            Dots("hardened node", marks.nodes.having("hardened"), colour, "D"),
            Dots("node of a hardened group", nodes, COLOURS["earlier route"], "D", is_bold=False),
        ]
        points = [(point.budget, point.value, point.bound) for point in self.curve]
        safe = "safe pairs" if self.query["weight"] is None else "safe weight"
        return [
            Panel("", lines, dots, Chart("budget", safe, points, self.query["budget"]) if points else None)
        ]
