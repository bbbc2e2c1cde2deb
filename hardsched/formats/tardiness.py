"""The OR-Library's weighted tardiness files: for each instance N times, N weights and N due dates, with no header."""

from __future__ import annotations

from hardsched.formats import layouts, number_lists
from hardsched.formats.benchmarks import Benchmark, one_of, pick
from hardsched.formats.cells import Cells
from hardsched.formats.job_table import machine_ids, scheduling
from hardsched.formats.options import Options
from hardsched.kernel.errors import InputError, warn
from hardsched.kernel.numbers import within_limit
from hardsched.problems import Job
from hardsched.problems.source import counted


def read_tardiness(text: str, file: str, format_: str, options: Options) -> Benchmark:
    form, count = layouts.NAMES[format_], options.jobs or layouts.jobs_in_name(file)
    if not count:
        raise InputError(f"{form} does not say how many jobs an instance has: give -p jobs=N")
    rows = number_lists.rows_of(text, file, options)
    cells = Cells(rows, file, options)
    instances, rest = divmod(len(cells), 3 * within_limit(count, "jobs"))
    if rest:
        cause = f"an instance of {counted(count, 'job')} has {3 * count:,} numbers, but the file has {len(cells):,}"
        raise InputError(f"{cause}, which is no multiple: -p jobs=N gives the number of jobs", file, rows[-1].line)
    for _ in range(3 * count * pick(range(instances), options.position, file)):
        cells.signed("an entry")
    if options.position is None and instances > 1:
        warn(f"the file holds {instances:,} instances; reading the first (-p index=N picks another)", file)
    numbers = range(1, count + 1)
    times = [cells.amount(f"the time of job {number}") for number in numbers]
    weights = [cells.amount(f"the weight of job {number}") for number in numbers]
    jobs = [
        Job(f"j{number}", time, weight=weight, due=cells.signed(f"the due date of job {number}"))
        for number, time, weight in zip(numbers, times, weights)
    ]
    options = options._replace(machines=options.machines or "1", objective=options.objective or "weighted-tardiness")
    instance = scheduling(machine_ids(options), jobs, options)
    counts = f"{counted(count, 'job')} on {counted(len(instance.machines), 'machine')}, for {instance.objective}"
    return Benchmark(instance, one_of(form, options.position, instances), counts)
