"""Which columns of a job table are read, which are left out, and which must be refused."""

from __future__ import annotations

import re
from collections.abc import Sequence

from hardsched.formats.options import Options
from hardsched.formats.tables import Header, Row, listed
from hardsched.formats.text import excerpt
from hardsched.formats.titles import (
    MEANINGS,
    TIMED,
    how_to_ignore,
    ignored_columns,
    key_of,
    machine_of,
    meaning_of,
    split_unit,
)
from hardsched.formats.units import unit_named
from hardsched.kernel.errors import InputError, warn
from hardsched.problems.source import counted

NOTHING = {"", "-", "–", "—", "n/a", "na", "#n/a", "null", "none"}

_ZERO = re.compile(r"0+([.,]0*)?")
_HARMLESS_AT_ZERO = ("setup", "release", "lag")
_ADVICE = {
    "setup": "add them to the times if every job has its own",
    "assignment": "call the column 'machine' to hold each job to the machines that it lists",
}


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
            elif not machine and not MEANINGS[key].is_held:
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
        """These, and those of the blocking times."""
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
                self.unheld[self.read.pop(key)] = "predecessors"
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

    def _refusal(self) -> str:
        columns = sorted(self.unheld)
        held = listed([f"{self.name(column)} ({MEANINGS[self.unheld[column]].phrase})" for column in columns])
        advice = [_ADVICE[meaning] for meaning in dict.fromkeys(self.unheld.values()) if meaning in _ADVICE]
        for column in columns:
            if (meaning := meaning_of(self.header.titles[column])) in ("before", "after"):
                advice.append(f"call the column 'blocking {meaning}' if it holds times and not jobs")
        subject, it = ("column", "it") if len(columns) == 1 else ("columns", "them")
        ways = ", or ".join([*advice, f"leave {it} out with {self._how_to_ignore(columns)}"])
        return f"the {subject} {held} would change the answer, and hardsched cannot take {it} into account: {ways}"

    def _how_to_ignore(self, columns: Sequence[int]) -> str:
        return how_to_ignore([self.header.titles[column] or str(column + 1) for column in columns])

    def _holds_jobs(self, key: str, rows: Sequence[Row]) -> bool:
        """Whether a column with the title of a blocking time lists jobs."""
        column, meanings = self.read[key], [meaning_of(title) for title in self.header.titles]
        naming = [each for each, meaning in enumerate(meanings) if meaning == "id"]
        ids = [{_plain(row.cells[each]) for each in naming} or {str(n), f"j{n}"} for n, row in enumerate(rows, 1)]
        known = set().union(*ids) - {""}
        lists = [_listed_jobs(row.cells[column], known) for row in rows]
        names = {name for names in lists for name in names}
        if any(not re.fullmatch(r"[0-9.,/]+", name) for name in names & known):
            return True
        is_alone = not {"before", "after"} <= set(meanings)
        if key == "blocking" or not is_alone or key_of(self.header.titles[column]) != key:
            return False
        if not names - {"0"} <= known or not names & known or (names == {"0"} and all(lists)):
            return False
        # Some job is last in any order, and none comes before itself.
        is_order = any(names in ([], ["0"]) for names in lists) and not any(map(set.intersection, ids, lists))
        return key == "after" or is_order


def _filled(rows: Sequence[Row], column: int) -> list[str]:
    return [cell for row in rows if (cell := row.cells[column]).lower() not in NOTHING]


def _listed_jobs(cell: str, known: set[str]) -> list[str]:
    if cell.lower() in NOTHING:
        return []
    for marks in (r"\0", r"[;,|\n]", r"[;,|&+\s]"):
        names = [name for each in re.split(marks, cell.strip("[](){}")) if (name := _plain(each))]
        if known.issuperset(names):
            break
    return names


def _plain(name: str) -> str:
    """pandas writes the numbers of a column with gaps as 1.0."""
    return name.strip(" '\"").lower().removesuffix(".0")
