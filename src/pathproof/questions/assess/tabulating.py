"""From a survey's arrays to the findings of each pair, each of which is worked out when it is read."""

from collections.abc import Callable
from functools import lru_cache
from typing import Any

import numpy as np

from pathproof.engine.sets import Sets
from pathproof.model.result import links_of
from pathproof.posing.failures import Failures
from pathproof.questions.assess.findings import PairFinding
from pathproof.questions.assess.survey import Survey
from pathproof.simulation.tracing import Tracer
from pathproof.support.arrays import BoolArray, FloatArray, IntArray, ints
from pathproof.support.columnar import Coded, Field, Made, Numbers, Series, looked_up, numbers
from pathproof.support.ordering import Order
from pathproof.support.rows import Rows

_STATUSES = ("unknown", "optimal", "infeasible")
_NONE = np.float32("nan")


class Tabulation:
    def __init__(self, survey: Survey, up_to: int | None) -> None:
        self._survey, self._question, self._up_to = survey, survey.question, up_to
        self._has_total_loss = bool(np.isinf(survey.model.graph.length).any())

    def weakest_first(self) -> Order:
        """By their failures, and then by their headroom as a share of the limit."""

        def keys(pairs: IntArray) -> list[Any]:
            headroom, thresholds = self._headroom(pairs), self._survey.thresholds[pairs]
            share = np.round(headroom / np.where(thresholds > 0, thresholds, 1), 9)
            failures = self._survey.failures[pairs]
            rank = np.where(failures >= 0, failures, 30_000 + self._is_unbreakable(pairs))
            return [np.nan_to_num(headroom), np.where(np.isnan(share), -np.inf, share), rank]

        return Order(len(self._question.pairs), keys)

    def rows(self, order: Order | None, traced: IntArray, tracer: Tracer) -> Rows[PairFinding]:
        """The `traced` pairs get their routes, as far as the tracer gives them."""
        survey, pairs, ids = self._survey, self._question.pairs, self._question.network.node_ids
        graph, scenarios = survey.model.graph, survey.scenarios()
        failing, lost = traced[survey.failures[traced] > 0], traced[np.isinf(survey.after(traced))]
        fields = {
            "source": looked_up(pairs.sources, ids),
            "target": looked_up(pairs.targets, ids),
            "threshold": numbers(survey.thresholds),
            "before": Numbers(self._before),
            "headroom": Numbers(self._headroom),
            "status": Coded(lambda at: (survey.failures[at] >= 0) + 2 * self._is_unbreakable(at), _STATUSES),
            "failures": Numbers(
                lambda at: np.where(survey.failures[at] >= 0, survey.failures[at], _NONE), int
            ),
            "bound": Numbers(self._bound, int),
            "to_disconnect": Numbers(self._to_disconnect, int),
            **_failed(self._question.failures, scenarios, survey.scenario),
            "after": Numbers(lambda at: self._question.about(at).in_user_units(survey.after(at))),
            "route_before": tracer.routes(graph, traced),
            "route_after": tracer.routes(graph, failing, scenarios.take(survey.scenario[failing])),
            "worst": Series(self._worst),
            "single_points": numbers(survey.single_points, int),
            **tracer.drops(graph, lost, scenarios.take(survey.scenario[lost])),
        }
        return Rows(PairFinding, len(pairs), fields, order)

    def _before(self, pairs: IntArray) -> FloatArray:
        return self._question.about(pairs).in_user_units(self._survey.before[pairs])

    def _headroom(self, pairs: IntArray) -> FloatArray:
        return self._survey.thresholds[pairs] - self._before(pairs)

    def _is_unbreakable(self, pairs: IntArray) -> BoolArray:
        if self._up_to is not None:
            return np.zeros(len(pairs), np.bool_)
        return (self._survey.failures[pairs] < 0) & self._survey.is_exhausted[pairs]

    def _bound(self, pairs: IntArray) -> FloatArray:
        failures = self._survey.failures[pairs]
        bound = np.where(failures >= 0, failures, self._survey.depth[pairs] + 1)
        return np.where(self._is_unbreakable(pairs), _NONE, bound)

    def _to_disconnect(self, pairs: IntArray) -> FloatArray:
        """Known where the survey met an infinite length, unless a link that loses all could have given it."""
        survey, failures = self._survey, self._survey.failures[pairs]
        found = np.where(np.isinf(survey.after(pairs)), failures, _NONE)
        for depth, worst in reversed(list(enumerate(survey.worst, 1))):
            found[np.isinf(worst[pairs])] = depth
        found[(failures <= 0) | self._has_total_loss] = np.nan
        return np.asarray(found)

    def _worst(self, pairs: IntArray) -> FloatArray:
        """A pair that was not finished has only the first of its lengths."""
        survey, question = self._survey, self._question.about(pairs)
        found = np.empty((len(pairs), len(survey.worst)))
        for count, worst in enumerate(survey.worst):
            shown = question.in_user_units(worst[pairs])
            found[:, count] = np.where(
                survey.depth[pairs] > count, np.where(np.isnan(shown), np.inf, shown), np.nan
            )
        return found


def _failed(failures: Failures, scenarios: Sets, numbers: IntArray) -> dict[str, Field]:
    network = failures.network

    @lru_cache(100_000)
    def named(elements: tuple[int, ...]) -> tuple[Any, ...]:
        places = sorted({place for element in elements for place in failures.members[element].tolist()})
        count = network.node_count
        nodes = tuple(network.node_ids[place] for place in places if place < count)
        links = links_of(network, ints([place - count for place in places if place >= count]))
        return nodes, links, failures.group_names(ints(sorted(elements))) if failures.groups else ()

    def meaning(part: int) -> Callable[[int], Any]:
        return lambda number: named(tuple(scenarios[number].tolist()))[part]

    return {
        name: Coded(numbers.__getitem__, Made(len(scenarios), meaning(part)))
        for part, name in enumerate(("nodes", "links", "groups"))
    }
