"""What all queries on one network share."""

from __future__ import annotations

from collections.abc import Callable
from functools import lru_cache, partial
from typing import TYPE_CHECKING, NamedTuple

from planner.fares.choice import FareChoice
from planner.journeys.clock import Clock
from planner.journeys.network_cache import NetworkCache
from planner.journeys.rides import RideReader
from planner.journeys.search_options import OptionResolver
from planner.model.feed import Feed
from planner.model.info import FeedInfo
from planner.places.finder import PlaceFinder
from planner.places.route_finder import RouteFinder

if TYPE_CHECKING:
    from planner.fares.pricer import Pricer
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
    pricer: Callable[[FareChoice], Pricer]  # only for a feed that has fares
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
        pricer=lru_cache(maxsize=8)(partial(_pricer, feed)),
    )


def _pricer(feed: Feed, choice: FareChoice) -> Pricer:
    from planner.fares.pricer import Pricer  # only once a price is read

    return Pricer(feed, choice)
