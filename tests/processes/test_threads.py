"""Calls from a process with threads, which go through the fork server."""

import importlib
import os
import signal
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import psutil
import pytest
from command_line import EXAMPLES

import hardsched
from hardsched import InputError, Job, LimitError, Machine, Scheduling
from hardsched.processes.deadline import Deadline, race
from hardsched.processes.parallel import Spread
from hardsched.reductions.chatter import prints_aside

TYPED = """
from __future__ import annotations
import enum, functools, threading, typing
from dataclasses import dataclass
import neighbour

T = typing.TypeVar("T")
LOCK, FACTOR = threading.Lock(), 1

class Mode(enum.Enum):
    FAST = 1

@dataclass
class Box(typing.Generic[T]):
    value: T
    mode: Mode = Mode.FAST

    @functools.cached_property
    def scaled(self):
        return self.value * FACTOR

@functools.lru_cache(8)
def fibonacci(n):
    return n if n < 2 else fibonacci(n - 1) + fibonacci(n - 2)

def answer():
    with LOCK:
        return Box(fibonacci(10)).scaled + neighbour.ONE, Box(0).mode is Mode.FAST
"""


@pytest.fixture(autouse=True)
def threaded(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    threading.Thread(target=(done := threading.Event()).wait).start()
    yield
    done.set()
    for name in ("mine", "neighbour"):
        sys.modules.pop(name, None)


def in_child(function):
    (found,) = race([lambda: [function()]], Deadline(60))
    return found


def module(name, text):
    Path(f"{name}.py").write_text(text)
    importlib.invalidate_caches()
    return importlib.import_module(name)


def test_one_server_without_threads_serves_every_search():
    import numpy  # noqa: F401

    (server,) = {in_child(os.getppid) for _ in range(3)}
    assert (psutil.Process(server).ppid(), psutil.Process(server).num_threads()) == (os.getpid(), 1)
    assert not psutil.Process(server).children()


def test_a_killed_server_is_replaced():
    os.kill(server := in_child(os.getppid), signal.SIGKILL)
    assert in_child(os.getppid) not in (server, os.getpid())


def test_a_child_has_the_callers_folder_variables_path_and_streams_as_they_are_now(monkeypatch, capfd):
    monkeypatch.setenv("GONE", "1")
    in_child(os.getpid)
    Path("later").mkdir()
    Path("later/late.py").write_text("WORD = 'found'")
    monkeypatch.syspath_prepend("later")
    monkeypatch.delenv("GONE")
    monkeypatch.setenv("NEW", "2")

    def look():
        print("heard")
        return os.getcwd(), os.getenv("GONE"), os.getenv("NEW"), importlib.import_module("late").WORD

    assert in_child(look) == (os.getcwd(), None, "2", "found")
    assert capfd.readouterr().out == "heard\n"


def test_a_search_outlives_the_thread_that_started_it():
    def search():
        yield 1
        while not os.path.exists("go"):
            pass
        yield 2

    results = race([search], Deadline(60))
    with ThreadPoolExecutor(1) as thread:
        assert thread.submit(next, results).result() == 1
    Path("go").touch()
    assert list(results) == [2]


def test_many_threads_search_at_once():
    def optimum(k):
        """Longest first gives 7k, and 3k+3k beside 2k+2k+2k is even."""
        jobs = [Job(f"j{i}", k * time) for i, time in enumerate([3, 3, 2, 2, 2])]
        result = hardsched.certify(Scheduling("makespan", [Machine("a"), Machine("b")], jobs), time_limit=60)
        return result.status, result.value

    with ThreadPoolExecutor(6) as threads:
        assert list(threads.map(optimum, range(1, 13))) == [("optimal", 6 * k) for k in range(1, 13)]


def test_a_module_travels_as_it_is_now():
    neighbour = module("neighbour", "ONE = 1")
    neighbour.mine = mine = module("mine", TYPED)
    mine.FACTOR = 10
    os.remove("mine.py")
    assert in_child(mine.answer) == (551, True)
    assert in_child(lambda: mine.Box(3)) == mine.Box(3)


def test_an_error_cites_the_users_file_and_line():
    mine = module("mine", "def answer():\n    return 1 / 0")
    with pytest.raises(RuntimeError, match=r'mine.py", line 2, in answer'):
        in_child(mine.answer)


def test_a_module_that_cannot_travel_is_imported_anew():
    mine = module("mine", "NUMBERS = (n for n in [7])\ndef answer(): return next(NUMBERS)")
    assert in_child(mine.answer) == 7
    os.remove("mine.py")
    with pytest.raises(InputError, match="cannot load"):
        in_child(mine.answer)
    hardsched.certify(Scheduling("makespan", [Machine("m")], [Job("j", 1)]), output="bundle")
    with pytest.raises(InputError, match="cannot load"):
        hardsched.test_solver("bundle", mine.answer)


@pytest.mark.parametrize("addition", ["", "UNSENDABLE = (n for n in [])"])
def test_a_reductions_file_brings_its_neighbours(addition):
    Path("theirs").mkdir()
    Path("theirs/neighbour.py").write_text("SLACK = 1")
    Path("theirs/wrong.py").write_text(f"""
from hardsched import *
import neighbour
{addition}
def instance(source: BinPacking):
    jobs = [Job(f"j{{i}}", size) for i, size in enumerate(source.sizes)]
    return Scheduling("makespan", [Machine(f"m{{i}}") for i in range(source.bins)], jobs)
def claim(source):
    return Claim(threshold=source.capacity + neighbour.SLACK)
""")
    assert hardsched.validate("theirs/wrong.py").counterexample.failed == "soundness"


def test_a_library_that_starts_a_thread_stays_out_of_the_server(monkeypatch):
    Path("site-packages").mkdir()
    monkeypatch.syspath_prepend(os.path.abspath("site-packages"))
    text = "import threading\nthreading.Thread(target=threading.Event().wait, daemon=True).start()\nONE = 1"
    Path("site-packages/neighbour.py").write_text(text)
    neighbour = importlib.import_module("neighbour")
    os.kill(in_child(os.getppid), signal.SIGKILL)  # The next server has this path.
    one, server = in_child(lambda: (neighbour.ONE, os.getppid()))
    assert (one, psutil.Process(server).num_threads()) == (1, 1)


def test_a_workers_error_or_death_reaches_the_caller():
    assert dict(Spread(2).results(lambda n: n * n, range(5), "")) == {0: 0, 1: 1, 2: 4, 3: 9, 4: 16}
    with pytest.raises(ZeroDivisionError):
        list(Spread(2).results(lambda n: 1 / n, [1, 0, 2], ""))
    with pytest.raises(LimitError, match="died"):
        list(Spread(2).results(os._exit, [1], ""))


@pytest.mark.parametrize("setting", [None, "3"])
def test_a_solver_gets_the_users_own_variables(setting, monkeypatch):
    monkeypatch.delenv("OPENBLAS_NUM_THREADS", raising=False)
    if setting:
        monkeypatch.setenv("OPENBLAS_NUM_THREADS", setting)
    hardsched.certify(Scheduling("makespan", [Machine("m")], [Job("j", 1)]), output="bundle")
    command = ["sh", "-c", 'echo "${OPENBLAS_NUM_THREADS-None}" >&2; exit 1', "{instance}"]
    (run,) = hardsched.test_solver("bundle", command, shrink=False, workers=2).runs
    assert run.reason.endswith(f": {setting}")


def test_pictures_drawn_at_once_are_those_drawn_alone():
    import matplotlib

    result, settings = hardsched.solve(EXAMPLES / "workshop.json"), dict.copy(matplotlib.rcParams)
    names = ["a.svg", "b.png", "c.html", "d.pdf", "e.svg"]
    alone = [hardsched.show(result, output=name).data for name in names]
    with ThreadPoolExecutor(4) as threads:
        assert list(threads.map(lambda name: hardsched.show(result, output=f"2{name}").data, names)) == alone
    assert dict.copy(matplotlib.rcParams) == settings


def test_standard_output_comes_back_in_whatever_order_threads_leave():
    before, first, second = sys.stdout, prints_aside(), prints_aside()
    for each in (first, second):
        each.__enter__()
    first.__exit__(None, None, None)
    assert sys.stdout is sys.stderr
    second.__exit__(None, None, None)
    assert sys.stdout is before
