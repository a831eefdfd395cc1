"""A stop's departure board."""

from __future__ import annotations

from dataclasses import dataclass, fields
from datetime import datetime, timedelta
from functools import cached_property, partial
from itertools import islice
from typing import TYPE_CHECKING, Any

from planner import limits
from planner.engine.transit.itinerary import Ride
from planner.journeys.clock import local_time
from planner.journeys.context import RoutingContext
from planner.journeys.journey import Arrangement, Leg, seconds_of, stop_dict, with_delays, written
from planner.journeys.records import LIVE_COLUMNS, live_cells
from planner.journeys.result_list import ResultList, frame_of
from planner.journeys.search_options import SearchOptions
from planner.model.service_days import DAY
from planner.notices import Notice
from planner.places.finder import Place
from planner.places.stop import Stop
from planner.text import moment, span_of_time

if TYPE_CHECKING:
    import pandas as pd

    from planner import json_types
    from planner.realtime.message import Alert

MAX_CANCELLED = 10  # on a board, or k if that is more

DEPARTURE_COLUMNS = (
    "departure",
    "mode",
    "route_id",
    "route",
    "trip_id",
    "headsign",
    "stop_id",
    "stop_name",
    "stop_platform",
    "approximate",
)
ARRANGEMENT_COLUMNS = ("pickup", "agency_phone")


@dataclass(frozen=True, kw_only=True)
class Departure:
    """A vehicle that can be boarded at a stop. Times carry the offset of the stop's zone."""

    departure: datetime
    stop: Stop
    mode: str
    route_id: str
    route: str
    trip_id: str
    trip_name: str | None
    headsign: str
    color: str | None
    text_color: str | None
    approximate: bool
    planned_departure: datetime | None = None  # only on a trip that has a realtime update
    is_live: bool = False
    is_added: bool = False
    alerts: tuple[Alert, ...] = ()
    pickup: Arrangement | None = None  # what one must do for the vehicle to stop
    agency_phone: str | None = None  # only where one must phone
    departure_delay: timedelta | None = None  # negative if early; None if it is not known
    planned_stop: Stop | None = None  # only if the platform has changed
    is_cancelled: bool = False  # only in the `cancelled` of a board
    skipped_stop: Stop | None = None  # this stop, if the vehicle runs but does not call here

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(with_delays(state))

    def to_dict(self) -> json_types.Departure:
        return {
            "departure": self.departure.isoformat(),
            "stop": self.stop.to_dict(),
            "mode": self.mode,
            "route_id": self.route_id,
            "route": self.route,
            "trip_id": self.trip_id,
            "trip_name": self.trip_name,
            "headsign": self.headsign,
            "color": self.color,
            "text_color": self.text_color,
            "pickup": self.pickup,
            "agency_phone": self.agency_phone,
            "approximate": self.approximate,
            "planned_departure": written(self.planned_departure),
            "is_live": self.is_live,
            "is_added": self.is_added,
            "alerts": [alert.to_dict() for alert in self.alerts],
            "departure_delay": seconds_of(self.departure_delay),
            "planned_stop": stop_dict(self.planned_stop),
            "is_cancelled": self.is_cancelled,
            "skipped_stop": stop_dict(self.skipped_stop),
        }


