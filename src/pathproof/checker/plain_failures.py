"""How few failures break one pair, by branching on its routes and by flows."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence

from pathproof.checker.common import is_link
from pathproof.checker.findings import Findings, OutOfBudget
from pathproof.checker.plain_graph import PlainGraph
from pathproof.model.network import Network
from pathproof.model.result import Failed
from pathproof.posing.posed import PosedQuestion

# Each kind of claim may take searches that look at this many links in all, and a few for each pair.
_WORK, _SEARCHES_PER_PAIR, _MOST_EXTRA = 5_000_000, 4, 20_000


class PlainFailures:
    """An element is a node, a link or a group, whichever may fail. A pair's own ends never do."""

    def __init__(self, question: PosedQuestion, graph: PlainGraph, findings: Findings | None = None) -> None:
        self._findings = findings or Findings()
        self._question, self._graph, failures = question, graph, question.failures
        self._node_count, self._members, self._of_place = (
            question.network.node_count,
            failures.members,
            failures.of_place,
        )
        self._cost: list[float] = failures.cost.tolist()
        self.can_fail = {element for element, cost in enumerate(self._cost) if cost < math.inf}
        self.searches_left = 0

    def allow(self, pair_count: int) -> None:
        """Set the budget for one kind of claim."""
        self.searches_left = _WORK // (20 + self._question.network.link_count) + min(
            _SEARCHES_PER_PAIR * pair_count, _MOST_EXTRA
        )

    def _spend(self) -> None:
        self._findings.tick()
        if self.searches_left <= 0 and not self._findings.is_strict:
            raise OutOfBudget
        self.searches_left -= 1

    def candidates(self, ends: tuple[int, int]) -> set[int]:
        return self.can_fail - self.elements_of(ends, ())

    def may_fail(self, ends: tuple[int, int], elements: set[int]) -> bool:
        return elements <= self.can_fail and elements.isdisjoint(self.elements_of(ends, ()))

    def elements_of(self, nodes: Iterable[int], links: Iterable[int]) -> set[int]:
        """Those whose loss takes any of these."""
        places = [*nodes, *(self._node_count + link for link in links)]
        return {element for place in places for element in self._of_place[place].tolist()}

    def fallen(self, elements: Iterable[int]) -> tuple[set[int], set[int]]:
        """The nodes and the links that these take with them."""
        places, count = (
            {place for element in elements for place in self._members[element].tolist()},
            self._node_count,
        )
        return {place for place in places if place < count}, {
            place - count for place in places if place >= count
        }

    def elements_listed(self, nodes: set[int], links: set[int], groups: Sequence[str]) -> set[int] | None:
        """Those that an answer stands for, where it lists the members of its groups too. None if none do."""
        failures = self._question.failures
        names = failures.groups.names if failures.groups else []
        if not set(groups) <= set(names):
            return None
        elements = {failures.first_group + names.index(name) for name in groups}
        held_nodes, held_links = self.fallen(elements)
        elements |= {
            each
            for each in self.elements_of(nodes - held_nodes, links - held_links)
            if each < failures.first_group
        }
        return (
            elements if self.fallen(elements) == (nodes, links) and len(set(groups)) == len(groups) else None
        )

    def _route(self, ends: tuple[int, int], limit: float, down: set[int]) -> set[int] | None:
        """The elements of the route that is taken, if that is within the limit."""
        self._spend()
        nodes, links = self.fallen(down)
        route = None if ends[0] in nodes else self._graph.route(*ends, limit, nodes, links)
        if route is not None and self._question.is_domain:  # where any failure can change it
            return self.can_fail
        return None if route is None else self.elements_of(self._graph.follow(ends[0], route)[0], route)

    def has_cut_below(self, pairs: list[tuple[tuple[int, int], float]], cost: float) -> bool:
        """Whether failures that cost less break all these pairs, each given with its limit."""
        branches = [(set[int](), self.can_fail)]
        while branches:
            down, free = branches.pop()
            routes = (self._route(ends, limit, down) for ends, limit in pairs)
            if (route := next((route for route in routes if route is not None), None)) is None:
                return True
            for element in sorted(route & free):
                free = free - {element}
                if math.fsum(self._cost[each] for each in down | {element}) < cost:
                    branches.append((down | {element}, free))
        return False

    def can_break(self, ends: tuple[int, int], limit: float, most: int) -> bool:
        """Whether at most so many failures leave no route within the limit."""
        branches = [(set[int](), self.candidates(ends))]
        while branches:
            down, free = branches.pop()
            # Routes that share nothing that can fail each take a failure of their own, unless routers
            # can be led off them all.
            routes: list[set[int]] = []
            while len(down) + len(routes) <= most and all(routes) and not (routes and self._question.routing):
                if (route := self._route(ends, limit, down.union(*routes))) is None:
                    break
                routes.append(route & free)
            if not routes:
                return len(down) <= most
            if len(down) + len(routes) <= most and all(routes):
                shortest = min(routes, key=len)
                for element in sorted(shortest):
                    free = free - {element}
                    branches.append((down | {element}, free))
        return False

    def disconnects_with(self, ends: tuple[int, int], count: int) -> bool:
        """Whether this is the fewest failures that leave no route at all."""
        if self._question.failures.groups is not None or self._question.is_domain:
            return self.can_break(ends, math.inf, count) and not self.can_break(ends, math.inf, count - 1)
        return self._flow(ends, count + 1) == count

    def _flow(self, ends: tuple[int, int], most: int) -> int:
        """Menger's theorem. Node v is entered at 2v and left at 2v + 1."""
        free = self.candidates(ends)
        room: defaultdict[int, defaultdict[int, float]] = defaultdict(lambda: defaultdict(float))
        for node in set(range(self._node_count)) - self._graph.no_transit:
            room[2 * node][2 * node + 1] = 1 if self.elements_of([node], ()) & free else math.inf
        for tail, head, link in self._graph.arcs():
            room[2 * tail + 1][2 * head] += 1 if self.elements_of((), [link]) & free else math.inf
        source, target = 2 * ends[0] + 1, 2 * ends[1]
        for flow in range(most):
            self._spend()
            came_from, queue = {source: source}, [source]
            for tail in queue:
                heads = [head for head, left in room[tail].items() if left and head not in came_from]
                came_from |= dict.fromkeys(heads, tail)
                queue += heads
            if (head := target) not in came_from:
                return flow
            while head != source:
                room[came_from[head]][head] -= 1
                room[head][came_from[head]] += 1
                head = came_from[head]
        return most


def allowed_outage(
    network: Network, failures: PlainFailures, cause: Failed, up_to: int
) -> tuple[set[int], set[int]] | None:
    """Its nodes and links; None unless it is a scenario of at most so many failures that can happen."""
    if not (
        all(is_link(network, link) for link in cause.links) and set(cause.nodes) <= set(network.node_ids)
    ):
        return None
    nodes, links = set(map(network.find, cause.nodes)), {link.index for link in cause.links}
    elements = failures.elements_listed(nodes, links, cause.groups)
    is_allowed = elements is not None and len(elements) <= up_to and elements <= failures.can_fail
    return (nodes, links) if is_allowed else None
