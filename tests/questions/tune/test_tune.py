import json
import random
import signal
from pathlib import Path

import pytest
from router_dumps import Model, dump, isis_frr
from tampering import tampered

from pathproof import (
    InputError,
    Network,
    PathproofError,
    assess,
    load,
    protect,
    read,
    tune,
    utilization,
    verify,
)
from pathproof.questions.tune.tuned import with_new_metrics

TRIANGLE = "source,target,metric,ms,capacity\ns,t,1,1,10G\ns,a,1,5,10G\na,t,1,5,10G\n"
FLAGS = ["--routing", "metric", "--traffic", "t.csv"]


@pytest.fixture
def triangle(write):
    write("t.csv", "source,target,volume\ns,t,12G\n")
    return write("n.csv", TRIANGLE)


def mesh(seed=1, count=8):
    chance = random.Random(seed)
    ends = [(node, (node + 1) % count) for node in range(count)]
    ends += [chance.sample(range(count), 2) for _ in range(count)]
    links = {name: [chance.randint(1, 9) for _ in ends] for name in ("igp", "ms")}
    network = Network(range(count), *zip(*ends, strict=True), link_attributes=links)
    traffic = [(a, b, chance.randint(1, 9)) for a in range(count) for b in range(count) if a != b]
    return network, {"traffic": traffic, "capacity": 100, "routing": "igp"}


def test_the_answer_says_what_each_change_does_and_ends_with_what_few_reach(triangle, command):
    status, out, _ = command("tune", triangle, *FLAGS)
    assert status == 0
    assert out.startswith(
        "With no failure, 1 change of metric takes the fullest link from 120% to 60%.\nProven"
    )
    assert "moves 6 Gbit/s off s to t" in out
    assert out.split()[-4:] == ["0", "120%", "1", "60%"]


def test_the_files_give_the_same_value_again(triangle, command):
    outputs = ["-o", "c.csv", "-o", "a.json", "--write", "tuned.csv", "--plot", "p.svg"]
    assert command("tune", triangle, *FLAGS, "--per-direction", *outputs)[0] == 0
    for again in ([triangle, "--changes", "c.csv"], ["tuned.csv"]):
        assert json.loads(command("utilization", *again, *FLAGS, "--json")[1])["value"] == 0.6
    assert read("tuned.csv").link_attributes["metric__back"].tolist() == [1, 1, 1]
    assert "metric raised" in Path("p.svg").read_text(encoding="utf-8")
    assert load("a.json").tuned().link_attributes["metric"].tolist() == [2, 1, 1]
    assert command("verify", triangle, "a.json", "--strict")[0] == 0


def test_a_promise_that_holds_forbids_a_change_and_one_that_is_broken_does_not(triangle):
    asked = {"routing": "metric", "traffic": "t.csv", "length": "ms"}
    kept, lost = (tune(read(triangle), **asked, threshold=limit) for limit in (5, 0.5))
    assert (kept.status, kept.value, kept.changes, kept.floor) == ("optimal", 1.2, (), pytest.approx(0.6))
    assert (lost.value, lost.unsafe_before, lost.unsafe_count) == (0.6, 1, 1)


def test_a_fixed_link_keeps_its_metric(triangle):
    asked = {"routing": "metric", "traffic": "t.csv", "set_metric": [("s", "t", 2), ("s", "a", 4)]}
    assert [
        (each.link, each.was, each.metric) for each in tune(read(triangle), **asked, fixed="ms == 1").changes
    ] == [(1, 4, 1)]
    assert tune(read(triangle), **asked, fixed="true").status == "optimal"


def test_a_pair_that_is_given_up_for_heavier_ones_is_named():
    links = {"igp": [1, 1, 1], "ms": [9, 1, 1], "ms__back": [1, 9, 9]}
    network = Network("sat", [0, 0, 1], [2, 1, 2], link_attributes=links)
    answer = tune(network, [("s", "t"), ("t", "s")], routing="igp", length="ms", threshold=3, weight=[5, 1])
    assert (answer.before, answer.value, answer.newly_unsafe) == (5, 1, (("t", "s"),))
    assert "gives up what is safe today for 1 pair: t to s" in str(answer)
    both = tune(network, all_pairs=True, routing="igp", length="1", threshold=3, per_direction=True)
    assert both.pair_count == 6


