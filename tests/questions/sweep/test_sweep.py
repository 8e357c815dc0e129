import concurrent.futures
import csv
import json
import re
import signal
import subprocess
import sys
import time
from dataclasses import replace
from pathlib import Path

import pytest

from pathproof import InputError, Sweep, cut, generate, sweep
from pathproof.display.pictures.sweep import draw_sweep

PAIRS = [("s", "t")]


def cells(path):
    with Path(path).open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def test_each_row_is_the_answer_of_cut():
    network = generate("waxman", 40, 100)
    shared = {"length": "length", "remove": "links"}
    grid = {"stretches": [1, 1.3], "methods": ["exact", "gesta"], "seeds": [1, 2], "random_pairs": [2, 3]}
    rows = sweep(network, **grid, **shared, samples=50).rows
    assert len({row.run for row in rows}) == 16
    for row in rows:
        own = {"samples": 50} if row.method == "gesta" else {}
        run = {"stretch": row.stretch, "random_pairs": row.pair_count, "method": row.method, "seed": row.seed}
        answer = cut(network, **run, **shared, **own)
        assert (row.status, row.value, row.bound) == (answer.status, answer.value, answer.bound)


def test_the_command_writes_a_table_and_a_plot(command, write):
    links = write("links.csv", "source,target,ms\ns,a,1\na,t,1\ns,b,2\nb,t,2\n")
    sets = [
        "--pairs",
        write("=one.csv", "source,target,threshold\ns,t,1\n"),
        "--pairs",
        write("two.csv", "s,t\nt,s\n"),
    ]
    grid = ["--thresholds", "2,4", "--methods", "gen,mincut", "--length", "ms"]
    status, out, err = command("sweep", links, *sets, *grid, "-o", "t.csv", "--plot", "t.svg", "--json")
    assert status == 0
    assert "replace the thresholds in '=one.csv'" in err
    table = cells("t.csv")
    assert [row["value"] for row in table] == ["1", "1", "2", "", "2", "2", "2", ""]
    assert (table[0]["pair_set"], table[3]["status"]) == ("'=one.csv", "refused")
    assert "takes one pair" in table[3]["note"]
    assert Sweep.load("t.csv").to_dict()["rows"] == json.loads(out)["rows"]
    assert "mincut" in Path("t.svg").read_text(encoding="utf-8")


@pytest.mark.parametrize("seconds", [(0.011, 0.019), (0.004, 0.016), (0.2, 9), (0.001, 60), (3, 3)])
def test_the_time_axis_has_a_scale_however_narrow_its_range(three_ways, seconds):
    rows = sweep(three_ways, PAIRS, thresholds=[2, 4], threads=1).rows
    picture = draw_sweep([replace(row, seconds=each) for row, each in zip(rows, seconds, strict=True)])
    picture.draw_without_rendering()
    times = picture.axes[1]
    least, most = times.get_ylim()
    labels = [label.get_text() for label in times.get_yticklabels(which="both")]
    assert 2 <= sum(least <= float(label) <= most for label in labels if label) <= 10


def test_the_highest_costs_are_clear_of_the_edge(three_ways):
    rows = sweep(three_ways, PAIRS, thresholds=[2, 4], threads=1).rows
    picture = draw_sweep([replace(row, value=each) for row, each in zip(rows, (99, 100), strict=True)])
    least, most = picture.axes[0].get_ylim()
    assert least == 0
    assert most >= 105


def test_a_rerun_keeps_what_is_done_and_adds_the_rest(three_ways, tmp_path):
    path, news = tmp_path / "t.csv", []
    first = sweep(three_ways, PAIRS, length="ms", thresholds=[2, 4], output=path)
    path.write_text(path.read_text() + "10,,pairs,1,exact,0,opti")
    second = sweep(
        three_ways, PAIRS, length="ms", thresholds=[4, 10], output=path, progress=lambda *n: news.append(n)
    )
    assert (second.rows[0], news) == (first.rows[1], [(2, 2)])
    assert "cut short" in second.notes[0]
    assert [row["value"] for row in cells(path)] == ["1", "2", "3"]


