"""Theorem 1 as printed: the limit is m(b + 1)/2.

The proof takes that for the sum of (s + 1)/2 over the 3m speeds s, which add up to mb.
"""

from hardsched.kernel.numbers import ratio
from hardsched.problems import ThreePartition
from hardsched.reductions.claim import Claim

PRINTED = "3partition-to-multipartite-sum"


def claim(source: ThreePartition) -> Claim:
    return Claim(threshold=ratio(source.triples * (source.target + 1), 2))
