"""`check --time-limit` gives up on what is slow, and changes nothing else. Progress is shown on a terminal."""

import json
import os
import pty
import shutil
import signal
import subprocess
import sys
from contextlib import suppress
from random import Random

import pytest
from command_line import EXAMPLES, edit, run

import hardsched
from hardsched import InputError, InputWarning, Job, LimitError, Machine, Placement, Schedule, Scheduling, Violation
from hardsched.certify.time_limit import within
from hardsched.kernel.errors import TooLargeError

AMPLE = 600


def write_slow_bundle(folder):
    """Each job's price is its time, so the checker tries every set of jobs that nearly fills a machine."""
    random = Random(0)
    times = [random.randrange(10**9, 2 * 10**9) for _ in range(60)]
    capacity = (sum(times) - 1) // 3
    documents = {
        "instance": {
            "kind": "scheduling",
            "objective": "makespan",
            "machines": [{"id": id_} for id_ in "abc"],
            "jobs": [{"id": str(index), "time": time} for index, time in enumerate(times)],
        },
        "certificate": {
            "kind": "certificate",
            "status": "unknown",
            "lower": capacity + 1,
            "basis": "direct",
            "class": "P||Cmax",
            "proof": {"rule": "configurations/1", "hint": [[1], times, [-capacity]]},
        },
    }
    folder.mkdir()
    for name, keys in documents.items():
        (folder / f"{name}.json").write_text(json.dumps({"format": "hardsched/1", **keys}))
    (folder / "instance.lrat").write_text("9 0 1 0\n")
    assert sum(path.stat().st_size for path in folder.iterdir()) < 4000
    return folder


@pytest.fixture(scope="module")
def suite(tmp_path_factory):
    folder = tmp_path_factory.mktemp("suite") / "suite"
    line = {"family": ["binpacking-to-makespan", "coloring-to-dedicated"], "size": 9, "answer": "no"}
    hardsched.suite({"instances": [line]}, folder)
    return folder


@pytest.fixture
def bundle(suite, tmp_path):
    return shutil.copytree(suite / "coloring-to-dedicated-9-no-0", tmp_path / "bundle")


def test_a_small_slow_bundle_is_given_up_alone_and_in_a_suite(tmp_path):
    slow = write_slow_bundle(tmp_path / "slow")
    manifest = {"format": "hardsched/1", "kind": "suite", "name": "s", "instances": [{"name": "slow"}]}
    (tmp_path / "manifest.json").write_text(json.dumps(manifest))
    for subject in (slow, tmp_path):
        ran = run("check", subject, "--time-limit", 0.5, "--json")
        assert ran.code == 3 and "time limit of 0.5 s" in ran.json["error"]


