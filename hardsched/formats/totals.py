"""The rows of a table that sum up other rows, and so are no jobs or items."""

from __future__ import annotations

import re
from bisect import bisect
from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import accumulate
from statistics import median
from typing import NamedTuple

from hardsched.formats.text import excerpt
from hardsched.kernel.errors import InputError, warn
from hardsched.kernel.numbers import total
from hardsched.problems import Number

_TOTAL = r"(?:grand|sub)?[ -]?totals?|totale|totaal|totalt|gesamt(?:summe)?|(?:zwischen)?summe|итого|合计|合計|总计|σ|∑"
_ALL = r"^all(?: (?:jobs|tasks|items|orders))?:?$"
_ANY = re.compile(rf"(?<![^\W_])(?:{_TOTAL}|sums?|somme|suma|soma|overall|altogether|insgesamt|tot)(?![^\W_])|{_ALL}")
_PLAIN = re.compile(
    rf"\W*(?:{_TOTAL}|sum)(?:[\W_]+(?:of|all|in|jobs|tasks|times?|duration|work|h|hrs|hours|min|minutes|days))*\W*"
)
_STATISTICS: dict[str, Callable[[list[Fraction]], Number]] = {
    **dict.fromkeys(("average", "avg", "mean"), lambda values: Fraction(total(values), len(values))),
    **dict.fromkeys(("max", "maximum"), max),
    **dict.fromkeys(("min", "minimum"), min),
    "median": median,
    "count": len,
}
_NUMERAL = re.compile(r"[-+0-9.,:/ ]*")


class Row(NamedTuple):
    line: int
    cells: list[str]


class Columns(NamedTuple):
    names: Sequence[int]
    times: Sequence[int]
    copies: int | None
    value: Callable[[Row, int], Number | None]
    """The number in a cell, if it holds one."""


def is_total(label: str) -> bool:
    """Whether a label says "total" and hardly more."""
    return len(label) < 100 and bool(_PLAIN.fullmatch(label.lower()))


def without_totals(rows: list[Row], columns: Columns, file: str) -> tuple[list[Row], list[int]]:
    """The other rows, and the lines of the totals. A label raises the suspicion, and the arithmetic settles it."""
    labels = {index: label for index, row in enumerate(rows) if (label := _label(row, columns)) is not None}
    if not labels:
        return rows, []
    sums = _Sums(rows, sorted(labels), columns)
    dropped, are_several = set(), sum(bool(re.search(_TOTAL, label.lower())) for label in labels.values()) > 1
    for index, label in labels.items():
        row = rows[index]
        is_plain = is_total(label) and _is_named_by(row, label, columns)
        if statistic := _STATISTICS.get(label.lower().rstrip(":")):
            if not sums.is_statistic(index, statistic):
                continue
        elif not sums.adds_up(index, least=1 if is_plain or (label and are_several) else 2):
            is_last = not sums.jobs or index > sums.jobs[-1]
            if is_plain and (is_last or not sums.values(index)):
                differs = ", though it is not the sum of the other rows" * bool(sums.values(index))
                warn(f"the row {excerpt(label)} is left out as a total{differs}", file, row.line)
                dropped.add(index)
            elif label and sums.is_large(index):
                cause = f"the row {excerpt(label)} is not the sum of the rows above or below it"
                if is_plain and label.lower() != "sum":
                    raise InputError(f"{cause}: remove it if it is a total, or rename it", file, row.line)
                warn(f"{cause}, so it is not taken for a total", file, row.line)
            elif is_plain:
                warn(f"the row {excerpt(label)} is too small for a total, so it is kept", file, row.line)
            continue
        dropped.add(index)
        if len(dropped) <= 10:
            warn(f"the row {excerpt(label) if label else 'without a name'} is left out as a total", file, row.line)
    return [row for index, row in enumerate(rows) if index not in dropped], [rows[i].line for i in sorted(dropped)]


