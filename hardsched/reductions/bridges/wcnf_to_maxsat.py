"""Weighted MaxSAT with equal weights and no hard clauses, to MaxSAT.

Theorem. If every clause weighs w > 0, the most weight satisfied is w times the most clauses satisfied. So weight k is
reached exactly when ⌈k/w⌉ clauses are.
"""

from hardsched.kernel.numbers import ceil_div
from hardsched.problems import MaxSat, WeightedMaxSat
from hardsched.reductions.bridges import assignments
from hardsched.reductions.claim import Claim
from hardsched.reductions.elements import same_elements

NAME = "wcnf-to-maxsat"
VERSION = 1

size = assignments.same_size
forward = backward = assignments.own_variables
origins = same_elements


def accepts(source: WeightedMaxSat) -> bool:
    """it needs equal weights, above 0, on all clauses, and no hard clauses"""
    return not source.hard and len(set(source.weights)) <= 1 and 0 not in source.weights


def instance(source: WeightedMaxSat) -> MaxSat:
    return MaxSat(source.variables, source.clauses, k=ceil_div(source.k, _weight(source)))


def claim(source: WeightedMaxSat) -> Claim:
    each = _weight(source)
    return Claim(optimum=lambda weight: weight // each)


def _weight(source: WeightedMaxSat) -> int:
    return source.weights[0] if source.weights else 1
