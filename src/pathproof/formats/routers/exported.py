"""What the readers of BGP-LS and of FRR's traffic-engineering database share."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

from pathproof.formats.json_text import parse_json
from pathproof.formats.routers.database import Adjacency, Part, Record
from pathproof.formats.routers.terminal import json_documents
from pathproof.formats.source import Source

Fields = dict[str, Any]
# Within one document, no "{" follows a "}", and no string goes on in the next line.
_BETWEEN_DOCUMENTS = re.compile(r"(?<=\})([^\S\n]*+\n\s*+)(?=\{)")


@lru_cache(1024)
def _plain(key: str) -> str:
    return re.sub("[^a-z0-9]", "", key.lower())


def fields_of(value: object) -> Fields:
    """An object, or a list of them as one, with keys in plain letters: exporters differ in their style."""
    objects = (each for each in (value if isinstance(value, list) else [value]) if isinstance(each, dict))
    return {_plain(key): item for each in objects for key, item in each.items()}


def items_of(value: object) -> list[Any]:
    return value if isinstance(value, list) else [] if value is None else [value]


def _first(fields: Fields, *names: str) -> Any:
    """The first value under any of these names, out of the list or the object that may wrap it."""
    for name in names:
        for value in items_of(fields.get(name))[:1]:
            return next(iter(value.values()), None) if isinstance(value, dict) else value
    return None


def number_in(fields: Fields, *names: str) -> float | None:
    value = _first(fields, *names)
    return value if type(value) in (int, float) and 0 <= value < 1e18 else None


def text_in(fields: Fields, *names: str) -> str | None:
    return str(value) if type(value := _first(fields, *names)) in (str, int) and value != "" else None


@dataclass
class Records:
    source: Source
    command: str
    by_node: dict[tuple[Part, str], Record] = field(default_factory=dict)

    def of(self, part: Part, node: str) -> Record:
        if (part, node) not in self.by_node:
            record = self.by_node[part, node] = Record(
                part, node, "", self.source, f"the node {node}", self.command
            )
            record.is_lan = node.startswith("lan-") or (part.area in ("1", "2") and not node.endswith(".00"))
            record.has_content = record.is_in_whole_listing = True
        return self.by_node[part, node]

    def add_link(self, record: Record, link: Adjacency, metric: float | None, about: Fields) -> None:
        if metric is None and not record.is_lan:
            raise self.source.fault(record.place, "a link has no IGP metric; have the router export that too")
        link.metric = int(metric or 0)
        if (delay := number_in(about, "delay", "linkdelay")) is not None:
            link.average_delay_ms = delay / 1000
        if (delay := number_in(about, "maxdelay")) is not None:
            link.greatest_delay_ms = delay / 1000
        if (
            bandwidth := number_in(about, "maxlinkbandwidth", "maximumlinkbandwidth", "bandwidth")
        ) is not None:
            link.bandwidth = 8 * bandwidth
        risks = [
            each for name in ("srlg", "srlgs", "sharedrisklinkgroups") for each in items_of(about.get(name))
        ]
        values = [_first({"": each}, "") for each in risks]
        link.srlgs = tuple(str(each) for each in values if type(each) is int and each >= 0)
        if len(link.srlgs) < len(values):
            self.source.warn(f"{self.source.name} lists shared risks that are not read")
        record.adjacencies.append(link)


def documents(source: Source) -> Iterator[dict[str, Any]]:
    """Between the prompts of a log, or one after another."""
    for number, text in json_documents(source.text):
        for piece in _BETWEEN_DOCUMENTS.split(text):
            if piece.strip() and isinstance(
                found := parse_json(f"{source.name}, from line {number}", piece), dict
            ):
                yield found
            number += piece.count("\n")


def system_id(digits: str) -> str:
    return f"{digits[:4]}.{digits[4:8]}.{digits[8:12]}.{digits[12:] or '00'}"
