from pathlib import Path

from hypothesis import given
from routed_networks import cases

from pathproof import assess, read


@given(cases(6, 9))
def test_the_count_is_that_of_brute_force(case):
    pairs = [(*pair, limit) for pair in case.pairs for limit in (2, 6)]
    for pair in assess(case.network, pairs, **case.model, **case.failing, up_to=1, threads=1).pairs:
        ends, limit = (pair.source, pair.target), pair.threshold * (1 + 1e-9)
        count = sum(case.length(ends, down) > limit for down in case.scenarios(1, [ends]))
        assert pair.single_points == (None if case.length(ends) > limit else count)


def test_more_single_points_are_reported_and_fail_the_gate_on_request(command, write):
    (
        write("old.csv", "source,target\na,b\nb,c\nb,c\nc,d\n"),
        write("new.csv", "source,target\na,b\nb,c\nc,d\n"),
    )
    asked = "--pair", "a", "d", "--threshold", 9, "--remove", "links", "--up-to", 1
    command("assess", "old.csv", *asked, "-o", "old.json")
    gate = "assess", "new.csv", *asked, "--baseline", "old.json", "--only-worse"
    status, out, _ = command(*gate)
    assert (status, "a to d has 3 single points of failure, and had 2." in out) == (0, True)
    assert command(*gate, "--single-points")[0] == 1
    assert command("assess", "old.csv", *gate[2:], "--single-points")[0] == 0
    write("old.json", Path("old.json").read_text().replace(', "single_points": 2', ""))
    assert command(*gate, "--single-points")[0] == 3


def test_pinned_limits_stop_delay_from_creeping_up(write):
    def study(ms, baseline):
        network = read(write("n.csv", f"source,target,ms\na,b,{ms}\n"))
        return assess(network, all_pairs=True, length="ms", stretch=1.5, up_to=1, baseline=baseline)

    pinned = study(10, None)
    assert study(19, study(14, None)).baseline.passed
    assert study(19, study(14, pinned)).baseline.passed is False


def test_the_report_claims_no_level_that_was_not_finished(timer, write):
    network = read(write("n.csv", "source,target,ms\na,b,1\na,b,5\na,b,9\n"))
    found = assess(
        network,
        [("a", "b")],
        length="ms",
        threshold=2,
        remove="links",
        up_to=2,
        progress=timer.runs_out_once(),
    )
    page = found.report()
    assert (found.finished_up_to, found.undecided_count) == (1, 0)
    assert "every single link failure is accounted for" in page
    assert "set of up to 2" not in page
