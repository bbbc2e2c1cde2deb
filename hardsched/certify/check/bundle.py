"""Verifies a bundle. Every stated result is derived again from the evidence, and must come out the same."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from hardsched import limits
from hardsched.certify.check.lrat import check_refutation
from hardsched.certify.check.progress import Progress, unwatched
from hardsched.certify.check.schedule import checked_value
from hardsched.errors import InputError, TooLargeError, Violation
from hardsched.formats import certificate as files
from hardsched.formats.certificate import Certificate, Proof, SourceSide, read_certificate, solution_from_list
from hardsched.formats.documents import INSTANCE_KINDS, parse
from hardsched.formats.text import read_utf8
from hardsched.problems import INFINITY, BinPacking, Bound, Number, Scheduling, Source
from hardsched.problems.duals import proved_bound
from hardsched.problems.numbers import common_denominator, exact, within_digits
from hardsched.problems.results import Result, SourceResult, facts
from hardsched.problems.source import within_limit
from hardsched.problems.verdicts import answer_of, status_of
from hardsched.reductions import catalogue
from hardsched.reductions.chain import Chain
from hardsched.sat.schedules.encodings import ENCODINGS
from hardsched.sat.sources.encodings import encode


class _Reduced(NamedTuple):
    """What the source's side proves of the instance."""

    chain: Chain
    lower: Bound


def check_bundle(folder: Path, progress: Progress = unwatched) -> Result:
    """Raises `Violation` unless everything that the bundle states is proved."""
    try:
        return _checked(folder, progress)
    except TimeoutError:  # An OSError by descent, but no fault of the files.
        raise
    except OSError as error:
        raise InputError(f"cannot read it: {error.strerror}", str(error.filename or folder)) from None
    except InputError as error:
        error.file = error.file or str(folder)
        raise


def _checked(folder: Path, progress: Progress) -> Result:
    if not (folder / files.CERTIFICATE).exists() and not (folder / files.INSTANCE).exists():
        raise InputError(f"this is not a bundle: it has no {files.CERTIFICATE}", str(folder))
    progress("reading the instance", None)
    stated = read_certificate(file_in(folder, files.CERTIFICATE))
    within_limit(len(stated.chain), "reductions in a chain", limits.LINKS)
    instance: Scheduling = _document(folder, files.INSTANCE, "scheduling")[0]

    schedule, value = None, None
    claims: dict[str, Any] = {}
    if stated.value is not None or (folder / files.SCHEDULE).exists():
        progress("checking the schedule", None)
        schedule, claims = _document(folder, files.SCHEDULE, "schedule")
        value = checked_value(instance, schedule, claims)
    _same("value", _number(stated.value), value)

    if bool(stated.chain) + bool(stated.unchecked_chain) != bool(stated.source):
        raise Violation("a certificate has a source with one chain, or neither")
    if stated.shuffle is not None and not stated.source:
        raise Violation(f"{files.CERTIFICATE} gives a shuffle, but no chain whose instance was shuffled")
    source = _check_answer(folder, stated.source, progress) if stated.source else None
    reduced = _check_chain(stated, source, instance, progress) if source and stated.chain else None
    claimed = _number(stated.lower)
    if stated.basis == "direct" and stated.proof:
        lower = _direct_bound(folder, instance, stated.proof, INFINITY if claimed is None else claimed, progress)
    elif stated.basis == "reduction" and reduced and not stated.proof:
        lower = reduced.lower
    else:
        raise Violation(f"the basis {stated.basis!r} is not what the certificate's evidence gives")
    if not isinstance(lower, float):
        within_digits(lower, "the bound that the evidence gives")
    _same("lower bound", INFINITY if claimed is None else claimed, lower)
    if value is not None and value < max(lower, reduced.lower if reduced else 0):
        raise Violation(f"the schedule's value {value} is below what is proved of the optimum")
    if claims.get("lower", lower) > lower:
        raise Violation(f"{files.SCHEDULE} claims the lower bound {claims['lower']}, but only {lower} is proved")
    if claims.get("status") == "optimal" and value != lower:
        raise Violation(f"{files.SCHEDULE} claims that {value} is optimal, but only the lower bound {lower} is proved")

    # Without a checked chain, a threshold is only a question that is put to the instance.
    threshold = reduced.chain.threshold if reduced else _number(stated.threshold)
    answer = answer_of(value, lower, threshold)
    if reduced and source and {answer, source.answer} == {"yes", "no"}:
        raise Violation(f"the instance's answer is {answer}, but the source's is {source.answer}")
    result = Result(
        status=status_of(value, lower),
        value=value,
        lower=None if isinstance(lower, float) else lower,
        basis=stated.basis,
        rule=stated.proof.rule if stated.proof else None,
        threshold=threshold,
        answer=answer,
        source=source,
        unchecked_chain=tuple(stated.unchecked_chain) if stated.unchecked_chain else None,
        chain=tuple(reduced.chain.names) if reduced else None,
        path=str(folder),
        schedule=schedule,
        **facts(instance),
    )
    _same("threshold", _number(stated.threshold), threshold)
    _same("status", stated.status, result.status)
    _same("answer", stated.answer, answer)
    _same("class", stated.three_field, result.class_)
    return result


