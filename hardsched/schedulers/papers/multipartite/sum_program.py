"""Q|complete k-partite,pj=1|ΣCj (Pikies, Turowski and Kubale, Theorem 6).

Theorem. Go through the machines, and keep the least cost of every tuple of jobs that the parts can have left. Each
machine takes some number of one part's jobs. The cost of the tuple of zeros is the optimum.

Time. O(m·n^(k+1)). Counts are not expanded: machines go slowest first, and in a best schedule a part's jobs take the
earliest slots of its machines. So the total speed of those still to come fixes a machine's share to within one job.
States that cannot stay within a limit on the cost are dropped, and the limit grows until one does.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

from hardsched.schedulers.engine import Progress
from hardsched.schedulers.papers.multipartite import examples
from hardsched.schedulers.papers.multipartite.parts import SUMS, Parts, unit_flaw
from hardsched.schedulers.papers.multipartite.remainders import State, Step, after, groups_of
from hardsched.schedulers.papers.multipartite.slots import UnitCosts

_FIRST_STEP = 2**16


def _speed_sums(speeds: Sequence[int], most: int) -> list[set[int] | None]:
    """For each machine, the total speeds of the sets of those before it; None once they are more than `most`."""
    sums: list[set[int] | None] = [{0}]
    for speed in speeds[:-1]:
        last = sums[-1]
        sums.append(last | {each + speed for each in last} if last and len(last) <= most else None)
    return sums


def _shares(left: int, speed: int, others: set[int] | None) -> Iterable[int]:
    """What the slowest machine of a part can get, if the total speed of its others is one of these."""
    if others is None or len(others) > left:
        return range(1, left + 1)
    near = {left * speed // (speed + other) + offset for other in others for offset in (-1, 0, 1)}
    return [jobs for jobs in near if 1 <= jobs <= left]


def _least_cost(jobs: int, machines: int, speed: int, periods: int, ticks: int) -> int:
    """Without parts or whole jobs, from the machines' totals: l jobs at speed s cost ((2l + 1)² − 1)/8s."""
    return (ticks * (2 * jobs + machines) ** 2 // speed - periods) // 8 if jobs else 0


def _cheapest_within(
    limit: int, sizes: Sequence[int], costs: UnitCosts, sums: Sequence[set[int] | None]
) -> Step | None:
    speed_left, periods_left = sum(costs.speeds), sum(costs.periods)
    states: dict[State, tuple[int, Step | None]] = {tuple(sorted(sizes)): (0, None)}
    for place, speed in reversed(list(enumerate(costs.speeds))):
        speed_left -= speed
        periods_left -= costs.periods[place]
        reached = {state: best for state, best in states.items() if len(state) <= place}
        for state, (so_far, step) in states.items():
            all_left = sum(state)
            for left in set(state):
                for jobs in _shares(left, speed, sums[place]):
                    if len(state) - (jobs == left) > place:
                        continue
                    cost = so_far + costs.on_one(jobs, place)
                    if cost + _least_cost(all_left - jobs, place, speed_left, periods_left, costs.ticks) > limit:
                        continue
                    following = after(state, left, jobs)
                    if following not in reached or cost < reached[following][0]:
                        reached[following] = cost, Step(step, place, left, jobs)
        states = reached
    return states[()][1] if states else None


def _cheapest(sizes: Sequence[int], costs: UnitCosts) -> Step:
    """A tight limit leaves few states, so it starts at the cost without parts, and grows until a schedule meets it."""
    sums = _speed_sums(costs.speeds, max(sizes))
    lower = costs.on_range(sum(sizes), 0, len(costs.speeds))
    excess = 0
    while (last := _cheapest_within(lower + excess, sizes, costs, sums)) is None:
        excess = 4 * excess or 1 + lower // _FIRST_STEP
    return last


def run(parts: Parts) -> Iterator[Progress]:
    machines, sizes = parts.fastest_machines(), parts.sizes()
    groups = groups_of(_cheapest(sizes, UnitCosts(machines)), sizes, machines)
    yield Progress(parts.schedule_on(groups), optimal=True)


ENGINE = SUMS.engine(
    "parts-sum-dp",
    "a dynamic program over the jobs left in each part",
    run,
    unit_flaw,
    "Theorem 6",
    class_="Q|multipartite,pj=1|ΣCj",
    running_time="XP",
    parameter="number of parts",
    example=examples.unit_sum,
)
