"""An outline round each area of a domain."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from pathproof.display.pictures.layout import Layout
from pathproof.model.areas import area_of_links
from pathproof.model.network import Network
from pathproof.support.arrays import ints
from pathproof.support.text import printable

_SHADES = ("#F0E442", "#56B4E9", "#CC79A7", "#009E73", "#E69F00", "#8C6BB1")
_WIDTH, _RIM = 22, 2.5


def draw_outlines(axes: Axes, network: Network, layout: Layout) -> None:
    """A band along an area's links follows its shape, where a hull would take in other areas' routers."""
    names, by_area = area_of_links(network), dict[str, list[int]]()
    for link in layout.links.tolist() if names else ():
        if name := names[link]:
            by_area.setdefault(name, []).append(link)
    width = _WIDTH if len(layout.links) < 200 else _WIDTH / 3
    for place, (name, links) in enumerate(sorted(by_area.items())):
        strokes = [line for lines in layout.strokes(network, ints(links)) for line in lines]
        shade = np.array([int(_SHADES[place % len(_SHADES)][at : at + 2], 16) / 255 for at in (1, 3, 5)])
        for colour, more in ((0.35 + 0.55 * shade, _RIM), (0.86 + 0.14 * shade, 0)):
            axes.add_collection(
                LineCollection(strokes, colors=[tuple(colour)], lw=width + more, capstyle="round", zorder=0.5)
            )
        x, y = np.concatenate(strokes).mean(0)
        axes.text(
            x,
            y,
            printable(name),
            ha="center",
            va="center",
            size=9,
            style="italic",
            color=tuple(0.5 * shade),
            zorder=0.9,
            clip_on=True,
        )
