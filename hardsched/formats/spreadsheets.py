"""A sheet of a workbook, as the text that the readers of tables take."""

from __future__ import annotations

import datetime
import io
import re
import warnings
import zipfile
from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from contextlib import closing, contextmanager
from decimal import Decimal
from itertools import islice
from typing import Any, NamedTuple

from hardsched.formats.options import Options
from hardsched.formats.tables import HEADER_WITHIN, find_header, listed
from hardsched.formats.text import excerpt
from hardsched.formats.titles import end_columns, key_of, split_unit
from hardsched.formats.totals import is_total
from hardsched.formats.units import unit_named
from hardsched.kernel import limits
from hardsched.kernel.errors import InputError, TooLargeError, warn
from hardsched.kernel.numbers import within_limit
from hardsched.problems.source import counted

_LAST_ROW = 2**20
_SAVE_AS = "save it as .xlsx or as CSV"


class _Sheet(NamedTuple):
    rows: dict[int, dict[int, str]]
    """The cells that hold something, by their row and column from 1."""
    faults: dict[tuple[int, int], str]
    """What is wrong with each cell that should have a value and has none."""
    merged: list[tuple[int, int, int, int]]
    """The left column, top row, right column and bottom row of each range."""
    hidden_rows: list[int]
    hidden_columns: list[tuple[int, int]]


def as_text(data: bytes, file: str, options: Options) -> tuple[str, str]:
    """The sheet as tab-separated text with a line for each row, and a phrase that names it."""
    with _damage_reported(file):
        is_uncomputed = _check_archive(data, file)
        import openpyxl

        book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
        with closing(book):
            tabs = [tab for tab in book.worksheets if tab.sheet_state == "visible"]
            tops = [_read(tab, options, is_uncomputed, HEADER_WITHIN) for tab in tabs]
            index = _chosen(tops, options.position, file)
            sheet = _read(tabs[index], options, is_uncomputed)
    name = f"sheet {excerpt(tabs[index].title)}"
    if options.position is None and sum(bool(top.rows) for top in tops) > 1:
        others = listed([f"{i} for {excerpt(tabs[i].title)}" for i, top in enumerate(tops) if top.rows and i != index])
        warn(f"the workbook holds {len(tabs):,} sheets; reading {name} (-p index=N picks another: {others})", file)
    _refuse_faults(sheet, file, options)
    if not sheet.rows:
        raise InputError(f"{name} is empty", file)
    columns = _columns(sheet)
    within_limit(len(sheet.rows) * len(columns), "cells", limits.ENTRIES)
    _fill_merged(sheet, columns, file)
    _warn_of_hidden(sheet, columns, file)
    return _text(sheet), f"{name} of a workbook"


@contextmanager
def _damage_reported(file: str) -> Iterator[None]:
    """openpyxl raises whatever a damaged part leads to, and warns of features that a table does not need."""
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="openpyxl")
            yield
    except (InputError, ImportError, MemoryError):
        raise
    except Exception as error:
        raise InputError(
            f"the workbook is damaged or cut off: {excerpt(str(error.__cause__ or error))}", file
        ) from None


def _check_archive(data: bytes, file: str) -> bool:
    """Refuse all but a workbook of a fair size. Returns whether it says that its formulas are yet to be computed."""
    if not data.startswith(b"PK"):
        if "EncryptedPackage".encode("utf-16-le") in data:
            raise InputError("the workbook has a password: save it without one", file)
        raise InputError(f"this is an .xls workbook, or another binary Office file: {_SAVE_AS}", file)
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        # zipfile reads no more of a part than its entry announces.
        size, names = sum(part.file_size for part in archive.infolist()), archive.namelist()
        if size > limits.FILE_BYTES:
            raise TooLargeError(f"the content is past the limit of {limits.FILE_BYTES:,} bytes", file)
        if size > max(limits.ANY_EXPANSION_BYTES, limits.EXPANSION * len(data)):
            raise TooLargeError(f"it unpacks past the limit of {limits.EXPANSION} times its size: save it as CSV", file)
        for part, kind in (
            ("content.xml", "an OpenDocument file, such as .ods"),
            ("xl/workbook.bin", "an .xlsb workbook"),
            ("Index/Document.iwa", "a Numbers file"),
        ):
            if part in names:
                raise InputError(f"this is {kind}: {_SAVE_AS}", file)
        if not any(name.startswith("xl/") for name in names):
            raise InputError("this is a zip archive, but no .xlsx workbook: unpack it, and name one file", file)
        settings = archive.read("xl/workbook.xml") if "xl/workbook.xml" in names else b""
    if b"purl.oclc.org/ooxml" in settings:
        raise InputError("this is a Strict Open XML workbook: save it as an ordinary .xlsx, or as CSV", file)
    return bool(re.search(rb'fullCalcOnLoad="(1|true)"', settings))


