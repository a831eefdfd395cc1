"""Reading rides of a live network: their planned times, their alerts, and what is cancelled."""

from __future__ import annotations

from dataclasses import dataclass, replace
from datetime import datetime

from planner.engine.transit.itinerary import Ride
from planner.journeys.clock import local_time
from planner.journeys.context import RoutingContext
from planner.journeys.journey import Call, Leg
from planner.journeys.rides import RideCourse, RideReader
from planner.model.service_days import DAY
from planner.places.stop import Stop, StopCache
from planner.realtime.alerts import Alerts, Ridden
from planner.realtime.overlay import Overlay
from planner.realtime.runs import LiveTrip, Run


class LiveReader(RideReader):
    def __init__(
        self, live: Overlay, stops: StopCache, alerts: Alerts, planned: RoutingContext
    ) -> None:
        super().__init__(live.feed, stops)
        self._live, self._alerts, self.planned = live, alerts, planned
        self._trip_start = live.feed.network.trip_start.data
        self._first_live = len(self._trip_start) - len(live.trips)
        self.has_losses = any(run.skipped or run.is_rerouted for run in live.updated.values())

    def leg(self, ride: Ride, wait: int) -> Leg:
        leg, trip = super().leg(ride, wait), ride.trip
        start = self._trip_start[trip]
        if trip >= self._first_live:
            own = self._live.trips[trip - self._first_live]
            self._add_plan(leg, ride, own)
            start = start if own.run.planned[1] is None else own.run.planned[1]
        if self._alerts.scopes:
            noon = local_time(ride.day_start + DAY // 2, self._zone(trip))
            stops, times = (ride.from_stop, ride.to_stop), (ride.departure, ride.arrival)
            ridden = Ridden(self._trip[trip], noon.toordinal(), start, stops, times)
            leg.alerts = self._alerts.concerning(ridden)
        return leg

    def _add_plan(self, leg: Leg, ride: Ride, own: LiveTrip) -> None:
        board, alight = ride.board_call, ride.alight_call
        run, first = own.run, self.pattern_calls(board).start
        start, end = own.calls[board - first], own.calls[alight - first]
        leg.planned_departure = _planned_time(run, 2 * start + 1, leg.from_stop)
        leg.planned_arrival = _planned_time(run, 2 * end, leg.to_stop)
        leg.is_live = run.is_live[start] or run.is_live[end]
        leg.is_added = run.added is not None
        leg.approximate &= not (run.is_live[start] and run.is_live[end])
        leg.headsign = run.headsigns.get(start) or run.headsign or leg.headsign
        leg._course = _LiveCourse(self, ride.trip, board, alight, ride.departure, own)

    def _zone(self, trip: int) -> str:
        return self.feed.zones[int(self.feed.routes.zone[self.feed.trips.route[self._trip[trip]]])]

    def is_cancelled(self, ride: Ride) -> bool:
        """Whether a departure of the planned network is lost, and travellers are to be told."""
        run = self._live.updated.get((ride.trip, ride.day_start))
        if run is None or run.is_hidden:
            return False
        if run.is_rerouted:
            return ride.from_stop not in run.stops[:-1]
        call = ride.board_call - self.pattern_calls(ride.board_call).start
        return call in run.skipped or run.skipped.issuperset(range(call + 1, len(run.stops)))


@dataclass(slots=True)
class _LiveCourse(RideCourse):
    own: LiveTrip

    def calls(self) -> tuple[Call, ...]:
        run, first = self.own.run, self.board - self.reader.pattern_calls(self.board).start
        return tuple(
            replace(
                call,
                planned_arrival=_planned_time(run, 2 * at, call.stop),
                planned_departure=_planned_time(run, 2 * at + 1, call.stop),
            )
            for call, at in zip(RideCourse.calls(self), self.own.calls[first:], strict=False)
        )


def _planned_time(run: Run, at: int, stop: Stop) -> datetime | None:
    time = run.planned[at]
    return None if time is None else local_time(run.day_start + time, stop.time_zone)
