"""An option is declared once. Its flag, its place in a saved query and its spelling in a command follow."""

import shlex
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any, Literal, NamedTuple

from pathproof.support.text import figure


class OneOf(NamedTuple):
    """The options that share one of these exclude each other."""

    name: str
    is_required: bool = False


class Option(NamedTuple):
    """`name` is the keyword. An option without a `metavar` is a switch."""

    name: str
    metavar: str | tuple[str, ...] | None
    help: str | None
    kind: Callable[[str], Any] = str
    flag: str | None = None
    """If it is not the name with dashes. Several spellings are separated by spaces."""
    given: Literal["once", "repeatedly", "as conditions", "by position", "by positions"] = "once"
    one_of: OneOf | None = None
    saved: Literal["always", "if set", "never"] = "always"
    """In an answer's `query`. An option that came after format 1 is saved only if it is set."""

    @property
    def flags(self) -> list[str]:
        return (self.flag or "--" + self.name.replace("_", "-")).split()


class Section(NamedTuple):
    """Options under one heading of the help."""

    title: str | None
    options: tuple[Option, ...]
    description: str | None = None


class Command(NamedTuple):
    usage: str
    summary: str
    sections: tuple[Section, ...]
    descriptions: Mapping[str, str] = {}
    """By the titles of sections."""

    @property
    def options(self) -> Iterator[Option]:
        return (option for section in self.sections for option in section.options)


def list_of(kind: Callable[[str], Any], noun: str) -> Callable[[str], list[Any]]:
    def parse(text: str) -> list[Any]:
        try:
            return [kind(word.strip()) for word in text.split(",")]
        except ValueError:
            import argparse

            raise argparse.ArgumentTypeError(f"expected {noun} separated by commas, not {text!r}") from None

    return parse


def spell_flags(keywords: Mapping[str, Any], options: Iterable[Option] = ()) -> str:
    """The `options` say which of them are given once for each of their values."""
    repeated = {option.name for option in options if option.given == "repeatedly"}
    return shlex.join(
        word
        for name, values in keywords.items()
        for value in (values if name in repeated and isinstance(values, list | tuple) else [values])
        for word in _words(name, value)
    )


def _words(name: str, value: Any) -> list[str]:
    flag = "--" + name.replace("_", "-")
    if name == "directed" and value is False:
        return ["--undirected"]
    if value is None or isinstance(value, bool):
        return [flag] if value else []
    if isinstance(value, list | tuple):
        return [flag, *map(str, value)]
    word = figure(value, 15) if isinstance(value, float) else str(value)
    return [f"{flag}={word}"] if word.startswith("-") else [flag, word]
