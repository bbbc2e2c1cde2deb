"""The fork server: a fresh interpreter without threads, which forks in place of a caller that has them.

A request is one byte on its standard input, with the child's descriptors and a leash for the rest. The server
answers on the leash once the child runs, sends the child each signal that comes there, and closes it when the child has
ended. It stops every child whose leash is dropped, and ends when it has neither a caller nor a child.
"""

from __future__ import annotations

import gc
import importlib
import os
import signal
import socket
import subprocess
import sys
import warnings
from collections.abc import Iterable
from contextlib import suppress
from functools import partial
from multiprocessing.connection import Connection, wait
from typing import Any, NamedTuple

from hardsched.kernel import limits
from hardsched.processes.links import Link, live
from hardsched.processes.system import fork, has_threads, interpreter, private, signals_held, threadless

SOLVERS = ("highspy", "hypothesis", "networkx", "numpy", "ortools.sat.python.cp_model", "pysolvers")
"""Slow to import, and known to start no thread in a `threadless` environment."""

_LOOK_SECONDS = 1.0
_FOLLOWED = {"sys": ["path", "argv"], "tempfile": ["tempdir"], limits.__name__: [*filter(str.isupper, vars(limits))]}


class Setting(NamedTuple):
    """What a fork would have taken from the caller."""

    folder: str | None
    environment: dict[str, str]
    variables: dict[str, dict[str, Any]]
    """Of modules."""
    recursion: int
    filters: list[Any]

    @classmethod
    def here(cls) -> Setting:
        folder = None
        with suppress(OSError):
            folder = os.getcwd()
        variables = {
            module: {name: getattr(sys.modules[module], name) for name in names}
            for module, names in _FOLLOWED.items()
            if module in sys.modules
        }
        filters = [each for each in warnings.filters if each[2].__module__ in ("builtins", "hardsched.kernel.errors")]
        return cls(folder, threadless(os.environ.copy()), variables, sys.getrecursionlimit(), filters)

    def adopt(self) -> None:
        with suppress(OSError):
            os.chdir(self.folder or os.sep)
        for name in os.environ.keys() - self.environment.keys():
            del os.environ[name]
        os.environ.update(self.environment)
        for module, values in self.variables.items():
            vars(importlib.import_module(module)).update(values)
        sys.path_importer_cache.clear()
        sys.setrecursionlimit(self.recursion)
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
            if descriptors := socket.recv_fds(requests, 1, 5)[1]:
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
        gc.disable()  # It would walk over a large instance again and again while that is unpacked.
        setting, parcel = link.receive()
        setting.adopt()
        opened = parcel.open()
        gc.freeze()
        gc.enable()
        opened(link)

    connection, *streams = descriptors
    signal.signal(signal.SIGCHLD, signal.SIG_DFL)
    os.set_inheritable(connection, False)
    for number, stream in enumerate(streams):
        os.dup2(stream, number)
        os.close(stream)
    live(work, Connection(connection), server, ending)
