"""The records of `certificate.json`, and the fixed names of a bundle's files."""

from __future__ import annotations

import json
from pathlib import Path
from typing import Any, Literal

import msgspec
from msgspec import Struct

from hardsched.errors import Violation
from hardsched.formats.documents import FORMAT, decode
from hardsched.formats.text import read_utf8
from hardsched.problems import IndependentSet, Source
from hardsched.problems.formulas import Formula
from hardsched.problems.graphs import GraphProblem

CERTIFICATE, INSTANCE, SCHEDULE, SOURCE = "certificate.json", "instance.json", "schedule.json", "source.json"
INSTANCE_PROOF, SOURCE_PROOF = "instance.lrat", "source.lrat"
FILES = (CERTIFICATE, INSTANCE, SCHEDULE, SOURCE, INSTANCE_PROOF, SOURCE_PROOF)


class _Record(Struct, frozen=True, forbid_unknown_fields=True):
    pass


class Link(_Record, frozen=True):
    name: str
    version: int
    parameters: dict[str, Any]


class Refutation(_Record, frozen=True):
    """`source.lrat` refutes this encoding of "some solution of the source meets `bound`"."""

    bound: int
    encoding: str
    hint: list[list[int]]


class SourceSide(_Record, frozen=True):
    answer: str | None = None
    value: int | None = None
    """The source's optimum, where the solution and the refutation together prove it."""
    solution: list[int] | None = None
    refutation: Refutation | None = None


class Proof(_Record, frozen=True, omit_defaults=True):
    """Of a direct bound: an algebraic rule, or an encoding of "below `lower`" that `instance.lrat` refutes."""

    rule: str
    ids: list[list[str]] = msgspec.field(default_factory=list)
    hint: list[list[int]] = msgspec.field(default_factory=list)


class Certificate(_Record, frozen=True, kw_only=True):
    format: Literal["hardsched/1"]
    kind: Literal["certificate"]
    status: str
    value: Any = None
    lower: Any = None
    """None if the instance is infeasible."""
    basis: str
    threshold: Any = None
    answer: str | None = None
    three_field: str = msgspec.field(name="class")
    source: SourceSide | None = None
    chain: list[Link] = msgspec.field(default_factory=list)
    shuffle: int | None = None
    """The seed with which the chain's instance was shuffled."""
    unchecked_chain: list[str] | None = None
    """In place of `chain`: reductions that the checker does not run. The two sides are then proved apart."""
    proof: Proof | None = None


def read_certificate(path: Path) -> Certificate:
    return decode(read_utf8(path), str(path), Certificate)


def dump_certificate(certificate: Certificate) -> bytes:
    """A key per line."""
    assert certificate.format == FORMAT
    items = msgspec.to_builtins(certificate).items()
    lines = (f"{json.dumps(key)}: {json.dumps(value, ensure_ascii=False)}" for key, value in items)
    return ("{" + ",\n ".join(lines) + "}\n").encode()


def solution_to_list(source: Source[Any], solution: Any) -> list[int]:
    """A number for each variable (0 or 1), each vertex (its colour, or -1 if it is left out) or each item (its bin)."""
    if isinstance(source, Formula):
        return [int(solution[variable]) for variable in range(1, source.variables + 1)]
    if isinstance(source, GraphProblem):
        colors = dict.fromkeys(solution, 0) if isinstance(source, IndependentSet) else solution
        return [colors.get(vertex, -1) for vertex in source.vertices]
    return list(solution)


def solution_from_list(source: Source[Any], numbers: list[int]) -> Any:
    if len(numbers) != source.size.items:
        raise Violation(f"the source's solution has {len(numbers)} entries, not {source.size.items}")
    if isinstance(source, Formula):
        return dict(enumerate(numbers, 1))
    if isinstance(source, GraphProblem):
        colors = {vertex: color for vertex, color in zip(source.vertices, numbers) if color != -1}
        return frozenset(colors) if isinstance(source, IndependentSet) else colors
    return tuple(numbers)
