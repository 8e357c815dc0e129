"""Checking an assessment."""

import math
from collections.abc import Iterator
from typing import Any

from pathproof.arrays import floats
from pathproof.assessment.result import Assessment, PairFinding
from pathproof.cuts.question import Question, pose
from pathproof.network import Network
from pathproof.pairs import list_pairs
from pathproof.text import quoted
from pathproof.verification.cut import check_cut
from pathproof.verification.findings import Findings
from pathproof.verification.plain_graph import PlainGraph
from pathproof.verification.question import policy_of

_POSED = ("threshold", "stretch", "length", "loss", "remove", "group", "cost")


def check_assessment(network: Network, found: Assessment, findings: Findings) -> None:
    keywords: dict[str, Any] = {name: found.query.get(name) for name in _POSED}
    pairs, policy = list_pairs(network, found.query.get("pairs")), policy_of(network, found)
    question = pose(network, pairs, policy, [], confidence=None, allow_endpoints=True, **keywords)
    findings.claim("each pair's failures take it past its limit", _pair_faults(question, found))
    counts = [pair.failures for pair in found.pairs if pair.failures is not None]
    wrong = min(counts, default=None) != found.value
    findings.claim("the value is the least of them", ["the value is not the least of the pairs'"] * wrong)
    if found.cut is not None:
        check_cut(network, found.cut, findings)
        findings.proven_bound = None
    findings.unchecked.append("that no fewer failures break each pair, the curve, and the slow-downs")


def _pair_faults(question: Question, found: Assessment) -> Iterator[str]:
    network, graph = question.network, PlainGraph(question.network, question.lengths)
    ends = list(zip(question.pairs.sources.tolist(), question.pairs.targets.tolist(), strict=True))
    limits = question.limits(question.thresholds(floats([graph.distance(*pair) for pair in ends])))
    # A pair that is listed twice may have two limits.
    asked: dict[tuple[int, int], list[float]] = {}
    for pair_ends, limit in sorted(zip(ends, limits.tolist(), strict=True), reverse=True):
        asked.setdefault(pair_ends, []).append(limit)
    if len(found.pairs) != len(ends):
        yield f"there are {len(found.pairs):,} findings for {len(ends):,} pairs"
    for pair in sorted(found.pairs, key=lambda pair: pair.threshold or 0):
        name, its_ends = (
            f"{quoted(pair.source)} to {quoted(pair.target)}",
            (network.find(pair.source), network.find(pair.target)),
        )
        if not asked.get(its_ends):
            yield f"the pair {name} was not asked about"
            continue
        limit = asked[its_ends].pop()
        if pair.failures is None:
            continue
        nodes, links = {network.find(node) for node in pair.nodes}, {link.index for link in pair.links}
        if not _may_fail(question, pair, nodes, links) or nodes & set(its_ends):
            yield f"the failures of {name} are not {pair.failures} that the question allows"
        elif graph.distance(*its_ends, nodes, links) <= limit:
            yield f"the pair {name} stays within its limit"


def _may_fail(question: Question, pair: PairFinding, nodes: set[int], links: set[int]) -> bool:
    fallen, others = (nodes, links) if question.removes_nodes else (links, nodes)
    elements, groups = fallen, question.groups
    if groups is not None:
        elements = {groups.names.index(name) if name in groups.names else -1 for name in pair.groups}
        if fallen != {
            place for place in range(len(groups.of_each)) if elements & set(groups.of_each[place].tolist())
        }:
            return False
    can_fail = all(0 <= each < len(question.cost) and math.isfinite(question.cost[each]) for each in elements)
    return can_fail and not others and len(elements) == pair.failures
