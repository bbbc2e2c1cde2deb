"""The slips that an author of a reduction makes, applied to any reduction by wrapping its functions."""

from __future__ import annotations

import dataclasses
import inspect
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from fractions import Fraction
from functools import partial
from itertools import combinations, islice
from types import SimpleNamespace
from typing import Any, NamedTuple

from msgspec.structs import replace

from hardsched.generators.forms import generators_of, sample
from hardsched.kernel.errors import InputError
from hardsched.problems import BinPacking, Job, Scheduling, ThreePartition, ThreeSatStar
from hardsched.problems.forms import FORMS
from hardsched.problems.formulas import Formula
from hardsched.problems.graphs import GraphProblem, make_graph
from hardsched.reductions.reduction import SCHEDULING, Reduction, Step

THRESHOLD, NUMBER, DROPPED = "threshold off by one", "time or number off by one", "gadget dropped"
RESTRICTION, SWAPPED, MAP = "restriction removed", "roles swapped", "map broken"
KINDS = (THRESHOLD, NUMBER, DROPPED, RESTRICTION, SWAPPED, MAP)


class Mutant(NamedTuple):
    reduction: str
    name: str
    kind: str
    module: SimpleNamespace


def mutants(reduction: Reduction) -> Iterator[Mutant]:
    """Leaves out the mutations that change nothing in what this reduction builds."""

    def mutant(name: str, kind: str, **functions: Callable[..., Any]) -> Mutant:
        return Mutant(reduction.name, name, kind, _module(reduction, functions))

    if reduction.ends_in_scheduling:
        yield from (mutant(f"threshold{by:+}", THRESHOLD, claim=partial(_claim, by)) for by in (1, -1))
    targets = [step.target for step in _probes(reduction)]
    for problem, name, kind, change in _CHANGES:
        if isinstance(targets[0], problem) and any(repr(_changed(change, each)) != repr(each) for each in targets):
            yield mutant(name, kind, instance=lambda step, change=change: _changed(change, step.target))
    yield mutant("forward", MAP, forward=lambda step, witness: step.forward(_misread(step.source, witness)))
    yield mutant("backward", MAP, backward=lambda step, solution: _misread(step.source, step.backward(solution)))


def _module(reduction: Reduction, functions: Mapping[str, Callable[..., Any]]) -> SimpleNamespace:
    """As bare as a user's file: no class, size or form of the target is claimed, and there is no sound map."""
    kept = {name: getattr(reduction.module, name, None) for name in ("instance", "claim", "parameters", "accepts")}
    forms = {form: to if to == SCHEDULING else FORMS[to].problem.kind for form, to in reduction.forms.items()}
    wrapped = {name: _on_steps(reduction, function) for name, function in functions.items()}
    return SimpleNamespace(FORMS=forms, **{name: each for name, each in (kept | wrapped).items() if each})


def _on_steps(reduction: Reduction, function: Callable[..., Any]) -> Callable[..., Any]:
    def wrapped(source: Any, *solution: Any, **parameters: Any) -> Any:
        return function(Step(reduction, source, parameters), *solution)

    # A reduction's function is given the parameters that its signature names.
    names = ("source", *reduction.parameter_names)
    wrapped.__signature__ = inspect.Signature(
        [inspect.Parameter(name, inspect.Parameter.POSITIONAL_OR_KEYWORD) for name in names]
    )
    return wrapped


def _probes(reduction: Reduction) -> Iterator[Step]:
    """Each second one has unequal parameters, where the theorem allows them."""
    form = next(iter(reduction.forms))
    sources = [*(source for _, source in islice(generators_of(form).listing, 12)), sample(form, 6, seed=0)]
    for index, source in enumerate(sources):
        with suppress(InputError):
            yield reduction.apply(source, dict.fromkeys(reduction.parameter_names[: index % 2], 3))


def _claim(steps: int, step: Step) -> Any:
    return dataclasses.replace(step.claim, threshold=step.claim.threshold + Fraction(steps, step.target.value_scale))


