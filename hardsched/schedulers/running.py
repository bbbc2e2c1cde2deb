"""Runs the methods against a deadline, verifies what they send, and keeps the best."""

from __future__ import annotations

import time
from collections.abc import Iterable, Iterator, Mapping
from contextlib import closing, suppress
from dataclasses import dataclass, replace
from functools import partial
from itertools import chain, islice

from hardsched.kernel.durations import rounded_up
from hardsched.kernel.errors import InputError, TooLargeError, unknown
from hardsched.kernel.numbers import positive, ratio
from hardsched.kernel.verdicts import status_of
from hardsched.problems import INFINITY, Bound, Number, Schedule, Scheduling
from hardsched.problems.results import Result
from hardsched.processes.children import preload
from hardsched.processes.deadline import Deadline, Search, race
from hardsched.schedulers import choice, greedy
from hardsched.schedulers.engine import Engine, Known, Progress
from hardsched.schedulers.evidence import algebraic_bounds


@dataclass
class Outcome:
    """The schedule is verified. The lower bound is a method's word."""

    schedule: Schedule | None = None
    value: Number | None = None
    lower: Bound = 0
    algorithm: str | None = None
    promise: Number | None = None
    """The ratio that the algorithm's theorem gives for this schedule."""

    @property
    def status(self) -> str:
        return status_of(self.value, self.lower)

    @property
    def known(self) -> Known:
        return Known(self.lower, INFINITY if self.value is None else self.value)

    @property
    def settled(self) -> bool:
        return self.lower == self.known.upper

    def as_result(self, promised: bool = False) -> Result:
        """The guarantee is the value over the lower bound; or, if `promised`, the theorem's ratio if it has one."""
        lower = None if isinstance(self.lower, float) else self.lower
        gap = None if self.value is None else 1 if self.settled else ratio(self.value, lower) if lower else None
        return Result(
            status=self.status,
            value=self.value,
            lower=lower,
            basis="solver",
            algorithm=self.algorithm,
            guarantee=self.promise if promised and self.promise and self.value is not None else gap,
            schedule=self.schedule,
        )

    def absorb(self, instance: Scheduling, name: str, progress: Progress) -> None:
        lower = rounded_up(instance, progress.lower)
        if progress.schedule is not None:
            with suppress(TooLargeError):
                value = instance.value(progress.schedule)
                if value < self.known.upper:
                    self.schedule, self.value, self.algorithm = progress.schedule, value, name
                if guarantee := 1 if progress.optimal else progress.guarantee:
                    self.promise = min(guarantee, self.promise or guarantee)
                    lower = max(lower, value if guarantee == 1 else rounded_up(instance, ratio(value, guarantee)))
        if lower > self.lower:
            self.lower = lower
            if self.settled and (name != _BOUNDS.name or self.algorithm is None):
                self.algorithm = name
        if self.lower > self.known.upper:
            raise RuntimeError(f"{name}: a schedule of value {self.value} contradicts the lower bound {self.lower}")


def _bounds(instance: Scheduling, known: Known) -> Iterator[Progress]:
    return (Progress(lower=bound.lower) for bound in algebraic_bounds(instance))


_BOUNDS = Engine("algebraic-bounds", "", _bounds)
_BOUND_SECONDS_PER_JOB = 5e-5
_needed_before = {"pysolvers"}


def solve_instance(instance: Scheduling, deadline: Deadline) -> Outcome:
    outcome = Outcome()
    engines = choice.exact_engines(instance)
    fallback = Engine("approximations", "", partial(_approximate, deadline))
    if is_small(instance):
        for engine in (_BOUNDS, greedy.ENGINE):
            for progress in engine.run(instance, outcome.known):
                outcome.absorb(instance, engine.name, progress)
        engines = chain(islice(engines, 2), [fallback], engines)
    elif choice.has_polynomial_method(instance):
        # It needs no bounds, and no rival for the memory unless it takes long.
        pause = Engine("pause", "", partial(_pause, deadline.remaining / 3))
        engines = chain(islice(engines, 1), [pause, greedy.ENGINE, _BOUNDS, fallback], engines)
    else:
        # The cheap bounds come first. Hunting for the others must not hold up the search.
        improve(instance, outcome, [_BOUNDS], deadline.within(quick_seconds(instance)))
        engines = chain(islice(engines, 1), [greedy.ENGINE], islice(engines, 1), [fallback, _BOUNDS], engines)
    improve(instance, outcome, engines, deadline)
    return outcome


def _pause(seconds: float, instance: Scheduling, known: Known) -> Iterable[Progress]:
    time.sleep(min(seconds, 3600))
    return ()


def _approximate(deadline: Deadline, instance: Scheduling, known: Known) -> Iterator[Progress]:
    """Every approximation that applies, for a third of the time left at most: exact methods wait for this place."""
    searches = (search_of(engine, instance, known) for engine in choice.approximations(instance))
    return (progress._replace(by=name) for name, progress in race(searches, deadline.within(deadline.remaining / 3)))


def solve_by(
    instance: Scheduling, deadline: Deadline, algorithm: str, parameters: Mapping[str, object] | None = None
) -> Outcome:
    """The named algorithm's own schedule and guarantee, with the best lower bound known."""
    engine = choice.named(algorithm, instance)
    for name in (parameters or {}).keys() - engine.parameters.keys():
        raise InputError(f"{algorithm}: {unknown('parameter', name, engine.parameters)}")
    settings = {name: positive(value, name) for name, value in (parameters or {}).items()}
    outcome = Outcome()
    improve(instance, outcome, [replace(engine, parameters={**engine.parameters, **settings}), _BOUNDS], deadline, True)
    return replace(outcome, algorithm=algorithm, promise=1 if engine.exact and outcome.settled else outcome.promise)


def quick_seconds(instance: Scheduling) -> float:
    """Enough for the algebraic bounds that need no search."""
    return _BOUND_SECONDS_PER_JOB * (2_000 + len(instance.jobs))


def is_small(instance: Scheduling) -> bool:
    """Whether the bounds and the greedy schedule take so little time that no deadline needs to stop them."""
    return instance.size.entries <= 4_000 and instance.job_count <= 2_000


def improve(
    instance: Scheduling, outcome: Outcome, engines: Iterable[Engine], deadline: Deadline, hear_out: bool = False
) -> None:
    """Run the engines until the outcome is settled. With `hear_out`, the algebraic bounds alone cannot end it."""
    if outcome.settled:
        return
    heard = not hear_out
    with closing(race((search_of(engine, instance, outcome.known) for engine in engines), deadline)) as results:
        for name, progress in results:
            outcome.absorb(instance, progress.by or name, progress)
            heard |= name != _BOUNDS.name
            if outcome.settled and heard:
                return


def search_of(engine: Engine, instance: Scheduling, known: Known) -> Search[tuple[str, Progress]]:
    # A single run leaves a slow import to the child, beside the other search. A second run keeps it for all to come.
    for module in engine.imports:
        if module in _needed_before:
            preload(module)
        _needed_before.add(module)
    return partial(signed, engine.name, partial(engine.run, instance, known, **engine.parameters))


def signed(name: str, search: Search[Progress]) -> Iterator[tuple[str, Progress]]:
    return ((name, progress) for progress in search())
