"""Solves both sides of one source, and holds them against what the reduction claims of optima and solutions."""

from __future__ import annotations

from collections import deque
from fractions import Fraction
from itertools import islice
from random import Random
from typing import Any

from hardsched.generators.solutions import best, solutions
from hardsched.kernel.errors import Violation
from hardsched.kernel.numbers import ratio
from hardsched.problems import INFINITY, Bound, Schedule, Scheduling
from hardsched.processes.deadline import Deadline
from hardsched.reductions.reduction import Step
from hardsched.validation.findings import Finding
from hardsched.validation.targets import Solved
from hardsched.validation.variety import relabelled

_MOST_SOLUTIONS = 20_000
_MOST_WITNESSES = 512
_OTHER_SOLUTIONS = 4


class Examination:
    def __init__(self, step: Step, finding: Finding, rng: Random, deadline: Deadline, recent: deque[Solved]) -> None:
        """`recent` holds the last targets solved: sources that differ only in k often have the same one."""
        self.step, self.source, self.finding, self.rng, self.deadline = step, step.source, finding, rng, deadline
        found = best(self.source)
        self.optimum = found[1] if found else None
        self.is_yes = self.optimum is not None and self.source.meets(self.optimum, self.source.bound)
        target, self.claim = step.target, step.claim
        same = (each for each in recent if each.settled and each.target == target)
        self.solved = next(same, None) or Solved(target, deadline)
        if isinstance(target, Scheduling):
            recent.append(self.solved)
        threshold = self.claim.threshold if isinstance(target, Scheduling) else self.solved.sign * target.bound
        assert threshold is not None
        self.threshold = threshold
        # Bounds that already contradict the source's answer need not be made to meet.
        if (self.solved.low <= threshold) if self.is_yes else (self.solved.high > threshold):
            self.solved.finish(deadline)
        self.total = step.reduction.has_total_maps

    def run(self, thorough: bool = True) -> None:
        self._answers()
        self._values()
        self._alpha()
        if self.step.reduction.has("forward"):
            self._forward()
        if self.step.reduction.has("backward"):
            self._backward(thorough)
        self._share(thorough)

    def _answers(self) -> None:
        solved, check = self.solved, self.finding.check
        if solved.low <= self.threshold < solved.high:
            return
        self.finding.answer = "yes" if self.is_yes else "no"
        limit = f"the threshold {self.threshold}" if self.claim.threshold is not None else None
        if self.is_yes:
            said = f"{solved}, above {limit}" if limit else f"the target is a no-instance: {self._target_words}"
            check("completeness", solved.high <= self.threshold, f"the source is a yes-instance, but {said}")
        else:
            said = f"{solved}, within {limit}" if limit else f"the target is a yes-instance: {self._target_words}"
            check("soundness", solved.low > self.threshold, f"the source is a no-instance, but {said}")

    @property
    def _target_words(self) -> str:
        return f"{self.step.target.summary}, {self.step.target.question}"

    def _values(self) -> None:
        solved, claim, check = self.solved, self.claim, self.finding.check
        if claim.gap is not None and not self.is_yes:
            check("gap", solved.high >= claim.gap, f"a no-instance should cost at least {claim.gap}, but {solved}")
        if claim.tight:
            check(
                "tight", solved.high >= self.threshold, f"nothing should cost less than {self.threshold}, but {solved}"
            )
        if claim.optimum and self.optimum is not None:
            expected = self._promised(self.optimum)
            said = f"{self.source.quantity} {self.optimum} should give {solved.sign * expected}, but {solved}"
            check("optimum", solved.low <= expected <= solved.high, said)
            # The checker relies on this to carry a bound over, and not only an optimum.
            worse = self.source.better(self.optimum, -1)
            if worse >= 0 and self.step.reduction.has_total_maps:
                check(
                    "optimum",
                    self._promised(worse) >= expected,
                    f"the map of optima falls from {self.optimum} to {worse}",
                )

    def _alpha(self) -> None:
        solved, alpha = self.solved, self.claim.alpha
        if not self.optimum or (alpha is None and self.claim.beta is None):
            return
        least, most = sorted((solved.sign * solved.low, solved.sign * solved.high))
        if solved.settled and not isinstance(least, float):
            self.finding.note("alpha", ratio(least, self.optimum))
        if alpha is not None and not least <= alpha * self.optimum < most:
            said = f"{solved}, more than {alpha} times the source's {self.optimum}"
            self.finding.check("alpha", most <= alpha * self.optimum, said)

    def _promised(self, source_value: int) -> Bound:
        return self.solved.sign * self.step.optimum(source_value)

    def _forward(self) -> None:
        """On every witness, as far as they are not thousands; and on some other solutions, where the map is total."""
        witnesses: list[tuple[Any, int]] = []
        others: list[tuple[Any, int]] = []
        for solution, value in islice(solutions(self.source), _MOST_SOLUTIONS):
            (witnesses if self.source.meets(value, self.source.bound) else others).append((solution, value))
        chosen = witnesses if len(witnesses) <= _MOST_WITNESSES else self.rng.sample(witnesses, _MOST_WITNESSES)
        if self.total and self.solved.low != INFINITY:
            chosen = chosen + self.rng.sample(others, min(len(others), _OTHER_SOLUTIONS))
        for index, (plain, value) in enumerate(chosen):
            solution = relabelled(self.source, plain, self.rng) if index % 2 or len(chosen) == 1 else plain
            allowed = self.threshold if self.source.meets(value, self.source.bound) else INFINITY
            if self.claim.optimum and self.total:
                allowed = min(allowed, self._promised(value))
            mapped = self.step.forward(solution)
            try:
                cost = self.solved.cost(mapped)
                fault = (
                    f"a value of {self.solved.sign * cost}, not {self.solved.sign * allowed}" if cost > allowed else ""
                )
            except Violation as error:
                fault = f"something infeasible: {error}"
            if not self.finding.check("forward", not fault, fault and f"{_shown(solution)} maps forward to {fault}"):
                return

    def _backward(self, thorough: bool) -> None:
        exact = self.solved.low == self.solved.high and self.optimum is not None
        everywhere = self.claim.beta is not None or (bool(self.claim.optimum) and self.total)
        if not everywhere and self.solved.high > self.threshold:
            return
        for solution, cost in self.solved.others(self.rng, self.deadline, thorough):
            if cost > self.threshold and not everywhere:
                continue
            mapped = self.step.backward(solution)
            try:
                value, fault = self.source.value(mapped), ""
                if cost <= self.threshold and not self.source.meets(value, self.source.bound):
                    fault = "is no witness"
                elif everywhere and exact:
                    fault = self._loss(value, cost)
            except Violation as error:
                fault = f"is no solution: {error}"
            if fault:
                given = f"{_shown(solution)}, of value {self.solved.sign * cost},"
                fault = f"{given} maps back to {_shown(mapped)}, which {fault}"
            holds = self.finding.check("backward", not fault, fault)
            if self.claim.beta is not None and exact:
                self.finding.check("beta", holds, fault)
            if not holds:
                return

    def _loss(self, value: int, cost: Any) -> str:
        assert self.optimum is not None
        lost, off = abs(value - self.optimum), cost - self.solved.low
        if self.claim.beta is None:
            return "is not as good as an optimum should be" if not off and self._promised(value) > cost else ""
        if off:
            self.finding.note("beta", ratio(lost, off))
        return f"is {lost} off the optimum, more than {self.claim.beta} × {off}" if lost > self.claim.beta * off else ""

    def _share(self, thorough: bool) -> None:
        """The ratio is taken against the optimum that the solver found, so that must be settled."""
        claim, solved, reduction = self.claim, self.solved, self.step.reduction
        if claim.share is None or not (reduction.has("extract") or reduction.has("backward")):
            return
        problem = self.source if claim.share_of is None else claim.share_of
        found = best(problem)
        if found is None or not solved.settled or not 0 < solved.low < INFINITY:
            return
        if claim.share_if and not reduction.run(claim.share_if, found[1]):
            return
        for solution, cost in solved.others(self.rng, self.deadline, thorough):
            mapped, within, fault = self.step.extract(solution), Fraction(cost) / Fraction(solved.low), ""
            try:
                value = problem.value(mapped)
                low, high = sorted((value, found[1]))
                if low * within < claim.share * high:
                    fault = f"has the value {value}, where the best is {found[1]} and the share {claim.share}"
            except Violation as error:
                fault = f"is no solution: {error}"
            if fault:
                fault = f"{_shown(solution)}, within the ratio {within}, maps back to {_shown(mapped)}, which {fault}"
            if not self.finding.check("share", not fault, fault):
                return


def _shown(solution: Any) -> str:
    if isinstance(solution, Schedule):
        placed = (
            f"{f'{p.count}×' * (p.count > 1)}{p.job} on {p.machine}{'' if p.start is None else f' at {p.start}'}"
            for p in solution.placements
        )
        text = f"the schedule [{', '.join(placed)}]"
    else:
        text = str(set(solution) or "{}") if isinstance(solution, frozenset) else repr(solution)
    return text if len(text) <= 400 else text[:397] + "..."
