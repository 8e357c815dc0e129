"""Finding proofs, for a new answer and for `verify`."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, TypeVar

from pathproof.checker.findings import Findings, OutOfBudget
from pathproof.checker.proofs.tree import Relaxation
from pathproof.engine.parallel.workers import Workers, thread_count
from pathproof.engine.solver.clock import Clock
from pathproof.model.network import Network
from pathproof.model.proof import Fact, Proof
from pathproof.model.result import Progress, Result
from pathproof.posing.parts import Effort
from pathproof.prover.growing import Brancher, grow
from pathproof.support import checks, stopwatch
from pathproof.support.arrays import FloatArray
from pathproof.support.text import figure

if TYPE_CHECKING:
    from pathproof.checker.proofs.covers import Harms
    from pathproof.posing.posed import PosedQuestion
    from pathproof.questions.cut.result import CutResult
    from pathproof.questions.degrade.question import DegradeQuestion
    from pathproof.questions.degrade.result import DegradeResult

_Answer = TypeVar("_Answer", bound=Result)
_SHARE_OF_SOLVE = 0.05
# The checker measures each pair in plain code before it comes to a proof, and cannot be stopped in that.
_SECONDS_PER_LINK_AND_PAIR, _PAIRS_FOR_POSING = 2e-6, 10
_REPLAYED = ("whatif", "availability", "utilization", "tune")


@dataclass(frozen=True)
class Prover:
    threads: int | None = None

    def find(self, name: str, relaxation: Relaxation, tick: Callable[[], None]) -> tuple[Proof, float, str]:
        """The proof, what it proves, and why not more. `tick` raises when time is up."""
        with Workers(thread_count(self.threads)) as workers:
            return grow(name, relaxation, _brancher(relaxation, workers, Clock(None), tick))

    def routes(self, relaxation: "Harms") -> Callable[[FloatArray], Iterable[Fact]]:
        from pathproof.prover.covers import RouteFinder

        return RouteFinder(relaxation, Workers(1), Clock(None)).broken

    def cut(self, question: "PosedQuestion", seconds: float | None) -> "CutResult":
        from pathproof.questions.assess.study import solve_cut

        return solve_cut(question, seconds)

    def degrade(self, network: Network, asked: "DegradeQuestion") -> "DegradeResult":
        from pathproof.questions.degrade.solve import solve

        return solve(network, asked)


def certify(answer: _Answer, network: Network, effort: Effort, least_seconds: float) -> _Answer:
    """The answer with whatever proofs there is time for."""
    if answer.question == "assess":
        cut: Any = getattr(answer, "cut", None)
        if cut and (effort.certify or cut.seconds >= least_seconds):
            changes: dict[str, Any] = {
                "cut": certify(cut, network, replace(effort, progress=None), least_seconds)
            }
            return replace(answer, **changes)
        return answer
    seconds = _seconds_for(answer, network, effort)
    if (
        not seconds
        or answer.question in _REPLAYED
        or (answer.bound is not None and answer.certified == answer.bound)
    ):
        return answer
    clock, report = Clock(None), checks.progress(effort.progress)

    def tell() -> None:
        report(Progress(answer.value, answer.bound, answer.seconds + clock.seconds))
        if clock.interrupted:
            findings.deadline = -math.inf

    findings = Findings(deadline=stopwatch.now() + seconds, report=tell, is_certifying=True)
    findings.solver = lambda: Prover(effort.threads)
    findings.proofs = {proof.claim: proof for proof in answer.proofs}
    try:
        with clock.catching_interrupt():
            findings.check(network, answer)
    except OutOfBudget:
        return answer
    proofs, bound = {proof.claim: proof for proof in answer.proofs}, answer.certified
    for name, proof in findings.found_proofs.items():
        is_progress = name == "bound" and proof.facts and findings.certified not in (None, bound)
        if name in findings.proven_claims or is_progress:
            proofs[name], bound = proof, findings.certified if name == "bound" else bound
    notes = [f"the checker found a fault in this answer: {fault}" for fault in findings.faults]
    notes += [f"not certified: {claim}" for claim in findings.unchecked if effort.certify]
    if effort.certify and bound not in (None, answer.bound):
        notes.append(f"the certificate proves a bound of {figure(bound or 0)}")
    return replace(
        answer,
        proofs=tuple(proofs.values()),
        certified=bound,
        notes=(*answer.notes, *notes),
        seconds=answer.seconds + clock.seconds,
    )


def _seconds_for(answer: Result, network: Network, effort: Effort) -> float:
    """A bound that was cut short may need a tree without end, so it gets only as long as the solve took."""
    if effort.certify:
        return math.inf if answer.status in ("optimal", "infeasible") else max(1, answer.seconds)
    seconds = min(_SHARE_OF_SOLVE * answer.seconds, (answer.query["time_limit"] or math.inf) - answer.seconds)
    pairs = network.node_count * bool(answer.query.get("all_pairs")) + len(answer.query.get("pairs") or ())
    is_worth = seconds > 2 * _SECONDS_PER_LINK_AND_PAIR * network.link_count * (pairs + _PAIRS_FOR_POSING)
    return (
        seconds
        if is_worth and answer.status in ("optimal", "infeasible") and not answer.query.get("all_pairs")
        else 0
    )


def _brancher(relaxation: Relaxation, workers: Workers, clock: Clock, tick: Callable[[], None]) -> Brancher:
    from pathproof.checker.proofs.covers import Cuts, Harms, Plans
    from pathproof.checker.proofs.efforts import Efforts
    from pathproof.checker.proofs.flows import Flows
    from pathproof.prover.covers import BreachFinder, RouteFinder
    from pathproof.prover.efforts import EffortBrancher
    from pathproof.prover.flows import FlowFinder
    from pathproof.prover.linear import LinearBrancher

    match relaxation:
        case Efforts():
            return EffortBrancher(relaxation, workers, clock, tick)
        case Cuts() | Harms():
            return LinearBrancher(relaxation, RouteFinder(relaxation, workers, clock), tick)
        case Plans():
            return LinearBrancher(relaxation, BreachFinder(relaxation, workers, clock), tick)
    assert isinstance(relaxation, Flows)
    return LinearBrancher(relaxation, FlowFinder(relaxation, clock), tick)
