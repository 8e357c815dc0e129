"""What a check collects on its way."""

import math
from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass, field
from importlib import import_module
from typing import TYPE_CHECKING, Any, Protocol

from pathproof.model.columns import LARGEST_EXACT
from pathproof.model.network import Network
from pathproof.model.proof import Fact, Proof
from pathproof.model.result import Result
from pathproof.support import stopwatch
from pathproof.support.arrays import FloatArray
from pathproof.support.text import FEW

if TYPE_CHECKING:
    from pathproof.questions.cut.result import CutResult
    from pathproof.questions.degrade.result import DegradeResult

_SECONDS_BETWEEN_REPORTS, _BRIEF_SECONDS = 0.1, 2
# What sums of floats may differ by, taken in another order. A length may also pass through a logarithm.
_TOTAL_ROUNDING, _LENGTH_ROUNDING = 1e-12, 1e-11
# Above this, rounding alone can make a sum of fractions whole.
_WHOLE_BY_NO_ACCIDENT = 2.0**48


class OutOfBudget(Exception):
    """A search was given up."""


class Solver(Protocol):
    """What the checker may ask of the prover, which lies above it."""

    def find(self, name: str, relaxation: Any, tick: Callable[[], None]) -> tuple[Proof, float, str]:
        """A proof of the claim with this name, what it proves, and why not more."""

    def routes(self, relaxation: Any) -> Callable[[FloatArray], Iterable[Fact]]:
        """What finds the routes that values of the columns overlook."""

    def cut(self, question: Any, seconds: float | None) -> "CutResult": ...

    def degrade(self, network: Network, asked: Any) -> "DegradeResult": ...


def _no_solver() -> Solver:
    raise OutOfBudget


@dataclass
class Findings:
    """Fields are named as in the JSON, without places in lists: `pairs.after`."""

    faults: list[str] = field(default_factory=list)
    confirmed: list[str] = field(default_factory=list)
    unchecked: list[str] = field(default_factory=list)
    proven_bound: float | None = None
    main_claim: str = "nothing was found"
    is_main_claim_open: bool = False
    covered_fields: set[str] = field(default_factory=set)
    """Those that the check derives, with all that is inside them. Any other is listed as not checked."""
    open_fields: set[str] = field(default_factory=set)
    """Those of them that it could not derive this time."""
    deadline: float = math.inf
    """On the monotonic clock."""
    report: Callable[[], None] = lambda: None
    is_strict: bool = False
    """Whether searches may take all the time, even those for lesser claims."""
    is_certifying: bool = False
    """Whether the check is run only to find proofs."""
    proofs: dict[str, Proof] = field(default_factory=dict)
    """Those of the answer that have not been checked yet, by their claims."""
    solver: Callable[[], Solver] = _no_solver
    """Loads what finds proofs and solves again. Nothing that it gives is trusted."""
    found_proofs: dict[str, Proof] = field(default_factory=dict)
    proven_claims: set[str] = field(default_factory=set)
    sign: int = 1
    """1 if the bound is a lower one, and -1 if it is an upper one."""
    certified: float | None = None
    _next_report: float = 0

    def check(self, network: Network, answer: Result) -> None:
        """Run the check of the answer's question, which is in the module of that name."""
        import_module(f"pathproof.checker.{answer.question}").check(network, answer, self)

    def show(self, bound: float | None, *, is_certificate: bool) -> None:
        """So much of the answer's bound holds."""

        def better(known: float | None) -> float | None:
            return (
                bound if known is None or (bound is not None and self.sign * (bound - known) > 0) else known
            )

        self.proven_bound = better(self.proven_bound)
        self.certified = better(self.certified) if is_certificate else self.certified

    def inner(self, proofs: Iterable[Proof]) -> "Findings":
        """For an answer that is a field of this one."""
        own = {proof.claim: proof for proof in proofs}
        return Findings(
            deadline=self.deadline,
            report=self.report,
            is_strict=self.is_strict,
            proofs=own,
            solver=self.solver,
        )

    def briefly(self, *, unless: bool) -> AbstractContextManager[None]:
        """A lesser claim gets only a few seconds."""
        return self.within(math.inf if unless or self.is_strict or self.is_certifying else _BRIEF_SECONDS)

    @contextmanager
    def within(self, seconds: float) -> Iterator[None]:
        deadline = self.deadline
        self.deadline = min(deadline, stopwatch.now() + seconds)
        try:
            yield
        finally:
            self.deadline = deadline if self.deadline > -math.inf else self.deadline

    def tick(self) -> None:
        """Call this often in a search."""
        if (now := stopwatch.now()) >= self._next_report:
            self._next_report = now + _SECONDS_BETWEEN_REPORTS
            self.report()
        if now >= self.deadline:
            raise OutOfBudget

    @contextmanager
    def in_time(self, claim: str, *fields: str, is_main: bool = False) -> Iterator[None]:
        """The claim is left open if time runs out inside."""
        try:
            yield
        except OutOfBudget:
            self.leave_open(f"{claim}; time ran out", *fields, is_main=is_main)

    def claim(self, claim: str | None, faults: Iterable[str]) -> bool:
        """Confirm a claim, or record the first few faults in it."""
        found = list(faults)
        self.faults += found[:FEW]
        if len(found) > FEW:
            self.faults.append(f"and {len(found) - FEW:,} more of that kind")
        if claim and not found:
            self.confirmed.append(claim)
        return not found

    def cover(self, *fields: str) -> None:
        self.covered_fields.update(fields)

    def leave_open(self, claim: str, *fields: str, is_main: bool = False) -> None:
        self.unchecked.append(claim)
        self.open_fields.update(fields)
        self.is_main_claim_open |= is_main

    def adopt(self, inner: "Findings", name: str) -> None:
        """Of an answer that is a field of this one."""
        self.faults += [f"{name}: {fault}" for fault in inner.faults]
        self.confirmed += inner.confirmed
        self.unchecked += inner.unchecked
        self.covered_fields |= {f"{name}.{each}" for each in inner.covered_fields}
        self.open_fields |= {f"{name}.{each}" for each in inner.open_fields}


def agree(stated: float | None, actual: float | None, *, within: float = 0) -> bool:
    """For lengths and limits. None stands for a number that is not finite, such as the length of no route."""
    if actual is None or not math.isfinite(actual):
        return stated is None
    if stated is None:
        return False
    if not within and stated % 1 == actual % 1 == 0 and abs(actual) < _WHOLE_BY_NO_ACCIDENT:
        return stated == actual
    return math.isclose(stated, actual, rel_tol=_LENGTH_ROUNDING, abs_tol=within)


def are_whole(amounts: Iterable[float], total: float) -> bool:
    """Whether a total of this size is summed exactly from such amounts. Infinite ones are never in it."""
    return abs(total) < LARGEST_EXACT and all(amount % 1 == 0 for amount in amounts if math.isfinite(amount))


def is_total(stated: float | None, amounts: Collection[float]) -> bool:
    """For costs, prices and weights."""
    total = math.fsum(amounts)
    tolerance = 0 if are_whole(amounts, total) else _TOTAL_ROUNDING
    return stated is not None and math.isclose(stated, total, rel_tol=tolerance)
