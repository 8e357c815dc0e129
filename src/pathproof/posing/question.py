"""A question as typed data, made of parts whose fields are its options.

A field's declaration gives the option its flag, its key in a study file and its place in an answer's `query`.
Nothing here checks a value; posing does.
"""

import dataclasses
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field
from functools import cache
from typing import Any, ClassVar, NamedTuple, Self, TypeVar

from pathproof.support.command_line import Command, Option, Section

_Question = TypeVar("_Question", bound="Question")
QUESTION = "the question (E is an expression, such as 'km / 200 + 0.1')"


def option(
    metavar: str | tuple[str, ...] | None,
    help: str | None,
    kind: Callable[[str], Any] = str,
    *,
    default: object = None,
    title: str | None = "",
    also: Option | None = None,
    **spelling: Any,
) -> Any:
    """A field that is an option; without a `metavar`, a switch. `also` is a second flag for it.

    `title` is its heading in the help, if that is not the heading of its part.
    """
    own = Option("", metavar, help, kind, **spelling)
    default = False if metavar is None and default is None else default
    return field(default=default, metadata={"options": [own, also] if also else [own], "title": title})


@dataclass(frozen=True, kw_only=True)
class Part:
    """Options that belong together, and that several commands share."""

    title: ClassVar[str | None] = QUESTION


def part(kind: type[Part]) -> Any:
    """A field of a question that holds a part."""
    return field(default_factory=kind, metadata={"part": kind})


class Group(NamedTuple):
    """The fields of one part that a question takes, or the question's own."""

    name: str | None
    kind: Any
    fields: list[dataclasses.Field[Any]]


@dataclass(frozen=True, kw_only=True)
class Question:
    """A command's question. Its fields are parts, and options of its own."""

    usage: ClassVar[str]
    summary: ClassVar[str]
    title: ClassVar[str | None] = QUESTION
    lacks: ClassVar[Collection[str]] = ()
    """The options of its parts that the command does not take. They keep their defaults."""
    amended: ClassVar[Mapping[str, Mapping[str, Any]]] = {}
    """What this command says otherwise of some options, such as their help."""
    descriptions: ClassVar[Mapping[str, str]] = {}
    """What the help says under some of its headings."""
    sections: ClassVar[tuple[Section, ...]] = ()
    """Flags that only the command line has, such as those of its output."""

    @classmethod
    @cache
    def _groups(cls) -> list[Group]:
        groups, own = [], []
        for each in dataclasses.fields(cls):
            if kind := each.metadata.get("part"):
                taken = [inner for inner in dataclasses.fields(kind) if inner.name not in cls.lacks]
                groups.append(Group(each.name, kind, taken))
            else:
                own.append(each)
        return [Group(None, cls, own), *groups]

    @classmethod
    def _title(cls, group: Group) -> str | None:
        title: str | None = group.kind.title
        return title

    @classmethod
    @cache
    def command(cls) -> Command:
        """Its flags, for the parser and for study files."""
        sections = [
            Section(
                cls._title(group) if each.metadata["title"] == "" else each.metadata["title"],
                tuple(
                    own._replace(name=each.name, **cls.amended.get(each.name, {}))
                    for own in each.metadata["options"]
                ),
            )
            for group in cls._in_order_of_help()
            for each in group.fields
            if each.metadata
        ]
        return Command(cls.usage, cls.summary, (*sections, *cls.sections), cls.descriptions)

    @classmethod
    def _in_order_of_help(cls) -> list[Group]:
        """What is asked comes before the policy and the solving."""
        own, *groups = cls._groups()
        general = [group for group in groups if group.name in ("policy", "effort")]
        return [*(group for group in groups if group not in general), own, *general]

    @classmethod
    @cache
    def saved(cls) -> Mapping[str, bool]:
        """The options that an answer's `query` holds, each with whether it does so when it is not set."""
        return {each.name: each.saved == "always" for each in cls.command().options if each.saved != "never"}

    @classmethod
    def of(cls, keywords: Mapping[str, Any]) -> Self:
        """From a function's keywords or an answer's query. An option that is missing keeps its default."""
        own, *groups = cls._groups()

        def given(group: Group) -> dict[str, Any]:
            return {each.name: keywords[each.name] for each in group.fields if each.name in keywords}

        return cls(**given(own), **{str(group.name): group.kind(**given(group)) for group in groups})

    def keywords(self, *, of_parts_only: bool = False) -> dict[str, Any]:
        """Those of its public function."""
        return {
            each.name: getattr(getattr(self, group.name) if group.name else self, each.name)
            for group in self._groups()[of_parts_only:]
            for each in group.fields
        }

    def but(self, **changes: Any) -> Self:
        return self.of(self.keywords() | changes)

    def posed_as(self, kind: type[_Question], **own: Any) -> _Question:
        """Another command's question, with the options of the parts that the two share."""
        return kind.of(self.keywords(of_parts_only=True) | own)

    def query(self, checked: Mapping[str, Any]) -> dict[str, Any]:
        """The keywords that ask it again. Posing gives the `checked` form of any that needs one."""
        values = self.keywords()
        query = {}
        for name, is_always in self.saved().items():
            value = checked[name] if name in checked else _if_set(values[name])
            if is_always or value is not None:
                query[name] = value
        return query


def _if_set(value: Any) -> object:
    """The value as JSON can hold it, or None if it is a switch that is off or a list that is empty."""
    if getattr(value, "ndim", None) == 0:  # a NumPy scalar; the help must not wait for NumPy
        value = value.item()
    if isinstance(value, list | tuple):
        return value or None
    return value if isinstance(value, str | int | float) and value is not False else None
