"""Reads a solver's answer. The dialects that are lines of text are here; CPLEX's and GLPK's have their own files."""

from __future__ import annotations

import re
from collections.abc import Container

from hardsched.exports import cplex, glpk
from hardsched.exports.claims import GENERATED, Answer, Status, claimed_number, known_values, settled
from hardsched.exports.writers import Columns
from hardsched.formats.text import excerpt, numbered_lines
from hardsched.kernel.errors import InputError
from hardsched.problems import Number

_NO_ANSWER = "this holds neither a solver's status nor values of the exported variables"
_NO_SOLUTION_COST = 10**20
"""What floating-point solvers print for the objective when they have no solution, or more."""

_STATUS_LINE = re.compile(
    r"(?:Model status\s*:|Status\s{2}|solution status:|SCIP Status\s*:|Result -)\s*(?P<words>.*)"
    r"|(?P<cbc>.*) - objective value\s+(?P<objective>\S+)"
    r"|(?P<whole>Problem is infeasible.*|Pre-processing says infeasible.*|=infeas="
    r"|Model is infeasible.*|Infeasible (?:or unbounded )?model|(?:MIP - Integer i|Presolve - I)nfeasible.*)"
)
_OBJECTIVE_LINE = re.compile(
    r"(?:(?:# )?objective(?: value)?|primal bound|=obj=)\s*[:=]?\s*(?P<number>[-+.\d]\S*)(?:\s+\(.*)?", re.IGNORECASE
)
_ASSIGNMENT = re.compile(r'^\s*"?(\w+)"?\s*[=:]\s*([^\s;,]+)', re.MULTILINE)
_MINIZINC_LINE = re.compile(r"^(?:-{10}|={10}|=====[A-Za-z]+=====)\s*$", re.MULTILINE)
_LITERAL = re.compile(r"([-~]?)x?([0-9]{1,18})")
_COMPETITION: dict[str, Status] = {
    **dict.fromkeys(("OPTIMUM FOUND", "OPTIMUM"), "optimal"),
    **dict.fromkeys(("SATISFIABLE", "SAT"), "feasible"),
    **dict.fromkeys(("UNSATISFIABLE", "UNSAT"), "infeasible"),
    **dict.fromkeys(("UNKNOWN", "UNSUPPORTED", "INDET", "INDETERMINATE"), "unknown"),
}


def read_answer(text: str, names: Container[str], columns: Columns | None = None) -> Answer:
    """Tell the dialect from the text. A competition's variable 7 is named x7, and GLPK's is the seventh column."""
    text = text.replace("\r\n", "\n")
    if answer := cplex.solution(text, names) or glpk.raw_solution(text, columns) or glpk.report(text, names):
        return answer
    if re.search(r"^(?:s [A-Z]|v\s+[-~x\d]|c UNKNOWN|(?:UNSAT|SAT|INDET)\s*$)", text, re.MULTILINE):
        return _competition(text)
    if _MINIZINC_LINE.search(text):
        return _minizinc(text, names)
    return _milp(text, names)


def _competition(text: str) -> Answer:
    status: Status = "unknown"
    objective = None
    block: list[tuple[int, list[str]]] | None = None
    is_open = bare_literals = False
    for number, line in numbered_lines(text):
        letter, *cells = line.split()
        if line in _COMPETITION:  # MiniSat's result file.
            status, bare_literals = _COMPETITION[line], line == "SAT"
        elif letter == "s":
            if " ".join(cells) not in _COMPETITION:
                raise InputError(f"unknown status {excerpt(line)}", line=number)
            status, is_open = _COMPETITION[" ".join(cells)], False
        elif letter == "o" and cells:
            objective, is_open = claimed_number(cells[0], "the objective", number), False
        elif line.startswith("c Answer:"):  # clasp, before each solution.
            is_open = False
        elif letter == "v" or (bare_literals and _LITERAL.fullmatch(letter)):
            # A solver that prints each solution as it finds it means the last.
            block = block if is_open and block else []
            block.append((number, cells if letter == "v" else line.split()))
            is_open = True
    return settled(status, objective, None if block is None else _truths(block))


