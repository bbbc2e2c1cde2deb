"""Solvers that hardsched knows how to call. Each is asked for a proved optimum, with its gap set to 0."""

from __future__ import annotations

import importlib
import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from importlib.util import find_spec
from shutil import which
from typing import Any, NamedTuple

from hardsched.exports import cpsat_model, formulations, jobshop, libraries
from hardsched.exports.claims import Decoded, Status
from hardsched.exports.files import FORMATS
from hardsched.exports.linear import LinearModel
from hardsched.harness.answers import answer_of
from hardsched.harness.process import Limits
from hardsched.harness.solvers import Command, Function, Solver, Unreadable
from hardsched.harness.verdicts import Answer, Judged, Trial
from hardsched.kernel.errors import InputError, unknown
from hardsched.kernel.scope import Scope
from hardsched.problems import Scheduling
from hardsched.processes.children import preload
from hardsched.schedulers.backends import in_new_thread

_OWN_SHARE = 0.8
"""Of the time limit, at which a solver is asked to stop by itself, so that its best schedule is still heard."""
_MILP_LARGEST = 10**15 - 1
"""HiGHS refuses larger coefficients, and past 2^53 no double holds them."""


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
    model = formulations.linear_model(instance)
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
    options = {"output_flag": False, "threads": 1, "mip_rel_gap": 0.0, "mip_abs_gap": 0.0, "time_limit": seconds}
    for option, value in options.items():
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
    status = statuses.get(ending, "feasible" if solution.value_valid else "unknown")
    return status, solution.col_value, highs.getObjectiveValue()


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
    options = ("--solver", "gecode", "--time-limit", str(math.ceil(1000 * seconds)))
    return Command(("minizinc", *options, "{instance}"), "minizinc", 2**31 - 2)


@dataclass(frozen=True)
class _Library(Function):
    """Its function builds the model, or raises `InputError` if it cannot, and returns the call that solves it.

    That is done in the solver's process, since a native model cannot be sent.
    """

    module: str
    seconds: float

    def attempt(self, trial: Trial, limits: Limits) -> Judged:
        preload(self.module)
        return super().attempt(trial, limits)

    def prepare(self, instance: Scheduling) -> Callable[[], Answer]:
        importlib.import_module(self.module)
        return partial(_answer, self.function(instance), self.seconds, instance)


def _answer(solve: Callable[[float], Decoded], seconds: float, instance: Scheduling) -> Answer:
    try:
        return answer_of(instance, solve(seconds))
    except InputError as error:
        raise Unreadable(error.cause) from None


class _Way(NamedTuple):
    scope: Scope
    """That of the model which the solver is given."""
    install: str
    solver: Callable[[float], Command | _Library]
    """Takes the seconds after which the solver is to stop by itself."""


_CADICAL = Command(("cadical", "-q", "{instance}"), "cnf")
_LINEAR = formulations.SCOPE
ADAPTERS = {
    "cp-sat": _Way(cpsat_model.SCOPE, "pip install ortools", partial(_Library, _cp_sat, "ortools.sat.python.cp_model")),
    "highs": _Way(_LINEAR, "pip install highspy", partial(_Library, partial(_milp, _highs), "highspy")),
    "scipy": _Way(_LINEAR, "pip install scipy", partial(_Library, partial(_milp, _scipy), "scipy.optimize")),
    "pyjobshop": _Way(jobshop.SCOPE, "pip install pyjobshop", partial(_Library, _pyjobshop, "pyjobshop")),
    "cbc": _Way(_LINEAR, "apt install coinor-cbc, or brew install cbc", _cbc),
    "scip": _Way(_LINEAR, "conda install -c conda-forge scip", _scip),
    "cadical": _Way(FORMATS["cnf"].scope, "apt install cadical", lambda _: _CADICAL),
    "minizinc": _Way(_LINEAR, "apt install minizinc, which brings Gecode", _minizinc),
}


@dataclass(frozen=True)
class Adapter(Solver):
    name: str

    def __post_init__(self) -> None:
        if self.name not in ADAPTERS:
            raise InputError(unknown("solver", self.name, ADAPTERS))

    def check_installed(self) -> None:
        solver = ADAPTERS[self.name].solver(1)
        if not (find_spec(solver.module.split(".")[0]) if isinstance(solver, _Library) else which(solver.words[0])):
            raise InputError(f"{self.name} is not installed. To install it: {ADAPTERS[self.name].install}")

    @property
    def label(self) -> str:
        return self.name

    @property
    def options(self) -> list[str]:
        return ["--solver", self.name]

    @property
    def needs_bounds(self) -> bool:
        return ADAPTERS[self.name].solver(1).needs_bounds

    def attempt(self, trial: Trial, limits: Limits) -> Judged:
        if refusal := ADAPTERS[self.name].scope.refusal(trial.instance):
            return Judged("skipped", f"the adapter for {self.name} does not apply: {refusal}")
        self.check_installed()
        return ADAPTERS[self.name].solver(min(limits.seconds * _OWN_SHARE, 10**7)).attempt(trial, limits)
