"""Which nodes and links a route may use, and how long those links are."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from pathproof.arrays import BoolArray, FloatArray
from pathproof.errors import InputError
from pathproof.language.formula import Formula, Given
from pathproof.language.scope import Scope
from pathproof.network import Network
from pathproof.text import counted


@dataclass(frozen=True)
class Policy:
    """`forward` and `backward` say which links may be travelled from source to target, and back."""

    nodes: BoolArray
    forward: BoolArray
    backward: BoolArray
    query: dict[str, Any]

    @property
    def links(self) -> BoolArray:
        return self.forward | self.backward


@dataclass(frozen=True)
class Lengths:
    """Each link's length either way; infinite where it cannot be travelled.

    Loss rates become lengths that add up, -log(1 - loss).
    """

    forward: FloatArray
    backward: FloatArray
    is_loss: bool
    query: dict[str, Any]


def apply_policy(
    network: Network, nodes_where: Given | None, links_where: Given | None, notes: list[str]
) -> Policy:
    query: dict[str, Any] = {"nodes_where": None, "links_where": None}
    nodes = np.ones(network.node_count, np.bool_)
    if nodes_where is not None:
        formula = Formula("nodes-where", nodes_where, Scope(network, "node"))
        holds, _ = formula.both_ways(truth=True)
        nodes = holds == 1
        _note_undecided(formula.scope, np.isnan(holds), notes)
        query["nodes_where"] = formula.as_query()
    forward = nodes[network.sources] & nodes[network.targets] & (network.sources != network.targets)
    backward = forward & (not network.directed)
    if links_where is not None:
        formula = Formula("links-where", links_where, Scope(network, "link"))
        there, back = formula.both_ways(truth=True)
        _note_undecided(formula.scope, (forward & np.isnan(there)) | (backward & np.isnan(back)), notes)
        forward, backward = forward & (there == 1), backward & (back == 1)
        query["links_where"] = formula.as_query()
    return Policy(nodes, forward, backward, query)


def _note_undecided(scope: Scope, undecided: BoolArray, notes: list[str]) -> None:
    if undecided.any():
        dropped = counted(int(undecided.sum()), scope.kind)
        notes.append(f"the policy drops {dropped} for a missing value: {scope.describe_all(undecided)}")


def measure_links(network: Network, policy: Policy, length: Given | None, loss: Given | None) -> Lengths:
    if length is not None and loss is not None:
        raise InputError("give a length or a loss, not both")
    role, given = ("loss", loss) if loss is not None else ("length", "1" if length is None else length)
    formula = Formula(role, given, Scope(network, "link"))
    ways = []
    for values, usable in zip(formula.both_ways(), (policy.forward, policy.backward), strict=True):
        formula.check_amounts(values, usable)
        if role == "loss":
            formula.refuse(usable & (values > 1), "above 1", "; a loss is a fraction, so 2% is 0.02")
            with np.errstate(all="ignore"):
                values = -np.log1p(-values)
        ways.append(np.where(usable, values + 0.0, np.inf))
    query = {"length": None, "loss": None, role: formula.as_query()}
    return Lengths(ways[0], ways[1], role == "loss", query)
