"""The formulas of the families that start from SAT and 3SAT*. No literal is more frequent for being true."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from itertools import combinations, product
from math import isqrt

from hardsched.generators.formulas.clauses import (
    Clauses,
    assignment_of,
    exchange,
    has_repeat,
    signed,
    star_clauses,
)
from hardsched.generators.formulas.structures import CNF_STRUCTURES
from hardsched.generators.planting import Planted, Request, core_size, redrawn, satisfiable
from hardsched.kernel.numbers import within_limit
from hardsched.problems import Cnf, ThreeSatStar
from hardsched.reductions.rng import Rng

DENSITY = Fraction(9, 2)
_LEAST_FOR_THREE_VARIABLES = 14
_STAR_LINKS = 3
_TRUE_LITERALS = [1] * 573 + [2] * 354 + [3] * 73
"""Half of all occurrences are true on average: the deceptive planting of Jia, Moore and Strain."""


def sat(request: Request) -> Planted:
    """Two jobs for each variable, and one for each clause."""
    jobs, rng = within_limit(request.jobs, "jobs"), request.rng
    per_variable = 2 + (request.density or DENSITY)
    if request.structure:
        core, true = CNF_STRUCTURES[request.structure](jobs, rng)
        left = jobs - 2 * len(true) - len(core)
        filling = left // per_variable if left >= 3 * per_variable else 0
        core = [[literal + (filling if literal > 0 else -filling) for literal in clause] for clause in core]
        true = [literal + (filling if literal > 0 else -filling) for literal in true]
        filler_clauses = left - 2 * filling if filling else 0
    else:
        variables = max(3, jobs // per_variable) if jobs >= _LEAST_FOR_THREE_VARIABLES else 2
        filling = variables - core_size(variables, whole=150, core=120)
        clauses = jobs - 2 * variables
        # Both parts load their machines to the same two levels.
        core_clauses = clauses * (variables - filling) // variables
        true = signed(range(filling + 1, variables + 1), rng)
        core = redrawn(lambda: _sat_core(true, core_clauses, request), request.yes, lambda core: not satisfiable(core))
        filler_clauses = clauses - core_clauses
    true_in_filler = signed(range(1, filling + 1), rng)
    filler = _balanced_clauses(true_in_filler, filler_clauses, rng)
    for clause, literal in zip(filler, true):
        for place in [place for place, each in enumerate(clause) if each != true_in_filler[abs(each) - 1]][:1]:
            clause[place] = -literal
    return Planted(Cnf(filling + len(true), filler + core), assignment_of(true_in_filler + true))


def _balanced_clauses(true: Sequence[int], count: int, rng: Rng) -> Clauses:
    """Clauses that these literals satisfy, such that the reduced instance has a schedule with even loads.

    That schedule puts each clause in turn on the machine of its true literal that has the fewest so far.
    """
    load = dict.fromkeys(true, 0)
    clauses = []
    waiting: list[int] = []
    for _ in range(count):
        if not waiting:
            waiting, level = rng.shuffled(true), min(load.values())
        while has_repeat(literals := [waiting[-1], rng.choice(true), rng.choice(true)]):
            pass
        for place in range(rng.choice(_TRUE_LITERALS), 3):
            literals[place] = -literals[place]
        clauses.append(rng.shuffled(literals))
        load[min(filter(load.__contains__, clauses[-1]), key=load.__getitem__)] += 1
        while waiting and load[waiting[-1]] > level:
            waiting.pop()
    return clauses


def _sat_core(true: Sequence[int], count: int, request: Request) -> Clauses:
    if len(true) <= 3 and count >= 2 ** len(true):
        return _every_clause(true, count, request)
    clauses = _balanced_clauses(true, count, request.rng)
    if clauses and not request.yes:
        clauses[request.rng.below(count)] = [-true[index] for index in request.rng.distinct(3, len(true))]
    return clauses


def _every_clause(true: Sequence[int], count: int, request: Request) -> Clauses:
    """With so few variables, a no-instance needs each clause. They come in an order that loads the machines evenly."""
    satisfied = [list(clause) for clause in product(*((literal, -literal) for literal in true))][:-1]
    waiting = sorted(satisfied, key=lambda clause: len(set(clause) & set(true)))
    load = dict.fromkeys(true, 0)
    clauses = [] if request.yes else [[-literal for literal in true]]
    while len(clauses) < count:
        lightest = min(load, key=load.__getitem__)
        clauses.append(waiting.pop(0) if waiting else request.rng.choice([c for c in satisfied if lightest in c]))
        load[min(filter(load.__contains__, clauses[-1]), key=load.__getitem__)] += 1
    return clauses


def three_sat_star(request: Request) -> Planted:
    return _three_sat_star(request.jobs // 48 * 3, request)


def three_sat_star_with_dummies(request: Request) -> Planted:
    """3t variables give 600t² − 12t jobs."""
    return _three_sat_star(3 * ((12 + isqrt(144 + 2400 * request.jobs)) // 1200), request)


def _three_sat_star(variables: int, request: Request) -> Planted:
    """The defect exchanges a true occurrence for a false one, so that one clause lacks a true literal."""
    rng = request.rng
    within_limit(16 * variables, "jobs")
    filling = variables - 3 * core_size(variables // 3, whole=60, core=40)
    true = signed(range(1, variables + 1), rng)
    filler = star_clauses(true[:filling], rng)
    ends = [filler[index] for index in rng.distinct(_STAR_LINKS, len(filler))] if filler else []

    def draw() -> tuple[Clauses, Clauses]:
        core, linked = star_clauses(true[filling:], rng), [list(clause) for clause in ends]
        for clause in linked:
            exchange(clause, rng.choice(core), 0, 0)
        if not request.yes:
            # A clause begins with a true literal, and ends with a false one.
            first, second = rng.distinct(2, len(core))
            core[first][0], core[second][2] = core[second][2], core[first][0]
        return core, linked

    def is_no(drawn: tuple[Clauses, Clauses]) -> bool:
        core, half = drawn[0], len(drawn[0]) // 2
        # A clause has two true literals exactly if its negation has one.
        ones = core[:half] + [[-literal for literal in clause] for clause in core[half:]]
        at_most_one = [[-a, -b] for clause in ones for a, b in combinations(clause, 2)]
        return not any(map(has_repeat, core)) and not satisfiable(ones + at_most_one)

    core, linked = redrawn(draw, request.yes, is_no)
    for clause, changed in zip(ends, linked):
        clause[:] = changed
    ones = filler[: len(filler) // 2] + core[: len(core) // 2]
    twos = filler[len(filler) // 2 :] + core[len(core) // 2 :]
    source = ThreeSatStar(variables, [rng.shuffled(each) for each in ones], [rng.shuffled(each) for each in twos])
    return Planted(source, assignment_of(true))
