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


def _merged_speeds(deadline: Deadline) -> Example:
    speeds = (2, 4, 6, 8)
    multiples, powers = {speed + speed % 2 for speed in speeds}, {1 << (speed - 1).bit_length() for speed in speeds}
    slow = Fraction(1, 16)
    pair = Scheduling("total-completion", [Machine("m0"), Machine("m1", slow)], [Job("j", 1, count=2, part="p")])
    theorem = rounding.ENGINE.theorem
    assert theorem and theorem.as_printed
    printed, repaired = (
        min(pair.value(said.schedule) for said in run(pair, Known()) if said.schedule)
        for run in (theorem.as_printed, rounding.ENGINE.run)
    )
    best = optimum(pair, deadline)
    words = (
        f"A step of the proof fails. The speeds {speeds} are multiples of 2 already. One "
        f"machine of each type merges into speed {sum(multiples)}, where the proof allows {2 * max(multiples)}. "
        f"Rounded to powers of 2, one of each type merges into speed {sum(powers)}. "
        f"With speeds below 1 the ratio fails too: 1 and {slow} both become 2, so two unit jobs of one part get a "
        f"machine each. That costs {printed}, the optimum is {best}, and the repaired algorithm gives {repaired}."
    )
    reproduced = sum(multiples) > 2 * max(multiples) and sum(powers) <= 2 * max(powers)
    return Example(words, sum(multiples), sum(powers), reproduced and repaired <= 4 * best < printed)


ERRATA = (
    Erratum(
        id="multipartite-theorem-1",
        paper=PAPER,
        statement="Theorem 1, the limit",
        kind="false as printed",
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
        example=_merged_speeds,
    ),
)
