"""How quick the checker is: `python -m benchmarks.checker [--quick] [--only WORD]`.

Schedules are timed against `json.load` on the same two files, and proofs against the search that found them. Each
figure is the CPU time or the peak memory of a fresh process. Interleaved placements are timed in this one, against a
quarter as many.
"""

from __future__ import annotations

import argparse
import json
import resource
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress
from functools import partial
from itertools import combinations
from multiprocessing import get_context
from pathlib import Path
from random import Random
from typing import Any

import hardsched
from benchmarks import trains
from hardsched.kernel.lrat import check_refutation
from hardsched.sat import cadical

OBJECTIVES = ("makespan", "total-completion", "weighted-completion")
SCHEDULES = (
    "loads",
    "loads, starts",
    "loads, shuffled",
    "loads, rejected",
    "cliques, eligible",
    "few resources",
    "many resources",
    "sparse conflicts",
    "dense conflicts",
    "star conflicts",
    "conflicts, rejected",
    "speeds",
    "p/q times",
    "interleaved counts",
    "long eligible",
)
SLOT = 100


def write_case(case: str, size: int, folder: Path) -> None:
    """Job i runs on machine i mod m, in time slot i div m. Odd machines block at other moments than even ones."""
    random = Random(0)
    objective = OBJECTIVES[SCHEDULES.index(case) % 3]
    width = {"dense conflicts": int(size**0.5) // 2 * 2, "star conflicts": size // 10}.get(case, 1000)
    width = size // 2 if case == "long eligible" else width
    machines: list[dict[str, Any]] = [{"id": f"m{i}"} for i in range(width)]
    jobs, placements = [], []
    for i in range(size):
        slot, on = divmod(i, width)
        job: dict[str, Any] = {"id": f"j{i}", "time": random.randint(1, SLOT - 1)}
        placement: dict[str, Any] = {"job": job["id"], "machine": f"m{on}", "start": slot * SLOT}
        if objective == "weighted-completion":
            job["weight"] = random.randint(2, 20)
        if case == "cliques, eligible":
            job.update(clique=f"c{slot}", eligible=[f"m{(on + step) % width}" for step in (0, 7, 31)])
        elif case == "few resources":
            job["resources"] = [f"r{(on + slot) % width}"]
        elif case == "many resources":
            job["resources"] = [f"r{(on + slot) % width}.{slot // 2}"]
        elif "conflicts" in case:
            job.update(time=random.randint(45, 50), blocking=[random.randint(1, 3), random.randint(1, 3)])
            placement["start"] += 20 * (on % 2 if case != "star conflicts" else on > 0) + random.randrange(10)
        elif case == "p/q times":
            job["time"] = f"{job['time']}/{random.randint(2, 7)}"
            placement["start"] = f"{3 * slot * SLOT + 1}/3"
        elif case == "interleaved counts":
            job["count"] = 3
            placement.update(count=3, every=(size // width + 1) * SLOT)
        elif case == "long eligible":
            job["id"] = placement["job"] = "j0"
        if case in ("loads", "cliques, eligible", "speeds", "long eligible"):
            del placement["start"]
        jobs.append(job)
        placements.append(placement)
    if case == "speeds":
        machines = [{**machine, "speed": f"{random.randint(2, 12)}/2"} for machine in machines]
    elif case == "long eligible":
        jobs = [{**jobs[0], "count": size, "eligible": [machine["id"] for machine in machines]}]
    elif case == "loads, shuffled":
        random.shuffle(placements)
    elif case == "loads, rejected":
        placements[-1]["start"] = 0
    elif case == "conflicts, rejected":
        placements[-1]["start"] = placements[-2]["start"]
    instance = {"objective": objective, "machines": machines, "jobs": jobs}
    if "conflicts" in case:
        instance["conflicts"] = [[f"m{a}", f"m{b}"] for a, b in conflict_graph(case, width)]
    for kind, keys in (("scheduling", instance), ("schedule", {"placements": placements})):
        (folder / f"{kind}.json").write_text(json.dumps({"format": "hardsched/1", "kind": kind, **keys}))


def conflict_graph(case: str, machines: int) -> list[tuple[int, int]]:
    if case == "dense conflicts":
        return [(a, b) for a in range(0, machines, 2) for b in range(1, machines, 2)]
    if case == "star conflicts":
        return [(0, b) for b in range(1, machines)]
    return [(a, (a + step) % machines) for a in range(machines) for step in (1, 7, 31)]


def load(folder: Path) -> object:
    with (folder / "scheduling.json").open() as instance, (folder / "schedule.json").open() as schedule:
        return json.load(instance), json.load(schedule)


def check(folder: Path, feasible: bool) -> object:
    result = None
    with suppress(hardsched.Violation):
        result = hardsched.check(folder / "scheduling.json", folder / "schedule.json")
    if (result is not None) != feasible:
        raise RuntimeError("the checker's verdict is wrong")
    return result


def formulas(quick: bool) -> Iterator[tuple[str, list[list[int]]]]:
    random = Random(1)
    for variables in (150,) if quick else (200, 240):
        triples = (random.sample(range(1, variables + 1), 3) for _ in range(variables * 9 // 2))
        yield f"random 3-SAT, {variables} variables", [[random.choice((v, -v)) for v in each] for each in triples]
    holes = 7 if quick else 9
    yield f"pigeonhole, {holes} holes", coloring(holes + 1, list(combinations(range(holes + 1), 2)), holes)
    vertices = 60 if quick else 130
    edges = random.sample(list(combinations(range(vertices), 2)), vertices * 15 // 2)
    yield f"5-colouring, {vertices} vertices", coloring(vertices, edges, 5)


def coloring(vertices: int, edges: list[tuple[int, int]], colors: int) -> list[list[int]]:
    rows = [[vertex * colors + color + 1 for color in range(colors)] for vertex in range(vertices)]
    return rows + [[-x, -y] for a, b in edges for x, y in zip(rows[a], rows[b])]


def search(clauses: list[list[int]], proof: Path | None) -> None:
    if cadical.solve(clauses, proof) != "unsatisfiable":
        raise RuntimeError("the formula is satisfiable")


def replay(clauses: list[list[int]], proof: Path, deletions: bool = True) -> None:
    with proof.open("rb") as lines:
        check_refutation(clauses, lines if deletions else (line for line in lines if b"d" not in line))


def measured(work: Callable[[], object]) -> tuple[float, float]:
    """CPU seconds, without freeing the result, and the peak memory in MiB."""
    start = time.process_time()
    _result = work()
    seconds = time.process_time() - start
    return seconds, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


def fresh(function: Callable[..., object], *arguments: object) -> tuple[float, float]:
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return pool.submit(measured, partial(function, *arguments)).result()


def row(*cells: object) -> None:
    print("|", " | ".join(f"{cell:.2f}" if isinstance(cell, float) else str(cell) for cell in cells), "|", flush=True)


def head(*titles: str) -> None:
    print()
    row(*titles)
    row(*["---"] * len(titles))


def time_schedules(cases: list[str], size: int, folder: Path) -> None:
    head(f"{size:,} jobs", "objective", "json.load s", "check s", "ratio", "MiB", "check ×10", "json.load ×10")
    for case in cases:
        figures = []
        for jobs in (size // 10, size):
            fresh(write_case, case, jobs, folder)
            figures.append((fresh(load, folder)[0], *fresh(check, folder, "rejected" not in case)))
        (small_load, small_check, _), (loading, checking, memory) = figures
        growth = checking / small_check, loading / small_load
        row(case, OBJECTIVES[SCHEDULES.index(case) % 3], loading, checking, checking / loading, round(memory), *growth)


def time_trains(quick: bool) -> None:
    """Four times the placements would take 16 times as long if the time were quadratic."""
    head("placements with `every`", "n", *(f"{place} s (×4)" for place in trains.PLACES))
    for name, shape in trains.SHAPES.items():
        size = (400 if shape is trains.unrelated_periods else 8000) // (10 if quick else 1)
        cells = []
        for place in trains.PLACES:
            cases = (trains.scheduled(list(shape(n)), place) for n in (size // 4, size))
            small, large = (measured(partial(instance.value, schedule))[0] for instance, schedule in cases)
            cells.append(f"{large:.2f} ({large / small:.1f})")
        row(name, f"{size:,}", *cells)


def time_proofs(quick: bool, proof: Path) -> None:
    head("formula", "bare search s", "with proof s", "replay s", "ratio", "proof MiB", "replay MiB", "no deletions MiB")
    idle = fresh(int)[1]
    for name, clauses in formulas(quick):
        bare, searching = fresh(search, clauses, None)[0], fresh(search, clauses, proof)[0]
        (replaying, memory), (_, hoarding) = fresh(replay, clauses, proof), fresh(replay, clauses, proof, False)
        sizes = proof.stat().st_size / 2**20, max(0.0, memory - idle), max(0.0, hoarding - idle)
        row(name, bare, searching, replaying, replaying / searching, *sizes)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="50,000 jobs and small formulas")
    parser.add_argument(
        "--only", nargs="+", default=[""], metavar="WORD", help="the cases with a word, or 'trains' or 'proofs'"
    )
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        if cases := [case for case in SCHEDULES if any(word in case for word in options.only)]:
            time_schedules(cases, 50_000 if options.quick else 10**6, Path(folder))
        if any(word in "trains" for word in options.only):
            time_trains(options.quick)
        if any(word in "proofs" for word in options.only):
            time_proofs(options.quick, Path(folder) / "proof.lrat")


if __name__ == "__main__":
    main()
