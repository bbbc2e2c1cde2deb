"""The brute force that the other tests trust is itself held to the definition, and shares no code with hardsched."""

import math
import sys
from itertools import product

from feasibility_definition import by_definition
from hypothesis import given
from hypothesis import strategies as st
from instances import instances, standard_instances
from oracle import brute_force

from hardsched import Job, Machine, Placement, Schedule, Scheduling


@given(instances() | standard_instances(most_jobs=4))
def test_its_schedule_has_its_value(instance):
    optimum, schedule = brute_force(instance)
    assert optimum == (math.inf if schedule is None else by_definition(instance, schedule))


@given(
    st.sampled_from(["makespan", "weighted-completion"]),
    st.lists(st.tuples(*[st.integers(0, 1)] * 3, st.integers(1, 3), st.booleans()), min_size=3, max_size=3),
)
def test_no_schedule_with_whole_starts_is_better(objective, rows):
    jobs = [
        Job(f"j{j}", time, weight=weight, resources=["r"] * holds, blocking=(before, after), eligible=["ab"[j % 2]])
        for j, (before, time, after, weight, holds) in enumerate(rows)
    ]
    instance = Scheduling(objective, [Machine("a"), Machine("b")], jobs, [("a", "b")])
    schedules = (
        Schedule([Placement(job.id, job.eligible[0], start) for job, start in zip(jobs, starts)])
        for starts in product(range(7), repeat=3)
    )
    assert brute_force(instance)[0] == min({by_definition(instance, each) for each in schedules} - {None})


def test_it_runs_none_of_hardsched_but_the_constructors_of_its_answer():
    jobs = [Job("x", 2, count=2, resources=["r"]), Job("y", 1, blocking=(1, 1))]
    instance, called = Scheduling("total-completion", [Machine("a"), Machine("b")], jobs), set()
    sys.setprofile(lambda frame, *_: called.add((frame.f_globals["__name__"], frame.f_code.co_name)))
    try:
        assert brute_force(instance)[0] == 9
    finally:
        sys.setprofile(None)
    ours = {name for module, name in called if module.startswith("hardsched")}
    assert ours <= {"__post_init__", "_records", "_listed"}
