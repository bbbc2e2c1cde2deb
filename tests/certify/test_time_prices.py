"""The rule `time-prices/1` against brute forces, with hostile prices."""

from fractions import Fraction
from itertools import permutations
from random import Random

import pytest
from hypothesis import given, reject
from hypothesis import strategies as st
from instances import standard_instances
from oracle import brute_force

from hardsched.kernel.errors import TooLargeError, Violation
from hardsched.kernel.rulebook import proved_bound
from hardsched.kernel.rules.time_prices import RULE, SCOPE, copies_of
from hardsched.problems import INFINITY, Job, Machine, Scheduling

SUMS = tuple(SCOPE.objectives.split())
ONE = [Machine("m")]


def climbed(instance, random, steps):
    """The highest bound that a random ascent of the prices meets."""
    best, prices = -1, [0] * len(copies_of(instance)[0])
    scale = random.choice([1, 2, 3])
    for _ in range(steps):
        size = scale * instance.value_scale * random.choice([1, 4, 20])
        trial = [price + random.randint(-size // 2, size) * random.randint(0, 1) for price in prices]
        lower = proved_bound(instance, RULE, hint=[[scale, random.choice([0, 0, 2, 5])], trial])
        if lower >= best:
            best, prices = lower, trial
    return best


@given(standard_instances(SUMS, most_jobs=4), st.integers(0, 99))
def test_no_prices_lift_the_bound_above_the_optimum(instance, seed):
    if instance.time_scale > 36:
        reject()
    try:
        lower = climbed(instance, Random(seed), 6)
    except TooLargeError:
        reject()
    assert lower <= brute_force(instance)[0]


def tied_instance(random, releases):
    unit = random.choice([1, 1, Fraction(1, 2)])
    jobs = [
        Job(
            f"j{index}",
            random.choice([0, 1, 1, 2, 2, 3]) * unit,
            weight=random.choice([0, 1, 1, 2, Fraction(3, 2)]),
            release=random.randint(0, 4) * unit if releases else 0,
            due=random.choice([None, -1, 0, 2, 2, 3, 4, 6, 20]),
            deadline=random.choice([None, None, None, None, 3, 5, 8]),
            count=random.choice([1, 1, 2]) if index == 0 else 1,
        )
        for index in range(random.randint(1, 4))
    ]
    return Scheduling(random.choice(SUMS), ONE, jobs)


@pytest.mark.parametrize("releases", [False, True])
def test_ties_on_one_machine(releases):
    random = Random(1)
    for _ in range(150):
        instance = tied_instance(random, releases)
        assert climbed(instance, random, 12) <= brute_force(instance)[0], instance


def test_the_search_ends_at_the_optimum_whatever_the_prices():
    random = Random(2)
    for _ in range(150):
        rows = [(random.randint(1, 3), random.randint(0, 3), random.randint(-1, 9)) for _ in range(5)]
        rows = [(*row, random.choice([99, 99, 99, 4, 7])) for row in rows]
        objective = random.choice(["weighted-tardiness", "weighted-tardy-jobs"])
        optimum = INFINITY
        for order in permutations(rows):
            now = value = 0
            for time, weight, due, deadline in order:
                now += time
                late = max(0, now - due)
                value += INFINITY if now > deadline else weight * (min(late, 1) if "tardy" in objective else late)
            optimum = min(optimum, value)
        jobs = [Job(f"j{at}", p, weight=w, due=d, deadline=end) for at, (p, w, d, end) in enumerate(rows)]
        hint = [[2, 1000], [random.randint(-30, 30) for _ in rows]]
        assert proved_bound(Scheduling(objective, ONE, jobs), RULE, hint=hint) == optimum, rows


def test_a_predecessor_delays_its_successor():
    jobs = [Job("a", 3, release=2), Job("b", 0, predecessors=["a"])]
    assert proved_bound(Scheduling("total-completion", ONE, jobs), RULE, hint=[[1, 0], [5]]) == 5 + 5


@pytest.mark.parametrize("hint", [[], [[1, 0]], [[0, 0], [1]], [[-1, 0], [1]], [[1, -1], [1]], [[1, 0], [1, 1]]])
def test_evidence_of_another_shape_is_refused(hint):
    with pytest.raises(Violation, match="positive scale"):
        proved_bound(Scheduling("total-completion", ONE, [Job("a", 3)]), RULE, hint=hint)


@pytest.mark.parametrize(
    ("job", "hint"),
    [
        (Job("a", 10**9), [[1, 0], [0]]),
        (Job("a", 1, release=10**30), [[1, 0], [0]]),
        (Job("a", 1, count=10**9), [[1, 0], [0]]),
        (Job("a", 1), [[10**500, 0], [0]]),
        (Job("a", 1), [[1, 10**30], [0]]),
        (Job("a", 1), [[1, 0], [10**500]]),
    ],
)
def test_what_is_too_large_is_refused(job, hint):
    with pytest.raises(TooLargeError):
        proved_bound(Scheduling("total-completion", ONE, [job]), RULE, hint=hint)
