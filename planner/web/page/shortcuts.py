"""Removes shortcuts from the stop-to-stop segments that stand in for a feed's missing shapes.

An express that skips stops would otherwise be drawn as a straight line beside its own track.
"""

from __future__ import annotations

import heapq
import math
from collections.abc import Iterator

STRETCH = 1.3  # a segment is a shortcut if a path of others is at most this many times as long


def without_shortcuts(
    pairs: list[tuple[int, int]], positions: list[list[float]]
) -> Iterator[tuple[int, int]]:
    """The pairs of stops to draw, by the greedy spanner algorithm (Althöfer et al., 1993)."""
    kept: dict[int, list[tuple[int, float]]] = {}
    for length, one, other in sorted(
        (math.dist(positions[a], positions[b]), a, b) for a, b in pairs
    ):
        if not _has_path(kept, positions, one, other, STRETCH * length):
            kept.setdefault(one, []).append((other, length))
            kept.setdefault(other, []).append((one, length))
            yield one, other


def _has_path(
    kept: dict[int, list[tuple[int, float]]],
    positions: list[list[float]],
    start: int,
    end: int,
    longest: float,
) -> bool:
    """Whether the kept segments join two stops within a length, by A* search."""
    queue, seen = [(0.0, 0.0, start)], set()
    while queue:
        _, travelled, stop = heapq.heappop(queue)
        if stop == end:
            return True
        if stop not in seen:
            seen.add(stop)
            for onward, length in kept.get(stop, ()):
                least = travelled + length + math.dist(positions[onward], positions[end])
                if least <= longest and onward not in seen:
                    heapq.heappush(queue, (least, travelled + length, onward))
    return False
