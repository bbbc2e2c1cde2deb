"""Keeps other people's text from steering a terminal."""

from __future__ import annotations

import re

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
