"""Walks along the pathways of a station."""

from __future__ import annotations

import heapq
import math
from typing import NamedTuple

import numpy as np

from planner.model.feed import BOARDING_AREA, TransferModel


class WalkCost(NamedTuple):
    seconds: float
    metres: float


def search_pathways(
    transfer_model: TransferModel, start: int, metres_per_second: float, wheelchair: bool
) -> dict[int, WalkCost]:
    """The quickest walk to each platform that pathways reach from `start`, by Dijkstra's method."""
    pathways, stops = transfer_model.pathways, transfer_model.stops
    boarding_areas = np.flatnonzero(stops.parent == start).tolist()
    queue = [(0.0, 0.0, node) for node in (start, *boarding_areas)]
    settled: set[int] = set()
    reached: dict[int, WalkCost] = {}
    while queue:
        seconds, metres, node = heapq.heappop(queue)
        if node in settled:
            continue
        settled.add(node)
        platform = int(stops.parent[node]) if stops.kind[node] == BOARDING_AREA else node
        reached.setdefault(platform, WalkCost(seconds, metres))
        for arc in range(pathways.first[node], pathways.first[node + 1]):
            if not (wheelchair and pathways.has_steps[arc]):
                length, time = float(pathways.metres[arc]), float(pathways.seconds[arc])
                time = length / metres_per_second if math.isnan(time) else time
                heapq.heappush(queue, (seconds + time, metres + length, int(pathways.head[arc])))
    return reached
