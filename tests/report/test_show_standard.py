"""Charts and pages of instances with dates, precedence and capacities."""

from xml.etree import ElementTree

import pytest

import hardsched
from hardsched import InputError, Job, Machine, Placement, Schedule, Scheduling
from hardsched.reductions.shuffle import shuffle
from hardsched.report import scenes
from hardsched.report.gantt import Gantt


def chart(instance, **starts):
    placements = [Placement(id_, instance.machines_of(instance.job_by_id[id_])[0].id, at) for id_, at in starts.items()]
    return Gantt(scenes.of_schedule(instance, Schedule(placements)))


def texts(drawn):
    legends = [text for legend in drawn.figure.legends for text in legend.texts]
    return [text.get_text() for text in drawn.figure.texts + legends]


def project(*activities, **capacities):
    jobs = [Job(id_, time, eligible=[f"of {id_}"], **keys) for id_, time, keys in activities]
    return Scheduling("makespan", [Machine(job.eligible[0]) for job in jobs], jobs, (), capacities)


@pytest.mark.parametrize(
    "shop",
    [
        hardsched.job_shop([[(0, 1), (1, 2)], [(1, 3), (0, 4)]]),
        hardsched.flow_shop([[1, 2], [3, 4]]),
        hardsched.open_shop([[1, 2], [3, 4]]),
    ],
)
def test_the_operations_of_a_shop_job_share_a_colour_whatever_their_ids(shop):
    for instance in (shop, shuffle(shop, 1).instance):
        drawn = Gantt(scenes.Scene(instance))
        color = {bar.job.time: color for bar, color in zip(drawn.bars, drawn.coloring.of_bar)}
        assert color[1] == color[2] != color[3] == color[4]
    assert {"job j1", "job j2"} <= set(texts(Gantt(scenes.Scene(shop))))


def test_what_is_no_shop_has_no_shop_jobs():
    with pytest.raises(InputError, match="no job shop"):
        hardsched.show(Scheduling("makespan", [Machine("m")], [Job("a", 1)]), color="shop-job")


def test_dates_are_marked_and_a_job_without_a_start_waits_for_its_release():
    jobs = [Job("a", 2, release=3, due=5), Job("b", 1, deadline=8, due=10**9)]
    drawn = chart(Scheduling("max-lateness", [Machine("m")], jobs), a=None, b=None)
    assert [(bar.start, bar.end) for bar in drawn.bars if bar.row == 0] == [(3, 5), (5, 6)]
    marks = {(drawn.labels[row], kind, time) for kind, row, time in drawn.timing.marks}
    assert marks == {("a", "release", 3), ("a", "due", 5), ("b", "deadline", 8)}
    assert "dates off the chart: 1" in texts(drawn) and "late" not in texts(drawn)
    assert "late" in texts(chart(drawn.scene.instance, a=4, b=0))


def test_the_use_of_a_capacity_is_drawn_and_an_overload_is_marked():
    instance = project(("a", 3, {"demands": {"crew": 2}}), ("b", 2, {"demands": {"crew": 1}}), ("c", 0, {}), crew=2)
    drawn = chart(instance, a=0, b=2, c=1)
    assert drawn.labels == ["a", "b", "c"]
    assert drawn.timing.uses[0].steps == [(0, 2, 2), (2, 3, 3), (3, 4, 1)]
    assert {"crew ≤ 2", "over capacity", "at fault"} <= set(texts(drawn))
    assert not {"over capacity", "at fault"} & set(texts(chart(instance, a=0, b=3, c=1)))


@pytest.mark.parametrize(
    ("keys", "at"), [({"release": 3}, "b"), ({"deadline": 1}, "b"), ({"predecessors": ["a"]}, "ab")]
)
def test_a_broken_date_or_precedence_frames_its_jobs(keys, at):
    drawn = chart(project(("a", 2, {}), ("b", 1, keys)), a=0, b=1)
    assert {bar.job.id for bar in drawn.bars if drawn._is_at_fault(bar)} == set(at)


def test_a_large_project_is_packed_into_few_rows():
    instance = project(*((f"a{n}", 3, {"demands": {"crew": 1}}) for n in range(100)), crew=3)
    assert len(chart(instance, **{f"a{n}": n for n in range(100)}).labels) == 3


def test_a_page_has_the_details_as_text_and_a_negative_optimum(tmp_path):
    name = "<b>$x$"
    jobs = [Job(name, 1, due=4), Job("b", 2, release=1, due=5, deadline=7, predecessors=[name], demands={name: 1})]
    result = hardsched.certify(Scheduling("max-lateness", [Machine("m")], jobs, (), {name: 1}), output=tmp_path / "b")
    page = hardsched.show(result).data.decode()
    assert "b on m, 1 to 3, release 1, due 5, deadline 7, holds 1 of &lt;b&gt;$x$, after &lt;b&gt;$x$" in page
    assert name not in page
    svg = ElementTree.fromstring(hardsched.show(result, output=tmp_path / "b.svg").data)
    assert {"max-lateness -2; optimal, proved on the instance", f"{name} ≤ 1"} <= set(svg.itertext())
