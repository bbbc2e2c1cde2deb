"""Solvers that hardsched knows how to call. Each is asked for a proved optimum, with its gap set to 0."""

from __future__ import annotations

import importlib
import math
import shutil
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from importlib.util import find_spec
from typing import Any, NamedTuple

from hardsched.exports import libraries
from hardsched.exports.answers import Status
from hardsched.exports.decoded import Decoded
from hardsched.exports.files import linear_model
from hardsched.exports.linear import LinearModel
from hardsched.harness.answers import answer_of
from hardsched.harness.process import Limits
from hardsched.harness.solvers import Command, Function, Solver, Unreadable
from hardsched.harness.verdicts import Answer, Judged, Trial
from hardsched.kernel.errors import InputError, unknown
from hardsched.problems import Scheduling
from hardsched.processes.children import preload
from hardsched.schedulers.backends import in_new_thread

_OWN_SHARE = 0.8
"""Of the time limit, at which a solver is asked to stop by itself, so that its best schedule is still heard."""
_MILP_LARGEST = 10**15 - 1
"""HiGHS refuses larger coefficients, and past 2^53 no double holds them."""


class _Way(NamedTuple):
    needs: str
    """A module if there is a `prepare`, and else a program."""
    install: str
    prepare: Callable[[Scheduling], Callable[[float], Decoded]] | None = None
    """Builds the model, or raises `InputError` if it cannot be expressed; and returns the call that solves it."""
    command: Callable[[float], Command] | None = None


def _cp_sat(instance: Scheduling) -> Callable[[float], Decoded]:
    adapted = libraries.cp_sat(instance)

    def solve(seconds: float) -> Decoded:
        solver = importlib.import_module("ortools.sat.python.cp_model").CpSolver()
        solver.parameters.max_time_in_seconds, solver.parameters.num_workers = seconds, 4
        solver.solve(adapted.model)
        return adapted.decode(solver)

    return solve


def _pyjobshop(instance: Scheduling) -> Callable[[float], Decoded]:
    adapted = libraries.pyjobshop(instance)
    return lambda seconds: adapted.decode(adapted.model.solve(time_limit=seconds, display=False, num_workers=4))


def _milp(
    solve: Callable[[LinearModel, float], tuple[Status, Any, float]], instance: Scheduling
) -> Callable[[float], Decoded]:
    model = linear_model(instance)
    if model.largest > _MILP_LARGEST:
        raise InputError(f"the model's numbers reach {len(str(model.largest))} digits, too many for it")

    def decoded(seconds: float) -> Decoded:
        status, values, objective = in_new_thread(partial(solve, model, seconds))
        if status in ("infeasible", "unknown"):
            return Decoded(None, status)
        if not math.isfinite(objective):
            raise InputError(f"it calls a solution {status} whose objective is {objective}")
        return Decoded(model.decode([float(value) for value in values]), status, model.unscaled(objective))

    return decoded


def _highs(model: LinearModel, seconds: float) -> tuple[Status, Any, float]:
    import highspy

    highs, count = highspy.Highs(), len(model.names)
    for option, value in {
        "output_flag": False,
        "threads": 1,
        "mip_rel_gap": 0.0,
        "mip_abs_gap": 0.0,
        "time_limit": seconds,
    }.items():
        highs.setOptionValue(option, value)
    highs.addVars(count, [0] * count, model.upper)
    highs.changeColsIntegrality(count, list(range(count)), [1] * count)
    highs.changeColsCost(len(model.cost), [variable for _, variable in model.cost], [cost for cost, _ in model.cost])
    for terms, sense, right in model.rows:
        factors, variables = zip(*terms)
        highs.addRow(right if sense == "=" else -math.inf, right, len(terms), variables, factors)
    highs.run()
    solution, ending = highs.getSolution(), highs.getModelStatus().name
    statuses: dict[str, Status] = {"kOptimal": "optimal", "kInfeasible": "infeasible"}
    if ending not in (*statuses, "kTimeLimit"):
        raise RuntimeError(f"HiGHS ends with {ending}")
    return (
        statuses.get(ending, "feasible" if solution.value_valid else "unknown"),
        solution.col_value,
        highs.getObjectiveValue(),
    )


