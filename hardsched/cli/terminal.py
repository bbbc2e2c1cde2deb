"""Printing that works in any locale, and into a pipe that is closed early."""

from __future__ import annotations

import codecs
import io
import os
import sys

from hardsched.report.escaping import escaped

__all__ = ["escaped", "print_result", "spell_out_symbols"]

_HANDLER = "hardsched-spelled"
_SPELLINGS = {
    **{"→": "->", "≤": "<=", "≥": ">=", "−": "-", "×": "x", "·": "*", "²": "^2", "³": "^3", "…": "..."},
    **{"Σ": "sum ", "α": "alpha", "γ": "gamma", "δ": "delta", "ε": "epsilon", "∞": "infinity", "¬": "not ", "∨": "or"},
    **{"⌈": "ceil(", "⌉": ")", "⌊": "floor(", "⌋": ")", "ó": "o", "ý": "y"},
}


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
        print(escaped(text, keep_lines=True), flush=True)
    except OSError as error:
        # Python flushes once more on exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if not isinstance(error, BrokenPipeError):
            raise
