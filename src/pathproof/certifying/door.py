"""All that an answer, or `verify`, may ask of the search for proofs."""

import math
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any, TypeVar

from pathproof.catalogue import find
from pathproof.certifying.growing import Brancher, grow
from pathproof.engine.solver.clock import Clock
from pathproof.engine.solver.workers import Workers, thread_count
from pathproof.model.network import Network
from pathproof.model.proof import Proof
from pathproof.model.result import Progress, Result
from pathproof.support import checks, stopwatch
from pathproof.support.text import figure
from pathproof.verification.findings import Findings, OutOfBudget
from pathproof.verification.proofs.tree import Relaxation

if TYPE_CHECKING:
    from pathproof.posing.question import Question
    from pathproof.questions.cut.result import CutResult
    from pathproof.questions.degrade.result import DegradeResult

_Answer = TypeVar("_Answer", bound=Result)
_SHARE_OF_SOLVE = 0.05
# The checker measures each pair in plain code before it comes to a proof, and cannot be stopped in that.
_SECONDS_PER_LINK_AND_PAIR, _PAIRS_FOR_POSING = 2e-6, 10
_REPLAYED = ("whatif", "availability")


class Prover:
    def find(
        self, name: str, relaxation: Relaxation, tick: Callable[[], None], threads: int | None = None
    ) -> tuple[Proof, float, str]:
        """The proof, what it proves, and why not more. `tick` raises when time is up."""
        with Workers(thread_count(threads)) as workers:
            return grow(name, relaxation, _brancher(relaxation, workers, Clock(None), tick))

    def cut(self, question: "Question", seconds: float | None) -> "CutResult":
        from pathproof.studies.assess.study import solve_cut

        return solve_cut(question, seconds)

    def degrade(
        self, network: Network, keywords: Mapping[str, Any], seconds: float | None
    ) -> "DegradeResult":
        from pathproof.questions.degrade.degrade import degrade

        return degrade(network, **keywords, time_limit=seconds)

    def certify(self, answer: _Answer, network: Network, asked: Mapping[str, Any]) -> _Answer:
        if answer.question == "assess":
            cut = getattr(answer, "cut", None) if asked["certify"] else None
            changes: dict[str, Any] = (
                {"cut": self.certify(cut, network, {**asked, "progress": None})} if cut else {}
            )
            return replace(answer, **changes)
        seconds = _seconds_for(answer, network, asked)
        if (
            not seconds
            or answer.question in _REPLAYED
            or (answer.bound is not None and answer.certified == answer.bound)
        ):
            return answer
        clock, report = Clock(None), checks.progress(asked.get("progress"))

        def tell() -> None:
            report(Progress(answer.value, answer.bound, answer.seconds + clock.seconds))
            if clock.interrupted:
                findings.deadline = -math.inf

        findings = Findings(deadline=stopwatch.now() + seconds, report=tell, is_certifying=True)
        findings.find_proof = partial(self.find, threads=asked["threads"])
        findings.proofs = {proof.claim: proof for proof in answer.proofs}
        try:
            with clock.catching_interrupt():
                find(f"verification.{answer.question}", "check")(network, answer, findings)
        except OutOfBudget:
            return answer
        proofs, bound = {proof.claim: proof for proof in answer.proofs}, answer.certified
        for name, proof in findings.found_proofs.items():
            is_progress = name == "bound" and proof.facts and findings.certified not in (None, bound)
            if name in findings.proven_claims or is_progress:
                proofs[name], bound = proof, findings.certified if name == "bound" else bound
        notes = [f"the checker found a fault in this answer: {fault}" for fault in findings.faults]
        notes += [f"not certified: {claim}" for claim in findings.unchecked if asked["certify"]]
        if asked["certify"] and bound not in (None, answer.bound):
            notes.append(f"the certificate proves a bound of {figure(bound or 0)}")
        return replace(
            answer,
            proofs=tuple(proofs.values()),
            certified=bound,
            notes=(*answer.notes, *notes),
            seconds=answer.seconds + clock.seconds,
        )


def _seconds_for(answer: Result, network: Network, asked: Mapping[str, Any]) -> float:
    """A bound that was cut short may need a tree without end, so it gets only as long as the solve took."""
    if asked["certify"]:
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
    from pathproof.certifying.covers import BreachFinder, RouteFinder
    from pathproof.certifying.efforts import EffortBrancher
    from pathproof.certifying.flows import FlowFinder
    from pathproof.certifying.linear import LinearBrancher
    from pathproof.verification.proofs.covers import Cuts, Harms, Plans
    from pathproof.verification.proofs.efforts import Efforts
    from pathproof.verification.proofs.flows import Flows

    match relaxation:
        case Efforts():
            return EffortBrancher(relaxation, workers, clock, tick)
        case Cuts() | Harms():
            return LinearBrancher(relaxation, RouteFinder(relaxation, workers, clock), tick)
        case Plans():
            return LinearBrancher(relaxation, BreachFinder(relaxation, workers, clock), tick)
    assert isinstance(relaxation, Flows)
    return LinearBrancher(relaxation, FlowFinder(relaxation, clock), tick)
