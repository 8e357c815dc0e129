"""Which nodes and links a route may use, and how far the user trusts them."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from pathproof.model.network import BACK, EXISTS, Network, require_network
from pathproof.posing import parts
from pathproof.posing.language.formula import Formula, Given
from pathproof.posing.language.profile import ProfileGiven, read_profile
from pathproof.posing.language.scope import Derived, Kind, Scope
from pathproof.posing.language.trust import Factor, apply_profile
from pathproof.support.arrays import BoolArray
from pathproof.support.text import counted


@dataclass(frozen=True)
class Policy:
    """`forward` and `backward` say which links may be travelled from source to target, and back."""

    network: Network
    nodes: BoolArray
    forward: BoolArray
    backward: BoolArray
    conditions: list[Formula]
    derived: Derived
    factors: list[Factor] | None
    """None without a profile."""
    query: dict[str, Any]
    notes: list[str]

    @property
    def links(self) -> BoolArray:
        return self.forward | self.backward

    @property
    def has_shared_risks(self) -> bool:
        return any(factor.shared for factor in self.factors or ())

    def scope(self, kind: Kind) -> Scope:
        return Scope(self.network, kind, self.derived, notes=self.notes)


def apply_policy(
    network: Network,
    notes: list[str],
    nodes_where: Given | None = None,
    links_where: Given | None = None,
    profile: ProfileGiven | None = None,
) -> Policy:
    """A route must obey both conditions and those of the profile."""
    trust = None if profile is None else read_profile(profile, notes)
    if trust and not trust.sources.are_settled:
        from pathproof.posing.statements.settling import settle

        trust = read_profile(settle(network, trust.content, trust.sources, notes), notes)
    derived, factors = apply_profile(network, trust, notes) if trust else ({}, None)
    query: dict[str, Any] = {"nodes_where": None, "links_where": None, "profile": trust and trust.content}

    def conditions(kind: Kind, given: Given | None) -> list[Formula]:
        scope = Scope(network, kind, derived, notes=notes)
        texts = trust.conditions[kind] if trust else []
        formulas = [Formula(f"the profile's {kind}s_where", text, scope) for text in texts]
        if kind == "link" and EXISTS + BACK in network.link_attributes:
            formulas.append(_way_exists(scope))
        if given is not None:
            formulas.append(Formula(f"{kind}s-where", given, scope))
            query[f"{kind}s_where"] = formulas[-1].as_query()
        return formulas

    on_nodes, on_links = conditions("node", nodes_where), conditions("link", links_where)
    nodes = np.ones(network.node_count, np.bool_)
    forward = network.sources != network.targets
    if on_nodes:
        nodes, _ = obeying(on_nodes, nodes, nodes, notes)
        forward &= nodes[network.sources] & nodes[network.targets]
    backward = np.zeros_like(forward) if network.directed else forward
    if on_links:
        forward, backward = obeying(on_links, forward, backward, notes)
    return Policy(network, nodes, forward, backward, on_nodes + on_links, derived, factors, query, notes)


def _way_exists(scope: Scope) -> Formula:
    """A network that gives only the way back has every way there."""
    columns = scope.network.link_attributes
    if EXISTS not in columns:
        ways = np.ones(scope.count), columns[EXISTS + BACK]
        scope = replace(scope, derived={"link": {EXISTS: ways}})
    return Formula("the direction", EXISTS, scope)


def policy_of(network: Network, asked: parts.Policy, notes: list[str]) -> Policy:
    require_network(network)
    return apply_policy(network, notes, asked.nodes_where, asked.links_where, asked.profile)


def obeying(
    conditions: list[Formula], forward: BoolArray, backward: BoolArray, notes: list[str]
) -> tuple[BoolArray, BoolArray]:
    outcomes = np.array([condition.both_ways(truth=True) for condition in conditions])
    open_ways = np.array([forward, backward]) & np.all(outcomes != 0, axis=0)
    has_gap = np.isnan(outcomes).any(axis=0)
    undecided, scope = np.any(open_ways & has_gap, axis=0), conditions[0].scope
    if undecided.any():
        dropped = counted(int(undecided.sum()), scope.kind)
        notes.append(f"the policy drops {dropped} for a missing value: {scope.describe_all(undecided)}")
    there, back = open_ways & ~has_gap
    return there, back
