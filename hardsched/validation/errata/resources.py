"""Dósa, Kellerer and Tuza: restricted assignment with resource constraints."""

from __future__ import annotations

from dataclasses import replace
from itertools import count

from hardsched.problems import MaxSat
from hardsched.processes.deadline import Deadline
from hardsched.reductions.catalogue import named
from hardsched.validation.errata.findings import Erratum, Example, decided

PAPER = "Dósa, Kellerer and Tuza"


def _equality(deadline: Deadline) -> Example:
    formula = MaxSat(1, [(1,), (-1,)])
    graph = named("max2sat3-to-clique-cover").apply(formula).target
    cover = next(k for k in count(1) if decided(replace(graph, k=k), deadline).answer == "yes")
    bound = 4 * formula.variables + len(formula.clauses) - max(formula.value({1: value}) for value in (False, True))
    words = (
        f"For (x)(¬x) the right side is {bound}, so the strict inequality allows at most {bound - 1} cliques. "
        f"The least cover has {cover}."
    )
    return Example(words, bound - 1, bound, cover == bound)


ERRATA = (
    Erratum(
        id="resources-theorem-13-normal-form",
        paper=PAPER,
        statement="Theorem 13, the normal form",
        kind="gap filled",
        printed="Without loss of generality each variable occurs with both signs, as one that does not can be set, "
        "and a variable in three clauses is positive in two. This is right, and the details are left to the reader.",
        repair="Setting a variable can leave another with one sign, so repeat the step, and count the clauses that it "
        "satisfies. n and m are those of what is left, which may be empty. The maps undo the setting and the flips.",
        survives="The theorem and its proof.",
        name="max2sat3-to-clique-cover",
    ),
    Erratum(
        id="resources-inequality-27",
        paper=PAPER,
        statement="Theorem 13, inequality (27)",
        kind="doubt about our copy",
        printed="Opt(G) < 4n + m − Opt(Φ). Most likely the conversion to text made the sign strict.",
        repair="Read ≤, as the next line does. With (26), the two sides are always equal.",
        survives="The theorem and its proof.",
        name="max2sat3-to-clique-cover",
        example=_equality,
    ),
)
