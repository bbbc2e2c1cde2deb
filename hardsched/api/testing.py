"""The command `test-solver`."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from hardsched.kernel.errors import InputError
from hardsched.kernel.numbers import positive, whole
from hardsched.kernel.text import PathLike
from hardsched.problems import Scheduling
from hardsched.processes.deadline import DEFAULT_SECONDS, Deadline
from hardsched.processes.system import require_fork

if TYPE_CHECKING:
    from hardsched.harness.records import Tested

DEFAULT_MEGABYTES = 4096


def test_solver(
    suite: PathLike,
    run: str | list[str] | Callable[[Scheduling], Any] | None = None,
    *,
    solver: str | None = None,
    format: str = "json",
    only: str | Sequence[str] | None = None,
    time_limit: float = DEFAULT_SECONDS,
    memory_limit: float = DEFAULT_MEGABYTES,
    fuzz: float = 0,
    seed: int = 0,
    shrink: bool = True,
    workers: int = 1,
    scheduler: str | Executor | None = None,
    shard: str | None = None,
    output: PathLike | None = None,
) -> Tested:
    """Judge a command or a function (`run`), or a known `solver`, on a suite's folder, a bundle or a built-in suite.

    The result is true if some answer was judged and none is at fault:
    `assert hardsched.test_solver("regression", my_solver)`.
    """
    require_fork("test-solver")
    from hardsched.harness.adapters import Adapter
    from hardsched.harness.process import Limits
    from hardsched.harness.records import Journal
    from hardsched.harness.selection import Selection, classes_in
    from hardsched.harness.session import Session, Tester
    from hardsched.harness.solvers import Command, Function, Solver
    from hardsched.processes.parallel import Spread

    if (run is None) == (solver is None):
        raise InputError("give either a command to run (--run) or a solver's name (--solver)")
    if format != "json" and (solver is not None or callable(run)):
        raise InputError("a format is for a command (--run)")
    tested: Solver
    if solver is not None:
        tested = Adapter(solver)
        if scheduler is None:
            tested.check_installed()
    else:
        tested = Function(run) if callable(run) else Command.parsed(run or "", format, here=scheduler is None)
    Deadline(time_limit), Deadline(fuzz)
    limits = Limits(float(time_limit), float(positive(memory_limit, "the memory limit")))
    tester = Tester(tested, limits, classes_in(only))
    selection, spread = Selection(suite), Spread(workers, scheduler, shard)
    journal = None
    if output is not None:
        folder = Path(output) if shard is None else Path(output) / f"shard-{shard.replace('/', '-of-')}"
        settings = {"solver": tested.label, "suite": selection.name, "instances": selection.fingerprint}
        settings |= {"options": f"{format} {tester.classes} {limits} seed {seed}"}
        journal = Journal(folder, settings)
    result = Session(tester, selection, spread, journal, whole(seed, "the seed")).run(fuzz, shrink)
    return replace(result, read_as=selection.manifest.read_as if selection.manifest else "a bundle: 1 instance")


test_solver.__test__ = False  # type: ignore[attr-defined]  # Or pytest would collect it wherever it is imported.
