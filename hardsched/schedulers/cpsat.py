"""Runs CP-SAT, and passes on each schedule and bound as it comes."""

from __future__ import annotations

import math
import queue
import threading
from collections.abc import Iterator

from hardsched.exports.cpsat_model import LARGEST, Model, largest_value
from hardsched.kernel.durations import last_below, value_unit
from hardsched.kernel.errors import TooLargeError
from hardsched.kernel.numbers import ratio
from hardsched.problems import INFINITY, Scheduling
from hardsched.schedulers.engine import BASIC, Engine, Known, Progress

_WORKERS = 4
"""Fewer would leave out the subsolvers that prove bounds, even on fewer cores."""


def flaw(instance: Scheduling) -> str | None:
    try:
        return "its numbers are too large for CP-SAT's integers" if largest_value(instance) > LARGEST else None
    except TooLargeError as error:
        return error.cause


def run(instance: Scheduling, known: Known) -> Iterator[Progress]:
    from ortools.sat.python import cp_model

    built = Model(instance)
    unit = built.factor * value_unit(instance)
    found: queue.Queue[Progress | None] = queue.Queue()
    if known.lower:
        built.model.add(built.objective >= built.factor * (last_below(instance, known.lower) + 1))

    class Collector(cp_model.CpSolverSolutionCallback):  # type: ignore[misc]
        def on_solution_callback(self) -> None:
            found.put(Progress(built.schedule(self.value)))

    def search() -> None:
        try:
            solver = cp_model.CpSolver()
            solver.parameters.num_workers = _WORKERS
            solver.parameters.catch_sigint_signal = False
            solver.best_bound_callback = lambda bound: found.put(Progress(lower=ratio(math.floor(bound), unit)))
            status = solver.solve(built.model, Collector())
            if status == cp_model.OPTIMAL:
                found.put(Progress(built.schedule(solver.value), optimal=True))
            elif status == cp_model.INFEASIBLE:
                found.put(Progress(lower=INFINITY))
        finally:
            found.put(None)

    threading.Thread(target=search, daemon=True).start()
    yield from iter(found.get, None)


ENGINE = Engine(
    "cp-sat",
    "OR-Tools CP-SAT; any instance whose numbers fit its integers",
    run,
    BASIC,
    flaw,
    imports=("ortools.sat.python.cp_model",),
)
