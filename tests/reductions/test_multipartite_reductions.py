from fractions import Fraction
from itertools import permutations

import pytest
from formula_sources import assignments, cnfs
from hypothesis import example, given, settings
from hypothesis import strategies as st
from reduction_contract import check_scheduling, predicted

from hardsched.kernel.classes import three_field
from hardsched.kernel.errors import InputError
from hardsched.problems import Cnf, Placement, Schedule, ThreePartition
from hardsched.reductions.catalogue import named

SPEEDS = ["3partition-to-multipartite-sum", "3partition-to-multipartite-makespan"]
BIPARTITE = ["3sat-to-bipartite-sum", "3sat-to-bipartite-makespan"]
YES, NO = ThreePartition((4, 4, 4, 4, 5, 5)), ThreePartition((4, 4, 4, 4, 4, 6))
X, X_NOT_X = Cnf(1, [(1,)]), Cnf(1, [(1,), (-1,)])
fewer = settings(max_examples=settings.default.max_examples // 5)


@st.composite
def two_triples(draw):
    numbers = draw(st.lists(st.sampled_from([5, 7, 6, 5]), min_size=6, max_size=6))
    return ThreePartition([numbers[0] + sum(numbers) % 2, *numbers[1:]])


@pytest.mark.parametrize(
    ("name", "source", "threshold", "optimum"),
    [
        (SPEEDS[0], YES, 16, 16),
        (SPEEDS[0], NO, 16, Fraction(65, 4)),
        (SPEEDS[1], YES, 1, 1),
        (SPEEDS[1], NO, 1, Fraction(5, 4)),
        (BIPARTITE[0], X, Fraction(56, 113), Fraction(4, 113)),
        (BIPARTITE[0], X_NOT_X, Fraction(56, 113), Fraction(119, 113)),
        (BIPARTITE[1], X, Fraction(7, 15), Fraction(2, 15)),
        (BIPARTITE[1], X_NOT_X, Fraction(7, 15), Fraction(17, 15)),
    ],
)
def test_worked_values(name, source, threshold, optimum):
    step, best = check_scheduling(name, source)
    assert (step.claim.threshold, step.target.value(best)) == (threshold, optimum)
    assert three_field(step.target) == step.reduction.module.CLASS


@pytest.mark.parametrize("name", SPEEDS)
@fewer
@given(two_triples())
@example(ThreePartition(()))
@example(ThreePartition((0, 0, 0)))
@example(ThreePartition((0, 0, 0, 0, 0, 2)))
def test_the_bound_is_met_exactly_when_the_numbers_split(name, source):
    step, _ = check_scheduling(name, source)
    assert step.claim.tight
    assert predicted(step) == step.target.size


@pytest.mark.parametrize(("name", "optimum"), [(SPEEDS[0], Fraction(65, 4)), (SPEEDS[1], Fraction(5, 4))])
def test_forward_shares_out_a_part_as_well_as_possible(name, optimum):
    step = named(name).apply(NO)
    assert {step.target.value(step.forward(groups)) for groups in set(permutations([9, 9, 9, 4, 4, 4]))} == {optimum}


@pytest.mark.parametrize("name", SPEEDS)
def test_backward_reads_copies_placed_one_by_one(name):
    step = named(name).apply(YES)
    served = zip(step.target.machines, [1, 0, 0, 1, 1, 0])
    schedule = Schedule(
        [Placement(f"part{part}", machine.id) for machine, part in served for _ in range(machine.speed)]
    )
    assert step.target.value(schedule) == step.claim.threshold
    assert YES.is_witness(step.backward(schedule))


@pytest.mark.parametrize("name", SPEEDS)
def test_large_numbers_are_never_expanded(name):
    step = named(name).apply(ThreePartition([10**30 + small for small in (1, 2, 6, 3, 3, 3)]))
    assert step.target.value(step.forward([0, 0, 0, 1, 1, 1])) == step.claim.threshold
    assert step.target.value(step.forward([0, 1, 0, 1, 0, 1])) >= step.claim.gap


@pytest.mark.parametrize("name", BIPARTITE)
@fewer
@given(cnfs(most_variables=2, most_clauses=4), st.sampled_from([1, 2, Fraction(7, 2), 100]))
@example(Cnf(0, []), 1)
@example(Cnf(0, [(), ()]), 2)
@example(Cnf(2, [(1, -1), (2, 2), (-2, 1), (-1,)]), 1)
def test_the_gap_is_at_least_d(name, source, d):
    step, _ = check_scheduling(name, source, d=d)
    assert step.claim.gap > d * step.claim.threshold


@pytest.mark.parametrize("name", BIPARTITE)
@given(cnfs(most_clauses=12))
@example(Cnf(1, [(1,)] * 40))
def test_a_schedule_is_fast_exactly_for_a_satisfying_assignment(name, source):
    step = named(name).apply(source)
    for assignment in assignments(source):
        value = step.target.value(step.forward(assignment))
        assert value <= step.claim.threshold if source.is_witness(assignment) else value >= 1
    repeats = sum(len(clause) - len(set(clause)) for clause in source.clauses)
    assert predicted(step) == step.target.size._replace(entries=step.target.size.entries + repeats)


@pytest.mark.parametrize("name", BIPARTITE)
@pytest.mark.parametrize("d", [0, -1, "1/2"])
def test_a_gap_below_one_is_refused(name, d):
    with pytest.raises(InputError, match="d ≥ 1"):
        named(name).apply(X, {"d": d})
