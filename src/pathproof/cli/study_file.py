"""A study in a TOML file: its keys are flags, and flags on the command line override them."""

import argparse
import tomllib
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from pathproof.cli.declared import commands_of
from pathproof.cli.parser import make_parser
from pathproof.cli.repeats import Condition
from pathproof.questions.assess.question import REPORT
from pathproof.support.errors import InputError
from pathproof.support.files import label, read_text
from pathproof.support.text import quoted, suggestion

# These say where the pairs or the limit come from, so a flag that replaces those replaces them too.
_FOLLOWERS = {"all_pairs": ("pairs_where",), "pairs": ("pair_ends",)}
OFF = object()
# A command that has no use for these needs no note. One that ignores a limit or a routing does.
_FOR_SOME_COMMANDS = {
    "remove",
    "weight",
    "unit",
    "measures",
    "currency",
    *(each.name.replace("_", "-") for each in REPORT.options),
}
_LIMITS = {"threshold", "stretch", "margin"}
_CLASHES = {"threshold": ("margin",), "margin": ("threshold",)}


def with_study(parser: argparse.ArgumentParser, given: dict[str, Any], notes: list[str]) -> dict[str, Any]:
    """`given` are the parsed flags of the command, whose NETWORK names the file. OFF takes an option back."""
    path, command = given.pop("network_source"), given["command"]
    name, keys = label(path), _keys_by_command()
    if command not in keys:
        raise InputError(f"{command} takes no study; name the network itself")
    try:
        study = tomllib.loads(read_text(path, []))
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise InputError(f"{name} is not TOML: {error}") from None
    tables = {key: value for key, value in study.items() if isinstance(value, dict)}
    common = {key: value for key, value in study.items() if key not in tables}
    for table, entries in tables.items():
        if table not in keys:
            raise InputError(f"{name}: [{table}] is no command that takes a network{suggestion(table, keys)}")
        _refuse_unknown(f"{name}, [{table}]", entries, keys[table])
    _refuse_unknown(name, common, set[str]().union(*keys.values()))
    needless = _FOR_SOME_COMMANDS | (_LIMITS if command == "utilization" else set())
    unused = [key for key in common if _spelt(key) not in keys[command] | needless]

    if command == "verify":
        notes.append(
            f"only the network is taken from {name}; the question is the one that the answer records"
        )
    elif unused and command not in ("info", "convert"):
        notes.append(f"{name}: {command} does not take {', '.join(unused)}")
    options: dict[str, Any] = {}
    for place, entries in ((name, common), (f"{name}, [{command}]", tables.get(command, {}))):
        own = {key: value for key, value in entries.items() if _spelt(key) in keys[command]}
        options = _overridden(parser, options, _parsed(parser, own, place, Path(path).parent))
    for action in parser._actions:
        # Given twice on the command line, these would add up, so a user may expect that here too.
        if _repeats(action) and action.dest in options and action.dest in given:
            notes.append(
                f"{action.option_strings[-1]} replaces what {name} gives for it, and does not add to that"
            )
    options = _overridden(parser, options, {key: value for key, value in given.items() if value is not None})
    if command == "protect" and "budget" not in options and "weight" not in given | tables.get(command, {}):
        options.pop("weight", None)  # without a budget, every pair is kept safe whatever it weighs
    if command == "tune" and "capacity" in options and "weight" not in given | tables.get(command, {}):
        options.pop("weight", None)  # beside traffic, every safe pair is kept so whatever it weighs
    if command == "utilization" and "price" not in given | tables.get(command, {}):
        options.pop("price", None)  # the common price is that of hardening, not of a module
    if "network" not in options:
        raise InputError(f'{name} names no network; add a line such as network = "backbone.csv"')
    options = {key: value for key, value in given.items() if value is not OFF} | options
    options["network_source"] = options.pop("network")
    return options


def _repeats(action: argparse.Action) -> bool:
    return isinstance(action, argparse._AppendAction | Condition)


def _spelt(key: str) -> str:
    return key.replace("_", "-")


def _actions(parser: argparse.ArgumentParser) -> dict[str, argparse.Action]:
    actions = {flag.lstrip("-"): action for action in parser._actions for flag in action.option_strings}
    return {key: action for key, action in actions.items() if action.dest != "help" and key != "o"}


