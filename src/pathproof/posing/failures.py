"""What may fail, and at what cost."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from pathproof.engine.sets import Sets
from pathproof.model.network import Network
from pathproof.posing import parts
from pathproof.posing.language.formula import Formula, Given
from pathproof.posing.pair_list import Pairs
from pathproof.posing.policy import Policy
from pathproof.posing.risk_groups import RiskGroups
from pathproof.support import checks
from pathproof.support.arrays import BoolArray, FloatArray, IntArray, flags_at, ints, unique, where
from pathproof.support.errors import InputError
from pathproof.support.text import counted

REMOVABLE = ("nodes", "links", "groups")


@dataclass(frozen=True)
class Failures:
    """The elements are the nodes, then the links, then the groups, as far as those kinds may fail.

    One that cannot fail costs infinity. A place is a node, or a link after all the nodes.
    """

    network: Network
    kinds: tuple[str, ...]
    cost: FloatArray
    groups: RiskGroups | None
    """None unless groups may fail."""
    query: dict[str, Any]

    @property
    def is_simple(self) -> bool:
        """Whether the elements are just the nodes, or just the links."""
        return self.kinds in (("nodes",), ("links",))

    @property
    def removes_nodes(self) -> bool:
        return "nodes" in self.kinds or (self.groups is not None and self.groups.holds("node"))

    @property
    def removes_links(self) -> bool:
        return "links" in self.kinds or (self.groups is not None and self.groups.holds("link"))

    @property
    def first_group(self) -> int:
        return len(self.cost) - (len(self.groups.names) if self.groups else 0)

    @cached_property
    def members(self) -> Sets:
        """The places of each element."""
        singles = np.arange(self.first_group) + (0 if "nodes" in self.kinds else self.network.node_count)
        alone = Sets.of_sizes(np.ones(len(singles), np.int32), singles)
        return Sets.join([alone, self.groups.members]) if self.groups else alone

    @cached_property
    def of_place(self) -> Sets:
        return self.members.transposed(self.network.node_count + self.network.link_count)

    def fallen(self, elements: IntArray) -> tuple[IntArray, IntArray]:
        """The nodes and the links that these elements take with them."""
        places, count = unique(self.members.take(elements).items), self.network.node_count
        return places[places < count], ints(places[places >= count] - count)

    def unusable_links(self, elements: IntArray) -> BoolArray:
        network, (nodes, links) = self.network, self.fallen(elements)
        is_down = flags_at(nodes, network.node_count)
        return flags_at(links, network.link_count) | is_down[network.sources] | is_down[network.targets]

    def without_covered(self, elements: IntArray) -> IntArray:
        """A node or link that a failed group holds is no failure of its own."""
        if self.groups is None or not self.first_group:
            return elements
        singles, groups = elements[elements < self.first_group], elements[elements >= self.first_group]
        is_covered = np.isin(self.members.take(singles).items, self.members.take(groups).items)
        return np.concatenate([singles[~is_covered], groups])

    def group_names(self, elements: IntArray) -> tuple[str, ...]:
        names = self.groups.names if self.groups else []
        return tuple(names[each - self.first_group] for each in elements.tolist() if each >= self.first_group)


def kinds_in(remove: object, role: str = "remove") -> tuple[str, ...]:
    """From "nodes,links", or a list of such texts."""
    named = {word.strip() for text in checks.texts(role, remove) for word in text.split(",")}
    for word in sorted(named) or [""]:
        checks.choice(role, word, REMOVABLE)
    return tuple(kind for kind in REMOVABLE if kind in named)


def pose_failures(
    policy: Policy, pairs: Pairs, groups: RiskGroups | None, asked: parts.PairQuestion
) -> Failures:
    network, kinds = policy.network, kinds_in(asked.may_fail.remove)
    if ("groups" in kinds) != (groups is not None) and not (
        groups and (asked.outages.down or "remove" in asked.lacks)
    ):
        raise InputError("--remove groups and --group go together, as in --remove groups --group link.duct")
    allow_endpoints = checks.switch("allow_endpoints", asked.may_fail.allow_endpoints)
    cost = "1" if asked.may_fail.cost is None else asked.may_fail.cost
    spared = ints([]) if allow_endpoints else unique(pairs.sources, pairs.targets)
    candidates = {"nodes": policy.nodes & ~flags_at(spared, network.node_count), "links": policy.links}
    costs, saved_cost = [], cost if isinstance(cost, str) else str(cost)
    for kind in kinds:
        if groups and kind == "groups":
            costs.append(_group_costs(groups, cost, spared, policy.notes if len(kinds) == 1 else []))
        else:
            formula = Formula("cost", cost, policy.scope("node" if kind == "nodes" else "link"))
            costs.append(costs_of(formula, candidates[kind]))
            saved_cost = formula.as_query()
    query = {
        "remove": ",".join(kinds),
        "group": groups.query if groups else None,
        "cost": saved_cost,
        "allow_endpoints": allow_endpoints,
    }
    return Failures(network, kinds, np.concatenate(costs), groups if "groups" in kinds else None, query)


def _group_costs(groups: RiskGroups, cost: Given, spared: IntArray, notes: list[str]) -> FloatArray:
    costs = groups.amounts("cost", cost)
    for part, _ in groups.parts:
        first = part.scope.network.node_count if part.scope.kind == "link" else 0
        loose = part.missing & (groups.of_place.sizes[first : first + part.scope.count] == 0)
        count = counted(len(where(loose)), part.scope.kind)
        note = f"what is in no group cannot fail; that is {count}: {part.scope.describe_all(loose)}"
        notes += [note] * bool(loose.any() and note not in notes)
    costs[groups.of_place.take(spared).items] = np.inf
    return costs


def costs_of(formula: Formula, candidates: BoolArray) -> FloatArray:
    cost, turned_round = formula.both_ways()
    formula.check_amounts(cost, candidates, is_cost=True)
    if not formula.scope.network.directed:
        differs = candidates & ~np.isclose(cost, turned_round, rtol=1e-12, atol=0)
        formula.refuse(differs, "not the same both ways", "; a two-way link fails as a whole, at one cost")
    return np.where(candidates, cost + 0.0, np.inf)