def _changed(change: Callable[[Any], Mapping[str, Any]], target: Any) -> Any:
    """A target that lacks the part, or would be ill-formed, stays as it is: an exception is too easy to catch."""
    try:
        return (replace if isinstance(target, Scheduling) else dataclasses.replace)(target, **change(target))
    except (InputError, IndexError):
        return target


def _misread(source: Any, solution: Any) -> Any:
    """With its first variable, vertex or item wrong."""
    if isinstance(source, Formula):
        return {variable: value != (variable == 1) for variable, value in solution.items()}
    if isinstance(solution, Mapping):
        return {**solution, **dict(zip(solution, list(solution.values())[-1:]))}
    if isinstance(source, GraphProblem):
        return frozenset(sorted(solution)[1:])
    return (solution[-1], *solution[1:-1], solution[0]) if len(solution) > 1 else solution


def _at(items: Any, index: int, *change: Callable[[Any], Any]) -> list[Any]:
    """With that item changed, or else dropped."""
    changed = list(items)
    item = changed.pop(index)
    for each in change:
        changed.insert(index % len(items), each(item))
    return changed


def _retimed(job: Job, new: Callable[[Any], Any]) -> Job:
    times = {machine: new(time) for machine, time in (job.times or {}).items()}
    return replace(job, time=None if job.time is None else new(job.time), times=times)


def _one_time(index: int, by: int, target: Scheduling) -> dict[str, Any]:
    return {"jobs": _at(target.jobs, index, lambda job: _retimed(job, lambda time: max(0, time + by)))}


def _every_job(target: Scheduling, **fields: Any) -> dict[str, Any]:
    return {"jobs": [replace(job, **fields) for job in target.jobs]}


def _two_times(target: Scheduling) -> dict[str, Any]:
    """The two shortest times change places, in every job."""
    times = sorted({time for job in target.jobs for time in (job.time, *(job.times or {}).values())} - {None})
    other = {times[0]: times[1], times[1]: times[0]}
    return {"jobs": [_retimed(job, lambda time: other.get(time, time)) for job in target.jobs]}


def _before_and_after(target: Scheduling) -> dict[str, Any]:
    return {"jobs": [replace(job, blocking=job.blocking[::-1]) for job in target.jobs]}


def _before_and_time(target: Scheduling) -> dict[str, Any]:
    def swapped(job: Job) -> Job:
        return replace(job, time=job.blocking[0], blocking=(job.time, job.blocking[1])) if any(job.blocking) else job

    return {"jobs": [swapped(job) for job in target.jobs]}


def _one_job(index: int, target: Scheduling) -> dict[str, Any]:
    """Of identical jobs, one copy."""
    fewer = [lambda job: replace(job, count=job.count - 1)] * (target.jobs[index].count > 1)
    return {"jobs": _at(target.jobs, index, *fewer)}


def _question(by: int, target: Any) -> dict[str, Any]:
    field = "bins" if isinstance(target, BinPacking) else "k"
    # −1 would stand for a default.
    return {field: max(int(field == "bins"), target.bound + by)} if target.quantity else {}


def _clause(index: int, *change: Callable[[Any], Any]) -> Callable[[Any], dict[str, Any]]:
    return lambda target: {"clauses": _at(target.clauses, index, *change)} if hasattr(target, "clauses") else {}


def _next_variable(target: Any) -> dict[str, Any]:
    def following(literal: int) -> int:
        return (abs(literal) % target.variables + 1) * (1 if literal > 0 else -1)

    return _clause(-1, lambda clause: _at(clause, -1, following))(target)


def _two_clauses(target: ThreeSatStar) -> dict[str, Any]:
    """The last clause of one kind and the first of the other."""
    ones, twos = target.one_in_three, target.two_in_three
    return {"one_in_three": [*ones[:-1], twos[0]], "two_in_three": [ones[-1], *twos[1:]]}


