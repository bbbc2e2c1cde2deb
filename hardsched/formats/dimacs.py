"""The DIMACS family: CNF, WCNF and graphs."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from pathlib import PurePath
from typing import TYPE_CHECKING, Any, NamedTuple

from hardsched.formats.graphs import simple_graph
from hardsched.formats.text import excerpt, located, numbered_lines
from hardsched.kernel import limits
from hardsched.kernel.errors import InputError, TooLargeError, warn
from hardsched.kernel.numbers import whole, within_limit
from hardsched.problems import Cnf, WeightedMaxSat
from hardsched.problems.graphs import GraphProblem
from hardsched.problems.source import counted

if TYPE_CHECKING:
    import networkx as nx

MARKER = b"c written by hardsched\n"
GRAPH_WORDS = ("edge", "edges", "col")

_REMARKS = ("s", "b", "d", "v", "x")
"""Lines of a graph file that hold a known solution or bound, coordinates, or a generator's parameters."""
_INTEGER = re.compile(rf"\+?[0-9]{{1,{limits.DIGITS}}}|-[1-9][0-9]{{0,{limits.DIGITS - 1}}}")
_PLAIN_INTEGERS = re.compile(r"[0-9 \t]*(?:-[1-9][0-9 \t]*)*")
_COMMENT = re.compile(r"\s(?:c(?:\s|$)|#|//)")

_CARDINALITY, _XOR, _QUANTIFIERS = "cardinality constraints", "XOR clauses", "quantifiers"
_EXTENDED_HEADERS = {
    **dict.fromkeys(("cnf+", "wcnf+", "knf", "wknf"), _CARDINALITY),
    **dict.fromkeys(("xor", "xnf", "xcnf"), _XOR),
    **dict.fromkeys(("qcnf", "qbf"), _QUANTIFIERS),
}
_EXTENDED_LINES = {
    _CARDINALITY: re.compile(r"(?:h\s+)?(?:k\s+\d+(?:\s+-?\d+)+|-?\d+(?:\s+-?\d+)*\s*[<>]=\s*-?\d+(?:\s+0)?)"),
    _XOR: re.compile(r"(?:h\s+)?x\s*-?\d+(?:\s+-?\d+)*"),
    _QUANTIFIERS: re.compile(r"[aed](?:\s+\d+)+"),
}
_MAY_BE_EXTENDED = re.compile(r"\n[ \t]*(?:h[ \t]+)?[xkaed]|[<>]=", re.IGNORECASE)
_CLAUSE = re.compile(r"(?:h\s+)?(?:-?\d+\s+)*0")
_FORMULA_SUFFIXES = {".cnf", ".cnf+", ".cnfp", ".wcnf", ".knf", ".xnf", ".xcnf", ".qdimacs"}
_TABLE_SUFFIXES = {".edges", ".edgelist", ".el", ".csv", ".tsv"}

Lines = Iterator[tuple[int, str]]


class _Header(NamedTuple):
    line: int
    items: int | None = None
    groups: int | None = None
    top: int | None = None


def content_lines(text: str) -> Lines:
    """In lower case, and without comments: lines that open with "c" or "#", and a line's rest from "c", "#" or "//"."""
    for number, line in numbered_lines(text):
        if line[0] not in "cC#":
            if line[0] > "9" or "c" in line or "C" in line or "#" in line or "/" in line:
                line = _COMMENT.split(line.lower(), maxsplit=1)[0].rstrip()
            yield number, line


def dimacs_cnf(variables: int, clauses: Iterable[Sequence[int]]) -> bytes:
    lines = [" ".join([*map(str, clause), "0\n"]) for clause in clauses]
    return MARKER + f"p cnf {variables} {len(lines)}\n{''.join(lines)}".encode()


def dimacs_graph(graph_problem: GraphProblem[Any]) -> bytes:
    """The vertices are numbered from 1 in their order."""
    edges = "".join(f"e {i + 1} {j + 1}\n" for i, j in graph_problem.edges)
    return MARKER + f"p edge {len(graph_problem.vertices)} {len(graph_problem.edges)}\n{edges}".encode()


def refuse_extensions(text: str, file: str) -> None:
    """Refuse a CNF that has cardinality constraints, XOR clauses or quantifiers. Any other text passes."""
    lines = content_lines(text)
    number, line = next(lines, (1, ""))
    if not re.match(r"p\s+\S+\s+\d+\s+\d", line):
        _refuse_headless_extensions(text, file)
        return
    _refuse_extended_header(line, file, number)
    if line.split()[1] in ("cnf", "wcnf") and _MAY_BE_EXTENDED.search(text):
        for number, line in lines:
            if extension := _extension_in(line):
                raise _unsupported(extension, line, file, number)


def read_cnf(text: str, file: str) -> Cnf:
    header, lines = _split_header(text, file, "p cnf VARIABLES CLAUSES", "variables")
    variables, clauses, _ = _read_clauses(header, lines, file, weighted=False)
    if header is None:
        warn("there is no 'p cnf' header; the file is read as CNF because of its name or -p format", file)
    return Cnf(variables, clauses)


