"""R|cliques|ΣwjCj is FPT in the cliques, machine kinds, job kinds and largest time (Jansen et al., Theorem 21).

The n-fold program has a brick for each machine, whose options take at most one job of each clique. Machines of one kind
are copies of one brick, and a global row counts the jobs of one kind in one clique. The options grow exponentially with
the cliques. Where they are too many, the same program is cut into the bricks of Theorem 19.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import product

from hardsched.kernel.numbers import ratio
from hardsched.problems import Job, Machine, Scheduling
from hardsched.problems.assignments import sequenced
from hardsched.schedulers.engine import Progress
from hardsched.schedulers.papers.cliques import clique_bricks, conditions, examples
from hardsched.schedulers.papers.cliques.kinds import MOST_OPTIONS, Kind, handed_out, kinds_of
from hardsched.schedulers.papers.nfold.general.program import Brick, Option, Program, Row
from hardsched.schedulers.papers.nfold.general.search import minimise


class _MachineBricks:
    def __init__(self, instance: Scheduling, kinds: Mapping[str, Kind]) -> None:
        self.instance = instance
        self.jobs: dict[tuple[str | None, Kind], list[Job]] = defaultdict(list)
        """Those of each global row, by their clique and their kind."""
        for job in instance.jobs:
            self.jobs[job.clique, kinds[job.id]].append(job)
        self.totals = [sum(job.count for job in jobs) for jobs in self.jobs.values()]
        self.weights = [kind.weight for _, kind in self.jobs]
        times: list[list[tuple[int, int]]] = [[] for _ in instance.machines]
        for row, (_, kind) in enumerate(self.jobs):
            for machine, time in kind.times:
                times[machine].append((row, time))
        self.machines: dict[tuple[tuple[int, int], ...], list[Machine]] = defaultdict(list)
        """By the pairs of a row that they may run and its time."""
        for own, each in zip(times, instance.machines):
            self.machines[tuple(own)].append(each)

    def _choices(self, times: Mapping[int, int]) -> tuple[list[list[int]], list[int]]:
        """The rows that a machine may run: those of each clique, and those without one."""
        rows: dict[str | None, list[int]] = defaultdict(list)
        for row, (clique, _) in enumerate(self.jobs):
            if row in times:
                rows[clique].append(row)
        loose = rows.pop(None, [])
        return list(rows.values()), loose

    @property
    def can_be_listed(self) -> bool:
        total = 0
        for times in self.machines:
            cliques, loose = self._choices(dict(times))
            ways = 1
            for choices in [*map(len, cliques), *(self.totals[row] for row in loose)]:
                if total + (ways := ways * (choices + 1)) > MOST_OPTIONS:
                    return False
            total += ways
        return True

    def _options(self, times: Mapping[int, int]) -> Iterator[Option]:
        cliques, loose = self._choices(times)
        choices = [[(rows[0], 0), *((row, 1) for row in rows)] for rows in cliques]
        choices += [[(row, count) for count in range(self.totals[row] + 1)] for row in loose]
        smith = sorted(times, key=lambda row: (not self.weights[row], Fraction(times[row], self.weights[row] or 1)))
        rank = {row: place for place, row in enumerate(smith)}
        for way in product(*choices):
            entries = sorted((entry for entry in way if entry[1]), key=lambda entry: rank[entry[0]])
            yield Option(self._cost(entries, times), tuple(entries))

    def _cost(self, entries: Sequence[tuple[int, int]], times: Mapping[int, int]) -> int:
        cost = load = 0
        for row, count in entries:
            cost += self.weights[row] * (count * load + times[row] * count * (count + 1) // 2)
            load += count * times[row]
        return cost

    def solve(self) -> Iterator[Progress]:
        bricks = [Brick(len(own), list(self._options(dict(times)))) for times, own in self.machines.items()]
        program = Program(bricks, [Row(total, total) for total in self.totals])
        for uses, lower, optimal in minimise(program):
            shares: list[list[tuple[Machine, int]]] = [[] for _ in self.totals]
            for brick, machines, taken in zip(bricks, self.machines.values(), program.chosen(uses)):
                for machine, option in zip(machines, (option for option, count in taken for _ in range(count))):
                    for row, count in brick.options[option].entries:
                        shares[row].append((machine, count))
            batches = (batch for jobs, own in zip(self.jobs.values(), shares) for batch in handed_out(jobs, own))
            yield Progress(sequenced(self.instance, batches), ratio(lower, self.instance.value_scale), optimal)


def run(instance: Scheduling) -> Iterator[Progress]:
    bricks = _MachineBricks(instance, kinds := kinds_of(instance))
    yield from (bricks if bricks.can_be_listed else clique_bricks.CliqueBricks(instance, kinds)).solve()


def _remark(instance: Scheduling, settings: Mapping[str, object], guarantee: object) -> str | None:
    if _MachineBricks(instance, kinds_of(instance)).can_be_listed:
        return None
    return clique_bricks.remark(instance, settings, guarantee) or (
        f"solved with the bricks of Theorem 19 here: those of the machines have more than {MOST_OPTIONS:,} options"
    )


ENGINE = conditions.PAPER.engine(
    "cliques-n-fold-few-cliques",
    "an n-fold program with a brick per machine; weights, few cliques and few kinds of machines and jobs",
    run,
    conditions.weighted_sum,
    "Theorem 21",
    class_="R|cliques|ΣwjCj",
    running_time="FPT",
    parameter="the numbers of cliques, of machine kinds and of job kinds, and the largest time",
    example=examples.weighted,
    imports=clique_bricks.IMPORTS,
    remark=_remark,
)
