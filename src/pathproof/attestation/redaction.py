"""A part of a network, made so that nothing in it depends on the rest."""

import re
from collections.abc import Callable, Iterable, Mapping
from itertools import count

import numpy as np

from pathproof.attestation.mentions import HiddenNames
from pathproof.model.columns import Column, as_text, parse_number, spell
from pathproof.model.network import Network
from pathproof.support.arrays import BoolArray, IntArray, ints, where
from pathproof.support.errors import InputError
from pathproof.support.text import first_few, folded, quoted, suggestion

# Attributes that a file or a tool derives from the whole network.
_STRUCTURAL = re.compile(
    r"(link|edge|node|row)?(id|key|index|idx|number|no|num)|deg|rank|answer.*|.*(degree|central|betweenness|"
    r"closeness|pagerank|eccentricity|neighbo|adjacen|peers|component|community|modularity|clustering|triangles).*"
)


def visible_part(
    network: Network,
    nodes: BoolArray,
    links: BoolArray,
    disclose: Callable[[str, str], str | None],
    keep: Iterable[str] | None,
    keep_ids: bool,
    notes: list[str],
) -> Network:
    hidden = HiddenNames(network, nodes)
    known = list(dict.fromkeys([*network.node_attributes, *network.link_attributes]))
    if keep is None:
        kept = [name for name in known if not _STRUCTURAL.fullmatch(re.sub(r"[\W_]", "", folded(name)))]
    else:
        kept = [keep] if isinstance(keep, str) else list(keep)
    for name in kept:
        if name not in known:
            raise InputError(
                f"cannot keep {quoted(name)}: there is no such attribute{suggestion(name, known)}"
            )
    telling = set(filter(hidden.are_in, kept))
    kept = [name for name in kept if name not in telling]
    if dropped := [name for name in known if name in telling or (name not in kept and keep is None)]:
        notes.append(f"left out, since they can betray hidden parts: {', '.join(map(quoted, dropped))}")

    # The order of nodes in a table of links is that of their first link, which may be hidden.
    ids = network.node_ids
    order = ints(sorted(where(nodes).tolist(), key=lambda node: (len(ids[node]), ids[node])))
    new_ids = [ids[node] for node in order.tolist()]
    if not keep_ids and _are_serial(ids):
        new_ids = [f"n{number}" for number in range(1, len(order) + 1)]
        notes.append(
            "the ids are serial numbers whose gaps would show, so they become n1, n2, ...; see --keep-ids"
        )
    elif not keep_ids:
        new_ids = _without_mentions(new_ids, hidden, notes)
    position = np.zeros(network.node_count, np.int32)
    position[order] = np.arange(len(order))
    renamed = dict(zip((ids[node] for node in order.tolist()), new_ids, strict=True))

    def columns(attributes: Mapping[str, Column], places: IntArray) -> dict[str, list[float | str | None]]:
        shown = {}
        for name in sorted(attributes.keys() & kept):
            texts = as_text(attributes[name][places]).tolist()
            told = {
                text: None if hidden.are_in(text) else disclose(name, text) for text in set(texts) - {None}
            }
            if any(told.values()):
                shown[name] = _retyped([told.get(text) for text in texts])
        return shown

    node_columns, link_columns = (
        columns(network.node_attributes, order),
        columns(network.link_attributes, where(links)),
    )
    if passed := sorted({*node_columns, *link_columns}):
        notes.append(f"passed on: {', '.join(map(quoted, passed))}; --keep narrows that")
    return Network(
        new_ids,
        position[network.sources[links]],
        position[network.targets[links]],
        directed=network.directed,
        node_attributes=node_columns,
        link_attributes=link_columns,
        demands=[
            (renamed[one], renamed[other]) for one, other in network.demands if {one, other} <= renamed.keys()
        ],
        notes=notes,
    )


def _are_serial(ids: tuple[str, ...]) -> bool:
    """Such as 0, 1, 2 or n0, n1, n2."""
    parts = [re.fullmatch(r"(n?)([0-9]{1,12})", id_) for id_ in ids]
    numbers = [int(part[2]) for part in parts if part]
    return len(numbers) == len(ids) > 0 and min(numbers) <= 1 and max(numbers) - min(numbers) < len(ids)


def _without_mentions(ids: list[str], hidden: HiddenNames, notes: list[str]) -> list[str]:
    taken = set(ids)
    spare = (id_ for number in count(1) if (id_ := f"n{number}") not in taken)
    renamed = {id_: next(spare) for id_ in ids if hidden.are_in(id_)}
    if renamed:
        listed = first_few((f"{quoted(old)} to {new}" for old, new in renamed.items()), len(renamed))
        notes.append(f"renamed, since their ids hold a hidden name: {listed}; see --keep-ids")
    return [renamed.get(id_, id_) for id_ in ids]


def _retyped(texts: list[str | None]) -> list[float | str | None]:
    """A column may be text only because of a hidden value."""
    numbers = {text: parse_number(text) for text in texts if text is not None}
    if all(number is not None and spell(number) == text for text, number in numbers.items()):
        return [None if text is None else numbers[text] for text in texts]
    return list(texts)
