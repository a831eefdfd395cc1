"""Walks along the pathways of stations."""

from __future__ import annotations

import threading
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from planner.engine.arrays import Array, FloatArray, group_by, ints
from planner.engine.loading import load_kernels
from planner.model.feed import BOARDING_AREA, TransferModel

if TYPE_CHECKING:
    from planner.engine.streets.pathways import PathwaySearch


class PathwayCosts(NamedTuple):
    seconds: FloatArray  # by pair; infinite where no pathways lead from its start to its end
    metres: FloatArray


class PathwayRouter(threading.local):
    """Calls the pathway kernel. Each thread gets its own scratch space."""

    def __init__(self, model: TransferModel, metres_per_second: float, wheelchair: bool) -> None:
        pathways, stops = model.pathways, model.stops
        by_length = pathways.metres / metres_per_second
        seconds = np.where(np.isnan(pathways.seconds), by_length, pathways.seconds)
        seconds[pathways.bars_wheelchair & wheelchair] = np.inf
        every = np.arange(len(stops.lat))
        areas = np.flatnonzero((stops.kind == BOARDING_AREA) & (stops.parent >= 0))
        first_node, order = group_by(np.append(every, stops.parent[areas]), len(every))
        self._search: PathwaySearch = load_kernels("planner.engine.streets").PathwaySearch(
            (pathways.first, pathways.head, seconds, pathways.metres),
            first_node,
            ints(np.append(every, areas)[order]),
        )

    def costs(self, start: Array, end: Array) -> PathwayCosts:
        """Of the quickest walk from each start to its end."""
        order = np.argsort(start, kind="stable")
        found, costs = np.full((2, len(order)), np.inf), np.empty((2, len(order)))
        self._search.measure(
            ints(start[order]).data, ints(end[order]).data, *(f.data for f in found)
        )
        costs[:, order] = found
        return PathwayCosts(*costs)

    def path(self, start: int, end: int) -> list[int]:
        """The locations that the quickest walk passes, with both its ends."""
        return self._search.path(start, end)
