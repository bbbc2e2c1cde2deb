"""Algorithm G: from an assignment to a schedule (Dósa, Kellerer and Tuza, Theorem 3).

Theorem. Take any assignment, with largest load H, and let no machine wait while one of its jobs could start. If a job
needs at most B resources and the busiest has the load Λ, the makespan is at most H + B·Λ.

Method. A simulation from one completion to the next. A blocked job waits with the resource that blocks it. The copies
of a job on one machine run back to back, which is one of the choices that Algorithm G leaves open.
As an algorithm of its own it starts from list scheduling. It takes O(n²·B) steps at worst, and O(n·m·log n) for B ≤ 1.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator
from heapq import heappop, heappush, heapreplace

from hardsched.kernel.numbers import ceil_div, ratio
from hardsched.problems import Number
from hardsched.schedulers.engine import Progress
from hardsched.schedulers.papers.resources.examples import example
from hardsched.schedulers.papers.resources.model import (
    PAPER,
    Assignment,
    Model,
    Task,
    Timetable,
    general_flaw,
    largest_load,
)


def sequenced_greedily(model: Model, assignment: Assignment, now: int = 0) -> Timetable:
    """Of the jobs that can start, a machine prefers those of busy resources, and then long ones."""
    no_resource = len(model.resource_loads)
    # Each queue of a machine is either among its `hopeful` ones, or watches the resource that it is named after.
    queues: list[dict[int, list[Task]]] = [defaultdict(list) for _ in range(model.machines)]
    for task, machine in sorted(assignment, key=lambda each: each[0].work):
        queues[machine][task.resources[0] if task.resources else no_resource].append(task)
    hopeful = [sorted(own) for own in queues]
    watchers: dict[int, list[int]] = defaultdict(list)
    taken: set[int] = set()

    def startable(machine: int) -> Task | None:
        own, names = queues[machine], hopeful[machine]
        while names:
            if not own[names[0]]:
                del own[heappop(names)]
            elif names[0] in taken:
                watchers[heappop(names)].append(machine)
            elif taken.isdisjoint((task := own[names[0]].pop()).resources):
                return task
            else:
                blocker = next(resource for resource in task.resources if resource in taken)
                if blocker not in own:
                    watchers[blocker].append(machine)
                own[blocker].append(task)
        return None

    timetable: Timetable = []
    running: list[tuple[int, int, Task]] = []
    idle = set(range(model.machines))
    woken = set(idle)
    while True:
        for machine in sorted(woken & idle):
            if chosen := startable(machine):
                timetable.append((chosen, machine, now))
                heappush(running, (now + chosen.work, machine, chosen))
                taken.update(chosen.resources)
                idle.remove(machine)
        if not running:
            return timetable
        now, woken = running[0][0], set()
        while running and running[0][0] == now:
            _, machine, task = heappop(running)
            idle.add(machine)
            woken.add(machine)
            taken.difference_update(task.resources)
            for resource in task.resources:
                for watcher in watchers.pop(resource, ()):
                    heappush(hopeful[watcher], resource)
                    woken.add(watcher)


def listed(model: Model, tasks: Iterable[Task]) -> Assignment:
    """Jobs with few machines first, then long ones, each to the emptiest of its machines."""
    loads = [0] * model.machines
    assignment: Assignment = []
    pool, emptiest = -1, list[tuple[int, int]]()
    for task in sorted(tasks, key=lambda task: (len(model.pools[task.pool]), task.pool, -task.time)):
        if task.pool != pool:
            pool, emptiest = task.pool, sorted((loads[machine], machine) for machine in model.pools[task.pool])
        copies = [(task.copies, emptiest[0][1])] if task.copies == 1 else _levelled(task, sorted(emptiest))
        for count, machine in copies:
            assignment.append((task.times(count), machine))
            loads[machine] += count * task.time
        if task.copies == 1:
            heapreplace(emptiest, (loads[machine], machine))
        else:
            emptiest = sorted((loads[machine], machine) for _, machine in emptiest)
    return assignment


def _levelled(task: Task, loads: list[tuple[int, int]]) -> Iterator[tuple[int, int]]:
    """How many copies each machine gets, where each copy in turn goes to the emptiest."""
    water, used = task.work, 0
    while used < len(loads) and loads[used][0] * used < water:
        water, used = water + loads[used][0], used + 1
    level = water // used
    counts = {machine: max(0, level - load) // task.time for load, machine in loads[:used]}
    ends = sorted((load + counts[machine] * task.time, machine) for load, machine in loads[:used])
    for _ in range(task.copies - sum(counts.values())):
        end, machine = ends[0]
        counts[machine] += 1
        heapreplace(ends, (end + task.time, machine))
    return ((count, machine) for machine, count in counts.items() if count)


def simple_bound(model: Model) -> int:
    """The longest job, the mean load and the busiest resource."""
    mean = ceil_div(sum([task.work for task in model.tasks]), model.machines)
    return max(mean, model.busiest_resource, *[task.time for task in model.tasks])


def two_stages(model: Model, assignment: Assignment, lower: int, alpha: Number) -> Progress:
    """Corollary 4: an assignment within α of the best one gives a schedule within α + B."""
    schedule = model.schedule(sequenced_greedily(model, assignment))
    lower = max(lower, model.busiest_resource)
    return Progress(schedule, lower * model.unit, guarantee=ratio(alpha + model.degree, 1))


def _solve(model: Model) -> Iterator[Progress]:
    assignment, lower = listed(model, model.tasks), simple_bound(model)
    promised = largest_load(assignment) + model.degree * model.busiest_resource
    schedule = model.schedule(sequenced_greedily(model, assignment))
    yield Progress(schedule, lower * model.unit, guarantee=ratio(promised, lower))


ENGINE = PAPER.engine(
    "resources-greedy-sequencing",
    "list scheduling, then no machine waits while one of its jobs can start; any resources",
    _solve,
    general_flaw,
    "Theorem 3",
    class_="P|M(j),res|Cmax",
    guarantee="(H + B·p(Λmax)) / OPT, for an assignment of makespan H",
    example=example,
)
