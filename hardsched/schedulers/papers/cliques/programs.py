"""Hands the paper's integer programs to CP-SAT."""

from __future__ import annotations

from typing import Any

from hardsched.kernel.errors import TooLargeError
from hardsched.schedulers.backends import new_cp_solver
from hardsched.schedulers.papers.cliques import flows

IMPORTS = (*flows.IMPORTS, "ortools.sat.python.cp_model")
_LARGEST = 2**53
"""CP-SAT compares its objective with its bound in floating point."""


def new_model(largest: int) -> Any:
    """For a program in which no sum can exceed `largest`."""
    from ortools.sat.python import cp_model

    check(largest)
    return cp_model.CpModel()


def check(largest: int) -> None:
    if largest > _LARGEST:
        raise TooLargeError("the program's numbers are too large for CP-SAT's integers")


def solved(model: Any, presolve: bool = True) -> Any:
    """The solver, at an optimum. The program must be feasible."""
    from ortools.sat.python import cp_model

    solver = new_cp_solver()
    solver.parameters.add_lp_constraints_lazily = False
    if not presolve:
        solver.parameters.cp_model_presolve = False
        solver.parameters.cp_model_probing_level = solver.parameters.symmetry_level = 0
    if (status := solver.solve(model)) == cp_model.MODEL_INVALID:
        raise TooLargeError(f"CP-SAT refuses the program: {model.validate()}")
    assert status == cp_model.OPTIMAL, status
    return solver
