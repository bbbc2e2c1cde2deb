"""The comparisons that a paper's module can ask for. Each returns a row of its own table."""

from __future__ import annotations

import time
from collections.abc import Callable
from functools import partial
from math import log10
from typing import NamedTuple

import hardsched
from benchmarks import peers
from benchmarks.runs import Run, capped
from hardsched.problems import Scheduling
from hardsched.schedulers.choice import ENGINES
from hardsched.schedulers.engine import Known

Make = Callable[[int], Scheduling]
"""A seeded instance of about that many jobs."""

REACH = ("algorithm", "CP-SAT: most jobs", "its s", "100× the jobs: our s", "1000× the jobs: our s", "growth")
COUNTS = ("instances", "10^3 jobs s", "10^12 jobs s", "ratio", "check s", "CP-SAT 10^3", "CP-SAT 10^12")
GROWTH = ("algorithm", "what grows", "10: CPU s", "100", "1,000", "10,000", "exponent")
LIMIT = 3.0
_OUR_LIMIT = 30.0
_MOST_LISTED = 1_000_000


class Row(NamedTuple):
    titles: tuple[str, ...]
    cells: tuple[str, ...]


def reach(algorithm: str, make: Make, quick: bool, first: int = 10) -> Row:
    """Double the jobs until CP-SAT proves no optimum within the limit; then run the algorithm on 100 times as many."""
    most, its = 0, Run("timeout")
    for jobs in (first * 2**doubling for doubling in range(1 if quick else 12)):
        run = capped(partial(peers.cp_sat, instance := make(jobs), LIMIT), LIMIT)
        if run.status != "optimal":
            break
        if run.value != _solve(instance, algorithm).value:
            raise AssertionError(f"{algorithm} and CP-SAT disagree on {jobs} jobs")
        most, its = jobs, run
    sizes = [factor * (most or first) for factor in (100, 1000)]
    small, large = (_solve(make(jobs), algorithm) if jobs <= _MOST_LISTED else Run("not run") for jobs in sizes)
    growth = f"{large.seconds / small.seconds:.1f}" if small.status == large.status == "optimal" else ""
    return Row(REACH, (algorithm, str(most or f"< {first}"), _cell(its), _cell(small), _cell(large), growth))


def counts(name: str, make: Make, quick: bool) -> Row:
    """Plain `solve` on 10^3 and on 10^12 jobs that are given by `count`, and `check` of the larger schedule."""
    few, many = make(10**3), make(10**12)
    small, large = _solve(few), _solve(many)
    checked = Run("not run")
    if large.status == "optimal":
        schedule = hardsched.solve(many, time_limit=_OUR_LIMIT).schedule
        checked = capped(lambda: ("optimal", hardsched.check(many, schedule).value), _OUR_LIMIT)
    theirs = [Run("not run") if quick else capped(partial(peers.cp_sat, each, LIMIT), LIMIT) for each in (few, many)]
    ratio = f"{large.seconds / small.seconds:.1f}" if small.status == large.status == "optimal" else ""
    return Row(COUNTS, (name, _cell(small), _cell(large), ratio, _cell(checked), *map(_cell, theirs)))


def growth(algorithm: str, what: str, make: Make, quick: bool) -> Row:
    """The engine alone, with its parameters fixed. FPT time has an exponent that is small whatever they are."""

    def work(instance: Scheduling) -> tuple[object, ...]:
        began = time.process_time()
        *_, last = ENGINES[algorithm].run(instance, Known())
        return "optimal" if last.optimal else "feasible", time.process_time() - began

    # The first run pays for the imports, which the forked runs then share.
    work(make(10))
    runs = [Run("not run") if quick and n > 1 else capped(partial(work, make(10**n)), _OUR_LIMIT) for n in range(1, 5)]
    seconds = [float(run.value) if run.status == "optimal" and run.value else None for run in runs]
    exponent = f"{log10(seconds[3] / seconds[2]):.1f}" if seconds[2] and seconds[3] else ""
    cells = (run.status if each is None else f"{each:.3f}" for run, each in zip(runs, seconds))
    return Row(GROWTH, (algorithm, what, *cells, exponent))


def _solve(instance: Scheduling, algorithm: str | None = None) -> Run:
    def work() -> tuple[object, ...]:
        result = hardsched.solve(instance, algorithm=algorithm, time_limit=_OUR_LIMIT)
        return result.status, result.value

    return capped(work, _OUR_LIMIT)


def _cell(run: Run) -> str:
    return f"{run.seconds:.3f}" if run.status == "optimal" else run.status
