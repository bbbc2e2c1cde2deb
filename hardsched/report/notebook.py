"""How instances, schedules and results look in a notebook."""

from __future__ import annotations

import base64

from hardsched.problems import Schedule, Scheduling
from hardsched.problems.results import Reduced, Result
from hardsched.report import pages, scenes
from hardsched.report.figures import saved, styled
from hardsched.report.gantt import SCOPE, Gantt

_MOST_PLACEMENTS = 30
_MOST_RECORDS = 50_000
"""Past this, a cell would take many seconds to show what nobody has asked to see."""


def html_of(thing: Scheduling | Schedule | Result | Reduced) -> str | None:
    """None leaves the plain text. A schedule has no durations without its instance, so it is a table."""
    if isinstance(thing, Schedule):
        return pages.rendered("placements", shown=thing.placements[:_MOST_PLACEMENTS], count=len(thing.placements))
    instance = thing if isinstance(thing, Scheduling) else thing.instance
    if not isinstance(instance, Scheduling) or SCOPE.refusal(instance):
        return None
    placements = thing.schedule.placements if isinstance(thing, Result) and thing.schedule else ()
    if max(len(instance.jobs), len(instance.machines), len(placements)) > _MOST_RECORDS:
        return pages.rendered("cell", picture=None, facts=[("too large to draw unasked", "use hardsched.show")])
    if isinstance(thing, Result):
        scene = scenes.of_result(thing)
    else:
        scene = scenes.Scene(instance, threshold=thing.threshold if isinstance(thing, Reduced) else None)
    with styled():
        picture = base64.b64encode(saved(Gantt(scene).figure, "svg")).decode()
    return pages.rendered("cell", picture=picture, facts=pages.facts_of(scene))
