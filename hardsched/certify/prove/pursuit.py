"""Lets a proof follow the best schedule, instead of waiting until a solver has shown that schedule to be optimal.

Three searches run at once. The *finder* seeks schedules. The *climber* proves ever higher bounds, to leave a good one
if time runs out. The *closer* tries to refute the best value, and starts afresh whenever a better one is found.
"""

from __future__ import annotations

from collections.abc import Callable, Generator
from functools import partial
from multiprocessing.connection import wait

from hardsched.problems import Bound
from hardsched.processes.children import Child, stop
from hardsched.processes.deadline import Deadline, Search, serve
from hardsched.schedulers.running import Outcome, Report

_CALM_SECONDS = 0.5
"""For so long the finder must not have improved on a value before the closer takes it up."""
_POLL_SECONDS = 0.05


def pursue(
    best: Outcome,
    finder: Search[Report],
    climber: Search[Report],
    closer: Callable[[], Search[Report]],
    deadline: Deadline,
) -> Generator[Report, None, None]:
    """Yields what the searches find, until all have ended or time is up. The caller keeps `best` up to date."""
    running: dict[str, Child] = {}
    value, calm = best.known.upper, deadline.within(_CALM_SECONDS)
    taken_up: Bound | None = None

    def end(role: str) -> None:
        if role in running:
            stop(running.pop(role))

    try:
        for role, search in (("finder", finder), ("climber", climber)):
            running[role] = Child(partial(serve, search))
        while not deadline.expired:
            if best.settled:
                end("finder")
            if taken_up != value and (calm.expired or "finder" not in running):
                taken_up, running["closer"] = value, Child(partial(serve, closer()))
            if not running:
                return
            ready = wait([child.connection for child in running.values()], min(_POLL_SECONDS, deadline.remaining))
            for role in [role for role, child in running.items() if child.connection in ready]:
                try:
                    report = running[role].receive()
                except (EOFError, MemoryError):
                    end(role)
                    continue
                yield report
            if best.known.upper < value:
                end("closer")
                value, calm = best.known.upper, deadline.within(_CALM_SECONDS)
    finally:
        stop(*running.values())
