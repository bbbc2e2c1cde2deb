"""List scheduling on the standard model gives feasible schedules, and fails only where it says that it may."""

from hypothesis import given
from instances import standard_instances

from hardsched.problems import Job, Machine, Scheduling
from hardsched.problems.list_scheduling import list_schedule


@given(standard_instances(most_jobs=8))
def test_a_list_schedule_is_feasible(instance):
    if (found := list_schedule(instance)) is not None:
        instance.value(found)
    elif not instance.features & {"clique", "part", "deadline"}:
        assert any(n > instance.capacities[name] for job in instance.jobs for name, n in (job.demands or {}).items())


def test_a_gap_is_filled_and_a_deadline_is_met():
    jobs = [Job("a", 4, release=3, deadline=7), Job("b", 5), Job("c", 3)]
    instance = Scheduling("makespan", [Machine("m")], jobs)
    assert instance.value(list_schedule(instance)) == 12


def test_huge_counts_take_few_placements():
    jobs = [Job("a", 1, count=10**30, demands={"crew": 1}), Job("b", 1, count=3 * 10**30, predecessors=["a"])]
    instance = Scheduling("makespan", [Machine(f"m{i}") for i in range(3)], jobs, capacities={"crew": 2})
    found = list_schedule(instance)
    assert len(found.placements) < 1000
    assert instance.value(found) <= 16 * 10**29


def test_a_long_schedule_stays_feasible_when_its_past_is_forgotten():
    jobs = [Job(f"j{i}", 1 + i % 7, release=i * 7919 % 9000, due=i, demands={"crew": 1 + i % 3}) for i in range(4000)]
    instance = Scheduling("max-lateness", [Machine(f"m{i}") for i in range(3)], jobs, capacities={"crew": 4})
    instance.value(list_schedule(instance))
