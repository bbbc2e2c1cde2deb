"""The commands `validate` and `errata`."""

from __future__ import annotations

from collections.abc import Mapping
from concurrent.futures import Executor
from dataclasses import replace
from os import fspath
from typing import TYPE_CHECKING, Any

from hardsched.kernel.errors import InputError
from hardsched.kernel.numbers import whole
from hardsched.kernel.text import PathLike
from hardsched.processes.deadline import DEFAULT_SECONDS, Deadline, checked_seconds
from hardsched.reductions.reduction import with_numbers
from hardsched.validation.findings import Validated

if TYPE_CHECKING:
    from hardsched.validation.errata import Errata

VALIDATE_SECONDS = 30.0


def validate(
    subject: Any,
    *,
    as_printed: bool = False,
    time_limit: float = VALIDATE_SECONDS,
    seed: int = 0,
    parameters: Mapping[str, Any] | None = None,
    workers: int = 1,
    scheduler: str | Executor | None = None,
    shard: str | None = None,
    output: PathLike | None = None,
) -> Validated:
    """Hunt for a counterexample to an algorithm or a reduction, given by its name, its file or its module.

    The result is true only if none is found among both yes- and no-instances: `assert hardsched.validate(module)`.
    """
    from hardsched.processes.parallel import Spread
    from hardsched.validation.saving import check_folder, save
    from hardsched.validation.shape import UNREADABLE
    from hardsched.validation.spreading import Parcel, hunt_spread
    from hardsched.validation.subjects import subject_for

    time_limit = checked_seconds(time_limit)
    seed = whole(seed, "the seed")
    given = with_numbers(parameters or {})
    hunted = subject_for(subject, as_printed, given, seed)
    if output is not None:
        check_folder(output)
    parcel = None if scheduler is None else Parcel.of(subject, as_printed, given)
    result = hunt_spread(hunted, parcel, Spread(workers, scheduler, shard), time_limit, seed)
    if result.counterexample and result.counterexample.failed == UNREADABLE:
        raise InputError(result.counterexample.message, hunted.name)
    result = replace(result, read_as=hunted.read_as)
    if output is None or result.counterexample is None:
        return result
    save(hunted, result.counterexample, output, Deadline(max(DEFAULT_SECONDS, time_limit)))
    return replace(result, path=fspath(output))


def errata() -> Errata:
    """Every finding about the papers as printed, with each counterexample computed anew."""
    from hardsched.validation.errata import replay

    return replay()
