"""Which columns of a job table are read, which are left out, and which must be refused."""

from __future__ import annotations

import re
from collections.abc import Sequence

from hardsched.formats.job_lists import NOTHING, JobNames
from hardsched.formats.options import Options
from hardsched.formats.tables import Header, Row, listed
from hardsched.formats.text import excerpt
from hardsched.formats.titles import (
    DATES,
    MEANINGS,
    ORDERS,
    TIMED,
    how_to_ignore,
    ignored_columns,
    is_certain,
    key_of,
    machine_of,
    meaning_of,
    split_unit,
)
from hardsched.formats.units import unit_named
from hardsched.kernel.errors import InputError, warn
from hardsched.problems.source import counted

_ZERO = re.compile(r"0+([.,]0*)?")
_HARMLESS_AT_ZERO = ("setup", "release", "lag")
_ADVICE = {
    "setup": "add them to the times if every job has its own",
    "assignment": "call the column 'machine' to hold each job to the machines that it lists",
    "order": "call the column 'predecessors' or 'successors' if it lists those",
    **{key: f"call the column {key!r} if it holds {MEANINGS[key].phrase}" for key in (*DATES, *ORDERS)},
}
_CALENDAR = re.compile(
    r"\b[0-9]{1,4}([-/.])[0-9]{1,2}\1[0-9]{1,4}|[0-9]{4}-w?[0-9]{2}\b|^[0-9]{1,2}\.[0-9]{1,2}\.$|[0-9] ?[ap]m\b"
    r"|\b(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)|\b(mon|tues?|wed(nes)?|thu(rs)?|fri|sat(ur)?|sun)(day)?\b"
    r"|today|tomorrow",
    re.IGNORECASE,
)
_LIKE_A_DATE = re.compile(r"[0-3]?[0-9]/[0-3]?[0-9]|20[0-9]{2}[01][0-9][0-3][0-9]|4[3-7][0-9]{3}")
"""Numbers that may be a day and a month, a date without marks, or a spreadsheet's count of days."""


