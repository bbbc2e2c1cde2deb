"""Reading a problem from a file of any supported format."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any, TypeVar

from hardsched.errors import InputError
from hardsched.formats import (
    dimacs,
    documents,
    graphs,
    job_table,
    number_lists,
    packing,
    spreadsheets,
    tables,
    yaml_text,
)
from hardsched.formats.detection import format_of
from hardsched.formats.dimacs import dimacs_cnf, dimacs_graph
from hardsched.formats.options import Options
from hardsched.formats.text import PathLike, name_of, read_bytes, to_utf8, warn
from hardsched.problems import Schedule, Scheduling, Source
from hardsched.problems.source import counted

if TYPE_CHECKING:
    import networkx as nx

__all__ = ["dimacs_cnf", "dimacs_graph", "read", "read_with"]

T = TypeVar("T")

_READERS: dict[str, Callable[[str, str], Any]] = {
    "cnf": dimacs.read_cnf,
    "wcnf": dimacs.read_wcnf,
    "dimacs-graph": dimacs.read_graph,
}


def read(path: PathLike, index: int | None = None) -> Scheduling | Source[Any] | nx.Graph[Any]:
    """Read a file, or standard input for "-". `index`, from 0, picks one of several instances.

    A graph format asks no question, so it gives a bare graph.
    """
    return read_with(path, Options(position=index))


def read_with(path: PathLike, options: Options) -> Scheduling | Source[Any] | nx.Graph[Any]:
    file = name_of(path)
    try:
        data = read_bytes(path)
        if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
            data, options = spreadsheets.as_text(data, file, options)[0].encode(), options._replace(position=None)
        return _parsed(to_utf8(data, file), file, options)
    except InputError as error:
        error.file = error.file or file
        raise


def _parsed(data: bytes, file: str, options: Options) -> Scheduling | Source[Any] | nx.Graph[Any]:
    text, index = data.decode(), options.position
    format_ = options.format or format_of(text, file, options)
    if format_ in ("jobs", "numbers"):
        return _pick([_table_or_list(text, file, format_, options)], index, file)
    for key in ("capacity", "machines", "objective"):
        if getattr(options, key) is not None:
            raise InputError(f"the parameter {key} is for a table or a list of numbers, but this file is {format_}")
    if format_ in ("json", "yaml"):
        data = data if format_ == "json" else yaml_text.as_json(text, file)
        del text  # A large instance needs the memory.
        problem, _ = documents.parse(data, file, documents.INSTANCE_KINDS)
        assert not isinstance(problem, Schedule)
        return _pick([problem], index, file)
    if format_ == "packing":
        # The OR-Library's files open with their number of problems, so taking the first is no surprise.
        return _pick(packing.read_packings(text, file, options.decimal), index, file)
    if format_ == "edge-list":
        return _pick([graphs.read_edge_list(text, file, options)[0]], index, file)
    if format_ == "graph6":
        lines = graphs.graph6_lines(text)
        number, line = _pick(lines, index, file)
        graph = graphs.read_graph6(line, file, number)
        if index is None and len(lines) > 1:
            warn(f"the file holds {len(lines):,} graphs; reading the first (-p index=N picks another)", file)
        return graph
    result: Source[Any] | nx.Graph[Any] = _pick([_READERS[format_](text, file)], index, file)
    return result


def _table_or_list(text: str, file: str, format_: str, options: Options) -> Scheduling | Source[Any]:
    header = tables.find_header(text, file)
    if header and sum(map(bool, header.titles)) > 1:
        if format_ == "jobs":
            return job_table.read_jobs(header, text, file, options)[0]
        if options.format is None and {"time", "weight"}.intersection(header.meanings):
            return number_lists.problem_of(number_lists.column_of_numbers(header, text, file, options), file, options)
    if format_ == "jobs":
        options = options._replace(objective=options.objective or "makespan")
    title, lines = number_lists.content(text)
    # The titles of unknown columns must not pass for the title of a list.
    for mark in ";,\t" if title and options.format is None else ():
        columns = title[-1][1].strip(mark).count(mark)
        if columns and all(line.strip(mark).count(mark) == columns for _, line in lines):
            raise InputError("no column of this table is named 'time' or 'size'", file, title[-1][0])
    if options.asks_for_jobs and lines and not number_lists.is_numbers(lines[0][1]):
        raise InputError("a job table needs a header, such as 'job,time'", file, lines[0][0])
    return number_lists.problem_of(number_lists.listed_numbers(text, file, options), file, options)


def _pick(instances: Sequence[T], index: int | None, file: str) -> T:
    if not instances:
        raise InputError("the file is empty but for its header", file, 1)
    if index is not None and (type(index) is not int or not 0 <= index < len(instances)):
        holds = counted(len(instances), "instance")
        raise InputError(f"index {index} is out of range: the file holds {holds}, and the first has index 0", file)
    return instances[index or 0]
