"""The shell command that asks an assessment again."""

import os
import shlex
from collections.abc import Mapping
from typing import Any

from pathproof.formats.options import READING
from pathproof.model.network import Network
from pathproof.questions.assess.question import REPORT, AssessQuestion, ReportQuestion
from pathproof.support.command_line import spell_flags

_MOST_PAIRS_SPELT = 200
_AS_GIVEN = ("pairs", "all_pairs", "pairs_where", "profile", "weight", "baseline", "traffic", "changes")
_PAGE = "-o report.html"


def command_for(network: Network, question: AssessQuestion, query: Mapping[str, Any]) -> str | None:
    """Files are named as they were asked for; all else is spelt as it is saved. Defaults are left out."""
    asked, defaults, options = (
        question.keywords(),
        AssessQuestion().keywords(),
        list(question.command().options),
    )
    is_listed = asked["pairs"] is not None and not isinstance(asked["pairs"], str | os.PathLike)
    listed = query["pairs"] if is_listed else None
    names = [*query, "baseline", *vars(question.pairs), *vars(question.traffic)]
    given = {
        name: asked[name] if name in _AS_GIVEN else query.get(name, asked[name])
        for name in names
        if asked[name] is not None and not (is_listed and name in ("pairs", "pair_ends"))
    }
    given = {name: value for name, value in given.items() if value != defaults.get(name)}
    if query["time_limit"] is None:
        given["time_limit"] = "inf"
    reading = dict(network.origin)
    source = reading.pop("source", None)
    keywords = {
        name: os.fspath(each) if isinstance(each, os.PathLike) else each for name, each in given.items()
    }
    pair_ends = keywords.pop("pair_ends", None)
    repeated = {option.name for option in options if option.given == "repeatedly"}
    are_words = all(
        isinstance(each, str | int | float) or name in repeated for name, each in keywords.items()
    )
    if not (isinstance(source, str) and are_words):
        return None
    named = [*keywords.get("down_link", ()), *keywords.get("set_metric", ())]
    if any(end.startswith("-") for ends in named for end in ends[:2]):
        return None
    if query.get("changes") is None:
        keywords.pop("changes", None)
    elif not _are_files(keywords["changes"]):
        return None
    if listed is not None and asked["baseline"] is not None:
        listed = [pair[:2] for pair in listed] if all(len(pair) == 2 for pair in asked["pairs"]) else listed
    if listed is not None and (
        len(listed) > _MOST_PAIRS_SPELT
        or any(len(pair) > 2 or "-" in (pair[0][:1], pair[1][:1]) for pair in listed)
    ):
        return None
    parts = [
        "pathproof assess",
        shlex.quote(f"./{source}" if source.startswith("-") else source),
        spell_flags(reading, READING.options),
        *(spell_flags({"pair": pair}) for pair in listed or ()),
        spell_flags({"pair_ends": pair_ends, **keywords}, options),
        _PAGE,
    ]
    return " ".join(filter(None, parts))


def _are_files(given: object) -> bool:
    many = given if isinstance(given, list | tuple) else [given]
    return all(isinstance(each, str | os.PathLike) for each in many)


def with_report_options(command: str | None, report: ReportQuestion) -> str | None:
    options = report.keywords()
    given = {each.name: options[each.name] for each in REPORT.options if options[each.name] is not None}
    given = {name: each for name, each in vars(report.units).items() if each is not None} | given
    if isinstance(attributes := given.get("candidate"), Mapping):
        given["candidate"] = [f"{name}={value}" for name, value in attributes.items()]
    are_words = all(
        isinstance(each, str | int | float | os.PathLike) or name == "candidate"
        for name, each in given.items()
    )
    if command is None or not are_words:
        return None
    flags = spell_flags(given, report.command().options)
    return " ".join(filter(None, [command.removesuffix(f" {_PAGE}"), flags, _PAGE]))
