from fractions import Fraction

import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from reduction_contract import check_scheduling, optimum_of, predicted

from hardsched.kernel.classes import three_field
from hardsched.problems import BinPacking
from hardsched.reductions.catalogue import named

NAMES = ["binpacking-to-makespan", "binpacking-to-weighted"]


@st.composite
def packings(draw):
    unit = draw(st.sampled_from([1, Fraction(1, 2), Fraction(2, 3)]))
    sizes = draw(st.lists(st.integers(0, 3), max_size=5))
    capacity = draw(st.sampled_from([3, 4, 2, Fraction(7, 2), Fraction(1, 3)]))
    return BinPacking(capacity * unit, [size * unit for size in sizes], draw(st.integers(1, 3)))


@pytest.mark.parametrize("name", NAMES)
@given(source=packings())
@example(source=BinPacking(3, (2, 2, 2), 2))
@example(source=BinPacking(2, (3,), 3))
@example(source=BinPacking(Fraction(1, 2), (0, 0), 1))
@example(source=BinPacking(1, (Fraction(1, 2), Fraction(1, 3)), 2))
def test_optimum_meets_the_threshold_exactly_when_the_items_fit(name, source):
    step, _ = check_scheduling(name, source)
    unpadded = name == "binpacking-to-weighted" and len(step.target.jobs) == len(source.sizes)
    items, groups, entries, _ = predicted(step)
    assert step.target.size == (items - unpadded, groups, entries - 2 * unpadded, 0)


@pytest.mark.parametrize(
    ("bins", "capacity", "sizes", "weighted", "threshold", "makespan"),
    [
        (4, 3, (2, 2, 2, 2, 2, 1, 1), 30, 29, 4),
        (2, 4, (3, 3), 26, 26, 3),
        (2, 3, (2, 2, 1, 1), 14, 14, 3),
        (2, 3, (2, 2, 2), 16, 15, 4),
    ],
)
def test_worked_values(bins, capacity, sizes, weighted, threshold, makespan):
    by_makespan, by_weight = (named(name).apply(BinPacking(capacity, sizes, bins)) for name in NAMES)
    assert optimum_of(by_makespan.target) == makespan
    assert optimum_of(by_weight.target) == weighted
    assert by_weight.claim.threshold == threshold
    for step in (by_makespan, by_weight):
        assert three_field(step.target) == step.reduction.module.CLASS


def test_padding_is_never_expanded():
    step = named("binpacking-to-weighted").apply(BinPacking(10**12, (5, 7), 3))
    schedule = step.forward((4, 9))
    assert len(schedule.placements) == 5
    assert step.target.value(schedule) == (3 * 10**24 + 25 + 49 + 3 * 10**12 - 12) // 2 == step.claim.threshold
    assert step.backward(schedule) == (0, 1)
