"""The conditions of transport on a timetable: the window, the capacities and the handling."""

from __future__ import annotations

import re
from collections.abc import Mapping
from datetime import date, datetime, time, timedelta
from typing import Any, NamedTuple
from zoneinfo import ZoneInfo

import numpy as np

from planner import arguments, limits
from planner.cargo.request import TransportOptions
from planner.engine.arrays import FloatArray
from planner.errors import FeedError, QueryError
from planner.journeys.clock import local_time
from planner.journeys.context import RoutingContext
from planner.journeys.filters import mode_names
from planner.model.modes import MODES
from planner.notices import Notices
from planner.options.declarations import checked
from planner.places.finder import Place
from planner.places.route_finder import RouteFinder
from planner.places.stop import PlaceLike
from planner.text import quoted
from planner.transfers.walk_router import WalkOptions

LARGEST_CAPACITY = 1e15
_CLOCK = r"(\d{1,3}):([0-5]\d)(?::([0-5]\d))?"


class Conditions(NamedTuple):
    day: date
    zone: str  # of the window's clock times
    start: int  # seconds since 1970: cargo is loaded on departures from this time on
    end: int  # and before this one
    capacity: FloatArray  # by route: what one vehicle carries
    handling: int  # seconds for each loading
    walk: WalkOptions

    def moment(self, seconds: float, zone: str | None = None) -> datetime:
        """The time so many seconds after the start."""
        return local_time(self.start + round(seconds), zone or self.zone)

    @property
    def span(self) -> int:
        return self.end - self.start


def conditions_of(
    context: RoutingContext, options: TransportOptions, zone: str, notices: Notices
) -> Conditions:
    day = context.clock.service_date(options.date, notices)
    return Conditions(
        day,
        zone,
        *window_of(day, options.between, zone),
        capacity=capacities(context.routes, options.capacity, options.route_capacity, notices),
        handling=checked(options, "handling"),
        walk=WalkOptions(checked(options, "max_walk")),
    )


def two_places(
    context: RoutingContext, origin: PlaceLike, destination: PlaceLike, notices: Notices
) -> tuple[Place, Place]:
    start, end = context.places.find(origin, notices), context.places.find(destination, notices)
    if start.stop == end.stop or not set(start.numbers).isdisjoint(end.numbers):
        raise QueryError("The origin and the destination are the same place. Name two.")
    return start, end


def window_of(day: date, between: str | tuple[time, time], zone: str) -> tuple[int, int]:
    """An end that is not after the start is on the next day."""
    text = "-".join(map(str, between)) if isinstance(between, tuple | list) else str(between)
    match = re.fullmatch(rf"\s*{_CLOCK}\s*[-–]\s*{_CLOCK}\s*", text)
    parts = [int(part) for part in match.groups("0")] if match else []
    if not parts or parts[0] > 23 or parts[3] > 24 * limits.HORIZON_DAYS or parts[:3] == parts[3:]:
        raise QueryError(
            f"`between` must be two different times, like 09:00-15:00, within 30 days; "
            f"not {quoted(text)}."
        )
    start, end = (timedelta(hours=h, minutes=m, seconds=s) for h, m, s in (parts[:3], parts[3:]))
    midnight = datetime.combine(day, time(), ZoneInfo(zone))
    first, last = (int((midnight + t).timestamp()) for t in (start, end + timedelta(end < start)))
    if last <= first:
        raise QueryError(f"The clocks skip {text} on {day}. Choose other times.")
    return first, last


def capacities(routes: RouteFinder, by_mode: Any, by_route: Any, notices: Notices) -> FloatArray:
    if by_mode is None and by_route is None:
        raise QueryError(
            "Say what a vehicle carries, with `capacity` (such as bus=200,rail=2000) or "
            "`route_capacity`."
        )
    modes = routes.feed.routes.mode
    capacity = np.zeros(len(modes))
    for mode, value in _by_mode(by_mode).items():
        chosen = [
            i for i, name in enumerate(MODES) if mode is None or name in (mode_names(mode) or ())
        ]
        capacity[np.isin(modes, chosen)] = _checked(
            f"The capacity of {mode or 'a vehicle'}", value, False
        )
    for where, route, value in _by_route(by_route, notices):
        try:
            capacity[list(routes.find(route))] = _checked(
                f"The capacity of {quoted(route)}", value, True
            )
        except QueryError as error:
            raise QueryError(f"{where}{error}") from None
    return capacity


def _checked(name: str, value: Any, allows_zero: bool) -> float:
    number = arguments.measure(name, value, 0, LARGEST_CAPACITY, "units")
    if number < 1e-15 and not (allows_zero and number == 0):
        raise QueryError(f"{name} must be positive. Leave out a mode that carries nothing.")
    return number


def _by_mode(given: Any) -> Mapping[str | None, Any]:
    if given is None or isinstance(given, Mapping):
        return given or {}
    if not isinstance(given, str):
        return {None: given}
    try:
        pairs = (part.rpartition("=") for part in given.split(","))
        result = {mode.strip() or None: float(number) for mode, _, number in pairs}
    except ValueError:
        result = {}
    if not result or (None in result and len(given.split(",")) > 1):
        raise QueryError(
            f"`capacity` must be like bus=200,rail=2000, or one number; not {quoted(given)}."
        )
    return result


def _by_route(given: Any, notices: Notices) -> list[tuple[str, str, Any]]:
    """Where each stands, for messages; the route's id or name; and its capacity."""
    if given is None or isinstance(given, Mapping):
        return [("", str(route), value) for route, value in (given or {}).items()]
    from planner.tables.user_tables import finite_numbers, read_user_table

    table = read_user_table(
        given, "capacities", ("route_id", "route", "capacity"), ("capacity",), None, notices
    )
    key = "route_id" if "route_id" in table.columns else "route"
    if key not in table.columns:
        raise FeedError(f"{table.files[0]} needs the columns route_id and capacity.")
    rows = zip(
        table.rows,
        table[key].texts(),
        finite_numbers(table, "capacity", table["capacity"]),
        strict=True,
    )
    return [(f"{table.files[0]}, row {row}: ", route, value) for row, route, value in rows]
