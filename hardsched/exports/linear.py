"""An integer linear model whose solutions are schedules."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Literal, NamedTuple

from hardsched.kernel.errors import InputError, TooLargeError
from hardsched.kernel.numbers import common_denominator, ratio, within_digits
from hardsched.problems import Number, Schedule

MOST_COEFFICIENTS = 5_000_000

Term = tuple[int, int]
"""A coefficient, and a variable's position."""
Reader = Callable[[Callable[[int], int]], Schedule]
"""From the value of each variable to the schedule that they describe."""

_ABSOLUTE_TOLERANCE = Fraction(1, 10**4)
_RELATIVE_TOLERANCE = Fraction(1, 10**9)


class Row(NamedTuple):
    terms: Sequence[Term]
    """Never empty, and no variable twice."""
    sense: Literal["<=", "="]
    right: int


@dataclass(frozen=True)
class LinearModel:
    """Minimise `cost` over integers from 0 to `upper`. The optimum is the instance's times `scale`, plus `offset`."""

    formulation: str
    names: Sequence[str]
    upper: Sequence[int]
    cost: Sequence[Term]
    """Never empty, and never negative."""
    rows: Sequence[Row]
    scale: int
    ceiling: int
    """The optimum, if there is one, is at most this."""
    reader: Reader = field(repr=False)
    offset: int = 0

    @property
    def largest(self) -> int:
        """The largest magnitude among the model's numbers and its possible optimum."""
        in_rows = (abs(number) for row in self.rows for number in (row.right, *(c for c, _ in row.terms)))
        largest = max(self.ceiling, max(self.upper), max(self.cost)[0], max(in_rows))
        return int(within_digits(largest, "a number of the model"))

    def at_most(self, bound: Number) -> LinearModel:
        """The same variables, with a row that keeps the instance's value at most `bound`."""
        right = max(-1, min(self.ceiling, math.floor(bound * self.scale) + self.offset))
        return replace(self, rows=[*self.rows, Row(self.cost, "<=", right)])

    def decode(self, values: Sequence[Number | float]) -> Schedule:
        """The schedule that the values describe, feasible or not. Near-integers are rounded."""
        if len(values) != len(self.names):
            raise InputError(f"the model has {len(self.names):,} variables, but there are {len(values):,} values")

        def value_of(variable: int) -> int:
            given = values[variable]
            value = snapped(Fraction(given)) if -math.inf < given < math.inf else None
            if not isinstance(value, int) or value < 0:
                raise InputError(f"variable {self.names[variable]} must be a whole number, at least 0, not {given}")
            return value

        return self.reader(value_of)

    def unscaled(self, objective: Number | float) -> Number:
        """The instance's value for a solver's objective value."""
        return ratio(snapped(Fraction(objective)) - self.offset, self.scale)


def snapped(value: Number) -> Number:
    """The nearest integer, if a floating-point solver would take the value for it."""
    nearest = round(Fraction(value))
    if value == nearest or abs(Fraction(value) - nearest) <= _ABSOLUTE_TOLERANCE + _RELATIVE_TOLERANCE * abs(nearest):
        return nearest
    return value


class Draft:
    """A model while it grows. Costs are exact values of the instance, and scaled at the end."""

    def __init__(self) -> None:
        self.names: list[str] = []
        self.upper: list[int] = []
        self.cost: dict[int, Number] = {}
        self.rows: list[Row] = []
        self.coefficients = 0

    def variable(self, name: str, upper: int = 1, cost: Number = 0) -> int:
        if cost:
            self.cost[len(self.names)] = cost
        self.names.append(name)
        self.upper.append(upper)
        return len(self.names) - 1

    def at_most(self, terms: Iterable[Term], right: int) -> None:
        self._add(terms, "<=", right)

    def equal(self, terms: Iterable[Term], right: int) -> None:
        self._add(terms, "=", right)

    def expect(self, coefficients: int) -> None:
        """Refuse before building what will not fit."""
        if self.coefficients + coefficients > MOST_COEFFICIENTS:
            raise TooLargeError(f"the linear model needs more than {MOST_COEFFICIENTS:,} coefficients")

    def _add(self, terms: Iterable[Term], sense: Literal["<=", "="], right: int) -> None:
        row = Row([term for term in terms if term[0]], sense, right)
        self.expect(len(row.terms))
        self.coefficients += len(row.terms)
        self.rows.append(row)

    def finished(self, formulation: str, ceiling: Number, reader: Reader, shift: Number) -> LinearModel:
        """The costs add up to the instance's value plus `shift`."""
        scale = common_denominator([*self.cost.values(), shift])
        cost = [(int(value * scale), variable) for variable, value in self.cost.items()]
        most = min(math.floor((ceiling + shift) * scale), sum(value * self.upper[variable] for value, variable in cost))
        rows = self.rows
        if not cost or not rows or not all(row.terms for row in rows):
            # Strict readers refuse an empty sum.
            nothing = [(1, self.variable("nothing", 0))]
            cost = cost or nothing
            rows = [Row(nothing, "=", 0), *(row if row.terms else row._replace(terms=nothing) for row in rows)]
        return LinearModel(formulation, self.names, self.upper, cost, rows, scale, most, reader, int(shift * scale))


def ones(variables: Iterable[int]) -> list[Term]:
    return [(1, variable) for variable in variables]


def in_binary(model: LinearModel) -> LinearModel:
    """Each variable as its binary digits, named x1, x2, …"""
    draft = Draft()
    digits: list[Mapping[int, int]] = []
    for upper in model.upper:
        places = range(upper.bit_length() or 1)
        digits.append({draft.variable(f"x{len(draft.names) + 1}"): 1 << place for place in places})
        if upper != (1 << len(places)) - 1:
            draft.at_most([(worth, digit) for digit, worth in digits[-1].items()], upper)

    def spelled(terms: Sequence[Term]) -> list[Term]:
        return [(factor * worth, digit) for factor, variable in terms for digit, worth in digits[variable].items()]

    def reader(value_of: Callable[[int], int]) -> Schedule:
        return model.reader(lambda variable: sum(worth * value_of(digit) for digit, worth in digits[variable].items()))

    draft.expect(sum(len(digits[variable]) for row in model.rows for _, variable in row.terms))
    rows = [*(row._replace(terms=spelled(row.terms)) for row in model.rows), *draft.rows]
    return replace(model, names=draft.names, upper=draft.upper, cost=spelled(model.cost), rows=rows, reader=reader)
