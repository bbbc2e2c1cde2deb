"""Hypothesis strategies for every form of source.

They meet the form's restrictions by construction and stay near the threshold between yes and no. `answer` asks for
yes-instances or no-instances alone; by default about half are of each kind. `most` limits the size. The answer is
settled by brute force, so the time for an example grows exponentially with it.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cache, partial
from typing import TYPE_CHECKING, Any, TypeVar

from hardsched.generators.small import draw_formulas, draw_graphs, draw_numbers
from hardsched.generators.small.choices import Choices, for_form
from hardsched.kernel.errors import InputError
from hardsched.kernel.numbers import whole
from hardsched.problems import (
    BinPacking,
    CliqueCover,
    Cnf,
    ColorableSubgraph,
    Coloring,
    IndependentSet,
    MaxSat,
    OneInThree,
    Source,
    ThreePartition,
    ThreeSatStar,
    WeightedMaxSat,
)

__all__ = [
    "alpha_3_colorings",
    "bin_packings",
    "clique_covers",
    "cnfs",
    "colorable_subgraphs",
    "colorings",
    "independent_sets",
    "k4_free_clique_covers",
    "max_2sat_3s",
    "max_3sat_6s",
    "max_sats",
    "one_in_threes",
    "strategy_for",
    "three_partitions",
    "three_sat_stars",
    "three_sats",
    "weighted_max_sats",
]

if TYPE_CHECKING:
    from hypothesis.strategies import DrawFn, SearchStrategy

S = TypeVar("S")

_COINS = 3
_MOST_VARIABLES = 20
"""A formula is drawn beside its truth table."""


def _strategy(
    build: Callable[[Choices, int, bool], S], most: int, answer: bool | None, least: int, limit: int | None = None
) -> SearchStrategy[S]:
    from hypothesis import strategies as st

    most = whole(most, "most", least=least)
    if limit is not None and most > limit:
        raise InputError(f"most must be at most {limit}, not {most}")
    if answer not in (None, True, False):
        raise InputError(f"the answer must be True, False or None, not {answer!r}")
    integers = cache(st.integers)

    @st.composite
    def sources(draw: DrawFn) -> S:
        choose = Choices(lambda low, high: low if low == high else draw(integers(low, high)))
        # Hypothesis makes long runs of examples by copying one draw over another of its kind. A single coin would
        # keep its side for a whole run; the parity of several changes within it.
        yes = sum(draw(st.booleans()) for _ in range(_COINS)) % 2 == 1 if answer is None else answer
        return build(choose, most, yes)

    return sources()


def cnfs(*, most: int = 9, answer: bool | None = None) -> SearchStrategy[Cnf]:
    """Formulas of up to `most` variables, with unused variables, repeated literals, tautologies and empty clauses."""
    return _strategy(draw_formulas.cnf, most, answer, least=1, limit=_MOST_VARIABLES)


def three_sats(*, most: int = 9, answer: bool | None = None) -> SearchStrategy[Cnf]:
    """Formulas of up to `most` variables, with three literals a clause. A clause may repeat a literal."""
    return _strategy(draw_formulas.three_sat, most, answer, least=1, limit=_MOST_VARIABLES)


def max_sats(*, most: int = 9, answer: bool | None = None) -> SearchStrategy[MaxSat]:
    """Formulas of up to `most` variables, with k near the optimum."""
    return _strategy(draw_formulas.max_sat, most, answer, least=1, limit=_MOST_VARIABLES)


def weighted_max_sats(*, most: int = 9, answer: bool | None = None) -> SearchStrategy[WeightedMaxSat]:
    """Formulas of up to `most` variables, about half of them with hard clauses."""
    return _strategy(draw_formulas.weighted_max_sat, most, answer, least=1, limit=_MOST_VARIABLES)


def max_3sat_6s(*, most: int = 6, answer: bool | None = None) -> SearchStrategy[MaxSat]:
    """Formulas of up to `most` variables with each literal three times. Many are unsatisfiable."""
    return _strategy(draw_formulas.max_3sat_6, most, answer, least=1, limit=_MOST_VARIABLES)


def max_2sat_3s(*, most: int = 9, answer: bool | None = None) -> SearchStrategy[MaxSat]:
    """Clauses of one or two literals, with each of up to `most` variables in at most three."""
    return _strategy(draw_formulas.max_2sat_3, most, answer, least=1, limit=_MOST_VARIABLES)


def one_in_threes(*, most: int = 9, answer: bool | None = None) -> SearchStrategy[OneInThree]:
    """1-in-3 formulas of up to `most` variables."""
    return _strategy(draw_formulas.one_in_three, most, answer, least=1, limit=_MOST_VARIABLES)


def three_sat_stars(*, most: int = 9, answer: bool | None = None) -> SearchStrategy[ThreeSatStar]:
    """3SAT* formulas of 3, 6, … up to `most` variables."""
    return _strategy(draw_formulas.three_sat_star, most, answer, least=3, limit=_MOST_VARIABLES)


def colorings(*, most: int = 8, answer: bool | None = None) -> SearchStrategy[Coloring]:
    """Graphs of up to `most` vertices, with k near the chromatic number."""
    return _strategy(draw_graphs.coloring, most, answer, least=1 if answer else 2)


def alpha_3_colorings(*, most: int = 8, answer: bool | None = None) -> SearchStrategy[Coloring]:
    """Like `colorings`, without four independent vertices."""
    return _strategy(partial(draw_graphs.coloring, alpha_3=True), most, answer, least=1 if answer else 2)


def clique_covers(*, most: int = 8, answer: bool | None = None) -> SearchStrategy[CliqueCover]:
    """Graphs of up to `most` vertices, with k near the clique cover number."""
    return _strategy(draw_graphs.clique_cover, most, answer, least=1 if answer else 2)


def k4_free_clique_covers(*, most: int = 8, answer: bool | None = None) -> SearchStrategy[CliqueCover]:
    """Like `clique_covers`, without a K4."""
    return _strategy(partial(draw_graphs.clique_cover, k4_free=True), most, answer, least=1 if answer else 2)


def independent_sets(*, most: int = 8, answer: bool | None = None) -> SearchStrategy[IndependentSet]:
    """Graphs of up to `most` vertices, with k near the independence number."""
    return _strategy(draw_graphs.independent_set, most, answer, least=1)


def colorable_subgraphs(*, most: int = 8, answer: bool | None = None) -> SearchStrategy[ColorableSubgraph]:
    """Graphs of up to `most` vertices, with one to four colours and k near the optimum."""
    return _strategy(draw_graphs.colorable_subgraph, most, answer, least=1)


def bin_packings(*, most: int = 9, answer: bool | None = None) -> SearchStrategy[BinPacking]:
    """Up to `most` items of whole sizes. In a few no-instances one is larger than the capacity."""
    return _strategy(draw_numbers.bin_packing, most, answer, least=1)


def three_partitions(*, most: int = 12, answer: bool | None = None) -> SearchStrategy[ThreePartition]:
    """Up to `most` numbers. A no-instance needs at least six."""
    return _strategy(draw_numbers.three_partition, most, answer, least=3 if answer else 6)


_STRATEGIES: dict[str, Callable[..., SearchStrategy[Source[Any]]]] = {
    "cnf": cnfs,
    "3-sat": three_sats,
    "max-sat": max_sats,
    "weighted-max-sat": weighted_max_sats,
    "max-3sat-6": max_3sat_6s,
    "max-2-sat-3": max_2sat_3s,
    "1-in-3-sat": one_in_threes,
    "3sat-star": three_sat_stars,
    "coloring": colorings,
    "alpha-3-coloring": alpha_3_colorings,
    "clique-cover": clique_covers,
    "k4-free-clique-cover": k4_free_clique_covers,
    "independent-set": independent_sets,
    "colorable-subgraph": colorable_subgraphs,
    "bin-packing": bin_packings,
    "3-partition": three_partitions,
}


def strategy_for(form: str, *, most: int | None = None, answer: bool | None = None) -> SearchStrategy[Source[Any]]:
    """The strategy for a form's name, such as "3sat-star"."""
    strategy = for_form(_STRATEGIES, form)
    return strategy(answer=answer) if most is None else strategy(most=most, answer=answer)
