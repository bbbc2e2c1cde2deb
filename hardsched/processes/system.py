"""What children need from the operating system: a safe fork, a fresh interpreter, and an end with their parent."""

from __future__ import annotations

import ctypes
import json
import multiprocessing
import os
import pickle
import signal
import sys
import threading
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Protocol, TypeVar
from weakref import WeakSet

from hardsched.kernel.errors import InputError

STOP_SIGNALS = {signal.SIGINT, signal.SIGTERM}

_PR_SET_PDEATHSIG = 1
_NO_THREADS = {"OPENBLAS_NUM_THREADS": "1", "JE_ARROW_MALLOC_CONF": "background_thread:false"}
"""Otherwise numpy and pyarrow start threads as they are imported."""
_REPLACED = "HARDSCHED_REPLACED_VARIABLES"


class _Closable(Protocol):
    def close(self) -> None: ...


C = TypeVar("C", bound=_Closable)
_private: WeakSet[_Closable] = WeakSet()
_sound_process = None if multiprocessing.parent_process() else os.getpid()


def require_fork(purpose: str) -> None:
    if not hasattr(os, "fork"):
        raise InputError(
            f"{purpose} needs Linux or macOS, since this system cannot fork a process: on Windows, use WSL"
        )


def has_threads() -> bool:
    """As the system counts them, since Python does not know those of a native library."""
    with suppress(OSError):
        return len(os.listdir("/proc/self/task")) > 1
    import psutil

    with suppress(psutil.Error, OSError):
        return psutil.Process().num_threads() > 1
    return True


def may_fork() -> bool:
    """A process that someone else forked has one thread, but its libraries may still wait for those that it lost."""
    return _sound_process == os.getpid() and not has_threads()


def fork(child: Callable[[], object]) -> int:
    """The child ends when its function does, and starts with `STOP_SIGNALS` held back until it has its own handlers."""
    global _sound_process
    sound = _sound_process == os.getpid()
    with signals_held():
        if pid := os.fork():
            return pid
        try:
            _sound_process = os.getpid() if sound else None
            signal.set_wakeup_fd(-1)  # Or the parent's event loop would take our signals for its own.
            child()
            os._exit(0)
        finally:
            os._exit(1)


@contextmanager
def signals_held() -> Iterator[None]:
    mask = signal.pthread_sigmask(signal.SIG_BLOCK, ())
    try:
        signal.pthread_sigmask(signal.SIG_BLOCK, STOP_SIGNALS)
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, mask)


def die_with(parent: int, by: int) -> None:
    """Linux sends the signal when the thread that started us ends, so that must be the parent's main one."""
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, by)
    if os.getppid() != parent:
        os._exit(1)


def interpreter(call: Callable[[], object]) -> list[str]:
    """The command for a fresh Python that makes this call of ours. It never runs the caller's script."""
    path = [os.path.abspath(entry) for entry in sys.path if isinstance(entry, str) and _is_reachable(entry)]
    if (home := str(Path(__file__).parents[2])) not in path:
        path.insert(0, home)
    code = f"import sys; sys.path[:] = {path!a}; import pickle; pickle.loads({pickle.dumps(call)!r})()"
    return [sys.executable or "python3", "-u", *["-B"] * sys.dont_write_bytecode, "-c", code]


def _is_reachable(entry: str) -> bool:
    """A relative entry is not, once the current folder has been deleted."""
    with suppress(OSError):
        return bool(os.path.abspath(entry))
    return False


def threadless(environment: Mapping[str, str]) -> dict[str, str]:
    replaced = json.dumps({name: environment.get(name) for name in _NO_THREADS})
    return {_REPLACED: replaced, **environment, **_NO_THREADS}


def keep_libraries_threadless() -> None:
    """For a process that is all ours, so that it can still fork after it has imported a solver."""
    os.environ.update({name: value for name, value in threadless(os.environ).items() if os.getenv(name) != value})


def restore_environment() -> None:
    """For someone else's solver, which gets the variables as the user set them."""
    for name, value in json.loads(os.environ.pop(_REPLACED, "{}")).items():
        os.environ.pop(name, None)
        if value is not None:
            os.environ[name] = value


def private(end: C) -> C:
    """Close this end of a connection in every fork, so that the other end sees when this process is gone."""
    _private.add(end)
    return end


def after_fork(call: Callable[[], object]) -> None:
    if hasattr(os, "register_at_fork"):
        os.register_at_fork(after_in_child=call)


class Lock:
    """For a module's state. It is reentrant, and free again in a fork, which lacks the thread that may hold it."""

    def __init__(self) -> None:
        self._renew()
        after_fork(self._renew)

    def _renew(self) -> None:
        self._lock = threading.RLock()

    def __enter__(self) -> None:
        self._lock.acquire()

    def __exit__(self, *_: object) -> None:
        with suppress(RuntimeError):  # In a fork made while it was held.
            self._lock.release()


def _close_private() -> None:
    for end in list(_private):
        with suppress(OSError):
            end.close()
    _private.clear()


after_fork(_close_private)
