"""A question about pairs, checked and turned into arrays. Nothing here searches."""

import sys
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, Self, TypeVar

import numpy as np

from pathproof.model.areas import routed_by
from pathproof.model.assumptions import Caveat
from pathproof.model.network import Network
from pathproof.posing import parts
from pathproof.posing.failures import Failures, pose_failures
from pathproof.posing.language.formula import Formula, Given
from pathproof.posing.lengths import Lengths, measure_confidence, measure_links
from pathproof.posing.outages import Outages, pose_outages
from pathproof.posing.pair_list import Pairs
from pathproof.posing.pairs import all_pairs_of, choose_pairs
from pathproof.posing.policy import Policy, obeying, policy_of
from pathproof.posing.risk_groups import pose_groups
from pathproof.posing.routing import Routing, flag_of, note_unused_metric, pose_routing
from pathproof.posing.weights import weights_depend_on_direction
from pathproof.support import checks
from pathproof.support.arrays import BoolArray, FloatArray, IntArray, where
from pathproof.support.errors import InputError
from pathproof.support.text import figure, quoted

if TYPE_CHECKING:
    from pathproof.posing.measures.side_constraints import Row
    from pathproof.posing.metric_changes import PosedChanges

# A route within this fraction of its threshold counts as on it, and so must be broken.
TOLERANCE = 1e-9
_BothWays = TypeVar("_BothWays", Lengths, Routing)
_Asked = TypeVar("_Asked", bound=parts.PairQuestion)
_LIMIT_RANGES = {
    "threshold": (0, sys.float_info.max),
    "stretch": (1, 1e100),
    "margin": (0, 1e100),
    "confidence": (0, sys.float_info.max),
}
_THRESHOLD_RANGES = {
    "length": (0, 1e200, "the largest is 1e+200"),
    "loss": (0, 1 / (1 + 2 * TOLERANCE), "a loss threshold is a fraction below 1, so 2% is 0.02"),
    "confidence": (1e-300, 1, "a confidence is above 0 and at most 1"),
}
LARGEST_THRESHOLDS = {unit: most for unit, (_, most, _) in _THRESHOLD_RANGES.items()}


@dataclass(frozen=True)
class PosedQuestion:
    """The pairs, their limits, how routes are measured, which are allowed, and what may fail."""

    policy: Policy
    pairs: Pairs
    lengths: Lengths
    threshold: float | None
    stretch: float | None
    failures: Failures
    query: dict[str, Any]
    """The options that posing has checked, as they are saved."""
    margin: float
    routing: Routing | None
    """None if traffic takes the shortest route."""
    outages: Outages | None
    intact: "PosedQuestion | None"
    """The same with nothing down or changed, if something is. Stretches and margins are measured on that."""
    side_constraints: Sequence["Row"] = field(default=(), kw_only=True)
    """A route counts only if it meets these too."""
    changes: "PosedChanges | None" = field(default=None, kw_only=True)
    asked: parts.PairQuestion = field(kw_only=True)
    """As it was given."""

    def as_checked(self) -> parts.PairQuestion:
        """The same question without anything that names a file, or that can be read only once."""
        return self.asked.of(self.asked.query(self.query))

    def about(self, places: IntArray) -> Self:
        """Some of its pairs."""
        intact = self.intact and self.intact.about(places)
        return replace(self, pairs=self.pairs.take(places), intact=intact)

    def with_thresholds(self, thresholds: FloatArray) -> Self:
        """Each pair has its own from now on."""
        pairs = replace(self.pairs, thresholds=thresholds)
        return replace(self, pairs=pairs, threshold=None, stretch=None, intact=None)

    def with_limits_fixed(self, measure: Callable[["PosedQuestion"], FloatArray]) -> Self:
        """Call this before `thresholds`. `measure` gives each pair's distance in a question."""
        if self.intact is None or self.stretch is None:
            return self
        return self.with_thresholds(self.intact.thresholds(measure(self.intact)))

    def with_outages(self, outages: Outages | None) -> "PosedQuestion":
        if outages is None:
            return self
        return replace(self.without_links(outages.unusable_links(self.network)), outages=outages, intact=self)

    def with_changes(self, changes: "PosedChanges | None") -> "PosedQuestion":
        """In place of any that it has. Call it after `with_outages`."""
        if changes is None:
            return self
        assert self.asked.measure.routing is not None
        routing = pose_routing(self.policy, self.asked.measure.routing, changes=changes)[0]
        if self.outages:
            routing = _without(routing, self.outages.unusable_links(self.network))
        return replace(self, routing=routing, changes=changes, intact=self.intact or self)

    def without_links(self, links: BoolArray) -> "PosedQuestion":
        return replace(
            self,
            lengths=_without(self.lengths, links),
            routing=self.routing and _without(self.routing, links),
            intact=self.intact and self.intact.without_links(links),
        )

    @property
    def is_domain(self) -> bool:
        """Whether routes cross areas or levels. A failure off a pair's route can then change it."""
        return self.routing is not None and self.routing.domain is not None

    @property
    def network(self) -> Network:
        return self.policy.network

    def describe(self, pair: int) -> str:
        return self.pairs.describe(self.network, pair)

    @cached_property
    def _at_start(self) -> FloatArray:
        at_nodes = self.lengths.at_start
        return np.broadcast_to(0.0, len(self.pairs)) if at_nodes is None else at_nodes[self.pairs.sources]

    def in_user_units(self, distances: FloatArray) -> FloatArray:
        """Each pair's distance as the user measures it; NaN where it has no route."""
        return np.where(np.isfinite(distances), self.lengths.in_unit(distances + self._at_start), np.nan)

    def one_in_user_units(self, pair: int, distance: float) -> float:
        return float(self.lengths.in_unit(distance + self._at_start[pair : pair + 1])[0])

    def thresholds(self, before: FloatArray) -> FloatArray:
        """Each pair's threshold, given its present distance. NaN if there is no route to stretch."""
        assert self.intact is None or self.stretch is None, "the limits were not fixed first"
        thresholds = self.pairs.all_thresholds(
            self.threshold, self.stretch, self.margin, self.in_user_units(before)
        )
        least, most, rule = _THRESHOLD_RANGES[self.lengths.unit]
        for pair in where((thresholds < least) | (thresholds > most)):
            raise InputError(f"the threshold of {self.describe(pair)} is {figure(thresholds[pair])}; {rule}")
        return thresholds

    def limits(self, thresholds: FloatArray) -> FloatArray:
        """The greatest length of a route that must be broken; negative if none must."""
        limits = thresholds * (1 + TOLERANCE)
        if self.lengths.unit == "loss":
            limits = -np.log1p(-limits)
        elif self.lengths.unit == "confidence":
            limits = TOLERANCE - np.log(thresholds) - self._at_start
        return np.where(np.isnan(thresholds), -1.0, limits)


