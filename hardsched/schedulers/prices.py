"""Finds prices for the configuration LP's dual. Floats only suggest them: each machine's price is then made exact."""

from __future__ import annotations

from collections import deque
from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction
from functools import cached_property
from itertools import islice

from hardsched.kernel.durations import last_below
from hardsched.kernel.errors import TooLargeError
from hardsched.kernel.rulebook import Hint
from hardsched.kernel.rules import configurations as exact_cover
from hardsched.kernel.rules.configurations import Configuration, Item, Kinds, Lister
from hardsched.problems import Bound, Scheduling
from hardsched.schedulers.backends import new_highs

_PRECISION = 2**32
_CELLS = 40_000
_FEW_COLUMNS = 20_000
_PER_ROUND = 25
_MOST_ROUNDS = 2_000
_MOST_JOBS = 10**6
_MOST_WIDENINGS = 30
_STEPS_AFTER_A_FIND = 1_500
_TOLERANCE = 1e-9
_DEAREST = 10**20
"""HiGHS takes a cost from here on as infinite, and a far higher one is no float."""


class Prices:
    def __init__(self, instance: Scheduling) -> None:
        self.instance, self.kinds = instance, Kinds(instance)
        self.by_load = not instance.goal.is_sum
        self.item = [{item.type: item for item in items} for items in self.kinds.items]
        self.pool: dict[tuple[int, Configuration], None] = {}
        self._for_sums: Hint | None = None

    def hint(self, limit: Bound) -> Hint:
        """The prices that leave the fewest configurations below this limit."""
        capacity = max(0, last_below(self.instance, limit)) if self.by_load else None
        plain = self._plain(capacity)
        left = self._left(limit, plain) if plain else None
        if plain and left is not None and (not left or not self.by_load):
            return plain
        self.pool.update(dict.fromkeys((column.kind, column.configuration) for column in left or ()))
        solved = self.for_sums() if capacity is None else self._from_lp(capacity)
        if plain and left is not None and ((fewer := self._left(limit, solved)) is None or len(fewer) >= len(left)):
            return plain
        return solved

    def for_sums(self) -> Hint:
        """These do not depend on the limit."""
        self._for_sums = self._for_sums or self._plain(None) or self._from_lp(None)
        return self._for_sums

    def _left(self, limit: Bound, hint: Hint) -> list[exact_cover.Column] | None:
        with suppress(TooLargeError):
            found = list(islice(exact_cover.columns(self.instance, self.kinds, limit, hint), _FEW_COLUMNS))
            return found if len(found) < _FEW_COLUMNS else None
        return None

    def _plain(self, capacity: int | None) -> Hint | None:
        """For identical machines, prices that need no LP: a reduced cost is the waste, or the squared imbalance."""
        if len(self.item) != 1 or len(self.item[0]) != len(self.kinds.jobs):
            return None
        items, machines = [self.item[0][type_] for type_ in range(len(self.kinds.jobs))], len(self.kinds.machines[0])
        if capacity is not None:
            return [[1], [item.time for item in items], [-capacity]]
        if not all(item.time for item in items) or len({Fraction(item.weight, item.time) for item in items}) != 1:
            return None
        # With load L and weight W, 2·cost = L·W + Σ wp, and (m·L − all load)·(m·W − all weight) is not negative.
        load = sum(item.time * count for item, count in zip(items, self.kinds.counts))
        weight = sum(item.weight * count for item, count in zip(items, self.kinds.counts))
        prices = [machines * item.weight * (machines * item.time + 2 * load) for item in items]
        return [[2 * machines**2], prices, [-load * weight]]

    def _from_lp(self, capacity: int | None) -> Hint:
        """Column generation. Under a capacity, the LP asks for the least multiple of the machines that suffices."""
        counts, sizes = self.kinds.counts, [len(machines) for machines in self.kinds.machines]
        if sum(counts) > _MOST_JOBS:
            raise TooLargeError("too many jobs for the configuration LP")
        guesses = [self._guess(type_) for type_ in range(len(counts))]
        unit = max(guesses, default=0) or 1
        scale = max(1, _PRECISION // unit)
        tolerance = int(Fraction(_TOLERANCE) * unit * scale)
        lp = _Lp(counts, sizes, [2.0 if self.by_load else guess / unit + _TOLERANCE for guess in guesses], self.by_load)
        fresh = list(self.pool)
        for _ in range(_MOST_ROUNDS):
            for kind, configuration in fresh:
                if capacity is None or sum(self.item[kind][t].time * n for t, n in configuration) <= capacity:
                    lp.add(kind, configuration, min(self._cost(kind, configuration), _DEAREST * unit) / unit)
            duals = [round(Fraction(dual) * unit * scale) for dual in lp.duals()]
            prices, machine_prices, fresh, exact = duals[: len(counts)], [], [], True
            for kind, u in enumerate(duals[len(counts) :]):
                found, least = self._cheaper(kind, prices, scale, capacity, u - tolerance)
                fresh += [(kind, configuration) for configuration in found if (kind, configuration) not in self.pool]
                machine_prices.append(least or 0)
                exact &= least is not None
            paid = sum(price * count for price, count in zip(prices + machine_prices, counts + sizes))
            if exact and ((self.by_load and paid > 0) or not (fresh or lp.widen())):
                return [[scale], prices, machine_prices]
            self.pool.update(dict.fromkeys(fresh))
        raise TooLargeError("the configuration LP does not converge")

    def _guess(self, type_: int) -> int:
        """About what a job adds to a machine with an average share of the others. It keeps the first prices sane."""
        if (job := self._quickest.get(type_)) is None:
            return 0
        others = self._quickest.values()
        delays = (min(job.time * each.weight, each.time * job.weight) * self.kinds.counts[each.type] for each in others)
        return job.time * job.weight + sum(delays) // len(self.instance.machines)

    @cached_property
    def _quickest(self) -> dict[int, Item]:
        everywhere = (item for items in self.kinds.items for item in items)
        return {item.type: item for item in sorted(everywhere, key=lambda item: -item.time)}

    def _cheaper(
        self, kind: int, prices: Sequence[int], scale: int, capacity: int | None, price: int
    ) -> tuple[list[Configuration], int | None]:
        """Some configurations that cost less than `price`, and a price that none undercuts, if one was made sure of."""
        items = [item for item in self.kinds.items[kind] if prices[item.type] > scale * item.time * item.weight]
        lister = Lister(items, prices, scale, capacity, price - 1, _CELLS // len(self.item))
        found: deque[Configuration] = deque(maxlen=_PER_ROUND)
        content = False
        try:
            for configuration, price in lister:
                found.append(configuration)
                lister.cutoff = price - 1
                if not content and (kind, configuration) not in self.pool:
                    content, lister.steps = True, _STEPS_AFTER_A_FIND
        except TooLargeError:
            if not content:
                raise
            return list(found), None
        return list(found), price

    def _cost(self, kind: int, configuration: Configuration) -> int:
        cost = behind = 0
        for type_, copies in configuration:
            item = self.item[kind][type_]
            cost += item.time * (copies * behind + item.weight * (copies * (copies + 1) // 2))
            behind += copies * item.weight
        return cost


class _Lp:
    """Cover each job type, within each kind's machines. A job may be left out at a cost, which caps its price."""

    def __init__(self, counts: list[int], sizes: list[int], caps: list[float], by_load: bool) -> None:
        import highspy

        self.types, self.caps, self.widenings = len(counts), caps, 0 if by_load else _MOST_WIDENINGS
        # The primal simplex, since a new column leaves the basis feasible.
        self.highs, self.infinity = new_highs(simplex_strategy=4, presolve="off"), highspy.kHighsInf
        for type_, (count, cap) in enumerate(zip(counts, caps)):
            self.highs.addRow(count, self.infinity, 0, [], [])
            self.highs.addCol(cap, 0, self.infinity, 1, [type_], [1])
        for size in sizes:
            self.highs.addRow(-self.infinity, 0 if by_load else size, 0, [], [])
        if by_load:
            rows = [self.types + kind for kind in range(len(sizes))]
            self.highs.addCol(1, 0, self.infinity, len(sizes), rows, [-size for size in sizes])

    def add(self, kind: int, configuration: Configuration, cost: float) -> None:
        rows = [*(type_ for type_, _ in configuration), self.types + kind]
        self.highs.addCol(cost, 0, self.infinity, len(rows), rows, [*(copies for _, copies in configuration), 1])

    def duals(self) -> list[float]:
        self.highs.run()
        return list(self.highs.getSolution().row_dual)

    def widen(self) -> bool:
        """Raise the caps if a job is left out. False if none is, or if that has gone on too long."""
        if not self.widenings or max(self.highs.getSolution().col_value[: self.types], default=0) < 1e-7:
            return False
        self.widenings -= 1
        self.caps = [1.5 * cap + 0.01 for cap in self.caps]
        self.highs.changeColsCost(self.types, list(range(self.types)), self.caps)
        return True
