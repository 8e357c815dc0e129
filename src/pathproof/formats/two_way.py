"""Making two-way links from opposite arcs, whose values may differ."""

from collections import defaultdict, deque
from collections.abc import Sequence

import numpy as np

from pathproof.formats.draft import Draft
from pathproof.model.columns import as_text, make_column
from pathproof.model.link_ids import id_titles
from pathproof.model.network import BACK, EXISTS
from pathproof.support.arrays import ints, where
from pathproof.support.text import counted, first_few, quoted


def join_opposite_arcs(draft: Draft, notes: list[str], clues: Sequence[Sequence[object]] = ()) -> None:
    """Each row is taken as one direction. One without an opposite stays one-way.

    Each of the `clues` has a value for each arc, which its opposite is likely to share.
    """
    count = len(draft.sources)
    columns = {name: make_column(values, count, name) for name, values in draft.link_attributes.items()}
    texts = {name: as_text(column).tolist() for name, column in columns.items()}
    ids = [texts[name] for name in id_titles(texts)[:1]]
    opposite = np.where(draft.sources == draft.targets, np.arange(count), -1)
    values = [column for name, column in texts.items() if name not in id_titles(texts)]
    # Parallel arcs are matched by their ids, or else by the clues, or else by their values, or else in order.
    tellings: list[Sequence[Sequence[object]]] = [*([ids] if ids else []), *([each] for each in clues)]
    for telling in (*tellings, list(texts.values()), values, []):
        waiting: defaultdict[tuple[object, ...], deque[int]] = defaultdict(deque)
        for arc in where(opposite < 0).tolist():
            tail, head, key = draft.sources[arc], draft.targets[arc], [each[arc] for each in telling]
            if others := waiting.get((head, tail, *key)):
                opposite[arc] = others.popleft()
                opposite[opposite[arc]] = arc
            else:
                waiting[tail, head, *key].append(arc)
    kept = where((opposite < 0) | (opposite >= np.arange(count)))
    is_alone = opposite[kept] < 0
    back = ints(np.where(is_alone, kept, opposite[kept]))
    differing = [
        name for name, column in columns.items() if (as_text(column[kept]) != as_text(column[back])).any()
    ]
    draft.link_attributes = {name: column[kept] for name, column in columns.items()}
    draft.link_attributes |= {name + BACK: columns[name][back] for name in differing}
    draft.sources, draft.targets, draft.directed = draft.sources[kept], draft.targets[kept], False
    listed = first_few(map(quoted, differing), len(differing))
    notes.append(
        f"{counted(count, 'arc')} became {counted(len(kept), 'link')}"
        + (listed and f", whose directions differ in {listed}")
    )
    if len(alone := where(is_alone)):
        draft.link_attributes |= {EXISTS: np.ones(len(kept)), EXISTS + BACK: 1.0 - is_alone}
        ends = (
            " to ".join(quoted(draft.node_ids[side[at]]) for side in (draft.sources, draft.targets))
            for at in alone
        )
        notes.append(
            f"no opposite was found for {counted(len(alone), 'arc')}, left one-way: "
            f"{first_few(ends, len(alone), few=3)}"
        )
