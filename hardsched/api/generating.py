"""The commands `generate` and `suite`."""

from __future__ import annotations

from collections.abc import Mapping
from concurrent.futures import Executor
from dataclasses import replace
from os import fspath
from pathlib import Path
from typing import Any

from hardsched.kernel.numbers import whole
from hardsched.kernel.text import PathLike
from hardsched.problems.results import Result
from hardsched.processes.deadline import Deadline, checked_seconds

GENERATE_SECONDS = 120.0


def generate(
    family: str,
    size: int,
    *,
    answer: str | bool = "yes",
    seed: int = 0,
    parameters: Mapping[str, Any] | None = None,
    time_limit: float = GENERATE_SECONDS,
    output: PathLike | None = None,
) -> Result:
    """A checked bundle of at most `size` jobs. The same arguments always give the same instance."""
    from hardsched.certify.prove.writing import new_bundle
    from hardsched.generators.bundles import generate_into
    from hardsched.generators.plans import is_yes

    arguments = whole(size, "the size", least=1), is_yes(answer), whole(seed, "the seed"), parameters or {}
    with new_bundle(output) as folder:
        result = generate_into(folder, family, *arguments, Deadline(time_limit))
    return replace(result, path=None if output is None else fspath(output))


def suite(
    plan: PathLike | Mapping[str, Any],
    output: PathLike,
    *,
    blind: bool = False,
    workers: int = 1,
    scheduler: str | Executor | None = None,
    shard: str | None = None,
    time_limit: float = GENERATE_SECONDS,
) -> Result:
    """Build a built-in suite, or one from a YAML file or the same data. The time limit is for each instance."""
    from hardsched.generators.plans import plan_of
    from hardsched.generators.suites import build_suite
    from hardsched.processes.parallel import Spread

    time_limit = checked_seconds(time_limit)
    manifest = plan_of(plan, blind)
    result = build_suite(manifest, Path(output), Spread(workers, scheduler, shard), time_limit)
    return replace(result, read_as=manifest.read_as)
