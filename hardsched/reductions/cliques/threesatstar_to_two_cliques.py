"""3SAT* to R|cliques|ΣCj with two cliques and three processing times.

Theorem. Let p1 < p2 < p3. Build the gadgets, and let a job take p3 away from home. The link jobs are one clique, and
all others the second. With n variables, the optimum is 8n(2·p1 + p2) if the formula is a yes-instance, and otherwise
at least min(p2 − p1, p3 − p2) more.

Proof. Each clique has as many jobs as there are machines, so each machine runs one job of each. A job away from home
adds at least p3 − p2 to the bound, and two long jobs that meet add p2 − p1. A schedule with neither is regular, and the
gadgets' lemma applies.

The paper's forward map turns the ring of a false variable the other way, which takes its jobs away from home.
"""

from hardsched.problems import Number, Scheduling, ThreeSatStar
from hardsched.reductions.claim import Claim, largest_whole
from hardsched.reductions.cliques import gadgets
from hardsched.reductions.cliques.times import three_times

NAME = "3satstar-to-two-cliques"
CITATION = "Jansen, Lassota, Maack and Pikies, Theorem 13"
VERSION = 1
CONSEQUENCE = "strongly NP-hard"
CLASS = "R|cliques|ΣCj"

size = gadgets.size
forward = gadgets.schedule
backward = gadgets.read_rings
origins = gadgets.origins


def parameters(source: ThreeSatStar, p1: object = None, p2: object = None, p3: object = None) -> dict[str, Number]:
    return three_times(p1, p2, p3, usual=1, steps=1)


def clique_of(piece: gadgets.Piece) -> str:
    return "links" if piece.role == "link" else "others"


def instance(source: ThreeSatStar, p1: Number, p2: Number, p3: Number) -> Scheduling:
    jobs = gadgets.unrelated_jobs(source, clique_of, p1, p2, away=p3)
    return Scheduling(objective="total-completion", machines=gadgets.machines(source), jobs=jobs)


def claim(source: ThreeSatStar, p1: Number, p2: Number, p3: Number) -> Claim:
    bound = gadgets.least_cost(source, p1, p2)
    return Claim(
        threshold=bound,
        gap=bound + min(p2 - p1, p3 - p2),
        tight=True,
        consequence=CONSEQUENCE,
        unary=(16 + 3 * largest_whole(p1, p2, p3), 1),
        formula="8·n·(2·p1 + p2)",
        symbols={"n": source.variables, "p1": p1, "p2": p2},
    )


def in_class(source: ThreeSatStar, target: Scheduling, p1: Number, p2: Number, p3: Number) -> bool:
    """two cliques, and no times but p1, p2 and p3"""
    return len({job.clique for job in target.jobs}) <= 2 and gadgets.times_in(target) <= {p1, p2, p3}
