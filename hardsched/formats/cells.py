"""Takes the numbers of a layout one after another, and names the line where one is wrong or missing."""

from __future__ import annotations

from collections.abc import Sequence

from hardsched.formats.layouts import count_in
from hardsched.formats.options import Options
from hardsched.formats.spelling import Spelling
from hardsched.formats.tables import Row
from hardsched.formats.text import excerpt
from hardsched.kernel.errors import InputError
from hardsched.problems import Number
from hardsched.problems.source import counted


class Cells:
    def __init__(self, rows: Sequence[Row], file: str, options: Options, line: int = 1) -> None:
        self.file, self.line = file, line
        """The line of the cell that was taken last."""
        self._left = [(row.line, cell) for row in reversed(rows) for cell in reversed(row.cells)]
        self._spelling = Spelling((cell for row in rows for cell in row.cells), file, options.decimal, False)

    def __len__(self) -> int:
        return len(self._left)

    def whole(self, what: str, least: int = 0, most: int | None = None) -> int:
        number = count_in((cell := self._take(what)).removesuffix(".0"))
        if number < least or (most is not None and number > most):
            span = f"from {least:,} to {most:,}" if most is not None else f"of at least {least:,}"
            raise self.error(f"{what} must be a whole number {span}, not {excerpt(cell)}")
        return number

    def amount(self, what: str) -> Number:
        return self._spelling.number(self._take(what), what, self.line)

    def signed(self, what: str) -> Number:
        cell = self._take(what)
        number = self._spelling.number(cell.removeprefix("-"), what, self.line)
        return -number if cell.startswith("-") else number

    def end(self, last: str) -> None:
        if self._left:
            cause = f"the counts do not come out: {last} is followed by {counted(len(self), 'more number')}"
            raise InputError(cause, self.file, self._left[-1][0])

    def error(self, cause: str) -> InputError:
        return InputError(cause, self.file, self.line)

    def _take(self, what: str) -> str:
        if not self._left:
            raise self.error(f"the numbers end too soon: {what} is missing")
        self.line, cell = self._left.pop()
        return cell
