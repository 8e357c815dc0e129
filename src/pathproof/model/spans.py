"""The spans of fibre that a network keeps in its table of groups."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from pathproof.model.columns import as_text, is_text
from pathproof.model.network import Network
from pathproof.support.arrays import FloatArray

SITE, ENDS = "underlay_site", ("from_site", "to_site")
END_DEGREES = ("from_longitude", "from_latitude", "to_longitude", "to_latitude")


class Span(NamedTuple):
    name: str
    sites: tuple[str, ...]
    nodes: tuple[int | None, ...]
    """For each end, a node at that site."""
    degrees: FloatArray
    """For each end, its longitude and latitude; NaN if the fibre map has none."""


def spans_among(network: Network, groups: Iterable[str]) -> list[Span]:
    table = network.group_attributes
    if SITE not in network.node_attributes or not {"id", *ENDS} <= table.keys():
        return []
    rows = {name: row for row, name in enumerate(as_text(table["id"]).tolist())}
    at_site = {site: node for node, site in enumerate(as_text(network.node_attributes[SITE]).tolist())}
    ends = [as_text(table[title]) for title in ENDS]
    is_placed = all(title in table and not is_text(table[title]) for title in END_DEGREES)
    spans = []
    for name in groups:
        if name in rows and all(sites := tuple(end[rows[name]] for end in ends)):
            degrees = [table[title][rows[name]] if is_placed else np.nan for title in END_DEGREES]
            spans.append(Span(name, sites, tuple(map(at_site.get, sites)), np.reshape(degrees, (2, 2))))
    return spans
