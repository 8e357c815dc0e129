"""The share of the optimal answers to solved cases that `--certify` and `verify --strict` confirm."""

import contextlib
import io
import json
import os
import signal
import sys
import tempfile
import threading
import time
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from statistics import median
from typing import Any

from instances import PublicData
from table import Row, duration

from pathproof import load
from pathproof.api.catalogue import QUESTIONS
from pathproof.cli import main

# How long a proof may take beyond the solve, and how long its check.
SECONDS = 30


@dataclass(frozen=True)
class Outcome:
    name: str
    question: str
    is_confirmed: bool
    solving: float
    proving: float
    checking: float
    kilobytes: float


def run(*arguments: str) -> tuple[int, float]:
    started = time.perf_counter()
    with contextlib.redirect_stdout(io.StringIO()), contextlib.redirect_stderr(io.StringIO()):
        return main(list(arguments)), time.perf_counter() - started


def outcome_of(name: str, arguments: list[str]) -> Outcome | None:
    """In the folder of the case's files. None unless its answer is optimal."""
    status, solving = run(*arguments, "-o", "plain.json")
    if status > 1 or load("plain.json").status != "optimal":
        return None
    timer = threading.Timer(1.5 * solving + SECONDS, os.kill, [os.getpid(), signal.SIGINT])
    timer.start()
    _, both = run(*arguments, "--certify", "-o", "certified.json")
    timer.cancel()
    answer = load("certified.json")
    # A proof that was cut short is put aside, so that the checker gains nothing from its time.
    is_cut_short = any(note.startswith("not certified") and "time ran out" in note for note in answer.notes)
    path = "plain.json" if is_cut_short else "certified.json"
    status, checking = run("verify", arguments[1], path, "--strict", "--time-limit", str(SECONDS))
    if status == 1:
        sys.exit(f"{name}: verify finds a fault")
    saved = load(path).to_dict()
    size = len(json.dumps([saved["proofs"], saved.get("certificate")]))
    proving = 0 if is_cut_short else max(0, both - solving)
    return Outcome(name, arguments[0], status == 0, solving, proving, checking, size / 1000)


def outcomes(cases: list[dict[str, Any]], data: Path) -> Iterator[Outcome]:
    generated = Path(tempfile.gettempdir()) / "pathproof-paper-instances"
    for case in cases:
        if case["args"][0] not in QUESTIONS or (
            "{generated}" in str(case["args"]) and not generated.is_dir()
        ):
            continue
        arguments = [
            word.replace("{data}", str(data)).replace("{generated}", str(generated)) for word in case["args"]
        ]
        with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
            for name, text in case.get("files", {}).items():
                Path(name).write_bytes(text.encode(case.get("encoding", "utf-8")))
            with (
                contextlib.suppress(SystemExit)
                if case["expect"].get("exit") == 2
                else contextlib.nullcontext()
            ):
                if outcome := outcome_of(case["name"], arguments):
                    yield outcome


def rows(data: PublicData) -> Iterator[Row]:
    if data.folder is None or not (files := sorted(data.folder.resolve().parent.glob("cases/*.json"))):
        print("left out, for want of a folder of cases beside the data", file=sys.stderr)
        return
    # A shell starts background jobs with Ctrl-C ignored, and then no proof would ever be cut short.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    found = list(
        outcomes([case for file in files for case in json.loads(file.read_text())], data.folder.resolve())
    )
    print("not confirmed:", *(each.name for each in found if not each.is_confirmed), file=sys.stderr)
    for question in QUESTIONS:
        own = [each for each in found if each.question == question]
        if confirmed := [each for each in own if each.is_confirmed]:
            spans = {
                name: f"{duration(median(seconds))} ({duration(max(seconds))})"
                for name in ("solving", "proving", "checking")
                if (seconds := [getattr(each, name) for each in confirmed])
            }
            sizes = [each.kilobytes for each in confirmed]
            yield Row(
                f"`{question}`: median (and most) of those confirmed",
                (
                    f"to prove {spans['proving']}, to check {spans['checking']}, {median(sizes):,.1f} kB "
                    f"({max(sizes):,.0f} kB)"
                ),
                f"to solve {spans['solving']}",
                f"{len(confirmed)} of {len(own)} confirmed",
            )
    count = sum(each.is_confirmed for each in found)
    share = f"{count} of {len(found)} confirmed, {count / len(found):.1%}"
    yield Row("all optimal answers", "", "", share, "95%", count >= 0.95 * len(found))
