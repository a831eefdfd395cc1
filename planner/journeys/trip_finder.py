"""From a run's id, or a trip's id and a time, to that run with all its calls."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import fields, replace
from datetime import date
from typing import TYPE_CHECKING, Any

import numpy as np

from planner.engine.arrays import Array
from planner.engine.transit.flags import ALIGHT, BOARD
from planner.engine.transit.itinerary import Ride
from planner.errors import QueryError
from planner.journeys.clock import local_time
from planner.journeys.context import RoutingContext
from planner.journeys.journey import Leg
from planner.journeys.live_rides import LiveReader
from planner.journeys.request import TripRequest
from planner.journeys.run_ids import RunId
from planner.journeys.service import TransitService
from planner.journeys.stop_events import ride_between, ride_to
from planner.journeys.trip import Trip, TripCall
from planner.model.service_days import DAY, service_day_start
from planner.notices import Notices
from planner.text import quoted

if TYPE_CHECKING:
    from planner.realtime.message import Alert, AlertStop
    from planner.realtime.schedule_index import ScheduleIndex

DAYS_SEARCHED = 400  # on either side, for a date on which a trip runs
YEARS = range(1900, 3000)  # of a run's id
_FROM_LEG = {part.name for part in fields(Leg)}


def find_trip(service: TransitService, request: TripRequest, notices: Notices) -> Trip:
    return trip_of(*find_run(service, request, notices), notices)


def find_run(
    service: TransitService, request: TripRequest, notices: Notices
) -> tuple[RoutingContext, Ride]:
    """A ride from its first call to its last, in the network that has its cancelled calls too."""
    text, schedule = str(request.trip).strip(), service.schedule_index
    run, zone = None if text in schedule.trips else RunId.parse(text), service.info.time_zone
    if run and run.day.year in YEARS:
        at = service_day_start(run.day.toordinal(), zone) + run.start
        runs = _Runs(service.context_for_time(at, notices), schedule, run.trip_id)
        ride = runs.named(run)
    else:
        at = service.planned.clock.resolve(request.at, zone, notices, False)
        runs = _Runs(service.context_for_time(at, notices), schedule, text)
        ride = runs.near(at, local_time(at, zone).date())
    return runs.context, ride


class _Runs:
    """The runs of one trip, cancelled or not, each as a ride from its first call to its last."""

    def __init__(self, context: RoutingContext, schedule: ScheduleIndex, trip_id: str) -> None:
        whole = context.reader.with_losses if isinstance(context.reader, LiveReader) else None
        self.context, self._trip_id = whole or context, trip_id
        self._trips = _network_trips(self.context, schedule, trip_id)
        if not self._trips:
            raise QueryError(
                f"There is no timed trip {quoted(trip_id)} in {context.clock.info.name}. "
                "Give the run_id or the trip_id of a leg or a departure."
            )

    def named(self, run: RunId) -> Ride:
        rides, reader = self._on(run.day.toordinal()), self.context.reader
        for ride in rides:
            if reader.planned_start(ride.trip) == run.start:
                return ride
        if not rides:
            raise self._not_running(run.day)
        nearest = min(rides, key=lambda ride: abs(reader.planned_start(ride.trip) - run.start))
        raise QueryError(
            f"Trip {quoted(run.trip_id)} does not start at that time. "
            f"Its nearest run is {quoted(reader.run_id(nearest.trip, nearest.day_start), 300)}."
        )

    def near(self, at: int, day: date) -> Ride:
        """The last run to have left that is still under way; else that date's next, or its last."""
        number, days_back = day.toordinal(), self.context.feed.details.latest_time // DAY
        own = self._on(number)
        earlier = [ride for back in range(days_back, 0, -1) for ride in self._on(number - back)]
        if under_way := [ride for ride in earlier + own if ride.departure <= at <= ride.arrival]:
            return under_way[-1]
        if not own:
            raise self._not_running(day)
        return next((ride for ride in own if ride.departure > at), own[-1])

    def _on(self, day: int) -> list[Ride]:
        """In order of time."""
        feed, reader = self.context.feed, self.context.reader
        network, rides = feed.network, []
        for trip in np.array(self._trips)[self._running(np.array([day]))[0]].tolist():
            pattern = int(network.first_trip.searchsorted(trip, "right")) - 1
            first, end = network.first_call[pattern : pattern + 2].tolist()
            day_start = service_day_start(day, feed.zones[network.pattern_zone[pattern]])
            if not (isinstance(reader, LiveReader) and reader.is_withdrawn(trip)):
                rides.append(ride_between(network, trip, first, end - 1, day_start))
        return sorted(rides, key=lambda ride: ride.departure)

    def _running(self, days: Array) -> Array:
        """[day, trip]."""
        services = self.context.feed.network.trip_service[self._trips]
        running: Array = self.context.feed.calendar.services_on(days)[:, services]
        return np.logical_and(running, services >= 0)

    def _not_running(self, day: date) -> QueryError:
        days = day.toordinal() + np.arange(-DAYS_SEARCHED, DAYS_SEARCHED + 1)
        days = days[(days > 0) & (days <= date.max.toordinal()) & (days != day.toordinal())]
        days = days[self._running(days).any(axis=1)][::-1]  # of two as near, the later
        nearest = days[np.argsort(abs(days - day.toordinal()), kind="stable")[:1]].tolist()
        hint = "".join(f" Its nearest date is {date.fromordinal(one)}." for one in nearest)
        return QueryError(f"Trip {quoted(self._trip_id)} does not run on {day}.{hint}")


