"""The answer to `diff`."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from pathproof.model.assumptions import described, described_load, not_modelled
from pathproof.model.measured import Measured
from pathproof.model.network import Network, require_network
from pathproof.model.presenter import presenter
from pathproof.model.result import Link, links_of
from pathproof.questions.utilization.result import percent
from pathproof.support.arrays import ints
from pathproof.support.errors import InputError
from pathproof.support.files import FilePath
from pathproof.support.frozen import FrozenDict
from pathproof.support.json_records import OPTIONAL, Document
from pathproof.support.text import counted, figure, in_a_row, printable, table

Value = float | str | None
_MOST_SHOWN = 40


@dataclass(frozen=True)
class Altered:
    """A node or a link of the new network, with the old and the new value of each attribute that differs."""

    kind: Literal["node", "link"]
    node: str | None
    link: Link | None
    attributes: Mapping[str, tuple[Value, Value]]


@dataclass(frozen=True)
class Moved:
    """A pair with another length. None is no route. The limit is fixed on the old network."""

    source: str
    target: str
    threshold: float | None
    before: float | None
    after: float | None
    was_broken: bool
    broken: bool


@dataclass(frozen=True)
class Filled:
    """One direction of a link of the new network that is over its limit, and fuller than it was."""

    link: int
    source: str
    target: str
    before: float | None
    after: float


@dataclass(frozen=True, kw_only=True)
class Difference(Document):
    """`value` counts the entries of the first five lists. A removed link has its index in the old network."""

    question: str = field(default="diff", init=False)
    value: int
    nodes_added: tuple[str, ...]
    nodes_removed: tuple[str, ...]
    links_added: tuple[Link, ...]
    links_removed: tuple[Link, ...]
    changed: tuple[Altered, ...]
    moved: tuple[Moved, ...] | None = field(repr=False)
    """The newly broken first. None if no pairs were given."""
    filled: tuple[Filled, ...] | None
    """The fullest first. None if no capacity was given."""
    names: Mapping[str, str] = field(repr=False)
    notes: tuple[str, ...]
    caveats: tuple[str, ...] = field(default=(), repr=False)
    query: Mapping[str, Any] = field(default_factory=FrozenDict, repr=False)
    """The options that say how the effects were measured, without the traffic."""
    unit: str | None = field(default=None, repr=False, metadata=OPTIONAL)
    """Of the pairs' lengths, if it is known."""

    def report(self, path: FilePath | None = None, *, network: Network | None = None) -> str:
        """The changes as one HTML page that loads nothing else. It is also saved if a file is named.

        They are drawn on the new network, which must be given if this answer was loaded or copied.
        """
        if (network := vars(self).get("_network") if network is None else network) is None:
            raise InputError("this answer does not hold the new network; pass network=")
        require_network(network)
        links = (*self.links_added, *(each.link for each in self.changed if each.link))
        if any(
            link.index >= network.link_count or links_of(network, ints([link.index]))[0] != link
            for link in links
        ):
            raise InputError("the answer is about another network; pass the new one")
        return presenter().page(path, self, network)

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_network"}

    def __str__(self) -> str:
        verdict = [*self._verdict(), *self._model(), *self._not_modelled()]
        blocks = verdict, _shortened(self._entries(), "<<<"), self._pairs(), self._arcs()
        return "\n\n".join("\n".join(map(printable, block)) for block in blocks if block)

    def _name(self, node: str) -> str:
        return self.names.get(node, node)

    def _link(self, link: Link) -> str:
        return f"link {self._name(link.source)} to {self._name(link.target)}" + (
            f" [{link.id}]" if link.id else ""
        )

    def _verdict(self) -> list[str]:
        counts = [
            (len(self.nodes_added), "node", "added"),
            (len(self.nodes_removed), "node", "removed"),
            (len(self.links_added), "link", "added"),
            (len(self.links_removed), "link", "removed"),
            *(
                (sum(each.kind == kind for each in self.changed), kind, "changed")
                for kind in ("node", "link")
            ),
        ]
        parts = [f"{counted(count, noun)} {verb}" for count, noun, verb in counts if count]
        lines = [f"The new network has {in_a_row(parts)}." if parts else "No node or link has changed."]
        if self.moved is not None:
            broken = sum(pair.broken and not pair.was_broken for pair in self.moved)
            lines.append(
                f"With nothing down, that moves {counted(len(self.moved), 'pair')} and breaks {broken:,}."
            )
        if self.filled is not None:
            lines.append(
                f"With nothing down, that fills {counted(len(self.filled), 'link direction')} past the limit."
            )
        return lines

    def _model(self) -> list[str]:
        parts = (described, self.moved), (described_load, self.filled)
        return [describe(self.query) for describe, part in parts if part is not None]

    def _not_modelled(self) -> list[str]:
        has_effects = self.moved is not None or self.filled is not None
        return not_modelled(self.caveats, has_load=self.filled is not None) if has_effects else []

    def _entries(self) -> list[list[str]]:
        return [
            *(["removed", f"node {self._name(node)}", ""] for node in self.nodes_removed),
            *(["added", f"node {self._name(node)}", ""] for node in self.nodes_added),
            *(["removed", self._link(link), ""] for link in self.links_removed),
            *(["added", self._link(link), ""] for link in self.links_added),
            *(
                [
                    "changed",
                    self._link(each.link) if each.link else f"node {self._name(str(each.node))}",
                    ", ".join(
                        f"{name} from {_shown(old)} to {_shown(new)}"
                        for name, (old, new) in each.attributes.items()
                    ),
                ]
                for each in self.changed
            ),
        ]

    def _pairs(self) -> list[str]:
        rows = [
            [
                self._name(pair.source),
                self._name(pair.target),
                _shown(pair.threshold, "-"),
                *(_shown(length, "no route") for length in (pair.before, pair.after)),
                "broken" if pair.broken else "mended" * pair.was_broken,
            ]
            for pair in self.moved or ()
        ]
        lengths = map(Measured("length", self.unit or "", "").title, ("limit", "before", "after"))
        return _shortened(rows, "<<>>><", ["from", "to", *lengths, ""])

    def _arcs(self) -> list[str]:
        rows = [
            [
                self._name(arc.source),
                self._name(arc.target),
                "-" if arc.before is None else percent(arc.before),
                percent(arc.after),
            ]
            for arc in self.filled or ()
        ]
        return _shortened(rows, "<<>>", ["from", "to", "before", "after"])


def _shown(value: Value, absent: str = "nothing") -> str:
    return absent if value is None else value if isinstance(value, str) else figure(value, 12)


def _shortened(rows: list[list[str]], alignment: str, titles: list[str] | None = None) -> list[str]:
    if not rows:
        return []
    more = len(rows) - _MOST_SHOWN
    lines = table([*([titles] if titles else []), *rows[:_MOST_SHOWN]], alignment)
    return lines + [f"  and {more:,} more, which the JSON lists"] * (more > 0)
