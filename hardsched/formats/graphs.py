"""Graphs as graph6, sparse6 and edge lists."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any, cast

from hardsched.formats.edge_lists import read_edges
from hardsched.formats.options import Options
from hardsched.formats.text import excerpt, located, numbered_lines
from hardsched.kernel import limits
from hardsched.kernel.errors import InputError, warn
from hardsched.kernel.numbers import ceil_div, within_limit
from hardsched.problems.graphs import make_graph

if TYPE_CHECKING:
    import networkx as nx

_GRAPH6 = re.compile(r"(?:>>(?:graph|sparse)6<<)?(?P<sparse>:?)(?P<size>~~[?-~]{6}|~[?-~]{3}|[?-}])(?P<body>[?-~]*)")
_GRAPH6_HEADERS = (">>graph6<<", ">>sparse6<<")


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
    """The graph, with its vertices in order of first mention, and a phrase that says which columns gave it."""
    edges, details = read_edges(text, file, options)
    return simple_graph(dict.fromkeys(name for edge in edges for name in edge), edges, file), details
