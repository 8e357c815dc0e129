"""Checking an answer to `whatif`."""

import math
from collections import Counter
from collections.abc import Iterator

from pathproof.checker.common import is_dropped_as_stated, is_link, matched_pairs
from pathproof.checker.findings import Findings, agree
from pathproof.checker.plain_question import plain_limits, plain_thresholds, pose_again
from pathproof.checker.plain_routing import PlainRouting, plain_distances
from pathproof.checker.utilization import check_beside
from pathproof.model.network import Network
from pathproof.posing.posed import PosedQuestion
from pathproof.posing.saved_question import saved_question
from pathproof.posing.weights import pose_weights
from pathproof.questions.whatif.question import WhatIfQuestion
from pathproof.questions.whatif.result import PairChange, WhatIfResult
from pathproof.support.arrays import where
from pathproof.support.text import counted, quoted

_LATER_FIELDS = ("end_down_count", "rerouted_count", "broken_weight", "total_weight")


def check(network: Network, answer: WhatIfResult, findings: Findings) -> None:
    asked = saved_question(network, answer, WhatIfQuestion)
    question = pose_again(network, asked)
    findings.cover("status", "value", "bound", "nodes", "links", "groups", "pairs", "changed_count")
    findings.cover(*(name for name in _LATER_FIELDS if getattr(answer, name) is not None))
    unknown = sum(pair.broken is None for pair in answer.pairs)
    broken = f"{counted(int(answer.value or 0), 'pair')} {'is' if answer.value == 1 else 'are'} broken"
    findings.main_claim = f"only {broken}" if unknown else broken
    if unknown:
        findings.leave_open(f"the answer did not measure {counted(unknown, 'pair')}", "pairs", is_main=True)
    findings.claim("what is down is what the question names", _outage_faults(question, answer))
    if findings.claim(
        "each pair's lengths and routes are as stated", _Pairs(question, answer, findings).faults()
    ):
        findings.claim("the counts and the order follow from the pairs", _summary_faults(answer))
    check_beside(network, answer, answer.utilization, findings, 0)


def _outage_faults(question: PosedQuestion, answer: WhatIfResult) -> Iterator[str]:
    network, down = question.network, question.outages
    nodes = tuple(network.node_ids[node] for node in where(down.nodes)) if down else ()
    links, groups = (where(down.links).tolist(), down.groups) if down else ([], ())
    are_links = all(is_link(network, link) for link in answer.links)
    if (answer.nodes, [link.index for link in answer.links], answer.groups) != (
        nodes,
        links,
        groups,
    ) or not are_links:
        yield "other nodes, links or groups are said to be down than the question names"


class _Pairs:
    def __init__(self, question: PosedQuestion, answer: WhatIfResult, findings: Findings) -> None:
        self.question, self.answer, self.findings = question, answer, findings
        self.intact = question.intact or question
        self.graphs = PlainRouting(self.intact), PlainRouting(question)

    def faults(self) -> Iterator[str]:
        thresholds = plain_thresholds(self.intact, plain_distances(self.intact))
        limits = plain_limits(self.intact, thresholds, if_none=math.inf)
        matched, faults = matched_pairs(self.question, thresholds, self.answer.pairs)
        yield from faults
        asked = self.question.asked.pairs
        weights = None if asked.weight is None else pose_weights(self.question, asked, [])[0].tolist()
        # Pairs with the same ends and limit may have been matched either way round.
        if Counter((ends, stated.threshold, stated.weight) for stated, _, ends in matched) != Counter(
            (ends, stated.threshold, weights and weights[place]) for stated, place, ends in matched
        ):
            yield "a pair has another weight than stated"
        for stated, place, ends in matched:
            if fault := self._fault(stated, place, ends, thresholds[place], limits[place]):
                yield f"the pair {quoted(stated.source)} to {quoted(stated.target)} {fault}"

    def _fault(
        self, stated: PairChange, place: int, ends: tuple[int, int], threshold: float, limit: float
    ) -> str | None:
        distances = [graph.distance(*ends) for graph in self.graphs]
        before, after = (
            self.question.one_in_user_units(place, each) if each < math.inf else each for each in distances
        )
        metric = self.graphs[1].metric(*ends) if self.question.routing else after
        said = stated.threshold, stated.before, stated.after, stated.metric
        # A pair that was not measured may leave its figures out, but those that it gives must be true.
        is_measured = stated.broken is not None
        if not all(
            agree(own, true)
            for own, true in zip(said, (threshold, before, after, metric), strict=True)
            if is_measured or own is not None
        ):
            return "has another limit, length or metric than stated"
        if is_measured and stated.broken != (distances[1] == math.inf or distances[1] > limit):
            return f"is {'not ' if stated.broken else ''}broken"
        drops = self.graphs[1].drops(*ends, (), ()) if stated.dropped_at is not None else set()
        if not is_dropped_as_stated(self.question.network, stated, drops):
            return "is not dropped where it is said to be, or for another reason"
        for name, graph in zip(("route_before", "route_after"), self.graphs, strict=True):
            if not (links := getattr(stated, name)) and graph.metric(*ends) < math.inf:
                self.findings.open_fields.add(f"pairs.{name}")
            elif links and not graph.is_taken(*ends, links):
                return f"has a {name} that its traffic does not take"
        return None


def _summary_faults(answer: WhatIfResult) -> Iterator[str]:
    ranks = [{True: 0, None: 1, False: 2}[pair.broken] for pair in answer.pairs]
    changed = [pair for pair in answer.pairs if pair.broken is not None and _has_changed(pair)]
    down = set(answer.nodes)
    for name, actual in (
        ("value", ranks.count(0)),
        ("bound", ranks.count(0) + ranks.count(1)),
        ("status", "unknown" if 1 in ranks else "optimal"),
        ("changed_count", len(changed)),
        (
            "end_down_count",
            sum(not down.isdisjoint((pair.source, pair.target)) for pair in answer.pairs if pair.broken),
        ),
        ("rerouted_count", sum(down.isdisjoint((pair.source, pair.target)) for pair in changed)),
    ):
        if getattr(answer, name) != actual and not (name in _LATER_FIELDS and getattr(answer, name) is None):
            yield f"the {name} is {quoted(getattr(answer, name))}, but the pairs give {quoted(actual)}"
    for name, pairs in (
        ("broken_weight", [each for each in answer.pairs if each.broken]),
        ("total_weight", answer.pairs),
    ):
        total = math.fsum(each.weight or 0 for each in pairs)
        if getattr(answer, name) != (None if answer.query.get("weight") is None else total):
            yield f"the {name} is not that of the pairs"
    if ranks != sorted(ranks):
        yield "the broken pairs are not listed first"


def _has_changed(pair: PairChange) -> bool:
    if pair.before is None or pair.after is None:
        return pair.before != pair.after
    return abs(pair.before - pair.after) > 1e-9 * pair.after
