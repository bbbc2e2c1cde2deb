"""The n-fold method on listed bricks, and the three theorems on cliques that use it."""

from itertools import combinations_with_replacement, product
from random import Random

import pytest
from oracle import brute_force

import hardsched
from hardsched.problems import Job, Machine, Scheduling
from hardsched.schedulers.choice import ENGINES
from hardsched.schedulers.engine import Known
from hardsched.schedulers.papers.cliques import clique_bricks, cp_sat_program
from hardsched.schedulers.papers.nfold.general import relaxation, search
from hardsched.schedulers.papers.nfold.general.program import Brick, Option, Program, Row

NAMES = LAYERS, FEW_MACHINES, FEW_CLIQUES = [
    "cliques-layer-program",
    "cliques-n-fold-few-machines",
    "cliques-n-fold-few-cliques",
]


def random_program(seed):
    """One row is fixed at a sum that can be reached, and one costs its square. The optimum comes from enumeration."""
    random = Random(seed)
    tables = [[[random.randint(1, 7) for _ in range(3)] for _ in range(3)] for _ in range(2)]
    copies = [random.randint(1, 5) for _ in tables]
    ways = product(*(combinations_with_replacement(table, count) for table, count in zip(tables, copies)))
    sums = [[sum(column) for column in zip(*first, *second)] for first, second in ways]
    fixed = random.choice(sums)[1]
    bricks = [Brick(n, [Option(9 * c, ((0, a), (1, b))) for c, a, b in table]) for table, n in zip(tables, copies)]
    program = Program(bricks, [Row(fixed, fixed), Row(0, 70, lambda total: total**2)])
    return program, min(9 * c + b * b for c, a, b in sums if a == fixed)


@pytest.mark.parametrize("without", ["nothing", "augment", "branch", "right prices"])
def test_each_stage_reaches_the_optimum_alone(without, monkeypatch):
    if without == "right prices":
        bound = relaxation.Relaxation._bound
        wrong = lambda self, box, prices, scale: bound(self, box, [price // 2 for price in prices], scale)  # noqa: E731
        monkeypatch.setattr(relaxation.Relaxation, "_bound", wrong)
    elif without != "nothing":
        monkeypatch.setattr(search._Search, without, lambda *_: None)
    for seed in range(25):
        program, optimum = random_program(seed)
        said = list(search.minimise(program))
        assert all(lower <= optimum for _, lower, _ in said)
        assert (program.value(said[-1][0]), *said[-1][1:]) == (optimum, optimum, True)


@pytest.mark.parametrize("name", NAMES)
def test_the_examples_are_solved_without_cp_sat(name, monkeypatch):
    monkeypatch.delattr(cp_sat_program, "Program")
    random = Random(2)
    for _ in range(40):
        instance = ENGINES[name].theorem.example(random.choice, random.randint(1, 6))
        last = list(ENGINES[name].run(instance, Known()))[-1]
        assert last.lower == brute_force(instance)[0]
        assert last.schedule is None or instance.value(last.schedule) == last.lower


def test_the_program_for_cp_sat_is_exact(monkeypatch):
    monkeypatch.setattr(clique_bricks, "MOST_OPTIONS", 0)
    random = Random(3)
    for _ in range(15):
        instance = ENGINES[FEW_MACHINES].theorem.example(random.choice, random.randint(1, 6))
        assert list(ENGINES[FEW_MACHINES].run(instance, Known()))[-1].lower == brute_force(instance)[0]


def test_a_thousand_machines():
    """With w = p, a machine of load L costs (L² + Σp²) / 2, and every load can be 3."""
    jobs = [Job(f"p{p}", p, weight=p, count=count, clique=p) for p, count in ((1, 600), (2, 600), (3, 400))]
    instance = Scheduling("weighted-completion", [Machine(f"m{i}") for i in range(1000)], jobs)
    result = hardsched.solve(instance, algorithm=FEW_CLIQUES, time_limit=60)
    assert (result.status, result.value) == ("optimal", (1000 * 9 + 600 + 600 * 4 + 400 * 9) // 2)
    assert "method" not in [fact.kind for fact in result.complexity]


@pytest.mark.parametrize(
    ("name", "machines", "jobs", "words"),
    [
        (FEW_MACHINES, 8, [Job(f"j{p}", p, clique="c") for p in range(1, 9)], "left to CP-SAT"),
        (FEW_CLIQUES, 2, [Job("j", 1, count=10**5)], "bricks of Theorem 19"),
    ],
)
def test_a_run_that_leaves_its_method_says_so(name, machines, jobs, words):
    instance = Scheduling("total-completion", [Machine(f"m{i}") for i in range(machines)], jobs)
    result = hardsched.solve(instance, algorithm=name, time_limit=60)
    assert (result.status, result.complexity[-1].kind) == ("optimal", "method")
    assert words in result.complexity[-1].detail
