"""The edges in a list or a table, and the columns that hold their ends."""

from __future__ import annotations

import csv
import re
from collections.abc import Iterator
from itertools import islice
from typing import Any, NamedTuple

from hardsched.formats.options import Options
from hardsched.formats.tables import HEADER_WITHIN, Row, is_rule, listed, refuse_failed_formula, warn_of_lookalikes
from hardsched.formats.text import excerpt, located
from hardsched.formats.titles import end_columns, how_to_ignore, ignored_columns, key_of
from hardsched.formats.totals import is_total
from hardsched.kernel.errors import InputError, warn
from hardsched.problems.source import counted

_INTEGER = re.compile(r"0|[1-9][0-9]{0,17}")
_WEIGHT = re.compile(r"[+-]?(\d+([.,]\d*)?|\.\d+)([eE][+-]?\d+)?")
_QUOTED = re.compile(r'"[^"]*"')
_ASIDE = re.compile(r'"[^"]*"|\s(#|\{[\'"}])')
_DECIMAL_WEIGHT = re.compile(r"[^\s,;]+ +[^\s,;]+ +[+-]?\d+,\d+")
_NO_END = re.compile(r"|#|index|idx|unnamed\d+|row|id|no|nr|edge(id|no)?|key|w|weight|cost|length|distance|time|type")
_COMMENT = "#%"
_MARKED = re.compile(r"\s*[#%][^\s#%]")
_SAMPLE = 1000
_TOP_CHARACTERS = 2**16


class _Line(NamedTuple):
    number: int
    text: str


class _Layout(NamedTuple):
    separator: str | None
    """None if each line has its own."""
    line: int = 0
    """Of the header."""
    titles: tuple[str, ...] = ()
    doubt: bool = False
    """Whether the header might be an edge."""


def read_edges(text: str, file: str, options: Options) -> tuple[list[tuple[Any, Any]], str]:
    """The edges, and a phrase that says which columns gave them. Names are integers if every name is one."""
    lines = list(_lines(text))
    layout = _titled_layout(lines, file) or _plain_layout(lines, file)
    body = [line for line in lines if line.number > layout.line]
    titles = list(layout.titles)
    needed = max((last + 1 for _, last in end_columns(titles)[0]), default=2)
    rows = _rows([line for line in body if line.text.lstrip()[0] not in _COMMENT], layout.separator, needed, file)
    rows = [row for row in rows if row.cells != titles]
    marked = _rows([line for line in body if _MARKED.match(line.text)], layout.separator, needed, file)
    if not rows and not marked:
        raise InputError(f"the file is empty but for {'its header' if titles else 'comments'}", file, 1)
    with located(file, layout.line or (rows or marked)[0].line):
        ends, unread = _ends(titles, rows or marked, options)
    rows = _with_marked_names(rows, marked, ends, max(len(titles), ends[1] + 1), layout, file)
    if not rows:
        raise InputError(f"the file is empty but for {'its header' if titles else 'comments'}", file, 1)
    if layout.doubt:
        warn(f"{excerpt(' '.join(titles).strip())} is read as a header, not as an edge", file, layout.line)
    edges = list(_edges(rows, ends, len(titles), bool(options.ignore), file))
    names = {name for edge in edges for name in edge}
    # pandas writes the numbers of a column with gaps as 1.0.
    if any(map(_INTEGER.fullmatch, names)) and all(_INTEGER.fullmatch(name.removesuffix(".0")) for name in names):
        numbers = {name: int(name.removesuffix(".0")) for name in names}
        edges = [(numbers[u], numbers[v]) for u, v in edges]
    else:
        warn_of_lookalikes(sorted(name for name in names if len(name) > 2), "vertices", file)
    if not titles and not options.ignore:
        _warn_of_guesses(rows, edges, file)
    shown = [excerpt(titles[c]) if c < len(titles) and titles[c] else f"column {c + 1}" for c in (*ends, *unread)]
    details = f"with {shown[0]} and {shown[1]} as the ends" if titles or unread else ""
    return edges, f"{details}, leaving out {listed(shown[2:])}" if unread else details


def has_titled_ends(text: str, file: str) -> bool:
    """Whether a header shows that the rows are edges, however many numbers they hold."""
    lines = list(islice(_lines(text[:_TOP_CHARACTERS]), 2 * HEADER_WITHIN))
    if _titled_layout(lines, file):
        return True
    titles = _plain_layout(lines, file).titles  # pandas writes an index, two ends and a weight.
    return len(titles) == 4 and not titles[0] and bool(titles[3]) and bool(_NO_END.fullmatch(key_of(titles[3])))


