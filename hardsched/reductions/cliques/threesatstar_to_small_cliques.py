"""3SAT* to P|cliques,M(j)|ΣCj with two processing times and at most two jobs in a clique.

Theorem. Let p1 < p2. Build the gadgets, and allow each job only at home. Each link is a clique, and every other job is
alone in its own. With n variables, the optimum is 8n(2·p1 + p2) if the formula is a yes-instance, and otherwise at
least min(p1, p2 − p1) more.

Proof. The cliques give each machine one link job. Unless every machine has just one other job, there is one more pair
of jobs, which adds at least p1 to the bound; two long jobs that meet add p2 − p1. A schedule with neither is regular,
and the gadgets' lemma applies.

The paper's Table 4 puts all links of a variable into one clique, which lets a no-instance meet the bound.
"""

from collections import Counter

from hardsched.problems import Number, Scheduling, ThreeSatStar
from hardsched.reductions.claim import Claim, largest_whole
from hardsched.reductions.cliques import gadgets
from hardsched.reductions.cliques.times import two_times

NAME = "3satstar-to-small-cliques"
CITATION = "Jansen, Lassota, Maack and Pikies, Theorem 14"
VERSION = 1
CONSEQUENCE = "strongly NP-hard"
CLASS = "P|cliques,M(j)|ΣCj"

size = gadgets.size
forward = gadgets.schedule
backward = gadgets.read_rings
origins = gadgets.origins


def parameters(source: ThreeSatStar, p1: object = None, p2: object = None) -> dict[str, Number]:
    return two_times(p1, p2, usual=1)


def clique_of(piece: gadgets.Piece) -> str:
    return gadgets.link_clique(piece) if piece.role == "link" else piece.id


def instance(source: ThreeSatStar, p1: Number, p2: Number) -> Scheduling:
    return gadgets.restricted(source, clique_of, p1, p2)


def claim(source: ThreeSatStar, p1: Number, p2: Number) -> Claim:
    bound = gadgets.least_cost(source, p1, p2)
    return Claim(
        threshold=bound,
        gap=bound + min(p1, p2 - p1),
        tight=True,
        consequence=CONSEQUENCE,
        unary=(16 + 3 * largest_whole(p1, p2), 1),
        known_as="P|cliques,M(k)|ΣCj",
        formula="8·n·(2·p1 + p2)",
        symbols={"n": source.variables, "p1": p1, "p2": p2},
    )


def in_class(source: ThreeSatStar, target: Scheduling, p1: Number, p2: Number) -> bool:
    """at most two jobs in a clique, and no times but p1 and p2"""
    sizes = Counter(job.clique for job in target.jobs)
    return max(sizes.values(), default=0) <= 2 and gadgets.times_in(target) <= {p1, p2}
