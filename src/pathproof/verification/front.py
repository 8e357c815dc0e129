"""The function `verify`."""

import os
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from pathproof.errors import InputError
from pathproof.files import FilePath
from pathproof.network import Network, require_network
from pathproof.result import Result
from pathproof.serial import Document
from pathproof.stored import from_dict, load
from pathproof.text import printable
from pathproof.verification.assess import check_assessment
from pathproof.verification.cut import check_cut
from pathproof.verification.degrade import check_degrade
from pathproof.verification.findings import Findings
from pathproof.verification.route import check_route
from pathproof.verification.seclude import check_seclude

_CHECKS: dict[str, Callable[[Network, Any, Findings], None]] = {
    "cut": check_cut,
    "degrade": check_degrade,
    "route": check_route,
    "seclude": check_seclude,
    "assess": check_assessment,
}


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

    def __bool__(self) -> bool:
        return self.valid

    def __str__(self) -> str:
        groups = (("fault", self.faults), ("confirmed", self.confirmed), ("not checked", self.unchecked))
        lines = [f"  {title}: {printable(line)}" for title, group in groups for line in group]
        return "\n".join(["The answer holds." if self.valid else "The answer does not hold.", *lines])


def verify(network: Network, result: Result | Mapping[str, Any] | FilePath) -> Verdict:
    """Check an answer, its JSON or the file that holds it against the network, without solving again."""
    require_network(network)
    if isinstance(result, str | os.PathLike):
        result = load(result)
    elif isinstance(result, Mapping):
        result = from_dict(dict(result))
    if not isinstance(result, Result):
        raise InputError(f"expected an answer or the path of one, not {type(result).__name__}")
    if result.question not in _CHECKS:
        raise InputError(f"verify cannot check an answer to {result.question}")
    findings = Findings()
    if result.network != network.hash:
        findings.faults.append(
            "the answer is for another network, or for other attributes or directions: the hashes differ"
        )
    try:
        _CHECKS[result.question](network, result, findings)
    except InputError as error:
        findings.faults.append(f"the answer's question cannot be asked of this network: {error}")
    profile = result.query.get("profile")
    if isinstance(profile, Mapping) and {"node_sources", "link_sources"} & profile.keys():
        findings.unchecked.append("the signatures and tables behind the attributes that the answer records")
    return Verdict(
        valid=not findings.faults,
        faults=tuple(findings.faults),
        confirmed=tuple(findings.confirmed),
        unchecked=tuple(findings.unchecked),
        proven_bound=findings.proven_bound,
    )
