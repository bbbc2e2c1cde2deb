"""Recognises the layouts in which scheduling benchmarks are published. Each count must come out exactly."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import cached_property
from pathlib import PurePath

from hardsched.formats.tables import Row
from hardsched.kernel.errors import InputError

NAMES = {
    "identical": "a list of jobs for identical machines",
    "unrelated": "a matrix of times on unrelated machines",
    "job-shop": "a job shop",
    "flexible-job-shop": "a flexible job shop",
    "flow-shop": "a flow shop",
    "open-shop": "an open shop",
    "psplib": "a project in PSPLIB's layout",
    "patterson": "a project in Patterson's layout",
    "tardiness": "a weighted tardiness file of the OR-Library",
}
P_CMAX = re.compile(r"^[ \t\"]*p[ \t,;\"]+p_cmax\b(.*)", re.MULTILINE | re.IGNORECASE)
TAILLARD = re.compile(
    r"^[ \t\"]*(?:nb|number) of jobs[ \t,;\"]+(?:nb|number) of machines", re.MULTILINE | re.IGNORECASE
)
OR_LIBRARY = re.compile(r"^[ \t]*instance[ \t]+(?P<name>\S{1,40})[ \t]*$", re.MULTILINE | re.IGNORECASE)
_TIME_LAGS = re.compile(r"^[ \t]*[01][ \t]+[0-9]+[ \t]+[0-9]+(?:[ \t]+[0-9]+)+[ \t]+\[ ?-?[0-9]", re.MULTILINE)
_BY_EXTENSION = {".jss": "job-shop", ".fjs": "flexible-job-shop", ".rcp": "patterson"}


class Grid:
    """The cells of a file that holds only numbers, line by line."""

    def __init__(self, rows: Sequence[Row]) -> None:
        self.rows = rows
        self.head = [count_in(cell) for cell in rows[0].cells]

    @cached_property
    def body(self) -> list[str]:
        """Every cell below the first line."""
        return [cell for row in self.rows[1:] for cell in row.cells]

    @cached_property
    def is_wrapped(self) -> bool:
        """Whether the lines are equally long, but for a shorter last one, as in a list that was merely wrapped."""
        width = len(self.head)
        return all(len(row.cells) == width for row in self.rows[:-1]) and len(self.rows[-1].cells) <= width

    @property
    def counts(self) -> tuple[int, int]:
        """The first two numbers of a short first line, or zeros if there are no such counts."""
        return (self.head[0], self.head[1]) if len(self.head) in (2, 3) and min(self.head[:2]) > 0 else (0, 0)

    @cached_property
    def routes(self) -> list[Row]:
        """The rows below the first, without the pair -1 -1 with which some job shops close each."""
        return [Row(row.line, row.cells[:-2]) if row.cells[-2:] == ["-1", "-1"] else row for row in self.rows[1:]]

    def has_shape(self, height: int, width: int) -> bool:
        return 0 < height == len(self.rows) - 1 and all(len(row.cells) == width for row in self.rows[1:])

    def has_two_matrices(self, jobs: int, machines: int) -> bool:
        """Taillard's layout: a matrix of times, and then one in which each row names every machine."""
        if not self.has_shape(2 * jobs, machines):
            return False
        routes = {tuple(sorted(map(count_in, row.cells))) for row in self.rows[1 + jobs :]}
        return routes in ({tuple(range(machines))}, {tuple(range(1, machines + 1))})

    @staticmethod
    def names_machines(cells: Sequence[str], machines: int) -> bool:
        """Whether all cells are machines, counted from 0 or else from 1."""
        named = set(map(count_in, cells))
        return bool(named) and min(named) >= 0 and max(named) < machines + (0 not in named)


def count_in(cell: str) -> int:
    """The whole number in a cell, or -1."""
    return int(cell) if len(cell) < 19 and cell.isascii() and cell.isdigit() else -1


def by_titles(text: str) -> str | None:
    """The layouts that name themselves."""
    start = text[:10_000]
    if P_CMAX.search(start):
        return "identical"
    if re.search(r"^[ \t\"]*PRECEDENCE\W+RELATIONS\W*jobnr", start, re.MULTILINE | re.IGNORECASE):
        return "psplib"
    is_taillard = TAILLARD.search(start)
    if is_taillard or re.search(r"[0-9]\s*\n[ \t]*times[ \t:]*\n\s*[0-9]", start, re.IGNORECASE):
        if re.search(r"^[ \t\"]*machines[ \t:,;\"]*$", text, re.MULTILINE | re.IGNORECASE):
            return "open-shop" if "processing times" in start.lower() else "job-shop"
        if is_taillard and "machine seed" in start.lower():  # The matrix of machines is missing.
            return "job-shop"
        if is_taillard and "processing times" in start.lower():
            return "flow-shop"
    return "job-shop" if "+++++" in text and OR_LIBRARY.search(text) else None


def refuse_time_lags(text: str, file: str) -> None:
    """ProGen/max lists an activity's successors, and then the time lag to each in brackets."""
    if "[" in (start := text[:10_000]) and (found := _TIME_LAGS.search(start)):
        cause = "this is a project with time lags (RCPSP/max), which hardsched's model cannot hold"
        raise InputError(cause, file, start.count("\n", 0, found.start()) + 1)


def refuse_arcs(grid: Grid, file: str) -> None:
    """Birgin and others count operations, arcs and machines, and then give a row to each arc and each operation."""
    if len(grid.head) != 3 or min(grid.head) < 1 or len(grid.rows) != 1 + grid.head[0] + grid.head[1]:
        return
    arcs, operations = grid.rows[1 : 1 + grid.head[1]], grid.rows[1 + grid.head[1] :]
    if all(len(row.cells) in (2, 3) for row in arcs) and all(
        len(row.cells) == 1 + 2 * count_in(row.cells[0]) for row in operations
    ):
        cause = (
            "this is a flexible shop with a list of arcs between its operations, a layout that hardsched does not read"
        )
        raise InputError(f"{cause}: write it as a job table with 'predecessors'", file, grid.rows[0].line)