def _lines(text: str) -> Iterator[_Line]:
    """The lines that are not blank. A quoted cell may run over several."""
    lines, number = text.split("\n"), 0
    while number < len(lines):
        line = lines[number]
        number = start = number + 1
        if '"' in line and line.count('"') % 2 and re.search(r'(^|[,;\t])"[^"]*$', line) and line[0] not in _COMMENT:
            closing = next((i for i in range(number, min(number + 100, len(lines))) if lines[i].count('"') % 2), None)
            if closing is not None:
                line, number = " ".join(lines[number - 1 : closing + 1]), closing + 1
        if line.strip() and not (start == 1 and re.fullmatch(r'"?sep=."?', line)):
            yield _Line(start, line)


def _titled_layout(lines: list[_Line], file: str) -> _Layout | None:
    """A header that names both ends. What stands above it is a title, unless it holds a vertex."""
    for index, line in enumerate(islice(lines, HEADER_WITHIN)):
        is_marked = line.text.lstrip()[0] in _COMMENT
        for separator in "\t;,| ":
            if separator not in line.text or len(line.text) > 10_000:
                continue
            titles = _cells(_Line(line.number, re.sub(r"^\s*[#%]+ *(?=\w)", "", line.text)), separator, 2, file)
            pairs, is_sure = end_columns(titles)
            if not pairs or (is_marked and pairs[0] == (0, 1)):
                continue
            above = _rows([each for each in lines[:index] if each.text.lstrip()[0] not in _COMMENT], separator, 2, file)
            rest = [each for each in lines[index + 1 :] if each.text.lstrip()[0] not in _COMMENT]
            first = _rows(rest[:2], separator, len(titles), file)
            others = [title for column, title in enumerate(titles) if column not in pairs[0]]
            is_prose = separator == " " and not all(_NO_END.fullmatch(key_of(title)) for title in others)
            if is_prose and pairs[0] != (0, 1) and (is_marked or not first or len(first[0].cells) != len(titles)):
                continue
            if any(map(_WEIGHT.fullmatch, others)) or (above and not is_sure and len(above[-1].cells) > 1):
                continue
            # Under a header with one separator, rows may have another.
            own = separator if not first or len(first[0].cells) > 1 else None
            is_indented = separator == "\t" and all(not row.cells[0] for row in first)
            own = None if (separator == " " or is_indented) and pairs[0] == (0, 1) else own
            suspects = [*(titles if len(titles) == 2 else ()), *(cell for row in above for cell in row.cells[:2])]
            mention = re.compile("|".join(map(re.escape, filter(None, suspects))) or "$^")
            sample = rest[:_SAMPLE] + [each for each in rest[_SAMPLE:] if mention.search(each.text)]
            rows = [row for row in _rows(sample, own, pairs[0][1] + 1, file) if row.cells != titles]
            names = {cell for row in rows for column in pairs[0] for cell in row.cells[column : column + 1]} - {""}
            if names.intersection(suspects) or not (is_sure or names):
                return None
            doubt = not is_sure and len(titles) == 2 and not all(map(_WEIGHT.fullmatch, names))
            untitled = len(line.text) - len(line.text.rstrip(separator)) if separator != " " else 0
            return _Layout(own, line.number, (*titles, *[""] * untitled), doubt)
    return None


def _plain_layout(lines: list[_Line], file: str) -> _Layout:
    """A first row is a header if it differs in kind from the rows below it."""
    data = [line for line in lines if line.text.lstrip()[0] not in _COMMENT]
    separator = _separator([line.text for line in data])
    rows = _rows(data[:_SAMPLE], separator, 2, file)
    if len(rows) < 2:
        return _Layout(separator)
    (line, first), below = rows[0], [row.cells for row in rows[1:]]

    def is_numeric(column: int) -> bool:
        return all(len(cells) > column and _WEIGHT.fullmatch(cells[column]) for cells in below)

    if len(first) > 2 and not first[0] and is_numeric(0):  # The index of pandas or R.
        return _Layout(separator, line, tuple(first), doubt=True)
    words = [not _WEIGHT.fullmatch(title) for title in first]
    if len(first) == 1:
        return _Layout(separator, line if words[0] and is_numeric(0) and is_numeric(1) else 0)
    stands_out = all(words[:2]) and any(words[c] and is_numeric(c) for c in range(2, len(first)))
    if not stands_out and (stem := _shared_stem(first)):
        stands_out = not any(stem in each.text.lower() for each in data if each.number > line)
    if all(words[:2]) and not stands_out and is_numeric(0) and is_numeric(1):
        below = [row.cells for row in _rows(data, separator, 2, file)[1:]]
        stands_out = all(_WEIGHT.fullmatch(cell) for cells in below for cell in cells[:2])
    return _Layout(separator, line, tuple(first), doubt=True) if stands_out else _Layout(separator)


