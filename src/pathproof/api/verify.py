"""The function `verify`."""

import math
import os
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any

from pathproof.api.catalogue import QUESTIONS
from pathproof.api.load import from_dict, load
from pathproof.checker.common import check_certified, check_common, unchecked_fields
from pathproof.checker.findings import Findings, Solver
from pathproof.model.network import Network, require_network
from pathproof.model.result import Progress, Result
from pathproof.support import checks, stopwatch
from pathproof.support.errors import InputError
from pathproof.support.files import FilePath
from pathproof.support.json_records import Document
from pathproof.support.rows import Rows
from pathproof.support.text import printable


@dataclass(frozen=True)
class Verdict(Document):
    """What `verify` found. It is true if the answer has no fault."""

    valid: bool
    faults: tuple[str, ...]
    confirmed: tuple[str, ...]
    unchecked: tuple[str, ...]
    """Claims that the answer carries no proof of."""
    proven_bound: float | None
    """As much of the answer's bound as was confirmed."""
    main_claim: str = ""
    main_claim_confirmed: bool = False
    unchecked_fields: tuple[str, ...] = ()
    """The answer's fields that were not derived again, such as `seconds` or `pairs.bound`."""
    strict: bool = False
    """If so, the verdict is true only if nothing is `unchecked`."""

    def __bool__(self) -> bool:
        return self.valid and not (self.strict and self.unchecked)

    def __str__(self) -> str:
        groups = (("fault", self.faults), ("confirmed", self.confirmed), ("not checked", self.unchecked))
        lines = [f"  {title}: {printable(line)}" for title, group in groups for line in group]
        if not self.valid:
            return "\n".join(["The answer does not hold.", *lines])
        first = (
            f"The answer holds. Its main claim is confirmed: {self.main_claim}."
            if self.main_claim_confirmed
            else f"No fault was found, but the main claim is not confirmed: that {self.main_claim}."
        )
        if self.main_claim_confirmed and not self:
            first = f"The main claim is confirmed, but not every other: {self.main_claim}."
        return "\n".join([first, *lines, f"  fields not checked: {', '.join(self.unchecked_fields)}"])


def verify(
    network: Network,
    result: Result | Mapping[str, Any] | FilePath,
    *,
    strict: bool = False,
    time_limit: float | None = 60,
    progress: Callable[[Progress], None] | None = None,
) -> Verdict:
    """Check an answer, its JSON or the file that holds it against the network.

    A claim is confirmed by the answer's certificate, by a search in plain code, or by a proof that is found
    now and then checked like a certificate. `time_limit` ends these; what the answer states outright is
    always checked in full. With `strict`, the verdict is true only if every claim was confirmed.
    """
    started, seconds = stopwatch.now(), checks.time_limit(time_limit)
    strict, report = checks.switch("strict", strict), checks.progress(progress)
    require_network(network)
    if isinstance(result, str | os.PathLike):
        result = load(result)
    elif isinstance(result, Mapping):
        result = from_dict(dict(result))
    if not isinstance(result, Result):
        raise InputError(f"expected an answer or the path of one, not {type(result).__name__}")
    if result.question not in QUESTIONS:
        raise InputError(f"verify cannot check an answer to {result.question}")
    if isinstance(pairs := getattr(result, "pairs", None), Rows):
        result = replace(result, **{"pairs": tuple(pairs)})  # type: ignore[arg-type]  # noqa: PIE804 - read many times
    findings = Findings(
        deadline=math.inf if seconds is None else started + seconds,
        report=lambda: report(Progress(result.value, findings.proven_bound, stopwatch.now() - started)),
        is_strict=strict,
        proofs={proof.claim: proof for proof in result.proofs},
        solver=_prover,
    )
    check_common(network, result, findings)
    try:
        findings.check(network, result)
    except InputError as error:
        findings.faults.append(f"the answer's question cannot be asked of this network: {error}")
    check_certified(result, findings)
    profile = result.query.get("profile")
    if isinstance(profile, Mapping) and {"node_sources", "link_sources"} & profile.keys():
        findings.leave_open("the signatures and tables behind the attributes that the answer records")
    return Verdict(
        valid=not findings.faults,
        faults=tuple(findings.faults),
        confirmed=tuple(findings.confirmed),
        unchecked=tuple(findings.unchecked),
        proven_bound=findings.proven_bound,
        main_claim=findings.main_claim,
        main_claim_confirmed=not (findings.faults or findings.is_main_claim_open),
        unchecked_fields=unchecked_fields(result, findings),
        strict=strict,
    )


def _prover() -> Solver:
    from pathproof.prover.prover import Prover

    return Prover()