def jobs_in_name(file: str) -> int:
    """The 40 of a name such as wt40.txt, or 0."""
    named = re.match(r"wt([1-9][0-9]{0,5})(?![0-9])", PurePath(file).name.lower())
    return int(named[1]) if named else 0


def by_name(file: str) -> str | None:
    """The layout that a file's name promises. Its reader can say where the numbers depart from it."""
    return "tardiness" if jobs_in_name(file) in (40, 50, 100) else _BY_EXTENSION.get(PurePath(file.lower()).suffix)


def fitting(grid: Grid, file: str) -> list[str]:
    """The layouts whose counts all come out."""
    if (jobs := jobs_in_name(file)) and (len(grid.head) + len(grid.body)) % (3 * jobs) == 0:
        return ["tardiness"]
    return [name for name, fits in _FITS.items() if fits(grid)]


def counts_its_rows(grid: Grid) -> str | None:
    """Why rows that fit no layout are still no plain list, if there is a reason."""
    rows = grid.rows
    for top in (1, 2, 3):
        stated = {count_in(cell) for row in rows[:top] for cell in row.cells[:4]}
        for first in (0, 1):
            numbered = 0
            while _is_numbered(rows, top + numbered, first + numbered):
                numbered += 1
            if numbered in stated and numbered > 1 + (top + numbered < len(rows)):
                return f"a row of counts is followed by {numbered:,} numbered rows: these are items with further fields"
    (first, second), widths = grid.counts, [len(row.cells) for row in rows[1:]]
    if first and len(widths) > 1 and min(widths[:-1]) > len(grid.head):
        if len(widths) in (first, second):
            return f"the first line counts the {len(widths):,} rows below it"
        if set(widths[:-1]) in ({second}, {2 * second}):
            return f"the first line announces {first:,} rows for {second:,} machines, but {len(widths):,} follow"
    if first and len(rows) > 2 and rows[1].cells == rows[0].cells[1:2] and widths[1] == 2 * second:
        return f"the first lines announce {first:,} jobs on {second:,} unrelated machines, but the rows do not match"
    return None


def _is_numbered(rows: Sequence[Row], index: int, number: int) -> bool:
    return index < len(rows) and len(rows[index].cells) > 1 and count_in(rows[index].cells[0]) == number


def _identical(grid: Grid) -> bool:
    if len(grid.head) != 1 or grid.head[0] < 1 or len(grid.rows) < 3 or len(grid.rows[1].cells) != 1:
        return False
    return count_in(grid.body[0]) == len(grid.body) - 1


def _unrelated(grid: Grid) -> bool:
    jobs, machines = grid.counts
    has_stage_line = jobs > 0 and grid.head[2:] in ([], [1]) and grid.body[:1] == grid.rows[0].cells[1:2]
    return (has_stage_line and _are_pairs(grid.body[1:], jobs, machines)) or _bare_matrix(grid)


def _are_pairs(cells: Sequence[str], jobs: int, machines: int) -> bool:
    return len(cells) == 2 * jobs * machines and all(0 <= count_in(cell) < machines for cell in cells[::2])


def _bare_matrix(grid: Grid) -> bool:
    jobs, machines = grid.counts
    return len(grid.head) == 2 and grid.has_shape(jobs, machines)


def _job_shop(grid: Grid) -> bool:
    jobs, machines = grid.counts
    if not jobs or len(grid.head) != 2:
        return False
    if grid.has_two_matrices(jobs, machines):
        return True
    has_a_row_each = len(grid.rows) == jobs + 1 and all(len(row.cells) % 2 == 0 for row in grid.rows)
    if not has_a_row_each and len(grid.body) != 2 * jobs * machines:
        return False
    return grid.names_machines([cell for row in grid.routes for cell in row.cells][::2], machines)


def _flow_shop(grid: Grid) -> bool:
    jobs, machines = grid.counts
    return len(grid.head) == 2 and (grid.has_shape(machines, jobs) or grid.has_shape(jobs, machines))


def _flexible_job_shop(grid: Grid) -> bool:
    jobs, machines = grid.counts
    numbers = map(count_in, grid.body)
    with suppress(StopIteration):
        for _ in range(jobs):
            for _ in range(_next_within(numbers, 1)):
                for _ in range(_next_within(numbers, 1, machines)):
                    _next_within(numbers, 0, machines), next(numbers)
        return jobs > 0 and next(numbers, None) is None
    return False


def _patterson(grid: Grid) -> bool:
    activities, resources = grid.counts
    numbers = map(count_in, grid.body)
    with suppress(StopIteration):
        for _ in range(resources):
            _next_within(numbers, 0)
        for _ in range(activities):
            for _ in range(1 + resources):
                _next_within(numbers, 0)
            for _ in range(_next_within(numbers, 0, activities)):
                _next_within(numbers, 1, activities)
        return activities > 0 and len(grid.head) == 2 and next(numbers, None) is None
    return False


def _next_within(numbers: Iterator[int], least: int, most: int | None = None) -> int:
    number = next(numbers)
    if number < least or (most is not None and number > most):
        raise StopIteration
    return number


_FITS: dict[str, Callable[[Grid], bool]] = {
    "identical": _identical,
    "job-shop": _job_shop,
    "flexible-job-shop": _flexible_job_shop,
    "open-shop": _bare_matrix,
    "flow-shop": _flow_shop,
    "unrelated": _unrelated,
    "patterson": _patterson,
}
