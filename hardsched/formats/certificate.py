"""Reading and writing `certificate.json`, with a source's solution as a list of numbers."""

from __future__ import annotations

import json
from pathlib import Path
from typing import Any

import msgspec

from hardsched.formats.strict_json import decode
from hardsched.kernel.certificate import Certificate
from hardsched.kernel.documents import FORMAT
from hardsched.kernel.errors import Violation
from hardsched.kernel.text import read_utf8
from hardsched.problems import IndependentSet, Source
from hardsched.problems.formulas import Formula
from hardsched.problems.graphs import GraphProblem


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
