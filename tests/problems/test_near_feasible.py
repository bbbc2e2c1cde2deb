"""Tight schedules, built by the definition alone, and their neighbours that one small change may break."""

from collections import Counter
from fractions import Fraction
from itertools import product
from random import Random

import pytest
from feasibility_definition import by_definition
from instances import OBJECTIVES
from msgspec.structs import replace

from hardsched import Job, Machine, Placement, Schedule, Scheduling, Violation
from hardsched.kernel import blocking, feasibility, intervals

RULES = ("overlap on", "use resource", "block at", "of clique", "different parts", "not eligible", "before time 0")
# Each setting sends small cases down the paths that large ones take.
SETTINGS = {
    "usual": [],
    "compared": [(intervals, "_STEPS_PER_COMPARISON", Fraction(1, 10**6)), (blocking, "_FEW_COPIES", 1)],
    "divided": [
        (intervals, "_STEPS_PER_COMPARISON", Fraction(1, 10**6)),
        (intervals, "_FEW_RUNS", 1),
        (blocking, "_FEW_COPIES", 0),
    ],
    "mixed": [(intervals, "_STEPS_PER_COMPARISON", 1), (blocking, "_FEW_COPIES", 2), (blocking, "_MOST_BITS", 0)],
    "partly scaled": [(feasibility, "_SAMPLE", 1)],
    "unscaled": [(feasibility, "_LARGEST_SCALE", 0), (feasibility, "_SHORT_LIST", 0)],
}


def random_instance(random):
    pick = random.choice
    times = [0, 1, 1, 2, *pick([[], [Fraction(1, 2)]])]
    ids = ["m0", "m1", "m2"]
    speeds = pick([[1], [1, 2, Fraction(2, 3)]])
    jobs = [
        Job(
            f"j{index}",
            pick(times),
            times=pick([None, {pick(ids): pick(times)}]),
            eligible=pick([None, None, random.sample(ids, 2)]),
            weight=pick(times),
            count=(count := pick([1, 1, 2, 4])),
            clique=pick([None, "c"]) if count == 1 else None,
            part=pick([None, None, None, "p", "q"]),
            resources=random.sample("xy", pick([0, 0, 1, 2])),
            blocking=pick([(0, 0), (pick(times), pick(times)), (1, 1)]),
        )
        for index in range(random.randint(3, 5))
    ]
    conflicts = random.sample([("m0", "m1"), ("m2", "m1"), ("m0", "m2")], random.randint(0, 3))
    return Scheduling(pick(OBJECTIVES), [Machine(id_, pick(speeds)) for id_ in ids], jobs, conflicts)


def tight_placements(instance, random):
    placements = []
    for job in instance.jobs:
        every = random.choice([None, 7, 9, Fraction(15, 2)])
        machines = random.sample(instance.machines, 3)
        for start, machine in product([0, 1, 2, 3, 5, 8, 13, 21, 40, 80], machines):
            tried = [*placements, Placement(job.id, machine.id, start, job.count, every)]
            if by_definition(instance, Schedule(tried)) is not None:
                placements = tried
                break
        else:
            return None
    return placements


def neighbours(placements, random):
    yield placements
    for _ in range(12):
        index = random.randrange(len(placements))
        old = placements[index]
        change = random.choice(
            [
                {"start": old.start + random.choice([-2, -1, Fraction(-1, 3), Fraction(1, 3), 1, 2])},
                {"start": random.choice([None, random.choice(placements).start])},
                {"machine": random.choice(["m0", "m1", "m2"])},
                {"every": random.choice([None, 0, 1, 3, 4, 8])},
            ]
        )
        yield [*placements[:index], replace(old, **change), *placements[index + 1 :]]


@pytest.fixture(scope="module")
def cases():
    random, found = Random(0), []
    while len(found) < 2000:
        instance = random_instance(random)
        if placements := tight_placements(instance, random):
            for schedule in map(Schedule, neighbours(placements, random)):
                early = any((each.start or 0) < 0 for each in schedule.placements)
                found.append((instance, schedule, None if early else by_definition(instance, schedule)))
    return found


@pytest.mark.parametrize("setting", SETTINGS)
def test_the_verdict_is_the_definitions_on_both_sides_of_each_rule(cases, setting, monkeypatch):
    for change in SETTINGS[setting]:
        monkeypatch.setattr(*change)
    seen = Counter()
    for instance, schedule, expected in cases:
        try:
            value, rule = instance.value(schedule), "feasible"
        except Violation as violation:
            value, rule = None, next(rule for rule in RULES if rule in str(violation))
        assert value == expected, (instance, schedule)
        seen[rule] += 1
    assert seen["feasible"] > len(cases) / 3
    assert min(seen[rule] for rule in RULES) >= 5, seen


@pytest.mark.parametrize("steps", [Fraction(1, 10**6), 1, 8])
def test_many_interleaved_runs_against_their_listed_cells(steps, monkeypatch):
    monkeypatch.setattr(intervals, "_STEPS_PER_COMPARISON", steps)
    random, job, verdicts = Random(int(steps)), Job("a", 1), Counter()
    for _ in range(300):
        runs, taken = [], set()
        for _ in range(25):
            start, length, copies = random.randrange(150), random.randrange(3), random.choice([1, 2, 5, 20])
            every = random.choice([length, 1, 6, 12, 18, 25])
            cells = [start + copy * every + cell for copy in range(copies) for cell in range(length)]
            fits = len(taken.union(cells)) == len(taken) + len(cells)
            run = intervals.Run(start, start + (copies - 1) * every + length, length, every, copies, job, "m")
            assert (intervals.first_overlap([*runs, run]) is None) == fits
            verdicts[fits] += 1
            if fits:
                runs.append(run)
                taken.update(cells)
    assert min(verdicts.values()) > 1000
