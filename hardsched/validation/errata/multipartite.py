"""Pikies, Turowski and Kubale: scheduling with a complete multipartite incompatibility graph."""

from __future__ import annotations

from fractions import Fraction

from hardsched.problems import Job, Machine, Scheduling, ThreePartition
from hardsched.processes.deadline import Deadline
from hardsched.schedulers.engine import Known
from hardsched.schedulers.papers.multipartite import rounding
from hardsched.validation.errata.findings import Erratum, Example, both_versions, decided, optimum, threshold

PAPER = "Pikies, Turowski and Kubale"


def _limit_out_of_reach(deadline: Deadline) -> Example:
    numbers = (4, 4, 4, 4, 5, 5)
    source = ThreePartition(numbers)
    printed, repaired = both_versions("3partition-to-multipartite-sum", source)
    answer, best = decided(source, deadline).answer, optimum(printed.target, deadline)
    wrong, right = threshold(printed), threshold(repaired)
    words = (
        f"The numbers {numbers} are a {answer}-instance, and the optimum is {best}. "
        f"The printed limit is {wrong}, and the repaired one {right}."
    )
    return Example(words, wrong, right, answer == "yes" and wrong < best == right)


def _slow_machines_overrated(deadline: Deadline) -> Example:
    slow = Fraction(1, 16)
    machines = [Machine("m0"), Machine("m1", slow), Machine("m2", slow), Machine("m3")]
    instance = Scheduling("total-completion", machines, [Job(part, 1, count=2, part=part) for part in "ab"])
    theorem = rounding.ENGINE.theorem
    assert theorem and theorem.as_printed
    printed, repaired = (
        min(instance.value(said.schedule) for said in run(instance, Known()) if said.schedule)
        for run in (theorem.as_printed, rounding.ENGINE.run)
    )
    best = optimum(instance, deadline)
    words = (
        f"Take speeds (1, {slow}, {slow}, 1), and two parts of two unit jobs each. As multiples of 2, all four speeds "
        f"become 2, and the schedule costs {printed}. The optimum is {best}, and with powers of 2 the algorithm "
        f"gives {repaired}."
    )
    return Example(words, printed, repaired, repaired <= 4 * best < printed)


ERRATA = (
    Erratum(
        id="multipartite-theorem-1",
        paper=PAPER,
        statement="Theorem 1, the limit",
        kind="misprint",
        printed="The limit on ΣCj is m(b + 1)/2, given as the sum of (s + 1)/2 over the 3m speeds s. "
        "No instance meets it.",
        repair="The speeds add up to mb, so that sum is m(b + 3)/2.",
        survives="The theorem, its instance and the rest of its proof. Theorem 2 is not affected.",
        name="3partition-to-multipartite-sum",
        example=_limit_out_of_reach,
    ),
    Erratum(
        id="multipartite-algorithm-1",
        paper=PAPER,
        statement="Algorithm 1 (Theorem 7), line 1",
        kind="misprint",
        printed="Speeds are rounded up to the nearest multiple of 2.",
        repair="Round up to the nearest power of 2, as the last paragraph of the proof assumes.",
        survives="Theorem 7, with its ratio of 4.",
        name="parts-lp-rounding",
        example=_slow_machines_overrated,
    ),
)
