"""A full disk and a signal to stop, each met by a real process."""

import errno
import os
import shlex
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest
from command_line import EXAMPLES, run

import hardsched
from hardsched import Job, Machine, Scheduling
from hardsched.formats.output import scratch_folder
from hardsched.processes.deadline import Deadline, race

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux")

HARDSCHED = [sys.executable, "-m", "hardsched"]
VIA = "binpacking-to-makespan"
COMMANDS = {
    "export": ["export", EXAMPLES / "workshop.json", "--to", "mps", "-o", "out/m.mps"],
    "certify": ["certify", EXAMPLES / "workshop.json", "-o", "out/bundle"],
    "generate": ["generate", VIA, "--size", "12", "--answer", "no"],
    "suite": ["suite", "smoke", "-o", "out/suite", "--workers", "2"],
    "test-solver": ["test-solver", "regression", "--run", "false {instance}", "-o", "out/run"],
}


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("out", "tmp"):
        Path(name).mkdir()
    monkeypatch.setenv("TMPDIR", str(tmp_path / "tmp"))


def pigeons(holes):
    """A formula whose refutation is far longer than itself."""
    rows = [[pigeon * holes + hole + 1 for hole in range(holes)] for pigeon in range(holes + 1)]
    clauses = rows + [[-a, -b] for column in zip(*rows) for a in column for b in column if a < b]
    lines = [f"p cnf {rows[-1][-1]} {len(clauses)}", *(" ".join(map(str, [*clause, 0])) for clause in clauses)]
    Path("pigeons.cnf").write_text("\n".join([*lines, ""]))
    return ["certify", "pigeons.cnf", "--via", "3sat-to-bipartite-makespan", "--time-limit", "300", "-o", "out/bundle"]


def on_small_disk(folder, kilobytes, used, words):
    """The output ends with what is left on the disk."""
    mount = f"mount -t tmpfs -o size={kilobytes}k none {folder}"
    if subprocess.run(f"unshare -rm {mount}", shell=True, capture_output=True).returncode:
        pytest.skip("needs a mount namespace")
    command = shlex.join(map(str, [*HARDSCHED, *words]))
    script = f"{mount}; head -c {used}k /dev/zero > {folder}/used; {command}; code=$?; ls -A {folder}; exit $code"
    return subprocess.run(["unshare", "-rm", "sh", "-c", script], capture_output=True, text=True)


@pytest.mark.parametrize(
    ("name", "folder", "used"),
    [
        *((name, "out", 8) for name in ("export", "certify", "suite", "test-solver")),
        *((name, "tmp", 4) for name in ("generate", "suite", "test-solver")),
    ],
)
def test_a_full_disk_is_named_and_nothing_is_left_on_it(name, folder, used):
    ran = on_small_disk(folder, 8, used, COMMANDS[name])
    assert (ran.returncode, ran.stdout, ran.stderr.count("\n")) == (2, "used\n", 1), ran
    assert "the disk is full" in ran.stderr and folder in ran.stderr


@pytest.mark.parametrize("folder", ["out", "tmp"])
def test_a_disk_that_a_search_fills_with_its_proof(folder):
    ran = on_small_disk(folder, 16, 0, pigeons(7))
    assert (ran.returncode, ran.stdout, "the disk is full" in ran.stderr) == (2, "used\n", True), ran
    assert folder in ran.stderr


@pytest.mark.parametrize("name", COMMANDS)
def test_a_limit_on_the_size_of_files(name):
    import resource

    ran = subprocess.run(
        [*HARDSCHED, *COMMANDS[name]],
        capture_output=True,
        text=True,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100)),
    )
    assert (ran.returncode, "largest size allowed" in ran.stderr) == (2, True), ran
    assert leftovers() == []


def over_quota():
    raise OSError(errno.EDQUOT, os.strerror(errno.EDQUOT))


def test_a_quota_that_a_child_meets_is_bad_input_in_python():
    with pytest.raises(hardsched.InputError, match="quota is used up"), scratch_folder():
        list(race([over_quota], Deadline(60)))


def leftovers():
    return [*Path("tmp").iterdir(), *Path("out").rglob(".*")]


def stopped(command, ready, number, group=False):
    def as_in_a_terminal():
        signal.signal(signal.SIGHUP, signal.SIG_DFL)

    with subprocess.Popen(command, stderr=subprocess.PIPE, start_new_session=True, preexec_fn=as_in_a_terminal) as ours:
        while ours.poll() is None and not ready():
            time.sleep(0.01)
        (os.killpg if group else os.kill)(ours.pid, number)
        said = ours.communicate()[1]
    assert b"Traceback" not in said, said.decode()
    return ours.returncode


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGHUP])
@pytest.mark.parametrize("from_python", [False, True])
def test_a_stopped_search_leaves_no_draft(number, from_python):
    words = pigeons(14)
    script = f"import hardsched; hardsched.certify({words[1]!r}, {words[3]!r}, time_limit=300, output='out/a/b')"
    command = [sys.executable, "-c", script] if from_python else [*HARDSCHED, *words]
    assert stopped(command, lambda: any(Path("out").glob("**/.hardsched-*/*")), number) == -number
    assert [*Path("out").iterdir(), *leftovers()] == []


@pytest.mark.parametrize("group", [False, True])
@pytest.mark.parametrize("workers", ["1", "2"])
def test_a_stopped_suite_leaves_no_scratch_folder(workers, group):
    command = [*HARDSCHED, "suite", "hard", "-o", "out/suite", "--workers", workers]
    assert stopped(command, lambda: any(Path("tmp").glob("hardsched-*")), signal.SIGTERM, group) == -signal.SIGTERM
    assert leftovers() == []


def test_a_stopped_test_run_leaves_no_scratch_folder(tmp_path):
    hardsched.certify(Scheduling("makespan", [Machine("m")], [Job("j", 1)]), output="bundle")
    solver = f"sh -c 'touch {tmp_path}/started; exec sleep 600' {{instance}}"
    command = [*HARDSCHED, "test-solver", "bundle", "--run", solver, "--time-limit", "300", "-o", "out/run"]
    assert stopped(command, Path("started").exists, signal.SIGTERM) == -signal.SIGTERM
    assert leftovers() == []


@pytest.mark.parametrize("block", ["Dropping()", "with suppress(BaseException): stop()", "Thread(target=also).start()"])
def test_a_signal_is_not_lost_wherever_it_arrives(block):
    script = f"""
import os, signal, time
from contextlib import suppress
from threading import Thread
from hardsched.formats.output import scratch_folder

def stop():
    os.kill(os.getpid(), signal.SIGTERM)
    time.sleep(600)

def also():
    with scratch_folder():
        stop()

class Dropping:
    __del__ = staticmethod(stop)

with scratch_folder():
    {block}
    time.sleep(600)
"""
    ran = subprocess.run([sys.executable, "-c", script], capture_output=True)
    assert (ran.returncode, ran.stderr, leftovers()) == (-signal.SIGTERM, b"", [])


def test_a_programs_own_handler_is_left_alone_and_the_default_comes_back():
    def own(*_):
        pass

    before = signal.getsignal(signal.SIGTERM)
    try:
        for handler in (own, signal.SIG_IGN):
            signal.signal(signal.SIGTERM, handler)
            with scratch_folder():
                assert signal.getsignal(signal.SIGTERM) is handler
        signal.signal(signal.SIGTERM, signal.SIG_DFL)
        assert run(*COMMANDS["export"]).code == 0
        assert signal.getsignal(signal.SIGTERM) is signal.SIG_DFL
    finally:
        signal.signal(signal.SIGTERM, before)
