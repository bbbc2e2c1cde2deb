"""A scheduling instance from a table with a row for each job."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Any
from unicodedata import normalize

from hardsched.errors import InputError, ModelError, unknown
from hardsched.formats.options import Options
from hardsched.formats.spelling import Spelling
from hardsched.formats.tables import Header, Row, machine_of, meaning_of, rows_below
from hardsched.formats.text import excerpt, located, placed, warn
from hardsched.problems import Job, Machine, Scheduling
from hardsched.problems.numbers import whole
from hardsched.problems.source import counted, within_limit

_NUMERIC = ("time", "weight", "count", "before", "after")
_NOTHING = {"", "-", "–", "—", "n/a", "na", "#n/a", "null", "none"}
_NEVER = _NOTHING - {""} | {"inf", "infinity", "∞"}
_NUMBERED = re.compile(r"(?:m|machine)?[ _-]?([0-9]{1,7})", re.IGNORECASE)


def read_jobs(header: Header, text: str, file: str, options: Options) -> tuple[Scheduling, str]:
    rows = rows_below(header, text, file)
    within_limit(len(rows), "jobs")
    table = _Table(header, rows, file, options)
    if "weight" in table.columns and options.objective is None:
        warn("the makespan ignores the weights: -p objective=weighted-completion uses them", file, header.line)
    jobs = [table.job(row, number) for number, row in enumerate(rows, 1)]
    _warn_of_lookalikes(jobs, file)
    try:
        return scheduling(table.machines, jobs, options), ""
    except ModelError as error:
        raise placed(error, file, rows[int(error.path[1])].line if error.path[0] == "jobs" else None) from None


def _warn_of_lookalikes(jobs: Sequence[Job], file: str) -> None:
    """A slip in a label drops a constraint."""
    for what, labels in (
        ("resources", (name for job in jobs for name in job.resources)),
        ("cliques", (job.clique for job in jobs)),
        ("parts", (job.part for job in jobs)),
    ):
        seen: dict[str, str] = {}
        for label in filter(None, dict.fromkeys(labels)):
            if (other := seen.setdefault(normalize("NFKC", label).casefold().rstrip("."), label)) != label:
                warn(f"{excerpt(other)} and {excerpt(label)} are read as different {what}", file)
                break


def scheduling(machines: Sequence[str], jobs: Sequence[Job], options: Options) -> Scheduling:
    objective: Any = options.objective or "makespan"
    return Scheduling(objective, [Machine(id_) for id_ in machines], jobs)


def machine_ids(options: Options, timed: Sequence[str] = (), mentioned: Sequence[str] = ()) -> list[str]:
    """From `-p machines=`, the machines that have a column of times, and those that jobs name as eligible."""
    if options.machines is None:
        if not timed:
            raise InputError("the jobs need machines: give their number with -p machines=M, or their names as a,b,c")
        return list(timed)
    if not re.fullmatch(r"[-+.0-9eE/]*", options.machines):
        return [name.strip() for name in options.machines.split(",") if name.strip()]
    count = within_limit(whole(options.machines, "machines", least=1), "machines")
    names = list(timed or dict.fromkeys(mentioned))
    numbers = [int(match[1]) for match in map(_NUMBERED.fullmatch, names) if match]
    if len(numbers) == len(names) and len(timed) < count:
        first = 1 if numbers and 0 not in numbers else 0
        given = dict(zip(numbers, timed))
        if max(numbers, default=0) < first + count:
            return [given.get(number, f"m{number}") for number in range(first, first + count)]
    elif len(names) == count:
        return names
    listed = excerpt(", ".join(names[:20]))
    raise InputError(f"there are {counted(count, 'machine')}, but the table names {listed}: give -p machines=a,b,c")


class _Table:
    def __init__(self, header: Header, rows: list[Row], file: str, options: Options) -> None:
        self.file = file
        self.columns: dict[str, int] = {}
        timed: dict[str, int] = {}
        with located(file, header.line):
            self._sort_columns(header, rows, options, timed)
            mentioned = [name for row in rows for name in self._names(row, "eligible", timed) or ()]
            self.machines = machine_ids(options, list(timed), mentioned)
            self.by_key = {_key(id_): id_ for id_ in self.machines} | {id_: id_ for id_ in self.machines}
            self.timed = {self._machine(name): column for name, column in timed.items()}
        numeric = [*timed.values(), *(self.columns[key] for key in _NUMERIC if key in self.columns)]
        cells = (row.cells[column] for row in rows for column in numeric)
        self.spelling = Spelling(cells, file, options.decimal, header.separator == ";")

    def _sort_columns(self, header: Header, rows: list[Row], options: Options, timed: dict[str, int]) -> None:
        named = {name.strip().lower() for name in (options.machines or "").split(",")} - {""}
        others = []
        for column, title in enumerate(header.titles):
            machine = title if title.lower() in named else machine_of(title)
            found, key = (timed, machine) if machine else (self.columns, meaning_of(title))
            if key is None or (key == "id" and key in found):
                others += [column] if any(row.cells[column] for row in rows) else []
            elif found.setdefault(key, column) != column:
                raise InputError(f"the columns {header.titles[found[key]]!r} and {title!r} mean the same: remove one")
        if "time" not in self.columns and not timed:
            raise InputError(
                "no column holds the times: name it 'time', or name the machines that have one with -p machines=a,b,c"
            )
        if others:
            titles = ", ".join(excerpt(header.titles[column]) for column in others[:10])
            warn(f"ignored {counted(len(others), 'column')} of no meaning here: {titles}", self.file, header.line)

    def job(self, row: Row, number: int) -> Job:
        with located(self.file, row.line):
            id_ = row.cells[self.columns["id"]] if "id" in self.columns else f"j{number}"
            if not id_:
                raise InputError("the row has no job name")
            keys: dict[str, Any] = {key: cell for key in ("clique", "part") if (cell := self._cell(row, key))}
            for key in _NUMERIC:
                if cell := self._cell(row, key):
                    keys[key] = self.spelling.number(cell, f"the {key} of job {id_!r}", row.line)
            blocking = [keys.pop("before", 0), keys.pop("after", 0)]
            if pair := self._names(row, "blocking"):
                if any(blocking):
                    raise InputError("the row gives its blocking twice")
                blocking = [self.spelling.number(cell, f"the blocking of job {id_!r}", row.line) for cell in pair]
            cells = {machine: row.cells[column] for machine, column in self.timed.items()}
            barred = {m for m, cell in cells.items() if cell.lower() in _NEVER or not (cell or "time" in keys)}
            times = {
                machine: self.spelling.number(cell, f"a time of job {id_!r}", row.line)
                for machine, cell in cells.items()
                if cell and machine not in barred
            }
            names = self._names(row, "eligible", self.by_key)
            eligible = [self._machine(name) for name in names] if names else None
            if barred:
                eligible = [machine for machine in eligible or self.machines if machine not in barred]
            resources = self._names(row, "resources") or ()
            return Job(id_, times=times or None, eligible=eligible, resources=resources, blocking=blocking, **keys)

    def _cell(self, row: Row, key: str) -> str:
        cell = row.cells[self.columns[key]] if key in self.columns else ""
        return "" if cell.lower() in _NOTHING else cell

    def _names(self, row: Row, key: str, known: Any = ()) -> list[str] | None:
        """A list in a cell. Spaces split it only if nothing else does, and it is not one name."""
        cell = self._cell(row, key).strip("[](){} ")
        if not cell or (key == "eligible" and cell.lower() in ("all", "any", "*") and cell not in known):
            return None
        marks = [mark for mark in "\n;|," if mark in cell]
        is_one = cell in known or _NUMBERED.fullmatch(cell)
        names = cell.split(marks[0]) if marks else [cell] if is_one else cell.split()
        if key == "resources" and not marks and len(names) > 1:
            warn("spaces split a list of resources: end the cell with ';' if it holds one name", self.file)
        return [bare for name in names if (bare := name.strip(" '\""))]

    def _machine(self, name: str) -> str:
        if found := self.by_key.get(name) or self.by_key.get(_key(name)):
            return found
        raise InputError(unknown("machine", name[:200], self.machines[:1000]))


def _key(name: str) -> str:
    """M2, machine 2 and 2 are one machine."""
    match = _NUMBERED.fullmatch(name)
    return f"#{int(match[1])}" if match else name.lower()
