"""A study file opened from Python. It lies here because the keys of a study are the command line's flags."""

import inspect
import os
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeVar

import pathproof
from pathproof.api.catalogue import QUESTIONS
from pathproof.cli.declared import commands_of
from pathproof.cli.inputs import pop_reading
from pathproof.cli.parser import make_parser
from pathproof.cli.study_file import OFF, with_study
from pathproof.model.network import Network
from pathproof.model.result import Result
from pathproof.support import checks
from pathproof.support.errors import InputError
from pathproof.support.files import FilePath

_Answer = TypeVar("_Answer", bound=Result)


class Study:
    """The network and the options of a study file. `study` opens one.

    Each method asks the question of its name. A keyword replaces what the file says, as a flag does, and None
    takes it back. Keys that only write files, such as `output`, are left out.
    """

    network: Network

    def __init__(self, path: FilePath) -> None:
        if not isinstance(path, str | os.PathLike):
            raise InputError(f"a study is opened by its path, not from {type(path).__name__}")
        self._path = str(Path(path).absolute())
        options = self._options("info", {}, [])
        self._reading = {"source": options["network_source"], **pop_reading(options)}
        self.network = self._read(self._reading)

    def keywords(self, command: str) -> dict[str, Any]:
        """What the file gives to the function of this name, beside the network."""
        checks.choice("command", command, list(QUESTIONS))
        return self._taken_by(getattr(pathproof, command), self._options(command, {}, []))

    def whatif(self, **changes: Any) -> "pathproof.WhatIfResult":
        """Ask `whatif` with the study's options, and these in place of some."""
        return self._ask(pathproof.whatif, changes)

    def assess(self, **changes: Any) -> "pathproof.Assessment":
        """Ask `assess` with the study's options, and these in place of some."""
        return self._ask(pathproof.assess, changes)

    def worst(self, **changes: Any) -> "pathproof.WorstResult":
        """Ask `worst` with the study's options, and these in place of some."""
        return self._ask(pathproof.worst, changes)

    def availability(self, **changes: Any) -> "pathproof.AvailabilityResult":
        """Ask `availability` with the study's options, and these in place of some."""
        return self._ask(pathproof.availability, changes)

    def utilization(self, **changes: Any) -> "pathproof.UtilizationResult":
        """Ask `utilization` with the study's options, and these in place of some."""
        return self._ask(pathproof.utilization, changes)

    def tune(self, **changes: Any) -> "pathproof.TuneResult":
        """Ask `tune` with the study's options, and these in place of some."""
        return self._ask(pathproof.tune, changes)

    def protect(self, **changes: Any) -> "pathproof.ProtectResult":
        """Ask `protect` with the study's options, and these in place of some."""
        return self._ask(pathproof.protect, changes)

    def cut(self, **changes: Any) -> "pathproof.CutResult":
        """Ask `cut` with the study's options, and these in place of some."""
        return self._ask(pathproof.cut, changes)

    def degrade(self, **changes: Any) -> "pathproof.DegradeResult":
        """Ask `degrade` with the study's options, and these in place of some."""
        return self._ask(pathproof.degrade, changes)

    def route(self, **changes: Any) -> "pathproof.RouteResult":
        """Ask `route` with the study's options, and these in place of some."""
        return self._ask(pathproof.route, changes)

    def seclude(self, **changes: Any) -> "pathproof.SecludeResult":
        """Ask `seclude` with the study's options, and these in place of some."""
        return self._ask(pathproof.seclude, changes)

    def _options(self, command: str, changes: dict[str, Any], notes: list[str]) -> dict[str, Any]:
        given = {name: OFF if value is None or value is False else value for name, value in changes.items()}
        parser = commands_of(make_parser(command))[command]
        return with_study(parser, given | {"command": command, "network_source": self._path}, notes)

    def _ask(self, function: Callable[..., _Answer], changes: dict[str, Any]) -> _Answer:
        notes: list[str] = []
        options = self._options(function.__name__, changes, notes)
        # A command's own table may name another network, or read it otherwise.
        reading = {"source": options["network_source"], **pop_reading(options)}
        network = self.network if reading == self._reading else self._read(reading)
        keywords = self._taken_by(function, options)
        keywords |= {name: value for name, value in changes.items() if value is not None}
        answer = function(network, **keywords)
        inputs = [self._path, *vars(answer)["_inputs"]]
        return replace(answer, notes=(*notes, *answer.notes))._about(network, inputs)

    @staticmethod
    def _read(reading: dict[str, Any]) -> Network:
        options = dict(reading)
        return pathproof.read(options.pop("source"), **options)

    @staticmethod
    def _taken_by(function: Callable[..., object], options: dict[str, Any]) -> dict[str, Any]:
        taken = inspect.signature(function).parameters
        return {name: value for name, value in options.items() if name in taken}


def study(path: FilePath) -> Study:
    """Open a study file (TOML), and read its network."""
    return Study(path)
