"""The routes that traffic takes: the least metric wins, and of those that tie the longest counts."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from pathproof.engine.kernels.grouping import group
from pathproof.engine.kernels.spf.routed_tree import RoutedTree
from pathproof.engine.parallel.workers import PerThread, Workers
from pathproof.engine.search.graph import BothWays
from pathproof.engine.sets import Sets
from pathproof.model.network import Network
from pathproof.support.arrays import BoolArray, FloatArray, IntArray, ints, starts, where

if TYPE_CHECKING:
    from pathproof.simulation.domain import Domain

NOTHING = ints([])


@dataclass(frozen=True)
class RoutedGraph:
    """What the kernel reads. `members` are the places of each element: nodes, and then links."""

    first_out: IntArray
    tail: IntArray
    head: IntArray
    link: IntArray
    metric: FloatArray
    length: FloatArray
    arcs_in: Sets
    link_ends: tuple[IntArray, IntArray]
    carries_transit: BoolArray
    lag: FloatArray
    members: Sets
    domain: "Domain | None" = None

    @classmethod
    def of(
        cls,
        network: Network,
        metrics: BothWays,
        lengths: BothWays,
        members: Sets,
        *,
        carries_transit: BoolArray | None = None,
        lag: FloatArray | None = None,
    ) -> "RoutedGraph":
        """Unless the metrics are the lengths, they must be whole numbers, so that their sums are exact."""
        count = network.node_count
        assert members.items.max(initial=0) < count + network.link_count
        there, back = where(np.isfinite(metrics.forward)), where(np.isfinite(metrics.backward))
        tail = np.concatenate([network.sources[there], network.targets[back]])
        first, order = group(tail, count)
        head = np.concatenate([network.targets[there], network.sources[back]])[order]
        metric, length = (
            np.concatenate([each.forward[there], each.backward[back]])[order] for each in (metrics, lengths)
        )
        return cls(
            first,
            tail[order],
            head,
            np.concatenate([there, back])[order],
            metric,
            length,
            Sets(*group(head, count)),
            (network.sources, network.targets),
            np.ones(count, np.bool_) if carries_transit is None else carries_transit,
            np.zeros(count) if lag is None else lag,
            members,
        )

    @property
    def node_count(self) -> int:
        return len(self.first_out) - 1

    @property
    def ways(self) -> IntArray:
        """Each arc's place among all links from source to target, and then all links back."""
        sources = self.link_ends[0]
        return ints(self.link + len(sources) * (self.tail != sources[self.link]))

    def with_arcs(self, is_kept: BoolArray) -> "RoutedGraph":
        arcs = {name: getattr(self, name)[is_kept] for name in ("tail", "head", "link", "metric", "length")}
        arcs_in = Sets(*group(arcs["head"], self.node_count))
        return replace(self, first_out=starts(is_kept)[self.first_out], arcs_in=arcs_in, **arcs)

    def arcs_of_link(self) -> Sets:
        return Sets(*group(self.link, len(self.link_ends[0])))

    def new_tree(self) -> RoutedTree:
        """The one place where the model of routing is chosen."""
        if self.domain is None:
            return RoutedTree(self)
        from pathproof.engine.kernels.spf.domain_tree import DomainTree

        return DomainTree(self)

    def by_length(self) -> "RoutedGraph":
        """The same, if traffic took the shortest route."""
        count = self.node_count
        return replace(
            self,
            metric=self.length,
            carries_transit=np.ones(count, np.bool_),
            lag=np.zeros(count),
            domain=None,
        )

    def by_length_in_transit(self) -> "RoutedGraph":
        """The best that any metrics could do: the shortest route that passes no overloaded node."""
        return replace(self.by_length(), carries_transit=self.carries_transit)

    def measure(
        self,
        sources: IntArray,
        targets: IntArray,
        workers: Workers,
        must_stop: Callable[[], bool] = lambda: False,
        failed: IntArray = NOTHING,
        radii: FloatArray | None = None,
        *,
        has_metrics: bool = True,
    ) -> tuple[FloatArray, FloatArray]:
        """Each pair's length and metric: infinite if it has no route, and NaN if this was stopped first.

        A pair whose metric is beyond its radius may count as having no route.
        """
        lengths, metrics = np.full(len(sources), np.nan), np.full(len(sources) if has_metrics else 0, np.nan)

        def note(tree: RoutedTree, pairs: IntArray) -> None:
            lengths[pairs] = tree.lengths()[own := sources[pairs]]
            if has_metrics:
                metrics[pairs] = tree.metrics()[own]

        self._for_each_target(targets, note, workers, must_stop, failed, radii)
        return lengths, metrics

    def routes(
        self,
        sources: IntArray,
        targets: IntArray,
        workers: Workers,
        failed: Sets | IntArray = NOTHING,
        must_stop: Callable[[], bool] = lambda: False,
    ) -> Sets:
        """The arcs of each pair's route. The failed elements are the same for all, or a set for each.

        If this is stopped, the pairs that it has not reached have no arcs.
        """
        own = failed if isinstance(failed, Sets) else Sets.empty(len(sources))
        found: list[tuple[IntArray, Sets]] = []

        def trace(tree: RoutedTree, pairs: IntArray) -> None:
            pairs = _by_failures(pairs, own)
            found.append((pairs, Sets.of_sizes(*tree.routes(sources[pairs], *own.take(pairs).arrays))))

        self._for_each_target(
            targets, trace, workers, must_stop, NOTHING if isinstance(failed, Sets) else failed
        )
        traced = np.concatenate([NOTHING, *(pairs for pairs, _ in found)])
        order = np.full(len(sources), len(traced), np.int32)
        order[traced] = np.arange(len(traced))
        return Sets.join([*(routes for _, routes in found), Sets.empty(1)]).take(order)

    def drops(self, sources: IntArray, targets: IntArray, workers: Workers, failed: Sets) -> IntArray:
        """In a domain: for each pair with its own failures, the node that drops it or -1, and why."""
        found = np.zeros((2, len(sources)), np.int32)

        def trace(tree: Any, pairs: IntArray) -> None:
            pairs = _by_failures(pairs, failed)
            found[:, pairs] = tree.drops(sources[pairs], *failed.take(pairs).arrays)

        self._for_each_target(targets, trace, workers, lambda: False, NOTHING)
        return found

    def links_of(self, routes: Sets) -> Sets:
        return Sets(routes.start, self.link[routes.items])

    def _for_each_target(
        self,
        targets: IntArray,
        visit: Callable[[RoutedTree, IntArray], None],
        workers: Workers,
        must_stop: Callable[[], bool],
        failed: IntArray,
        radii: FloatArray | None = None,
    ) -> None:
        pairs_to, trees = Sets(*group(targets, self.node_count)), PerThread(self.new_tree)

        def visit_share(share: IntArray) -> None:
            for target in _until(must_stop, share):
                trees.get().build_tree(
                    target, failed, np.inf if radii is None else radii[pairs_to[target]].max()
                )
                visit(trees.get(), pairs_to[target])

        used = where(pairs_to.sizes > 0)
        workers.map(visit_share, used, work=len(used) * len(self.head) / 10)


def _until(must_stop: Callable[[], bool], targets: IntArray) -> Iterator[int]:
    for target in targets.tolist():
        if must_stop():
            return
        yield target


def _by_failures(pairs: IntArray, failed: Sets) -> IntArray:
    """Pairs with the same failures come together, so that one repair serves them all."""
    if not len(failed.items):
        return pairs
    firsts = failed.items[np.minimum(failed.start[pairs], len(failed.items) - 1)]
    return ints(pairs[np.argsort(firsts, kind="stable")])
