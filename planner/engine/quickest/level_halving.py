"""The method behind `auto`: branch and bound over ranges of levels.

One ranking by delay at a range's lowest level finds every path of the range. Its last delay plus
the load over the range's widest bandwidth is a lower bound for the paths still to come. If a few
paths do not raise that bound past the best candidate, the range is halved. That raises the bound of
the narrow half, and the wide half gets its own ranking. Most levels are never searched.
"""

from __future__ import annotations

import heapq
from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count

from planner.engine.loading import load_kernels
from planner.engine.quickest.problem import QuickestProblem
from planner.engine.ranking import each_path
from planner.engine.shortest.graph import Arcs

PATHS_BEFORE_HALVING = 8  # about what a new tree costs


@dataclass
class _Range:
    low: int
    high: int
    cost: float  # no path still to come from it has less
    paths: Iterator[tuple[float, Arcs]] | None = None
    taken: int = 0


def level_halving(cargo: QuickestProblem, allows_loops: bool) -> Iterator[Arcs]:
    # Levels without a path are left out first, since searching one costs a whole Dijkstra.
    widest = load_kernels("planner.engine.shortest").BottleneckSearch(cargo.problem).width()
    levels, serial, seen = cargo.levels[: bisect_right(cargo.levels, widest)], count(), set[Arcs]()
    # At equal times a path comes before a range, which cannot beat it.
    queue: list[tuple[float, bool, int, Arcs | _Range]] = []
    listed = 0

    def wait(one: _Range) -> None:
        heapq.heappush(queue, (cargo.time_of(one.cost, levels[one.high]), True, next(serial), one))

    if levels:
        wait(_Range(0, len(levels) - 1, 0))
    while queue:
        item = heapq.heappop(queue)[3]
        if not isinstance(item, _Range):
            listed += 1
            yield item
        elif item.low < item.high and item.taken >= PATHS_BEFORE_HALVING + listed:
            middle = _middle(levels, item)
            wait(_Range(middle, item.high, item.cost))
            wait(_Range(item.low, middle - 1, item.cost, item.paths))
        else:
            item.paths = item.paths or _ranking(cargo, levels[item.low], allows_loops)
            if found := next(item.paths, None):
                (item.cost, path), item.taken = found, item.taken + 1
                wait(item)
                if path not in seen:
                    seen.add(path)
                    time = cargo.time_of(item.cost, cargo.bandwidth(path))
                    heapq.heappush(queue, (time, False, next(serial), path))


def _middle(levels: list[float], one: _Range) -> int:
    """The first level of the wide half: halfway in the time that the load takes.

    The widest level is split off first: a large load takes its path, which rules out the rest.
    """
    if one.high == len(levels) - 1:
        return one.high
    width = 2 / (1 / levels[one.low] + 1 / levels[one.high])
    return bisect_left(levels, width, one.low + 1, one.high)


def _ranking(
    cargo: QuickestProblem, width: float, allows_loops: bool
) -> Iterator[tuple[float, Arcs]]:
    problem = cargo.problem._replace(min_width=width)
    return each_path(load_kernels("planner.engine.shortest").LazyDeviations(problem, allows_loops))
