"""Reading the rides of a live network: their planned times and stops, alerts and cancellations."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from typing import NamedTuple

from planner.engine.transit.flags import ALIGHT, BOARD
from planner.engine.transit.itinerary import Ride
from planner.journeys.clock import local_time
from planner.journeys.context import RoutingContext
from planner.journeys.journey import Call, Leg
from planner.journeys.rides import RideCourse, RideReader
from planner.model.service_days import DAY
from planner.places.stop import Stop, StopCache
from planner.realtime.alerts import Alerts, RideEnd, SelectableRide
from planner.realtime.in_seat_transfers import in_seat_calls
from planner.realtime.overlay import Overlay
from planner.realtime.runs import NONE, LiveTrip, Run


class Loss(NamedTuple):
    """Why a ride cannot be taken."""

    skipped_stop: Stop | None = None  # None if the vehicle does not run
    is_hidden: bool = False  # the source asks that it is not shown


class LiveReader(RideReader):
    """`with_losses` is the same network with all that is cancelled, skipped or closed left in.

    It is None if nothing is, and in the reader of that network.
    """

    def __init__(
        self, live: Overlay, stops: StopCache, alerts: Alerts, with_losses: RoutingContext | None
    ) -> None:
        super().__init__(live.feed, stops)
        self._live, self.alerts, self.with_losses = live, alerts, with_losses
        self.live_trips = live.trips
        self._moves = {
            (planned, one.run.stops[call])
            for one in live.trips
            for call, planned in one.run.planned_stops.items()
        }

    def new_platforms(self, stops: Collection[int]) -> list[int]:
        """The other stops that calls have moved to from these."""
        return sorted({new for old, new in self._moves if old in stops}.difference(stops))

    def planned_start(self, trip: int) -> int:
        own = self._live.live_trip(trip)
        if own and own.run.network_trip != NONE and not self._is_inexact[own.run.network_trip]:
            return super().planned_start(own.run.network_trip)  # a replacement may start elsewhere
        return self._live.planned_start(trip)

    def is_withdrawn(self, trip: int) -> bool:
        """Whether the source hides this run, or has replaced it by another with its id."""
        own = self._live.live_trip(trip)
        return own is not None and (own.run.is_hidden or own.run.is_replaced)

    def leg(self, ride: Ride, wait: int) -> Leg:
        leg, trip = super().leg(ride, wait), ride.trip
        if trip >= self._live.first_trip:
            own, closed = self._live.live_trip(trip), self._live.partly_closed(trip)
            if own:
                self._add_update(leg, own.run, *self._calls_of_run(ride, own))
            calls = ride.board_call, ride.alight_call
            events = closed.closed if closed else frozenset()
            leg._course = _LiveCourse(self, trip, *calls, ride.departure, own, events)
        if self.alerts.selectors:
            leg.alerts = self.alerts.concerning(self._selectable(ride))
        return leg

    def _calls_of_run(self, ride: Ride, own: LiveTrip) -> tuple[int, int]:
        first = self.pattern_calls(ride.board_call).start
        return own.calls[ride.board_call - first], own.calls[ride.alight_call - first]

    def _add_update(self, leg: Leg, run: Run, start: int, end: int) -> None:
        leg.planned_departure = _planned_time(run, 2 * start + 1, leg.from_stop)
        leg.planned_arrival = _planned_time(run, 2 * end, leg.to_stop)
        leg.departure_delay = _delay(leg.departure, leg.planned_departure, run.is_live[start])
        leg.arrival_delay = _delay(leg.arrival, leg.planned_arrival, run.is_live[end])
        leg.planned_from, leg.planned_to = (
            self.stops[run.planned_stops[call]] if call in run.planned_stops else None
            for call in (start, end)
        )
        leg.is_live = run.is_live[start] or run.is_live[end]
        leg.is_added = run.added is not None
        if run.is_inferred:
            leg.approximate |= leg.is_live
        else:
            leg.approximate &= not (run.is_live[start] and run.is_live[end])
        leg.headsign = run.headsigns.get(start) or run.headsign or leg.headsign

    def _selectable(self, ride: Ride) -> SelectableRide:
        trip, own = self._trip[ride.trip], self._live.live_trip(ride.trip)
        planned_from, planned_to = ride.from_stop, ride.to_stop
        if own:
            start, end = self._calls_of_run(ride, own)
            planned_from = own.run.planned_stops.get(start, planned_from)
            planned_to = own.run.planned_stops.get(end, planned_to)
        zone = self.feed.zones[self.feed.routes.zone.item(self.feed.trips.route.item(trip))]
        return SelectableRide(
            trip=trip,
            day=local_time(ride.day_start + DAY // 2, zone).toordinal(),
            start=self._live.planned_start(ride.trip),
            is_confirmed=own is not None and own.run.is_confirmed,
            boarding=RideEnd(ride.from_stop, planned_from, ride.departure),
            alighting=RideEnd(ride.to_stop, planned_to, ride.arrival),
        )

    def loss(self, ride: Ride, boards: bool, alights: bool) -> Loss | None:
        """For a ride of the network with losses. Staying seated is not boarding or alighting."""
        own, selectable = self._live.live_trip(ride.trip), self._selectable(ride)
        start, end = self._calls_of_run(ride, own) if own else (NONE, NONE)
        is_departure = ride.board_call == ride.alight_call
        if own and (own.run.is_cancelled or (is_departure and self._leads_nowhere(own.run, start))):
            return Loss(is_hidden=own.run.is_hidden)
        ends = [(selectable.boarding, start, BOARD)] * boards
        ends += [(selectable.alighting, end, ALIGHT)] * alights
        for ride_end, call, flag in ends:
            closures = self.alerts.closures(selectable, ride_end)
            if any(one.stop == NONE for one in closures):
                return Loss()
            if closures or (own and own.run.has_lost(call, flag)):
                return Loss(self.stops[ride_end.stop])
        return None

    def _leads_nowhere(self, run: Run, call: int) -> bool:
        """Whether the run skips every later stop, and riders cannot stay seated into another."""
        return run.ends_early_at(call) and all(
            other <= call for other in in_seat_calls(self.feed.network, run)
        )


@dataclass(slots=True)
class _LiveCourse(RideCourse):
    own: LiveTrip | None
    closed: frozenset[int]  # as in `PartlyClosedTrip`

    def calls(self) -> tuple[Call, ...]:
        """Without the closed stops that the ride passes."""
        first = self.board - self.reader.pattern_calls(self.board).start
        ends = first, first + self.alight - self.board
        return tuple(
            self._with_planned_times(call, position)
            for position, call in enumerate(RideCourse.calls(self), first)
            if position in ends or not {2 * position, 2 * position + 1} <= self.closed
        )

    def _with_planned_times(self, call: Call, position: int) -> Call:
        if self.own is None:
            return call
        run, at = self.own.run, 2 * self.own.calls[position]
        return replace(
            call,
            planned_arrival=_planned_time(run, at, call.stop),
            planned_departure=_planned_time(run, at + 1, call.stop),
        )


def _planned_time(run: Run, at: int, stop: Stop) -> datetime | None:
    time = run.planned[at]
    return None if time is None else local_time(run.day_start + time, stop.time_zone)


def _delay(expected: datetime, planned: datetime | None, is_live: bool) -> timedelta | None:
    """None where nothing is known, so that 0 means on time."""
    return expected - planned if planned and (is_live or expected != planned) else None
