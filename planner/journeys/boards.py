"""What the departure board and the arrival board of a place have in common."""

from __future__ import annotations

from abc import abstractmethod
from dataclasses import fields
from datetime import datetime
from functools import cached_property
from itertools import islice
from typing import TYPE_CHECKING, Any, ClassVar, TypeAlias, TypeVar

from planner import limits
from planner.journeys.clock import local_time
from planner.journeys.context import RoutingContext
from planner.journeys.journey import stop_dict
from planner.journeys.records import live_cells
from planner.journeys.result_list import ResultList, frame_of
from planner.journeys.search_options import SearchOptions
from planner.journeys.stop_events import StopEvent, StopEvents
from planner.model.service_days import DAY
from planner.notices import Notice
from planner.places.finder import Place
from planner.places.stop import Stop
from planner.text import moment, span_of_time

if TYPE_CHECKING:
    import pandas as pd

    from planner import json_types
    from planner.journeys.arrivals import Arrival
    from planner.journeys.departures import Departure

MAX_CANCELLED = 10  # on a board, or k if that is more
TRIP_COLUMNS = ("mode", "route_id", "route", "trip_id", "headsign")
STOP_COLUMNS = ("stop_id", "stop_name", "stop_platform", "approximate")
_LEG_FIELDS = {"stop": "from_stop", "planned_stop": "planned_from"}


BoardEntry: TypeAlias = "Arrival | Departure"
Entry = TypeVar("Entry", bound=BoardEntry)


def entry_of(kind: type[Entry], event: StopEvent, **given: Any) -> Entry:
    """The fields that are not given are those of the event's leg."""
    names = (part.name for part in fields(kind) if part.name not in given)
    taken = {name: getattr(event.leg, _LEG_FIELDS.get(name, name)) for name in names}
    return kind(**taken, **given)


def entry_dict(entry: BoardEntry) -> json_types.BoardEntry:
    """What the JSON of a departure and of an arrival have in common."""
    return {
        "stop": entry.stop.to_dict(),
        "mode": entry.mode,
        "route_id": entry.route_id,
        "route": entry.route,
        "trip_id": entry.trip_id,
        "run_id": entry.run_id,
        "trip_name": entry.trip_name,
        "headsign": entry.headsign,
        "color": entry.color,
        "text_color": entry.text_color,
        "agency_phone": entry.agency_phone,
        "approximate": entry.approximate,
        "is_live": entry.is_live,
        "is_added": entry.is_added,
        "alerts": [alert.to_dict() for alert in entry.alerts],
        "planned_stop": stop_dict(entry.planned_stop),
        "is_cancelled": entry.is_cancelled,
        "skipped_stop": stop_dict(entry.skipped_stop),
    }


def stops_of_board(
    context: RoutingContext, place: Place, options: SearchOptions, are_arrivals: bool
) -> list[int]:
    """A place's own stops, or those within a walk of a coordinate."""
    near = context.networks.access_egress
    return list(place.numbers or near(place, options.walk, options.max_access, not are_arrivals))


class Board(ResultList[Entry]):
    cancelled: tuple[Entry, ...] = ()
    _event: ClassVar[str]  # "departure" or "arrival"
    _verb: ClassVar[str]

    def __init__(
        self,
        context: RoutingContext,
        place: Place,
        at: int,
        options: SearchOptions,
        notices: tuple[Notice, ...] = (),
    ) -> None:
        are_arrivals = self._event == "arrival"
        self._options, self.notices = options, notices
        self._stops = stops_of_board(context, place, options, are_arrivals)
        self._events = StopEvents(context, self._stops, options.filters, are_arrivals)
        found = self._events.listed(at, at + options.horizon, options.k)
        self._items = [*map(self._entry, found)]
        self.stop: Stop = place.stop
        self.at: datetime = local_time(at, place.stop.time_zone)
        self.realtime = context.realtime
        if self.realtime:
            is_full = len(found) == options.k
            self._add_disruptions(at, found[-1].time if is_full else at + options.horizon)

    @abstractmethod
    def _entry(self, event: StopEvent) -> Entry: ...

    @abstractmethod
    def _columns(self) -> tuple[str, ...]: ...

    @abstractmethod
    def to_dict(self) -> Any:
        """The JSON of the command and of the HTTP API."""

    def _add_disruptions(self, start: int, end: int) -> None:
        from planner.journeys.live_disruptions import other_alerts

        lost = islice(self._events.lost(start, end), max(self._options.k, MAX_CANCELLED))
        self.cancelled = tuple(map(self._entry, lost))
        shown = (alert for one in (*self, *self.cancelled) for alert in one.alerts)
        self.alerts = other_alerts(self._events.context, self._stops, (start, end), not self, shown)

    @cached_property
    def next_service(self) -> datetime | None:
        """When the board is empty, the time of its next entry within a year."""
        if self._items:
            return None
        at, step = int(self.at.timestamp()), limits.HORIZON_SECONDS
        for start in range(at, at + 365 * DAY, step):
            for event in self._events.listed(start, start + step, 1):
                return local_time(event.time, event.leg.from_stop.time_zone)
        return None

    @cached_property
    def reason(self) -> str | None:
        """Why the board is empty, and what to try."""
        if self._items:
            return None
        if not self._stops:
            return f"No stop is within `max_access` of {self.stop.name}."
        what = "Nothing that fits the filters" if self._options.filters.in_use() else "Nothing"
        span = span_of_time(self._options.horizon)
        text = f"{what} {self._verb} here in the {span} after that time"
        if self.next_service:
            return f"{text}. The next {self._event} is on {moment(self.next_service)}."
        return f"{text}, or later in the feed's next year. Try another date or a nearby stop."

    def __getstate__(self) -> dict[str, Any]:
        """A pickle leaves the timetable out."""
        state = {"reason": self.reason, "next_service": self.next_service} | self.__dict__
        return {name: value for name, value in state.items() if name not in ("_events", "_options")}

    def to_frame(self) -> pd.DataFrame:
        """A row for each entry."""
        return frame_of(board_rows(self), board_columns(self), self.stop.time_zone)


def board_columns(board: Board[Any]) -> tuple[str, ...]:
    return board._columns()


def board_rows(board: Board[Any]) -> list[dict[str, Any]]:
    rows: list[dict[str, Any]] = [dict(entry.to_dict()) for entry in board]
    for row in rows:
        row |= live_cells(row)
        for place in ("stop", "origin"):
            row |= {f"{place}_{name}": value for name, value in row.get(place, {}).items()}
    return rows
