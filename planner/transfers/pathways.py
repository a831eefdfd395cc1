"""Walks along the pathways of a station."""

from __future__ import annotations

import heapq
import math

import numpy as np

from planner.model.feed import BOARDING_AREA, TransferModel


def search_pathways(
    transfer_model: TransferModel, start: int, metres_a_second: float, wheelchair: bool
) -> dict[int, tuple[float, float]]:
    """Seconds and metres to the platforms that pathways reach from this one."""
    ways, stops = transfer_model.pathways, transfer_model.stops
    boarding_areas = np.flatnonzero(stops.parent == start).tolist()
    queue = [(0.0, 0.0, node) for node in (start, *boarding_areas)]
    settled: set[int] = set()
    reached: dict[int, tuple[float, float]] = {}
    while queue:
        seconds, metres, node = heapq.heappop(queue)
        if node in settled:
            continue
        settled.add(node)
        platform = int(stops.parent[node]) if stops.kind[node] == BOARDING_AREA else node
        reached.setdefault(platform, (seconds, metres))
        for arc in range(ways.first[node], ways.first[node + 1]):
            if not (wheelchair and ways.has_steps[arc]):
                length, time = float(ways.metres[arc]), float(ways.seconds[arc])
                time = length / metres_a_second if math.isnan(time) else time
                heapq.heappush(queue, (seconds + time, metres + length, int(ways.head[arc])))
    return reached
