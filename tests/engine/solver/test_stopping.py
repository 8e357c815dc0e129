import math
import random
import signal
import threading

import pytest

from pathproof import Network, cut, verify
from pathproof.engine.parallel.workers import Workers
from pathproof.engine.solver import isolated
from pathproof.engine.solver.child import start_child
from pathproof.engine.solver.clock import Clock
from pathproof.support.interrupts import interrupt


@pytest.fixture(scope="module")
def hard():
    """Vertex cover on 600 nodes, which no solver proves in hours."""
    chance = random.Random(0)
    pairs = [chance.sample(range(600), 2) for _ in range(6000)]
    network = Network(range(600), *zip(*pairs, strict=True))
    return {"network": network, "pairs": pairs, "threshold": 1, "allow_endpoints": True}


def test_the_time_limit_returns_the_best_cut_and_a_true_bound(hard, timer):
    answer = cut(**hard, progress=timer.runs_out_once(lambda best: best.value and best.bound))
    assert answer.status == "feasible"
    assert 0 < answer.bound < answer.value
    assert verify(hard["network"], answer, time_limit=0)


def test_ctrl_c_returns_the_best_cut_so_far(hard):
    seen = []

    def interrupt_at_first_cut(progress):
        assert threading.current_thread() is threading.main_thread()
        if progress.value is not None and not seen:
            seen.append(progress.value)
            signal.raise_signal(signal.SIGINT)

    answer = cut(**hard, time_limit=None, progress=interrupt_at_first_cut)
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
    assert answer.value <= seen[0]
    assert answer.notes == ("interrupted: this is the best answer so far",)
    assert verify(hard["network"], answer)


@pytest.fixture
def ctrl_c_is_ignored():
    previous = signal.signal(signal.SIGINT, signal.SIG_IGN)
    yield
    signal.signal(signal.SIGINT, previous)


def test_an_ignored_ctrl_c_stays_ignored_while_its_stand_in_stops_the_study(ctrl_c_is_ignored):
    with (clock := Clock(None)).catching_interrupt():
        signal.raise_signal(signal.SIGINT)
        assert not clock.interrupted
        interrupt(None)
        assert clock.interrupted
        with pytest.raises(KeyboardInterrupt):
            interrupt(None)
    assert signal.getsignal(signal.SIGINT) is signal.SIG_IGN
    with pytest.raises(KeyboardInterrupt):
        interrupt(None)


def test_a_method_that_finds_nothing_in_time_says_unknown(three_ways):
    answer = cut(three_ways, [("s", "t")], threshold=2, method="gest", samples=10**15, time_limit=0.1)
    assert (answer.status, answer.value, answer.reason) == ("unknown", None, "time ran out")
    assert verify(three_ways, answer)


def test_a_failure_in_the_method_reaches_the_caller():
    with pytest.raises(ZeroDivisionError):
        Clock(math.inf).supervise(lambda: 1 / 0, lambda: None)


def test_a_side_job_runs_until_the_job_ends():
    has_started = threading.Event()

    def side_job(clock):
        assert not clock.expired
        has_started.set()
        while True:
            clock.stop_if_expired()

    with Workers(2) as workers:
        assert workers.with_side_job(lambda: has_started.wait(60), side_job, Clock(None), after=0)


def test_no_work_goes_on_once_the_answer_is_back(hard, timer):
    cut(**hard, progress=timer.runs_out_once(lambda best: best.value and best.bound))
    for thread in (each for each in threading.enumerate() if each.name == "pathproof"):
        thread.join(120)  # the question would take hours
        assert not thread.is_alive()


def test_a_solver_that_is_killed_leaves_the_best_cut_and_a_note(hard, monkeypatch):
    def dies_at_once(module):
        process = start_child(module)
        process.kill()
        return process

    monkeypatch.setattr(isolated, "start_child", dies_at_once)
    monkeypatch.setattr(isolated, "_idle", [])
    answer = cut(**hard, time_limit=None)
    assert answer.status == "feasible"
    assert answer.notes[-1].endswith("this is the best answer so far")
    assert verify(hard["network"], answer)
