"""The chance that each node, link or group is down."""

from dataclasses import replace
from typing import Any, TypeVar

import numpy as np

from pathproof.posing import parts
from pathproof.posing.language.formula import Formula
from pathproof.posing.posed import PosedQuestion
from pathproof.support.arrays import FloatArray, where
from pathproof.support.errors import InputError
from pathproof.support.text import figure, quoted

_Question = TypeVar("_Question", bound=parts.PairQuestion)
_OPTIONS = {"nodes": "node_failure", "links": "link_failure", "groups": "group_failure"}


def with_failures(asked: _Question, chances: parts.Chances) -> _Question:
    """The question in which the kinds that have a chance may fail."""
    kinds = [kind for kind, option in _OPTIONS.items() if getattr(chances, option) is not None]
    if not kinds:
        raise InputError("nothing can fail: give --link-failure, --node-failure or --group-failure")
    group = asked.may_fail.group
    if ("groups" in kinds) != bool(group) and not (group and asked.outages.down):
        raise InputError("--group and --group-failure go together, as in --group srlg --group-failure 0.001")
    return replace(asked, may_fail=parts.MayFail(remove=kinds, group=group))


def pose_chances(question: PosedQuestion, asked: parts.Chances) -> tuple[FloatArray, dict[str, Any]]:
    """By element; and what stands for them in a query."""
    policy, failures = question.policy, question.failures
    found, query = [], dict.fromkeys(_OPTIONS.values())
    for kind in failures.kinds:
        option = _OPTIONS[kind]
        role, given = option.replace("_", "-"), getattr(asked, option)
        if kind == "groups" and failures.groups:
            found.append(chances := failures.groups.amounts(role, given))
            for place in where(chances > 1):
                name = quoted(failures.groups.names[place])
                raise InputError(
                    f"{role} {quoted(given)}: {figure(chances[place])} at the group {name} is not "
                    "between 0 and 1"
                )
            query[option] = str(given)
            continue
        formula = Formula(role, given, policy.scope("node" if kind == "nodes" else "link"))
        (there, back), used = formula.both_ways(), policy.nodes if kind == "nodes" else policy.links
        formula.refuse(
            used & np.isnan(there), "missing or undefined", "; default(E, 0) says that those never fail"
        )
        formula.check_chances(there, used)
        if not question.network.directed:
            differs = used & ~np.isclose(there, back, rtol=1e-12, atol=0)
            formula.refuse(differs, "not the same both ways", "; a two-way link fails as a whole")
        found.append(np.where(used, there + 0.0, 0))
        query[option] = formula.as_query()
    return np.concatenate(found), query
