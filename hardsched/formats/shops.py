"""The published layouts of job shops, flexible job shops, flow shops and open shops."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import NamedTuple

from hardsched.formats import layouts, number_lists, shop_records
from hardsched.formats.benchmarks import Benchmark, check_machines, one_of, pick, undated_objective
from hardsched.formats.cells import Cells
from hardsched.formats.layouts import Grid
from hardsched.formats.options import Options
from hardsched.formats.tables import Row
from hardsched.formats.text import excerpt
from hardsched.kernel.errors import InputError, warn
from hardsched.kernel.numbers import within_limit
from hardsched.problems import Number
from hardsched.problems.shops import Routes, shop
from hardsched.problems.source import counted

_DECORATION = re.compile(r"[\W_]*((processing )?times|machines|eof|end of (data|file))?[\W_]*", re.IGNORECASE)
_ONE_ORDER = (
    "published optima of flow shops are mostly for one order of the jobs on all machines, which is another problem: "
    "here each machine has an order of its own, so the optimum may be lower"
)


class _Block(NamedTuple):
    """The text of one instance."""

    line: int
    text: str
    name: str = ""


def read_shop(text: str, file: str, format_: str, options: Options) -> Benchmark:
    form = layouts.NAMES[format_]
    objective = undated_objective(options, form)
    blocks = _blocks(text)
    block = pick(blocks, options.position, file)
    if options.position is None and len(blocks) > 1:
        warn(f"the file holds {len(blocks):,} instances; reading the first (-p index=N picks another)", file)
    if format_ == "job-shop" and shop_records.fits(text):
        (routes, machines), remarks = shop_records.read(text, file), ["from JSON records"]
    else:
        reader = _Reader(_rows(block, file, options), file, options)
        if len(reader.grid.head) > 2 + (format_ == "flexible-job-shop") and not layouts.TAILLARD.match(block.text):
            warn("of this line, only the numbers of jobs and machines are read", file, reader.line)
        routes, machines, remarks = reader.routes(format_), reader.machines, reader.remarks
    check_machines(options, machines, form)
    in_line = ([[*choices] for choices in route] == [[step] for step in range(len(route))] for route in routes)
    is_flow = machines > 1 < len(routes) and set(map(len, routes)) == {machines} and all(in_line)
    if format_ == "flow-shop" or (format_ == "job-shop" and is_flow):
        form = layouts.NAMES["flow-shop"]
        remarks.append("each machine in an order of its own")
        warn(_ONE_ORDER, file)
    operations = counted(within_limit(sum(map(len, routes)), "operations"), "operation")
    instance = shop(routes, machines, format_ != "open-shop", objective)
    counts = f"{counted(len(routes), 'job')} with {operations} on {counted(machines, 'machine')}"
    goal = f"for {objective}" + " of whole jobs" * instance.goal.is_sum
    form = one_of(f"{form} file" if len(blocks) > 1 else form, options.position, len(blocks))
    return Benchmark(instance, form + f" ({block.name})" * bool(block.name), ", ".join([counts, goal, *remarks]))


def _blocks(text: str) -> list[_Block]:
    """Taillard's files and the OR-Library's hold several instances, each below a title."""
    titles = [*layouts.TAILLARD.finditer(text)] or [*layouts.OR_LIBRARY.finditer(text)]
    blocks, line, position = [], 1, 0
    if titles and sum(map(number_lists.is_numbers, (above := text[: titles[0].start()]).splitlines())) > 1:
        blocks.append(_Block(1, above))  # The first instance has lost its title.
    for title, end in zip(titles, [*(title.start() for title in titles[1:]), len(text)]):
        name = title.groupdict().get("name", "")
        start = title.end() if name else title.start()
        line, position = line + text.count("\n", position, start), start
        blocks.append(_Block(line, text[start:end], name))
    return blocks or [_Block(1, text)]


def _rows(block: _Block, file: str, options: Options) -> list[Row]:
    title, lines = number_lists.content("\n" * (block.line - 1) + block.text)
    if not block.name:
        number_lists.skip_title(title, file)
    lines = [(number, line) for number, line in lines if not _DECORATION.fullmatch(line)]
    for number, line in lines:
        if not number_lists.is_numbers(line):
            word = next((word for word in line.split() if not number_lists.is_numbers(word)), line)
            raise InputError(f"expected a number, not {excerpt(word)}", file, number)
    if not (rows := number_lists.split(lines, file, options)):
        raise InputError("the numbers of jobs and machines are missing", file, block.line)
    if len(rows) > 1 and len(rows[0].cells) == len(rows[1].cells) == 1:
        rows[:2] = [Row(rows[0].line, rows[0].cells + rows[1].cells)]
    elif len(rows) == 1 and len(rows[0].cells) > 3:
        rows = [Row(rows[0].line, rows[0].cells[:2]), Row(rows[0].line, rows[0].cells[2:])]
    return rows


class _Reader:
    def __init__(self, rows: list[Row], file: str, options: Options) -> None:
        self.file, self.options, self.line = file, options, rows[0].line
        self.grid = Grid(rows)
        head = self._cells(rows[:1])
        self.jobs = within_limit(head.whole("the number of jobs", 1), "jobs")
        self.machines = within_limit(head.whole("the number of machines", 1), "machines")
        self.remarks: list[str] = []

    def routes(self, format_: str) -> Routes:
        grid, jobs, machines = self.grid, self.jobs, self.machines
        if format_ == "flexible-job-shop":
            return self._flexible()
        if format_ == "job-shop":
            return self._two_matrices() if self._has_two_matrices() else self._pairs()
        if len(grid.body) == 2 * jobs * machines:
            routes = self._two_matrices() if self._has_two_matrices() else self._pairs()
            for number, route in enumerate(routes, 1):
                if format_ == "flow-shop" and [min(choices) for choices in route] != list(range(machines)):
                    cause = f"job {number} does not pass the machines in their order: give -p format=job-shop"
                    raise InputError(cause, self.file, grid.rows[min(number, len(grid.rows) - 1)].line)
            return routes
        if format_ == "flow-shop" and (jobs == machines or not grid.has_shape(jobs, machines)):
            self.remarks.append("from a row for each machine")
            rows = list(zip(*self._matrix(machines, jobs, "machine")))
            return [[{machine: time} for machine, time in enumerate(row)] for row in rows]
        self.remarks.append("from a row for each job")
        return [[{machine: time} for machine, time in enumerate(row)] for row in self._matrix(jobs, machines, "job")]

    def _has_two_matrices(self) -> bool:
        """Rows of pairs are twice as long, so the shape tells, unless they are wrapped in the middle."""
        if not self.grid.has_shape(2 * self.jobs, self.machines):
            return False
        if not self.grid.names_machines(self.grid.body[::2], self.machines):
            return True
        if fits := self.grid.has_two_matrices(self.jobs, self.machines):
            warn("this is read as a matrix of times and one of machines; pairs need a line for each job", self.file)
        return fits

    def _matrix(self, height: int, width: int, of: str) -> list[list[Number]]:
        rows = self.grid.rows[1:]
        if len(rows) == height or len(self.grid.body) != height * width or self.grid.has_shape(width, height):
            for row in (row for row in rows if len(row.cells) != width):
                cause = f"the row of a {of} needs {counted(width, 'time')}, but this one has {len(row.cells):,}"
                raise InputError(cause, self.file, row.line)
        cells = self._cells(rows)
        matrix = [[cells.amount(f"a time in row {row + 1}") for _ in range(width)] for row in range(height)]
        cells.end(f"the last {of}")
        return matrix

    def _two_matrices(self) -> Routes:
        cells, routes = self._cells(self.grid.rows[1:]), []
        times = [[cells.amount(f"a time of job {job + 1}") for _ in range(self.machines)] for job in range(self.jobs)]
        first = self._first_machine(self.grid.body[self.jobs * self.machines :])
        for job, row in enumerate(times, 1):
            routes.append([{self._machine(cells, job, first): time} for time in row])
            if len({min(choices) for choices in routes[-1]}) < self.machines:
                raise cells.error(f"job {job} must name each machine once")
        return routes

    def _pairs(self) -> Routes:
        rows, width = self.grid.routes, 2 * self.machines
        if len(rows) != self.jobs:
            if len(self.grid.body) != self.jobs * width:
                cause = f"the header says {counted(self.jobs, 'job')}, but the file has {counted(len(rows), 'row')}"
                raise InputError(cause, self.file, self.line)
            widths = [width] * self.jobs
        else:
            for job, row in enumerate(rows, 1):
                if len(row.cells) % 2:
                    cause = f"job {job} needs pairs 'machine time', but has {counted(len(row.cells), 'number')}"
                    raise InputError(cause, self.file, row.line)
            widths = [len(row.cells) for row in rows]
            if len(widths) > 2 and set(widths[:-1]) == {width} and widths[-1] < width:
                warn("only the last job has fewer operations than machines: is it cut off?", self.file, rows[-1].line)
        cells = self._cells(rows)
        first = self._first_machine([cell for row in rows for cell in row.cells][::2])
        return [
            [{self._machine(cells, job, first): cells.amount(f"a time of job {job}")} for _ in range(width // 2)]
            for job, width in enumerate(widths, 1)
        ]

    def _flexible(self) -> Routes:
        cells, routes = self._cells(self.grid.rows[1:]), []
        lines: dict[int, int] = {}
        for job in range(1, self.jobs + 1):
            route = []
            for step in range(1, 1 + cells.whole(f"the number of operations of job {job}", 1)):
                choices: dict[int, Number] = {}
                what = f"operation {step} of job {job}"
                for _ in range(cells.whole(f"the number of machines for {what}", 1)):
                    machine = cells.whole(f"a machine for {what}", 0, self.machines)
                    lines.setdefault(machine, cells.line)
                    time = cells.amount(f"a time of {what}")
                    if choices.get(machine, time) != time:
                        warn(f"{what} has two times on machine {machine}: the shorter counts", self.file, cells.line)
                    choices[machine] = min(time, choices.get(machine, time))
                route.append(choices)
            routes.append(route)
        cells.end("the last job")
        if 0 not in lines:
            self.remarks.append("the file's machine 1 being m0")
            return [[{machine - 1: time for machine, time in each.items()} for each in route] for route in routes]
        if self.machines in lines:
            cause = f"the machines count from 0 in line {lines[0]}, so there is no machine {self.machines}"
            raise InputError(cause, self.file, lines[self.machines])
        return routes

    def _first_machine(self, cells: Sequence[str]) -> int:
        named = set(map(layouts.count_in, cells))
        if 0 in named or self.machines not in named:
            return 0
        self.remarks.append("the file's machine 1 being m0")
        return 1

    def _machine(self, cells: Cells, job: int, first: int) -> int:
        return cells.whole(f"a machine of job {job}", first, first + self.machines - 1) - first

    def _cells(self, rows: Sequence[Row]) -> Cells:
        return Cells(rows, self.file, self.options, self.line)