def _shared_stem(cells: list[str]) -> str | None:
    """Of titles such as "exam 1" and "exam 2"."""
    one, two = (key_of(cell) for cell in cells[:2])
    return one[:-1] if len(one) > 3 and one[:-1] == two[:-1] and one[-1] + two[-1] in ("12", "ab") else None


def _separator(lines: list[str]) -> str | None:
    """A tab or a bar that is in every line, and leaves the commas and spaces in names alone."""
    bare = [(_QUOTED.sub("x", line) if '"' in line else line).strip() for line in lines]
    if all("\t" in line and not re.search(r"[,;]\s*\t|\t\s*[,;#{]", line) for line in bare):
        is_weight_apart = all(re.fullmatch(r"\S+ +\S+\t+[-+0-9.eE]+|\S+[,;]\S+\t+[-+0-9.eE]+", line) for line in bare)
        return None if is_weight_apart or not any(re.search("[ ,;]", line) for line in bare) else "\t"
    if all("|" in line and not re.search("[,;]", line) for line in bare):
        return "|" if any(len(line.split()) != 2 for line in bare) else None
    with_commas = [line for line in bare if "," in line]
    return " " if with_commas and all(map(_DECIMAL_WEIGHT.fullmatch, with_commas)) else None


def _rows(lines: list[_Line], separator: str | None, needed: int, file: str) -> list[Row]:
    split = ((line.number, _cells(line, separator, needed, file)) for line in lines)
    return [Row(number, cells) for number, cells in split if cells and not is_rule(cells)]


def _cells(line: _Line, separator: str | None, needed: int, file: str) -> list[str]:
    """Without a comment, or the attributes that networkx writes. The first `needed` cells may start with #."""
    text = line.text
    for match in _ASIDE.finditer(text) if "#" in text or "{" in text else ():
        if match[1]:
            cells, after = _split(_Line(line.number, text[: match.start()]), separator, file), text[match.end() :][:1]
            is_numbered = after.isdigit() and match[0][0] == " " and re.search(r"[,;\t]", text[: match.start()])
            if separator == "\t" and match[0] == "\t#" and after in "\t":
                continue  # The title of a column that numbers the rows.
            if match[1] != "#" or after in " #" or (len(cells) >= needed and not is_numbered):
                return cells
            if match.start() > 1000:
                break
    return _split(line, separator, file)


def _split(line: _Line, separator: str | None, file: str) -> list[str]:
    text = line.text
    if separator is None:
        unquoted = _QUOTED.sub("", text) if '"' in text else text
        separator = ";" if ";" in unquoted else "," if "," in unquoted else " "
    if '"' not in text:
        cells = text.split() if separator == " " else [cell.strip() for cell in text.split(separator)]
    else:
        text = text if separator == "\t" else text.replace("\t", " ").strip()
        try:
            cells = [cell.strip() for cell in next(csv.reader([text], delimiter=separator, skipinitialspace=True))]
        except csv.Error as error:
            raise InputError(f"this is no line of an edge list: {error}", file, line.number) from None
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _ends(titles: list[str], rows: list[Row], options: Options) -> tuple[tuple[int, int], list[int]]:
    """The columns of the two ends, and the others that hold something."""
    width = max(2, len(titles), *(len(row.cells) for row in rows))
    titles = titles + [""] * (width - len(titles))
    ignored = ignored_columns(titles, options.ignore)
    filled = sorted({column for row in rows for column, cell in enumerate(row.cells) if cell})
    pairs, _ = end_columns(["" if column in ignored else title for column, title in enumerate(titles)])
    if len(pairs) > 1 and pairs[0] != (0, 1):
        choices = " or in ".join(f"{excerpt(titles[u])} and {excerpt(titles[v])}" for u, v in pairs[:2])
        raise InputError(
            f"the ends may be in {choices}: choose, as with {how_to_ignore([titles[c] for c in pairs[1]])}"
        )
    if not pairs:
        free = [column for column in range(filled[0], max(width, filled[0] + 2)) if column not in ignored]
        free = [column for column in free if column in filled] if len(set(filled) - ignored) > 1 else free
        while len(free) > 2 and any(titles) and _NO_END.fullmatch(key_of(titles[free[0]])):
            del free[0]
        if len(free) < 2:
            raise InputError("an edge needs two columns, and -p ignore= leaves fewer")
        if [row.cells[0] for row in rows] == titles[1:] and len(rows) > 2:
            raise InputError("the rows and the columns have the same names, so this is a matrix, not an edge list")
        pairs = [(free[0], free[1])]
    return pairs[0], [column for column in filled if column not in pairs[0]]


