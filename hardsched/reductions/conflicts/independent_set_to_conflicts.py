"""Independent set to identical jobs with a long blocking time, on machines in conflict.

Theorem. Take the graph as the conflict graph, and k jobs (before, p, after) with both blockings positive and one of
them above p. With q = before + p + after, the optimum is q·⌈k/α⌉. So α ≥ k exactly when it is at most q.

Proof. By the lemma of `identical_jobs`, jobs on adjacent machines start at least q apart, as do jobs on one machine.
So the jobs that start within a window [iq, (i + 1)q) are on an independent set, one on each machine. A schedule of
makespan T has all its starts in the first ⌊T/q⌋ windows, hence k ≤ α·⌊T/q⌋. Rounds on a largest set meet that bound.

The paper takes k = α jobs. With any k ≥ α the optimum is at most 2qk/α, so a schedule within a ratio r has a window
with at least α/(2r) starts. That is the claim's `share`, and it carries over the inapproximability of α.

The paper allows a blocking of length 0, and then the statement fails: on one edge, two jobs (2, 1, 0) end by time 5.
"""

from hardsched.kernel.feasibility import timeline
from hardsched.kernel.intervals import Run
from hardsched.kernel.numbers import ceil_div, exact, ratio
from hardsched.problems import INFINITY, Bound, IndependentSet, Number, Schedule, Scheduling, Size, Vertices
from hardsched.reductions.claim import Claim
from hardsched.reductions.conflicts import identical_jobs
from hardsched.reductions.reduction import require

NAME = "independent-set-to-conflicts"
CITATION = "Buchem, Kleist and Schmidt genannt Waldschmidt, Theorem 2.2"
VERSION = 1
CONSEQUENCE = identical_jobs.CONSEQUENCE
OURS = (
    "The construction and the inapproximability are the paper's. The optimum q·⌈k/α⌉ for any k jobs is our form of it."
)
CLASS = "P|conflicts,blocking|Cmax"

origins = identical_jobs.origins
in_class = identical_jobs.in_class


def parameters(
    source: IndependentSet, before: Number | None = None, p: Number | None = None, after: Number | None = None
) -> dict[str, Number]:
    """By default (2, 1, 2). A blocking left out grows with p, and a p left out shrinks with the blockings."""
    blocking = 2 if p is None else max(2, exact(p, "p") + 1)
    before = blocking if before is None else exact(before, "before")
    after = blocking if after is None else exact(after, "after")
    require(before > 0 and after > 0, "before > 0 and after > 0", before=before, after=after)
    longer = max(before, after)
    p = min(1, ratio(longer, 2)) if p is None else exact(p, "p")
    require(0 <= p < longer, "0 ≤ p < max(before, after)", before=before, p=p, after=after)
    return {"before": before, "p": p, "after": after}


def size(source: Size) -> Size:
    return identical_jobs.size(source)


def instance(source: IndependentSet, before: Number, p: Number, after: Number) -> Scheduling:
    return identical_jobs.instance(source, before, p, after)


def claim(source: IndependentSet, before: Number, p: Number, after: Number) -> Claim:
    q = before + p + after

    def optimum(alpha: int) -> Bound:
        if source.k == 0:
            return 0
        return ratio(q * ceil_div(source.k, alpha), 1) if alpha > 0 else INFINITY

    return Claim(
        threshold=q,
        gap=2 * q,
        tight=source.k > 0,
        optimum=optimum,
        consequence=CONSEQUENCE,
        share=ratio(1, 2),
        share_if=lambda alpha: source.k >= alpha,
        formula="before + p + after",
        optimum_formula="(before + p + after)·⌈k/OPT⌉",
        symbols={"before": before, "p": p, "after": after, "k": source.k},
    )


def forward(source: IndependentSet, chosen: Vertices, before: Number, p: Number, after: Number) -> Schedule:
    return identical_jobs.repeated(source, dict.fromkeys(chosen, 0), period=before + p + after)


def backward(source: IndependentSet, schedule: Schedule, before: Number, p: Number, after: Number) -> Vertices:
    """The machines that start a job in a window with at least the average number of starts, found by halving."""
    q = before + p + after
    runs = timeline(instance(source, before, p, after), schedule)
    first, past = 0, max((run.end for run in runs), default=0) // q
    while past - first > 1:
        middle = (first + past) // 2
        early = sum(_starts_within(run, first * q, middle * q) for run in runs)
        late = sum(_starts_within(run, middle * q, past * q) for run in runs)
        first, past = (first, middle) if early * (past - middle) >= late * (middle - first) else (middle, past)
        runs = [run for run in runs if _starts_within(run, first * q, past * q)]
    vertex_of = identical_jobs.vertex_by_machine(source)
    return frozenset(vertex_of[run.machine] for run in runs)


def _starts_within(run: Run, begin: Number, end: Number) -> int:
    """How many of the run's copies start in [begin, end)."""
    every = run.every or run.length  # A single copy may have every = 0.
    return max(0, min(run.copies, ceil_div(end - run.start, every)) - max(0, ceil_div(begin - run.start, every)))
