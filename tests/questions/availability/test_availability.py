import pytest

from pathproof import InputError, Network, availability, verify

LINE = Network("abc", [0, 1], [1, 2], link_attributes={"p": [0.001, None], "duct": ["x", "y"]})


@pytest.mark.parametrize("chance", [1e-12, 1e-20, 1e-200])
def test_a_tiny_downtime_is_no_certainty(chance):
    answer = availability(LINE, [("a", "b")], link_failure=chance, precision=chance / 10, require=1)
    assert answer.value < 1
    assert answer.pairs[0].down_high == pytest.approx(chance, rel=1e-12, abs=0)
    assert (answer.passed, "100%" in str(answer)) == (False, False)


@pytest.mark.parametrize(("require", "status"), [(0.999, 0), (0.9990001, 1), (0.99, 0)])
def test_the_requirement_sets_the_exit_status(write, command, require, status):
    write("n.csv", "source,target\na,b\n")
    assert (
        command("availability", "n.csv", "--all-pairs", "--link-failure", 0.001, "--require", require)[0]
        == status
    )


def test_the_search_goes_past_the_precision_to_decide_a_requirement(three_ways):
    asked = {"pairs": [("s", "t")], "link_failure": 0.01, "precision": 0.1}
    exact = 1 - (1 - 0.99**2) ** 3
    assert availability(three_ways, **asked).value < exact - 1e-4
    assert [availability(three_ways, **asked, require=exact + step).passed for step in (-1e-9, 1e-9)] == [
        True,
        False,
    ]


def test_a_search_that_is_cut_short_keeps_true_bounds_and_passes_nothing(timer):
    ring = Network(range(8), range(8), [1, 2, 3, 4, 5, 6, 7, 0])
    truth = 1 - (1 - 0.9**4) ** 2
    answer = availability(ring, [(0, 4)], link_failure=0.1, require=truth, progress=timer.runs_out_once())
    assert (answer.status, answer.passed, answer.undecided_count) == ("feasible", None, 1)
    assert "time ran out" in answer.notes[-1]
    assert answer.value < truth < answer.bound


def test_causes_are_ranked_by_weighted_downtime(tmp_path):
    answer = availability(LINE, [("a", "b"), ("b", "c")], link_failure=[0.001, 0.002], weight=[6, 1])
    assert [(cause.link.index, cause.share) for cause in answer.causes] == [
        (0, pytest.approx(0.75)),
        (1, pytest.approx(0.25)),
    ]
    answer.plot(tmp_path / "causes.svg")
    assert "75%" in (tmp_path / "causes.svg").read_text()


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({}, "nothing can fail"),
        ({"link_failure": "p"}, r"missing or undefined at link 1 \('b' to 'c'\)"),
        ({"node_failure": [0, 1.5, 0]}, "not between 0 and 1 at node 'b'"),
        ({"link_failure": -0.1}, "not between 0 and 1 at link 0"),
        ({"group": "duct", "group_failure": "2 if group == 'y' else 0"}, "2 at the group 'y'"),
        ({"group": "duct", "link_failure": 0.1}, "go together"),
        ({"link_failure": 0.1, "require": 99.9}, "availability required"),
        ({"link_failure": 0.1, "precision": 0}, "precision"),
    ],
)
def test_bad_input_is_refused_with_its_place(keywords, message):
    with pytest.raises(InputError, match=message):
        availability(LINE, [("a", "c")], **keywords)


def test_verify_refuses_a_bound_that_is_too_hopeful(three_ways):
    answer = availability(three_ways, [("s", "t")], link_failure=0.1).to_dict()
    hopeful = {"low": 0.995, "high": 0.995, "down_low": 0.005, "down_high": 0.005}
    forged = answer | {"value": 0.995, "bound": 0.995, "pairs": [answer["pairs"][0] | hopeful]}
    assert "outside its bounds" in verify(three_ways, forged).faults[0]
