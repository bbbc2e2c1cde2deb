"""One run of `test-solver`: the suite, then fuzzing, then shrinking."""

from __future__ import annotations

import warnings
from collections.abc import Iterable
from contextlib import nullcontext, suppress
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from itertools import count, takewhile
from typing import NamedTuple

from hardsched.formats.manifest import Entry
from hardsched.formats.output import scratch_folder, write_folder
from hardsched.formats.stopping import tidy_stop
from hardsched.generators.cases import case_named
from hardsched.generators.repertoire import Repertoire
from hardsched.generators.suites import build_entry
from hardsched.harness import trials
from hardsched.harness.process import Limits
from hardsched.harness.records import CASE, REPLAY, SHRUNK, Journal, Run, Tested, tested
from hardsched.harness.selection import Selection, is_selected
from hardsched.harness.shrinking import replay_text, shrink
from hardsched.harness.solvers import Solver
from hardsched.harness.verdicts import FAULTS, Judged, Trial
from hardsched.kernel.certificate import INSTANCE
from hardsched.kernel.classes import three_field
from hardsched.kernel.errors import InputError, InputWarning
from hardsched.problems import simpler
from hardsched.problems.source import counted
from hardsched.processes.deadline import Deadline
from hardsched.processes.parallel import Spread
from hardsched.reductions.rng import Rng

_BUILD_SECONDS = 120.0
_MOST_JOBS_TO_VARY = 200


class Task(NamedTuple):
    name: str
    base: Trial | Entry | None
    """None for a fresh instance."""
    fuzz_seed: int | None = None
    repertoire: Repertoire = Repertoire()


@dataclass(frozen=True)
class Tester:
    """All that a worker needs."""

    solver: Solver
    limits: Limits
    classes: tuple[str, ...]

    def trial(self, task: Task) -> Trial | None:
        base, rng = task.base, Rng(task.fuzz_seed or 0)
        if base is None:
            instance = task.repertoire.fresh(rng)
            return trials.certified(instance) if is_selected(instance, self.classes) else None
        if isinstance(base, Entry):
            if (case := case_named(base.case)) is not None and not is_selected(case, self.classes):
                return None
            with scratch_folder() as folder:
                base = Trial.of(build_entry(base, folder, _BUILD_SECONDS))
        if task.fuzz_seed is not None:
            try:
                base = trials.variant(base, rng)
            except InputError:
                return None
        return base if is_selected(base.instance, self.classes) else None

    def __call__(self, task: Task) -> tuple[Trial, Judged] | None:
        trial = self.trial(task)
        return (trial, self.solver.attempt(trial, self.limits)) if trial else None


