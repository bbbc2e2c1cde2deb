"""Graphs as graph6, sparse6 and edge lists."""

from __future__ import annotations

import csv
import re
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any, cast

from hardsched import limits
from hardsched.errors import InputError
from hardsched.formats.options import Options
from hardsched.formats.text import excerpt, located, numbered_lines, warn
from hardsched.problems.graphs import make_graph
from hardsched.problems.numbers import ceil_div
from hardsched.problems.source import counted, within_limit

if TYPE_CHECKING:
    import networkx as nx

_GRAPH6 = re.compile(r"(?:>>(?:graph|sparse)6<<)?(?P<sparse>:?)(?P<size>~~[?-~]{6}|~[?-~]{3}|[?-}])(?P<body>[?-~]*)")
_GRAPH6_HEADERS = (">>graph6<<", ">>sparse6<<")
_INTEGER = re.compile(r"0|[1-9][0-9]{0,17}")
_WEIGHT = re.compile(r"[+-]?(\d+(\.\d*)?|\.\d+)([eE][+-]?\d+)?")
_COLUMN_TITLE = re.compile(
    r"(source|target|src|dst|dest|destination|from|to|head|tail)([ _]?(node|vertex))?([ _]?id)?", re.IGNORECASE
)
_TITLE_PAIRS = {("u", "v"), ("i", "j"), ("node1", "node2"), ("vertex1", "vertex2"), ("id1", "id2")}


def simple_graph(vertices: Iterable[Any], edges: Sequence[tuple[Any, Any]], file: str) -> nx.Graph[Any]:
    """The graph without its self-loops and repeated edges."""
    if loops := list(dict.fromkeys(u for u, v in edges if u == v)):
        others = f", and {len(loops) - 1:,} more" if len(loops) > 1 else ""
        warn(f"dropped the self-loop at vertex {loops[0]}{others}", file)
    with located(file, None):
        if len(edges) > limits.EDGES:
            within_limit(len({frozenset(edge) for edge in edges}) - len(loops), "edges", limits.EDGES)
        graph = make_graph(vertices, ((u, v) for u, v in edges if u != v))
        within_limit(len(graph), "vertices")
    return graph


def is_graph6(line: str) -> bool:
    match = _GRAPH6.fullmatch(line)
    return line.startswith(_GRAPH6_HEADERS) or bool(match and (match["sparse"] or _missing_characters(match) == 0))


def graph6_lines(text: str) -> list[tuple[int, str]]:
    return [(number, line) for number, line in numbered_lines(text) if line not in _GRAPH6_HEADERS and line[0] != "#"]


