"""What a reader hands back, before the user's options are applied."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from pathproof.model.columns import make_column
from pathproof.model.network import BACK
from pathproof.support.arrays import BoolArray, IntArray, where
from pathproof.support.text import counted


class CableEnds(NamedTuple):
    """The titles of a table's columns of ports, if it has both."""

    near_port: str | None
    far_port: str | None
    are_reports: bool
    """Whether each row is what one device sees, and not a cable of an inventory."""


@dataclass
class Draft:
    node_ids: Sequence[str]
    sources: IntArray
    targets: IntArray
    directed: bool = False
    node_attributes: dict[str, Any] = field(default_factory=dict)
    link_attributes: dict[str, Any] = field(default_factory=dict)
    demands: list[tuple[str, str]] = field(default_factory=list)
    group_attributes: dict[str, Any] = field(default_factory=dict)
    may_list_twins: bool = False
    """Whether the format may write one two-way link as two rows."""
    two_way: BoolArray | None = None
    """The two-way links of a file that also has one-way links."""
    direction_column: str | None = None
    """An attribute that says no more than that every link is one-way."""
    columns_may_direct: bool = False
    """Whether the format leaves direction to attributes such as `oneway`."""
    has_lans: bool = False
    demand_volumes: list[float] = field(default_factory=list)
    cable_ends: CableEnds | None = None

    def set_directions(self, one_way: BoolArray) -> None:
        """For formats in which each link has its own."""
        if len(one_way):
            self.directed = bool(one_way.any())
            self.two_way = ~one_way if self.directed and not one_way.all() else None

    def take_links(self, rows: IntArray) -> None:
        count = len(self.sources)
        self.link_attributes = {
            name: make_column(values, count, name)[rows] for name, values in self.link_attributes.items()
        }
        self.sources, self.targets = self.sources[rows], self.targets[rows]

    def turn_round(self, turned: BoolArray) -> None:
        self.sources, self.targets = (
            np.where(turned, self.targets, self.sources),
            np.where(turned, self.sources, self.targets),
        )

    def add_ways_back(self, notes: list[str]) -> None:
        """In a directed network, a two-way link is two links."""
        if self.two_way is None:
            return
        count, back = len(self.sources), where(self.two_way & (self.sources != self.targets))
        columns = {name: make_column(values, count, name) for name, values in self.link_attributes.items()}
        self.link_attributes = {
            name: np.concatenate([column, columns.get(name + BACK, column)[back]])
            for name, column in columns.items()
            if not (name.endswith(BACK) and name.removesuffix(BACK) in columns)
        }
        self.sources, self.targets = (
            np.concatenate([self.sources, self.targets[back]]),
            np.concatenate([self.targets, self.sources[back]]),
        )
        notes.append(
            f"some links are one-way, so the way back of {counted(len(back), 'two-way link')} is a link "
            f"of its own, from index {count} on; --undirected makes every link two-way"
        )