@dataclass
class Session:
    tester: Tester
    selection: Selection
    spread: Spread
    journal: Journal | None
    seed: int
    runs: dict[str, Run] = field(default_factory=dict)
    trials: dict[str, Trial] = field(default_factory=dict)
    """Of the faults, and of what is small enough to vary."""

    @tidy_stop()
    def run(self, fuzz_seconds: float, shrinking: bool) -> Tested:
        try:
            return self._run(fuzz_seconds, shrinking)
        except KeyboardInterrupt:
            faults = [run for run in self.runs.values() if run.verdict in FAULTS]
            first = f", first {faults[0].verdict} on {faults[0].instance}" if faults else ""
            then = "the same command goes on from here" if self.journal else "with -o DIR a run can be resumed"
            done = f"{counted(len(self.runs), 'instance')} done, with {counted(len(faults), 'fault')}{first}"
            warnings.warn(f"{done}; {then}", InputWarning, stacklevel=1)
            raise

    def _run(self, fuzz_seconds: float, shrinking: bool) -> Tested:
        self.runs.update(self.journal.earlier if self.journal else {})
        entries = self.selection.entries[self.spread.slice]
        tasks = [Task(entry.name, self.selection.recipe(entry)) for entry in entries if entry.name not in self.runs]
        if self.journal:
            self.journal.begin(self.selection.folder)
        self._attempt(tasks)
        if fuzz_seconds:
            self._fuzz(Deadline(fuzz_seconds))
        order = {entry.name: index for index, entry in enumerate(entries)}
        runs = sorted(self.runs.values(), key=lambda run: order.get(run.instance, len(order)))
        if not runs and entries:
            raise InputError(f"no instance of {self.selection.name} is in {' or '.join(self.tester.classes)}")
        if shrinking:
            paths = self._shrink(runs)
            runs = [replace(run, shrunk=paths.get(run.verdict)) for run in runs]
        result = tested(
            self.tester.solver.label, self.selection.name, runs, self.journal.folder if self.journal else None
        )
        if self.journal:
            self.journal.finish(result)
        if not result and not result.faults:
            warnings.warn(result.nothing_shown, InputWarning, stacklevel=5)
        return result

    def _attempt(self, tasks: Iterable[Task]) -> None:
        for task, outcome in self.spread.results(self.tester, tasks, self.selection.name):
            if outcome is None:
                continue
            (instance, lower, upper), judged = outcome
            self.runs[task.name] = run = Run(
                instance=task.name,
                verdict=judged.verdict,
                reason=judged.reason,
                seconds=round(judged.seconds, 4),
                class_=three_field(instance),
                jobs=instance.job_count,
                value=judged.value,
                optimum=lower if lower == upper and not isinstance(lower, float) else None,
            )
            if self.journal:
                self.journal.add(run)
            if judged.verdict in FAULTS or (task.fuzz_seed is None and len(instance.jobs) <= _MOST_JOBS_TO_VARY):
                self.trials[task.name] = outcome[0]

    def _fuzz(self, deadline: Deadline) -> None:
        numbers = count(self.spread.slice.start, self.spread.slice.step)
        tasks = (task for task in map(self._fuzz_task, numbers) if task.name not in self.runs)
        if self.selection.entries:
            self._attempt(takewhile(lambda _: not deadline.expired, tasks))

    @cached_property
    def _repertoire(self) -> Repertoire:
        """Classes say all that an instance may have. A bare objective leaves the features to the suite."""
        classes = self.tester.classes
        named = Repertoire.of_names(classes)
        return named if classes and all("|" in each for each in classes) else named.joined(self.selection.repertoire)

    def _fuzz_task(self, number: int) -> Task:
        """Two fresh instances, then a variant of one of the suite's."""
        seed = self.seed * 2**32 + number
        if number % 3 < 2:
            return Task(f"fuzz-{number}", None, seed, self._repertoire)
        entry = self.selection.entries[Rng(seed).below(len(self.selection.entries))]
        return Task(
            f"fuzz-{number}-like-{entry.name}", self.trials.get(entry.name) or self.selection.recipe(entry), seed
        )

    def _trial_of(self, name: str) -> Trial | None:
        """A resumed run has only the names of its earlier instances."""
        if name in self.trials:
            return self.trials[name]
        for entry in self.selection.entries:
            if entry.name == name:
                return self.tester.trial(Task(name, self.selection.recipe(entry)))
        with suppress(ValueError, IndexError):
            return self.tester.trial(self._fuzz_task(int(name.split("-")[1])))
        return None

    def _shrink(self, runs: Iterable[Run]) -> dict[str, str]:
        faults = {}
        for run in runs:
            trial = self._trial_of(run.instance) if run.verdict in FAULTS and run.verdict not in faults else None
            if trial and not simpler.SCOPE.refusal(trial.instance):
                faults[run.verdict] = trial, Judged(run.verdict, run.reason)
        if not faults:
            return {}
        solver, limits, paths = self.tester.solver, self.tester.limits, {}
        kept = nullcontext(self.journal.folder / SHRUNK) if self.journal else None
        with kept or scratch_folder(prefix="hardsched-shrunk-", keep=True) as home:
            # A shop, a number of machines or a due date is easily lost, and the solver may depend on it.
            classes = self.tester.classes if any(Repertoire.of_names(self.tester.classes)) else ()
            shrinker = partial(shrink, solver, limits, classes=classes)
            results = self.spread.results(shrinker, [*faults.values()], "shrinking")
            for (_, judged), shrunk in results:
                folder = (home / judged.verdict).absolute()
                write_folder(folder, CASE, shrunk.files | {REPLAY: replay_text(solver, limits, folder, shrunk)})
                paths[judged.verdict] = str(folder / INSTANCE)
        return paths
