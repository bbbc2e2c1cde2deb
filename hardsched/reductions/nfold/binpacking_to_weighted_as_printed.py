"""Theorem 3 as printed: the threshold is kB²/2 + kB.

Section 3 states it for tight instances with integer sizes. On those, the repaired construction neither scales nor pads,
so it is the paper's.
"""

from hardsched.kernel.numbers import common_denominator, ratio
from hardsched.problems import BinPacking
from hardsched.reductions.claim import Claim

PRINTED = "binpacking-to-weighted"


def accepts(source: BinPacking) -> bool:
    """the paper takes only tight instances: integer sizes that add up to bins · capacity"""
    integers = common_denominator([source.capacity, *source.sizes]) == 1
    return integers and sum(source.sizes) == source.bins * source.capacity


def claim(source: BinPacking) -> Claim:
    return Claim(threshold=ratio(source.bins * source.capacity**2, 2) + source.bins * source.capacity)
