"""A stop's arrival board."""

from __future__ import annotations

from dataclasses import dataclass, field
from datetime import datetime, timedelta
from typing import TYPE_CHECKING

from planner.journeys.boards import STOP_COLUMNS, TRIP_COLUMNS, Board, entry_dict, entry_of
from planner.journeys.journey import Arrangement, seconds_of, written
from planner.journeys.stop_events import StopEvent
from planner.places.stop import Stop

if TYPE_CHECKING:
    from planner import json_types
    from planner.realtime.message import Alert

LIVE_COLUMNS = ("planned_arrival", "arrival_delay", "is_live", "is_added", "alerts")


@dataclass(frozen=True, kw_only=True)
class Arrival:
    """A vehicle from which one can alight at a stop. Times carry the offset of the stop's zone."""

    arrival: datetime
    stop: Stop
    origin: Stop  # where its trip starts
    mode: str
    route_id: str
    route: str
    trip_id: str
    trip_name: str | None
    headsign: str
    color: str | None
    text_color: str | None
    approximate: bool
    planned_arrival: datetime | None = None  # only on a trip that has a realtime update
    is_live: bool = False
    is_added: bool = False
    alerts: tuple[Alert, ...] = ()
    drop_off: Arrangement | None = None  # what one must do for the vehicle to stop
    agency_phone: str | None = None  # only where one must phone
    arrival_delay: timedelta | None = None  # negative if early; None if it is not known
    planned_stop: Stop | None = None  # only if the platform has changed
    is_cancelled: bool = False  # only in the `cancelled` of a board
    skipped_stop: Stop | None = None  # this stop, if the vehicle runs but does not call here
    run_id: str | None = field(default=None, compare=False)  # for `Timetable.trip`

    def to_dict(self) -> json_types.Arrival:
        return {
            "arrival": self.arrival.isoformat(),
            "origin": self.origin.to_dict(),
            **entry_dict(self),
            "drop_off": self.drop_off,
            "planned_arrival": written(self.planned_arrival),
            "arrival_delay": seconds_of(self.arrival_delay),
        }


class Arrivals(Board[Arrival]):
    """The next arrivals at a place, in order. When there are none, `reason` says why.

    `cancelled` has the planned arrivals up to the last of these that will not come here.
    """

    _event, _verb = "arrival", "arrives"

    def _entry(self, event: StopEvent) -> Arrival:
        return entry_of(Arrival, event, origin=event.origin)

    def _columns(self) -> tuple[str, ...]:
        live = LIVE_COLUMNS if self.realtime else ()
        arranged = ("drop_off", "agency_phone") * any(one.drop_off for one in self)
        origin = ("origin_id", "origin_name")
        return ("arrival", *TRIP_COLUMNS, *origin, *STOP_COLUMNS, *live, *arranged)

    def to_dict(self) -> json_types.Arrivals:
        """The JSON of the command and of the HTTP API."""
        document: json_types.Arrivals = {
            "stop": self.stop.to_dict(),
            "at": self.at.isoformat(),
            "arrivals": [arrival.to_dict() for arrival in self],
        }
        if self.realtime:
            document["cancelled"] = [arrival.to_dict() for arrival in self.cancelled]
        self._add_remarks(document)
        return document

    def __repr__(self) -> str:
        lines = (f"{one.arrival:%Y-%m-%d %H:%M} {one.route} from {one.origin.name}" for one in self)
        return "\n  ".join([f"Arrivals at {self.stop.name}:" + " none" * (not self), *lines])
