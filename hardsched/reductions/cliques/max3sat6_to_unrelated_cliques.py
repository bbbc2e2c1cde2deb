"""MAX-3SAT-6 to R|cliques|ΣCj with three processing times.

Theorem. In the instance of Theorem 12, let a job run away from home too, in time p3 ≥ p2 + n·d. The optimum is still
n(25·p1 + 11·p2) + d·U.

Proof. A job away from home adds at least p3 − p2 ≥ n·d to the base cost. That never pays, as U ≤ n: the 3n positive
occurrences fill at least n of the 2n clauses, so making every variable true leaves at most n unsatisfied.

The paper asks only for a p3 that is large enough.
"""

from dataclasses import replace

from hardsched.problems import Assignment, MaxSat, Number, Schedule, Scheduling
from hardsched.reductions.claim import Claim
from hardsched.reductions.cliques import clause_costs, gadgets
from hardsched.reductions.cliques.times import three_times
from hardsched.reductions.reduction import require

NAME = "max3sat6-to-unrelated-cliques"
CITATION = "Jansen, Lassota, Maack and Pikies, corollary of Theorem 12"
VERSION = 1
CONSEQUENCE = clause_costs.CONSEQUENCE
FORMS = {"max-3sat-6": "scheduling"}
CLASS = "R|cliques|ΣCj"

size = gadgets.size
forward = gadgets.schedule
origins = gadgets.origins


def parameters(source: MaxSat, p1: object = None, p2: object = None, p3: object = None) -> dict[str, Number]:
    times = three_times(p1, p2, p3, usual=2, steps=max(1, source.variables))
    clause_costs.parameters(source, times["p1"], times["p2"])
    least = times["p2"] + source.variables * (times["p2"] - times["p1"])
    require(times["p3"] >= least, "p3 ≥ p2 + n·(p2 − p1)", **times, n=source.variables)
    return times


def instance(source: MaxSat, p1: Number, p2: Number, p3: Number) -> Scheduling:
    jobs = gadgets.unrelated_jobs(source, clause_costs.clique_of, p1, p2, away=p3)
    return Scheduling(objective="total-completion", machines=gadgets.machines(source), jobs=jobs)


def claim(source: MaxSat, p1: Number, p2: Number) -> Claim:
    return replace(clause_costs.claim(source, p1, p2), at_most={"times": 3})


def backward(source: MaxSat, schedule: Schedule) -> Assignment:
    """The rings may mean nothing once a job is away from home, but then all true is good enough."""
    all_true: Assignment = dict.fromkeys(range(1, source.variables + 1), True)
    return max(gadgets.read_rings(source, schedule), all_true, key=source.value)