def _scipy(model: LinearModel, seconds: float) -> tuple[Status, Any, float]:
    from scipy import optimize, sparse

    cost, matrix = [0.0] * len(model.names), sparse.lil_array((len(model.rows), len(model.names)))
    for factor, variable in model.cost:
        cost[variable] = factor
    for index, row in enumerate(model.rows):
        for factor, variable in row.terms:
            matrix[index, variable] = factor
    rights = [float(row.right) for row in model.rows]
    lefts = [right if row.sense == "=" else -math.inf for row, right in zip(model.rows, rights)]
    found = optimize.milp(
        cost,
        integrality=[1] * len(cost),
        bounds=optimize.Bounds(0, [float(upper) for upper in model.upper]),
        constraints=optimize.LinearConstraint(matrix.tocsr(), lefts, rights),
        options={"mip_rel_gap": 0, "time_limit": seconds},
    )
    if found.status > 2:
        raise RuntimeError(found.message)
    statuses: list[Status] = ["optimal", "unknown" if found.x is None else "feasible", "infeasible"]
    return statuses[found.status], found.x, found.fun


def _cbc(seconds: float) -> Command:
    options = ("ratioGap", "0", "allowableGap", "0", "seconds", f"{seconds:g}", "solve", "solution", "{output}")
    return Command(("cbc", "{instance}", *options), "mps", _MILP_LARGEST)


def _scip(seconds: float) -> Command:
    steps = (f"set limits time {seconds:g}", "read {instance}", "optimize", "write solution {output}", "quit")
    return Command(("scip", *(word for step in steps for word in ("-c", step))), "lp", _MILP_LARGEST)


def _minizinc(seconds: float) -> Command:
    return Command(
        ("minizinc", "--solver", "gecode", "--time-limit", str(math.ceil(1000 * seconds)), "{instance}"),
        "minizinc",
        2**31 - 2,
    )


ADAPTERS = {
    "cp-sat": _Way("ortools.sat.python.cp_model", "pip install ortools", _cp_sat),
    "highs": _Way("highspy", "pip install highspy", partial(_milp, _highs)),
    "scipy": _Way("scipy.optimize", "pip install scipy", partial(_milp, _scipy)),
    "pyjobshop": _Way("pyjobshop", "pip install pyjobshop", _pyjobshop),
    "cbc": _Way("cbc", "apt install coinor-cbc, or brew install cbc", command=_cbc),
    "scip": _Way("scip", "conda install -c conda-forge scip", command=_scip),
    "cadical": _Way(
        "cadical", "apt install cadical", command=lambda _: Command(("cadical", "-q", "{instance}"), "cnf")
    ),
    "minizinc": _Way("minizinc", "apt install minizinc, which brings Gecode", command=_minizinc),
}


@dataclass(frozen=True)
class Adapter(Solver):
    name: str

    def __post_init__(self) -> None:
        if self.name not in ADAPTERS:
            raise InputError(unknown("solver", self.name, ADAPTERS))

    def check_installed(self) -> None:
        way = ADAPTERS[self.name]
        if not (find_spec(way.needs.partition(".")[0]) if way.prepare else shutil.which(way.needs)):
            raise InputError(f"{self.name} is not installed. To install it: {way.install}")

    @property
    def label(self) -> str:
        return self.name

    @property
    def options(self) -> list[str]:
        return ["--solver", self.name]

    @property
    def needs_bounds(self) -> bool:
        command = ADAPTERS[self.name].command
        return command is not None and command(1).needs_bounds

    def attempt(self, trial: Trial, limits: Limits) -> Judged:
        self.check_installed()
        way, seconds = ADAPTERS[self.name], min(limits.seconds * _OWN_SHARE, 10**7)
        if way.command:
            return way.command(seconds).attempt(trial, limits)
        assert way.prepare
        preload(way.needs)
        return _Library(way.prepare, way.needs, seconds).attempt(trial, limits)


@dataclass(frozen=True)
class _Library(Function):
    """Its function builds the model. That is done in the solver's process, since a native model cannot be sent."""

    module: str
    seconds: float

    def prepare(self, instance: Scheduling) -> Callable[[], Answer]:
        importlib.import_module(self.module)
        return partial(_answer, self.function(instance), self.seconds, instance)


def _answer(solve: Callable[[float], Decoded], seconds: float, instance: Scheduling) -> Answer:
    try:
        return answer_of(instance, solve(seconds))
    except InputError as error:
        raise Unreadable(error.cause) from None
