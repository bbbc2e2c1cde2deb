"""Numbers as people and spreadsheets write them: with a decimal comma, or with marks between the thousands."""

from __future__ import annotations

import re
from collections.abc import Iterable

from hardsched.formats.text import excerpt, placed
from hardsched.kernel.errors import InputError
from hardsched.kernel.numbers import not_negative
from hardsched.problems import Number

_SPACED = re.compile(r"\+?[1-9][0-9]{0,2}([ '’\u00a0\u202f][0-9]{3})+([.,][0-9]+)?")
_FULL_WIDTH = str.maketrans("０１２３４５６７８９．，", "0123456789.,")
_EITHER = re.compile(r"\+?[1-9][0-9]{0,2}[.,][0-9]{3}")
_STYLES = {
    "point": re.compile(r"\+?([1-9][0-9]{0,2}(,[0-9]{3})+|[0-9]*)(\.[0-9]*)?([eE][+-]?[0-9]+)?"),
    "comma": re.compile(r"\+?([1-9][0-9]{0,2}(\.[0-9]{3})+|[0-9]*)(,[0-9]+)?([eE][+-]?[0-9]+)?"),
}


class Spelling:
    """One file has one decimal mark. A cell such as 1,234 is read only if another cell, or the user, says which."""

    def __init__(self, cells: Iterable[str], file: str, decimal: str | None, semicolons: bool) -> None:
        self.file, self.semicolons = file, semicolons
        marked = (cell for cell in map(_unspaced, cells) if "," in cell or "." in cell)
        shown = (style for cell in marked if not _EITHER.fullmatch(cell) for style in _STYLES if _fits(cell, style))
        self.style = decimal or next(shown, None)

    def number(self, cell: str, what: str, line: int) -> Number:
        if len(cell) < 20 and cell.isascii() and cell.isdigit():
            return int(cell)
        try:
            return not_negative(self._plain(_unspaced(cell)), what)
        except InputError as error:
            raise placed(error, self.file, line) from None

    def _plain(self, cell: str) -> str:
        if ("," not in cell and "." not in cell) or not any(_fits(cell, style) for style in _STYLES):
            return cell
        # Semicolons between cells are the habit of the countries that write a thousand as 1.000.
        if self.style is None and ("," in cell or self.semicolons):
            whole, decimal = re.sub("[.,]", "", cell), cell.replace(",", ".")
            raise InputError(f"{cell} may be {whole} or the decimal {decimal}: give -p decimal=comma or =point")
        if not _fits(cell, self.style or "point"):
            raise InputError(f"{excerpt(cell)} does not fit the decimal {self.style} of this file")
        return cell.replace(".", "").replace(",", ".") if self.style == "comma" else cell.replace(",", "")


def _fits(cell: str, style: str) -> bool:
    return bool(_STYLES[style].fullmatch(cell.removeprefix("-")))


def _unspaced(cell: str) -> str:
    cell = cell if cell.isascii() else cell.translate(_FULL_WIDTH)
    return re.sub(r"[^0-9.,]", "", cell) if not cell.isdigit() and _SPACED.fullmatch(cell) else cell
