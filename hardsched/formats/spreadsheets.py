"""A sheet of a workbook, as the text that the readers of tables take."""

from __future__ import annotations

from hardsched.errors import InputError
from hardsched.formats.options import Options


def as_text(data: bytes, file: str, options: Options) -> tuple[str, str]:
    """The sheet as tab-separated text with a line for each row, and a phrase that names it."""
    raise InputError("this is a workbook or an archive, not text: save the table as CSV", file)
