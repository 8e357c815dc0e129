"""Networks of a carrier's size, and whether limits of time and memory hold on them."""

import gc
import math
import os
import random
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any
from unittest import mock

import distributed
from instances import PublicData
from measuring import in_turn, peak_megabytes, require_same
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra
from table import Row, duration, faster, times

import pathproof

ROUTED = {"routing": "metric", "length": "ms", "stretch": 1.5}
STUDY = {"all_pairs": True, "up_to": 1, "remove": "nodes,links", **ROUTED}
FLAGS = ["--all-pairs", "--routing", "metric", "--length", "ms", "--stretch", "1.5"]
COMMAND = [sys.executable, "-m", "pathproof"]


def seconds_of_scipy(network: pathproof.Network) -> float:
    """For every single failure, from the time of 50 sources with nothing down."""
    count = network.node_count
    matrix = csr_array(
        (network.link_attributes["metric"], (network.sources, network.targets)), (count, count)
    )
    (seconds,), _ = in_turn([partial(dijkstra, matrix, directed=False, indices=range(50))], 3)
    return seconds / 50 * count * (count + network.link_count)


def surveyed(path: Path, limit: float) -> tuple[int, int | None, float]:
    started = time.perf_counter()
    found = pathproof.assess(pathproof.read(path), time_limit=limit, **STUDY)
    str(found)
    return len(found.pairs), found.undecided_count, time.perf_counter() - started


def all_pairs(path: Path, limit: float) -> Row:
    (pairs, undecided, seconds), peak = peak_megabytes(partial(surveyed, path, limit))
    network = pathproof.read(path)
    theirs = seconds_of_scipy(network)
    return Row(
        f"N-1, {network.node_count:,} routers, {pairs:,} pairs",
        f"{duration(seconds)}, {peak:,.0f} MB",
        f"SciPy: {duration(theirs)}",
        f"{times(theirs / seconds)} as fast",
        f"{limit} s, 4 GB",
        not undecided and peak <= 4000,
    )


def on_dask(path: Path) -> Row:
    ask, seconds, values = partial(pathproof.assess, pathproof.read(path), **STUDY | {"up_to": 2}), [], []
    for count in (1, 2):
        # Dask changes this process's environment, and with it how later commands allocate memory.
        with (
            mock.patch.dict(os.environ),
            distributed.LocalCluster(
                n_workers=count, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
            ) as cluster,
        ):
            found = ask(scheduler=cluster.scheduler_address, time_limit=None)
        seconds.append(found.seconds)
        values.append([pair.failures or 0 for pair in found.pairs])
    require_same("N-2 on Dask", *values)
    return faster("N-2, 400 routers, two Dask workers", seconds[1], "one", seconds[0], 1.6)


def with_baseline(path: Path, saved: Path) -> Row:
    ask = partial(pathproof.assess, pathproof.read(path), **STUDY)
    ask().save(saved)
    (alone, both, loading), _ = in_turn(
        [ask, partial(ask, baseline=saved), partial(pathproof.load, saved)], 3
    )
    return Row(
        f"1,000 routers, with a baseline as {saved.suffix}",
        f"{duration(both - alone)} more; {duration(loading)} to load",
        f"the study alone: {duration(alone)}",
        f"{times((both - alone) / alone)} as long",
        "1 times" if saved.suffix == ".npz" else "",
        both <= 2 * alone or saved.suffix != ".npz",
    )


def full_matrix(path: Path) -> Row:
    network, draw = pathproof.read(path), random.Random(0)
    ids = network.node_ids
    traffic = [(one, other, draw.randint(1, 100)) for one in ids for other in ids if one != other]
    found = pathproof.utilization(network, traffic, routing="metric", capacity=1e7, up_to=1)
    theirs = seconds_of_scipy(network)
    row = faster("`utilization`, N-1, 999,000 demands", found.seconds, "SciPy's Dijkstra alone", theirs)
    return Row(row.measure, row.ours, row.peer, row.result, "60 s", found.status == "optimal")


def ring_with_a_node_down() -> float:
    ring = pathproof.Network(range(3000), range(3000), [*range(1, 3000), 0])
    return pathproof.whatif(ring, all_pairs=True, stretch=1.5, down=[7]).seconds


def branching() -> Row:
    """All of the run is timed, with the part that is no branching."""
    network = pathproof.read("topohub:backbone/europe")
    ask = partial(pathproof.cut, network, pathproof.draw_pairs(network, 200), length="dist", stretch=1.2)
    (one, two), cuts = in_turn([partial(ask, remove="links", threads=count) for count in (1, 2)], 1)
    require_same("the cut by threads", *([link.index for link in each.links] for each in cuts))
    return faster(
        "`cut` by branching, 200 pairs on backbone/europe, two threads", two, "one thread", one, 1.6
    )


