"""Exports, adapters, the shuffle, the shrinker and the chart refuse a feature or an objective that they do not list."""

from dataclasses import replace
from random import Random

import pytest

import hardsched
from hardsched.exports.files import FORMATS, linear_model
from hardsched.exports.libraries import LIBRARIES
from hardsched.harness import session
from hardsched.harness.adapters import ADAPTERS, Adapter
from hardsched.harness.process import Limits
from hardsched.harness.records import Run
from hardsched.harness.selection import Selection
from hardsched.harness.shrinking import shrink
from hardsched.harness.solvers import Command
from hardsched.harness.verdicts import Judged, Trial
from hardsched.kernel.errors import InputError
from hardsched.kernel.objectives import OBJECTIVES
from hardsched.problems import Job, Machine, Placement, Schedule, Scheduling
from hardsched.problems.simpler import simpler_instances
from hardsched.processes.deadline import Deadline
from hardsched.processes.parallel import Spread
from hardsched.reductions.shuffle import shuffle
from hardsched.report.notebook import html_of
from hardsched.validation import variety

LIMITS = Limits(5, 1024)
BEST = Schedule([Placement("a", "m"), Placement("b", "m")])
UNKNOWN = "does not apply.*(setup|earliness)"


def two_jobs(objective="makespan"):
    return Scheduling(objective, [Machine("m")], [Job("a", 1), Job("b", 2)])


@pytest.fixture(params=["feature", "objective"])
def strange(request, monkeypatch):
    if request.param == "objective":
        monkeypatch.setitem(OBJECTIVES, "earliness", replace(OBJECTIVES["makespan"], name="earliness", symbol="Emax"))
        return two_jobs("earliness")
    instance = two_jobs()
    vars(instance)["features"] = instance.features | {"setup"}
    return instance


CALLS = {
    **{to: lambda instance, to=to: hardsched.export(instance, to, bound=3) for to in (*FORMATS, *LIBRARIES)},
    "linear_model": linear_model,
    "shuffle": lambda instance: shuffle(instance, 0),
    "variety": lambda instance: next(variety.schedules(instance, BEST, Random(0), Deadline(5))),
    "chart": hardsched.show,
    "chart of a schedule": lambda instance: hardsched.show(instance, BEST),
}


@pytest.mark.parametrize("name", CALLS)
def test_it_is_refused_by_name(strange, name):
    with pytest.raises(InputError, match=UNKNOWN):
        CALLS[name](strange)


@pytest.mark.parametrize("name", ADAPTERS)
def test_an_adapter_skips_it(strange, name):
    judged = Adapter(name).attempt(Trial(strange, 3, 3), LIMITS)
    assert judged.verdict == "skipped"
    assert "setup" in judged.reason or "earliness" in judged.reason


@pytest.mark.parametrize("to", FORMATS)
def test_a_command_that_reads_an_export_is_not_run(strange, to):
    assert Command(("false", "{instance}"), to).attempt(Trial(strange, 3, 3), LIMITS).verdict == "skipped"


def test_it_is_not_shrunk(strange):
    assert list(simpler_instances(two_jobs())) and not list(simpler_instances(strange))
    solver, trial = Command(("false", "{instance}")), Trial(strange, 3, 3)
    with pytest.raises(InputError, match=UNKNOWN):
        shrink(solver, LIMITS, (trial, Judged("crash", "")))
    running = session.Session(session.Tester(solver, LIMITS, ()), Selection("smoke"), Spread(1, None, None), None, 0)
    running.trials["strange"] = trial
    assert running._shrink([Run(instance="strange", verdict="crash", reason="", seconds=0)]) == {}


def test_a_notebook_leaves_it_as_text(strange):
    assert html_of(strange) is None
