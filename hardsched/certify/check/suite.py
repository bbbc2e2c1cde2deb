"""Verifies every bundle that a suite's manifest lists."""

from __future__ import annotations

import os
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

from hardsched.certify.check.bundle import check_bundle
from hardsched.formats.certificate import read_certificate
from hardsched.formats.manifest import Entry, Manifest, read_manifest
from hardsched.kernel.bundle import file_in
from hardsched.kernel.certificate import CERTIFICATE, INSTANCE, Certificate
from hardsched.kernel.errors import InputError, Violation
from hardsched.kernel.progress import Progress, unwatched
from hardsched.problems.results import Result


def check_suite(
    folder: Path,
    progress: Progress = unwatched,
    check_recipe: Callable[[Entry, Certificate, Result], None] | None = None,
) -> Result:
    """No result rests on how an instance was made. So `check_recipe`, which can only reject, is not trusted."""
    manifest = read_manifest(folder)
    if not manifest.instances:
        raise Violation("the manifest lists no instance")
    results = []
    for done, entry in enumerate(manifest.instances):
        own = _as_part(progress, entry.name, done, len(manifest.instances))
        result = check_entry(folder, manifest, entry, own)
        if check_recipe:
            own("comparing it with the manifest", 1)
            check_recipe(entry, read_certificate(file_in(manifest.bundle(folder, entry), CERTIFICATE)), result)
        results.append(replace(result, instance=None, schedule=None))
        public = manifest.public_copy(folder, entry)
        if manifest.blind and not (
            os.path.isfile(public)
            and _is_inside(public, folder)
            and _same_content(public, manifest.bundle(folder, entry) / INSTANCE)
        ):
            raise Violation(f"{entry.name}: {public.name} is not the instance of its bundle")
    return summed_up(manifest, folder, results)


def check_entry(folder: Path, manifest: Manifest, entry: Entry, progress: Progress = unwatched) -> Result:
    bundle = manifest.bundle(folder, entry)
    if not os.path.exists(bundle / INSTANCE) or not _is_inside(bundle, folder):
        raise Violation(f"{entry.name}: the bundle is missing; running the suite's command again builds it")
    try:
        result = check_bundle(bundle, progress)
    except Violation as error:
        raise Violation(f"{entry.name}: {error}") from None
    if entry.answer not in (None, result.answer):
        raise Violation(f"{entry.name}: the manifest says {entry.answer}, but the bundle proves {result.answer}")
    return replace(result, name=entry.name)


def summed_up(manifest: Manifest, folder: Path, results: Sequence[Result]) -> Result:
    statuses = {result.status for result in results}
    status = next((status for status in ("unknown", "feasible") if status in statuses), "optimal")
    return Result(status=status, name=manifest.name, instances=tuple(results), path=str(folder))


def _as_part(progress: Progress, name: str, done: int, total: int) -> Progress:
    return lambda step, share: progress(f"{done + 1}/{total} {name}: {step}", (done + (share or 0)) / total)


def _same_content(path: Path, checked: Path) -> bool:
    try:
        return path.stat().st_size == checked.stat().st_size and path.read_bytes() == checked.read_bytes()
    except OSError as error:
        raise InputError(f"cannot read it: {error.strerror}", str(path)) from None


def _is_inside(path: Path, folder: Path) -> bool:
    return path.resolve().is_relative_to(folder.resolve())
