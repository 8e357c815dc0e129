"""Shared-risk groups (SRLGs): nodes and links that fail together."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from pathproof.engine.sets import Sets
from pathproof.posing.language import syntax
from pathproof.posing.language.formula import Formula, Given
from pathproof.posing.language.groups import Groups, kinds_of, read_groups
from pathproof.posing.language.scope import Kind
from pathproof.posing.policy import Policy
from pathproof.support.arrays import FloatArray, IntArray, flags_at, ints, where
from pathproof.support.errors import InputError
from pathproof.support.lookalikes import bare
from pathproof.support.text import figure, folded, quoted


@dataclass(frozen=True)
class RiskGroups:
    """A place is a node, or a link after all the nodes. Groups with the same name are one."""

    names: list[str]
    of_place: Sets
    parts: list[tuple[Groups, IntArray]]
    """Those of each expression, and their numbers among `names`."""
    query: str | list[str]

    @cached_property
    def members(self) -> Sets:
        return self.of_place.transposed(len(self.names))

    def holds(self, kind: Kind) -> bool:
        return any(part.scope.kind == kind for part, _ in self.parts)

    def without_candidates(self, existing: Policy) -> "RiskGroups":
        """The same groups, with only those members that the policy's network has."""
        parts = []
        for part, numbers in self.parts:
            scope = existing.scope(part.scope.kind)
            of_each = part.of_each.take(ints(np.arange(scope.count)))
            if len(of_each.items):
                parts.append((Groups(scope, part.names, of_each, part.missing[: scope.count]), numbers))
        return replace(self, parts=parts)

    def amounts(self, role: str, given: Given) -> FloatArray:
        """One for each group; NaN for a group without members."""
        amounts = np.full(len(self.names), np.nan)
        for part, numbers in self.parts:
            has_members = flags_at(part.of_each.items, len(numbers))
            own = np.where(has_members, part.amounts(role, given, is_cost=True), amounts[numbers])
            for at in where((amounts[numbers] != own) & ~np.isnan(amounts[numbers])):
                both = f"{figure(own[at])} and {figure(amounts[numbers[at]])}"
                raise InputError(
                    f"{role} {quoted(given)}: the group {quoted(part.names[at])} has both {both}"
                )
            amounts[numbers] = own
        return amounts


def pose_groups(policy: Policy, given: object) -> RiskGroups | None:
    """`given` is an expression, or several."""
    texts: list[Any] = list(given) if isinstance(given, list | tuple) else [given]
    if given is None or not texts:
        return None
    network, numbers = policy.network, dict[str, int]()
    parts, places, groups = [], [], []
    for text in texts:
        for kind in _kinds(text, policy):
            formula = Formula("group", text, policy.scope(kind))
            part = read_groups(formula, policy.nodes if kind == "node" else policy.links)
            if numbers:
                formula.refuse_lookalikes(
                    [
                        *{bare(name): name for name in numbers}.values(),
                        *(name for name in part.names if name not in numbers),
                    ]
                )
            parts.append((part, ints([numbers.setdefault(name, len(numbers)) for name in part.names])))
            places.append(part.of_each.owners + (network.node_count if kind == "link" else 0))
            groups.append(parts[-1][1][part.of_each.items])
    of_place = Sets.of_couples(
        np.concatenate(places), np.concatenate(groups), network.node_count + network.link_count
    )
    return RiskGroups(list(numbers), of_place, parts, texts[0] if len(texts) == 1 else texts)


def _kinds(text: object, policy: Policy) -> list[Kind]:
    """An attribute that both nodes and links have names groups of both."""
    if not isinstance(text, str):
        raise InputError(f"group must be an expression, such as 'link.duct', not {quoted(text)}")
    scope = policy.scope("node")
    try:
        is_name = any(text in scope.attributes(kind) for kind in ("node", "link"))
        references = ((None, text),) if is_name else tuple(syntax.references(syntax.parse(text)))
        kinds = kinds_of(references, scope)
        own = [set(map(folded, scope.attributes(kind))) for kind in kinds]
        if len(kinds) > 1 and not any(folded(name) in own[0] & own[1] for _, name in references):
            raise InputError("it fits both nodes and links; say which, as in node.site or link.duct")
    except InputError as error:
        raise InputError(f"group {quoted(text)}: {error}") from None
    return kinds