def _chosen(tops: list[_Sheet], index: int | None, file: str) -> int:
    """By default the first sheet that has the header of jobs or edges, or else the first that holds anything."""
    if not tops:
        raise InputError("the workbook has no visible sheet", file)
    if index is None:
        filled = [index for index, top in enumerate(tops) if top.rows]
        return next((index for index in filled if _header_row(tops[index], file)), filled[0] if filled else 0)
    if type(index) is not int or not 0 <= index < len(tops):
        holds = counted(len(tops), "sheet")
        raise InputError(f"index {index} is out of range: the workbook holds {holds}, and the first has index 0", file)
    return index


def _header_row(sheet: _Sheet, file: str) -> int | None:
    top = dict(islice(sheet.rows.items(), HEADER_WITHIN))
    header = find_header(_text(sheet._replace(rows=top)), file) if top else None
    if header and header.is_surely_of_jobs:
        return header.line
    return next((row for row, cells in top.items() if end_columns(list(cells.values()))[0]), None)


def _read(tab: Any, options: Options, is_uncomputed: bool, most_rows: int | None = None) -> _Sheet:
    # Only openpyxl's own parser streams a sheet and also tells of formulas, hidden rows and merged cells.
    from openpyxl.worksheet._reader import FORMULA_TAG, WorkSheetParser

    class Parser(WorkSheetParser):
        def parse_cell(self, element: Any) -> Any:
            return {**super().parse_cell(element), "is_formula": element.find(FORMULA_TAG) is not None}

    book, sheet, formulas = tab.parent, _Sheet({}, {}, [], [], []), {}
    with tab._get_source() as source:
        parser: Any = Parser(source, tab._shared_strings, data_only=True, epoch=book.epoch)
        for row, cells in parser.parse():
            if not 0 < row <= _LAST_ROW:
                raise ValueError(f"there is no row {row}")
            for cell in cells:
                place, value = (row, cell["column"]), cell["value"]
                if cell["is_formula"] and cell["data_type"] != "str":
                    formulas[place] = value
                if cell["data_type"] == "e":
                    sheet.faults[place] = f"holds the error {excerpt(str(value))}"
                elif value is not None and (text := _shown(value, _number_format(tab, cell), book.epoch, options)):
                    sheet.rows.setdefault(row, {})[cell["column"]] = text
            if len(sheet.rows) == most_rows:
                return sheet
    # Programs that write formulas without computing them store nothing, or 0, as each one's value.
    are_placeholders = is_uncomputed and not any(formulas.values())
    for (row, column), value in formulas.items():
        if value is None or are_placeholders:
            sheet.rows.get(row, {}).pop(column, None)
            sheet.faults[row, column] = "holds a formula with no saved value: open the workbook and save it again"
    sheet.merged.extend(each.bounds for each in (parser.merged_cells.mergeCell if parser.merged_cells else ()))
    sheet.hidden_rows.extend(int(row) for row, keys in parser.row_dimensions.items() if _is_hidden(keys))
    spans = (keys for keys in parser.column_dimensions.values() if _is_hidden(keys))
    sheet.hidden_columns.extend((int(keys["min"]), int(keys.get("max", keys["min"]))) for keys in spans)
    return sheet._replace(rows={row: cells for row, cells in sorted(sheet.rows.items()) if cells})


def _is_hidden(keys: dict[str, str]) -> bool:
    return keys.get("hidden") in ("1", "true")


def _number_format(tab: Any, cell: dict[str, Any]) -> str:
    if not cell["style_id"] or cell["data_type"] != "n":
        return ""
    from openpyxl.cell.read_only import ReadOnlyCell

    return str(ReadOnlyCell(tab, cell["row"], cell["column"], None, "n", cell["style_id"]).number_format)


def _shown(value: object, number_format: str, epoch: datetime.datetime, options: Options) -> str:
    if isinstance(value, bool):
        return str(value).upper()
    if not isinstance(value, int | float):
        return "; ".join(filter(None, (re.sub(r"[\x00-\x1f]", " ", line).strip() for line in str(value).split("\n"))))
    # A spreadsheet works to 15 digits. Any further ones are the noise of binary fractions.
    number = Decimal(value if isinstance(value, int) else f"{value:.15g}")
    if number_format not in ("", "General"):
        from openpyxl.styles.numbers import is_date_format

        if is_date_format(number_format):
            return _date_or_duration(value, number_format, epoch)
    text = f"{number:f}"
    # A fourth decimal keeps 1.234 from passing for a thousand and more.
    text += "0" * bool(re.fullmatch(r"[1-9][0-9]{0,2}\.[0-9]{3}", text))
    text = text.replace(".", ",") if options.decimal == "comma" else text
    literal = "".join(a or b for a, b in re.findall(r'"([^"]*)"|\\(.)', number_format.partition(";")[0])).strip()
    return f"{text} {literal}" if unit_named(literal) else text


