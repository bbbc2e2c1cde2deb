"""The fork server: a fresh interpreter without threads, which forks in place of a caller that has them.

A request is one byte on its standard input, with five descriptors and the leash on which the rest follows. The server
answers on the leash once the child runs, sends the child each signal that comes there, and closes it when the child has
ended. It stops every child whose leash is dropped, and ends when it has neither a caller nor a child.
"""

from __future__ import annotations

import importlib
import os
import signal
import socket
import subprocess
import sys
import tempfile
import warnings
from collections.abc import Iterable
from contextlib import suppress
from functools import partial
from multiprocessing.connection import Connection, wait
from typing import Any, NamedTuple

from hardsched import limits
from hardsched.processes.links import Link, live
from hardsched.processes.system import fork, has_threads, interpreter, private, signals_held, threadless

SOLVERS = ("highspy", "hypothesis", "networkx", "numpy", "ortools.sat.python.cp_model", "pysolvers")
"""Slow to import, and known to start no thread in a `threadless` environment."""

_LOOK_SECONDS = 1.0


class Setting(NamedTuple):
    """What a fork would have taken from the caller."""

    environment: dict[str, str]
    path: list[str]
    arguments: list[str]
    temporary: str | None
    recursion: int
    limits: dict[str, int]
    filters: list[Any]

    @classmethod
    def here(cls) -> Setting:
        sizes = {name: value for name, value in vars(limits).items() if name.isupper()}
        filters = [each for each in warnings.filters if each[2].__module__ in ("builtins", "hardsched.errors")]
        recursion = sys.getrecursionlimit()
        return cls(threadless(os.environ.copy()), sys.path, sys.argv, tempfile.tempdir, recursion, sizes, filters)

    def adopt(self) -> None:
        for name in os.environ.keys() - self.environment.keys():
            del os.environ[name]
        os.environ.update(self.environment)
        sys.path[:], sys.argv, tempfile.tempdir = self.path, self.arguments, self.temporary
        sys.path_importer_cache.clear()
        sys.setrecursionlimit(self.recursion)
        vars(limits).update(self.limits)
        warnings.resetwarnings()
        warnings.filters.extend(self.filters)  # type: ignore[attr-defined]


class _Kept(NamedTuple):
    leash: Connection
    ending: int


def serve(caller: int) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    signal.pthread_sigmask(signal.SIG_SETMASK, ())
    requests = private(socket.socket(fileno=os.dup(0)))
    woken, waker = map(private, socket.socketpair())
    waker.setblocking(False)
    signal.set_wakeup_fd(waker.fileno(), warn_on_full_buffer=False)
    signal.signal(signal.SIGCHLD, lambda *_: None)
    children: dict[int, _Kept] = {}
    tried: set[str] = set()
    listening = [requests]
    while listening or children:
        leashes = [child.leash for child in children.values() if not child.leash.closed]
        ready = wait([woken, *listening, *leashes], _LOOK_SECONDS)
        orphaned = os.getppid() != caller
        if woken in ready:
            woken.recv(4096)
        for pid, (leash, ending) in list(children.items()):
            if os.waitpid(pid, os.WNOHANG)[0]:
                del children[pid]
                leash.close()
            elif leash in ready or (orphaned and not leash.closed):
                try:
                    os.kill(pid, ending if orphaned else leash.recv())
                except (EOFError, OSError):
                    os.kill(pid, ending)
                    leash.close()
        if orphaned:
            listening = []
        elif requests in ready:
            if descriptors := socket.recv_fds(requests, 1, 6)[1]:
                _answer(descriptors, children, tried)
            else:
                listening = []
    os._exit(0)


def _answer(descriptors: list[int], children: dict[int, _Kept], tried: set[str]) -> None:
    leash, theirs = private(Connection(descriptors[0])), descriptors[1:]
    try:
        ending, imports = leash.recv()
        _import(name for name in imports if name not in tried)
        tried.update(imports)
        children[_start(theirs, ending)] = _Kept(leash, ending)
        leash.send(None)
    except (EOFError, ConnectionError):
        pass
    except OSError as error:
        with suppress(OSError):
            leash.send(error)
    finally:
        for descriptor in theirs:
            os.close(descriptor)


def _import(names: Iterable[str]) -> None:
    """Someone else's library is tried in a child first. If it starts threads or fails, each child imports it."""

    def probe(name: str) -> None:
        signal.alarm(60)
        importlib.import_module(name)
        os._exit(has_threads())

    for name in names:
        if name in sys.modules or has_threads():
            continue
        is_known = name in SOLVERS or name.partition(".")[0] in ("hardsched", "ortools")
        if is_known or os.waitpid(fork(partial(probe, name)), 0)[1] == 0:
            with suppress(Exception):
                importlib.import_module(name)


def _start(descriptors: list[int], ending: int) -> int:
    """Where even this process has threads, as under some debuggers, each child is a fresh interpreter."""
    child = partial(_become_child, descriptors, os.getpid(), ending)
    if not has_threads():
        return fork(child)
    with signals_held():
        process = subprocess.Popen(interpreter(child), pass_fds=descriptors)
    process.returncode = 0  # The loop reaps it, and Popen must not.
    return process.pid


def _become_child(descriptors: list[int], server: int, ending: int) -> None:
    def work(link: Link) -> None:
        setting, parcel = link.receive()
        setting.adopt()
        parcel.open()(link)

    connection, folder, *streams = descriptors
    signal.signal(signal.SIGCHLD, signal.SIG_DFL)
    os.set_inheritable(connection, False)
    os.fchdir(folder)
    for number, stream in enumerate(streams):
        os.dup2(stream, number)
    for descriptor in (folder, *streams):
        os.close(descriptor)
    live(work, Connection(connection), server, ending)
