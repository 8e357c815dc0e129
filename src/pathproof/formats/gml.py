"""GML, as the Topology Zoo, NetworkX, igraph and yEd write it."""

import html
import re
from dataclasses import dataclass, field
from typing import Any

from pathproof.arrays import ints
from pathproof.columns import NUMBER, from_records
from pathproof.errors import InputError
from pathproof.formats.draft import Draft
from pathproof.text import quoted

_START = re.compile(r'(?:\s|#[^\n]*+|(?!graph\b)\w++[ \t]++(?:"[^"]*+"|[\d.]++))*+graph\s*\[', re.IGNORECASE)
_TOKEN = re.compile(r'#[^\n]*|("[^"]*"|[\[\]"]|[^\s\[\]"]+)')
_KEY = re.compile(r"[^\W\d][\w.:-]*")
# Only whole entities: `html.unescape` alone would turn the `&reg` of `R&region` into a sign.
_ENTITY = re.compile(r"&#?\w{1,32};")
_DEEPEST = 50


@dataclass
class _Block:
    """What stands between two brackets; a plain value is kept as its token."""

    offset: int
    entries: list[tuple[str, "str | _Block"]] = field(default_factory=list)

    def values(self, key: str) -> list["str | _Block"]:
        return [value for name, value in self.entries if name.lower() == key]


def recognises(text: str) -> bool:
    return _START.match(text, 0, 100_000) is not None


def parse(text: str, name: str) -> Draft:
    return _Reader(text, name).read()


class _Reader:
    def __init__(self, text: str, name: str) -> None:
        self.text, self.name = text, name

    def read(self) -> Draft:
        graph, *others = self._blocks(self._tree(), "graph")
        if others:
            raise self._fault(others[0].offset, "a second graph starts; a file may hold only one")
        nodes, links = self._blocks(graph, "node"), self._blocks(graph, "edge")
        position: dict[str, int] = {}
        for place, node in enumerate(nodes):
            id_ = self._single(node, "id")
            if position.setdefault(id_, place) != place:
                raise self._fault(node.offset, f"a second node has the id {quoted(id_)}")
        directed = self._single(graph, "directed") if graph.values("directed") else "0"
        if directed not in ("0", "1"):
            raise self._fault(graph.offset, f"directed must be 0 or 1, not {quoted(directed)}")
        return Draft(
            list(position),
            ints([self._end(link, "source", position) for link in links]),
            ints([self._end(link, "target", position) for link in links]),
            directed == "1",
            from_records([_record(node, ("id",)) for node in nodes]),
            from_records([_record(link, ("source", "target")) for link in links]),
        )

    def _fault(self, offset: int, cause: str) -> InputError:
        line = self.text.count("\n", 0, offset) + 1
        return InputError(f"{self.name}, line {line}: {cause}")

    def _tree(self) -> _Block:
        open_blocks = [_Block(0)]
        key = None
        for match in _TOKEN.finditer(self.text):
            token = match[1]
            if token is None:
                continue
            if token == '"':
                raise self._fault(match.start(), "a quote opens and never closes")
            if key is None and token == "]" and len(open_blocks) > 1:
                open_blocks.pop()
            elif key is None:
                if not _KEY.fullmatch(token):
                    raise self._fault(match.start(), f"expected a key, not {quoted(token)}")
                key = token
            elif token == "]":
                raise self._fault(match.start(), f"{quoted(key)} has no value")
            else:
                value = _Block(match.start()) if token == "[" else token
                open_blocks[-1].entries.append((key, value))
                key = None
                if isinstance(value, _Block):
                    open_blocks.append(value)
                if len(open_blocks) > _DEEPEST:
                    raise self._fault(match.start(), f"brackets are nested more than {_DEEPEST} deep")
        if len(open_blocks) > 1:
            raise self._fault(
                open_blocks[-1].offset, "a bracket opens and never closes; is the file cut short?"
            )
        if key is not None:
            raise self._fault(len(self.text) - 1, f"{quoted(key)} has no value")
        return open_blocks[0]

    def _blocks(self, parent: _Block, key: str) -> list[_Block]:
        values = parent.values(key)
        blocks = [value for value in values if isinstance(value, _Block)]
        if len(blocks) < len(values):
            raise self._fault(parent.offset, f"each {key} must be followed by a bracket")
        return blocks

    def _single(self, block: _Block, key: str) -> str:
        match block.values(key):
            case [str(token)]:
                return _text(token)
        raise self._fault(block.offset, f"the bracket that opens here needs exactly one {key}")

    def _end(self, link: _Block, key: str, position: dict[str, int]) -> int:
        id_ = self._single(link, key)
        if id_ not in position:
            raise self._fault(link.offset, f"the {key} of this edge, {quoted(id_)}, is no node's id")
        return position[id_]


def _text(token: str) -> str:
    return _ENTITY.sub(lambda entity: html.unescape(entity[0]), token[1:-1]) if token[0] == '"' else token


def _value(token: str) -> float | str | None:
    if token.lower() == "nan":
        return None
    if token.isascii() and token.isdigit() and len(token) > 15:
        return token  # too long for a float to hold
    return float(token) if NUMBER.fullmatch(token) else _text(token)


def _record(block: _Block, skipped: tuple[str, ...] = ()) -> dict[str, Any]:
    groups: dict[str, list[str | _Block]] = {}
    for key, value in block.entries:
        if key.lower() not in skipped:
            groups.setdefault(key, []).append(value)
    record: dict[str, Any] = {}
    for key, values in groups.items():
        match values:
            case [_Block() as inner]:
                record[key] = _record(inner)
            case [str(token)]:
                record[key] = _value(token)
            case _ if tokens := [_text(value) for value in values if isinstance(value, str)]:
                record[key] = tokens  # repeated brackets, such as the bends of a drawn line, are left out
    return record
