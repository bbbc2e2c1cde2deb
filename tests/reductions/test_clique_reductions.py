from collections import Counter, defaultdict
from fractions import Fraction
from itertools import combinations, product

import pytest
import source_oracle
from formula_sources import N3, U1, U4, Y3, assignments, max3sat6s, stars
from hypothesis import example, given, settings
from hypothesis import strategies as st
from ortools.sat.python import cp_model
from reduction_contract import check_backward, delayed, optimum_of, predicted
from source_oracle import is_yes

from hardsched.kernel.classes import three_field
from hardsched.kernel.errors import InputError
from hardsched.problems import Job, MaxSat, Placement, Schedule, Scheduling, ThreeSatStar
from hardsched.problems.formulas import true_literals
from hardsched.reductions.catalogue import named

RESTRICTED, UNRELATED = "max3sat6-to-cliques", "max3sat6-to-unrelated-cliques"
TWO_CLIQUES, SMALL_CLIQUES, TWO_TIMES = "3satstar-to-two-cliques", "3satstar-to-small-cliques", "3satstar-to-two-times"
EXAMPLES = {RESTRICTED: U4, UNRELATED: U4, TWO_CLIQUES: N3, SMALL_CLIQUES: N3, TWO_TIMES: N3}
TIMES = [1, 2, 7, Fraction(1, 3), Fraction(5, 2)]


