"""A scheduling instance from a table with a row for each job."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Any

from hardsched.formats.job_columns import JobColumns
from hardsched.formats.job_lists import NOTHING
from hardsched.formats.options import Options
from hardsched.formats.spelling import Spelling
from hardsched.formats.tables import Header, Row, listed, refuse_failed_formula, split_totals, warn_of_lookalikes
from hardsched.formats.text import excerpt, located, placed
from hardsched.formats.titles import DATES, ORDERS
from hardsched.formats.units import Clock, numerals
from hardsched.kernel.errors import InputError, ModelError, unknown, warn
from hardsched.kernel.numbers import total, whole, within_limit
from hardsched.kernel.objectives import OBJECTIVES
from hardsched.problems import Job, Machine, Number, Scheduling
from hardsched.problems.source import counted

_NEVER = NOTHING - {""} | {"inf", "infinity", "∞"}
_NUMBERED = re.compile(r"(?:m|machine)?[ _#-]*([0-9]{1,7})(?:\.0)?", re.IGNORECASE)


def read_jobs(header: Header, text: str, file: str, options: Options) -> tuple[Scheduling, str]:
    """The instance, and a phrase that says what its columns became and what was left out."""
    with located(file, header.line):
        columns = JobColumns(header, options)
        rows, totals = split_totals(header, text, file, columns.times, options.decimal)
        within_limit(len(rows), "jobs")
        columns.settle(rows, file)
        table = _Table(columns, rows, file, options)
    jobs = [table.job(row, number) for number, row in enumerate(rows, 1)]
    for what, labels in (
        ("resources", (name for job in jobs for name in job.resources)),
        ("cliques", (job.clique for job in jobs)),
        ("parts", (job.part for job in jobs)),
    ):
        warn_of_lookalikes(filter(None, dict.fromkeys(labels)), what, file)
    _warn_of_doubtful_rows(jobs, rows, file)
    try:
        instance = scheduling(table.machines, jobs, options)
    except ModelError as error:
        raise placed(error, file, rows[int(error.path[1])].line if error.path[0] == "jobs" else None) from None
    _warn_of_unused_columns(instance, columns, file, options)
    left_out = [columns.name(column) for column in sorted([*columns.ignored, *columns.unknown])]
    if totals:
        left_out.append(f"the total{'s in lines' if len(totals) > 1 else ' in line'} {listed(totals)}")
    details = f"with {listed(columns.phrases(rows, table.clock.unit))}"
    return instance, f"{details}, leaving out {listed(left_out)}" if left_out else details


def _warn_of_unused_columns(instance: Scheduling, columns: JobColumns, file: str, options: Options) -> None:
    goal, line, has_dues = instance.goal, columns.header.line, "due" in instance.features
    if has_dues and goal.measure == "end":
        uses = "-p objective=max-lateness, total-tardiness or tardy-jobs uses them"
        warn(f"the objective {goal.name} ignores the due dates: {uses}, and a column 'deadline' binds", file, line)
    if "weight" in columns.read and (options.objective is None or (goal.measure != "end" and not goal.is_weighted)):
        weighted = "tardy-jobs" if goal.measure == "tardy" else "tardiness" if has_dues else "completion"
        subject = "the makespan" if options.objective is None else f"the objective {goal.name}"
        warn(f"{subject} ignores the weights: -p objective=weighted-{weighted} uses them", file, line)


def _warn_of_doubtful_rows(jobs: Sequence[Job], rows: Sequence[Row], file: str) -> None:
    """A total may have any label, and a job may have been commented out."""
    times = [job.time for job in jobs if job.time]
    if len(times) == len(jobs) > 3:
        for index in (0, -1):
            if times[index] == max(times) and 2 * times[index] == total(times):
                cause = f"{excerpt(jobs[index].id)} is read as a job, but its time is the sum of all others"
                warn(f"{cause}: remove the row if it is a total", file, rows[index].line)
    hashed = [row for row in rows if row.cells[0].startswith("#")]
    if 0 < len(hashed) < len(rows):
        cause = f"the row {excerpt(hashed[0].cells[0])} is read as a job: a comment has a space after its #"
        warn(cause, file, hashed[0].line)


def scheduling(machines: Sequence[str], jobs: Sequence[Job], options: Options) -> Scheduling:
    objective: Any = options.objective or "makespan"
    goal = OBJECTIVES.get(objective) if isinstance(objective, str) else None
    if goal and goal.measure != "end" and all(job.due is None for job in jobs):
        raise InputError(f"the objective {objective} needs due dates, but no job has one: add a column 'due'")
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
    shown = excerpt(", ".join(names[:20]))
    raise InputError(f"there are {counted(count, 'machine')}, but the table names {shown}: give -p machines=a,b,c")


class _Table:
    def __init__(self, columns: JobColumns, rows: list[Row], file: str, options: Options) -> None:
        self.file, self.columns = file, columns.read
        self.used = [*columns.read.values(), *columns.timed.values()]
        mentioned = [name for row in rows for name in self._names(row, "eligible", columns.timed) or ()]
        self.machines = machine_ids(options, list(columns.timed), mentioned)
        self.by_key = {_key(id_): id_ for id_ in self.machines} | {id_: id_ for id_ in self.machines}
        self.timed = {self._machine(name): column for name, column in columns.timed.items()}
        if len(self.timed) < len(columns.timed):
            raise InputError("two columns hold the times of one machine: leave one out with -p ignore=")
        self.notes = {column: columns.note(column) for column in columns.lengths}
        numeric = [*self.notes, *(self.columns[key] for key in ("weight", "count") if key in self.columns)]
        plain = [column for column in numeric if column != self.columns.get("blocking")]
        cells = (_unsigned(row.cells[column]) for row in rows for column in plain)
        self.spelling = Spelling(numerals(cells), file, options.decimal, columns.header.separator == ";")
        self.clock = Clock(((note, self._lengths(rows, column)) for column, note in self.notes.items()), self.spelling)
        self.ids = [row.cells[self.columns["id"]] if "id" in self.columns else f"j{n}" for n, row in enumerate(rows, 1)]
        self.predecessors = self._predecessors(columns, rows)

    def _predecessors(self, columns: JobColumns, rows: list[Row]) -> dict[int, list[str]]:
        """By the job's row, from 0."""
        found: dict[int, list[str]] = {}
        for key in (key for key in ORDERS if key in self.columns):
            names = columns.job_names(rows)
            for index, row in enumerate(rows):
                with located(self.file, row.line):
                    refuse_failed_formula(cell := row.cells[self.columns[key]])
                    for other in names.rows_in(cell, key.removesuffix("s")):
                        first, second = (other, index) if key == "predecessors" else (index, other)
                        found.setdefault(second, []).append(self.ids[first])
        return found

    def job(self, row: Row, number: int) -> Job:
        with located(self.file, row.line):
            for column in self.used:
                refuse_failed_formula(row.cells[column])
            if not (id_ := self.ids[number - 1]):
                raise InputError("the row has no job name")
            keys: dict[str, Any] = {key: cell for key in ("clique", "part") if (cell := self._cell(row, key))}
            for key in ("time", "before", "after"):
                if cell := self._cell(row, key):
                    keys[key] = self._time(cell, self.columns[key], f"the {key} of job {id_!r}", row)
            for key in DATES:
                if (cell := self._cell(row, key)) and (key == "release" or cell.lower() not in _NEVER):
                    amount = _unsigned(cell) if key == "due" else cell
                    what = f"the {key}{' date' * (key != 'deadline')} of job {id_!r}"
                    keys[key] = self._time(amount, self.columns[key], what, row) * (1 if amount == cell else -1)
            if number - 1 in self.predecessors:
                keys["predecessors"] = self.predecessors[number - 1]
            for key in ("weight", "count"):
                if cell := self._cell(row, key):
                    keys[key] = self.spelling.number(cell, f"the {key} of job {id_!r}", row.line)
            blocking = [keys.pop("before", 0), keys.pop("after", 0)]
            if pair := self._names(row, "blocking"):
                if any(blocking):
                    raise InputError("the row gives its blocking twice")
                column = self.columns["blocking"]
                blocking = [self._time(cell, column, f"the blocking of job {id_!r}", row) for cell in pair]
            cells = {machine: row.cells[column] for machine, column in self.timed.items()}
            barred = {m for m, cell in cells.items() if cell.lower() in _NEVER or not (cell or "time" in keys)}
            times = {
                machine: self._time(cell, self.timed[machine], f"a time of job {id_!r}", row)
                for machine, cell in cells.items()
                if cell and machine not in barred
            }
            names = self._names(row, "eligible", self.by_key)
            eligible = [self._machine(name) for name in names] if names else None
            if barred:
                eligible = [machine for machine in eligible or self.machines if machine not in barred]
            resources = self._names(row, "resources") or ()
            return Job(id_, times=times or None, eligible=eligible, resources=resources, blocking=blocking, **keys)

    def _time(self, cell: str, column: int, what: str, row: Row) -> Number:
        return self.clock.time(cell, self.notes[column], what, row.line)

    def _lengths(self, rows: list[Row], column: int) -> list[str]:
        if column == self.columns.get("blocking"):
            return [cell for row in rows for cell in self._names(row, "blocking") or ()]
        return [_unsigned(row.cells[column]) for row in rows]

    def _cell(self, row: Row, key: str) -> str:
        cell = row.cells[self.columns[key]] if key in self.columns else ""
        return "" if cell.lower() in NOTHING else cell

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


def _unsigned(cell: str) -> str:
    return cell[1:].lstrip() if cell.startswith(("-", "−", "–")) else cell


def _key(name: str) -> str:
    """M2, machine 2 and 2 are one machine."""
    match = _NUMBERED.fullmatch(name)
    return f"#{int(match[1])}" if match else name.lower()
