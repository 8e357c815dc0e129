"""A question for `seclude`, checked and turned into labels. Nothing here searches."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from pathproof.engine.pay_once.labels import Labels
from pathproof.engine.pay_once.problem import LabelProblem
from pathproof.engine.search.ways import Ways, by_way
from pathproof.engine.sets import Sets
from pathproof.model.network import Network
from pathproof.posing.language.formula import Formula, Given
from pathproof.posing.policy import Policy
from pathproof.support.arrays import FloatArray, IntArray, flags_at, ints, where
from pathproof.support.errors import InputError
from pathproof.support.text import quoted


@dataclass(frozen=True)
class PosedTerminals:
    policy: Policy
    terminals: IntArray
    weight: FloatArray
    query: dict[str, Any]

    @property
    def is_plain(self) -> bool:
        """Whether it is the paper's basic case: undirected, unweighted and without a policy."""
        return self._allows_every_link and bool(
            self.policy.nodes.all() and 0 < self.weight.min() == self.weight.max()
        )

    @property
    def _allows_every_link(self) -> bool:
        """Whether any two allowed neighbours are joined both ways."""
        policy, network = self.policy, self.policy.network
        between = (
            policy.nodes[network.sources]
            & policy.nodes[network.targets]
            & (network.sources != network.targets)
        )
        return not np.any(between & ~(policy.forward & policy.backward)) and not network.directed

    def problem(self) -> LabelProblem:
        network = self.policy.network
        ways, heard_by = Ways.of(network), _listeners(network)
        labels = Labels(heard_by, Sets.empty(network.link_count), self.weight)
        usable = by_way(self.policy.forward, self.policy.backward)
        lives = self._lives(heard_by) if self._allows_every_link else None
        return LabelProblem(
            ways,
            usable,
            self.terminals,
            labels,
            np.zeros(len(usable)),
            lives,
            None if lives is None else self.weight,
        )

    def _lives(self, heard_by: Sets) -> FloatArray:
        """A route that touches a listener twice could pass through it, and pay for its other neighbours.

        Some best route has no chord, so each node that this skips, but the first and last, is saved.
        """
        others = heard_by.keeping(heard_by.items != heard_by.owners)
        lightest = np.full(len(others), np.inf)
        np.minimum.at(lightest, others.owners, self.weight[others.items])
        around = others.totals(self.weight)
        is_whole = np.all(self.weight == np.floor(self.weight)) and self.weight.sum() < 2**53
        return np.where(self.policy.nodes, around * (1 if is_whole else 1 + 1e-9) - 2 * lightest, np.inf)


def _listeners(network: Network) -> Sets:
    """Each node and those that it points to, whatever the policy."""
    nodes = np.arange(network.node_count)
    ends = [(network.sources, network.targets), (nodes, nodes)]
    ends += [] if network.directed else [(network.targets, network.sources)]
    owners, items = map(np.concatenate, zip(*ends, strict=True))
    return Sets.of_couples(owners, items, network.node_count)


def pose(policy: Policy, terminals: object, weight: Given | None) -> PosedTerminals:
    network = policy.network
    if isinstance(terminals, str | Mapping) or not isinstance(terminals, Iterable):
        raise InputError(f"terminals must be a list such as ['a', 'b'], not {quoted(terminals)}")
    named = sorted(terminals, key=str) if isinstance(terminals, set | frozenset) else terminals
    places = list(dict.fromkeys(map(network.find, named)))
    if not places:
        raise InputError("there are no terminals")
    formula = Formula("weight", "1" if weight is None else weight, policy.scope("node"))
    may_hear = policy.nodes | flags_at(
        network.targets[where(policy.nodes[network.sources])], network.node_count
    )
    if not network.directed:
        may_hear |= flags_at(network.sources[where(policy.nodes[network.targets])], network.node_count)
    values, _ = formula.both_ways()
    formula.check_amounts(values, may_hear)
    query = {
        "terminals": [network.node_ids[place] for place in places],
        "weight": formula.as_query(),
        **policy.query,
    }
    return PosedTerminals(policy, ints(places), np.where(may_hear, values + 0.0, 0), query)
