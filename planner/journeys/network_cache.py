"""The network, walks and changes as a query's options make them, kept for the next query."""

from __future__ import annotations

from collections.abc import Collection
from functools import lru_cache

import numpy as np

from planner.engine.arrays import Mask
from planner.engine.transit.access_egress import AccessEgressByStop
from planner.engine.transit.network import InSeatTransfers, TransitNetwork
from planner.engine.transit.router import Router
from planner.engine.transit.transfers import Transfers
from planner.journeys.access_egress import find_ends
from planner.journeys.options import Filters
from planner.model.feed import Feed
from planner.model.modes import MODES
from planner.places.finder import Place
from planner.transfers.rules import build_transfers
from planner.transfers.walk_router import DEFAULT_MIN_TRANSFER, WalkOptions, WalkRouter


class NetworkCache:
    def __init__(self, feed: Feed) -> None:
        self.feed = feed
        self.router = lru_cache(maxsize=8)(self._router)
        self.transfers = lru_cache(maxsize=8)(self._changes)
        self.walk_router = lru_cache(maxsize=8)(self._walking)
        self.ends = lru_cache(maxsize=1 << 13)(self._ends)

    def _router(self, filters: Filters, mirrored: bool) -> Router:
        network = self._filtered(filters)
        return Router(network.mirrored() if mirrored else network)

    def _changes(self, walk: WalkOptions, min_transfer: int, mirrored: bool) -> Transfers:
        if mirrored:
            return self.transfers(walk, min_transfer, False).mirrored()
        walk_router = self.walk_router(walk)
        if walk_router.table is self.feed.walks and min_transfer == DEFAULT_MIN_TRANSFER:
            return self.feed.transfers
        return build_transfers(self.feed.network, walk_router, min_transfer)

    def _walking(self, walk: WalkOptions) -> WalkRouter:
        if not len(self.feed.transfer_model.pathways.head) and not self.feed.transfer_model.map:
            walk = walk._replace(wheelchair=False)
        return WalkRouter(
            self.feed.transfer_model, walk, self.feed.walks if walk == WalkOptions() else None
        )

    def _ends(
        self, place: Place, walk: WalkOptions, max_access: float, is_origin: bool
    ) -> AccessEgressByStop:
        return find_ends(self.walk_router(walk), place, max_access, is_origin)

    def _filtered(self, filters: Filters) -> TransitNetwork:
        network, stops = self.feed.network, self.feed.stops
        if filters.modes or filters.avoided_routes or filters.wheelchair or filters.bikes:
            network = network.with_trips(self._allowed_trips(filters)[self.feed.details.trip])
        if filters.avoided_stops or filters.wheelchair:
            closed = _mask(network.stop_count, filters.avoided_stops)
            network = network.with_closed_stops(closed | (stops.no_wheelchair & filters.wheelchair))
        if filters.via:
            network = network.with_via_stops(_mask(network.stop_count, filters.via))
        return (
            network
            if filters.stay_seated
            else network.with_in_seat_transfers(InSeatTransfers.none())
        )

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
