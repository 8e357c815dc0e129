"""Checking the fields that every answer has, and listing those that nothing checked."""

import dataclasses
from collections.abc import Iterator, Sequence
from typing import Any, Protocol, TypeVar

import numpy as np

from pathproof.checker.findings import Findings, agree
from pathproof.model.corrections import what_changed
from pathproof.model.link_ids import link_ids
from pathproof.model.network import Network
from pathproof.model.result import LinkLike, Result
from pathproof.posing.posed import PosedQuestion
from pathproof.support.arrays import FloatArray
from pathproof.support.rows import Rows
from pathproof.support.text import figure, quoted


class _StatedPair(Protocol):
    @property
    def source(self) -> str: ...
    @property
    def target(self) -> str: ...
    @property
    def threshold(self) -> float | None: ...


_Stated = TypeVar("_Stated", bound=_StatedPair)


def check_common(network: Network, answer: Result, findings: Findings) -> None:
    findings.cover("question", "network", "names", "method")
    if answer.network != network.hash:
        findings.faults.append(
            "the answer is for another network, or for other attributes or directions: the hashes differ"
            + what_changed(network.notes, answer.version)
        )
    if answer.method != answer.query.get("method", "exact"):
        findings.faults.append("the method is not the one that was asked for")
    if answer.status == "unknown":
        findings.open_fields.add("status")
    places = {id_: place for place, id_ in enumerate(network.node_ids)} if answer.names else {}
    wrong = (
        id_ for id_, name in answer.names.items() if id_ not in places or network.name(places[id_]) != name
    )
    findings.claim(
        None, (f"the node {quoted(id_)} is not called {quoted(answer.names[id_])}" for id_ in wrong)
    )


def check_certified(answer: Result, findings: Findings) -> None:
    """Once all the claims have been gone through."""
    findings.cover("certified", "proofs", "proof_file")
    stated, shown = answer.certified, findings.certified
    if (
        findings.proofs
        or answer.proof_file
        or len({proof.claim for proof in answer.proofs}) < len(answer.proofs)
    ):
        findings.open_fields |= {"certified", "proofs", "proof_file"}
    elif findings.faults or agree(stated, shown):
        return
    elif stated is None or (shown is not None and findings.sign * (shown - stated) > 0):
        findings.open_fields.add("certified")  # it understates them
    else:
        proven = "nothing" if shown is None else f"a bound of {figure(shown, 12)}"
        findings.faults.append(f"the certificates prove {proven}, not {figure(stated, 12)}")


def is_link(network: Network, link: LinkLike) -> bool:
    """Answers before version 0.4 give no ids."""
    if not 0 <= link.index < network.link_count:
        return False
    ends = tuple(network.node_ids[side[link.index]] for side in (network.sources, network.targets))
    return (link.source, link.target) == ends and link.id in (
        None,
        *link_ids(network)[link.index : link.index + 1],
    )


def unchecked_fields(answer: Result, findings: Findings) -> tuple[str, ...]:
    return tuple(dict.fromkeys(_uncovered([answer], "", findings, is_covered=False)))


def _uncovered(
    records: Sequence[object], prefix: str, findings: Findings, *, is_covered: bool
) -> Iterator[str]:
    """It goes into a field only if what is inside has been treated in more than one way."""
    named = findings.covered_fields | findings.open_fields
    for name in dict.fromkeys(name for record in records for name in _field_names(record)):
        path, values = prefix + name, [getattr(record, name, None) for record in records]
        covered = (is_covered or path in findings.covered_fields) and path not in findings.open_fields
        if any(each.startswith(f"{path}.") for each in named):
            parts = [
                part
                for value in values
                for part in (
                    value[:1] if isinstance(value, Rows) else value if isinstance(value, tuple) else [value]
                )
            ]
            yield from _uncovered(parts, f"{path}.", findings, is_covered=covered)
        elif not covered:
            yield path


def _field_names(record: object) -> list[str]:
    return [each.name for each in dataclasses.fields(record)] if dataclasses.is_dataclass(record) else []


def is_dropped_as_stated(network: Network, pair: Any, drops: set[tuple[int, str]]) -> bool:
    """An answer need not say where, as when it is too late to trace the routes."""
    stated = pair.dropped_at, pair.dropped_for
    return stated == (None, None) or stated in {(network.node_ids[node], why) for node, why in drops}


def main_claim(answer: Result, solution: str, *, impossible: str) -> str:
    """`solution` is such as "the cut is"."""
    claims = {"optimal": f"{solution} optimal", "feasible": f"{solution} valid", "infeasible": impossible}
    return claims.get(answer.status, "nothing was found")


def matched_pairs(
    question: PosedQuestion, thresholds: FloatArray, stated: Sequence[_Stated]
) -> tuple[list[tuple[_Stated, int, tuple[int, int]]], list[str]]:
    """Each with its place in the question and its ends, by target; and the faults.

    A pair that is listed twice may have two limits.
    """
    ids, pairs = question.network.node_ids, question.pairs
    ends = list(zip(pairs.sources.tolist(), pairs.targets.tolist(), strict=True))
    asked: dict[tuple[str, str], list[int]] = {}
    for place in np.argsort(-np.nan_to_num(thresholds, nan=-1), kind="stable").tolist():
        asked.setdefault((ids[ends[place][0]], ids[ends[place][1]]), []).append(place)
    matched, faults = (
        [],
        [f"there are {len(stated):,} findings for {len(ends):,} pairs"] * (len(stated) != len(ends)),
    )
    for pair in sorted(stated, key=lambda pair: -1 if pair.threshold is None else pair.threshold):
        if places := asked.get((pair.source, pair.target)):
            matched.append((pair, place := places.pop(), ends[place]))
        else:
            faults.append(f"the pair {quoted(pair.source)} to {quoted(pair.target)} was not asked about")
    return sorted(matched, key=lambda each: each[2][1]), faults
