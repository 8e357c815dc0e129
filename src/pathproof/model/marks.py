"""What an answer says of each node and link, for pictures and for files that others draw."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from pathproof.model.network import Network
from pathproof.model.spans import Span, spans_among
from pathproof.support.errors import InputError
from pathproof.support.text import first_few

# From Okabe and Ito's palette, which colour-blind readers can tell apart.
COLOURS = {
    "end": "#000000",
    "cut": "#D55E00",
    "span": "#F0E442",
    "over": "#A50F15",
    "slowed": "#D55E00",
    "route": "#0072B2",
    "earlier route": "#56B4E9",
    "later route": "#009E73",
    "overhears": "#E69F00",
    "unbreakable": "#009E73",
    "tuned": "#CC79A7",
    "hardened": "#0072B2",
    "added": "#009E73",
    None: "#B8BEC6",
}


@dataclass
class Layer:
    """The marks on the nodes or on the links, by position."""

    roles: dict[int, str] = field(default_factory=dict)
    efforts: dict[int, float] = field(default_factory=dict)
    utilizations: dict[int, float] = field(default_factory=dict)
    ranks: dict[int, int] = field(default_factory=dict)
    """The best route that passes there, counted from 1."""

    def having(self, role: str) -> list[int]:
        return [place for place, its_role in self.roles.items() if its_role == role]


class Marks:
    def __init__(self, network: Network) -> None:
        self.nodes, self.links, self.network = Layer(), Layer(), network
        self.added: list[tuple[int, int]] = []
        """The ends of the links that the answer would build."""
        self.groups: Sequence[str] = ()
        """Those that fail."""

    def add(self, role: str, nodes: Iterable[str], links: Iterable[int] = ()) -> None:
        """A later role replaces an earlier one."""
        self.nodes.roles.update((self.network.find(node), role) for node in nodes)
        self.links.roles.update(dict.fromkeys(self.require_links(links), role))

    def require_links(self, links: Iterable[int]) -> list[int]:
        for link in (links := list(links)):
            if not 0 <= link < self.network.link_count:
                raise InputError(f"the answer names link {link}, which the network lacks")
        return links


class Lines(NamedTuple):
    legend: str
    links: list[int]
    colour: str
    widths: float | list[float] = 2.4
    style: str = "solid"
    is_crossed: bool = False
    captions: Sequence[str] = ()
    lane: float = 0
    """How many points to one side of its links it runs."""
    is_named: bool = True
    unbuilt: Sequence[tuple[int, int]] = ()
    """The ends of links that the network does not have."""
    half: str | None = None
    """Only the "first" half of each link, from its source, or the "second"."""
    spans: Sequence[Span] = ()


class Dots(NamedTuple):
    legend: str
    nodes: list[int]
    colour: str
    marker: str = "o"
    sizes: float | list[float] = 50
    captions: Sequence[str] = ()
    is_bold: bool = True


class Chart(NamedTuple):
    """Each point has a place `along` the axis, a value of the `measure`, and a bound on that."""

    along: str
    measure: str
    points: Sequence[tuple[float, float, float]]
    asked: float


class Panel(NamedTuple):
    """One view in a picture. Later lines lie on top. Earlier dots are named first."""

    title: str
    lines: list[Lines]
    dots: list[Dots]
    chart: Chart | None = None


def ends_of(nodes: list[int]) -> Dots:
    return Dots("end", nodes, COLOURS["end"], "s", 42)


def unbreakable_routes(marks: Marks) -> Lines:
    return Lines("route that cannot be broken", marks.links.having("unbreakable"), COLOURS["unbreakable"])


def with_cut_spans(panel: Panel, marks: Marks) -> Panel:
    """The spans of fibre among the groups that fail lie under the rest, and are named in the title."""
    if not (spans := spans_among(marks.network, marks.groups)):
        return panel
    names = first_few((f"{span.name} ({' to '.join(span.sites)})" for span in spans), len(spans), few=2)
    cut = Lines("cut span of fibre", [], COLOURS["span"], 8, spans=spans)
    return panel._replace(title=f"{panel.title}, with the fibre cut at {names}", lines=[cut, *panel.lines])
