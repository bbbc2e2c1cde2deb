"""Shell scripts, slips in the command, and output folders that are not ours."""

import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import psutil
import pytest
from command_line import run

import hardsched
from hardsched import Job, Machine, Scheduling
from hardsched.harness import process

ANSWER = """echo '{"format": "hardsched/1", "kind": "schedule", "placements": [{"job": "j", "machine": "m"}]}'"""


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    hardsched.certify(Scheduling("makespan", [Machine("m")], [Job("j", 1)]), output="bundle")


def script(text, first_line="#!/bin/sh\n", mode=0o755):
    Path("solver").write_text(f"{first_line}{text}\n")
    os.chmod("solver", mode)


@pytest.mark.parametrize("command", ["./solver", "sh solver", "~/solver", "env A=1 ./solver"])
def test_a_script_is_found_from_the_folder_where_it_runs(command, tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path))
    script(f'{ANSWER} > "$2"')
    assert hardsched.test_solver("bundle", f"{command} {{instance}} {{output}}").counts == {"pass": 1}


@pytest.mark.parametrize(
    ("text", "verdict", "reason"),
    [
        (f'{ANSWER} > best; ln -s best "$2"', "pass", "optimal"),
        (f"cat; {ANSWER}", "pass", "optimal"),
        ('mkfifo "$2"', "unparsable", "plain file"),
        ('mkdir "$2"', "unparsable", "plain file"),
        ('ln -s /dev/zero "$2"', "unparsable", "plain file"),
        ('ln -s "$2" "$2"', "unparsable", "plain file"),
        ('exec yes > "$2"', "crash", "size limit"),
        ('yes > "$2"; true', "unparsable", "limit of 1 MiB"),
        ("./helper", "crash", "empty folder"),
        ('rm -r "$PWD"', "unparsable", "nothing"),
    ],
)
def test_whatever_it_leaves_as_its_output_gets_a_verdict(text, verdict, reason, monkeypatch):
    monkeypatch.setattr(process, "FILE_BYTES", 2**20)
    script(text)
    (only,) = hardsched.test_solver("bundle", "./solver {instance} {output}", shrink=False).runs
    assert (only.verdict, reason in only.reason) == (verdict, True), only


@pytest.mark.parametrize(
    ("command", "how", "cause"),
    [
        ("./solver {instance}", {"first_line": ""}, "#!/bin/sh"),
        ("./solver {instance}", {"first_line": "#!/bin/sh\r\n"}, "interpreter"),
        ("./solver {instance}", {"mode": 0o644}, "chmod"),
        ("solver {instance}", {}, "./solver"),
        ("./solver {instance} > {output}", {}, "no shell"),
        ("A=1 ./solver {instance}", {}, "env"),
    ],
)
@pytest.mark.parametrize("format", ["json", "lp"])
def test_a_slip_in_the_command_is_no_fault_of_the_solver(command, how, cause, format):
    script(ANSWER, **how)
    ran = run("test-solver", "bundle", "--run", command, "--format", format)
    assert (ran.code, cause in ran.err) == (2, True), ran


@pytest.mark.parametrize("output", ["solver", "solver/run", ".", "bundle"])
def test_reports_never_go_over_other_files(output):
    script(ANSWER)
    before = {path: path.is_file() and path.read_bytes() for path in Path().rglob("*")}
    assert run("test-solver", "bundle", "--run", "./solver {instance}", "-o", output).code == 2
    assert {path: path.is_file() and path.read_bytes() for path in Path().rglob("*")} == before


def test_a_replay_into_its_own_run_keeps_the_instance():
    script("exit 1")
    assert run("test-solver", "bundle", "--run", "./solver {instance}", "-o", "run").code == 1
    assert run("test-solver", "run/shrunk/crash", "--run", "./solver {instance}", "-o", "run").code == 2
    assert hardsched.check("run/shrunk/crash").status == "optimal"


@pytest.mark.parametrize("workers", ["1", "2"])
def test_ctrl_c_ends_the_solver_and_says_how_to_go_on(workers, tmp_path):
    script(f"echo $$ > '{tmp_path}/draft'; mv '{tmp_path}/draft' '{tmp_path}/pid'; exec sleep 600")
    words = ["test-solver", "bundle", "--run", "./solver {instance}", "--workers", workers, "-o", "run"]
    with subprocess.Popen(
        [sys.executable, "-m", "hardsched", *words],
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as ours:
        while ours.poll() is None and not Path("pid").exists():
            time.sleep(0.02)
        os.killpg(ours.pid, signal.SIGINT)
        said = ours.communicate()[1]
    assert (ours.returncode, "the same command goes on" in said, "Traceback" in said) == (3, True, False), said
    assert not psutil.pid_exists(int(Path("pid").read_text()))


@pytest.mark.parametrize(("format", "suffix"), [("json", ".json"), ("lp", ".sol"), ("mps", ".sol"), ("opb", ".txt")])
def test_the_outputs_suffix_fits_the_format(format, suffix):
    script('echo "$2" >&2; exit 1')
    (only,) = hardsched.test_solver("bundle", "./solver {instance} {output}", format=format, shrink=False).runs
    assert only.reason.endswith(suffix)
