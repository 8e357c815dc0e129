import json
import shlex

import pytest
from tampering import tampered

from pathproof import InputError, Network, load, protect, read, verify

RING = "source,target,ms,metric,duct\na,b,1,1,x\nb,c,1,1,y\nc,d,1,1,y\nd,a,5,5,z\n"
PLACES = {"lat": [50, 50, 51, 58], "lon": [8, 9, 8.5, 20]}


def test_a_link_that_attracts_traffic_onto_a_slow_route_is_not_bought(write):
    network = read(write("ring.csv", RING))
    cheap = {"source": "a", "target": "c", "ms": 2, "metric": 3, "price": 1}
    harmful = {"source": "a", "target": "c", "ms": 50, "metric": 1, "price": 0}
    asked = {"length": "ms", "routing": "metric", "threshold": 4, "remove": "links"}
    answer = protect(network, [("a", "c")], **asked, candidates=[harmful, cheap])
    assert (answer.status, answer.value, [link.index for link in answer.added]) == ("optimal", 1, [1])


def test_pairs_whose_fixes_harm_each_other_cannot_both_be_safe():
    network = Network("abcd", [0, 2], [1, 0], link_attributes={"ms": [1, 1], "metric": [9, 1]})
    new = [{"source": "a", "target": "d", "ms": 1, "metric": 1, "price": 1}]
    new += [{"source": "d", "target": "b", "ms": 1.5, "metric": 1, "price": 1}]
    answer = protect(
        network,
        [("a", "b", 2), ("a", "d", 1), ("d", "b", 1.5)],
        length="ms",
        routing="metric",
        survive=0,
        candidates=new,
    )
    assert (answer.status, len(answer.unsafe), answer.unsafe[0].is_hopeless) == ("infeasible", 1, False)
    assert "Left unsafe by this plan: 1 pair." in str(answer)
    assert verify(network, answer)


def test_what_nothing_can_mend_is_named_and_the_rest_is_priced(write, command):
    write("net.csv", RING + "d,e,1,1,w\n")
    write("new.csv", "source,target,ms,price\na,c,2,3\n")
    asked = "--pair", "a", "c", "--pair", "a", "e", "--length", "ms", "--stretch", 2, "--remove", "links"
    status, text, _ = command("protect", "net.csv", *asked, "--candidates", "new.csv")
    assert status == 1
    assert "No plan keeps every pair safe under any one link failure. For 3, 1 of the 2 pairs" in text
    assert "otherwise a to c is at 6 ms, over its limit of 4 ms, if link" in text
    assert "Nothing on offer can mend: 1 pair.\n  a to e has no route if link 4 (d to e) fails" in text


@pytest.mark.parametrize("name", ["safe.graphml", "safe.csv", "safe.json.gz"])
@pytest.mark.parametrize("failing", [[], ["--remove", "nodes,links,groups", "--group", "link.duct"]])
def test_assess_passes_on_the_protected_network(write, command, name, failing):
    write("net.csv", RING)
    write("new.csv", "source,target,ms,metric,price,duct\na,d,1,1,0.5,v\nb,d,1,1,0.5,v\n")
    asked = "--all-pairs", "--length", "ms", "--routing", "metric", "--stretch", 1.5, *failing
    status, _, notes = command(
        "protect", "net.csv", *asked, "--candidates", "new.csv", "--price", 2, "--write", name
    )
    check = shlex.split(notes.splitlines()[-1].partition("run: pathproof ")[2])
    assert (status, command(*check)[0]) == (0, 0)
    del check[check.index("--cost") : check.index("--cost") + 2]
    assert command(*check)[0] == 1


def test_a_saved_answer_holds_its_candidates(write, command, tmp_path):
    write("net.csv", RING)
    write("new.csv", "From;To;MS;Price;circuit\na;c;1,5;3;N-1\nb;d;9;inf;N-2\n")
    asked = "--pair", "a", "c", "--length", "ms", "--threshold", 3, "--candidates", "new.csv"
    assert (
        "new link a to c [N-1]"
        in command("protect", "net.csv", *asked, "-o", "plan.json", "--plot", "plan.png")[1]
    )
    (tmp_path / "new.csv").unlink()
    assert command("verify", "net.csv", "plan.json")[0] == 0
    changed = load("plan.json").protected()
    assert changed.link_attributes["ms"].tolist() == [1, 1, 1, 5, 1.5]
    assert changed.link_attributes["added"].tolist() == [0, 0, 0, 0, 1]


