"""Verifies what a bundle says of its source, and of the chain of reductions that leads from there to its instance."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from hardsched.formats.certificate import solution_from_list
from hardsched.formats.documents import SOURCE_KINDS, parse
from hardsched.kernel import certificate as files
from hardsched.kernel.bundle import Checked, content_of, refute, require_same
from hardsched.kernel.certificate import SourceSide
from hardsched.kernel.errors import InputError, TooLargeError, Violation
from hardsched.kernel.numbers import common_denominator, within_digits
from hardsched.kernel.progress import Progress
from hardsched.problems import BinPacking, Scheduling, Source
from hardsched.problems.results import SourceResult
from hardsched.reductions import catalogue
from hardsched.reductions.chain import Chain
from hardsched.sat.encodings import encode


def check_origin(folder: Path, checked: Checked, progress: Progress) -> SourceResult:
    """Without a chain the two sides are proved apart, and the threshold is only a question put to the instance."""
    stated = checked.certificate
    assert stated.source
    progress("checking the source", None)
    source = _checked_source(folder, stated.source, progress)
    if not stated.chain:
        return source
    progress("building the instance from its source", None)
    chain = _rebuilt(checked, source)
    lower = chain.lower_bound(stated.source.refutation.bound if stated.source.refutation else None)
    if stated.basis == "reduction":
        lower = lower if isinstance(lower, float) else within_digits(lower, "the bound that the evidence gives")
        require_same("lower bound", checked.lower, lower)
    if checked.value is not None and checked.value < lower:
        raise Violation(f"the schedule's value {checked.value} is below what is proved of the optimum")
    require_same("threshold", checked.threshold, chain.threshold)
    if {stated.answer, source.answer} == {"yes", "no"}:
        raise Violation(f"the instance's answer is {stated.answer}, but the source's is {source.answer}")
    return source


def _checked_source(folder: Path, side: SourceSide, progress: Progress) -> SourceResult:
    source: Any = parse(*content_of(folder, files.SOURCE), SOURCE_KINDS)[0]
    if isinstance(source, BinPacking):
        common_denominator(source.sizes)  # This refuses sizes whose sums grow too long to write down.
    value = None if side.solution is None else source.value(solution_from_list(source, side.solution))
    answer = "yes" if value is not None and source.meets(value, source.bound) else None
    optimum = None
    if refutation := side.refutation:
        bound, name, hint = refutation.bound, refutation.encoding, refutation.hint
        refute(lambda: encode(source, bound, name, hint).clauses, folder, files.SOURCE_PROOF, progress)
        if value is not None and source.meets(value, bound):
            raise Violation("the source's solution meets the bound that its proof refutes")
        if source.meets(source.bound, bound):
            answer = "no"
        if value is not None and source.quantity and bound == source.better(value):
            optimum = value
    require_same("source's answer", side.answer, answer)
    require_same("source's value", side.value, optimum)
    return SourceResult(kind=source.kind, answer=answer, value=optimum, problem=source)


def _rebuilt(checked: Checked, source: SourceResult) -> Chain:
    assert isinstance(source.problem, Source)
    try:
        links = [(catalogue.named(link.name, link.version), link.parameters) for link in checked.certificate.chain]
        chain = Chain.build(source.problem, links, checked.certificate.shuffle)
        target = chain.target
    except TooLargeError:
        raise
    except InputError as error:
        raise Violation(f"the certificate's chain does not fit the source: {error}") from None
    if target != checked.instance:
        difference = _difference(target, checked.instance)
        raise Violation(f"{files.INSTANCE} is not what the chain builds from the source{difference}")
    return chain


def _difference(rebuilt: object, instance: Scheduling) -> str:
    if isinstance(rebuilt, Scheduling):
        for expected, found in zip((*rebuilt.machines, *rebuilt.jobs), (*instance.machines, *instance.jobs)):
            if expected != found:
                return f": it has {found} in place of {expected}"
    return ""
