"""All that an answer may ask of the display. Matplotlib and Jinja are imported only when they are needed."""

import base64
import html
from collections.abc import Callable, Mapping, Sequence
from itertools import chain
from typing import TYPE_CHECKING, Any

from pathproof.display.pictures.file_types import picture_kind, require_matplotlib
from pathproof.model.marks import Marks, Panel
from pathproof.model.network import Network
from pathproof.model.tables import Table
from pathproof.support.files import FilePath, write_pieces, write_text

if TYPE_CHECKING:
    from pathproof.display.pictures.paper import Picture as Picture
    from pathproof.display.pictures.sweep import SweepRun
    from pathproof.model.result import Result
    from pathproof.questions.assess.question import ReportQuestion
    from pathproof.questions.diff.result import Difference


class Presenter:
    def read(self, origin: Mapping[str, Any]) -> Network:
        """The network of a stored answer, to draw it on."""
        from pathproof.formats.read import read

        return read(**origin)

    def plot(
        self, path: FilePath | None, heading: str, scene: Callable[[], tuple[Network, list[Panel]]]
    ) -> "Picture":
        """The scene is worked out only if it can be drawn."""
        require_matplotlib()
        if path is not None:
            picture_kind(path)
        from pathproof.display.pictures.panels import draw_panels

        return _saved(draw_panels(*scene(), heading), path)

    def plot_runs(self, path: FilePath | None, runs: Sequence["SweepRun"]) -> "Picture":
        require_matplotlib()
        from pathproof.display.pictures.sweep import draw_sweep

        return _saved(draw_sweep(runs), path)

    def notebook_cell(self, text: str, picture: "Picture | None") -> str:
        image = ""
        if picture is not None:
            data = base64.b64encode(picture.render("svg")).decode()
            image = f'<img alt="The answer on its network" src="data:image/svg+xml;base64,{data}">'
        return f"{image}<pre>{html.escape(text)}</pre>"

    def page(
        self,
        path: FilePath | None,
        answer: "Result | Difference",
        network: Network,
        asked: "ReportQuestion | None" = None,
        time_limit: float | None = None,
    ) -> str:
        """The content is worked out only if it can be shown."""
        from pathproof.display.report.page import render, require_jinja
        from pathproof.report.page import template
        from pathproof.report.pages import page_of

        require_jinja()
        page = render(template(), network, page_of(answer, network, asked, time_limit).content())
        if path is not None:
            write_text(path, page)
        return page

    def write_table(self, path: FilePath, table: Table) -> None:
        from pathproof.formats.tables.csv_text import csv_row

        # Without the byte-order mark, Excel takes UTF-8 for its own code page.
        write_pieces(path, chain(["\ufeff", csv_row(table.titles)], map(csv_row, table.rows)))

    def write_map(self, path: FilePath, marks: Marks) -> None:
        from pathproof.formats.writers.writing import write_network

        write_network(marks.network, path, "geojson", marks)


def _saved(picture: "Picture", path: FilePath | None) -> "Picture":
    if path is not None:
        picture.save(path)
    return picture
