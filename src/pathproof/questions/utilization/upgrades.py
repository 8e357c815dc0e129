"""How many modules of capacity each link needs. Routes ignore capacities, so each link stands alone."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from pathproof.model.columns import parse_number
from pathproof.model.network import Network
from pathproof.model.result import links_of
from pathproof.posing.capacity import quantity
from pathproof.posing.failures import costs_of
from pathproof.posing.language.formula import Formula
from pathproof.posing.traffic import PosedTraffic
from pathproof.questions.utilization.question import UtilizationQuestion
from pathproof.questions.utilization.result import OVER_BY, ArcLoad, Upgrade, UtilizationResult
from pathproof.support import checks
from pathproof.support.arrays import FloatArray, ints
from pathproof.support.errors import InputError
from pathproof.support.frozen import FrozenDict, freeze
from pathproof.support.text import quoted

_MOST_MODULES = 1e15


class Module(NamedTuple):
    size: float
    """In the unit of the capacities."""
    prices: FloatArray
    saved_price: object


def pose_module(traffic: PosedTraffic, asked: UtilizationQuestion, notes: list[str]) -> Module | None:
    size: object = asked.module
    if size is None:
        if asked.price is not None:
            notes.append("--price is that of a module, and is not used without --module")
        return None
    if rate := quantity(size):
        if traffic.unit is None:
            raise InputError(
                f"the module {quoted(size)} has a unit, but the capacity and the traffic have none"
            )
        size = rate[0] * rate[1] / traffic.unit
    elif isinstance(size, str) and (number := parse_number(size)) is not None:
        size = number
    policy = traffic.question.policy
    price = Formula("price", "1" if asked.price is None else asked.price, policy.scope("link"))
    prices = costs_of(price, policy.links)
    price.refuse(policy.links & (prices == math.inf), "infinite", "; every link needs a price for a module")
    return Module(checks.number("the module", size, least=1e-100, most=1e100), prices, price.as_query())


def with_upgrades(load: UtilizationResult, module: Module | None, traffic: PosedTraffic) -> UtilizationResult:
    if module is None:
        return load
    upgrades = _upgrades_for(traffic.question.network, load.arcs, module, traffic)
    query = FrozenDict({**load.query, "module": module.size, "price": freeze(module.saved_price)})
    return replace(load, upgrades=upgrades, price=math.fsum(each.price for each in upgrades), query=query)


def _upgrades_for(
    network: Network, arcs: Sequence[ArcLoad], module: Module, traffic: PosedTraffic
) -> tuple[Upgrade, ...]:
    """A module adds to both directions of a link. The fullest link comes first."""
    counts: dict[int, int] = {}
    for arc in arcs:
        if arc.over_at is not None and arc.capacity is not None:
            lacking = arc.capacity * (arc.worst / (traffic.max_utilization * (1 + OVER_BY)) - 1)
            if lacking > _MOST_MODULES * module.size:
                raise InputError(
                    f"a link would need over {_MOST_MODULES:g} modules; check the unit of --module"
                )
            counts[arc.link] = max(counts.get(arc.link, 1), math.ceil(lacking / module.size))
    return tuple(
        Upgrade(link.index, link.source, link.target, count, count * float(module.prices[link.index]))
        for link, count in zip(links_of(network, ints(list(counts))), counts.values(), strict=True)
    )