def _network_trips(context: RoutingContext, schedule: ScheduleIndex, trip_id: str) -> list[int]:
    """The planned ones with this id, and those that live times have added."""
    feed, number = context.feed, schedule.trips.get(trip_id)
    planned = [] if number is None else schedule.network_trips(number).tolist()
    new_rows = range(len(schedule.feed.trips.id), len(feed.trips.id))
    rows = [row for row in new_rows if feed.trips.id[row] == trip_id]
    first_live = len(schedule.feed.details.trip)
    is_own = np.isin(feed.details.trip[first_live:], rows if number is None else [*rows, number])
    return [*planned, *(np.flatnonzero(is_own) + first_live).tolist()]


def onward_rides(context: RoutingContext, ride: Ride) -> Iterator[Ride]:
    """The runs that its vehicle goes on as, for a rider who stays seated at each one's end."""
    while after := _ride_after(context, ride):
        yield (ride := after)


def _ride_after(context: RoutingContext, ride: Ride) -> Ride | None:
    feed, network, links = context.feed, context.feed.network, context.feed.network.in_seat
    day = context.reader.run_id(ride.trip, ride.day_start).day.toordinal()
    rows = links.from_trip.searchsorted(np.array([ride.trip, ride.trip + 1], np.int32))
    for link in range(*rows):
        trip, call = links.to_trip.item(link), links.to_call.item(link)
        next_day, service = day + links.days_later.item(link), links.service.item(link)
        on_day, on_next_day = feed.calendar.services_on(np.array([day, next_day]))
        holds = links.from_call[link] == ride.alight_call and (service < 0 or on_day[service])
        if holds and (own := network.trip_service[trip]) >= 0 and on_next_day[own]:
            zone = feed.zones[network.pattern_zone[network.call_pattern[call]]]
            last = context.reader.pattern_calls(call)[-1]
            after = ride_between(network, trip, call, last, service_day_start(next_day, zone))
            if call < last and after.departure >= ride.arrival:
                return after._replace(is_seated=True)
    return None


def trip_of(context: RoutingContext, ride: Ride, notices: Notices) -> Trip:
    reader = context.reader
    whole, legs = reader.leg(ride, 0), [reader.leg(halt, 0) for halt in _halts(context, ride)]
    run = reader.run_id(ride.trip, ride.day_start)
    return Trip(
        **_taken(Trip, whole, "agency_phone", "alerts"),
        run_id=str(run),
        service_date=run.day,
        calls=calls_of(context, ride),
        coordinates=whole.coordinates,
        agency_phone=next((leg.agency_phone for leg in legs if leg.agency_phone), None),
        alerts=_alerts([whole, *legs]),
        realtime=context.realtime,
        notices=tuple(notices),
    )


def calls_of(context: RoutingContext, ride: Ride) -> tuple[TripCall, ...]:
    return tuple(_call(context, halt) for halt in _halts(context, ride))


def _halts(context: RoutingContext, ride: Ride) -> list[Ride]:
    network, calls = context.feed.network, range(ride.board_call, ride.alight_call + 1)
    return [ride_between(network, ride.trip, call, call, ride.day_start) for call in calls]


def _call(context: RoutingContext, halt: Ride) -> TripCall:
    reader, network, leg = context.reader, context.feed.network, context.reader.leg(halt, 0)
    planned = flags = network.call_flags.item(halt.board_call) & (BOARD | ALIGHT)
    is_skipped = False
    if isinstance(reader, LiveReader):
        if flags & BOARD and reader.loss(halt, True, False):
            flags &= ~BOARD
        if flags & ALIGHT and reader.loss(ride_to(network, halt), False, True):
            flags &= ~ALIGHT
        is_skipped = not flags and bool(planned or reader.loss(halt, True, True))
    return TripCall(
        **_taken(TripCall, leg, "is_cancelled"),
        is_cancelled=is_skipped,
        stop=leg.from_stop,
        planned_stop=leg.planned_from,
        can_board=bool(flags & BOARD),
        can_alight=bool(flags & ALIGHT),
    )


def _taken(kind: type[Trip | TripCall], leg: Leg, *left_out: str) -> dict[str, Any]:
    """The fields that a leg has under the same name."""
    names = _FROM_LEG.intersection(part.name for part in fields(kind)).difference(left_out)
    return {name: getattr(leg, name) for name in names}


def _alerts(legs: list[Leg]) -> tuple[Alert, ...]:
    """Each once, with all the stops of the trip that it names."""
    named: dict[Alert, dict[AlertStop, None]] = {}
    for alert in (alert for leg in legs for alert in leg.alerts):
        named.setdefault(alert, {}).update(dict.fromkeys(alert.stops))
    return tuple(replace(alert, stops=(*stops,)) for alert, stops in named.items())
