"""The commands that read, ask and verify, and the table of all commands."""

import json
import shlex
import sys
from collections.abc import Callable, Sequence
from functools import partial
from itertools import filterfalse
from typing import Any

import pathproof
from pathproof.api.catalogue import QUESTIONS
from pathproof.cli import start_commands, study_commands, trust_commands
from pathproof.cli.inputs import (
    EXIT_IF_PASSED,
    EXIT_STATUS,
    check_maps,
    check_outputs,
    keeping_time_for,
    pop_reading,
    read_as_answered,
    read_network,
    say,
    show,
)
from pathproof.cli.pages import Pages
from pathproof.cli.progress import checking_line, progress_line
from pathproof.support import checks
from pathproof.support.files import check_writable, label, suffix_of, write_text

_WITH_PAGES = ("whatif", "utilization", "tune", "protect")


def _info(network_source: str, as_json: bool = False, **reading: Any) -> int:
    from pathproof.cli.next_command import next_command

    network = read_network(network_source, reading)
    summary = pathproof.info(network)
    print(summary.to_json() if as_json else summary)
    if not as_json and (command := next_command(network, summary, network_source, reading)):
        print(f"\nTo find the single failures that hurt most:\n  {command}")
    return 0


def _diff(old: str, new: str, as_json: bool = False, output: str | None = None, **options: Any) -> int:
    reading, outputs = pop_reading(options), [] if output is None else [output]
    for source in (old, new):
        check_outputs(source, reading | options, outputs)
    if output is not None and suffix_of(output) not in (".html", ".json"):
        raise pathproof.InputError(f"diff writes a page (.html) or its answer (.json), not {label(output)}")
    found = pathproof.diff(read_network(old, reading), read_network(new, reading), **options)
    say(found.notes)
    try:
        for path in outputs:
            write_text(path, found.report() if suffix_of(path) == ".html" else f"{found.to_json()}\n")
    finally:
        print(found.to_json() if as_json else found)
    return 1 if found.value else 0


def _convert(
    network_source: str,
    target: str | None = None,
    output: str | None = None,
    to: str | None = None,
    answer: str | None = None,
    as_json: bool = False,
    **reading: Any,
) -> int:
    path = output if target is None else target
    if path is None or None not in (target, output):
        raise pathproof.InputError("name one file to write, as in: pathproof convert NETWORK OUT.graphml")
    check_writable(path, inputs=[network_source, reading.get("nodes"), answer])
    marked = None if answer is None else pathproof.load(answer)
    network = (
        read_as_answered(network_source, reading, marked) if marked else read_network(network_source, reading)
    )
    notes = pathproof.convert(network, path, to=to, answer=marked)
    say(notes)
    if as_json:
        print(json.dumps({"format": 1, "output": path, "notes": [*network.notes, *notes]}))
    return 0


def _ask(
    function: str,
    network_source: str,
    as_json: bool = False,
    output: Sequence[str] = (),
    plot: str | None = None,
    junit: str | None = None,
    emit: str | None = None,
    write: str | None = None,
    **question: Any,
) -> int:
    if emit is not None:
        checks.choice("--emit", emit, ["ssh"])
    if junit is not None and "require" not in question:
        raise pathproof.InputError("--junit reports on a requirement; give --require too")
    check_outputs(network_source, question, output, plot=plot, write=write, junit=junit)
    network = read_network(network_source, pop_reading(question))
    check_maps(network, output)
    pages = Pages(
        [each for each in output if function in _WITH_PAGES and suffix_of(each) == ".html"], question
    )
    kept_back = keeping_time_for(output, as_json + bool(junit), pages.seconds(0.15))
    with pages.catching_interrupt(), progress_line() as progress, kept_back:
        answer = getattr(pathproof, function)(network, progress=progress, **question)
    say(answer.notes)
    try:
        for path in filterfalse(pages.paths.__contains__, output):
            answer.save(path)
            if suffix_of(path) not in ("", ".json", ".npz", ".csv", ".geojson"):
                say([f"{label(path)} holds the answer as JSON; the other forms are .npz, .csv and .geojson"])
        if junit is not None:
            from pathproof.cli.junit import write_junit

            write_junit(junit, answer, answer._cases())
        if plot is not None:
            answer.plot(plot)
        if write is not None:
            is_missing = getattr(answer, "price", answer.value) is None
            say(["no plan was found, so nothing is written"] if is_missing else answer.write(write))
        pages.write(answer)
    finally:
        if emit is None:
            show(answer, as_json)
    if emit is not None:
        _emit_ssh(answer, as_json)
    if getattr(answer, "require", None) is not None:
        return EXIT_IF_PASSED[answer.passed]
    return EXIT_STATUS[answer.status]


def _emit_ssh(answer: "pathproof.RouteResult", as_json: bool) -> None:
    commands = [shlex.join(words) for words in answer.ssh_commands()]
    if as_json:
        print(json.dumps(answer.to_dict() | {"ssh": commands}))
    elif commands:
        print(*commands, sep="\n")
    else:
        print(answer, file=sys.stderr)


def _verify(network_source: str, result: str, as_json: bool = False, **options: Any) -> int:
    answer = pathproof.load(result)
    if answer.proof_file is not None:
        say([f"the file of proofs, {answer.proof_file.name}, is not beside the answer"])
    network = read_as_answered(network_source, pop_reading(options), answer)
    with checking_line() as progress:
        verdict = pathproof.verify(network, answer, progress=progress, **options)
    print(verdict.to_json() if as_json else verdict)
    return 0 if verdict else 3 if verdict.valid else 1


COMMANDS: dict[str, Callable[..., int]] = {
    **{name: partial(_ask, name) for name in QUESTIONS},
    "info": _info,
    "diff": _diff,
    "convert": _convert,
    "verify": _verify,
    "assess": study_commands.assess,
    "sweep": study_commands.sweep,
    "generate": study_commands.generate,
    "attest": trust_commands.attest,
    "view": trust_commands.view,
    "tor": trust_commands.tor,
    "examples": start_commands.examples,
    "completion": start_commands.completion,
}
