"""What a reader hands back, before the user's options are applied."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from pathproof.arrays import IntArray


@dataclass
class Draft:
    node_ids: Sequence[str]
    sources: IntArray
    targets: IntArray
    directed: bool = False
    node_attributes: dict[str, Any] = field(default_factory=dict)
    link_attributes: dict[str, Any] = field(default_factory=dict)
    demands: list[tuple[str, str]] = field(default_factory=list)
    may_list_twins: bool = False
    """Whether the format may write one two-way link as two rows."""
