"""The gadgets of Theorems 12 to 15. A job is short (p1) or long (p2), and is at home on two or three machines.

- A variable x with r occurrences has a ring of machines x.m1 to x.mr: odd ones for its positive occurrences, even ones
  for its negative ones. Job x.ring{i} is at home on machines i and i + 1 of the ring, and is long when i is even.
- An occurrence has a link: the short job x.true{i} and the long job x.false{i}, both at home on x.m{i} and on the slot
  that the occurrence has in its clause.
- A clause c that needs t true literals has three slots and three jobs, t of them long, at home on all three slots.

Call a schedule regular if every job is at home and every machine has one link job and one other job. Its rings are then
turned as a whole: all jobs stay on their own machine (true), or all move on by one (false). Either way the machines of
the false literals get the long ring jobs.

Lemma. There is a regular schedule in which no two long jobs meet exactly when some assignment gives each clause at
least the true literals that it needs. In 3SAT* the needs add up to the number of true literals, so at least is exactly.

Proof. A false literal's ring machine has a long job, so it must keep the short link job and send the long one to the
clause. The t long jobs of a clause therefore need t slots of true literals. Conversely, let each true literal send its
short job.

With the shorter job first, a machine's cost is its work plus, for each pair of its jobs, the smaller of the two times.
Two jobs a machine give the fewest pairs, so no schedule costs less than `least_cost`.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator
from typing import Literal, NamedTuple, TypeAlias

from hardsched.kernel.classes import works_of
from hardsched.problems import (
    Assignment,
    Job,
    Machine,
    MaxSat,
    Number,
    Placement,
    Schedule,
    Scheduling,
    Size,
    ThreeSatStar,
)
from hardsched.problems.formulas import Clause, is_true
from hardsched.reductions.elements import Origins

Formula: TypeAlias = MaxSat | ThreeSatStar


class Piece(NamedTuple):
    """A job of a gadget, before a theorem gives it a clique and says what it costs away from home."""

    id: str
    role: Literal["ring", "link", "clause"]
    gadget: str
    position: int
    long: bool
    homes: tuple[str, ...]


CliqueOf: TypeAlias = Callable[[Piece], str]


class Occurrence(NamedTuple):
    literal: int
    position: int
    """In its variable's ring, from 1."""
    clause: int
    slot: int
    """Both from 1."""
    need: int
    """The true literals that its clause needs."""


def occurrences(source: Formula) -> Iterator[Occurrence]:
    """Clause by clause."""
    seen: Counter[int] = Counter()
    for number, (clause, need) in enumerate(_demands(source), 1):
        for slot, literal in enumerate(clause, 1):
            seen[literal] += 1
            yield Occurrence(literal, 2 * seen[literal] - (literal > 0), number, slot, need)


def size(source: Size) -> Size:
    """An occurrence brings two machines and four jobs, which have nine homes between them."""
    return Size(4 * source.entries, 2 * source.entries, 19 * source.entries)


def least_cost(source: Formula, p1: Number, p2: Number) -> Number:
    """All the work, and a wait of p1 on each machine."""
    count = source.size.entries
    long_jobs = 3 * count // 2 + sum(need for _, need in _demands(source))
    return (6 * count - long_jobs) * p1 + long_jobs * p2


def machines(source: Formula) -> list[Machine]:
    return [Machine(id=id_) for id_ in machine_ids(source)]


def machine_ids(source: Formula) -> list[str]:
    found = list(occurrences(source))
    in_rings = sorted((abs(each.literal), each.position) for each in found)
    return [_ring_machine(*place) for place in in_rings] + [_slot(each.clause, each.slot) for each in found]


def pieces(source: Formula) -> Iterator[Piece]:
    for each in occurrences(source):
        yield from (_ring_job(source, each), *_link_jobs(each), _clause_job(each, each.slot))


def restricted(source: Formula, clique_of: CliqueOf, p1: Number, p2: Number) -> Scheduling:
    """Identical machines. A clique is allowed on the homes of its jobs."""
    found = [(piece, clique_of(piece)) for piece in pieces(source)]
    allowed: dict[str, dict[str, None]] = defaultdict(dict)
    for piece, clique in found:
        allowed[clique].update(dict.fromkeys(piece.homes))
    jobs = [
        Job(id=piece.id, time=p2 if piece.long else p1, eligible=tuple(allowed[clique]), clique=clique)
        for piece, clique in found
    ]
    return Scheduling(objective="total-completion", machines=machines(source), jobs=jobs)


