"""P|cliques, M(k)|ΣCj is FPT in the number b of cliques (Jansen, Lassota, Maack and Pikies, Theorem 17).

The n-fold program chooses a configuration for each machine. If y jobs of a clique stand l-th from the end or earlier,
its y shortest jobs count once for that layer, which is convex in y. Machines that may run the same cliques are copies
of one brick, so there are at most 2^b·(b + 1)! variables for configurations, whatever the number of machines.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import accumulate

from hardsched.kernel.durations import whole_weight
from hardsched.kernel.numbers import ratio
from hardsched.problems import Machine, Scheduling
from hardsched.schedulers.engine import Progress
from hardsched.schedulers.papers.cliques import conditions, examples, flows
from hardsched.schedulers.papers.cliques.layers import Configuration, Layers, configurations
from hardsched.schedulers.papers.nfold.general import relaxation
from hardsched.schedulers.papers.nfold.general.program import Brick, Option, Program, Row
from hardsched.schedulers.papers.nfold.general.search import minimise


def run(instance: Scheduling) -> Iterator[Progress]:
    layers = Layers(instance)
    depth = len(layers.cliques)
    rows = []
    for times in layers.times:
        shortest = list(accumulate(times, initial=0)).__getitem__
        rows += [Row(0 if layer else len(times), len(times), shortest) for layer in range(depth)]
    listed: list[list[Configuration]] = [[*configurations(kind), ()] for kind in layers.kinds]
    bricks = [
        Brick(len(machines), [_option(each, depth) for each in own])
        for machines, own in zip(layers.kinds.values(), listed)
    ]
    program, weight = Program(bricks, rows), whole_weight(instance, instance.jobs[0])
    for uses, lower, optimal in minimise(program):
        chosen: list[tuple[Machine, Configuration]] = []
        for machines, own, taken in zip(layers.kinds.values(), listed, program.chosen(uses)):
            chosen += zip(machines, [own[option] for option, count in taken for _ in range(count)])
        yield Progress(layers.schedule(chosen), ratio(lower * weight, instance.value_scale), optimal)


def _option(configuration: Configuration, depth: int) -> Option:
    reached = (clique * depth + layer for place, clique in enumerate(configuration) for layer in range(place + 1))
    return Option(0, tuple((row, 1) for row in reached))


ENGINE = conditions.PAPER.engine(
    "cliques-layer-program",
    "an n-fold program on machine configurations; few cliques, each with its eligible machines",
    run,
    conditions.restricted_by_clique,
    "Theorem 17",
    class_="P|cliques,M(k)|ΣCj",
    running_time="FPT",
    parameter="the number of cliques",
    example=examples.restricted_by_clique,
    imports=(*flows.IMPORTS, *relaxation.IMPORTS),
)
