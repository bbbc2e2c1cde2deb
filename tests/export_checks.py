"""Solving an export with a real solver, and comparing its answer with the brute force."""

import math
from fractions import Fraction
from pathlib import Path
from tempfile import TemporaryDirectory

import export_readers as readers
import pytest
from oracle import brute_force

import hardsched
from hardsched.exports.files import FORMATS, exported

READERS = [
    ("mps", readers.highs),
    ("lp", readers.highs),
    ("mps", readers.cbc),
    ("lp", readers.cbc),
    ("mps", readers.scip),
    ("lp", readers.scip),
    ("mps", readers.glpsol),
    ("lp", readers.glpsol),
    ("mps", readers.glpsol_raw),
    ("lp", readers.glpsol_raw),
    ("opb", readers.clasp),
    ("opb", readers.scip),
    ("opb", readers.opb),
    ("wcnf", readers.rc2),
    ("minizinc", readers.minizinc),
]
each_reader = pytest.mark.parametrize(("to", "reader"), READERS, ids=lambda each: getattr(each, "__name__", each))


def answer(export, reader):
    with TemporaryDirectory() as folder:
        file = Path(folder) / f"model{FORMATS[export.to].suffix}"
        file.write_bytes(export.data)
        return export.decode(reader(file))


def assert_optimal(instance, decoded, optimum):
    if optimum == math.inf:
        assert decoded == (None, "infeasible", None)
    else:
        assert (decoded.status, decoded.value, instance.value(decoded.schedule)) == ("optimal", optimum, optimum)


def assert_bound_decides(instance, to, reader, slack=0):
    optimum, _ = brute_force(instance)
    if optimum == math.inf:
        assert answer(exported(instance, to, 10**30), reader).status == "infeasible"
        return
    assert instance.value(answer(exported(instance, to, optimum + slack), reader).schedule) == optimum
    assert answer(exported(instance, to, optimum - Fraction(1, 1009)), reader).status == "infeasible"


def solved_exactly(model):
    from ortools.sat.python import cp_model

    program, solver = cp_model.CpModel(), cp_model.CpSolver()
    x = [program.new_int_var(0, upper, "") for upper in model.upper]
    for terms, sense, right in model.rows:
        left = sum(factor * x[variable] for factor, variable in terms)
        program.add(left == right if sense == "=" else left <= right)
    program.minimize(cost := sum(factor * x[variable] for factor, variable in model.cost))
    solver.parameters.num_workers = 1
    if solver.solve(program) == cp_model.INFEASIBLE:
        return math.inf, None
    assert solver.value(cost) <= model.ceiling
    return model.unscaled(solver.value(cost)), model.decode([solver.value(each) for each in x])


def by_cp_sat(export):
    from ortools.sat.python import cp_model

    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.solve(export.model)
    return export.decode(solver)


def assert_cp_sat_agrees(instance):
    optimum, _ = brute_force(instance)
    assert_optimal(instance, by_cp_sat(hardsched.export(instance, "cp-sat")), optimum)
    if optimum != math.inf:
        assert_optimal(instance, by_cp_sat(hardsched.export(instance, "cp-sat", bound=optimum)), optimum)
        assert by_cp_sat(hardsched.export(instance, "cp-sat", bound=optimum - Fraction(1, 1009))).status == "infeasible"


def by_pyjobshop(export):
    return export.decode(export.model.solve(display=False, num_workers=1))
