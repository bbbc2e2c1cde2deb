"""Simulated annealing over the order of the jobs on each machine."""

from __future__ import annotations

from collections.abc import Sequence
from math import log
from random import Random

from hardsched.kernel.rules.time_prices import Task

_REACH = 40
"""The farthest that a task moves on its own machine."""
_FINE = 2**30


class _Queue:
    """The tasks of one machine, each as early as it can be. Missing a deadline costs `fine` for each tick."""

    def __init__(self, tasks: Sequence[Task], machine: int, fine: int) -> None:
        self.rows = {
            j: (task.ticks[machine], task.head, task.due, task.weight, task.is_counted, task.deadline)
            for j, task in enumerate(tasks)
            if machine in task.ticks
        }
        self.fine = fine
        self.order: list[int] = []
        self.ends = [0]
        self.costs: list[int] = []

    def tried(self, first: int, stop: int, new: list[int]) -> tuple[int, tuple[int, int, list[int], list[int]]]:
        """What it adds to put `new` in place of order[first:stop], and the timing that changes, for `change`."""
        rows, old_ends, now = self.rows, self.ends, self.ends[first]
        ends, costs, place = [], [], stop - len(new)
        for j in new + self.order[stop:]:
            if place >= stop and now == old_ends[place]:
                break
            time, head, due, weight, is_counted, deadline = rows[j]
            now = (now if now > head else head) + time
            cost = 0 if now <= due else weight if is_counted else weight * (now - due)
            ends.append(now)
            costs.append(cost if deadline is None or now <= deadline else cost + self.fine * (now - deadline))
            place += 1
        return sum(costs) - sum(self.costs[first:place]), (first, place, ends, costs)

    def change(self, stop: int, new: list[int], timing: tuple[int, int, list[int], list[int]]) -> None:
        first, place, ends, costs = timing
        self.order[first:stop], self.ends[first + 1 : place + 1], self.costs[first:place] = new, ends, costs


def annealed(tasks: Sequence[Task], machines: int, moves: int, seed: int) -> tuple[int | None, list[list[int]]]:
    """The best orders found, and their cost, which is None if they miss a deadline."""
    horizon = max([task.head for task in tasks], default=0) + sum(max(task.ticks.values()) for task in tasks)
    fine = 1 + sum(task.cost(horizon) for task in tasks)
    queues = [_Queue(tasks, machine, fine) for machine in range(machines)]
    for j in sorted(range(len(tasks)), key=lambda j: (tasks[j].deadline or horizon, tasks[j].head)):
        task = tasks[j]
        queue = queues[min(task.ticks, key=lambda at: max(queues[at].ends[-1], task.head) + task.ticks[at])]
        queue.change(len(queue.order), [j], queue.tried(len(queue.order), len(queue.order), [j])[1])
    value = best = sum(sum(queue.costs) for queue in queues)
    orders = [queue.order[:] for queue in queues]
    # The temperature starts near what it costs to delay one task by its own duration, and falls a hundredfold.
    heat = sum(task.cost(task.due + min(task.ticks.values())) for task in tasks) // max(1, len(tasks)) + 1
    random, options = Random(seed).random, [[queues[at] for at in task.ticks] for task in tasks]
    for move in range(moves):
        if not best:
            break
        queue = queues[int(random() * machines)]
        if not (order := queue.order):
            continue
        at = int(random() * len(order))
        j = order[at]
        other = options[j][int(random() * len(options[j]))]
        if other is queue:
            reach = min(_REACH, len(order)) if move & 1 else 5
            to = (at + 1 + int(random() * reach)) % len(order)
            first, last = min(at, to), max(at, to)
            new, kind = order[first : last + 1], random()
            if kind < 0.4:
                new[0], new[-1] = new[-1], new[0]
            else:
                new = new[1:] + new[:1] if kind < 0.7 else new[-1:] + new[:-1]
            edits = [(queue, first, last + 1, new)]
        else:
            to = int(random() * (len(other.order) + 1))
            back = [i for i in other.order[to : to + (move & 1)] if i in queue.rows]
            edits = [(queue, at, at + 1, back), (other, to, to + len(back), [j])]
        trials = [each.tried(first, stop, new) for each, first, stop, new in edits]
        rise = sum([trial[0] for trial in trials])
        if rise <= 0 or rise * _FINE < heat * int(-log(1 - random()) * 0.01 ** (move / moves) * _FINE):
            for (each, _, stop, new), (_, timing) in zip(edits, trials):
                each.change(stop, new, timing)
            value += rise
            if value < best:
                best, orders = value, [queue.order[:] for queue in queues]
    return best if best < fine else None, orders
