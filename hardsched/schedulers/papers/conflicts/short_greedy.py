"""Theorem 3.7: identical jobs with short blocking, in patterns on approximate sets, are within 2γ(1 + ⌊p/b⌋·b/q).

The patterns use ⌊p/b⌋ + 1 greedy sets. γ is a proved bound on what ⌈p/b⌉ + 1 sets cover, over what these cover, so it
also pays for the set that does not fit. Time: polynomial, and logarithmic in the number of jobs.
"""

from __future__ import annotations

from functools import partial

from hardsched.kernel.numbers import ratio
from hardsched.schedulers.papers.conflicts import examples
from hardsched.schedulers.papers.conflicts.classes import PAPER, short_flaw
from hardsched.schedulers.papers.conflicts.patterns import Patterns
from hardsched.schedulers.papers.conflicts.sets import large_sets

_PATTERNS = Patterns(large_sets, lambda jobs, used, most: ratio(2 * most, used))

ENGINE = PAPER.engine(
    "conflicts-greedy-patterns",
    "staggered patterns on greedy independent sets; makespan of identical jobs with short blocking",
    _PATTERNS.run,
    short_flaw,
    "Theorem 3.7",
    class_="P|conflicts,blocking|Cmax, identical jobs, short blocking",
    guarantee="2γ(1 + ⌊p/b⌋·b/q)",
    example=partial(examples.identical, examples.ANY, examples.SHORT),
    as_printed=partial(_PATTERNS.run, as_printed=True),
    imports=("networkx",),
)
