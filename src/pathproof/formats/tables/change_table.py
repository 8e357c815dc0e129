"""A table of new metrics, as `tune` writes it or as a person would."""

from collections.abc import Iterator
from typing import Any

from pathproof.formats.tables.cell_values import plain_numbers, refuse_ambiguity
from pathproof.formats.tables.delimited import Table, end_columns, plain, require_ends
from pathproof.support.errors import InputError
from pathproof.support.text import quoted

_TITLES = {
    "metric": ("metric", "newmetric", "new", "cost", "weight"),
    "metric__back": ("metricback", "newmetricback", "newback", "costback", "weightback"),
    "was": ("was",),
}
_TRUTHS = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}


def read_changes(table: Table, attribute: str, notes: list[str]) -> Iterator[tuple[str, dict[str, Any]]]:
    """Each row with its place. The metrics may also be titled as the `attribute` is."""
    body, ends = table.body, end_columns(table, None, "--pair-ends")
    if table.titles is None:
        body.refuse_wider(3, "without a header a row is a source, a target and a metric")
    titles = list(map(plain, table.titles or ("source", "target", "metric")))
    own = {"metric": (plain(attribute),), "metric__back": (plain(attribute) + "back",)}
    columns, own_notes = dict[str, list[Any]](), list[str]()
    for name, known in _TITLES.items():
        if found := [titles.index(title) for title in (*own.get(name, ()), *known) if title in titles]:
            columns[name] = plain_numbers(body, found[0], name, own_notes) if len(body) else []
    refuse_ambiguity(own_notes)
    notes += own_notes
    if "metric" not in columns:
        raise InputError(f"{body.name} has no column called metric, for the new metrics")
    if not len(body):  # as `tune` writes it when nothing needs to change
        return
    require_ends(body, ends, "change")
    columns |= {"source": body.texts(ends[0]), "target": body.texts(ends[1])}
    for name in ("link", "id", "both_ways"):
        if plain(name) in titles:
            columns[name] = [word or None for word in body.texts(titles.index(plain(name)))]
    for row in range(len(body)):
        change = {name: column[row] for name, column in columns.items()}
        if (word := change.get("both_ways")) is not None:
            if word.lower() not in _TRUTHS:
                raise body.fault(row, f"both_ways must be true or false, not {quoted(word)}")
            change["both_ways"] = _TRUTHS[word.lower()]
        yield f"{body.name}, {body.place(row)}", change
