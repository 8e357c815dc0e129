"""Routing tables across areas or levels, prefix by prefix and router by router, as the RFCs have them.

Every scenario is worked out afresh, and nothing is repaired or skipped.
"""

import heapq
import math
from collections.abc import Collection, Iterable, Iterator
from ipaddress import IPv4Network
from typing import NamedTuple

from pathproof.posing.hierarchy import CORE, Summary
from pathproof.posing.posed import PosedQuestion

# A link and the node that it leads to.
Hop = tuple[int, int]
_Metrics = dict[int, float]


class Route(NamedTuple):
    metric: float
    hops: list[Hop]
    is_own_summary: bool = False
    """Then it drops whatever has no better match."""


class PlainDomain:
    def __init__(self, question: PosedQuestion) -> None:
        routing, network = question.routing, question.network
        assert routing
        assert routing.domain
        self.hierarchy, self.is_lan = routing.domain.hierarchy, routing.domain.is_lan.tolist()
        self.carries = routing.carries_transit.tolist()
        self.steps: list[tuple[int, int, int, int, float]] = []
        """Each is a region, a tail, a head, a link and a metric."""
        for way, (tails, heads) in enumerate(
            ((network.sources, network.targets), (network.targets, network.sources))
        ):
            metrics, in_core = (routing.forward, routing.backward)[way], routing.domain.core_metrics[way]
            for link, regions in enumerate(self.hierarchy.regions_of_link):
                for region in regions if metrics[link] < math.inf else ():
                    metric = float(in_core[link] if region == CORE else metrics[link])
                    self.steps.append((region, int(tails[link]), int(heads[link]), link, metric))

    def tables(self, target: int, no_nodes: Collection[int], no_links: Collection[int]) -> dict[int, Route]:
        """Each node's route for the target's address, if it has one."""
        return {} if target in no_nodes else _Scenario(self, target, no_nodes, no_links).tables()


