"""Drawing the panels of an answer on its network."""

import textwrap

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.lines import Line2D

from pathproof.display.maps.land import BORDER, CREDIT, LAND, SEA, Land, land_in
from pathproof.display.pictures.chart import draw_chart
from pathproof.display.pictures.layout import Layout, lay_out, middle_of
from pathproof.display.pictures.name_placement import Labeller
from pathproof.display.pictures.outlines import draw_outlines
from pathproof.display.pictures.paper import Picture, drawing
from pathproof.model.marks import COLOURS, Lines, Panel
from pathproof.model.network import Network
from pathproof.support.arrays import FloatArray, IntArray, ints, unique

_SMALL_NETWORK = 120
_MOST_NAMES = 70
_WIDTH, _TALLEST, _MARGIN, _TITLE, _CHART = 11.0, 7.0, 0.15, 0.3, 2.8  # inches


def draw_panels(network: Network, shown: list[Panel], text: str) -> Picture:
    """The first lines of the text are the heading."""
    links = [link for panel in shown for lines in panel.lines for link in lines.links]
    key = [node for panel in shown for dots in panel.dots for node in dots.nodes]
    key += _ends(network, links) + [end for panel in shown for end in _unbuilt_ends(panel)]
    whole = network.node_count <= _SMALL_NETWORK
    layout = lay_out(network, key, links, _SMALL_NETWORK, whole=whole)
    strokes = layout.strokes(network, layout.links if whole else ints(links))
    strokes += [
        layout.strokes_of_span(span) for panel in shown for lines in panel.lines for span in lines.spans
    ]
    low, high = _view(layout, ints(key), _flat(strokes))
    span = (high - low).max()
    land = layout.projection and land_in(layout.projection, low - span / 50, high + span / 50, span / 1500)
    heading = [part for line in text.split("\n\n")[0].split("\n")[:2] for part in textwrap.wrap(line, 115)]

    shape = float((high - low)[1] / (high - low)[0])
    columns = len(shown) if shape > 0.55 else 1
    rows = len(shown) // columns
    width = min((_WIDTH - _MARGIN) / columns - _MARGIN, _TALLEST / shape)
    step = width * shape + (_TITLE if len(shown) > 1 else 0) + _MARGIN
    size = np.array([_WIDTH, 0.25 + 0.22 * len(heading) + rows * step + 0.6])
    chart = next((panel.chart for panel in shown if panel.chart), None)
    floor = 0.7 + (_CHART if chart else 0)
    size[1] += floor - 0.7
    with drawing():
        picture = Picture(figsize=tuple(size))
        picture.text(0.5, 1 - 0.15 / size[1], "\n".join(heading), ha="center", va="top", size=11)
        left = (_WIDTH - columns * (width + _MARGIN) + _MARGIN) / 2
        for place, panel in enumerate(shown):
            corner = left + place % columns * (width + _MARGIN), floor + (rows - 1 - place // columns) * step
            axes = picture.add_axes((*(corner / size), *((width, width * shape) / size)))
            axes.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), xticks=[], yticks=[])
            axes.spines[:].set_color("#DDDDDD")
            axes.set_title(
                textwrap.shorten(panel.title, round(13 * width)), size=10, weight="bold", loc="left"
            )
            if land:
                _draw_land(axes, land)
            _draw_panel(axes, network, layout, panel)
            _name_nodes(axes, network, layout, panel, _inside(layout, low, high))
        if chart:
            draw_chart(picture.add_axes((0.2, 0.8 / size[1], 0.6, (_CHART - 0.7) / size[1])), chart)
        if handles := _legend(shown):
            anchor = 0.5, (floor - 0.48) / size[1]
            picture.legend(
                handles=handles,
                loc="lower center",
                bbox_to_anchor=anchor,
                ncols=7,
                frameon=False,
                fontsize=9,
                columnspacing=1,
            )
        footnote = f"{layout.footnote(network, _inside(layout, low, high))} {CREDIT if land else ''}".strip()
        picture.text(0.5, 0.08 / size[1], footnote, ha="center", size=8, color="#555555")
    return picture


