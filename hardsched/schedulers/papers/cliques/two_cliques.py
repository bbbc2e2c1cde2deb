"""R|2 cliques, p ∈ {p1 ≤ p2}|ΣCj is polynomial (Jansen, Lassota, Maack and Pikies, Theorem 7).

Guess the number of short jobs, and place them on as many machines as possible with the flow of Theorem 5. The long
jobs of each clique first take the empty machines that they cannot do without, then the other empty ones, and then the
places beside a short job. That meets `short_jobs.least_cost`, which holds for every schedule, so the formula picks the
guess. One flow serves all guesses: a smaller one only gives up short jobs, on shared machines first.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import chain, islice

from hardsched.kernel.rules import short_jobs
from hardsched.problems import Job, Number, Schedule, Scheduling
from hardsched.problems.assignments import Batch, sequenced
from hardsched.schedulers.conditions import first_of, unrestricted
from hardsched.schedulers.engine import Dual, Progress
from hardsched.schedulers.papers.cliques import conditions, examples, flows

Placed = list[tuple[Job, str]]


def run(instance: Scheduling) -> Iterator[Progress]:
    short, long, short_on = short_jobs.two_times(instance)
    placed, hosts = _short_jobs(instance, short_on)
    guess = min(range(hosts, len(placed) + 1), key=lambda n: short_jobs.least_cost(instance, short, long, n, hosts))
    yield Progress(_schedule(instance, _completed(instance, placed[:guess])), optimal=True)
    jobs = instance.jobs
    places = [[(job.clique, machine) for machine in short_on[job.id]] for job in jobs]
    covers = (flows.hall_set([job.count for job in jobs], each) for each in (places, list(short_on.values())))
    yield Progress(dual=Dual(short_jobs.RULE, [[jobs[index].id for index in cover] for cover in covers]))


def as_printed(instance: Scheduling) -> Iterator[Progress]:
    """The paper gives no rule for its greedy step. Here each remaining job goes where it ends earliest."""
    placed, _ = _short_jobs(instance, short_jobs.two_times(instance)[2])
    schedules = (_schedule(instance, _greedily(instance, placed[:guess])) for guess in range(len(placed) + 1))
    yield Progress(min(schedules, key=instance.value), optimal=True)


def _short_jobs(instance: Scheduling, short_on: Mapping[str, Sequence[str]]) -> tuple[Placed, int]:
    """The most short jobs, and the most machines for them. The first of each machine comes before any second."""
    jobs, sink = instance.jobs, len(instance.jobs)
    pairs = [(index, machine) for index, job in enumerate(jobs) for machine in short_on[job.id]]
    node_of = {id_: sink + 1 + 3 * index for index, id_ in enumerate(instance.machine_by_id)}
    arcs = [(index, node_of[machine] + 1 + (jobs[index].clique == jobs[0].clique), 1, 0) for index, machine in pairs]
    for node in node_of.values():
        arcs += [(node + 1, node, 1, 0), (node + 2, node, 1, 0), (node, sink, 1, 1), (node, sink, 1, 2)]
    # Staying long costs more than any position.
    arcs += [(index, sink, job.count, 3) for index, job in enumerate(jobs)]
    supplies = [*(job.count for job in jobs), -instance.job_count, *[0] * (3 * len(node_of))]
    first: dict[str, Job] = {}
    second = []
    for (index, machine), flow in zip(pairs, flows.cheapest_flow(arcs, supplies)):
        if flow and first.setdefault(machine, jobs[index]) is not jobs[index]:
            second.append((jobs[index], machine))
    return [*((job, machine) for machine, job in first.items()), *second], len(first)


def _completed(instance: Scheduling, placed: Placed) -> Placed:
    hosts = dict.fromkeys(machine for _, machine in placed)
    empty = [id_ for id_ in instance.machine_by_id if id_ not in hosts]
    own, other = (
        [job for job in _rest(instance, placed) if (job.clique == instance.jobs[0].clique) == side]
        for side in (True, False)
    )
    taken = {(job.clique, machine) for job, machine in placed}
    beside = [[id_ for id_ in hosts if (jobs[0].clique, id_) not in taken] if jobs else [] for jobs in (own, other)]
    # The cliques take empty machines from opposite ends, so they meet only where they must.
    needed = [max(0, len(jobs) - len(room)) for jobs, room in zip((own, other), beside)]
    alone = max(needed[0], min(len(own), len(empty) - needed[1]))
    machines = (
        chain(empty[:alone], beside[0]),
        chain(islice(reversed(empty), max(needed[1], len(empty) - alone)), beside[1]),
    )
    return [*placed, *zip(own, machines[0]), *zip(other, machines[1])]


def _greedily(instance: Scheduling, placed: Placed) -> Placed:
    def end(job: Job, id_: str) -> Number:
        return sum(each.duration(instance.machine_by_id[id_]) for each, at in [*placed, (job, id_)] if at == id_)

    for job in _rest(instance, placed):
        barred = {machine for other, machine in placed if other.clique == job.clique}
        ends = {id_: end(job, id_) for id_ in instance.machine_by_id if id_ not in barred}
        placed = [*placed, (job, min(ends, key=ends.__getitem__))]
    return placed


def _rest(instance: Scheduling, placed: Placed) -> list[Job]:
    done = Counter(job.id for job, _ in placed)
    return [job for job in instance.jobs for _ in range(job.count - done[job.id])]


def _schedule(instance: Scheduling, placed: Placed) -> Schedule:
    return sequenced(instance, [Batch(job, instance.machine_by_id[id_]) for job, id_ in placed])


def _flaw(instance: Scheduling) -> str | None:
    if not short_jobs.has_two_cliques(instance):
        return "the jobs must form at most two cliques"
    if conditions.has_more_durations(instance, 2):
        return "there must be at most two different durations"
    return unrestricted(instance)


ENGINE = conditions.PAPER.engine(
    "cliques-two-times",
    "a flow for the short jobs, then the long ones; two cliques and two times on unrelated machines",
    run,
    first_of(conditions.plain_sum, _flaw),
    "Theorem 7",
    class_="R|2 cliques,pij∈{p1,p2}|ΣCj",
    example=examples.two_cliques,
    as_printed=as_printed,
    imports=flows.IMPORTS,
)
