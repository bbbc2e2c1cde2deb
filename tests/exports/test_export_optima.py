"""What real solvers make of the exports, against the brute force."""

import re
from fractions import Fraction

import export_readers as readers
import pytest
from export_checks import (
    READERS,
    answer,
    assert_bound_decides,
    assert_cp_sat_agrees,
    assert_optimal,
    by_pyjobshop,
    each_reader,
    solved_exactly,
)
from hypothesis import given, settings
from hypothesis import strategies as st
from instances import FEATURES, INDEPENDENT, OBJECTIVES, instances
from oracle import brute_force

import hardsched
from hardsched import InputError, Job, Machine, Scheduling
from hardsched.exports import independent
from hardsched.exports.files import exported, linear_model
from hardsched.exports.placing import Placing
from hardsched.exports.timed import Timed

SMALL = tuple(feature for feature in FEATURES if feature != "huge")
FEW = settings(max_examples=max(1, settings().max_examples // 6))
TWO = [Machine("a"), Machine("b")]
CORNERS = [
    Scheduling("makespan", [], []),
    Scheduling("total-completion", TWO, []),
    Scheduling("makespan", [], [Job("j", 1)]),
    Scheduling("weighted-completion", TWO, [Job("j", 1, eligible=[], resources=["r"], count=2)]),
    Scheduling("total-completion", TWO, [Job("j", 1, count=3, clique="c")]),
    Scheduling("makespan", TWO, [Job("j", 0, count=3, resources=["r"])]),
    Scheduling("weighted-completion", TWO, [Job("j", 2, weight=0), Job("k", 0)]),
    Scheduling(
        "makespan", TWO, [Job("j", 400, blocking=(1, 2), count=2), Job("k", 301, blocking=(3, 0))], [("a", "b")]
    ),
    Scheduling("makespan", [Machine("\nEnd */ é", "3/2")], [Job("s 1\n;", 1, clique="\\", part="%\n")]),
]


@each_reader
@FEW
@given(instances(SMALL, most_jobs=3) | instances(SMALL, always=("resources", "conflicts"), most_jobs=3))
def test_the_optimum_is_the_instances(to, reader, instance):
    assert_optimal(instance, answer(exported(instance, to), reader), brute_force(instance)[0])


@each_reader
def test_corner_cases(to, reader):
    for instance in CORNERS:
        assert_optimal(instance, answer(exported(instance, to), reader), brute_force(instance)[0])


@FEW
@given(instances(SMALL, most_jobs=3) | st.sampled_from(CORNERS))
def test_clasp_solves_the_converted_wcnf(instance):
    decoded, (optimum, _) = answer(exported(instance, "wcnf"), readers.clasp_on_old_wcnf), brute_force(instance)
    if decoded.status == "feasible":  # clasp names no cost when unit clauses satisfy every soft clause.
        assert instance.value(decoded.schedule) == optimum == 0
    else:
        assert_optimal(instance, decoded, optimum)


@pytest.mark.parametrize(("to", "reader"), [*READERS, ("cnf", readers.cadical), ("cnf", readers.clasp)])
def test_a_bound_decides(to, reader):
    thirds = Scheduling("weighted-completion", TWO, [Job("j", "1/3", weight="1/2", count=3), Job("k", 2)])
    for instance in (thirds, CORNERS[0], *(CORNERS if to == "cnf" else ())):
        assert_bound_decides(instance, to, reader)


@FEW
@pytest.mark.parametrize("always", [(), ("resources",), ("conflicts", "huge"), ("conflicts", "counts")])
@given(data=st.data())
def test_a_cnf_is_satisfiable_exactly_from_the_optimum_on(always, data):
    instance = data.draw(instances(SMALL, always, ("makespan",) if "huge" in always else OBJECTIVES, most_jobs=3))
    assert_bound_decides(instance, "cnf", readers.cadical, data.draw(st.sampled_from([0, Fraction(1, 1009)])))


ALONE = tuple(feature for feature in INDEPENDENT if feature != "huge")
TIED = ("resources", "conflicts")
FORMULATIONS = {
    "loads": (independent.loads, instances(ALONE, objectives=OBJECTIVES[:1])),
    "positional": (independent.positional, instances(ALONE, objectives=OBJECTIVES[1:2])),
    "pairwise": (independent.pairwise, instances(ALONE, objectives=OBJECTIVES[1:])),
    "indexed": (
        lambda placing: Timed(placing, None).indexed(),
        instances(("times", "eligible", "counts", "cliques", "parts"), TIED, most_jobs=3),
    ),
    "disjunctive": (lambda placing: Timed(placing, None).disjunctive(), instances(SMALL, TIED, most_jobs=4)),
}


@pytest.mark.parametrize("name", FORMULATIONS)
@settings(max_examples=settings().max_examples // 2)
@given(data=st.data())
def test_each_formulation(name, data):
    formulate, strategy = FORMULATIONS[name]
    instance = data.draw(strategy)
    value, schedule = solved_exactly(formulate(Placing(instance)))
    assert value == brute_force(instance)[0]
    assert schedule is None or instance.value(schedule) == value


def test_a_count_costs_only_its_digits():
    copies = 10**6
    model = linear_model(Scheduling("total-completion", TWO[:1], [Job("j", 3, count=copies)]))
    assert len(model.names) < 300
    assert solved_exactly(model)[0] == 3 * copies * (copies + 1) // 2


def test_maxsat_is_exact_past_doubles():
    instance = Scheduling("makespan", TWO, [Job(f"j{extra}", 10**19 + extra) for extra in (1, 2, 4)])
    assert_optimal(instance, answer(exported(instance, "wcnf"), readers.rc2), 2 * 10**19 + 3)


@pytest.mark.parametrize(
    ("objective", "speed", "job", "scale"),
    [
        ("makespan", 1, Job("j", 6, weight="1/7"), 1),
        ("makespan", 2, Job("j", 6), 1),
        ("makespan", 4, Job("j", 6), 2),
        ("makespan", 1, Job("j", 1, blocking=("1/2", "1/2")), 1),
        ("weighted-completion", 1, Job("j", "1/3", weight=3, count=2), 1),
        ("weighted-completion", 1, Job("j", "1/3", weight="1/2", count=2, resources=["r"]), 6),
    ],
)
def test_the_scale_is_what_fractions_force(objective, speed, job, scale):
    for to in ("mps", "lp", "wcnf", "opb", "minizinc"):
        export = exported(Scheduling(objective, [Machine("m", speed)], [job]), to)
        assert export.scale == scale == int(re.search(rb"^. scale (\d+)", export.data, re.MULTILINE)[1])


@FEW
@given(instances(SMALL, most_jobs=4))
def test_cp_sat(instance):
    assert_cp_sat_agrees(instance)


def test_cp_sat_in_corner_cases():
    for instance in CORNERS:
        assert_cp_sat_agrees(instance)


@settings(max_examples=settings().max_examples // 2)
@given(instances(SMALL, most_jobs=3))
def test_pyjobshop(instance):
    pytest.importorskip("pyjobshop")
    instant = any(not job.duration(machine) for job in instance.jobs for machine in instance.machines_of(job))
    try:
        export = hardsched.export(instance, "pyjobshop")
    except InputError:
        assert instant or any(job.part and (job.clique or job.resources) for job in instance.jobs)
    else:
        assert_optimal(instance, by_pyjobshop(export), brute_force(instance)[0])


def test_pyjobshop_under_a_bound():
    pytest.importorskip("pyjobshop")
    instance = Scheduling("makespan", TWO, [Job("j", 2, count=3)])
    statuses = [by_pyjobshop(hardsched.export(instance, "pyjobshop", bound=bound)).status for bound in (4, 3.9, 1, 0)]
    assert statuses == ["optimal", "infeasible", "infeasible", "infeasible"]


def test_independent_machines_get_the_plain_assignment_model():
    model = linear_model(Scheduling("makespan", TWO, [Job("j", 4 * 10**8), Job("k", 6 * 10**8)]))
    assert model.names == ["x0_0", "x0_1", "x1_0", "x1_1", "makespan"]
    assert model.rows == [
        ([(1, 0), (1, 1)], "=", 1),
        ([(1, 2), (1, 3)], "=", 1),
        ([(4 * 10**8, 0), (6 * 10**8, 2), (-1, 4)], "<=", 0),
        ([(4 * 10**8, 1), (6 * 10**8, 3), (-1, 4)], "<=", 0),
    ]