def _ends(network: Network, links: list[int]) -> list[int]:
    return list(np.column_stack([network.sources[links], network.targets[links]]).ravel().tolist())


def _unbuilt_ends(panel: Panel) -> list[int]:
    return [end for lines in panel.lines for ends in lines.unbuilt for end in ends]


def _flat(strokes: list[list[FloatArray]]) -> list[FloatArray]:
    return [line for lines in strokes for line in lines]


def _middles(network: Network, layout: Layout, lines: Lines) -> FloatArray:
    return np.array([middle_of(each) for each in layout.strokes(network, ints(lines.links))]).reshape(-1, 2)


def _view(layout: Layout, key: IntArray, strokes: list[FloatArray]) -> tuple[FloatArray, FloatArray]:
    """All of a small network; of a large one, the box around what matters."""
    points, marked = layout.points[layout.nodes], layout.points[key[np.isin(key, layout.nodes)]]
    if len(points) > _SMALL_NETWORK and len(marked) and np.ptp(marked, axis=0).any():
        points = marked
    points = np.concatenate([points, *strokes])
    low, high = points.min(0), points.max(0)
    span = (
        np.maximum(high - low, (high - low).max() * np.array([0.7, 0.3]))
        if (high > low).any()
        else np.ones(2)
    )
    half = span / 2 + 0.09 * span.max() * np.array([1, 0.6])
    return (low + high) / 2 - half, (low + high) / 2 + half


def _inside(layout: Layout, low: FloatArray, high: FloatArray) -> IntArray:
    points = layout.points[layout.nodes]
    return layout.nodes[np.all((points >= low) & (points <= high), axis=1)]


def _draw_land(axes: Axes, land: Land) -> None:
    axes.add_collection(PolyCollection([land.sea], facecolors=SEA, edgecolors="none", zorder=0))
    axes.add_collection(PolyCollection(land.countries, facecolors=LAND, edgecolors=BORDER, lw=0.9, zorder=0))


def _draw_panel(axes: Axes, network: Network, layout: Layout, panel: Panel) -> None:
    draw_outlines(axes, network, layout)
    is_busy = len(layout.links) > 600
    strokes, grey = (
        _flat(layout.strokes(network, layout.links)),
        "#A9B1BA" if layout.projection else "#C9CED4",
    )
    axes.add_collection(LineCollection(strokes, colors=grey, lw=0.4 if is_busy else 0.9, zorder=1))
    faces = np.where(layout.guessed[layout.nodes], "white", "#8B939C")
    x, y = layout.points[layout.nodes].T
    axes.scatter(x, y, 3 if is_busy else 14, faces, edgecolors="#8B939C", linewidths=0.6, zorder=2)
    for lines in panel.lines:
        _draw_lines(axes, network, layout, lines)
    for dots in panel.dots:
        x, y = layout.points[dots.nodes].T
        axes.scatter(
            x, y, dots.sizes, dots.colour, marker=dots.marker, edgecolors="white", linewidths=0.7, zorder=6
        )


def _draw_lines(axes: Axes, network: Network, layout: Layout, lines: Lines) -> None:
    links, widths = ints(lines.links), np.broadcast_to(lines.widths, len(lines.links))
    per_point = np.ptp(axes.get_xlim()) / axes.bbox.width * axes.figure.dpi / 72
    for width in unique(widths):
        strokes = [
            _shifted(line, lines.lane * per_point)
            for whole in layout.strokes(network, links[widths == width])
            for line in (whole if lines.half is None else _halves(whole)[lines.half == "second"])
        ]
        drawn = LineCollection(strokes, colors=lines.colour, lw=width, linestyles=lines.style, zorder=3)
        drawn.set_capstyle("round" if lines.style == "solid" and lines.half is None else "butt")
        axes.add_collection(drawn)
    if lines.unbuilt:
        strokes = _flat(layout.strokes_between(ints(lines.unbuilt)))
        axes.add_collection(
            LineCollection(strokes, colors=lines.colour, lw=lines.widths, linestyles=lines.style, zorder=4)
        )
    if spans := _flat([layout.strokes_of_span(span) for span in lines.spans]):
        axes.add_collection(LineCollection(spans, colors=lines.colour, lw=lines.widths, zorder=0.5))
    if lines.is_crossed:
        x, y = _middles(network, layout, lines).T
        axes.scatter(x, y, 80, lines.colour, marker="X", edgecolors="white", linewidths=0.7, zorder=5)


