"""A question for `route`, checked and turned into arrays. Nothing here searches."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, TypeVar, cast

import numpy as np

from pathproof.engine.search.ways import Ways, by_way
from pathproof.model.network import Network
from pathproof.posing.measures.limits import Limit, blame, check_measure, pose_limits
from pathproof.posing.measures.measure import Measure, Trip, trip_along
from pathproof.posing.measures.measure_reader import read_measure
from pathproof.posing.measures.side_constraints import Row, rows_between
from pathproof.posing.policy import Policy
from pathproof.questions.route.question import RouteQuestion
from pathproof.support import checks
from pathproof.support.arrays import BoolArray, IntArray
from pathproof.support.errors import InputError

_Kept = TypeVar("_Kept")
MOST_ROUTES = 1_000_000


@dataclass(frozen=True)
class PosedRoute:
    network: Network
    policy: Policy
    source: int
    target: int
    goal: Measure
    sign: int
    """The goal times this is to be least."""
    k: int
    limits: list[Limit]
    min_nodes: int | None
    max_nodes: int | None
    walk: bool
    query: dict[str, Any]
    kept: dict[str, Any] = field(default_factory=dict)
    """What has been worked out that does not depend on the ends. Questions that differ only there share
    it."""

    @property
    def ways(self) -> Ways:
        return Ways.of(self.network)

    @property
    def usable(self) -> BoolArray:
        return self.once("usable", lambda: by_way(self.policy.forward, self.policy.backward))

    def once(self, name: str, work_out: Callable[[], _Kept]) -> _Kept:
        if name not in self.kept:
            self.kept[name] = work_out()
        return cast(_Kept, self.kept[name])

    @property
    def counts_nodes(self) -> bool:
        return self.min_nodes is not None or self.max_nodes is not None

    @property
    def rows(self) -> list[Row]:
        return self.once("rows", self._rows)

    def _rows(self) -> list[Row]:
        rows = [row for limit in self.limits for row in rows_between(limit.measure, limit.least, limit.most)]
        for sign, count in ((-1, self.min_nodes), (1, self.max_nodes)):
            if count is not None:
                rows.append(
                    Row(Measure("sum", np.full(self.network.node_count, float(sign)), None), sign * count)
                )
        return rows

    def trip(self, ways: IntArray) -> Trip:
        return trip_along(ways, self.source, self.ways.head, walk=self.walk)


def pose(policy: Policy, asked: RouteQuestion) -> PosedRoute:
    network, minimize, maximize = policy.network, asked.minimize, asked.maximize
    ends = network.find(asked.source), network.find(asked.target)
    k = checks.whole("k", asked.k, least=1, most=MOST_ROUTES)
    walk = checks.switch("walk", asked.walk)
    min_nodes, max_nodes = (
        None if given is None else checks.whole(role, given, least=1, most=10**9)
        for role, given in (("min-nodes", asked.min_nodes), ("max-nodes", asked.max_nodes))
    )
    if min_nodes and max_nodes and min_nodes > max_nodes:
        raise InputError(f"min-nodes is {min_nodes}, which is more than max-nodes, {max_nodes}")
    if minimize is not None and maximize is not None:
        raise InputError("give a goal to minimize or one to maximize, not both")
    sign = 1 if maximize is None else -1
    given = minimize if maximize is None else maximize
    with blame("the goal", "sum(1)" if given is None else given) as text:
        goal = read_measure(text, policy, sign=sign, walk=walk and given is not None)
        check_measure(goal, [sign], walk=walk, is_closed=ends[0] == ends[1])
    limits = pose_limits(policy, asked.subject_to, walk=walk, is_closed=ends[0] == ends[1])
    query = {
        "source": network.node_ids[ends[0]],
        "target": network.node_ids[ends[1]],
        "minimize": minimize,
        "maximize": maximize,
        "k": k,
        "min_nodes": min_nodes,
        "max_nodes": max_nodes,
        "subject_to": [limit.text for limit in limits],
        "walk": walk,
        **policy.query,
    }
    return PosedRoute(network, policy, *ends, goal, sign, k, limits, min_nodes, max_nodes, walk, query)
