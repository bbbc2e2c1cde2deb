"""The solution files of GLPK, CPLEX and Gurobi, and the answers of clasp."""

import random
from fractions import Fraction

import export_readers as readers
import pytest
from command_line import EXAMPLES, run

from hardsched import InputError, Job, Machine, Scheduling
from hardsched.exports import writers
from hardsched.exports.answers import read_answer
from hardsched.exports.files import exported, linear_model

TWO = [Machine("a"), Machine("b")]
PAIR = Scheduling("makespan", TWO, [Job("j", "3/2"), Job("k", 1)])
BEST = Fraction(3, 2)
# The jobs share a resource, so they run one after another, shortest first.
LONG = Scheduling("total-completion", TWO, [Job(f"j{time}", time, resources=["r"]) for time in (2345679, 1234567)])
LONG_BEST = 2 * 1234567 + 2345679
each_format = pytest.mark.parametrize("to", ["lp", "mps"])
each_file = pytest.mark.parametrize("writing", ["-o", "-w"])


@pytest.fixture
def glpsol(tmp_path):
    def glpsol(instance, to, writing, *options, bound=None):
        (file := tmp_path / f"model.{to}").write_bytes(exported(instance, to, bound).data)
        return readers.glpsol(file, *options, writing=writing)

    return glpsol


def decoded(instance, to, text):
    """The status, the schedule's value and the claimed value."""
    model = linear_model(instance)
    status, objective, values = read_answer(text, set(model.names), writers.columns_of(model, to))
    schedule = None if values is None else model.decode([values.get(name, 0) for name in model.names])
    return status, schedule and instance.value(schedule), objective and model.unscaled(objective)


@each_format
@each_file
def test_glpk_finds_the_optimum(glpsol, to, writing):
    sums = Scheduling("weighted-completion", TWO[:1], [Job("j", 3, weight=1), Job("k", 2, weight=4)])
    for instance, best in ((PAIR, BEST), (sums, 2 * 4 + 5)):
        text = glpsol(instance, to, writing)
        assert decoded(instance, to, text) == ("optimal", best, best)
        assert decoded(instance, to, text.replace("\n", "\r\n")) == ("optimal", best, best)


@each_format
@each_file
def test_glpk_short_of_the_optimum(glpsol, to, writing):
    draw = random.Random(1)
    times = [draw.randrange(10**4, 10**5) for _ in range(40)]
    hard = Scheduling("makespan", [Machine(f"m{i}") for i in range(7)], [Job(f"j{j}", t) for j, t in enumerate(times)])
    assert decoded(hard, to, glpsol(hard, to, writing, "--tmlim", "0")) == ("unknown", None, None)
    status, value, claimed = decoded(hard, to, glpsol(hard, to, writing, "--mipgap", "0.5"))
    assert status == "feasible"
    assert sum(times) / 7 <= value <= claimed
    assert decoded(PAIR, to, glpsol(PAIR, to, writing, bound=1)) == ("infeasible", None, None)


@each_file
@pytest.mark.parametrize("options", [["--nomip"], ["--nomip", "--interior"]])
def test_a_relaxation_is_refused(glpsol, writing, options):
    with pytest.raises(InputError, match="LP relaxation"):
        decoded(PAIR, "lp", glpsol(PAIR, "lp", writing, *options))


@each_format
def test_rounded_starts_are_refused_and_the_raw_file_has_them(glpsol, to):
    with pytest.raises(InputError, match=r"6 digits.*start.*-w"):
        decoded(LONG, to, glpsol(LONG, to, "-o"))
    assert decoded(LONG, to, glpsol(LONG, to, "-w")) == ("optimal", LONG_BEST, LONG_BEST)


def test_a_rounded_makespan_does_no_harm(glpsol):
    instance = Scheduling("makespan", TWO, [Job("j", 1234567), Job("k", 1)])
    text = glpsol(instance, "lp", "-o")
    assert decoded(instance, "lp", text) == ("optimal", 1234567, 1234567)
    assert decoded(instance, "lp", text.replace("= 1234567", "= 1.23456789e+10")) == ("optimal", 1234567, None)


def test_a_long_name_in_glpks_report(tmp_path):
    file = tmp_path / "model.lp"
    file.write_text(
        "Minimize\n o: start1000_1000 + x0_0\nst\n r: start1000_1000 >= 7\nGenerals\n start1000_1000\nEnd\n"
    )
    answer = read_answer(readers.glpsol(file), {"start1000_1000", "x0_0"})
    assert answer == ("optimal", 7, {"start1000_1000": 7, "x0_0": 0})


@each_file
def test_a_cut_file_of_glpk_is_refused_or_whole(glpsol, writing):
    text = glpsol(PAIR, "lp", writing)
    for end in range(len(text)):
        try:
            answer = decoded(PAIR, "lp", text[:end])
        except InputError:
            continue
        assert answer == ("optimal", BEST, BEST), text[:end]


def test_a_raw_solution_of_another_file_is_refused(glpsol):
    for solved, other in (("lp", "mps"), ("mps", "lp")):
        with pytest.raises(InputError, match=f"decode it as {solved}"):
            decoded(PAIR, other, glpsol(PAIR, solved, "-w"))
    text = glpsol(PAIR, "lp", "-w")
    for instance, to, given, cause in [
        (LONG, "lp", text, "another instance"),
        (PAIR, "minizinc", text, "only an lp or mps"),
        (PAIR, "lp", text.replace("j 2 ", "j 1 "), "once for each column"),
        (PAIR, "lp", text.replace("j 2 ", "j 9 "), "once for each column"),
    ]:
        with pytest.raises(InputError, match=cause):
            decoded(instance, to, given)


