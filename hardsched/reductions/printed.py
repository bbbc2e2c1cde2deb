"""The reductions as their papers print them, where that differs from the built-in ones.

A file `*_as_printed.py` names its reduction in `PRINTED`, and holds only the functions that differ.
"""

from __future__ import annotations

from functools import cache
from types import SimpleNamespace

from hardsched.kernel.errors import InputError
from hardsched.reductions.catalogue import named
from hardsched.reductions.cliques import (
    threesatstar_to_small_cliques_as_printed,
    threesatstar_to_two_cliques_as_printed,
    threesatstar_to_two_times_as_printed,
)
from hardsched.reductions.multipartite import threepartition_to_sum_as_printed
from hardsched.reductions.nfold import binpacking_to_weighted_as_printed
from hardsched.reductions.reduction import Reduction

_VARIANTS = {
    module.PRINTED: module
    for module in (
        threesatstar_to_two_cliques_as_printed,
        threesatstar_to_small_cliques_as_printed,
        threesatstar_to_two_times_as_printed,
        threepartition_to_sum_as_printed,
        binpacking_to_weighted_as_printed,
    )
}
PRINTED_NAMES: tuple[str, ...] = tuple(_VARIANTS)


@cache
def as_printed(name: str) -> Reduction:
    """It keeps the name of the repaired reduction, so it is for testing: no bundle may be built from it."""
    repaired = named(name)
    if name not in _VARIANTS:
        raise InputError(f"{name} has no printed statement that needs a repair; these do: {', '.join(PRINTED_NAMES)}")
    return Reduction(SimpleNamespace(**(vars(repaired.module) | vars(_VARIANTS[name]))))
