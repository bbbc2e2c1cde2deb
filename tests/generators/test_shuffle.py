from collections import Counter
from itertools import pairwise, permutations

import pytest
from hypothesis import given
from hypothesis import strategies as st
from instances import instances
from oracle import brute_force

from hardsched.formats.documents import dumps, loads
from hardsched.problems import Job, Machine, Placement, Schedule, Scheduling
from hardsched.reductions.shuffle import shuffle, shuffled


@given(instances(most_jobs=4), st.integers(0, 99))
def test_the_optimum_and_a_schedules_value_survive(instance, seed):
    optimum, schedule = brute_force(instance)
    hidden = shuffle(instance, seed)
    assert brute_force(hidden.instance)[0] == optimum
    assert schedule is None or hidden.instance.value(hidden.schedule(schedule)) == optimum


def test_no_name_and_no_order_survives():
    ids = [f"old{i}" for i in range(20)]
    times = {id_: index for index, id_ in enumerate(ids)}
    jobs = [Job(id_, times[id_], times, ids, clique=id_, part=id_, resources=ids) for id_ in ids]
    instance = Scheduling("makespan", [Machine(id_, times[id_] + 1) for id_ in ids], jobs, list(pairwise(ids)))
    hidden = shuffled(instance, 0)
    speed = {machine.id: machine.speed for machine in hidden.machines}
    orders = [speed.values(), (job.time for job in hidden.jobs), hidden.jobs[0].times.values()]
    orders += [map(speed.get, hidden.jobs[0].eligible), (min(map(speed.get, pair)) for pair in hidden.conflicts)]
    assert "old" not in repr(hidden)
    assert all(order != sorted(order) for order in map(list, orders))
    assert {speed[first] < speed[second] for first, second in hidden.conflicts} == {True, False}
    assert hidden.jobs[0].resources == tuple(sorted(hidden.jobs[0].resources))
    assert hidden == shuffled(instance, 0) != shuffled(instance, 1)


@given(instances(), st.integers(0, 99))
def test_the_result_is_what_its_file_reads_as_and_the_original_is_untouched(instance, seed):
    written = dumps(instance)
    hidden = shuffled(instance, seed)
    read = loads(dumps(hidden), "instance.json")
    assert (hidden, hidden.job_by_id, hidden.machine_by_id) == (read, read.job_by_id, read.machine_by_id)
    assert dumps(instance) == written


def test_all_orders_and_namings_are_equally_likely():
    jobs = [Job(f"job{i}", i, clique=f"clique{i}") for i in range(3)]
    instance = Scheduling("makespan", [Machine("m")], jobs)
    seen = Counter(
        (tuple(job.time for job in hidden.jobs), tuple(int(job.clique[1:]) for job in hidden.jobs))
        for hidden in (shuffled(instance, seed) for seed in range(3600))
    )
    orders = list(permutations(range(3)))
    assert all(60 < seen[times, cliques] < 140 for times in orders for cliques in orders)


@pytest.mark.parametrize(
    ("objective", "resources", "starts", "value", "in_job_order"),
    [
        ("makespan", (), [None] * 4, 10, True),
        ("total-completion", ("r",), [9, 7, 4, 0], 30, True),
        ("total-completion", (), [None] * 4, 20, False),
        ("makespan", ("r",), [None] * 4, 10, False),
        ("makespan", (), [5, None, None, None], 15, False),
    ],
)
def test_placements_are_reordered_only_where_no_job_moves_another(objective, resources, starts, value, in_job_order):
    jobs = [Job(f"job{time}", time, resources=resources) for time in range(1, 5)]
    schedule = Schedule([Placement(job.id, "m", start) for job, start in zip(jobs, starts)])
    for seed in range(10):
        hidden = shuffle(Scheduling(objective, [Machine("m")], jobs), seed)
        moved = hidden.schedule(schedule)
        expected = hidden.instance.job_by_id if in_job_order else [hidden.jobs[job.id] for job in jobs]
        assert [each.job for each in moved.placements] == list(expected)
        assert hidden.instance.value(moved) == value
        assert set(hidden.original(moved).placements) == set(schedule.placements)
