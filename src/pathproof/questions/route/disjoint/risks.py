"""What disjoint routes may not share, and what they add up to."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from pathproof.engine.pay_once.labels import Labels
from pathproof.engine.sets import Sets
from pathproof.model.result import links_of
from pathproof.posing.failures import kinds_in
from pathproof.posing.measures.measure import Measure
from pathproof.posing.measures.side_constraints import doubts
from pathproof.posing.risk_groups import RiskGroups, pose_groups
from pathproof.questions.route.posed import PosedRoute
from pathproof.questions.route.question import RouteQuestion
from pathproof.questions.route.ranking import is_tractable
from pathproof.questions.route.result import Risk
from pathproof.support import checks
from pathproof.support.arrays import BoolArray, FloatArray, IntArray, flags_at, ints, unique, where
from pathproof.support.errors import InputError
from pathproof.support.text import first_few, quoted

MOST_DISJOINT = 100


@dataclass(frozen=True)
class Risks:
    """A risk is a node; a link, after all the nodes; or a group, after all the links."""

    question: PosedRoute
    spares_nodes: bool
    groups: RiskGroups | None
    query: dict[str, Any]

    @property
    def first_group(self) -> int:
        return self.question.network.node_count + self.question.network.link_count

    @cached_property
    def groups_at(self) -> Sets:
        """Those of each node and link. A group that holds an end takes every route, so it does not count."""
        if self.groups is None:
            return Sets.empty(self.first_group)
        return self.groups.of_place.keeping(~self.holds_an_end[self.groups.of_place.items])

    @property
    def holds_an_end(self) -> BoolArray:
        assert self.groups
        ends = ints([self.question.source, self.question.target])
        return flags_at(self.groups.of_place.take(ends).items, len(self.groups.names))

    def of(self, route: IntArray) -> IntArray:
        inner, links = self.question.ways.head[route[:-1]], self.question.network.node_count + (route >> 1)
        parts = [links, *[inner] * self.spares_nodes]
        if self.groups:
            parts.append(self.first_group + unique(self.groups_at.take(np.append(inner, links)).items))
        return ints(np.concatenate(parts))

    def shared(self, routes: Sequence[IntArray]) -> IntArray:
        """Each risk, once for each route after the first that has it."""
        met = np.sort(np.concatenate([self.of(route) for route in routes]))
        return ints(met[1:][met[1:] == met[:-1]])

    def ways_of(self, risks: IntArray) -> BoolArray:
        """Those that meet any of these."""
        network, count = self.question.network, self.first_group
        is_hit = flags_at(risks[risks < count], count)
        if self.groups:
            is_hit[self.groups.members.take(ints(risks[risks >= count] - count)).items] = True
        return np.repeat(is_hit[network.node_count :], 2) | is_hit[self.question.ways.head]

    def as_labels(self) -> Measure | None:
        """The count of the groups that a route meets."""
        if self.groups is None:
            return None
        places = np.split(np.arange(self.first_group, dtype=np.int32), [self.question.network.node_count])
        on_nodes, on_links = map(self.groups_at.take, places)
        return Measure("sum", None, None, Labels(on_nodes, on_links, np.ones(len(self.groups.names))))

    def named(self, risk: int) -> Risk:
        network = self.question.network
        if risk < network.node_count:
            return Risk(network.node_ids[risk], None, None)
        if risk < self.first_group:
            return Risk(None, links_of(network, ints([risk - network.node_count]))[0], None)
        assert self.groups
        return Risk(None, None, self.groups.names[risk - self.first_group])


@dataclass(frozen=True)
class Totals:
    """The goal as a sum that is to be least: `steps` for each way, and `fixed` for the routes' source."""

    question: PosedRoute
    steps: FloatArray
    """Infinite where the policy bars a way."""
    fixed: float
    of_zero: float = math.inf
    """For a product: what a factor of zero adds, which is more than any routes without one come to."""

    @classmethod
    def of(cls, question: PosedRoute) -> "Totals":
        goal, of_zero, sign = question.goal, math.inf, question.sign
        if goal.combiner == "product":
            factors = goal.values(where(question.policy.nodes), where(question.usable))
            of_zero = 1 - question.k * float(np.log(factors[factors > 0]).sum())
            goal, sign = doubts(goal, of_zero), 1
        steps = np.where(question.usable, sign * goal.by_step(question.ways.head), np.inf)
        return cls(question, steps, question.k * sign * goal.at(question.source), of_zero)

    def total(self, routes: Sequence[IntArray]) -> float:
        return math.fsum(self.steps[np.concatenate(routes)].tolist())

    def in_user_units(self, total: float) -> float:
        if self.question.goal.combiner != "product":
            return self.question.sign * (total + self.fixed) + 0.0
        return 0 if total + self.fixed > self.of_zero - 0.5 else math.exp(-total - self.fixed)


def pose_risks(question: PosedRoute, asked: RouteQuestion, notes: list[str]) -> Risks:
    kinds = kinds_in(asked.disjoint, "disjoint")
    checks.whole("with --disjoint, k", question.k, least=1, most=MOST_DISJOINT)
    if question.walk:
        raise InputError("--disjoint is about routes; leave out --walk")
    if question.source == question.target:
        raise InputError("--disjoint needs two different ends")
    if not is_tractable(question) or question.goal.combiner not in ("sum", "product"):
        raise InputError(
            "with --disjoint, the goal must add up link by link: a least sum of values that are not "
            "negative, "
            "or a greatest product without shared risks. Any other measure can be a limit, with --subject-to"
        )
    groups = pose_groups(question.policy, asked.group)
    if ("groups" in kinds) != (groups is not None):
        raise InputError(
            "--disjoint groups and --group go together, as in --disjoint groups --group link.duct"
        )
    risks = Risks(
        question, "nodes" in kinds, groups, {"disjoint": ",".join(kinds), "group": groups and groups.query}
    )
    notes += ["one route has nothing to be disjoint from; -k 2 asks for a backup"] * (question.k == 1)
    if groups and len(at_ends := where(risks.holds_an_end)):
        named = first_few((quoted(groups.names[each]) for each in at_ends), len(at_ends))
        notes.append(f"the routes may share the groups that hold one of their ends: {named}")
    return risks
