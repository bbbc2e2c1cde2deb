"""Workbooks that openpyxl writes, some with their XML changed to what other programs write."""

import datetime
import io
import random
import warnings
import zipfile
from fractions import Fraction

import openpyxl
import pytest

from hardsched.api.inputs import take
from hardsched.kernel.errors import InputError, TooLargeError

JOBS = [["job", "time"], ["a", 4], ["b", 3], ["c", 5]]
SHEET = "xl/worksheets/sheet1.xml"


def workbook(*sheets, change=lambda sheet: None):
    book, stream = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for number, rows in enumerate(sheets):
        sheet = book.create_sheet(f"S{number}")
        for row in rows:
            sheet.append(row)
    change(book.worksheets[0])
    book.save(stream)
    return stream.getvalue()


def parts_of(data):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def zipped(parts):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return stream.getvalue()


def with_values(data, value):
    parts = parts_of(data)
    return zipped({**parts, SHEET: parts[SHEET].replace(b"<v></v>", b"<v />").replace(b"<v />", b"<v>%d</v>" % value)})


@pytest.fixture
def read(tmp_path):
    def read(data, **parameters):
        """The problem or graph, and all warnings as one text."""
        (tmp_path / "book.xlsx").write_bytes(data)
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            subject = take(tmp_path / "book.xlsx", parameters).subject
        return subject, "\n".join(str(each.message) for each in caught)

    return read


def times(instance):
    return [job.time for job in instance.jobs]


def test_numbers_are_the_decimals_that_were_typed(read):
    rows = [
        ["Plan"],
        [],
        [None, "Job", "Duration\n(h)"],
        *([None, n, t] for n, t in enumerate([0.1 + 0.2, 1.234, 1e-7])),
    ]
    for parameters in ({}, {"decimal": "comma"}):
        instance, said = read(workbook(rows), machines=1, **parameters)
        assert times(instance) == [Fraction(3, 10), Fraction(1234, 1000), Fraction(1, 10**7)] and not said


def test_text_with_a_decimal_comma_does_not_make_thousands_of_a_number(read):
    data = workbook([["job", "time"], ["a", "2,5"], ["b", 1.234]])
    with pytest.raises(InputError, match=r"line 3: .* does not fit"):
        read(data, machines=1)
    assert times(read(data, machines=1, decimal="comma")[0]) == [Fraction(5, 2), Fraction(1234, 1000)]


def test_durations_and_units_in_formats(read):
    rows = [["job", "minutes"], ["a", datetime.time(1, 30)], ["b", datetime.timedelta(hours=26)], ["c", 2]]
    data = workbook(rows, change=lambda sheet: setattr(sheet["B4"], "number_format", '0.0 "h"'))
    assert times(read(data, machines=1)[0]) == [90, 1560, 120]


@pytest.mark.parametrize("header", [[], [["from", "to"]]])
def test_an_edge_list(read, header):
    graph, said = read(workbook([*header, ["New York", "#1"], ["#1", "a,b"], ["a,b", "New York"]]))
    assert (list(graph), graph.number_of_edges(), said) == (["New York", "#1", "a,b"], 3, "")


def test_formulas(read):
    data = workbook([*JOBS, ["d", "=B2+B3"]])
    assert times(read(with_values(data, 7), machines=1)[0]) == [4, 3, 5, 7]
    for uncomputed in (data, with_values(data, 0)):
        with pytest.raises(InputError, match="line 5: cell B5 holds a formula with no saved value"):
            read(uncomputed, machines=1)
    needless = [["=TODAY()"], ["job", "time", "cost"], ["a", 4, "=B3*2"], ["Total", "=SUM(B3:B3)"]]
    assert times(read(workbook(needless), machines=1, ignore="cost")[0]) == [4]


def test_sheets(read):
    data = workbook([["About this plan"]], JOBS, [["job", "time"], ["x", 9]])
    instance, said = read(data, machines=1)
    assert times(instance) == [4, 3, 5] and "reading sheet 'S1'" in said and "2 for 'S2'" in said
    instance, said = read(data, machines=1, index=2)
    assert (times(instance), said) == ([9], "")
    assert read(workbook([], JOBS), machines=1)[1] == ""
    with pytest.raises(InputError, match="index 3 is out of range"):
        read(data, machines=1, index=3)


def test_hidden_rows_count(read):
    data = workbook(JOBS, change=lambda sheet: setattr(sheet.row_dimensions[3], "hidden", True))
    instance, said = read(data, machines=1)
    assert times(instance) == [4, 3, 5] and "hidden row 3 is read" in said


def test_a_merged_cell_holds_for_all_its_rows(read):
    rows = [["Plan"], ["job", "time", "part"], ["a", 4, "x"], ["b", 3], ["c", 5, "y"]]
    data = workbook(rows, change=lambda sheet: [sheet.merge_cells(cells) for cells in ("A1:C1", "C3:C4")])
    instance, said = read(data, machines=2)
    assert [job.part for job in instance.jobs] == ["x", "x", "y"] and "C3:C4" in said


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (workbook([*JOBS, ["d", datetime.date(2024, 3, 1)]]), "line 5: .* not '2024-03-01'"),
        (workbook([[4], ["#DIV/0!"]]), "cell A2 holds the error '#DIV/0!'"),
        (workbook([["job", "time", "due"], ["a", 1, datetime.date(2024, 3, 1)]]), "ignore=due"),
        (workbook([]), "sheet 'S0' is empty"),
        (workbook(JOBS)[:-40], "damaged or cut off"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(600), r"\.xls workbook"),
        (zipped({"mimetype": "application/vnd.oasis.opendocument.spreadsheet", "content.xml": ""}), r"\.ods"),
        (zipped({"jobs.csv": "job,time\na,1\n"}), "zip archive"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_refusals(read, data, message):
    with pytest.raises(InputError, match=message):
        read(data, machines=1)


def test_a_workbook_that_unpacks_too_far_is_refused(read):
    with pytest.raises(TooLargeError, match="unpacks past the limit"):
        read(zipped({**parts_of(workbook(JOBS)), SHEET: bytes(2**25 + 1)}), machines=1)


def test_a_range_as_large_as_the_sheet_costs_nothing(read):
    parts = parts_of(workbook(JOBS))
    merged = b'</sheetData><mergeCells><mergeCell ref="C1:XFD1048576"/></mergeCells>'
    data = zipped({**parts, SHEET: parts[SHEET].replace(b"</sheetData>", merged)})
    assert times(read(data, machines=1)[0]) == [4, 3, 5]


def test_a_damaged_part_is_read_or_refused(read):
    parts, chance = parts_of(workbook(JOBS)), random.Random(0)
    for name in [*parts, *[SHEET] * 60]:
        content = bytearray(parts[name])
        content[chance.randrange(len(content))] = chance.choice(b'09AZ"<-')
        try:
            read(zipped({**parts, name: bytes(content)}), machines=1)
        except InputError as error:
            assert "book.xlsx" in str(error)
