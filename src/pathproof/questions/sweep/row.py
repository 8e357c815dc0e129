"""What a sweep records of a run."""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Row:
    """One run. Its fields are the table's columns."""

    threshold: float | None
    stretch: float | None
    pair_set: str
    pair_count: int
    method: str
    seed: int
    status: Literal["optimal", "feasible", "infeasible", "unknown", "refused"]
    value: float | None
    bound: float | None
    seconds: float
    note: str
    time_limit: float | None
    setup: str
    """A digest of the network and of the options that all runs share."""
    run: str
    """A digest of this run's pairs, limit, method and seed."""

    @property
    def limit(self) -> float:
        return self.stretch or self.threshold or 0.0
