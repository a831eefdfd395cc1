"""What all queries on one network share."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

from planner.journeys.clock import Clock
from planner.journeys.network_cache import NetworkCache
from planner.journeys.rides import RideReader
from planner.journeys.search_options import OptionResolver
from planner.model.feed import Feed
from planner.model.info import FeedInfo
from planner.places.finder import PlaceFinder
from planner.places.route_finder import RouteFinder

if TYPE_CHECKING:
    from planner.realtime.readings import Realtime


class RoutingContext(NamedTuple):
    """The planned network, or the one with the live times of one moment."""

    feed: Feed
    places: PlaceFinder
    routes: RouteFinder
    options: OptionResolver
    clock: Clock
    networks: NetworkCache
    reader: RideReader
    realtime: Realtime | None = None


def context_for(feed: Feed, info: FeedInfo) -> RoutingContext:
    places, routes = PlaceFinder(feed), RouteFinder(feed)
    return RoutingContext(
        feed=feed,
        places=places,
        routes=routes,
        options=OptionResolver(places, routes),
        clock=Clock(feed, info),
        networks=NetworkCache(feed),
        reader=RideReader(feed, places.stops),
    )
