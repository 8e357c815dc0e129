import csv
import random
from unittest import mock

import pytest

from pathproof import InputError, Network, convert, load, read, verify, worst


def mesh(seed, count=16):
    draw = random.Random(seed)
    ends = [(node, draw.randrange(node)) for node in range(1, count)]
    ends += [tuple(draw.sample(range(count), 2)) for _ in range(count)]
    columns = {"ms": [draw.randint(1, 5) for _ in ends], "duct": [draw.choice("pqrstuvw") for _ in ends]}
    sizes = {"size": [draw.random() for _ in range(count)]}
    return Network(range(count), *zip(*ends, strict=True), link_attributes=columns, node_attributes=sizes)


@pytest.mark.parametrize("seed", range(36))
def test_the_two_methods_agree_where_bounds_matter(seed):
    asked = {
        "all_pairs": True,
        "length": "ms",
        "failures": 3 + seed % 2,
        "k": 1 + seed % 5,
        "allow_endpoints": seed % 4 < 2,
        "weight": "prev.size * next.size" if seed % 7 < 3 else None,
        **[{"stretch": 1.4}, {"threshold": 8}, {}][seed // 12],
        **[{"remove": "nodes"}, {"remove": "nodes,links"}, {"remove": "nodes,groups", "group": "duct"}][
            seed % 3
        ],
    }
    by_relaxation = worst(mesh(seed), **asked)
    with mock.patch("pathproof.questions.worst.solve._FEW_FAILURES", 9):
        by_branching = worst(mesh(seed), **asked)
    assert by_relaxation.status == by_branching.status == "optimal"
    values = [each.value for each in by_branching.scenarios]
    assert [each.value for each in by_relaxation.scenarios] == pytest.approx(values, rel=1e-8)


def test_small_published_optima_are_proven(shared):
    for case in csv.DictReader((shared / "data/dcnp/optima.csv").read_text().splitlines()):
        if float(case["seconds"]) < 4:
            network, length = (
                read(shared / "data/dcnp" / case["file"]),
                "weight" if case["weighted"] == "Y" else "1",
            )
            answer = worst(
                network,
                all_pairs=True,
                threshold=float(case["limit"]),
                length=length,
                failures=int(case["failures"]),
                remove="nodes",
                allow_endpoints=True,
            )
            assert (answer.status, answer.value) == ("optimal", int(case["within"]) - int(case["left"])), case


@pytest.mark.parametrize("routing", [None, "ms"])
@pytest.mark.parametrize("seconds", [0, 0.5])
def test_a_search_that_is_cut_short_keeps_true_bounds(routing, seconds):
    network = read("topohub:sndlib/germany50")
    asked = {
        "all_pairs": True,
        "length": "dist",
        "stretch": 1.3,
        "routing": routing and "dist",
        "remove": "links",
    }
    answer = worst(network, **asked, failures=12, time_limit=seconds)
    assert answer.bound >= worst(network, **asked, failures=2).value
    assert verify(network, answer).faults == ()


def test_volumes_are_weights_and_outlive_the_demands(write, three_ways):
    network = Network("abc", [0, 1], [1, 2], demands=[("a", "b"), ("b", "c")], demand_volumes=[2, 7.5])
    assert "--weight volume" in worst(network, demands=True).notes[0]
    for name in ("n.graphml", "n.gml", "n.json"):
        convert(network, name)
        worst(read(name), demands=True, weight="volume").save("answer.json")
        assert [each.value for each in load("answer.json").scenarios] == [7.5, 2]
        assert verify(network, "answer.json").main_claim_confirmed
    write("pairs.csv", "source,target,gbps\ns,t,3\na,t,4\n")
    assert worst(three_ways, "pairs.csv", weight="gbps", length="ms", stretch=1).value == 7


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"weight": "prev.price - 2"}, "negative at the pair 's' to 't'"),
        ({"weight": "volume"}, "A weight is about pairs"),
        ({"weight": [None]}, "missing or undefined at the pair 's' to 't'"),
        ({"failures": 0}, "failures"),
        ({"remove": "groups"}, "--group"),
    ],
)
def test_bad_input_is_refused_with_its_place(three_ways, keywords, message):
    with pytest.raises(InputError, match=message):
        worst(three_ways, [("s", "t")], **keywords)


def test_what_is_broken_already_or_cannot_fail_is_left_out(three_ways):
    pairs, limit = [("s", "t"), ("s", "b")], {"length": "ms", "threshold": 3}
    answer = worst(three_ways, pairs, **limit, down=["a"], remove="links")
    assert (answer.value, answer.pair_count, "left out 1 pair" in answer.notes[-1]) == (1, 1, True)
    safe = worst(three_ways, pairs, **limit, cost="inf")
    assert (safe.status, safe.value, safe.scenarios) == ("optimal", 0, ())


def test_verify_finds_a_scenario_that_was_missed(three_ways):
    answer = worst(three_ways, [("s", "t"), ("s", "a")], length="ms", stretch=1, k=2).to_dict()
    second = answer | {"scenarios": answer["scenarios"][1:], "value": 1, "bound": 1, "unlisted_bound": 1}
    assert "not listed breaks 2" in verify(three_ways, second).faults[0]


@pytest.mark.parametrize("routing", [None, "1"])
def test_verify_finds_a_failure_that_adds_nothing(routing):
    network = Network("abc", [0, 1], [1, 2])
    asked = {"remove": "links", "failures": 2, "k": 1, "routing": routing}
    answer, other = (worst(network, [pair], **asked).to_dict() for pair in (("a", "b"), ("b", "c")))
    assert verify(network, answer).valid
    answer["scenarios"][0]["links"] += other["scenarios"][0]["links"]
    assert verify(network, answer).faults == ("scenario 1 has a failure that adds nothing",)


def test_a_weight_that_is_lost_in_the_total_adds_nothing():
    network, pairs = Network("abc", [0, 1], [1, 2]), [("a", "b"), ("b", "c")]
    answer = worst(network, pairs, remove="links", failures=2, k=1, weight=[1, 1]).to_dict()
    answer["query"]["weight"] = [1, 1e-30]
    (scenario,) = answer["scenarios"]
    answer |= dict.fromkeys(("value", "bound", "unlisted_bound", "total_weight"), 1)
    scenario |= {"value": 1, "pairs": []}
    assert verify(network, answer).faults == ("scenario 1 has a failure that adds nothing",)


def test_it_is_drawn(three_ways, tmp_path):
    for limit in ({"stretch": 1}, {}):
        worst(three_ways, [("s", "t")], length="ms", **limit).plot(tmp_path / "worst.svg")
        assert ("failed" in (tmp_path / "worst.svg").read_text()) == bool(limit)
