"""Reductions one after another, with their claims and maps composed."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from hardsched.kernel import limits
from hardsched.kernel.errors import TooLargeError
from hardsched.problems import Bound, Number, Scheduling, Size, Source
from hardsched.problems.graphs import GraphProblem
from hardsched.reductions import catalogue
from hardsched.reductions.reduction import Reduction, Step
from hardsched.reductions.shuffle import Shuffle, shuffle

Link = tuple[Reduction, Mapping[str, Any]]
"""A reduction and the parameters given to it."""


@dataclass(frozen=True)
class Chain:
    steps: Sequence[Step]
    shuffle_seed: int | None = None
    """If given, the instance's ids and order are shuffled at the end."""

    @classmethod
    def build(cls, source: Source[Any], links: Sequence[Link], shuffle_seed: int | None = None) -> Chain:
        steps: list[Step] = []
        for done, (reduction, parameters) in enumerate(links):
            current = steps[-1].target if steps else source
            if isinstance(current, Source):
                # Predictions sharpen with each link that is built.
                predict(current.size, (each for each, _ in links[done:]))
            steps.append(reduction.apply(current, parameters))
        return cls(steps, shuffle_seed)

    @property
    def source(self) -> Source[Any]:
        return self.steps[0].source

    @property
    def target(self) -> Any:
        return self.shuffle.instance if self.shuffle else self.steps[-1].target

    @cached_property
    def shuffle(self) -> Shuffle | None:
        if self.shuffle_seed is None or not isinstance(self.steps[-1].target, Scheduling):
            return None
        return shuffle(self.steps[-1].target, self.shuffle_seed)

    @property
    def names(self) -> list[str]:
        return [step.reduction.name for step in self.steps]

    @property
    def threshold(self) -> Number | None:
        return self.steps[-1].claim.threshold

    @property
    def is_built_in(self) -> bool:
        """Only then can the checker build the instance again."""
        return all(catalogue.is_built_in(step.reduction) for step in self.steps)

    def maps(self, direction: str, witness: bool) -> bool:
        """Whether `forward` or `backward` is there for a solution that is a witness, or is not."""
        return all(step.reduction.has(direction) and (witness or step.reduction.has_total_maps) for step in self.steps)

    @cached_property
    def keeps_optimum(self) -> bool:
        return all(step.claim.optimum for step in self.steps)

    def optimum(self, source_value: int) -> Bound:
        """The target's optimum if the source's is this. Only for a chain that keeps the optimum."""
        value: Any = source_value
        for step in self.steps:
            value = step.optimum(value)
        return value  # type: ignore[no-any-return]

    def lower_bound(self, refuted: int | None) -> Bound:
        """What the theorems say of the target's optimum, when no solution of the source meets the bound `refuted`."""
        claim = self.steps[-1].claim
        assert claim.threshold is not None
        bounds: list[Bound] = [self.steps[-1].target.goal.floor(self.steps[-1].target)]
        if claim.tight:
            bounds.append(claim.threshold)
        if refuted is not None and self.source.meets(self.source.bound, refuted):
            bounds.append(claim.threshold if claim.gap is None else claim.gap)
        if refuted is not None and self.keeps_optimum:
            bounds.append(self.optimum(self.source.better(refuted, -1)))
        return max(bounds)

    def forward(self, solution: Any) -> Any:
        for step in self.steps:
            solution = step.forward(solution)
        return self.shuffle.schedule(solution) if self.shuffle else solution

    def backward(self, solution: Any) -> Any:
        solution = self.shuffle.original(solution) if self.shuffle else solution
        for step in reversed(self.steps):
            solution = step.backward(solution)
        return solution


def predict(size: Size, reductions: Iterable[Reduction]) -> Size:
    """The size at the end. Raises `TooLargeError` for the first link that would build something past a limit."""
    for reduction in reductions:
        size = reduction.predict(size)
        problem = reduction.target_problem
        is_graph = problem is not None and issubclass(problem, GraphProblem)
        for count, what, limit in (
            (
                size.items,
                "jobs" if problem is None else "vertices" if is_graph else "variables or numbers",
                limits.ITEMS,
            ),
            (size.groups, "edges" if is_graph else "clauses or machines", limits.EDGES if is_graph else limits.ENTRIES),
            (size.entries, "entries", limits.ENTRIES),
        ):
            if count > limit:
                raise TooLargeError(f"{reduction.name} would build about {count:,} {what}, past the limit of {limit:,}")
    return size
