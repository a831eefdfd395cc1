"""One query, resolved: it asks the engine and turns the answer into journeys."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING, NamedTuple

from planner import limits
from planner.engine.structures.buffers import NEVER
from planner.engine.transit.itinerary import Itinerary
from planner.engine.transit.request import SearchRequest
from planner.engine.transit.router import SearchTooLarge
from planner.errors import QueryError
from planner.journeys.access_egress import direct_walk
from planner.journeys.clock import Clock, local_time
from planner.journeys.journey import Journey
from planner.journeys.legs import LegBuilder
from planner.journeys.network_cache import NetworkCache
from planner.journeys.options import Options
from planner.journeys.rides import RideReader
from planner.model.feed import Feed
from planner.model.info import FeedInfo
from planner.places.finder import Place, PlaceFinder

if TYPE_CHECKING:
    from planner.realtime.readings import Realtime


class RoutingContext(NamedTuple):
    """What the queries on one timetable share."""

    places: PlaceFinder
    clock: Clock
    networks: NetworkCache
    reader: RideReader
    realtime: Realtime | None = None


def context_for(feed: Feed, info: FeedInfo) -> RoutingContext:
    places = PlaceFinder(feed)
    return RoutingContext(
        places, Clock(feed, info), NetworkCache(feed), RideReader(feed, places.stops)
    )


class Question(NamedTuple):
    context: RoutingContext
    origin: Place
    destination: Place
    at: int  # seconds since 1970
    options: Options

    @property
    def is_one_place(self) -> bool:
        origin, destination = self.origin, self.destination
        if origin.numbers and destination.numbers and origin.stop.id != destination.stop.id:
            return not set(origin.numbers).isdisjoint(destination.numbers)
        return origin.stop == destination.stop

    def page(self, number: int) -> list[Journey]:
        """Page 0 is the first k of the list, and higher pages go on with it.

        Lower pages hold the journeys on the other side of the query's time, the nearest first.
        The two lists share no journey, and each is cut from a longer one, so none is missed.
        """
        k, is_beyond = self.options.k, number < 0
        skipped = k * (-number - 1 if is_beyond else number)
        if skipped + k > limits.JOURNEYS:
            raise QueryError(
                f"That page is past the limit of {limits.JOURNEYS:,} journeys. Ask at another time."
            )
        if self.is_one_place and not self.options.filters.via:
            return []
        journeys = _Search(self, is_beyond).journeys(skipped + k)[skipped:]
        if is_beyond and self.options.arrive_by:
            journeys.sort(key=lambda j: (-j.departure.timestamp(), j.transfers, j.arrival))
        elif is_beyond:
            journeys.sort(key=lambda j: (j.arrival, j.transfers, -j.departure.timestamp()))
        return journeys


class _Search:
    """One run of the engine, forwards or on the mirrored network."""

    def __init__(self, question: Question, is_beyond: bool) -> None:
        self.question, self.is_beyond = question, is_beyond
        context, origin, destination, _, options = question
        self.is_mirrored = options.arrive_by != is_beyond
        leaving = context.networks.ends(origin, options.walk, options.max_access, True)
        arriving = context.networks.ends(destination, options.walk, options.max_access, False)
        walk_router, places = context.networks.walk_router(options.walk), (origin, destination)
        self.ends = (arriving, leaving) if self.is_mirrored else (leaving, arriving)
        self.legs = LegBuilder(context.reader, walk_router, origin.stop, destination.stop)
        self.walk = None
        if not options.filters.via:
            self.walk = direct_walk(walk_router, places, (leaving, arriving), options.max_access)

    def journeys(self, k: int) -> list[Journey]:
        _, origin, destination, _, options = self.question
        found = self._routes(k)
        if self.walk and not self.is_beyond and self.walk.seconds <= options.horizon:
            start = self.question.at - self.walk.seconds * self.is_mirrored
            end = start + self.walk.seconds
            ahead = sum(
                one.departure > start if self.is_mirrored else one.arrival < end for one in found
            )
            found.insert(ahead, Itinerary(start, end, 0, self.walk.metres, self.walk, [], None))
        return [
            Journey(
                local_time(one.departure, origin.stop.time_zone),
                local_time(one.arrival, destination.stop.time_zone),
                max(one.vehicles - 1, 0),
                one.metres,
                partial(self.legs.legs, one),
            )
            for one in found[:k]
        ]

    def _routes(self, k: int) -> list[Itinerary]:
        context, _, _, at, options = self.question
        # Beyond the query's time, journeys still compete with those on this side of it.
        first = at - options.horizon if options.arrive_by or self.is_beyond else at
        last = at + options.horizon if not options.arrive_by or self.is_beyond else at
        days = context.clock.span(first, last)
        if self.is_mirrored:
            days, first, last = days.mirrored, last, first
        request = SearchRequest(
            *self.ends,
            days.clock(first),
            days.clock(last),
            k,
            options.listing,
            options.max_transfers + 1,
            options.slack,
            options.change_cost,
            self.walk.seconds if self.walk else NEVER,
            bool(options.filters.via),
            days.clock(at) if self.is_beyond else 0,
        )
        transfers = context.networks.transfers(options.walk, options.min_transfer, self.is_mirrored)
        router = context.networks.router(options.filters, self.is_mirrored)
        try:
            return router.itineraries(transfers, days, request)
        except SearchTooLarge:
            raise QueryError(
                "This search needs more memory than is allowed. "
                "Lower k, slack, horizon or max-transfers."
            ) from None
