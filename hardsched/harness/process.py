"""Runs a solver under limits that hold for its whole process tree, and leaves none of that tree running.

Each run has a supervisor. On Linux it adopts every orphan below it, so that a process which detaches itself
is still found; elsewhere the solver's process group is all that can be reached.
"""

from __future__ import annotations

import ctypes
import os
import pickle
import resource
import select
import signal
import subprocess
import sys
import time
import traceback
from collections import deque
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import NamedTuple

import psutil

from hardsched.formats.output import erase, scratch_file
from hardsched.kernel.errors import InputError
from hardsched.processes import system
from hardsched.processes.children import Child, stop
from hardsched.processes.links import Link
from hardsched.processes.parcels import Parcel

FILE_BYTES = 2**28
"""The most that a solver may write into one file."""

_KEPT_BYTES = (2**26, 2**12)
_LOOK_SECONDS = 0.04
_PREPARING_SECONDS = 300
_PR_SET_CHILD_SUBREAPER = 36

Call = Callable[[Callable[[], None]], object]
"""Runs in a process of its own. It calls its argument when it is prepared, and the limits count from then."""
Program = Sequence[str] | Call


class Limits(NamedTuple):
    seconds: float
    megabytes: float


class Finished(NamedTuple):
    ending: str
    """exit, timeout, memory; or unstarted, with the system's error number as the code."""
    code: int
    """Negative for a signal."""
    stdout: bytes
    stderr: bytes
    """Of both streams, only the end is kept."""
    seconds: float


def run(program: Program, folder: Path, limits: Limits, variables: dict[str, str] | None = None) -> Finished:
    """`variables` are added to the environment."""
    # Only the function's own process opens the parcel, since its imports may start threads.
    parcel = Parcel.unless_forking(program) if callable(program) else None
    work = partial(_supervise, partial(_opened, parcel) if parcel else program, folder, limits, variables, FILE_BYTES)
    supervisor = Child(work, tidy=True, imports=parcel.imports if parcel else ())
    try:
        finished: Finished = supervisor.receive()
    except EOFError:
        finished = Finished("exit", -signal.SIGKILL, b"", b"the process that watched it was killed", 0.0)
    finally:
        stop(supervisor)
    return finished


def _opened(parcel: Parcel, prepared: Callable[[], None]) -> None:
    parcel.open()(prepared)


def _supervise(
    program: Program, folder: Path, limits: Limits, variables: dict[str, str] | None, file_bytes: int, link: Link
) -> None:
    stopped: list[object] = []
    signal.signal(signal.SIGTERM, lambda *_: stopped.append(True))
    os.setsid()
    signal.signal(signal.SIGINT, signal.default_int_handler)
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_CHILD_SUBREAPER, 1)
    for kind, most in ((resource.RLIMIT_FSIZE, file_bytes), (resource.RLIMIT_CORE, 0)):
        with suppress(ValueError):
            resource.setrlimit(kind, (most, most))
    system.restore_environment()
    os.environ.update(variables or {})
    finished = _watch(program, folder, limits, stopped)
    if stopped:  # The caller may be dead, and unable to tidy up.
        erase(folder)
    else:
        link.send(finished)


def _watch(program: Program, folder: Path, limits: Limits, stopped: list[object]) -> Finished:
    (out, out_end), (err, err_end), (preparing, preparing_end) = os.pipe(), os.pipe(), os.pipe()
    tails = {out: _Tail(_KEPT_BYTES[0]), err: _Tail(_KEPT_BYTES[1]), preparing: _Tail(_KEPT_BYTES[1])}
    started = time.monotonic()
    try:
        solver = _start(program, folder, out_end, err_end, preparing_end)
    except OSError as error:
        return Finished("unstarted", error.errno or 0, b"", b"", 0.0)
    for end in (out_end, err_end, preparing_end):
        os.close(end)
    streams = [out, err, preparing] if callable(program) else [out, err]
    ending, code, megabytes, next_look = "timeout", 0, limits.megabytes, started + _LOOK_SECONDS
    try:
        while not stopped:
            if (now := time.monotonic()) >= started + (_PREPARING_SECONDS if preparing in streams else limits.seconds):
                break
            if (ended := os.waitpid(solver, os.WNOHANG))[0]:
                ending, code = "exit", os.waitstatus_to_exitcode(ended[1])
                break
            if now >= next_look and preparing not in streams:
                if _megabytes(psutil.Process().children(recursive=True)) > megabytes:
                    ending = "memory"
                    break
                next_look = time.monotonic() + _LOOK_SECONDS
            # With both streams closed, the end is usually a moment away.
            for ready in _readable(streams, _LOOK_SECONDS if streams else min(0.01, (now - started) / 100)):
                if not tails[ready].read(ready) or ready == preparing:
                    streams.remove(ready)
                if ready == preparing and (said := bytes(tails[ready])).isdigit():
                    started, megabytes = time.monotonic(), megabytes + int(said)
        seconds = time.monotonic() - started
    finally:
        _kill_all(solver)
    for stream in streams:
        while _readable([stream], 0) and tails[stream].read(stream):
            pass
    if (said := bytes(tails[preparing])) and not said.isdigit():
        raise InputError(said.decode(errors="replace"))
    return Finished(ending, code, bytes(tails[out]), bytes(tails[err]), seconds)


