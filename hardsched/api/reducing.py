"""The command `reduce`."""

from __future__ import annotations

from collections.abc import Mapping
from os import fspath
from pathlib import Path
from typing import Any

from hardsched.api.inputs import Via, take
from hardsched.formats.dimacs import dimacs_graph
from hardsched.formats.documents import dumps
from hardsched.formats.output import write_file
from hardsched.kernel.text import PathLike
from hardsched.problems import Scheduling
from hardsched.problems.graphs import GraphProblem
from hardsched.problems.results import Reduced, SourceResult, facts


def reduce(
    source: Any, via: Via, *, parameters: Mapping[str, Any] | None = None, output: PathLike | None = None
) -> Reduced:
    """Build the instance that the named reductions give, with whatever bridges the source needs to reach them."""
    given = take(source, parameters)
    chain = given.chain(via, to_scheduling=False)
    target = chain.target
    if output is not None:
        given.protect(output)
        as_dimacs = isinstance(target, GraphProblem) and Path(output).suffix in (".col", ".clq")
        write_file(output, dimacs_graph(target) if as_dimacs else dumps(target))
    is_instance = isinstance(target, Scheduling)
    return Reduced(
        read_as=given.read_as,
        kind="scheduling" if is_instance else target.kind,
        chain=tuple(chain.names),
        parameters={name: value for step in chain.steps for name, value in step.parameters.items()},
        threshold=chain.threshold if is_instance else target.bound if target.quantity else None,
        gap=chain.steps[-1].claim.gap,
        keeps_optimum=chain.keeps_optimum,
        source=SourceResult(kind=chain.source.kind, problem=chain.source),
        path=None if output is None else fspath(output),
        **(facts(target) if is_instance else {"instance": target}),
    )
