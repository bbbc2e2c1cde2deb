import pytest
from feasibility_definition import by_definition
from hypothesis import given, settings
from hypothesis import strategies as st
from instances import FEATURES, instances

from hardsched import InputError, Job, Machine, Placement, Schedule, Scheduling, Violation
from hardsched.kernel.classes import three_field

TWO = [Machine("m0"), Machine("m1")]


@settings(max_examples=5 * settings().max_examples)
@given(st.data())
def test_value_agrees_with_the_definition(data):
    instance = data.draw(instances([feature for feature in FEATURES if feature != "huge"], most_jobs=7))
    moments = st.integers(0, 40) | st.fractions(0, 40, max_denominator=3)
    placements = []
    for job in instance.jobs:
        first = data.draw(st.integers(1, job.count))
        for count in filter(None, (first, job.count - first)):
            machine = data.draw(st.sampled_from(instance.machines)).id
            placements.append(
                Placement(job.id, machine, data.draw(st.none() | moments), count, data.draw(st.none() | moments))
            )
    schedule = Schedule(data.draw(st.permutations(placements)))
    if (expected := by_definition(instance, schedule)) is None:
        with pytest.raises(Violation):
            instance.value(schedule)
    else:
        assert instance.value(schedule) == expected


@settings(max_examples=8 * settings().max_examples)
@given(*[st.tuples(st.integers(1, 3), st.integers(0, 30), st.integers(3, 14), st.integers(1, 9))] * 2)
def test_interleaved_periodic_placements(a, b):
    instance = Scheduling("makespan", TWO, [Job(id_, time, count=n) for id_, (time, _, _, n) in (("a", a), ("b", b))])
    schedule = Schedule([Placement(id_, "m0", start, n, every) for id_, (_, start, every, n) in (("a", a), ("b", b))])
    try:
        value = instance.value(schedule)
    except Violation:
        value = None
    assert value == by_definition(instance, schedule)


def test_a_single_overlap_among_a_trillion_copies_is_found():
    n = 10**12

    def value(copies):
        instance = Scheduling("makespan", TWO, [Job("a", 1, count=n), Job("b", 1, count=copies)])
        return instance.value(Schedule([Placement("a", "m0", 0, n, n), Placement("b", "m0", 1, copies, n + 1)]))

    # Copy k of b starts k + 1 after copy k of a, and so meets the next one when k + 1 = n.
    assert value(n - 1) == (n - 1) * n + 1
    instance = Scheduling("makespan", TWO, [Job("a", 1, count=n + 1), Job("b", 1, count=n)])
    with pytest.raises(Violation, match="'a' and 'b' overlap on machine 'm0'"):
        instance.value(Schedule([Placement("a", "m0", 0, n + 1, n), Placement("b", "m0", 1, n, n + 1)]))


@pytest.mark.parametrize(
    ("a", "b", "machine", "message"),
    [
        ({}, {}, "m0", "jobs 'a' and 'b' overlap on machine 'm0'"),
        ({"clique": "c"}, {"clique": "c"}, "m0", "jobs 'a' and 'b' of clique 'c' share machine 'm0'"),
        ({"part": "p"}, {"part": "q"}, "m0", "jobs 'a' and 'b' share machine 'm0' but are of different parts"),
        ({"resources": ["r"]}, {"resources": ["r"]}, "m1", "'a' and 'b', on machines 'm0' and 'm1', use resource 'r'"),
        (
            {"blocking": [1, 0]},
            {"blocking": [1, 0]},
            "m1",
            "'a' and 'b' block at the same time on machines 'm0' and 'm1'",
        ),
        ({}, {"eligible": ["m0"]}, "m1", "job 'b' is on machine 'm1', for which it is not eligible"),
        ({}, {"count": 2}, "m1", "job 'b' is placed 1 times, but its count is 2"),
        ({}, {}, "m7", "machine 'm7', which the instance does not have"),
    ],
)
def test_a_rejection_names_the_jobs_the_machine_and_the_rule(a, b, machine, message):
    instance = Scheduling("makespan", TWO, [Job("a", 2, **a), Job("b", 2, **b)], [("m0", "m1")])
    with pytest.raises(Violation, match=message):
        instance.value(Schedule([Placement("a", "m0", 0), Placement("b", machine, 0)]))


def test_a_negative_start_is_rejected():
    with pytest.raises(Violation, match="before time 0"):
        Scheduling("makespan", TWO, [Job("a", 2)]).value(Schedule([Placement("a", "m0", -1)]))


@pytest.mark.parametrize(
    ("objective", "machines", "jobs", "expected"),
    [
        ("total-completion", TWO, [Job("a", 2, clique="c")], "P|cliques|ΣCj"),
        ("makespan", TWO, [Job("a", 2, times={"m0": 2}, eligible=["m0", "m1"])], "P||Cmax"),
        ("weighted-completion", TWO, [Job("a", 2, times={"m0": 3})], "R||ΣwjCj"),
        ("makespan", [Machine("m0"), Machine("m1", 2)], [Job("a", 1, part="p")], "Q|multipartite,pj=1|Cmax"),
    ],
)
def test_the_class_follows_from_the_data(objective, machines, jobs, expected):
    assert three_field(Scheduling(objective, machines, jobs)) == expected


@pytest.mark.parametrize(
    "fields", [{"time": -1}, {"time": True}, {}, {"time": 1, "count": 0}, {"time": 1, "eligible": "m0"}]
)
def test_a_bad_job_is_refused_when_it_is_made(fields):
    with pytest.raises(InputError, match="job 'a'"):
        Job("a", **fields)
