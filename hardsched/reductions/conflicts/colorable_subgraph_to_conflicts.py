"""The largest c-colourable subgraph to identical jobs with short blocking times, on machines in conflict.

Theorem (an exact variant, ours). Take the graph as the conflict graph, and k jobs (before, p, after) with both
blockings positive. Let the longer one be b ≤ p, let q = before + p + after, and let c ≤ ⌊p/b⌋ + 1. If k vertices can be
coloured with c colours, the optimum is at most q + (c − 1)·b. If not, it is at least q + c·b.

Proof. Start a job at i·b on each vertex of colour i. Adjacent starts differ by at least b and at most (c − 1)·b ≤ p,
which the lemma of `identical_jobs` allows. Conversely, below makespan q + c·b every job starts before c·b ≤ p + b < q,
so no machine has two. Adjacent starts differ by at least b, so ⌊start/b⌋ colours k vertices with c colours.

Theorem (the paper's). Let h = ⌈p/b⌉, and let A be the most vertices that h + 1 independent sets cover. If k ≥ A, a
schedule within a ratio r gives h + 1 independent sets of at least A·q / (2r(q + hb)) vertices.

Proof. The best h + 1 instants (Lemma 3.1, in `instants.py`) cover some β machines. At most β jobs start in any span q
(Lemma 3.2), so the makespan is at least qk/β (Lemmas 3.3 and 3.4). It remains to see that the optimum is at most
2x(q + hb), with x = k/A ≥ 1. If b divides p, repeat a pattern of h + 1 sets ⌈x⌉ times. If not, only h ≥ 2 sets fit a
pattern, and this step is ours: the h largest need ⌈x(h + 1)/h⌉ patterns of length q + (h − 1)b. That is at most 2x
patterns, unless h = 2 and 4/3 < x < 3/2. There it is 3, and q < 4b gives 3(q + b) ≤ 2x(q + 2b).
"""

from hardsched.kernel.feasibility import timeline
from hardsched.kernel.numbers import ceil_div, exact, ratio
from hardsched.problems import ColorableSubgraph, Colors, Number, Schedule, Scheduling, Size
from hardsched.reductions.claim import Claim
from hardsched.reductions.conflicts import identical_jobs
from hardsched.reductions.conflicts.instants import best_instants
from hardsched.reductions.reduction import require

NAME = "colorable-subgraph-to-conflicts"
CITATION = "Buchem, Kleist and Schmidt genannt Waldschmidt, Theorem 3.5"
VERSION = 1
CONSEQUENCE = identical_jobs.CONSEQUENCE
OURS = (
    "The construction, the map from the best instants (Lemma 3.1) and the ratio that it keeps are the paper's. "
    "The threshold, the gap and the map ⌊start/b⌋ are an exact variant of ours, as is the ratio's proof where b does "
    "not divide p."
)
CLASS = "P|conflicts,blocking|Cmax"

origins = identical_jobs.origins
in_class = identical_jobs.in_class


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
    q, b = before + p + after, max(before, after)
    sets = _instants(before, p, after)
    return Claim(
        threshold=threshold,
        gap=threshold + b,
        tight=source.c == 1 and source.k > 0,
        consequence=CONSEQUENCE,
        share=ratio(q, 2 * (q + (sets - 1) * b)),
        share_of=_with_colors(source, sets),
        share_if=lambda most: source.k >= most,
        formula="q + (c − 1)·b",
        symbols={"q": q, "c": source.c, "b": b},
    )


def forward(source: ColorableSubgraph, colors: Colors, before: Number, p: Number, after: Number) -> Schedule:
    starts = {vertex: color * max(before, after) for vertex, color in colors.items()}
    return identical_jobs.repeated(source, starts, period=_pattern_length(source, before, p, after))


def backward(source: ColorableSubgraph, schedule: Schedule, before: Number, p: Number, after: Number) -> Colors:
    """By ⌊start/b⌋ where that colours k vertices, as it does for every witness. Otherwise by the best c instants."""
    vertex_of = identical_jobs.vertex_by_machine(source)
    runs = timeline(instance(source, before, p, after), schedule)
    colored = ((vertex_of[run.machine], run.start // max(before, after)) for run in runs)
    colors = {vertex: color for vertex, color in colored if color < source.c}
    return colors if len(colors) == source.k else _by_instants(source, schedule, source.c, before, p, after)


def extract(source: ColorableSubgraph, schedule: Schedule, before: Number, p: Number, after: Number) -> Colors:
    """The paper's map, to ⌈p/b⌉ + 1 colours whatever c is."""
    return _by_instants(source, schedule, _instants(before, p, after), before, p, after)


def _by_instants(source: ColorableSubgraph, schedule: Schedule, count: int, *job: Number) -> Colors:
    vertex_of = identical_jobs.vertex_by_machine(source)
    sets = best_instants(instance(source, *job), schedule, count)
    return {vertex_of[machine]: color for color, machines in enumerate(sets) for machine in sorted(machines)}


def _instants(before: Number, p: Number, after: Number) -> int:
    return ceil_div(p, max(before, after)) + 1


def _with_colors(source: ColorableSubgraph, colors: int) -> ColorableSubgraph:
    """More colours than vertices are of no use."""
    return ColorableSubgraph(source.graph, c=max(1, min(colors, len(source.vertices))))


def _pattern_length(source: ColorableSubgraph, before: Number, p: Number, after: Number) -> Number:
    return before + p + after + (source.c - 1) * max(before, after)
