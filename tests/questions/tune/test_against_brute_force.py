"""Every setting of a few metrics, each under every scenario, from a list of every route."""

import math
from dataclasses import replace
from itertools import combinations, permutations, product

import pytest
from brute_loads import BruteForce
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from routed_networks import KINDS, Case, cases

from pathproof import Network, tune, utilization, verify

FEW = settings(max_examples=settings().max_examples // 3)


def with_metrics(case, new):
    """`new` has a metric by link and column."""
    network = case.network
    links = {name: column.tolist() for name, column in network.link_attributes.items()}
    for (link, name), metric in new.items():
        links[name][link] = metric
    changed = Network(
        network.node_ids,
        network.sources,
        network.targets,
        directed=network.directed,
        node_attributes=network.node_attributes,
        link_attributes=links,
    )
    return replace(case, network=changed)


def knobs_of(network, per_direction):
    names, knobs = ["igp"] if network.directed else ["igp", "igp__back"], []
    for link in range(network.link_count):
        if network.sources[link] != network.targets[link]:
            arcs = [(link, name) for name in names if network.link_attributes[name][link]]
            knobs += [[arc] for arc in arcs] if per_direction else [arcs]
    return knobs


def metrics_of(changes, network):
    new = {}
    for change in changes:
        is_forward = int(change.source) == network.sources[change.link]
        for name, is_named in (("igp", is_forward), ("igp__back", not is_forward)):
            new |= {(change.link, name): change.metric} if is_named or change.both_ways else {}
    return new


class Outcomes:
    def __init__(self, case, traffic, capacity, limit, weights, up_to):
        self.case, self.traffic, self.capacity = case, traffic, capacity
        self.limit, self.weights, self.up_to = limit, weights, up_to
        self.unsafe_today = self.unsafe(case)

    def unsafe(self, case):
        return {
            place
            for place, pair in enumerate(case.pairs if self.limit else ())
            for size in range(self.up_to + 1)
            for down in case.scenarios(size, [pair])
            if case.length(pair, down) > self.limit * (1 + 1e-9)
        }

    def value(self, new):
        """Infinite if it breaks a promise."""
        case = with_metrics(self.case, new)
        if not self.traffic:
            return math.fsum(self.weights[place] for place in self.unsafe(case))
        if self.unsafe(case) - self.unsafe_today:
            return math.inf
        brute = BruteForce(case, self.traffic)
        every = (brute.loads(down) for size in range(self.up_to + 1) for down in case.scenarios(size))
        shares = (
            load / self.capacity[key[0]] for loads in every for key, load in loads.items() if key != "lost"
        )
        return float(max(shares, default=0))


def mesh(chance):
    """A ring with chords, since in a tree no metric matters. It may have a LAN, overload and groups."""
    count, is_directed = chance.choice([3, 4, 4]), chance.random() < 0.15
    ends = [(node, (node + 1) % count) for node in range(count)]
    ends += [chance.sample(range(count), 2) for _ in range(4 if is_directed else 2)]
    lan, overloaded = (chance.choice([*range(count), *[None] * 8]) for _ in range(2))
    metrics = chance.choice([[1], [1, 2, 3], [1, 2, 3], [0.5, 1, 1.5], [1, 2, 1000]])
    there = chance.choices(metrics, k=len(ends))
    back = there if chance.random() < 0.7 else chance.choices(metrics, k=len(ends))
    network = Network(
        range(count),
        *zip(*ends, strict=True),
        directed=is_directed,
        node_attributes={
            "lan": [node == lan for node in range(count)],
            "overload": [node == overloaded for node in range(count)],
            "srlg": chance.choices(["p", ";", ";", ";"], k=count),
        },
        link_attributes={
            "igp": [metric * (tail != lan) for metric, (tail, _) in zip(there, ends, strict=True)],
            "igp__back": [metric * (head != lan) for metric, (_, head) in zip(back, ends, strict=True)],
            "ms": chance.choices(chance.choice([[0, 1, 2, 9], [1, 3, 5], [1e-3, 1, 1e9]]), k=len(ends)),
            "srlg": chance.choices(["p", "q", "r", "q;r", ";"], k=len(ends)),
        },
    )
    pairs = chance.choices(list(permutations(network.node_ids, 2)), k=6)
    return Case(network, pairs, True, chance.choice(KINDS))


@pytest.mark.parametrize("method", ["all", "enumeration", "branching"])
@pytest.mark.parametrize("goal", ["load", "load and promises", "pairs"])
@FEW
@given(st.randoms(use_true_random=True))
def test_the_best_changes_are_those_of_brute_force(monkeypatch, goal, method, chance):
    case, up_to, per_direction = mesh(chance), chance.choice([0, 0, 1, 1, 2]), chance.random() < 0.4
    if method != "all":
        monkeypatch.setattr("pathproof.questions.tune.search.Search._annealings", lambda *_: [])
    if method == "branching":
        monkeypatch.setattr("pathproof.questions.tune.exact._MOST_ENUMERATED", -1)
    monkeypatch.setattr("pathproof.questions.tune.problem._ALL_AT_ONCE", chance.choice([0, 10**6]))
    network, amounts = case.network, chance.choice([[1, 2, 7], [1, 2, 7], [1e-6, 1, 1e6]])
    asked = {"routing": "igp", "up_to": up_to, "per_direction": per_direction, **case.failing}
    traffic, capacity, limit, weights = [], [], None, [chance.choice(amounts) for _ in case.pairs]
    if goal != "pairs":
        traffic = [(*map(int, pair), volume) for pair, volume in zip(case.pairs, weights, strict=True)]
        capacity = [chance.choice([1, 1, 3, math.inf]) for _ in range(network.link_count)]
        asked |= {"traffic": traffic, "capacity": capacity}
    if goal != "load":
        lengths = sorted({route[1] for routes in case.routes.values() for route in routes} - {0}) or [1]
        limit = chance.choice(lengths)
        asked |= {
            "pairs": case.pairs,
            "length": "ms",
            "threshold": limit,
            "weight": None if traffic else weights,
        }
    most_changes, most_metric = (1, 4) if per_direction or up_to == 2 else (2, 2)
    answer = tune(network, **asked, max_changes=most_changes, max_metric=most_metric, time_limit=None)

    outcomes = Outcomes(case, traffic, capacity, limit, weights, up_to)
    best = min(
        outcomes.value({arc: metric for arcs, metric in zip(chosen, metrics, strict=True) for arc in arcs})
        for size in range(most_changes + 1)
        for chosen in combinations(knobs_of(network, per_direction), size)
        for metrics in product(range(1, most_metric + 1), repeat=size)
    )
    near = pytest.approx(best, rel=5e-9, abs=0)
    assert (answer.status, answer.value, answer.bound) == ("optimal", near, near)
    assert answer.before == pytest.approx(outcomes.value({}), rel=1e-10, abs=0)
    assert outcomes.value(metrics_of(answer.changes, network)) == near
    assert answer.floor <= answer.value
    for change in answer.changes:
        rest = [each for each in answer.changes if each is not change]
        assert outcomes.value(metrics_of(rest, network)) > answer.value
    assert verify(network, answer).faults == ()


def ring_with_chords(chance, count, chords):
    ends = [(node, (node + 1) % count) for node in range(count)]
    ends += [chance.sample(range(count), 2) for _ in range(chords)]
    links = {
        name: chance.choices(values, k=len(ends)) for name, values in (("igp", [1, 2, 3]), ("bw", [10, 20]))
    }
    traffic = [(*chance.sample(range(count), 2), chance.randint(1, 9)) for _ in range(2 * count)]
    return Network(range(count), *zip(*ends, strict=True), link_attributes=links), traffic


@FEW
@given(st.randoms(use_true_random=True), st.integers(0, 1), st.sampled_from([2, 3, None]))
def test_branching_reaches_what_trying_every_setting_does(monkeypatch, chance, up_to, most_changes):
    network, traffic = ring_with_chords(chance, 4, 2)
    asked = {"traffic": traffic, "routing": "igp", "up_to": up_to, "remove": "links", "time_limit": None}
    with monkeypatch.context() as patch:
        patch.setattr("pathproof.questions.tune.search.Search._annealings", lambda *_: [])
        tried = tune(network, **asked, max_changes=most_changes, max_metric=4)
        patch.setattr("pathproof.questions.tune.exact._MOST_ENUMERATED", -1)
        branched = tune(network, **asked, max_changes=most_changes, max_metric=4)
    assert (branched.status, branched.value) == ("optimal", pytest.approx(tried.value))


def flow_optimum(network, traffic, down):
    """By SciPy, with a column for each target and arc."""
    from scipy.optimize import linprog

    arcs = [
        (link, *ends)
        for link, (a, b) in enumerate(zip(network.sources, network.targets, strict=True))
        for ends in ((a, b), (b, a))
        if link != down
    ]
    nodes = range(network.node_count)
    columns = list(product(nodes, arcs))
    rows = [(target, node) for target in nodes for node in nodes if node != target]
    balance = [
        [(own == target) * (int(arc[1] == node) - int(arc[2] == node)) for own, arc in columns] + [0]
        for target, node in rows
    ]
    sent = [sum(volume for a, b, volume in traffic if (b, a) == row) for row in rows]
    filled = [[own == arc for _, own in columns] + [-network.link_attributes["bw"][arc[0]]] for arc in arcs]
    return linprog([0] * len(columns) + [1], filled, [0] * len(arcs), balance, sent).fun


@settings(max_examples=settings().max_examples // 6)
@given(st.randoms(use_true_random=True), st.integers(0, 1))
def test_the_floor_is_the_flow_optimum_of_the_worst_scenario(chance, up_to):
    network, traffic = ring_with_chords(chance, 7, 4)
    asked = {"traffic": traffic, "routing": "igp", "up_to": up_to, "remove": "links"}
    answer = tune(network, **asked, max_changes=0, time_limit=None)
    scenarios = [None, *range(network.link_count * up_to)]
    assert answer.floor == pytest.approx(
        max(flow_optimum(network, traffic, each) for each in scenarios), rel=1e-7
    )
    assert answer.value == utilization(network, **asked).value
    assert verify(network, answer).main_claim_confirmed


@FEW
@given(cases(6, 10), st.randoms(use_true_random=True))
def test_a_kernel_that_has_tried_many_metrics_agrees_with_a_fresh_one(case, chance):
    from pathproof.engine.parallel.workers import Workers
    from pathproof.engine.solver.clock import Clock
    from pathproof.questions.tune.incumbent import Incumbent
    from pathproof.questions.tune.posed import pose_tune
    from pathproof.questions.tune.problem import TuneProblem
    from pathproof.questions.tune.question import TuneQuestion
    from pathproof.questions.tune.search import Schedule

    network = case.network
    assume(max(network.link_attributes[name].max() for name in ("igp", "igp__back")) < 1e7)
    traffic = [(*pair, chance.randint(1, 9)) for pair in permutations(network.node_ids, 2)]
    asked = {"traffic": traffic, "capacity": 9, "routing": "igp", "length": "ms", "stretch": 1.5, "up_to": 1}
    asked |= {"max_metric": 4, "per_direction": True, **case.failing}
    problem = TuneProblem(pose_tune(network, TuneQuestion.of(asked), []), Clock(None), Workers(1))
    assume(len(problem.tunable.knobs))
    problem.choose_pairs()
    today = problem.measure(problem.tunable.unchanged())
    worn = problem.kernel_at(today.setting)
    worn.prepare(Incumbent(problem, today).goal(99))
    worn.anneal(Schedule(0.3, 0.3, 0, 0.01, work=50_000), chance.randrange(1000))
    fresh = problem.kernel_at(worn.present_setting())
    assert worn.faults().tolist() == fresh.faults().tolist()
    for row in range(len(problem.model.targets)):
        assert [each.tolist() for each in worn.routes(row)[:2]] == [
            each.tolist() for each in fresh.routes(row)[:2]
        ]
    assert worn.block_loads() == pytest.approx(fresh.block_loads())
