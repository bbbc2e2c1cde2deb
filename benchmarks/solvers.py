"""Wall time to a proved optimum: `hardsched.solve` against its peers, on the shuffled output of every family."""

from __future__ import annotations

import argparse
import os
import platform
import tempfile
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from pathlib import Path

import hardsched
from benchmarks import peers
from benchmarks.runs import Log, Run, capped, warm_up
from benchmarks.scores import OURS, Row, summary
from hardsched.generators.families import draw
from hardsched.generators.planting import Planted
from hardsched.problems import Scheduling
from hardsched.reductions import catalogue
from hardsched.reductions.reduction import Step
from hardsched.reductions.shuffle import shuffled

SIZES = {
    "max3sat6-to-cliques": (216, 432, 864, 1_728, 3_456),
    "max3sat6-to-unrelated-cliques": (216, 360, 576),
    "3satstar-to-two-cliques": (96, 192, 336, 480, 720),
    "3satstar-to-small-cliques": (240, 720, 1_920, 4_800),
    "3satstar-to-two-times": (2_376, 5_364, 14_940, 38_304),
    "3partition-to-multipartite-sum": (360, 540, 1_944, 6_084, 16_524),
    "3partition-to-multipartite-makespan": (360, 540, 1_944, 6_084, 16_524),
    "3sat-to-bipartite-sum": (33, 65, 130, 260),
    "3sat-to-bipartite-makespan": (33, 65, 130, 260, 520),
    "binpacking-to-makespan": (12, 20, 28, 36, 44),
    "binpacking-to-weighted": (12, 20, 28, 36),
    "independent-set-to-conflicts": (10, 20, 30, 40, 50),
    "colorable-subgraph-to-conflicts": (12, 24, 36, 48, 60),
    "coloring-to-dedicated": (50, 80, 110, 130),
    "coloring-to-three-machines": (24, 42, 60, 90, 120),
}
"""In jobs, as `generate` takes them."""

DIRECT_SIZES = {
    "max3sat6-to-cliques": 720,
    "max3sat6-to-unrelated-cliques": 720,
    "3satstar-to-two-cliques": 480,
    "3satstar-to-small-cliques": 480,
    "3satstar-to-two-times": 59_880,
}
"""The jobs that a formula of 30 variables gives."""
_CHECK_SECONDS = 60.0


@dataclass(frozen=True)
class Case:
    """Built on first use, which a resumed run may never come to."""

    name: str
    yes: bool
    size: int
    seed: int

    @cached_property
    def generated(self) -> Planted:
        return draw(self.name, self.size, self.yes, self.seed, {})

    @cached_property
    def step(self) -> Step:
        return catalogue.named(self.name).apply(self.generated.source)

    @cached_property
    def instance(self) -> Scheduling:
        return shuffled(self.step.target, self.seed)

    @property
    def label(self) -> str:
        return f"{self.name}, {'yes' if self.yes else 'no'}, {self.size}"

    def key(self, what: str, limit: float) -> dict[str, object]:
        return {"family": self.name, "yes": self.yes, "size": self.size, "seed": self.seed, what: limit}

    def planted(self) -> Run:
        return Run("feasible", str(self.step.target.value(self.step.forward(self.generated.solution))))

    def solved_by(self, solver: str, limit: float) -> Run:
        return capped(partial(peers.PEERS.get(solver, _ours), self.instance, limit), limit)


def _ours(instance: Scheduling, seconds: float) -> tuple[object, ...]:
    result = hardsched.solve(instance, time_limit=seconds)
    return result.status, result.value


def series(cases: Sequence[Case], limit: float, log: Log) -> Iterator[Row]:
    """A peer that runs out of time or memory is dropped, and the series ends one size after the last of them."""
    active = list(peers.PEERS)
    for case in cases:
        runs = {
            solver: log.once(case.key(solver, limit), partial(case.solved_by, solver, limit))
            for solver in (OURS, *active)
        }
        planted = log.once(case.key("planted", limit), case.planted).value if case.yes else None
        yield (row := Row(case.label, runs, limit, planted))
        if not active:
            return
        active = [peer for peer in active if row.verdict(peer) in ("solved", "wrong")]


