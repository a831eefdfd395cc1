"""The walks at the ends of many journeys at once, and directly between their places."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from planner.engine.arrays import IntArray, run_starts
from planner.engine.transit.access_egress import AccessEgressTable
from planner.journeys.access_egress import access_egress_table, coordinate_walks
from planner.journeys.direct_walks import PlacePoints, direct_walks
from planner.journeys.search_options import SearchOptions
from planner.places.finder import Place
from planner.streets.points import LinkedPoints
from planner.threads import in_order
from planner.transfers.walk_measurer import Reach
from planner.transfers.walk_router import WalkRouter

POINTS_PER_TASK = 128


class DirectWalks(NamedTuple):
    """The quickest walk of each pair of places that has one."""

    origin: IntArray
    destination: IntArray
    seconds: IntArray


class PlaceWalks:
    """The walks of some places."""

    def __init__(
        self, walk_router: WalkRouter, options: SearchOptions, places: Sequence[Place]
    ) -> None:
        self._router, self._options, self._places = walk_router, options, places
        self._points = PlacePoints(walk_router, places)

    def ends(self, is_origin: bool, threads: int = 1) -> AccessEgressTable:
        """To the served stops, or from them."""
        router, coordinates = self._router, self._points.coordinates
        reach = _in_parts(
            lambda points: coordinate_walks(router, points, self._options.max_access, is_origin),
            coordinates.targets.points,
            threads,
        )
        reach = reach._replace(start=self._points.place[coordinates.rows[reach.start]])
        return access_egress_table(router, self._places, is_origin, reach)

    def direct_to(self, destinations: PlaceWalks) -> DirectWalks:
        """But not those between served stops, which the search finds."""
        starts, ends, options = self._points, destinations._points, self._options
        reach = direct_walks(self._router, starts, ends, options.longest_direct_walk)
        start, end, seconds, _ = reach.take(reach.seconds <= options.horizon)
        origin, destination = starts.place[start], ends.place[end]
        if len(starts.place) == len(self._places) and len(ends.place) == len(destinations._places):
            return DirectWalks(origin, destination, seconds)
        return quickest_by_pair(origin, destination, seconds)


def quickest_by_pair(origin: IntArray, destination: IntArray, seconds: IntArray) -> DirectWalks:
    order = np.lexsort((seconds, origin.astype(np.int64) << 32 | destination))
    best = order[run_starts(origin[order], destination[order])]
    return DirectWalks(origin[best], destination[best], seconds[best])


def _in_parts(find: Callable[[LinkedPoints], Reach], points: LinkedPoints, threads: int) -> Reach:
    def part(low: int) -> Reach:
        reach = find(points.take(slice(low, low + POINTS_PER_TASK)))
        return reach._replace(start=reach.start + low)

    lows = range(0, max(len(points.lat), 1), POINTS_PER_TASK)
    return Reach.joined(*(in_order(part, lows, threads) if threads > 1 else map(part, lows)))