class JobColumns:
    def __init__(self, header: Header, options: Options) -> None:
        self.header = header
        self.read: dict[str, int] = {}
        """By meaning."""
        self.timed: dict[str, int] = {}
        """By the machine whose times they hold."""
        self.unheld: dict[int, str] = {}
        self.unknown: list[int] = []
        self.ignored = ignored_columns(header.titles, options.ignore)
        named = {name.strip().lower() for name in (options.machines or "").split(",") if not name.strip().isdigit()}
        for column, title in enumerate(header.titles):
            if column in self.ignored:
                continue
            machine = machine_of(title, named - {""})
            found, key = (self.timed, machine) if machine else (self.read, meaning_of(title))
            if key is None or (key == "id" and key in found):
                self.unknown.append(column)
            elif not machine and not (MEANINGS[key].is_held and is_certain(title, key)):
                self.unheld[column] = key
            elif found.setdefault(key, column) != column:
                cause = f"the columns {self.name(found[key])} and {self.name(column)} mean the same"
                raise InputError(f"{cause}: leave one out, as with {how_to_ignore([title])}")
        if not self.times:
            raise InputError(
                "no column holds the times: name it 'time', or name the machines that have one with -p machines=a,b,c"
            )

    @property
    def times(self) -> list[int]:
        """The columns of the jobs' own times."""
        return [*([self.read["time"]] if "time" in self.read else []), *self.timed.values()]

    @property
    def lengths(self) -> list[int]:
        """These, and those of the blocking times and the dates."""
        return [*self.times, *(self.read[key] for key in TIMED if key != "time" and key in self.read)]

    def name(self, column: int) -> str:
        return excerpt(title) if (title := self.header.titles[column]) else f"untitled column {column + 1}"

    def note(self, column: int) -> str:
        """The unit in a column's title, which may be all of it."""
        proper, note = split_unit(self.header.titles[column])
        return note or (proper if meaning_of(proper) == "time" and unit_named(proper) else "")

    def settle(self, rows: Sequence[Row], file: str) -> None:
        """Refuse the columns that would change the answer, and warn of the others that are left out."""
        for key in ("after", "before", "blocking"):
            if key in self.read and self._holds_jobs(key, rows):
                self._take_as_order(self.read.pop(key), rows, file)
        for key in (*DATES, *ORDERS):
            if key in self.read and not any(row.cells[self.read[key]] for row in rows):
                del self.read[key]
            elif key in self.read and key in DATES:
                self._refuse_calendar(self.read[key], rows, file)
        for column, meaning in list(self.unheld.items()):
            cells = _filled(rows, column)
            if not cells or (meaning in _HARMLESS_AT_ZERO and all(map(_ZERO.fullmatch, cells))):
                del self.unheld[column]
                self.unknown.append(column)
        if self.unheld:
            raise InputError(self._refusal())
        self.unknown = sorted(column for column in self.unknown if any(row.cells[column] for row in rows))
        for column in self.unknown:
            units = {unit_named(cell) for cell in _filled(rows, column)}
            if (
                None not in units
                and len(units) > 1
                and re.search("unit|uom", key_of(self.header.titles[column]) or "unit")
            ):
                cause = f"the column {self.name(column)} gives the rows different units: write them beside the times"
                raise InputError(f"{cause}, as in '30 min', or leave it out with {self._how_to_ignore([column])}")
        if self.unknown:
            names = listed([self.name(column) for column in self.unknown])
            warn(f"ignored {counted(len(self.unknown), 'column')} of no meaning here: {names}", file, self.header.line)
        if len({unit_named(note) or note.lower() for note in map(self.note, self.lengths)}) > 1:
            for column in self.lengths:
                if not unit_named(self.note(column)) and all(cell[-1].isdigit() for cell in _filled(rows, column)):
                    cause = f"the column {self.name(column)} has no known unit, so it is read in that of the others"
                    warn(cause, file, self.header.line)

    def phrases(self, rows: Sequence[Row], unit: str | None) -> list[str]:
        """What each column that is read became."""
        in_unit = f" in {unit}" if unit else ""
        phrases = [f"{self.name(self.read['time'])} as the time{in_unit}"] if "time" in self.read else []
        if self.timed:
            names, machines = listed([self.name(each) for each in self.timed.values()]), len(self.timed)
            phrases.append(f"{names} as the times{in_unit} on {counted(machines, 'machine')}")
        others = ((key, column) for key, column in self.read.items() if key not in ("id", "time"))
        return phrases + [f"{self.name(c)} as {MEANINGS[key].phrase}" for key, c in others if _filled(rows, c)]

    def job_names(self, rows: Sequence[Row]) -> JobNames:
        """The jobs go by every column of names, such as both "ID" and "Name", and also by one that is left out."""
        return JobNames(rows, [each for each, title in enumerate(self.header.titles) if meaning_of(title) == "id"])

    def _take_as_order(self, column: int, rows: Sequence[Row], file: str) -> None:
        """Under "before" may stand the jobs that come before this one, or those that it comes before."""
        if key_of(self.header.titles[column]) != "after" or "predecessors" in self.read:
            self.unheld[column] = "order"
            return
        self.read["predecessors"] = column
        if all(re.fullmatch(r"[0-9.]+", cell) for cell in _filled(rows, column)):
            cause = f"the column {self.name(column)} names jobs, so it is read as their predecessors"
            warn(f"{cause}: call it 'blocking after' if it holds times", file, self.header.line)

    def _refuse_calendar(self, column: int, rows: Sequence[Row], file: str) -> None:
        advice = "give the time since the start of the schedule, in the unit of the jobs' times"
        for row in rows:
            if not (cell := row.cells[column]).isdigit() and _CALENDAR.search(cell[:100]):
                cause = f"the column {self.name(column)} has the calendar date {excerpt(cell)}"
                way_out = f"leave it out with {self._how_to_ignore([column])}"
                raise InputError(f"{cause}, and hardsched knows no calendar: {advice}, or {way_out}", file, row.line)
        if (cells := _filled(rows, column)) and all(map(_LIKE_A_DATE.fullmatch, cells)):
            cause = f"{excerpt(cells[0])} in the column {self.name(column)} is read as a number"
            warn(f"{cause}: if it is a calendar date, {advice}", file, self.header.line)

    def _refusal(self) -> str:
        columns = sorted(self.unheld)
        held = listed([f"{self.name(column)} ({MEANINGS[self.unheld[column]].phrase})" for column in columns])
        advice = [_ADVICE[meaning] for meaning in dict.fromkeys(self.unheld.values()) if meaning in _ADVICE]
        for column in columns:
            if (meaning := meaning_of(self.header.titles[column])) in ("before", "after"):
                advice.append(f"call the column 'blocking {meaning}' if it holds times and not jobs")
        subject, it = ("column", "it") if len(columns) == 1 else ("columns", "them")
        ways = ", or ".join([*advice, f"leave {it} out with {self._how_to_ignore(columns)}"])
        is_unclear = all(MEANINGS[meaning].is_held or meaning == "order" for meaning in self.unheld.values())
        why = f"is not sure how to read {it}" if is_unclear else f"cannot take {it} into account"
        return f"the {subject} {held} would change the answer, and hardsched {why}: {ways}"

    def _how_to_ignore(self, columns: Sequence[int]) -> str:
        return how_to_ignore([self.header.titles[column] or str(column + 1) for column in columns])

    def _holds_jobs(self, key: str, rows: Sequence[Row]) -> bool:
        """Whether a column with the title of a blocking time lists jobs."""
        column, meanings = self.read[key], [meaning_of(title) for title in self.header.titles]
        jobs = self.job_names(rows)
        lists = [jobs.split(row.cells[column]) for row in rows]
        names = {name for names in lists for name in names}
        known = set(filter(jobs.matching, names))
        if any(not re.fullmatch(r"[0-9.,/]+", name) for name in known):
            return True
        is_alone = not {"before", "after"} <= set(meanings)
        if key == "blocking" or not is_alone or key_of(self.header.titles[column]) != key:
            return False
        if names != known or not known or (names == {"0"} and all(lists)):
            return False
        # Some job is last in any order, and none comes before itself.
        is_own = any(index in jobs.matching(name) for index, names in enumerate(lists) for name in names)
        return key == "after" or (any(names in ([], ["0"]) for names in lists) and not is_own)


def _filled(rows: Sequence[Row], column: int) -> list[str]:
    return [cell for row in rows if (cell := row.cells[column]).lower() not in NOTHING]
