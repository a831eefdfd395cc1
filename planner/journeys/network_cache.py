"""The network, transfers and walks for each set of options, cached between queries."""

from __future__ import annotations

from functools import lru_cache, partial
from typing import TYPE_CHECKING

from planner.caching import method_cache
from planner.engine.transit.access_egress import AccessEgressByStop
from planner.engine.transit.router import Router
from planner.engine.transit.transfers import Transfers
from planner.journeys.access_egress import find_access_egress
from planner.journeys.duplicates import DuplicateFilter
from planner.journeys.filters import Filters, filtered_network
from planner.model.feed import Feed
from planner.places.finder import Place
from planner.store.derived import derived
from planner.transfers.rules import build_transfers
from planner.transfers.walk_router import DEFAULT_MIN_TRANSFER, WalkOptions, WalkRouter

if TYPE_CHECKING:
    from planner.engine.budget.router import BudgetRouter
    from planner.journeys.on_demand.points import RideFinder
    from planner.journeys.roads.network import RoadNetwork
    from planner.journeys.search_options import SearchOptions


class NetworkCache:
    """`mirrored` gives the form in which time runs backwards, for arrive-by searches."""

    def __init__(self, feed: Feed) -> None:
        self.feed = feed
        self.duplicates = DuplicateFilter(feed) if len(feed.summary["members"]) > 1 else None
        self.budget_routers: dict[object, BudgetRouter] = {}  # budget.py fills it
        self.router = method_cache(self._router, 8)
        self.transfers = method_cache(self._transfers, 8)
        self.walk_router = lru_cache(maxsize=8)(self._walk_router)
        self.access_egress = lru_cache(maxsize=1 << 13)(self._access_egress)
        self.ride_finder = method_cache(self._ride_finder, 8)
        self.roads = lru_cache(maxsize=1)(self._roads)

    def _roads(self) -> RoadNetwork:
        from planner.journeys.roads.network import RoadNetwork

        return RoadNetwork(self.feed, self.walk_router)

    def ways_to_stops(
        self, place: Place, options: SearchOptions, is_origin: bool
    ) -> AccessEgressByStop:
        """A journey's access or egress, on foot or as its options say."""
        walks = self.access_egress(place, options.walk, options.max_access, is_origin)
        if options.streets is None:
            return walks
        return self.roads().with_vehicle(walks, place.stop, options, is_origin)

    def _ride_finder(
        self, walk: WalkOptions, filters: Filters, max_access: float, min_transfer: int
    ) -> RideFinder:
        from planner.journeys.on_demand.points import RideFinder

        return RideFinder(self.feed, self.walk_router(walk), filters, max_access, min_transfer)

    def _router(self, filters: Filters, mirrored: bool) -> Router:
        if filters.via:
            return self.router(filters.without(["via"]), mirrored)
        network = filtered_network(self.feed, filters)
        return Router(network.mirrored() if mirrored else network, self.feed.stops.station)

    def _transfers(self, walk: WalkOptions, min_transfer: int, mirrored: bool) -> Transfers:
        if mirrored:
            return self.transfers(walk, min_transfer, False).mirrored()
        walk_router = self.walk_router(walk)
        if walk_router.table is self.feed.walks and min_transfer == DEFAULT_MIN_TRANSFER:
            return self.feed.transfers
        name = f"transfers-{_file_name(walk_router.options)}-{min_transfer}"
        build = partial(build_transfers, self.feed.network, walk_router, min_transfer)
        return derived(self.feed, name, build)

    def _walk_router(self, walk: WalkOptions) -> WalkRouter:
        model = self.feed.transfer_model
        if not len(model.pathways.head) and not model.map:  # then no walk is known to have steps
            walk = walk._replace(wheelchair=False)
        if walk == WalkOptions():
            return WalkRouter(model, walk, lambda build: self.feed.walks)
        return WalkRouter(model, walk, partial(derived, self.feed, f"walks-{_file_name(walk)}"))

    def _access_egress(
        self, place: Place, walk: WalkOptions, max_access: float, is_origin: bool
    ) -> AccessEgressByStop:
        return find_access_egress(self.walk_router(walk), place, max_access, is_origin)


def _file_name(walk: WalkOptions) -> str:
    return "-".join(repr(float(value or 0)) for value in walk)
