"""GLPK's two solution files: the report of `glpsol -o`, and the raw solution of `glpsol -w`."""

from __future__ import annotations

import re
from collections.abc import Container, Sequence

from hardsched.exports.claims import Answer, Entry, Status, claimed_number, known_values
from hardsched.exports.writers import Columns
from hardsched.formats.text import excerpt, numbered_lines
from hardsched.kernel.errors import InputError
from hardsched.problems import Number

_REPORT = re.compile(
    r"^Columns: +(?P<columns>[0-9]{1,18})\b.*\nNon-zeros:.*\n"
    r"Status: +(?P<status>.*)\nObjective: +(?:\S+ = )?(?P<objective>\S+)",
    re.MULTILINE,
)
_COLUMN_TABLE = re.compile(r"^ *No\. +Column name.*\n[- ]+\n", re.MULTILINE)
# A name of more than twelve characters has a line to itself. A star marks an integer variable.
_COLUMN = re.compile(r"^ *[0-9]+ +(\S+)\s+(?:\* +)?([^\s*]+).*\n", re.MULTILINE)
_BY_WORDS: dict[str, Status] = {
    "INTEGER OPTIMAL": "optimal",
    "INTEGER NON-OPTIMAL": "feasible",
    "INTEGER EMPTY": "infeasible",
    "INTEGER UNDEFINED": "unknown",
}

_RAW = re.compile(r"^s (mip|bas|ipt) .*", re.MULTILINE)
_RAW_STATUS = re.compile(r"s mip [0-9]+ (?P<columns>[0-9]{1,18}) (?P<status>[ofnu]) (?P<objective>\S+)\s*")
_RAW_PROBLEM = re.compile(r"^c Problem:(.*)", re.MULTILINE)
_BY_LETTER: dict[str, Status] = {"o": "optimal", "f": "feasible", "n": "infeasible", "u": "unknown"}
_FORMAT_BY_PROBLEM = {"hardsched": "mps", "": "lp"}
"""An MPS file names its problem, and an LP file does not."""

_RELAXED = "GLPK solved only the LP relaxation, which is no schedule: run it without --nomip"


def report(text: str, names: Container[str]) -> Answer | None:
    """None for another dialect."""
    if not (head := _REPORT.search(text)):
        return None
    line = _line_at(text, head.start("status"))
    if not (status := _BY_WORDS.get(head["status"].strip())):
        raise InputError(_RELAXED, line=line)
    if status in ("infeasible", "unknown"):
        return Answer(status)
    entries: list[Entry] = []
    if table := _COLUMN_TABLE.search(text, head.end()):
        position, last = table.end(), _line_at(text, table.end())
        while column := _COLUMN.match(text, position):
            entries.append((column[1], column[2], last))
            position, last = column.end(), last + column[0].count("\n")
    _require_whole(entries, int(head["columns"]), text, "glpsol -o keeps 6 digits", ": write the solution with -w")
    return Answer(status, _objective(head["objective"], line + 1), known_values(entries, names, line))


def raw_solution(text: str, columns: Columns | None) -> Answer | None:
    """None for another dialect. The file has no names, so it is read by the order of the export's columns."""
    if not (found := _RAW.search(text)):
        return None
    line = _line_at(text, found.start())
    if found[1] != "mip":
        raise InputError(_RELAXED, line=line)
    if not (head := _RAW_STATUS.fullmatch(found[0])):
        raise InputError(f"expected 's mip ROWS COLUMNS STATUS OBJECTIVE', not {excerpt(found[0])}", line=line)
    if columns is None:
        raise InputError("this is GLPK's raw solution, which answers only an lp or mps export", line=line)
    if (count := int(head["columns"])) != len(columns.names):
        cause = f"GLPK's model has {count:,} columns, but the export has {len(columns.names):,}"
        raise InputError(f"{cause}: this solves another instance", line=line)
    if (status := _BY_LETTER[head["status"]]) in ("infeasible", "unknown"):
        return Answer(status)
    problem = _RAW_PROBLEM.search(text)
    if problem and (solved := _FORMAT_BY_PROBLEM.get(problem[1].strip(), columns.format)) != columns.format:
        cause = f"GLPK solved the {solved} export, whose columns are in another order: decode it as {solved}"
        raise InputError(cause, line=_line_at(text, problem.start()))
    entries = _numbered(text, columns.names)
    _require_whole(entries, count, text, "glpsol -w keeps 15 digits")
    return Answer(status, _objective(head["objective"], line), known_values(entries, set(columns.names), line))


def _numbered(text: str, names: Sequence[str]) -> list[Entry]:
    waiting = {str(number): name for number, name in enumerate(names, 1)}
    entries: list[Entry] = []
    for number, line in numbered_lines(text):
        letter, *cells = line.split()
        if letter == "j":
            if len(cells) != 2 or cells[0] not in waiting:
                raise InputError(f"expected 'j COLUMN VALUE', once for each column, not {excerpt(line)}", line=number)
            entries.append((waiting.pop(cells[0]), cells[1], number))
    return entries


def _require_whole(entries: Sequence[Entry], declared: int, text: str, limit: str, remedy: str = "") -> None:
    """No column may be missing, and none that a schedule is read from may be rounded.

    GLPK turns to an exponent when it runs out of digits. A schedule is read without the ends and the costs.
    """
    if len(entries) != declared:
        cause = f"GLPK's solution is cut off or damaged: it has {len(entries):,} of {declared:,} columns"
        raise InputError(cause, line=_line_at(text, len(text.rstrip())))
    for name, value, line in entries:
        if "e+" in value and not name.startswith(("makespan", "done", "late")):
            raise InputError(f"{limit}, too few for {excerpt(f'{name} = {value}')}{remedy}", line=line)


def _objective(text: str, line: int) -> Number | None:
    """A rounded value is no claim."""
    return None if "e+" in text else claimed_number(text, "the objective", line)


def _line_at(text: str, position: int) -> int:
    return text.count("\n", 0, position) + 1
