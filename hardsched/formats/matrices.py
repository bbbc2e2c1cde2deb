"""Graphs as adjacency matrices and as Matrix Market files. Any entry but 0 is an edge."""

from __future__ import annotations

import csv
import re
from collections.abc import Sequence
from itertools import islice
from typing import TYPE_CHECKING, Any, NamedTuple

from hardsched.formats.graphs import simple_graph
from hardsched.formats.layouts import count_in
from hardsched.formats.tables import Row
from hardsched.formats.text import excerpt, located, numbered_lines
from hardsched.kernel.errors import InputError, warn
from hardsched.kernel.numbers import within_limit
from hardsched.problems.source import counted

if TYPE_CHECKING:
    import networkx as nx

MARKET_BANNER = re.compile(r'\s*"?%%?MatrixMarket\b(.*)', re.IGNORECASE)
_ENTRY = re.compile(r"[+-]?(?P<digits>[0-9]+[.,]?[0-9]*|\.[0-9]+)([eEdD][+-]?[0-9]+)?")
_TRUTH = {"": "0", "false": "0", "true": "1"}
_ONE = re.compile(r"\+?1([.,]0*)?([eE][+-]?0+)?")
_TITLE_LINES = 5


class _Matrix(NamedTuple):
    names: Sequence[str] | None
    rows: list[Row]

    def edges(self) -> set[tuple[int, int]]:
        rows = enumerate(self.rows)
        return {(i, j) for i, row in rows for j, cell in enumerate(row.cells) if cell != "0" and not _is_zero(cell)}

    def first_weight(self) -> int | None:
        """The line of the first entry that is neither 0 nor 1."""
        return next((line for line, cells in self.rows for cell in set(cells) if _is_weight(cell)), None)


def is_adjacency(text: str, file: str) -> bool:
    """Whether the text is a square matrix that can only be a graph. Raises if it may hold distances instead."""
    matrix = _square(text)
    if matrix is None or len(matrix.rows) < 3:
        return False
    edges, size = matrix.edges(), len(matrix.rows)
    is_symmetric, has_loops = all((j, i) in edges for i, j in edges), any((i, i) in edges for i in range(size))
    if (line := matrix.first_weight()) is None:
        return len(edges) < size**2 and (is_symmetric or not has_loops)
    if not has_loops and all(matrix.rows[i].cells[j] == matrix.rows[j].cells[i] for i, j in edges):
        cause = "this is a symmetric matrix of weights: give -p format=adjacency if every entry but 0 is an edge"
        raise InputError(f"{cause}, or -p format=numbers for a plain list", file, line)
    return False


def read_adjacency(text: str, file: str) -> nx.Graph[Any]:
    """The vertices have the names of the columns, or else count from 1."""
    matrix = _square(text)
    if matrix is None:
        raise InputError("an adjacency matrix has as many rows as columns, and a number in each cell", file, 1)
    if line := matrix.first_weight():
        warn("the weights are ignored: every entry but 0 is an edge", file, line)
    vertices: Sequence[Any] = matrix.names or range(1, len(matrix.rows) + 1)
    if matrix.names and all(str(count_in(name)) == name for name in matrix.names):
        vertices = list(map(int, matrix.names))
    return _undirected(vertices, sorted(matrix.edges()), file)


def read_matrix_market(text: str, file: str) -> nx.Graph[Any]:
    """The vertices count from 1, like the rows."""
    banner = MARKET_BANNER.match(text)
    words = re.findall(r"[a-z-]+", banner[1].lower()) if banner else ["matrix", "coordinate"]
    if words[:1] != ["matrix"] or words[1:2] not in (["coordinate"], ["array"]):
        raise InputError("the first line must go on with 'matrix coordinate' or 'matrix array'", file, 1)
    lines = ((number, line.replace('"', "")) for number, line in numbered_lines(text))
    rows = [
        Row(number, cells) for number, line in lines if line[:1] != "%" and (cells := re.findall(r"[^\s,;]+", line))
    ]
    if not rows:
        raise InputError("the file is cut off: the line with the matrix's size is missing", file, 1)
    (line, head), is_dense = rows.pop(0), words[1] == "array"
    size, *others = map(count_in, head)
    if len(head) != 3 - is_dense or min(size, *others) < 0:
        raise InputError(
            f"expected 'rows columns{' entries' * (not is_dense)}', not {excerpt(' '.join(head))}", file, line
        )
    if others[0] != size:
        raise InputError(f"a graph needs a square matrix, but this one is {size:,} by {others[0]:,}", file, line)
    with located(file, line):
        within_limit(size, "vertices")
    if is_dense:
        rows = _with_coordinates(rows, size, words[-1], file)
    elif len(rows) != others[1]:
        warn(f"the header says {counted(others[1], 'entry', 'entries')}, but the file has {len(rows):,}", file, line)
    edges, weighted = [], None
    for line, cells in rows:
        ends, values = [count_in(cell) - 1 for cell in cells[:2]], cells[2:]
        if not 2 <= len(cells) <= 4 or not 0 <= min(ends) <= max(ends) < size or not all(map(_ENTRY.fullmatch, values)):
            cause = f"expected a row and a column from 1 to {size:,}, and perhaps a value"
            raise InputError(f"{cause}, not {excerpt(' '.join(cells))}", file, line)
        if not values or not all(map(_is_zero, values)):
            edges.append((ends[0], ends[1]))
        if weighted is None and values and (_is_weight(values[0]) or (not is_dense and _is_zero(values[0]))):
            weighted = line
    if weighted:
        warn("the values are ignored: every entry but 0 is an edge", file, weighted)
    return _undirected(range(1, size + 1), edges, file)


