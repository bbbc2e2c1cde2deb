"""A *scene* is what is known of one instance, checked and ready to be drawn.

Where a reduction built the instance, the *origins* of a job or machine are the variables, clauses, vertices or items
of the source that it stands for.
"""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any

from hardsched.certify.check.bundle import check_bundle
from hardsched.certify.check.schedule import check_schedule
from hardsched.formats.documents import read_instance, read_schedule, read_source
from hardsched.formats.strict_json import decode
from hardsched.kernel import certificate as files
from hardsched.kernel.bundle import file_in
from hardsched.kernel.classes import three_field
from hardsched.kernel.errors import InputError, Violation
from hardsched.kernel.scope import BASIC_FEATURES, BASIC_OBJECTIVES, Scope
from hardsched.kernel.text import read_utf8
from hardsched.problems import Number, Schedule, Scheduling, Source
from hardsched.problems.classes import known_as, shop_jobs
from hardsched.problems.results import Result
from hardsched.reductions import catalogue
from hardsched.reductions.chain import Chain
from hardsched.reductions.elements import Element, traced


@dataclass(frozen=True)
class Scene:
    instance: Scheduling
    schedule: Schedule | None = None
    result: Result | None = None
    """None where there is nothing to check, or the check fails."""
    fault: str | None = None
    at: tuple[tuple[str, str | None], ...] = ()
    """As in `Violation`."""
    threshold: Number | None = None
    source: Source[Any] | None = None
    chain: Chain | None = None
    """Only one that does build the instance."""
    origins: Mapping[Element, list[Element]] = field(default_factory=dict)
    is_certified: bool = False
    """Whether the checker has just accepted its bundle. Otherwise only the schedule is checked."""

    @cached_property
    def shop_job_of(self) -> dict[str, str]:
        """The name of each operation's shop job: the first operation's id, up to its last dot if that is enough."""
        groups = shop_jobs(self.instance) or []
        names = [ids[0].rpartition(".")[0] for ids in groups]
        if not all(names) or len(set(names)) < len(names):
            names = [ids[0] for ids in groups]
        return {id_: name for name, ids in zip(names, groups) for id_ in ids}

    @cached_property
    def class_name(self) -> str:
        """Parallel machines in the basic model keep the class that their bundles store."""
        is_basic = not Scope(BASIC_OBJECTIVES, BASIC_FEATURES).refusal(self.instance) and not self.shop_job_of
        return three_field(self.instance) if is_basic else known_as(self.instance)

    @property
    def is_project(self) -> bool:
        return self.class_name.startswith("PS")

    def origins_of(self, job: str, machine: str | None) -> list[Element]:
        return self.origins.get(("job", job)) or (self.origins.get(("machine", machine), []) if machine else [])


def of_schedule(instance: Scheduling, schedule: Schedule | None, claims: Mapping[str, Any] | None = None) -> Scene:
    try:
        return Scene(instance, schedule, None if schedule is None else check_schedule(instance, schedule, claims or {}))
    except Violation as error:
        return Scene(instance, schedule, fault=str(error), at=error.at)


def of_result(result: Result) -> Scene:
    assert result.instance is not None
    scene = of_schedule(result.instance, result.schedule, {} if result.value is None else {"value": result.value})
    source = result.source.problem if result.source else None
    return scene if scene.fault else replace(scene, result=result, threshold=result.threshold, source=source)


def of_bundle(folder: Path) -> Scene:
    """Of a bundle that fails its check, nothing that its certificate states is taken."""
    try:
        scene = replace(of_result(check_bundle(folder)), is_certified=True)
    except (Violation, InputError) as error:
        scene = _salvaged(folder, error)
    with suppress(Violation, InputError):
        source = scene.source or read_source(file_in(folder, files.SOURCE))
        scene = replace(scene, source=source)
        path = file_in(folder, files.CERTIFICATE)
        stated = decode(read_utf8(path), str(path), files.Certificate)
        links = [(catalogue.named(link.name, link.version), link.parameters) for link in stated.chain]
        if links and (chain := Chain.build(source, links, stated.shuffle)).target == scene.instance:
            scene = replace(scene, chain=chain, threshold=chain.threshold, origins=traced(chain))
    return scene


def _salvaged(folder: Path, error: Exception) -> Scene:
    try:
        instance = read_instance(file_in(folder, files.INSTANCE))
    except Violation as missing:
        raise InputError(f"there is nothing to draw: {missing}", str(folder)) from None
    schedule = None
    with suppress(Violation, InputError):
        schedule, _ = read_schedule(file_in(folder, files.SCHEDULE))
    scene = of_schedule(instance, schedule)
    return replace(scene, result=None, fault=scene.fault or str(error))
