"""Writes clauses for constraints.

Stored proofs refer to clauses by position, so what these methods emit is part of every released encoding: add new
methods, and leave the output of the old ones as it is.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Iterable, Sequence
from itertools import combinations, zip_longest
from math import gcd

from hardsched.kernel import limits
from hardsched.kernel.errors import TooLargeError

TRUE, FALSE = 1, -1
Term = tuple[int, int]
"""A weight that is not negative, and the literal that switches it on."""
Bits = Sequence[int]
"""The literals of a binary number, least significant first."""

_PAIRWISE = 6
_PARTIAL_SUMS = 60_000


class Builder:
    """A growing CNF. Variable 1 is the constant `TRUE`.

    Every constraint can be met by setting its own fresh variables whenever the literals given to it satisfy it.
    """

    def __init__(self) -> None:
        self.variables = 1
        self.clauses: list[list[int]] = [[TRUE]]
        self._bits = 0

    def reserve(self, bits: int) -> None:
        """Announce coefficients of this many bits before making them, since few clauses can hold huge ones."""
        self._bits += bits
        if self._bits > limits.COEFFICIENT_BITS:
            raise TooLargeError(f"the encoding's coefficients need more than {limits.COEFFICIENT_BITS:,} bits")

    def new(self) -> int:
        self.variables += 1
        if self.variables > limits.CLAUSES:
            raise TooLargeError(f"the encoding needs more than {limits.CLAUSES:,} variables")
        return self.variables

    def add(self, *literals: int) -> None:
        if TRUE not in literals:
            self.clauses.append([literal for literal in literals if literal != FALSE] or [FALSE])
            if len(self.clauses) > limits.CLAUSES:
                raise TooLargeError(f"the encoding needs more than {limits.CLAUSES:,} clauses")

    def at_most_one(self, literals: Iterable[int]) -> None:
        rest = [literal for literal in literals if literal != FALSE]
        while len(rest) > _PAIRWISE:
            some = self.new()
            self.at_most_one([rest.pop(), rest.pop(), rest.pop(), -some])
            rest.append(some)
        for first, second in combinations(rest, 2):
            self.add(-first, -second)

    def exactly_one(self, literals: Sequence[int]) -> None:
        self.add(*literals)
        self.at_most_one(literals)

    def at_least(self, terms: Sequence[Term], bound: int) -> None:
        self.at_most([(weight, -literal) for weight, literal in terms], sum(weight for weight, _ in terms) - bound)

    def at_most(self, terms: Sequence[Term], bound: int) -> None:
        """The weights of the true literals sum to at most `bound`."""
        bound -= sum(weight for weight, literal in terms if literal == TRUE)
        if bound < 0:
            return self.add()
        open_terms = []
        for weight, literal in terms:
            if weight > bound and literal != TRUE:
                self.add(-literal)
            elif weight and abs(literal) != TRUE:
                open_terms.append((weight, literal))
        unit = gcd(*(weight for weight, _ in open_terms)) or 1
        open_terms = sorted(((weight // unit, literal) for weight, literal in open_terms), key=lambda term: -term[0])
        bound //= unit
        excess = sum(weight for weight, _ in open_terms) - bound
        if excess <= 0:
            return None
        if bound == 1:
            return self.at_most_one(literal for _, literal in open_terms)
        if excess <= open_terms[-1][0]:
            return self.add(*(-literal for _, literal in open_terms))
        if len(open_terms) <= 12 or len(open_terms) * min(bound, excess) <= _PARTIAL_SUMS:
            return self._by_partial_sums(open_terms, bound)
        return self.not_above(self.sum(open_terms), constant(bound))

    def _by_partial_sums(self, terms: Sequence[Term], bound: int) -> None:
        """After each term, reached[s] is implied by true terms that sum to s. Sums that cannot overflow are dropped."""
        ahead = sum(weight for weight, _ in terms)
        reached = {0: TRUE}
        for weight, literal in terms:
            ahead -= weight
            following = {0: TRUE} if ahead > bound else {}
            for partial, so_far in reached.items():
                for result, cause in ((partial, TRUE), (partial + weight, literal)):
                    if result > bound:
                        self.add(-so_far, -cause)
                    elif result + ahead > bound:
                        if result not in following:
                            following[result] = self.new()
                        self.add(-so_far, -cause, following[result])
            reached = following

    def sum(self, terms: Iterable[Term]) -> Bits:
        """The sum of the true literals' weights, as a binary number."""
        columns: dict[int, deque[int]] = {}
        terms = [term for term in terms if term[1] != FALSE]
        # A full adder costs 14 clauses and leaves one literal fewer, until each digit of the sum has one.
        digits = max((weight.bit_length() for weight, _ in terms), default=0) + 2 * len(terms).bit_length()
        adders = sum(weight.bit_count() for weight, literal in terms if literal != TRUE) - digits
        if len(self.clauses) + 14 * adders > limits.CLAUSES:
            raise TooLargeError(f"the encoding needs more than {limits.CLAUSES:,} clauses")
        for weight, literal in terms:
            for place in range(weight.bit_length()):
                if weight >> place & 1:
                    columns.setdefault(place, deque()).append(literal)
        bits: list[int] = []
        while columns:
            column = columns.pop(len(bits), deque())
            while len(column) > 1:
                digit, carry = self._full_adder(*(column.popleft() if column else FALSE for _ in range(3)))
                column.append(digit)
                columns.setdefault(len(bits) + 1, deque()).append(carry)
            bits.append(column[0] if column else FALSE)
        return bits

    def _full_adder(self, a: int, b: int, c: int) -> tuple[int, int]:
        digit, carry = self.new(), self.new()
        for sign in (1, -1):
            self.add(-sign * a, -sign * b, -sign * c, sign * digit)
            for x, y, z in ((a, b, c), (b, c, a), (c, a, b)):
                self.add(-sign * x, sign * y, sign * z, sign * digit)
                self.add(-sign * x, -sign * y, sign * carry)
        return digit, carry

    def not_above(self, left: Bits, right: Bits, condition: int = TRUE) -> None:
        """If `condition` holds, the number `left` is at most `right`."""
        undecided = condition
        for x, y in reversed(list(zip_longest(left, right, fillvalue=FALSE))):
            self.add(-undecided, -x, y)
            following = self.new()
            self.add(-undecided, -x, following)
            self.add(-undecided, y, following)
            undecided = following


def constant(number: int) -> Bits:
    return [TRUE if number >> place & 1 else FALSE for place in range(number.bit_length())]


def terms_of(bits: Bits, factor: int = 1) -> list[Term]:
    return [(factor << place, literal) for place, literal in enumerate(bits)]


def ones(literals: Iterable[int]) -> list[Term]:
    return [(1, literal) for literal in literals]


def first_uses_in_order(cnf: Builder, rows: Iterable[Sequence[int]]) -> None:
    """A row may have a true literal in column c + 1 only if an earlier row has one in column c.

    If no row has two true literals, sorting the columns by their first true literal brings this about.
    """
    used: dict[int, int] = {}
    for row in rows:
        for column in reversed(range(len(row) - 1)):
            earlier = used.get(column, FALSE)
            cnf.add(-row[column + 1], earlier)
            used[column] = cnf.new()
            cnf.add(-used[column], earlier, row[column])
