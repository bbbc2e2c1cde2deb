"""The rule `start-times/1` against the brute force, with honest and hostile hints, and the searches that use it."""

import random
from fractions import Fraction
from itertools import combinations

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from instances import FEATURES, TIMING, instances
from oracle import brute_force
from pysat.solvers import Minisat22

import hardsched
from hardsched.kernel import rulebook
from hardsched.kernel.errors import TooLargeError, Violation
from hardsched.kernel.rules.start_times import RULE, Tasks
from hardsched.problems import INFINITY, Job, Machine, Scheduling
from hardsched.sat.schedules.encodings import ENCODINGS
from hardsched.schedulers.engine import Known
from hardsched.schedulers.timed._probing import Prober
from hardsched.schedulers.timed.start_times import ENGINE

BARELY = Fraction(1, 10**6)
GOALS = ("makespan", "max-lateness")
SMALL = tuple(feature for feature in FEATURES + TIMING if feature != "huge")
HANDLED = tuple(feature for feature in SMALL if feature not in ("cliques", "parts", "conflicts"))


def optimum_of(instance):
    return brute_force(instance)[0]


def schedule_below(instance, limit, hint=()):
    encoded = ENCODINGS[RULE](instance, limit, hint)
    with Minisat22(bootstrap_with=encoded.clauses) as solver:
        return encoded.decode(set(solver.get_model())) if solver.solve() else None


def hostile_hint(rng, tasks):
    """Random steps, of which each run is kept if the rule accepts it."""
    hint, count = [], len(tasks.jobs)
    for _ in range(25):
        more = [
            [rng.randrange(count), rng.randrange(count)]
            if rng.random() < 0.5
            else [rng.randrange(count), rng.randint(0, 1), rng.randint(-1, max(0, tasks.horizon) + 1)]
            for _ in range(rng.randint(1, 3))
        ]
        try:
            tasks.windows(hint + more)
        except Violation:
            continue
        hint += more
    return hint


def random_shop(rng, jobs, machines, longest=9):
    if rng.random() < 0.3:
        return hardsched.open_shop([[rng.randint(0, longest) for _ in range(machines)] for _ in range(jobs)])
    orders = [rng.sample(range(machines), machines) for _ in range(jobs)]
    return hardsched.job_shop([[(machine, rng.randint(0, longest)) for machine in order] for order in orders])


@settings(max_examples=100)
@given(instances(SMALL, objectives=GOALS), st.integers())
def test_no_hint_refutes_the_optimum(instance, seed):
    optimum = optimum_of(instance)
    assume(optimum != INFINITY and instance.time_scale <= 12)
    hint = hostile_hint(random.Random(seed), Tasks(instance, optimum + BARELY))
    assert schedule_below(instance, optimum + BARELY, hint) is not None


@settings(max_examples=80)
@given(instances(HANDLED, objectives=GOALS))
def test_it_is_exact_where_it_ignores_nothing(instance):
    assume(instance.time_scale <= 6)
    optimum = optimum_of(instance)
    assert schedule_below(instance, optimum) is None
    if optimum != INFINITY:
        assert instance.value(schedule_below(instance, optimum + BARELY)) == optimum
        instance.value(schedule_below(instance, INFINITY))


def assert_search_is_right(instance, optimum, folder):
    lower, upper = instance.goal.floor(instance), INFINITY
    for progress in ENGINE.method(instance).search(instance, Known(lower), folder):
        if progress.schedule is None:
            lower = progress.lower
            assert schedule_below(instance, lower, progress.refuted.hint) is None
        else:
            upper = instance.value(progress.schedule)
    assert lower == upper == optimum


@settings(max_examples=40)
@given(instances(HANDLED, objectives=GOALS))
def test_the_search_finds_the_optimum_with_hints_that_the_rule_accepts(tmp_path_factory, instance):
    assume(instance.time_scale <= 6)
    assert_search_is_right(instance, optimum_of(instance), tmp_path_factory.mktemp("proofs"))


@pytest.mark.parametrize("longest", [9, 10**5, 10**11])
def test_small_shops_are_settled_and_no_hint_refutes_them(tmp_path, longest):
    rng = random.Random(longest)
    for _ in range(8):
        shop = random_shop(rng, 3, 3, longest)
        optimum = optimum_of(shop)
        assert_search_is_right(shop, optimum, tmp_path)
        tasks = Tasks(shop, optimum + BARELY)
        assert tasks.windows(hostile_hint(rng, tasks)) is not None


def test_probes_narrow_exactly_as_the_rule_does():
    rng = random.Random(1)
    outcomes = set()
    for _ in range(6):
        shop = random_shop(rng, 5, 4)
        tasks = next(each for limit in range(1, 200) if (each := Tasks(shop, limit)).windows())
        pairs = [pair for group in tasks.groups for pair in combinations(group, 2)]
        for pair, slacks in zip(pairs, Prober(tasks).of_orders(tasks.windows(), np.array(pairs).T).T):
            outcomes.add(possible := tasks.assume(windows := tasks.windows(), pair))
            left = [tasks.horizon - sum(own) for own in zip(*windows.margins, tasks.least)]
            assert slacks.tolist() == (left if possible else [-1] * len(left))
    assert outcomes == {True, False}


@pytest.mark.parametrize(
    "step",
    [[], [0], [0, 0], [0, 1], [0, 4], [-1, 0], [0, 2, 1], [0, -1, 1], [4, 0, 1], [0, 0, 1, 1], [0, 3], [0, 0, 1]],
)
def test_a_step_that_is_malformed_or_left_open_is_rejected(step):
    shop = hardsched.job_shop([[(0, 2), (1, 3)], [(1, 2), (0, 3)]])
    with pytest.raises(Violation):
        rulebook.encoded(shop, RULE, 11, [step])


def test_a_cycle_of_orders_fails_at_once_in_long_windows():
    jobs = [Job("a", 1), Job("b", 1, predecessors=["a"]), Job("c", 1, release=10**30)]
    tasks = Tasks(Scheduling("makespan", [Machine("m")], jobs), INFINITY)
    assert tasks.windows([[1, 0]]) is not None


def test_long_windows_are_refused():
    with pytest.raises(TooLargeError):
        rulebook.encoded(hardsched.job_shop([[(0, 10**19 + 1)], [(0, 10**19)]]), RULE, INFINITY)


def test_a_shop_beyond_the_algebraic_bounds_is_certified(tmp_path):
    rng = random.Random(5)
    shop = hardsched.job_shop([[(m, rng.randint(30, 99)) for m in rng.sample(range(7), 7)] for _ in range(7)])
    result = hardsched.certify(shop, output=tmp_path / "bundle", time_limit=120)
    assert (result.status, result.value) == ("optimal", hardsched.solve(shop, algorithm="cp-sat", time_limit=120).value)
    assert RULE in (tmp_path / "bundle" / "certificate.json").read_text()
