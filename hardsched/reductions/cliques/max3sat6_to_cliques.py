"""MAX-3SAT-6 to P|cliques,M(j)|ΣCj with two processing times.

Theorem. Let p1 < p2 ≤ 2·p1 and d = p2 − p1. Build the gadgets, and allow each job only at home. Each link is a clique,
and so are the jobs of each clause. With n variables, the optimum is n(25·p1 + 11·p2) + d·U, where U is the least number
of clauses that an assignment leaves unsatisfied.

Proof. The regular schedule of an assignment has one pair of long jobs for each unsatisfied clause. In any schedule, the
cliques give each machine one link job and each slot one clause job. Above the base cost, it pays p1 ≥ d for each
machine with two ring jobs, and d for each pair of long jobs. Set each variable as most of its three long ring jobs say.
An unsatisfied clause has its long job in the slot of a false literal. That literal's long link job either meets it
there, or meets a long job on its ring machine, or is there alone because the ring's one dissenting long job has left;
and a ring with a dissenter has a machine with two ring jobs. So each unsatisfied clause has a cost of d to itself.

The paper asks for p2 < 2·p1; the proof allows equality.
"""

from dataclasses import replace

from hardsched.problems import MaxSat, Number, Scheduling
from hardsched.reductions.claim import Claim
from hardsched.reductions.cliques import clause_costs, gadgets

NAME = "max3sat6-to-cliques"
CITATION = "Jansen, Lassota, Maack and Pikies, Theorem 12"
VERSION = 1
CONSEQUENCE = clause_costs.CONSEQUENCE
FORMS = {"max-3sat-6": "scheduling"}
CLASS = "P|cliques,M(j)|ΣCj"

size = gadgets.size
parameters = clause_costs.parameters
forward = gadgets.schedule
backward = gadgets.read_rings
origins = gadgets.origins


def instance(source: MaxSat, p1: Number, p2: Number) -> Scheduling:
    return gadgets.restricted(source, clause_costs.clique_of, p1, p2)


def claim(source: MaxSat, p1: Number, p2: Number) -> Claim:
    return replace(clause_costs.claim(source, p1, p2), known_as="P|cliques,M(k)|ΣCj")


def in_class(source: MaxSat, target: Scheduling, p1: Number, p2: Number) -> bool:
    """no times but p1 and p2"""
    return gadgets.times_in(target) <= {p1, p2}