APART = {"makespan": "3", "x0_0": "0.99999999999999989", "x0_1": "-0", "x1_0": "1.1e-16", "x1_1": "1"}
TOGETHER = {"makespan": "5", "x0_0": "1", "x1_0": "1"}
PROLOGUE = '<?xml version = "1.0" encoding="UTF-8" standalone="yes"?>\n'


def cplex(values, **header):
    attributes = "".join(f'\n   {key}="{value}"' for key, value in header.items())
    variables = "".join(f'  <variable name="{name}" index="0" value="{value}"/>\n' for name, value in values.items())
    return (
        f'<CPLEXSolution version="1.2">\n <header\n   problemName="model.lp"{attributes}/>\n'
        ' <linearConstraints>\n  <constraint name="r0" index="0" slack="0"/>\n </linearConstraints>\n'
        f" <variables>\n{variables} </variables>\n</CPLEXSolution>\n"
    )


def several(*solutions):
    return f'<CPLEXSolutions version="1.2">\n{"".join(solutions)}</CPLEXSolutions>\n'


OPTIMAL = cplex(APART, objectiveValue="2.9999999999999996", solutionStatusValue=101, primalFeasible=1)
POOR = cplex(TOGETHER, objectiveValue=5, solutionStatusValue=127)
GOOD = cplex(APART, objectiveValue=3, solutionStatusValue=127)
NOTHING = ("unknown", None, None)


@pytest.mark.parametrize(
    ("text", "answer"),
    [
        (OPTIMAL, ("optimal", BEST, BEST)),
        (OPTIMAL + "Incumbent solution written.\n", ("optimal", BEST, BEST)),
        (cplex(APART, solutionStatusString="integer optimal solution"), ("optimal", BEST, None)),
        (cplex(APART, objectiveValue=3, solutionStatusValue=102), ("feasible", BEST, BEST)),
        (cplex(TOGETHER, objectiveValue=5, solutionStatusValue=107), ("feasible", 2.5, 2.5)),
        (cplex({}, solutionStatusValue=103), ("infeasible", None, None)),
        (cplex({}, solutionStatusValue=108), NOTHING),
        (cplex(APART, objectiveValue=1, solutionStatusValue=121), NOTHING),
        (cplex(APART, solutionStatusValue=11, primalFeasible=0), NOTHING),
        (several(POOR, GOOD, OPTIMAL, POOR), ("optimal", BEST, BEST)),
        (several(POOR, GOOD, POOR), ("feasible", BEST, BEST)),
        (several(cplex(APART, MIPStartEffortLevel=0), cplex(TOGETHER)), ("feasible", BEST, None)),
    ],
    ids=lambda each: "xml" if isinstance(each, str) else each[0],
)
def test_cplex(text, answer):
    assert decoded(PAIR, "lp", PROLOGUE + text) == answer


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        (cplex(APART).partition("</variables>")[0], 14, "cut off"),
        (cplex(APART).replace("</variables>", "</variable>"), 14, "not well formed"),
        (cplex(APART).replace(' value="3"', ""), 9, "a name and a value"),
        (cplex({"x0_0": "one"}), 9, "must be a number"),
        (cplex({"x9_0": "1"}), 9, "no variable x9_0"),
        (cplex({"steel": "1"}), 3, "another model"),
        (cplex({"x0_0": "1"}, objectiveValue="nan"), 3, "must be a number"),
        ('<!DOCTYPE a [<!ENTITY one "1">]>\n' + cplex({"x0_0": "&one;"}), 10, "undefined entity"),
        (several(), None, "no solution"),
    ],
    ids=lambda each: str(each)[:18],
)
def test_a_bad_file_of_cplex_gives_exit_2(tmp_path, text, line, cause):
    (file := tmp_path / "model.sol").write_text(PROLOGUE + text)
    ran = run("export", EXAMPLES / "workshop.json", "--to", "lp", "--decode", file)
    assert ran.code == 2
    assert cause in " ".join(ran.err.split())
    assert line is None or f"line {line}:" in " ".join(ran.err.split())


GUROBI_LOG = "Optimize a model with 5 rows, 5 columns and 11 nonzeros\n  Objective range  [1e+00, 1e+00]\n"


@pytest.mark.parametrize(
    ("text", "answer"),
    [
        (
            "# Solution for model objective\n# Objective value = 3.0000000000000004e+00\n"
            "makespan 3\nx0_0 1\nx0_1 -0\nx1_0 0\nx1_1 9.9999999999999989e-01\n",
            ("feasible", BEST, BEST),
        ),
        ("# MIP start\nmakespan 3\nx0_0 1\nx1_1 1\n", ("feasible", BEST, None)),
        (GUROBI_LOG + "Solution count 0\n\nModel is infeasible\n", ("infeasible", None, None)),
        (GUROBI_LOG + "Solution count 0\n\nTime limit reached\n", NOTHING),
    ],
)
def test_gurobi(text, answer):
    assert decoded(PAIR, "mps", text) == answer


@pytest.mark.parametrize(("to", "options"), [("cnf", ["--models=0"]), ("opb", ["--quiet=0", "--opt-mode=optN"])])
def test_the_last_of_clasps_solutions_counts(tmp_path, to, options):
    export = exported(PAIR, to, 2)
    (file := tmp_path / f"model.{to}").write_bytes(export.data)
    text = readers.clasp(file, *options)
    assert text.count("c Answer:") > 1
    assert PAIR.value(export.decode(text).schedule) == BEST