def test_a_schedule_that_never_arrives_is_given_up(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    with pytest.raises(LimitError):
        hardsched.check(EXAMPLES / "workshop.json", tmp_path / "pipe", time_limit=0.3)


def test_one_endless_integer_operation_is_given_up():
    with pytest.raises(LimitError, match="time limit"):
        within(0.3, lambda progress: pow(3, 1 << 10**6, 7 ** (10**6)), print)


def test_a_result_is_the_same_under_a_limit(suite, bundle):
    for arguments in ([suite], [bundle], [bundle / "instance.json", bundle / "schedule.json"]):
        for flags in ([], ["--json"]):
            assert run("check", *arguments, *flags, "--time-limit", AMPLE) == run("check", *arguments, *flags)
    limited, free = hardsched.check(bundle, time_limit=AMPLE), hardsched.check(bundle)
    assert (limited.instance, limited.schedule) == (free.instance, free.schedule)


def test_a_large_result_comes_back_whole():
    instance = Scheduling("makespan", [Machine("m")], [Job(f"job {index}", 2) for index in range(40_000)])
    result = hardsched.check(instance, Schedule([Placement(job.id, "m") for job in instance.jobs]), time_limit=AMPLE)
    assert (result.value, result.instance) == (80_000, instance)
    assert hardsched.check(instance, result.schedule, time_limit=AMPLE, bare=True).instance is None


def test_a_violation_keeps_its_jobs():
    instance = Scheduling("makespan", [Machine("m")], [Job("a", 2), Job("b", 2)])
    with pytest.raises(Violation, match="overlap") as caught:
        hardsched.check(instance, Schedule([Placement("a", "m", 0), Placement("b", "m", 1)]), time_limit=AMPLE)
    assert caught.value.at == (("a", "m"), ("b", "m"))


def test_bad_input_keeps_its_place_and_a_size_limit_its_exit_code(bundle):
    edit(bundle / "certificate.json", lambda certificate: certificate.update(chain=certificate["chain"] * 33))
    with pytest.raises(TooLargeError):
        hardsched.check(bundle, time_limit=AMPLE)
    (bundle / "certificate.json").write_text("{\n\n]")
    with pytest.raises(InputError) as caught:
        hardsched.check(bundle, time_limit=AMPLE)
    assert (caught.value.file, caught.value.line) == (str(bundle / "certificate.json"), 3)


def test_a_warning_reaches_the_caller(bundle):
    edit(bundle / "source.json", lambda source: source["edges"].append([source["vertices"][0]] * 2))
    with pytest.warns(InputWarning, match="loop"):
        hardsched.check(bundle, time_limit=AMPLE)


def test_lack_of_memory_is_no_verdict():
    with pytest.raises(MemoryError):
        within(AMPLE, lambda progress: bytes(2**62), print)
    with pytest.raises(LimitError, match="memory"):
        within(AMPLE, lambda progress: os.kill(os.getpid(), signal.SIGKILL), print)


@pytest.mark.parametrize(("limit", "code"), [("0", 3), ("inf", 0), ("-1", 2), ("nan", 2), ("soon", 2)])
def test_odd_limits(bundle, limit, code):
    assert run("check", bundle, f"--time-limit={limit}").code == code


def test_a_schedule_may_come_from_standard_input(bundle):
    command = [sys.executable, "-m", "hardsched", "check", bundle / "instance.json", "-", "--time-limit", str(AMPLE)]
    assert subprocess.run(command, input=(bundle / "schedule.json").read_bytes(), capture_output=True).returncode == 0


def test_the_progress_of_a_suite_names_each_bundle_and_gives_it_its_share(suite):
    seen = []
    hardsched.check(suite, progress=lambda *report: seen.append(report))
    assert any(step == "2/2 coloring-to-dedicated-9-no-0: replaying source.lrat" for step, _ in seen)
    firsts, seconds = ([share for step, share in seen if step.startswith(f"{n}/2")] for n in (1, 2))
    assert (min(firsts), max(firsts), min(seconds), max(seconds)) == (0, 0.5, 0.5, 1)


def on_a_terminal(*arguments):
    """The exit code, and what standard error shows."""
    ours, theirs = pty.openpty()
    command, shown = [sys.executable, "-m", "hardsched", *map(str, arguments)], b""
    with subprocess.Popen(
        command, stdout=subprocess.DEVNULL, stderr=theirs, env=os.environ | {"TERM": "xterm"}
    ) as child:
        os.close(theirs)
        with suppress(OSError):
            while data := os.read(ours, 4096):
                shown += data
    os.close(ours)
    return child.returncode, shown.decode()


@pytest.mark.parametrize("flags", [[], ["--time-limit", AMPLE]])
def test_only_a_terminal_shows_progress(suite, flags):
    code, shown = on_a_terminal("check", suite, *flags)
    assert code == 0 and "2/2 coloring-to-dedicated" in shown and "100%" in shown
    assert run("check", suite, *flags).err == ""


@pytest.mark.parametrize("flags", [[], ["--time-limit", AMPLE]])
def test_a_name_cannot_steer_the_progress_bar(bundle, flags):
    edit(bundle / "certificate.json", lambda c: c.update(basis="direct", proof={"rule": "[/x]\x1b]0;title\x07"}))
    code, shown = on_a_terminal("check", bundle, *flags)
    assert code == 1 and r"[/x]\x1b]0;title\x07" in shown and "\x07" not in shown
