"""The next way on, for a traveller who has just missed a vehicle."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import timedelta
from itertools import pairwise
from typing import NamedTuple

from planner.engine.transit.access_egress import AccessEgress, AccessEgressByStop, walks_by_stop
from planner.engine.transit.flags import BEST
from planner.engine.transit.itinerary import Itinerary, Ride
from planner.engine.transit.request import SearchRequest
from planner.journeys.changes import Fallback
from planner.journeys.clock import local_time
from planner.journeys.query import JourneyQuery
from planner.journeys.risk.models import change_times
from planner.journeys.risk.vehicles import Vehicle
from planner.model.service_days import DAY

MOST_TRIES = 20  # to find a first vehicle that the rules for single routes and trips allow
NIGHT_WAIT = 2 * 3600  # a wait so long, during which it is 03:00, is a wait for the next day
END_OF_DAY = timedelta(hours=3)


class WayOn(NamedTuple):
    start: int  # when the traveller is ready; these two are seconds since 1970
    arrival: int
    rides: list[Ride]  # none if it is a walk


class FallbackFinder:
    """For the journeys of one query, whose filters and walking options it keeps."""

    def __init__(self, query: JourneyQuery) -> None:
        self.query, self.options = query, query.options
        networks, options = query.context.networks, query.options
        self.router = networks.router(options.filters, False)
        self.transfers = networks.transfers(options.walk, options.min_transfer, False)
        self.times = change_times(query.context, options)
        self._found: dict[tuple[object, ...], WayOn | None] = {}

    def after_missing(self, vehicle: Vehicle, arrival: int, before: Sequence[Ride]) -> WayOn | None:
        """`arrival` is the planned one, and `before` are the rides up to that vehicle."""
        missed, left = vehicle.rides[0], vehicle.left
        is_free = self.options.vias or any(map(self._calls_at_via, before))
        via = frozenset() if is_free else self.options.filters.via
        key = missed.trip, missed.board_call, missed.departure, left and left.alight_call, via
        if key not in self._found:
            self._found[key] = self._search(vehicle, arrival + DAY, via)
        return self._found[key]

    def _calls_at_via(self, ride: Ride) -> bool:
        via, stops = self.options.filters.via, self.query.context.feed.network.call_stop
        return bool(via) and not via.isdisjoint(stops[ride.board_call : ride.alight_call + 1])

    def _search(self, vehicle: Vehicle, deadline: int, via: frozenset[int]) -> WayOn | None:
        missed, left = vehicle.rides[0], vehicle.left
        if left is None:
            access, walk = dict(self._ways(True)), None
            start = missed.departure - access[missed.from_stop].seconds + 1
        else:
            access, walk = self._transfers_from(left.to_stop), self._ways(False).get(left.to_stop)
            start = left.arrival + vehicle.spare + 1
        on_foot = WayOn(start, start + walk.seconds, []) if walk and not via else None
        _skip(access, missed, start)
        for _ in range(MOST_TRIES):
            found = self._earliest(access, start, on_foot.arrival if on_foot else deadline, via)
            if found is None:
                break
            if self._can_board(found.rides[0], vehicle, start):
                return WayOn(start, found.arrival, found.rides)
            _skip(access, found.rides[0], start)
        return on_foot

    def _ways(self, is_origin: bool) -> AccessEgressByStop:
        place = self.query.origin if is_origin else self.query.destination
        return self.query.context.networks.ways_to_stops(place, self.options, is_origin)

    def _transfers_from(self, stop: int) -> AccessEgressByStop:
        arcs = self.transfers.outgoing
        rows = slice(arcs.first.item(stop), arcs.first.item(stop + 1))
        columns = arcs.other[rows].tolist(), arcs.seconds[rows].tolist(), arcs.metres[rows].tolist()
        return walks_by_stop(*columns, stop)

    def _earliest(
        self, access: AccessEgressByStop, start: int, deadline: int, via: frozenset[int]
    ) -> Itinerary | None:
        days = self.query.context.clock.span(start, deadline)
        window = days.clock(start), days.clock(deadline)
        vehicles = self.options.max_transfers + 1
        request = SearchRequest(access, self._ways(False), *window, 1, BEST, vehicles, via=via)
        return next(iter(self.router.itineraries(self.transfers, days, request)), None)

    def _can_board(self, ride: Ride, vehicle: Vehicle, start: int) -> bool:
        """The search gave each transfer the least time that any rule allows."""
        missed, left = vehicle.rides[0], vehicle.left
        if (ride.trip, ride.day_start) == (missed.trip, missed.day_start):
            return False
        if left is None:
            return True
        seconds, _ = self.times.between(left.alight_call, ride.board_call)
        return start + seconds <= ride.departure

    def described(self, way: WayOn) -> Fallback:
        feed, stops = self.query.context.feed, self.query.context.reader.stops
        boarded = [ride for ride in way.rides if not ride.is_seated]
        routes = (feed.trips.route.item(feed.details.trip.item(ride.trip)) for ride in boarded)
        zone = self.query.destination.stop.time_zone
        departure = local_time(way.start, zone)
        if boarded:
            departure = local_time(boarded[0].departure, stops[boarded[0].from_stop].time_zone)
        names = tuple(map(feed.routes.name, routes))
        return Fallback(departure, local_time(way.arrival, zone), max(len(names) - 1, 0), names)

    def waits_for_next_day(self, way: WayOn, planned_arrival: int) -> bool:
        if way.arrival - planned_arrival < NIGHT_WAIT:
            return False
        stops = self.query.context.reader.stops
        ends = [way.start, *(time for ride in way.rides for time in (ride.departure, ride.arrival))]
        for ride, wait in zip(way.rides, list(pairwise(ends))[::2], strict=True):
            zone = stops[ride.from_stop].time_zone
            days = {(local_time(time, zone) - END_OF_DAY).date() for time in wait}
            if wait[1] - wait[0] >= NIGHT_WAIT and len(days) > 1:
                return True
        return False


def _skip(access: AccessEgressByStop, ride: Ride, start: int) -> None:
    """Make the ride's stop be reached only after it has left."""
    way: AccessEgress = access[ride.from_stop]
    access[ride.from_stop] = way._replace(seconds=max(way.seconds, ride.departure - start + 1))
