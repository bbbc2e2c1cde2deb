"""What the papers' tables say of a class beyond their exact algorithms: what is hard, and what they leave open.

Each function takes an instance that no polynomial method covers, and its three-field class. It gives the sharpest
statements on classes that contain the instance, or none if its paper has nothing to say.
"""

from __future__ import annotations

from collections.abc import Iterator

from hardsched.kernel.classes import has_eligibility, machine_environment
from hardsched.problems import Scheduling
from hardsched.problems.results import Complexity
from hardsched.schedulers.conditions import one_weight
from hardsched.schedulers.papers.cliques import conditions as cliques
from hardsched.schedulers.papers.cliques.feasibility import named_cliques
from hardsched.schedulers.papers.conflicts import classes as conflicts
from hardsched.schedulers.papers.multipartite.parts import SUMS as _PARTS
from hardsched.schedulers.papers.nfold.family import SUMS as _NFOLD
from hardsched.schedulers.papers.paper import Paper
from hardsched.schedulers.papers.resources import model as resources


def fact(paper: Paper, kind: str, class_: str, detail: str | None, statement: str) -> Complexity:
    return Complexity(kind=kind, class_=class_, detail=detail, citation=f"{paper.authors}, {statement}")


def _has_unit_jobs(own: str) -> bool:
    return "pj=1" in own.split("|")[1].split(",")


def _of_cliques(instance: Scheduling, own: str) -> Iterator[Complexity]:
    paper, machines = cliques.PAPER, machine_environment(instance)
    if not instance.goal.is_sum or "clique" not in instance.features:
        return
    is_plain = not cliques.plain_sum(instance)
    if machines == "R":
        is_narrow = is_plain and not has_eligibility(instance)
        if is_narrow and None not in (names := {job.clique for job in instance.jobs}) and len(names) <= 2:
            yield fact(paper, "hard", "R|2 cliques|ΣCj", "strongly NP-hard, even with three times", "Theorem 13")
        elif is_narrow and not cliques.has_more_durations(instance, 2):
            yield fact(paper, "hard", "R|cliques,pij∈{p1,p2}|ΣCj", "strongly NP-hard", "Theorem 15")
        else:
            yield fact(paper, "hard", own, "APX-hard", "the remark after Theorem 12")
    elif has_eligibility(instance) and not _has_unit_jobs(own):
        if cliques.restricted_by_clique(instance):
            yield fact(paper, "hard", own, "APX-hard", "Theorem 12")
            return
        class_ = "P|cliques,M(k)|ΣCj"
        if all(sum(job.count for job in clique) <= 2 for clique in named_cliques(instance)):
            yield fact(paper, "hard", class_, "strongly NP-hard, even with two jobs a clique", "Theorem 14")
        else:
            yield fact(paper, "hard", class_, "APX-hard", "Theorem 12")
        yield fact(paper, "open", class_, "open as to whether a constant ratio is possible", "Section 5")
    elif machines == "Q" and is_plain and not has_eligibility(instance):
        yield fact(paper, "open", "Q|cliques|ΣCj", None, "Section 5")


def _of_parts(instance: Scheduling, own: str) -> Iterator[Complexity]:
    machines, features, _ = own.split("|")
    if "part" not in instance.features:
        return
    if machines == "P":
        if own == "P|multipartite,pj=1|Cmax":
            yield fact(_PARTS, "polynomial", own, None, "Previous Work")
        elif own == "P|multipartite|Cmax":
            yield fact(_PARTS, "hard", own, "NP-hard", "Table 1")
            yield fact(_PARTS, "PTAS", own, "approximable by an EPTAS", "Table 1")
        return
    if machines == "R":
        yield fact(_PARTS, "hard", own, "NP-hard to approximate within any constant, even with two parts", "Theorem 8")
        return
    is_sum = instance.goal.is_sum
    theorem = "Theorem 1" if is_sum else "Theorem 2"
    yield fact(_PARTS, "hard", own, "strongly NP-hard where the number of parts is unbounded", theorem)
    if features in ("multipartite", "multipartite,pj=1") and not one_weight(instance):
        if is_sum and not _has_unit_jobs(own):
            yield fact(_PARTS, "open", "Q|k-partite|ΣCj", "open for a fixed number k of parts", "Open Problems")
        class_ = f"Q|multipartite|{'ΣCj' if is_sum else 'Cmax'}"
        yield fact(_PARTS, "open", class_, "open as to its best ratio", "Open Problems")


def _of_conflicts(instance: Scheduling, own: str) -> Iterator[Complexity]:
    """Both theorems need two positive blocking times."""
    if instance.goal.is_sum or not instance.conflicts or not any(all(job.blocking) for job in instance.jobs):
        return
    theorem = "Theorem 3.5" if conflicts.long_flaw(instance) else "Theorem 2.2"
    yield fact(conflicts.PAPER, "hard", own, "NP-hard to approximate within m^(1−ε)", theorem)


def _of_resources(instance: Scheduling, own: str) -> Iterator[Complexity]:
    """The paper's Tables 1 and 2. B is the most shared resources that one job needs."""
    paper, machines = resources.PAPER, len(instance.machines)
    if instance.goal.is_sum or not instance.shared_resources:
        return
    is_inside = not (paper.scope.refusal(instance) or resources.general_flaw(instance))
    if not resources.degree_flaw(instance):
        if is_inside:
            yield fact(paper, "hard", "Pm|M(j),res,B=1|Cmax", "NP-hard, even on two machines", "Table 2")
            yield fact(paper, "PTAS", "Pm|M(j),res,B=1|Cmax", "approximable by a PTAS for each fixed m", "Theorem 10")
        return
    if machines > 2 and all(job.eligible is not None and len(set(job.eligible)) == 1 for job in instance.jobs):
        detail = "NP-hard to approximate within n^(1−ε) where m and B are unbounded, even on dedicated machines"
        yield fact(paper, "hard", own, detail, "Theorem 11")
        return
    if machines > 2:
        yield fact(paper, "hard", own, "APX-hard where B is unbounded, even on three machines", "Theorem 14")
    elif is_inside:
        yield fact(paper, "hard", "P2|M(j),res|Cmax", "NP-hard, and APX-hard where B is unbounded", "Table 2")
    if is_inside and resources.unit_flaw(instance):
        yield fact(paper, "open", "Pm|M(j),res|Cmax", "open as to a PTAS for fixed m and B ≥ 2", "Section 5.1")
    elif is_inside:
        yield fact(paper, "open", "Pm|M(j),res,pj=1|Cmax", "open for fixed m ≥ 3 and B ≥ 2", "Table 1")


def _of_bin_packing(instance: Scheduling, own: str) -> Iterator[Complexity]:
    if not _has_unit_jobs(own) and (not instance.goal.is_sum or one_weight(instance)):
        yield fact(_NFOLD, "hard", own, "NP-hard, and W[1]-hard in the number of machines", "Theorem 3")


def hard_and_open(instance: Scheduling, own: str) -> list[Complexity]:
    """The statements of the first paper that has any."""
    papers = (_of_cliques, _of_parts, _of_conflicts, _of_resources, _of_bin_packing)
    return next((facts for paper in papers if (facts := list(paper(instance, own)))), [])
