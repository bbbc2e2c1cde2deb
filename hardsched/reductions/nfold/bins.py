"""What both reductions from bin packing share: a machine per bin, and a job per item."""

from hardsched.problems import BinPacking, Machine, Packing, Placement, Schedule
from hardsched.problems.packing import renumbered
from hardsched.reductions.elements import Origins

CONSEQUENCE = "W[1]-hard in the number of machines, even in unary"


def machines(source: BinPacking) -> list[Machine]:
    return [Machine(id_) for id_ in _machine_ids(source)]


def job_id(item: int) -> str:
    return f"item{item}"


def placements(source: BinPacking, packing: Packing) -> list[Placement]:
    """One per item, in order. Bins beyond the last machine, which a witness does not have, wrap round."""
    ids = _machine_ids(source)
    return [Placement(job_id(item), ids[bin_ % source.bins]) for item, bin_ in enumerate(renumbered(packing))]


def packing_of(source: BinPacking, schedule: Schedule) -> Packing:
    bin_of = {id_: bin_ for bin_, id_ in enumerate(_machine_ids(source))}
    machine_of = {placement.job: placement.machine for placement in schedule.placements}
    return tuple(bin_of[machine_of[job_id(item)]] for item in range(len(source.sizes)))


def origins(source: BinPacking) -> Origins:
    return ((("job", job_id(item)), ("item", item)) for item in range(len(source.sizes)))


def _machine_ids(source: BinPacking) -> list[str]:
    return [f"bin{bin_}" for bin_ in range(source.bins)]
