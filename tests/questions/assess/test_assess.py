import json
import math
import os
import shlex
import signal
from dataclasses import replace

import pytest
from brute_cover import cheapest_cover
from hypothesis import given
from hypothesis import strategies as st
from in_process import InProcess
from small_networks import LENGTHS, SCALES, all_routes, networks, pairs_of

import pathproof
from pathproof import InputError, Network, assess, verify
from pathproof.questions.assess.curve import tightened
from pathproof.questions.assess.findings import CurvePoint

GERMANY = "topohub:sndlib/germany50"


def fewest(rows, cost):
    least = cheapest_cover(rows, cost)
    return None if least == math.inf else least


@pytest.mark.parametrize(
    ("lengths", "limits"), [(LENGTHS, st.sampled_from([0, 1, 2.3, 4])), (SCALES, SCALES)]
)
@given(st.data())
def test_findings_agree_with_brute_force(lengths, limits, data):
    network = data.draw(networks(most_nodes=6, most_links=9, lengths=lengths))
    pairs, remove = data.draw(pairs_of(network)), data.draw(st.sampled_from(["nodes", "links"]))
    count = network.node_count if remove == "nodes" else network.link_count
    cost = data.draw(st.lists(st.sampled_from([0, 1, 1, 3, math.inf]), min_size=count, max_size=count))
    limit, ms = data.draw(limits), network.link_attributes["ms"]
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("pathproof.questions.assess.solve.pool_opener", lambda *_: InProcess)
        found = assess(network, pairs, threshold=limit, length="ms", remove=remove, cost=cost, require=2)

    def routes(pair, most):
        return [
            route
            for route in all_routes(network, pair.source, pair.target)
            if ms[list(route[1])].sum() <= most * (1 + 1e-9)
        ]

    def rows(pair, most):
        return [set(route[remove == "links"]) for route in routes(pair, most)]

    def sparing(costs, its_pairs):
        ends = {int(end) for pair in its_pairs for end in (pair.source, pair.target) if remove == "nodes"}
        return [math.inf if element in ends else each for element, each in enumerate(costs)]

    stuck = {}
    for pair in found.pairs:
        unit = sparing([math.inf if math.isinf(each) else 1 for each in cost], [pair])
        assert pair.failures == pair.bound == fewest(rows(pair, limit), unit)
        if pair.failures:
            assert pair.to_disconnect == fewest(rows(pair, math.inf), unit)
        if short := routes(pair, limit):
            assert ms[list(pair.route_before)].sum() == pytest.approx(pair.before)
            assert ms[list(pair.route_after)].sum() == pytest.approx(pair.after or 0)
            for link in set.intersection(*(set(links) for _, links in short)):
                stuck[link] = min(stuck.get(link, math.inf), max(0, pair.headroom))
    slacks = {link.index: link.slack for link in found.sensitive if link.slack is not None}
    assert slacks == pytest.approx(stuck)
    counts = [pair.failures for pair in found.pairs if pair.failures is not None]
    assert (counts, found.passed) == (sorted(counts), min(counts, default=2) >= 2)

    if breakable := [pair for pair in found.pairs if pair.failures]:
        costs = cost if found.cut.query["allow_endpoints"] else sparing(cost, breakable)
        for point in (*found.curve, found.classical):
            most = math.inf if point.limit is None else point.limit
            assert point.value == fewest([row for pair in breakable for row in rows(pair, most)], costs)
    assert verify(network, found).faults == ()


def test_pairs_that_no_node_failure_breaks_are_counted_not_given_up(command, tmp_path):
    question = ["--demands", "--length", "dist", "--stretch", "1.5"]
    status, out, _ = command("assess", GERMANY, *question, "--json", "-o", tmp_path / "a.json")
    found = pathproof.load(tmp_path / "a.json")
    network = pathproof.read(GERMANY)
    linked = {frozenset(ends) for ends in zip(network.sources, network.targets, strict=True)}
    direct = sum(frozenset(map(network.find, pair)) in linked for pair in network.demands)
    assert (status, json.loads(out)["unbreakable_count"]) == (0, direct)
    assert f"For {direct} of the 662 pairs, no node failures can break the limit" in str(found)
    assert found.cut.query["allow_endpoints"]
    assert verify(network, found)