def pose(network: Network, asked: parts.PairQuestion, notes: list[str]) -> PosedQuestion:
    policy, chosen = policy_of(network, asked.policy, notes), asked.pairs
    asked = with_changes_read(policy, asked)
    if not checks.switch("all_pairs", chosen.all_pairs or False):
        if chosen.pairs_where is not None:
            raise InputError("--pairs-where narrows --all-pairs; give them together")
        return pose_pairs(
            policy, choose_pairs(network, chosen, policy.nodes, asked.effort.seed, notes), asked
        )
    if chosen.demands or any(
        each is not None for each in (chosen.pairs, chosen.random_pairs, chosen.pair_ends)
    ):
        raise InputError("give the pairs in exactly one way; --all-pairs takes no others")
    pairs, condition = every_pair(policy, asked)
    return pose_pairs(policy, pairs, asked, {"pairs": None, "all_pairs": True, "pairs_where": condition})


def with_changes_read(policy: Policy, asked: _Asked) -> _Asked:
    """For a question that is posed more than once. A pipe or an iterator gives its rows only once."""
    changes = _changes(policy, asked)
    return asked if changes is None else replace(asked, metrics=parts.MetricChanges(**changes.query))


def _changes(policy: Policy, asked: parts.PairQuestion) -> "PosedChanges | None":
    if not asked.metrics.are_given:
        return None
    from pathproof.posing.metric_changes import pose_changes

    return pose_changes(policy, asked)


def every_pair(policy: Policy, asked: parts.PairQuestion) -> tuple[Pairs, object]:
    """Each pair once, or both ways if direction matters. Also returns `pairs_where` as saved."""
    ends, condition = ends_of_all_pairs(policy, asked.pairs.pairs_where)
    pairs = all_pairs_of(ends, both_ways=_routes_depend_on_direction(policy, asked), most=asked.most_pairs)
    if pairs.stand_for_both_ways and weights_depend_on_direction(policy.network, pairs, asked.pairs.weight):
        pairs = all_pairs_of(ends, both_ways=True, most=asked.most_pairs)
    return pairs, condition


def ends_of_all_pairs(policy: Policy, pairs_where: Given | None) -> tuple[IntArray, object]:
    """Also returns the condition as saved."""
    scope = policy.scope("node")
    ends = policy.nodes & ~flag_of(scope, "lan")
    if pairs_where is None:
        return where(ends), None
    formula = Formula("pairs-where", pairs_where, scope)
    return where(obeying([formula], ends, ends, policy.notes)[0]), formula.as_query()


