"""How much each pair counts for."""

import os
import sys
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from pathproof.formats.side_tables import pair_columns
from pathproof.formats.tables.frames import Frame
from pathproof.model.columns import Column
from pathproof.model.network import Network
from pathproof.posing import parts
from pathproof.posing.language.formula import Formula, Given
from pathproof.posing.language.scope import Scope
from pathproof.posing.pair_list import Pairs
from pathproof.support.arrays import FloatArray, floats
from pathproof.support.text import first_few, folded, quoted


class _AboutPairs(Protocol):
    @property
    def network(self) -> Network: ...

    @property
    def pairs(self) -> Pairs: ...


@dataclass(frozen=True)
class _PairScope(Scope):
    """The pairs as the links of a network, so that `prev` and `next` are their ends."""

    def describe(self, place: int) -> str:
        network = self.network
        return "the pair " + " to ".join(
            quoted(network.name(ends[place])) for ends in (network.sources, network.targets)
        )

    def _hint(self, kind: str, name: str) -> str:
        if kind == "node":
            return super()._hint(kind, name)
        known = list(self.attributes(kind))
        own = f"the pairs have {first_few(map(quoted, known), len(known))}, and " if known else ""
        return f". A weight is about pairs: {own}prev.NAME and next.NAME are attributes of their ends"


def pose_weights(question: _AboutPairs, asked: parts.Pairs, notes: list[str]) -> tuple[FloatArray, object]:
    """Also returns what stands for them in a query. That holds no demands, so it then holds the numbers."""
    network, pairs, given = question.network, question.pairs, asked.weight
    columns: dict[str, Column] = {}
    if asked.demands and network.demand_volumes:
        columns = {"volume": floats(network.demand_volumes)}
    elif isinstance(asked.pairs, str | os.PathLike | Frame):
        columns = pair_columns(asked.pairs, asked.pair_ends, network, [] if given is None else notes)
    if given is None:
        if "volume" in map(folded, columns):
            notes.append("every pair counts as 1, although they have volumes; --weight volume counts those")
        return np.broadcast_to(1.0, len(pairs)), None
    formula = pair_formula("weight", network, pairs, given, columns, notes)
    weights = formula.both_ways()[0]
    formula.refuse(np.isnan(weights), "missing or undefined", "; default(E, 1) fills the gaps")
    formula.check_amounts(weights, np.ones(len(pairs), np.bool_))
    formula.refuse((weights > 0) & (weights < 1e-100), "between 0 and 1e-100")
    return weights + 0.0, weights.tolist() if isinstance(given, str) and columns else formula.as_query()


def weights_depend_on_direction(network: Network, pairs: Pairs, given: object) -> bool:
    """An array has a weight for each pair as the rest of the question lists them, and adds no pairs."""
    if not isinstance(given, str):
        return False
    turned = Pairs(pairs.targets, pairs.sources, pairs.thresholds)
    there, back = (
        pair_formula("weight", network, each, given, {}, None).both_ways()[0] for each in (pairs, turned)
    )
    # A product may be rounded otherwise when its factors come in another order.
    return not np.allclose(there, back, rtol=4 * sys.float_info.epsilon, atol=0, equal_nan=True)


def pair_formula(
    role: str,
    network: Network,
    pairs: Pairs,
    given: Given,
    columns: Mapping[str, Column],
    notes: list[str] | None,
) -> Formula:
    as_links = Network(
        network.node_ids,
        pairs.sources,
        pairs.targets,
        directed=True,
        node_attributes=network.node_attributes,
        link_attributes=columns,
    )
    return Formula(role, given, _PairScope(as_links, "link", notes=notes))
