"""Theorems 3, 5, 7 and 10 of Jansen, Lassota, Maack and Pikies against CP-SAT, and the growth of 17, 19 and 21."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from itertools import cycle, product
from random import Random

from benchmarks.algorithms.common import Row, growth, reach
from hardsched.problems import Job, Machine, Scheduling

_MACHINES = [f"m{i}" for i in range(5)]
_CLIQUE_SIZE = 3
_KINDS = [(3, (2, 3, 5)), (1, (4, 1, 3)), (2, (3, 4, 2))]
"""A weight, and the times on three kinds of machines."""


def identical(jobs: int) -> Scheduling:
    random = Random(jobs)
    return _instance(_MACHINES, [Job(f"j{j}", random.randint(1, 100), clique=_clique(j)) for j in range(jobs)])


def unit(jobs: int) -> Scheduling:
    random = Random(jobs)
    return _instance(_MACHINES, [Job(f"j{j}", 1, eligible=_eligible(random), clique=_clique(j)) for j in range(jobs)])


def two_cliques(jobs: int) -> Scheduling:
    """Two machines for three jobs, each of which is short on two machines of one half."""
    random, machines = Random(jobs), [f"m{i}" for i in range(2 * jobs // 3)]
    half = machines[: len(machines) // 2 + 1]
    made = [Job(f"j{j}", 3, dict.fromkeys(random.sample(half, 2), 2), clique="ab"[j % 2]) for j in range(jobs)]
    return _instance(machines, made)


def copies(jobs: int) -> Scheduling:
    random = Random(jobs)
    times = {_clique(j): {id_: random.randint(1, 20) for id_ in _MACHINES} for j in range(0, jobs, _CLIQUE_SIZE)}
    made = [Job(f"j{j}", times=times[_clique(j)], eligible=_eligible(random), clique=_clique(j)) for j in range(jobs)]
    return _instance(_MACHINES, made)


def four_cliques(machines: int) -> Scheduling:
    """Each clique may use three quarters of the machines, and has a job for every second machine."""
    random, ids = Random(machines), [f"m{i}" for i in range(machines)]
    made = []
    for clique in "abcd":
        eligible = tuple(random.sample(ids, 3 * machines // 4))
        times = Counter(random.randint(1, 20) for _ in range(machines // 2))
        made += [Job(f"{clique}{p}", p, eligible=eligible, count=count, clique=clique) for p, count in times.items()]
    return _instance(ids, made)


def three_machines(cliques: int) -> Scheduling:
    """Each clique has two jobs, of three kinds."""
    random, ids = Random(cliques), _MACHINES[:3]
    made = []
    for job in range(2 * cliques):
        weight, times = random.choice(_KINDS)
        made.append(Job(f"j{job}", times=dict(zip(ids, times)), weight=weight, clique=f"c{job // 2}"))
    return _instance(ids, made, "weighted-completion")


def three_cliques(machines: int) -> Scheduling:
    """Three kinds of machines, and three kinds of jobs in each clique."""
    random, ids = Random(machines), [f"m{i}" for i in range(machines)]
    made = []
    for clique, (weight, times) in product("abc", _KINDS):
        count = random.randint(machines // 5, machines // 3)
        made.append(
            Job(f"{clique}{weight}", times=dict(zip(ids, cycle(times))), weight=weight, count=count, clique=clique)
        )
    return _instance(ids, made, "weighted-completion")


def _clique(job: int) -> str:
    return f"c{job // _CLIQUE_SIZE}"


def _eligible(random: Random) -> list[str]:
    """As many machines as a clique has jobs, so that a schedule exists."""
    return random.sample(_MACHINES, _CLIQUE_SIZE)


def _instance(machines: list[str], jobs: list[Job], objective: str = "total-completion") -> Scheduling:
    return Scheduling(objective, [Machine(id_) for id_ in machines], jobs)


def rows(quick: bool) -> Iterator[Row]:
    yield reach("cliques-round-robin", identical, quick, first=6)
    yield reach("cliques-unit-flow", unit, quick, first=6)
    yield reach("cliques-two-times", two_cliques, quick, first=6)
    yield reach("cliques-copies-flow", copies, quick, first=6)
    yield growth("cliques-layer-program", "machines", four_cliques, quick)
    yield growth("cliques-n-fold-few-machines", "cliques", three_machines, quick)
    yield growth("cliques-n-fold-few-cliques", "machines", three_cliques, quick)
