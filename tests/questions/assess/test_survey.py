import math
import shlex
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st
from in_process import InProcess
from routed_networks import cases, or_none, places_of

import pathproof
from pathproof import Network, assess, verify

GERMANY = "topohub:sndlib/germany50"


def fewest(case, pair, limit):
    for count in range(len(case.elements) + 1):
        if any(case.length(pair, down) > limit for down in case.scenarios(count, [pair])):
            return count
    return None


@given(cases(), st.sampled_from([1, 1.5, 4]), st.integers(1, 3), st.booleans())
def test_each_pair_has_the_worst_length_of_all_sets_of_failures(case, stretch, up_to, is_every_pair):
    network = case.network
    is_every_pair &= (network.node_attributes["lan"] == 0).sum() > 1 and up_to < 3
    pairs = {"all_pairs": True} if is_every_pair else {"pairs": case.pairs}
    found = assess(network, **pairs, stretch=stretch, margin=0.5, up_to=up_to, **case.model, **case.failing)
    case = replace(case, pairs=[(pair.source, pair.target) for pair in found.pairs])
    for pair, ends in zip(found.pairs, case.pairs, strict=True):
        worst = [case.length(ends)]
        for count in range(1, up_to + 1):
            worst.append(
                max([worst[-1], *(case.length(ends, down) for down in case.scenarios(count, [ends]))])
            )
        assert pair.worst == pytest.approx(tuple(map(or_none, worst[1:])))
        limit = (stretch * worst[0] + 0.5) * (1 + 1e-9) if worst[0] < math.inf else -1
        failures = next((count for count, length in enumerate(worst) if length > limit), None)
        assert (pair.failures, pair.bound) == (failures, up_to + 1 if failures is None else failures)
        assert failures is None or case.length(ends, places_of(pair)) > limit
    assert found.undecided_count == 0
    assert verify(network, found).faults == ()


@pytest.mark.parametrize("means", ["both", "solves", "survey"])
@given(cases(5, 7), st.sampled_from([1, 2]))
def test_without_up_to_each_pair_has_its_fewest_failures(means, case, stretch):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("pathproof.questions.assess.solve.pool_opener", lambda *_: InProcess)
        if means == "solves":
            patch.setattr("pathproof.questions.assess.run._MOST_SURVEY_WORK", 0)
        if means == "survey":
            patch.setattr("pathproof.questions.assess.solve.MOST_PAIRS_WITH_ROUTES", 0)
        found = assess(case.network, case.pairs, stretch=stretch, **case.model, **case.failing)
    for pair in found.pairs:
        ends = pair.source, pair.target
        limit = stretch * case.length(ends) * (1 + 1e-9) if pair.before is not None else -1
        assert pair.failures == pair.bound == fewest(case, ends, limit)
        if pair.failures and means != "survey":
            assert pair.to_disconnect == fewest(case, ends, 1e300)
    assert verify(case.network, found).faults == ()


@pytest.mark.parametrize(
    ("flags", "status", "words"),
    [
        (["--up-to", 1], 0, "keeps its limit through any one link failure"),
        (["--up-to", 1, "--require", 2], 0, "is met"),
        (["--up-to", 1, "--require", 3], 3, "is not decided by a study of up to 1"),
        (["--up-to", 2, "--require", 3], 1, "is not met"),
        (["--up-to", 2, "--time-limit", 0], 3, "The study ended before the pair"),
    ],
)
def test_the_exit_status_tells_a_finished_study_from_one_cut_short(command, write, flags, status, words):
    links = write("ring.csv", "source,target\na,b\nb,c\nc,d\nd,a\n")
    found = command("assess", links, "--pair", "a", "c", "--stretch", 1, "--remove", "links", *flags)
    assert found[0] == status
    assert words in found[1]


def test_a_study_that_is_cut_short_keeps_what_it_decided(timer):
    grid = [
        (row * 12 + at, row * 12 + at + step)
        for row in range(12)
        for at in range(12)
        for step in (1, 12, 13, 24, 25, 26)
    ]
    network = Network(range(170), *zip(*grid, strict=True))
    found = assess(
        network,
        [(0, 169), (30, 110)],
        stretch=9,
        remove="links",
        up_to=20,
        progress=timer.runs_out_once(lambda done, _: done >= 6),
    )
    weak, strong = found.pairs
    assert (weak.failures, strong.failures, found.undecided_count) == (1, None, 1)
    assert 1 < strong.bound == len(strong.worst) + 1 < 20
    assert "time ran out before the study of" in found.notes[-1]
    assert (found.finished_up_to, str(found).startswith("For at least 1 of the 2 pairs")) == (3, True)
    assert verify(network, found, time_limit=0).faults == ()


def test_the_command_and_the_page_of_a_survey(command, write):
    flags = [
        "--all-pairs",
        "--pairs-where",
        "degree > 2",
        "--length",
        "dist",
        "--routing",
        "1",
        "--margin",
        "90",
    ]
    flags += [
        "--remove",
        "links",
        "--remove",
        "nodes",
        "--down",
        "Kiel",
        "--down",
        "Ulm",
        "--down-link",
        "Essen",
        "Dortmund",
    ]
    assert command("assess", GERMANY, *flags, "--up-to", 2, "-o", "a.json")[0] == 0
    found = pathproof.load("a.json")
    assert command(*shlex.split(found.command)[1:-1], "b.json")[0] == 0
    assert pathproof.load("b.json").pairs == found.pairs
    assert "worst N-2" in found.report()
    assert assess(pathproof.read(GERMANY), **found.query, threads=1).pairs == found.pairs