class Departures(ResultList[Departure]):
    """The next departures from a place, in order. When there are none, `reason` says why.

    `cancelled` has the planned departures up to the last of these that will not leave here.
    """

    cancelled: tuple[Departure, ...] = ()

    def __init__(
        self,
        context: RoutingContext,
        place: Place,
        at: int,
        options: SearchOptions,
        notices: tuple[Notice, ...] = (),
    ) -> None:
        self._context, self._options, self.notices = context, options, notices
        self._stops = list(
            place.numbers
            or context.networks.access_egress(place, options.walk, options.max_access, True)
        )
        self._items = self._find(at, options.horizon, options.k)
        self.stop: Stop = place.stop
        self.at: datetime = local_time(at, place.stop.time_zone)
        self.realtime = context.realtime
        if self.realtime:
            self._add_disruptions(at, options.k)

    def _find(self, at: int, horizon: int, k: int) -> list[Departure]:
        rides = self._rides(at, horizon, k, self._context, self._stops)
        return [_departure(self._context.reader.leg(ride, 0)) for ride in rides]

    def _rides(
        self, at: int, horizon: int, k: int, context: RoutingContext, stops: list[int]
    ) -> list[Ride]:
        days = context.clock.span(at, at + horizon)
        start, router = days.clock(at), context.networks.router(self._options.filters, False)
        duplicates, asked = context.networks.duplicates, k
        while True:
            found = router.departures(days, stops, start, start + horizon, asked)
            kept = duplicates.departures(found) if duplicates else found
            # The last one's twin may be next, so one more than k shows that the first k are final.
            if not duplicates or len(kept) > k or len(found) < asked:
                return kept[:k]
            asked *= 2

    def _add_disruptions(self, at: int, k: int) -> None:
        from planner.journeys.live_disruptions import lost_departures, other_alerts

        span = int(self[-1].departure.timestamp()) - at if len(self) == k else self._options.horizon
        find_rides = partial(self._rides, at, span, limits.JOURNEYS)
        lost = lost_departures(self._context, self._stops, find_rides)
        self.cancelled = tuple(map(_departure, islice(lost, max(k, MAX_CANCELLED))))
        shown = (alert for one in (*self, *self.cancelled) for alert in one.alerts)
        self.alerts = other_alerts(self._context, self._stops, (at, at + span), not self, shown)

    @cached_property
    def next_service(self) -> datetime | None:
        """When there is no departure, the next within a year."""
        starts = range(
            int(self.at.timestamp()), int(self.at.timestamp()) + 365 * DAY, limits.HORIZON_SECONDS
        )
        later = (one for at in starts for one in self._find(at, limits.HORIZON_SECONDS, 1))
        return None if self._items else next((one.departure for one in later), None)

    @cached_property
    def reason(self) -> str | None:
        """Why there is no departure, and what to try."""
        if self._items:
            return None
        if not self._stops:
            return f"No stop is within `max_access` of {self.stop.name}."
        what = "Nothing that fits the filters" if self._options.filters.in_use() else "Nothing"
        text = f"{what} leaves here in the {span_of_time(self._options.horizon)} after that time"
        if self.next_service:
            return f"{text}. The next departure is on {moment(self.next_service)}."
        return f"{text}, or later in the feed's next year. Try another date or a nearby stop."

    def to_dict(self) -> json_types.Departures:
        """The JSON of the command and of the HTTP API."""
        document: json_types.Departures = {
            "stop": self.stop.to_dict(),
            "at": self.at.isoformat(),
            "departures": [departure.to_dict() for departure in self],
        }
        if self.realtime:
            document["cancelled"] = [departure.to_dict() for departure in self.cancelled]
        self._add_remarks(document)
        return document

    def __getstate__(self) -> dict[str, Any]:
        """A pickle leaves the timetable out."""
        state = {"reason": self.reason, "next_service": self.next_service} | self.__dict__
        return {
            name: value for name, value in state.items() if name not in ("_context", "_options")
        }

    def to_frame(self) -> pd.DataFrame:
        """A row for each departure."""
        return frame_of(departure_rows(self), departure_columns(self), self.stop.time_zone)

    def __repr__(self) -> str:
        lines = (f"{one.departure:%Y-%m-%d %H:%M} {one.route} to {one.headsign}" for one in self)
        return "\n  ".join([f"Departures from {self.stop.name}:" + " none" * (not self), *lines])


def departure_columns(departures: Departures) -> tuple[str, ...]:
    columns = DEPARTURE_COLUMNS + LIVE_COLUMNS if departures.realtime else DEPARTURE_COLUMNS
    return columns + ARRANGEMENT_COLUMNS * any(one.pickup for one in departures)


def departure_rows(departures: Departures) -> list[dict[str, Any]]:
    rows: list[dict[str, Any]] = [dict(departure.to_dict()) for departure in departures]
    rows = [row | live_cells(row) for row in rows]
    return [row | {f"stop_{name}": value for name, value in row["stop"].items()} for row in rows]


def _departure(leg: Leg) -> Departure:
    renamed = {"stop": "from_stop", "planned_stop": "planned_from"}
    names = (part.name for part in fields(Departure))
    return Departure(**{name: getattr(leg, renamed.get(name, name)) for name in names})
