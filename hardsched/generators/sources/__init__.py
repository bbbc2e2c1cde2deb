"""A source of any size for each reduction that ends in scheduling, already in the form that the reduction needs.

Every generator is called as `(size, yes, rng)`. The size counts variables, numbers, items or vertices, and is rounded
down to one that the problem allows. A yes-instance is planted, and an algebraic bound proves the optimum of its
reduced instance. A no-instance is one small change away from a yes-instance. Most no-instances are confirmed by a SAT
solver without a time limit, so they cost about as much to make as to refute; only its yes or no shapes the result.
"""

from collections.abc import Callable

from hardsched.generators.sources import colorings, formulas, numbers, transversals
from hardsched.generators.sources.planting import Generated
from hardsched.kernel.errors import InputError, unknown
from hardsched.reductions.rng import Rng

SOURCES: dict[str, Callable[[int, bool, Rng], Generated]] = {
    "max3sat6-to-cliques": formulas.max3sat6,
    "max3sat6-to-unrelated-cliques": formulas.max3sat6,
    "3satstar-to-two-cliques": formulas.three_sat_star,
    "3satstar-to-small-cliques": formulas.three_sat_star,
    "3satstar-to-two-times": formulas.three_sat_star,
    "3partition-to-multipartite-sum": numbers.three_partition,
    "3partition-to-multipartite-makespan": numbers.three_partition,
    "3sat-to-bipartite-sum": formulas.three_sat,
    "3sat-to-bipartite-makespan": formulas.three_sat,
    "binpacking-to-makespan": numbers.bin_packing,
    "binpacking-to-weighted": numbers.bin_packing,
    "independent-set-to-conflicts": transversals.independent_set,
    "colorable-subgraph-to-conflicts": transversals.colorable_subgraph,
    "coloring-to-dedicated": colorings.coloring,
    "coloring-to-three-machines": colorings.coloring_in_threes,
}


def source_for(reduction: str, size: int, yes: bool, seed: int = 0) -> Generated:
    if reduction not in SOURCES:
        raise InputError(unknown("reduction", reduction, SOURCES))
    return SOURCES[reduction](size, yes, Rng(seed))
