"""The published layouts of projects: PSPLIB's and Patterson's. Each activity gets a machine of its own."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from hardsched.formats import layouts, number_lists
from hardsched.formats.benchmarks import Benchmark, check_machines, pick, undated_objective
from hardsched.formats.cells import Cells
from hardsched.formats.options import Options
from hardsched.formats.tables import Row
from hardsched.formats.text import numbered_lines, placed
from hardsched.kernel.errors import InputError, ModelError, warn
from hardsched.kernel.numbers import within_limit
from hardsched.problems import Job, Machine, Number, Scheduling
from hardsched.problems.source import counted

_SECTION = re.compile(
    r"\W*(PROJECT\W*INFORMATION|PRECEDENCE\W*RELATIONS|REQUESTS\W*DURATIONS|RESOURCE\W*AVAILABILITIES)\W*",
    re.IGNORECASE,
)
_RESOURCE = re.compile(r"\b([RND])\W*([0-9]+)", re.IGNORECASE)
_CELL = re.compile(r'[^\s,;"]+')


class _Activity(NamedTuple):
    line: int
    time: Number
    demands: Sequence[int]
    successors: Sequence[int]


class _Section(NamedTuple):
    line: int
    titles: list[str]
    rows: list[Row]


def read_project(text: str, file: str, format_: str, options: Options) -> Benchmark:
    pick([text], options.position, file)
    layouts.refuse_time_lags(text, file)
    form = layouts.NAMES[format_]
    objective = undated_objective(options, form)
    activities, capacities, release = (_psplib if format_ == "psplib" else _patterson)(text, file, options)
    check_machines(options, len(activities), form)
    predecessors: list[list[str]] = [[] for _ in activities]
    for number, activity in enumerate(activities, 1):
        for successor in activity.successors:
            predecessors[successor - 1].append(f"j{number}")
    machines = [Machine(f"m{index}") for index in range(len(activities))]
    jobs = [
        Job(
            f"j{index + 1}",
            activity.time,
            eligible=[machines[index].id],
            release=release,
            predecessors=predecessors[index],
            demands={name: units for name, units in zip(capacities, activity.demands) if units},
        )
        for index, activity in enumerate(activities)
    ]
    try:
        instance = Scheduling(objective, machines, jobs, capacities=capacities)
    except ModelError as error:
        raise placed(error, file, activities[int(error.path[1])].line) from None
    counts = f"{counted(len(jobs), 'activity', 'activities')} and {counted(len(capacities), 'renewable resource')}"
    as_jobs = f"as {counted(len(jobs), 'job')} on {counted(len(machines), 'machine')}"
    return Benchmark(instance, form, f"{counts}, {as_jobs}, for {objective}" + f", from time {release}" * bool(release))


def _patterson(text: str, file: str, options: Options) -> tuple[list[_Activity], Mapping[str, int], Number]:
    cells = Cells(number_lists.rows_of(text, file, options), file, options)
    count = within_limit(cells.whole("the number of activities", 1), "activities")
    resources = cells.whole("the number of resources")
    capacities = {f"R{number}": cells.whole(f"capacity {number}") for number in range(1, resources + 1)}
    activities = []
    for number in range(1, count + 1):
        time, line = cells.amount(f"the time of activity {number}"), cells.line
        demands = [cells.whole(f"a demand of activity {number}") for _ in capacities]
        activities.append(_Activity(line, time, demands, _successors(cells, number, count)))
    cells.end("the last activity")
    return activities, capacities, 0


def _successors(cells: Cells, number: int, count: int) -> list[int]:
    listed = cells.whole(f"the number of successors of activity {number}", 0, count)
    return [cells.whole(f"a successor of activity {number}", 1, count) for _ in range(listed)]


def _psplib(text: str, file: str, options: Options) -> tuple[list[_Activity], Mapping[str, int], Number]:
    sections = _sections(text, file)
    for title in ("PRECEDENCE RELATIONS", "REQUESTS/DURATIONS", "RESOURCEAVAILABILITIES"):
        if _key(title) not in sections:
            raise InputError(f"PSPLIB's section {title} is missing", file, text.rstrip().count("\n") + 1)
    order, requests, supply = (sections[key] for key in ("PREC", "REQU", "RESO"))
    count, successors = within_limit(len(order.rows), "activities"), []
    stated = re.search(r"^\W*jobs\W+incl[^0-9\n]*([0-9]{1,18})", text, re.MULTILINE | re.IGNORECASE)
    if not count or (stated and int(stated[1]) != count):
        cause = f"the section lists {counted(count, 'activity', 'activities')}"
        raise InputError(cause + (f", but the header says {stated[1]}" if stated else ""), file, order.line)
    for number, row in enumerate(order.rows, 1):
        cells = _numbered(row, number, file, options)
        if (modes := cells.whole(f"the number of modes of activity {number}", 1)) > 1:
            cause = f"this is a multi-mode project: activity {number} has {modes} modes"
            raise cells.error(f"{cause}, and hardsched's model gives each activity one")
        successors.append(_successors(cells, number, count))
        cells.end(f"the last successor of activity {number}")
    names = [f"{kind.upper()}{number}" for kind, number in _RESOURCE.findall(" ".join(supply.titles))]
    demanded = [f"{kind.upper()}{number}" for kind, number in _RESOURCE.findall(" ".join(requests.titles))]
    if len(set(names)) < len(names) or (demanded and demanded != names):
        raise InputError("this section must name the resources of REQUESTS/DURATIONS, each once", file, supply.line)
    cells = Cells(supply.rows, file, options, supply.line)
    capacities = {name: cells.whole(f"the capacity of {name}") for name in names}
    cells.end("the last capacity")
    if len(requests.rows) != count:
        cause = f"the section has {counted(len(requests.rows), 'row')}, for {counted(count, 'activity', 'activities')}"
        raise InputError(cause, file, requests.line)
    activities, totals = [], dict.fromkeys(names, 0)
    for number, row in enumerate(requests.rows, 1):
        cells = _numbered(row, number, file, options)
        cells.whole(f"the mode of activity {number}", 1, 1)
        time = cells.amount(f"the time of activity {number}")
        demands = {name: cells.whole(f"the demand of activity {number} for {name}") for name in names}
        cells.end(f"the last demand of activity {number}")
        totals = {name: totals[name] + demands[name] for name in names}
        renewable = [units for name, units in demands.items() if name[0] == "R"]
        activities.append(_Activity(order.rows[number - 1].line, time, renewable, successors[number - 1]))
    # A doubly constrained resource whose total suffices is never short at any one time either.
    for name in (name for name in names if name[0] != "R"):
        facts = f"the activities use {totals[name]:,} of its {capacities[name]:,} units"
        if totals[name] > capacities.pop(name):
            cause = f"the nonrenewable resource {name} binds, which hardsched's model cannot hold"
            raise InputError(f"{cause}: {facts}", file, supply.rows[0].line)
        warn(f"the nonrenewable resource {name} is left out, because it never binds: {facts}", file, supply.line)
    return activities, capacities, _release(sections.get("PROJ"), file, options)


def _release(section: _Section | None, file: str, options: Options) -> Number:
    if not section or not section.rows:
        return 0
    if len(section.rows) > 1:
        raise InputError("this file holds several projects, and hardsched reads one", file, section.rows[1].line)
    cells = Cells(section.rows, file, options)
    cells.whole("the project's number"), cells.whole("the project's number of activities")
    return cells.amount("the project's release date")


def _numbered(row: Row, number: int, file: str, options: Options) -> Cells:
    cells = Cells([row], file, options)
    if (found := cells.whole("an activity's number")) != number:
        raise cells.error(f"expected activity {number}, not {found}")
    return cells


def _key(title: str) -> str:
    return title[:4].upper()


def _sections(text: str, file: str) -> dict[str, _Section]:
    """By the first four letters of their titles. A line of stars ends a section."""
    sections: dict[str, _Section] = {}
    section = None
    for number, line in numbered_lines(text):
        line = line.strip('",; \t')
        if title := _SECTION.fullmatch(line):
            if _key(title[1]) in sections:
                raise InputError(f"a second section {title[1]}: a file holds one project", file, number)
            section = sections[_key(title[1])] = _Section(number, [], [])
        elif line.startswith("***") and section and section.rows:
            section = None
        elif section and line[:1].isalpha() and not section.rows:
            section.titles.append(line)
        elif section and (line := line.partition("#")[0]).strip("-*= \t"):
            section.rows.append(Row(number, _CELL.findall(line)))
    return sections
