"""What the papers say of the classes that an instance belongs to."""

from __future__ import annotations

from contextlib import suppress

from hardsched.kernel.classes import three_field
from hardsched.kernel.errors import TooLargeError
from hardsched.problems import Scheduling
from hardsched.problems.results import Complexity
from hardsched.schedulers import choice
from hardsched.schedulers.engine import BASIC
from hardsched.schedulers.papers.conflicts import long_equal
from hardsched.schedulers.papers.conflicts.classes import PAPER as _CONFLICTS
from hardsched.schedulers.papers.conflicts.graphs import conflict_graph, two_colouring
from hardsched.schedulers.papers.hardness import fact, hard_and_open
from hardsched.schedulers.papers.nfold.family import SUMS as _NFOLD


def complexity(instance: Scheduling) -> tuple[Complexity, ...]:
    """A polynomial class that has the instance; or else what is hard or open, and a parameter that tames it.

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
    if not long_equal.ENGINE.refusal(instance) and two_colouring(conflict_graph(instance)) is not None:
        class_ = "P|conflicts,blocking|Cmax, long blocking, equal system times, bipartite graph"
        return (fact(_CONFLICTS, "polynomial", class_, None, "Theorem 2.3, with Kőnig's theorem for the set"),)
    hard = hard_and_open(instance, three_field(instance))
    if hard and hard[0].kind == "polynomial":
        return (hard[0],)
    return (*hard, *[tractable[kind] for kind in ("FPT", "XP") if kind in tractable][:1])


def _on_one_machine(instance: Scheduling) -> Complexity:
    """Every hardness theorem needs a choice of machines. Without one, only the order of the jobs is left."""
    _, features, objective = three_field(instance).split("|")
    why = f"Smith's rule; {_NFOLD.authors}, Lemma 1" if instance.goal.is_sum else "any order without idle time"
    return Complexity(kind="polynomial", class_=f"1|{features}|{objective}", citation=why)
