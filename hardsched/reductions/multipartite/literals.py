"""The construction of Theorem 8: a machine per literal, and two parts.

Each variable has a job in either part, which takes 1/s on the machines of its two literals. Each clause has a job in
part 1, which takes 1/s on the machines of its literals. Everywhere else a job takes 1.

Lemma. Every job can take 1/s exactly when the formula is satisfiable.

Proof. The two jobs of a variable then occupy its two machines, one each. Call the literal that serves part 1 true. A
clause's job can join only part 1, so it is fast only on the machine of a true literal.

A formula without variables gets an unused one, so that its empty clauses have a machine to run on.
"""

from __future__ import annotations

from itertools import cycle

from hardsched.kernel.numbers import exact, ratio
from hardsched.problems import Assignment, Cnf, Job, Machine, Number, Placement, Schedule, Scheduling, Size
from hardsched.reductions.claim import Claim
from hardsched.reductions.elements import Origins
from hardsched.reductions.reduction import require

CONSEQUENCE = "no ratio that is constant"


def parameters(source: Cnf, d: object = 2) -> dict[str, Number]:
    gap = exact(d, "d")
    require(gap >= 1, "d ≥ 1", d=gap)
    return {"d": gap}


def job_bound(source: Cnf) -> int:
    """N, at least the number of jobs. The paper has 7|V|, for formulas with at most five occurrences of a variable."""
    variables = len(_variables(source))
    return max(7 * variables, 2 * variables + len(source.clauses))


def size(source: Size) -> Size:
    """Exact unless a clause repeats a literal."""
    variables = max(1, source.items)
    return Size(2 * variables + source.groups, 2 * variables, 10 * variables + 2 * source.groups + source.entries)


def instance(source: Cnf, objective: str, speedup: Number) -> Scheduling:
    fast = ratio(1, speedup)
    machines = [Machine(id=_machine(literal)) for variable in _variables(source) for literal in (variable, -variable)]
    jobs = [
        Job(id=_variable_job(v, part), time=1, times={_machine(v): fast, _machine(-v): fast}, part=f"part{part}")
        for v in _variables(source)
        for part in (1, 2)
    ]
    jobs += [
        Job(id=f"c{number}", time=1, times=dict.fromkeys(map(_machine, clause), fast), part="part1")
        for number, clause in enumerate(source.clauses, 1)
    ]
    return Scheduling(objective=objective, machines=machines, jobs=jobs)


def claim(source: Cnf, d: Number, steps: int, formula: str) -> Claim:
    """A yes-instance costs at most `steps` times the fast time, and a no-instance more than d times that."""
    return Claim(
        threshold=ratio(steps, d * steps + 1),
        gap=1,
        consequence=CONSEQUENCE,
        ratio=d,
        at_most={"parts": 2},
        formula=formula,
        symbols={"N": job_bound(source), "d": d},
    )


def schedule(source: Cnf, assignment: Assignment) -> Schedule:
    """A clause joins its least loaded true literal. Unsatisfied ones run last, spread over all true literals."""
    load = {v if assignment.get(v) else -v: 0 for v in _variables(source)}
    placements = [
        Placement(job=_variable_job(abs(literal), part), machine=_machine(sign * literal))
        for literal in load
        for part, sign in ((1, 1), (2, -1))
    ]
    unsatisfied = []
    for number, clause in enumerate(source.clauses, 1):
        if true := [literal for literal in clause if literal in load]:
            chosen = min(true, key=load.__getitem__)
            load[chosen] += 1
            placements.append(Placement(job=f"c{number}", machine=_machine(chosen)))
        else:
            unsatisfied.append(number)
    spread = zip(unsatisfied, cycle(sorted(load, key=load.__getitem__)))
    return Schedule(placements + [Placement(job=f"c{number}", machine=_machine(literal)) for number, literal in spread])


def read_literals(source: Cnf, schedule: Schedule) -> Assignment:
    machine_of = {placement.job: placement.machine for placement in schedule.placements}
    return {v: machine_of[_variable_job(v, 1)] == _machine(v) for v in range(1, source.variables + 1)}


def origins(source: Cnf) -> Origins:
    for variable in range(1, source.variables + 1):
        yield from ((("job", _variable_job(variable, part)), ("variable", variable)) for part in (1, 2))
    for number in range(1, len(source.clauses) + 1):
        yield ("job", f"c{number}"), ("clause", number)


def _variables(source: Cnf) -> range:
    return range(1, max(1, source.variables) + 1)


def _machine(literal: int) -> str:
    return f"x{literal}.true" if literal > 0 else f"x{-literal}.false"


def _variable_job(variable: int, part: int) -> str:
    return f"x{variable}.part{part}"
