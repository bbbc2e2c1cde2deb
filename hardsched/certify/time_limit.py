"""Runs a check in a child that is killed when its time is up, since one long multiplication cannot be interrupted."""

from __future__ import annotations

import io
import pickle
import threading
import warnings
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import Future, wait
from contextlib import closing
from functools import partial
from typing import Any

from hardsched.kernel.bulk import collector_paused
from hardsched.kernel.errors import InputError, LimitError, Violation
from hardsched.kernel.progress import Progress
from hardsched.problems.results import Result
from hardsched.processes.deadline import Deadline, race

_REPORT_SECONDS = 0.05
_PIECE_BYTES = 2**20


def within(seconds: float, check: Callable[[Progress], Result], progress: Progress) -> Result:
    """Returns, raises and warns as `check` does, or raises `LimitError`."""
    deadline = Deadline(seconds)
    step, pieces = "", []

    def keep_to_time() -> None:
        if deadline.expired:
            place = f", while {step}" if step else ""
            raise LimitError(f"no verdict within the time limit of {float(seconds):g} s{place}")

    with closing(race([partial(_reports, check)], deadline)) as reports:
        for kind, content in reports:
            if kind == "step":
                step = content[0].rpartition(": ")[2]
                progress(*content)
            elif kind == "piece":
                pieces.append(content)
            else:
                break
        else:
            keep_to_time()
            raise LimitError("the check was stopped without a verdict, perhaps for lack of memory")
    step = "handing over the result"
    with collector_paused():
        outcome, warned = pickle.load(_Watched(b"".join(pieces), keep_to_time))
    for warning in warned:
        warnings.warn(warning, stacklevel=3)
    if not isinstance(outcome, Result):
        raise outcome
    return outcome


class _Watched(io.RawIOBase):
    """A result of a million jobs takes seconds to unpickle, and those count too."""

    def __init__(self, data: bytes, before_reading: Callable[[], None]) -> None:
        self._data, self._before_reading = io.BytesIO(data), before_reading

    def readinto(self, buffer: Any) -> int:
        self._before_reading()
        return self._data.readinto(buffer)


def _reports(check: Callable[[Progress], Result]) -> Iterator[tuple[str, Any]]:
    """In the child: the latest step now and then, while a thread checks; then the outcome, in pieces."""
    latest: deque[tuple[str, float | None]] = deque(maxlen=1)
    pickled: Future[bytes] = Future()

    def work() -> None:
        try:
            pickled.set_result(_outcome(check, lambda step, share: latest.append((step, share))))
        except BaseException as error:
            pickled.set_exception(error)

    threading.Thread(target=work, daemon=True).start()
    running = True
    while running:
        running = bool(wait([pickled], _REPORT_SECONDS).not_done)
        if latest:
            yield "step", latest.pop()
    data = pickled.result()
    for start in range(0, len(data), _PIECE_BYTES):
        yield "piece", data[start : start + _PIECE_BYTES]
    yield "end", None


def _outcome(check: Callable[[Progress], Result], progress: Progress) -> bytes:
    outcome: Result | Exception
    with warnings.catch_warnings(record=True) as warned:
        warnings.simplefilter("always")
        try:
            outcome = check(progress)
        except (Violation, InputError, LimitError, MemoryError, OSError) as error:
            outcome = error.with_traceback(None)
    with collector_paused():
        return pickle.dumps((outcome, [each.message for each in warned]))
