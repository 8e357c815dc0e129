"""What each command does."""

import json
import sys
from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

import pathproof
from pathproof.cli.progress import progress_line
from pathproof.files import check_writable
from pathproof.flags import spell_flags
from pathproof.pictures.kinds import picture_kind
from pathproof.text import printable

_EXIT_STATUS = {"optimal": 0, "feasible": 0, "infeasible": 1, "unknown": 3}
_READING = ("nodes", "directed", "format", "ends", "sheet", "encoding", "node_key", "all_nodes")


def _say(notes: Iterable[str]) -> None:
    for note in notes:
        print(f"note: {printable(note)}", file=sys.stderr)


def _pop_reading(options: dict[str, Any]) -> dict[str, Any]:
    return {name: options.pop(name) for name in _READING if name in options}


def _read(source: str, reading: dict[str, Any]) -> "pathproof.Network":
    network = pathproof.read(source, **reading)
    _say(network.notes)
    return network


def _read_as_answered(
    source: str, reading: dict[str, Any], answer: "pathproof.Result"
) -> "pathproof.Network":
    """The flags with which the answer's network was read need not be given again."""
    recorded = {
        name: value
        for name, value in answer.origin.items()
        if name in _READING and name not in reading and value is not None
    }
    # The file may since have been converted, so its recorded format is tried last.
    attempts = [{}, {name: value for name, value in recorded.items() if name != "format"}, recorded]
    outcomes: list[pathproof.Network | pathproof.InputError] = []
    for place, flags in enumerate(attempts):
        if flags in attempts[:place]:
            continue
        try:
            network = pathproof.read(source, **reading, **flags)
        except pathproof.InputError as error:
            outcomes.append(error)
            continue
        outcomes.append(network)
        if network.hash == answer.network:
            if flags:
                _say([f"reading the network as the answer did, with {spell_flags(flags)}"])
            _say(network.notes)
            return network
    # A recorded node table that has gone is more to the point than a hash that differs.
    outcome = outcomes[1 if attempts[1] else 0]
    if isinstance(outcome, Exception):
        raise outcome
    _say(outcome.notes)
    return outcome


def check_outputs(network_source: str, options: dict[str, Any], output: str | None, plot: str | None) -> None:
    inputs = [network_source, *map(options.get, ("nodes", "pairs", "profile")), *options.get("pair_sets", ())]
    if output is not None:
        check_writable(output, inputs)
    if plot is not None:
        picture_kind(plot)
        check_writable(plot, inputs)
        if plot == output:
            raise pathproof.InputError("--output and --plot name the same file")


def _info(network_source: str, as_json: bool = False, **reading: Any) -> int:
    summary = pathproof.info(_read(network_source, reading))
    print(summary.to_json() if as_json else summary)
    return 0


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
    network = _read_as_answered(network_source, reading, marked) if marked else _read(network_source, reading)
    notes = pathproof.convert(network, path, to=to, answer=marked)
    _say(notes)
    if as_json:
        print(json.dumps({"format": 1, "output": path, "notes": [*network.notes, *notes]}))
    return 0


def _ask(
    function: str,
    network_source: str,
    as_json: bool = False,
    output: str | None = None,
    plot: str | None = None,
    **question: Any,
) -> int:
    check_outputs(network_source, question, output, plot)
    network = _read(network_source, _pop_reading(question))
    with progress_line() as progress:
        answer = getattr(pathproof, function)(network, progress=progress, **question)
    _say(answer.notes)
    try:
        if output is not None:
            answer.save(output)
        if plot is not None:
            answer.plot(plot)
    finally:
        print(answer.to_json() if as_json else answer)
    return _EXIT_STATUS[answer.status]


def _verify(network_source: str, result: str, as_json: bool = False, **reading: Any) -> int:
    answer = pathproof.load(result)
    verdict = pathproof.verify(_read_as_answered(network_source, reading, answer), answer)
    print(verdict.to_json() if as_json else verdict)
    return 0 if verdict.valid else 1


COMMANDS: dict[str, Callable[..., int]] = {
    "info": _info,
    "convert": _convert,
    "cut": partial(_ask, "cut"),
    "degrade": partial(_ask, "degrade"),
    "route": partial(_ask, "route"),
    "seclude": partial(_ask, "seclude"),
    "verify": _verify,
}
