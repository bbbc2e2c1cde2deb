"""Two machines and unit jobs (Dósa, Kellerer and Tuza, Theorem 1).

Theorem. Join two jobs if they can run side by side: they share no resource, and are not tied to the same machine. With
a maximum matching of ν pairs, the optimum is n − ν.

Method. Jobs that hold the same things are one kind, and the matching is a count for each pair of kinds. A greedy start
is followed by Edmonds' search, on counts in falling powers of two. The search sees at most two copies of each pair and
of each unmatched kind, which is all that a shortest augmenting path uses. Its last forest gives the Tutte-Berge bound.
The time is polynomial in the kinds and the logarithm of the counts, and near linear where the greedy start does well.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from functools import partial
from random import Random

from hardsched.kernel.numbers import ceil_div
from hardsched.kernel.rules.exclusive_groups import RULE
from hardsched.problems import Scheduling
from hardsched.schedulers.engine import Dual, Progress
from hardsched.schedulers.papers.resources.blossoms import NONE, Forest
from hardsched.schedulers.papers.resources.examples import example
from hardsched.schedulers.papers.resources.model import PAPER, Model, Task, Timetable, take_units, unit_flaw

_WORTHWHILE = 8
"""The greedy start goes on while one in this many of the pairs that it tries fits."""


class Matching:
    def __init__(self, held: Sequence[tuple[int, ...]], counts: Sequence[int]) -> None:
        self.held, self.single, self.slots = held, list(counts), sum(counts)
        self.pairs: Counter[tuple[int, int]] = Counter()

    def maximise(self) -> list[list[int]]:
        """Returns groups of kinds that exclude each other, and need as many slots as are left."""
        kinds = list(range(len(self.held)))
        busiest, load = max(self._loads(kinds).items(), key=lambda item: item[1], default=(NONE, 0))
        least = max(load, ceil_div(self.slots, 2))
        plain = [kind for kind in kinds if load < least or busiest in self.held[kind]]
        random = Random(0)
        while self.slots > least and self._pair_halves(random):
            pass
        step = 1 << max(self.single).bit_length() >> 1
        while self.slots > least:
            shown, mate = self._window(step)
            before, forest = mate[:], Forest([self.held[kind] for kind in shown], mate)
            if forest.augment((self.slots - least) // step):
                for vertex, (old, new) in enumerate(zip(before, mate)):
                    for partner, change in ((old, -step), (new, step)) if old != new else ():
                        if partner > vertex:
                            self._pair(shown[vertex], shown[partner], change)
            elif step == 1:
                return _groups(shown, forest)
            else:
                step //= 2
        return [plain]

    def _loads(self, kinds: Sequence[int]) -> Counter[int]:
        loads: Counter[int] = Counter()
        for kind in kinds:
            for thing in self.held[kind]:
                loads[thing] += self.single[kind]
        return loads

    def _pair(self, first: int, second: int, times: int) -> None:
        self.pairs[(first, second) if first < second else (second, first)] += times
        self.single[first] -= times
        self.single[second] -= times
        self.slots -= times

    def _pair_halves(self, random: Random) -> bool:
        """Line up the single jobs by the busiest thing they hold, and lay the line's end beside its beginning."""
        kinds = [kind for kind, count in enumerate(self.single) if count]
        random.shuffle(kinds)
        loads = self._loads(kinds).most_common()
        place = {thing: index for index, (thing, _) in enumerate(loads)}
        kinds.sort(key=lambda kind: min([place[thing] for thing in self.held[kind]], default=len(place)))
        skip = max(ceil_div(sum(self.single), 2), loads[0][1] if loads else 0)
        front, back = [], []
        for kind in kinds:
            skip -= (ahead := min(skip, self.single[kind]))
            if ahead:
                front.append([kind, ahead])
            if ahead < self.single[kind]:
                back.append([kind, self.single[kind] - ahead])
        tried = fitted = position = 0
        for second, left in back:
            while left:
                first, times = front[position][0], min(left, front[position][1])
                tried += 1
                if set(self.held[first]).isdisjoint(self.held[second]):
                    self._pair(first, second, times)
                    fitted += 1
                left -= times
                front[position][1] -= times
                position += not front[position][1]
        return fitted * _WORTHWHILE > tried and len(kinds) > _WORTHWHILE * _WORTHWHILE

    def _window(self, step: int) -> tuple[list[int], list[int]]:
        """The kinds and the mates of vertices that each stand for `step` jobs."""
        shown = [kind for pair, count in self.pairs.items() for kind in pair * min(2, count // step)]
        mate = [vertex ^ 1 for vertex in range(len(shown))]
        shown += [kind for kind, count in enumerate(self.single) for _ in range(min(2, count // step))]
        return shown, mate + [NONE] * (len(shown) - len(mate))


def _groups(shown: Sequence[int], forest: Forest) -> list[list[int]]:
    """The Gallai-Edmonds decomposition: each blossom is a group, and so is the unreached rest. Odd vertices go."""
    groups: dict[tuple[str, int], set[int]] = defaultdict(set)
    for vertex, kind in enumerate(shown):
        if forest.root[vertex] == NONE:
            groups["unreached", 0].add(kind)
        elif forest.is_even[vertex]:
            base = forest.base(vertex)
            groups[("blossom", base) if base in forest.blossoms else ("alone", kind)].add(kind)
    return sorted(map(sorted, groups.values()), key=len, reverse=True)


def _solve(model: Model) -> Iterator[Progress]:
    # A job that is tied to machine i holds the thing −2 − i.
    ties = [(-2 - pool[0],) if len(pool) == 1 else () for pool in model.pools]
    by_held: dict[tuple[int, ...], list[Task]] = defaultdict(list)
    for task in model.tasks:
        by_held[ties[task.pool] + task.resources].append(task)
    kinds = list(by_held.values())
    pools = [model.pools[tasks[0].pool] for tasks in kinds]
    matching = Matching(list(by_held), [sum([task.copies for task in tasks]) for tasks in kinds])
    groups = [[task.id for kind in group for task in kinds[kind]] for group in matching.maximise()]
    timetable: Timetable = []
    now = 0
    for (first, second), count in matching.pairs.items():
        machine = 1 - pools[second][0] if len(pools[second]) == 1 else pools[first][0]
        take_units(kinds[first], count, machine, now, timetable)
        take_units(kinds[second], count, 1 - machine, now, timetable)
        now += count
    for tasks, pool, count in zip(kinds, pools, matching.single):
        take_units(tasks, count, pool[0], now, timetable)
        now += count
    yield Progress(model.schedule(timetable), now * model.unit, optimal=True, dual=Dual(RULE, groups))


def _flaw(instance: Scheduling) -> str | None:
    return "it takes at most two machines" if len(instance.machines) > 2 else unit_flaw(instance)


ENGINE = PAPER.engine(
    "resources-matching",
    "a maximum matching of the jobs that can run side by side; two machines, unit jobs, any resources",
    _solve,
    _flaw,
    "Theorem 1",
    class_="P2|M(j),res,pj=1|Cmax",
    example=partial(example, times=(1,), pools=(None, (0,), (1,)), machines=(2,)),
)
