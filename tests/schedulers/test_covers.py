from collections import Counter
from fractions import Fraction
from itertools import product
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from instances import OBJECTIVES, instances
from oracle import brute_force

from hardsched.problems import INFINITY, Cnf, Job, Machine, Scheduling
from hardsched.processes.deadline import Deadline
from hardsched.reductions.multipartite import threesat_to_bipartite_makespan, threesat_to_bipartite_sum
from hardsched.schedulers.covers import identical, speeds, splitting, two_times
from hardsched.schedulers.covers.fillings import Fillings
from hardsched.schedulers.covers.semi_matching import evened
from hardsched.schedulers.covers.two_parts import completions
from hardsched.schedulers.covers.two_times_sum import by_cp_sat
from hardsched.schedulers.covers.two_times_task import TwoTimes
from hardsched.schedulers.engine import Known
from hardsched.schedulers.running import Outcome, solve_by

NUMBERS = st.sampled_from(
    [
        st.integers(1, 9),
        st.integers(1, 60),
        st.integers(1, 10**19),
        st.integers(10**19, 10**19 + 5),
        st.fractions(Fraction(1, 4), 4, max_denominator=4),
    ]
)
ROUTES = {
    "usual": {},
    "relaxation": {"_QUICK_NODES": 2},
    "narrow windows": {"_FEW_COLUMNS": 0},
    "completion": {"_FEW_COLUMNS": 0, "_MOST_COLUMNS": 0},
}


def worst_start(sizes, aims):
    sizes = list(sizes)
    return [sizes[len(aims) - 1 :], *(sizes[place : place + 1] for place in range(len(aims) - 1))]


def assert_finds(engine, instance, optimum, route="usual"):
    assert engine.refusal(instance) is None
    outcome = Outcome()
    with pytest.MonkeyPatch.context() as patch:
        for name, value in ROUTES[route].items():
            patch.setattr(splitting, name, value)
        if route != "usual":
            patch.setattr(identical, "balanced", worst_start)
            patch.setattr(speeds, "balanced", worst_start)
        for progress in engine.run(instance, Known()):
            outcome.absorb(instance, "engine", progress)
    assert (outcome.lower, outcome.known.upper) == (optimum, optimum)


def counts(draw, most):
    found, left = [], draw(st.integers(1, most))
    while left:
        found.append(draw(st.integers(1, min(3, left))))
        left -= found[-1]
    return found


@st.composite
def on_identical_machines(draw):
    numbers, density = draw(NUMBERS), draw(st.sampled_from([1, Fraction(2, 3), 0]))
    speed = draw(st.sampled_from([1, Fraction(3, 2)]))
    times = [(draw(numbers | st.sampled_from([1, 0])), count) for count in counts(draw, 7)]
    jobs = [Job(f"j{i}", time, weight=density * time if time else 2, count=n) for i, (time, n) in enumerate(times)]
    machines = [Machine(f"m{i}", speed) for i in range(draw(st.integers(1, 3)))]
    return Scheduling(draw(st.sampled_from(["makespan", "weighted-completion"])), machines, jobs)


@st.composite
def with_speeds(draw):
    numbers, time = draw(NUMBERS), draw(st.sampled_from([1, Fraction(2, 3), 0]))
    machines = [Machine(f"m{i}", draw(numbers)) for i in range(draw(st.integers(1, 4)))]
    jobs = [Job(f"j{i}", time, weight=2, count=n, part=draw(st.integers(0, 2))) for i, n in enumerate(counts(draw, 6))]
    return Scheduling(draw(st.sampled_from(OBJECTIVES)), machines, jobs)


@st.composite
def with_two_times(draw):
    fast, slow = draw(st.sampled_from([(1, 2), (2, 3), (Fraction(1, 100), 1), (1, 10**20), (2, 7)]))
    ids = [f"m{i}" for i in range(draw(st.integers(1, 4)))]
    jobs = []
    for i, count in enumerate(counts(draw, 6)):
        times = dict.fromkeys(draw(st.lists(st.sampled_from(ids), min_size=i == 0, max_size=3)), fast)
        jobs.append(Job(f"j{i}", slow, times, weight=2, count=count, part=draw(st.integers(0, 2))))
    return Scheduling(draw(st.sampled_from(OBJECTIVES)), [Machine(id_, 2) for id_ in ids], jobs)


@given(st.data())
def test_fillings_are_all_subsets_in_the_window(data):
    sizes = sorted(data.draw(st.sets(st.integers(1, data.draw(st.sampled_from([9, 10**12]))), max_size=6)))[::-1]
    stock = [data.draw(st.integers(0, 3)) for _ in sizes]
    low, high = sorted(data.draw(st.integers(0, 2 * sum(sizes))) for _ in range(2))
    loads = {c: sum(n * size for n, size in zip(c, sizes)) for c in product(*(range(n + 1) for n in stock))}
    expected = [(x, tuple((k, n) for k, n in enumerate(c) if n)) for c, x in loads.items() if low <= x <= high]
    assert Counter(Fillings(sizes, stock, high).between(low, high)) == Counter(expected)


@pytest.mark.parametrize("route", ROUTES)
@given(instance=on_identical_machines())
def test_bin_completion_finds_the_brute_force_optimum(route, instance):
    assert_finds(identical.ENGINE, instance, brute_force(instance)[0], route)


