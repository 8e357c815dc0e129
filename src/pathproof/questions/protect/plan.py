"""The fields of an answer to `protect`."""

from dataclasses import dataclass, field
from typing import Literal

from pathproof.model.result import Link, PairOutcome, ResultWithPage


@dataclass(frozen=True)
class NewLink(Link):
    """Its `index` is its place among the candidates, from 0."""


@dataclass(frozen=True)
class Breach(PairOutcome):
    """A pair, and failures that break it. `after` is its length then, and `added` are new links that fail."""

    nodes: tuple[str, ...]
    links: tuple[Link, ...]
    groups: tuple[str, ...]
    added: tuple[NewLink, ...]


@dataclass(frozen=True)
class UnsafePair(Breach):
    is_hopeless: bool
    """Whether it was shown that no plan at all keeps it safe."""


@dataclass(frozen=True)
class WorkItem:
    """`place` is the item's place in the answer's field that `kind` names."""

    kind: Literal["nodes", "links", "groups", "added"]
    place: int
    price: float
    pair_count: int | None
    """How many safe pairs would not be safe without it; None if time ran out first."""
    examples: tuple[Breach, ...]


@dataclass(frozen=True)
class BudgetPoint:
    """The best plan found for a budget. `added` are places among the candidates, and `links` are indices."""

    budget: float
    price: float
    value: float
    bound: float
    nodes: tuple[str, ...]
    links: tuple[int, ...]
    groups: tuple[str, ...]
    added: tuple[int, ...]


@dataclass(frozen=True, kw_only=True)
class Plan(ResultWithPage):
    """`value` is the plan's price or, with a budget, the weight of the pairs that it keeps safe.

    If no plan keeps every pair safe, the status is `infeasible`, and the plan is for the other pairs.
    """

    question: str = field(default="protect", init=False)
    nodes: tuple[str, ...]
    links: tuple[Link, ...]
    groups: tuple[str, ...]
    """These three are to be hardened."""
    added: tuple[NewLink, ...]
    price: float | None
    """None if no plan was found."""
    price_bound: float | None
    """No plan that keeps the same pairs safe costs less. None with a budget."""
    work: tuple[WorkItem, ...] = field(repr=False)
    """Every item of the plan, the most needed first."""
    unsafe: tuple[UnsafePair, ...] = field(repr=False)
    """Every pair that the plan does not keep safe."""
    pair_count: int
    total_weight: float
    curve: tuple[BudgetPoint, ...] = field(repr=False)

    def _what_may_fail(self) -> str:
        parts = [super()._what_may_fail()]
        if self.added and "links" in self.query["remove"]:
            parts.append("New links may fail too.")
        elif self.added and "groups" not in self.query["remove"]:
            parts.append("New links may not fail either.")
        if self.nodes or self.links or self.groups:
            parts.append("What is hardened never fails.")
        return " ".join(parts)
