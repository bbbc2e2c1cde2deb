import json
import os
import shlex
import signal
import subprocess
import sys
import time
from pathlib import Path
from xml.etree import ElementTree

import psutil
import pytest
from command_line import run
from hypothesis import given
from hypothesis import strategies as st
from instances import instances
from oracle import brute_force

import hardsched
from hardsched import Job, Machine, Placement, Schedule, Scheduling
from hardsched.harness import trials
from hardsched.harness.verdicts import Trial
from hardsched.reductions.rng import Rng

TOY = Path(__file__).with_name("toy_solver.py")


def toy(flaw, places="{instance} {output}"):
    return f"{shlex.quote(sys.executable)} {shlex.quote(str(TOY))} {flaw} {places}"


@pytest.fixture(scope="module")
def bundle(tmp_path_factory):
    """List scheduling gives 7, and the optimum is 6. The folder's name would upset a shell."""
    folder = tmp_path_factory.mktemp("a $(b) 'c'") / "bundle"
    jobs = [Job(f"j{index}", time) for index, time in enumerate([3, 3, 2, 2, 2])]
    hardsched.certify(Scheduling("makespan", [Machine("a"), Machine("b")], jobs), output=folder)
    return folder


@pytest.fixture(scope="module")
def suite(tmp_path_factory):
    folder = tmp_path_factory.mktemp("suite")
    hardsched.suite({"instances": [{"family": "binpacking-to-makespan", "size": 6, "seeds": 8}]}, folder)
    return folder


@pytest.mark.parametrize(
    ("flaw", "verdict"),
    [
        ("none", "pass"),
        ("peeking", "pass"),
        ("logging", "pass"),
        ("lazy", "suboptimal"),
        ("forgetful", "invalid-schedule"),
        ("miscounting", "misreported-value"),
        ("boastful", "false-optimum"),
        ("defeatist", "false-infeasible"),
        ("overconfident", "false-bound"),
        ("greedy", "memory"),
        ("crashing", "crash"),
        ("babbling", "unparsable"),
    ],
)
@pytest.mark.parametrize("places", ["{instance} {output}", "{instance}"])
def test_each_flaw_gets_its_verdict(bundle, flaw, verdict, places):
    ran = run("test-solver", bundle, "--run", toy(flaw, places), "--no-shrink", "--memory-limit", 150, "--json")
    (only,) = ran.json["runs"]
    assert (only["verdict"], ran.code) == (verdict, int(verdict not in ("pass", "suboptimal"))), only
    assert only["reason"]


@pytest.mark.parametrize(("flaw", "verdict"), [("hanging", "timeout"), ("flooding", "timeout"), ("daemon", "pass")])
def test_an_unruly_solver_leaves_nothing_running(bundle, flaw, verdict, tmp_path, monkeypatch):
    monkeypatch.setenv("STRAY", str(tmp_path / "stray"))
    result = hardsched.test_solver(bundle, toy(flaw), time_limit=2 if verdict == "timeout" else 30)
    assert result.counts == {verdict: 1}
    assert flaw == "flooding" or not psutil.pid_exists(int((tmp_path / "stray").read_text()))


@pytest.mark.parametrize(("flaw", "jobs", "machines"), [("boastful", 3, 2), ("forgetful", 3, 1)])
def test_a_fault_is_shrunk_certified_and_replayed(bundle, flaw, jobs, machines, tmp_path):
    (fault,) = hardsched.test_solver(bundle, toy(flaw), output=tmp_path / "run").runs
    folder = Path(fault.shrunk).parent
    checked = hardsched.check(folder)
    assert (checked.status, checked.jobs, checked.machines) == ("optimal", jobs, machines)
    replayed = run(*shlex.split((folder / "replay.txt").read_text(), comments=True)[1:], "--json")
    assert (replayed.code, replayed.json["runs"][0]["verdict"]) == (1, fault.verdict)


def test_the_reports_hold_every_result_as_text(suite, tmp_path):
    ran = run("test-solver", suite, "--run", toy("crashing"), "--no-shrink", "-o", tmp_path / "run")
    assert "\x1b" not in ran.out
    lines = (tmp_path / "run" / "results.jsonl").read_text().splitlines()
    assert [json.loads(line)["verdict"] for line in lines] == ["crash"] * 8
    failures = ElementTree.parse(tmp_path / "run" / "junit.xml").findall("testsuite/testcase/failure")
    assert ["out of cheese" in failure.get("message") for failure in failures] == [True] * 8


