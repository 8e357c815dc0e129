import math
from fractions import Fraction
from functools import cache
from itertools import combinations

import pytest
from hypothesis import given
from hypothesis import strategies as st
from routed_networks import cases

from pathproof import Network, protect, verify
from pathproof.model.columns import to_records

LIMITS = st.sampled_from([{}, {"stretch": 1}, {"stretch": 1.5}, {"threshold": 6}, {"margin": 2}])
PRICES = st.sampled_from([[1], [0, 1, 2, 5], [0.1, 0.2, 0.3], [1e-6, 1, 1e6], [1e12, 1e12 + 1]])
WEIGHTS = st.sampled_from([[1], [0, 1, 2, 6], [0.1, 0.2, 0.3], [1e-6, 1, 1e6]])


def exact(number):
    return Fraction(repr(float(number)))


class Market:
    """The last links of a case are candidates, and a few nodes, links and one group can be hardened."""

    def __init__(self, case, limit, depth, choices, data):
        whole, self.case, self.depth = case.network, case, depth
        own = whole.link_count
        for _ in range(data.draw(st.integers(0, 4))):
            own -= own > 1 and whole.sources[own - 1] != whole.targets[own - 1]
        self.network = Network(
            whole.node_ids,
            whole.sources[:own],
            whole.targets[:own],
            directed=whole.directed,
            node_attributes=whole.node_attributes,
            link_attributes={name: column[:own] for name, column in whole.link_attributes.items()},
        )
        self.new = {
            ("link", link): data.draw(st.sampled_from(choices)) for link in range(own, whole.link_count)
        }
        singles = [("node", node) for node in range(whole.node_count)] * ("nodes" in case.remove)
        singles += [("link", link) for link in range(whole.link_count)] * ("links" in case.remove)
        self.elements = {single: {single} for single in singles}
        for kind, columns in (("node", whole.node_attributes), ("link", whole.link_attributes)):
            for place, text in enumerate(columns["srlg"] if "groups" in case.remove else ()):
                is_loop = kind == "link" and whole.sources[place] == whole.targets[place]
                for name in filter(None, [] if is_loop else text.split(";")):
                    self.elements.setdefault(("group", name), set()).add((kind, place))
        offered = [each for each in self.elements if each not in self.new]
        offered = [each for each in offered if each[0] != "group" or each[1] == "p"]
        chosen = data.draw(st.lists(st.sampled_from(offered), max_size=4, unique=True)) if offered else []
        self.prices = self.new | {each: data.draw(st.sampled_from(choices)) for each in chosen}
        lengths = [case.length(pair, set(self.new)) for pair in case.pairs]
        stretched = [limit.get("stretch", 1) * length + limit.get("margin", 0) for length in lengths]
        self.limits = [limit.get("threshold", each) * (1 + 1e-9) if limit else math.inf for each in stretched]
        self.asked = {**case.model, **case.failing, **limit, "survive": depth, "threads": 1} | self._offers(
            own
        )
        self.unsafe = cache(self._unsafe)
        self.plans = [
            frozenset(each)
            for size in range(len(self.prices) + 1)
            for each in combinations(self.prices, size)
        ]

    def _offers(self, own):
        whole, remove = self.case.network, self.case.remove
        records = to_records(whole.link_attributes, whole.link_count)
        candidates = [
            {"source": whole.sources[link], "target": whole.targets[link], "price": price, **records[link]}
            for (_, link), price in self.new.items()
        ]
        arrays = {
            kind: [self.prices.get((kind, place), math.inf) for place in range(count)]
            for kind, count in (("node", whole.node_count), ("link", own))
        }
        return {
            "candidates": candidates,
            "price": arrays["link"] if "links" in remove else None,
            "node_price": arrays["node"] if "nodes" in remove else None,
            "group_price": f"{self.prices.get(('group', 'p'), math.inf)} if group == 'p' else inf"
            if "groups" in remove
            else None,
        }

    def _unsafe(self, plan):
        def is_unsafe(pair, limit):
            ends = {("node", int(end)) for end in pair}
            free = [
                places
                for each, places in self.elements.items()
                if each not in plan - set(self.new) and not places & ends
            ]
            scenarios = (chosen for size in range(self.depth + 1) for chosen in combinations(free, size))
            lengths = (self.case.length(pair, (set(self.new) - plan).union(*each)) for each in scenarios)
            return any(length == math.inf or length > limit for length in lengths)

        return {
            at for at, each in enumerate(zip(self.case.pairs, self.limits, strict=True)) if is_unsafe(*each)
        }

    def price(self, plan):
        return sum(exact(self.prices[item]) for item in plan)

    def plan_of(self, answer):
        links = [link.index for link in answer.links] + [
            self.network.link_count + link.index for link in answer.added
        ]
        return frozenset(
            [*(("node", int(node)) for node in answer.nodes), *(("link", link) for link in links)]
            + [("group", name) for name in answer.groups]
        )


@given(cases(5, 9), LIMITS, st.integers(0, 2), PRICES, st.data())
def test_the_cheapest_plan_is_that_of_brute_force(case, limit, depth, choices, data):
    market = Market(case, limit, depth, choices, data)
    answer = protect(market.network, case.pairs, **market.asked)
    plan = market.plan_of(answer)
    unsafe = market.unsafe(plan)
    assert len(answer.unsafe) == len(unsafe) == min(len(market.unsafe(each)) for each in market.plans)
    cheapest = float(min(market.price(each) for each in market.plans if market.unsafe(each) <= unsafe))
    assert answer.price == answer.price_bound == pytest.approx(cheapest, rel=1e-13)
    assert (answer.status, answer.value) == (("infeasible", None) if unsafe else ("optimal", answer.price))
    assert sorted(item.pair_count for item in answer.work) == sorted(
        len(market.unsafe(plan - {item}) - unsafe) for item in plan
    )
    assert all(item.pair_count for item in answer.work)
    verdict = verify(market.network, answer)
    assert verdict.faults == ()


@given(cases(5, 9), LIMITS, st.integers(0, 2), PRICES, WEIGHTS, st.data())
def test_the_most_for_a_budget_is_that_of_brute_force(case, limit, depth, choices, amounts, data):
    market = Market(case, limit, depth, choices, data)
    weights = [data.draw(st.sampled_from(amounts)) for _ in case.pairs]
    budget = float(sum(map(exact, data.draw(st.lists(st.sampled_from(choices), max_size=3)))))

    def safe_weight(plan):
        return float(sum(exact(weight) for at, weight in enumerate(weights) if at not in market.unsafe(plan)))

    answer = protect(market.network, case.pairs, **market.asked, budget=budget, weight=weights)
    assert (answer.status, answer.value) == ("optimal", safe_weight(market.plan_of(answer)))
    assert market.price(market.plan_of(answer)) <= exact(budget)
    for point in answer.curve:
        most = max(safe_weight(plan) for plan in market.plans if float(market.price(plan)) <= point.budget)
        assert point.value == point.bound == most
    assert verify(market.network, answer).faults == ()
