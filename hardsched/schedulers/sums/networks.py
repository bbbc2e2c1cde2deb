"""The cheapest paths of `time-prices/1` in floats, for many prices in turn."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from hardsched.kernel.rules.time_prices import Line

if TYPE_CHECKING:
    from numpy.typing import NDArray

    Floats = NDArray[Any]

_BLOCK = 12


def _costs(line: Line) -> Floats:
    """The cost of each task at each time, with a row per time."""
    import numpy as np

    late = np.arange(line.horizon + 1.0)[:, None] - np.array([float(task.due) for task in line.tasks])
    units = late > 0 if line.tasks[0].is_counted else np.maximum(late, 0)
    costs: Floats = units * np.array([float(task.weight) for task in line.tasks])
    return costs


class Loose:
    """Paths in which any task may follow any other. They are quick to find, and give the first prices."""

    def __init__(self, line: Line) -> None:
        import numpy as np

        self.line, self.ticks = line, np.array(line.ticks)
        self.costs = np.full((line.horizon + 1, len(line.tasks)), np.inf)
        for j, (starts, column) in enumerate(zip(line.starts, _costs(line).T)):
            if starts:
                ends = slice(starts.start + line.ticks[j], starts.stop + line.ticks[j])
                self.costs[ends, j] = column[ends]
        self.starts = np.maximum(np.arange(line.horizon + 1)[:, None] - self.ticks, 0)

    def cheapest(self, prices: Floats) -> tuple[float, list[int]]:
        """The least net cost of a path, and its tasks."""
        import numpy as np

        line, net = self.line, self.costs - prices
        # A long task starts before the block of time in which it ends, so a whole block is computed at once.
        long = np.flatnonzero(self.ticks >= _BLOCK)
        short = [(time, net[:, j].tolist()) for j, time in enumerate(line.ticks) if 0 < time < _BLOCK]
        short += [] if line.is_plain else [(1, [0.0] * len(net))]
        long_net, long_starts = net[:, long], self.starts[:, long]
        least, listed = np.zeros(len(net)), [0.0] * (len(net) + _BLOCK)
        for first in range(1, len(net), _BLOCK):
            block = slice(first, first + _BLOCK)
            values = (least[long_starts[block]] + long_net[block]).min(axis=1, initial=np.inf).tolist()
            for now, value in enumerate(values, first):
                for time, column in short:
                    if (other := listed[now - time] + column[now]) < value:
                        value = other
                listed[now] = value
            least[block] = listed[first : first + len(values)]
        now, path = line.horizon, []
        while now and least[-1] < np.inf:
            if not line.is_plain and listed[now] == listed[now - 1]:
                now -= 1
                continue
            path.append(int((least[self.starts[now]] + net[now]).argmin()))
            now -= line.ticks[path[-1]]
        return float(least[-1]), path


class Strict(Loose):
    """The paths of the rule itself."""

    def __init__(self, line: Line) -> None:
        import numpy as np

        super().__init__(line)
        count, costs, ticks = len(line.tasks), _costs(line), self.ticks
        ranks, heads, deadlines = np.arange(count), np.array(line.heads), np.array(line.deadlines)
        i, j = ranks[None, :], ranks[:, None]
        self.barred = np.empty((line.horizon + 1, count, count), np.float32)
        """For each time, next task and last task: 0 if the one may follow the other, and infinite if not."""
        for now in range(line.horizon + 1):
            end = np.minimum(now + ticks[j], line.horizon)
            gain = costs[now, i] + costs[end, j] - costs[np.maximum(end - ticks[i], 0), j] - costs[end, i]
            stuck = (i != j) & ((end > deadlines[i]) | (now - ticks[i] < heads[j]))
            self.barred[now] = np.where((gain < 0) | ((gain == 0) & (i < j)) | stuck, 0, np.inf)
        self.cells = self.starts * count + ranks
        self.released = {head: np.flatnonzero(heads == head) for head in set(line.heads)}

    def cheapest(self, prices: Floats) -> tuple[float, list[int]]:
        import numpy as np

        line, net = self.line, self.costs - prices
        least, ready = np.full(net.shape, np.inf), np.full(net.shape, np.inf)
        ready[0, self.released.get(0, [])] = 0
        flat, smallest = ready.ravel(), np.minimum.reduce
        for now, (ended, cells, costs, barred, out) in enumerate(zip(least, self.cells, net, self.barred, ready)):
            if now:
                np.add(flat.take(cells), costs, ended)
                smallest(barred + ended, 1, None, out)
                if now in self.released:
                    out[self.released[now]] = min(0, least[: now + 1].min())

        def best_by(time: int) -> tuple[int, int]:
            """The end and the last task of the cheapest path that ends by then. The empty one ends at 0."""
            end, last = divmod(int(least[: time + 1].argmin()), len(prices))
            return (end, last) if least[end, last] < 0 else (0, 0)

        now, j = (line.horizon, int(least[-1].argmin())) if line.is_plain else best_by(line.horizon)
        value, path = float(least[now, j]) if now else 0.0, []
        while now and value < np.inf:
            path.append(j)
            now -= line.ticks[j]
            now, j = best_by(now) if now == line.heads[j] else (now, int((self.barred[now, j] + least[now]).argmin()))
        return value, path
