"""Figures that need no window, and saving them."""

import io
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager

import matplotlib
from matplotlib.figure import Figure

from pathproof.display.pictures.file_types import picture_kind
from pathproof.support.files import FilePath, write_bytes

_NOT_XML = re.compile("[\\x00-\\x08\\x0b\\x0c\\x0e-\\x1f\\ufffe\\uffff]")


class Picture(Figure):
    """Shows itself in a notebook, even if pyplot was never imported."""

    def _repr_png_(self) -> bytes:
        return self.render("png", dpi=100)

    def render(self, kind: str, dpi: int = 150) -> bytes:
        undated = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}.get(kind)
        content = io.BytesIO()
        with drawing():
            self.savefig(content, format=kind, dpi=dpi, metadata=undated, facecolor="white")
        if kind != "svg":
            return content.getvalue()
        return _NOT_XML.sub("\ufffd", content.getvalue().decode()).encode()

    def save(self, path: FilePath) -> None:
        write_bytes(path, self.render(picture_kind(path)))


@contextmanager
def drawing() -> Iterator[None]:
    """Names are never formulas, and in SVG they stay text."""
    settings = {"text.parse_math": False, "text.usetex": False, "svg.fonttype": "none", "svg.hashsalt": ""}
    with matplotlib.rc_context(settings), warnings.catch_warnings():  # type: ignore[arg-type]
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        yield