def _direct_bound(folder: Path, instance: Scheduling, proof: Proof, claimed: Bound, progress: Progress) -> Bound:
    progress(f"deriving the bound by {proof.rule}", None)
    if proof.rule not in ENCODINGS:
        return proved_bound(instance, proof.rule, proof.ids, proof.hint)
    _refute(
        lambda: ENCODINGS[proof.rule](instance, claimed, proof.hint).clauses, folder, files.INSTANCE_PROOF, progress
    )
    return claimed


def _check_chain(stated: Certificate, source: SourceResult, instance: Scheduling, progress: Progress) -> _Reduced:
    assert source.problem and stated.source
    progress("building the instance from its source", None)
    try:
        links = [(catalogue.named(link.name, link.version), link.parameters) for link in stated.chain]
        chain = Chain.build(source.problem, links, stated.shuffle)
        rebuilt = chain.target
    except TooLargeError:
        raise
    except InputError as error:
        raise Violation(f"the certificate's chain does not fit the source: {error}") from None
    if rebuilt != instance:
        raise Violation(
            f"{files.INSTANCE} is not what the chain builds from the source{_difference(rebuilt, instance)}"
        )
    refuted = stated.source.refutation.bound if stated.source.refutation else None
    return _Reduced(chain, chain.lower_bound(refuted))


def _check_answer(folder: Path, side: SourceSide, progress: Progress) -> SourceResult:
    progress("checking the source", None)
    source: Source[Any] = _document(folder, files.SOURCE, *(kind for kind in INSTANCE_KINDS if kind != "scheduling"))[0]
    if isinstance(source, BinPacking):
        common_denominator(source.sizes)  # Refuses sizes whose sums grow too long to write down.
    value = None if side.solution is None else source.value(solution_from_list(source, side.solution))
    answer = "yes" if value is not None and source.meets(value, source.bound) else None
    optimum = None
    if refutation := side.refutation:
        bound, name, hint = refutation.bound, refutation.encoding, refutation.hint
        _refute(lambda: encode(source, bound, name, hint).clauses, folder, files.SOURCE_PROOF, progress)
        if value is not None and source.meets(value, refutation.bound):
            raise Violation("the source's solution meets the bound that its proof refutes")
        if source.meets(source.bound, refutation.bound):
            answer = "no"
        if value is not None and source.quantity and refutation.bound == source.better(value):
            optimum = value
    _same("source's answer", side.answer, answer)
    _same("source's value", side.value, optimum)
    return SourceResult(kind=source.kind, answer=answer, value=optimum, problem=source)


def _refute(clauses: Callable[[], Sequence[Sequence[int]]], folder: Path, name: str, progress: Progress) -> None:
    """The clauses are only built for a proof that is there."""
    path = file_in(folder, name)
    size = within_limit(path.stat().st_size, f"bytes of {name}", limits.PROOF_BYTES)
    with path.open("rb") as proof:
        check_refutation(clauses(), proof, name, lambda: progress(f"replaying {name}", proof.tell() / max(1, size)))


def _document(folder: Path, name: str, *kinds: str) -> tuple[Any, dict[str, Any]]:
    """A bundle's files are JSON: no other reader is trusted."""
    path = file_in(folder, name)
    return parse(read_utf8(path), str(path), kinds)


def file_in(folder: Path, name: str) -> Path:
    """A bundle is data from a stranger: nothing outside its folder is read."""
    path = folder / name
    if not path.is_file():
        raise Violation(f"{name} is missing")
    if not path.resolve().is_relative_to(folder.resolve()):
        raise Violation(f"{name} is a link to a file outside the bundle")
    return path


def _number(stated: object) -> Number | None:
    try:
        return None if stated is None else exact(stated, "a value or a bound", limits.DERIVED_DIGITS)
    except InputError as error:
        raise Violation(f"{files.CERTIFICATE}: {error}") from None


def _same(what: str, stated: object, derived: object) -> None:
    if stated != derived:
        stated, derived = ("none" if each is None else each for each in (stated, derived))
        raise Violation(f"{files.CERTIFICATE} gives the {what} as {stated}, but the evidence gives {derived}")


def _difference(rebuilt: object, instance: Scheduling) -> str:
    if isinstance(rebuilt, Scheduling):
        for expected, found in zip((*rebuilt.machines, *rebuilt.jobs), (*instance.machines, *instance.jobs)):
            if expected != found:
                return f": it has {found} in place of {expected}"
    return ""
