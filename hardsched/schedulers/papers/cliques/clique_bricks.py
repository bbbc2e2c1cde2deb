"""R|cliques|ΣwjCj is FPT in the machines, the job kinds and the largest time (Jansen et al., Theorem 19).

The n-fold program has a brick for each clique, whose options give its jobs different machines. Cliques that have the
same kinds of jobs are copies of one brick, so the number of variables depends on the parameters alone. A global row
sums the work z on a machine of the jobs whose weight per time is ρ or more. With ρ' the next smaller such ratio, twice
the cost is Σ (ρ − ρ')·z² + Σ p·w (Knop and Koutecký). Further rows count each kind on each machine, to branch on.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from functools import partial
from itertools import combinations, pairwise
from math import comb, gcd

from hardsched.kernel.numbers import common_denominator, ratio
from hardsched.problems import Scheduling
from hardsched.problems.assignments import Batch, sequenced
from hardsched.schedulers.engine import Progress
from hardsched.schedulers.papers.cliques import conditions, cp_sat_program, examples, flows
from hardsched.schedulers.papers.cliques.kinds import MOST_OPTIONS, Kind, by_kind, handed_out, kinds_of
from hardsched.schedulers.papers.cliques.twins import grouped
from hardsched.schedulers.papers.nfold.general import relaxation
from hardsched.schedulers.papers.nfold.general.program import Brick, Option, Program, Row, Uses
from hardsched.schedulers.papers.nfold.general.search import minimise

IMPORTS = (*flows.IMPORTS, *relaxation.IMPORTS)


class CliqueBricks:
    def __init__(self, instance: Scheduling, kinds: dict[str, Kind]) -> None:
        self.instance, self.kinds = instance, kinds
        self.groups = grouped(instance, lambda job: kinds[job.id])
        self.loose = by_kind((job for job in instance.jobs if job.clique is None), kinds)
        self.contents = [[kinds[job.id] for job in group[0] for _ in range(job.count)] for group in self.groups]
        """The kind of each job of a brick. The bricks of the jobs without a clique come last."""
        self.contents += [[kind] for kind in self.loose]
        self.copies = [*map(len, self.groups), *(sum(job.count for job in jobs) for jobs in self.loose.values())]

    @property
    def can_be_listed(self) -> bool:
        """Judged by a bound on the options that takes no listing."""
        total = 0
        for content in self.contents:
            ways, free = 1, len(self.instance.machines)
            for kind, count in Counter(content).items():
                ways, free = ways * comb(max(0, min(free, len(kind.times))), count), max(0, free - count)
            total += ways
        return total <= MOST_OPTIONS

    def solve(self) -> Iterator[Progress]:
        if not self.can_be_listed:
            yield from cp_sat_program.Program(self.instance, self.kinds, self.groups).solve()
            return
        ways = [_ways(content) for content in self.contents]
        program = self._program(ways)
        for uses, lower, optimal in minimise(program):
            schedule = sequenced(self.instance, self._batches(program, ways, uses))
            yield Progress(schedule, ratio(lower, program.grain * self.instance.value_scale), optimal)

    def _program(self, ways: Sequence[Sequence[tuple[int, ...]]]) -> Program:
        totals: Counter[Kind] = Counter()
        for content, copies in zip(self.contents, self.copies):
            for kind in content:
                totals[kind] += copies
        costly: dict[int, list[tuple[Fraction, int, Kind]]] = defaultdict(list)
        rows: list[Row] = []
        # What one job of a kind on a machine adds to the rows, and its p·w.
        entries: dict[tuple[Kind, int], dict[int, int]] = {}
        own: dict[tuple[Kind, int], int] = {}
        for kind, total in totals.items():
            for machine, time in kind.times:
                entries[kind, machine], own[kind, machine] = {len(rows): 1}, time * kind.weight
                rows.append(Row(0, total))
                if time and kind.weight:
                    costly[machine].append((Fraction(kind.weight, time), time, kind))
        scale = common_denominator(rho for listed in costly.values() for rho, _, _ in listed)
        for machine, listed in costly.items():
            for rho, lower in pairwise([*sorted({rho for rho, _, _ in listed}, reverse=True), Fraction(0)]):
                early = {kind: time for its, time, kind in listed if its >= rho}
                unit = gcd(*early.values())
                for kind, time in early.items():
                    entries[kind, machine][len(rows)] = time // unit
                most = sum(time // unit * totals[kind] for kind, time in early.items())
                rows.append(Row(0, most, partial(_square, int((rho - lower) * scale) * unit**2)))

        def option(pairs: Sequence[tuple[Kind, int]]) -> Option:
            added = tuple(entry for pair in pairs for entry in entries[pair].items())
            return Option(scale * sum(own[pair] for pair in pairs), added)

        bricks = [
            Brick(copies, [option(list(zip(content, way))) for way in listed_ways])
            for copies, content, listed_ways in zip(self.copies, self.contents, ways)
        ]
        return Program(bricks, rows, 2 * scale)

    def _batches(self, program: Program, ways: Sequence[Sequence[tuple[int, ...]]], uses: Uses) -> Iterator[Batch]:
        machines = self.instance.machines
        taken = [[(own[option], count) for option, count in chosen] for own, chosen in zip(ways, program.chosen(uses))]
        for group, shares in zip(self.groups, taken):
            for clique, way in zip(group, (way for way, count in shares for _ in range(count))):
                copies = (job for job in clique for _ in range(job.count))
                yield from (Batch(job, machines[machine]) for job, machine in zip(copies, way))
        for jobs, shares in zip(self.loose.values(), taken[len(self.groups) :]):
            yield from handed_out(jobs, ((machines[way[0]], count) for way, count in shares))


def _square(factor: int, work: int) -> int:
    return factor * work * work


def _ways(content: Sequence[Kind]) -> list[tuple[int, ...]]:
    """A machine for each job. Jobs of one kind stand together, and take their machines in rising order."""
    ways: list[tuple[int, ...]] = [()]
    for kind, count in Counter(content).items():
        ways = [
            way + more
            for way in ways
            for more in combinations([machine for machine, _ in kind.times if machine not in way], count)
        ]
    return ways


def run(instance: Scheduling) -> Iterator[Progress]:
    yield from CliqueBricks(instance, kinds_of(instance)).solve()


def remark(instance: Scheduling, settings: Mapping[str, object], guarantee: object) -> str | None:
    if CliqueBricks(instance, kinds_of(instance)).can_be_listed:
        return None
    return f"left to CP-SAT here, which promises no FPT time: the bricks may have more than {MOST_OPTIONS:,} options"


ENGINE = conditions.PAPER.engine(
    "cliques-n-fold-few-machines",
    "an n-fold program with a brick per clique; weights, few unrelated machines and few kinds of jobs",
    run,
    conditions.weighted_sum,
    "Theorem 19",
    class_="R|cliques|ΣwjCj",
    running_time="FPT",
    parameter="the numbers of machines and of job kinds, and the largest time",
    example=examples.weighted,
    imports=IMPORTS,
    remark=remark,
)