def _truths(block: list[tuple[int, list[str]]]) -> dict[str, Number]:
    if all(len(cells) == 1 and not cells[0].strip("01") for _, cells in block):
        digits = "".join(cells[0] for _, cells in block)
        return {f"x{variable}": 1 for variable, digit in enumerate(digits, 1) if digit == "1"}
    values: dict[str, Number] = {}
    for number, cells in block:
        for cell in cells:
            if not (literal := _LITERAL.fullmatch(cell)):
                raise InputError(f"expected a literal, not {excerpt(cell)}", line=number)
            variable, truth = int(literal[2]), int(not literal[1])
            if variable and values.setdefault(f"x{variable}", truth) != truth:
                raise InputError(f"variable {variable} is both true and false", line=number)
    return values


def _minizinc(text: str, names: Container[str]) -> Answer:
    if "=====UNSATISFIABLE=====" in text or "=====UNSATorUNBOUNDED=====" in text:
        return Answer("infeasible")
    *solutions, rest = re.split(r"^-{10}\s*$", text, flags=re.MULTILINE)
    if not solutions:
        if "=====UNKNOWN=====" not in rest:
            raise InputError(f"MiniZinc gives no solution: {excerpt(rest.strip())}")
        return Answer("unknown")
    given = dict(_ASSIGNMENT.findall(solutions[-1]))
    objective = claimed_number(given["objective"], "the objective", None) if "objective" in given else None
    values = known_values([(name, value, None) for name, value in given.items()], names)
    return settled("optimal" if "=" * 10 in rest else "unknown", objective, values or None)


def _milp(text: str, names: Container[str]) -> Answer:
    """HiGHS, CBC and SCIP, lines of a name and a value as Gurobi writes, and logs that say there is no solution."""
    status: Status | None = None
    objective, previous = None, ""
    entries: list[tuple[str, str, int]] = []
    lists_values = has_none = False
    for number, line in numbered_lines(text):
        if line.startswith(("# Dual solution", "# Basis")):
            break
        if previous == "Model status":
            status = _status(line)
        elif previous == "# Primal solution values":
            lists_values, has_none = True, line != "Feasible"
        elif line.startswith(("no solution available", "No feasible solution found", "Solution count 0")):
            has_none = True
        elif found := _STATUS_LINE.fullmatch(line):
            status = _status(found["words"] or found["cbc"] or found["whole"] or "")
            lists_values |= bool(found["cbc"]) or line.startswith("solution status")
            has_none |= "no integer solution" in line
            objective = (found["objective"], number) if found["cbc"] else objective
        elif found := _OBJECTIVE_LINE.fullmatch(line):
            objective = found["number"], number
        elif entry := _entry(line):
            entries.append((*entry, number))
        previous = line
    if status is None and not entries and not has_none:
        raise InputError(_NO_ANSWER)
    if has_none or status == "infeasible":
        return Answer("infeasible" if status == "infeasible" else "unknown")
    claimed = None
    if objective is not None and "inf" not in objective[0]:
        claimed = claimed_number(objective[0], "the objective", objective[1])
    if status == "unknown" and claimed is not None and claimed >= _NO_SOLUTION_COST and not entries:
        claimed = None
    # Zeros are left out of some files, so one that lists nothing can still hold a solution.
    is_solution = entries or (lists_values and claimed is not None)
    if status == "unknown" and objective is not None and claimed is None:
        is_solution = False
    return settled(status or "unknown", claimed, known_values(entries, names) if is_solution else None)


def _entry(line: str) -> tuple[str, str] | None:
    cells = line.removeprefix("**").replace("=", " ").rstrip(";").split()
    if len(cells) > 1 and GENERATED.fullmatch(cells[0]):
        return cells[0], cells[1]
    if len(cells) > 2 and cells[0].isdigit():
        if GENERATED.fullmatch(cells[1]):  # CBC: index, name, value, cost.
            return cells[1], cells[2]
        if len(cells) > 4 and GENERATED.fullmatch(cells[-1]):  # HiGHS's table: index, bounds, value, …, name.
            return cells[-1], cells[3 + cells[1].isalpha()]
    return None


def _status(words: str) -> Status:
    words = words.lower()
    if "infeas" in words:
        return "infeasible"
    return "optimal" if "optimal" in words and "gap" not in words else "unknown"
