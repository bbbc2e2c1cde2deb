"""The Gantt chart. Its layout is computed, not measured, so that 10⁴ jobs cost little more than ten."""

from __future__ import annotations

import math
import textwrap
from collections import defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction
from statistics import median
from typing import Any, NamedTuple

import numpy as np
from matplotlib.artist import Artist
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch, PathPatch
from matplotlib.path import Path
from matplotlib.ticker import MaxNLocator
from matplotlib.transforms import Affine2D

from hardsched.kernel.scope import STANDARD_FEATURES, STANDARD_OBJECTIVES, Scope
from hardsched.problems import Number
from hardsched.problems.source import counted
from hardsched.report.bars import Bar, rows_of, with_windows
from hardsched.report.colors import FAULT, INK, NEUTRAL, PALETTE, coloring
from hardsched.report.figures import FONT_SIZE, LETTER, WIDTH
from hardsched.report.labels import decimal, power_of_ten, printable, short
from hardsched.report.scenes import Scene
from hardsched.report.timing import Timing, is_late

SCOPE = Scope(STANDARD_OBJECTIVES, STANDARD_FEATURES)

# Lengths are in points.
_WIDTH, _MARGIN, _LINE, _TALLEST_ROW, _TALLEST_PLOT = WIDTH * 72, 8, 12, 22, 480
_SMALL_FONT, _THINNEST = 6.5, 0.3
_MOST_LABELS, _MOST_VECTOR_BARS, _BOXES_PER_PATH = 600, 30_000, 2000
_BLOCKING, _COPIES = "//////", "||||"


class Box(NamedTuple):
    """From the top left corner, as in SVG."""

    x: float
    y: float
    width: float
    height: float


