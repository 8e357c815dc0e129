"""What a query can take over from the one before it, if they differ only in their ends."""

from dataclasses import replace
from typing import Any, NamedTuple

from pathproof.model.network import Network, require_network
from pathproof.posing.policy import policy_of
from pathproof.questions.route.posed import PosedRoute, pose
from pathproof.questions.route.question import RouteQuestion


class _Posed(NamedTuple):
    settings: tuple[Any, ...]
    question: PosedRoute
    notes: tuple[str, ...]


def posed(network: Network, asked: RouteQuestion, notes: list[str]) -> PosedRoute:
    """Only plain texts and numbers are compared, since an array or a profile's file may have changed."""
    require_network(network)
    limits: Any = asked.subject_to
    is_listed = type(limits) in (list, tuple)
    goal, conditions = (
        (asked.minimize, asked.maximize, asked.walk),
        (asked.policy.nodes_where, asked.policy.links_where),
    )
    given = [
        *goal,
        asked.k,
        asked.min_nodes,
        asked.max_nodes,
        *conditions,
        is_listed,
        *(limits if is_listed else [limits]),
    ]
    settings = tuple((type(value), value) for value in given)
    is_plain = asked.policy.profile is None and all(
        kind in (str, int, bool, type(None)) for kind, _ in settings
    )
    last: _Posed | None = vars(network).get("_last_route")
    if is_plain and last and last.settings == settings:
        source, target = network.find(asked.source), network.find(asked.target)
        if source != target:
            notes += last.notes
            ends = {"source": network.node_ids[source], "target": network.node_ids[target]}
            return replace(last.question, source=source, target=target, query=last.question.query | ends)
    question = pose(policy_of(network, asked.policy, notes), asked)
    if is_plain and question.source != question.target:
        vars(network)["_last_route"] = _Posed(settings, question, tuple(notes))
    return question
