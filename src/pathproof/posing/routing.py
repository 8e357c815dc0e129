"""The metric by which routers choose routes, as OSPF and IS-IS do."""

import re
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from pathproof.model.areas import routed_by
from pathproof.model.assumptions import Caveat
from pathproof.model.metrics import NARROW_ISIS, protocol_of
from pathproof.posing.language.formula import Formula, Given
from pathproof.posing.language.scope import Scope
from pathproof.posing.policy import Policy
from pathproof.posing.whole_metrics import in_whole_units
from pathproof.support.arrays import BoolArray, FloatArray, flags_at, ints
from pathproof.support.command_line import spell_flags
from pathproof.support.errors import InputError
from pathproof.support.text import quoted, words_of

if TYPE_CHECKING:
    from pathproof.posing.hierarchy import Hierarchy

_METRIC_WORD = re.compile("metric|igp|ospf|isis")
# With a wider spread, the least metric would be lost in the rounding of a sum.
_WIDEST_SPREAD = 1e12
# Sums of whole numbers are exact up to 2**53, which leaves room for one more metric and for a lag.
_MOST_UNITS = 2.0**50
_MOST_IN_A_DOMAIN = 2**24


@dataclass(frozen=True)
class DomainRouting:
    hierarchy: "Hierarchy"
    core_metrics: FloatArray
    """By direction and link. A link in both of IS-IS's levels may have another in level 2."""
    is_lan: BoolArray


@dataclass(frozen=True)
class Routing:
    """Each link's metric either way, as a whole number of `unit`; infinite where it cannot be travelled.

    Two routes tie if their sums are equal. That is the only rule, and it needs no tolerance.
    """

    forward: FloatArray
    backward: FloatArray
    unit: float
    carries_transit: BoolArray
    lag: FloatArray
    """By node, below 1, and greater than that of any node which it reaches at no cost."""
    domain: DomainRouting | None = None
    """None within one area."""


@dataclass(frozen=True)
class Overrides:
    """What a question puts in place of the network's own metrics and overload bits."""

    metrics: FloatArray
    """By direction and link; NaN where the metric stays."""
    drained: BoolArray


def pose_routing(
    policy: Policy, given: Given, role: str = "routing", changes: Overrides | None = None
) -> tuple[Routing, object]:
    """Also returns what stands for it in a query."""
    formula, usable = Formula(role, given, policy.scope("link")), (policy.forward, policy.backward)
    ways = formula.both_ways()
    for values, is_usable in zip(ways, usable, strict=True):
        formula.check_amounts(values, is_usable)
    metrics = np.add(ways, 0.0)
    carries_transit = ~flag_of(policy.scope("node"), "overload")
    if changes:
        metrics = np.where(np.isnan(changes.metrics), metrics, changes.metrics)
        carries_transit &= ~changes.drained
    metrics = np.where(usable, metrics, np.inf)
    formula.refuse(
        np.any(
            np.isfinite(metrics)
            & (metrics > metrics.min(initial=np.inf, where=metrics > 0) * _WIDEST_SPREAD),
            0,
        ),
        f"over {_WIDEST_SPREAD:g} times the least metric",
    )
    free_hops = _free_hops(formula, metrics == 0)
    levels = int(free_hops.max(initial=0)) + 1
    with formula.blame():
        whole, unit = in_whole_units(metrics, policy.network.node_count, _MOST_UNITS / levels)
    if not np.allclose(whole * unit, metrics, rtol=1e-6, atol=0):
        formula.scope.note(f"so that their sums are exact, the metrics are rounded to multiples of {unit:g}")
    if protocol_of(policy.network, given) == NARROW_ISIS:
        _note_long_routes(formula.scope, metrics)
    domain = _pose_domain(formula, whole, unit, changes) if role == "routing" else None
    return Routing(whole[0], whole[1], unit, carries_transit, free_hops / levels, domain), formula.as_query()


def _pose_domain(
    formula: Formula, metrics: FloatArray, unit: float, changes: Overrides | None
) -> DomainRouting | None:
    scope = formula.scope
    if routed_by(scope.network.link_attributes) is None:
        return None
    from pathproof.posing.hierarchy import pose_hierarchy

    hierarchy, in_core = pose_hierarchy(scope.network), metrics
    assert hierarchy
    if (title := f"{formula}_level2") in scope.network.link_attributes:
        own = Formula("routing", title, scope)
        given = np.array(own.both_ways())
        own.refuse(np.logical_or(*((given <= 0) | (given % 1 > 0))), "no whole number above 0")
        in_core = np.where(
            np.isnan(given) | (changes is not None and ~np.isnan(changes.metrics)), metrics, given
        )
    if unit != 1 or in_core[np.isfinite(metrics)].max(initial=0) > _MOST_IN_A_DOMAIN:
        with formula.blame():
            raise InputError(
                f"across areas or levels, metrics must be whole numbers up to {_MOST_IN_A_DOMAIN:,}"
            )
    scope.note(hierarchy.caveat())
    return DomainRouting(hierarchy, in_core, flag_of(replace(scope, kind="node"), "lan"))


def _note_long_routes(scope: Scope, metrics: FloatArray) -> None:
    by_link = np.sort(np.where(np.isfinite(metrics), metrics, 0).max(0))[::-1]
    if by_link[: scope.network.node_count - 1].sum() > NARROW_ISIS.longest_route:
        scope.note(Caveat("a route with a metric over 1,023 is taken to work, but narrow metrics bar it"))


def _free_hops(formula: Formula, is_free: BoolArray) -> FloatArray:
    """For each node, the most links in a row that it can travel at a metric of 0. A circle is refused."""
    network = formula.scope.network
    ends = np.stack([network.sources, network.targets])
    tails, heads, hops = ends[is_free], ends[::-1][is_free], np.zeros(network.node_count)
    links = np.nonzero(is_free)[1]
    while len(tails):
        hops[tails] += 1
        leads_on = flags_at(tails, network.node_count)[heads]
        if leads_on.all():
            advice = "; traffic could go round a circle of them, so give one of them a metric"
            formula.refuse(flags_at(ints(links), network.link_count), "zero", advice)
        tails, heads, links = tails[leads_on], heads[leads_on], links[leads_on]
    return hops


def flag_of(scope: Scope, name: str) -> BoolArray:
    """Where this attribute is true. It is false where it is missing."""
    if not scope.knows(name):
        return np.zeros(scope.count, np.bool_)
    return np.asarray(Formula("the attribute", name, scope).both_ways(truth=True)[0] == 1)


def note_unused_metric(scope: Scope, length: object) -> None:
    for title in scope.attributes("link"):
        if any(map(_METRIC_WORD.fullmatch, words_of(title))) and title != str(length):
            scope.note(
                f"traffic is taken to use the shortest route, although links have {quoted(title)}; "
                f"if routers choose by that, give {spell_flags({'routing': title})}"
            )
            return
