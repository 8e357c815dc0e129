"""What a check collects on its way."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from pathproof.text import FEW


@dataclass
class Findings:
    faults: list[str] = field(default_factory=list)
    confirmed: list[str] = field(default_factory=list)
    unchecked: list[str] = field(default_factory=list)
    proven_bound: float | None = None

    def claim(self, claim: str | None, faults: Iterable[str]) -> bool:
        """Confirm a claim, or record the first few faults in it."""
        found = list(faults)
        self.faults += found[:FEW]
        if len(found) > FEW:
            self.faults.append(f"and {len(found) - FEW:,} more of that kind")
        if claim and not found:
            self.confirmed.append(claim)
        return not found
