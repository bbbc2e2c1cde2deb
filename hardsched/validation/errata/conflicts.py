"""Buchem, Kleist and Schmidt genannt Waldschmidt: scheduling with machine conflicts."""

from __future__ import annotations

from itertools import combinations

from hardsched.kernel.errors import Violation
from hardsched.kernel.numbers import ceil_div
from hardsched.problems import Job, Machine, Number, Placement, Schedule, Scheduling
from hardsched.processes.deadline import Deadline
from hardsched.schedulers.engine import Known
from hardsched.schedulers.papers.conflicts import short_greedy
from hardsched.validation.errata.findings import Erratum, Example, optimum

PAPER = "Buchem, Kleist and Schmidt genannt Waldschmidt"


def _complete(count: int, before: int, p: int, after: int) -> Scheduling:
    """As many jobs as machines, all of which conflict. An independent set is then a single machine."""
    ids = [f"m{index}" for index in range(count)]
    job = Job("job", time=p, blocking=(before, after), count=count)
    return Scheduling("makespan", [Machine(id_) for id_ in ids], [job], list(combinations(ids, 2)))


def _patterns(instance: Scheduling, sets: int) -> Number | None:
    """The makespan of repeated patterns on that many machines, or None if they are infeasible."""
    (job,) = instance.jobs
    stagger = job.blocking[0]
    length = job.duration(instance.machines[0]) + (sets - 1) * stagger
    placements = [
        Placement(job.id, instance.machines[index % sets].id, index // sets * length + index % sets * stagger)
        for index in range(job.count)
    ]
    try:
        return instance.value(Schedule(placements))
    except Violation:
        return None


def _vanishing_blocking(deadline: Deadline) -> Example:
    instance = _complete(2, 2, 1, 0)
    basic, best = _patterns(instance, 1), optimum(instance, deadline)
    assert basic is not None
    words = (
        f"Take two jobs (2, 1, 0) on two conflicting machines. The best basic schedule ends at {basic}. "
        f"The optimum is {best}: the second job starts once the first has stopped blocking."
    )
    return Example(words, basic, best, best < basic)


def _one_set_too_many(deadline: Deadline) -> Example:
    jobs, b, p, after = 3, 2, 3, 1
    instance = _complete(jobs, b, p, after)
    sets = ceil_div(p, b) + 1
    promised = (b + p + after + p // b * b) * ceil_div(jobs, sets)
    best, printed, repaired = optimum(instance, deadline), _patterns(instance, sets), _patterns(instance, p // b + 1)
    assert repaired is not None
    words = (
        f"Take {jobs} jobs {b, p, after} on a triangle of machines. The proof promises a makespan of {promised}, but "
        f"the optimum is {best}, and the pattern on {sets} sets is {'infeasible' if printed is None else 'feasible'}. "
        f"Patterns on {p // b + 1} sets end at {repaired}."
    )
    return Example(words, promised, repaired, printed is None and promised < best <= repaired)


def _smallest_set_dropped(deadline: Deadline) -> Example:
    example, instance = _one_set_too_many(deadline), _complete(3, 2, 3, 1)
    (said,) = short_greedy.ENGINE.run(instance, Known(), sets=[[id_] for id_ in instance.machine_by_id])
    assert said.schedule and said.guarantee
    value, allowed = instance.value(said.schedule), said.guarantee * optimum(instance, deadline)
    words = (
        f"On the triangle of the entry for Theorem 3.6, γ = 1. The proof's pattern would end at {example.as_printed}, "
        f"but does not fit. On the two largest sets the schedule ends at {value}, and the theorem allows {allowed}."
    )
    return Example(words, example.as_printed, value, example.reproduced and value <= allowed)


ERRATA = (
    Erratum(
        id="conflicts-lemma-2.1",
        name="conflicts-independent-set",
        paper=PAPER,
        statement="Lemma 2.1(i) and Theorem 2.3(i)",
        kind="false as printed",
        printed="If the jobs are identical and the larger blocking time exceeds p, every schedule is basic: jobs on "
        "conflicting machines never run at once. So it is optimal to spread them over a maximum independent set.",
        repair="Require both blocking times to be positive. Section 1.2 lets them vanish, and an empty blocking "
        "interval overlaps nothing.",
        survives="Both, for positive blocking times, and likewise Theorems 2.2 and 2.4(i), which rest on the lemma. "
        "With a blocking time of 0 the lemma and the theorem's method fail; we do not claim that this case is hard.",
        example=_vanishing_blocking,
    ),
    Erratum(
        id="conflicts-theorem-3.6",
        name="conflicts-patterns",
        paper=PAPER,
        statement="Theorem 3.6, the schedule in the proof",
        kind="false as printed",
        printed="With b the larger blocking time, the proof repeats patterns on ⌈p/b⌉ + 1 independent sets, each "
        "pattern of length q + ⌊p/b⌋·b. The definition of a pattern allows only ⌊p/b⌋ + 1 sets.",
        repair="Use ⌊p/b⌋ + 1 sets, and state the guarantee for each instance against the bound of Lemma 3.4.",
        survives="The theorem where b divides p, which includes unit jobs. Otherwise its ratio is unproved, not "
        "refuted: the counterexample is to the proof. The proof of Theorem 3.5 uses the same patterns, but there a "
        "set less costs only a constant factor.",
        example=_one_set_too_many,
    ),
    Erratum(
        id="conflicts-theorem-3.7",
        name="conflicts-greedy-patterns",
        paper=PAPER,
        statement="Theorem 3.7, the schedule in the proof",
        kind="gap filled",
        printed="With k = ⌈p/b⌉, the proof uses the patterns of Theorem 3.6 on k + 1 approximate sets, for the ratio "
        "2γ(1 + kb/q). Where b does not divide p, only k sets fit a pattern.",
        repair="Keep the k largest sets, which hold at least k/(k + 1) of the machines. By Lemma 3.4 the ratio is then "
        "at most ⌈γ(k + 1)/k⌉·(1 + (k − 1)b/q). The first factor is at most 2γ, except that it is 3 for k = 2 and "
        "4/3 < γ < 3/2. There q ≤ 4b, so 3(q + b) ≤ 2γ(q + 2b).",
        survives="The theorem as stated, with its ratio.",
        example=_smallest_set_dropped,
    ),
    Erratum(
        id="conflicts-alternating-path",
        name="conflicts-star-forest",
        paper=PAPER,
        statement="Section 4.2.4, the definition of an alternating path",
        kind="misprint",
        printed="The path has the vertices v(1) to v(2k−2), and its edge from v(i) to v(i+1) is in the star forest "
        "exactly when i is odd. But for odd i those two vertices lie in different stars.",
        repair="The edge is in the forest exactly when i is even, and the path goes on to v(2k−1), the centre of the "
        "last star, where the proof of Lemma 4.13 lets it end.",
        survives="Theorem 4.7 and its lemmas.",
    ),
    Erratum(
        id="conflicts-algorithm-1",
        name="conflicts-star-forest",
        paper=PAPER,
        statement="Section 4.2.4, Algorithm 1, lines 23 and 29",
        kind="doubt about our copy",
        printed="The vertices of the remaining stars S2 and S3 are added to S2 and S3. Most likely the conversion "
        "to text did this, for our copy has the same slip in the definitions of II- and III-colorings.",
        repair="They are added to B2 and B3, as in the proof of Lemma 4.13.",
        survives="Lemma 4.13 and Theorem 4.7.",
    ),
)
