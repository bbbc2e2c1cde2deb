"""The integer program of Theorems 19 and 21 for CP-SAT, which takes over where the bricks have too many options.

x counts the jobs of a kind and a clique on a machine: (1) places them all, and (3) allows one of a clique on a machine.
(2) makes z the work on a machine of the jobs whose weight per time is ρ or more. With ρ' the next smaller such ratio,
twice the cost is Σ (ρ − ρ')·z² + Σ x·p·w (Knop and Koutecký).

A square is the maximum of the lines through its neighbouring integer points. The program starts with a few of them,
and gains those near its optimum until that lies on the parabola.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import pairwise
from typing import Any, NamedTuple

from hardsched.kernel.errors import TooLargeError
from hardsched.kernel.numbers import common_denominator, ratio
from hardsched.problems import Scheduling
from hardsched.problems.assignments import Batch, sequenced
from hardsched.schedulers.backends import new_cp_solver
from hardsched.schedulers.engine import Progress
from hardsched.schedulers.papers.cliques.kinds import Kind
from hardsched.schedulers.papers.cliques.twins import Twins, dealt

_NEAR = 8
_LARGEST = 2**53
"""CP-SAT compares its objective with its bound in floating point."""


class _Square(NamedTuple):
    work: Any
    square: Any
    most: int


def _check(largest: int) -> None:
    if largest > _LARGEST:
        raise TooLargeError("the program's numbers are too large for CP-SAT's integers")


def _solved(model: Any) -> Any:
    """The solver, at an optimum. The program must be feasible."""
    from ortools.sat.python import cp_model

    solver = new_cp_solver()
    solver.parameters.add_lp_constraints_lazily = False
    if (status := solver.solve(model)) == cp_model.MODEL_INVALID:
        raise TooLargeError(f"CP-SAT refuses the program: {model.validate()}")
    assert status == cp_model.OPTIMAL, status
    return solver


class Program:
    """The cliques of a group share their variables. Each lists its jobs by kind."""

    def __init__(self, instance: Scheduling, kinds: dict[str, Kind], groups: Sequence[Twins]) -> None:
        from ortools.sat.python import cp_model

        _check(instance.job_count)
        self.instance, self.kinds, self.groups = instance, kinds, groups
        self.model: Any = cp_model.CpModel()
        # For each machine and ratio: a variable, its ticks, its weight and its upper bound.
        self.terms: list[dict[Fraction, list[tuple[Any, int, int, int]]]] = [
            defaultdict(list) for _ in instance.machines
        ]
        self.loose = [
            (job, self._spread(kinds[job.id], job.count, job.count)) for job in instance.jobs if job.clique is None
        ]
        self.shared = [self._brick(group) for group in groups]
        self.squares: list[_Square] = []
        self._objective()

    def _spread(self, kind: Kind, jobs: int, most: int) -> dict[int, Any]:
        on = {machine: self.model.new_int_var(0, most, "") for machine, _ in kind.times}
        self.model.add(sum(on.values()) == jobs)
        for machine, time in kind.times:
            if time and kind.weight:
                self.terms[machine][Fraction(kind.weight, time)].append((on[machine], time, kind.weight, most))
        return on

    def _brick(self, group: Twins) -> dict[Kind, dict[int, Any]]:
        counts = Counter(self.kinds[job.id] for job in group[0] for _ in range(job.count))
        brick = {kind: self._spread(kind, count * len(group), len(group)) for kind, count in counts.items()}
        beside: dict[int, list[Any]] = defaultdict(list)
        for on in brick.values():
            for machine, variable in on.items():
                beside[machine].append(variable)
        for variables in beside.values():
            self.model.add(sum(variables) <= len(group))
        return brick

    def _objective(self) -> None:
        self.scale = common_denominator(rho for terms in self.terms for rho in terms)
        costs, largest = [], 0
        for terms in self.terms:
            work, most = 0, 0
            for rho, lower in pairwise([*sorted(terms, reverse=True), Fraction(0)]):
                most += sum(time * bound for _, time, _, bound in terms[rho])
                factor = int((rho - lower) * self.scale)
                largest += factor * most**2 + self.scale * sum(p * w * bound for _, p, w, bound in terms[rho])
                _check(largest)
                added = work + sum(time * variable for variable, time, _, _ in terms[rho])
                work = self.model.new_int_var(0, most, "")
                self.model.add(work == added)
                self.squares.append(square := _Square(work, self.model.new_int_var(0, most**2, ""), most))
                self._add_lines(square, most // len(self.terms))
                costs += [factor * square.square, *(self.scale * p * w * x for x, p, w, _ in terms[rho])]
        self.objective = sum(costs)
        self.model.minimize(self.objective)

    def _add_lines(self, square: _Square, near: int) -> None:
        offsets = {*range(_NEAR), *(2**power for power in range(square.most.bit_length()))}
        for point in sorted({near + sign * offset for offset in offsets for sign in (-1, 1)}):
            if 0 <= point < square.most:
                self.model.add(square.square >= (2 * point + 1) * square.work - point * (point + 1))

    def solve(self) -> Iterator[Progress]:
        while True:
            solver = _solved(self.model)
            short = [each for each in self.squares if solver.value(each.square) < solver.value(each.work) ** 2]
            lower = ratio(solver.value(self.objective), 2 * self.scale * self.instance.value_scale)
            yield Progress(sequenced(self.instance, self._batches(solver)), lower, optimal=not short)
            if not short:
                return
            for square in short:
                self._add_lines(square, solver.value(square.work))

    def _batches(self, solver: Any) -> Iterable[Batch]:
        machines = self.instance.machines
        for job, on in self.loose:
            yield from (Batch(job, machines[machine], solver.value(x)) for machine, x in on.items())
        used = [
            [machine for on in brick.values() for machine, x in on.items() for _ in range(solver.value(x))]
            for brick in self.shared
        ]
        yield from dealt(self.instance, self.groups, used)
