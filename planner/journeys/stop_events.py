"""The departures or the arrivals at some stops, from which boards are made."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from heapq import merge
from typing import NamedTuple

import numpy as np

from planner import limits
from planner.engine.arrays import Array, ints, ranges
from planner.engine.transit.flags import ALIGHT, BOARD
from planner.engine.transit.itinerary import Ride
from planner.engine.transit.network import TransitNetwork
from planner.engine.transit.service_days import ServiceDays
from planner.journeys.context import RoutingContext
from planner.journeys.filters import Filters
from planner.journeys.journey import Leg
from planner.places.stop import Stop


class StopEvent(NamedTuple):
    """A vehicle leaves a stop, or reaches it."""

    time: int  # seconds since 1970
    ride: Ride  # it ends where it starts
    leg: Leg  # of that ride
    context: RoutingContext  # whose network that ride is in

    @property
    def origin(self) -> Stop:
        """Where its trip starts."""
        reader = self.context.reader
        return reader.stops[reader.call_stop[reader.pattern_calls(self.ride.board_call).start]]

    @property
    def flags(self) -> int:
        return self.context.feed.network.call_flags.item(self.ride.board_call)


class _Calls(NamedTuple):
    """Calls of runs, in order of time."""

    time: Array
    trip: Array
    call: Array
    day_start: Array


class StopEvents(NamedTuple):
    """Times are seconds since 1970, and a span includes both its ends."""

    context: RoutingContext
    stops: Sequence[int]
    filters: Filters
    are_arrivals: bool

    def listed(self, start: int, end: int, k: int, is_backwards: bool = False) -> list[StopEvent]:
        """The first k of the span, or the last k. Either way they are in order of time."""
        return [self._event(ride) for ride in self._rides(start, end, k, is_backwards)]

    def times(self, start: int, end: int, k: int, is_backwards: bool) -> list[int]:
        """Those of `listed`."""
        return [self._time(ride) for ride in self._rides(start, end, k, is_backwards)]

    def lost(self, start: int, end: int) -> Iterator[StopEvent]:
        """Those that will not take place at these stops as planned, in order of time."""
        if not self.context.realtime:
            return iter(())
        return merge(self._cancelled(start, end), self._moved(start, end), key=lambda one: one.time)

    def _time(self, ride: Ride) -> int:
        return ride.arrival if self.are_arrivals else ride.departure

    def _event(self, ride: Ride) -> StopEvent:
        return StopEvent(self._time(ride), ride, self.context.reader.leg(ride, 0), self.context)

    def _rides(self, start: int, end: int, k: int, is_backwards: bool = False) -> list[Ride]:
        network = self.context.networks.router(self.filters, False).network
        days, duplicates = self.context.clock.span(start, end), self.context.networks.duplicates
        calls, asked = _calls_at(network, days, self.stops, self.are_arrivals, start, end), k
        while True:
            part = slice(-asked, None) if is_backwards else slice(asked)
            rows = zip(*(column[part].tolist() for column in calls[1:]), strict=True)
            found = [ride_between(network, trip, call, call, day) for trip, call, day in rows]
            kept = self._without_twins(found) if duplicates else found
            # The last one's twin may be next, so one more than k shows that the first k are final.
            if not duplicates or len(kept) > k or len(found) < asked:
                return kept[-k:] if is_backwards else kept[:k]
            asked *= 2

    def _without_twins(self, rides: list[Ride]) -> list[Ride]:
        assert self.context.networks.duplicates
        by_event = {ride._replace(departure=self._time(ride)): ride for ride in rides}
        return [by_event[one] for one in self.context.networks.duplicates.departures([*by_event])]

    def _cancelled(self, start: int, end: int) -> Iterator[StopEvent]:
        """Found in the network in which nothing is cancelled."""
        from planner.journeys.live_rides import LiveReader

        live = self.context.reader
        whole = live.with_losses if isinstance(live, LiveReader) else None
        if whole is None or not isinstance(whole.reader, LiveReader):
            return
        planned = self._replace(context=whole)
        for ride in planned._rides(start, end, limits.JOURNEYS):
            if self.are_arrivals:
                loss = whole.reader.loss(ride_to(whole.feed.network, ride), False, True)
            else:
                loss = whole.reader.loss(ride, True, False)
            if loss and not loss.is_hidden:
                yield _marked(planned._event(ride), loss.skipped_stop)

    def _moved(self, start: int, end: int) -> Iterator[StopEvent]:
        """Those that have moved to a platform which is not among the stops."""
        from planner.journeys.live_rides import LiveReader

        reader = self.context.reader
        if isinstance(reader, LiveReader) and (others := reader.new_platforms(self.stops)):
            own = {reader.stops[stop] for stop in self.stops}
            for event in self._replace(stops=others).listed(start, end, limits.JOURNEYS):
                if event.leg.planned_from in own:
                    yield _marked(event, event.leg.planned_from)


def _marked(event: StopEvent, skipped_stop: Stop | None) -> StopEvent:
    event.leg.is_cancelled, event.leg.skipped_stop = True, skipped_stop
    return event


def ride_between(
    network: TransitNetwork, trip: int, board: int, alight: int, day_start: int
) -> Ride:
    row, start = network.trip_row.item(trip), day_start + network.trip_start.item(trip)
    stops = network.call_stop.item(board), network.call_stop.item(alight)
    departure = start + network.departure.item(row + board)
    arrival = start + network.arrival.item(row + alight)
    return Ride(*stops, departure, arrival, False, trip, board, alight, day_start)


def ride_to(network: TransitNetwork, halt: Ride) -> Ride:
    """From the call before a halt, which must not be its trip's first."""
    return ride_between(network, halt.trip, halt.board_call - 1, halt.board_call, halt.day_start)


def _calls_at(
    network: TransitNetwork,
    days: ServiceDays,
    stops: Sequence[int],
    are_arrivals: bool,
    start: int,
    end: int,
) -> _Calls:
    """Those at which one may alight, or else those at which one may board."""
    calls = network.stop_calls[_members(network.first_stop_call, ints(stops))]
    calls = calls[network.call_flags[calls] & (ALIGHT if are_arrivals else BOARD) != 0]
    patterns = network.call_pattern[calls]
    trip = _members(network.first_trip, patterns)
    call = np.repeat(calls, network.first_trip[patterns + 1] - network.first_trip[patterns])
    service = network.trip_service[trip]
    day, row = np.nonzero((days.running[:, service] != 0) & (service >= 0))
    trip, call = trip[row], call[row]
    zone = network.pattern_zone[network.call_pattern[call]]
    day_start = days.start[zone, day].astype(np.int64) + days.zero
    offsets = network.arrival if are_arrivals else network.departure
    time = day_start + network.trip_start[trip] + offsets[network.trip_row[trip] + call]
    kept = np.flatnonzero((start <= time) & (time <= end))
    kept = kept[np.lexsort((call[kept], trip[kept], time[kept]))]
    return _Calls(time[kept], trip[kept], call[kept], day_start[kept])


def _members(first: Array, groups: Array) -> Array:
    return ranges(first[groups], first[groups + 1] - first[groups])
