from random import Random

import pytest
from hypothesis import given
from instances import instances
from msgspec.structs import replace

from hardsched.problems import Job, Machine, Scheduling
from hardsched.schedulers import choice
from hardsched.schedulers.complexity import complexity
from hardsched.schedulers.engine import Known
from hardsched.schedulers.table import Role

THREE = [Machine(f"m{i}") for i in range(3)]


def kinds(instance):
    return [fact.kind for fact in complexity(instance)]


@given(instances(most_machines=1))
def test_one_machine_is_polynomial(instance):
    assert kinds(instance) == ["polynomial"]


@given(instances(features=("speeds", "times", "eligible", "counts"), objectives=("total-completion",)))
def test_total_completion_time_without_constraints_is_polynomial(instance):
    assert kinds(instance) == ["polynomial"]


@pytest.mark.parametrize("objective", ["makespan", "weighted-completion"])
@pytest.mark.parametrize(("times", "hard"), [((1, 1, 1), False), ((2, 3, 4), True)])
def test_unit_jobs_are_not_hard_where_others_are(objective, times, hard):
    jobs = [Job(f"j{j}", time, weight=j + 1) for j, time in enumerate(times)]
    assert ("hard" in kinds(Scheduling(objective, THREE, jobs))) == hard


def test_a_polynomial_method_solves_hundreds_of_jobs_on_unrelated_machines():
    """Each job is at least 1,000 times slower away from its home, so the optimum is shortest first at home."""
    random = Random(0)
    jobs = [Job(f"j{j}", random.randint(10**5, 10**6), {f"m{j % 3}": random.randint(1, 100)}) for j in range(210)]
    instance = Scheduling("total-completion", THREE, jobs)
    at_home = (sorted((job.work(machine) for job in jobs[i::3]), reverse=True) for i, machine in enumerate(THREE))
    optimum = sum(place * time for times in at_home for place, time in enumerate(times, 1))
    assert any(choice.engines(instance, Role.POLYNOMIAL))
    found = next(iter(next(choice.exact_engines(instance)).run(instance, Known())))
    assert (found.optimal, instance.value(found.schedule)) == (True, optimum)


def labels(objective, speeds, jobs, conflicts=()):
    """Those that are no exact algorithm with a parameter, each with the place that it cites."""
    instance = Scheduling(objective, [Machine(f"m{i}", speed) for i, speed in enumerate(speeds)], jobs, conflicts)
    return [(f.kind, f.citation.split(", ")[-1]) for f in complexity(instance) if f.kind not in ("FPT", "XP")]


def ring(times, degree, **fields):
    """Each job needs `degree` resources, and shares each of them."""
    needs = [["r"], ["r"], ["r"]] if degree == 1 else [["a", "b"], ["b", "c"], ["c", "a"]]
    return [Job(f"j{j}", time, resources=needs[j], **fields) for j, time in enumerate(times)]


@pytest.mark.parametrize(
    ("machines", "times", "degree", "expected"),
    [
        (2, (1, 1, 1), 2, [("polynomial", "Theorem 1")]),
        (3, (1, 1, 1), 1, [("polynomial", "Theorem 2")]),
        (3, (1, 1, 1), 2, [("hard", "Theorem 14"), ("open", "Table 1")]),
        (2, (1, 2, 3), 1, [("hard", "Table 2"), ("PTAS", "Theorem 10")]),
        (3, (1, 2, 3), 1, [("hard", "Table 2"), ("PTAS", "Theorem 10")]),
        (2, (1, 2, 3), 2, [("hard", "Table 2"), ("open", "Section 5.1")]),
        (3, (1, 2, 3), 2, [("hard", "Theorem 14"), ("open", "Section 5.1")]),
    ],
)
def test_the_tables_on_resources(machines, times, degree, expected):
    assert labels("makespan", [1] * machines, ring(times, degree)) == expected


def test_dedicated_machines_have_no_useful_ratio():
    jobs = [replace(job, eligible=[f"m{j}"]) for j, job in enumerate(ring((1, 1, 1), 2))]
    assert labels("makespan", [1] * 3, jobs) == [("hard", "Theorem 11")]


@pytest.mark.parametrize(
    ("speeds", "cliques", "fields", "expected"),
    [
        ((1, 2, 3), "aab", {}, [("open", "Section 5")]),
        ((1, 1, 1), "aab", {"times": {"m0": 7}}, [("hard", "Theorem 13")]),
        ((1, 1, 1), "aabc", {"times": {"m0": 1}}, [("hard", "Theorem 15")]),
        ((1, 1, 1), "aabc", {"times": {"m0": 7}}, [("hard", "the remark after Theorem 12")]),
        ((1, 1, 1), "aab", {"eligible": ["m0", "m1"]}, [("hard", "Theorem 14"), ("open", "Section 5")]),
        ((1, 1, 1, 1), "aaa", {"eligible": ["m0", "m1", "m2"]}, [("hard", "Theorem 12"), ("open", "Section 5")]),
    ],
)
def test_the_table_on_cliques(speeds, cliques, fields, expected):
    jobs = [Job(f"j{j}", 1 + j % 2, clique=clique, **fields) for j, clique in enumerate(cliques)]
    assert labels("total-completion", speeds, jobs) == expected


@pytest.mark.parametrize(
    ("objective", "speeds", "time", "expected"),
    [
        ("makespan", (1, 1), 1, [("polynomial", "Previous Work")]),
        ("makespan", (1, 1), 2, [("hard", "Table 1"), ("PTAS", "Table 1")]),
        ("makespan", (1, 2), 1, [("hard", "Theorem 2"), ("open", "Open Problems")]),
        ("total-completion", (1, 1), 2, [("polynomial", "Corollary 1")]),
        ("total-completion", (1, 2), 1, [("hard", "Theorem 1"), ("open", "Open Problems")]),
        ("total-completion", (1, 2), 2, [("hard", "Theorem 1"), *[("open", "Open Problems")] * 2]),
    ],
)
def test_the_table_on_parts(objective, speeds, time, expected):
    assert labels(objective, speeds, [Job("a", 1, part="a"), Job("b", time, part="b")]) == expected


@pytest.mark.parametrize(
    ("cycle", "blocking", "expected"),
    [
        (5, (2, 2), ("hard", "Theorem 2.2")),
        (5, (1, 1), ("hard", "Theorem 3.5")),
        (4, (2, 2), ("polynomial", "with Kőnig's theorem for the set")),
    ],
)
def test_the_theorems_on_conflicts(cycle, blocking, expected):
    edges = [(f"m{i}", f"m{(i + 1) % cycle}") for i in range(cycle)]
    assert labels("makespan", [1] * cycle, [Job("j", 1, blocking=blocking, count=3)], edges) == [expected]


@pytest.mark.parametrize(
    ("objective", "fields"), [("makespan", {"release": 1}), ("makespan", {"deadline": 9}), ("max-lateness", {"due": 1})]
)
def test_nothing_is_said_beyond_the_papers_model(objective, fields):
    assert labels(objective, [1] * 3, ring((1, 2, 3), 2, **fields)) == []