class _Scenario:
    def __init__(
        self, domain: PlainDomain, target: int, no_nodes: Collection[int], no_links: Collection[int]
    ) -> None:
        self.domain, self.hierarchy, self.target = domain, domain.hierarchy, target
        self.out: dict[tuple[int, int], list[tuple[int, int, float]]] = {}
        self.into: dict[tuple[int, int], list[tuple[int, float]]] = {}
        for region, tail, head, link, metric in domain.steps:
            if tail not in no_nodes and head not in no_nodes and link not in no_links:
                self.out.setdefault((region, tail), []).append((link, head, metric))
                self.into.setdefault((region, head), []).append((tail, metric))
        self.nodes = [node for node in range(len(domain.carries)) if node not in no_nodes]
        self.transit = {region for *_, region in self.hierarchy.virtual_links}
        self.tunnels = [
            (near, far, cost)
            for *ends, region in self.hierarchy.virtual_links
            for near, far in (ends, ends[::-1])
            if (cost := self._from(near, region).get(far)) is not None
        ]
        self.borders = [node for node in self.nodes if len(self.hierarchy.regions_of_node[node]) > 1]

    def _is_way_on(self, node: int) -> bool:
        return bool(self.domain.carries[node]) or node == self.target

    def _from(self, start: int, region: int) -> _Metrics:
        metrics, queue = _Metrics(), [(0.0, start)]
        while queue:
            metric, node = heapq.heappop(queue)
            if node not in metrics:
                metrics[node] = metric
                for _, head, own in (
                    self.out.get((region, node), ()) if node == start or self.domain.carries[node] else ()
                ):
                    heapq.heappush(queue, (metric + own, head))
        return metrics

    def _towards(self, region: int, announced: _Metrics) -> _Metrics:
        """Each node's metric to the best of the announcers."""
        metrics, queue = _Metrics(), sorted((metric, node) for node, metric in announced.items())
        while queue:
            metric, node = heapq.heappop(queue)
            if node not in metrics:
                metrics[node] = metric
                tunnels = [(near, own) for near, far, own in self.tunnels if far == node and region == CORE]
                for tail, own in (
                    (*self.into.get((region, node), ()), *tunnels) if self._is_way_on(node) else ()
                ):
                    heapq.heappush(queue, (metric + own, tail))
        return metrics

    def _route(self, region: int, metrics: _Metrics, node: int) -> Route | None:
        """Through the node's links in that region."""
        ways = [
            (own + metrics[head], (link, head))
            for link, head, own in self.out.get((region, node), ())
            if head in metrics and self._is_way_on(head)
        ]
        return _best([Route(metric, [hop]) for metric, hop in ways])

    def _has_core_neighbour(self, node: int) -> bool:
        return any(near == node for near, _, _ in self.tunnels) or any(
            not self.domain.is_lan[head]
            or any(other != node for _, other, _ in self.out.get((CORE, head), ()))
            for _, head, _ in self.out.get((CORE, node), ())
        )

    def _is_abr(self, node: int) -> bool:
        hierarchy = self.hierarchy
        active = {
            *hierarchy.homes[node],
            *(each for each in hierarchy.regions_of_node[node] if (each, node) in self.out),
        }
        active |= {CORE} if self._has_core_neighbour(node) else set()
        if hierarchy.assumed["abr"] == "standard":
            return len(active) > 1
        return CORE in active and len(hierarchy.regions_of_node[node]) > 1

    def _announces(self, node: int) -> bool:
        return self._is_way_on(node) and (not self.hierarchy.is_ospf or self._is_abr(node))

    def _is_attached(self, node: int) -> bool:
        if self.hierarchy.assumed["attached"] == "adjacency":
            return self._has_core_neighbour(node)
        areas = self.hierarchy.area_of_node
        return any(
            areas[each] != areas[node] and not self.domain.is_lan[each] for each in self._from(node, CORE)
        )

    def tables(self) -> dict[int, Route]:
        loopback = self.hierarchy.loopbacks[self.target]
        covering = {each.prefix for each in self.hierarchy.summaries if _covers(each.prefix, loopback)}
        tables = self._defaults()
        for prefix in (*sorted(covering, key=lambda each: each.prefixlen), None):
            tables |= self._routes(prefix)
        return tables | {self.target: Route(0, [])}

    def _defaults(self) -> dict[int, Route]:
        hierarchy, by_region = self.hierarchy, dict[int, _Metrics]()
        for (border, region), metric in hierarchy.defaults.items():
            if border in self.borders and metric < math.inf and self._announces(border) and region != CORE:
                if hierarchy.is_ospf:
                    gives = hierarchy.assumed["stub-default"] == "always" or self._has_core_neighbour(border)
                else:
                    gives = self._is_attached(border)
                by_region.setdefault(region, {}).update({border: metric} if gives else {})
        reached = {region: self._towards(region, announced) for region, announced in by_region.items()}
        routes = {
            node: _best([self._route(region, metrics, node) for region, metrics in reached.items()])
            for node in self.nodes
            if not (
                node in self.borders
                and (self._is_abr(node) if hierarchy.is_ospf else self._is_attached(node))
            )
        }
        return {node: route for node, route in routes.items() if route}

    def _summary_metric(self, summary: Summary) -> float | None:
        if summary.rule == "static":
            return summary.metric
        reached, metrics = self._from(summary.border, summary.region), []
        for (region, subnet), attached in self.hierarchy.subnets.items():
            ways = [
                reached[node] + own
                for node, metric, link in (
                    attached if region == summary.region and _covers(summary.prefix, subnet) else ()
                )
                if node in reached
                for own in (
                    [metric]
                    if link < 0
                    else [step[2] for step in self.out.get((region, node), ()) if step[0] == link]
                )
            ]
            metrics += [min(ways)] if ways else []
        return (
            {"greatest": max(metrics), "least": min(metrics), "fixed": summary.metric}[summary.rule]
            if metrics
            else None
        )

    def _passes(self, border: int, region: int, prefix: IPv4Network | None, origin: int | None) -> bool:
        """`origin` is the region of a route of its own; None for one that it has from the core."""
        hierarchy, port = self.hierarchy, (border, region)
        named = prefix or hierarchy.loopbacks[self.target]
        is_unsummarised = origin == CORE and region in self.transit
        if origin == region or not self._announces(border) or (prefix and is_unsummarised):
            return False
        if prefix and origin is not None and not hierarchy.is_ospf:
            return True
        if port in hierarchy.only and not hierarchy.is_ospf:
            return named in hierarchy.only[port]
        is_hidden = (
            prefix is None
            and not is_unsummarised
            and any(
                (each.border, each.region) == (border, origin) and _covers(each.prefix, named)
                for each in hierarchy.summaries
            )
        )
        return not (is_hidden or port in hierarchy.only or named in hierarchy.filtered.get(port, ()))

    def _own_routes(self, prefix: IPv4Network | None) -> Iterator[tuple[int, int, Route]]:
        """The routes within the loopback's own region, or else the active summaries, each by its node."""
        hierarchy = self.hierarchy
        if prefix is None:
            for home in (each for each in hierarchy.homes[self.target] if hierarchy.is_ospf or each != CORE):
                metrics = self._towards(home, {self.target: 0})
                for node, metric in metrics.items():
                    route = self._route(home, metrics, node)
                    yield node, home, route if route and route.metric == metric else Route(metric, [])
        for summary in (
            each for each in hierarchy.summaries if each.prefix == prefix and each.border in self.nodes
        ):
            if self._announces(summary.border) and (found := self._summary_metric(summary)) is not None:
                yield summary.border, summary.region, Route(found, [], is_own_summary=True)

    def _routes(self, prefix: IPv4Network | None) -> dict[int, Route]:
        """For a summary's prefix, or for the target's own."""
        hierarchy, routes, origins = self.hierarchy, dict[int, Route](), dict[int, int | None]()
        announced: dict[int, _Metrics] = {region: {} for region in range(len(hierarchy.names))}

        def announce(node: int, origin: int | None, metric: float, regions: Collection[int]) -> None:
            for region in hierarchy.regions_of_node[node]:
                if region in regions and self._passes(node, region, prefix, origin):
                    announced[region][node] = min(metric, announced[region].get(node, math.inf))

        for node, region, route in self._own_routes(prefix):
            routes[node], origins[node] = route, region
            announce(node, region, route.metric, announced)
        if prefix is None and not hierarchy.is_ospf and CORE in hierarchy.homes[self.target]:
            announced[CORE][self.target] = 0
        in_core = self._towards(CORE, announced[CORE])
        for node in in_core.keys() - routes.keys():
            physical = self._route(CORE, in_core, node)
            routes[node] = (
                physical if physical and physical.metric == in_core[node] else Route(in_core[node], [])
            )
            origins[node] = None
        from_core = [
            node
            for node in self.borders
            if node in routes
            and origins[node] in ((None, CORE) if prefix is None and hierarchy.is_ospf else (None,))
        ]
        reached: dict[int, _Metrics] = {}
        for regions in (self.transit, announced.keys() - self.transit - {CORE}):
            for node in from_core:
                announce(node, origins[node], routes[node].metric, regions)
            for region in regions:
                reached[region] = self._towards(region, announced[region])
            for node in from_core if regions is self.transit else ():  # RFC 2328, 16.3
                shortcuts = [self._route(region, reached[region], node) for region in regions]
                routes[node] = _best([routes[node], *shortcuts]) or routes[node]
        for node in set(self.nodes) - routes.keys():
            reads_only_core = (
                hierarchy.is_ospf
                and self._is_abr(node)
                and (hierarchy.assumed["abr"] == "standard" or self._has_core_neighbour(node))
            )
            ways = [self._route(region, metrics, node) for region, metrics in reached.items()]
            if not reads_only_core and (best := _best(ways)):
                routes[node] = best
        return routes


def _covers(prefix: IPv4Network, inner: IPv4Network | None) -> bool:
    return inner is not None and inner != prefix and inner.subnet_of(prefix)


def _best(routes: Iterable[Route | None]) -> Route | None:
    """Those that tie pool their next hops."""
    if not (found := [route for route in routes if route]):
        return None
    least = min(route.metric for route in found)
    return Route(least, sorted({hop for route in found if route.metric == least for hop in route.hops}))


def looping(tables: dict[int, Route]) -> set[int]:
    """The nodes that lie both behind a forwarding loop and before one."""
    arcs = {(node, head) for node, route in tables.items() for _, head in route.hops}
    while True:
        tails, heads = {tail for tail, _ in arcs}, {head for _, head in arcs}
        if tails == heads:
            return tails
        arcs = {(tail, head) for tail, head in arcs if tail in heads and head in tails}
