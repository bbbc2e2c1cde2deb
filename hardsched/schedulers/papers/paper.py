"""What the algorithms of one paper share, so that the file of each states only its theorem and its method."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any

from hardsched.kernel.scope import Scope
from hardsched.problems import Scheduling
from hardsched.schedulers.engine import Engine, Flaw, Known, Progress, Theorem

Algorithm = Callable[..., Iterable[Progress]]
"""Called as algorithm(problem, **parameters), with the problem that its paper's `prepare` made."""


@dataclass(frozen=True)
class Paper:
    authors: str
    scope: Scope
    prepare: Callable[[Scheduling], object]
    """Gives the problem in the paper's terms, or in a trivial case, such as no jobs, the answer as a `Progress`."""

    def engine(
        self, name: str, summary: str, algorithm: Algorithm, flaw: Flaw, statement: str, **fields: Any
    ) -> Engine:
        """The `statement` is the paper's, such as "Theorem 3". The `fields` are those of `Engine` and `Theorem`."""
        own = {key: fields.pop(key) for key in ("parameters", "readers", "vet", "remark", "imports") if key in fields}
        if "as_printed" in fields:
            fields["as_printed"] = partial(self._run, fields["as_printed"])
        theorem = Theorem(citation=f"{self.authors}, {statement}", **fields)
        return Engine(name, summary, partial(self._run, algorithm), self.scope, flaw, theorem=theorem, **own)

    def _run(
        self, algorithm: Algorithm, instance: Scheduling, known: Known, **parameters: object
    ) -> Iterator[Progress]:
        problem = self.prepare(instance)
        yield from [problem] if isinstance(problem, Progress) else algorithm(problem, **parameters)