def _two_literals(target: ThreeSatStar) -> dict[str, Any]:
    """In the first clause of either kind. Any change of a single literal breaks 3SAT*."""
    ones, twos = target.one_in_three, target.two_in_three
    return {
        "one_in_three": [(twos[0][0], *ones[0][1:]), *ones[1:]],
        "two_in_three": [(ones[0][0], *twos[0][1:]), *twos[1:]],
    }


def _edges(change: Callable[[list[tuple[int, int]], int], Any]) -> Callable[[Any], dict[str, Any]]:
    def changed(target: GraphProblem[Any]) -> dict[str, Any]:
        edges = change(target.edges, len(target.vertices))
        return {"graph": make_graph(target.vertices, [[target.vertices[i] for i in edge] for edge in edges])}

    return changed


def _next_vertex(edges: list[tuple[int, int]], vertices: int) -> list[tuple[int, int]]:
    return [(i, j) for i, j in _at(edges, -1, lambda edge: (edge[0], (edge[1] + 1) % vertices)) if i != j]


def _vertex(target: GraphProblem[Any]) -> dict[str, Any]:
    last = target.vertices[-1]
    return {"graph": make_graph(target.vertices[:-1], [edge for edge in target.graph.edges if last not in edge])}


def _one_unit(target: ThreePartition) -> dict[str, Any]:
    """From the last number to the first, since the triples must share the sum."""
    return {"numbers": _at(_at(target.numbers, 0, lambda number: number + 1), -1, lambda number: number - 1)}


_QUESTIONS = (Formula, GraphProblem, BinPacking)
_CHANGES = (
    (_QUESTIONS, "k+1", THRESHOLD, partial(_question, 1)),
    (_QUESTIONS, "k-1", THRESHOLD, partial(_question, -1)),
    (Scheduling, "first-time+1", NUMBER, partial(_one_time, 0, 1)),
    (Scheduling, "last-time-1", NUMBER, partial(_one_time, -1, -1)),
    (Formula, "last-variable+1", NUMBER, _next_variable),
    (GraphProblem, "last-endpoint+1", NUMBER, _edges(_next_vertex)),
    (BinPacking, "first-size+1", NUMBER, lambda target: {"sizes": _at(target.sizes, 0, lambda size: size + 1)}),
    (BinPacking, "capacity+1", NUMBER, lambda target: {"capacity": target.capacity + 1}),
    (ThreePartition, "one-unit-moved", NUMBER, _one_unit),
    (Scheduling, "no-first-job", DROPPED, partial(_one_job, 0)),
    (Scheduling, "no-last-job", DROPPED, partial(_one_job, -1)),
    (Formula, "no-first-clause", DROPPED, _clause(0)),
    (Formula, "no-last-clause", DROPPED, _clause(-1)),
    (GraphProblem, "no-first-edge", DROPPED, _edges(lambda edges, _: _at(edges, 0))),
    (GraphProblem, "no-last-vertex", DROPPED, _vertex),
    (BinPacking, "no-last-item", DROPPED, lambda target: {"sizes": _at(target.sizes, -1)}),
    (Scheduling, "no-cliques", RESTRICTION, partial(_every_job, clique=None)),
    (Scheduling, "no-parts", RESTRICTION, partial(_every_job, part=None)),
    (Scheduling, "no-eligibility", RESTRICTION, partial(_every_job, eligible=None)),
    (Scheduling, "no-resources", RESTRICTION, partial(_every_job, resources=())),
    (Scheduling, "no-conflicts", RESTRICTION, lambda target: {"conflicts": ()}),
    (Scheduling, "two-times", SWAPPED, _two_times),
    (Scheduling, "before-and-after", SWAPPED, _before_and_after),
    (Scheduling, "before-and-time", SWAPPED, _before_and_time),
    (Formula, "first-sign", SWAPPED, _clause(0, lambda clause: _at(clause, 0, lambda literal: -literal))),
    (ThreeSatStar, "two-clauses", SWAPPED, _two_clauses),
    (ThreeSatStar, "two-literals", SWAPPED, _two_literals),
    (GraphProblem, "complement", SWAPPED, _edges(lambda edges, n: sorted({*combinations(range(n), 2)} - {*edges}))),
)
