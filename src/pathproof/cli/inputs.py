"""What every command does first: check where it will write, and read the network."""

import sys
from collections import Counter
from collections.abc import Iterable, Sequence
from contextlib import AbstractContextManager
from pathlib import Path
from typing import Any

import pathproof
from pathproof.cli.colour import Tone, painted
from pathproof.display.pictures.file_types import picture_kind
from pathproof.formats.options import READING
from pathproof.support.command_line import spell_flags
from pathproof.support.files import check_writable, suffix_of
from pathproof.support.keeping_back import to_be_written
from pathproof.support.text import printable

EXIT_STATUS = {"optimal": 0, "feasible": 0, "infeasible": 1, "unknown": 3}
EXIT_IF_PASSED = {True: 0, False: 1, None: 3}
_READING = [option.name for option in READING.options]


def say(notes: Iterable[str]) -> None:
    for note in notes:
        print(painted("note:", "quiet", sys.stderr), printable(note), file=sys.stderr)


def keeping_time_for(
    outputs: Sequence[str], others: int, seconds_for_page: float
) -> AbstractContextManager[None]:
    """`others` counts further outputs that list every pair."""
    suffixes = Counter(map(suffix_of, outputs))
    as_text = suffixes.total() - suffixes[".npz"] - suffixes[".geojson"] - suffixes[".html"]
    return to_be_written(
        as_text=as_text + others, as_columns=suffixes[".npz"], seconds_for_page=seconds_for_page
    )


def show(answer: "pathproof.Result", as_json: bool) -> None:
    from pathproof.support.json_records import json_pieces

    if as_json:
        sys.stdout.writelines(json_pieces(answer))
    else:
        headline, newline, rest = str(answer).partition("\n")
        sys.stdout.writelines([painted(headline, _tone(answer), sys.stdout), newline, rest])
    print()


def _tone(answer: "pathproof.Result") -> Tone:
    """Only a requirement that is proven to hold is green."""
    if getattr(answer, "require", None) is not None:
        tones: dict[bool | None, Tone] = {True: "good", False: "bad", None: "open"}
        return tones[getattr(answer, "passed", None)]
    load = answer if answer.question == "utilization" else getattr(answer, "utilization", None)
    if (answer.question == "whatif" and answer.value) or getattr(load, "over_count", 0):
        return "bad"
    return "open" if answer.status in ("feasible", "unknown") and answer.question != "assess" else "plain"


def pop_reading(options: dict[str, Any]) -> dict[str, Any]:
    return {name: options.pop(name) for name in _READING if name in options}


def read_network(source: str, reading: dict[str, Any]) -> "pathproof.Network":
    network = pathproof.read(source, **reading)
    say(network.notes)
    return network


def read_as_answered(source: str, reading: dict[str, Any], answer: "pathproof.Result") -> "pathproof.Network":
    """The flags with which the answer's network was read need not be given again."""
    recorded = {
        name: value
        for name, value in answer.origin.items()
        if name in _READING and name not in reading and value is not None
    }
    # The file may since have been converted, so its recorded format is tried last. Anything was once
    # taken for a table, and to read it so again would confirm an answer about a misread file.
    attempts = [{}, {name: value for name, value in recorded.items() if name != "format"}]
    attempts += [recorded] * (recorded.get("format") != "table")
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
                say([f"reading the network as the answer did, with {spell_flags(flags, READING.options)}"])
            say(network.notes)
            return network
    # A recorded node table that has gone is more to the point than a hash that differs.
    outcome = outcomes[1 if attempts[1] else 0]
    if isinstance(outcome, Exception) and recorded.get("format") in ("ospf", "isis"):
        outcome = outcomes[-1]  # a log with both protocols is read only with its format
    if isinstance(outcome, Exception):
        raise outcome
    say(outcome.notes)
    return outcome


def check_outputs(
    network_source: str, options: dict[str, Any], outputs: Iterable[str], **others: str | None
) -> None:
    """`others` are the files of `plot`, `write` and `junit`."""
    inputs = [
        network_source,
        *map(
            options.get, ("nodes", "links", "groups", "pairs", "traffic", "profile", "candidates", "baseline")
        ),
        *map(options.get, ("rides", "underlay")),
        *options.get("pair_sets", ()),
        *options.get("also", ()),
        *options.get("changes", ()),
    ]
    if (plot := others.get("plot")) is not None:
        picture_kind(plot)
    if (written := others.get("write")) is not None:
        from pathproof.formats.writers.writing import format_of
        from pathproof.questions.protect.protected import side_file

        format_of(written, None)
        others["write, with its table of limits,"] = side_file(written, "limits")
    flags: dict[Path, str] = {}
    for flag, path in (*(("output", each) for each in outputs), *others.items()):
        if path is not None:
            check_writable(path, inputs)
            if (other := flags.setdefault(Path(path).resolve(), flag)) != flag:
                raise pathproof.InputError(f"--{other} and --{flag} name the same file")


def check_maps(network: "pathproof.Network", outputs: Iterable[str]) -> None:
    if any(suffix_of(each) == ".geojson" for each in outputs):
        from pathproof.formats.writers.geojson import degrees_of

        degrees_of(network)
