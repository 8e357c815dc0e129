import json
import math
import pickle

import pytest
from hypothesis import given
from hypothesis import strategies as st
from routed_networks import cases, or_none, places_of

import pathproof
from pathproof import InputError, Network, verify, whatif

RING = Network(
    "abcd",
    [0, 1, 2, 3],
    [1, 2, 3, 0],
    node_attributes={"srlg": [None, "site", None, None]},
    link_attributes={"ms": [1, 1, 5, 5], "id": ["L1", "L2", "d", "L4"], "srlg": [None, None, "duct", "site"]},
)


@given(cases(), st.data(), st.sampled_from([None, 1, 1.5]))
def test_each_pair_is_as_listing_its_routes_gives(case, data, stretch):
    names = [f"node:{node}" for node in case.network.node_ids] + [
        f"link:{link}" for link in range(case.network.link_count)
    ]
    down = data.draw(st.lists(st.sampled_from(names), max_size=3))
    answer = whatif(case.network, case.pairs, stretch=stretch, down=down, **case.model)
    places = {(name.split(":")[0], int(name.split(":")[1])) for name in down}
    assert places_of(answer) == places
    for pair in answer.pairs:
        ends = pair.source, pair.target
        before, after = case.length(ends), case.length(ends, places)
        metric = min((route[0] for route in case.tied(ends, places)), default=None)
        assert (pair.before, pair.after, pair.metric) == pytest.approx(
            (or_none(before), or_none(after), metric)
        )
        assert pair.broken == (after == math.inf or bool(stretch and after > stretch * before * (1 + 1e-9)))
    assert answer.value == sum(pair.broken for pair in answer.pairs)
    assert verify(case.network, answer).faults == ()


def test_a_group_takes_its_nodes_and_its_links():
    answer = whatif(RING, all_pairs=True, length="ms", down="site", group="srlg")
    assert (answer.nodes, [link.index for link in answer.links], answer.groups) == (("b",), [3], ("site",))
    assert (answer.value, len(answer.pairs), answer.pairs[-1].source) == (5, 6, "c")
    assert "failed link" in answer.plot().render("svg").decode()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"down": "L3"}, "names no node, link or group"),
        ({"down": "duct"}, "a group needs --group"),
        ({"down": "d"}, "is ambiguous; write 'node:d' or 'link:d'"),
        ({"down_link": [("a", "c")]}, "no link joins 'a' and 'c'"),
        ({"down_link": ("a", "b")}, "must be a list such as"),
        ({"routing": "ms - 1"}, "zero at link 0"),
        ({"routing": "ms - 2"}, "negative at link 0"),
        ({"routing": [1, None, 1, 1]}, "missing or undefined at link 1"),
        ({"routing": [1, 1, 1, 1e15]}, "times the least metric at link 3"),
        ({"pairs_where": "id == 'a'"}, "gives 0 pairs of 1 node"),
        ({"demands": True}, "exactly one way"),
        ({"threshold": 3, "margin": 1}, "a margin goes with a stretch"),
    ],
)
def test_bad_input_is_named(options, message):
    with pytest.raises(InputError, match=message):
        whatif(RING, all_pairs=True, **options)


def test_too_many_pairs_are_refused_before_any_is_made():
    with pytest.raises(InputError, match="more than the limit of 20,000,000"):
        whatif(Network(range(7000), [0], [1]), all_pairs=True)


def test_all_pairs_are_both_ways_only_if_direction_matters_and_no_lan_is_an_end():
    lan = Network("abl", [0, 1], [2, 2], node_attributes={"lan": [None, "no", "yes"]})
    assert len(whatif(lan, all_pairs=True).pairs) == 1
    assert len(whatif(lan, all_pairs=True, routing="0 if prev.id == 'l' else 1").pairs) == 2


def test_many_pairs_are_arrays_that_behave_as_a_tuple(command, tmp_path):
    network = pathproof.read(source := "topohub:sndlib/germany50")
    answer = whatif(network, all_pairs=True, length="dist", margin=50, down="Frankfurt")
    assert not isinstance(answer.pairs, tuple)
    assert answer.pairs[-1] == tuple(answer.pairs)[-1] == answer.pairs[::-1][0]
    assert json.loads(answer.to_json()) == answer.to_dict()
    assert pickle.loads(pickle.dumps(answer)) == answer
    flags = [
        "--all-pairs",
        "--length",
        "dist",
        "--margin",
        50,
        "--down",
        "Frankfurt",
        "-o",
        tmp_path / "a.json",
    ]
    assert command("whatif", source, *flags)[0] == 0
    assert pathproof.load(tmp_path / "a.json").pairs == answer.pairs
    assert command("verify", source, tmp_path / "a.json")[0] == 0


def test_a_study_that_is_cut_short_says_what_it_did_not_measure(monkeypatch):
    monkeypatch.setattr("pathproof.engine.solver.clock._GRACE_SECONDS", 0)
    answer = whatif(RING, all_pairs=True, down="b", time_limit=0)
    assert (answer.status, answer.value, answer.bound, answer.pairs[0].broken) == ("unknown", 0, 6, None)
    assert "The study ended before 6 pairs" in str(answer)
    assert verify(RING, answer).faults == ()


def test_a_pair_that_lacks_the_limit_that_others_have_gets_a_note():
    answer = whatif(RING, [("a", "c", 3), ("a", "b")], length="ms", down="L1")
    assert (answer.value, answer.notes) == (
        1,
        ("there is no limit for 1 pair, so any route will do: 'a' to 'b'",),
    )