def fewer(share):
    return settings(max_examples=settings.default.max_examples // share)


def shortest_first(target, pairs):
    ordered = sorted(pairs, key=lambda pair: pair[0].work(target.machine_by_id[pair[1]]))
    return Schedule([Placement(job.id, machine) for job, machine in ordered])


def best_by_levels(target):
    """An optimal schedule where there are few times, much faster than a general solver proves it.

    If q jobs of a machine take at least t, the step from the next smaller time up to t is paid 1 + 2 + … + q times.
    """
    model, on, cost = cp_model.CpModel(), defaultdict(list), []
    for job in target.jobs:
        chosen = {machine: model.new_bool_var("") for machine in target.machines_of(job)}
        model.add(sum(chosen.values()) == job.count)
        for machine, here in chosen.items():
            on[machine].append((job, here))
    for machine, options in on.items():
        cliques = {job.clique for job, _ in options}
        for clique in sorted(cliques):
            model.add_at_most_one(here for job, here in options if job.clique == clique)
        times = sorted({job.work(machine) for job, _ in options})
        for below, time in zip([0, *times], times):
            places = [model.new_bool_var("") for _ in cliques]
            model.add(sum(places) == sum(here for job, here in options if job.work(machine) >= time))
            cost += [int((time - below) * target.time_scale) * k * place for k, place in enumerate(places, 1)]
    model.minimize(sum(cost))
    solver = cp_model.CpSolver()
    solver.parameters.num_workers, solver.parameters.linearization_level = 1, 2
    solver.parameters.cp_model_presolve, solver.parameters.cp_model_probing_level = False, 0
    assert solver.solve(model) == cp_model.OPTIMAL
    pairs = [(job, machine.id) for machine, options in on.items() for job, here in options if solver.value(here)]
    schedule = shortest_first(target, pairs)
    assert target.value(schedule) * target.time_scale == round(solver.objective_value)
    return schedule


def check(name, source, **times):
    step = named(name).apply(source, times)
    target, claim = step.target, step.claim
    best = best_by_levels(target)
    optimum = target.value(best)
    assert claim.threshold < claim.gap
    assert optimum <= claim.threshold if is_yes(source) else optimum >= claim.gap
    assert not claim.tight or optimum >= claim.threshold
    assert predicted(step) == target.size
    check_backward(step, best)
    check_backward(step, delayed(target, best, 1, 0))
    return step, optimum


@pytest.mark.parametrize(
    ("name", "source", "threshold", "optimum"),
    [
        (RESTRICTED, U1, 83, 84),
        (RESTRICTED, U4, 332, 333),
        (TWO_CLIQUES, Y3, 96, 96),
        (TWO_CLIQUES, N3, 96, 97),
        (SMALL_CLIQUES, Y3, 96, 96),
        (SMALL_CLIQUES, N3, 96, 97),
        (TWO_TIMES, Y3, 7524, 7524),
        (TWO_TIMES, N3, 7524, 7525),
    ],
)
def test_worked_values(name, source, threshold, optimum):
    step, found = check(name, source)
    assert (step.claim.threshold, found) == (threshold, optimum)


def test_the_corollary_needs_its_bound_on_p3():
    step = named(UNRELATED).apply(U1, {"p1": 3, "p2": 5})
    assert step.parameters["p3"] == 7
    assert optimum_of(step.target) == step.claim.optimum(1) == 132
    assert optimum_of(named(UNRELATED).module.instance(U1, 3, 5, 6)) == 131


@pytest.mark.parametrize("name", [RESTRICTED, UNRELATED])
@fewer(4)
@given(st.data(), st.sampled_from(TIMES), st.sampled_from([2, Fraction(3, 2), Fraction(11, 10)]))
def test_each_unsatisfied_clause_costs_d(name, data, p1, factor):
    source = data.draw(max3sat6s(most=3 if name == RESTRICTED else 2))
    p2, n = p1 * factor, source.variables
    step, optimum = check(name, source, p1=p1, p2=p2)
    assert optimum == step.claim.optimum(source_oracle.optimum(source))
    for assignment in assignments(source):
        expected = n * (25 * p1 + 11 * p2) + (p2 - p1) * (2 * n - source.value(assignment))
        assert step.target.value(step.forward(assignment)) == expected


@pytest.mark.parametrize(("name", "share"), [(TWO_CLIQUES, 6), (SMALL_CLIQUES, 3), (TWO_TIMES, 15)])
def test_the_bound_is_met_exactly_by_yes_instances(name, share):
    @fewer(share)
    @given(stars(), *[st.sampled_from(TIMES)] * 3)
    @example(N3, 1, 7, Fraction(1, 3))
    def holds(source, p1, d, away):
        step, _ = check(name, source, p1=p1, p2=p1 + d, **({"p3": p1 + d + away} if name == TWO_CLIQUES else {}))
        for assignment in assignments(source):
            lacking = sum(max(0, need - true_literals(clause, assignment)) for clause, need in source.demands)
            assert step.target.value(step.forward(assignment)) == step.claim.threshold + d * lacking

    holds()


def test_backward_loses_nothing_however_a_ring_is_torn():
    """All 64 ways to place one ring, each completed at least cost. The long jobs must decide a tie."""
    source = MaxSat(2, [(-1, -1, 2), (-1, 2, 2), (1, 1, 1), (-2, -2, -2)])
    step = named(RESTRICTED).apply(source, {"p1": 1, "p2": 2})
    target = step.target
    ring = [job for job in target.jobs if job.id.startswith("x1.ring")]
    for machines in product(*(job.eligible for job in ring)):
        pinned = [Job(job.id, job.time, eligible=[m], clique=job.clique) for job, m in zip(ring, machines)]
        jobs = pinned + [job for job in target.jobs if job not in ring]
        check_backward(step, best_by_levels(Scheduling(target.objective, target.machines, jobs)))


@given(max3sat6s(), st.randoms(use_true_random=False))
def test_backward_loses_nothing_when_jobs_leave_home(source, random):
    step = named(UNRELATED).apply(source)
    target, start = step.target, step.forward(random.choice(assignments(source)))
    machine_of = {placement.job: placement.machine for placement in start.placements}
    for job in random.sample([job for job in machine_of if ".ring" in job], 2):
        machine_of[job] = random.choice(target.machines).id
    check_backward(step, shortest_first(target, [(job, machine_of[job.id]) for job in target.jobs]))


@pytest.mark.parametrize("name", EXAMPLES)
def test_the_class_is_as_claimed(name):
    assert three_field(named(name).apply(EXAMPLES[name]).target) == named(name).module.CLASS


def test_each_theorem_keeps_its_restriction():
    two, small, times = (named(name).apply(Y3).target for name in (TWO_CLIQUES, SMALL_CLIQUES, TWO_TIMES))
    assert list(Counter(job.clique for job in two.jobs).values()) == [24, 24]
    assert max(Counter(job.clique for job in small.jobs).values()) == 2
    assert {job.work(machine) for job in times.jobs for machine in times.machines} == {1, 2}
    assert len({job.clique for job in times.jobs}) == 25


@pytest.mark.parametrize("name", EXAMPLES)
def test_an_empty_formula_costs_nothing(name):
    step = named(name).apply(MaxSat(0, []) if name in (RESTRICTED, UNRELATED) else ThreeSatStar(0, [], []))
    assert step.target.value(step.forward({})) == step.claim.threshold == 0
    assert step.backward(Schedule([])) == {}


@pytest.mark.parametrize(
    ("name", "times"), list(zip(EXAMPLES, [(2, 3), (2, 3, 7), (1, 2, 3), (1, 2), (1, 2)], strict=True))
)
def test_default_times(name, times):
    assert tuple(named(name).apply(EXAMPLES[name]).parameters.values()) == times


@pytest.mark.parametrize("name", EXAMPLES)
@given(st.sampled_from([*TIMES, 1000]), st.sampled_from([2, Fraction(101, 100)]), st.sampled_from([4, 50]))
def test_times_left_out_fit_those_given(name, p1, factor, steps):
    sound = {"p1": p1, "p2": p1 * factor, "p3": p1 * factor + steps * p1 * (factor - 1)}
    for keys in (keys for count in (1, 2) for keys in combinations(named(name).parameter_names, count)):
        times = named(name).apply(EXAMPLES[name], {key: str(sound[key]) for key in keys}).parameters
        assert all(times[key] == sound[key] for key in keys)
        assert 0 < times["p1"] < times["p2"] < times.get("p3", 2 * times["p2"])
        assert name not in (RESTRICTED, UNRELATED) or times["p2"] <= 2 * times["p1"]
        assert name != UNRELATED or times["p3"] >= times["p2"] + 4 * (times["p2"] - times["p1"])


@pytest.mark.parametrize(
    ("name", "times", "message"),
    [
        (RESTRICTED, {"p1": 2, "p2": 5}, "p2 ≤ 2·p1"),
        (RESTRICTED, {"p1": 3, "p2": 3}, "p1 < p2"),
        (UNRELATED, {"p1": 2, "p2": 5}, "p2 ≤ 2·p1"),
        (UNRELATED, {"p1": 2, "p2": 3, "p3": 6}, "p3 ≥ p2"),
        (TWO_CLIQUES, {"p2": 2, "p3": 2}, "p2 < p3"),
        (TWO_CLIQUES, {"p1": 5, "p3": 4}, "p2 < p3"),
        (SMALL_CLIQUES, {"p1": 0}, "p1 must be positive"),
        (SMALL_CLIQUES, {"p3": 3}, "parameter"),
        (TWO_TIMES, {"p1": 2, "p2": 1}, "p1 < p2"),
        (TWO_TIMES, {"p2": "long"}, "p2 must be a number"),
    ],
)
def test_times_that_break_the_theorem_are_refused(name, times, message):
    with pytest.raises(InputError, match=message):
        named(name).apply(EXAMPLES[name], times)


def test_an_irregular_formula_is_refused():
    with pytest.raises(InputError, match="exactly three times"):
        named(RESTRICTED).apply(MaxSat(1, [(1, 1, -1)]))
