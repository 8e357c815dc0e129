"""`set_metric`, `changes` and `drain` ask what the changed network would answer, with the old limits."""

from pathlib import Path

import pandas as pd
import pytest
from router_dumps import dump, isis_frr, ospf_cisco, router_id, system_id

import pathproof
from pathproof import InputError, Network, assess, protect, read, sweep, verify, whatif

LINKS = {"igp": [1, 1, 2, 2, 9, 1], "ms": [1, 1, 4, 4, 3, 9], "id": list("pqrstu")}
ENDS = [0, 1, 0, 2, 0, 1], [1, 3, 2, 3, 3, 2]
KITE = Network("sabt", *ENDS, link_attributes=LINKS)
MODEL = {"routing": "igp", "length": "ms"}
PAIRS = MODEL | {"pairs": [("s", "t"), ("t", "s"), ("a", "b")], "threshold": 7}
ASKED = {
    "whatif": PAIRS,
    "assess": PAIRS | {"remove": "links"},
    "worst": PAIRS | {"failures": 1, "remove": "links"},
    "availability": PAIRS | {"link_failure": 0.1},
    "protect": PAIRS | {"remove": "links", "budget": 1},
    "cut": PAIRS | {"remove": "links"},
    "degrade": PAIRS,
    "utilization": MODEL | {"traffic": [("s", "t", 4), ("a", "b", 2), ("s", "b", 1)], "capacity": "ms"},
    "tune": PAIRS | {"max_changes": 1, "max_metric": 3},
}
CHANGED = {
    "set_metric": ({"set_metric": [("t", "a", 7), ("a", "b", 9)]}, {"igp": [1, 7, 2, 2, 9, 9]}, None),
    "changes": (
        {"changes": [{"source": "s", "target": "a", "metric": 7, "both_ways": False}]},
        {"igp": [7, 1, 2, 2, 9, 1], "igp__back": LINKS["igp"]},
        None,
    ),
    "drain": ({"drain": "a"}, {}, {"overload": [0, 1, 0, 0]}),
}


@pytest.mark.parametrize("how", CHANGED)
@pytest.mark.parametrize("command", ASKED)
def test_every_command_answers_as_on_the_changed_network(command, how):
    function, (given, links, nodes) = getattr(pathproof, command), CHANGED[how]
    changed = Network("sabt", *ENDS, link_attributes=LINKS | links, node_attributes=nodes)
    answer, expected = function(KITE, **ASKED[command], **given), function(changed, **ASKED[command])
    assert (answer.status, answer.value) == (expected.status, pytest.approx(expected.value))
    assert verify(KITE, answer).faults == ()
    assert function(KITE, **answer.query).query == answer.query
    assert ("Drained: 'a'." if how == "drain" else "New metrics: ") in str(answer)


@pytest.mark.parametrize("command", [each for each in ASKED if each != "utilization"])
def test_a_stretch_is_fixed_before_the_change(command):
    function, asked = getattr(pathproof, command), ASKED[command] | {"drain": ["a"]}
    answer = function(KITE, **asked | {"pairs": [("s", "t")], "threshold": None, "stretch": 2})
    assert answer.value == function(KITE, **asked | {"pairs": [("s", "t")], "threshold": 4}).value
    assert verify(KITE, answer).faults == ()


def test_a_sweep_takes_changes_that_can_be_read_only_once():
    asked = MODEL | {"remove": "links", "threads": 1, "thresholds": [7]}
    rows = sweep(KITE, [("s", "t")], **asked, set_metric=iter([("s", "a", 9)])).rows
    assert (sweep(KITE, [("s", "t")], **asked).rows[0].value, rows[0].value) == (1, 0)


def test_a_change_in_one_direction_makes_all_pairs_go_both_ways():
    answer = whatif(KITE, **MODEL, all_pairs=True, threshold=7, **CHANGED["changes"][0])
    assert len(answer.pairs) == 12
    assert [
        (pair.before, pair.after) for pair in answer.pairs if pair.source == "s" and pair.target == "t"
    ] == [(2, 14)]
    assert verify(KITE, answer)


def metrics(network=KITE, **given):
    answer = whatif(network, all_pairs=True, routing="igp", **given)
    return {(row["link"], row["source"]): row["metric"] for row in answer.query.get("changes", ())}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("source,target,metric\na,s,5\n", {(0, "s"): 5, (0, "a"): 5}),
        ("from;to;igp\ns;a;5\na;s;6\n", {(0, "s"): 5, (0, "a"): 6}),
        ("source,target,metric,metric__back\na,s,5,6\n", {(0, "s"): 6, (0, "a"): 5}),
        ("source,target,metric,both_ways\na,s,5,FALSE\n", {(0, "a"): 5}),
        ("s a 5\n", {(0, "s"): 5, (0, "a"): 5}),
        ("link,source,target,was,metric\n4,a,s,1,5\n", {(0, "s"): 5, (0, "a"): 5}),
        ("link,id,source,target,was,metric,both_ways\n", {}),
    ],
)
def test_a_table_as_people_write_it(write, text, expected):
    assert metrics(changes=write("changes.csv", text)) == expected


def test_a_frame_and_several_tables_of_which_the_last_wins(write):
    first = write("first.csv", "source,target,metric\ns,a,5\n")
    frame = pd.DataFrame({"source": ["s"], "target": ["a"], "metric": [6], "both_ways": [False]})
    assert metrics(changes=[first, frame]) == {(0, "s"): 6, (0, "a"): 5}


