"""3SAT* to R|cliques|ΣCj with two processing times.

Theorem. Let p1 < p2 and d = p2 − p1. Build the gadgets, and let a job take p2 away from home. With n variables there
are b = 25n/3 cliques: each link, each clause, the two short jobs of each ring, and each long ring job. A clique also
gets a dummy for each machine that is home to none of its jobs; dummies take p1 on those machines and p2 on the rest.
The optimum is 4n(b²·p1 + 2d) if the formula is a yes-instance, and otherwise at least min(p1, d) more.

Proof. A machine with q jobs, l of which take p2, costs p1·q(q + 1)/2 + d·l(l + 1)/2. There are 8n machines and 8nb − 4n
jobs, and 8n jobs take p2 everywhere. So the first terms are least, by p1 or more, when half of the machines have b jobs
and half have b − 1; the second terms are least, by d or more, when each machine has one long job and all else takes p1.
Then the dummies fill their machines, which keeps the other jobs at home. Every slot has b jobs, so every ring machine
has b − 1, and one of them is a ring job. Without its dummies the schedule is regular, and the gadgets' lemma applies.

The paper's bound weights the wait of a long job behind a short one by p2, not p1, which lets a no-instance meet it.
"""

from collections import defaultdict

from hardsched.problems import Assignment, Job, Number, Placement, Schedule, Scheduling, Size, ThreeSatStar
from hardsched.reductions.claim import Claim, largest_whole
from hardsched.reductions.cliques import clause_costs, gadgets
from hardsched.reductions.cliques.times import two_times

NAME = "3satstar-to-two-times"
CITATION = "Jansen, Lassota, Maack and Pikies, Theorem 15"
VERSION = 1
CONSEQUENCE = "strongly NP-hard"
CLASS = "R|cliques|ΣCj"

backward = gadgets.read_rings
origins = gadgets.origins


def parameters(source: ThreeSatStar, p1: object = None, p2: object = None) -> dict[str, Number]:
    return two_times(p1, p2, usual=1)


def size(source: Size) -> Size:
    """A clique's dummies are one listed job, with a placement or a time for each machine."""
    n, cliques = source.items, _clique_count(source.items)
    return Size(16 * n + cliques, 8 * n, 58 * n + cliques * (8 * n + 1))


def clique_of(piece: gadgets.Piece) -> str:
    if piece.role == "ring" and not piece.long:
        return f"{piece.gadget}.short"
    return clause_costs.clique_of(piece)


def instance(source: ThreeSatStar, p1: Number, p2: Number) -> Scheduling:
    machines = gadgets.machines(source)
    dummies = [
        Job(id=_dummy(clique), time=p1, times=dict.fromkeys(homes, p2), count=len(machines) - len(homes), clique=clique)
        for clique, homes in _homes(source).items()
    ]
    jobs = gadgets.unrelated_jobs(source, clique_of, p1, p2, away=p2)
    return Scheduling(objective="total-completion", machines=machines, jobs=jobs + dummies)


def claim(source: ThreeSatStar, p1: Number, p2: Number) -> Claim:
    bound = 4 * source.variables * (_clique_count(source.variables) ** 2 * p1 + 2 * (p2 - p1))
    return Claim(
        threshold=bound,
        gap=bound + min(p1, p2 - p1),
        tight=True,
        consequence=CONSEQUENCE,
        unary=(4 + 2 * largest_whole(p1, p2), 2),
        formula="4·n·(b²·p1 + 2·(p2 − p1))",
        symbols={"n": source.variables, "b": _clique_count(source.variables), "p1": p1, "p2": p2},
    )


def forward(source: ThreeSatStar, assignment: Assignment) -> Schedule:
    """The dummies are short, so they run first."""
    machines = gadgets.machine_ids(source)
    dummies = {_dummy(clique): homes for clique, homes in _homes(source).items()}
    first = [Placement(job, machine) for job, homes in dummies.items() for machine in machines if machine not in homes]
    return Schedule([*first, *gadgets.schedule(source, assignment).placements])


def _clique_count(variables: int) -> int:
    return 25 * variables // 3


def _homes(source: ThreeSatStar) -> dict[str, list[str]]:
    """For each clique, the machines that are home to one of its jobs."""
    homes: dict[str, list[str]] = defaultdict(list)
    for piece in gadgets.pieces(source):
        known = homes[clique_of(piece)]
        known += [home for home in piece.homes if home not in known]
    return homes


def _dummy(clique: str) -> str:
    return f"{clique}.dummy"


def in_class(source: ThreeSatStar, target: Scheduling, p1: Number, p2: Number) -> bool:
    """no times but p1 and p2"""
    return gadgets.times_in(target) <= {p1, p2}
