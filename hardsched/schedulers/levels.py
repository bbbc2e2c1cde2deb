"""Total completion time with few different durations: SAT on each machine's counts, climbing from the lower bound."""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import accumulate

from hardsched.kernel.durations import last_below
from hardsched.kernel.rulebook import Hint, proved_bound
from hardsched.kernel.rules import levels
from hardsched.kernel.rules.shared.combining import Fact
from hardsched.kernel.scope import BASIC_FEATURES, COMPLETION_SUMS, Scope
from hardsched.problems import INFINITY, Bound, Scheduling
from hardsched.schedulers.backends import new_highs
from hardsched.schedulers.bisection import Hints, Method, engine_of
from hardsched.schedulers.conditions import first_of, independent

_MANY_MACHINES = 1_500
_PRECISION = 10**6


def _hints(instance: Scheduling) -> Hints:
    """Next to the bound, the slopes alone leave little to search, unless there are very many machines."""
    least = proved_bound(instance, "positions/1")

    def hint(limit: Bound) -> Hint:
        steps = last_below(instance, limit) - last_below(instance, least) - 1 if least != INFINITY else 0
        if steps < (1 if len(instance.machines) > _MANY_MACHINES else 2):
            return []
        return _multipliers(levels.build(instance, limit).facts())

    return hint


def _multipliers(facts: Sequence[Fact]) -> Hint:
    """The dual of the LP that spends the least of the first fact's budget. Rounding it does no harm."""
    import highspy

    (costs, _), *rows = (fact.on_variables() for fact in facts)
    column = {variable: index for index, variable in enumerate({v for factors, _ in rows for v in factors} | {*costs})}
    unit = max(map(abs, costs.values()), default=0) or 1
    lp, lengths = new_highs(), [len(factors) for factors, _ in rows]
    lp.addVars(len(column), [0] * len(column), [1] * len(column))
    lp.changeColsCost(len(costs), [column[v] for v in costs], [cost / unit for cost in costs.values()])
    lp.addRows(
        len(rows),
        [bound if fact.equal else -highspy.kHighsInf for fact, (_, bound) in zip(facts[1:], rows)],
        [bound for _, bound in rows],
        sum(lengths),
        [0, *accumulate(lengths)][:-1],
        [column[variable] for factors, _ in rows for variable in factors],
        [factor for factors, _ in rows for factor in factors.values()],
    )
    lp.run()
    weight, duals = _PRECISION, [-dual for dual in lp.getSolution().row_dual]
    if lp.getModelStatus() == highspy.HighsModelStatus.kInfeasible:
        weight, duals = 0, [-dual for dual in lp.getDualRay()[2]]
    if len(duals) != len(rows) or not all(map(math.isfinite, duals)):
        return []
    rounded = (round(dual * _PRECISION) * unit for dual in duals)
    return [[weight, *(m if fact.equal else max(0, m) for fact, m in zip(facts[1:], rounded))]]


ENGINE = engine_of(
    "levels",
    "SAT on the counts per duration; total completion time, one speed, few different durations",
    lambda _: Method("levels/1", _hints, climbs=True, options={"inprocessing": 0, "phase": 0}),
    Scope(COMPLETION_SUMS, BASIC_FEATURES),
    flaw=first_of(independent, levels.flaw),
)
