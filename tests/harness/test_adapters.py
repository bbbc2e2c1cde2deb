"""Each adapter against its real program, on the cases of the regression suite that have small numbers."""

from importlib.metadata import version
from itertools import product

import pytest
from oracle import brute_force

import hardsched
from hardsched import InputError
from hardsched.exports.files import linear_model
from hardsched.generators.regression import cases
from hardsched.harness.adapters import ADAPTERS, Adapter
from hardsched.harness.process import Limits
from hardsched.harness.trials import certified
from hardsched.harness.verdicts import Trial
from hardsched.problems import INFINITY

SMALL = [
    "longest-first-fails-cmax",
    "fractions-wsum",
    "cliques-sum",
    "parts-cmax",
    "resources-cmax",
    "conflicts-sum",
    "infeasible-parts",
]


def installed(name):
    try:
        (adapter := Adapter(name)).check_installed()
    except InputError as error:
        pytest.skip(str(error))
    return adapter


@pytest.mark.parametrize("name", ADAPTERS)
def test_an_adapter_passes_and_skips_what_it_cannot_hold(name):
    adapter = installed(name)
    for case in SMALL:
        optimum, _ = brute_force(cases()[case])
        judged = adapter.attempt(Trial(cases()[case], optimum, optimum), Limits(60, 4096))
        assert (judged.verdict, judged.value) == ("pass", None if optimum == INFINITY else optimum), (case, judged)
    expected = "pass" if name == "cadical" else "skipped"
    assert adapter.attempt(certified(cases()["huge-cmax"]), Limits(60, 4096)).verdict == expected


@pytest.mark.parametrize("name", ADAPTERS)
def test_an_adapter_is_contradicted_by_a_better_claimed_optimum(name):
    judged = installed(name).attempt(Trial(cases()["longest-first-fails-cmax"], 5, 5), Limits(60, 4096))
    assert judged.verdict == ("false-infeasible" if name == "cadical" else "false-optimum")


def test_the_regression_suite_exposes_scipys_wrong_optimum():
    installed("scipy")
    if version("scipy") != "1.17.1":
        pytest.skip("the fault is known of SciPy 1.17.1")
    result = hardsched.test_solver("regression", solver="scipy", only="P||Cmax", shrink=False)
    assert any(run.instance.startswith("planted") and run.verdict == "false-optimum" for run in result.runs)


def test_digits_that_cbcs_file_loses_are_no_fault():
    trial = certified(cases()["long-jobs-on-one-resource"])
    judged = installed("cbc").attempt(trial, Limits(60, 4096))
    assert judged.verdict in ("pass", "skipped"), judged


def test_values_that_describe_no_schedule_are_unparsable():
    if version("highspy") != "1.16.1":
        pytest.skip("the fault is known of HiGHS 1.16.1")
    trial = Trial(cases()["one-beside-a-billion"], 10**9, 10**9)
    judged = installed("highs").attempt(trial, Limits(60, 4096))
    assert (judged.verdict, "nan" in judged.reason) == ("unparsable", True)


@pytest.mark.parametrize(
    ("case", "optimum"),
    [
        ("two-jobs-far-apart", 311_759_135),
        ("one-beside-a-billion", 10**9),
        ("a-millionth-of-a-job", 2**21 + 2),
        ("four-jobs-of-billions", 3_000_000_003),
        ("planted-triples-1e9-0", 10**9),
    ],
)
def test_the_model_that_trips_a_solver_has_the_right_optimum_in_integers(case, optimum):
    instance = cases()[case]
    model, machines = linear_model(instance), range(len(instance.machines))
    (makespan,) = (variable for _, variable in model.cost)
    least = []
    for choice in product(machines, repeat=len(instance.jobs)):
        chosen = {f"x{job}_{machine}" for job, machine in enumerate(choice)}
        values = [int(name in chosen) for name in model.names]
        sums = [(row, sum(factor * values[variable] for factor, variable in row.terms)) for row in model.rows]
        assert all(total == row.right for row, total in sums if row.sense == "=")
        assert all((-1, makespan) in row.terms for row, _ in sums if row.sense == "<=")
        least.append(max(total - row.right for row, total in sums if row.sense == "<="))
    assert min(least) == optimum <= model.upper[makespan]
