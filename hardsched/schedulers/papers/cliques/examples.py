"""Small instances of the paper's classes, for `validate`."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

from hardsched.kernel.numbers import ratio
from hardsched.problems import Job, Machine, Scheduling
from hardsched.schedulers.engine import Pick

_CLIQUES = ("a", "b", "c", None)
_TIMES = (1, 2, 5, 0)


def identical(pick: Pick, jobs: int) -> Scheduling:
    ids = _ids(pick)
    return _instance(pick, ids, jobs, lambda clique: {"time": pick(_TIMES)})


def unit(pick: Pick, jobs: int) -> Scheduling:
    ids, time = _ids(pick), pick((1, 3, 0))
    return _instance(pick, ids, jobs, lambda clique: {"time": time, "eligible": _eligible(pick, ids)})


def two_cliques(pick: Pick, jobs: int) -> Scheduling:
    """Up to three jobs have few options, so that a search lists them all quickly."""
    spare, (short, long) = (pick((0, 1, -1)), pick(((1, 2), (2, 3), (1, 5), (0, 1)))) if jobs > 3 else (0, (2, 3))
    ids = [f"m{i}" for i in range(max(2, (jobs + 1) // 2) + spare)]
    homes = (ids[:1], (), ids[1:2], ids[:2], ids)[: 5 if jobs > 3 else 2]

    def times(clique: str | None) -> dict[str, Any]:
        return {"time": long, "times": dict.fromkeys(pick(homes), short)}

    return _instance(pick, ids, jobs, times, cliques=("a", "b"))


def restricted_by_clique(pick: Pick, jobs: int) -> Scheduling:
    ids = _ids(pick)
    allowed = _per_clique(lambda: _eligible(pick, ids))
    # A job without a clique is one more clique, and the work grows with the factorial of their number.
    cliques = _CLIQUES if jobs <= 4 else _CLIQUES[:-1]
    return _instance(pick, ids, jobs, lambda clique: {"time": pick(_TIMES), "eligible": allowed(clique)}, cliques)


def copies(pick: Pick, jobs: int) -> Scheduling:
    ids = _ids(pick)
    times = _per_clique(lambda: {id_: pick(_TIMES) for id_ in ids})
    return _instance(pick, ids, jobs, lambda clique: {"times": times(clique), "eligible": _eligible(pick, ids)})


def unrelated(pick: Pick, jobs: int) -> Scheduling:
    ids = _ids(pick)
    return _instance(pick, ids, jobs, lambda clique: _any_times(pick, ids))


def weighted(pick: Pick, jobs: int) -> Scheduling:
    """Few kinds of jobs, so that cliques and machines repeat."""
    ids = _ids(pick)
    kinds = [{**_any_times(pick, ids), "weight": pick((1, 3, ratio(1, 2), 0))} for _ in range(min(jobs, 3))]
    return _instance(pick, ids, jobs, lambda clique: pick(kinds), objective="weighted-completion")


def _ids(pick: Pick) -> list[str]:
    return [f"m{i}" for i in range(pick((2, 3, 1)))]


def _eligible(pick: Pick, ids: Sequence[str]) -> Sequence[str] | None:
    return pick((None, ids[:2], ids[-2:], ids[:1]))


def _any_times(pick: Pick, ids: Sequence[str]) -> dict[str, Any]:
    return {"time": pick(_TIMES), "times": pick((None, {ids[0]: 3}, {ids[-1]: 1})), "eligible": pick((None, ids[:2]))}


def _per_clique(make: Callable[[], Any]) -> Callable[[str | None], Any]:
    made: dict[str | None, Any] = {}

    def of(clique: str | None) -> Any:
        if clique is None or clique not in made:
            made[clique] = make()
        return made[clique]

    return of


def _instance(
    pick: Pick,
    ids: Sequence[str],
    jobs: int,
    fields: Callable[[str | None], dict[str, Any]],
    cliques: Sequence[str | None] = _CLIQUES,
    objective: str = "total-completion",
) -> Scheduling:
    speed = pick((1, ratio(3, 2)))
    made: list[Job] = []
    while jobs:
        clique, count = pick(cliques), pick((1, 2)[:jobs])
        made.append(Job(f"j{len(made)}", clique=clique, count=count, **fields(clique)))
        jobs -= count
    return Scheduling(objective, [Machine(id_, speed) for id_ in ids], made)
