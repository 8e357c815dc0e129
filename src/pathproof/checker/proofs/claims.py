"""Settling a claim: by the answer's certificate, by a short search, or by a proof that is found now."""

import math
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass
from functools import cache

from pathproof.checker.findings import Findings, OutOfBudget
from pathproof.checker.proofs.tree import FalseProof, Relaxation, proven_by


@dataclass(frozen=True)
class Claim:
    """`name` is that of its proof. The claim called `bound` is the one that `certified` is about."""

    name: str
    text: str
    stated: float | None
    fields: tuple[str, ...] = ("status", "bound")
    is_main: bool = False
    in_user_units: Callable[[float], float | None] = float


def settle(
    claim: Claim,
    findings: Findings,
    relax: Callable[[], Relaxation] | None,
    *searches: Callable[[], Iterable[str]],
) -> bool:
    """Returns whether it was confirmed. A search gives the faults, or raises OutOfBudget."""
    relax, reason = relax and cache(relax), "there are too many to try"
    try:
        if relax and (given := findings.proofs.get(claim.name)):
            proven = proven_by(given, relax(), findings.tick)
            del findings.proofs[claim.name]
            if _record(claim, findings, proven, is_certificate=True):
                return findings.claim(f"{claim.text}, by its certificate", [])
        for search in () if findings.is_certifying and relax else searches:
            with suppress(OutOfBudget):
                holds = findings.claim(claim.text, search())
                return holds and _record(claim, findings, math.inf, is_certificate=False)
        findings.tick()
        if relax:
            with findings.briefly(unless=claim.is_main):
                proof, proven, reason = findings.solver().find(claim.name, relax(), findings.tick)
            findings.found_proofs[claim.name] = proof
            if not findings.is_certifying:
                proven = proven_by(proof, relax(), findings.tick) if proven == math.inf else -math.inf
            if _record(claim, findings, proven, is_certificate=findings.is_certifying):
                return findings.claim(f"{claim.text}, by a proof that was found now, and checked", [])
    except FalseProof as error:
        findings.faults.append(f"the proof that {claim.text} is refused: {error}")
        return False
    except OutOfBudget:
        reason = "time ran out"
    findings.leave_open(
        f"that {claim.text} rests on the solver: {reason}", *claim.fields, is_main=claim.is_main
    )
    return False


def _record(claim: Claim, findings: Findings, proven: float, *, is_certificate: bool) -> bool:
    if claim.name == "bound":
        shown = (
            claim.stated
            if proven == math.inf
            else claim.in_user_units(proven)
            if proven > -math.inf
            else None
        )
        findings.show(shown, is_certificate=is_certificate)
    findings.proven_claims |= {claim.name} if proven == math.inf else set()
    return proven == math.inf