class Gantt:
    """Many machines with few jobs each are folded into panels side by side."""

    def __init__(self, scene: Scene, color: str = "auto") -> None:
        SCOPE.require(scene.instance, "the Gantt chart")
        self.scene = scene
        rows = rows_of(scene)
        self.labels, self.bars = with_windows(scene, rows)
        self.coloring = coloring(scene, self.bars, color)
        self.timing = Timing(self, rows)
        self._choose_times()
        keys = self._keys() + self.timing.keys()
        key_width = 34 + max((len(label) for _, label in keys), default=0) * LETTER * FONT_SIZE
        key_columns = max(1, int(_WIDTH // key_width))
        heading = self._heading()
        self._lay_out(top=_MARGIN + _LINE * len(heading) + 6)
        self.below_axis = self.top + self.plot_height + 26
        self.height = self.below_axis + self.timing.height + _LINE * math.ceil(len(keys) / key_columns) + _MARGIN
        self.figure = Figure(figsize=(WIDTH, self.height / 72))
        self.points = Affine2D().scale(1 / _WIDTH, -1 / self.height).translate(0, 1) + self.figure.transFigure
        self.boxes = [self.box(bar.row, bar.start, bar.end) for bar in self.bars]
        for index, (line, style) in enumerate(heading):
            self.text(_MARGIN, _MARGIN + _LINE * (index + 0.5), line, **style)
        for panel in range(self.panels):
            self._draw_axes(panel)
        self._draw_bars()
        self.timing.draw()
        self._draw_labels()
        self._draw_faults()
        if keys:
            handles, texts = zip(*keys)
            self.figure.legend(handles, texts, loc="lower center", ncols=key_columns, columnspacing=1, handlelength=1.8)

    def _choose_times(self) -> None:
        """Times become floats only in a unit that brings them near 1."""
        dates = [mark.time for mark in self.timing.marks]
        self.first = min([0, *(bar.start for bar in self.bars), *dates])
        last = max([0, *(bar.end for bar in self.bars), *dates])
        self.threshold = self.scene.threshold if self.scene.instance.objective == "makespan" else None
        """Where it is a time. Its line is left out if it would squeeze the bars into a third of the width."""
        self.shows_threshold = self.threshold is not None and self.threshold >= 0 and not 0 < 3 * last < self.threshold
        self.span = (max(last, self.threshold or 0) if self.shows_threshold else last) - self.first or 1
        exponent = decimal(self.span).adjusted()
        self.exponent = 0 if -2 <= exponent < 5 else exponent

    def _lay_out(self, top: float) -> None:
        rows = max(1, len(self.labels))
        self.label_width = (
            8 + max(map(len, self.labels + [use.label for use in self.timing.uses]), default=0) * LETTER * _SMALL_FONT
        )
        wanted = round(rows / math.sqrt(6 * max(rows, len(self.bars)))) if rows > 48 and not self.timing.uses else 1
        self.panels = max(1, min(wanted, 5, int(_WIDTH // (self.label_width + 60))))
        self.rows = math.ceil(rows / self.panels)
        self.top, self.plot_height = top, min(_TALLEST_PLOT, self.rows * max(11, min(_TALLEST_ROW, 260 / self.rows)))
        self.pitch = self.plot_height / self.rows
        self.panel_width = (_WIDTH - 2 * _MARGIN) / self.panels
        self.plot_width = self.panel_width - self.label_width - 6
        self.time_width = self.plot_width / 1.03

    def _left(self, panel: int) -> float:
        return _MARGIN + panel * self.panel_width + self.label_width

    def box(self, row: int, start: Number, end: Number) -> Box:
        panel, place = divmod(row, self.rows)
        gap = 0.12 * self.pitch if self.pitch > 3 else 0
        x = self._left(panel) + self.time_width * float((start - self.first) / self.span)
        width = max(_THINNEST, self.time_width * float((end - start) / self.span))
        return Box(x, self.top + place * self.pitch + gap, width, self.pitch - 2 * gap)

    def row_box(self, row: int) -> Box:
        return self.box(row, self.first, self.first + self.span)

    def panel_boxes(self) -> list[Box]:
        return [Box(self._left(panel), self.top, self.plot_width, self.plot_height) for panel in range(self.panels)]

    def _heading(self) -> list[tuple[str, dict[str, Any]]]:
        scene = self.scene
        title = f"{scene.class_name}, {_extent(scene)}"
        parts: list[tuple[str, dict[str, Any]]] = [(title, {"weight": "bold"}), (_outcome(scene), {})]
        if scene.fault:
            parts.append((f"Not verified: {printable(scene.fault)}", {"color": FAULT}))
        return [(line, style) for text, style in parts for line in textwrap.wrap(text, 104)]

    def _keys(self) -> list[tuple[Artist, str]]:
        def patch(color: str = "white", edgecolor: str = INK, linewidth: float = 0.4, **style: Any) -> Patch:
            return Patch(facecolor=color, edgecolor=edgecolor, linewidth=linewidth, **style)

        by, groups, colors = self.coloring
        keys: list[tuple[Artist, str]] = []
        if by != "job" and len(groups) <= len(PALETTE):
            prefix = {
                name: "" if by == "gadget" or name.startswith(by) else f"{by.removeprefix('shop-')} " for name in groups
            }
            keys += [(patch(color), prefix[name] + printable(name, 20)) for name, color in groups.items()]
        elif by != "job":
            keys.append((patch(linewidth=0), f"coloured by {by}: {len(groups):,} share {len(PALETTE)} colours"))
        if NEUTRAL in colors:
            keys.append((patch(NEUTRAL), f"no {by}"))
        if any(bar.copies == 1 and any(bar.job.blocking) for bar in self.bars):
            keys.append((patch(hatch=_BLOCKING), "blocking"))
        if any(bar.copies > 1 for bar in self.bars):
            keys.append((patch(hatch=_COPIES), "copies, first to last"))
        if self.threshold is not None and self.shows_threshold:
            keys.append((Line2D([], [], color=INK, linestyle="--", linewidth=1), f"threshold {short(self.threshold)}"))
        elif self.threshold is not None:
            keys.append((patch(linewidth=0), "the threshold is off the chart"))
        if any(map(self._is_at_fault, self.bars)):
            keys.append((patch(edgecolor=FAULT, linewidth=1.5), "at fault"))
        return keys

    def _draw_axes(self, panel: int) -> None:
        bottom = 1 - (self.top + self.plot_height) / self.height
        place = self._left(panel) / _WIDTH, bottom, self.plot_width / _WIDTH, self.plot_height / self.height
        axes = self.figure.add_axes(place)
        unit = Fraction(10) ** self.exponent
        first, span = float(self.first / unit), float(self.span / unit)
        axes.set_xlim(first, first + span * self.plot_width / self.time_width)
        whole = not self.exponent and all(type(bar.end) is int for bar in self.bars)
        axes.xaxis.set_major_locator(MaxNLocator(max(2, int(self.plot_width / 40)), integer=whole, steps=[1, 2, 5, 10]))
        what = "time" if self.scene.schedule or self.timing.marks else "least duration"
        axes.set_xlabel(what + (f" (×{power_of_ten(self.exponent)})" if self.exponent else ""), labelpad=2)
        axes.grid(axis="x")
        labels = self.labels[panel * self.rows : (panel + 1) * self.rows]
        step = 1 if self.pitch >= 7.5 else math.ceil(20 / self.pitch)
        axes.set_ylim(self.rows - 0.5, -0.5)
        axes.set_yticks(range(0, len(labels), step), labels[::step], fontsize=_SMALL_FONT)
        axes.tick_params(length=2, width=0.5, pad=2)
        if self.threshold is not None and self.shows_threshold:
            x = self.box(panel * self.rows, self.threshold, self.threshold).x
            ys = self.top - 3, self.top + self.plot_height
            line = Line2D((x, x), ys, color=INK, linestyle="--", linewidth=1, transform=self.points, zorder=4)
            self.figure.add_artist(line)

    def _draw_bars(self) -> None:
        filled: dict[str, list[Box]] = defaultdict(list)
        for box, color in zip(self.boxes, self.coloring.of_bar):
            filled[color].append(box)
        for color, boxes in filled.items():
            self.draw(boxes, facecolor=color, linewidth=0)
        trains = [box for bar, box in zip(self.bars, self.boxes) if bar.copies > 1]
        for hatch, boxes in ((_COPIES, trains), (_BLOCKING, list(self._blockings()))):
            self.draw(boxes, facecolor=(1, 1, 1, 0.4), edgecolor="#555555", linewidth=0, hatch=hatch)
        # Outlines would drown narrow bars, which get a hairline or nothing.
        usual_width = median([box.width for box in self.boxes] or [0])
        if self.pitch > 4 and (usual_width > 6 or len(self.bars) < 100):
            self.draw(self.boxes, facecolor="none", edgecolor=INK, linewidth=0.4)
        elif self.pitch > 1.5 and usual_width > 1:
            self.draw(self.boxes, facecolor="none", edgecolor=(INK, 0.45), linewidth=0.12)

    def _blockings(self) -> Iterator[Box]:
        for bar in self.bars:
            before, after = bar.job.blocking
            if before and bar.copies == 1:
                yield self.box(bar.row, bar.start, bar.start + before)
            if after and bar.copies == 1:
                yield self.box(bar.row, bar.end - after, bar.end)

    def _draw_labels(self) -> None:
        if self.scene.schedule is None or self.pitch < 9:
            return
        fitting = []
        for bar, box in zip(self.bars[: self.timing.first_repeat], self.boxes):
            label = printable(bar.job.id, 40) + (f" ×{short(bar.copies)}" if bar.copies > 1 else "")
            if len(label) * LETTER * _SMALL_FONT + 2 <= box.width:
                fitting.append((box, label, bar))
        backing = {"facecolor": "white", "alpha": 0.85, "linewidth": 0, "pad": 0.6}
        for box, label, bar in sorted(fitting, key=lambda each: -each[0].width)[:_MOST_LABELS]:
            style: dict[str, Any] = {"bbox": backing} if bar.copies > 1 or any(bar.job.blocking) or is_late(bar) else {}
            self.text(box.x + box.width / 2, box.y + box.height / 2, label, ha="center", size=_SMALL_FONT, **style)

    def _is_at_fault(self, bar: Bar) -> bool:
        return (bar.job.id, bar.machine) in self.scene.at or (bar.job.id, None) in self.scene.at

    def _draw_faults(self) -> None:
        """Each frame is large enough to be found among 10⁴ jobs. Where two overlap, the red is deeper."""
        boxes = [box for bar, box in zip(self.bars, self.boxes) if self._is_at_fault(bar)]
        for half in (boxes[::2], boxes[1::2]):
            frames = []
            for x, y, width, height in half:
                wider, taller = max(0, 7 - width), max(0, 7 - height)
                frames.append(Box(x - wider / 2, y - taller / 2, width + wider, height + taller))
            self.draw(frames, facecolor=(FAULT, 0.2), edgecolor=FAULT, linewidth=1.5)

    def draw(self, boxes: Sequence[Box], **style: Any) -> None:
        x, y, width, height = np.array(boxes, dtype=float).reshape(-1, 4).T
        corners = np.array([(x, y), (x + width, y), (x + width, y + height), (x, y + height)]).transpose(2, 0, 1)
        for first in range(0, len(corners), _BOXES_PER_PATH):
            path = Path.make_compound_path_from_polys(corners[first : first + _BOXES_PER_PATH])
            patch = PathPatch(path, transform=self.points, snap=False, **style)
            patch.set_rasterized(len(self.bars) > _MOST_VECTOR_BARS)
            self.figure.add_artist(patch)

    def text(self, x: float, y: float, text: str, color: str = INK, **style: Any) -> None:
        self.figure.text(x, y, text, transform=self.points, va="center_baseline", color=color, **style)


def _extent(scene: Scene) -> str:
    count, machines = scene.instance.job_count, counted(len(scene.instance.machines), "machine")
    if scene.is_project:
        return f"{short(count)} activit{'y' if count == 1 else 'ies'}"
    if scene.shop_job_of:
        return f"{counted(len(set(scene.shop_job_of.values())), 'job')} with {short(count)} operations on {machines}"
    return f"{short(count)} job{'s' * (count != 1)} on {machines}"


def _outcome(scene: Scene) -> str:
    parts, result, goal = [], scene.result, scene.instance.goal
    if result and result.value is not None:
        parts.append(f"{goal.symbol if goal.is_sum else goal.name} {short(result.value)}")
    elif scene.schedule is None and not (result and result.status == "infeasible"):
        parts.append("no schedule given")
    if result and result.basis:
        lower = goal.floor(scene.instance) if result.lower is None else result.lower
        bound = result.status if result.status in ("optimal", "infeasible") else f"optimum ≥ {short(lower)}"
        known = {"direct": "proved on the instance", "reduction": "proved by reduction"}
        parts.append(f"{bound}, {known.get(result.basis, 'on the word of a solver')}")
    elif result:
        parts.append("feasible")
    if scene.threshold is not None:
        answer = f", answer {result.answer or 'unknown'}" if result else ""
        parts.append(f"threshold {short(scene.threshold)}{answer}")
    return "; ".join(parts)
