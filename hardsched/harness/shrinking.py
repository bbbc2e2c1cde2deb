"""Makes an instance that shows a fault as small as it gets, and saves it as a bundle with its command."""

from __future__ import annotations

import shlex
from collections.abc import Sequence
from dataclasses import dataclass
from hashlib import sha256
from itertools import islice
from pathlib import Path

from hardsched.certify.prove.bundles import certify_instance
from hardsched.formats.disk import DiskFullError
from hardsched.formats.documents import dumps
from hardsched.formats.output import scratch_folder
from hardsched.harness.process import Limits
from hardsched.harness.selection import is_selected
from hardsched.harness.solvers import CannotStart, Solver
from hardsched.harness.trials import CERTIFY_SECONDS, certified
from hardsched.harness.verdicts import Judged, Trial
from hardsched.kernel.errors import InputError
from hardsched.problems import INFINITY, Scheduling
from hardsched.problems.simpler import SCOPE, STEPS
from hardsched.processes.deadline import Deadline
from hardsched.reductions.shuffle import renumbered
from hardsched.schedulers.brute_force import brute_force, obeys_smith

_SECONDS = 60.0
_MOST_ASSIGNMENTS = 256
_NEED_NO_OPTIMUM = ("invalid-schedule", "misreported-value", "memory", "crash", "unparsable")


@dataclass(frozen=True)
class Shrunk:
    files: dict[str, bytes]
    """Of its bundle."""
    judged: Judged
    minimal: bool
    """No single step further shows the fault. Otherwise time ran out."""
    weaker: bool
    """The bundle's schedule is worse than the one by which the solver was judged."""


def shrink(solver: Solver, limits: Limits, fault: tuple[Trial, Judged], classes: Sequence[str] = ()) -> Shrunk:
    """If `classes` are given, the solver meets no instance outside them."""
    trial, judged = fault
    SCOPE.require(trial.instance, "the shrinker")
    deadline = Deadline(_SECONDS + 3 * limits.seconds)
    tried = {_shape(trial.instance)}
    before = None
    while before is not trial and not deadline.expired:
        before = trial
        for step in STEPS:
            # After a success the search goes on at that place: what failed before it mostly fails again.
            place, candidates = 0, step(trial.instance)
            while not deadline.expired and (instance := next(candidates, None)) is not None:
                is_new = (shape := _shape(instance)) not in tried
                tried.add(shape)
                if (
                    is_new
                    and is_selected(instance, classes)
                    and (found := _shows(judged.verdict, instance, solver, limits))
                ):
                    trial, judged = found
                    candidates = islice(step(instance), place, None)
                else:
                    place += 1
            if len(trial.instance.jobs) < len(before.instance.jobs):
                break
    minimal = not deadline.expired
    with scratch_folder() as folder:
        saved = Trial.of(certify_instance(trial.instance, folder, Deadline(3 * CERTIFY_SECONDS)))
        files = {path.name: path.read_bytes() for path in folder.iterdir()}
    return Shrunk(files, judged, minimal, weaker=saved.upper > trial.upper)


def _shape(instance: Scheduling) -> bytes:
    """Candidates count as one if they differ only in names, other than those of their machines."""
    return sha256(dumps(renumbered(instance, range).instance) + ascii(list(instance.machine_by_id)).encode()).digest()


def _shows(verdict: str, instance: Scheduling, solver: Solver, limits: Limits) -> tuple[Trial, Judged] | None:
    """Most candidates lose the fault. Where a first run can show that, it spares a certificate."""
    try:
        guess = _guess(instance)
        if guess is None and verdict in _NEED_NO_OPTIMUM and not solver.needs_bounds:
            guess = Trial(instance, instance.goal.floor(instance), INFINITY)
        first = solver.attempt(guess, limits) if guess else None
        if (first and first.verdict != verdict) or not (trial := certified(instance)):
            return None
        judged = first if first and trial == guess else solver.attempt(trial, limits)
        if judged.verdict == verdict:
            return trial, judged
    except (CannotStart, DiskFullError):
        raise
    except InputError:
        pass
    return None


def _guess(instance: Scheduling) -> Trial | None:
    """The optimum by brute force, where that is quicker than a certificate."""
    jobs = instance.job_count
    most = 7 if obeys_smith(instance) else 3 if instance.has_conflicts or instance.shared_resources else 5
    if jobs > most or len(instance.machines) ** jobs > _MOST_ASSIGNMENTS:
        return None
    optimum, _ = brute_force(instance)
    return Trial(instance, optimum, optimum)


def replay_text(solver: Solver, limits: Limits, folder: Path, shrunk: Shrunk) -> bytes:
    reason = " ".join(f"{shrunk.judged.verdict}: {shrunk.judged.reason}".split())
    unfinished = "" if shrunk.minimal else "# Shrinking ran out of time, so a smaller instance may show it too.\n"
    if shrunk.weaker:
        unfinished += "# This bundle lacks the best schedule known: if the fault does not show, run the suite's own.\n"
    if solver.options is None:
        call = f"hardsched.test_solver({str(folder)!r}, run=solver, shrink=False)"
    else:
        settings = ["--time-limit", f"{limits.seconds:g}", "--memory-limit", f"{limits.megabytes:g}", "--no-shrink"]
        call = shlex.join(["hardsched", "test-solver", str(folder), *solver.options, *settings])
    return f"# {reason}\n{unfinished}{call}\n".encode(errors="backslashreplace")
