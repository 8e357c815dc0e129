"""The best routes so far, and how many of them are proven.

Each field is replaced whole, so that another thread can read it at any moment.
"""

import bisect
import math
from dataclasses import dataclass

from pathproof.posing.measures.measure import Trip
from pathproof.questions.route.posed import PosedRoute

# A route must be better by this fraction to count as better.
RESOLUTION = 1e-9


@dataclass(frozen=True)
class Scored:
    """The score is the goal's value, negated if it is to be greatest."""

    score: float
    trip: Trip
    key: bytes
    """What tells it from others: a route's ways, or a walk's nodes."""


class RouteIncumbent:
    def __init__(self, question: PosedRoute) -> None:
        self._question = question
        self.ranks: tuple[tuple[Scored, ...], tuple[Scored, ...]] = ((), ())
        """The proven routes in order, and the best of the others."""
        self.bound = -math.inf
        """No route that is not proven scores less."""
        self.is_exhausted = False
        self.side: RouteIncumbent | None = None
        """What a spare thread found. That depends on timing, so it counts only if time runs out."""
        self._settled: set[bytes] = set()

    @property
    def proven(self) -> tuple[Scored, ...]:
        return self.ranks[0]

    @property
    def leader(self) -> Scored | None:
        """The best route that is not proven."""
        return self.ranks[1][0] if self.ranks[1] else None

    @property
    def is_complete(self) -> bool:
        return self.is_exhausted or len(self.proven) >= self._question.k

    def best_known(self) -> tuple[tuple[Scored, ...], tuple[Scored, ...]]:
        """As `ranks`, with what the spare thread found."""
        proven, others = self.ranks
        if self.side is None or len(proven) >= self._question.k or self.is_exhausted:
            return proven, others
        known = {scored.key for scored in proven + others}
        found = (scored for scored in self.side.ranks[1] if scored.key not in known)
        return proven, tuple(sorted((*others, *found), key=_order))

    def _key(self, trip: Trip) -> bytes:
        return (trip.nodes if self._question.walk else trip.ways).tobytes()

    def _scored(self, trip: Trip) -> Scored:
        return Scored(self._question.sign * self._question.goal.of(trip), trip, self._key(trip))

    def offer(self, trip: Trip) -> bool:
        """Keep a trip if it is among the best. Returns whether it is within the limits and not yet proven."""
        if self._key(trip) in self._settled or not all(row.holds(trip) for row in self._question.rows):
            return False
        new, (proven, others) = self._scored(trip), self.ranks
        if all(other.key != new.key or _order(new) < _order(other) for other in others):
            rest = [other for other in others if other.key != new.key]
            bisect.insort(rest, new, key=_order)
            self.ranks = proven, tuple(rest[: self._question.k - len(proven)])
        return True

    def raise_bound(self, score: float) -> None:
        self.bound = max(self.bound, score)

    def settle(self, trips: list[Trip]) -> None:
        """These are the next best routes, in order."""
        new = tuple(map(self._scored, trips))
        self._settled.update(scored.key for scored in new)
        self.ranks = (
            self.proven + new,
            tuple(other for other in self.ranks[1] if other.key not in self._settled),
        )
        if new:
            self.raise_bound(new[-1].score)


def _order(scored: Scored) -> tuple[float, int]:
    return scored.score, len(scored.trip.ways)
