from functools import partial
from random import Random

import pytest
from formula_sources import (
    N3,
    Y3,
    assignments,
    cnfs,
    max3sat6s,
    model_of,
    split_into_triples,
    stars,
    three_cnfs,
)
from hypothesis import example, given
from hypothesis import strategies as st
from reduction_contract import predicted
from source_oracle import is_witness, is_yes

from hardsched.kernel.errors import InputError
from hardsched.problems import Cnf, MaxSat, OneInThree, ThreeSatStar, WeightedMaxSat
from hardsched.problems.forms import FORMS
from hardsched.reductions.catalogue import named

TO_STAR = ["cnf-to-3sat", "3sat-to-1in3", "1in3-to-3satstar"]


def check(name, source, solve=model_of):
    step = named(name).apply(source)
    target = step.target
    assert [FORMS[form].flaw(target) for form in step.reduction.forms.values()] == [None]
    assert step.claim.threshold is None
    found = solve(target)
    assert (found is not None) == is_yes(source)
    if found is not None:
        assert target.is_witness(found)
        assert source.is_witness(step.backward(found))
    for assignment in filter(partial(is_witness, source), assignments(source)):
        assert target.is_witness(step.forward(assignment))
    return step


def check_broken_clauses(step, expected=lambda broken: broken):
    for assignment in assignments(step.source):
        assert step.target.value(step.forward(assignment)) == expected(step.source.value(assignment))


def by_search(target):
    return next(filter(partial(is_witness, target), assignments(target)), None)


@given(cnfs(most_variables=6))
@example(Cnf(0, []))
@example(Cnf(0, [(), ()]))
@example(Cnf(6, [(1, 2, 3, 4, 5, 6), (), (1, -1, 2, -2), (3, 3, 3, 3)]))
@example(Cnf(5, [(1, 2, 3, 4, 5), (-1,), (-2,), (-3,), (-4,), (-5,)]))
def test_cnf_to_3sat(source):
    check_broken_clauses(check("cnf-to-3sat", source))


@pytest.mark.parametrize("clauses", [[(1,), (1, 2), (1, 2, 3)], [(1, 2, 3), (1, 2, 3, 4, 5, 6)]])
def test_size_of_3sat(clauses):
    step = named("cnf-to-3sat").apply(Cnf(6, clauses))
    assert predicted(step)[:3] == step.target.size[:3]


@given(three_cnfs())
@example(Cnf(0, []))
@example(Cnf(1, [(-1, -1, -1)] * 3))
@example(Cnf(2, [(2, 2, 2), (2, 2, -2)]))
def test_3sat_to_max3sat6(source):
    step = check("3sat-to-max3sat6", source)
    check_broken_clauses(step, lambda broken: len(step.target.clauses) - broken)


@given(max3sat6s())
def test_a_regular_formula_stays_as_it_is(regular):
    step = named("3sat-to-max3sat6").apply(Cnf(regular.variables, regular.clauses))
    assert step.target.clauses == regular.clauses
    assert predicted(step) == step.target.size


@pytest.mark.parametrize("clauses", [20, 100, 200, 426, 2000])
def test_size_of_max3sat6_is_close(clauses):
    random = Random(clauses)
    literals = [[v * random.choice([1, -1]) for v in random.sample(range(1, 101), 3)] for _ in range(clauses)]
    step = named("3sat-to-max3sat6").apply(Cnf(100, literals))
    assert predicted(step).entries == pytest.approx(step.target.size.entries, rel=0.5)


@given(three_cnfs())
@example(Cnf(0, []))
def test_3sat_to_1in3(source):
    step = check("3sat-to-1in3", source)
    check_broken_clauses(step)
    assert predicted(step)[:3] == step.target.size[:3]


@given(cnfs(most_clauses=4, widths=[3]))
@example(Cnf(0, []))
def test_1in3_to_3satstar(formula):
    step = check("1in3-to-3satstar", OneInThree(formula.variables, formula.clauses))
    check_broken_clauses(step, lambda broken: 2 * broken)
    assert predicted(step) == step.target.size


@given(stars(sizes=(3, 6)))
@example(Y3)
@example(N3)
@example(ThreeSatStar(0, [], []))
def test_3satstar_to_3partition(source):
    step = check("3satstar-to-3partition", source, lambda target: split_into_triples(target.numbers))
    check_broken_clauses(step)
    assert predicted(step) == step.target.size
    assert len(step.target.numbers) == 28 * source.variables


@given(cnfs())
def test_cnf_to_maxsat_and_back(source):
    there = check("cnf-to-maxsat", source, by_search)
    back = check("maxsat-to-cnf", there.target, by_search)
    assert back.target == source
    assert predicted(there) == there.target.size == predicted(back)


@given(cnfs(), st.integers(1, 4), st.integers(0, 20))
def test_wcnf_to_maxsat(formula, weight, k):
    source = WeightedMaxSat(formula.variables, formula.clauses, [weight] * len(formula.clauses), k=k)
    step = check("wcnf-to-maxsat", source, by_search)
    check_broken_clauses(step, step.claim.optimum)
    assert predicted(step) == step.target.size


@given(cnfs(), st.lists(st.integers(0, 2), min_size=7, max_size=7), st.integers(0, 3))
def test_wcnf_to_cnf(formula, weights, hard):
    soft = formula.clauses[hard:]
    check(
        "wcnf-to-cnf",
        WeightedMaxSat(formula.variables, soft, [3 * bool(w) for w in weights[: len(soft)]], formula.clauses[:hard]),
        by_search,
    )


@pytest.mark.parametrize(
    ("name", "source", "message"),
    [
        ("maxsat-to-cnf", MaxSat(1, [(1,), (-1,)], k=1), "number of clauses"),
        ("maxsat-to-cnf", MaxSat(1, [(1,)], k=2), "number of clauses"),
        ("wcnf-to-maxsat", WeightedMaxSat(1, [(1,), (-1,)], [1, 2]), "equal weights"),
        ("wcnf-to-maxsat", WeightedMaxSat(1, [(1,)], [0]), "equal weights"),
        ("wcnf-to-maxsat", WeightedMaxSat(1, [(1,)], [1], hard=[(-1,)]), "no hard clauses"),
        ("wcnf-to-cnf", WeightedMaxSat(1, [(1,), (-1,)], [1, 2], k=2), "whole soft weight"),
        ("3sat-to-1in3", Cnf(2, [(1, 2)]), "three literals"),
        ("3sat-to-max3sat6", Cnf(2, [(1, 2)]), "three literals"),
    ],
)
def test_refusals(name, source, message):
    with pytest.raises(InputError, match=message):
        named(name).apply(source)


@pytest.mark.parametrize(
    "chain",
    [
        ["cnf-to-3sat", "3sat-to-max3sat6", "max3sat6-to-cliques"],
        [*TO_STAR, "3satstar-to-two-cliques"],
        [*TO_STAR, "3satstar-to-small-cliques"],
    ],
)
@pytest.mark.parametrize("clauses", [[(1, 2, 3, 4), (-1,)], [(1,), (), (-1, 2)]])
def test_an_unsatisfied_clause_costs_d_at_the_end_of_a_chain(chain, clauses):
    source, steps = Cnf(4, clauses), []
    for name in chain:
        steps.append(named(name).apply(steps[-1].target if steps else source))
    for assignment in assignments(source):
        solution = assignment
        for step in steps:
            solution = step.forward(solution)
        assert steps[-1].target.value(solution) == steps[-1].claim.threshold + source.value(assignment)
