"""Bin packing as in BPPLIB and the OR-Library."""

from __future__ import annotations

import re
from typing import NamedTuple

from hardsched.formats.number_lists import MEANINGS, content, skip_title
from hardsched.formats.spelling import Spelling
from hardsched.formats.text import excerpt, located
from hardsched.kernel.errors import InputError, warn
from hardsched.kernel.numbers import positive, whole, within_limit
from hardsched.problems import BinPacking, Number
from hardsched.problems.packing import LOAD_BOUND
from hardsched.problems.source import counted

NUMBER = re.compile(r"[+-]?[0-9.][0-9./eE+-]*")


class _Row(NamedTuple):
    line: int
    cells: list[str]


def is_whole_file(text: str) -> bool:
    """Whether the text is in BPPLIB's layout, with the right count and sizes that fit the capacity."""
    lines = [line for _, line in content(text)[1]]
    if len(lines) < 3 or len(lines[1].split()) > 1:
        return False
    has_a_line_each = lines[0] == str(len(lines) - 2)
    sizes = [size for line in lines[1:] for size in line.split()[: 1 if has_a_line_each else None]]
    if lines[0] != str(len(sizes) - 1):
        return False
    return all(re.fullmatch(r"[0-9]{1,99}(\.[0-9]{1,99})?", size) for size in sizes) and float(sizes[0]) >= max(
        map(float, sizes)
    )


def read_packings(text: str, file: str, decimal: str | None = None) -> list[BinPacking]:
    title, lines = content(text)
    if not lines:
        raise InputError("the file is empty but for comments", file, 1)
    skip_title(title, file)
    first, *rows = (_Row(number, line.split()) for number, line in lines)
    spelling = Spelling((cell for row in rows for cell in row.cells), file, decimal, semicolons=False)
    with located(file, first.line):
        count = whole(first.cells[0], "the count that opens a bin packing file")
        if not rows:
            raise InputError("the file is cut off: a bin packing file goes on after its count")
    has_name = not all(map(_is_number, rows[0].cells))
    if has_name:
        return _read_or_library(count, rows, spelling, first.line)
    return [_read_bpplib(count, rows, spelling, first.line)]


def _read_bpplib(count: int, rows: list[_Row], spelling: Spelling, count_line: int) -> BinPacking:
    file, (head, *items) = spelling.file, rows
    with located(file, head.line):
        if len(head.cells) != 1:
            raise InputError(f"expected the capacity of a bin packing file, not {excerpt(' '.join(head.cells))}")
        capacity = _capacity(head, spelling)
        if count and not items:
            raise InputError("the file is cut off: no sizes follow the capacity")
    if len(items) != count == sum(len(row.cells) for row in items):  # Several sizes stand on a line.
        items = [_Row(line, [cell]) for line, cells in items for cell in cells]
    width = len(items[0].cells) if items else 1
    for row in items:
        if len(row.cells) != width or width > 2:
            cause = (
                f"every line must hold a size, or every line a size and a demand, not {excerpt(' '.join(row.cells))}"
            )
            raise InputError(cause, file, row.line)
    if len(items) != count:
        what = "size" if width == 1 else "size with a demand"
        said = counted(count, what, what.replace("size", "sizes"))
        plain = f" (a plain list of numbers needs {MEANINGS})" if width == 1 else ""
        warn(f"the header says {said}, but the file has {len(items):,}{plain}", file, count_line)
    sizes = _sizes(items, spelling) if width == 1 else _demanded_sizes(items, spelling)
    with located(file, count_line):
        return BinPacking(capacity, sizes)


def _read_or_library(count: int, rows: list[_Row], spelling: Spelling, count_line: int) -> list[BinPacking]:
    file = spelling.file
    starts = [index for index, row in enumerate(rows) if not _is_number(row.cells[0])] or [0]
    problems = []
    for start, end in zip(starts, [*starts[1:], len(rows)]):
        name, *body = rows[start:end]
        if starts[0] or not body or len(body[0].cells) not in (2, 3):
            is_cut = end == len(rows) and len(body) <= 1
            cause = f"expected a problem's name and then 'capacity items best' at {excerpt(' '.join(name.cells))}"
            raise InputError(f"the file is cut off: {cause}" if is_cut else cause, file, name.line)
        head, sizes = body[0], _sizes(body[1:], spelling)
        with located(file, head.line):
            items = whole(head.cells[1], "the number of items")
            best = whole(head.cells[2], "the best known number of bins") if head.cells[2:] else 0
            if len(sizes) != items:
                counts = f"the header of {name.cells[0]} says {counted(items, 'item')}, but it has {len(sizes):,}"
                if len(sizes) < items and end == len(rows) and (len(starts) < count or not sizes):
                    raise InputError(f"the file is cut off: {counts}", file, rows[-1].line)
                warn(counts, file, head.line)
            problems.append(BinPacking(_capacity(head, spelling), sizes, best or LOAD_BOUND))
    if len(problems) != count:
        warn(f"the header says {counted(count, 'problem')}, but the file has {len(problems):,}", file, count_line)
    return problems


def _is_number(cell: str) -> bool:
    return bool(NUMBER.fullmatch(cell.replace(",", ".")))


def _capacity(head: _Row, spelling: Spelling) -> Number:
    return positive(spelling.number(head.cells[0], "the capacity", head.line), "the capacity")


def _sizes(rows: list[_Row], spelling: Spelling) -> list[Number]:
    return [spelling.number(cell, "an item's size", row.line) for row in rows for cell in row.cells]


def _demanded_sizes(rows: list[_Row], spelling: Spelling) -> list[Number]:
    sizes: list[Number] = []
    for line, (size, demand) in rows:
        with located(spelling.file, line):
            copies = whole(demand, "a demand")
            within_limit(len(sizes) + copies, "items")
        sizes += [spelling.number(size, "an item's size", line)] * copies
    return sizes