def _halves(pieces: list[FloatArray]) -> tuple[list[FloatArray], list[FloatArray]]:
    """A link's lines up to the middle of the longest, and from there on."""
    if not pieces:
        return [], []
    runs = [np.append(0, np.cumsum(np.hypot(*np.diff(line, axis=0).T))) for line in pieces]
    longest, middle = int(np.argmax([run[-1] for run in runs])), middle_of(pieces)
    line, is_early = pieces[longest], runs[longest] <= runs[longest][-1] / 2
    return (
        [*pieces[:longest], np.vstack([line[is_early], middle])],
        [np.vstack([middle, line[~is_early]]), *pieces[longest + 1 :]],
    )


def _shifted(line: FloatArray, aside: float) -> FloatArray:
    """To the same side, whichever way the line runs."""
    x, y = (line[-1] - line[0]) * (-1 if line[-1, 0] < line[0, 0] else 1)
    return np.asarray(line + aside * np.array([-y, x]) / max(np.hypot(x, y), 1e-300))


def _name_nodes(axes: Axes, network: Network, layout: Layout, panel: Panel, inside: IntArray) -> None:
    marked = [node for dots in panel.dots for node in dots.nodes]
    links = [link for lines in panel.lines[::-1] if lines.is_named for link in lines.links]
    crosses = [_middles(network, layout, lines) for lines in panel.lines if lines.is_crossed]
    markers = np.concatenate([layout.points[marked], *crosses])
    labeller = Labeller(axes, markers, _flat(layout.strokes(network, ints(links[:500]))))
    captions = {
        node: text for dots in panel.dots for node, text in zip(dots.nodes, dots.captions, strict=False)
    }
    visible = set(inside.tolist())
    named: set[int] = set()

    def name(nodes: list[int], gaps: tuple[float, ...], **style: object) -> None:
        for node in nodes:
            if node in visible and node not in named and len(named) < _MOST_NAMES:
                named.add(node)
                text = network.name(node) + (f": {captions[node]}" if node in captions else "")
                labeller.write(layout.points[node], text, gaps, **style)

    name(
        [node for dots in panel.dots if dots.is_bold for node in dots.nodes],
        (4.5, 12, 22),
        size=8.5,
        weight="bold",
    )
    for lines in panel.lines:
        for middle, text in zip(_middles(network, layout, lines), lines.captions, strict=False):
            if np.isfinite(middle).all():
                labeller.write(middle, text, (3, 12), size=8.5, weight="bold", color=COLOURS["slowed"])
    name(_unbuilt_ends(panel) + _ends(network, links), (3,), size=7.5, color="#222222")
    if len(marked) <= 40:
        name(marked, (4.5,), size=7.5, color="#222222")
    if len(inside) <= 30:
        name(inside.tolist(), (3,), size=7.5, color="#666666")


def _legend(shown: list[Panel]) -> list[Line2D]:
    handles = {}
    for panel in shown:
        for lines in panel.lines[::-1]:
            if (lines.links or lines.unbuilt or lines.spans) and lines.legend:
                marker = "X" if lines.is_crossed else ""
                handles[lines.legend] = Line2D(
                    [], [], color=lines.colour, lw=2.5, ls=lines.style, marker=marker
                )
        for dots in panel.dots:
            if dots.nodes and dots.legend:
                handles[dots.legend] = Line2D([], [], color=dots.colour, ls="", marker=dots.marker, ms=7)
    for legend, handle in handles.items():
        handle.set_label(legend)
    return list(handles.values())
