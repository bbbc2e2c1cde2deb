"""The engines for sums, against the brute force and a dynamic program over sets."""

from random import Random

from hypothesis import assume, given
from instances import instances
from oracle import brute_force

from hardsched.kernel.rulebook import proved_bound
from hardsched.problems import INFINITY, Job, Machine, Scheduling
from hardsched.schedulers.engine import Known
from hardsched.schedulers.sums import local_search, pricing

SUMS = tuple(local_search.SCOPE.objectives.split())
FEATURES = ("speeds", "times", "eligible", "counts", "fractions", "releases", "deadlines", "dues")


def outcome(instance):
    """The best value and the best bound of the dual engine. The checker must agree with each bound."""
    lower, upper = 0, INFINITY
    for progress in pricing.run(instance, Known()):
        if progress.schedule:
            upper = min(upper, instance.value(progress.schedule))
        if progress.dual:
            assert proved_bound(instance, *progress.dual) == progress.lower
            lower = max(lower, progress.lower)
    return lower, upper


@given(instances(FEATURES, objectives=SUMS, most_jobs=4, most_machines=2))
def test_schedules_are_feasible_and_bounds_hold(instance):
    assume(instance.time_scale <= 6 and not pricing.ENGINE.refusal(instance))
    optimum = brute_force(instance)[0]
    assert all(instance.value(progress.schedule) >= optimum for progress in local_search.run(instance, Known()))
    lower, upper = outcome(instance)
    assert lower <= optimum <= upper


def test_weighted_tardiness_on_one_machine_is_found_and_proved():
    random = Random(3)
    for _ in range(2):
        rows = [(random.randint(1, 30), random.randint(1, 10), random.randint(10, 120)) for _ in range(11)]
        least = [0]
        for chosen in range(1, 2 ** len(rows)):
            inside = [(at, row) for at, row in enumerate(rows) if chosen >> at & 1]
            end = sum(row[0] for _, row in inside)
            least.append(min(least[chosen ^ 1 << at] + w * max(0, end - d) for at, (_, w, d) in inside))
        jobs = [Job(f"j{at}", p, weight=w, due=d) for at, (p, w, d) in enumerate(rows)]
        assert outcome(Scheduling("weighted-tardiness", [Machine("m")], jobs)) == (least[-1], least[-1])


def test_release_dates_on_two_machines():
    jobs = [Job("a", 4), Job("b", 4), Job("c", 1, release=1, weight=10)]
    # One machine waits for c and runs b after it, so the jobs end at 4, 6 and 2.
    assert outcome(Scheduling("weighted-completion", [Machine("x"), Machine("y")], jobs)) == (30, 30)


def test_local_search_finds_the_published_optima_of_wt40(shared):
    numbers = [*map(int, (shared / "data" / "tardiness" / "wt40.txt").read_text().split())]
    for first, optimum in zip((0, 120, 240), (913, 1225, 537)):
        rows = zip(*(numbers[at : at + 40] for at in range(first, first + 120, 40)))
        jobs = [Job(f"j{at}", p, weight=w, due=d) for at, (p, w, d) in enumerate(rows)]
        instance = Scheduling("weighted-tardiness", [Machine("m")], jobs)
        (progress,) = local_search.run(instance, Known())
        assert instance.value(progress.schedule) == optimum
