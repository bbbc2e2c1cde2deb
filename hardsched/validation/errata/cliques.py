"""Jansen, Lassota, Maack and Pikies: total completion time with incompatibility cliques."""

from __future__ import annotations

from collections.abc import Mapping
from itertools import product

from hardsched.problems import Job, Machine, MaxSat, Number, Placement, Schedule, Scheduling, ThreeSatStar
from hardsched.processes.deadline import Deadline
from hardsched.reductions.catalogue import named
from hardsched.reductions.cliques import max3sat6_to_unrelated_cliques
from hardsched.validation.errata.findings import Erratum, Example, both_versions, decided, optimum, threshold

PAPER = "Jansen, Lassota, Maack and Pikies"

_YES = ThreeSatStar(3, [(1, 2, 3), (1, 2, 3)], [(-1, -2, -3), (-1, -2, -3)])
_NO = ThreeSatStar(3, [(1, 2, 3), (1, 2, -3)], [(-1, -2, 3), (-1, -2, -3)])
_THREE_JOBS = Scheduling(
    objective="total-completion",
    machines=[Machine("m0"), Machine("m1")],
    jobs=[Job("a1", time=2, times={"m0": 1}, clique="a"), Job("a2", time=2, clique="a"), Job("b", time=2, clique="b")],
)


def _worded(formula: ThreeSatStar) -> str:
    one, two = (" ".join(map(str, clauses)) for clauses in (formula.one_in_three, formula.two_in_three))
    return f"The 3SAT* formula with 1-in-3 clauses {one} and 2-in-3 clauses {two}"


def _ring_turned_back(deadline: Deadline) -> Example:
    printed, repaired = both_versions("3satstar-to-two-cliques", _YES, p1=1, p2=2, p3=3)
    source = decided(_YES, deadline)
    wrong, right = (step.target.value(step.forward(source.solution)) for step in (printed, repaired))
    words = (
        f"{_worded(_YES)} is a {source.answer}-instance. With times (1, 2, 3) the bound is {threshold(printed)}. "
        f"The printed schedule costs {wrong}, and the repaired one {right}."
    )
    return Example(words, wrong, right, source.answer == "yes" and right == threshold(printed) < wrong)


def _one_link_clique(deadline: Deadline) -> Example:
    printed, repaired = both_versions("3satstar-to-small-cliques", _NO, p1=1, p2=2)
    answer = decided(_NO, deadline).answer
    wrong, right = optimum(printed.target, deadline), optimum(repaired.target, deadline)
    words = (
        f"{_worded(_NO)} is a {answer}-instance. With times (1, 2) the bound is {threshold(printed)}. "
        f"The optimum is {wrong} with the printed cliques, and {right} with the repaired ones."
    )
    return Example(words, wrong, right, answer == "no" and wrong <= threshold(printed) < right)


def _loose_bound(deadline: Deadline) -> Example:
    printed, repaired = both_versions("3satstar-to-two-times", _NO, p1=1, p2=2)
    answer, best = decided(_NO, deadline).answer, optimum(printed.target, deadline)
    wrong, right = threshold(printed), threshold(repaired)
    words = (
        f"{_worded(_NO)} is a {answer}-instance. With times (1, 2) its optimum is {best}. "
        f"The printed bound is {wrong}, and the repaired one {right}."
    )
    return Example(words, wrong, right, answer == "no" and right < best <= wrong)


def _small_p3(deadline: Deadline) -> Example:
    formula = MaxSat(1, [(1, 1, 1), (-1, -1, -1)])
    step = named(max3sat6_to_unrelated_cliques.NAME).apply(formula, {"p1": 3, "p2": 5, "p3": 7})
    assert step.claim.optimum is not None
    predicted = step.claim.optimum(max(formula.value({1: value}) for value in (False, True)))
    small = optimum(max3sat6_to_unrelated_cliques.instance(formula, 3, 5, 6), deadline)
    large = optimum(step.target, deadline)
    words = (
        "This shows only that p3 > p2 is not enough, which the paper does not claim. For (x ∨ x ∨ x)(¬x ∨ ¬x ∨ ¬x) "
        f"with p1 = 3 and p2 = 5, Theorem 12 gives {predicted}. The optimum is {small} with p3 = 6, "
        f"and {large} with p3 = 7."
    )
    return Example(words, small, large, small < predicted == large)


def _times(machine_of: Mapping[str, str]) -> dict[str, Number]:
    jobs, machines = _THREE_JOBS.job_by_id, _THREE_JOBS.machine_by_id
    return {job: jobs[job].duration(machines[machine]) for job, machine in machine_of.items()}


def _cost(machine_of: Mapping[str, str]) -> Number:
    """Under Smith's rule."""
    order = sorted(machine_of, key=_times(machine_of).__getitem__)
    return _THREE_JOBS.value(Schedule([Placement(job, machine_of[job]) for job in order]))


def _equal_by_claim_6(deadline: Deadline) -> Example:
    assignments = [dict(zip(_THREE_JOBS.job_by_id, each)) for each in product(_THREE_JOBS.machine_by_id, repeat=3)]
    costs = [_cost(each) for each in assignments if each["a1"] != each["a2"] and 1 in _times(each).values()]
    words = (
        "The claim does not settle the long jobs. "
        "Take two machines and times (1, 2). One clique has a1, which is short on the first machine only, and a long "
        "job a2; the other has a long job b. Every schedule with one short job meets the claim's condition, "
        f"but they cost {max(costs)} with b beside a2, and {min(costs)} with b beside a1."
    )
    return Example(words, max(costs), min(costs), max(costs) > min(costs) == optimum(_THREE_JOBS, deadline))


