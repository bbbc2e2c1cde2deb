"""SAT to R|multipartite|Cmax with two parts, and a gap of any factor d.

Theorem. Let d ≥ 1, N = max(7|V|, 2|V| + |C|) and s = d·N + 1. In the instance of `literals.py` the optimum is at
most N/s < 1/d if the formula is satisfiable, and otherwise at least 1.

Proof. There are at most N jobs. If the formula is satisfiable, all of them can take 1/s, and the last ends by N/s.
If not, some job takes 1.
"""

from hardsched.problems import Cnf, Number, Scheduling
from hardsched.reductions.claim import Claim
from hardsched.reductions.multipartite import literals

NAME = "3sat-to-bipartite-makespan"
CITATION = "Pikies, Turowski and Kubale, Theorem 8"
VERSION = 1
CONSEQUENCE = literals.CONSEQUENCE
CLASS = "R|multipartite|Cmax"

parameters = literals.parameters
size = literals.size
forward = literals.schedule
backward = literals.read_literals
origins = literals.origins


def instance(source: Cnf, d: Number) -> Scheduling:
    return literals.instance(source, "makespan", speedup=d * literals.job_bound(source) + 1)


def claim(source: Cnf, d: Number) -> Claim:
    return literals.claim(source, d, literals.job_bound(source), "N/(d·N + 1)")
