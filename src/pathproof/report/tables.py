"""The report's tables, in the form that the page's script sorts, filters and draws.

A table has `columns`, each with a `title`, a `type` and its `cells`. A cell of the type "node" is a node's
position, one of "elements" lists elements, and one of "number" may hold words in place of a figure. A row may
also have routes `before` and `after`, as links, and a range of rows of the table of hits.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from pathproof.engine.parallel.workers import Workers
from pathproof.engine.sets import Sets
from pathproof.questions.assess import wording
from pathproof.questions.assess.findings import PairFinding
from pathproof.questions.availability.downtime import most_minutes, nines, percent_up
from pathproof.report.briefing import Briefing
from pathproof.report.elements import link_name
from pathproof.report.harm import MOST_HITS_KEPT, severity_of
from pathproof.simulation.routes import routed_graph
from pathproof.support.arrays import FloatArray, IntArray, floats, ints, where
from pathproof.support.rows import column

Table = dict[str, Any]

# How many numbers the page holds for its pairs and for its hits. Together they keep it under 10 MB.
_ROOM_FOR_PAIRS, _ROOM_FOR_HITS, _NUMBERS_PER_ROW = 1_150_000, 450_000, 10
_OUTAGES_IN_FULL = 12
_MOST_PAIRS, _MOST_OF_MANY, _MOST_OUTAGES, _LEAST_HITS, _MOST_AVAILABILITIES = 60_000, 5_000, 10_000, 5, 2_000


def _column(title: str, kind: str, cells: Iterable[Any]) -> dict[str, Any]:
    return {"title": title, "type": kind, "cells": list(cells)}


def _rounded(number: float) -> float:
    short = float(f"{number:.6g}")
    return int(short) if short % 1 == 0 and abs(short) < 1e15 else short


class Tables:
    def __init__(self, briefing: Briefing, unit: str, workers: Workers) -> None:
        self._briefing, self._workers, self._question = briefing, workers, briefing.question
        self._graph, self._network = routed_graph(briefing.question), briefing.question.network
        self._unit, self._scale = (
            f" ({unit})" if unit else "",
            100 if self._question.lengths.unit == "loss" else 1,
        )
        self.new_links: list[dict[str, Any]] = []
        """They are numbered after the elements."""
        sample = ints(np.unique(np.linspace(0, len(self._question.pairs) - 1, 50).astype(int)))
        ends = self._question.pairs.sources[sample], self._question.pairs.targets[sample]
        hops = self._graph.routes(*ends, workers).sizes.mean()
        self._row_size = _NUMBERS_PER_ROW + 2.3 * float(hops)

    def _lengths(self, title: str, lengths: Iterable[float | str | None], absent: str = "no route") -> Any:
        cells = (
            each
            if isinstance(each, str)
            else absent
            if each is None or not math.isfinite(each)
            else _rounded(each * self._scale)
            for each in lengths
        )
        return _column(title + self._unit, "number", cells)

    def _pair_columns(self, sources: IntArray, targets: IntArray, weights: FloatArray | None) -> list[Any]:
        ends = [_column("from", "node", sources.tolist()), _column("to", "node", targets.tolist())]
        return (
            ends
            if weights is None
            else [*ends, _column("traffic", "number", map(_rounded, weights.tolist()))]
        )

    def _routes(self, sources: IntArray, targets: IntArray, failed: Sets | None = None) -> list[list[int]]:
        """With `failed`, only the pairs for which something fails get a route."""
        traced = ints(np.arange(len(sources))) if failed is None else where(failed.sizes > 0)
        down = Sets.empty(len(traced)) if failed is None else failed.take(traced)
        found = self._graph.links_of(
            self._graph.routes(sources[traced], targets[traced], self._workers, down)
        )
        routes: list[list[int]] = [[] for _ in sources]
        for place, pair in enumerate(traced.tolist()):
            routes[pair] = found[place].tolist()
        return routes

    def ranked_outages(self) -> IntArray:
        """Those that hit any pair, the most harmful first."""
        harm = self._briefing.harm
        order = ints(np.lexsort(-np.stack([harm.slowed, harm.cut_off, harm.broken, harm.weight])))
        return order[np.isin(order, self._briefing.hits.outages)][:_MOST_OUTAGES]

    def outages_and_hits(self) -> tuple[Table, Table]:
        """Single failures come before combinations, which would otherwise hide them."""
        briefing, order = self._briefing, self.ranked_outages()
        harm, hits, is_single = briefing.harm, briefing.hits, briefing.outages.sizes[order] == 1
        listed = Sets.of_sizes(
            np.bincount(hits.outages, minlength=len(harm.broken)), np.arange(len(hits.pairs))
        )
        listed, room = listed.take(order), _ROOM_FOR_HITS / self._row_size
        depths = range(MOST_HITS_KEPT, _LEAST_HITS, -1)
        depth = next((each for each in depths if np.minimum(listed.sizes, each).sum() <= room), _LEAST_HITS)
        is_kept = (hits.ranks[listed.items] < depth) | (listed.owners < _OUTAGES_IN_FULL)
        listed = listed.keeping(is_kept & (np.cumsum(is_kept) <= room))
        columns = [
            _column("what fails", "elements", (briefing.outages[each].tolist() for each in order)),
            _column("pairs broken", "number", ints(harm.broken[order]).tolist()),
            _column("of them cut off", "number", ints(harm.cut_off[order]).tolist()),
            _column("slower, within limit", "number", ints(harm.slowed[order]).tolist()),
        ]
        if briefing.weights is not None:
            shares = 100 * harm.weight[order] / (briefing.weights.sum() or 1)
            columns.insert(1, _column("traffic broken (%)", "number", map(_rounded, shares.tolist())))
        if not harm.cut_off.any():
            del columns[-2]
        table = {
            "columns": columns,
            "hits": np.column_stack([listed.start[:-1], listed.start[1:]]).tolist(),
            "harm": list(map(_rounded, harm.weight[order].tolist())),
            "rows": where(is_single).tolist(),
            "combinations": where(~is_single).tolist(),
        }
        return table, self._hits(listed.items)

    def _hits(self, chosen: IntArray) -> Table:
        briefing, in_unit = self._briefing, self._question.lengths.in_unit
        hits, traffic = briefing.hits.take(chosen), briefing.traffic.take(briefing.hits.pairs[chosen])
        weights = None if briefing.weights is None else traffic.weights
        is_broken = np.isinf(hits.after) | (hits.after > traffic.limits)
        columns = [
            *self._pair_columns(traffic.sources, traffic.targets, weights),
            self._lengths("now", in_unit(briefing.start.before[traffic.places]).tolist()),
            self._lengths("limit", briefing.start.thresholds[traffic.places].tolist(), "none"),
            self._lengths("after", np.where(np.isinf(hits.after), np.inf, in_unit(hits.after)).tolist()),
            _column("broken", "text", np.where(is_broken, "yes", "no").tolist()),
        ]
        return {
            "columns": columns,
            "before": self._routes(traffic.sources, traffic.targets),
            "after": self._routes(traffic.sources, traffic.targets, briefing.outages.take(hits.outages)),
        }

    def pairs(self) -> Table:
        """By the failures that it takes, and then by the traffic times the excess over the limit."""
        found, everyone = self._briefing.found, self._briefing.found.pairs
        is_few = len(everyone) <= _MOST_PAIRS
        everyone = list(everyone) if is_few else everyone
        weights = None if self._briefing.weights is None else self._weights_of(everyone)
        carried, failures = (
            np.ones(len(everyone)) if weights is None else weights,
            column(everyone, "failures"),
        )
        severity = severity_of(carried, column(everyone, "after"), column(everyone, "threshold"))
        order = np.lexsort([-np.where(np.isnan(failures), carried, severity), failures])
        order = order[: min(int(_ROOM_FOR_PAIRS / self._row_size), len(order) if is_few else _MOST_OF_MANY)]
        pairs = [everyone[place] for place in order.tolist()]
        sources, targets = self._ends_of(pairs)
        failed = [self._briefing.elements.of(pair) for pair in pairs]
        columns = [
            *self._pair_columns(sources, targets, None if weights is None else weights[order]),
            self._lengths(
                "now", ("?" if pair.bound == 0 != pair.failures else pair.before for pair in pairs)
            ),
            self._lengths("limit", (pair.threshold for pair in pairs), "none"),
            _column("failures to break", "number", map(_failures_cell, pairs)),
            _column("such as", "elements", failed),
        ]
        if not (depths := range(found.query.get("up_to") or 0)):
            columns.append(
                self._lengths("then", ("" if pair.failures is None else pair.after for pair in pairs))
            )
        for depth in depths:
            worst = (pair.worst[depth] if depth < len(pair.worst) else "?" for pair in pairs)
            columns.append(self._lengths(f"worst N-{depth + 1}", worst))
        if not depths and any(pair.to_disconnect for pair in pairs):
            columns.append(_column("to cut off", "number", (pair.to_disconnect or "" for pair in pairs)))
        down = Sets.of_sizes(list(map(len, failed)), [element for each in failed for element in each])
        routes = {"before": self._routes(sources, targets), "after": self._routes(sources, targets, down)}
        return {"columns": columns, **routes}

    def _ends_of(self, pairs: Sequence[Any]) -> tuple[IntArray, IntArray]:
        places = {id_: place for place, id_ in enumerate(self._network.node_ids)}
        return ints([places[pair.source] for pair in pairs]), ints([places[pair.target] for pair in pairs])

    def _weights_of(self, pairs: Sequence[PairFinding]) -> FloatArray:
        """Findings are in another order than the question's pairs. Those with the same ends go by limit."""
        asked, ids, briefing = self._question.pairs, self._network.node_ids, self._briefing
        assert briefing.weights is not None
        waiting: defaultdict[tuple[str, str], list[float]] = defaultdict(list)
        for place in np.argsort(briefing.start.thresholds, kind="stable")[::-1].tolist():
            waiting[ids[asked.sources[place]], ids[asked.targets[place]]].append(briefing.weights[place])
        ends, weights = [(pair.source, pair.target) for pair in pairs], np.zeros(len(pairs))
        for place in np.argsort(column(pairs, "threshold"), kind="stable").tolist():
            weights[place] = waiting[ends[place]].pop()
        return weights

    def availability(self) -> Table | None:
        if (answer := self._briefing.availability) is None:
            return None
        pairs = answer.pairs[:_MOST_AVAILABILITIES]
        ends = self._ends_of(pairs)
        weights = None if self._briefing.weights is None else floats([pair.weight for pair in pairs])
        columns = [
            *self._pair_columns(*ends, weights),
            _column("available, at least", "text", (percent_up(pair.down_high) for pair in pairs)),
            _column(
                "nines", "number", (nines(pair.down_high) if pair.down_high else "all" for pair in pairs)
            ),
            _column(
                "minutes a year down, at most",
                "number",
                (most_minutes(pair.down_high) for pair in pairs),
            ),
        ]
        return {"columns": columns, "before": self._routes(*ends)}

    def fix(self) -> Table | None:
        if (plan := self._briefing.fix) is None or not plan.work:
            return None
        items = []
        for work in plan.work:
            item = getattr(plan, work.kind)[work.place]
            if work.kind == "added":
                items.append([len(self._question.failures.cost) + len(self.new_links)])
                ends = [self._network.find(item.source), self._network.find(item.target)]
                self.new_links.append(
                    {"label": link_name(self._network, item), "nodes": [], "links": [], "ends": ends}
                )
            else:
                items.append([self._briefing.elements.of_item(work.kind, item)])
        columns = [
            _column("item", "elements", items),
            _column("work", "text", ("build" if work.kind == "added" else "harden" for work in plan.work)),
            _column("price", "number", (work.price for work in plan.work)),
            _column(
                "pairs that need it",
                "number",
                ("?" if work.pair_count is None else work.pair_count for work in plan.work),
            ),
        ]
        if not self._briefing.has_prices:
            del columns[2]
        return {"columns": columns}


def _failures_cell(pair: PairFinding) -> int | str:
    return (
        pair.failures if pair.failures is not None and pair.bound == pair.failures else wording.failures(pair)
    )
