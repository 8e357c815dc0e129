"""The attributes that every network has, unless its file gives its own."""

from collections.abc import Callable

import numpy as np

from pathproof.arrays import FloatArray, floats
from pathproof.columns import Column, is_text, parse_number, text_column
from pathproof.errors import InputError
from pathproof.network import Network

_EARTH_RADIUS_KM = 6371.0088  # the mean radius


def _degree(network: Network) -> Column:
    ends = np.concatenate([network.sources, network.targets[network.sources != network.targets]])
    return floats(np.bincount(ends, minlength=network.node_count))


def _index(network: Network) -> Column:
    return np.arange(network.link_count, dtype=np.float64)


def _radians(network: Network, titles: tuple[str, ...], largest: float) -> FloatArray:
    by_title = {name.lower(): column for name, column in network.node_attributes.items()}
    column = next((by_title[title] for title in titles if title in by_title), None)
    if column is None:
        raise InputError(
            f"km needs the {titles[0]} of the nodes, which this network lacks; add it with --nodes"
        )
    if is_text(column):
        column = np.array([parse_number(word or "") for word in column], np.float64)
    return floats(np.radians(np.where(abs(column) <= largest, column, np.nan)))


def _km(network: Network) -> Column:
    latitude = _radians(network, ("latitude", "lat"), 90)
    longitude = _radians(network, ("longitude", "lon", "lng", "long"), 360)
    here, there = network.sources, network.targets
    haversine = (
        np.sin((latitude[there] - latitude[here]) / 2) ** 2
        + np.cos(latitude[here])
        * np.cos(latitude[there])
        * np.sin((longitude[there] - longitude[here]) / 2) ** 2
    )
    return floats(2 * _EARTH_RADIUS_KM * np.arcsin(np.sqrt(np.minimum(haversine, 1))))


BUILTINS: dict[str, dict[str, Callable[[Network], Column]]] = {
    "node": {"id": lambda network: text_column(network.node_ids), "degree": _degree},
    "link": {"id": _index, "index": _index, "km": _km},
}
