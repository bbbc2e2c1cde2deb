"""What a user's reduction prints goes to standard error, since standard output is for results."""

from __future__ import annotations

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TextIO

from hardsched.processes.system import Lock

_lock = Lock()
_replaced: list[TextIO] = []


@contextmanager
def prints_aside() -> Iterator[None]:
    """Unlike `redirect_stdout`, it puts the stream back in whatever order several threads leave."""
    with _lock:
        _replaced.append(sys.stdout)
        sys.stdout = sys.stderr
    try:
        yield
    finally:
        with _lock:
            sys.stdout = _replaced.pop()
