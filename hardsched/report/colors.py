"""Which bars share a colour."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

from hardsched.kernel.errors import InputError, unknown
from hardsched.report.bars import Bar
from hardsched.report.labels import name_of, short
from hardsched.report.scenes import Scene

# Light enough for black labels and hatching, and without the red that marks a fault.
PALETTE = (
    *("#77aadd", "#f0b35b", "#44bb99", "#c3a5dd", "#eedd88", "#99ddff"),
    *("#bbcc33", "#ffaabb", "#c9a68a", "#a6e0b4", "#9a9ae6", "#8fb5b5"),
    *("#d98cb3", "#ffd9b8", "#7fbf6a", "#d4e4f7"),
)
NEUTRAL, FAULT, INK = "#dddddd", "#d00000", "#222222"

_GROUPS: dict[str, Callable[[Scene, Bar], str | None]] = {
    "clique": lambda scene, bar: bar.job.clique,
    "part": lambda scene, bar: bar.job.part,
    "gadget": lambda scene, bar: next(map(name_of, scene.origins_of(bar.job.id, bar.machine)), None),
    "shop-job": lambda scene, bar: scene.shop_job_of.get(bar.job.id),
    "duration": lambda scene, bar: short(bar.length),
    "job": lambda scene, bar: bar.job.id,
}


class Coloring(NamedTuple):
    by: str
    of_group: dict[str, str]
    of_bar: list[str]


def coloring(scene: Scene, bars: Sequence[Bar], by: str = "auto") -> Coloring:
    if by == "auto":
        by = _most_telling(scene, bars)
    elif by not in _GROUPS:
        raise InputError(unknown("color", by, ["auto", *_GROUPS]))
    elif by == "gadget" and not scene.origins and not scene.fault:
        raise InputError("cannot colour by gadget: only a bundle with a chain of built-in reductions has gadgets")
    elif by in ("clique", "part") and all(getattr(job, by) is None for job in scene.instance.jobs):
        raise InputError(f"cannot colour by {by}: no job has one")
    elif by == "shop-job" and not scene.shop_job_of:
        raise InputError("cannot colour by shop-job: the instance is no job shop, flow shop or open shop")
    groups = [_GROUPS[by](scene, bar) for bar in bars]
    # Shorter names first, so that x2 comes before x10.
    names = sorted({group for group in groups if group is not None}, key=lambda name: (len(name), name))
    of_group = {name: PALETTE[index % len(PALETTE)] for index, name in enumerate(names)}
    return Coloring(by, of_group, [NEUTRAL if group is None else of_group[group] for group in groups])


def _most_telling(scene: Scene, bars: Sequence[Bar]) -> str:
    """Colours that repeat many times are noise. Then the durations tell more, if there are few."""
    by = _structure(scene)
    is_noise = len({_GROUPS[by](scene, bar) for bar in bars}) > 3 * len(PALETTE)
    return "duration" if is_noise and len({bar.length for bar in bars}) <= len(PALETTE) else by


def _structure(scene: Scene) -> str:
    cliques = {job.clique for job in scene.instance.jobs} - {None}
    if any(job.part is not None for job in scene.instance.jobs):
        return "part"
    if cliques and not (scene.origins and len(cliques) > len(PALETTE)):
        return "clique"
    has_gadgets = any(kind == "job" or scene.schedule for kind, _ in scene.origins)
    return "gadget" if has_gadgets else "shop-job" if scene.shop_job_of else "job"
