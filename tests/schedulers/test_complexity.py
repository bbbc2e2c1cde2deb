from random import Random

import pytest
from hypothesis import given
from instances import instances

from hardsched.problems import Job, Machine, Scheduling
from hardsched.schedulers import choice
from hardsched.schedulers.complexity import complexity
from hardsched.schedulers.engine import Known
from hardsched.schedulers.table import Role

THREE = [Machine(f"m{i}") for i in range(3)]


def kinds(instance):
    return [fact.kind for fact in complexity(instance)]


@given(instances(most_machines=1))
def test_one_machine_is_polynomial(instance):
    assert kinds(instance) == ["polynomial"]


@given(instances(features=("speeds", "times", "eligible", "counts"), objectives=("total-completion",)))
def test_total_completion_time_without_constraints_is_polynomial(instance):
    assert kinds(instance) == ["polynomial"]


@pytest.mark.parametrize("objective", ["makespan", "weighted-completion"])
@pytest.mark.parametrize(("times", "hard"), [((1, 1, 1), False), ((2, 3, 4), True)])
def test_unit_jobs_are_not_hard_where_others_are(objective, times, hard):
    jobs = [Job(f"j{j}", time, weight=j + 1) for j, time in enumerate(times)]
    assert ("hard" in kinds(Scheduling(objective, THREE, jobs))) == hard


def test_a_polynomial_method_solves_hundreds_of_jobs_on_unrelated_machines():
    """Each job is at least 1,000 times slower away from its home, so the optimum is shortest first at home."""
    random = Random(0)
    jobs = [Job(f"j{j}", random.randint(10**5, 10**6), {f"m{j % 3}": random.randint(1, 100)}) for j in range(210)]
    instance = Scheduling("total-completion", THREE, jobs)
    at_home = (sorted((job.work(machine) for job in jobs[i::3]), reverse=True) for i, machine in enumerate(THREE))
    optimum = sum(place * time for times in at_home for place, time in enumerate(times, 1))
    assert any(choice.engines(instance, Role.POLYNOMIAL))
    found = next(iter(next(choice.exact_engines(instance)).run(instance, Known())))
    assert (found.optimal, instance.value(found.schedule)) == (True, optimum)
