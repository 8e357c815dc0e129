"""The values that a profile's sources give to attributes."""

import math
import time
from collections import Counter
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from pathproof.formats.side_tables import open_nodes
from pathproof.formats.tables.node_table import key_column
from pathproof.model.columns import scalar, spell
from pathproof.model.network import Network, known_names, match_node
from pathproof.posing.language.scope import Kind, Scope
from pathproof.posing.language.sources import KEYS, Signers, Sources
from pathproof.posing.statements.keys import Key, read_key
from pathproof.posing.statements.statements import Checker, Statement, accepted, latest_values, tokens
from pathproof.posing.statements.subjects import Subjects
from pathproof.support.errors import InputError
from pathproof.support.lookalikes import near_misses
from pathproof.support.text import counted, first_few, quoted


def settle(
    network: Network, content: Mapping[str, Any], sources: Sources, notes: list[str]
) -> dict[str, Any]:
    """The same profile, with each source replaced by the values that it gives now."""
    keys = {name: _key(name, given) for name, given in sources.keys.items()}
    subjects, statements = Subjects(network), []
    if sources.statements:
        checker = Checker(keys.values(), subjects, sources.network, time.time())
        files = [
            file
            for path in sources.statements
            for file in (sorted(path.glob("*.jws")) if path.is_dir() else [path])
        ]
        statements = accepted(checker, tokens(files, notes), notes)
    settled = {key: value for key, value in content.items() if key not in KEYS}
    for kind, attributes in sources.attributes.items():
        for name, source in attributes.items():
            if isinstance(source, Signers):
                by_place = _agreed(Scope(network, kind), name, source, keys, statements, notes)
            elif isinstance(source, Path):
                by_place = _from_table(network, subjects, kind, name, source, notes)
            else:
                settled.setdefault(f"{kind}_sources", {})[name] = {"values": source}
                continue
            values = {
                network.node_ids[place] if kind == "node" else str(place): value
                for place, value in sorted(by_place.items())
            }
            settled.setdefault(f"{kind}_sources", {})[name] = {"values": values}
    return settled


def _key(name: str, given: Path | Mapping[str, Any]) -> Key:
    try:
        return read_key(given)
    except InputError as error:
        raise InputError(f"the profile's signer {quoted(name)}: {error}") from None


def _agreed(
    scope: Scope,
    name: str,
    source: Signers,
    keys: dict[str, Key],
    statements: list[Statement],
    notes: list[str],
) -> dict[int, Any]:
    trusted = {keys[signer].id for signer in source.names}
    if len(trusted) < len(source.names):
        raise InputError(f"the profile lists one key twice among the signers of {quoted(name)}")
    values: dict[int, Any] = {}
    faults: dict[str, list[int]] = {}
    for subject, said in latest_values(statements, scope.kind, name).items():
        votes = Counter(value for signer, value in said.items() if signer in trusted)
        winners = [value for value, count in votes.items() if count >= source.at_least]
        if len(winners) == 1:
            values[int(subject)] = winners[0]
        elif winners:
            faults.setdefault("enough signers back each of several values", []).append(int(subject))
        elif votes:
            faults.setdefault(f"fewer than {source.at_least} distinct signers agree", []).append(int(subject))
        else:
            faults.setdefault("its signer is not trusted for it", []).append(int(subject))
    for why, places in faults.items():
        listed = first_few(map(scope.describe, sorted(places)), len(places), few=3)
        notes.append(
            f"{quoted(name)} is rejected for {counted(len(places), scope.kind)}, since {why}: {listed}"
        )
    if lacking := scope.count - len(values):
        notes.append(
            f"{quoted(name)} is not certified for {counted(lacking, scope.kind)}, and is missing there"
        )
    return values


def _from_table(
    network: Network, subjects: Subjects, kind: Kind, name: str, path: Path, notes: list[str]
) -> dict[int, Any]:
    table = open_nodes(path, None, None, notes)
    body, titles = table.body, table.titles or []

    def columns(*wanted: str | None) -> list[int]:
        found = [key_column(titles, title) for title in wanted]
        return [] if None in found else [column or 0 for column in found]

    keyed_by = columns(None) if kind == "node" else columns("index") or columns("source", "target")
    if not keyed_by or not columns(name):
        key = "id or name" if kind == "node" else "index, or source and target,"
        raise InputError(f"{body.name} needs the columns {key} and {quoted(name)}")
    values: dict[int, Any] = {}
    strangers = []
    cells = table.column(columns(name)[0], name, notes).tolist()
    for row, (cell, *words) in enumerate(zip(cells, *map(body.texts, keyed_by), strict=True)):
        try:
            place = _place(network, subjects, kind, words)
        except InputError as error:
            raise body.fault(row, str(error)) from None
        value = spell(cell) if isinstance(cell, float) and math.isinf(cell) else scalar(cell)
        if place is None:
            strangers.append(words)
        elif value is not None and values.setdefault(place, value) != value:
            raise body.fault(row, f"this {kind} already has another value")
    if strangers:
        listed = first_few((quoted(" to ".join(words)) for words in strangers), len(strangers))
        unknown = (word for words in strangers for word in words if match_node(network, word) is None)
        listed += near_misses(unknown, known_names(network))
        notes.append(f"{body.name}: skipped {counted(len(strangers), 'row')} for unknown {kind}s: {listed}")
    return values


def _place(network: Network, subjects: Subjects, kind: Kind, words: list[str]) -> int | None:
    if kind == "link" and len(words) == 1:
        is_number = words[0].isdecimal() and len(words[0]) < 12
        return int(words[0]) if is_number and int(words[0]) < network.link_count else None
    nodes = [node for word in words if (node := match_node(network, word)) is not None]
    if len(nodes) < len(words):
        return None
    return nodes[0] if kind == "node" else subjects.link_between(*nodes)
