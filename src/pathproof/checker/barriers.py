"""Checking what an answer to `route` says that the policy bars."""

import math
from collections.abc import Iterator

from pathproof.checker.common import is_link
from pathproof.checker.plain_routes import PlainRoutes
from pathproof.questions.route.posed import PosedRoute
from pathproof.questions.route.result import Barrier, RouteResult
from pathproof.support.text import quoted


def barrier_faults(question: PosedRoute, plain: PlainRoutes, answer: RouteResult) -> Iterator[str]:
    """Every route must meet one of `barriers`, and allowing all of `nearest` must open one."""
    network, policy = question.network, question.policy
    clauses = [
        (clause.scope.kind, str(clause), clause.both_ways(truth=True))
        for condition in policy.conditions
        for clause in condition.clauses()
    ]

    def is_barred_so(each: Barrier) -> bool:
        if each.link and (each.node is not None or not is_link(network, each.link)):
            return False
        kind, place = ("link", each.link.index) if each.link else ("node", network.find(each.node or ""))
        values = [way[place] for *named, ways in clauses if named == [kind, each.clause] for way in ways]
        return any(math.isnan(value) if each.missing else value == 0 for value in values)

    if wrong := [each for each in (*answer.barriers, *answer.nearest) if not is_barred_so(each)]:
        yield f"something is said to be barred by {quoted(wrong[0].clause)}, but is not barred so"
        return
    barred_nodes = {node for node in range(network.node_count) if not policy.nodes[node]}

    def obeys(way: int) -> bool:
        return all(ways[way % 2][way // 2] == 1 for kind, _, ways in clauses if kind == "link")

    def exists(way: int) -> bool:
        return not (network.directed and way % 2)

    def places(barriers: tuple[Barrier, ...]) -> tuple[set[int], set[int]]:
        nodes = {network.find(each.node) for each in barriers if each.node is not None}
        return nodes, {each.link.index for each in barriers if each.link}

    nodes, links = places(answer.barriers)
    if plain.connects(lambda way: exists(way) and (way // 2 not in links or obeys(way)), nodes):
        yield "a route avoids all that is listed as barred"
    nodes, links = places(answer.nearest)
    opens = plain.connects(
        lambda way: exists(way) and (way // 2 in links or obeys(way)), barred_nodes - nodes
    )
    if opens != plain.connects(exists):
        yield "allowing what is listed as nearest opens no route"
