"""An instance as CNF and as WCNF, for other people's solvers."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain

from hardsched.exports.linear import LinearModel
from hardsched.exports.markers import header
from hardsched.kernel import limits
from hardsched.kernel.cnf import FALSE, TRUE, Builder, Term, terms_of
from hardsched.kernel.durations import value_unit
from hardsched.kernel.numbers import ratio
from hardsched.kernel.rules.time_indexed import grid_of
from hardsched.kernel.scope import BASIC_FEATURES, BASIC_OBJECTIVES, Scope
from hardsched.problems import Number, Scheduling
from hardsched.sat.schedules.encodings import ENCODINGS, Decodable

FIRST_DIGIT = TRUE + 1
"""The WCNF variable of a binary model's first variable. The others follow in order."""

_HEAVIEST = 2**63 - 1
_MOST_PIECES = 100_000
_CLAUSES_PER_ORDER = 200
"""A generous price for ordering two jobs by their starts in binary, since unit steps propagate better."""


def within(instance: Scheduling, bound: Number) -> tuple[str, Decodable]:
    """Clauses that are satisfiable exactly when the optimum is at most `bound`, and their encoding's name."""
    unit = value_unit(instance)
    last = max(int(instance.goal.floor(instance) * unit) - 1, math.floor(bound * unit))
    limit = ratio(last + 1, unit)
    if Scope(BASIC_OBJECTIVES, BASIC_FEATURES).refusal(instance):
        return "timetable", ENCODINGS["timetable/1"](instance, limit)
    if not instance.machines_interact:
        return "assignment", ENCODINGS["assignment/1"](instance, limit)
    grid = grid_of(instance)
    horizon = grid.horizon if instance.goal.is_sum else min(grid.horizon, last // grid.step)
    by_orders = _CLAUSES_PER_ORDER * instance.job_count**2 * max(1, horizon.bit_length())
    if grid.cells(instance, horizon) <= min(by_orders, limits.CLAUSES // 4):
        return "time-indexed", ENCODINGS["time-indexed/1"](instance, limit)
    return "sequencing", ENCODINGS["sequencing/1"](instance, limit)


def variables_in(clauses: Iterable[Sequence[int]]) -> int:
    return max(map(abs, chain.from_iterable(clauses)))


def cnf_lines(clauses: Sequence[Sequence[int]], remarks: Sequence[str]) -> Iterator[str]:
    yield from header("c", remarks)
    yield f"p cnf {variables_in(clauses)} {len(clauses)}"
    yield from map(_line, clauses)


def weighted(model: LinearModel) -> tuple[Builder, list[Term]]:
    """The rows of a model in binary as hard clauses, and its cost as weights that true literals pay."""
    cnf = Builder()
    for _ in model.names:
        cnf.new()
    for terms, sense, right in model.rows:
        for sign in (1, -1) if sense == "=" else (1,):
            signed = [(sign * factor, FIRST_DIGIT + variable) for factor, variable in terms]
            # −a·x is a·(not x) − a.
            bound = sign * right - sum(factor for factor, _ in signed if factor < 0)
            cnf.at_most([(abs(factor), x if factor > 0 else -x) for factor, x in signed], bound)
    costs = [(factor, FIRST_DIGIT + variable) for factor, variable in model.cost]
    if model.formulation == "disjunctive" and len(costs) > max(costs)[0].bit_length():
        # Cores over the digits of many end times teach a solver little. The digits of their sum allow a bisection.
        costs = terms_of(cnf.sum(costs))
    return cnf, _readable([(weight, literal) for weight, literal in costs if literal != FALSE])


def _readable(costs: list[Term]) -> list[Term]:
    """Readers refuse a weight past 64 bits, so it is paid in several clauses, unless that takes too many."""
    if sum(weight // _HEAVIEST for weight, _ in costs) > _MOST_PIECES:
        return costs
    return [(min(_HEAVIEST, weight - paid), x) for weight, x in costs for paid in range(0, weight, _HEAVIEST)]


def wcnf_lines(hard: Iterable[Sequence[int]], costs: Iterable[Term], remarks: Sequence[str]) -> Iterator[str]:
    """The MaxSAT Evaluation's format since 2022, which has no `p` line."""
    yield from header("c", remarks)
    yield from (f"h {_line(clause)}" for clause in hard)
    yield from (f"{weight} {-literal} 0" for weight, literal in costs)


def _line(clause: Sequence[int]) -> str:
    return " ".join([*map(str, clause), "0"])
