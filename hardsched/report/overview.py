"""A suite at a glance: each bundle's size and answer."""

from __future__ import annotations

import math
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.ticker import FuncFormatter, MaxNLocator

from hardsched.certify.check.suite import check_entry, check_suite
from hardsched.formats.manifest import read_manifest
from hardsched.kernel.errors import InputError, Violation
from hardsched.problems.results import Result
from hardsched.report.colors import FAULT, NEUTRAL, PALETTE
from hardsched.report.figures import WIDTH
from hardsched.report.labels import printable, short

_COLORS = {"answer yes": PALETTE[0], "answer no": PALETTE[1], "no answer": NEUTRAL, "not verified": FAULT}
_MOST_LABELS = 60


class Member(NamedTuple):
    name: str
    result: Result | None
    fault: str | None = None

    @property
    def state(self) -> str:
        if self.result is None:
            return "not verified"
        return f"answer {self.result.answer}" if self.result.answer else "no answer"


class Overview(NamedTuple):
    name: str
    members: list[Member]
    fault: str | None = None


def read_overview(folder: Path) -> Overview:
    """Unlike `check`, it goes on past a bundle that fails."""
    manifest = read_manifest(folder)
    if not manifest.instances:
        raise InputError("there is nothing to draw: the manifest lists no instance", str(folder))
    try:
        return Overview(manifest.name, [Member(each.name or "", each) for each in check_suite(folder).instances or ()])
    except (Violation, InputError) as error:
        fault = str(error)
    members = []
    for entry in manifest.instances:
        try:
            result = check_entry(folder, manifest, entry)
            members.append(Member(entry.name, replace(result, instance=None, schedule=None)))
        except (Violation, InputError) as error:
            members.append(Member(entry.name, None, str(error)))
    return Overview(manifest.name, members, fault)


def sizes(overview: Overview) -> Figure:
    members = overview.members
    figure = Figure(figsize=(WIDTH, 1.2 + 0.15 * min(len(members), _MOST_LABELS)), layout="constrained")
    axes = figure.add_subplot()
    # A count may be past the floats, so the axis is of exponents. It starts below 10⁰, where one job has a bar.
    exponents = [math.log10(max(1, each.result.jobs or 0)) if each.result else 0 for each in members]
    colors = [_COLORS[each.state] for each in members]
    axes.barh(range(len(members)), [each + 0.2 for each in exponents], left=-0.2, color=colors)
    step = math.ceil(len(members) / _MOST_LABELS)
    axes.set_yticks(range(0, len(members), step), [printable(each.name, 60) for each in members[::step]], size=6.5)
    axes.set(xlim=(-0.2, max(1, *exponents) * 1.05), ylim=(len(members) - 0.5, -0.5), xlabel="jobs (logarithmic)")
    axes.xaxis.set_major_locator(MaxNLocator(5, integer=True))
    axes.xaxis.set_major_formatter(FuncFormatter(lambda exponent, _: short(10 ** max(0, round(exponent)))))
    axes.grid(axis="x")
    figure.suptitle(f"Suite {printable(overview.name, 60)}", x=0.01, ha="left", weight="bold", size="medium")
    keys = [Patch(color=color, label=state) for state, color in _COLORS.items() if color in colors]
    figure.legend(handles=keys, loc="outside lower center", ncols=len(keys))
    return figure
