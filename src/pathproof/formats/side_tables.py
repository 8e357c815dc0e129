"""Opening a table of nodes or of pairs, whether it is text, a workbook or a data frame."""

import re
from collections.abc import Collection, Iterator
from functools import partial

from pathproof.formats import detection
from pathproof.formats.source import Source
from pathproof.formats.tables import matrix
from pathproof.formats.tables.delimited import Table, end_columns, header_with_ends, read_table, to_table
from pathproof.formats.tables.frames import Frame, frame_table
from pathproof.formats.tables.grid import Grid
from pathproof.formats.tables.node_table import has_key, key_column, node_header
from pathproof.formats.tables.pair_table import PlacedPair, read_pairs
from pathproof.model.columns import Column
from pathproof.model.network import Network
from pathproof.support import checks
from pathproof.support.files import FilePath

_ADVICE = "Call that sheet so"


def open_nodes(given: FilePath | Frame, key: str | None, encoding: str | None, notes: list[str]) -> Table:
    return open_attributes(given, "nodes", encoding, notes, key)


def open_attributes(
    given: FilePath | Frame, of: str, encoding: str | None, notes: list[str], key: str | None = None
) -> Table:
    """A table of the attributes of nodes, links or groups, or of rides."""
    if isinstance(given, Frame):
        titles = list(map(str, getattr(given, "column_names", given.columns)))
        return frame_table(
            given,
            f"the frame of {of}",
            with_index=of not in ("links", "rides") and key_column(titles, key) is None,
        )
    source, find_header = Source.open(given, notes, encoding), partial(node_header, key=key)
    if of == "nodes" and not source.is_zip and re.match(r'\s*\{\s*"', source.text):
        from pathproof.formats.inventory.ofds import node_table

        return node_table(source)
    if not source.is_zip:
        return read_table(source.text, source.name, find_header, notes)
    from pathproof.formats.tables import sheets

    grids = sheets.read_sheets(source)
    if of == "nodes":
        name = sheets.choose(source, grids, sheets.NODE_SHEETS, partial(has_key, key=key), _ADVICE)
    else:
        name = sheets.choose(source, grids, (of,), lambda grid: find_header(grid) is not None, _ADVICE)
    return to_table(grids[name], find_header, notes)


def open_pairs(
    given: FilePath | Frame,
    ends: tuple[str, str] | None,
    network: Network,
    notes: list[str],
    used: Collection[str],
) -> Iterator[PlacedPair]:
    return read_pairs(_pair_table(given, ends, network, notes), ends, notes, used)


def pair_columns(
    given: FilePath | Frame, ends: object, network: Network, notes: list[str]
) -> dict[str, Column]:
    """The other columns of a table of pairs."""
    named = checks.ends("pair_ends", ends)
    table = _pair_table(given, named, network, [])
    skipped = end_columns(table, named, "--pair-ends")
    titled = enumerate(table.titles or ())
    return {
        title: table.column(place, title, notes) for place, title in titled if title and place not in skipped
    }


def open_links(given: FilePath | Frame, network: Network, notes: list[str]) -> Table:
    """A table of links between the network's nodes."""
    if isinstance(given, Frame):
        return frame_table(given, "the frame of candidates")
    return _pair_table(given, None, network, notes)


def open_traffic(given: FilePath | Frame, network: Network, notes: list[str]) -> Table:
    return _pair_table(given, None, network, notes)


def open_changes(given: FilePath | Frame, network: Network, notes: list[str]) -> Table:
    if isinstance(given, Frame):
        return frame_table(given, "the frame of changes")
    return _pair_table(given, None, network, notes)


def _pair_table(
    given: FilePath | Frame, ends: tuple[str, str] | None, network: Network, notes: list[str]
) -> Table:
    if isinstance(given, Frame):
        return frame_table(given, "the frame of pairs")
    source = Source.open(given, notes, network.origin.get("encoding"))
    find_header = partial(header_with_ends, ends=ends)
    if detection.is_repetita_demands(source):
        from pathproof.formats.graphs.repetita import demand_table

        return demand_table(source, network.node_ids)
    if detection.is_sndlib(source):
        from pathproof.formats.graphs import sndlib

        return sndlib.demand_table(source)
    if source.is_zip:
        from pathproof.formats.tables import sheets

        def has_pairs(grid: Grid) -> bool:
            return find_header(grid) is not None or matrix.labels_of(grid) is not None

        grids = sheets.read_sheets(source)
        table = to_table(
            grids[sheets.choose(source, grids, sheets.PAIR_SHEETS, has_pairs, _ADVICE)], find_header, notes
        )
    else:
        table = read_table(source.text, source.name, find_header, notes)
    return (matrix.demand_table(table.body, notes) if table.titles is None else None) or table
