"""Reading what solvers write."""

from fractions import Fraction

import export_readers as readers
import pytest

from hardsched import InputError, Job, Machine, Scheduling, Violation
from hardsched.exports.files import exported, linear_model

INSTANCE = Scheduling("makespan", [Machine("a"), Machine("b")], [Job("j", "3/2"), Job("k", 1)])
BEST = Fraction(3, 2)
PLAIN = "x0_0 1\nx1_1 1\n"
CBC = "      0 x0_0   1   0\n**    3 x1_1   1   0\n"
SCIP = "objective value:    3\nx0_0    1 \t(obj:0)\nx1_1   0.9999999 \t(obj:0)\n"
ZINC = "x0_0 = 1;\nx1_0 = 1;\nobjective = 5;\n----------\nx0_0 = 1;\nx1_1 = 1;\nobjective = 3;\n----------\n"


@pytest.mark.parametrize(
    ("to", "text", "status", "value"),
    [
        ("mps", PLAIN, "feasible", None),
        ("mps", "# Objective value = 3\nx0_0 1.0000001\nx0_1 -1e-9\nx1_1 1\n", "feasible", BEST),
        ("mps", "=obj= 2.9999999\n" + PLAIN, "feasible", BEST),
        ("mps", "Optimal - objective value 3.00000000\n" + CBC, "optimal", BEST),
        ("mps", "Optimal (within gap tolerance) - objective value 3\n" + CBC, "feasible", BEST),
        ("mps", "Stopped on time - objective value 4\n" + CBC, "feasible", 2),
        ("lp", "solution status: optimal solution found\n" + SCIP, "optimal", BEST),
        ("lp", "SCIP Status        : solving was interrupted [time limit reached]\n" + SCIP, "feasible", BEST),
        ("minizinc", ZINC + "x0_0 = 0;\n", "feasible", BEST),
        ("minizinc", ZINC + "==========\n", "optimal", BEST),
        ("opb", "o 5\nv x1 x3\no 3\nv x1 -x2\nv -x3 x4\ns OPTIMUM FOUND\n", "optimal", BEST),
        ("wcnf", "c hello\no 3\ns SATISFIABLE\nv 1 2 -3 -4 5 0\n", "feasible", BEST),
        ("wcnf", "o 3\r\ns OPTIMUM FOUND\r\nv 11001\r\n", "optimal", BEST),
        ("wcnf", "SAT\n1 2 -3 -4 5 0\n", "feasible", None),
    ],
)
def test_solutions(to, text, status, value):
    decoded = exported(INSTANCE, to).decode(text)
    assert decoded[1:] == (status, value)
    assert {(each.job, each.machine) for each in decoded.schedule.placements} == {("j", "a"), ("k", "b")}


@pytest.mark.parametrize(
    ("text", "status"),
    [
        ("Stopped on time (no integer solution - continuous used) - objective value 2.5\n 0 x0_0 0.5 0\n", "unknown"),
        ("Integer infeasible - objective value 2.5\n 0 x0_0 0.5 0\n", "infeasible"),
        ("Model status\nTime limit reached\n\n# Primal solution values\nNone\n", "unknown"),
        ("solution status: time limit reached\nno solution available\n", "unknown"),
        ("SCIP Status        : problem is solved [infeasible]\nno solution available\n", "infeasible"),
        ("=====UNKNOWN=====\n", "unknown"),
        ("s UNKNOWN\n", "unknown"),
        ("UNSAT\n", "infeasible"),
    ],
)
def test_answers_without_a_solution(text, status):
    assert exported(INSTANCE, "mps").decode(text) == (None, status, None)


@pytest.mark.parametrize("style", [0, 1, 4])
def test_the_styles_of_highs(style, tmp_path):
    export = exported(INSTANCE, "lp")
    (file := tmp_path / "model.lp").write_bytes(export.data)
    schedule, status, value = export.decode(readers.highs(file, style))
    assert (INSTANCE.value(schedule), status, value) == (BEST, "optimal", BEST)


def test_every_solution_of_minizinc_in_json(tmp_path):
    export = exported(INSTANCE, "minizinc")
    (file := tmp_path / "model.mzn").write_bytes(export.data)
    schedule, status, value = export.decode(readers.minizinc(file, "-a", "-s", "--output-mode", "json"))
    assert (INSTANCE.value(schedule), status, value) == (BEST, "optimal", BEST)


@pytest.mark.parametrize(
    ("to", "text", "cause"),
    [
        ("mps", "", "neither"),
        ("mps", "Segmentation fault\n", "neither"),
        ("mps", "x0_0 0.5\nx0_1 0.5\n", "x0_0 must be a whole number"),
        ("mps", "x0_0 -1\n", "at least 0"),
        ("mps", "x0_0 nan\n", "must be a number"),
        ("mps", PLAIN + "x7_0 1\n", "no variable x7_0"),
        ("mps", "s SATISFIABLE\nv 1 2 0\n", "SAT solver"),
        ("minizinc", "=====ERROR=====\n", "no solution"),
        ("wcnf", "s SATISFIABLE\nv 2 -2 0\n", "both true and false"),
        ("wcnf", "s SATISFIABLE\nv 2 three 0\n", "literal"),
        ("wcnf", "s PERHAPS\n", "status"),
        ("cnf", "s SATISFIABLE\nv 1 99999 0\n", "another instance"),
    ],
)
def test_what_is_no_answer_is_refused(to, text, cause):
    with pytest.raises(InputError, match=cause):
        exported(INSTANCE, to, 2).decode(text)


@pytest.mark.parametrize(("text", "fault"), [("x0_0 1\n", "missing"), (PLAIN + "x0_1 1\n", "placed 2 times")])
def test_a_wrong_solution_is_not_repaired(text, fault):
    with pytest.raises(Violation, match=fault):
        INSTANCE.value(exported(INSTANCE, "mps").decode(text).schedule)


def test_overlapping_starts_are_not_repaired():
    instance = Scheduling("total-completion", INSTANCE.machines, [Job("j", 1, count=2, resources=["r"])])
    for text in ("t0_0_0 1\nt0_1_0 1\n", "t0_0_0 2\n"):
        with pytest.raises(Violation, match=r"overlap|same time"):
            instance.value(exported(instance, "lp").decode(text).schedule)


def test_values_decode_directly():
    model = linear_model(INSTANCE)
    assert INSTANCE.value(model.decode([1.0, 1e-9, -0.0, 0.999999, 3.0])) == BEST
    for values in ([1.0], [float("nan")] * 5):
        with pytest.raises(InputError):
            model.decode(values)
