"""Lets SIGTERM and SIGHUP end the process as they would anyway, but only once it has tidied up."""

from __future__ import annotations

import _thread
import os
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import NoReturn
from weakref import WeakSet

_SIGNALS = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]
_UNWINDING_SECONDS = 5.0


class _Stopped(BaseException):
    """Unwinds the stack, so that children are ended before their folders are removed."""

    def __init__(self) -> None:
        _state.raised.add(self)


@dataclass
class _State:
    chores: list[Callable[[], None]] = field(default_factory=list)
    """Of all threads."""
    guards: int = 0
    holds: int = 0
    received: int | None = None
    overdue: bool = False
    raised: WeakSet[_Stopped] = field(default_factory=WeakSet)


_state = _State()


@contextmanager
def tidy_stop() -> Iterator[None]:
    """Python lets only the main thread catch a signal. A signal that the program handles or ignores is left to it."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    state = _state
    state.guards += 1
    try:
        _swap(signal.SIG_DFL, _stop)
        yield
    finally:
        state.guards -= 1
        if not state.guards and state is _state:
            if state.received:
                _end(state.received)
            _swap(_stop, signal.SIG_DFL)


@contextmanager
def finally_(chore: Callable[[], None]) -> Iterator[None]:
    """Do the chore after the block, or before a signal ends the process. It must bear being done twice."""
    with tidy_stop():
        (chores := _state.chores).append(chore)
        try:
            yield
        finally:
            chore()
            chores.remove(chore)


@contextmanager
def unbroken() -> Iterator[None]:
    """A signal waits for the end of the block."""
    is_main = threading.current_thread() is threading.main_thread()
    _state.holds += is_main
    try:
        yield
    finally:
        _state.holds -= is_main
        if is_main and _state.received:
            _stop(_state.received, None)


def _stop(number: int, _: object) -> None:
    if not _state.received:
        _state.received = number
        sys.unraisablehook = lambda _: None
        _thread.start_new_thread(_insist, (_state, number))  # `threading` takes locks that the caller may hold.
    if _state.holds:
        return
    if _state.overdue or not _state.guards:
        _end(number)
    if not _state.raised:
        raise _Stopped


def _insist(state: _State, number: int) -> None:
    """Python drops an exception that is raised in a finalizer or in a fork's hook, and unwinding may get stuck."""
    end = time.monotonic() + _UNWINDING_SECONDS
    while True:
        time.sleep(0.1)
        state.overdue = time.monotonic() > end
        if state.overdue or not state.raised:
            os.kill(os.getpid(), number)


def _end(number: int) -> NoReturn:
    _state.holds += 1
    for chore in _state.chores[::-1]:
        chore()
    signal.signal(number, signal.SIG_DFL)
    signal.raise_signal(number)
    os._exit(128 + number)  # A container's first process is not ended by its own signal.


def _swap(old: object, new: signal.Handlers | Callable[[int, object], None]) -> None:
    for number in _SIGNALS:
        if signal.getsignal(number) is old:
            signal.signal(number, new)


def _forget() -> None:
    """A forked child must not tidy up for its parent."""
    global _state
    _state = _State()
    _swap(_stop, signal.SIG_DFL)


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_forget)
