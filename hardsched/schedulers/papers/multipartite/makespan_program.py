"""Q|complete k-partite,pj=1|Cmax (Pikies, Turowski and Kubale, Theorem 5).

Theorem. The optimum is one of the times i/s. To test one, go through the machines, and keep every tuple of jobs that
the parts can have left. The time suffices if the tuple of zeros is reached.

Time. A machine may as well take all that it can of the part that it serves, so a test has at most m·min(n^k, k^m)
states, with k successors each. A binary search makes O(log(n·m·smax/smin)) tests. Counts are not expanded.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from hardsched.schedulers.engine import Progress
from hardsched.schedulers.papers.multipartite import examples
from hardsched.schedulers.papers.multipartite.parts import MAKESPAN, Parts, unit_flaw
from hardsched.schedulers.papers.multipartite.remainders import State, Step, after, groups_of
from hardsched.schedulers.papers.multipartite.slots import capacities, least_makespan


def _cover(sizes: Sequence[int], room: Sequence[int]) -> Step | None:
    """The last step of a way to serve all parts."""
    states: dict[State, Step | None] = {tuple(sorted(sizes)): None}
    room_left = sum(room)
    for place, capacity in enumerate(room):
        room_left -= capacity
        reached: dict[State, Step | None] = {}
        for state, step in states.items():
            for left in set(state):
                jobs = min(left, capacity)
                rest = after(state, left, jobs)
                if rest not in reached and sum(rest) <= room_left and len(rest) < len(room) - place:
                    reached[rest] = Step(step, place, left, jobs)
        if () in reached:
            return reached[()]
        states = reached
    return None


def run(parts: Parts) -> Iterator[Progress]:
    machines, sizes = parts.fastest_machines(), parts.sizes()
    time = least_makespan(machines, max(sizes), lambda room: _cover(sizes, room) is not None)
    groups = groups_of(_cover(sizes, capacities(machines, time)), sizes, machines)
    yield Progress(parts.schedule_on(groups), optimal=True)


ENGINE = MAKESPAN.engine(
    "parts-makespan-dp",
    "binary search, with a dynamic program over the jobs left in each part",
    run,
    unit_flaw,
    "Theorem 5",
    class_="Q|multipartite,pj=1|Cmax",
    running_time="XP",
    parameter="number of parts",
    example=examples.unit_makespan,
)
