"""An assessment's tables of failures, of the pairs that they hit, of all pairs, and of availabilities."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from pathproof.engine.parallel.workers import Workers
from pathproof.engine.sets import Sets
from pathproof.engine.solver.clock import Clock
from pathproof.questions.assess import wording
from pathproof.questions.assess.findings import PairFinding
from pathproof.questions.availability.downtime import most_minutes, nines, percent_up
from pathproof.questions.availability.result import AvailabilityResult
from pathproof.report.briefing import Briefing
from pathproof.report.columns import Column, Table, column, counts, figures, rounded
from pathproof.report.harm import severity_of
from pathproof.report.page import Page
from pathproof.simulation.routes import routed_graph
from pathproof.support import rows
from pathproof.support.arrays import FloatArray, IntArray, floats, ints, where

# How many numbers the page holds for its pairs and for its hits together. They keep it under 10 MB.
_ROOM, _LEAST_ROOM_FOR_HITS, _NUMBERS_PER_ROW = 1_600_000, 800_000, 10
_MOST_PAIRS, _MOST_OF_MANY, _MOST_OUTAGES, _MOST_AVAILABILITIES = 60_000, 5_000, 10_000, 2_000
_OUTAGES_IN_FULL, _FEW, _SECONDS_PER_PAIR, _SECONDS_TO_RANK = 5, 1_000, 1e-4, 1e-6


class Tables:
    def __init__(self, page: Page, briefing: Briefing, workers: Workers, clock: Clock) -> None:
        self._page, self._briefing, self._workers, self._clock = page, briefing, workers, clock
        self._question, self._graph = briefing.question, routed_graph(briefing.question)
        self._row_size = float(_NUMBERS_PER_ROW)
        if briefing.rerouting is None:
            sample = ints(np.unique(np.linspace(0, len(self._question.pairs) - 1, 50).astype(int)))
            ends = self._question.pairs.sources[sample], self._question.pairs.targets[sample]
            self._row_size += 2.3 * float(self._graph.routes(*ends, workers).sizes.mean())
        count = len(self._question.pairs)
        most = min(count, _MOST_PAIRS if count <= _MOST_PAIRS else _MOST_OF_MANY)
        in_time = _FEW if clock.expired else max(_FEW, clock.left / _SECONDS_PER_PAIR)
        self._pair_count = int(min(most, in_time, (_ROOM - _LEAST_ROOM_FOR_HITS) / self._row_size))

    def _routes(self, sources: IntArray, targets: IntArray, failed: Sets | None = None) -> Table:
        """Nothing if the page works them out. Only the pairs for which something fails get a route after."""
        if self._briefing.rerouting is not None:
            return {}

        def traced(pairs: IntArray, down: Sets) -> list[list[int]]:
            found = self._graph.links_of(
                self._graph.routes(sources[pairs], targets[pairs], self._workers, down)
            )
            routes: list[list[int]] = [[] for _ in sources]
            for place, pair in enumerate(pairs.tolist()):
                routes[pair] = found[place].tolist()
            return routes

        before = {"before": traced(ints(np.arange(len(sources))), Sets.empty(len(sources)))}
        if failed is None:
            return before
        return before | {"after": traced(hit := where(failed.sizes > 0), failed.take(hit))}

    def _with_weights(self, ends: list[Column], weights: FloatArray | None) -> list[Column]:
        return ends if weights is None else [*ends, figures("traffic", weights.tolist())]

    def ranked_outages(self) -> IntArray:
        """Those that hit any pair, or may, the most harmful first."""
        harm = self._briefing.harm
        order = ints(np.lexsort(-np.stack([harm.hit, harm.slowed, harm.cut_off, harm.broken, harm.weight])))
        return order[(harm.hit[order] > 0) | (self._briefing.share_studied < 1)][:_MOST_OUTAGES]

    def outages(self) -> dict[str, Table]:
        """Single failures come before combinations, which would otherwise hide them."""
        briefing, order = self._briefing, self.ranked_outages()
        harm, is_single, numbers = (
            briefing.harm,
            briefing.outages.sizes[order] == 1,
            self._page.elements.of_question,
        )
        least = ", at least" * (briefing.share_studied < 1)
        columns = [
            column("what fails", "elements", (numbers[briefing.outages[each]].tolist() for each in order)),
            counts(f"pairs broken{least}", harm.broken[order].tolist()),
            *[counts(f"of them cut off{least}", harm.cut_off[order].tolist())] * bool(harm.cut_off.any()),
            counts(f"slower, within limit{least}", harm.slowed[order].tolist()),
        ]
        if briefing.weights is not None:
            shares = harm.weight[order] / (briefing.weights.sum() or 1)
            columns.insert(1, figures(f"traffic broken (%){least}", shares.tolist(), scale=100))
        table = {
            "shows": "outage",
            "columns": columns,
            "harm": list(map(rounded, harm.weight[order].tolist())),
            "rows": where(is_single).tolist(),
            "combinations": where(~is_single).tolist(),
        }
        if briefing.rerouting is not None:
            return {"outages": table}
        listed = self._listed_hits(order)
        table["hits"] = np.column_stack([listed.start[:-1], listed.start[1:], ints(harm.hit[order])]).tolist()
        return {"outages": table, "hits": self._hits(listed.items)}

    def _listed_hits(self, order: IntArray) -> Sets:
        """For each of these outages, as many as fit. Each gets some with a detour, if it has any."""
        hits = self._briefing.hits
        sizes = np.bincount(hits.outages, minlength=len(self._briefing.outages))
        listed = Sets.of_sizes(sizes, np.arange(len(hits.pairs))).take(order)
        room = 5 * _FEW if self._clock.expired else _ROOM / self._row_size - self._pair_count
        ranks = hits.ranks[listed.items]
        ranks = np.where(listed.owners < _OUTAGES_IN_FULL, ranks // 10, ranks)
        depth = np.searchsorted(np.cumsum(np.bincount(ranks)), room, side="right")
        return listed.keeping(ranks < max(1, int(depth)))

    def _hits(self, chosen: IntArray) -> Table:
        briefing, page, in_unit = self._briefing, self._page, self._question.lengths.in_unit
        hits, traffic = briefing.hits.take(chosen), briefing.traffic.take(briefing.hits.pairs[chosen])
        ends = [
            column("from", "node", traffic.sources.tolist()),
            column("to", "node", traffic.targets.tolist()),
        ]
        is_broken = np.isinf(hits.after) | (hits.after > traffic.limits)
        columns = [
            *self._with_weights(ends, None if briefing.weights is None else traffic.weights),
            page.lengths("now", in_unit(briefing.start.before[traffic.places]).tolist()),
            page.lengths("limit", briefing.start.thresholds[traffic.places].tolist(), "none"),
            page.lengths("after", np.where(np.isinf(hits.after), np.inf, in_unit(hits.after)).tolist()),
            column("broken", "text", np.where(is_broken, "yes", "no").tolist()),
        ]
        routes = self._routes(traffic.sources, traffic.targets, briefing.outages.take(hits.outages))
        return {"shows": "pair", "columns": columns, **routes}

    def pairs(self) -> Table:
        """By the failures that it takes, and then by the traffic times the excess over the limit."""
        found, page, everyone = self._briefing.found, self._page, self._briefing.found.pairs
        if len(everyone) * _SECONDS_TO_RANK > max(min(self._clock.left, 2), 0.2):
            everyone = everyone[: self._pair_count]  # the answer has the weakest first too
        weights = None if self._briefing.weights is None else self._weights_of(everyone)
        carried, failures = (
            np.ones(len(everyone)) if weights is None else weights,
            rows.column(everyone, "failures"),
        )
        severity = severity_of(carried, rows.column(everyone, "after"), rows.column(everyone, "threshold"))
        order = np.lexsort([-np.where(np.isnan(failures), carried, severity), failures])[: self._pair_count]
        everyone = list(everyone) if 4 * len(order) > len(everyone) else everyone
        pairs = [everyone[place] for place in order.tolist()]
        ends, failed = page.ends(pairs), list(map(page.elements.of, pairs))
        columns = [
            *self._with_weights(ends, None if weights is None else weights[order]),
            page.lengths("now", ("?" if pair.bound == 0 != pair.failures else pair.before for pair in pairs)),
            page.lengths("limit", (pair.threshold for pair in pairs), "none"),
            column("failures to break", "number", map(_failures_cell, pairs)),
            column("such as", "elements", failed),
        ]
        if not (depths := range(found.query.get("up_to") or 0)):
            columns.append(
                page.lengths("then", ("" if pair.failures is None else pair.after for pair in pairs))
            )
        for depth in depths:
            worst = (pair.worst[depth] if depth < len(pair.worst) else "?" for pair in pairs)
            columns.append(page.lengths(f"worst N-{depth + 1}", worst))
        if not depths and any(pair.to_disconnect for pair in pairs):
            columns.append(column("to cut off", "number", (pair.to_disconnect or "" for pair in pairs)))
        elements = np.searchsorted(page.elements.of_question, [number for each in failed for number in each])
        down = Sets.of_sizes(list(map(len, failed)), elements)
        return {"shows": "pair", "columns": columns, **self._routes(*_positions(ends), down)}

    def _weights_of(self, pairs: Sequence[PairFinding]) -> FloatArray:
        """Findings are in another order than the question's pairs. Those with the same ends go by limit."""
        asked, briefing, count = self._question.pairs, self._briefing, np.int64(self._page.network.node_count)
        assert briefing.weights is not None
        places = {id_: place for place, id_ in enumerate(self._page.network.node_ids)}
        own = rows.numbered(pairs, "source", places) * count + rows.numbered(pairs, "target", places)
        theirs = asked.sources * count + asked.targets
        wanted = where(np.isin(theirs, own))
        wanted = wanted[np.lexsort([briefing.start.thresholds[wanted], theirs[wanted]])]
        order = np.lexsort([rows.column(pairs, "threshold"), own])
        repeat = np.arange(len(own)) - np.searchsorted(own[order], own[order])
        weights = np.zeros(len(own))
        weights[order] = briefing.weights[wanted[np.searchsorted(theirs[wanted], own[order]) + repeat]]
        return weights

    def availability(self, answer: AvailabilityResult) -> Table:
        pairs = answer.pairs[:_MOST_AVAILABILITIES]
        ends, downs = self._page.ends(pairs), [pair.down_high for pair in pairs]
        weights = None if self._briefing.weights is None else floats([pair.weight for pair in pairs])
        columns = [
            *self._with_weights(ends, weights),
            column("available, at least", "number", map(percent_up, downs))
            | {"order": [-each for each in downs]},
            column("nines", "number", (nines(each) if each else "all" for each in downs)),
            column("minutes a year down, at most", "number", map(most_minutes, downs)),
        ]
        return {"shows": "pair", "columns": columns, **self._routes(*_positions(ends))}


def _positions(ends: Sequence[dict[str, Any]]) -> tuple[IntArray, IntArray]:
    return ints(ends[0]["cells"]), ints(ends[1]["cells"])


def _failures_cell(pair: PairFinding) -> int | str:
    return (
        pair.failures if pair.failures is not None and pair.bound == pair.failures else wording.failures(pair)
    )
