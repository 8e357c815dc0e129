from threading import Event

import pytest

from pathproof import degrade, read, verify
from pathproof.engine.parallel.workers import Workers
from pathproof.questions.degrade import refining

QUESTION = {"random_pairs": 4, "stretch": 1.3, "length": "dist / 100", "response": "effort ** 2"}


@pytest.fixture(scope="module")
def germany50():
    return read("topohub:sndlib/germany50")


def test_a_proven_answer_does_not_depend_on_the_spare_thread(germany50, monkeypatch):
    alone = degrade(germany50, **QUESTION, threads=1)
    main_search, side_search, has_rounded = refining._by_whole_pieces, refining._by_rounding, Event()
    repricing = refining.Repricing.run

    def after_the_spare_thread(*arguments):
        assert has_rounded.wait(600)
        return main_search(*arguments)

    def watched(*arguments):
        monkeypatch.setattr(refining.Repricing, "run", lambda *given: (repricing(*given), has_rounded.set()))
        side_search(*arguments)

    monkeypatch.setattr(refining, "_SIDE_SEARCH_AFTER_SECONDS", 0)
    monkeypatch.setattr(refining, "_by_whole_pieces", after_the_spare_thread)
    monkeypatch.setattr(refining, "_by_rounding", watched)
    helped = degrade(germany50, **QUESTION, threads=2, time_limit=None)
    assert has_rounded.is_set()

    assert alone.status == "optimal"
    assert (helped.efforts, helped.bound) == (alone.efforts, alone.bound)


def test_what_rounding_finds_counts_when_time_runs_out(germany50, monkeypatch):
    def only_the_side_job(self, job, side_job, clock, after):
        monkeypatch.setattr(refining.Repricing, "run", lambda *_: clock._expire())
        side_job(clock)

    question = QUESTION | {"random_pairs": 30}
    monkeypatch.setattr(refining.Repricing, "run", lambda *_: None)
    monkeypatch.setattr(Workers, "with_side_job", lambda *_: None)
    first = degrade(germany50, **question)
    monkeypatch.setattr(Workers, "with_side_job", only_the_side_job)
    answer = degrade(germany50, **question)
    assert answer.bound <= answer.value < first.value
    assert verify(germany50, answer)
