"""Starts and stops children: by a fork where this process has no threads, and otherwise through the fork server."""

from __future__ import annotations

import atexit
import importlib
import multiprocessing
import os
import signal
import socket
import subprocess
import sys
import time
from collections.abc import Iterable
from contextlib import ExitStack, suppress
from functools import partial
from multiprocessing.connection import Connection

from hardsched.kernel.errors import InputError, LimitError
from hardsched.processes import system
from hardsched.processes.links import Link, Work, live
from hardsched.processes.parcels import Parcel

_TIDY_SECONDS = 3.0
_preloaded: set[str] = set()


def preload(*modules: str) -> None:
    """Import these once, in the process that forks, rather than in every child."""
    _preloaded.update(modules)
    for module in modules:
        if module not in sys.modules and system.may_fork():
            importlib.import_module(module)


class Child(Link):
    """Runs `work` with the other end of this link, and never outlives this process.

    A `tidy` child is stopped by an exception, so that it stops its children and removes its files. Others are killed.
    """

    def __init__(self, work: Work, tidy: bool = False, imports: Iterable[str] = ()) -> None:
        system.require_fork("running a search or a worker")
        self._ending = int(signal.SIGTERM if tidy else signal.SIGKILL)
        self._pid: int | None = None
        self._leash: Connection | None = None
        self.waited = 0.0
        """The seconds for which the fork server kept it waiting, to start or to import."""
        parcel = Parcel.unless_forking(work)
        ours, theirs = multiprocessing.Pipe()
        super().__init__(ours)
        try:
            with theirs:
                if parcel:
                    self._ask_server(theirs, {*imports, *parcel.imports})
                else:
                    with system.signals_held():
                        self._pid = system.fork(partial(live, work, theirs, os.getpid(), self._ending))
            if parcel:
                from hardsched.processes.server import Setting

                self.send((Setting.here(), parcel))
        except BaseException as error:
            stop(self, patiently=False)
            if isinstance(error, OSError):
                raise LimitError(f"cannot start another process: {error.strerror}") from None
            raise

    def _ask_server(self, theirs: Connection, imports: set[str]) -> None:
        from hardsched.processes.server import SOLVERS

        imports |= _preloaded.copy() | {name for name in SOLVERS if name in sys.modules}
        started = time.monotonic()
        for _ in range(2):  # The server may have been killed since its last use.
            server = _Server.current()
            self._leash, held = map(system.private, multiprocessing.Pipe())
            try:
                with held, ExitStack() as stack:
                    stack.callback(os.close, null := os.open(os.devnull, os.O_RDWR))
                    streams = [number if _is_open(number) else null for number in range(3)]
                    socket.send_fds(server.requests, [b"."], [held.fileno(), theirs.fileno(), *streams])
                self._leash.send((self._ending, sorted(imports)))
                failure = self._leash.recv()
            except (EOFError, ConnectionError):
                server.retire()
                continue
            if failure:
                raise failure
            self.waited = time.monotonic() - started
            return
        raise _no_interpreter()

    def send(self, value: object, error: tuple[Exception, str] | None = None) -> None:
        with suppress(ConnectionError):  # The next `receive` tells why.
            super().send(value, error)

    def signal(self, number: int) -> None:
        with suppress(OSError):
            if self._leash:
                self._leash.send(number)
            elif self._pid:
                os.kill(self._pid, number)

    def wait(self, seconds: float | None) -> bool:
        """Whether it has ended within that time."""
        if self._leash:
            return self._leash.closed or self._leash.poll(seconds)
        end, pause = time.monotonic() + (seconds or 0), 0.0001
        with suppress(ChildProcessError):
            while self._pid and not os.waitpid(self._pid, 0 if seconds is None else os.WNOHANG)[0]:
                if time.monotonic() >= end:
                    return False
                time.sleep(pause := min(2 * pause, 0.01))
        self._pid = None
        return True


def stop(*children: Child, patiently: bool = True, close: bool = True) -> None:
    """All are told at once, so that none is left if the wait for another is interrupted."""
    for child in children:
        child.signal(child._ending)
    end = time.monotonic() + _TIDY_SECONDS * patiently
    for child in children:
        if child._ending == signal.SIGKILL or not child.wait(max(0, end - time.monotonic())):
            child.signal(signal.SIGKILL)
            if patiently or not child._leash:
                child.wait(None)
        for connection in filter(None, (child.connection, child._leash)) if close else ():
            connection.close()


class _Server:
    """Each process has its own, which all its threads share."""

    _lock = system.Lock()
    _current: _Server | None = None

    def __init__(self) -> None:
        from hardsched.processes.server import serve

        self.requests, theirs = map(system.private, socket.socketpair())
        with theirs, system.signals_held():
            try:
                self.process = subprocess.Popen(
                    system.interpreter(partial(serve, os.getpid())),
                    stdin=theirs.fileno(),
                    stdout=subprocess.DEVNULL,
                    stderr=subprocess.DEVNULL,
                    env=system.threadless(os.environ.copy()),
                )
            except (FileNotFoundError, PermissionError):
                raise _no_interpreter() from None

    @classmethod
    def current(cls) -> _Server:
        with cls._lock:
            cls._current = cls._current or cls()
            return cls._current

    @classmethod
    def forget(cls) -> None:
        if cls._current:
            cls._current.process.returncode = 0  # It is no child of this fork.
        cls._current = None

    def retire(self) -> None:
        """It ends with its last child."""
        with self._lock:
            if _Server._current is self:
                _Server._current = None
        with suppress(OSError):
            self.requests.shutdown(socket.SHUT_WR)
        with suppress(subprocess.TimeoutExpired):
            self.process.wait(0.5)


@atexit.register
def retire_server() -> None:
    """The next child that needs a server starts another."""
    if server := _Server._current:
        server.retire()


system.after_fork(_Server.forget)


def _no_interpreter() -> InputError:
    need = "a program with threads needs a second Python process for its searches"
    return InputError(f"{need}, but sys.executable ({sys.executable!r}) does not start one that imports hardsched")


def _is_open(stream: int) -> bool:
    """The number of a standard stream that was closed may have gone to another file, which is not inheritable."""
    with suppress(OSError):
        return os.get_inheritable(stream)
    return False
