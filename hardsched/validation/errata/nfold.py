"""Knop and Koutecký: scheduling by n-fold integer programming."""

from __future__ import annotations

from fractions import Fraction
from itertools import count

from hardsched.kernel.numbers import ratio
from hardsched.problems import BinPacking, Job, Machine, Scheduling
from hardsched.processes.deadline import Deadline
from hardsched.validation.errata.findings import Erratum, Example, both_versions, decided, optimum, threshold

PAPER = "Knop and Koutecký"


def _packing(source: BinPacking, expected: str, deadline: Deadline) -> Example:
    printed, repaired = both_versions("binpacking-to-weighted", source)
    answer, best = decided(source, deadline).answer, optimum(printed.target, deadline)
    wrong, right = threshold(printed), threshold(repaired)
    words = (
        f"The items {tuple(source.sizes)} with {source.bins} bins of size {source.capacity} are a {answer}-instance, "
        f"with optimum {best}: the printed threshold is {wrong}, and the repaired one {right}."
    )
    fits = answer == "yes"
    return Example(words, wrong, right, answer == expected and (best <= wrong) != fits and (best <= right) == fits)


def _wrong_both_ways(deadline: Deadline) -> Example:
    accepted = _packing(BinPacking(3, (2, 2, 2, 2, 2, 1, 1), 4), "no", deadline)
    rejected = _packing(BinPacking(4, (3, 3, 1, 1), 2), "yes", deadline)
    words = f"It fails both ways. {accepted.words} {rejected.words}"
    return accepted._replace(words=words, reproduced=accepted.reproduced and rejected.reproduced)


def _dropped_factor(deadline: Deadline) -> Example:
    p, w = 1, 2
    best = optimum(Scheduling("weighted-completion", [Machine("m")], [Job("j", time=p, weight=w)]), deadline)
    wrong, right = ratio(p**2 + p * w, 2), ratio(p**2 * Fraction(w, p) + p * w, 2)
    words = (
        f"One job with p = {p} and w = {w} costs {best}. "
        f"The printed formula gives {wrong}, and the repaired one {right}."
    )
    return Example(words, wrong, right, wrong != best == right)


def _integer_makespan(deadline: Deadline) -> Example:
    p, speed = 1, 2
    best = optimum(Scheduling("makespan", [Machine("m", speed)], [Job("j", time=p)]), deadline)
    wrong = next(limit for limit in count() if p <= speed * limit)
    right = next(ratio(load, speed) for load in count() if p <= load)
    words = (
        f"One job of length {p} on a machine of speed {speed} has makespan {best}. The least integer T that meets "
        f"constraint (6) is {wrong}, and the least multiple of 1/{speed} is {right}."
    )
    return Example(words, wrong, right, wrong > best == right)


def _graver_bound(deadline: Deadline) -> Example:
    a, r, s = 1, 1, 4
    t = s + 1
    # The first entry fixes all others, so this vector and its negative are the whole Graver basis.
    element = [1]
    while len(element) < t:
        element.append(sum(element))
    wrong, right = t * a ** (r + s), t * ((r + s) * a) ** (r + s)
    words = (
        f"Let A1 be one row of zeros, and let the {s} rows of A2 say that each of {t} variables, after the first, is "
        f"the sum of those before it. The kernel is a line, and its primitive vector is {tuple(element)}. "
        f"The quoted bound is {wrong}, and the repaired one {right}."
    )
    return Example(words, wrong, right, wrong < max(element) <= right)


ERRATA = (
    Erratum(
        id="nfold-graver-bound",
        paper=PAPER,
        statement="The bound on the Graver basis, quoted after Theorem 6",
        kind="false as printed",
        printed="The entries of the Graver basis of the bimatrix A are at most t·a^(r+s). The paper cites a lemma "
        "for this. We have not read that lemma, so this entry concerns only the bound as quoted.",
        repair="Cramer's rule and Hadamard's inequality give t·((r + s)·a)^(r+s).",
        survives="The bound still depends on the parameters alone, which is what the fixed-parameter results need. "
        "We have not rederived the running time in Theorem 7.",
        example=_graver_bound,
    ),
    Erratum(
        id="nfold-corollary-1",
        paper=PAPER,
        statement="Corollary 1",
        kind="misprint",
        printed="A machine costs the sum over the job types j of zj²/2 + xj·pj·wj/2.",
        repair="zj²/2 takes the factor ρ(j) − ρ(j+1), where ρ = w/p, and 0 after the last type. "
        "Equation (3) has this factor.",
        survives="Theorems 1 and 2: Sections 4.3 and 4.4 use the formula with the factor.",
        example=_dropped_factor,
    ),
    Erratum(
        id="nfold-theorem-3",
        paper=PAPER,
        statement="Theorem 3, the threshold in Section 3",
        kind="misprint",
        printed="A tight instance of bin packing is a yes-instance exactly when there is a schedule of cost "
        "kB²/2 + kB.",
        repair="The threshold is kB²/2 + Σo²/2, over the item sizes o, as the displayed sums before it give.",
        survives="The theorem, its instance and its argument. The part on makespan is not affected.",
        name="binpacking-to-weighted",
        example=_wrong_both_ways,
    ),
    Erratum(
        id="nfold-theorem-1-speeds",
        paper=PAPER,
        statement="Theorem 1, machines with speeds in Section 4.1",
        kind="gap filled",
        printed="The least makespan T is found by binary search, with T a natural number. The paragraph on speeds "
        "changes the constraint, and does not return to the search.",
        repair="With speeds, search over the values (integer load)/speed.",
        survives="Theorem 1 and its program.",
        name="nfold-speeds-makespan",
        example=_integer_makespan,
    ),
)
