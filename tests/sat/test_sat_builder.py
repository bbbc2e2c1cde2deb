"""Each constraint is satisfiable under exactly the assignments that meet it."""

from itertools import product

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pysat.solvers import Minisat22

from hardsched.kernel import limits
from hardsched.kernel.cnf import FALSE, TRUE, Builder, constant, ones, terms_of
from hardsched.kernel.errors import TooLargeError

INPUTS = 5
literals = st.sampled_from([sign * variable for variable in range(1, INPUTS + 2) for sign in (1, -1)])
weights = st.integers(0, 6) | st.integers(0, 10**30)
terms = st.lists(st.tuples(weights, literals), max_size=8) | st.lists(st.tuples(weights, literals), min_size=14)


def builder():
    cnf = Builder()
    for _ in range(INPUTS):
        cnf.new()
    return cnf


def assert_means(cnf, holds):
    with Minisat22(bootstrap_with=cnf.clauses) as solver:
        for signs in product((1, -1), repeat=INPUTS):
            true = [TRUE, *(sign * variable for variable, sign in enumerate(signs, 2))]
            assert solver.solve(true) == holds(true), true


def weight_of(terms, true):
    return sum(weight for weight, literal in terms if literal in true)


@given(st.lists(literals, max_size=12))
def test_at_most_one_and_exactly_one(some):
    at_most, exactly = builder(), builder()
    at_most.at_most_one(some)
    exactly.exactly_one(some)
    assert_means(at_most, lambda true: weight_of(ones(some), true) <= 1)
    assert_means(exactly, lambda true: weight_of(ones(some), true) == 1)


def test_at_most_one_of_many_distinct_literals():
    cnf = Builder()
    inputs = [cnf.new() for _ in range(20)]
    cnf.at_most_one(inputs)
    with Minisat22(bootstrap_with=cnf.clauses) as solver:
        for first, second in product(inputs, repeat=2):
            assert solver.solve([x if x in (first, second) else -x for x in inputs]) == (first == second)


@given(terms, st.sets(literals), st.integers(-1, 1))
def test_weighted_bounds_beside_a_sum_that_occurs(terms, chosen, offset):
    bound = weight_of(terms, chosen) + offset
    at_most, at_least = builder(), builder()
    at_most.at_most(terms, bound)
    at_least.at_least(terms, bound)
    assert_means(at_most, lambda true: weight_of(terms, true) <= bound)
    assert_means(at_least, lambda true: weight_of(terms, true) >= bound)


def test_many_large_weights_need_few_clauses():
    terms = [(10**12 + 7**power, 2 + power % INPUTS) for power in range(15)]
    bound = weight_of(terms, [2, 4])
    cnf = builder()
    cnf.at_most(terms, bound)
    assert len(cnf.clauses) < 10_000
    assert_means(cnf, lambda true: weight_of(terms, true) <= bound)


@given(terms)
def test_the_bits_of_a_sum_are_forced(terms):
    cnf = builder()
    bits = cnf.sum(terms)
    with Minisat22(bootstrap_with=cnf.clauses) as solver:
        for signs in product((1, -1), repeat=INPUTS):
            true = [TRUE, *(sign * variable for variable, sign in enumerate(signs, 2))]
            assert solver.solve(true)
            assert weight_of(terms_of(bits), set(solver.get_model())) == weight_of(terms, true)


@given(st.lists(literals, max_size=4), st.lists(literals, max_size=4), literals)
def test_comparison_under_a_condition(left, right, condition):
    cnf = builder()
    cnf.not_above(left, right, condition)
    assert_means(
        cnf, lambda true: condition not in true or weight_of(terms_of(left), true) <= weight_of(terms_of(right), true)
    )


def test_constants():
    assert constant(6) == [FALSE, TRUE, TRUE]
    assert constant(0) == []


def test_size_limits(monkeypatch):
    monkeypatch.setattr(limits, "CLAUSES", 10)
    with pytest.raises(TooLargeError, match="clauses"):
        builder().at_most_one(range(2, 7))
    cnf = Builder()
    for _ in range(9):
        cnf.new()
    with pytest.raises(TooLargeError, match="variables"):
        cnf.new()
