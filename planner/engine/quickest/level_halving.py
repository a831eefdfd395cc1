"""The method behind `auto`: ranges of levels, opened only when a bound lets them matter.

One ranking by delay at a range's lowest level finds every path of the range. No path still to come
from it is quicker than its last delay plus the load over the range's widest bandwidth. If a few
paths do not lift that bound past the best candidate, the range is halved. That lifts it at once for
the narrow half, and the wide half gets a ranking of its own. Most levels are never searched.
"""

from __future__ import annotations

import heapq
from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count

from planner.engine.loading import load_kernels
from planner.engine.quickest.cargo import Cargo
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


def level_halving(cargo: Cargo, allows_loops: bool) -> Iterator[Arcs]:
    # To find that a level has no path costs as much as to find one, so those are left out at once.
    widest = load_kernels("planner.engine.shortest").Bottleneck(cargo.problem).width()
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

    The widest level goes alone, as a large load takes its path and that rules out the rest.
    """
    if one.high == len(levels) - 1:
        return one.high
    width = 2 / (1 / levels[one.low] + 1 / levels[one.high])
    return bisect_left(levels, width, one.low + 1, one.high)


def _ranking(cargo: Cargo, width: float, allows_loops: bool) -> Iterator[tuple[float, Arcs]]:
    problem = cargo.problem._replace(min_width=width)
    return each_path(load_kernels("planner.engine.shortest").LazyDeviations(problem, allows_loops))
