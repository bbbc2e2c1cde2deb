"""A spreadsheet's table, saved as text: its separator, its header, and its rows."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from functools import cache
from itertools import islice, zip_longest
from typing import NamedTuple
from unicodedata import normalize

from hardsched.formats.spelling import Spelling
from hardsched.formats.text import excerpt
from hardsched.formats.titles import (
    DATES,
    MEANINGS,
    ORDERS,
    TIMED,
    end_columns,
    key_of,
    machine_of,
    meaning_of,
    split_unit,
)
from hardsched.formats.totals import Columns, Row, without_totals
from hardsched.formats.units import Clock, numerals, unit_named
from hardsched.kernel.errors import InputError, warn
from hardsched.problems import Number
from hardsched.problems.source import counted

__all__ = [
    "HEADER_WITHIN",
    "Header",
    "Row",
    "all_rows",
    "find_header",
    "is_rule",
    "listed",
    "refuse_failed_formula",
    "split_totals",
    "warn_of_lookalikes",
]

HEADER_WITHIN = 30
_SEPARATORS = "\t;,| "
_HEADER_CHARACTERS = 2**20
_NUMBER = re.compile(r"[0-9.,]+")
_FAILED = {"#REF!", "#DIV/0!", "#VALUE!", "#NAME?", "#NUM!", "#NULL!", "#SPILL!"}
_RULE = re.compile(r"[-=:+ ]*(?:--|==|:-|-:)[-=:+ ]*")


class Header(NamedTuple):
    line: int
    titles: list[str]
    separator: str

    @property
    def meanings(self) -> list[str | None]:
        """What the columns say about jobs or items. The names in a table of edges are those of neither."""
        meanings = [meaning_of(title) for title in self.titles]
        return [None if meaning == "id" else meaning for meaning in meanings] if self.is_of_edges else meanings

    @property
    def is_of_edges(self) -> bool:
        of_jobs = any(key_of(title).startswith(("job", "task", "order", "item")) for title in self.titles)
        pairs, is_sure = end_columns(self.titles)
        is_dated = any(meaning_of(self.titles[first]) for first, _ in pairs) and len(self.titles) > 3
        return bool(pairs) and not of_jobs and (is_sure or not is_dated)

    @property
    def is_surely_of_jobs(self) -> bool:
        """An edge list may have a column of times too."""
        meanings = [meaning_of(title) for title in self.titles if title]
        has_time = "time" in meanings or any(map(machine_of, self.titles))
        return len(meanings) > 1 and has_time and ("id" in meanings or None not in meanings) and not self.is_of_edges


def find_header(text: str, file: str) -> Header | None:
    """Of the first rows, under any separator, the one with the most known titles. Rows above it are a title."""
    best, most = None, (0, 0)
    for separator in _SEPARATORS:
        rows: list[Row] = []
        with suppress(InputError):
            rows.extend(islice(all_rows(text[:_HEADER_CHARACTERS], separator, file), HEADER_WITHIN))
        for index, (line, cells) in enumerate(rows):
            if any(map(_NUMBER.fullmatch, cells)):
                continue
            below = [row.cells for row in rows[index + 1 : index + 4] if not is_rule(row.cells)]
            known, is_read = _known_titles(cells)
            if not is_read or (separator == " " and (most[0] > 1 or not _are_spaced_titles(cells, known, below))):
                continue
            if index + 1 < len(rows) and (titles := _with_units(cells, rows[index + 1].cells)):
                line, cells = rows[index + 1].line, titles
            if len(cells) == 2 and not cells[0] and below and all(row[0] for row in below):
                cells = ["index", cells[1]]  # pandas saves a single column beside an index that has no title.
            if (rank := (known, min(sum(map(bool, cells)), 2))) > most:
                best, most = Header(line, cells, separator), rank
    return best


def _known_titles(cells: list[str]) -> tuple[int, bool]:
    """How many cells are known titles, and whether one is read. Dates and orders alone make no table of jobs."""
    meanings = [meaning_of(cell) or (machine_of(cell) and "time") for cell in cells if 0 < len(cell) < 200]
    known = [meaning for meaning in meanings if meaning]
    return len(known), any(MEANINGS[meaning].is_held and meaning not in (*DATES, *ORDERS) for meaning in known)


def _with_units(titles: list[str], below: list[str]) -> list[str] | None:
    """The titles with their units, if the next row holds those."""
    units = [cell.strip("[]()-– ") for cell in below]
    timed = [unit for title, unit in zip(titles, units) if meaning_of(title) in TIMED or machine_of(title)]
    if len(units) > len(titles) or not any(map(unit_named, timed)) or re.search("[0-9]", "".join(units)):
        return None
    return [f"{title} ({unit})" if title and unit else title for title, unit in zip_longest(titles, units)]


def _are_spaced_titles(cells: list[str], known: int, below: list[list[str]]) -> bool:
    """The words of a title, or of one column's name, are not columns."""
    if meaning_of(" ".join(cells), by_words=False):
        return False
    if known == len(cells):
        return True
    meanings = [meaning_of(cell) for cell in cells] if known > 1 else []
    if "id" not in meanings or "time" not in meanings or not below or any(len(row) != len(cells) for row in below):
        return False
    names, times = ([row[meanings.index(meaning)] for row in below] for meaning in ("id", "time"))
    is_numbered = len(names) > 1 and any(names == [str(start + i) for i in range(len(names))] for start in (0, 1))
    return all(map(_NUMBER.fullmatch, times)) and (is_numbered or not any(map(_NUMBER.fullmatch, names)))


