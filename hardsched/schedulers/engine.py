"""What a scheduling method looks like."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Literal, NamedTuple, Protocol, TypeVar

from hardsched.kernel.rulebook import Hint
from hardsched.problems import INFINITY, Bound, Number, Schedule, Scheduling

if TYPE_CHECKING:
    from hardsched.schedulers.bisection import Method

T = TypeVar("T")


class Refuted(NamedTuple):
    """`file` refutes this encoding of "below the lower bound"."""

    encoding: str
    hint: Hint
    file: Path


class Dual(NamedTuple):
    """A rule of the kernel that is no encoding, with what it needs."""

    rule: str
    ids: Sequence[Sequence[str]] = ()
    hint: Hint = ()


class Progress(NamedTuple):
    """A schedule, a lower bound (infinite: there is no schedule), or both."""

    schedule: Schedule | None = None
    lower: Bound = 0
    optimal: bool = False
    """The schedule's value is the lower bound."""
    refuted: Refuted | None = None
    guarantee: Number | None = None
    """The schedule's value is at most this many times the optimum, by the algorithm's theorem."""
    dual: Dual | None = None
    """Evidence from which the checker derives `lower`."""
    by: str | None = None
    """The algorithm that found it, where one engine runs others."""


class Known(NamedTuple):
    """What holds before a method starts: lower ≤ optimum ≤ upper, and a schedule of value `upper` exists."""

    lower: Bound = 0
    upper: Bound = INFINITY


Run = Callable[..., Iterable[Progress]]
"""Called as run(instance, known, **parameters). It runs in a child process, and may be killed at any time."""


class Pick(Protocol):
    def __call__(self, options: Sequence[T], /) -> T:
        """One of the options, the simplest of which come first."""


@dataclass(frozen=True, kw_only=True)
class Theorem:
    """What a paper proves of an algorithm."""

    citation: str
    class_: str
    guarantee: str = "1"
    """The ratio, as the paper writes it."""
    running_time: Literal["polynomial", "FPT", "XP", "exponential"] = "polynomial"
    """Of the method as built here. XP is polynomial for each fixed value of `parameter`."""
    parameter: str | None = None
    example: Callable[[Pick, int], Scheduling]
    """An instance of the class with that many jobs (from 1 to 7), for `validate`. Every choice goes through `pick`."""
    as_printed: Run | None = None
    """The method as the paper prints it, where that is wrong."""
    printed_example: Callable[[Pick, int], Scheduling] | None = None
    """An instance of the class as the paper prints it, where the repair narrows the class."""


@dataclass(frozen=True)
class Engine:
    name: str
    summary: str
    run: Run
    flaw: Callable[[Scheduling], str | None] = lambda instance: None
    """The condition of its class that an instance fails, if any."""
    rank: Callable[[Scheduling], int | None] = lambda instance: None
    """Its place when `solve` chooses for an instance of its class: lowest first, and None for never.

    Below 10 for a polynomial method, below 50 for one made for this structure, and from 50 for a general one.
    """
    method: Callable[[Scheduling], Method] | None = None
    """The same search in a form that proves its bounds, which `certify` tries in the order of `rank`."""
    exact: bool = True
    """Otherwise `rank` orders it among the approximations that `solve` falls back on."""
    theorem: Theorem | None = None
    parameters: Mapping[str, Number] = field(default_factory=dict)
    """Positive numbers such as `epsilon`, with their defaults."""
    gives_duals: bool = False
    imports: tuple[str, ...] = ()
    """The heavy modules that it imports on use."""
