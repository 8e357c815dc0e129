import json
import math
from xml.etree import ElementTree

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from routed_networks import cases

from pathproof import InputError, Network, assess, load, verify

TRIANGLE = "source,target,ms\na,b,1\nb,c,1\na,c,1\nc,d,1\n"
ASKED = ["--all-pairs", "--length", "ms", "--stretch", 2, "--remove", "links"]


@pytest.fixture(params=[[], ["--up-to", 1]], ids=["fewest", "up-to"])
def gate(request, command, write):
    """Holds a changed network against the triangle, of which d hangs on one link."""
    command("assess", write("old.csv", TRIANGLE), *ASKED, *request.param, "-o", "old.json")

    def gate(links, *flags):
        asked = *ASKED, *request.param, "--baseline", "old.json", "--only-worse", *flags
        return command("assess", write("new.csv", links), *asked)

    return gate


def test_old_weaknesses_pass_and_gains_are_named(gate):
    assert gate(TRIANGLE, "--require", 2)[0] == 0
    status, out, _ = gate(TRIANGLE + "d,b,1\n", "--require", 2)
    assert status == 0
    assert "Better: c to d" in out


def test_the_order_of_rows_and_ends_changes_nothing(gate):
    status, out, _ = gate("source,target,ms\nd,c,1\nc,a,1\nc,b,1\nb,a,1\n")
    assert status == 0
    assert "Since the baseline, no pair is worse." in out


@pytest.mark.parametrize(
    ("links", "words"),
    [
        (TRIANGLE.replace("a,c,1\n", ""), "Worse: a to b"),
        (TRIANGLE.replace(",1", ",3"), "is at 3 ms, over its limit of 2 ms, with nothing failed"),
        (TRIANGLE.replace("c,d,1\n", ""), "Gone: "),
    ],
    ids=["a link less", "all slower alike", "a site less"],
)
def test_what_got_worse_fails(gate, links, words):
    status, out, _ = gate(links, "--junit", "gate.xml", "-o", "new.json", "-o", "new.html")
    assert status == 1
    assert words in out
    assert ElementTree.parse("gate.xml").findall(".//failure")
    assert load("new.json").baseline.passed is False
    assert verify(load("new.json")._network_or(None), load("new.json"))


def test_a_new_site_must_meet_the_requirement(gate):
    assert gate(TRIANGLE + "e,a,1\n", "--require", 2)[0] == 1


def test_a_baseline_to_another_question_is_refused(three_ways):
    old = assess(three_ways, [("s", "t")], length="ms", threshold=5)
    with pytest.raises(InputError, match=r"the baseline has --threshold 5\.0 and this has --threshold 6"):
        assess(three_ways, [("s", "t")], length="ms", threshold=6, baseline=old)
    with pytest.raises(InputError, match="an answer to assess"):
        assess(three_ways, [("s", "t")], length="ms", threshold=5, baseline=old.cut)


@pytest.mark.parametrize("flags", [["--only-worse"], ["--junit", "out.xml"], ["--baseline", "absent.json"]])
def test_a_gate_with_nothing_to_hold_is_an_error(command, write, flags):
    assert command("assess", write("old.csv", TRIANGLE), *ASKED, *flags)[0] == 2


def test_a_comparison_that_runs_out_of_time_does_not_pass(command, write):
    asked = "topohub:backbone/europe", "--random-pairs", 300, "--length", "dist", "--stretch", 3, "--up-to", 9
    command("assess", *asked, "--time-limit", 0, "-o", write("old.json", ""))
    status, out, _ = command(
        "assess", *asked, "--time-limit", 0, "--baseline", "old.json", "--only-worse", "--json"
    )
    assert status != 0
    assert json.loads(out)["baseline"]["undecided"]


def test_junit_names_each_pair_and_what_breaks_it(command, write):
    links = write("net.csv", TRIANGLE.replace("c,d,1", "c,<d\x01&>,1"))
    assert command("assess", links, *ASKED, "--require", 2, "--junit", "out.xml")[0] == 1
    suite = ElementTree.parse("out.xml").find("testsuite")
    assert (suite.get("tests"), suite.get("failures"), suite.get("errors")) == ("6", "3", "0")
    assert all("has no route if link 3" in each.get("message") for each in suite.iter("failure"))


@given(cases(), st.data())
def test_a_pair_that_newly_breaks_never_passes(case, data):
    network = case.network
    assume(case.remove == "links")
    factors = data.draw(
        st.lists(st.sampled_from([1, 1, 0.5, 3]), min_size=network.link_count, max_size=network.link_count)
    )
    links = dict(network.link_attributes) | {"ms": network.link_attributes["ms"] * factors}
    changed = Network(
        network.node_ids,
        network.sources,
        network.targets,
        directed=network.directed,
        node_attributes=dict(network.node_attributes),
        link_attributes=links,
    )
    asked = {"pairs": case.pairs, "stretch": 1.5, "up_to": 2, **case.model, **case.failing}
    old = assess(network, **asked)
    new = assess(changed, baseline=old, **asked)
    was = {(pair.source, pair.target): pair for pair in old.pairs}
    worse = {change.pair for change in new.baseline.worse}
    for place, pair in enumerate(new.pairs):
        before = was[pair.source, pair.target]
        assert pair.threshold == before.threshold
        fewest, fewest_before = (
            math.inf if each.failures is None else each.failures for each in (pair, before)
        )
        assert place in worse or fewest >= fewest_before
    assert new.baseline.passed is (not worse)
    assert assess(network, baseline=old, **asked).baseline.passed
