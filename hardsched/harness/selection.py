"""Which instances a run covers: a suite's, narrowed to the classes that the solver supports."""

from __future__ import annotations

import os
import re
from collections.abc import Sequence
from functools import cached_property
from hashlib import sha256
from pathlib import Path

from hardsched.certify.check.bundle import check_bundle
from hardsched.certify.check.suite import check_entry
from hardsched.formats.documents import read_instance
from hardsched.formats.manifest import MANIFEST, Entry, read_manifest
from hardsched.generators.cases import case_named
from hardsched.generators.plans import NAMES, plan_of
from hardsched.generators.repertoire import Repertoire
from hardsched.harness.verdicts import Trial
from hardsched.kernel.bundle import file_in
from hardsched.kernel.certificate import INSTANCE
from hardsched.kernel.errors import InputError, unknown
from hardsched.kernel.objectives import OBJECTIVES
from hardsched.kernel.text import PathLike
from hardsched.problems import Job, Machine, Scheduling
from hardsched.problems.classes import is_within

_CLASS_OR_WORD = re.compile(r"[^,;|\s]*\|[^|]*\|[^,;]+|[^,;\s]+")


class Selection:
    """A built-in suite is built as it is needed. A folder's bundles are checked first."""

    def __init__(self, suite: PathLike) -> None:
        self.folder = Path(suite) if os.path.isdir(suite) else None
        self.manifest = None
        if self.folder is None:
            if not os.path.isfile(suite) and suite not in NAMES:
                raise InputError(f"there is no such folder, and {unknown('suite', os.fspath(suite), NAMES)}")
            self.manifest = plan_of(suite)
        elif (self.folder / MANIFEST).exists():
            self.manifest = read_manifest(self.folder)
        self.name = self.manifest.name if self.manifest else Path(suite).resolve().name
        self.entries = self.manifest.instances if self.manifest else [Entry(self.name)]

    @property
    def fingerprint(self) -> str:
        text = repr((self.folder and self.folder.resolve(), self.entries))
        return sha256(text.encode(errors="replace")).hexdigest()[:16]

    @cached_property
    def repertoire(self) -> Repertoire:
        """Of the whole suite, so that every shard and every resumed run fuzzes alike."""
        if self.folder is None:
            return Repertoire.of_instances(filter(None, (case_named(each.case) for each in self.entries if each.case)))
        bundles = [self.manifest.bundle(self.folder, each) if self.manifest else self.folder for each in self.entries]
        return Repertoire.of_instances(read_instance(file_in(bundle, INSTANCE)) for bundle in bundles)

    def recipe(self, entry: Entry) -> Trial | Entry:
        if self.folder is None:
            return entry
        return Trial.of(check_entry(self.folder, self.manifest, entry) if self.manifest else check_bundle(self.folder))


def classes_in(only: str | Sequence[str] | None) -> tuple[str, ...]:
    """Three-field classes and objectives, separated by commas."""
    found = tuple(
        each for text in ([only] if isinstance(only, str) else only or ()) for each in _CLASS_OR_WORD.findall(text)
    )
    for each in found:
        if "|" not in each and each not in OBJECTIVES:
            raise InputError(f"{unknown('objective', each, OBJECTIVES)}; or give a class such as 'P|cliques|ΣCj'")
        is_selected(Scheduling("makespan", [Machine("m")], [Job("j", 1)]), [each])
    return found


def is_selected(instance: Scheduling, classes: Sequence[str]) -> bool:
    return not classes or any(
        is_within(instance, each) if "|" in each else instance.objective == each for each in classes
    )
