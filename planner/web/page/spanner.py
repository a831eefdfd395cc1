"""Thinning the straight lines of a feed without shapes, until they look like its tracks."""

from __future__ import annotations

import heapq
import math
from collections.abc import Iterator

DETOUR = 1.3  # a chain of hops up to this much longer than a straight line stands for it


def without_shortcuts(
    pairs: list[tuple[int, int]], places: list[list[float]]
) -> Iterator[tuple[int, int]]:
    """A greedy spanner (Althöfer et al., 1993): keep a hop if no kept chain is nearly as short."""
    kept: dict[int, list[tuple[int, float]]] = {}
    for length, one, other in sorted((math.dist(places[a], places[b]), a, b) for a, b in pairs):
        if not _is_joined(kept, places, one, other, DETOUR * length):
            kept.setdefault(one, []).append((other, length))
            kept.setdefault(other, []).append((one, length))
            yield one, other


def _is_joined(
    kept: dict[int, list[tuple[int, float]]],
    places: list[list[float]],
    start: int,
    end: int,
    longest: float,
) -> bool:
    """By A* search."""
    queue, seen = [(0.0, 0.0, start)], set()
    while queue:
        _, gone, stop = heapq.heappop(queue)
        if stop == end:
            return True
        if stop not in seen:
            seen.add(stop)
            for onward, length in kept.get(stop, ()):
                least = gone + length + math.dist(places[onward], places[end])
                if least <= longest and onward not in seen:
                    heapq.heappush(queue, (least, gone + length, onward))
    return False