def _completed_greedily(order: tuple[str, ...]) -> Number:
    """After the short job, each of the others goes where it ends earliest."""
    machine_of, jobs = {"a1": "m0"}, _THREE_JOBS.job_by_id
    for job in order:
        barred = {machine for other, machine in machine_of.items() if jobs[other].clique == jobs[job].clique}
        load = {
            machine: sum(time for other, time in _times(machine_of).items() if machine_of[other] == machine)
            for machine in _THREE_JOBS.machine_by_id
            if machine not in barred
        }
        machine_of[job] = min(load, key=load.__getitem__)
    return _cost(machine_of)


def _greedy_order(deadline: Deadline) -> Example:
    wrong, right = _completed_greedily(("b", "a2")), _completed_greedily(("a2", "b"))
    best = optimum(_THREE_JOBS, deadline)
    words = (
        "The rule matters. In the instance for Claim 6, place a1, and then each long job where it ends earliest. "
        f"That costs {wrong} if b takes the empty machine, and {right} if a2 does. The optimum is {best}."
    )
    return Example(words, wrong, right, wrong > right == best)


ERRATA = (
    Erratum(
        id="cliques-claim-6",
        paper=PAPER,
        statement="Claim 6",
        kind="gap filled",
        printed="With two cliques and two times, a schedule whose n1 short jobs lie on as many machines as possible "
        "is best among all schedules with n1 short jobs.",
        repair="Read the claim of the short jobs alone: it is true of their total completion time. The long jobs are "
        "then placed as in the entry for Theorem 7.",
        survives="The claim, read of the short jobs, and Theorem 7, which it serves.",
        example=_equal_by_claim_6,
    ),
    Erratum(
        id="cliques-theorem-7",
        name="cliques-two-times",
        paper=PAPER,
        statement="Theorem 7, the last step of the proof",
        kind="gap filled",
        printed="Once the short jobs are placed, a greedy assignment of the others is optimal. The rule is not given.",
        repair="For each guess of the number of short jobs, give each clique the empty machines that it cannot do "
        "without. The long jobs then take the other empty machines, and then the places beside a short job. "
        "`cliques-two-times` does this.",
        survives="The theorem. Counting the machines that hold two jobs, and two long jobs, shows that the "
        "completed method is optimal.",
        example=_greedy_order,
    ),
    Erratum(
        id="cliques-algorithm-4",
        name="cliques-divisions",
        paper=PAPER,
        statement="Algorithm 4 (Theorem 9), line 6",
        kind="misprint",
        printed="Line 5 adds a clique's jobs to the division d in all possible ways, and line 6 then keeps d.",
        repair="Line 6 keeps each of those extensions of d, as the proof says.",
        survives="Theorem 9 and its proof.",
    ),
    Erratum(
        id="cliques-theorem-12-corollary",
        paper=PAPER,
        statement="The remark after Theorem 12, on unrelated machines",
        kind="gap filled",
        printed="p3 can be set so high, depending on the instance, that no reasonable schedule uses it. "
        "No value is given.",
        repair="With n variables, p3 ≥ p2 + n·(p2 − p1) suffices.",
        survives="The remark is right as it stands.",
        name="max3sat6-to-unrelated-cliques",
        example=_small_p3,
    ),
    Erratum(
        id="cliques-theorem-13",
        paper=PAPER,
        statement="Theorem 13, the schedule for a false variable",
        kind="misprint",
        printed="Step 1 gives m[v,i] the job j[v,i+1], and the converse direction repeats this. By Table 3 that job "
        "takes p3 there.",
        repair="Give m[v,i] the job j[v,i−1], cyclically, as the proof of Theorem 12 does.",
        survives="The theorem, with its instance and its bound.",
        name="3satstar-to-two-cliques",
        example=_ring_turned_back,
    ),
    Erratum(
        id="cliques-theorem-14",
        paper=PAPER,
        statement="Theorem 14, Table 4",
        kind="misprint",
        printed="The clique of jT[v,i] and jF[v,i] is V[v,5] for every i. It then has eight jobs, and, as machines "
        "are allowed per clique, each of them may use the machines of all four rows.",
        repair="One clique for each i, as in Table 2 and as the theorem's limit of two jobs a clique intends.",
        survives="The theorem and its bound. If each job is instead held to the machines of its own row, the reduction "
        "is right as printed, but its instance is outside the theorem's class.",
        name="3satstar-to-small-cliques",
        example=_one_link_clique,
    ),
    Erratum(
        id="cliques-theorem-15",
        paper=PAPER,
        statement="Theorem 15, the bound",
        kind="misprint",
        printed="cost(x1, x2), for x1 short and x2 long jobs on a machine, has the cross term x2·x1·p2. The bound is "
        "4|V|·cost(b − 2, 1) + 4|V|·cost(b − 1, 1).",
        repair="The short jobs run first, so the cross term is x2·x1·p1. The bound becomes 4|V|(b²·p1 + 2(p2 − p1)).",
        survives="The theorem and its instance.",
        name="3satstar-to-two-times",
        example=_loose_bound,
    ),
    Erratum(
        id="cliques-theorem-19",
        paper=PAPER,
        statement="Theorem 19, constraint (1)",
        kind="misprint",
        printed="Constraints (1) and (2) are called globally uniform, with r = ϑ·m such rows and s = m local ones. "
        "But (1) alone has ϑ·b rows, and b is no parameter.",
        repair="Each row of (1) concerns one clique, so it belongs to that clique's block: r = ϑ·m and s = m + ϑ.",
        survives="The theorem and its program. By Proposition 16, the exponent ϑ²m³ becomes ϑ²m²(m + ϑ).",
    ),
)
