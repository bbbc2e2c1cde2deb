"""One timed run in a child of its own, and the log that lets a benchmark resume."""

from __future__ import annotations

import importlib
import json
import multiprocessing
import os
import pkgutil
import resource
import signal
import time
import traceback
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import hardsched
from benchmarks import peers
from hardsched.processes import system
from hardsched.schedulers.choice import ENGINES

MEMORY = 4 * 2**30
_GRACE_SECONDS = 0.3


class Run(NamedTuple):
    status: str
    """A solver's own, or `timeout`, `memory` or `crash`."""
    value: str | None = None
    seconds: float = 0.0


def capped(work: Callable[[], tuple[object, ...]], limit: float, memory: int = MEMORY) -> Run:
    """Time `work`, which returns a status and a value first. An answer after the limit is a timeout."""
    reader, writer = multiprocessing.Pipe(duplex=False)

    def timed() -> None:
        try:
            os.setpgid(0, 0)
            signal.pthread_sigmask(signal.SIG_SETMASK, ())
            resource.setrlimit(resource.RLIMIT_AS, (_within_hard_limit(memory),) * 2)
            began = time.perf_counter()
            status, value, *_ = work()
            writer.send(Run(str(status), None if value is None else str(value), time.perf_counter() - began))
        except MemoryError:
            writer.send(Run("memory"))
        except Exception:
            traceback.print_exc()

    # After a bare fork, hardsched would not trust the child to fork again, and each run would start a fork server.
    child = system.fork(timed)
    writer.close()
    try:
        run = reader.recv() if reader.poll(limit + _GRACE_SECONDS) else Run("timeout", None, limit)
    except EOFError:
        run = Run("crash")
    finally:
        # The child first, in case it has no group yet; then whatever it started.
        for kill in (os.kill, os.killpg):
            with suppress(ProcessLookupError):
                kill(child, signal.SIGKILL)
        os.waitpid(child, 0)
        reader.close()
    return run._replace(status="timeout") if run.seconds > limit and run.status != "wrong" else run


def warm_up() -> list[str]:
    """Import all that a run may need, so that no time includes it. Returns the peers that are not installed."""
    for name in ("reductions", "sat", "schedulers", "certify", "api"):
        package = importlib.import_module(f"hardsched.{name}")
        for module in pkgutil.walk_packages(package.__path__, f"{package.__name__}."):
            importlib.import_module(module.name)
    needed = [library for engine in ENGINES.values() for library in engine.imports]
    for library in ("networkx", "pysolvers", "pysat.solvers", *needed):
        importlib.import_module(library)
    hardsched.list()
    return peers.warm_up()


def markdown(titles: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [titles, ["---", *["---:"] * (len(titles) - 1)], *rows]
    return "\n".join(f"| {' | '.join(cells)} |" for cells in lines)


def _within_hard_limit(memory: int) -> int:
    hard = resource.getrlimit(resource.RLIMIT_AS)[1]
    return memory if hard == resource.RLIM_INFINITY else min(memory, hard)


class Log:
    """Runs as JSON Lines. A fresh start is marked, so that resuming never picks up the runs of an earlier one."""

    def __init__(self, path: Path, resume: bool) -> None:
        self._path = path
        self._runs: dict[str, Run] = {}
        path.parent.mkdir(parents=True, exist_ok=True)
        text = path.read_text(encoding="utf-8") if path.exists() else ""
        for line in text.splitlines() if resume else ():
            # An interruption may have cut a line short.
            with suppress(ValueError, KeyError, TypeError):
                record = json.loads(line)
                if "started" in record:
                    self._runs.clear()
                else:
                    self._runs[json.dumps(record["of"])] = Run(*(record[key] for key in Run._fields))
        if text and not text.endswith("\n"):
            self._append("")
        if not resume:
            self._append(json.dumps({"started": time.strftime("%Y-%m-%d %H:%M:%S")}))

    def once(self, key: dict[str, object], measure: Callable[[], Run]) -> Run:
        if (name := json.dumps(key)) not in self._runs:
            self._runs[name] = measure()
            self._append(json.dumps({"of": key, **self._runs[name]._asdict()}))
        return self._runs[name]

    def _append(self, line: str) -> None:
        with self._path.open("a", encoding="utf-8") as file:
            file.write(line + "\n")