@pytest.mark.parametrize("route", ROUTES)
@given(instance=with_speeds())
def test_part_cover_finds_the_brute_force_optimum(route, instance):
    assert_finds(speeds.ENGINE, instance, brute_force(instance)[0], route)


@given(with_two_times())
def test_part_choice_finds_the_brute_force_optimum(instance):
    assert_finds(two_times.ENGINE, instance, brute_force(instance)[0])


@settings(max_examples=150)
@given(instances(most_jobs=3))
def test_an_engine_is_right_on_whatever_it_accepts(instance):
    for engine in (identical.ENGINE, speeds.ENGINE, two_times.ENGINE):
        if not engine.refusal(instance):
            assert_finds(engine, instance, brute_force(instance)[0])


def least_over_subsets(sizes, costs, combine):
    """Dynamic programming over subsets; costs[g] prices the sizes of group g."""
    subsets = range(1 << len(sizes))
    best = [0] + [INFINITY] * (len(subsets) - 1)
    for cost in costs:
        priced = [cost([size for i, size in enumerate(sizes) if mask >> i & 1]) for mask in subsets]
        following = []
        for mask in subsets:
            least, some = combine((best[mask], priced[0])), mask
            while some:
                least, some = min(least, combine((best[mask ^ some], priced[some]))), (some - 1) & mask
            following.append(least)
        best = following
    return best[-1]


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("objective", ["makespan", "weighted-completion"])
def test_many_groups_agree_with_dynamic_programming(objective, seed):
    random, combine = Random(seed), max if objective == "makespan" else sum
    sizes = [random.randint(1, random.choice([8, 30])) for _ in range(9)]
    jobs = [Job(f"j{i}", size, weight=size) for i, size in enumerate(sizes)]
    packing = Scheduling(objective, [Machine(f"m{i}") for i in range(5)], jobs)
    cost = sum if combine is max else lambda some: (sum(some) ** 2 + sum(size**2 for size in some)) // 2
    needs = [random.choice([4, 4, 7]) for _ in range(5)]
    jobs = [Job(f"j{i}", 1, count=need, part=i) for i, need in enumerate(needs)]
    parts = Scheduling(objective, [Machine(f"m{i}", size) for i, size in enumerate(sizes)], jobs)
    scale = parts.time_scale

    def earliest(n):
        return lambda some: combine(sorted(k * scale // s for s in some for k in range(1, n + 1))[:n] or [INFINITY])

    packed = least_over_subsets(sizes, [cost] * 5, combine)
    served = Fraction(least_over_subsets(sizes, map(earliest, needs), combine), scale)
    for route in ROUTES:
        assert_finds(identical.ENGINE, packing, packed, route)
        assert_finds(speeds.ENGINE, parts, served, route)


@pytest.mark.parametrize("largest", [100, 10**18])
def test_planted_triples_are_found(largest):
    random = Random(0)
    pairs = [[random.randint(largest, 3 * largest // 2) for _ in range(2)] for _ in range(25)]
    sizes = [size for pair in pairs for size in (*pair, 4 * largest - sum(pair))]
    jobs = [Job(f"j{i}", size) for i, size in enumerate(sizes)]
    assert_finds(identical.ENGINE, Scheduling("makespan", [Machine(f"m{i}") for i in range(25)], jobs), 4 * largest)


def test_a_huge_count_of_unit_jobs_levels_the_machines():
    jobs = [Job("a", 5, weight=5), Job("sand", 1, count=2 * 10**18 - 5)]
    instance = Scheduling("weighted-completion", [Machine("m0"), Machine("m1")], jobs)
    assert_finds(identical.ENGINE, instance, 10**36 + 10**18 + 10)


@pytest.mark.parametrize(("seed", "clauses"), [(0, 7), (1, 10), (2, 14), (3, 16)])
@pytest.mark.parametrize("reduction", [threesat_to_bipartite_makespan, threesat_to_bipartite_sum])
def test_part_choice_agrees_with_cp_sat_on_formulas(reduction, seed, clauses):
    random = Random(seed)
    formula = [[v * random.choice((1, -1)) for v in random.sample(range(1, 5), 2)] for _ in range(clauses)]
    instance = reduction.instance(Cnf(4, formula), d=2)
    if instance.objective == "makespan":
        reference = solve_by(instance, Deadline(60), "cp-sat").schedule
    else:
        any_schedule = reduction.forward(Cnf(4, formula), {})
        reference = by_cp_sat(TwoTimes(instance), 0, instance.value(any_schedule))
    assert_finds(two_times.ENGINE, instance, instance.value(reference))


@given(st.lists(st.lists(st.integers(0, 3), min_size=1, max_size=3), min_size=1, max_size=6), st.integers(0, 2))
def test_a_semi_matching_is_as_even_as_any(fixed, roamers):
    options, roaming = [[0, 1, 2]] * roamers + fixed, set(range(roamers))
    allowed = [at for at in product(*options) if len(set(at[:roamers])) == roamers]
    found = tuple(evened(options, allowed[0], roaming, 4))
    assert found in allowed
    for measure in (max, completions):
        assert measure(Counter(found).values()) == min(measure(Counter(at).values()) for at in allowed)
