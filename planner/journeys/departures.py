"""A stop's departure board."""

from __future__ import annotations

from dataclasses import dataclass, field
from datetime import datetime, timedelta
from typing import TYPE_CHECKING, Any

from planner.journeys.boards import STOP_COLUMNS, TRIP_COLUMNS, Board, entry_dict, entry_of
from planner.journeys.journey import Arrangement, seconds_of, with_delays, written
from planner.journeys.records import LIVE_COLUMNS
from planner.journeys.stop_events import StopEvent
from planner.places.stop import Stop

if TYPE_CHECKING:
    from planner import json_types
    from planner.realtime.message import Alert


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
    run_id: str | None = field(default=None, compare=False)  # for `Timetable.trip`

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(with_delays(state))

    def to_dict(self) -> json_types.Departure:
        return {
            "departure": self.departure.isoformat(),
            **entry_dict(self),
            "pickup": self.pickup,
            "planned_departure": written(self.planned_departure),
            "departure_delay": seconds_of(self.departure_delay),
        }


class Departures(Board[Departure]):
    """The next departures from a place, in order. When there are none, `reason` says why.

    `cancelled` has the planned departures up to the last of these that will not leave here.
    """

    _event, _verb = "departure", "leaves"

    def _entry(self, event: StopEvent) -> Departure:
        return entry_of(Departure, event)

    def _columns(self) -> tuple[str, ...]:
        live = LIVE_COLUMNS if self.realtime else ()
        arranged = ("pickup", "agency_phone") * any(one.pickup for one in self)
        return ("departure", *TRIP_COLUMNS, *STOP_COLUMNS, *live, *arranged)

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

    def __repr__(self) -> str:
        lines = (f"{one.departure:%Y-%m-%d %H:%M} {one.route} to {one.headsign}" for one in self)
        return "\n  ".join([f"Departures from {self.stop.name}:" + " none" * (not self), *lines])
