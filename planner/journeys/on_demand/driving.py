"""How long an on-demand vehicle drives, and where: on the map's roads, or by an estimate."""

from __future__ import annotations

import numpy as np

from planner.engine.arrays import FloatArray, LongArray
from planner.engine.streets.network import CAR
from planner.geo import great_circle
from planner.model.feed import Feed

DETOUR = 1.3  # of the estimate, over the straight line
SPEED = 40 / 3.6  # metres a second
# A route is looked for within this many times the estimate, and at least an hour.
FARTHEST = 5
LEAST_LIMIT = 3600


class Driving:
    """Positions are rows of latitude and longitude."""

    def __init__(self, feed: Feed) -> None:
        self._router = None
        if feed.transfer_model.map:
            from planner.journeys.roads.vehicles import road_router
            from planner.streets.roads.profile import Profile

            self._router = road_router(feed, Profile(CAR))

    def seconds(self, starts: FloatArray, ends: FloatArray) -> LongArray:
        """[start, end]. 0 between a position and itself, or where one is not known."""
        estimate = _estimate(starts, ends)
        if not (self._router and estimate.any()):
            return estimate
        from planner.streets.roads.router import RoadTargets

        router, limit = self._router, _limit(estimate)
        here, there = (
            router.anchors(starts[:, 0], starts[:, 1], is_start=True),
            router.anchors(ends[:, 0], ends[:, 1], is_start=False),
        )
        if len(starts) <= len(ends):
            on_roads = RoadTargets(router, there).seconds(here, limit)
        else:
            on_roads = RoadTargets(router, here, is_reverse=True).seconds(there, limit).T
        is_routed = (estimate > 0) & (on_roads <= np.maximum(FARTHEST * estimate, LEAST_LIMIT))
        return np.where(is_routed, np.maximum(on_roads, 1), estimate)

    def line(
        self, start: tuple[float, float], end: tuple[float, float]
    ) -> list[tuple[float, float]]:
        """(lon, lat) along the roads; straight where the time is an estimate."""
        between = []
        if router := self._router:
            from planner.streets.lines import line_of

            limit = _limit(_estimate(np.array([start]), np.array([end])))
            route = router.route(router.anchor(*start, True), router.anchor(*end, False), limit)
            between = line_of(router.roads.streets, route.pieces) if route else []
        return [start[::-1], *between, end[::-1]]


def _estimate(starts: FloatArray, ends: FloatArray) -> LongArray:
    metres = great_circle(starts[:, :1], starts[:, 1:], ends[:, 0], ends[:, 1])
    seconds: LongArray = np.ceil(np.nan_to_num(metres) * DETOUR / SPEED).astype(np.int64)
    return seconds


def _limit(estimate: LongArray) -> int:
    return max(FARTHEST * int(estimate.max()), LEAST_LIMIT)
