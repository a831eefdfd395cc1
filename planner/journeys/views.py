"""The network, walks and changes as a query's options make them, kept for the next query."""

from __future__ import annotations

from collections.abc import Collection
from functools import lru_cache

import numpy as np

from planner.engine.arrays import Mask
from planner.engine.schedule.changes import Changes
from planner.engine.schedule.network import Links, Network
from planner.engine.schedule.request import Ends
from planner.engine.schedule.router import Router
from planner.gtfs.changing import build_changes
from planner.gtfs.model import Feed
from planner.gtfs.modes import MODES
from planner.gtfs.walking import DEFAULT_MIN_TRANSFER, Walking, WalkOptions
from planner.journeys.options import Filters
from planner.places.ends import find_ends
from planner.places.finder import Place


class Views:
    def __init__(self, feed: Feed) -> None:
        self.feed = feed
        self.router = lru_cache(maxsize=8)(self._router)
        self.changes = lru_cache(maxsize=8)(self._changes)
        self.walking = lru_cache(maxsize=8)(self._walking)
        self.ends = lru_cache(maxsize=1 << 13)(self._ends)

    def _router(self, filters: Filters, mirrored: bool) -> Router:
        network = self._filtered(filters)
        return Router(network.mirrored() if mirrored else network)

    def _changes(self, walk: WalkOptions, min_transfer: int, mirrored: bool) -> Changes:
        if mirrored:
            return self.changes(walk, min_transfer, False).mirrored()
        walking = self.walking(walk)
        if walking.table is self.feed.walks and min_transfer == DEFAULT_MIN_TRANSFER:
            return self.feed.changes
        return build_changes(self.feed.network, walking, min_transfer)

    def _walking(self, walk: WalkOptions) -> Walking:
        if not len(self.feed.ground.pathways.head) and not self.feed.ground.map:
            walk = walk._replace(wheelchair=False)
        return Walking(self.feed.ground, walk, self.feed.walks if walk == WalkOptions() else None)

    def _ends(self, place: Place, walk: WalkOptions, max_access: float, is_origin: bool) -> Ends:
        return find_ends(self.walking(walk), place, max_access, is_origin)

    def _filtered(self, filters: Filters) -> Network:
        network, stops = self.feed.network, self.feed.ground.stops
        if filters.modes or filters.avoided_routes or filters.wheelchair or filters.bikes:
            network = network.with_trips(self._allowed_trips(filters)[self.feed.details.trip])
        if filters.avoided_stops or filters.wheelchair:
            closed = _mask(network.stop_count, filters.avoided_stops)
            network = network.with_closed_stops(closed | (stops.no_wheelchair & filters.wheelchair))
        if filters.via:
            network = network.with_via_stops(_mask(network.stop_count, filters.via))
        return network if filters.stay_seated else network.with_links(Links.none())

    def _allowed_trips(self, filters: Filters) -> Mask:
        routes, trips = self.feed.routes, self.feed.trips
        wanted = np.array([filters.modes is None or mode in filters.modes for mode in MODES])
        allowed: Mask = (wanted[routes.mode] & ~_mask(len(routes.mode), filters.avoided_routes))[
            trips.route
        ]
        return (
            allowed
            & ~(trips.no_wheelchair & filters.wheelchair)
            & ~(trips.no_bikes & filters.bikes)
        )


def _mask(length: int, members: Collection[int]) -> Mask:
    mask = np.zeros(length, dtype=bool)
    mask[list(members)] = True
    return mask