def _label(row: Row, columns: Columns) -> str | None:
    """The words that make a row a suspect, or "" if it is one for having no name."""
    names = [row.cells[column] for column in columns.names]
    first = next(filter(None, row.cells), "")
    others = [first] if any(names) else [cell for cell in row.cells if not _NUMERAL.fullmatch(cell)][:1]
    for label in dict.fromkeys(names + others):
        if _ANY.search(lower := label[:200].lower()) or lower.rstrip(":") in _STATISTICS:
            return label
    return "" if names and not any(name.strip("-–—") for name in names) else None


def _is_named_by(row: Row, label: str, columns: Columns) -> bool:
    """A job may have a customer called Total."""
    return all(row.cells[column] == label or _NUMERAL.fullmatch(row.cells[column]) for column in columns.names)


class _Sums:
    def __init__(self, rows: list[Row], suspects: list[int], columns: Columns) -> None:
        self.rows, self.suspects = rows, suspects
        self.cells = {column: [columns.value(row, column) for row in rows] for column in columns.times}
        counts = [1 if columns.copies is None else columns.value(row, columns.copies) or 1 for row in rows]
        skipped = set(suspects)
        self.jobs = [index for index in range(len(rows)) if index not in skipped]
        self.running: dict[int, list[list[Number]]] = {}
        for column, values in self.cells.items():
            plain = [0 if index in skipped else value or 0 for index, value in enumerate(values)]
            total(plain)  # Refuses fractions whose sum would have no end.
            copied = [value * count for value, count in zip(plain, counts)]
            self.running[column] = [list(accumulate(each, initial=0)) for each in (plain, copied)]

    def values(self, index: int) -> dict[int, Number]:
        return {column: value for column, values in self.cells.items() if (value := values[index]) is not None}

    def adds_up(self, index: int, least: int) -> bool:
        """Whether the row is the sum of at least `least` rows: all, those just above, or those just below."""
        place, size = bisect(self.suspects, index) - 1, len(self.rows)
        starts = [0, *(each + 1 for each in self.suspects[max(0, place - 20) : place])]
        ends = [size, *self.suspects[place + 1 : place + 21]]
        values = self.values(index)
        for start, end in [(0, size), *((start, index) for start in starts), *((index + 1, end) for end in ends)]:
            count = bisect(self.jobs, end - 1) - bisect(self.jobs, start - 1)
            if values and count >= least and all(self._fits(index, column, start, end, count) for column in values):
                return True
        # A job may have a suspect name too, and then it is part of the sum.
        return (
            len(self.suspects) < 20
            and size > least
            and bool(values)
            and all(
                value == total(each or 0 for each in self.cells[column]) - value for column, value in values.items()
            )
        )

    def is_statistic(self, index: int, statistic: Callable[[list[Fraction]], Number]) -> bool:
        if len(self.jobs) < 2 or not self.jobs[-1] < index < self.jobs[-1] + 10 or not (values := self.values(index)):
            return False
        for column, value in values.items():
            others = [Fraction(each) for job in self.jobs if (each := self.cells[column][job]) is not None]
            if not others or abs(Fraction(statistic(others) - value)) > self._rounding(index, column):
                return False
        return True

    def is_large(self, index: int) -> bool:
        """Whether it exceeds a neighbour, as any total of several rows does."""
        place = bisect(self.jobs, index)
        neighbours = self.jobs[max(0, place - 1) : place + 1]
        return any(
            value > self._value(job, column) for column, value in self.values(index).items() for job in neighbours
        )

    def _value(self, index: int, column: int) -> Number:
        return self.cells[column][index] or 0

    def _fits(self, index: int, column: int, start: int, end: int, count: int) -> bool:
        value, slack = self._value(index, column), self._rounding(index, column) * (count + 1)
        slack = min(slack, Fraction(value, 50))
        return any(-slack <= running[end] - running[start] - value <= slack for running in self.running[column])

    def _rounding(self, index: int, column: int) -> Number:
        """A spreadsheet saves numbers as it shows them, so each may be off by half a unit of its last place."""
        match = re.search(r"[.,]([0-9]{1,20})$", self.rows[index].cells[column])
        return Fraction(1, 2 * 10 ** min(len(match[1]), 12)) if match else 0
