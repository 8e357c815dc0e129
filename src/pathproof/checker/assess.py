"""Checking an assessment."""

import math
import sys
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, pairwise

from pathproof.checker.common import (
    check_certified,
    check_common,
    is_dropped_as_stated,
    is_link,
    matched_pairs,
)
from pathproof.checker.cut import check as check_cut
from pathproof.checker.findings import Findings, OutOfBudget, agree
from pathproof.checker.plain_failures import PlainFailures
from pathproof.checker.plain_question import (
    plain_limits,
    plain_thresholds,
    pose_again,
    with_plain_thresholds,
)
from pathproof.checker.plain_routing import PlainRouting, plain_distances, plain_graph
from pathproof.checker.replay import Replay, is_over
from pathproof.checker.side_solves import check_side_solves
from pathproof.checker.utilization import check_beside
from pathproof.model.network import Network
from pathproof.posing import parts
from pathproof.posing.posed import PosedQuestion
from pathproof.posing.saved_question import saved_question
from pathproof.questions.assess.findings import PairFinding
from pathproof.questions.assess.question import AssessQuestion
from pathproof.questions.assess.result import Assessment
from pathproof.questions.cut.question import CutQuestion, OfMethods
from pathproof.questions.cut.result import CutResult
from pathproof.support.text import counted, quoted

_CUTS_OWN = {"pairs", "allow_endpoints", *vars(parts.Effort()), *vars(OfMethods())}
_SHARED_WITH_CUT = CutQuestion.saved().keys() - _CUTS_OWN - {*vars(parts.Pairs()), *vars(parts.Limit())}


def check(network: Network, found: Assessment, findings: Findings) -> None:
    question = pose_again(network, saved_question(network, found, AssessQuestion))
    _Check(with_plain_thresholds(question, plain_distances), found, findings).run()
    if not findings.faults:
        check_side_solves(question, found, findings)
    check_beside(network, found, found.utilization, findings, found.query.get("up_to"))
    if found.baseline is not None:
        findings.leave_open("the comparison with the baseline, which the answer does not hold", "baseline")


@dataclass(frozen=True)
class _Pair:
    """A finding, beside what the question says of its pair."""

    stated: PairFinding
    place: int
    ends: tuple[int, int]
    distance: float
    threshold: float
    limit: float

    def __str__(self) -> str:
        return f"{quoted(self.stated.source)} to {quoted(self.stated.target)}"


