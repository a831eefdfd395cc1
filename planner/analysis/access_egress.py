"""The walks at the ends of many journeys at once."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from planner.engine.arrays import ints
from planner.journeys.access_egress import access_egress_table, is_served, linked_points_of
from planner.journeys.search_options import SearchOptions
from planner.places.finder import Place
from planner.streets.street_router import Goals, LinkedPoints, Reach
from planner.threads import in_order
from planner.transfers.walk_router import WalkRouter

POINTS_A_TASK = 128


class EndWalks:
    """The walks of some places: to served stops, and to those `others` that are no served stops.

    A search knows nothing of the second kind, so they are measured along with the first.
    """

    def __init__(
        self,
        walk_router: WalkRouter,
        options: SearchOptions,
        places: Sequence[Place],
        is_origin: bool,
        others: Unserved | None = None,
        threads: int = 1,
    ) -> None:
        own = Unserved(walk_router, places)
        goals, stop_count = (
            others.goals if others else walk_router.street_router.served,
            len(walk_router.is_served),
        )
        radius = max(options.max_access, options.walk.max_walk * bool(own.is_stop.any()))
        start, end, metres, seconds = own.within(goals, radius, threads)
        to_stops = (end < stop_count) & ~own.is_stop[start] & (metres <= options.max_access)
        reach = Reach(own.rows[start], end, metres, seconds)
        self.ends = access_egress_table(walk_router, places, is_origin, reach.take(to_stops))
        self.walks = ints([]), ints([]), ints([])  # the place, the other, and the seconds
        if others:
            rows = np.flatnonzero((end >= stop_count) & (seconds <= options.horizon))
            other = end[rows] - stop_count
            are_stops = own.is_stop[start[rows]] & others.is_stop[other]
            fits = metres[rows] <= np.where(are_stops, options.walk.max_walk, options.max_access)
            self.walks = reach.start[rows[fits]], others.rows[other[fits]], seconds[rows[fits]]


class Unserved:
    """The coordinates among some places, and the stops at which nothing calls."""

    def __init__(self, walk_router: WalkRouter, places: Sequence[Place]) -> None:
        self._outdoors = walk_router.street_router
        self.rows = ints([i for i, place in enumerate(places) if not is_served(walk_router, place)])
        own = [places[row] for row in self.rows.tolist()]
        self.is_stop = np.array([bool(place.numbers) for place in own], dtype=bool)
        self._spots = linked_points_of(walk_router, own)

    @cached_property
    def goals(self) -> Goals:
        """The served stops, and these numbered after all stops."""
        stops, served, _ = self._outdoors.served
        spots = LinkedPoints.joined(stops, self._spots)
        return Goals.of(spots, np.append(served, len(stops.lat) + np.arange(len(self.rows))))

    def within(self, goals: Goals, radius: float, threads: int) -> Reach:
        def some(low: int) -> Reach:
            spots = self._spots.take(slice(low, low + POINTS_A_TASK))
            reach = self._outdoors.within(spots, goals, radius)
            return reach._replace(start=reach.start + low)

        lows = range(0, max(len(self.rows), 1), POINTS_A_TASK)
        parts = in_order(some, lows, threads) if threads > 1 else map(some, lows)
        return Reach.joined(*parts)