def read_graph6(line: str, file: str, number: int) -> nx.Graph[Any]:
    """One line of graph6 or sparse6. The vertices count from 0."""
    import networkx as nx

    match = _GRAPH6.fullmatch(line)
    if not match:
        raise InputError(f"{excerpt(line)} is neither graph6 nor sparse6", file, number)
    code = line[match.start("sparse") :].encode()
    with located(file, number):
        vertices = within_limit(_vertex_count(match), "vertices")
        if match["sparse"]:
            within_limit(6 * len(code) // (vertices.bit_length() + 1), "edges", 2 * limits.EDGES)
            multigraph = nx.from_sparse6_bytes(cast(Any, code))  # Its type stub asks for a str, which it refuses.
            return simple_graph(range(vertices), list(multigraph.edges()), file)
        if missing := _missing_characters(match):
            fault = "is cut off" if missing > 0 else "is too long"
            lengths = f"{len(code) + missing:,} characters, not {len(code):,}"
            raise InputError(f"the graph6 line {fault}: {vertices:,} vertices need {lengths}")
        edges = sum(code.count(63 + bits, len(match["size"])) * bits.bit_count() for bits in range(64))
        within_limit(edges, "edges", limits.EDGES)
    graph: nx.Graph[Any] = nx.from_graph6_bytes(code)
    return graph


def _vertex_count(match: re.Match[str]) -> int:
    size = match["size"]
    digits = size[{1: 0, 4: 1, 8: 2}[len(size)] :]
    return sum((ord(digit) - 63) << 6 * place for place, digit in enumerate(reversed(digits)))


def _missing_characters(match: re.Match[str]) -> int:
    vertices = _vertex_count(match)
    return ceil_div(vertices * (vertices - 1) // 2, 6) - len(match["body"])


def read_edge_list(text: str, file: str, options: Options) -> tuple[nx.Graph[Any], str]:
    """Vertices come in order of first mention. They are integers if every name is one."""
    rows = [(number, _cells(line, file, number)) for number, line in numbered_lines(text) if line[0] not in "#%"]
    rows = [(number, cells) for number, cells in rows if any(cells)]
    if not rows:
        raise InputError("the file is empty but for comments", file, 1)
    del rows[: _title_rows(rows)]
    titles = rows.pop(0)[1] if _has_header(rows, file) else []
    if not rows:
        raise InputError("the file is empty but for its header", file, 1)
    for number, cells in rows:
        is_weighted = len(cells) == 3 and _WEIGHT.fullmatch(cells[2])
        if len(cells) < 2 or not all(cells[:2]) or (len(cells) > max(2, len(titles)) and not is_weighted):
            what = (
                "this is no format that hardsched reads; in an edge list" if number == rows[0][0] else "in an edge list"
            )
            cause = f"{what}, a line holds two names and perhaps a weight, not {excerpt(' '.join(cells))}"
            raise InputError(cause, file, number)
    if not titles and (weighted := next((number for number, cells in rows if len(cells) > 2), None)):
        warn("read as an edge list, whose third column is ignored", file, weighted)
    edges: list[tuple[Any, Any]] = [(cells[0], cells[1]) for _, cells in rows]
    if edges and all(_INTEGER.fullmatch(name) for edge in edges for name in edge):
        edges = [(int(u), int(v)) for u, v in edges]
        vertices, count = edges[0]
        if not titles and 0 < count == len(edges) - 1 and vertices >= max(map(max, edges[1:])):
            counts = f"{counted(vertices, 'vertex', 'vertices')} and {counted(count, 'edge')}"
            warn(f"this line is read as an edge; if it announces {counts}, remove it", file, rows[0][0])
    return simple_graph(dict.fromkeys(name for edge in edges for name in edge), edges, file), ""


def _cells(line: str, file: str, number: int) -> list[str]:
    if "#" in line or "{" in line:  # A comment, or the attributes that networkx writes.
        line = re.sub(r'("[^"]*")|\s#.*|\s\{(?:[\'"}].*)', lambda match: match[1] or "", line).rstrip()
    unquoted = re.sub(r'"[^"]*"', "", line) if '"' in line else line
    separator = next((mark for mark in ";," if mark in unquoted), " ")
    if separator == " " and '"' not in line:
        return line.split()
    if not line.strip(separator):
        return []
    try:
        cells = next(
            csv.reader([line.replace("\t", " ").rstrip(separator)], delimiter=separator, skipinitialspace=True)
        )
    except csv.Error as error:
        raise InputError(f"this is no line of an edge list: {error}", file, number) from None
    return [cell.strip() for cell in cells]


def _title_rows(rows: list[tuple[int, list[str]]]) -> int:
    """How many rows stand above an unmistakable header, and are no edges."""
    for index, (_, cells) in enumerate(rows[:6]):
        if len(cells) > 1 and all(map(_COLUMN_TITLE.fullmatch, cells[:2])):
            names = {name for _, below in rows[index + 1 :] for name in below[:2]} if index else set()
            above = [name for _, title in rows[: index + 1] for name in title[:2]]
            return 0 if names.intersection(above) else index
    return 0


def _has_header(rows: list[tuple[int, list[str]]], file: str) -> bool:
    number, first = rows[0]
    titles = first[:2]
    names = {name for _, cells in rows[1:] for name in cells[:2]}
    if len(titles) < 2:
        return bool(names) and all(map(_WEIGHT.fullmatch, names)) and not _WEIGHT.fullmatch(titles[0])
    if names.intersection(titles):
        return False
    if all(map(_COLUMN_TITLE.fullmatch, titles)):
        return True
    is_usual = (titles[0].lower(), titles[1].lower()) in _TITLE_PAIRS
    stands_out = all(map(_WEIGHT.fullmatch, names)) and not any(map(_WEIGHT.fullmatch, titles))
    if not names or not (is_usual or stands_out):
        return False
    if not (is_usual and stands_out):
        warn(f"{excerpt(' '.join(first))} is read as a header, not as an edge", file, number)
    return True
