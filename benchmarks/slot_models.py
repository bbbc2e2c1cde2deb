"""The peers' models where machines interact: a Boolean for each start, up to the makespan of a greedy schedule."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import count, pairwise

from benchmarks.linear import Inexpressible, Program
from hardsched.exports.cliques import clique_cover, conflict_graph, neighbours
from hardsched.problems import Placement, Schedule, Scheduling

_MOST_STARTS = 1_000_000


def program_for(instance: Scheduling) -> Program:
    if instance.goal.is_sum or len({machine.speed for machine in instance.machines}) != 1:
        raise Inexpressible("interacting machines need one speed, and the makespan")
    if any(job.times or job.clique is not None or job.part is not None for job in instance.jobs):
        raise Inexpressible("interacting machines cannot have unrelated times, cliques or parts")
    return _identical_jobs_in_conflict(instance) if instance.has_conflicts else _coloring(instance)


def _coloring(instance: Scheduling) -> Program:
    """Jobs of one length, each tied to one machine or all free. Their time slots are colours."""
    jobs, lengths = instance.jobs, {job.duration(instance.machines[0]) for job in instance.jobs}
    tied = all(len(instance.machines_of(job)) == 1 for job in jobs)
    if len(lengths) > 1 or 0 in lengths or instance.job_count > len(jobs):
        raise Inexpressible("resources need single jobs of one length")
    if not tied and any(job.eligible is not None for job in jobs):
        raise Inexpressible("resources need machines that are all dedicated or all free")
    (length,), width = lengths, len(instance.machines)
    users = defaultdict(list)
    for index, job in enumerate(jobs):
        for held in (*job.resources, *([instance.machines_of(job)[0]] if tied else [])):
            users[held].append(index)
    rivals = neighbours(len(jobs), users.values())
    cliques = clique_cover(rivals)
    largest = max(cliques, key=len)
    order = [*largest, *sorted(set(range(len(jobs))) - set(largest), key=lambda job: -len(rivals[job]))]
    program = Program()
    used = _prefix(program, _greedy_colors(rivals, width))
    # Colours are numbered by their first job in this order, which fixes those of the clique.
    starts = {
        job: {slot: program.variable() for slot in ([at] if at < len(largest) else range(min(at + 1, len(used))))}
        for at, job in enumerate(order)
    }
    for own in starts.values():
        program.equal(list(own.values()), 1)
    for slot, switch in enumerate(used):
        for group, most in [(clique, 1) for clique in cliques] + ([] if tied else [(order, width)]):
            program.only_if([starts[job][slot] for job in group if slot in starts[job]], switch, most)

    def decode(values: Sequence[int]) -> Schedule:
        free = [iter(instance.machines) for _ in used]
        chosen = ((jobs[job], slot) for job, own in starts.items() for slot, start in own.items() if values[start])
        return Schedule(
            [
                Placement(job.id, (instance.machines_of(job)[0] if tied else next(free[slot])).id, slot * length)
                for job, slot in chosen
            ]
        )

    program.decode = decode
    return program


def _identical_jobs_in_conflict(instance: Scheduling) -> Program:
    job, machines, scale = instance.jobs[0], instance.machines, instance.time_scale
    if len(instance.jobs) > 1 or job.eligible is not None or job.resources:
        raise Inexpressible("conflicts need identical jobs without resources")
    before, after, length = (int(time * scale) for time in (*job.blocking, job.duration(machines[0])))
    if length * job.count * len(machines) > _MOST_STARTS:
        raise Inexpressible("there are too many start times")
    blocked = sorted({*range(before), *range(length - after, length)})
    clashing = {first - second for first in blocked for second in blocked}
    apart = next(gap for gap in count() if gap not in clashing)
    # If neighbours can never overlap, rounding each start down to a multiple of the length does no harm.
    stride = length if apart == length else 1
    rivals = conflict_graph(instance)
    last = _greedy_last_start(rivals, job.count, length, clashing, stride)
    program = Program()
    times = range(0, last + 1, stride)
    used = dict(zip(times, _prefix(program, len(times))))
    starts = [{time: program.variable() for time in times} for _ in machines]
    program.equal([start for own in starts for start in own.values()], job.count)

    def one_among(groups: Sequence[Sequence[int]], offsets: Sequence[int]) -> None:
        shifted = ([end - offset for offset in offsets if end - offset in used] for end in range(last + length))
        for window in dict.fromkeys(map(tuple, filter(None, shifted))):
            for group in groups:
                program.only_if([starts[machine][time] for machine in group for time in window], used[min(window)])

    cliques = clique_cover(rivals)
    one_among(cliques, range(apart))
    if stride == 1:
        one_among(cliques, blocked)
        one_among([[machine] for machine in range(len(machines))], range(length))

    def decode(values: Sequence[int]) -> Schedule:
        chosen = ((machine, time) for machine, own in zip(machines, starts) for time in own if values[own[time]])
        return Schedule([Placement(job.id, machine.id, f"{time}/{scale}") for machine, time in chosen])

    program.decode = decode
    return program


def _prefix(program: Program, slots: int) -> list[int]:
    """A switch for each slot. Those that are on come first, and their number is the cost."""
    used = [program.variable(cost=1) for _ in range(slots)]
    for earlier, later in pairwise(used):
        program.only_if([later], earlier)
    return used


def _greedy_colors(rivals: Sequence[set[int]], width: int) -> int:
    """Brélaz's DSATUR, with at most `width` vertices of a colour."""
    seen: dict[int, set[int]] = {vertex: set() for vertex in range(len(rivals))}
    members: dict[int, int] = defaultdict(int)
    while seen:
        vertex = max(seen, key=lambda each: (len(seen[each]), len(rivals[each])))
        taken = seen.pop(vertex)
        color = next(color for color in count() if color not in taken and members.get(color, 0) < width)
        members[color] += 1
        for other in rivals[vertex] & seen.keys():
            seen[other].add(color)
    return len(members)


def _greedy_last_start(rivals: Sequence[set[int]], jobs: int, length: int, clashing: set[int], stride: int) -> int:
    order = sorted(range(len(rivals)), key=lambda machine: len(rivals[machine]))
    barred: list[set[int]] = [set() for _ in rivals]

    def starts() -> Iterator[int]:
        for time in count(0, stride):
            for machine in order:
                if time not in barred[machine]:
                    barred[machine].update(range(time, time + length))
                    for other in rivals[machine]:
                        barred[other].update(time + gap for gap in clashing)
                    yield time

    return next(time for placed, time in enumerate(starts(), 1) if placed == jobs)
