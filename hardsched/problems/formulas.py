"""Boolean formulas. Variables count from 1, and a literal is a signed variable."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain
from numbers import Integral
from typing import TypeAlias

from hardsched.kernel.errors import ModelError, Violation
from hardsched.kernel.numbers import whole, within_limit
from hardsched.kernel.size import Size
from hardsched.problems.source import Source, counted

Clause: TypeAlias = Sequence[int]
Assignment: TypeAlias = Mapping[int, bool]
"""The truth value of every variable."""

ALL = -1
"""As a formula's `k`: every clause."""


def is_true(literal: int, assignment: Assignment) -> bool:
    return assignment[abs(literal)] == (literal > 0)


def true_literals(clause: Clause, assignment: Assignment) -> int:
    """A repeated literal counts each time."""
    return sum(assignment[abs(literal)] == (literal > 0) for literal in clause)


@dataclass(frozen=True)
class Formula(Source[Assignment]):
    variables: int

    def __post_init__(self) -> None:
        self._set("variables", within_limit(whole(self.variables, "the number of variables"), "variables"))

    @property
    def all_clauses(self) -> Sequence[Clause]:
        raise NotImplementedError

    @cached_property
    def uses(self) -> Counter[int]:
        """How often each literal occurs."""
        return Counter(chain.from_iterable(self.all_clauses))

    @cached_property
    def size(self) -> Size:
        within = sum(len(clause) * (len(clause) - 1) // 2 for clause in self.all_clauses)
        opposite = sum(count * self.uses[-literal] for literal, count in self.uses.items() if literal > 0)
        return Size(self.variables, len(self.all_clauses), self.uses.total(), within + opposite)

    @property
    def summary(self) -> str:
        return f"a formula with {counted(self.variables, 'variable')} and {counted(len(self.all_clauses), 'clause')}"

    def _check_clauses(self, field: str, width: int | None = None) -> None:
        checked = []
        for index, clause in enumerate(getattr(self, field)):
            if not isinstance(clause, Iterable) or isinstance(clause, str):
                raise ModelError(f"a clause must be a list of literals, not {clause!r}", field, index)
            literals = tuple(clause)
            for literal in literals:
                if type(literal) is not int and (isinstance(literal, bool) or not isinstance(literal, Integral)):
                    raise ModelError(f"a literal must be an integer, not {literal!r}", field, index)
                if not 0 < abs(int(literal)) <= self.variables:
                    cause = f"literal {literal} is out of range: the variables are 1 to {self.variables}"
                    raise ModelError(cause, field, index)
            if width is not None and len(literals) != width:
                raise ModelError(f"each clause must have {width} literals, not {len(literals)}", field, index)
            checked.append(tuple(map(int, literals)))
        self._set(field, tuple(checked))

    def _satisfied(self, clauses: Sequence[Clause], assignment: Assignment) -> list[bool]:
        self._check_complete(assignment)
        return [true_literals(clause, assignment) > 0 for clause in clauses]

    def _check_complete(self, assignment: Assignment) -> None:
        if not isinstance(assignment, Mapping):
            raise Violation("an assignment must map each variable to True or False")
        for variable in range(1, self.variables + 1):
            if assignment.get(variable) not in (True, False):
                raise Violation(f"the assignment gives variable {variable} no truth value")


@dataclass(frozen=True)
class _Clauses(Formula):
    clauses: Sequence[Clause]

    def __post_init__(self) -> None:
        super().__post_init__()
        self._check_clauses("clauses")

    @property
    def all_clauses(self) -> Sequence[Clause]:
        return self.clauses


@dataclass(frozen=True)
class Cnf(_Clauses):
    """Is there an assignment that satisfies every clause?"""

    kind = "cnf"

    def value(self, solution: Assignment) -> int:
        return self._satisfied(self.clauses, solution).count(False)

    @property
    def question(self) -> str:
        return "is it satisfiable?"


@dataclass(frozen=True)
class MaxSat(_Clauses):
    """Can k clauses be satisfied at once? By default, all of them."""

    k: int = ALL

    kind = "max-sat"
    quantity = "most clauses satisfied"
    maximises = True

    def __post_init__(self) -> None:
        super().__post_init__()
        self._set("k", len(self.clauses) if self.k == ALL else whole(self.k, "k"))

    def value(self, solution: Assignment) -> int:
        return self._satisfied(self.clauses, solution).count(True)

    @property
    def bound(self) -> int:
        return self.k

    @property
    def question(self) -> str:
        return "is it satisfiable?" if self.k == len(self.clauses) else f"can {counted(self.k, 'clause')} be satisfied?"


@dataclass(frozen=True)
class WeightedMaxSat(_Clauses):
    """Can the hard clauses be satisfied, with soft `clauses` of weight k? By default, with all of them."""

    weights: Sequence[int] = ()
    hard: Sequence[Clause] = ()
    k: int = ALL

    kind = "weighted-max-sat"
    quantity = "most weight satisfied"
    maximises = True

    def __post_init__(self) -> None:
        super().__post_init__()
        self._check_clauses("hard")
        self._set("weights", tuple(whole(weight, "a clause's weight") for weight in self.weights))
        if len(self.weights) != len(self.clauses):
            raise ModelError(f"there are {len(self.clauses)} soft clauses but {len(self.weights)} weights", "weights")
        self._set("k", sum(self.weights) if self.k == ALL else whole(self.k, "k"))

    @property
    def all_clauses(self) -> Sequence[Clause]:
        return (*self.hard, *self.clauses)

    def value(self, solution: Assignment) -> int:
        if not all(hard := self._satisfied(self.hard, solution)):
            raise Violation(f"the assignment breaks hard clause {hard.index(False) + 1}")
        return sum(weight for weight, met in zip(self.weights, self._satisfied(self.clauses, solution)) if met)

    @property
    def bound(self) -> int:
        return self.k

    @property
    def question(self) -> str:
        return f"can soft clauses of weight {self.k:,} be satisfied, with every hard one?"


class ExactFormula(Formula):
    """Each clause needs an exact number of true literals."""

    @property
    def demands(self) -> list[tuple[Clause, int]]:
        """Each clause with that number."""
        raise NotImplementedError

    @cached_property
    def all_clauses(self) -> Sequence[Clause]:
        return [clause for clause, _ in self.demands]

    def value(self, solution: Assignment) -> int:
        self._check_complete(solution)
        return sum(true_literals(clause, solution) != need for clause, need in self.demands)

    @property
    def question(self) -> str:
        return "can every clause get its exact number of true literals?"


@dataclass(frozen=True)
class OneInThree(ExactFormula):
    """Can every clause get exactly one true literal of its three?"""

    clauses: Sequence[Clause]

    kind = "1-in-3-sat"

    def __post_init__(self) -> None:
        super().__post_init__()
        self._check_clauses("clauses", width=3)

    @property
    def demands(self) -> list[tuple[Clause, int]]:
        return [(clause, 1) for clause in self.clauses]


@dataclass(frozen=True)
class ThreeSatStar(ExactFormula):
    """3SAT*: each literal occurs exactly twice; half of the clauses need one true literal, and half need two."""

    one_in_three: Sequence[Clause]
    two_in_three: Sequence[Clause]

    kind = "3sat-star"

    def __post_init__(self) -> None:
        super().__post_init__()
        self._check_clauses("one_in_three", width=3)
        self._check_clauses("two_in_three", width=3)
        if len(self.one_in_three) != len(self.two_in_three):
            counts = f"{len(self.one_in_three)} and {len(self.two_in_three)}"
            raise ModelError(f"3SAT* needs as many 1-in-3 clauses as 2-in-3 clauses, not {counts}", "one_in_three")
        for variable in range(1, self.variables + 1):
            for literal in (variable, -variable):
                if self.uses[literal] != 2:
                    cause = f"3SAT* needs each literal exactly twice, but {literal} occurs {self.uses[literal]} times"
                    raise ModelError(cause, "one_in_three")

    @property
    def demands(self) -> list[tuple[Clause, int]]:
        return [(clause, 1) for clause in self.one_in_three] + [(clause, 2) for clause in self.two_in_three]
