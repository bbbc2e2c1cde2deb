"""Units of time, in the titles of columns and in cells."""

from __future__ import annotations

import re
from collections.abc import Iterable
from fractions import Fraction

from hardsched.formats.spelling import Spelling
from hardsched.formats.text import excerpt
from hardsched.kernel.errors import InputError
from hardsched.kernel.numbers import ratio
from hardsched.problems import Number

_NAMES = {
    "years": "y yr yrs year years",
    "months": "mo month months",
    "weeks": "w wk wks week weeks wochen",
    "days": "d day days workdays tag tage jours",
    "shifts": "shift shifts",
    "hours": "h hr hrs hour hours std stunden heures horas h:mm hh:mm h:mm:ss hh:mm:ss",
    "minutes": "m min mins minute minutes minuten minutos m:ss mm:ss",
    "seconds": "s sec secs second seconds sek sekunden",
    "milliseconds": "ms msec millis millisecond milliseconds",
    "microseconds": "us µs μs microsecond microseconds",
    "nanoseconds": "ns nanosecond nanoseconds",
}
_UNITS = {name: unit for unit, names in _NAMES.items() for name in names.split()}
# A day may have 8 hours or 24, and a week 5 days or 7, so the longer units convert to nothing.
_SECONDS: dict[str, Number] = {
    "hours": 3600,
    "minutes": 60,
    "seconds": 1,
    "milliseconds": Fraction(1, 10**3),
    "microseconds": Fraction(1, 10**6),
    "nanoseconds": Fraction(1, 10**9),
}
_TERM = re.compile(r"([0-9.,/]*[0-9])\s*([^\W\d_]+)\.?\s*")
_CLOCK = re.compile(r"(?:([0-9]{1,9}) days?,? )?([0-9]{1,9}):([0-5][0-9])(?::([0-5][0-9](?:\.[0-9]{1,9})?))?")
_LONGEST = 100


def unit_named(word: str) -> str | None:
    return _UNITS.get(word.lower().removeprefix("in ").strip(" ."))


def terms(cell: str, note: str = "") -> list[tuple[str | Number, str]]:
    """The amounts and units of a cell such as "1 h 30 min" or "1:30:00". `note` is the unit in the column's title."""
    if cell.isdigit() or len(cell) > _LONGEST:
        return []
    if match := _CLOCK.fullmatch(cell):
        days, first, second, third = match.groups()
        if third is None and note.lower() in ("m:ss", "mm:ss"):
            return [(int(first), "minutes"), (int(second), "seconds")]
        if third is None and unit_named(note) != "hours":
            return []
        return [
            (24 * int(days or 0) + int(first), "hours"),
            (int(second), "minutes"),
            (Fraction(third or 0), "seconds"),
        ]
    found = [(amount, unit_named(word)) for amount, word in _TERM.findall(cell)]
    known: list[tuple[str | Number, str]] = [(amount, unit) for amount, unit in found if unit]
    return known if len(known) == len(found) and not _TERM.sub("", cell) else []


def numerals(cells: Iterable[str]) -> Iterable[str]:
    """The cells without their units, to find the decimal mark in."""
    for cell in cells:
        if "," in cell or "." in cell:
            yield from [amount for amount, _ in terms(cell) if isinstance(amount, str)] or [cell]


class Clock:
    """Reads the lengths of time of one table in one unit: the first in a title, or else the longest in a cell."""

    def __init__(self, columns: Iterable[tuple[str, list[str]]], spelling: Spelling) -> None:
        """Each column is the unit in its title, and its cells. The jobs' own times come first."""
        self.spelling = spelling
        self.units: dict[str, None] = {}
        for note, cells in columns:
            in_cells = {unit for cell in cells for _, unit in terms(cell, note)}
            self.units |= dict.fromkeys(filter(None, [unit_named(note), *(u for u in _NAMES if u in in_cells)]))
        self.unit = next(iter(self.units), None)

    def time(self, cell: str, note: str, what: str, line: int) -> Number:
        if parts := terms(cell, note):
            amounts = ((self.spelling.number(a, what, line) if isinstance(a, str) else a, unit) for a, unit in parts)
            return ratio(sum(self._converted(amount, unit, what) for amount, unit in amounts), 1)
        if _CLOCK.fullmatch(cell):
            cause = f"{what} must be a number: {excerpt(cell)} may be hours or minutes"
            raise InputError(f"{cause}, so end the column's title with (h:mm) or (mm:ss)")
        amount = self.spelling.number(cell, what, line)
        if len(self.units) < 2 or not amount:
            return amount
        if not (unit := unit_named(note)):
            raise InputError(f"{what} has no unit, and the table has {' and '.join(self.units)}: put one in the title")
        return self._converted(amount, unit, what)

    def _converted(self, amount: Number, unit: str, what: str) -> Number:
        if unit == self.unit or not amount:
            return amount
        if unit not in _SECONDS or self.unit not in _SECONDS:
            cause = f"{what} is in {unit} and others are in {self.unit}"
            raise InputError(f"{cause}, which convert only by your calendar: give all times in one unit")
        return ratio(amount * _SECONDS[unit], _SECONDS[self.unit])