def _with_marked_names(
    rows: list[Row], marked: list[Row], ends: tuple[int, int], width: int, layout: _Layout, file: str
) -> list[Row]:
    """Lines such as "#red,#blue" are edges if a name with that mark also stands where no comment can start."""
    widths = {width, *(len(row.cells) for row in rows)}
    marked = [row for row in marked if len(row.cells) in widths and len(row.cells) > ends[1]]
    if not marked:
        return rows
    names = {cell for row in rows for column in ends for cell in row.cells[column : column + 1]}
    marks = {name[:1] for name in names} | {row.cells[ends[1]][:1] for row in marked}
    # Under a header, a first column that holds no end may number the rows as #1, #2.
    edges = [row for row in marked if row.cells[0][0] in marks or (ends[0] > 0 and row.cells[0][1:].isdigit())]
    taken = {row.line for row in edges}
    doubtful = [row for row in marked if row.line not in taken and (layout.titles or row.cells[ends[1]] in names)]
    if doubtful:
        which = f"line{'s' * (len(doubtful) > 1)} {listed([row.line for row in doubtful])}"
        warn(f"skipped {which} as comments: put a name such as {excerpt(doubtful[0].cells[0])} in quotes", file)
    return sorted(rows + edges)


def _edges(rows: list[Row], ends: tuple[int, int], width: int, any_width: bool, file: str) -> Iterator[tuple[Any, Any]]:
    first, second = ends
    for line, cells in rows:
        is_whole = len(cells) > second and cells[first] and cells[second]
        if not is_whole and line != rows[0].line and is_total(label := next(filter(None, cells))):
            warn(f"the row {excerpt(label)} is left out as a total", file, line)
            continue
        is_weighted = len(cells) == second + 2 and (not width or second == 1) and _WEIGHT.fullmatch(cells[-1])
        if not is_whole or (len(cells) > max(second + 1, width) and not is_weighted and not any_width):
            what = "this is no format that hardsched reads; " * (line == rows[0].line and not width)
            cause = (
                f"{what}in an edge list, a line holds two names and perhaps a weight, not {excerpt(' '.join(cells))}"
            )
            raise InputError(cause, file, line)
        if cells[first][0] == "#" or cells[second][0] == "#":
            with located(file, line):
                refuse_failed_formula(cells[first])
                refuse_failed_formula(cells[second])
        yield cells[first], cells[second]


def _warn_of_guesses(rows: list[Row], edges: list[tuple[Any, Any]], file: str) -> None:
    """What a list without a header leaves open."""
    if weighted := next((line for line, cells in rows if sum(map(bool, cells)) > 2), None):
        firsts = [u for u, _ in edges]
        is_numbered = (
            len(edges) > 2 and firsts[0] in (0, 1) and firsts == list(range(firsts[0], firsts[0] + len(edges)))
        )
        advice = ": if the first one numbers the rows, give -p ignore=1" * is_numbered
        warn(f"read as an edge list, whose third column is ignored{advice}", file, weighted)
    vertices, count = edges[0]
    if isinstance(count, int) and 0 < count == len(edges) - 1 and vertices >= max(map(max, edges[1:])):
        counts = f"{counted(vertices, 'vertex', 'vertices')} and {counted(count, 'edge')}"
        warn(f"this line is read as an edge; if it announces {counts}, remove it", file, rows[0].line)
