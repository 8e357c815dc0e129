"""What every answer has in common."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, TypeAlias

from pathproof.files import FilePath, write_text
from pathproof.serial import Document

Status: TypeAlias = Literal["optimal", "feasible", "infeasible", "unknown"]


@dataclass(frozen=True)
class Link:
    """A link, by its place in the network and the ids of its ends."""

    index: int
    source: str
    target: str


@dataclass(frozen=True)
class Progress:
    """Where a solve stands: the best value so far, the bound, and the time spent."""

    value: float | None
    bound: float | None
    seconds: float


@dataclass(frozen=True, kw_only=True)
class Result(Document):
    """An answer. `print` it to read it."""

    question: str = field(init=False)
    status: Status
    value: float | None
    bound: float | None
    """The best that any solution can reach."""
    method: str
    seconds: float
    network: str
    """The network's hash."""
    origin: Mapping[str, Any] = field(repr=False)
    """The arguments of `read` that gave the network."""
    query: Mapping[str, Any] = field(repr=False)
    """The keywords that ask the same question again."""
    notes: tuple[str, ...] = field(repr=False)
    names: Mapping[str, str] = field(repr=False)
    """The names of the nodes that the answer mentions, where they differ from the ids."""

    def save(self, path: FilePath) -> None:
        """Write the answer as JSON, whole or not at all. `load` reads it back."""
        write_text(path, self.to_json() + "\n")
