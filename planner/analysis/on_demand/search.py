"""Travel times between many places, with an on-demand ride first, last, both or alone.

The *near* end of a journey is where the search starts: its origin, or for arrive-by its
destination. The timed part is found by the usual search, once for each way to begin and to end.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import product
from typing import NamedTuple, cast
from weakref import WeakKeyDictionary

import numpy as np

from planner.analysis.budget import BudgetSearch, budget_matrix
from planner.analysis.on_demand.ends import OnDemandEnds, each_stop
from planner.analysis.on_demand.rides import RideLister, Rides
from planner.analysis.travel_time_computer import TravelTimeComputer
from planner.engine.arrays import IntArray, LongArray, first_of, ints
from planner.engine.structures.buffers import NEVER
from planner.engine.transit.access_egress import AccessEgressTable
from planner.engine.transit.matrix.many_to_many import ManyToMany
from planner.flex.runs import TOO_LATE
from planner.journeys.on_demand.hailing import hailing_of

CELLS_AT_ONCE = 1 << 22
MOST_SOURCES = 128  # at once


class _Ending(NamedTuple):
    """One way from the last timed vehicle to the targets."""

    stops: AccessEgressTable  # what the timed search is to reach
    rides: Rides | None = None  # from those to the targets; None if they are the targets
    price: int = 0


class _Beginning(NamedTuple):
    """One way from the sources to the first timed vehicle."""

    ways: AccessEgressTable  # by source; with a ride, by source * minutes + minute
    has_ride: bool = False
    price: int = 0


_ON_POINTS: WeakKeyDictionary[TravelTimeComputer, TravelTimeComputer] = WeakKeyDictionary()


def _with_hail_points(travel: TravelTimeComputer) -> TravelTimeComputer:
    """On the network that has the points of hail-and-ride as stops, if the feed has any."""
    if travel in _ON_POINTS:
        return _ON_POINTS[travel]
    context, feed = travel.context, travel.context.feed
    if hailing := hailing_of(context.networks):
        points, old = hailing.points(), feed.details
        trips, is_inexact = old.trip[points.old_trip], old.is_inexact[points.old_trip]
        details = replace(old, trip=trips, is_inexact=is_inexact)
        feed = replace(feed, network=points.network, details=details)
        context = context._replace(feed=feed, networks=hailing.networks(None))
    own = TravelTimeComputer(context, travel.options, travel.sampling)
    return _ON_POINTS.setdefault(travel, own)


class OnDemandSearch:
    """Like `ManyToMany`, for one thread."""

    def __init__(
        self, travel: TravelTimeComputer, at: int, draw: int | None, targets: AccessEgressTable
    ) -> None:
        assert isinstance(targets, OnDemandEnds)
        self._travel, self._at, self._draw, self._targets = travel, at, draw, targets
        options, self._minutes = travel.options, travel.sampling.minutes
        self._times = (-at if options.arrive_by else at) + 60 * np.arange(self._minutes)
        self._budget = options.budget.amount if options.budget else 0
        self._lister = RideLister(travel, at)
        if at not in targets.known_rides:
            targets.known_rides[at] = [*self._find_endings()]
        self._endings = cast("list[_Ending]", targets.known_rides[at])
        self._on_points = _with_hail_points(travel)
        self._searches: dict[tuple[bool, int, int], ManyToMany | BudgetSearch] = {}

    def travel_times(self, sources: AccessEgressTable) -> Iterator[IntArray]:
        """[source, target, minute] in seconds or NEVER, a few sources at a time."""
        assert isinstance(sources, OnDemandEnds)
        width = max(len(one.stops.first) for one in self._endings) * self._minutes
        size, count = min(max(CELLS_AT_ONCE // width, 1), MOST_SOURCES), len(sources.points)
        for low in range(0, count, size):
            some = sources.of(np.arange(low, min(low + size, count)))
            seconds = self._arrivals(some) - self._times
            yield ints(np.where(seconds <= self._travel.options.horizon, seconds, NEVER))

    def _arrivals(self, sources: OnDemandEnds) -> LongArray:
        shape = len(sources.points), len(self._targets.points), self._minutes
        best = np.full(shape, TOO_LATE, dtype=np.int64)
        direct = self._lister.between(sources.points, self._targets.points)
        self._ride_from_sources(direct.take(direct.price <= self._budget), best)
        for start, (number, end) in product(self._beginnings(sources), enumerate(self._endings)):
            arrivals = self._timed(start, number)
            if arrivals is not None and end.rides is None:
                np.minimum(best, arrivals, out=best)
            elif arrivals is not None and end.rides is not None:
                for own, ready in zip(best, arrivals, strict=True):
                    end.rides.lower(own, ready)
        return best

    def _ride_from_sources(self, rides: Rides, arrivals: LongArray) -> None:
        """Improve `arrivals` [source, end, minute]."""
        for source in np.unique(rides.start).tolist():
            own = rides.take(rides.start == source)
            own._replace(start=0 * own.start).lower(arrivals[source], self._times[None])

    def _find_endings(self) -> Iterator[_Ending]:
        yield _Ending(self._targets.to_vehicles)
        for price, rides in self._lister.between(None, self._targets.points).by_price(self._budget):
            stops, start = np.unique(rides.start, return_inverse=True)
            yield _Ending(each_stop(ints(stops)), rides._replace(start=start), price)

    def _beginnings(self, sources: OnDemandEnds) -> Iterator[_Beginning]:
        """When a ride reaches a stop depends on the minute, so each minute is a source."""
        yield _Beginning(sources.to_vehicles)
        count, longest = len(sources.points), self._travel.options.horizon
        for price, rides in self._lister.between(sources.points, None).by_price(self._budget):
            stops, end = np.unique(rides.end, return_inverse=True)
            arrivals = np.full((count, len(stops), self._minutes), TOO_LATE, dtype=np.int64)
            self._ride_from_sources(rides._replace(end=end), arrivals)
            is_in_time = (arrivals - self._times <= longest).transpose(0, 2, 1)
            source, minute, stop = np.nonzero(is_in_time)
            first = first_of(source * self._minutes + minute, count * self._minutes)
            seconds = ints(arrivals[source, stop, minute] - self._times[0])
            ways = AccessEgressTable(first, ints(stops[stop]), seconds, 0 * seconds)
            yield _Beginning(ways, True, price)

    def _timed(self, start: _Beginning, number: int) -> LongArray | None:
        """[source, stop of the ending, minute]: when it is reached. None if it cannot be."""
        end, options = self._endings[number], self._travel.options
        vehicles = options.max_transfers + 1 - start.has_ride - (end.rides is not None)
        budget = self._budget - start.price - end.price
        if vehicles < 1 or budget < 0 or not (len(start.ways.stop) and len(end.stops.stop)):
            return None
        key = start.has_ride, number, budget
        if key not in self._searches:
            self._searches[key] = self._new_search(start, end, vehicles, budget)
        ways, stops = start.ways, len(end.stops.first) - 1
        if end.rides is not None:  # nobody walks to a ride that is meant to follow a vehicle
            ways = ways._replace(is_inside=0 * ways.is_inside)
        seconds = np.concatenate([own.copy() for own in self._searches[key].travel_times(ways)])
        if start.has_ride:
            seconds = seconds.reshape(-1, self._minutes, stops).transpose(0, 2, 1)
        since = self._times[:1] if start.has_ride else self._times
        return np.where(seconds < NEVER, since + seconds, TOO_LATE)

    def _new_search(
        self, start: _Beginning, end: _Ending, vehicles: int, budget: int
    ) -> ManyToMany | BudgetSearch:
        travel, at, draw = self._on_points, self._at, self._draw
        minutes, longest = self._minutes, travel.options.horizon
        if start.has_ride:
            minutes, longest = 1, longest + 60 * (minutes - 1)
        if not travel.options.budget:
            data = partial(travel.transit_data, at, draw)
            return ManyToMany(data, end.stops, at, minutes, longest, vehicles)
        terms = budget_matrix(travel, at, draw)
        if hailing := hailing_of(self._travel.context.networks):
            pricer = travel.context.pricer(travel.options.fares)
            fares = pricer.automaton(travel.options.budget.currency)
            terms = terms._replace(fares=fares.with_points(*hailing.points().stops_around))
        terms = terms._replace(budget=budget, minutes=minutes, longest=longest, vehicles=vehicles)
        return BudgetSearch(terms, end.stops)
