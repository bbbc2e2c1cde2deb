"""Whole programs that call hardsched: with threads, with native threads, in a pool, and on a system that lacks things.

None has a `__main__` guard. Five jobs of 3, 3, 2, 2, 2 on two machines have the optimum 6, as 3+3 and 2+2+2.
"""

import json
import os
import signal
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import psutil
import pytest

import hardsched
from hardsched import Job, Machine, Scheduling

START = """
import json, os, sys, threading
import hardsched
from hardsched import *

FIVE = Scheduling("makespan", [Machine("a"), Machine("b")], [Job(f"j{i}", t) for i, t in enumerate([3, 3, 2, 2, 2])])

def boast(instance):
    return {"status": "optimal", "placements": [{"job": job.id, "machine": "a"} for job in instance.jobs]}
"""
THREAD = "threading.Thread(target=threading.Event().wait, daemon=True).start()\n"
NO_FORK = "os.register_at_fork(before=lambda caller=os.getpid(): os.getpid() == caller and os._exit(77))\n"
HIGHS = """
import highspy

def use_highs():
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("threads", 4)
    items = [highs.addBinary(obj=-(7 * i % 11 + 5)) for i in range(30)]
    for row in range(1, 4):
        highs.addConstr(sum((i * row % 13 + 3) * item for i, item in enumerate(items)) <= 97)
    highs.run()

def with_highs(instance):
    use_highs()
    return boast(instance)

def counts(_=None):
    return hardsched.test_solver("bundle", with_highs, shrink=False, time_limit=20).counts

use_highs()
"""


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    jobs = [Job(f"j{i}", time) for i, time in enumerate([3, 3, 2, 2, 2])]
    hardsched.certify(Scheduling("makespan", [Machine("a"), Machine("b")], jobs), output="bundle")
    Path("tmp").mkdir()
    monkeypatch.setenv("TMPDIR", str(tmp_path / "tmp"))
    monkeypatch.setenv("PYTHONPATH", str(Path(hardsched.__file__).parents[1]))
    yield
    assert eventually(lambda: not strays()), strays()


def strays():
    """The processes that run in this test's folder."""
    found = []
    for process in psutil.process_iter():
        with suppress(psutil.Error):
            found += [process] * (process.pid != os.getpid() and Path(process.cwd()).is_relative_to(Path.cwd()))
    return [process for process in found if "hardsched.processes.server" not in cmdline(process) or is_theirs(process)]


def cmdline(process):
    with suppress(psutil.Error):
        return " ".join(process.cmdline())
    return ""


def is_theirs(process):
    """The test runner's own fork server may have been started here too."""
    with suppress(psutil.Error):
        return process.ppid() != os.getpid()
    return False


def eventually(condition):
    for _ in range(1200):
        if condition():
            return True
        time.sleep(0.05)
    return False


def printed(*parts):
    Path("script.py").write_text(START + "".join(parts))
    done = subprocess.run([sys.executable, "script.py"], capture_output=True, text=True, timeout=200)
    assert (done.returncode, done.stderr) == (0, "")
    return [json.loads(line) for line in done.stdout.splitlines()]


def test_a_program_with_a_thread_is_never_forked_and_its_top_runs_once():
    script = """
from functools import cache

@cache
def machine(depth):
    return machine(depth - 1) if depth else "a"

def instance(source: BinPacking):
    jobs = [Job(f"j{i}", size) for i, size in enumerate(source.sizes)]
    return Scheduling("makespan", [Machine(f"m{i}") for i in range(source.bins)], jobs)

claim = lambda source: Claim(threshold=source.capacity + 1)
lazy = lambda instance: Schedule([Placement(job.id, machine(2)) for job in instance.jobs])
print(json.dumps([
    certify(FIVE).value,
    solve(FIVE, algorithm="cp-sat").value,
    test_solver("bundle", lazy, workers=2).counts,
    test_solver("bundle", boast, shrink=False).counts,
    test_solver("bundle", solver="highs").counts,
    validate(sys.modules["__main__"], workers=2).counterexample.failed,
]))
"""
    expected = [6, 6, {"suboptimal": 1}, {"false-optimum": 1}, {"pass": 1}, "soundness"]
    assert printed(THREAD, NO_FORK, script) == [expected]