class _Check:
    def __init__(self, question: PosedQuestion, found: Assessment, findings: Findings) -> None:
        self.question, self.found, self.findings, self.network = question, found, findings, question.network
        self.graph, self.up_to = plain_graph(question), found.query.get("up_to")
        self.failures = PlainFailures(question, self.graph, findings)
        self._worst: dict[int, list[float]] = {}
        self.pairs: list[_Pair] = []

    def run(self) -> None:
        found, findings, claim = self.found, self.findings, self.findings.claim
        findings.cover("status", "value", "bound", "pairs", "unbreakable_count", "require", "passed")
        findings.cover(*["undecided_count"] * (self.up_to is not None))
        findings.cover(*["finished_up_to"] * (found.finished_up_to is not None))
        findings.main_claim = self._main_claim()
        if not (
            claim(None, self._matching_faults())
            and claim("each pair's limit, length and route are as stated", self._faults(self._before_fault))
            and claim("each pair's failures take it past its limit", self._faults(self._after_fault))
            and claim("the value, the bound and the verdict follow from the pairs'", self._summary_faults())
        ):
            return
        self._check_bounds()
        self._check_unbreakable()
        self._check_worst()
        self._check_single_points()
        self._check_disconnecting()
        self._check_sensitive()
        if found.cut is not None:
            self._check_cut(found.cut)

    def _main_claim(self) -> str:
        found = self.found
        if found.passed is not None:
            return f"the requirement is {'met' if found.passed else 'not met'}"
        if found.bound is None:
            return "no failures break any pair"
        return f"it takes at least {counted(int(found.bound), 'failure')} to break a pair"

    def _matching_faults(self) -> Iterator[str]:
        """Also fills `pairs`."""
        distances = plain_distances(self.question)
        thresholds = plain_thresholds(self.question, distances)
        limits = plain_limits(self.question, thresholds, if_none=sys.float_info.max)
        matched, faults = matched_pairs(self.question, thresholds, self.found.pairs)
        for stated, at, ends in matched:
            self.pairs.append(
                _Pair(stated, at, ends, float(distances[at]), float(thresholds[at]), float(limits[at]))
            )
        yield from faults

    def _faults(self, fault_of: Callable[[_Pair], str | None]) -> Iterator[str]:
        return (f"the pair {pair} {fault}" for pair in self.pairs if (fault := fault_of(pair)))

    def _shown(self, pair: _Pair, distance: float) -> float:
        return self.question.one_in_user_units(pair.place, distance) if distance < math.inf else math.inf

    def _is_route(self, pair: _Pair, name: str, length: float, down: set[int]) -> bool:
        """A survey may list only the routes of its first pairs."""
        links = getattr(pair.stated, name)
        if length < math.inf and not links and self.found.undecided_count is not None:
            self.findings.open_fields.add(f"pairs.{name}")
            return True
        if length == math.inf and not links:
            return True
        return bool(links) and self.graph.is_taken(*pair.ends, links, *self.failures.fallen(down))

    def _before_fault(self, pair: _Pair) -> str | None:
        stated, before = pair.stated, self._shown(pair, pair.distance)
        if (stated.status, stated.bound, stated.before, stated.headroom) == ("unknown", 0, None, None):
            # It was not even measured in time, but what it does say must be true.
            self.findings.open_fields.add("pairs")
            is_true = stated.threshold is None or agree(stated.threshold, pair.threshold)
            is_true &= not stated.route_before or self._is_route(pair, "route_before", pair.distance, set())
            return None if is_true else "has another limit or route than stated"
        if not (agree(stated.threshold, pair.threshold) and agree(stated.before, before)):
            return "has another limit or length than stated"
        if not agree(
            stated.headroom,
            pair.threshold - before,
            within=1e-11 * max(stated.threshold or 0, stated.before or 0),
        ):
            return "has another headroom than stated"
        if not self._is_route(pair, "route_before", pair.distance, set()):
            return "has a route_before that its traffic does not take"
        return None

    def _after_fault(self, pair: _Pair) -> str | None:
        stated = pair.stated
        if not is_dropped_as_stated(self.network, stated, self._drops(pair)):
            return "is not dropped where it is said to be, or for another reason"
        if stated.failures is None:
            return self._unbroken_fault(pair)
        if stated.bound is None or not 0 <= stated.bound <= stated.failures:
            return "has a bound that is missing, or above its failures"
        if stated.status != ("optimal" if stated.bound == stated.failures else "feasible"):
            return f"is {stated.status}, which does not fit its failures and its bound"
        if (down := self._elements(pair)) is None:
            return f"has failures that are not {stated.failures} that the question allows"
        after = self.graph.distance(*pair.ends, *self.failures.fallen(down))
        if after <= pair.limit:
            return "stays within its limit"
        if not down and stated.to_disconnect is not None:
            return "is past its limit already, and so has no count to disconnect"
        has_route = self._is_route(pair, "route_after", after, down) if down else not stated.route_after
        if not (agree(stated.after, self._shown(pair, after)) and has_route):
            return "has another length or route after its failures than stated"
        return None

    def _drops(self, pair: _Pair) -> set[tuple[int, str]]:
        if pair.stated.dropped_at is None or not isinstance(self.graph, PlainRouting):
            return set()
        return self.graph.drops(*pair.ends, *self.failures.fallen(self._elements(pair) or ()))

    def _unbroken_fault(self, pair: _Pair) -> str | None:
        stated = pair.stated
        details = (stated.nodes, stated.links, stated.groups, stated.route_after)
        if any(details) or (stated.after, stated.to_disconnect) != (None, None):
            return "has no count of failures, but says what they do"
        if stated.status != ("infeasible" if stated.bound is None else "unknown"):
            return f"is {stated.status}, which does not fit its failures and its bound"
        if stated.status == "infeasible" and not self.question.routing:
            worst = self.graph.distance(
                *pair.ends, *self.failures.fallen(self.failures.candidates(pair.ends))
            )
            return "is said to be unbreakable, but can be broken" if worst > pair.limit else None
        return None

    def _elements(self, pair: _Pair) -> set[int] | None:
        """Those that are said to fail, if they may, and if all that they take with them is listed."""
        stated, network = pair.stated, self.network
        if not all(is_link(network, link) for link in stated.links):
            return None
        nodes, links = {network.find(node) for node in stated.nodes}, {link.index for link in stated.links}
        is_listed_well = sorted(stated.nodes) == sorted(network.node_ids[node] for node in nodes) and len(
            stated.links
        ) == len(links)
        down = self.failures.elements_listed(nodes, links, stated.groups)
        if down is None or not is_listed_well or len(down) != stated.failures:
            return None
        return down if self.failures.may_fail(pair.ends, down) else None

    def _summary_faults(self) -> Iterator[str]:
        found, require = self.found, self.found.query.get("require")
        value = min((pair.failures for pair in found.pairs if pair.failures is not None), default=None)
        bound = min((pair.bound for pair in found.pairs if pair.bound is not None), default=None)
        status = "optimal" if value == bound else "feasible"
        most = self.up_to if isinstance(self.up_to, int) else math.inf
        undecided = sum(pair.status == "unknown" and (pair.bound or 0) <= most for pair in found.pairs)
        passed = None
        if isinstance(require, int) and (bound is None or bound >= require):
            passed = True
        elif isinstance(require, int) and value is not None and value < require:
            passed = False
        if isinstance(require, int) and (load := found.utilization):
            if any(arc.over_at is not None and arc.over_at < require for arc in load.arcs):
                passed = False
            elif passed and load.finished_up_to < require - 1:
                passed = None
        for name, actual in (
            ("value", value),
            ("bound", bound),
            ("status", "infeasible" if bound is None else "unknown" if value is None else status),
            ("unbreakable_count", sum(pair.status == "infeasible" for pair in found.pairs)),
            ("undecided_count", None if found.undecided_count is None and self.up_to is None else undecided),
            ("require", require),
            ("passed", passed),
        ):
            if getattr(found, name) != actual:
                yield f"the {name} is {quoted(getattr(found, name))}, but the pairs give {quoted(actual)}"
        if found.finished_up_to not in (
            None,
            min(len(pair.worst) for pair in found.pairs) if self.up_to else None,
        ):
            yield "the study of every pair was finished up to another count of failures than stated"
        counts = (math.inf if pair.failures is None else pair.failures for pair in found.pairs)
        if any(one > other for one, other in pairwise(counts)):
            yield "the pairs are not listed weakest first"

    def _search(self, claim: str, pairs: list[_Pair], fault: str, is_wrong: Callable[[_Pair], bool]) -> bool:
        """False if that took too long."""
        self.failures.allow(len(pairs))
        try:
            for pair in pairs:
                if is_wrong(pair):
                    self.findings.faults.append(f"the pair {pair} {fault}")
                    return True
        except OutOfBudget:
            return False
        self.findings.claim(claim if pairs else None, [])
        return True

    @cached_property
    def _replay(self) -> Replay:
        return Replay(self.question, self.findings.tick)

    def _worst_lengths(self, pair: _Pair, count: int) -> list[float]:
        """With at most 1, 2, ... failures."""
        if len(self._worst.get(pair.place, ())) < count:
            most = max(count, min(len(pair.stated.worst), self.up_to or 0))
            worst = [0.0] * (most + 1)
            for event in self._replay.events(
                pair.ends, self.failures.can_fail, lambda event: len(event.down) < most
            ):
                worst[len(event.down)] = max(worst[len(event.down)], event.length)
            self._worst[pair.place] = list(accumulate(worst, max))[1:]
        return self._worst[pair.place][:count]

    def _check_bounds(self) -> None:
        found, findings = self.found, self.findings
        pairs = [pair for pair in self.pairs if pair.stated.bound]

        def try_up_to(claim: str, most: float) -> bool:
            def breaks(pair: _Pair) -> bool:
                if (fewer := int(min(most, pair.stated.bound or 0)) - 1) <= 0:
                    return fewer == 0 and pair.distance > pair.limit
                if isinstance(self.up_to, int) and fewer <= self.up_to:
                    return is_over(self._worst_lengths(pair, fewer)[-1], pair.limit)
                return self.failures.can_break(pair.ends, pair.limit, fewer)

            return self._search(claim, pairs, "is broken by fewer failures than its bound", breaks)

        claim, needed = (
            "no fewer failures than its bound break any pair",
            (found.require if found.passed else found.bound) or 0,
        )
        is_settled = try_up_to(f"it takes at least {counted(int(needed), 'failure')} to break a pair", needed)
        if findings.faults or try_up_to(claim, math.inf):
            findings.proven_bound = None if findings.faults else found.bound
            return
        findings.proven_bound = float(needed) if is_settled else None
        findings.leave_open(
            f"that {claim} rests on the solver: there are too many to try",
            "pairs.bound",
            "pairs.status",
            *(() if is_settled and needed == found.bound else ("bound", "status")),
            *(() if is_settled or not found.passed else ("passed",)),
            is_main=not is_settled and found.passed is not False,
        )

    def _check_unbreakable(self) -> None:
        """Under a routing, failing all that can fail is not the worst case."""
        claim = "no failures break the pairs that are said to be unbreakable"
        pairs = [pair for pair in self.pairs if pair.stated.status == "infeasible" and self.question.routing]
        most = len(self.question.failures.cost)
        if not self._search(
            claim, pairs, "can be broken", lambda pair: self.failures.can_break(pair.ends, pair.limit, most)
        ):
            fields = ("pairs.status", "status", "bound", "passed", "unbreakable_count")
            self.findings.leave_open(
                f"that {claim} rests on the solver", *fields, is_main=self.found.passed is not False
            )

    def _check_worst(self) -> None:
        claim, most = (
            "each pair's worst lengths are as stated",
            self.up_to if isinstance(self.up_to, int) else 0,
        )

        def is_wrong(pair: _Pair) -> bool:
            stated = pair.stated.worst
            return not all(
                map(
                    agree,
                    stated,
                    (self._shown(pair, each) for each in self._worst_lengths(pair, len(stated))),
                )
            )

        if any(len(pair.worst) > most for pair in self.found.pairs):
            self.findings.faults.append("a pair has more worst lengths than the failures that were studied")
        elif not self._search(
            claim, [pair for pair in self.pairs if pair.stated.worst], "has other worst lengths", is_wrong
        ):
            self.findings.leave_open(
                f"that {claim} rests on the solver: there are too many to try", "pairs.worst"
            )
        elif any(len(pair.worst) < most for pair in self.found.pairs):
            self.findings.open_fields.add("pairs.worst")

    def _check_single_points(self) -> None:
        claim = "the counts of single points of failure are as stated"
        pairs = [pair for pair in self.pairs if pair.stated.single_points is not None]

        def is_wrong(pair: _Pair) -> bool:
            events = self._replay.events(pair.ends, self.failures.can_fail, lambda event: not event.down)
            count = sum(is_over(event.length, pair.limit) for event in events)
            return pair.stated.failures == 0 or count != pair.stated.single_points

        if not self._search(claim, pairs, "has another count of single points of failure", is_wrong):
            self.findings.leave_open(f"that {claim} rests on the solver", "pairs.single_points")
        elif any(pair.failures != 0 and pair.single_points is None for pair in self.found.pairs):
            self.findings.open_fields.add("pairs.single_points")

    def _check_disconnecting(self) -> None:
        claim = "the counts of failures that disconnect are as stated"
        pairs = [pair for pair in self.pairs if pair.stated.to_disconnect is not None]

        def is_wrong(pair: _Pair) -> bool:
            return not self.failures.disconnects_with(pair.ends, pair.stated.to_disconnect or 0)

        if not self._search(claim, pairs, "takes another count of failures to disconnect", is_wrong):
            self.findings.leave_open(f"that {claim} rests on the solver", "pairs.to_disconnect")
        elif any(pair.failures and pair.to_disconnect is None for pair in self.found.pairs):
            self.findings.open_fields.add("pairs.to_disconnect")

    def _check_sensitive(self) -> None:
        """One that says that no pair depends on it may only not have been looked at in time."""
        self.findings.cover(
            *(f"sensitive.{name}" for name in ("index", "source", "target", "slack", "pair_count"))
        )
        for link in self.found.sensitive:
            stuck = [
                pair
                for pair in self.pairs
                if link.index in pair.stated.route_before
                and pair.distance <= pair.limit < self.graph.distance(*pair.ends, (), {link.index})
            ]
            is_loss = self.question.lengths.unit == "loss"
            rooms = [
                (-math.log1p(-each.threshold) if is_loss else each.threshold) - each.distance
                for each in stuck
            ]
            slack = self._shown(stuck[0], max(0, min(rooms))) if stuck else None
            rounding = 1e-9 * max((pair.threshold for pair in stuck), default=0)
            if not is_link(self.network, link):
                self.findings.faults.append(f"the network has no link {link.index} between the ends stated")
            elif stuck and all((each.slack, each.pair_count) == (None, 0) for each in self.found.sensitive):
                self.findings.open_fields |= {"sensitive.slack", "sensitive.pair_count"}
            elif link.pair_count != len(stuck) or not agree(link.slack, slack, within=rounding):
                self.findings.faults.append(
                    f"link {link.index} has another slack or count of pairs than stated"
                )

    def _check_cut(self, cut: CutResult) -> None:
        inner = self.findings.inner(cut.proofs)
        check_common(self.network, cut, inner)
        with inner.briefly(unless=bool(cut.proofs)):
            check_cut(self.network, cut, inner)
        check_certified(cut, inner)
        if not (inner.faults or self._is_about_the_pairs(cut)):
            inner.faults.append("it answers another question than the assessment's")
        self.findings.adopt(inner, "cut")
        if cut.query.get("allow_endpoints") and not inner.faults:
            self._check_ends_must_fail(cut)

    def _is_about_the_pairs(self, cut: CutResult) -> bool:
        """Whether the cut asks what the assessment does, of every pair that can be broken, and no more."""
        for name in {*cut.query, *_SHARED_WITH_CUT} - _CUTS_OWN:
            if cut.query.get(name) != (self.found.query.get(name) if name in _SHARED_WITH_CUT else None):
                return False
        whole = [pair.stated for pair in self.pairs if pair.distance <= pair.limit]
        breakable = [pair for pair in whole if pair.status != "infeasible"]
        least, most = (
            Counter((pair.source, pair.target, pair.threshold) for pair in pairs)
            for pairs in (breakable, whole)
        )
        # A pair may have proved unbreakable only after the cut was found.
        return least <= Counter(map(tuple, cut.query.get("pairs") or ())) <= most

    def _check_ends_must_fail(self, cut: CutResult) -> None:
        """The ends of pairs may fail only if no cut spares them."""
        claim = "no cut of all pairs spares their ends"
        question = pose_again(
            self.network, saved_question(self.network, cut, CutQuestion).but(allow_endpoints=False)
        )
        graph, limits = plain_graph(question), plain_limits(question, question.pairs.thresholds).tolist()
        failures = PlainFailures(question, graph, self.findings)
        pairs = list(
            zip(
                zip(question.pairs.sources.tolist(), question.pairs.targets.tolist(), strict=True),
                limits,
                strict=True,
            )
        )
        gone = failures.fallen(failures.can_fail)
        has_cut = all(is_over(graph.distance(*ends, *gone), limit) for ends, limit in pairs)
        failures.allow(len(pairs))
        with self.findings.in_time(f"that {claim}", "cut.query"):
            # Under a routing, failing all that can fail is not the worst case.
            has_cut = has_cut or (question.routing is not None and failures.has_cut_below(pairs, math.inf))
            self.findings.claim(
                claim, ["cut: it lets the ends of pairs fail, though it need not"] if has_cut else []
            )