def _routes_depend_on_direction(policy: Policy, asked: parts.PairQuestion) -> bool:
    """Whether anything that chooses, measures or limits a route differs between a link's two directions."""
    measures: list[Lengths | Routing] = [_measure(policy, asked)]
    if asked.measure.routing is not None:
        measures.append(routing := pose_routing(policy, asked.measure.routing)[0])
        if routing.domain:
            return True
        if changes := _changes(policy, asked):
            measures.append(pose_routing(policy, asked.measure.routing, changes=changes)[0])
    values = [(each.forward, each.backward) for each in measures]
    if asked.limit.subject_to:
        from pathproof.posing.measures.limits import pose_limits
        from pathproof.posing.measures.side_constraints import rows_of

        limited = (row.total.ways for row in rows_of(pose_limits(policy, asked.limit.subject_to)))
        values += [(ways[::2], ways[1::2]) for ways in limited if ways is not None]
    return asked.may_part_directions or not all(np.array_equal(there, back) for there, back in values)


def _measure(policy: Policy, asked: parts.PairQuestion) -> Lengths:
    limit, measure = asked.limit, asked.measure
    if limit.confidence is None:
        return measure_links(policy, measure.length, measure.loss)
    if any(
        each is not None
        for each in (limit.threshold, limit.stretch, limit.margin, measure.length, measure.loss)
    ):
        raise InputError(
            "a confidence is a limit of its own: give no threshold, stretch, length or loss with it"
        )
    return measure_confidence(policy)


def check_units(units: parts.Units) -> None:
    for name, given in vars(units).items():
        if not isinstance(given, str | None):
            raise InputError(f"{name} must be text, not {quoted(given)}")


def pose_pairs(
    policy: Policy, pairs: Pairs, asked: parts.PairQuestion, saved_pairs: Mapping[str, Any] | None = None
) -> PosedQuestion:
    """For a study, which applies the policy and chooses pairs once for many questions."""
    network = policy.network
    check_units(asked.units)
    limits = {
        name: None
        if (given := getattr(asked.limit, name)) is None
        else checks.number(f"the {name}", given, least=least, most=most)
        for name, (least, most) in _LIMIT_RANGES.items()
    }
    lengths, routing, saved_routing = _measure(policy, asked), None, None
    if asked.measure.routing is None:
        note_unused_metric(policy.scope("link"), asked.measure.length)
        if routed_by(network.link_attributes):
            policy.scope("link").note(
                Caveat("areas and levels are ignored without --routing, so black holes are not seen")
            )
    else:
        routing, saved_routing = pose_routing(policy, asked.measure.routing)
        if routing.domain and not asked.takes_domains:
            raise InputError(
                "this command cannot route across areas or levels yet, and will not take them for one. "
                "Read one with --area or --level, or ask whatif, assess, worst, availability, "
                "utilization or protect"
            )
    groups, changes = pose_groups(policy, asked.may_fail.group), _changes(policy, asked)
    outages, failures = (
        pose_outages(network, groups, asked.outages),
        pose_failures(policy, pairs, groups, asked),
    )
    query = {
        **(saved_pairs or {"pairs": pairs.as_query(network)}),
        **limits,
        **lengths.query,
        "routing": saved_routing,
        **(outages.query if outages else {}),
        **(changes.query if changes else dict.fromkeys(vars(asked.metrics))),
        **failures.query,
        **policy.query,
    }
    threshold = limits["threshold"] if limits["confidence"] is None else limits["confidence"]
    stretch = limits["stretch"] or (None if limits["margin"] is None else 1.0)
    pairs.check_limit(network, threshold, stretch, policy.notes, is_needed=asked.needs_limit)
    intact = PosedQuestion(
        policy,
        pairs,
        lengths,
        threshold,
        stretch,
        failures,
        query,
        limits["margin"] or 0,
        routing,
        None,
        None,
        asked=asked,
    )
    if asked.limit.subject_to:
        intact = _subject_to(intact, asked.limit.subject_to)
    return intact.with_outages(outages).with_changes(changes)


def _subject_to(question: PosedQuestion, given: object) -> PosedQuestion:
    from pathproof.posing.measures.limits import pose_limits
    from pathproof.posing.measures.side_constraints import rows_of

    if question.routing:
        raise InputError("--subject-to chooses among routes, which routers do not; give it without --routing")
    limits = pose_limits(question.policy, given)
    return replace(
        question,
        side_constraints=rows_of(limits),
        query=question.query | {"subject_to": [limit.text for limit in limits]},
    )


def _without(ways: _BothWays, links: BoolArray) -> _BothWays:
    return replace(
        ways, forward=np.where(links, np.inf, ways.forward), backward=np.where(links, np.inf, ways.backward)
    )
