"""Covering equal jobs by compatible sets: the prices that make a proof short, and searches for the cover."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cached_property, reduce
from operator import or_
from threading import Timer

from hardsched.kernel.cnf import Builder
from hardsched.kernel.errors import TooLargeError
from hardsched.kernel.rulebook import Hint
from hardsched.kernel.rules.shared.equal_jobs import EqualJobs, members
from hardsched.kernel.rules.slot_cover import Together, cover, wastes
from hardsched.problems import Schedule
from hardsched.sat.schedules.decoding import from_slot_cover
from hardsched.schedulers.backends import new_cp_solver, new_highs
from hardsched.schedulers.timed.independent import local_search

_SCALES = (1, 2, 3, 4, 6, 12, 60)
_FINE_SCALE = 10**6
_CORE_CONFLICTS = 2_000
_MOST_PACKED = 20_000
_MAXSAT_SECONDS = 0.5


class Pricing:
    """Prices of the jobs, and the number of slots that they prove."""

    def __init__(self, sets: Sequence[Together], prices: list[int]) -> None:
        self.sets, self.prices = sets, prices
        self.top, self.waste = wastes(sets, prices)
        self.bound = Fraction(sum(prices), self.top)

    @cached_property
    def _cover(self) -> tuple[Builder, dict[int, int]]:
        cnf = Builder()
        return cnf, cover(cnf, self.sets, self.prices, list(self.waste))

    @cached_property
    def cores(self) -> list[int]:
        """Wasteful sets in disjoint runs, each of which a cover must meet. Counted in this order, they add up."""
        from pysat.solvers import Solver

        cnf, used = self._cover
        avoided = {-used[index]: index for index, waste in self.waste.items() if waste}
        order: list[int] = []
        with Solver("glucose4", bootstrap_with=cnf.clauses) as solver:

            def core_of(literals: list[int]) -> list[int] | None:
                solver.conf_budget(_CORE_CONFLICTS)
                return solver.get_core() if solver.solve_limited(literals) is False else None

            while core := core_of(list(avoided)):
                for literal in list(core) if len(core) <= 200 else ():
                    if literal in core:
                        core = core_of([other for other in core if other != literal]) or core
                order += [avoided.pop(literal) for literal in sorted(core)]
        return order

    def packings(self, enough: int, steps_per_job: int) -> Iterator[list[list[int]]]:
        """Many disjoint sets without waste, from ever longer local searches."""
        full = [self.sets[index].jobs for index, waste in self.waste.items() if not waste]
        if len(full) > _MOST_PACKED:
            return
        holders = [0] * len(self.prices)
        for index, jobs in enumerate(full):
            for job in jobs:
                holders[job] |= 1 << index
        graph = [reduce(or_, (holders[job] for job in jobs)) ^ 1 << index for index, jobs in enumerate(full)]
        for seed, share in enumerate((16, 16, 8, 4, 2)):
            found = local_search(graph, enough, steps_per_job * len(self.prices) // share, seed=seed)
            yield [list(full[index]) for index in members(found)]

    def cover_by_cores(self, equal: EqualJobs) -> Schedule | None:
        """A best cover, if MaxSAT finds it soon."""
        from pysat.examples.rc2 import RC2
        from pysat.formula import WCNF

        cnf, used = self._cover
        formula = WCNF()
        formula.hard, formula.nv = list(cnf.clauses), cnf.variables
        for index, waste in self.waste.items():
            if waste:
                formula.append([-used[index]], weight=waste)
        with RC2(formula, solver="glucose4", exhaust=True, minz=True) as solver:
            timer = Timer(_MAXSAT_SECONDS, solver.interrupt)
            timer.start()
            model = set(solver.compute(expect_interrupt=True) or ())
            timer.cancel()
            timer.join()
        if not model:
            return None
        return from_slot_cover(equal.instance, (equal, list(self.sets), used), model)


class Prices:
    """Small prices make short counts, so those of the linear program are used only where they prove much more."""

    def __init__(self, sets: Sequence[Together], clique: Sequence[int], jobs: int) -> None:
        self.sets, self.jobs = sets, jobs
        exclusive = set(clique)
        self.exclusive = Pricing(sets, [int(job in exclusive) for job in range(jobs)])
        even = Pricing(sets, [1] * jobs)
        # Where the two are close, nearly every slot must be full, and even prices rule out the most sets.
        self.plain = self.exclusive if self.exclusive.bound > even.bound + 2 else even

    def hint(self, slots: int) -> Hint:
        if slots < self.exclusive.bound:
            return [self.exclusive.prices]
        if slots < self.plain.bound + 1:
            return [self.plain.prices]
        if slots < self.fine.bound:
            return [self.fine.prices]
        return [self.best.prices, self.best.cores]

    @cached_property
    def best(self) -> Pricing:
        coarse = (self._rounded(scale) for scale in _SCALES)
        good = self.fine.bound - 1
        if self.plain.bound >= good:
            return self.plain
        return next((pricing for pricing in coarse if pricing.bound >= good), self.fine)

    @cached_property
    def fine(self) -> Pricing:
        return self._rounded(_FINE_SCALE)

    def _rounded(self, scale: int) -> Pricing:
        prices = [max(0, int(dual * scale + 1e-4)) for dual in self._duals]
        return Pricing(self.sets, prices) if any(prices) else self.plain

    @cached_property
    def _duals(self) -> list[float]:
        import numpy as np

        program = new_highs()
        program.addVars(self.jobs, np.zeros(self.jobs), np.ones(self.jobs))
        program.changeColsCost(self.jobs, np.arange(self.jobs, dtype=np.int32), -np.ones(self.jobs))
        for jobs, room in self.sets:
            if not room:
                program.addRow(0, 1, len(jobs), np.array(jobs, dtype=np.int32), np.ones(len(jobs)))
        program.run()
        return list(program.getSolution().col_value) or [0.0] * self.jobs


def fewest_sets(sets: Sequence[Together], jobs: int) -> list[tuple[int, ...]]:
    """A least partition of the jobs, by CP-SAT, whose linear relaxation serves where the waste is large."""
    from ortools.sat.python import cp_model

    model = cp_model.CpModel()
    used = [model.new_bool_var("") for _ in sets]
    holders: list[list[cp_model.IntVar]] = [[] for _ in range(jobs)]
    for together, literal in zip(sets, used):
        for job in together.jobs:
            holders[job].append(literal)
    for literals in holders:
        model.add_exactly_one(literals)
    model.minimize(sum(used))
    solver = new_cp_solver()
    if solver.solve(model) != cp_model.OPTIMAL:
        raise TooLargeError("CP-SAT gave up on the partition")
    return [together.jobs for together, literal in zip(sets, used) if solver.value(literal)]
