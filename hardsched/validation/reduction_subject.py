"""A reduction as the subject of a hunt."""

from __future__ import annotations

import math
import signal
from collections import deque
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from fractions import Fraction
from random import Random
from typing import TYPE_CHECKING, Any

from hardsched.generators.forms import generators_of, sample
from hardsched.generators.simpler import mirrored, simpler
from hardsched.generators.strategies import strategy_for
from hardsched.kernel.errors import InputError, TooLargeError, unknown
from hardsched.problems.forms import FORMS
from hardsched.processes.deadline import Deadline
from hardsched.reductions.reduction import CodeError, Reduction
from hardsched.validation.examination import Examination
from hardsched.validation.findings import Case, Finding, LargeCase, key_of
from hardsched.validation.shape import UNREADABLE, Shape, WordingError
from hardsched.validation.targets import Solved

if TYPE_CHECKING:
    from hypothesis.strategies import SearchStrategy

_VALUES = (1, 2, 3, 4, 5, 6, 7, 10, 0, Fraction(1, 2), Fraction(3, 2), Fraction(5, 2))
_GROWTH_SIZES = (12, 24, 48, 96)
_GROWTH_ENTRIES = 30_000
_MEASURED_ENTRIES = 12_000
_HANG_SECONDS = 10
_MIRRORED = 100
_RECENT = 8
_THOROUGH_FIRST, _THOROUGH_EVERY = 8, 4


class ReductionSubject:
    needs_both_answers = True

    def __init__(self, reduction: Reduction, fixed: Mapping[str, Any], seed: int) -> None:
        for name in fixed.keys() - set(reduction.parameter_names):
            raise InputError(f"{reduction.name}: {unknown('parameter', name, reduction.parameter_names)}")
        self.reduction, self.name, self.fixed, self.seed = reduction, reduction.name, dict(fixed), seed
        self.read_as = "a reduction from {} to {}".format(*next(iter(reduction.forms.items())))
        self.form = next(iter(reduction.forms))
        self._mapped_back, self._has_failed = 0, False
        self._claims_growth = hasattr(reduction.module, "CONSEQUENCE")
        self._recent: deque[Solved] = deque(maxlen=_RECENT)

    def refusal(self) -> str | None:
        """Why the given parameters fit none of the first sources, if they do not."""
        causes = []
        for (_, case), _ in zip(self.small(), range(200)):
            try:
                if not self.reduction.flaw(case.problem):
                    self.reduction.apply(*case)
                    return None
            except CodeError:
                return None
            except InputError as error:
                causes.append(error.cause)
        return causes[0] if causes else None

    def small(self, like: Case | None = None) -> Iterator[tuple[int, Case]]:
        parameters = like.parameters if like else self.fixed
        for index, (size, source) in enumerate(generators_of(self.form).listing):
            yield size, Case(source, parameters)
            if index < _MIRRORED and repr(image := mirrored(source)) != repr(source):
                yield size, Case(image, parameters)

    def large(self) -> Iterator[Case]:
        """Sources past the reach of a solver, for the claims that need none. Code that makes none is spared them."""
        for items in _GROWTH_SIZES if self._claims_growth else ():
            with suppress(InputError):
                source = sample(self.form, items, seed=items)
                if self.reduction.predict(source.size).entries <= _MEASURED_ENTRIES:
                    yield LargeCase(source, self.fixed)

    def covered(self, size: int) -> str:
        return generators_of(self.form).listing.covered(size)

    def strategy(self) -> SearchStrategy[Case]:
        from hypothesis import strategies as st

        # Only `parameters` tells which values the theorem covers. Without it, the defaults are all that is claimed.
        free = [name for name in self.reduction.parameter_names if self.reduction.has("parameters")]
        values = {name: st.sampled_from(_VALUES) for name in free if name not in self.fixed}
        given = st.fixed_dictionaries(values) | st.fixed_dictionaries({}, optional=values)
        sources = st.one_of([strategy_for(form) for form in self.reduction.forms])
        return st.builds(self._accepted, sources, st.lists(given, max_size=6) if values else st.just([]))

    def _accepted(self, source: Any, proposals: list[dict[str, Any]]) -> Case:
        for parameters in proposals:
            with suppress(InputError):
                self.reduction.apply(source, parameters | self.fixed)
                return Case(source, parameters | self.fixed)
        return Case(source, self.fixed)

    def simpler(self, case: Case) -> Iterator[Case]:
        forms = [FORMS[form] for form in self.reduction.forms]
        for source in simpler(case.problem):
            if not all(form.flaw(source) for form in forms):
                yield case._replace(problem=source)
        if case.parameters.keys() - self.fixed.keys():
            yield Case(case.problem, self.fixed)
        for name in [name for name in case.parameters if name not in self.fixed]:
            yield Case(case.problem, {key: value for key, value in case.parameters.items() if key != name})
            for value in range(1, math.ceil(case.parameters[name])):
                yield Case(case.problem, {**case.parameters, name: value})

    def examine(self, case: Case, deadline: Deadline) -> Finding:
        finding, rng = Finding(), Random(f"{self.seed} {key_of(case)}")
        try:
            with _no_hanging():
                try:
                    step = self.reduction.apply(*case)
                except InputError as error:
                    if isinstance(error, CodeError):
                        raise
                    return Finding("skipped")
                if isinstance(case, LargeCase):
                    finding.answer = "measured"
                else:
                    Examination(step, finding, rng, deadline, self._recent).run(self._is_thorough)
                Shape(step, finding).run()
                self._claims_growth |= bool(step.claim.unary or step.claim.at_most or step.claim.consequence)
        except (TooLargeError, MemoryError, _Hanging):
            finding.answer = "measured" if isinstance(case, LargeCase) else "undecided"
        except WordingError as error:
            finding.check(UNREADABLE, False, error.cause)
        except InputError as error:
            finding.check("exception", False, str(error))
        self._mapped_back += finding.checked["backward"] > 0
        self._has_failed |= bool(finding.faults)
        return finding

    @property
    def _is_thorough(self) -> bool:
        """A backward map that keeps passing gets less effort, which leaves time for more sources."""
        return self._has_failed or self._mapped_back < _THOROUGH_FIRST or self._mapped_back % _THOROUGH_EVERY == 0

    def growth(self, deadline: Deadline) -> float | None:
        """From the two largest samples that are built in time."""
        points = []
        for items in _GROWTH_SIZES:
            with suppress(InputError):
                source = sample(self.form, items, seed=items)
                points.append((sum(source.size[:3]), sum(self.reduction.apply(source, self.fixed).target.size[:3])))
            if deadline.expired or (len(points) > 1 and points[-1][1] > _GROWTH_ENTRIES):
                break
        if len(points) < 2 or not all(points[-1] + points[-2]) or points[-1][0] == points[-2][0]:
            return None
        (small_source, small_target), (source_size, target_size) = points[-2:]
        return round(math.log(target_size / small_target) / math.log(source_size / small_source), 1)


class _Hanging(Exception):
    pass


@contextmanager
def _no_hanging() -> Iterator[None]:
    """An endless loop in the reduction's code becomes an exception on its line. Only CPU time counts."""
    if not hasattr(signal, "setitimer"):
        yield
        return

    def interrupt(*_: object) -> None:
        raise _Hanging(f"still running after {_HANG_SECONDS} s")

    signal.signal(signal.SIGVTALRM, interrupt)
    signal.setitimer(signal.ITIMER_VIRTUAL, _HANG_SECONDS)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