def split_totals(
    header: Header, text: str, file: str, times: Sequence[int], decimal: str | None
) -> tuple[list[Row], list[int]]:
    """The rows below the header, and the lines of those that are left out as totals of the columns `times`."""
    rows = _full_rows(header, text, file)
    meanings = [meaning_of(title) for title in header.titles]
    notes = [split_unit(title)[1] for title in header.titles]

    @cache
    def clock(column: int) -> Clock:
        cells = [row.cells[column] for row in rows]
        return Clock([(notes[column], cells)], Spelling(numerals(cells), file, decimal, header.separator == ";"))

    def value(row: Row, column: int) -> Number | None:
        try:
            return clock(column).time(row.cells[column], notes[column], "a total", row.line)
        except InputError:
            return None

    names = [column for column, meaning in enumerate(meanings) if meaning == "id"]
    if not names:  # A first column that is filled, under whatever title, names the rows.
        names = [0] * (0 not in times and not meanings[0] and sum(not row.cells[0] for row in rows) < 2)
    count = meanings.index("count") if "count" in meanings else None
    kept, totals = without_totals(rows, Columns(names, times, count, value), file)
    if not kept:
        raise InputError("the table has no row but its total", file, totals[0])
    return kept, totals


def _full_rows(header: Header, text: str, file: str) -> list[Row]:
    rows, width = [], len(header.titles)
    for line, cells in all_rows(text, header.separator, file):
        is_comment = cells[0].startswith("#") and (cells[0][1:2] in " " or not any(cells[1:]))
        if line <= header.line or is_comment or cells == header.titles or is_rule(cells):
            continue
        if any(cells[width:]) or (header.separator == " " and len(cells) < width):
            cause = f"the row has {counted(len(cells), 'cell')}, but the header has {width}"
            raise InputError(cause + ": put a cell with a comma in quotes" * (header.separator == ","), file, line)
        rows.append(Row(line, cells))
    if not rows:
        raise InputError("the table has no row below its header", file, header.line)
    if len(rows[-1].cells) < width and not text.endswith("\n") and all(len(row.cells) >= width for row in rows[:-1]):
        raise InputError("the file is cut off: its last row lacks cells and a line end", file, rows[-1].line)
    return [row if len(row.cells) == width else Row(row.line, (row.cells + [""] * width)[:width]) for row in rows]


def refuse_failed_formula(cell: str) -> None:
    if cell in _FAILED:
        raise InputError(f"a cell holds {cell}, which a spreadsheet shows for a formula that failed")


def warn_of_lookalikes(labels: Iterable[str], what: str, file: str) -> None:
    """A slip in a label drops a constraint, or splits a vertex in two."""
    seen: dict[str, str] = {}
    for label in labels:
        key = " ".join(normalize("NFKC", label).replace("\u200b", "").casefold().rstrip(".").split())
        if (other := seen.setdefault(key, label)) != label:
            warn(f"{excerpt(other)} and {excerpt(label)} are read as different {what}", file)
            return


def is_rule(cells: Sequence[str]) -> bool:
    """Whether a row is a line drawn across the table, as in Markdown."""
    return cells[0][:1] in "-=:+" and all(len(cell) < 500 and _RULE.fullmatch(cell) for cell in cells if cell)


def all_rows(text: str, separator: str, file: str) -> Iterator[Row]:
    """The rows that are not empty."""
    lines = map(str.strip, io.StringIO(text)) if separator == " " else io.StringIO(text)
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    line = 1
    try:
        for cells in reader:
            if reader.line_num > line and cells[-1].endswith("\n") and text.count('"') % 2:
                raise InputError("a quote opens here and never closes", file, line)
            if any(cells := [cell.strip() for cell in cells]):
                yield Row(line, cells)
            line = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"this is no row of a table: {error}", file, line) from None


def listed(names: Sequence[object]) -> str:
    """A few names in a sentence."""
    words = [*map(str, names[:12]), *([f"{len(names) - 12:,} more"] if len(names) > 12 else [])]
    return " and ".join(filter(None, [", ".join(words[:-1]), words[-1]]))
