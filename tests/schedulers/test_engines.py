import subprocess
import sys

import pytest
from hypothesis import assume, given
from instances import instances
from oracle import brute_force

from hardsched.problems import INFINITY, Job, Machine, Scheduling
from hardsched.processes.deadline import Deadline
from hardsched.schedulers.choice import ENGINES
from hardsched.schedulers.evidence import algebraic_bounds
from hardsched.schedulers.running import solve_by, solve_instance


def assert_solves(instance, algorithm=None):
    optimum, _ = brute_force(instance)
    outcome = solve_by(instance, Deadline(60), algorithm) if algorithm else solve_instance(instance, Deadline(60))
    assert outcome.lower == optimum
    if optimum == INFINITY:
        assert (outcome.status, outcome.schedule) == ("infeasible", None)
    else:
        assert (outcome.status, instance.value(outcome.schedule)) == ("optimal", optimum)


@given(instances(most_jobs=4))
def test_solve_finds_the_brute_force_optimum(instance):
    assert_solves(instance)


@pytest.mark.parametrize("name", ["sat", "cp-sat"])
@given(instance=instances(most_jobs=4))
def test_each_general_engine_finds_the_brute_force_optimum(name, instance):
    assume(not ENGINES[name].flaw(instance))
    assert_solves(instance, name)


@given(instances())
def test_the_brute_force_schedule_has_the_value_it_reports(instance):
    optimum, schedule = brute_force(instance)
    assert optimum == (INFINITY if schedule is None else instance.value(schedule))


@given(instances())
def test_no_algebraic_bound_exceeds_the_optimum(instance):
    assert max(bound.lower for bound in algebraic_bounds(instance)) <= brute_force(instance)[0]


@pytest.mark.parametrize("objective", ["makespan", "total-completion", "weighted-completion"])
@pytest.mark.parametrize(("usual", "slow"), [(10**400, 3 * 10**400), (1, 10**400)], ids=["all", "one"])
def test_the_configuration_lp_takes_times_past_the_range_of_floats(objective, usual, slow):
    jobs = [Job(f"j{j}", usual * (j + 2) + j, {"m1": slow + j}, weight=j + 1) for j in range(3)]
    instance = Scheduling(objective, [Machine("m0"), Machine("m1")], [*jobs, Job("k", usual)])
    assert_solves(instance, "configurations")


def test_highs_runs_after_the_caller_has_used_it_with_other_threads():
    script = """
import highspy
from hardsched.schedulers.backends import new_highs
for highs in (highspy.Highs(), new_highs()):
    highs.setOptionValue("threads", 3) if type(highs) is highspy.Highs else None
    highs.addVar(2, 5)
    highs.changeColCost(0, 1)
    highs.run()
assert highs.getObjectiveValue() == 2
"""
    subprocess.run([sys.executable, "-c", script], check=True, capture_output=True)
