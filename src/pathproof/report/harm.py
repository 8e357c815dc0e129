"""What each of a list of outages does to the pairs: how many it breaks, and which it hits hardest."""

import threading
from dataclasses import dataclass
from itertools import takewhile

import numpy as np

from pathproof.engine.parallel.workers import Workers
from pathproof.engine.sets import Sets
from pathproof.engine.solver.clock import Clock
from pathproof.posing.posed import TOLERANCE
from pathproof.simulation.by_target import Targets, simulate_here
from pathproof.simulation.failure_model import FailureModel
from pathproof.simulation.pairs import WeightedPairs, is_broken
from pathproof.simulation.routed_graph import NOTHING
from pathproof.support.arrays import FloatArray, IntArray, floats, ints, unique, where

_MOST_HITS, _LEAST_HITS_EACH = 1_000_000, 10
# Greater than the logarithm of any weight times any length, so that broken pairs rank above all others.
_BROKEN_FIRST = 10_000


@dataclass(frozen=True)
class Hits:
    """Pairs whose route an outage hits, by outage and then the worst first. `after` is their new length."""

    outages: IntArray
    pairs: IntArray
    after: FloatArray
    severity: FloatArray

    def take(self, chosen: IntArray) -> "Hits":
        return Hits(self.outages[chosen], self.pairs[chosen], self.after[chosen], self.severity[chosen])

    @property
    def kinds(self) -> IntArray:
        """Each outage has two, so that the pairs that it cuts off do not crowd out those with a detour."""
        return ints(2 * self.outages + np.isfinite(self.after))

    @property
    def ranks(self) -> IntArray:
        """Within each kind."""
        return ints(np.arange(len(self.outages)) - np.searchsorted(self.kinds, self.kinds))


class Harm:
    """An outage is a set of elements. A pair does not count where one of its own ends is down."""

    def __init__(
        self,
        model: FailureModel,
        traffic: WeightedPairs,
        before: FloatArray,
        outages: Sets,
        *,
        keeps_hits: bool,
    ) -> None:
        """`traffic` are the pairs that are whole to begin with, and `before` their lengths."""
        self._model, self._traffic, self._before, self._outages = model, traffic, before, outages
        self._of_element = outages.transposed(len(model.chance))
        self._lock = threading.Lock()
        self.hit, self.broken, self.cut_off, self.slowed, self.weight = np.zeros((5, len(outages)))
        """Counts of pairs, of which the slowed keep their limit; and the weight of the broken."""
        self.studied = 0
        """The count of pairs behind those figures."""
        self._waiting = [Hits(NOTHING, NOTHING, floats([]), floats([]))]
        self._least_kept = np.full(2 * len(outages), -np.inf if keeps_hits else np.inf)
        self._most_kept = max(_LEAST_HITS_EACH, _MOST_HITS // (2 * len(outages) + 1))
        self.is_broken_by_one = np.zeros(len(traffic), np.bool_)

    def measure(self, workers: Workers, clock: Clock) -> Hits:
        def visit(targets: Targets) -> None:
            for span in takewhile(lambda _: not clock.is_overdue, targets.each(is_exact=True)):
                self._measure_target(targets, span)

        # In a random order, so that a study that runs out of time has seen all parts of the network.
        spans = self._traffic.spans
        order = (spans[at] for at in np.random.default_rng(0).permutation(len(spans)))
        shuffled = self._traffic.renumbered().take(
            ints(np.concatenate([NOTHING, *(np.arange(span.start, span.stop) for span in order)]))
        )
        simulate_here(
            self._model, shuffled, visit, workers, clock.halt, len(spans) * len(self._model.graph.head)
        )
        return self._keep_the_worst()

    def _holding(self, places: IntArray) -> IntArray:
        return self._of_element.take(self._model.of_place.take(places).items).items

    def _measure_target(self, targets: Targets, span: slice) -> None:
        graph, pairs, tree = self._model.graph, targets.pairs, targets.tree
        target, sources = pairs.targets[span][:1], pairs.sources[span]
        arcs = unique(tree.routes(sources, *Sets.empty(len(sources)).arrays)[1])
        on_routes = np.concatenate(
            [graph.head[arcs], graph.node_count + graph.link[arcs], tree.supporting_places()]
        )
        tried = ints(np.setdiff1d(self._holding(on_routes), self._holding(target)))
        numbers, hit, after = targets.hit_by(span, scenarios := self._outages.take(tried))
        counts = ~self._model.takes_down(scenarios, numbers, pairs.sources[hit])
        self._record(tried[numbers[counts]], pairs.places[hit[counts]], after[counts], len(sources))

    def _record(self, outages: IntArray, pairs: IntArray, after: FloatArray, pair_count: int) -> None:
        limits, weights, before = (
            self._traffic.limits[pairs],
            self._traffic.weights[pairs],
            self._before[pairs],
        )
        breaks = is_broken(after, limits)
        is_slowed = ~breaks & (after > before * (1 + TOLERANCE))
        severity = _BROKEN_FIRST * breaks + severity_of(weights, after, np.where(breaks, limits, before))
        amounts = None, breaks, np.isinf(after), is_slowed, weights * breaks
        sums = [np.bincount(outages, amount, len(self.broken)) for amount in amounts]
        with self._lock:
            for total, part in zip(
                (self.hit, self.broken, self.cut_off, self.slowed, self.weight), sums, strict=True
            ):
                total += part
            self.studied += pair_count
            self.is_broken_by_one[pairs[breaks & (self._outages.sizes[outages] == 1)]] = True
            hits = Hits(outages, pairs, after, severity)
            self._waiting.append(hits.take(where(severity >= self._least_kept[hits.kinds])))
            if sum(len(each.pairs) for each in self._waiting[1:]) > _MOST_HITS:
                self._keep_the_worst()

    def _keep_the_worst(self) -> Hits:
        hits = Hits(*map(np.concatenate, zip(*(vars(each).values() for each in self._waiting), strict=True)))
        hits = hits.take(ints(np.lexsort((hits.pairs, -hits.severity, hits.kinds))))
        last = where(hits.ranks == self._most_kept - 1)
        self._least_kept[hits.kinds[last]] = hits.severity[last]
        self._waiting = [hits.take(where(hits.ranks < self._most_kept))]
        return self._waiting[0]


def severity_of(weights: FloatArray, after: FloatArray, limits: FloatArray) -> FloatArray:
    """The logarithm of the traffic times the excess over the limit, which is greatest without a route."""
    with np.errstate(invalid="ignore"):
        excess = np.where(np.isfinite(after), np.nan_to_num(after - limits), 1e300)
    return floats(np.log(np.maximum(weights, 1e-300)) + np.log(np.maximum(excess, 1e-300)))