def test_a_larger_search_is_the_same_on_any_number_of_threads_and_bears_checking():
    network, asked = mesh()
    asked |= {"length": "ms", "stretch": 2, "up_to": 1, "remove": "links", "max_changes": 3, "max_metric": 20}
    one, two = (
        tune(network, **asked, threads=threads, time_limit=None, fixed="ms > 3") for threads in (1, 2)
    )
    assert (one.changes, one.curve) == (two.changes, two.curve)
    assert one.floor <= one.value < one.before
    assert len(one.changes) <= 3
    assert [point.max_changes for point in one.curve] == [1, 2]
    assert utilization(network, **mesh()[1], up_to=1, remove="links", changes=one.changes).value == one.value
    study = {"all_pairs": True, "routing": "igp", "length": "ms", "stretch": 2, "remove": "links", "up_to": 1}
    old, new = (assess(network, **study, changes=each) for each in (None, one.changes))
    assert {(each.source, each.target) for each in new.pairs if each.failures is not None} <= {
        (each.source, each.target) for each in old.pairs if each.failures is not None
    }
    assert verify(network, one).faults == ()


@pytest.mark.parametrize("how", ["time", "Ctrl-C"])
def test_a_search_that_is_stopped_gives_measured_metrics_and_a_true_bound(timer, how):
    network, asked = mesh(count=30)
    stop = timer.runs_out_once() if how == "time" else lambda _: signal.raise_signal(signal.SIGINT)
    stopped = []

    def watch(progress):
        if progress.value is not None and progress.value < 1 and not stopped:
            stopped.append(stop(progress))
            timer.seconds += how != "time"

    answer = tune(network, **asked | {"capacity": 300}, progress=watch)
    assert answer.bound <= answer.value < 1 < answer.before
    assert verify(network, answer).faults == ()


def test_after_ctrl_c_the_metrics_are_still_measured_under_every_failure(monkeypatch):
    network, asked = mesh(count=12)
    seconds, pace = [0.0], [0.0]

    def now():
        seconds[0] += pace[0]
        return seconds[0]

    def interrupt_and_slow_down(*arguments):
        signal.raise_signal(signal.SIGINT)
        pace[0] = 1.0
        return with_new_metrics(*arguments)

    monkeypatch.setattr("pathproof.support.stopwatch.now", now)
    monkeypatch.setattr("pathproof.questions.tune.solve.with_new_metrics", interrupt_and_slow_down)
    try:
        answer = tune(network, **asked, up_to=2, remove="links", max_changes=0)
    finally:
        pace[0] = 0.0
    assert answer.utilization.status == "optimal"
    assert answer.value == utilization(network, **asked, up_to=2, remove="links").value


def test_metrics_that_do_not_bear_being_measured_again_are_not_given(triangle, monkeypatch):
    monkeypatch.setattr("pathproof.questions.tune.solve.with_new_metrics", lambda asked, _: asked)
    with pytest.raises(PathproofError, match="did not bear being measured again"):
        tune(read(triangle), routing="metric", traffic="t.csv")


def test_a_link_that_is_costed_out_keeps_its_metric_and_gets_no_traffic():
    links = {"igp": [40_000, 20_000, 65_535], "ms": [9, 9, 1]}
    network = Network("sat", [0, 1, 0], [1, 2, 2], link_attributes=links)
    for goal in ({"traffic": [("s", "t", 9)], "capacity": 5}, {"pairs": [("s", "t")], "threshold": 5}):
        answer = tune(network, routing="igp", length="ms", **goal)
        assert (answer.status, answer.changes) == ("optimal", ())
        assert "had been costed out stays so" in answer.notes[-1]
    usable = Network("sat", [0, 1, 0], [1, 2, 2], link_attributes=links | {"igp": [40_000, 20_000, 65_000]})
    assert tune(usable, [("s", "t")], routing="igp", length="ms", threshold=5).value == 0


def chain_with_a_short_cut(count):
    """The only change that splits the load makes the routes along the chain longer."""
    ends = [(node, node + 1) for node in range(count)] + [(0, count + 1), (count + 1, 1)]
    metrics = [2, *[60] * (count - 1), 30, 30]
    return Network(range(count + 2), *zip(*ends, strict=True), link_attributes={"metric": metrics})


