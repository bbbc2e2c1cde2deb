"""What the papers say of the classes that an instance belongs to."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress

from hardsched.kernel.classes import three_field
from hardsched.kernel.errors import TooLargeError
from hardsched.problems import Scheduling
from hardsched.problems.results import Complexity
from hardsched.schedulers import choice
from hardsched.schedulers.engine import BASIC
from hardsched.schedulers.papers.cliques.conditions import AUTHORS as _CLIQUES
from hardsched.schedulers.papers.conflicts.classes import AUTHORS as _CONFLICTS
from hardsched.schedulers.papers.multipartite.parts import AUTHORS as _PARTS
from hardsched.schedulers.papers.nfold.family import AUTHORS as _NFOLD
from hardsched.schedulers.papers.resources.model import AUTHORS as _RESOURCES

_SUMS = ("ΣCj", "ΣwjCj")

# A class is hard if it contains one that a theorem shows to be: (machines, features, objective) → whether it does.
_HARD: list[tuple[Callable[[str, set[str], str], bool], str, str]] = [
    (
        lambda m, f, o: m == "R" and "cliques" in f and o in _SUMS,
        "APX-hard",
        f"{_CLIQUES}, the remark after Theorem 12",
    ),
    (
        lambda m, f, o: {"cliques", "M(j)"} <= f and "pj=1" not in f and o in _SUMS,
        "APX-hard",
        f"{_CLIQUES}, Theorem 12",
    ),
    (
        lambda m, f, o: m == "R" and "multipartite" in f,
        "NP-hard to approximate within any constant",
        f"{_PARTS}, Theorem 8",
    ),
    (lambda m, f, o: m == "Q" and "multipartite" in f and o in _SUMS, "strongly NP-hard", f"{_PARTS}, Theorem 1"),
    (lambda m, f, o: m == "Q" and "multipartite" in f, "strongly NP-hard", f"{_PARTS}, Theorem 2"),
    (
        lambda m, f, o: {"conflicts", "blocking"} <= f and o == "Cmax",
        "NP-hard, and hard to approximate",
        f"{_CONFLICTS}, Theorems 2.2 and 3.5",
    ),
    (lambda m, f, o: "res" in f and o == "Cmax", "APX-hard", f"{_RESOURCES}, Theorem 14"),
    (
        lambda m, f, o: "pj=1" not in f and o in ("Cmax", "ΣwjCj"),
        "NP-hard, and W[1]-hard in the number of machines",
        f"{_NFOLD}, Theorem 3",
    ),
]


def complexity(instance: Scheduling) -> tuple[Complexity, ...]:
    """A polynomial class that has the instance; or else its own class's hardness, and a parameter that tames it.

    The theorems here speak only of the basic objectives and features, so nothing is said of any other instance.
    """
    if BASIC.refusal(instance):
        return ()
    if len(instance.machines) == 1:
        return (_on_one_machine(instance),)
    tractable: dict[str, Complexity] = {}
    for engine in choice.ENGINES.values():
        theorem = engine.theorem
        with suppress(TooLargeError):
            if theorem and engine.exact and theorem.running_time not in tractable and not engine.refusal(instance):
                kind = theorem.running_time
                detail = {"FPT": f"FPT in {theorem.parameter}", "XP": f"polynomial for fixed {theorem.parameter}"}
                tractable[kind] = Complexity(
                    kind=kind, class_=theorem.class_, detail=detail.get(kind), citation=theorem.citation
                )
        if "polynomial" in tractable:
            return (tractable["polynomial"],)
    own = three_field(instance)
    machines, features, objective = own.split("|")
    hard = [
        Complexity(kind="hard", class_=own, detail=detail, citation=citation)
        for contains, detail, citation in _HARD
        if contains(machines, set(features.split(",")), objective)
    ]
    return (*hard[:1], *[tractable[kind] for kind in ("FPT", "XP") if kind in tractable][:1])


def _on_one_machine(instance: Scheduling) -> Complexity:
    """Every hardness theorem needs a choice of machines. Without one, only the order of the jobs is left."""
    _, features, objective = three_field(instance).split("|")
    why = "any order without idle time" if objective == "Cmax" else f"Smith's rule; {_NFOLD}, Lemma 1"
    return Complexity(kind="polynomial", class_=f"1|{features}|{objective}", citation=why)
