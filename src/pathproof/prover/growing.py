"""Growing a proof's tree, with the claim known. Each step is taken by the checker's own walk."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable
from dataclasses import replace

from pathproof.checker.findings import OutOfBudget
from pathproof.checker.proofs.tree import (
    MOST_DEPTH,
    MOST_NUMBERS,
    Box,
    FalseProof,
    Relaxation,
    Row,
    Walk,
)
from pathproof.engine.solver.clock import OutOfTime
from pathproof.model.proof import Fact, Proof, Step


class Stuck(Exception):
    """No proof can be found, for the reason given."""


class Brancher(ABC):
    """It keeps the true facts that it has met, and decides one step at a time."""

    def __init__(self, relaxation: Relaxation, tick: Callable[[], None]) -> None:
        self._relaxation, self.tick = relaxation, tick
        self.facts, self.rows, self._numbers = list[Fact](), list[Row](), dict[Fact, int]()
        self.best_so_far = Step()
        """A leaf for the present box, in case the step is not finished."""

    def learn(self, facts: Iterable[Fact]) -> None:
        for fact in facts:
            if fact not in self._numbers:
                self.tick()
                try:
                    self.rows.append(self._relaxation.row(fact))
                except FalseProof:  # it was found with other rounding
                    continue
                self._numbers[fact] = len(self.facts)
                self.facts.append(fact)

    @abstractmethod
    def step(self, box: Box, depth: int) -> Step:
        """It leaves the box as it is."""


def grow(name: str, relaxation: Relaxation, brancher: Brancher) -> tuple[Proof, float, str]:
    """The proof, what it proves, and why not more. Branches that were not reached are left as bare leaves."""
    walk, steps, reason = Walk(relaxation), list[Step](), ""
    used, size = dict[int, int](), 0
    while not walk.is_over:
        step = brancher.best_so_far = Step()
        try:
            if size > 0.9 * MOST_NUMBERS or walk.depth >= MOST_DEPTH:
                raise Stuck("a proof would be too large")
            step = step if reason else brancher.step(walk.box, walk.depth)
        except (OutOfBudget, OutOfTime):
            step, reason = brancher.best_so_far, "time ran out"
        except Stuck as stuck:
            step, reason = brancher.best_so_far, reason or str(stuck)
        walk.take(step, [brancher.rows[fact] for fact in step.facts])
        size += 2 + sum(2 if fact in used else 3 + len(brancher.facts[fact].numbers) for fact in step.facts)
        steps.append(replace(step, facts=tuple(used.setdefault(fact, len(used)) for fact in step.facts)))
        if walk.proven < math.inf:
            reason = reason or "no proof was found"
    return Proof(name, tuple(brancher.facts[fact] for fact in used), tuple(steps)), walk.proven, reason
