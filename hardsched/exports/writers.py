"""A linear model as MPS, LP, OPB and MiniZinc. Every name is generated, and every number is written in full."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from typing import NamedTuple

from hardsched.exports.linear import LinearModel, Term
from hardsched.exports.markers import header

_WIDTH = 200
"""Some LP readers stop at 255 characters a line."""


class Columns(NamedTuple):
    """How a reader numbers the variables of a file: in the order in which it meets them."""

    format: str
    names: Sequence[str]


def columns_of(model: LinearModel, to: str) -> Columns | None:
    if to != "lp":
        return Columns(to, model.names) if to == "mps" else None
    in_sums = (variable for _, variable in chain(model.cost, *(row.terms for row in model.rows)))
    return Columns(to, [model.names[variable] for variable in dict.fromkeys(chain(in_sums, range(len(model.names))))])


def as_bytes(lines: Iterable[str]) -> bytes:
    return "\n".join([*lines, ""]).encode("ascii")


def mps(model: LinearModel, remarks: Sequence[str]) -> Iterator[str]:
    """Free MPS: the fixed format has twelve characters for a number."""
    yield from header("*", remarks)
    yield from ("NAME hardsched FREE", "ROWS", " N objective")
    columns: list[list[tuple[str, int]]] = [[] for _ in model.names]
    for factor, variable in model.cost:
        columns[variable].append(("objective", factor))
    for number, row in enumerate(model.rows):
        label = f"r{number}"
        yield f" {'E' if row.sense == '=' else 'L'} {label}"
        for factor, variable in row.terms:
            columns[variable].append((label, factor))
    yield from ("COLUMNS", " integers 'MARKER' 'INTORG'")
    for name, column in zip(model.names, columns):
        yield from (f" {name} {label} {factor}" for label, factor in column or [("objective", 0)])
    yield from (" integers 'MARKER' 'INTEND'", "RHS")
    yield from (f" rhs r{number} {row.right}" for number, row in enumerate(model.rows) if row.right)
    yield "BOUNDS"
    yield from (f" {'UP' if upper else 'FX'} bound {name} {upper}" for name, upper in zip(model.names, model.upper))
    yield "ENDATA"


def lp(model: LinearModel, remarks: Sequence[str]) -> Iterator[str]:
    """CPLEX's LP format."""
    yield from header("\\", remarks)
    yield "Minimize"
    yield from _wrapped(["objective:", *_signed(model, model.cost, " ")])
    yield "Subject To"
    for number, row in enumerate(model.rows):
        yield from _wrapped([f"r{number}:", *_signed(model, row.terms, " "), f"{row.sense} {row.right}"])
    yield "Bounds"
    yield from (f" 0 <= {name} <= {upper}" for name, upper in zip(model.names, model.upper))
    yield "Generals"
    yield from _wrapped(model.names)
    yield "End"


def opb(model: LinearModel, remarks: Sequence[str]) -> Iterator[str]:
    """The pseudo-Boolean competition's format, for a model in binary."""
    # The later competitions add `#equal=` and `intsize=` to this line, and clasp refuses a file that has them.
    yield f"* #variable= {len(model.names)} #constraint= {len(model.rows)}"
    yield from header("*", remarks)

    def total(terms: Sequence[Term], sign: int) -> str:
        return " ".join(f"{sign * factor:+} {model.names[variable]}" for factor, variable in terms)

    yield f"min: {total(model.cost, 1)} ;"
    for terms, sense, right in model.rows:
        yield f"{total(terms, 1)} = {right} ;" if sense == "=" else f"{total(terms, -1)} >= {-right} ;"


def minizinc(model: LinearModel, remarks: Sequence[str]) -> Iterator[str]:
    """Every variable has a finite domain, and no global constraint is needed."""
    yield from header("%", remarks)
    yield from (f"var 0..{upper}: {name};" for name, upper in zip(model.names, model.upper))
    yield f"var 0..{model.ceiling}: objective;"
    for terms, sense, right in [*model.rows, (model.cost, "=", "objective")]:
        yield from _wrapped(["constraint 0", *_signed(model, terms, " * "), f"{sense} {right};"])
    # A search that first says yes to a machine or a start, and then takes the least of the rest, finds tight solutions.
    chosen = {v for row in model.rows if row.sense == "=" for _, v in row.terms if model.upper[v] == 1}
    rest = sorted(set(range(len(model.names))) - chosen, key=lambda variable: (model.upper[variable], variable))
    yield "solve :: seq_search(["
    for variables, rule in ((sorted(chosen), "indomain_max"), (rest, "indomain_split")):
        if variables:
            names = [f"{model.names[variable]}," for variable in variables]
            yield from _wrapped(["int_search([", *names, f"], input_order, {rule}),"])
    yield "]) minimize objective;"


def _signed(model: LinearModel, terms: Sequence[Term], times: str) -> Iterator[str]:
    return (f"{'-' if factor < 0 else '+'} {abs(factor)}{times}{model.names[variable]}" for factor, variable in terms)


def _wrapped(words: Iterable[str]) -> Iterator[str]:
    line = ""
    for word in words:
        if line and len(line) + len(word) >= _WIDTH:
            yield line
            line = ""
        line += f" {word}"
    yield line