def read_wcnf(text: str, file: str) -> WeightedMaxSat:
    header, lines = _split_header(text, file, "p wcnf VARIABLES CLAUSES [TOP]", "variables")
    variables, clauses, weights = _read_clauses(header, lines, file, weighted=True)
    hard = [clause for clause, weight in zip(clauses, weights) if weight is None]
    soft = [clause for clause, weight in zip(clauses, weights) if weight is not None]
    return WeightedMaxSat(variables, soft, [weight for weight in weights if weight is not None], hard)


def read_graph(text: str, file: str) -> nx.Graph[Any]:
    header, lines = _split_header(text, file, "p edge VERTICES EDGES", "vertices")
    edges, weighted_line, zero_line, largest = [], None, None, 0
    for number, line in lines:
        letter, *cells = line.split()
        if letter in _REMARKS:
            continue
        if letter not in ("e", "n") or not 2 <= len(cells) <= 3:
            is_cut = letter == "e" and len(cells) < 2 and next(lines, None) is None
            cause = f"expected an edge 'e U V', not {excerpt(line)}"
            raise InputError(f"the file is cut off: {cause}" if is_cut else cause, file, number)
        ends = _integers(" ".join(cells[: 2 if letter == "e" else 1]), file, number)
        if min(ends) < 0:
            raise InputError(f"vertex {min(ends)} is out of range: vertices count from 1", file, number)
        if max(ends) > largest:
            with located(file, number):
                largest = within_limit(max(ends), "vertices")
        if 0 in ends:
            zero_line = zero_line or number
        if letter == "e":
            edges.append((ends[0], ends[1]))
        if len(ends) < len(cells):
            weighted_line = weighted_line or number
    if weighted_line:
        warn("weights are ignored", file, weighted_line)
    declared = header.items if header else None
    if zero_line:
        if declared is not None and largest >= declared:
            cause = f"vertex 0 is out of range: the file has both 0 and {largest}, but its header says {declared}"
            raise InputError(f"{cause} vertices", file, zero_line)
        warn("the vertices count from 0 here, so each is read as one higher", file, zero_line)
        edges, largest = [(u + 1, v + 1) for u, v in edges], largest + 1
    if header is None:
        warn("there is no 'p edge' header, so the highest vertex in an edge is taken for the last", file)
    elif declared is not None and largest > declared:
        said = counted(declared, "vertex", "vertices")
        warn(f"the header says {said}, but the file has {largest:,}", file, header.line)
    graph = simple_graph(range(1, max(largest, declared or 0) + 1), edges, file)
    distinct = graph.number_of_edges()
    if header and header.groups is not None and header.groups not in (len(edges), distinct, 2 * distinct):
        warn(f"the header says {counted(header.groups, 'edge')}, but the file has {len(edges):,}", file, header.line)
    return graph


def _refuse_extended_header(line: str, file: str, number: int) -> None:
    if extension := _EXTENDED_HEADERS.get("".join(line.split()[1:2])):
        raise _unsupported(extension, line, file, number)


def _refuse_headless_extensions(text: str, file: str) -> None:
    """Every line must be a formula's, and the whole must say more than edges at a vertex named x, k, a or e do."""
    suffixes = set(PurePath(file.lower()).suffixes[-2:])
    if suffixes & _TABLE_SUFFIXES:
        return
    is_named = bool(suffixes & _FORMULA_SUFFIXES)
    first, has_clauses, is_telling = None, False, False
    for number, line in content_lines(text):
        cells = line.split()
        if _CLAUSE.fullmatch(line):
            has_clauses |= len(cells) > 2 or "-" in line
        elif (extension := _extension_in(line)) and (cells[-1] == "0" or "=" in line):
            first = first or _unsupported(extension, line, file, number)
            is_telling |= extension != _QUANTIFIERS and (len(cells) > 3 or "-" in line or "=" in line)
        else:
            return
    if first and (is_named or is_telling or has_clauses):
        hint = "" if is_named else ". If this is an edge list, give -p format=edge-list"
        raise InputError(first.cause + hint, file, first.line)


def _extension_in(line: str) -> str | None:
    return next((extension for extension, form in _EXTENDED_LINES.items() if form.fullmatch(line)), None)


def _unsupported(extension: str, line: str, file: str, number: int) -> InputError:
    remedy = "it is a QBF, not a CNF" if extension == _QUANTIFIERS else "encode them as plain clauses"
    return InputError(f"the formula has {extension} ({excerpt(line)}), which are not read: {remedy}", file, number)