def test_a_run_that_ran_out_of_time_is_repeated_only_with_more(three_ways, tmp_path):
    path = tmp_path / "t.csv"
    sweep(three_ways, PAIRS, thresholds=[2], output=path, time_limit=0)
    path.write_text(re.sub("optimal|unknown", "feasible", path.read_text()))
    assert sweep(three_ways, PAIRS, thresholds=[2], output=path, time_limit=0).rows[0].status == "feasible"
    sweep(three_ways, PAIRS, thresholds=[2], output=path)
    assert [row["status"] for row in cells(path)] == ["optimal"]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda text: text, "other options"),
        (lambda text: "a,b\n1,2\n", "its columns differ"),
        (lambda text: text.replace(",1\n", ",2\n"), "line 2: the row has format '2'"),
        (lambda text: text.replace("exact,0", "exact,x"), "line 2: the seed must be a number"),
    ],
)
def test_a_file_of_something_else_is_left_alone(three_ways, tmp_path, change, message):
    path = tmp_path / "t.csv"
    sweep(three_ways, PAIRS, thresholds=[2], output=path)
    path.write_text(text := change(path.read_text()))
    with pytest.raises(InputError, match=message):
        sweep(three_ways, PAIRS, thresholds=[2], output=path, remove="links")
    assert path.read_text() == text


@pytest.mark.parametrize("stop", ["SIGINT", "SIGKILL"])
def test_an_interrupted_sweep_loses_no_finished_row(command, tmp_path, stop):
    path = tmp_path / "t.csv"
    grid = ["--random-pairs", "9", "--stretches", "1.2,1.4", "--seeds", ",".join(map(str, range(30)))]
    arguments = ["sweep", "topohub:sndlib/germany50", *grid, "--remove", "links", "-o", str(path)]
    with subprocess.Popen([sys.executable, "-m", "pathproof", *arguments], stderr=subprocess.PIPE) as process:
        while process.poll() is None and not (path.exists() and len(cells(path)) >= 3):
            time.sleep(0.005)
        process.send_signal(getattr(signal, stop))
        assert b"Traceback" not in process.stderr.read()
    finished = Sweep.load(path).rows
    assert 3 <= len(finished) < 60
    assert command(*arguments)[0] == 0
    resumed = Sweep.load(path).rows
    assert len(resumed) == 60
    assert set(finished) <= set(resumed)


def test_ctrl_c_is_not_raised_among_the_locks_of_the_pool(three_ways, monkeypatch):
    survived = []

    def wait(*arguments):
        signal.raise_signal(signal.SIGINT)
        survived.append(True)
        return concurrent.futures.wait(*arguments)

    monkeypatch.setattr("pathproof.engine.parallel.pool.wait", wait)
    with pytest.raises(KeyboardInterrupt):
        sweep(three_ways, PAIRS, thresholds=[2, 4], threads=1)
    assert survived == [True]


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"thresholds": []}, "no thresholds"),
        ({}, "either --thresholds or --stretches"),
        ({"thresholds": [1], "methods": ["best"]}, "a method must be one of"),
        ({"thresholds": [1], "samples": 5}, "none of the methods"),
        ({"thresholds": [1], "length": "mz"}, "no attribute 'mz'"),
        ({"thresholds": [2, 0.1], "loss": "0.1"}, "a fraction below 1"),
    ],
)
def test_a_bad_question_is_refused_before_any_run(three_ways, tmp_path, keywords, message):
    with pytest.raises(InputError, match=message):
        sweep(three_ways, PAIRS, output=tmp_path / "t.csv", **keywords)
    assert not (tmp_path / "t.csv").exists()


def test_a_sweep_takes_a_routing_all_pairs_and_what_is_down(three_ways):
    asked = {"all_pairs": True, "pairs_where": "id in ('s', 't')", "length": "ms", "margin": 1, "routing": 1}
    asked |= {"down": ["c"], "remove": ["nodes", "links"]}
    table = sweep(three_ways, stretches=[1, 2], methods=["exact", "gen"], threads=1, **asked)
    assert [row.value for row in table.rows] == [2, None, 2, None]
    assert "defined only for shortest routes" in table.rows[1].note