def test_parallel_links_are_told_apart_by_id_or_index(write):
    twins = Network("ab", [0, 1], [1, 0], link_attributes={"igp": [1, 1], "id": ["x", "y"]})
    for row, links in (("0,y", {1}), ("0,", {0}), ("y,", {1}), (",", {0, 1})):
        changed = metrics(twins, changes=write("c.csv", f"link,id,source,target,metric\n{row},a,b,5\n"))
        assert {link for link, _ in changed} == links
    with pytest.raises(InputError, match="line 2: 2 links join these two, and none is '7'"):
        metrics(twins, changes=write("c.csv", "link,source,target,metric\n7,a,b,5\n"))


def test_a_table_for_other_metrics_is_named_in_the_verdict(write):
    table = write("old.csv", "source,target,was,metric\ns,a,4,5\n")
    assert "line 2 expects 4 and finds 1" in str(whatif(KITE, **PAIRS, changes=table))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("source,target,metric\ns,zz,5\n", "line 2: .*'zz'"),
        ("source,target,metric\ns,a,5\ns,a,6\n", "line 3: an earlier row gives this link another metric"),
        ("source,target,metric\ns,a,high\n", "line 2: the metric must be a plain number"),
        ("source,target,metric\ns,a,\ns,b,1\n", "line 2: the metric is missing"),
        ("source,target,metric\ns,a,0\n", "line 2: a metric must be above 0"),
        ("source,target,metric\ns,a,-1\n", "line 2: the metric must not be negative"),
        ("source;target;metric\ns;a;1.500\n", "decimal comma"),
        ("source,target,km\ns,a,5\n", "no column called metric"),
        ("source,target,metric,both_ways\ns,a,5,maybe\n", "line 2: both_ways must be true or false"),
        ("id,source,target,metric\nq,s,a,5\n", "no link between these two has the id 'q'"),
    ],
)
def test_a_bad_table_is_refused_at_its_row(write, text, message):
    with pytest.raises(InputError, match=message):
        metrics(changes=write("changes.csv", text))


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"set_metric": [("s", "a", 2)], "routing": None}, "name those with --routing"),
        ({"set_metric": [("s", "a", 2)], "routing": "igp + 1"}, "the name of an attribute"),
        ({"set_metric": [("s", "a", 2)], "routing": "ipg"}, "no attribute 'ipg'"),
        ({"set_metric": [("s", "a")]}, "must be a list such as"),
        ({"set_metric": [("s", "a", "inf")]}, "--set-metric: the metric must be"),
        ({"drain": "zz"}, "--drain: .*'zz'"),
        ({"drain": "a", "routing": None}, "only routers can be drained"),
        ({"changes": [("s", "a", 2)]}, "change 1 must have a source, a target and a metric"),
        ({"changes": 5}, "must be a table or a list"),
    ],
)
def test_a_bad_option_is_refused(given, message):
    with pytest.raises(InputError, match=message):
        whatif(KITE, **PAIRS | given)


def test_a_metric_must_fit_the_protocol(write):
    ospf, isis = (read(write(f"{make.__name__}.txt", dump(make))) for make in (ospf_cisco, isis_frr))
    asked = {"all_pairs": True, "routing": "metric"}
    with pytest.raises(InputError, match="in OSPF is a whole number from 1 to 65,535, not 70000"):
        whatif(ospf, **asked, set_metric=[(router_id(0), router_id(1), 70_000)])
    assert whatif(isis, **asked, set_metric=[(system_id(0), system_id(1), 70_000)]).status == "optimal"


def test_the_way_out_of_a_lan_stays_free():
    links = {"igp": [5, 5], "igp__back": [0, 0]}
    lan = Network(
        ["a", "b", "lan"], [0, 1], [2, 2], node_attributes={"lan": [0, 0, 1]}, link_attributes=links
    )
    answer = whatif(lan, [("a", "b"), ("b", "a")], routing="igp", set_metric=[("lan", "a", 7)])
    assert sorted(pair.metric for pair in answer.pairs) == [5, 7]
    with pytest.raises(InputError, match="meet on the LAN 'lan'"):
        whatif(lan, [("a", "b")], routing="igp", set_metric=[("a", "b", 7)])


def test_a_candidate_keeps_its_own_metric_and_the_plan_is_checked_with_the_changes(write, command):
    new = [{"source": "s", "target": "t", "igp": 1, "ms": 1, "price": 1}]
    asked = MODEL | {"threshold": 1.5, "survive": 0, "remove": "links", "set_metric": [("s", "t", 50)]}
    plan = protect(KITE, [("s", "t")], **asked, candidates=new)
    assert plan.price == 1
    check = plan.write(write("planned.graphml", ""))[-1].partition("run: pathproof ")[2]
    assert "--changes planned.changes.csv" in check
    assert command(*check.split(" --cost")[0].split(), "--require", "1")[0] == 0


def test_an_assessment_spells_its_changes_and_no_output_overwrites_them(write, command):
    network = read(write("n.csv", "source,target,igp\na,b,1\nb,c,1\na,c,1\n"))
    table = write("c.csv", "source,target,metric\na,b,5\n")
    found = assess(
        network, all_pairs=True, routing="igp", threshold=2, changes=table, set_metric=[("a", "c", 2)]
    )
    assert "--set-metric a c 2.0 --changes c.csv" in found.command
    flags = ["--all-pairs", "--routing", "igp", "--changes", table, "-o", table]
    assert command("whatif", "n.csv", *flags)[0] == 2
    assert Path(table).read_text().endswith("a,b,5\n")


def test_an_answer_cannot_make_verify_open_a_table():
    saved = whatif(KITE, **PAIRS).to_dict()
    for named in ("changes.csv", ["changes.csv"]):
        assert (
            "not the path" in verify(KITE, saved | {"query": saved["query"] | {"changes": named}}).faults[0]
        )
