"""Which part of a network is drawn, and where its nodes go."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np

from pathproof.display.maps.projection import Projection
from pathproof.display.pictures.stress_layout import stress_layout
from pathproof.model import geography
from pathproof.model.courses import courses, great_circle
from pathproof.model.network import Network
from pathproof.model.spans import Span
from pathproof.support.arrays import BoolArray, FloatArray, IntArray, flags_at, ints, unique, where
from pathproof.support.text import counted

Kind: TypeAlias = Literal["map", "drawing", "computed"]
MOST_LAID_OUT = 700
_MOST_PLACED = 20_000
_MOST_LINKS = 20_000
_MOST_LAID_OUT_LINKS = 2_500


@dataclass(frozen=True)
class Layout:
    """`points` has a row for every node, NaN unless it is shown."""

    kind: Kind
    points: FloatArray
    nodes: IntArray
    links: IntArray
    guessed: BoolArray
    """The nodes that lack coordinates and are put among their neighbours."""
    projection: Projection | None
    degrees: FloatArray
    """On a map, each node's longitude and latitude; NaN if it has none."""

    def strokes(self, network: Network, links: IntArray) -> list[list[FloatArray]]:
        """The lines of each link. It has none if an end is not shown."""
        ends = np.column_stack([network.sources[links], network.targets[links]])
        return self._joining(ends, courses(network, self.degrees, links))

    def strokes_between(self, ends: IntArray) -> list[list[FloatArray]]:
        """The same for links that the network does not have."""
        placed = self.degrees[ends]
        return self._joining(ends, [[great_circle(two)] if np.isfinite(two).all() else [] for two in placed])

    def strokes_of_span(self, span: Span) -> list[FloatArray]:
        """It has none if an end has neither a node nor a place on the map."""
        if self.projection and np.isfinite(span.degrees).all():
            return self.projection.lines(great_circle(span.degrees))
        ends = [node for node in span.nodes if node is not None]
        return self.strokes_between(ints([ends]))[0] if len(ends) == 2 else []

    def _joining(self, ends: IntArray, over_earth: list[list[FloatArray]]) -> list[list[FloatArray]]:
        straight = self.points[ends]
        strokes: list[list[FloatArray]] = []
        for line, is_shown, course in zip(
            straight, np.isfinite(straight.sum((1, 2))), over_earth, strict=True
        ):
            if not is_shown:
                strokes.append([])
            elif self.projection is None or not course:
                strokes.append([line])
            else:
                strokes.append([piece for each in course for piece in self.projection.lines(each)])
        return strokes

    def footnote(self, network: Network, inside: IntArray) -> str:
        """What a reader should know of a picture of these nodes."""
        parts = []
        if len(inside) < network.node_count:
            parts.append(f"{len(inside):,} of {counted(network.node_count, 'node')} are shown.")
        if self.kind == "computed":
            parts.append("Positions follow the links, not geography.")
        if guessed := int(self.guessed[inside].sum()):
            parts.append(
                f"Drawn among their neighbours, for want of coordinates: {counted(guessed, 'node')}."
            )
        return " ".join(parts)


def middle_of(lines: list[FloatArray]) -> FloatArray:
    """Half way along the longest of a link's lines; NaN if it has none."""
    if not lines:
        return np.full(2, np.nan)
    along = [np.append(0, np.cumsum(np.hypot(*np.diff(line, axis=0).T))) for line in lines]
    line, run = max(zip(lines, along, strict=True), key=lambda each: each[1][-1])
    return np.array([np.interp(run[-1] / 2, run, axis) for axis in line.T])


