"""What the papers say of the classes that an instance belongs to."""

from __future__ import annotations

from contextlib import suppress
from typing import NamedTuple

from hardsched.kernel.classes import three_field
from hardsched.kernel.errors import TooLargeError
from hardsched.problems import Scheduling
from hardsched.problems.results import Complexity
from hardsched.schedulers import choice
from hardsched.schedulers.engine import BASIC
from hardsched.schedulers.papers.cliques.conditions import PAPER as _CLIQUES
from hardsched.schedulers.papers.conflicts.classes import PAPER as _CONFLICTS
from hardsched.schedulers.papers.multipartite.parts import SUMS as _PARTS
from hardsched.schedulers.papers.nfold.family import SUMS as _NFOLD
from hardsched.schedulers.papers.paper import Paper
from hardsched.schedulers.papers.resources.model import PAPER as _RESOURCES


class _Hard(NamedTuple):
    """A class that a theorem shows to be hard. So is every class that contains it."""

    machines: str
    """The machine environments that contain the class's own."""
    features: str
    objectives: str
    detail: str
    paper: Paper
    statement: str
    for_unit_jobs: bool = True

    def is_within(self, class_: str) -> bool:
        machines, listed, objective = class_.split("|")
        features = set(listed.split(","))
        has_all = machines in self.machines and features.issuperset(self.features.split())
        return has_all and objective in self.objectives.split() and (self.for_unit_jobs or "pj=1" not in features)


_SUMS, _ALL = "ΣCj ΣwjCj", "Cmax ΣCj ΣwjCj"
_HARD = [
    _Hard("R", "cliques", _SUMS, "APX-hard", _CLIQUES, "the remark after Theorem 12"),
    _Hard("PQR", "cliques M(j)", _SUMS, "APX-hard", _CLIQUES, "Theorem 12", for_unit_jobs=False),
    _Hard("R", "multipartite", _ALL, "NP-hard to approximate within any constant", _PARTS, "Theorem 8"),
    _Hard("Q", "multipartite", _SUMS, "strongly NP-hard", _PARTS, "Theorem 1"),
    _Hard("Q", "multipartite", "Cmax", "strongly NP-hard", _PARTS, "Theorem 2"),
    _Hard("PQR", "conflicts blocking", "Cmax", "NP-hard, and hard to approximate", _CONFLICTS, "Theorems 2.2 and 3.5"),
    _Hard("PQR", "res", "Cmax", "APX-hard", _RESOURCES, "Theorem 14"),
    _Hard("PQR", "", "Cmax ΣwjCj", "NP-hard, and W[1]-hard in the number of machines", _NFOLD, "Theorem 3", False),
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
    hard = [
        Complexity(kind="hard", class_=own, detail=each.detail, citation=f"{each.paper.authors}, {each.statement}")
        for each in _HARD
        if each.is_within(own)
    ]
    return (*hard[:1], *[tractable[kind] for kind in ("FPT", "XP") if kind in tractable][:1])


def _on_one_machine(instance: Scheduling) -> Complexity:
    """Every hardness theorem needs a choice of machines. Without one, only the order of the jobs is left."""
    _, features, objective = three_field(instance).split("|")
    why = f"Smith's rule; {_NFOLD.authors}, Lemma 1" if instance.goal.is_sum else "any order without idle time"
    return Complexity(kind="polynomial", class_=f"1|{features}|{objective}", citation=why)
