"""Printing that works in any locale, and into a pipe that is closed early."""

from __future__ import annotations

import codecs
import io
import os
import re
import sys

_HANDLER = "hardsched-spelled"
_SPELLINGS = {
    **{"→": "->", "≤": "<=", "≥": ">=", "−": "-", "×": "x", "·": "*", "²": "^2", "³": "^3", "…": "..."},
    **{"Σ": "sum ", "α": "alpha", "γ": "gamma", "δ": "delta", "ε": "epsilon", "∞": "infinity", "¬": "not ", "∨": "or"},
    **{"⌈": "ceil(", "⌉": ")", "⌊": "floor(", "⌋": ")", "ó": "o", "ý": "y"},
}
# C0, DEL and C1; the line and paragraph separators; the marks that reorder text; and surrogates, except those that
# stand for a printable byte of a file's name.
_CONTROL = re.compile(
    "[\\x00-\\x1f\\x7f-\\x9f\\u2028\\u2029\\u061c\\u200e\\u200f\\u202a-\\u202e\\u2066-\\u2069\\ud800-\\udc9f\\udd00-\\udfff]"
)


def escaped(text: str, *, keep_lines: bool = False) -> str:
    """The text with each control character spelled as Python spells it, so that it cannot steer a terminal.

    A line break is spelled too, since a name could forge a line with it, unless `keep_lines` says that it is ours.
    """
    return _CONTROL.sub(lambda found: "\n" if keep_lines and found[0] == "\n" else ascii(found[0])[1:-1], text)


def spell_out_symbols() -> None:
    """Where the terminal's encoding lacks a character."""
    codecs.register_error(_HANDLER, _spelled)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors=_HANDLER)


def _spelled(error: UnicodeError) -> tuple[str | bytes, int]:
    assert isinstance(error, UnicodeEncodeError)
    character = error.object[error.start]
    if "\udc80" <= character <= "\udcff":  # A byte of a file's name that the locale could not decode.
        return os.fsencode(character), error.start + 1
    return _SPELLINGS.get(character, ascii(character)[1:-1]), error.start + 1


def print_result(text: str) -> None:
    """Raises `OSError` if the text is lost, unless its reader has just stopped reading."""
    try:
        print(text, flush=True)
    except OSError as error:
        # Python flushes once more on exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if not isinstance(error, BrokenPipeError):
            raise
