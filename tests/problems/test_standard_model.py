"""Release dates, deadlines, due dates, precedence and capacities, against their definition."""

from fractions import Fraction

import pytest
from feasibility_definition import by_definition
from hypothesis import given, settings
from hypothesis import strategies as st
from instances import standard_instances
from oracle import brute_force

from hardsched import InputError, Job, Machine, Placement, Schedule, Scheduling, Violation
from hardsched.formats.documents import dumps, loads
from hardsched.kernel.durations import horizon, value_unit

TWO = [Machine("a"), Machine("b")]
TIMES = st.sampled_from([None, 0, 1, 2, 3, 5, 8, 13, Fraction(7, 2)])


def value_or_none(instance, schedule):
    try:
        return instance.value(schedule)
    except Violation:
        return None


@settings(max_examples=4 * settings().max_examples)
@given(standard_instances(most_jobs=4), st.data())
def test_a_schedule_has_the_value_of_the_definition(instance, data):
    optimum, best = brute_force(instance)
    if best:
        assert instance.value(best) == optimum and optimum * value_unit(instance) % 1 == 0
        assert optimum >= instance.goal.floor(instance)
        assert max(each.start for each in best.placements) * instance.time_scale <= horizon(instance)
        placements = list(best.placements)
        moved = placements.pop(data.draw(st.integers(0, len(placements) - 1)))
        near = Schedule([*placements, Placement(moved.job, moved.machine, data.draw(TIMES))])
        assert value_or_none(instance, near) == by_definition(instance, near)
    machines = st.sampled_from([machine.id for machine in instance.machines])
    drawn = Schedule(
        [Placement(job.id, data.draw(machines), data.draw(TIMES), job.count, data.draw(TIMES)) for job in instance.jobs]
    )
    assert value_or_none(instance, drawn) == by_definition(instance, drawn)
    assert loads(dumps(instance), "again") == instance


@pytest.mark.parametrize(
    ("objective", "value"),
    [
        ("max-lateness", 2 * 10**12 - 7),
        ("tardy-jobs", 10**12 - 3),
        ("weighted-tardy-jobs", 5 * (10**12 - 3)),
        ("total-tardiness", (10**12 - 3) ** 2),  # The copies are late by 1, 3, 5 and so on.
        ("weighted-tardiness", 5 * (10**12 - 3) ** 2),
    ],
)
def test_each_of_many_copies_counts_on_its_own(objective, value):
    instance = Scheduling(objective, TWO, [Job("x", 2, weight=5, count=10**12, due=7, demands={"k": 1})], (), {"k": 1})
    assert instance.value(Schedule([Placement("x", "a", count=10**12)])) == value


def test_copies_may_share_a_capacity_in_each_others_gaps():
    instance = Scheduling("makespan", TWO, [Job(id_, 1, count=9, demands={"k": 2}) for id_ in "xy"], (), {"k": 3})
    assert instance.value(Schedule([Placement("x", "a", 0, 9, 2), Placement("y", "b", 1, 9, 2)])) == 18
    with pytest.raises(Violation, match="at time 4, 4 of 'k' are in use, but its capacity is 3"):
        instance.value(Schedule([Placement("x", "a", 0, 9, 2), Placement("y", "b", 1, 9, 3)]))


def test_a_placement_without_a_start_waits_only_for_its_machine_and_its_release():
    instance = Scheduling("makespan", TWO, [Job("x", 2, release=3), Job("y", 1, predecessors=["x"])])
    assert instance.value(Schedule([Placement("x", "a"), Placement("y", "a")])) == 6
    with pytest.raises(Violation, match="job 'y' starts at 0, before its predecessor 'x' ends at 5"):
        instance.value(Schedule([Placement("x", "a"), Placement("y", "b")]))


@pytest.mark.parametrize(
    ("objective", "fields", "cause"),
    [
        ("makespan", {"predecessors": ["y"]}, "cycle: '[xy]' before '[xy]' before"),
        ("makespan", {"predecessors": ["x"]}, "cycle: 'x' before 'x'"),
        ("makespan", {"predecessors": ["yy"]}, "job 'x': unknown predecessor 'yy'"),
        ("makespan", {"predecessors": "y"}, "must be a list"),
        ("makespan", {"demands": {"crew": 1}}, "job 'x' demands 'crew', which has no capacity"),
        ("makespan", {"demands": {"crew": "1/2"}}, "whole number"),
        ("makespan", {"release": -1}, "release of job 'x' must not be negative"),
        ("makespan", {"release": None}, "release of job 'x' must be a number"),
        ("makespan", {"deadline": -1}, "deadline of job 'x' must not be negative"),
        ("max-lateness", {}, "needs a job with a 'due' date"),
    ],
)
def test_bad_instances_are_named(objective, fields, cause):
    with pytest.raises(InputError, match=cause):
        Scheduling(objective, TWO, [Job("x", 1, **fields), Job("y", 1, predecessors=["x"])])
