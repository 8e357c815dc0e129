"""What `protect` can buy: the hardening of what may fail, and candidate links."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from pathproof.model.areas import routed_by
from pathproof.model.assumptions import Caveat
from pathproof.model.network import Network, require_network
from pathproof.posing import parts
from pathproof.posing.candidates import Candidates, pose_candidates, with_candidates
from pathproof.posing.failures import costs_of
from pathproof.posing.language.formula import Formula, Given
from pathproof.posing.policy import Policy, policy_of
from pathproof.posing.posed import PosedQuestion, pose
from pathproof.support.arrays import BoolArray, FloatArray, IntArray, flags_at, ints, where
from pathproof.support.errors import InputError
from pathproof.support.text import counted, first_few, quoted


@dataclass(frozen=True)
class Offers:
    """An item is the hardening of an element or, after all of those, the building of a candidate."""

    network: Network
    question: PosedQuestion
    """About the network with every candidate, as its last links."""
    candidates: Candidates
    prices: FloatArray
    """Infinite for what is not on offer."""
    query: dict[str, Any]

    @property
    def element_count(self) -> int:
        return len(self.question.failures.cost)

    def links_of(self, items: IntArray) -> IntArray:
        """The candidates among these items, as links of the question's network."""
        return ints(items[items >= self.element_count] - self.element_count + self.network.link_count)

    def items_of(self, links: IntArray) -> IntArray:
        return ints(links - self.network.link_count + self.element_count)

    def built(self, plan: BoolArray) -> PosedQuestion:
        """The question with only the candidates that a plan has."""
        unbuilt = self.links_of(where(~plan))
        return self.question.without_links(flags_at(unbuilt, self.question.network.link_count))

    @cached_property
    def present(self) -> PosedQuestion:
        return self.built(np.zeros(len(self.prices), np.bool_))


def pose_offers(
    network: Network, asked: parts.PairQuestion, offered: parts.Offers, notes: list[str]
) -> Offers:
    require_network(network)
    candidates, query = pose_candidates(network, offered, notes)
    if len(candidates) and asked.measure.routing is not None and routed_by(network.link_attributes):
        raise InputError(
            "across areas or levels, only hardening can be chosen yet. Leave out the candidates, "
            "or read one area or level with --area or --level"
        )
    building = candidates.prices()
    question = pose(with_candidates(network, candidates), asked, notes)
    lengths = question.lengths
    is_unusable = np.isinf(np.minimum(lengths.forward, lengths.backward))[network.link_count :]
    if len(unusable := where(is_unusable)):
        named = first_few((candidates.places[each] for each in unusable), len(unusable), few=3)
        notes.append(f"no route could use {counted(len(unusable), 'candidate')}, as barred or down: {named}")
    _note_ungrouped(question, candidates, ~is_unusable & np.isfinite(building), notes)
    default = "1" if query == dict.fromkeys(query) else "inf"
    given = {"price": offered.price, "node_price": offered.node_price, "group_price": offered.group_price}
    given["price"] = default if given["price"] is None else given["price"]
    hardening, saved = _hardening(network, question, given)
    prices = np.concatenate([hardening, np.where(is_unusable, np.inf, building)])
    return Offers(network, question, candidates, prices, question.query | query | saved)


def _note_ungrouped(
    question: PosedQuestion, candidates: Candidates, on_offer: BoolArray, notes: list[str]
) -> None:
    """Whoever lists a new link without its duct is told that a plan has trusted it to share none."""
    if (groups := question.failures.groups) is None or not len(candidates):
        return
    if len(loose := where(on_offer & (groups.of_place.sizes[-len(candidates) :] == 0))):
        fate = "to share no risk with any link" if "links" in question.failures.kinds else "never to fail"
        places = dict.fromkeys(candidates.places[each] for each in loose)
        notes.append(
            Caveat(
                f"a candidate in no group is taken {fate}, which is untrue if it would share a duct; that is "
                f"{len(loose):,} of {counted(len(candidates), 'candidate')} "
                f"({first_few(places, len(places), few=3)})"
            )
        )


def _hardening(
    network: Network, question: PosedQuestion, given: dict[str, Given | None]
) -> tuple[FloatArray, dict[str, Any]]:
    """Prices are read on the network as it is. A candidate cannot be hardened, but its groups can."""
    failures, saved = question.failures, dict[str, Any].fromkeys(given)
    can_fail, prices = np.isfinite(failures.cost), list[FloatArray]()
    policy = (
        question.policy
        if question.network is network
        else policy_of(network, question.as_checked().policy, [])
    )
    for kind, own in (("nodes", "node_price"), ("links", "price"), ("groups", "group_price")):
        name = "price" if given[own] is None else own
        role, price, first = name.replace("_", "-"), given[name], sum(map(len, prices))
        assert price is not None
        if kind not in failures.kinds:
            if name != "price":
                raise InputError(f"--{role} has no use unless {kind} may fail; see --remove")
        elif kind == "groups":
            prices.append(_group_prices(question, policy, role, price))
            saved[name] = str(price)
        else:
            scope = policy.scope("node" if kind == "nodes" else "link")
            formula = Formula(role, price, scope)
            try:
                prices.append(costs_of(formula, can_fail[first : first + scope.count]))
            except InputError as error:
                advice = "; nodes may fail too, so give --node-price, or --remove links"
                raise InputError(f"{error}{advice * ((kind, name) == ('nodes', 'price'))}") from None
            prices.append(
                np.full(len(question.network.sources) - scope.count if kind == "links" else 0, np.inf)
            )
            saved[name] = formula.as_query()
    if saved["price"] is None and not isinstance(given["price"], str):
        raise InputError(f"the price {quoted(given['price'])} applies to nothing that may fail")
    return np.where(can_fail, np.concatenate(prices), np.inf), saved | {
        "price": saved["price"] or given["price"]
    }


def _group_prices(question: PosedQuestion, existing: Policy, role: str, price: Given) -> FloatArray:
    """A group is priced by its members that exist or, if it has none, by its candidates."""
    groups = question.failures.groups
    assert groups
    prices = groups.without_candidates(existing).amounts(role, price)
    is_new = np.isnan(prices)
    for part, numbers in groups.parts:
        if is_new[numbers].any():
            prices[numbers] = np.fmax(prices[numbers], part.prices_if_any(role, price, is_new[numbers]))
    if unpriced := [quoted(groups.names[each]) for each in where(np.isnan(prices))]:
        question.policy.notes.append(
            Caveat(
                f"the candidates give no one {role} for {counted(len(unpriced), 'group')} of their own, so "
                f"hardening is not on offer for {first_few(unpriced, len(unpriced))}"
            )
        )
    return np.where(np.isnan(prices), np.inf, prices)
