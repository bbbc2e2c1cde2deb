"""Theorem 3.6: identical jobs with short blocking, in patterns on maximum sets, are within 1 + ⌊p/b⌋·b/q.

Here b is the larger blocking time. A pattern has room for c = ⌊p/b⌋ + 1 sets, but Lemma 3.4 bounds the optimum with
c' = ⌈p/b⌉ + 1. So where b does not divide p, the ratio grows by ⌈n/α(c)⌉ / ⌈n/α(c')⌉. Time: that of finding the sets,
which is linear for a bipartite graph and exponential in the machines otherwise.
"""

from __future__ import annotations

from functools import partial

from hardsched.kernel.numbers import ceil_div, ratio
from hardsched.problems import Number
from hardsched.schedulers.papers.conflicts import examples
from hardsched.schedulers.papers.conflicts.classes import PAPER, Shape, short_flaw
from hardsched.schedulers.papers.conflicts.given import pattern_sets, taking_sets
from hardsched.schedulers.papers.conflicts.patterns import Patterns
from hardsched.schedulers.papers.conflicts.sets import Sets, maximum_sets


def _guarantee(shape: Shape, jobs: int, used: Sets, wide: Sets) -> Number:
    stretched = shape.length + shape.middle // shape.blocking * shape.blocking
    return ratio(stretched * ceil_div(jobs, used.size), shape.length * ceil_div(jobs, wide.most))


_PATTERNS = Patterns(maximum_sets, _guarantee)

ENGINE = PAPER.engine(
    "conflicts-patterns",
    "staggered patterns on a maximum colourable subgraph; makespan of identical jobs with short blocking",
    _PATTERNS.run,
    short_flaw,
    "Theorem 3.6",
    class_="P|conflicts,blocking|Cmax, identical jobs, short blocking",
    guarantee="1 + ⌊p/b⌋·b/q where b divides p",
    running_time="FPT",
    parameter="the number of machines",
    example=partial(examples.identical, examples.ANY, examples.SHORT),
    as_printed=partial(_PATTERNS.run, as_printed=True),
    imports=("networkx",),
    **taking_sets(pattern_sets),
)
