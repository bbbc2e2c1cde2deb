"""SAT, 3SAT* and MAX-3SAT-6."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import product
from math import isqrt

from hardsched.generators.sources.defects.drawing import Planted, Request, core_size, redrawn
from hardsched.generators.sources.defects.structures import CNF_STRUCTURES
from hardsched.generators.sources.formulas import (
    Clauses,
    balanced_clauses,
    exact_clauses,
    exchange,
    is_exactly_satisfiable,
    max3sat6_with_assignment,
)
from hardsched.generators.sources.planting import satisfiable
from hardsched.kernel.numbers import within_limit
from hardsched.problems import Assignment, Cnf, MaxSat, ThreeSatStar
from hardsched.reductions.rng import Rng

DENSITY = Fraction(9, 2)
_LEAST_FOR_THREE_VARIABLES = 14
_LEAST_WITHOUT_REPEATS = 9
_STAR_LINKS = 3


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
        true = _true_literals(filling + 1, variables, rng)
        core = redrawn(lambda: _sat_core(true, core_clauses, request), request.yes, lambda core: not satisfiable(core))
        filler_clauses = clauses - core_clauses
    true_in_filler = _true_literals(1, filling, rng)
    filler = balanced_clauses(true_in_filler, filler_clauses, rng)
    for clause, literal in zip(filler, true):
        for place in [place for place, each in enumerate(clause) if each != true_in_filler[abs(each) - 1]][:1]:
            clause[place] = -literal
    return Planted(Cnf(filling + len(true), filler + core), _assignment(true_in_filler + true))


def _sat_core(true: Sequence[int], count: int, request: Request) -> Clauses:
    if len(true) <= 3 and count >= 2 ** len(true):
        return _every_clause(true, count, request)
    clauses = balanced_clauses(true, count, request.rng)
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
    true = _true_literals(1, variables, rng)
    filler = exact_clauses(true[:filling], rng)
    ends = [filler[index] for index in rng.distinct(_STAR_LINKS, len(filler))] if filler else []

    def draw() -> tuple[Clauses, Clauses]:
        core, linked = exact_clauses(true[filling:], rng), [list(clause) for clause in ends]
        for clause in linked:
            exchange(clause, rng.choice(core), 0, 0)
        if not request.yes:
            # A clause begins with a true literal, and ends with a false one.
            first, second = rng.distinct(2, len(core))
            core[first][0], core[second][2] = core[second][2], core[first][0]
        return core, linked

    def is_no(drawn: tuple[Clauses, Clauses]) -> bool:
        repeats = any(len(set(map(abs, clause))) < 3 for clause in drawn[0])
        return not repeats and not is_exactly_satisfiable(drawn[0])

    core, linked = redrawn(draw, request.yes, is_no)
    for clause, changed in zip(ends, linked):
        clause[:] = changed
    ones = filler[: len(filler) // 2] + core[: len(core) // 2]
    twos = filler[len(filler) // 2 :] + core[len(core) // 2 :]
    source = ThreeSatStar(variables, [rng.shuffled(each) for each in ones], [rng.shuffled(each) for each in twos])
    return Planted(source, _assignment(true))


def max3sat6(request: Request) -> Planted:
    variables = within_limit(request.jobs, "jobs") // 24
    if variables >= _LEAST_WITHOUT_REPEATS:
        return Planted(*max3sat6_with_assignment(variables, request.yes, request.rng))
    while True:
        source = MaxSat(variables, _repeating_clauses(variables, request))
        best = max(map(_assignment, product(*((v, -v) for v in range(1, variables + 1)))), key=source.value)
        if source.value(best) == source.k - (not request.yes):
            return Planted(source, best)


def _repeating_clauses(variables: int, request: Request) -> Clauses:
    """A contradiction, split on one new variable after another. A yes-instance tries to mend it by an exchange."""
    rng, clauses = request.rng, [[1, 1, 1], [-1, -1, -1]]
    for new in _true_literals(2, variables, rng):
        first, second, third = rng.shuffled(clauses.pop(rng.below(len(clauses))))
        clauses += [[first, second, new], [third, -new, -new]]
    uses = Counter(literal for clause in clauses for literal in clause)
    spare = rng.shuffled(each for v in range(1, variables + 1) for each in (v, -v) for _ in range(3 - uses[each]))
    clauses += [spare[start : start + 3] for start in range(0, len(spare), 3)]
    if request.yes:
        one, other = (clauses[index] for index in rng.distinct(2, len(clauses)))
        one[0], other[0] = other[0], one[0]
    return [rng.shuffled(clause) for clause in rng.shuffled(clauses)]


def _true_literals(first: int, last: int, rng: Rng) -> list[int]:
    return [variable if rng.coin() else -variable for variable in range(first, last + 1)]


def _assignment(true: Iterable[int]) -> Assignment:
    return {abs(literal): literal > 0 for literal in true}
