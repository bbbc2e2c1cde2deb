"""The published layouts of instances for identical and for unrelated machines."""

from __future__ import annotations

import re
from collections.abc import Sequence

from hardsched.formats.job_table import machine_ids, scheduling
from hardsched.formats.layouts import P_CMAX, Grid, count_in
from hardsched.formats.number_lists import rows_of
from hardsched.formats.options import Options
from hardsched.formats.spelling import Spelling
from hardsched.formats.tables import Row
from hardsched.formats.text import excerpt
from hardsched.kernel.errors import InputError, warn
from hardsched.kernel.numbers import within_limit
from hardsched.problems import Job, Scheduling
from hardsched.problems.source import counted

_Cell = tuple[int, str]
"""A cell's line, and its text."""


def read_identical(text: str, file: str, options: Options) -> Scheduling:
    """`p p_cmax n m`, the n times and a closing 0; or m, n and the n times."""
    if header := P_CMAX.search(text):
        line = text.count("\n", 0, header.start()) + 1
        rest = re.sub(r"(?m)^[ \t]*c\b.*", "", re.sub(r"[,;]", " ", header[1]) + text[header.end() :])
        cells = _cells(rows_of("\n" * (line - 1) + rest, file, options))
        jobs, machines = _counts(cells, "jobs", "machines", file)
        if len(cells) > 2 and cells[-1][1] == "0":
            cells.pop()
    else:
        cells = _cells(rows_of(text, file, options))
        machines, jobs = _counts(cells, "machines", "jobs", file)
    if len(cells) - 2 != jobs:
        cause = f"the header says {counted(jobs, 'job')}, but the file has {counted(len(cells) - 2, 'time')}"
        raise InputError(cause, file, cells[1][0])
    ids = machine_ids(options if options.machines else options._replace(machines=str(machines)))
    if len(ids) != machines:
        warn(f"the file has {counted(machines, 'machine')}, but -p machines= gives {len(ids):,}, which count", file)
    spelling = Spelling((cell for _, cell in cells), file, options.decimal, ";" in text)
    times = (spelling.number(cell, "a job's time", line) for line, cell in cells[2:])
    return scheduling(ids, [Job(f"j{number}", time) for number, time in enumerate(times, 1)], options)


def read_unrelated(text: str, file: str, options: Options) -> Scheduling:
    """`n m 1`, then `m`, then m pairs `machine time` for each job. A bare matrix of times, a row a job, serves too."""
    grid = Grid(rows_of(text, file, options))
    (jobs, machines), cells = grid.counts, _cells(grid.rows[1:])
    if len(cells) == 2 * jobs * machines + 1 and count_in(cells[0][1]) == machines:
        del cells[0]
    if not jobs or len(cells) not in (jobs * machines, 2 * jobs * machines):
        if any(len(row.cells) != len(grid.head) for row in grid.rows):
            cause = "expected the numbers of jobs and machines, and for each job a time on every machine"
            raise InputError(f"{cause}, but the counts do not come out", file, grid.rows[0].line)
        jobs, machines, cells = len(grid.rows), len(grid.head), _cells(grid.rows)
    ids = machine_ids(options if options.machines else options._replace(machines=str(machines)))
    if len(ids) != machines:
        raise InputError(f"the file has times for {counted(machines, 'machine')}, but -p machines= gives {len(ids):,}")
    spelling = Spelling((cell for _, cell in cells), file, options.decimal, ";" in text)
    width, listed = len(cells) // jobs, []
    for number in range(1, within_limit(jobs, "jobs") + 1):
        row = cells[(number - 1) * width : number * width]
        columns = list(range(machines)) if width == machines else [count_in(cell) for _, cell in row[::2]]
        if sorted(columns) != list(range(machines)):
            raise InputError(f"job {number} must name each machine from 0 to {machines - 1} once", file, row[0][0])
        times = (
            spelling.number(cell, "a job's time", line) for line, cell in (row if width == machines else row[1::2])
        )
        listed.append(Job(f"j{number}", times={ids[column]: time for column, time in sorted(zip(columns, times))}))
    return scheduling(ids, listed, options)


def _cells(rows: Sequence[Row]) -> list[_Cell]:
    return [(row.line, cell) for row in rows for cell in row.cells]


def _counts(cells: Sequence[_Cell], first: str, second: str, file: str) -> tuple[int, int]:
    if len(cells) < 2:
        raise InputError(f"the file is cut off: it must open with the numbers of {first} and {second}", file, 1)
    for (line, cell), what in zip(cells, (first, second)):
        if within_limit(count_in(cell), what) < (what == "machines"):
            raise InputError(f"expected the number of {what}, not {excerpt(cell)}", file, line)
    return int(cells[0][1]), int(cells[1][1])
