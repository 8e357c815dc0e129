"""Finding the delimiter and the header of a table, as people and spreadsheets save them."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from pathproof.formats.tables import end_titles
from pathproof.formats.tables.cell_values import looks_numeric, read_column
from pathproof.formats.tables.grid import Grid
from pathproof.model.columns import Column, text_column
from pathproof.model.corrections import Correction
from pathproof.model.network import BACK
from pathproof.support import size_limits
from pathproof.support.arrays import where
from pathproof.support.errors import InputError
from pathproof.support.text import counted, first_few, folded, quoted

DELIMITERS = "\t;, |"
_DECLARED_DELIMITER = re.compile(r'"?sep=([\t;,|])"?[ \t;,]*(?=\n)', re.IGNORECASE)
_SAMPLE_LETTERS = 20_000
_MOST_TITLE_ROWS = 10

# The lines that Markdown, psql and MySQL draw in a table, and psql's count below it.
_RULE = re.compile(r"(?m)^[ |+:]*+-[-|+: ]*+$|^\(\d+ rows?\)$")
_RULED_HEADER = re.compile(r"(?m)^[^|\n]*+\|.*+\n[ |+:]*+-[-|+: ]*+$")

FindHeader: TypeAlias = Callable[[Grid], int | None]


@dataclass(frozen=True)
class Table:
    body: Grid
    titles: list[str] | None
    """None if there is no header."""
    text_columns: frozenset[int] = frozenset()
    """The columns that hold text, whatever it looks like."""
    ways_back: tuple[str, ...] = ()
    """The titles that have a second column for the way back, in which a gap means the same."""

    def column(self, place: int, title: str, notes: list[str]) -> Column:
        if place in self.text_columns:
            return text_column([word or None for word in self.body.texts(place)])
        return read_column(self.body, place, title, notes)


def plain(title: str) -> str:
    return re.sub(r"[\W_]", "", folded(title))


def read_table(
    text: str,
    name: str,
    find_header: FindHeader,
    notes: list[str],
    delimiters: str = DELIMITERS,
    *,
    may_repeat_titles: bool = False,
) -> Table:
    if "|" in text[:_SAMPLE_LETTERS] and _RULED_HEADER.search(text, 0, _SAMPLE_LETTERS):
        text, delimiters = re.sub(r"(?m)^ *\|", "", _RULE.sub("", text)), "|"
        notes.append(Correction(f"{name}: the lines that are drawn in the table are no rows"))
    if declared := _DECLARED_DELIMITER.match(text):
        text, delimiter = text[declared.end() :], declared[1]
    else:
        sample = text[: text.find("\n", _SAMPLE_LETTERS) + 1 or None]
        delimiter = max(delimiters, key=lambda candidate: _fit(sample, candidate, find_header))
    grid = _split(text, name, delimiter)
    if not len(grid):
        raise InputError(f"{name} is empty")
    if delimiter == "\t" and " " in delimiters and not declared:
        grid = _with_mixed_blanks(grid, text, has_header=find_header(grid) is not None)
    return to_table(grid, find_header, notes, may_repeat_titles=may_repeat_titles)


def to_table(
    grid: Grid, find_header: FindHeader, notes: list[str], *, may_repeat_titles: bool = False
) -> Table:
    try:
        size_limits.check_table(len(grid), grid.width)
    except InputError as error:
        raise grid.fault(int(grid.widths.argmax()), str(error)) from None
    header = find_header(grid)
    if header is None:
        return Table(grid, None)
    if header:
        notes.append(
            f"{grid.name}: skipped {counted(header, 'row')} above the header on {grid.place(header)}"
        )
    titles, body = grid.row(header), grid.below(header)
    above = " ".join(grid.row(header - 1)).lower() if header else ""
    # GNPy's sheets have a link's values from A to Z under "east", and those back under "west".
    has_two_ways = may_repeat_titles and "east" in above and "west" in above
    distinct, ways_back = [], []
    for title in _named_after_their_ends(titles) if may_repeat_titles and not has_two_ways else titles:
        if title and title in distinct:
            if (
                not has_two_ways
                or title + BACK in distinct
                or titles.index(title) in (find_ends(titles) or (0, 1))
            ):
                raise grid.fault(header, f"two columns are called {quoted(title)}")
            ways_back.append(title)
        distinct.append(title + BACK * (title in ways_back))
    body.refuse_wider(len(titles), f"the header has {len(titles)}; quote any cell that holds the delimiter")
    return Table(_without_repeated_header(body, titles, notes), distinct, ways_back=tuple(ways_back))


def _named_after_their_ends(titles: list[str]) -> list[str]:
    """A title such as Port may follow each of the two ends."""
    if (ends := find_ends(titles)) is None:
        return titles
    first, second = sorted(ends)
    twice = set(titles[first + 1 : second]) & set(titles[second + 1 :]) - {"", titles[first], titles[second]}
    return [
        f"{titles[first if place < second else second]}_{title}"
        if title in twice and place > first
        else title
        for place, title in enumerate(titles)
    ]


def _split(text: str, name: str, delimiter: str) -> Grid:
    grid = Grid.split(text, name, delimiter, comments="#%" if delimiter == " " else "")
    remark = np.zeros(len(grid), np.bool_)
    for row in where(grid.widths == 1):
        remark[row] = grid.row(row)[0].startswith(("#", "%"))
    return grid.take(~remark)


def _with_mixed_blanks(by_tabs: Grid, text: str, *, has_header: bool) -> Grid:
    """A list may have a space for a tab here and there: rows are then even only if both separate."""
    narrowest = by_tabs.widths.min()
    if narrowest == by_tabs.width or (has_header and narrowest > 1) or '"' in text:
        return by_tabs
    by_blanks = _split(text, by_tabs.name, " ")
    return by_blanks if len(by_blanks) and np.all(by_blanks.widths == by_tabs.width) else by_tabs


def _without_repeated_header(body: Grid, titles: list[str], notes: list[str]) -> Grid:
    """Files that were joined end to end repeat their header."""
    if titles[0] not in body.words:
        return body
    repeated = body.cells(0) == body.words.index(titles[0])
    for row in where(repeated):
        repeated[row] = body.row(row) == titles
    if repeated.any():
        notes.append(
            f"{body.name}: skipped the header where it repeats, first on {body.place(where(repeated)[0])}"
        )
    return body.take(~repeated)


def _fit(sample: str, delimiter: str, find_header: FindHeader) -> tuple[bool, float, bool]:
    """How well a delimiter explains a sample: a header, rows of one width, numbers in the third column."""
    try:
        grid = _split(sample, "", delimiter)
    except InputError:  # the sample may end inside quotes
        try:
            grid = _split(sample + '"\n', "", delimiter)
        except InputError:
            return False, 0, False
    if grid.width < 2:
        return False, 0, False
    header = find_header(grid)
    if header is not None:
        return True, float(np.mean(grid.take(slice(header, None)).widths >= 2)), False
    evenness = np.bincount(grid.widths)[2:].max() / len(grid)
    thirds = [word for word in grid.distinct(2)[0] if word]
    if thirds and all(map(looks_numeric, thirds)):
        return False, float(np.mean(grid.widths >= 2)), True
    return False, float(evenness), False


def top_rows(grid: Grid) -> range:
    """The rows among which a header is looked for."""
    return range(min(len(grid), _MOST_TITLE_ROWS + 1))


def end_columns(table: Table, ends: tuple[str, str] | None, flag: str) -> tuple[int, int]:
    """Which columns hold the two ends of each link or pair. `flag` is the one that gives `ends`."""
    if table.titles is None and ends is None:
        return 0, 1
    titles = table.titles or table.body.row(0)
    columns = _named(titles, ends) if ends else find_ends(titles)
    if columns is None:
        wanted = " and ".join(map(quoted, ends)) if ends else f"source and target; name the ends with {flag}"
        listed = first_few(map(quoted, titles), len(titles), few=10)
        raise InputError(f"{table.body.name} starts with {listed}, and has no columns {wanted}")
    return columns


def find_ends(titles: list[str]) -> tuple[int, int] | None:
    return _titled(titles, end_titles.USUAL + end_titles.DOUBTFUL) or end_titles.two_sides(titles)


def _named(cells: list[str], ends: tuple[str, str]) -> tuple[int, int] | None:
    for spelling in (str, folded, plain):
        titles, (source, target) = list(map(spelling, cells)), map(spelling, ends)
        if source != target and source in titles and target in titles:
            return titles.index(source), titles.index(target)
    return None


def _titled(cells: list[str], choices: list[tuple[str, str]]) -> tuple[int, int] | None:
    titles = [plain(cell) for cell in cells]
    for source, target in choices:
        if source in titles and target in titles:
            return titles.index(source), titles.index(target)
    return None


def header_with_ends(grid: Grid, ends: tuple[str, str] | None = None) -> int | None:
    """The row that gives titles to a source and a target column: these, or else usual ones."""
    if ends is not None:
        rows = [row for row in top_rows(grid) if _named(grid.row(row), ends)]
        return next((row for row in rows if set(ends) <= set(grid.row(row))), rows[0] if rows else None)
    for row in top_rows(grid):
        cells = grid.row(row)
        if grid.delimiter == " " and grid.widths[row + 1 : row + 2].max(initial=0) < len(cells) > 3:
            continue  # a sentence, such as "links from east to west"
        if columns := _titled(cells, end_titles.USUAL):
            if row == 0 or not _are_nodes(grid, row, columns):
                return row
        elif columns := _titled(cells, end_titles.DOUBTFUL):
            has_data = any(map(looks_numeric, cells)) or bool(np.any(grid.widths[:row] > 1))
            if not has_data and len(grid) > row + 1 and not _are_nodes(grid, row, columns):
                return row
    for row in top_rows(grid):
        cells = grid.row(row)
        if len(grid) > row + 1 and (columns := end_titles.two_sides(cells)):
            is_data = any(map(looks_numeric, cells)) or bool(np.any(grid.widths[:row] >= len(cells)))
            if not is_data and not _are_nodes(grid, row, columns) and not _has_siblings(grid, row, columns):
                return row
    return None


def _has_siblings(grid: Grid, row: int, ends: tuple[int, int]) -> bool:
    """Above a Router C, the titles Router A and Router B are more likely a link."""
    one, other = (grid.row(row)[end] for end in ends)
    below = grid.below(row).take(slice(100))
    return one[:-1] == other[:-1] and any(word[:-1] == one[:-1] for end in ends for word in below.texts(end))


def _are_nodes(grid: Grid, row: int, ends: tuple[int, int]) -> bool:
    """Whether either of a row's two ends is also an end in a different row."""
    sources, targets = grid.cells(ends[0]), grid.cells(ends[1])
    words = [sources[row], targets[row]]
    different = (sources != words[0]) | (targets != words[1])
    return bool(np.any(different & (np.isin(sources, words) | np.isin(targets, words))))


def require_ends(body: Grid, ends: tuple[int, int], thing: str) -> None:
    lacking = where((body.cells(ends[0]) == 0) | (body.cells(ends[1]) == 0))
    if lacking.size:
        row = quoted((body.delimiter or ",").join(body.row(lacking[0])))
        raise body.fault(lacking[0], f"a {thing} needs a source and a target, but the row is {row}")
