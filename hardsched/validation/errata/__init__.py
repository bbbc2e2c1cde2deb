"""What the papers print and what holds instead: a module per paper. Each counterexample is built and solved anew."""

from __future__ import annotations

from hardsched.processes.deadline import Deadline
from hardsched.validation.errata import cliques, conflicts, multipartite, nfold, resources
from hardsched.validation.errata.findings import Errata, Erratum

__all__ = ["Errata", "Erratum", "replay"]

_SECONDS = 120


def replay(deadline: Deadline | None = None) -> Errata:
    """A counterexample that is not settled by the deadline counts as not reproduced."""
    deadline = deadline or Deadline(_SECONDS)
    papers = (cliques, multipartite, nfold, conflicts, resources)
    errata = [erratum.replayed(deadline) for paper in papers for erratum in paper.ERRATA]
    return Errata(holds=all(erratum.reproduced is not False for erratum in errata), errata=errata)
