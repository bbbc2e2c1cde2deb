"""Writes a counterexample as a bundle in which each side has its own proof."""

from __future__ import annotations

from pathlib import Path

from hardsched.certify.prove.bundles import certify_apart, certify_instance
from hardsched.certify.prove.writing import passes_check
from hardsched.formats import output
from hardsched.formats.documents import dumps
from hardsched.formats.ownership import Layout
from hardsched.kernel.certificate import FILES, SOURCE
from hardsched.kernel.text import PathLike
from hardsched.problems import Scheduling
from hardsched.processes.deadline import Deadline
from hardsched.reductions.chain import Chain
from hardsched.validation.findings import Counterexample, Subject
from hardsched.validation.reduction_subject import ReductionSubject


def _holds(folder: Path) -> bool:
    return [entry.name for entry in folder.iterdir()] == [SOURCE] or passes_check(folder)


_COUNTEREXAMPLE = Layout(FILES, _holds)


def check_folder(path: PathLike) -> None:
    """Refuse before the hunt what would be refused after it."""
    output.check_folder(path, _COUNTEREXAMPLE)


def save(subject: Subject, found: Counterexample, path: PathLike, deadline: Deadline) -> None:
    """Where no scheduling instance comes of the source, as after an exception, the folder holds the source alone."""
    with output.new_folder(path, _COUNTEREXAMPLE) as folder:
        if not isinstance(subject, ReductionSubject):
            certify_instance(found.problem, folder, deadline)
            return
        chain = (
            Chain([subject.reduction.apply(found.problem, found.parameters)]) if found.failed != "exception" else None
        )
        if chain and isinstance(chain.target, Scheduling):
            certify_apart(chain, folder, deadline)
        else:
            output.put(folder / SOURCE, dumps(found.problem))
