"""What all charts share: one style, the same bytes each time, and a mark of their origin."""

from __future__ import annotations

import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib.style
from matplotlib.figure import Figure

from hardsched.formats.seals import SIGNATURE
from hardsched.processes.system import Lock

WIDTH = 7.0
"""Inches: the width of a page's text."""
FONT_SIZE = 8
LETTER = 0.63
"""The usual width of a letter, in font sizes."""

_STYLE: dict[Any, Any] = {
    "text.parse_math": False,
    "font.size": FONT_SIZE,
    "svg.fonttype": "none",
    "svg.hashsalt": "hardsched",
    "pdf.fonttype": 42,
    "hatch.linewidth": 0.5,
    "axes.linewidth": 0.6,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "grid.color": "#e4e4e4",
    "grid.linewidth": 0.5,
    "legend.frameon": False,
}
_METADATA: dict[str, dict[str, str | None]] = {
    "svg": {"Creator": None, "Date": None, "Format": None, "Type": None},
    "png": {"Software": SIGNATURE.decode()},
    "pdf": {"Creator": SIGNATURE.decode(), "CreationDate": None},
}
_SVG_START = b'<?xml version="1.0" encoding="utf-8"?>\n<!-- %b -->\n' % SIGNATURE
_HTML_START = b"<!doctype html>\n<!-- %b -->\n" % SIGNATURE
_drawing = Lock()
"""Matplotlib has one set of settings for all threads, so they draw in turn."""


@contextmanager
def styled() -> Iterator[None]:
    """Figures are built and saved in here, where the user's own settings have no effect."""
    with _drawing, matplotlib.style.context(["default", _STYLE]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        yield


def saved(figure: Figure, format_: str) -> bytes:
    stream = io.BytesIO()
    figure.savefig(stream, format=format_, dpi=200, metadata=_METADATA[format_])
    data = stream.getvalue()
    return _SVG_START + data[data.index(b"<svg") :] if format_ == "svg" else data


def inline_svg(figure: Figure) -> str:
    return saved(figure, "svg").removeprefix(_SVG_START).decode()


def html_file(page: str) -> bytes:
    return _HTML_START + page.encode(errors="replace")
