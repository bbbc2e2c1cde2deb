"""Theorem 3.7: identical jobs with short blocking, in patterns on approximate sets, are within 2γ(1 + k·b/q).

Here k = ⌈p/b⌉, and γ is a proved bound on what k + 1 sets cover, over what the sets at hand cover. If b divides p, all
of them fit a pattern. Otherwise k ≥ 2 fit, and the k largest keep a share k/(k + 1) of the machines. By Lemma 3.4 the
ratio is then at most ⌈γ(k + 1)/k⌉·(1 + (k − 1)·b/q). The first factor is at most 2γ, except that it is 3 for k = 2 and
4/3 < γ < 3/2. There q ≤ 4b, so 3(q + b) ≤ 2γ(q + 2b). Time: polynomial, and logarithmic in the number of jobs.
"""

from __future__ import annotations

from functools import partial

from hardsched.kernel.numbers import ceil_div, ratio
from hardsched.problems import Number
from hardsched.schedulers.papers.conflicts import examples
from hardsched.schedulers.papers.conflicts.classes import PAPER, Shape, short_flaw
from hardsched.schedulers.papers.conflicts.given import pattern_sets, taking_sets
from hardsched.schedulers.papers.conflicts.patterns import Patterns
from hardsched.schedulers.papers.conflicts.sets import Sets, large_sets


def _guarantee(shape: Shape, jobs: int, used: Sets, wide: Sets) -> Number:
    stretched = shape.length + ceil_div(shape.middle, shape.blocking) * shape.blocking
    return ratio(2 * wide.most * stretched, wide.size * shape.length)


_PATTERNS = Patterns(large_sets, _guarantee)

ENGINE = PAPER.engine(
    "conflicts-greedy-patterns",
    "staggered patterns on greedy independent sets; makespan of identical jobs with short blocking",
    _PATTERNS.run,
    short_flaw,
    "Theorem 3.7",
    class_="P|conflicts,blocking|Cmax, identical jobs, short blocking",
    guarantee="2γ(1 + ⌈p/b⌉·b/q)",
    example=partial(examples.identical, examples.ANY, examples.SHORT),
    as_printed=partial(_PATTERNS.run, as_printed=True),
    imports=("networkx",),
    **taking_sets(pattern_sets),
)
