"""The largest c-colourable subgraph to identical jobs with short blocking times, on machines in conflict.

Theorem. Take the graph as the conflict graph, and k jobs (before, p, after) with both blockings positive. Let the
longer one be b ≤ p, let q = before + p + after, and let c ≤ ⌊p/b⌋ + 1. If k vertices can be coloured with c colours,
the optimum is at most q + (c − 1)·b. If not, it is at least q + c·b.

Proof. Start a job at i·b on each vertex of colour i. Adjacent starts differ by at least b and at most (c − 1)·b ≤ p,
which the lemma of `identical_jobs` allows. Conversely, below makespan q + c·b every job starts before c·b ≤ p + b < q,
so no machine has two. Adjacent starts differ by at least b, so ⌊start/b⌋ colours k vertices with c colours.
"""

from hardsched.kernel.feasibility import timeline
from hardsched.kernel.numbers import exact, ratio
from hardsched.problems import ColorableSubgraph, Colors, Number, Schedule, Scheduling, Size
from hardsched.reductions.claim import Claim
from hardsched.reductions.conflicts import identical_jobs
from hardsched.reductions.reduction import require

NAME = "colorable-subgraph-to-conflicts"
CITATION = "Buchem, Kleist and Schmidt genannt Waldschmidt, Theorem 3.5"
VERSION = 1
CLASS = "P|conflicts,blocking|Cmax"

origins = identical_jobs.origins


def parameters(
    source: ColorableSubgraph, before: Number | None = None, p: Number | None = None, after: Number | None = None
) -> dict[str, Number]:
    """By default (1, 1, 1). A p left out grows with c and the blockings, and a blocking left out shrinks with p."""
    steps = max(1, source.c - 1)
    blocking: Number = 1
    if p is not None:
        p = exact(p, "p")
        require(p > 0, "p > 0", p=p)
        blocking = min(1, ratio(p, steps))
    before = blocking if before is None else exact(before, "before")
    after = blocking if after is None else exact(after, "after")
    require(before > 0 and after > 0, "before > 0 and after > 0", before=before, after=after)
    b = max(before, after)
    p = ratio(steps * b, 1) if p is None else p
    require(b <= p, "max(before, after) ≤ p", before=before, p=p, after=after)
    require(source.c <= p // b + 1, "c ≤ ⌊p / max(before, after)⌋ + 1", c=source.c, before=before, p=p, after=after)
    return {"before": before, "p": p, "after": after}


def size(source: Size) -> Size:
    return identical_jobs.size(source)


def instance(source: ColorableSubgraph, before: Number, p: Number, after: Number) -> Scheduling:
    return identical_jobs.instance(source, before, p, after)


def claim(source: ColorableSubgraph, before: Number, p: Number, after: Number) -> Claim:
    """With one colour the threshold is the length of a single job, which no schedule beats."""
    threshold = _pattern_length(source, before, p, after)
    return Claim(threshold=threshold, gap=threshold + max(before, after), tight=source.c == 1 and source.k > 0)


def forward(source: ColorableSubgraph, colors: Colors, before: Number, p: Number, after: Number) -> Schedule:
    starts = {vertex: color * max(before, after) for vertex, color in colors.items()}
    return identical_jobs.repeated(source, starts, period=_pattern_length(source, before, p, after))


def backward(source: ColorableSubgraph, schedule: Schedule, before: Number, p: Number, after: Number) -> Colors:
    """A job that starts too late for any colour, which a witness does not have, is left out."""
    vertex_of = identical_jobs.vertex_by_machine(source)
    runs = timeline(instance(source, before, p, after), schedule)
    colored = ((vertex_of[run.machine], run.start // max(before, after)) for run in runs)
    return {vertex: color for vertex, color in colored if color < source.c}


def _pattern_length(source: ColorableSubgraph, before: Number, p: Number, after: Number) -> Number:
    return before + p + after + (source.c - 1) * max(before, after)
