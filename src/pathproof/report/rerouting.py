"""What the page's script needs to work out the routes under any failure, so that none has to be stored."""

from typing import Any

import numpy as np

from pathproof.posing.posed import TOLERANCE, PosedQuestion
from pathproof.report.columns import rounded
from pathproof.simulation.pairs import WeightedPairs
from pathproof.simulation.routes import routed_graph
from pathproof.support.arrays import FloatArray, where

# A browser then needs a few seconds and some 100 MB at most, and the page a few MB.
_MOST_ARCS_SEARCHED, _MOST_NODES_KEPT, _MOST_NUMBERS = 50_000_000, 10_000_000, 400_000


def rerouting(
    question: PosedQuestion, traffic: WeightedPairs, before: FloatArray, *, has_weights: bool
) -> dict[str, Any] | None:
    """None across areas or levels, and if it is too much for a page.

    `runs` has a target, a first source and a count for each run of pairs with consecutive sources. Limits are
    listed, or follow from a `rule`: a factor of the present length, and an amount. None is no limit.
    """
    graph, target_count = routed_graph(question), len(traffic.spans)
    if (
        question.is_domain
        or target_count * len(graph.head) > _MOST_ARCS_SEARCHED
        or target_count * graph.node_count > _MOST_NODES_KEPT
    ):
        return None
    sources, targets, rule = traffic.sources, traffic.targets, _rule(question, traffic.limits, before)
    firsts = where((np.diff(sources, prepend=-2) != 1) | (np.diff(targets, prepend=-1) != 0))
    if (
        3 * len(firsts) + len(traffic) * (3 * (rule is None) + has_weights) + 6 * len(graph.head)
        > _MOST_NUMBERS
    ):
        return None
    runs = np.column_stack([targets[firsts], sources[firsts], np.diff(firsts, append=len(traffic))])
    return {
        **{name: getattr(graph, name).tolist() for name in ("tail", "head", "link", "length", "lag")},
        "metric": None if question.routing is None else graph.metric.tolist(),
        "no_transit": where(~graph.carries_transit).tolist(),
        "runs": runs.ravel().tolist(),
        "rule": rule,
        "limits": None if rule else [_finite(each) for each in traffic.limits.tolist()],
        "weights": list(map(rounded, traffic.weights.tolist())) if has_weights else None,
    }


def _finite(limit: float) -> float | None:
    return None if limit == np.inf else limit


def _rule(question: PosedQuestion, limits: FloatArray, before: FloatArray) -> list[float | None] | None:
    if len(limits) and (limits == limits[0]).all():
        return [0, _finite(float(limits[0]))]
    factor, amount = (each * (1 + TOLERANCE) for each in (question.stretch or 1, question.margin))
    return [factor, amount] if np.allclose(limits, factor * before + amount, rtol=1e-14, atol=0) else None
