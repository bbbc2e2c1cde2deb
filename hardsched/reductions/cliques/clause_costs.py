"""What Theorem 12 shares with the theorems that build on it: its cliques, and a cost for each unsatisfied clause.

The proof is in `max3sat6_to_cliques.py`.
"""

from hardsched.kernel.numbers import ratio
from hardsched.problems import MaxSat, Number
from hardsched.reductions.claim import Claim
from hardsched.reductions.cliques import gadgets
from hardsched.reductions.cliques.times import two_times
from hardsched.reductions.reduction import require

CONSEQUENCE = "APX-hard"


def parameters(source: MaxSat, p1: object = None, p2: object = None) -> dict[str, Number]:
    times = two_times(p1, p2, usual=2)
    require(times["p2"] <= 2 * times["p1"], "p2 ≤ 2·p1", **times)
    return times


def clique_of(piece: gadgets.Piece) -> str:
    if piece.role == "link":
        return gadgets.link_clique(piece)
    return piece.gadget if piece.role == "clause" else piece.id


def claim(source: MaxSat, p1: Number, p2: Number) -> Claim:
    """Asking for more clauses than there are puts the threshold below the base cost.

    The constants are the paper's. Some assignment satisfies n of the 2n clauses, which gives `alpha`.
    """
    base, clauses = gadgets.least_cost(source, p1, p2), len(source.clauses)

    def optimum(satisfied: int) -> Number:
        return ratio(base + (p2 - p1) * (clauses - satisfied), 1)

    gap = optimum(min(source.k - 1, clauses))
    return Claim(
        threshold=optimum(source.k),
        gap=gap,
        tight=source.k == clauses,
        optimum=optimum,
        consequence=CONSEQUENCE,
        alpha=24 * p1 + 12 * p2,
        beta=ratio(1, p2 - p1),
        formula="n·(25·p1 + 11·p2) + (p2 − p1)·(m − k)",
        optimum_formula="n·(25·p1 + 11·p2) + (p2 − p1)·(m − OPT)",
        symbols={"n": source.variables, "m": clauses, "k": source.k, "p1": p1, "p2": p2},
    )
