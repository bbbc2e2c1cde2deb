"""Dates, precedence, capacities and due-date objectives in every export, on real readers against the brute force."""

import math
import shutil
from fractions import Fraction

import export_readers as readers
import pytest
from export_checks import (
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
from instances import DUE_OBJECTIVES, FEATURES, OBJECTIVES, TIMING, instances
from msgspec.structs import replace
from oracle import brute_force

import hardsched
from hardsched import InputError, Job, Machine, Scheduling
from hardsched.exports.files import exported
from hardsched.exports.placing import Placing
from hardsched.exports.timed import Timed
from hardsched.harness.adapters import ADAPTERS, Adapter
from hardsched.harness.process import Limits
from hardsched.harness.solvers import Command
from hardsched.harness.verdicts import Trial

TWO = [Machine("m"), Machine("n")]
ALL = OBJECTIVES + DUE_OBJECTIVES
SMALL = [feature for feature in FEATURES + TIMING if feature != "huge"]
WHOLE = [feature for feature in SMALL if feature not in ("fractions", "speeds")]
MIXED = instances(SMALL, objectives=ALL, most_jobs=3) | instances(SMALL, TIMING, ALL, most_jobs=3)
EARLY = Scheduling(
    "max-lateness",
    TWO,
    [
        Job("a", 2, due="19/2", release="1/2", demands={"crew": 2}),
        Job("b", 1, due=12, count=2, deadline=9, demands={"crew": 1}),
        Job("c", 0, due=10, predecessors=["a", "b"]),
    ],
    capacities={"crew": 2},
)
"""Job a runs from 1 to 3, after both copies of b. It is early by 13/2, and c by 7."""
CREW = Scheduling(
    "weighted-tardiness",
    TWO,
    [Job("a", 2, due=-1, demands={"crew": 2}), Job("b", 1, due=1, weight=3, release=1, demands={"crew": 1})],
    capacities={"crew": 2},
)
"""Job b runs from 1 to 2 and costs 3. Job a then ends at 4 and costs 5."""
MISSED = Scheduling("tardy-jobs", TWO, [Job("a", 2, release=1, deadline=2)])


def examples(count):
    return settings(max_examples=max(1, settings().max_examples * count // 60))


@each_reader
@examples(4)
@given(instance=MIXED)
def test_the_optimum_is_the_instances(to, reader, instance):
    assert_optimal(instance, answer(exported(instance, to), reader), brute_force(instance)[0])


@each_reader
def test_a_negative_lateness_a_negative_due_date_and_a_missed_deadline(to, reader):
    for instance, optimum in ((EARLY, Fraction(-13, 2)), (CREW, 8), (MISSED, math.inf)):
        assert_optimal(instance, answer(exported(instance, to), reader), optimum)


@pytest.mark.parametrize(("to", "reader"), [("lp", readers.highs), ("wcnf", readers.rc2), ("cnf", readers.clasp)])
def test_a_negative_bound_decides(to, reader):
    assert_bound_decides(EARLY, to, reader)


@examples(20)
@given(MIXED)
def test_a_cnf_is_satisfiable_exactly_from_the_optimum_on(instance):
    assert_bound_decides(instance, "cnf", readers.cadical)


def test_the_files_optimum_is_scaled_and_then_offset(tmp_path):
    export = hardsched.export(EARLY, "lp", output=tmp_path / "model.lp")
    assert (export.scale, export.offset) == (2, 19)
    assert "Objective 6\n" in readers.highs(tmp_path / "model.lp")
    assert hardsched.export(replace(EARLY, objective="makespan"), "lp").offset == 0


@examples(60)
@given(instances(WHOLE, objectives=ALL, most_jobs=3) | instances(WHOLE, TIMING, ALL, most_jobs=4), st.booleans())
def test_each_formulation(instance, indexed):
    timed = Timed(Placing(instance), None)
    value, schedule = solved_exactly(timed.indexed() if indexed and timed.suits_indexing() else timed.disjunctive())
    assert value == brute_force(instance)[0]
    assert schedule is None or instance.value(schedule) == value


@examples(15)
@given(MIXED | st.just(EARLY))
def test_cp_sat(instance):
    assert_cp_sat_agrees(instance)


@examples(50)
@given(MIXED | st.sampled_from([EARLY, CREW, MISSED]))
def test_pyjobshop(instance):
    pytest.importorskip("pyjobshop")
    try:
        export = hardsched.export(instance, "pyjobshop")
    except InputError as error:
        assert "has a part" in error.cause or "exceed a capacity" in error.cause
        assert any(job.part or (job.demands or {}).get("x", 0) > 1 for job in instance.jobs)
    else:
        assert_optimal(instance, by_pyjobshop(export), brute_force(instance)[0])


@pytest.mark.parametrize("name", ADAPTERS)
def test_an_adapter_finds_a_negative_optimum(name):
    try:
        Adapter(name).check_installed()
    except InputError as error:
        pytest.skip(str(error))
    judged = Adapter(name).attempt(Trial(EARLY, Fraction(-13, 2), Fraction(-13, 2)), Limits(60, 4096))
    assert (judged.verdict, judged.value) == ("pass", Fraction(-13, 2))


def test_a_sat_solver_must_also_refute_a_lateness_below_0(tmp_path):
    on_time, log = Scheduling("max-lateness", TWO, [Job("a", 2, due=2)]), tmp_path / "questions"
    solver = Command(("sh", "-c", 'grep "^c bound" "$0" >> "$1"; cadical -q "$0"', "{instance}", str(log)), "cnf")
    if not shutil.which("cadical"):
        pytest.skip("cadical is not installed")
    assert solver.attempt(Trial(on_time, 0, 0), Limits(60, 4096)).verdict == "pass"
    assert [line.split()[2] for line in log.read_text().splitlines()] == ["0:", "-1:"]