def test_a_killed_run_resumes_and_a_finished_one_starts_anew(suite, tmp_path, monkeypatch):
    calls, results = tmp_path / "calls", tmp_path / "run" / "results.jsonl"
    monkeypatch.setenv("CALLS", str(calls))
    arguments = ["test-solver", str(suite), "--run", toy("slow"), "-o", str(tmp_path / "run")]
    process = subprocess.Popen([sys.executable, "-m", "hardsched", *arguments])
    while process.poll() is None and not (results.exists() and results.read_text().count("\n") >= 2):
        time.sleep(0.02)
    process.send_signal(signal.SIGKILL)
    process.wait()
    assert run(*arguments, "--time-limit", 5).code == 2
    assert run(*arguments, "--json").json["counts"] == {"pass": 8}
    assert (before := len(calls.read_text().split())) <= 9
    assert run(*arguments, "--workers", 2).code == 0
    assert len(calls.read_text().split()) == before + 8


def test_shards_split_the_suite(suite):
    shards = [hardsched.test_solver(suite, toy("none"), shard=f"{i}/3").runs for i in (1, 2, 3)]
    assert sorted(run.instance for runs in shards for run in runs) == sorted(
        p.name for p in suite.iterdir() if p.is_dir()
    )


def test_a_function_is_one_line_in_a_test(bundle):
    def all_on_one(instance):
        return Schedule([Placement(job.id, instance.machines[0].id) for job in instance.jobs])

    assert hardsched.test_solver(bundle, hardsched.solve).counts == {"pass": 1}
    assert hardsched.test_solver(bundle, all_on_one, workers=2).counts == {"suboptimal": 1}
    assert not hardsched.test_solver(bundle, lambda instance: 1 / 0, shrink=False)


def test_only_and_fuzz_stay_within_the_classes():
    result = hardsched.test_solver("regression", hardsched.solve, only="P|cliques|sum Cj", fuzz=2)
    assert result
    assert {run.class_.split("|")[0] for run in result.runs} == {"P"}
    assert {run.class_.split("|")[2] for run in result.runs} == {"ΣCj"}
    assert "cliques-sum" in {run.instance for run in result.runs}


def test_fuzzing_finds_what_the_suite_does_not(bundle):
    def wrong_on_large_times(instance):
        return None if max(job.time for job in instance.jobs) > 100 else hardsched.solve(instance)

    assert hardsched.test_solver(bundle, wrong_on_large_times)
    assert "false-infeasible" in hardsched.test_solver(bundle, wrong_on_large_times, fuzz=4, shrink=False).counts


@given(instances(most_jobs=4, most_machines=2), st.integers(0, 1000))
def test_a_variant_has_the_optimum_that_it_is_given(instance, seed):
    optimum, _ = brute_force(instance)
    variant = trials.variant(Trial(instance, optimum, optimum), Rng(seed))
    assert variant.lower == variant.upper == brute_force(variant.instance)[0]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--run", "./nothing {instance}"], "not found"),
        (["--run", sys.executable], "{instance}"),
        (["--solver", "higgs"], "the nearest is 'highs'"),
        (["--solver", "highs", "--only", "P|clique|Cmax"], "the nearest is 'cliques'"),
        (["--solver", "highs", "--shard", "0/2"], "from 1 to n"),
    ],
)
def test_bad_usage_is_refused(bundle, options, cause):
    ran = run("test-solver", bundle, *options)
    assert (ran.code, cause in ran.err) == (2, True), ran.err


def test_a_missing_solver_says_how_to_install_it(bundle, monkeypatch):
    monkeypatch.setenv("PATH", os.devnull)
    assert "apt install coinor-cbc" in run("test-solver", bundle, "--solver", "cbc").err


def test_a_run_without_an_answer_has_shown_nothing(bundle, suite):
    answer = json.dumps({"format": "hardsched/1", "kind": "schedule", "status": "unknown"})
    giving_up = shlex.join(["sh", "-c", f"echo '{answer}'", "{instance}"])
    for arguments, options in [
        ((bundle, giving_up), {}),
        ((bundle, "sh -c 'exec sleep 600' {instance}"), {"time_limit": 0.1}),
        ((suite, toy("none")), {"shard": "9/9"}),
    ]:
        with pytest.warns(hardsched.InputWarning, match="no answer was judged"):
            result = hardsched.test_solver(*arguments, **options)
        assert (bool(result), result.faults, result.judged) == (False, 0, 0)
        assert "no answer was judged" in repr(result)
    ran = run("test-solver", bundle, "--run", giving_up)
    assert (ran.code, "NOTHING SHOWN" in ran.out, "no fault found" in ran.out) == (0, True, False)
    assert ran.err.startswith("warning: no answer was judged")