def lay_out(
    network: Network, key_nodes: Iterable[int], key_links: Iterable[int], context: int, *, whole: bool = False
) -> Layout:
    """Key nodes come most important first. Without coordinates, `context` nodes around them are shown.

    A map fits the key nodes, unless the `whole` network is to be seen.
    """
    key = ints(list(dict.fromkeys(key_nodes)))
    kind, points, projection, degrees = _coordinates(network, key[:0] if whole else key)
    if kind == "computed":
        shown = _around(network, key[:MOST_LAID_OUT], min(MOST_LAID_OUT, max(context, len(key))))
    else:
        shown = _around(network, key[:_MOST_PLACED], _MOST_PLACED)
    links = where(shown[network.sources] & shown[network.targets] & (network.sources != network.targets))
    most = _MOST_LAID_OUT_LINKS if kind == "computed" else _MOST_LINKS
    if len(links) > most:
        is_key = flags_at(ints(list(key_links)), network.link_count)[links]
        links = links[is_key | (np.random.RandomState(0).permutation(len(links)) < most)]
    nodes, guessed = where(shown), shown & np.isnan(points[:, 0]) & (kind != "computed")
    if kind == "computed":
        place = ints(np.cumsum(shown) - 1)
        points[nodes] = stress_layout(
            len(nodes), place[network.sources[links]], place[network.targets[links]]
        )
    else:
        _place_among_neighbours(network, points, guessed, links)
    points[~shown] = np.nan
    return Layout(kind, points, nodes, links, guessed, projection, degrees)


def _coordinates(network: Network, key: IntArray) -> tuple[Kind, FloatArray, Projection | None, FloatArray]:
    attributes, nowhere = network.node_attributes, np.full((network.node_count, 2), np.nan)
    places = geography.places(attributes)
    if places and _are_usable(degrees := np.column_stack([places.longitude, places.latitude])):
        known = np.isfinite(places.latitude)
        fitted = degrees[key[known[key]]]
        projection = Projection.fitting(
            fitted if len(fitted) and np.ptp(fitted, axis=0).any() else degrees[known]
        )
        return "map", projection.points(degrees), projection, degrees
    x, y = (geography.numbers_titled(attributes, (axis, f"graphics_{axis}")) for axis in "xy")
    if x is not None and y is not None:
        points = np.column_stack([x, y])
        points[~(abs(points) < 1e100).all(1)] = np.nan
        if _are_usable(points):
            return "drawing", points, None, nowhere
    return "computed", nowhere.copy(), None, nowhere


def _are_usable(points: FloatArray) -> bool:
    known = points[~np.isnan(points[:, 0])]
    return 2 * len(known) > len(points) and bool(np.ptp(known, axis=0).any())


def _around(network: Network, key: IntArray, most: int) -> BoolArray:
    """The key nodes, then ring after ring of neighbours, those with most links inward first."""
    if network.node_count <= most:
        return np.ones(network.node_count, np.bool_)
    shown = flags_at(key if len(key) else network.sources[:1], network.node_count)
    while (room := most - int(shown.sum())) > 0:
        near, far = shown[network.sources], shown[network.targets]
        ring, links = np.unique(
            np.concatenate([network.targets[near & ~far], network.sources[far & ~near]]), return_counts=True
        )
        if not len(ring):
            break
        shown[ring[np.argsort(-links, kind="stable")[:room]]] = True
    return shown


def _place_among_neighbours(
    network: Network, points: FloatArray, guessed: BoolArray, links: IntArray
) -> None:
    if not guessed.any():
        return
    tails = np.concatenate([network.sources[links], network.targets[links]])
    heads = np.roll(tails, len(links))
    tails, heads = tails[guessed[tails]], heads[guessed[tails]]
    size = np.nanmax(np.nanmax(points, axis=0) - np.nanmin(points, axis=0))
    points[guessed] = np.nanmedian(points, axis=0)
    linked = unique(tails)
    degree = np.bincount(tails)[linked]
    for _ in range(50):
        for axis in (0, 1):
            points[linked, axis] = np.bincount(tails, points[heads, axis])[linked] / degree
    angle = 2.4 * np.arange(guessed.sum())  # the golden angle, so that leaves fan out
    points[guessed] += 0.012 * size * np.column_stack([np.cos(angle), np.sin(angle)])
