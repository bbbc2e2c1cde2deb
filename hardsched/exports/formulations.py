"""The choice of a formulation. It depends on the instance alone, so a solution can be decoded in another process."""

from __future__ import annotations

from hardsched.exports import independent
from hardsched.exports.linear import MOST_COEFFICIENTS, LinearModel
from hardsched.exports.placing import Placing, needs_starts
from hardsched.exports.timed import Timed
from hardsched.kernel.scope import STANDARD_FEATURES, STANDARD_OBJECTIVES, Scope
from hardsched.problems import Number, Scheduling
from hardsched.problems.list_scheduling import list_schedule

SCOPE = Scope(STANDARD_OBJECTIVES, STANDARD_FEATURES)

_TIGHTNESS = 10
"""A formulation with a tight relaxation is worth this many times the coefficients of one with a weak one."""


def linear_model(instance: Scheduling, bound: Number | None = None) -> LinearModel:
    """The model behind every format but CNF. A bound adds a row and changes no variable."""
    SCOPE.require(instance, "the linear model")
    model = _formulated(Placing(instance))
    return model if bound is None else model.at_most(bound)


def _formulated(placing: Placing) -> LinearModel:
    instance = placing.instance

    def is_worth(tight: int, weak: int) -> bool:
        return tight <= min(_TIGHTNESS * weak, MOST_COEFFICIENTS - placing.draft.coefficients)

    if needs_starts(instance):
        # No best schedule ends later than a known one, if the makespan is what counts.
        known = list_schedule(instance) if instance.objective == "makespan" else None
        timed = Timed(placing, None if known is None else instance.value(known))
        is_indexed = timed.suits_indexing() and is_worth(timed.indexed_size(), timed.disjunctive_size())
        return timed.indexed() if is_indexed else timed.disjunctive()
    if not instance.goal.is_sum:
        return independent.loads(placing)
    equal_weights = len({instance.weight(job) for job in instance.jobs}) == 1
    if equal_weights and is_worth(independent.positional_size(placing), independent.pairwise_size(placing)):
        return independent.positional(placing)
    return independent.pairwise(placing)
