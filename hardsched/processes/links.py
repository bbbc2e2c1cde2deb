"""The connection between a child and its caller, and the child's life at its end of it."""

from __future__ import annotations

import gc
import os
import pickle
import signal
import traceback
from collections.abc import Callable
from multiprocessing.connection import Connection
from typing import Any

from hardsched.processes.parcels import Parcel
from hardsched.processes.system import STOP_SIGNALS, die_with, keep_libraries_threadless, private


class Link:
    def __init__(self, connection: Connection) -> None:
        self.connection = private(connection)

    def send(self, value: object, error: tuple[Exception, str] | None = None) -> None:
        try:
            data = pickle.dumps((value, error))
        except (pickle.PicklingError, AttributeError, TypeError):
            data = Parcel.of((value, error)).data
        self.connection.send_bytes(data)

    def receive(self) -> Any:
        """Raises the exception that ended the other side's work, or `EOFError` if that side is gone."""
        try:
            data = self.connection.recv_bytes()
        except OSError:
            raise EOFError from None
        value, failure = pickle.loads(data)
        if failure:
            raise failure[0] from RuntimeError(f"in a child process:\n{failure[1]}")
        return value

    def fail(self, error: Exception) -> None:
        where = "".join(traceback.format_exception(error))
        try:
            pickle.loads(pickle.dumps(error))
        except Exception:
            error = RuntimeError(f"a task failed: {error!r}")
        self.send(None, (error, where))


Work = Callable[[Link], object]


class _Stopped(BaseException):
    pass


def live(work: Work, connection: Connection, parent: int, ending: int) -> None:
    """Ctrl-C is the caller's to handle. Where `ending` is SIGTERM, the first one unwinds the work."""

    def stop(*_: object) -> None:
        signal.signal(signal.SIGTERM, lambda *_: None)
        raise _Stopped

    gc.freeze()  # Or the collector would touch, and so copy, all that the parent holds.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, stop if ending == signal.SIGTERM else signal.SIG_DFL)
    die_with(parent, ending)
    keep_libraries_threadless()
    link = Link(connection)
    try:
        signal.pthread_sigmask(signal.SIG_UNBLOCK, STOP_SIGNALS)
        work(link)
    except Exception as error:
        link.fail(error)
    finally:
        os._exit(0)
