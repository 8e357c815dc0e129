"""What every page is made of: a verdict, cards on the first screen, views of the map, and sections."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from importlib.resources import files
from typing import Any, Literal, NamedTuple

import numpy as np

from pathproof.engine.kernels.grouping import components
from pathproof.model.areas import area_of_links
from pathproof.model.measured import Measured
from pathproof.model.network import Network
from pathproof.posing.failures import Failures
from pathproof.posing.outages import Outages
from pathproof.report.columns import Column, Table, column, figures, row_count
from pathproof.report.elements import Elements
from pathproof.report.figures import brief_figure
from pathproof.support.arrays import where
from pathproof.support.text import counted, printable

Tone = Literal["good", "bad", "open", "plain"]
_MOST_PARTS = 60


class CardRow(NamedTuple):
    cells: Sequence[str]
    chooses: tuple[str, int] | None = None
    """A table, and one of its rows."""


@dataclass(frozen=True)
class Card:
    """Its first line is stressed, unless it `is_aside`."""

    id: str
    heading: str
    lines: Sequence[str] = ()
    titles: Sequence[str] = ()
    rows: Sequence[CardRow] = ()
    is_aside: bool = False


@dataclass(frozen=True)
class Section:
    """It lists the table with its id, or those `rows` of another `table`, as so many of `what`."""

    id: str
    heading: str
    note: str = ""
    what: str = ""
    table: str = ""
    rows: str = ""
    is_printed_whole: bool = False
    lines: Sequence[str] = ()
    chart: Mapping[str, Any] | None = None


class Layer(NamedTuple):
    """Elements that are drawn in one of the styles of page.css."""

    style: str
    legend: str
    elements: Sequence[int] = ()
    links: Sequence[int] = ()


@dataclass
class Page:
    network: Network
    title: str
    measured: Measured
    elements: Elements
    verdict: Sequence[str] = ()
    tone: Tone = "plain"
    basis: Sequence[str] = ()
    """What the verdict rests on, in plain words. Formulas go into `assumptions`."""
    assumptions: list[tuple[str, str]] = field(default_factory=list)
    cards: list[Card] = field(default_factory=list)
    sections: list[Section] = field(default_factory=list)
    tables: dict[str, Table] = field(default_factory=dict)
    views: dict[str, dict[str, Any]] = field(default_factory=dict)
    """The map opens on the first."""
    down: Sequence[int] = ()
    """What is down in every view, save one that `is_before`."""
    rerouting: Mapping[str, Any] | None = None
    pair_count: int = 0
    command: str | None = None
    notes: Sequence[str] = ()

    @classmethod
    def about(
        cls, network: Network, title: str, measured: Measured, failures: Failures | None = None
    ) -> "Page":
        """The title has {} where the network's name goes."""
        name = (
            printable(str(network.origin.get("source", "the network"))).replace("\\", "/").rpartition("/")[2]
        )
        measured = replace(measured, unit="%") if measured.is_loss else measured
        return cls(network, title.format(name), measured, Elements(network, failures))

    @property
    def length_scale(self) -> int:
        return 100 if self.measured.is_loss else 1

    def length(self, amount: float) -> str:
        return self.measured.length(brief_figure(amount * self.length_scale))

    def price(self, amount: float | None) -> str:
        return self.measured.price(brief_figure(amount or 0))

    def lengths(self, title: str, cells: Iterable[float | str | None], absent: str = "no route") -> Column:
        return figures(self.measured.title(title), cells, absent, self.length_scale)

    def ends(self, records: Sequence[Any]) -> list[Column]:
        """The columns of their sources and targets."""
        places = {id_: place for place, id_ in enumerate(self.network.node_ids)}
        return [
            column("from", "node", (places[each.source] for each in records)),
            column("to", "node", (places[each.target] for each in records)),
        ]

    def mark_down(self, outages: Outages | None) -> None:
        if outages:
            places = where(np.concatenate([outages.nodes, outages.links])).tolist()
            self.down = [*places, *map(self.elements.group, outages.groups)]

    def add_card(self, card: Card) -> None:
        if card.lines or card.rows:
            self.cards.append(card)

    def add_listing(self, section: Section, table: Table) -> None:
        if row_count(table):
            self.tables[section.id] = table
            self.sections.append(replace(section, table=section.id))

    def add_marks(self, name: str, title: str, layers: Iterable[Layer]) -> None:
        """A view in which nothing is worked out."""
        drawn = [each._asdict() for each in layers if each.elements or each.links]
        self.views[name] = {"kind": "marks", "title": title, "layers": drawn}

    def content(self) -> dict[str, Any]:
        """What the template and the script are given."""
        network, (parts, part_count) = self.network, _separate_parts(self.network)
        sizes = [counted(network.node_count, "node"), counted(network.link_count, "link")]
        sizes[-1] += f" in {part_count:,} separate parts" * (part_count > 1)
        sizes += [f"{counted(self.pair_count, 'pair')} of sites"] * bool(self.pair_count)
        return vars(self) | {
            "sizes": ", ".join(sizes),
            "notes": dict.fromkeys([*network.notes, *self.notes]),
            "elements": {each: self.elements.drawn(each) for each in self._mentioned()},
            "regions": [*_areas(network), *parts],
        }

    def _mentioned(self) -> Iterable[int]:
        """The most important first."""
        lists = [self.down]
        for table in self.tables.values():
            lists += (
                cell for each in table["columns"] if each["type"] == "elements" for cell in each["cells"]
            )
            lists.append([self.elements.link(link) for link in table.get("links", ())])
        lists += (layer["elements"] for view in self.views.values() for layer in view.get("layers", ()))
        return dict.fromkeys(number for each in lists for number in each)


def template() -> str:
    return (files(__package__) / "page.html").read_text(encoding="utf-8")


def _areas(network: Network) -> list[dict[str, Any]]:
    links: dict[str, list[int]] = {}
    for link, name in enumerate(area_of_links(network)):
        if name:
            links.setdefault(name, []).append(link)
    return [{"name": printable(name), "nodes": [], "links": links[name]} for name in sorted(links)]


def _separate_parts(network: Network) -> tuple[list[dict[str, Any]], int]:
    """Regions without a name for all but the largest part, and the count of all. The smallest share one."""
    part = components(network.node_count, network.sources, network.targets)
    sizes = np.bincount(part, minlength=1)
    rank = np.minimum(np.argsort(np.argsort(-sizes, kind="stable")), _MOST_PARTS)[part]
    regions = [
        {
            "name": "",
            "nodes": where(rank == each).tolist(),
            "links": where(rank[network.sources] == each).tolist(),
        }
        for each in range(1, rank.max(initial=0) + 1)
    ]
    return regions, int(np.count_nonzero(sizes))