def _date_or_duration(days: float, number_format: str, epoch: datetime.datetime) -> str:
    from openpyxl.utils.datetime import from_excel

    codes = re.sub(r'"[^"]*"|\\.|\[[^\]hms]*\]|\[\$[^\]]*\]', "", number_format.lower().partition(";")[0])
    if re.search("[hs]|\\[m", codes) and not re.search("[yd]", codes):
        seconds, thousandths = divmod(round(abs(days) * 86_400_000), 1000)
        clock = f"{'-' * (days < 0)}{seconds // 3600}:{seconds // 60 % 60:02}:{seconds % 60:02}"
        return f"{clock}.{thousandths:03}" if thousandths else clock
    try:
        return str(from_excel(days, epoch)).removesuffix(" 00:00:00") if days >= 1 else "a date"
    except (OverflowError, ValueError):
        return "a date"


def _refuse_faults(sheet: _Sheet, file: str, options: Options) -> None:
    """But not in a title, a total or a column that the user leaves out."""
    if not sheet.faults:
        return
    header, ignored = _header_row(sheet, file) or 0, set(map(key_of, options.ignore))
    for (row, column), fault in sorted(sheet.faults.items()):
        title = sheet.rows.get(header, {}).get(column, "")
        is_ignored = ignored.intersection([key_of(title), key_of(split_unit(title)[0])])
        if row >= header and not is_ignored and not is_total(next(iter(sheet.rows.get(row, {}).values()), "")):
            raise InputError(f"cell {_letters(column)}{row} {fault}", file, row)


def _fill_merged(sheet: _Sheet, columns: list[int], file: str) -> None:
    """A merged cell holds for each of its rows, and a number also for each of its columns."""
    rows, filled, visited = list(sheet.rows), [], 0
    for left, top, right, bottom in sheet.merged:
        if text := sheet.rows.get(top, {}).get(left):
            last = right if text[0].isdigit() else left
            across = columns[bisect_left(columns, left) : bisect_right(columns, last)]
            down = rows[bisect_left(rows, top) : bisect_right(rows, bottom)]
            visited = within_limit(visited + len(across) * len(down), "merged cells", limits.ENTRIES)
            for row in down:
                sheet.rows[row].update(dict.fromkeys(across, text))
            if len(across) * len(down) > 1:
                filled.append(f"{_letters(left)}{top}:{_letters(right)}{bottom}")
    if filled:
        warn(f"each of the merged cells {listed(filled)} is read as if it held their value", file)


def _warn_of_hidden(sheet: _Sheet, columns: list[int], file: str) -> None:
    spans = (columns[bisect_left(columns, first) : bisect_right(columns, last)] for first, last in sheet.hidden_columns)
    for what, names in (
        ("row", [str(row) for row in sheet.hidden_rows if row in sheet.rows]),
        ("column", [_letters(column) for span in spans for column in span]),
    ):
        if names:
            subject = f"{what} {names[0]} is" if len(names) == 1 else f"{what}s {listed(names)} are"
            warn(f"the hidden {subject} read too: delete what should not count", file)


def _letters(column: int) -> str:
    return (_letters((column - 1) // 26) if column > 26 else "") + chr(ord("A") + (column - 1) % 26)


def _columns(sheet: _Sheet) -> list[int]:
    return sorted({column for cells in sheet.rows.values() for column in cells})


def _text(sheet: _Sheet) -> str:
    columns, lines, size = _columns(sheet), [""] * max(sheet.rows), 0
    for row, cells in sheet.rows.items():
        lines[row - 1] = "\t".join(_quoted(cells.get(column, "")) for column in columns)
        # Many cells may share one long text.
        size = within_limit(size + len(lines[row - 1]), "characters", limits.FILE_BYTES)
    return "\n".join(lines) + "\n"


def _quoted(cell: str) -> str:
    """So that no name passes for a comment, for two names, or for the start of another format."""
    is_plain = not re.search(r'[",;|\s]|^[#%{\[]', cell) or cell.startswith("# ")
    return cell if is_plain else '"' + cell.replace('"', '""') + '"'
