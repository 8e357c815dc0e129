"""From sets of elements to the scenarios of an answer."""

import math
from dataclasses import replace

import numpy as np

from pathproof.engine.sets import Sets
from pathproof.model.areas import DROP_CAUSES
from pathproof.model.network import Network
from pathproof.model.result import links_of
from pathproof.posing.posed import PosedQuestion
from pathproof.questions.worst.problem import WorstProblem
from pathproof.questions.worst.ranking import Failed, Ranking
from pathproof.questions.worst.result import BrokenPair, Scenario
from pathproof.simulation.pairs import IntactRoutes
from pathproof.support.arrays import FloatArray, IntArray, ints, unique

MOST_PAIRS_LISTED = 100_000


def describe(
    question: PosedQuestion, start: IntactRoutes, problem: WorstProblem, ranking: Ranking
) -> tuple[Ranking, tuple[Scenario, ...]]:
    """Also returns the ranking as it finally stands."""
    broken: dict[Failed, IntArray] = {}

    def harms(scenarios: list[Failed]) -> list[float]:
        found = problem.broken_by(scenarios).pairs
        broken.update((failed, found[place]) for place, failed in enumerate(scenarios))
        return [problem.weight_of(broken[failed]) for failed in scenarios]

    ranking, traffic = ranking.revalued(harms), problem.traffic
    shown, room = [], MOST_PAIRS_LISTED
    for pairs in (broken[failed] for _, failed in ranking.listed):
        shown.append(pairs[np.lexsort(np.stack([traffic.places[pairs], -traffic.weights[pairs]]))[:room]])
        room -= len(shown[-1])
    after = problem.broken_by([failed for _, failed in ranking.listed], unique(ints([]), *shown))
    network, scenarios = question.network, []
    for place, (value, failed) in enumerate(ranking.listed):
        lengths = dict(
            zip(
                after.pairs[place].tolist(),
                after.lengths[after.pairs.start[place] : after.pairs.start[place + 1]].tolist(),
                strict=True,
            )
        )
        listed = _pairs(
            question,
            start,
            traffic.places[shown[place]],
            np.array([lengths[pair] for pair in shown[place].tolist()]),
            traffic.weights[shown[place]],
        )
        nodes, links = question.failures.fallen(elements := ints(sorted(failed)))
        if question.is_domain:
            listed = _with_drops(question, problem, traffic.places[shown[place]], listed, elements)
        ids, groups = (
            tuple(network.node_ids[node] for node in nodes.tolist()),
            question.failures.group_names(elements),
        )
        scenarios.append(Scenario(value, ids, links_of(network, links), groups, len(broken[failed]), listed))
    return ranking, tuple(scenarios)


def _pairs(
    question: PosedQuestion, start: IntactRoutes, places: IntArray, after: FloatArray, weights: FloatArray
) -> tuple[BrokenPair, ...]:
    ids, in_unit = question.network.node_ids, question.lengths.in_unit
    figures = (
        start.thresholds[places],
        in_unit(start.before[places]),
        np.where(np.isinf(after), np.nan, in_unit(after)),
    )
    columns = [[None if math.isnan(number) else number for number in each.tolist()] for each in figures]
    ends = [
        [ids[node] for node in side[places].tolist()]
        for side in (question.pairs.sources, question.pairs.targets)
    ]
    return tuple(map(BrokenPair, ends[0], ends[1], columns[0], columns[1], columns[2], weights.tolist()))


def _with_drops(
    question: PosedQuestion,
    problem: WorstProblem,
    places: IntArray,
    pairs: tuple[BrokenPair, ...],
    failed: IntArray,
) -> tuple[BrokenPair, ...]:
    each_pairs = Sets.of_sizes([len(failed)], failed).take(np.zeros(len(pairs), np.int32))
    ends = question.pairs.sources[places], question.pairs.targets[places]
    nodes, causes = problem.model.graph.drops(*ends, problem.workers, each_pairs).tolist()
    ids, reasons = question.network.node_ids, list(DROP_CAUSES)
    return tuple(
        replace(pair, dropped_at=ids[node], dropped_for=reasons[cause]) if node >= 0 else pair
        for pair, node, cause in zip(pairs, nodes, causes, strict=True)
    )


def mentioned(network: Network, scenarios: tuple[Scenario, ...]) -> IntArray:
    ids = {node for scenario in scenarios for node in scenario.nodes}
    for scenario in scenarios:
        ids.update(end for link in scenario.links for end in (link.source, link.target))
        ids.update(end for pair in scenario.pairs for end in (pair.source, pair.target))
        ids.update(pair.dropped_at for pair in scenario.pairs if pair.dropped_at is not None)
    return unique(ints([network.find(id_) for id_ in ids]))
