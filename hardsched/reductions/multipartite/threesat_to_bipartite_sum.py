"""SAT to R|multipartite|ΣCj with two parts, and a gap of any factor d.

Theorem. Let d ≥ 1, N = max(7|V|, 2|V| + |C|) and s = d·N(N + 1) + 1. In the instance of `literals.py` the optimum is at
most N(N + 1)/s < 1/d if the formula is satisfiable, and otherwise at least 1.

Proof. There are at most N jobs. If the formula is satisfiable, all of them can take 1/s, and each ends by N/s.
If not, some job takes 1.
"""

from hardsched.problems import Cnf, Number, Scheduling
from hardsched.reductions.claim import Claim
from hardsched.reductions.multipartite import literals

NAME = "3sat-to-bipartite-sum"
CITATION = "Pikies, Turowski and Kubale, Theorem 8"
VERSION = 1
CONSEQUENCE = literals.CONSEQUENCE
CLASS = "R|multipartite|ΣCj"

parameters = literals.parameters
size = literals.size
forward = literals.schedule
backward = literals.read_literals
origins = literals.origins


def instance(source: Cnf, d: Number) -> Scheduling:
    return literals.instance(source, "total-completion", speedup=d * _steps(source) + 1)


def claim(source: Cnf, d: Number) -> Claim:
    return literals.claim(source, d, _steps(source), "N·(N + 1)/(d·N·(N + 1) + 1)")


def _steps(source: Cnf) -> int:
    """The threshold, in units of 1/s."""
    jobs = literals.job_bound(source)
    return jobs * (jobs + 1)