def solver_table(names: Sequence[str], options: argparse.Namespace, log: Log) -> Iterator[str]:
    solvers, rows = (OURS, *peers.PEERS), []
    yield from _header("family, answer, jobs", *solvers, "ratio")
    for name in names:
        for yes in (True, False):
            cases = [Case(name, yes, size, options.seed) for size in SIZES[name][: 1 if options.quick else None]]
            for row in series(cases, options.limit, log):
                rows.append(row)
                yield _line(row.name, *map(row.cell, solvers), "" if row.ratio is None else f"{row.ratio:.2f}")
    yield ""
    yield from summary(rows)


def direct_table(names: Sequence[str], options: argparse.Namespace, log: Log) -> Iterator[str]:
    yield from _header("family, answer, jobs", "certify --direct", "check", "CP-SAT, no proof", "CP-SAT / certify")
    rows, limit = [], options.limit
    for name in names:
        case = Case(name, False, SIZES[name][0] if options.quick else DIRECT_SIZES[name], options.seed)
        with tempfile.TemporaryDirectory() as folder:
            bundle = Path(folder) / "bundle"
            ours = log.once(case.key("certify", limit), partial(_certified, case, bundle, limit))
            checked = log.once(case.key("check", limit), partial(_checked, case, bundle, ours))
        peer = log.once(case.key("CP-SAT", limit), partial(case.solved_by, "CP-SAT", limit))
        rows.append(row := Row(case.label, {OURS: ours, "CP-SAT": peer}, limit))
        check = f"{checked.seconds:.3f}" if checked.status == "optimal" else checked.status
        yield _line(row.name, row.cell(OURS), check, row.cell("CP-SAT"), f"{row.ratio:.2f}")
    yield ""
    yield "The time of `certify` includes the reduction, and writing and checking the bundle. CP-SAT gets the instance."
    yield from summary(rows)


def _certified(case: Case, bundle: Path, limit: float) -> Run:
    source = case.generated.source
    work = partial(hardsched.certify, source, case.name, direct=True, time_limit=limit, output=bundle)
    return capped(lambda: _if_direct(work()), limit)


def _checked(case: Case, bundle: Path, certified: Run) -> Run:
    if certified.status != "optimal":
        return Run("not run")
    if not bundle.exists():
        _certified(case, bundle, _CHECK_SECONDS)
    return capped(lambda: _if_direct(hardsched.check(bundle)), _CHECK_SECONDS)


def _if_direct(result) -> tuple[object, ...]:
    return result.status if result.basis == "direct" else "unknown", result.value


def _header(*titles: str) -> Iterator[str]:
    yield _line(*titles)
    yield _line("---", *["---:"] * (len(titles) - 1))


def _line(*cells: str) -> str:
    return f"| {' | '.join(cells)} |"


def main(arguments: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.solvers", description=__doc__)
    parser.add_argument("--limit", type=float, default=5.0, metavar="S", help="seconds for each run (default 5)")
    parser.add_argument("--only", action="append", metavar="NAME", help="the reductions whose name contains this")
    parser.add_argument("--quick", action="store_true", help="the smallest size only")
    parser.add_argument("--direct", action="store_true", help="time direct certificates of the cliques reductions")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--results", type=Path, default=Path("out/solvers.jsonl"), help="where runs are appended")
    parser.add_argument("--resume", action="store_true", help="go on with the last benchmark in that file")
    options = parser.parse_args(arguments)
    offered = list(DIRECT_SIZES if options.direct else SIZES)
    for part in options.only or ():
        if not any(part in name for name in offered):
            parser.error(f"no reduction has {part!r} in its name: choose from {', '.join(offered)}")
    if not 0 < options.limit < 10**6 or options.seed < 0:
        parser.error("the limit must be a positive number of seconds, and the seed 0 or more")
    names = [name for name in offered if any(part in name for part in options.only or [""])]
    try:
        log = Log(options.results, options.resume)
    except (OSError, UnicodeError) as error:
        parser.error(f"cannot keep results in {options.results}: {error}")
    for peer in warm_up():
        print(f"{peer} is not installed, and is skipped.\n")
    machine = f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}"
    print(f"Seconds to a proved optimum, with a limit of {options.limit:g} s and seed {options.seed} ({machine}).\n")
    for line in (direct_table if options.direct else solver_table)(names, options, log):
        print(line, flush=True)


if __name__ == "__main__":
    main()