def unrelated_jobs(source: Formula, clique_of: CliqueOf, p1: Number, p2: Number, away: Number) -> list[Job]:
    """Every job may run anywhere, but takes `away` where it is not at home."""
    jobs = []
    for piece in pieces(source):
        at_home = p2 if piece.long else p1
        times = None if at_home == away else dict.fromkeys(piece.homes, at_home)
        jobs.append(Job(id=piece.id, time=away, times=times, clique=clique_of(piece)))
    return jobs


def times_in(target: Scheduling) -> set[Number]:
    return {work for job in target.jobs for work in works_of(target, job)}


def link_clique(piece: Piece) -> str:
    return f"{piece.gadget}.link{piece.position}"


def schedule(source: Formula, assignment: Assignment, turn: int = 1) -> Schedule:
    """The best regular schedule for an assignment: each true literal that a clause lacks costs p2 − p1.

    The ring jobs of a false variable move on by `turn` machines.
    """
    placed = []
    of_clause: dict[int, list[Occurrence]] = defaultdict(list)
    for each in occurrences(source):
        variable, (true_job, false_job) = abs(each.literal), _link_jobs(each)
        position = each.position if assignment[variable] else _moved(source, each.position, turn)
        placed.append((_ring_job(source, each), _ring_machine(variable, position)))
        kept, sent = (false_job, true_job) if is_true(each.literal, assignment) else (true_job, false_job)
        placed += zip((kept, sent), kept.homes)
        of_clause[each.clause].append(each)
    for members in of_clause.values():
        false_first = sorted(members, key=lambda each: is_true(each.literal, assignment))
        placed += [(_clause_job(each, job), _slot(each.clause, each.slot)) for job, each in enumerate(false_first, 1)]
    return Schedule(_shortest_first(placed))


def read_rings(source: Formula, schedule: Schedule) -> Assignment:
    """A variable is true if most of its long ring jobs have stayed on their own machines."""
    machine_of = {placement.job: placement.machine for placement in schedule.placements}
    even = range(2, _ring_length(source) + 1, 2)
    return {
        variable: 2 * sum(machine_of[f"x{variable}.ring{i}"] == _ring_machine(variable, i) for i in even) > len(even)
        for variable in range(1, source.variables + 1)
    }


def origins(source: Formula) -> Origins:
    """A link belongs to its variable, and to its clause too."""
    for each in occurrences(source):
        links = _link_jobs(each)
        yield from ((("job", job.id), ("variable", abs(each.literal))) for job in (_ring_job(source, each), *links))
        yield from ((("job", job.id), ("clause", each.clause)) for job in (_clause_job(each, each.slot), *links))


def _shortest_first(placed: Iterable[tuple[Piece, str]]) -> list[Placement]:
    ordered = sorted(placed, key=lambda pair: 2 if pair[1] not in pair[0].homes else pair[0].long)
    return [Placement(job=piece.id, machine=machine) for piece, machine in ordered]


def _ring_job(source: Formula, each: Occurrence) -> Piece:
    variable, i = abs(each.literal), each.position
    homes = (_ring_machine(variable, i), _ring_machine(variable, _moved(source, i, 1)))
    return Piece(f"x{variable}.ring{i}", "ring", f"x{variable}", i, i % 2 == 0, homes)


def _link_jobs(each: Occurrence) -> tuple[Piece, Piece]:
    gadget, i = f"x{abs(each.literal)}", each.position
    homes = (_ring_machine(abs(each.literal), i), _slot(each.clause, each.slot))
    return (
        Piece(f"{gadget}.true{i}", "link", gadget, i, False, homes),
        Piece(f"{gadget}.false{i}", "link", gadget, i, True, homes),
    )


def _clause_job(each: Occurrence, job: int) -> Piece:
    """The long jobs come last."""
    homes = (_slot(each.clause, 1), _slot(each.clause, 2), _slot(each.clause, 3))
    return Piece(f"c{each.clause}.job{job}", "clause", f"c{each.clause}", job, job > 3 - each.need, homes)


def _demands(source: Formula) -> list[tuple[Clause, int]]:
    return [(clause, 1) for clause in source.clauses] if isinstance(source, MaxSat) else source.demands


def _ring_length(source: Formula) -> int:
    return source.size.entries // max(1, source.variables)


def _moved(source: Formula, position: int, steps: int) -> int:
    return (position + steps - 1) % _ring_length(source) + 1


def _ring_machine(variable: int, position: int) -> str:
    return f"x{variable}.m{position}"


def _slot(clause: int, slot: int) -> str:
    return f"c{clause}.slot{slot}"