def test_a_wrong_solver_is_caught_after_the_caller_has_used_highs():
    assert printed(HIGHS, NO_FORK, "print(json.dumps(counts()))") == [{"false-optimum": 1}]


def test_a_pools_worker_has_workers_of_its_own_and_no_dead_threads_of_highs():
    script = """
import multiprocessing, warnings
warnings.simplefilter("ignore", DeprecationWarning)

def nested(_):
    return [counts(), test_solver("bundle", boast, shrink=False, workers=2).counts]

counts()
with multiprocessing.get_context("fork").Pool(1) as pool:
    print(json.dumps(pool.map(nested, [0])[0]))
print(json.dumps(counts()))
"""
    assert printed(HIGHS, script) == [[{"false-optimum": 1}] * 2, {"false-optimum": 1}]


def test_an_object_that_cannot_be_sent_serves_a_lone_thread_and_is_named_to_others():
    script = """
numbers = (n for n in range(9))
stuck = lambda instance: next(numbers) or boast(instance)
print(json.dumps(test_solver("bundle", stuck, shrink=False).counts))
"""
    again = """
try:
    test_solver("bundle", stuck)
except InputError as error:
    print(json.dumps("generator" in str(error) and "inside the function" in str(error)))
"""
    assert printed(script, THREAD, again) == [{"false-optimum": 1}, True]


def test_where_every_interpreter_starts_a_thread_nothing_forks(monkeypatch):
    Path("site").mkdir()
    Path("site/sitecustomize.py").write_text(
        f"import os, threading\n{THREAD}os.register_at_fork(before=lambda: open({os.path.abspath('forked')!r}, 'w'))"
    )
    monkeypatch.setenv("PYTHONPATH", os.path.abspath("site"), prepend=os.pathsep)
    script = "print(json.dumps([certify(FIVE).value, test_solver('bundle', boast, shrink=False).counts]))"
    assert printed(script) == [[6, {"false-optimum": 1}]]
    assert not Path("forked").exists()


REFUSALS = """
for call in CALLS:
    try:
        call()
    except InputError as error:
        print(json.dumps(str(error)))
"""


def test_a_system_without_fork_is_told_so():
    calls = """
del os.fork
CALLS = [
    lambda: solve(FIVE, algorithm="sat"),
    lambda: test_solver("bundle", boast),
    lambda: validate("binpacking-to-makespan"),
    lambda: suite("smoke", "smoke", workers=2),
]
assert check("bundle").value == 6
"""
    assert ["use WSL" in line for line in printed(calls, REFUSALS)] == [True] * 4


@pytest.mark.parametrize("executable", ["nothing", "false"])
def test_an_embedded_python_without_an_interpreter_is_told_so(executable):
    calls = f"sys.executable = {executable!r}\nCALLS = [lambda: solve(FIVE, algorithm='sat')]"
    assert ["sys.executable" in line for line in printed(THREAD, calls, REFUSALS)] == [True]


@pytest.mark.parametrize("threads", ["", THREAD], ids=["alone", "threaded"])
@pytest.mark.parametrize(("workers", "by"), [(1, signal.SIGINT), (2, signal.SIGTERM), (2, signal.SIGKILL)])
def test_a_stopped_program_leaves_no_solver_and_no_folder(threads, workers, by):
    script = f"""
import signal, time
signal.signal(signal.SIGINT, signal.default_int_handler)
signal.signal(signal.SIGTERM, signal.default_int_handler)

def sleeper(instance):
    open("started", "w").close()
    time.sleep(600)

try:
    test_solver("bundle", sleeper, time_limit=600, workers={workers})
except KeyboardInterrupt:
    print(os.listdir("tmp"))
"""
    command = [sys.executable, "-W", "ignore", "-c", START + threads + script]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as program:
        assert eventually(Path("started").exists)
        program.send_signal(by)
        assert program.communicate(timeout=60)[0] == ("" if by == signal.SIGKILL else "[]\n")
    assert eventually(lambda: not os.listdir("tmp"))
