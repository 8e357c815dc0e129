"""What the page's script needs to draw the map. Nodes and links are known by their positions."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from pathproof.display.maps.land import CREDIT, land_in
from pathproof.display.pictures.layout import MOST_LAID_OUT, lay_out
from pathproof.model.network import Network
from pathproof.model.spans import spans_among
from pathproof.support.arrays import FloatArray, ints

# The map is this many units across, and positions are whole numbers of them.
_SIZE = 100_000
_GRAINS_OF_LAND, _GRAIN_OF_LINKS, _MARGIN = 2_500, 5, 1.2
_MOST_POINTS_OF_LINKS = 150_000
_WIDE = 1.7


def map_data(network: Network, elements: Mapping[int, Mapping[str, Any]]) -> dict[str, Any]:
    """Each element has `nodes` and `links`, and perhaps an unbuilt link's `ends` or a `group`'s name.

    The first are the most important. Unbuilt links and spans of fibre get `lines` of their own.
    """
    key_nodes, key_links = [], []
    for each in elements.values():
        key_links += each["links"]
        key_nodes += each["nodes"] + each.get("ends", [])
        key_nodes += network.sources[each["links"]].tolist() + network.targets[each["links"]].tolist()
    layout = lay_out(network, key_nodes, key_links, MOST_LAID_OUT, whole=True)
    strokes = layout.strokes(network, layout.links)
    everything = np.concatenate([layout.points[layout.nodes], *(line for lines in strokes for line in lines)])
    low, high = everything.min(0), everything.max(0)
    extent = float((high - low).max()) or 1
    grain = _GRAIN_OF_LINKS * max(1, len(everything) / _MOST_POINTS_OF_LINKS) ** 2

    def on_page(points: FloatArray) -> Any:
        return np.round((points - low) / extent * (_SIZE, -_SIZE)).astype(np.int64)

    def flat(lines: list[FloatArray]) -> list[list[int]]:
        return [_thinned(on_page(line), grain).ravel().tolist() for line in lines]

    def path(outlines: list[FloatArray]) -> str:
        steps = (np.diff(on_page(each), axis=0, prepend=[[0, 0]]).tolist() for each in outlines)
        return "".join(f"M{x} {y}l{' '.join(f'{x} {y}' for x, y in rest)}z" for (x, y), *rest in steps)

    margin = _MARGIN * extent
    land = layout.projection and land_in(
        layout.projection, low - margin, high + margin, extent / _GRAINS_OF_LAND
    )
    new = {number: each["ends"] for number, each in elements.items() if "ends" in each}
    unbuilt = layout.strokes_between(ints(list(new.values())).reshape(-1, 2))
    own = dict(zip(new, unbuilt, strict=True))
    groups = {each["group"]: number for number, each in elements.items() if "group" in each}
    own |= {groups[span.name]: layout.strokes_of_span(span) for span in spans_among(network, groups)}
    ends = np.column_stack([layout.links, network.sources[layout.links], network.targets[layout.links]])
    return {
        "nodes": np.column_stack([layout.nodes, on_page(layout.points[layout.nodes])]).tolist(),
        "links": [[*each, flat(lines)] for each, lines in zip(ends.tolist(), strokes, strict=True)],
        "lines": {number: flat(lines) for number, lines in own.items() if lines},
        "is_wide": bool(high[0] - low[0] > _WIDE * (high[1] - low[1])),
        "sea": path([land.sea]) if land else "",
        "land": path(land.countries) if land else "",
        "footnote": f"{layout.footnote(network, layout.nodes)} {CREDIT if land else ''}".strip(),
    }


def _thinned(points: Any, grain: float) -> Any:
    if len(points) <= 2:
        return points
    cells = points // grain
    is_kept = np.any(cells != np.roll(cells, 1, 0), axis=1)
    is_kept[[0, -1]] = True
    return points[is_kept]