def _split_header(text: str, file: str, form: str, items: str) -> tuple[_Header | None, Lines]:
    lines = content_lines(text)
    number, line = next(lines, (1, ""))
    if not line:
        raise InputError("the file is empty but for comments", file, number)
    if line[0] != "p":
        return None, chain([(number, line)], lines)
    _refuse_extended_header(line, file, number)
    cells = line.split()[2:]
    if len(cells) > len(form.split()) - 2 or not all(cell.isascii() and cell.isdigit() for cell in cells):
        raise InputError(f"the header must be '{form}', not {excerpt(line)}", file, number)
    with located(file, number):
        header = _Header(number, *(whole(cell, "a number in the header") for cell in cells))
        within_limit(header.items or 0, items)
    if len(cells) < 2:
        if not (rest := next(lines, None)):
            raise InputError(f"the file is cut off: the header must be '{form}', not {excerpt(line)}", file, number)
        warn(f"the header lacks a count: it should be '{form}'", file, number)
        lines = chain([rest], lines)
    return header, lines


def _integers(line: str, file: str, number: int) -> list[int]:
    cells = line.split()
    # int() alone would also take "1_0", "-0" and other scripts' digits.
    if len(line) > limits.DIGITS or not _PLAIN_INTEGERS.fullmatch(line) or line.count("-") != f" {line}".count(" -"):
        for cell in cells:
            if not _INTEGER.fullmatch(cell):
                if cell.isdigit() and len(cell) > limits.DIGITS:
                    raise InputError(f"a number has more than {limits.DIGITS:,} digits", file, number)
                what = "there is a second header" if cells[0] == "p" else f"expected an integer, not {excerpt(cell)}"
                raise InputError(what, file, number)
    return list(map(int, cells))


def _read_clauses(
    header: _Header | None, lines: Lines, file: str, weighted: bool
) -> tuple[int, list[list[int]], list[int | None]]:
    """The number of variables, the clauses, and their weights, with None for a hard clause."""
    most, groups = limits.ITEMS, header.groups if header else None
    top = header.top if header else None
    clauses: list[list[int]] = []
    weights: list[int | None] = []
    clause: list[int] | None = None
    opened = last = 0
    declared = most if header is None or header.items is None else min(most, header.items)
    beyond: dict[int, list[int]] = defaultdict(list)
    for number, line in lines:
        if line == "%":
            _check_trailer(lines, file)
            break
        last = number
        if line.endswith("-") and next(lines, None) is None:
            raise InputError("the file is cut off in the middle of a literal", file, number)
        if (line[0] > "9" or "=" in line) and (extension := _extension_in(line)):
            raise _unsupported(extension, line, file, number)
        if weighted and line[0] == "h":
            if clause is not None:
                raise InputError("clauses must end with 0, but this one does not", file, opened)
            clause, opened, line = [], number, line[1:]
            weights.append(None)
        for value in _integers(line, file, number):
            if clause is None:
                clause, opened = [], number
                if weighted:
                    if value < 0:
                        raise InputError(f"a clause's weight must not be negative, but is {value}", file, number)
                    weights.append(None if top is not None and value >= top else value)
                    continue
            if value == 0:
                clauses.append(clause)
                clause = None
            elif -declared <= value <= declared:
                clause.append(value)
            elif -most <= value <= most:
                clause.append(value)
                beyond[abs(value)].append(number)
            else:
                raise TooLargeError(f"literal {value} is past the limit of {most:,} variables", file, number)
    if clause is not None:
        if not clauses and opened < last:
            raise InputError("clauses must end with 0, but there is no 0 in the file", file, opened)
        if groups is None or len(clauses) + 1 < groups or not clause:
            of_all = f" of {groups:,}" if groups else ""
            cause = f"the file is cut off in clause {len(clauses) + 1:,}{of_all}: clauses must end with 0"
            raise InputError(cause, file, last)
        if opened < last:
            raise InputError("clauses must end with 0, but there is no 0 from this line on", file, opened)
        warn("the last clause does not end with 0", file, last)
        clauses.append(clause)
    # A stale header shows in its other count, or in variables that recur. One stray literal is rather a slip.
    if groups == len(clauses) and all(len(numbers) == 1 for numbers in beyond.values()):
        for variable, (number,) in beyond.items():
            cause = f"variable {variable} is out of range: the header declares {declared:,}. Correct one of the two"
            raise InputError(cause, file, number)
    used = max(map(abs, chain.from_iterable(clauses)), default=0)
    if header and header.items is not None and used > header.items:
        warn(f"the header says {counted(header.items, 'variable')}, but the file has {used:,}", file, header.line)
    if header and groups is not None and groups != len(clauses):
        warn(f"the header says {counted(groups, 'clause')}, but the file has {len(clauses):,}", file, header.line)
    return max(used, (header and header.items) or 0), clauses, weights


def _check_trailer(lines: Lines, file: str) -> None:
    """SATLIB's files end with "%" and a 0 that is no clause."""
    for count, (number, line) in enumerate(lines):
        if count or line != "0":
            raise InputError(f"{excerpt(line)} follows the '%' that ends the formula", file, number)
