import json
import os
import socket
import subprocess
import sys
import time
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from functools import partial

import distributed
import pytest
from programs import wait_for

from pathproof import (
    InputError,
    PathproofError,
    assess,
    availability,
    read,
    sweep,
    utilization,
    verify,
    worst,
)
from pathproof.engine.parallel import cluster as cluster_module
from pathproof.engine.parallel.local import LocalPool

LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


@contextmanager
def dask(folder, *arguments):
    command = [sys.executable, "-m", "dask", *arguments, *LOOPBACK, "--scheduler-file", folder / "scheduler"]
    with subprocess.Popen(command, cwd=folder, stderr=subprocess.DEVNULL) as process:
        try:
            yield process
        finally:
            process.kill()


@pytest.fixture
def cluster(tmp_path):
    """Its address, a client, and the processes of the scheduler and two workers."""
    with ExitStack() as stack:
        processes = [stack.enter_context(dask(tmp_path, "scheduler", "--port", "0"))]
        worker = ["worker", "--nthreads", "1", "--no-nanny", "--local-directory", tmp_path]
        processes += [stack.enter_context(dask(tmp_path, *worker)) for _ in range(2)]
        while not (tmp_path / "scheduler").exists() or not (text := (tmp_path / "scheduler").read_text()):
            assert processes[0].poll() is None
            time.sleep(0.05)
        address = json.loads(text)["address"]
        client = stack.enter_context(distributed.Client(address, set_as_default=False))
        client.wait_for_workers(2, timeout=60)
        yield address, client, processes


def test_a_cluster_gives_the_local_values_also_when_a_worker_is_killed(cluster, write):
    address, client, processes = cluster
    network = read("topohub:sndlib/germany50")
    # Workers run in another folder, and so cannot see this file.
    os.mkdir("own")  # noqa: PTH102
    profile = write("own/p.toml", "format = 1\nlinks_where = 'dist < 200'\n")
    shared = {"length": "dist", "remove": "links", "profile": profile, "random_pairs": 6}
    grid = {"stretches": [1.1, 1.3], "methods": ["exact", "gen"], "seeds": range(6), **shared}

    def values(table):
        return [replace(row, seconds=0) for row in table.rows]

    def kill_midway(done, _):
        if done == 8:
            processes[1].kill()

    expected = values(sweep(network, **grid))
    assert values(sweep(network, scheduler=address, **grid)) == expected
    assert (
        assess(network, stretch=1.2, scheduler=address, **shared).pairs
        == assess(network, stretch=1.2, **shared).pairs
    )
    every_pair = {"all_pairs": True, "length": "dist", "stretch": 1.2}
    for study, field in (
        (partial(worst, failures=2, k=3), "scenarios"),
        (partial(availability, link_failure=0.001), "pairs"),
    ):
        there, here = (study(network, **every_pair, scheduler=where) for where in (address, None))
        assert (getattr(there, field), there.status) == (getattr(here, field), "optimal")
    assert values(sweep(network, scheduler=address, progress=kill_midway, **grid)) == expected
    left = client.run(lambda: list(sys.modules["pathproof.engine.parallel.cluster"]._delivered))
    assert list(left.values()) == [[]]


def test_a_cluster_without_workers_is_an_error(cluster, three_ways, monkeypatch):
    address, _, processes = cluster
    monkeypatch.setattr(cluster_module, "_SECONDS_WITHOUT_WORKERS", 0)

    def kill_all(*_):
        for worker in processes[1:]:
            worker.kill()

    with pytest.raises(PathproofError, match="has had no workers"):
        sweep(three_ways, [("s", "t")], thresholds=range(50), scheduler=address, progress=kill_all)


def test_an_unreachable_scheduler_is_named(three_ways, monkeypatch):
    monkeypatch.setattr(cluster_module, "_CONNECT_SECONDS", 0.2)
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        with pytest.raises(InputError, match=r"cannot reach the scheduler at '127\.0\.0\.1:"):
            sweep(three_ways, [("s", "t")], thresholds=[1], scheduler=f"127.0.0.1:{closed.getsockname()[1]}")


def test_a_local_task_passes_on_its_outcome_or_its_error():
    with LocalPool(7, 2) as pool:
        assert dict(pool.map(divmod, [2, 3, 4])) == {2: (3, 1), 3: (2, 1), 4: (1, 3)}
        with pytest.raises(ZeroDivisionError):
            list(pool.map(divmod, [0]))


def test_a_local_worker_that_dies_is_an_error():
    with LocalPool("import os; os._exit(9)", 1) as pool, pytest.raises(PathproofError, match="status 9"):
        list(pool.map(exec, [{}]))


def test_a_cluster_gives_the_same_survey(cluster):
    network = read("topohub:sndlib/germany50")
    asked = {
        "all_pairs": True,
        "length": "dist",
        "routing": 1,
        "stretch": 1.5,
        "remove": "nodes,links",
        "up_to": 2,
    }
    assert assess(network, **asked, scheduler=cluster[0]).pairs == assess(network, **asked, threads=1).pairs


@pytest.mark.parametrize(
    "study",
    [partial(assess, up_to=3), assess, partial(availability, link_failure=0.01, precision=1e-30)],
    ids=["survey", "solves", "availability"],
)
def test_a_study_that_loses_its_scheduler_keeps_what_it_decided(cluster, study):
    address, _, processes = cluster
    network = read("topohub:sndlib/germany50")

    def kill_scheduler(*_):
        processes[0].kill()

    answer = study(
        network, all_pairs=True, stretch=2, scheduler=address, time_limit=None, progress=kill_scheduler
    )
    assert "was lost" in " ".join(answer.notes)
    assert "at least" in str(answer).partition("\n")[0]
    assert verify(network, answer, time_limit=0).faults == ()


@pytest.mark.parametrize(
    "start", [[], ["sh", "-c", 'trap "" INT; exec "$@"', "sh"]], ids=["foreground", "background"]
)
def test_sigterm_leaves_nothing_on_the_cluster_or_the_disk(cluster, tmp_path, start):
    address, client, _ = cluster
    (folder := tmp_path / "own").mkdir()
    asked = "availability topohub:sndlib/germany50 --all-pairs --link-failure 0.3 --time-limit inf -o a.json"

    def plugins():
        return [
            name
            for names in client.run(lambda dask_worker: list(dask_worker.plugins)).values()
            for name in names
            if "pathproof" in name
        ]

    command = [*start, sys.executable, "-m", "pathproof", *asked.split(), "--scheduler", address]
    with subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        wait_for(plugins, 120)
        process.terminate()
        errors = process.communicate()[1]
    assert (process.returncode, b"Traceback" in errors, plugins()) == (143, False, [])
    assert [path.name for path in folder.iterdir()] == ["a.json"]


def test_a_cluster_finds_the_same_worst_loads(cluster):
    network = read("topohub:sndlib/germany50")
    study = partial(utilization, network, demands=True, length="dist", capacity=300, up_to=2, time_limit=None)
    there, here = study(scheduler=cluster[0]), study(threads=1)
    assert (there.status, there.arcs, there.lost_cause) == ("optimal", here.arcs, here.lost_cause)
