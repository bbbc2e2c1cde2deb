"""Placements with `count` and `every`: the verdict is that of their listed copies, and the work is not quadratic."""

import sys
from fractions import Fraction
from itertools import combinations
from random import Random

import pytest
from feasibility_definition import by_definition
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks.trains import PLACES, SHAPES, Train, scheduled
from hardsched import Job, Machine, Placement, Schedule, Scheduling, Violation
from hardsched.kernel import blocking, intervals

NEVER_WALK = Fraction(1, 10**6)
PERIODS = st.sampled_from([[24], [12, 24, 48], [36, 60, 90], [59, 60, 61], [40, 61, 119], [*range(3, 70)]])
LIMITS = st.tuples(st.sampled_from([NEVER_WALK, Fraction(1, 4), 1, 8]), st.sampled_from([1, 1, 4]))
QUICK_SHAPES = [name for name in SHAPES if name != "unrelated periods"]


def cells(train):
    return {train.start + copy * train.every + cell for copy in range(train.copies) for cell in range(train.length)}


def random_trains(random, periods):
    for _ in range(60):
        yield Train(random.randrange(400), random.choice(periods), random.choice([1, 2, 3, 9]), random.randint(1, 3))


def runs_of(trains, unit):
    return [
        intervals.Run(s * unit, (s + (n - 1) * every + length) * unit, length * unit, every * unit, n, Job("a", 1), "m")
        for s, every, n, length in trains
    ]


def listed(run, unit):
    return cells(Train(run.start // unit, run.every // unit, run.copies, run.length // unit))


def set_limits(patch, limits):
    patch.setattr(intervals, "_STEPS_PER_COMPARISON", limits[0])
    patch.setattr(intervals, "_FEW_RUNS", limits[1])


def value_or_none(instance, schedule):
    try:
        return instance.value(schedule)
    except Violation:
        return None


@settings(max_examples=40, deadline=None)
@given(st.integers(0).map(Random), PERIODS, LIMITS, st.sampled_from([1, 1, Fraction(2, 3)]))
def test_one_more_train_is_refused_exactly_if_it_takes_a_taken_cell(random, periods, limits, unit):
    kept, taken = [], set()
    with pytest.MonkeyPatch.context() as patch:
        set_limits(patch, limits)
        for train in random_trains(random, periods):
            clash = intervals.first_overlap(runs_of([*kept, train], unit))
            assert (clash is None) == taken.isdisjoint(cells(train))
            if clash:
                assert clash[0] is not clash[1] and listed(clash[0], unit) & listed(clash[1], unit)
            else:
                kept.append(train)
                taken |= cells(train)


@settings(max_examples=40, deadline=None)
@given(st.integers(0).map(Random), PERIODS, LIMITS, st.sampled_from([1, 1, Fraction(2, 3)]))
def test_trains_of_one_side_may_overlap_but_none_of_the_other(random, periods, limits, unit):
    sides, taken = ([], []), (set(), set())
    with pytest.MonkeyPatch.context() as patch:
        set_limits(patch, limits)
        for train in random_trains(random, periods):
            side = random.randrange(2)
            sides[side].append(train)
            clash = intervals.first_overlap_between(*(runs_of(each, unit) for each in sides))
            assert (clash is None) == taken[1 - side].isdisjoint(cells(train))
            if clash:
                assert listed(clash[0], unit) & listed(clash[1], unit)
                sides[side].pop()
            else:
                taken[side].update(cells(train))


@settings(max_examples=40, deadline=None)
@given(st.integers(0).map(Random), PERIODS, LIMITS)
def test_whole_schedules_with_resources_and_conflicts_against_the_definition(random, periods, limits):
    machines = [Machine(f"m{index}") for index in range(4)]
    conflicts = [(a.id, b.id) for a, b in combinations(machines, 2) if random.random() < 0.7]
    jobs, placements = [], []
    with pytest.MonkeyPatch.context() as patch:
        set_limits(patch, limits)
        patch.setattr(blocking, "_FEW_COPIES", random.choice([0, 1, 2]))
        for index in range(20):
            copies, blocks = random.randint(1, 3), (random.randrange(3), random.randrange(2))
            job = Job(f"j{index}", 1, count=copies, blocking=blocks, resources=random.choice([(), ("r",)]))
            placed = Placement(job.id, random.choice(machines).id, random.randrange(90), copies, random.choice(periods))
            case = Scheduling("total-completion", machines, [*jobs, job], conflicts), Schedule([*placements, placed])
            expected = by_definition(*case)
            assert value_or_none(*case) == expected
            if expected is not None:
                jobs.append(job)
                placements.append(placed)


def lines_run(work):
    count = 0

    def trace(*_):
        nonlocal count
        count += 1
        return trace

    before = sys.gettrace()
    sys.settrace(trace)
    try:
        work()
    finally:
        sys.settrace(before)
    return count


@pytest.mark.parametrize("place", PLACES)
@pytest.mark.parametrize("shape", QUICK_SHAPES)
def test_four_times_the_trains_take_far_less_than_sixteen_times_the_steps(shape, place):
    def steps(n):
        trains = list(SHAPES[shape](n))
        instance, schedule = scheduled(trains, place)
        assert instance.value(schedule) == max(s + (copies - 1) * every + length for s, every, copies, length in trains)
        return lines_run(lambda: instance.value(schedule))

    assert steps(800) < 7 * steps(200)


@pytest.mark.parametrize("place", PLACES)
@pytest.mark.parametrize("shape", SHAPES)
def test_a_train_that_meets_only_the_last_copy_of_another_is_found(shape, place):
    trains = list(SHAPES[shape](61))
    start, every, copies, _ = trains[30]
    with pytest.raises(Violation, match="'j61'"):
        instance, schedule = scheduled([*trains, Train(start + (copies - 1) * every, 10**70, 10**6)], place)
        instance.value(schedule)
