"""Small instances with any mix of features are proved, and the general encodings say exactly what the model says."""

import math
from fractions import Fraction

import pytest
from hypothesis import given, settings
from instances import FEATURES, TIMING, instances, standard_instances
from oracle import brute_force
from pysat.solvers import Cadical153

import hardsched
from hardsched.kernel.objectives import OBJECTIVES
from hardsched.kernel.rules import timetable
from hardsched.sat.schedules.encodings import ENCODINGS

MODEST = [feature for feature in FEATURES + TIMING if feature != "huge"]


def schedule_below(rule, instance, limit):
    encoded = ENCODINGS[rule](instance, limit)
    with Cadical153(bootstrap_with=encoded.clauses) as solver:
        return encoded.decode(set(solver.get_model())) if solver.solve() else None


def assert_exact(rule, instance):
    optimum, _ = brute_force(instance)
    assert schedule_below(rule, instance, optimum) is None
    if optimum != math.inf:
        assert instance.value(schedule_below(rule, instance, optimum + Fraction(1, 10**6))) == optimum


@pytest.mark.parametrize("short", [0, 60], ids=["binary", "unary"])
@given(instance=instances(MODEST, objectives=tuple(OBJECTIVES), most_jobs=4))
def test_the_timetable_is_exact(short, instance):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(timetable, "_SHORT_HORIZON", short)
        assert_exact("timetable/1", instance)


@given(standard_instances())
def test_going_through_the_orders_is_exact(instance):
    assert_exact("orders/1", instance)


@settings(max_examples=settings().max_examples // 2)
@given(standard_instances(most_jobs=4))
def test_certify_proves_the_brute_force_optimum(instance):
    optimum, _ = brute_force(instance)
    result = hardsched.certify(instance, time_limit=60)
    assert (result.status, result.lower) == (("infeasible", None) if optimum == math.inf else ("optimal", optimum))
