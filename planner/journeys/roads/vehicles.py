"""The bike or the car of a query, on its feed's map."""

from __future__ import annotations

import threading
import weakref
from collections.abc import Callable, Sequence
from math import nan
from typing import Any, NamedTuple

import numpy as np

from planner.engine.arrays import IntArray
from planner.engine.streets import network
from planner.journeys.street_modes import BIKE, StreetModes, require_map
from planner.model.feed import Feed
from planner.places.stop import Stop
from planner.store.derived import derived
from planner.streets.roads.profile import BIKE_KMH, Profile
from planner.streets.roads.router import Cache, RoadRouter, Route, no_cache

KEPT_ROUTERS = 6
_lock = threading.Lock()


class Drive(NamedTuple):
    """A route by bike or car, and the anchors of its two ends."""

    route: Route
    start: list[int]
    end: list[int]


class Vehicle(NamedTuple):
    mode: str  # BIKE or CAR
    router: RoadRouter
    park_time: int
    walk_kmh: float | None

    def drive(self, start: Stop, end: Stop, limit: int) -> Drive | None:
        """The quickest, if it takes at most `limit` seconds without the time to park."""
        anchors = self.anchor(start, True), self.anchor(end, False)
        route = self.router.route(*anchors, limit, self.walk_kmh)
        return Drive(route, *anchors) if route else None

    def anchor(self, place: Stop, is_start: bool) -> list[int]:
        return self.router.anchor(*_position(place), is_start)

    def anchors(self, places: Sequence[Stop], is_start: bool) -> IntArray:
        lat, lon = np.array([*map(_position, places)], dtype=float).reshape(-1, 2).T
        return self.router.anchors(lat, lon, is_start)


def _position(place: Stop) -> tuple[float, float]:
    return (nan, nan) if place.lat is None or place.lon is None else (place.lat, place.lon)


def vehicle_of(feed: Feed, modes: StreetModes, mode: str, walk_kmh: float | None) -> Vehicle:
    profile = Profile(network.CAR)
    if mode == BIKE:
        profile = Profile(network.BIKE, modes.bike_stress, modes.bike_speed)
    return Vehicle(mode, road_router(feed, profile), modes.parking(mode), walk_kmh)


def _cache_beside(feed: Feed) -> Cache:
    """It must not keep the feed in memory, as the roads may outlive it."""
    reference = weakref.ref(feed)

    def cache(name: str, compute: Callable[[], Any]) -> Any:
        own = reference()
        return compute() if own is None else derived(own, name, compute)

    return cache


def road_router(feed: Feed, profile: Profile) -> RoadRouter:
    """A feed shares these with its scenarios and its live versions, as they share its roads."""
    roads = require_map(feed, "by").roads
    with _lock:
        router: RoadRouter | None = roads.routers.pop(profile, None)
        # Files for each speed that is tried would push all others out of the store.
        cache = _cache_beside(feed) if profile.bike_kmh == BIKE_KMH else no_cache
        router = router or RoadRouter(roads, profile, cache)
        roads.routers[profile] = router
        if len(roads.routers) > KEPT_ROUTERS:
            del roads.routers[next(iter(roads.routers))]
    return router
