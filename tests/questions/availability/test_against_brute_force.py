import math
from fractions import Fraction

from hypothesis import given
from hypothesis import strategies as st
from routed_networks import cases

from pathproof import availability, verify

LIMITS = st.sampled_from([{}, {"stretch": 1}, {"stretch": 1.5}, {"threshold": 6}])
CHANCES = st.sampled_from([0, 1e-12, 1e-3, 0.1, 0.5, 1 - 1e-12, 1])


def exact(case, pair, limit, chance_of):
    """In fractions, over every set of places that can be down."""
    relevant, states = set().union(*(route[2] for route in case.routes[pair])), {frozenset(): Fraction(1)}
    for places, chance in chance_of:
        following = {}
        for down, known in states.items():
            for after, share in ((down, 1 - chance), (down | (places & relevant), chance)):
                following[after] = following.get(after, 0) + known * share
        states = {down: known for down, known in following.items() if known}
    most = limit.get(
        "threshold", limit["stretch"] * case.length(pair) if "stretch" in limit else math.inf
    ) * (1 + 1e-9)
    return sum(
        known
        for down, known in states.items()
        if (length := case.length(pair, down)) < math.inf and length <= most
    )


@given(cases(5, 7), LIMITS, CHANCES, CHANCES, CHANCES, st.sampled_from([1e-2, 1e-7, 1e-11]))
def test_the_exact_chance_lies_between_the_bounds(case, limit, nodes, links, groups, precision):
    chances = {"node": nodes, "link": links, "group": groups}
    given_chances = {
        f"{kind}_failure": chance for kind, chance in chances.items() if f"{kind}s" in case.remove
    }
    answer = availability(
        case.network,
        case.pairs,
        **case.model,
        group=case.failing["group"],
        **limit,
        **given_chances,
        precision=precision,
        threads=1,
    )
    network = case.network
    counts = network.node_count, int((network.sources != network.targets).sum())
    singles = [
        chances[kind]
        for kind, count in zip(("node", "link"), counts, strict=True)
        if f"{kind}s" in case.remove
        for _ in range(count)
    ]
    own = [Fraction(chance) for chance in singles + [groups] * (len(case.elements) - len(singles))]
    assert answer.status == "optimal"
    for pair in answer.pairs:
        chance = exact(case, (pair.source, pair.target), limit, list(zip(case.elements, own, strict=True)))
        assert Fraction(pair.low) <= chance <= Fraction(pair.high)
        assert Fraction(pair.down_low) <= 1 - chance <= Fraction(pair.down_high)
        assert pair.down_high - pair.down_low <= precision
    verdict = verify(network, answer)
    assert (verdict.faults, verdict.main_claim_confirmed) == ((), True)
