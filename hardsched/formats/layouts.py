"""Recognises the layouts in which scheduling benchmarks are published. Each count must come out exactly."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import cached_property
from pathlib import PurePath

from hardsched.formats.tables import Row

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


def count_in(cell: str) -> int:
    """The whole number in a cell, or -1."""
    return int(cell) if len(cell) < 19 and cell.isascii() and cell.isdigit() else -1


def by_titles(text: str) -> str | None:
    """The layouts that name themselves."""
    start = text[:10_000]
    if P_CMAX.search(start):
        return "identical"
    if re.search(r"^[ \t]*PRECEDENCE RELATIONS", start, re.MULTILINE) and "jobnr." in start:
        return "psplib"
    if re.match(r"\s*(nb|number) of jobs,? (nb|number) of machines", start, re.IGNORECASE):  # Taillard's files.
        if not re.search(r"^[ \t]*machines[ \t:]*$", text, re.MULTILINE | re.IGNORECASE):
            return "flow-shop"
        return "open-shop" if "processing times" in start.lower() else "job-shop"
    return None


def fitting(grid: Grid, file: str) -> list[str]:
    """The layouts whose counts all come out."""
    named = re.match(r"wt([1-9][0-9]{0,5})(?![0-9])", PurePath(file).name.lower())
    if named and (len(grid.head) + len(grid.body)) % (3 * int(named[1])) == 0:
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
    return len(grid.head) == 2 and _has_shape(grid, jobs, machines)


def _has_shape(grid: Grid, height: int, width: int) -> bool:
    return 0 < height == len(grid.rows) - 1 and all(len(row.cells) == width for row in grid.rows[1:])


def _job_shop(grid: Grid) -> bool:
    jobs, machines = grid.counts
    if not jobs or len(grid.head) != 2:
        return False
    if _has_shape(grid, 2 * jobs, machines):  # Taillard's matrix of times, and then one of machines.
        routes = (sorted(map(count_in, row.cells)) for row in grid.rows[1 + jobs :])
        if all(route == list(range(1, machines + 1)) for route in routes):
            return True
    has_a_row_each = len(grid.rows) == jobs + 1 and all(len(row.cells) % 2 == 0 for row in grid.rows)
    if not has_a_row_each and len(grid.body) != 2 * jobs * machines:
        return False
    named = set(map(count_in, grid.body[::2]))
    return min(named) >= 0 and max(named) < machines + (0 not in named)


def _flow_shop(grid: Grid) -> bool:
    jobs, machines = grid.counts
    return len(grid.head) == 2 and (_has_shape(grid, machines, jobs) or _has_shape(grid, jobs, machines))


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