def _start(program: Program, folder: Path, out: int, err: int, preparing: int) -> int:
    """A command starts in the folder, and a function where its caller is."""
    if not callable(program):
        popen = subprocess.Popen(
            program, stdin=subprocess.DEVNULL, stdout=out, stderr=err, cwd=folder, start_new_session=True
        )
    elif not system.has_threads():
        return system.fork(partial(_call, program, out, err, preparing))
    else:
        with scratch_file() as file:
            pickle.dump(partial(_call, program, out, err, preparing), file)
            file.seek(0)
            popen = subprocess.Popen(system.interpreter(_call_input), stdin=file, pass_fds=(out, err, preparing))
    popen.returncode = 0  # The caller reaps it, and Popen must not.
    return popen.pid


def _call_input() -> None:
    pickle.load(sys.stdin.buffer)()


def _call(program: Call, out: int, err: int, preparing: int) -> None:
    """Into `preparing` go the megabytes that it starts with, which are not its doing; or why it cannot start."""
    is_prepared = False

    def prepared() -> None:
        nonlocal is_prepared
        is_prepared = True
        os.write(preparing, b"%d" % _megabytes([psutil.Process()]))

    code = 1
    try:
        os.setsid()
        signal.signal(signal.SIGTERM, signal.SIG_DFL)
        signal.pthread_sigmask(signal.SIG_UNBLOCK, system.STOP_SIGNALS)
        os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
        os.dup2(out, 1)
        os.dup2(err, 2)
        os.close(out)
        os.close(err)
        sys.stdout, sys.stderr = (os.fdopen(number, "w", buffering=1, closefd=False) for number in (1, 2))
        program(prepared)
        code = 0
    except BaseException as error:
        if isinstance(error, InputError) and not is_prepared:
            os.write(preparing, str(error)[:500].encode(errors="replace"))
        traceback.print_exc()
    finally:
        os._exit(code)


class _Tail:
    def __init__(self, most: int) -> None:
        self.most, self.size = most, 0
        self.chunks: deque[bytes] = deque()

    def read(self, stream: int) -> bool:
        self.chunks.append(chunk := os.read(stream, 2**16))
        self.size += len(chunk)
        while self.size - len(self.chunks[0]) > self.most:
            self.size -= len(self.chunks.popleft())
        return bool(chunk)

    def __bytes__(self) -> bytes:
        return b"".join(self.chunks)[-self.most :]


def _readable(streams: list[int], seconds: float) -> list[int]:
    """`select` would fail in a caller with over 1,024 open files, and `poll` cannot wait under a millisecond."""
    if not streams:
        time.sleep(seconds)
        return []
    poll = select.poll()
    for stream in streams:
        poll.register(stream, select.POLLIN)
    return [stream for stream, _ in poll.poll(1000 * seconds)]


def _megabytes(processes: list[psutil.Process]) -> float:
    """Resident memory that is not backed by files."""
    total = 0
    for process in processes:
        with suppress(psutil.Error):
            memory = process.memory_info()
            total += memory.rss - getattr(memory, "shared", 0)
    return total / 2**20


def _kill_all(solver: int) -> None:
    """Until no child is left: a killed process's own children become ours."""
    with suppress(ProcessLookupError, PermissionError):
        os.killpg(solver, signal.SIGKILL)
    with suppress(ChildProcessError):
        while True:
            if os.waitpid(-1, os.WNOHANG)[0] == 0:
                for process in psutil.Process().children(recursive=True):
                    with suppress(psutil.Error):
                        process.kill()
                time.sleep(0.001)
