"""Proves a lower bound on the instance itself, by the cheapest rule that reaches the best schedule."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass
from functools import partial
from itertools import islice
from pathlib import Path

from hardsched.formats.output import discard, move, scratch_folder
from hardsched.kernel.certificate import INSTANCE_PROOF, Proof
from hardsched.kernel.rulebook import Evidence, Hint, proved_bound
from hardsched.problems import Bound, Scheduling
from hardsched.processes.children import preload
from hardsched.processes.deadline import Deadline, Search, race
from hardsched.sat.schedules.encodings import ENCODINGS
from hardsched.schedulers import choice, greedy
from hardsched.schedulers.engine import Known, Progress
from hardsched.schedulers.evidence import algebraic_bounds
from hardsched.schedulers.running import Outcome, improve, is_small, quick_seconds, search_of, signed


@dataclass
class Prover:
    """Keeps `best` and the proved bound up to date. The LRAT file of `proof`, if it has one, is in `folder`."""

    instance: Scheduling
    best: Outcome
    folder: Path
    lower: Bound = 0
    proof: Proof | None = None

    @property
    def finished(self) -> bool:
        return self.lower == self.best.known.upper and self.proof is not None

    def by_algebra(self, deadline: Deadline) -> None:
        search = partial(algebraic_bounds, self.instance)
        if any(engine.gives_duals for engine in islice(choice.exact_engines(self.instance), 1)):
            # Its dual will do, so only the quick bounds are worth waiting for.
            deadline = deadline.within(quick_seconds(self.instance))
        with closing(search() if is_small(self.instance) else race([search], deadline)) as bounds:
            for bound in bounds:
                self.accept(*bound)
                self.best.absorb(self.instance, "algebraic-bounds", Progress(lower=bound.lower))
                if self.finished:
                    return

    def by_refutation(self, deadline: Deadline) -> None:
        """One search climbs with proofs, to leave a good bound behind. Beside it, others go for the optimum."""
        if self.best.schedule is None:
            improve(self.instance, self.best, [greedy.ENGINE], deadline)
        if self.finished:
            return
        # A child writes its proof aside, and only a finished one takes its place.
        with (
            scratch_folder(self.folder) as drafts,
            closing(race(self._searches(drafts), deadline)) as results,
        ):
            for name, progress in results:
                self.best.absorb(self.instance, name, progress)
                if progress.refuted and progress.lower > self.lower:
                    encoding, hint, file = progress.refuted
                    move(file, self.folder / INSTANCE_PROOF)
                    self.accept(progress.lower, encoding, hint=hint)
                if progress.dual:
                    self.accept(progress.lower, *progress.dual)
                if self.finished:
                    return

    def _searches(self, drafts: Path) -> Iterator[Search[tuple[str, Progress]]]:
        preload("pysolvers")

        engines = list(choice.exact_engines(self.instance))
        methods = {engine.name: engine.method(self.instance) for engine in engines if engine.method}
        first = next(iter(methods))
        # A paper's dual is far cheaper than any refutation.
        for engine in (engine for engine in engines if engine.gives_duals):
            yield partial(_with_derived_bounds, self.instance, search_of(engine, self.instance, self._proved))
        engines = [engine for engine in engines if not engine.gives_duals]

        def proving(name: str, straight: bool) -> Search[tuple[str, Progress]]:
            run = methods[name].settle if straight else methods[name].search
            return partial(signed, name, partial(run, self.instance, self._proved, drafts))

        started = set()
        for engine in sorted(engines, key=lambda engine: engine.name != first):
            if not self.best.settled:
                started.add(engine.name)
                yield (
                    proving(engine.name, False) if engine.method else search_of(engine, self.instance, self.best.known)
                )
        for name, method in methods.items():
            # A climb ends on the very question that going straight would ask.
            if self.best.settled and not (name in started and method.climbs):
                yield proving(name, straight=True)
            if first not in started:
                started.add(first)
                yield proving(first, straight=False)

    @property
    def _proved(self) -> Known:
        return Known(self.lower, self.best.known.upper)

    def accept(self, lower: Bound, rule: str, ids: Evidence = (), hint: Hint = ()) -> None:
        if self.proof is None or lower > self.lower:
            self.lower, self.proof = lower, Proof(rule, [*map(list, ids)], [*map(list, hint)])
            if rule not in ENCODINGS:
                discard(self.folder / INSTANCE_PROOF)


def _with_derived_bounds(instance: Scheduling, search: Search[tuple[str, Progress]]) -> Iterator[tuple[str, Progress]]:
    """Where there is a dual, the bound is what the checker will make of it."""
    for name, progress in search():
        yield name, progress._replace(lower=proved_bound(instance, *progress.dual)) if progress.dual else progress
