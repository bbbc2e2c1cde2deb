"""CP-SAT on the standard model, against the brute force."""

import math

from hypothesis import given, settings
from hypothesis import strategies as st
from instances import DUE_OBJECTIVES, FEATURES, OBJECTIVES, TIMING, instances
from oracle import brute_force

from hardsched import job_shop
from hardsched.exports.cpsat_model import Model
from hardsched.schedulers import cpsat
from hardsched.schedulers.engine import Known

SMALL = [feature for feature in FEATURES + TIMING if feature != "huge"]


@settings(max_examples=80)
@given(instances(SMALL, objectives=OBJECTIVES + DUE_OBJECTIVES, most_jobs=4), st.sampled_from([math.inf, 0, 1]))
def test_the_engine_closes_the_gap_from_whatever_is_known(instance, excess):
    optimum, _ = brute_force(instance)
    lower, upper = instance.goal.floor(instance), optimum + excess
    for progress in cpsat.run(instance, Known(lower, upper)):
        value = math.inf if progress.schedule is None else instance.value(progress.schedule)
        lower, upper = max(lower, value if progress.optimal else progress.lower), min(upper, value)
    assert lower == upper == optimum


def test_a_job_shop_has_a_variable_for_each_operation_and_one_for_the_makespan():
    model = Model(job_shop([[(0, 3), (1, 2)], [(1, 4), (0, 1)], [(0, 2), (1, 2)]])).model
    assert len(model.proto.variables) == 7
