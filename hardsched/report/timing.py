"""What a Gantt chart shows of dates, precedence and capacities. For an instance without them it draws nothing."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from matplotlib.artist import Artist
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from hardsched.problems import Number
from hardsched.report.bars import Bar, Rows, is_dated
from hardsched.report.colors import FAULT, INK, PALETTE
from hardsched.report.usage import Use, uses_of

if TYPE_CHECKING:
    from hardsched.report.gantt import Gantt

_MARKERS: dict[str, dict[str, Any]] = {
    "release": {"marker": ">", "markerfacecolor": "white"},
    "due": {"marker": "v", "markerfacecolor": "white"},
    "deadline": {"marker": "<", "markerfacecolor": INK},
    "no duration": {"marker": "D", "markerfacecolor": "#888888"},
}
_LATE: dict[str, Any] = {"facecolor": (1, 1, 1, 0.25), "edgecolor": "#7a3b00", "linewidth": 0.9, "hatch": "xxxxx"}
_LINK: dict[str, Any] = {"color": "#777777", "linewidth": 0.45}
_MOST_STRIPS, _MOST_LINKS, _MOST_VECTOR_MARKS = 8, 120, 30_000
_STRIP, _STRIP_GAP = 28, 7
"""In points."""

Point = tuple[float, float]


class Mark(NamedTuple):
    kind: str
    row: int
    time: Number


def is_late(bar: Bar) -> bool:
    return bar.machine is not None and bar.job.due is not None and bar.end > bar.job.due


class Timing:
    """`rows` are the chart's without the rows that repeat a job beside its dates."""

    def __init__(self, chart: Gantt, rows: Rows) -> None:
        self.chart, scene = chart, chart.scene
        self.first_window, self.first_repeat = len(rows.labels), len(rows.bars)
        self.dated = chart.bars[self.first_repeat :] or [bar for bar in rows.bars if is_dated(bar.job)]
        marks = dict.fromkeys(self._marks())
        # A date that would squeeze the bars into a third of the width is left out.
        last = max([0, *(bar.end for bar in rows.bars)])
        self.marks = [mark for mark in marks if not last or -2 * last <= mark.time <= 3 * last]
        self.far_dates = len(marks) - len(self.marks)
        uses = uses_of(scene.instance, rows.bars) if scene.schedule else []
        self.uses = sorted(uses, key=lambda use: use.peak <= use.capacity)[:_MOST_STRIPS]
        self.more_uses = len(uses) - len(self.uses)
        self.height = len(self.uses) * (_STRIP + _STRIP_GAP)
        self.links = self._links(rows.bars)

    def _marks(self) -> Iterator[Mark]:
        for bar in self.dated:
            dates = {"release": bar.job.release or None, "due": bar.job.due, "deadline": bar.job.deadline}
            yield from (Mark(kind, bar.row, time) for kind, time in dates.items() if time is not None)
        if self.chart.scene.instance.features & {"release", "deadline", "due", "predecessors", "demands"}:
            yield from (Mark("no duration", bar.row, bar.start) for bar in self.chart.bars if bar.start == bar.end)

    def _links(self, bars: Sequence[Bar]) -> list[tuple[Bar, Bar]]:
        """From a predecessor's last bar to its successor's first. In a shop the colours say as much."""
        scene = self.chart.scene
        if (
            scene.schedule is None
            or "predecessors" not in scene.instance.features
            or self.chart.coloring.by == "shop-job"
        ):
            return []
        last = {bar.job.id: bar for bar in sorted(bars, key=lambda bar: bar.end)}
        first = {bar.job.id: bar for bar in sorted(bars, key=lambda bar: -bar.start)}
        links = [(last[id_], bar) for bar in first.values() for id_ in bar.job.predecessors if id_ in last]
        return links if len(links) <= _MOST_LINKS else []

    def keys(self) -> list[tuple[Artist, str]]:
        kinds = {mark.kind for mark in self.marks}
        keys: list[tuple[Artist, str]] = [(_markers([], kind, 5), kind) for kind in _MARKERS if kind in kinds]
        if any(map(is_late, self.dated)):
            keys.append((Patch(**_LATE), "late"))
        if self.links:
            keys.append((Line2D([], [], **_LINK), "precedence"))
        if any(use.peak > use.capacity for use in self.uses):
            keys.append((Patch(facecolor=FAULT), "over capacity"))
        for count, what in ((self.far_dates, "dates off the chart"), (self.more_uses, "capacities not drawn")):
            if count:
                keys.append((Patch(facecolor="white"), f"{what}: {count:,}"))
        return keys

    def draw(self) -> None:
        chart = self.chart
        late = [chart.box(bar.row, max(bar.start, bar.job.due or 0), bar.end) for bar in chart.bars if is_late(bar)]
        chart.draw(late, **_LATE | ({} if chart.pitch > 4 else {"linewidth": 0.2}))
        self._lines(
            [(self._point(a.row, a.end), self._point(b.row, b.start)) for a, b in self.links], zorder=0.5, **_LINK
        )
        if self.first_window < len(chart.labels):
            x, y, width, _ = chart.panel_boxes()[0]
            y += self.first_window * chart.pitch
            self._lines([((x, y), (x + width, y))], color=INK, linewidth=0.6)
        for kind in _MARKERS:
            if points := [self._point(mark.row, mark.time) for mark in self.marks if mark.kind == kind]:
                size = min(5, max(1.5, 0.45 * chart.pitch))
                # A mark's tip or side touches its time, so that two marks at one time both show.
                right, down = {"release": (-0.5, 0), "due": (0, -0.6), "deadline": (0.5, 0)}.get(kind, (0, 0))
                markers = _markers([(x + right * size, y + down * size) for x, y in points], kind, size)
                markers.set(transform=chart.points, zorder=3, rasterized=len(points) > _MOST_VECTOR_MARKS)
                chart.figure.add_artist(markers)
        for index, use in enumerate(self.uses):
            self._draw_use(use, chart.below_axis + index * (_STRIP + _STRIP_GAP) + _STRIP + 2)

    def _draw_use(self, use: Use, floor: float) -> None:
        chart, top = self.chart, max(use.peak, use.capacity, 1)

        def level(units: Number) -> float:
            return floor - _STRIP * float(units / top)

        within, over = [], []
        for start, end, units in use.steps:
            box, allowed = chart.box(0, start, end), level(min(units, use.capacity))
            within.append(box._replace(y=allowed, height=floor - allowed))
            if units > use.capacity:
                over.append(box._replace(y=level(units), height=allowed - level(units)))
        chart.draw(within, facecolor=PALETTE[0], linewidth=0)
        chart.draw(over, facecolor=FAULT, edgecolor=FAULT, linewidth=0.5)
        left, _, width, _ = chart.panel_boxes()[0]
        for y, style in ((floor, "-"), (level(use.capacity), ":")):
            self._lines([((left, y), (left + width, y))], color=INK, linewidth=0.6, linestyle=style)
        chart.text(left - 4, floor - _STRIP / 2, use.label, ha="right", size=6.5)

    def _point(self, row: int, time: Number) -> Point:
        box = self.chart.box(row, time, time)
        return box.x, box.y + box.height / 2

    def _lines(self, lines: Sequence[tuple[Point, Point]], **style: Any) -> None:
        for (x, y), (to_x, to_y) in lines:
            self.chart.figure.add_artist(Line2D((x, to_x), (y, to_y), transform=self.chart.points, **style))


def _markers(points: Sequence[Point], kind: str, size: float) -> Line2D:
    xs, ys = [x for x, _ in points], [y for _, y in points]
    return Line2D(xs, ys, linestyle="none", markersize=size, markeredgecolor=INK, markeredgewidth=0.6, **_MARKERS[kind])
