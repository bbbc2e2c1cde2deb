"""Finds good assignments."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from random import Random
from typing import NamedTuple

from hardsched.problems import Assignment, Cnf, MaxSat, WeightedMaxSat
from hardsched.problems.formulas import Clause, ExactFormula, true_literals
from hardsched.sat.formula_cnf import weights_and_hard
from hardsched.sat.tactics import Tactics

_NOISE = 0.3
_NEAR_MISS_FLIPS = 30_000
_MOST_FLIPS = 200_000


class _Constraint(NamedTuple):
    clause: Clause
    least: int
    most: int
    weight: int


@dataclass
class FormulaTactics(Tactics):
    source: Cnf | MaxSat | WeightedMaxSat | ExactFormula

    def greedy(self) -> Assignment | None:
        return self._walk(flips=min(2 * self.source.variables, 1_000))

    def near_miss(self) -> Assignment | None:
        return self._walk(flips=min(10 * self.source.uses.total(), _NEAR_MISS_FLIPS), good_enough=1)

    def improvements(self, bound: int) -> Iterator[Assignment]:
        effort = 3 if self.source.quantity else 100
        if (found := self._walk(flips=min(effort * self.source.uses.total(), _MOST_FLIPS))) is not None:
            yield found
        if isinstance(self.source, MaxSat | WeightedMaxSat):
            yield from _core_guided(self.source)

    def counting_bound(self) -> int | None:
        return sum(weights_and_hard(self.source)[0]) + 1 if isinstance(self.source, MaxSat | WeightedMaxSat) else None

    def _constraints(self) -> list[_Constraint]:
        source = self.source
        if isinstance(source, ExactFormula):
            return [_Constraint(clause, need, need, 1) for clause, need in source.demands]
        weights, hard = ([1] * len(source.clauses), ()) if isinstance(source, Cnf) else weights_and_hard(source)
        weights = [*weights, *[sum(weights) + 1] * len(hard)]
        return [_Constraint(c, 1, len(c), weight) for c, weight in zip([*source.clauses, *hard], weights) if c]

    def _walk(self, flips: int, good_enough: int = 0) -> Assignment | None:
        """WalkSAT (Selman, Kautz and Cohen), from each variable's commoner sign. None if a hard clause stays broken."""
        random, uses, constraints = Random(0), self.source.uses, self._constraints()
        values = {variable: uses[variable] > uses[-variable] for variable in range(1, self.source.variables + 1)}
        gains: dict[int, Counter[int]] = defaultdict(Counter)
        for index, constraint in enumerate(constraints):
            for literal in constraint.clause:
                gains[abs(literal)][index] += 1 if literal > 0 else -1
        true = [true_literals(constraint.clause, values) for constraint in constraints]

        def penalty(index: int, count: int) -> int:
            _, least, most, weight = constraints[index]
            return 0 if least <= count <= most else weight

        def change(variable: int) -> int:
            sign = -1 if values[variable] else 1
            return sum(penalty(i, true[i] + sign * gain) - penalty(i, true[i]) for i, gain in gains[variable].items())

        # Mended constraints leave this list only when they are drawn.
        suspects = [index for index, count in enumerate(true) if penalty(index, count)]
        listed = set(suspects)
        cost = best = sum(constraints[index].weight for index in suspects)
        since_best: list[int] = []
        while flips and best > good_enough:
            place = random.randrange(len(suspects))
            index = suspects[place]
            if not penalty(index, true[index]):
                suspects[place] = suspects[-1]
                suspects.pop()
                listed.remove(index)
                continue
            choices = [abs(literal) for literal in constraints[index].clause]
            random.shuffle(choices)
            variable = choices[0] if random.random() < _NOISE else min(choices, key=change)
            cost += change(variable)
            values[variable] = not values[variable]
            for index, gain in gains[variable].items():
                true[index] += gain if values[variable] else -gain
                if index not in listed and penalty(index, true[index]):
                    listed.add(index)
                    suspects.append(index)
            flips -= 1
            since_best.append(variable)
            if cost < best:
                best, since_best = cost, []
        for variable in since_best:
            values[variable] = not values[variable]
        hard = self.source.hard if isinstance(self.source, WeightedMaxSat) else ()
        return values if all(true_literals(clause, values) for clause in hard) else None


def _core_guided(source: MaxSat | WeightedMaxSat) -> Iterator[Assignment]:
    """An optimal assignment by PySAT's RC2, which proves nothing that the checker could replay."""
    from pysat.examples.rc2 import RC2
    from pysat.formula import WCNF

    weights, hard = weights_and_hard(source)
    formula = WCNF()
    formula.extend([list(clause) for clause in hard])
    for clause, weight in zip(source.clauses, weights):
        if clause and weight:
            formula.append(list(clause), weight=weight)
    if formula.soft and all(hard):
        with RC2(formula, adapt=True, exhaust=True, minz=True) as solver:
            model = solver.compute()
        if model is not None:
            true = set(model)
            yield {variable: variable in true for variable in range(1, source.variables + 1)}
