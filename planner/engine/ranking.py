"""The interface of a ranking of paths, and adapters to it."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from itertools import count, islice
from typing import Protocol

from planner.engine.arrays import FloatArray


class Ranking(Protocol):
    def extend(self, wanted: int) -> int:
        """Rank up to `wanted` paths in all, and return how many are ranked."""

    def cost(self, path: int) -> float: ...

    def arcs(self, path: int) -> Sequence[int]: ...


class IteratorRanking:
    """A `Ranking` of the paths that an iterator yields."""

    def __init__(self, paths: Iterator[Sequence[int]], cost: Callable[..., float]) -> None:
        self._source, self._cost = paths, cost
        self._paths: list[Sequence[int]] = []
        self._costs: list[float] = []

    def extend(self, wanted: int) -> int:
        for path in islice(self._source, max(wanted - len(self._paths), 0)):
            self._paths.append(path)
            # Rounding must not put costs out of order.
            self._costs.append(max([self._cost(path), *self._costs[-1:]]))
        return len(self._paths)

    def cost(self, path: int) -> float:
        return self._costs[path]

    def arcs(self, path: int) -> Sequence[int]:
        return self._paths[path]


class ResummedRanking:
    """A `Ranking` that sums each cost again, to avoid accumulated rounding errors."""

    def __init__(self, ranking: Ranking, arc_cost: FloatArray) -> None:
        self._ranking, self._arc_cost = ranking, arc_cost

    def extend(self, wanted: int) -> int:
        return self._ranking.extend(wanted)

    def arcs(self, path: int) -> Sequence[int]:
        return self._ranking.arcs(path)

    def cost(self, path: int) -> float:
        return math.fsum(self._arc_cost[list(self.arcs(path))].tolist())


def each_path(ranking: Ranking) -> Iterator[tuple[float, tuple[int, ...]]]:
    for path in count():
        if ranking.extend(path + 1) <= path:
            return
        yield ranking.cost(path), tuple(ranking.arcs(path))
