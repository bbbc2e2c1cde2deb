"""The part that most encodings share: which job goes to which machine."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from hardsched.kernel.cnf import TRUE, Builder
from hardsched.kernel.model import Scheduling


class Choice(NamedTuple):
    """If `literal` is true, `copies` copies of a job run on a machine. Jobs and machines are given by position."""

    job: int
    machine: int
    copies: int
    literal: int


def spread(cnf: Builder, instance: Scheduling, allowed: Iterable[Iterable[int]], unary: bool) -> list[Choice]:
    """Put every copy of each job on one of its `allowed` machines.

    The number of copies on a machine is written in binary, or with `unary` as that many true literals followed by false
    ones. A job of a clique has at most one copy there. If it then needs all its machines, its literals are constants.
    """
    choices = []
    for index, (job, its_machines) in enumerate(zip(instance.jobs, allowed)):
        machines = list(its_machines)
        most = 1 if job.clique is not None else job.count
        if most == 1 and len(machines) == job.count:
            choices += [Choice(index, machine, 1, TRUE) for machine in machines]
            continue
        cnf.reserve(len(machines) * most.bit_length() ** 2)
        own = []
        for machine in machines:
            for digit in range(most if unary else most.bit_length()):
                own.append(Choice(index, machine, 1 if unary else 1 << digit, cnf.new()))
                if unary and digit:
                    cnf.add(-own[-1].literal, own[-2].literal)
        terms = [(choice.copies, choice.literal) for choice in own]
        cnf.at_least(terms, job.count)
        cnf.at_most(terms, job.count)
        choices += own
    return choices


def keep_apart(cnf: Builder, instance: Scheduling, choices: Iterable[Choice]) -> None:
    """Allow each machine at most one job of each clique, and jobs of at most one part."""
    of_clique = defaultdict(list)
    serves: dict[int, dict[str, int]] = defaultdict(dict)
    for choice in choices:
        job = instance.jobs[choice.job]
        if job.clique is not None:
            of_clique[choice.machine, job.clique].append(choice.literal)
        if job.part is not None:
            if job.part not in serves[choice.machine]:
                serves[choice.machine][job.part] = cnf.new()
            cnf.add(-choice.literal, serves[choice.machine][job.part])
    for literals in of_clique.values():
        if len(literals) > 1:
            cnf.at_most_one(literals)
    for parts in serves.values():
        cnf.at_most_one(parts.values())