def limits(path: Path, folder: Path) -> Iterator[Row]:
    """Each question would take far longer than it is given."""
    some, page = ["--random-pairs", "3000", *FLAGS[1:]], ["-o", str(folder / "page.html")]
    ends, limit = ["p0-access0", "p9-access1"], 4
    # Stubs make `tune` and `seclude` easy on a carrier's network.
    mesh, draw = pathproof.generate("waxman", 1000, 4000), random.Random(0)
    lines = (
        f"{one},{other},{draw.randint(1, 9)},{draw.randint(1, 9)}\n"
        for one, other in zip(mesh.sources, mesh.targets, strict=True)
    )
    (meshed := folder / "mesh.csv").write_text("source,target,metric,ms\n" + "".join(lines))
    questions = {
        "assess": [*FLAGS, "--up-to", "3"],
        "assess with a report": [*FLAGS, "--up-to", "3", "--link-failure", "0.001", *page],
        "worst": [*FLAGS, "--failures", "4"],
        "availability": [*FLAGS, "--link-failure", "0.01"],
        "protect": [*some, "--survive", "3"],
        "tune": [*some, "--up-to", "1"],
        "cut": [*some, "--remove", "links"],
        "degrade": [*some[:2], *FLAGS[3:], "--response", "effort ** 2"],
        "route": [*ends, "--maximize", "sum(link.ms)"],
        "seclude": list(map(str, range(100, 1000, 45))),
    }
    overruns, delays = {}, {}
    for name, flags in questions.items():
        words = [
            *COMMAND,
            name.split()[0],
            str(meshed if name in ("tune", "seclude") else path),
            *flags,
            "--time-limit",
        ]
        quiet: dict[str, Any] = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        started = time.perf_counter()
        assert subprocess.run([*words, str(limit)], check=False, **quiet).returncode != 2, name
        overruns[name] = time.perf_counter() - started - limit
        assert overruns[name] > -limit / 2, f"{name} ended by itself"
        # A shell starts background jobs with Ctrl-C ignored.
        hears = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)
        with subprocess.Popen([*words, "600"], preexec_fn=hears, **quiet) as process:
            time.sleep(3)
            process.send_signal(signal.SIGINT)
            started = time.perf_counter()
        delays[name] = time.perf_counter() - started
    print("past the limit:", overruns, "after Ctrl-C:", delays, file=sys.stderr)
    for title, seconds, most in ((f"past a limit of {limit} s", overruns, 1), ("after Ctrl-C", delays, 2)):
        last = max(seconds, key=seconds.__getitem__)
        ours = f"at most {duration(seconds[last])}, by {last}"
        yield Row(
            f"{len(seconds)} commands on 1,000 routers, {title}",
            ours,
            "",
            "",
            f"{most} s",
            seconds[last] <= most,
        )


def growth_over_calls() -> float:
    """The most megabytes that 200 calls of one function add, on Linux."""
    network = pathproof.read("topohub:sndlib/nobel-germany")
    pairs, limit = pathproof.draw_pairs(network, 4), {"length": "dist", "stretch": 1.3}
    load = {"traffic": [(*pair, 1) for pair in pairs], "routing": "dist", "capacity": 9}
    calls: list[Callable[[], object]] = [
        *(
            partial(getattr(pathproof, name), network, pairs, **limit)
            for name in ("whatif", "worst", "degrade")
        ),
        partial(pathproof.assess, network, pairs, **limit, up_to=2),
        partial(pathproof.cut, network, pairs, **limit, remove="links", method="fen"),
        partial(pathproof.protect, network, pairs, **limit, candidates_within=200, candidate={"dist": "km"}),
        partial(pathproof.availability, network, pairs, **limit, link_failure=1e-3),
        partial(pathproof.utilization, network, **load, up_to=1),
        partial(pathproof.tune, network, **load, time_limit=0.02),
        partial(pathproof.route, network, *pairs[0], minimize="mean(link.dist)"),
        partial(pathproof.seclude, network, network.node_ids[:4]),
    ]

    def megabytes_after(call: Callable[[], object], count: int) -> float:
        for _ in range(count):
            call()
        gc.collect()
        return int(Path("/proc/self/statm").read_text().split()[1]) * 4096 / 1e6

    return max(-megabytes_after(call, 5) + megabytes_after(call, 200) for call in calls)


def rows(data: PublicData) -> Iterator[Row]:
    tool = data.folder and data.folder.resolve().parent / "tools" / "isp_network.py"
    with tempfile.TemporaryDirectory() as name:
        folder, paths = Path(name), {count: Path(name, f"{count}.csv") for count in (400, 1000, 3000, 10_000)}
        if tool and tool.exists():
            for count, path in paths.items():
                subprocess.run([sys.executable, tool, str(count), path], check=True)
            yield all_pairs(paths[3000], 15)
            yield all_pairs(paths[10_000], 180)
            yield on_dask(paths[400])
            yield from (with_baseline(paths[1000], folder / f"saved.{form}") for form in ("npz", "json"))
            yield full_matrix(paths[1000])
            yield from limits(paths[1000], folder)
        else:
            print("left out, for want of tools/isp_network.py beside the data", file=sys.stderr)
    seconds, peak = peak_megabytes(ring_with_a_node_down)
    title = f"`whatif`, a ring of 3,000 with a node down, {math.comb(3000, 2):,} pairs"
    yield Row(title, f"{duration(seconds)}, {peak:,.0f} MB", target="1 GB", met=peak <= 1000)
    yield branching()
    growth = peak_megabytes(growth_over_calls)[0]
    yield Row(
        "200 calls of each of 11 functions", f"at most {growth:.1f} MB more", target="flat", met=growth < 5
    )
