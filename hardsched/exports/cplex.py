"""CPLEX's XML: a solution, a pool of solutions, or MIP starts."""

from __future__ import annotations

import math
import re
from collections.abc import Container
from dataclasses import dataclass, field
from xml.parsers import expat

from hardsched.exports.claims import Answer, Entry, Status, claimed_number, known_values
from hardsched.kernel.errors import InputError
from hardsched.problems import Number

_ROOT = re.compile(r"<(CPLEXSolutions?)[\s>/]")
_BY_CODE: dict[str, Status] = {
    **dict.fromkeys(("101", "129"), "optimal"),
    **dict.fromkeys(("103", "119"), "infeasible"),
    # It stopped before it had a solution, or FeasOpt solved a model with looser rows.
    **dict.fromkeys(map(str, (106, 108, 110, 112, 114, 117, 132, *range(120, 127))), "unknown"),
}
"""Any other code comes with a solution. That includes 102, which is optimal only within the gap tolerance."""
_BY_WORDS: dict[str, Status] = {"integer optimal solution": "optimal", "integer infeasible": "infeasible"}


@dataclass
class _Solution:
    line: int
    header: dict[str, str] = field(default_factory=dict)
    entries: list[Entry] = field(default_factory=list)


def solution(text: str, names: Container[str]) -> Answer | None:
    """None for another dialect. Of several solutions the best counts, and of several MIP starts the first."""
    if not (root := _ROOT.search(text)):
        return None
    answers = [_answer(each, names) for each in _parsed(text, root)]
    if not answers:
        raise InputError("CPLEX's file holds no solution")
    return min(answers, key=_rank)


def _rank(answer: Answer) -> tuple[bool, bool, Number | float]:
    # The same optimum may stand in a pool twice, with different rounding errors.
    return answer.status != "optimal", answer.values is None, math.inf if answer.objective is None else answer.objective


def _parsed(text: str, root: re.Match[str]) -> list[_Solution]:
    """Only the root element is parsed. So a log may surround it, and no document type can declare an entity."""
    solutions: list[_Solution] = []
    parser, before = expat.ParserCreate(), text.count("\n", 0, root.start())

    def start(tag: str, attributes: dict[str, str]) -> None:
        line = before + parser.CurrentLineNumber
        if tag == "CPLEXSolution":
            solutions.append(_Solution(line))
        elif tag == "header" and solutions:
            solutions[-1].line, solutions[-1].header = line, attributes
        elif tag == "variable" and solutions:
            if not {"name", "value"} <= attributes.keys():
                raise InputError("a variable in CPLEX's XML must have a name and a value", line=line)
            solutions[-1].entries.append((attributes["name"], attributes["value"], line))

    parser.StartElementHandler = start
    element, closing, rest = text[root.start() :].rpartition(f"</{root[1]}>")
    try:
        parser.Parse((element + closing or rest).encode(errors="replace"), True)
    except expat.ExpatError as error:
        fault = f"is not well formed: {expat.ErrorString(error.code)}" if closing else "is cut off"
        raise InputError(f"CPLEX's XML {fault}", line=before + error.lineno) from None
    return solutions


def _answer(given: _Solution, names: Container[str]) -> Answer:
    header = given.header
    status = _BY_CODE.get(header.get("solutionStatusValue", ""))
    status = status or _BY_WORDS.get(header.get("solutionStatusString", ""), "feasible")
    if status in ("infeasible", "unknown"):
        return Answer(status)
    if header.get("primalFeasible") == "0" and status != "optimal":
        return Answer("unknown")
    values = known_values(given.entries, names, given.line)
    objective = header.get("objectiveValue")
    return Answer(status, None if objective is None else claimed_number(objective, "the objective", given.line), values)
