"""The instances that a solver is put to: a suite's, fresh ones, and variants whose optimum is known."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from msgspec.structs import replace

from hardsched.certify.prove.bundles import certify_instance
from hardsched.formats.disk import DiskFullError
from hardsched.formats.output import scratch_folder
from hardsched.generators.regression import planted_triples
from hardsched.harness.verdicts import Trial
from hardsched.kernel.errors import InputError
from hardsched.kernel.numbers import ceil_div, ratio
from hardsched.problems import Job, Machine, Number, Scheduling
from hardsched.processes.deadline import Deadline
from hardsched.reductions.rng import Rng
from hardsched.reductions.shuffle import shuffled

CERTIFY_SECONDS = 3.0
_OBJECTIVES: Sequence[str] = ("makespan", "total-completion", "weighted-completion")
_FEATURES = ("speeds", "times", "eligible", "count", "clique", "part", "resources", "conflicts", "fractions", "zeros")


def certified(instance: Scheduling) -> Trial | None:
    """None unless the optimum is proved in time."""
    with scratch_folder() as folder:
        try:
            trial = Trial.of(certify_instance(instance, folder, Deadline(CERTIFY_SECONDS)))
        except DiskFullError:
            raise
        except InputError:
            return None
    return trial if trial.lower == trial.upper else None


def fresh(rng: Rng) -> Scheduling:
    """A few jobs with a few features. Large numbers lie close together, where tolerances cannot tell them apart."""
    base = 10 ** rng.choice((0, 0, 0, 0, 3, 5, 6, 7, 9, 12, 18))
    if base > 1 and rng.below(3) == 0:
        times = planted_triples(base, rng, spread=rng.choice((12, max(12, base // 100))))
        return Scheduling(
            "makespan", [Machine(f"m{i}") for i in range(3)], [Job(f"j{j}", t) for j, t in enumerate(times)]
        )
    used = {rng.choice(_FEATURES) for _ in range(rng.below(4))}

    def time() -> Number:
        if "zeros" in used and rng.below(4) == 0:
            return 0
        whole = rng.between(1, 9) if base == 1 else base * rng.between(1, 3) + rng.below(10)
        return ratio(whole, rng.choice((1, 2, 3, 10))) if "fractions" in used else whole

    speeds: Sequence[Number] = (1, 2, 3, Fraction(3, 2)) if "speeds" in used else (1,)
    ids = [f"m{i}" for i in range(rng.between(2, 4))]
    options: dict[str, Any] = {
        "times": lambda: {id_: time() for id_ in ids if rng.coin()},
        "eligible": lambda: [id_ for id_ in ids if rng.below(3)] or None,
        "count": lambda: rng.between(1, 2),
        "clique": lambda: rng.choice(("a", "b", "c", None)),
        "part": lambda: rng.choice(("p", "q", None)),
        "resources": lambda: [name for name in "xyz" if rng.below(3) == 0],
    }
    jobs = []
    for index in range(rng.between(2, 4 if used & {"count", "resources", "conflicts"} else 7)):
        fields = {name: make() for name, make in options.items() if name in used}
        blocking = (rng.below(3), rng.below(3)) if "conflicts" in used else (0, 0)
        jobs.append(Job(f"j{index}", time(), weight=rng.between(1, 9), blocking=blocking, **fields))
    conflicts = [(a, b) for a in ids for b in ids if a < b and "conflicts" in used and rng.below(3)]
    return Scheduling(rng.choice(_OBJECTIVES), [Machine(id_, rng.choice(speeds)) for id_ in ids], jobs, conflicts)


def variant(trial: Trial, rng: Rng) -> Trial:
    """Relabelled; and perhaps with all times scaled by a power of ten, or with a machine that no good schedule uses."""
    if rng.coin():
        trial = scaled(trial, ratio(10 ** rng.choice((0, 1, 4, 6, 8, 9, 11, 14)), 100))
    if rng.coin():
        trial = with_a_dominated_machine(trial)
    return trial._replace(instance=shuffled(trial.instance, rng.below(2**32)))


def scaled(trial: Trial, factor: Number) -> Trial:
    instance = trial.instance
    jobs = [
        replace(
            job,
            time=job.time and job.time * factor,
            times={id_: time * factor for id_, time in (job.times or {}).items()},
            blocking=[time * factor for time in job.blocking],
        )
        for job in instance.jobs
    ]
    lower, upper = (bound if isinstance(bound, float) else ratio(bound * factor, 1) for bound in trial[1:])
    return Trial(Scheduling(instance.objective, instance.machines, jobs, instance.conflicts), lower, upper)


def with_a_dominated_machine(trial: Trial) -> Trial:
    """Any job on it alone costs more than the best schedule known."""
    instance = trial.instance
    lightest = min(map(instance.weight, instance.jobs), default=0)
    if isinstance(trial.upper, float) or not lightest:
        return trial
    id_ = "+" * (1 + max(len(machine.id) for machine in instance.machines))
    time = ceil_div(trial.upper, lightest) + 1
    jobs = [
        replace(job, times={**(job.times or {}), id_: time}, eligible=job.eligible and (*job.eligible, id_))
        for job in instance.jobs
    ]
    machines = [*instance.machines, Machine(id_)]
    return trial._replace(instance=Scheduling(instance.objective, machines, jobs, instance.conflicts))
