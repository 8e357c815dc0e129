"""The network with the new metrics."""

from collections.abc import Iterable, Mapping
from typing import Any, TypeVar

import numpy as np

from pathproof.formats.writers.convert import convert
from pathproof.model.network import BACK, Network
from pathproof.posing import parts
from pathproof.posing.language.formula import Formula
from pathproof.posing.metric_changes import metric_attribute, pose_changes
from pathproof.posing.policy import policy_of
from pathproof.posing.saved_question import saved_question
from pathproof.questions.tune.question import TuneQuestion
from pathproof.questions.tune.tuning import MetricChange, Tuning
from pathproof.support.errors import InputError
from pathproof.support.files import FilePath
from pathproof.support.text import quoted, words_of

_Asked = TypeVar("_Asked", bound=parts.PairQuestion)


def with_new_metrics(asked: _Asked, changes: Iterable[MetricChange | Mapping[str, Any]]) -> _Asked:
    """On top of any that the question has, which must have been read."""
    tables = [table for table in (asked.metrics.changes, list(changes)) if table]
    return asked.but(changes=tables or None)


def tuned(answer: Tuning, network: Network) -> Network:
    if answer.value is None:
        raise InputError("no metrics were found, so there is no tuned network")
    asked = with_new_metrics(saved_question(network, answer, TuneQuestion), answer.changes)
    policy = policy_of(network, asked.policy, [])
    attribute, columns = (
        metric_attribute(policy, asked.measure.routing, "tune"),
        dict(network.link_attributes),
    )
    if changes := pose_changes(policy, asked):
        today = Formula("routing", attribute, policy.scope("link")).both_ways()
        there, back = np.where(np.isnan(changes.metrics), today, changes.metrics)
        columns[attribute] = there
        if not network.directed and (attribute + BACK in columns or not np.array_equal(there, back, True)):
            columns[attribute + BACK] = back
    return Network(
        network.node_ids,
        network.sources,
        network.targets,
        directed=network.directed,
        node_attributes=network.node_attributes,
        link_attributes=columns,
        group_attributes=network.group_attributes,
        demands=network.demands,
        demand_volumes=network.demand_volumes,
    )


def write(answer: Tuning, network: Network, path: FilePath) -> tuple[str, ...]:
    notes, query = list(convert(tuned(answer, network), path)), answer.query
    if query.get("drain"):
        notes.append("the file does not say what is drained; give --drain with it")
    if query["stretch"] is not None or query.get("margin") is not None:
        notes.append(
            "on that file, a stretch or a margin starts from the new routes; --changes keeps the old limits"
        )
    words = set(words_of(query["routing"]))
    for name in ("length", "loss", "capacity", "cost"):
        if isinstance(query.get(name), str) and words <= set(words_of(query[name])):
            notes.append(
                f"--{name} also reads {quoted(query['routing'])}, and gets other values from that file"
            )
    return tuple(notes)