@pytest.mark.parametrize(
    ("flags", "expected"),
    [(["--require", 2], 0), (["--require", 3], 1), (["--require", 2, "--time-limit", 0], 3), ([], 0)],
)
def test_require_sets_the_exit_status(command, write, flags, expected):
    ring = write("ring.csv", "source,target\na,b\nb,c\nc,d\nd,a\n")
    assert command("assess", ring, "--pair", "a", "c", "--threshold", 2, *flags)[0] == expected


def test_the_command_and_the_query_ask_the_same_again(command, write):
    ring = write("a ring.csv", "x,y,the ms\na,b c,1\nb c,c,1\nc,d,1\nd,a,9\n")
    network = pathproof.read(ring, ends=("x", "y"))
    found = assess(network, [("b c", "d")], stretch=2, length="attr('the ms')", remove="links", seed=3)
    again = json.loads(command(*shlex.split(found.command)[1:], "--json")[1])
    assert (again["pairs"], again["query"]) == (found.to_dict()["pairs"], found.to_dict()["query"])
    assert assess(network, **found.query).pairs == found.pairs
    assert assess(network, [("a", "c")], stretch=2, length=[1, 2, 3, 4]).command is None


def test_losses_compound(three_ways):
    found = assess(three_ways, [("s", "t")], loss="ms / 100", threshold=0.03, remove="links")
    assert (found.pairs[0].failures, found.pairs[0].to_disconnect) == (1, 3)
    assert found.sensitive[0].slack == pytest.approx(1 - 0.97 / 0.99**2)


def test_a_group_counts_as_one_failure():
    ducts = {"duct": ["x", "y", "x", "z"]}
    ring = Network("abcd", [0, 1, 0, 3], [1, 2, 3, 2], link_attributes=ducts)
    found = assess(ring, [("a", "c")], threshold=2, remove="groups", group="link.duct")
    assert (found.pairs[0].failures, found.pairs[0].groups) == (1, ("x",))
    assert verify(ring, found)


def test_ctrl_c_returns_the_findings_so_far():
    def interrupt(done, _):
        if done == 3:
            os.kill(os.getpid(), signal.SIGINT)

    found = assess(pathproof.read(GERMANY), demands=True, stretch=1.5, progress=interrupt)
    assert (found.status, found.value, found.cut) == ("optimal", 1, None)
    assert "interrupted: this is the best answer so far" in found.notes
    assert "The study ended before" in found.report()


def test_verify_notices_failures_that_do_not_break_the_pair(three_ways):
    found = assess(three_ways, [("s", "t")], length="ms", threshold=5)
    for change in ({"nodes": ("a", "c")}, {"nodes": ("a",)}, {"nodes": ("a", "s")}):
        assert not verify(three_ways, replace(found, pairs=(replace(found.pairs[0], **change),)))


def test_points_of_the_curve_bound_each_other():
    points = [
        (None, "optimal", 6, 6),
        (1, "optimal", 4, 4),
        (2, "unknown", None, None),
        (3, "feasible", 7, 6),
    ]
    tight = tightened([CurvePoint(*point) for point in points])
    assert [(point.status, point.value, point.bound) for point in tight[1:3]] == [
        ("feasible", 6, 4),
        ("optimal", 6, 6),
    ]


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"require": 0}, "require must be"),
        ({"scheduler": "x", "threads": 2}, "local cores"),
        ({"length": "mz"}, "'ms'"),
    ],
)
def test_bad_options_are_refused(three_ways, keywords, message):
    with pytest.raises(InputError, match=message):
        assess(three_ways, [("s", "t")], threshold=3, **keywords)
