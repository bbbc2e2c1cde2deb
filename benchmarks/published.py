"""Certifies published shops, projects and tardiness files, beside PyJobShop.

    python -m benchmarks.published FILE... [--limit S] [--optima TABLE] [--solve] [--no-peer]

Each run has a fresh process and both cores, with the libraries imported. The time of `certify` includes writing
and checking the bundle. PyJobShop gives no proof, and its model is built here, not exported. A file name
may end in `:N` to pick one of its instances, or in `:open-shop` or another layout.
"""

from __future__ import annotations

import argparse
import csv
import warnings
from functools import partial
from pathlib import Path

import hardsched
from benchmarks.runs import Run, capped, warm_up
from hardsched import Scheduling

_CHECKING = 3
"""A run may take this many times its limit, since checking comes on top of the search."""


def ours(command, instance: Scheduling, limit: float) -> tuple[str, str]:
    result = command(instance, time_limit=limit)
    return result.status, f"{result.value} {result.lower}"


def pyjobshop(instance: Scheduling, limit: float) -> tuple[str, str]:
    """Takes what these files hold: whole times, precedence, resources, capacities, makespan and weighted tardiness."""
    from pyjobshop import Model

    model, is_project = Model(), bool(instance.capacities)
    machines = {each.id: model.add_machine() for each in instance.machines if not is_project}
    resources = {name: model.add_machine() for name in sorted(instance.shared_resources)}
    capacities = {name: model.add_renewable(units) for name, units in (instance.capacities or {}).items()}
    is_sum, tasks = instance.goal.is_sum, {}
    for job in instance.jobs:
        tasks[job.id] = task = model.add_task(model.add_job(job.weight, due_date=job.due) if is_sum else None)
        for machine in instance.machines_of(job):
            if is_project:
                demands = [(job.demands or {}).get(name, 0) for name in capacities]
                model.add_mode(task, list(capacities.values()), job.duration(machine), demands)
            else:
                held = [machines[machine.id], *(resources[name] for name in job.resources if name in resources)]
                model.add_mode(task, held, job.duration(machine))
    for job in instance.jobs:
        for earlier in job.predecessors:
            model.add_end_before_start(tasks[earlier], tasks[job.id])
    model.set_objective(**{"weight_total_tardiness" if is_sum else "weight_makespan": 1})
    result = model.solve(time_limit=limit, display=False, num_workers=2)
    return result.status.value.lower(), f"{result.objective:.0f} {result.lower_bound:.0f}"


def cells(run: Run) -> list[str]:
    value, _, lower = (run.value or run.status).partition(" ")
    return [value if run.status == "optimal" or not lower else f"{lower} to {value}", f"{run.seconds:.2f}"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("files", nargs="+", metavar="FILE")
    parser.add_argument("--limit", type=float, default=60, metavar="S", help="seconds for each search")
    parser.add_argument("--optima", type=Path, metavar="TABLE", help="tab-separated, with the columns file and optimum")
    parser.add_argument("--solve", action="store_true", help="time solve in place of certify")
    parser.add_argument("--no-peer", action="store_true", help="leave PyJobShop out")
    options = parser.parse_args()
    optima: dict[str, list[int]] = {}
    for row in csv.DictReader(options.optima.read_text("utf-8").splitlines(), delimiter="\t") if options.optima else ():
        optima.setdefault(Path(row["file"]).name, []).append(int(row["optimum"]))
    command = hardsched.solve if options.solve else hardsched.certify
    warm_up()
    warnings.simplefilter("ignore")
    print(f"| file | known | {command.__name__} | s | PyJobShop | s | ratio |\n|---|{'---:|' * 6}")
    for name in options.files:
        path, _, pick = name.partition(":")
        index = int(pick) if pick.isdigit() else 0
        parameters = {"format": pick} if pick and not pick.isdigit() else {"index": index}
        instance = hardsched.solve(path, parameters=parameters, time_limit=0).instance
        known = optima[Path(path).name][index] if Path(path).name in optima else ""
        run = capped(partial(ours, command, instance, options.limit), _CHECKING * options.limit, 16 * 2**30)
        row = [Path(name).name, str(known), *cells(run)]
        if (
            known
            and run.value
            and not int(run.value.split()[1]) <= known <= float(run.value.split()[0].replace("None", "inf"))
        ):
            row[2] += " WRONG"
        if not options.no_peer:
            peer = capped(partial(pyjobshop, instance, options.limit), _CHECKING * options.limit, 16 * 2**30)
            row += [*cells(peer), f"{run.seconds / max(peer.seconds, 1e-3):.2f}"]
        print(f"| {' | '.join(row)} |", flush=True)


if __name__ == "__main__":
    main()