@pytest.mark.parametrize(("count", "most", "value"), [(17, 63, 1), (18, 63, 2), (18, 64, 1)])
def test_with_narrow_metrics_no_route_grows_past_1023(count, most, value):
    network = chain_with_a_short_cut(count)
    answer = tune(
        network, routing="metric", traffic=[(0, 1, 2)], capacity=1, max_metric=most, fixed="metric > 2"
    )
    assert (answer.status, answer.value) == ("optimal", value)
    assert verify(network, answer, strict=True)


def test_a_dump_with_narrow_metrics_sets_the_limit(write):
    model = Model(3, [(a, b, (40, 1), (40, 1)) for a, b in ((0, 1), (1, 2), (0, 2))])
    network = read(
        write("isis.txt", dump(isis_frr, model).replace("Extended Reachability", "IS Reachability"))
    )
    asked = {"routing": "metric", "traffic": [(*network.node_ids[:2], 2)], "capacity": 1}
    answer = tune(network, **asked)
    assert (answer.value, answer.query["max_metric"]) == (1, 63)
    assert max(each.metric for each in answer.changes) <= 63
    with pytest.raises(InputError, match="narrow metrics must be a whole number from 1 to 63"):
        tune(network, **asked, max_metric=100)


def test_a_metric_moves_no_further_than_it_must():
    links = {"igp": [10, 10, 500], "ms": [9, 9, 1]}
    network = Network("sat", [0, 1, 0], [1, 2, 2], link_attributes=links)
    (change,) = tune(network, [("s", "t")], routing="igp", length="ms", threshold=5, fixed="ms > 1").changes
    assert (change.was, change.metric, change.effect.kind) == (500, 19, "limit")


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"routing": None}, "name those with --routing"),
        ({"routing": "metric * 2"}, "the name of an attribute"),
        ({"traffic": None}, "give traffic, .* or else pairs and a limit"),
        ({"all_pairs": True}, "there is no limit"),
        ({"weight": "2"}, "--weight has no use with traffic"),
        ({"max_metric": 0}, "max-metric must be a whole number"),
        ({"max_changes": -1}, "max-changes must be a whole number"),
        ({"up_to": 1.5}, "up-to must be a whole number"),
        ({"fixed": "colour == 1"}, "no attribute 'colour'"),
        ({"set_metric": [("s", "t", 1e8)]}, "a router's metric is at most 16777215"),
        ({"set_metric": [("s", "t", 2**0.5), ("s", "a", 3**0.5)]}, "fractions too fine"),
    ],
)
def test_a_bad_question_is_refused(triangle, given, message):
    with pytest.raises(InputError, match=message):
        tune(read(triangle), **{"routing": "metric", "traffic": "t.csv"} | given)


@pytest.mark.parametrize(
    ("path", "value", "fault"),
    [
        ("certificate.forward.0", 0.0, "the floor comes to"),
        ("changes.0.metric", 3, "another question"),
        ("changes.0.effect.volume", 1.0, "does something else"),
        ("before", 1.3, "the value is not 1.3"),
    ],
)
def test_verify_refuses_what_is_untrue(triangle, path, value, fault):
    answer = tune(network := read(triangle), routing="metric", traffic="t.csv")
    assert fault in verify(network, tampered(answer, path, value)).faults[0]


def test_verify_refuses_a_false_optimum_and_a_broken_promise(triangle):
    network, asked = (
        read(triangle),
        {"routing": "metric", "traffic": "t.csv", "length": "ms", "max_metric": 2},
    )
    kept, loose = (tune(network, **asked, threshold=limit) for limit in (5, 50))
    assert "other change can reach 0.6" in verify(network, tampered(kept, "query.threshold", 50.0)).faults[0]
    assert any(
        "is safe today" in each for each in verify(network, tampered(loose, "query.threshold", 5.0)).faults
    )


def test_protect_mentions_tune_only_if_routing_passes_over_a_quick_route():
    def notes(direct):
        network = Network(
            "sat", [0, 1, 0], [1, 2, 2], link_attributes={"igp": [1, 1, 9], "ms": [9, 9, direct]}
        )
        new = [{"source": "s", "target": "t", "igp": 1, "ms": 1, "price": 1}]
        return protect(
            network, [("s", "t")], routing="igp", length="ms", threshold=5, survive=0, candidates=new
        ).notes

    assert ["pathproof tune" in " ".join(notes(direct)) for direct in (1, 9)] == [True, False]
