"""P|cliques, M(k)|ΣCj is FPT in the number b of cliques (Jansen, Lassota, Maack and Pikies, Theorem 17).

The n-fold program chooses a configuration for each machine. If y jobs of a clique stand l-th from the end or earlier,
its y shortest jobs count once for that layer, which is convex in y. Machines that may run the same cliques share one
brick, so there are at most 2^b·(b + 1)! variables for configurations, whatever the number of machines.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import Any

from hardsched.problems import Machine, Scheduling
from hardsched.schedulers.engine import Progress
from hardsched.schedulers.papers.cliques import conditions, examples, programs
from hardsched.schedulers.papers.cliques.layers import Configuration, Layers, configurations


def run(instance: Scheduling) -> Iterator[Progress]:
    layers = Layers(instance)
    model = programs.new_model(len(layers.cliques) * sum(map(sum, layers.times)))
    bricks = []
    reaching: dict[tuple[int, int], list[Any]] = defaultdict(list)
    for kind, machines in layers.kinds.items():
        brick = {configuration: model.new_int_var(0, len(machines), "") for configuration in configurations(kind)}
        model.add(sum(brick.values()) <= len(machines))
        bricks.append(brick)
        for configuration, uses in brick.items():
            for position, clique in enumerate(configuration):
                for layer in range(position + 1):
                    reaching[clique, layer].append(uses)
    costs = []
    for (clique, layer), uses in reaching.items():
        if layer == 0:
            model.add(sum(uses) == len(layers.cliques[clique]))
            continue
        # A variable for each slope of the convex function. The gentlest fill first.
        pieces = {time: model.new_int_var(0, count, "") for time, count in Counter(layers.times[clique]).items()}
        model.add(sum(pieces.values()) == sum(uses))
        costs += [time * piece for time, piece in pieces.items()]
    model.minimize(sum(costs))
    # Presolving thousands of configurations takes far longer than solving.
    solver = programs.solved(model, presolve=False)
    chosen: list[tuple[Machine, Configuration]] = []
    for machines, brick in zip(layers.kinds.values(), bricks):
        chosen += zip(machines, [each for each, uses in brick.items() for _ in range(solver.value(uses))])
    yield Progress(layers.schedule(chosen), optimal=True)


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
    imports=programs.IMPORTS,
)