def _with_coordinates(rows: list[Row], size: int, symmetry: str, file: str) -> list[Row]:
    """An array lists its columns in turn, and a symmetric one only from the diagonal down."""
    below = {"symmetric": 0, "hermitian": 0, "skew-symmetric": 1}.get(symmetry)
    expected = size**2 if below is None else (size - below) * (size - below + 1) // 2
    if len(rows) != expected:
        raise InputError(f"the array needs {expected:,} entries, one on a line, but has {len(rows):,}", file)
    places = ((i, j) for j in range(size) for i in range(0 if below is None else j + below, size))
    return [Row(line, [str(i + 1), str(j + 1), *cells]) for (i, j), (line, cells) in zip(places, rows)]


def _undirected(vertices: Sequence[Any], arcs: list[tuple[int, int]], file: str) -> nx.Graph[Any]:
    # One triangle alone is a usual way to store an undirected graph.
    if len({i < j for i, j in arcs if i != j}) > 1 and set(arcs) != {(j, i) for i, j in arcs}:
        warn("the matrix is not symmetric: the directions of its edges are ignored", file)
    return simple_graph(vertices, [(vertices[i], vertices[j]) for i, j in arcs], file)


def _square(text: str) -> _Matrix | None:
    """The matrix, which may stand below a title, its size or a row of names, and beside a column of the same names."""
    if re.match(r"\s*\[\s*\[", text):
        text = re.sub(r"\][ \t,]*\[", "]\n[", text)
    lines = (
        (number, line) for number, line in enumerate(text.split("\n"), 1) if line.strip('[],;" \t')[:1] not in "#%"
    )
    rows = [Row(number, _cells(line)) for number, line in islice(lines, _TITLE_LINES + 2)]
    most = max((max(len(cells), len(cells[0])) for _, cells in rows), default=0)
    rows += [Row(number, _cells(line)) for number, line in islice(lines, most + 1)]
    if not rows or next(lines, None):
        return None
    for _ in range(2):  # Separators at the end of every line, or an empty first column, are no cells.
        rows = [Row(line, cells[::-1]) for line, cells in rows]
        if all(len(cells) > 1 and not cells[0] for _, cells in rows):
            rows = [Row(line, cells[1:]) for line, cells in rows]
    last = rows[-1].cells
    if len(last) == 1 and re.fullmatch("[01]{3,}", last[0]):  # Digits without anything between them.
        rows = [Row(line, list(cells[0]) if len(cells[0]) == len(last[0]) else cells) for line, cells in rows]
    for labelled in (1, 0):
        size = len(rows[-1].cells) - labelled
        above, body = rows[:-size], rows[-size:]
        if size < 1 or len(body) != size or any(len(cells) != size + labelled for _, cells in body):
            continue
        names = above[-1].cells[-size:] if above and len(above[-1].cells) - size in (0, labelled) else None
        if names and len(set(names)) < size:
            names = None
        if labelled and (names != [cells[0] for _, cells in body] or _has_a_number_in_the_corner(above[-1], size)):
            continue
        # A row of numbers above is the size, or columns numbered in order. Anything else would be data.
        numbering = [[str(first + index) for index in range(size)] for first in (0, 1)]
        extra = [cells for _, cells in above[: len(above) - labelled] if all(map(_ENTRY.fullmatch, cells))]
        if any(cells != [str(size)] and cells not in numbering for cells in extra):
            continue
        entries = [Row(line, [_TRUTH.get(cell.lower(), cell) for cell in cells[labelled:]]) for line, cells in body]
        if all(map(_ENTRY.fullmatch, {cell for _, cells in entries for cell in cells})):
            return _Matrix(names, entries)
    return None


def _has_a_number_in_the_corner(top: Row, size: int) -> bool:
    """Then the first row and column are entries, which are alike in every symmetric matrix."""
    return len(top.cells) > size and bool(_ENTRY.fullmatch(_TRUTH.get(top.cells[0].lower() or "-", top.cells[0])))


def _cells(line: str) -> list[str]:
    line = line.strip("[] ").removesuffix("],")
    separator = next((mark for mark in ";\t," if mark in line), None)
    if separator is None:
        return line.replace('"', "").split() or [""]
    try:
        return [cell.strip() for cell in next(csv.reader([line], delimiter=separator, skipinitialspace=True))]
    except csv.Error:
        return [line]


def _is_zero(cell: str) -> bool:
    match = _ENTRY.fullmatch(cell)
    return bool(match and not match["digits"].strip("0.,"))


def _is_weight(cell: str) -> bool:
    return not _is_zero(cell) and not _ONE.fullmatch(cell)
