"""The choice of a formulation. It depends on the instance alone, so a solution can be decoded in another process."""

from __future__ import annotations

from hardsched.exports import independent
from hardsched.exports.linear import MOST_COEFFICIENTS, LinearModel
from hardsched.exports.placing import Placing
from hardsched.exports.timed import Timed
from hardsched.problems import Number, Scheduling

_TIGHTNESS = 10
"""A formulation with a tight relaxation is worth this many times the coefficients of one with a weak one."""


def formulate(instance: Scheduling, reached: Number | None = None) -> LinearModel:
    """`reached` is the makespan of some schedule, if that is the objective. It shortens the horizon."""
    placing = Placing(instance)

    def is_worth(tight: int, weak: int) -> bool:
        return tight <= min(_TIGHTNESS * weak, MOST_COEFFICIENTS - placing.draft.coefficients)

    if instance.machines_interact:
        timed = Timed(placing, reached)
        return timed.indexed() if is_worth(timed.indexed_size(), timed.disjunctive_size()) else timed.disjunctive()
    if instance.objective == "makespan":
        return independent.loads(placing)
    equal_weights = len({instance.weight(job) for job in instance.jobs}) == 1
    if equal_weights and is_worth(independent.positional_size(placing), independent.pairwise_size(placing)):
        return independent.positional(placing)
    return independent.pairwise(placing)