def test_an_answer_cannot_name_a_file_of_candidates(write):
    network = read(write("net.csv", RING))
    forged = tampered(
        protect(network, [("a", "c")]), "query.candidates", write("new.csv", "source,target,price\na,c,1\n")
    )
    assert "not the path" in verify(network, forged).faults[0]


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ("a,q,1,1,1", "new.csv, line 3: .*'q'"),
        ("a,a,1,1,1", "new.csv, line 3: both ends"),
        ("b,d,,1,1", r"length 'ms': missing .* 'b' to 'd' \(new.csv, line 3\)"),
        ("b,d,1,,1", r"routing 'metric': missing .*new.csv, line 3"),
        ("b,d,1,0,1", r"zero at .*new.csv, line 3"),
        ("b,d,-1,1,1", r"negative at .*new.csv, line 3"),
        ("b,d,slow,1,1", r"slow.*line 3|line 3.*slow"),
        ("b,d,1,1,-2", "new.csv, line 3: the price is '-2'"),
        ("b,d,1,1,", "new.csv, line 3: the price is missing"),
        ("b,d,1,1,a lot", "new.csv, line 3: the price is 'a lot'"),
    ],
)
def test_a_bad_candidate_is_refused_with_its_row(write, row, words):
    write("new.csv", f"source,target,ms,metric,price\na,c,1,1,1\n{row}\n")
    with pytest.raises(InputError, match=words):
        protect(
            read(write("net.csv", RING)), [("a", "c")], length="ms", routing="metric", candidates="new.csv"
        )


@pytest.mark.parametrize(
    ("asked", "words"),
    [
        ({"weight": "2"}, "only with --budget"),
        ({"budget": -1}, "must not be negative"),
        ({"survive": 1.5}, "whole number"),
        ({"price": "ms"}, "give --node-price, or --remove links"),
        ({"price": "-ms", "remove": "links"}, "price '-ms': negative"),
        ({"group_price": "1"}, "no use unless groups may fail"),
        ({"candidate": ["ms=1"]}, "give them together"),
        ({"candidates_within": 5}, "needs the latitude"),
        ({"candidates": [("a", "b")]}, "must be a dictionary"),
        ({"candidates": [{"source": "a", "target": "b"}]}, "needs a price"),
    ],
)
def test_bad_options_are_refused(write, asked, words):
    with pytest.raises(InputError, match=words):
        protect(read(write("net.csv", RING)), [("a", "c")], **asked)


def test_candidates_are_made_from_coordinates():
    network = Network("abcd", [0, 1, 2], [1, 2, 3], node_attributes=PLACES, link_attributes={"ms": [1, 1, 9]})
    asked = {"candidates_within": 130, "candidate": ["ms=km/200", "price=ceil(km)"], "length": "ms"}
    answer = protect(network, all_pairs=True, pairs_where="id != 'd'", **asked)
    assert (answer.value, answer.added[0].source, answer.added[0].target) == (117, "a", "c")
    assert verify(network, json.loads(answer.to_json()))


def test_a_candidate_does_not_change_the_degree_that_a_policy_sees():
    network = Network("abcd", [0, 1, 0], [1, 2, 3])
    new = [{"source": "d", "target": "c", "price": 1}]
    assert (
        protect(network, [("a", "c")], candidates=new, nodes_where="degree > 1 or id == 'c'").status
        == "infeasible"
    )


def test_the_curve_rises_with_the_budget_and_ends_where_all_is_safe(tmp_path):
    line = Network("abcde", [0, 1, 2, 3], [1, 2, 3, 4])
    answer = protect(line, all_pairs=True, remove="links", budget=3)
    assert [(point.budget, point.value) for point in answer.curve] == [
        (0, 0),
        (0.75, 0),
        (1.5, 1),
        (2.25, 3),
        (3, 6),
        (4.5, 10),
    ]
    assert len(answer.plot(tmp_path / "curve.svg").axes) == 2


@pytest.mark.parametrize("budget", [None, 30])
def test_out_of_time_the_plan_is_valid_and_the_bound_true(budget):
    network = read("topohub:sndlib/germany50")
    asked = {"all_pairs": True, "stretch": 1.3, "survive": 2, "budget": budget}
    answer = protect(network, **asked, time_limit=0.01)
    assert answer.status in ("optimal", "feasible", "unknown")
    assert verify(network, answer, time_limit=3).faults == ()