def _keys_by_command() -> dict[str, set[str]]:
    keys = {name: set(_actions(parser)) for name, parser in commands_of(make_parser()).items()}
    return {name: own for name, own in keys.items() if "network" in own}


def _refuse_unknown(place: str, entries: Mapping[str, Any], known: set[str]) -> None:
    for key in entries:
        if _spelt(key) not in known:
            raise InputError(f"{place}: {quoted(key)} is no option there{suggestion(_spelt(key), known)}")
        if key != _spelt(key) and _spelt(key) in entries:
            raise InputError(f"{place}: {quoted(key)} is given twice, once with dashes")


def _parsed(
    parser: argparse.ArgumentParser, entries: Mapping[str, Any], place: str, folder: Path
) -> dict[str, Any]:
    found, actions, used = argparse.Namespace(), _actions(parser), {}
    for key, value in entries.items():
        action = actions[_spelt(key)]
        try:
            for each in _values(action, value, folder):
                action(parser, found, each, f"--{_spelt(key)}")
                used[action] = key
        except (ValueError, argparse.ArgumentError, argparse.ArgumentTypeError) as error:
            raise InputError(f"{place}: {key}: {getattr(error, 'message', error)}") from None
    for group in parser._mutually_exclusive_groups:
        if len(rivals := [used[action] for action in group._group_actions if action in used]) > 1:
            raise InputError(f"{place}: give only one of {' and '.join(rivals)}")
    switched_off = (actions[_spelt(key)] for key, value in entries.items() if value is False)
    return {action.dest: OFF for action in switched_off} | vars(found)


def _values(action: argparse.Action, value: Any, folder: Path) -> Iterator[Any]:
    """What the action is called with, once for each time that its flag would be given."""
    if action.nargs == 0:
        if not isinstance(value, bool):
            raise ValueError(f"expected true or false, not {quoted(value)}")
        yield from [[]] * value
        return
    repeats = _repeats(action) and isinstance(value, list)
    if action.nargs is not None and repeats:
        repeats = all(isinstance(each, list) for each in value)
    for each in value if repeats else [value]:
        if action.nargs is None:
            yield _word(action, each, folder)
        elif isinstance(each, list) and len(each) == action.nargs:
            yield [_word(action, word, folder) for word in each]
        else:
            raise ValueError(f"expected a list of {action.nargs} names, not {quoted(each)}")


def _word(action: argparse.Action, value: Any, folder: Path) -> Any:
    takes_commas = "," in str(action.metavar) and action.nargs is None
    parts = value if isinstance(value, list) and takes_commas else [value]
    if not all(isinstance(part, str | int | float) and not isinstance(part, bool) for part in parts):
        raise ValueError(f"expected text or a number, not {quoted(value)}")
    word = ",".join(map(str, parts))
    if "\0" in word:
        raise ValueError(f"{quoted(word)} holds a NUL character")
    if action.metavar in ("FILE", "OUTPUT", "RESULT.json") and not word.startswith("topohub:"):
        return str(folder / word)
    if action.type in (int, float) and (
        (isinstance(value, str) and value != "inf") or (action.type is int and isinstance(value, float))
    ):
        raise ValueError(f"expected a {'whole ' if action.type is int else ''}number, not {quoted(value)}")
    return action.type(word) if callable(action.type) else word


def _overridden(
    parser: argparse.ArgumentParser, lower: dict[str, Any], upper: dict[str, Any]
) -> dict[str, Any]:
    """An option also replaces those that it excludes, as --all-pairs does a file of pairs."""
    chosen = {dest for dest, value in upper.items() if value is not OFF}
    dropped = {other for dest in chosen for other in _CLASHES.get(dest, ())}
    for group in parser._mutually_exclusive_groups:
        if chosen & (rivals := {action.dest for action in group._group_actions}):
            dropped |= rivals
            dropped.update(each for rival in rivals - chosen for each in _FOLLOWERS.get(rival, ()))
    merged = {dest: value for dest, value in lower.items() if dest not in dropped} | upper
    return {dest: value for dest, value in merged.items() if value is not OFF}
