"""A scenario file, applied to a feed for one date. docs/planning.md describes the format."""

from __future__ import annotations

import os
import tomllib
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from datetime import date, timedelta
from functools import partial
from itertools import accumulate
from math import ceil
from pathlib import Path
from typing import Any

import numpy as np

from planner import arguments, limits
from planner.analysis.context import AnalysisContext
from planner.analysis.service_stats import Band, parse_bands, vehicles_on
from planner.engine.transit.flags import ALIGHT, BOARD
from planner.errors import FeedError, PlannerError, QueryError
from planner.geo import great_circle
from planner.gtfs.edit import additions
from planner.gtfs.edit.additions import NewTrip
from planner.gtfs.edit.frames import Frames, write_frames
from planner.gtfs.edit.subset import without_trips_of
from planner.gtfs.sources import Source
from planner.journeys.context import context_for
from planner.journeys.filters import mode_names
from planner.model.service_days import DAY
from planner.notices import Notices
from planner.store.importer import build_unstored
from planner.streets.street_map import attach_stops
from planner.tables.user_tables import open_text
from planner.text import printable, quoted

# For each kind of change, its required keys and its optional ones.
KEYS = {
    "remove_route": ("route", ""),
    "close_stop": ("stop", ""),
    "speed": ("route factor", ""),
    "headway": ("route every", "between"),
    "add_line": ("name stops every", "between mode speed minutes both_ways"),
}
LONGEST_HOP = 1_000_000  # metres; more is a slip, unless minutes are given
DEFAULT_SPEED = 20  # km/h, in straight lines


def with_scenario(
    context: AnalysisContext, given: Any, day: date, days_after: int
) -> AnalysisContext:
    scenario = Scenario(context, day, days_after)
    scenario.read(*read_scenario(given, context.notices))
    save = partial(write_frames, scenario.apply(context.frames()))
    known, source = (
        context.feed.transfer_model.map,
        Source("scenario", "the scenario", "", "", save),
    )
    map_for = (lambda stops, _: attach_stops(known.streets, stops)) if known else None
    feed = build_unstored([source], lambda *_: None, map_for)
    # Its dates and its days without service are still judged by the feed as it is.
    routing = context_for(replace(feed, summary=context.feed.summary), context.info)
    return AnalysisContext(routing, context.notices)


def read_scenario(given: Any, notices: Notices) -> tuple[str, Mapping[str, Any]]:
    if isinstance(given, Mapping):
        return "The scenario", given
    if not isinstance(given, str | os.PathLike):
        raise QueryError("A scenario is the path of a TOML file, or a dictionary like its content.")
    label = printable(os.fspath(given))
    with open_text(Path(given).expanduser(), label, None, notices) as (chunks, _):
        try:
            return label, tomllib.loads(b"".join(chunks).decode())
        except tomllib.TOMLDecodeError as error:
            raise FeedError(f"{label} is not valid TOML: {error}.") from None


class Scenario:
    """A route whose speed or headway changes is written anew, for each service day in reach."""

    def __init__(self, context: AnalysisContext, day: date, days_after: int) -> None:
        self.places, self.feed, self._routes = context.routing.places, context.feed, context.routes
        before = self.feed.details.latest_time // DAY + 1
        self.days = [day + timedelta(offset) for offset in range(-before, days_after + 1)]
        self.trips: dict[str, list[NewTrip]] = {}  # by route id: in place of all that it had
        self.closed: set[int] = set()
        self.new_routes: list[tuple[str, str, str]] = []
        self.new_stops: list[tuple[str, float, float]] = []

    def read(self, label: str, edits: Mapping[str, Any]) -> None:
        unknown = [kind for kind in edits if kind not in KEYS]
        if unknown or not edits:
            cause = f"{quoted(unknown[0])} is no kind of change" if unknown else "it has no change"
            raise FeedError(f"{label}: {cause}. Use {', '.join(f'[[{kind}]]' for kind in KEYS)}.")
        for kind in ("close_stop", "speed", "headway", "remove_route", "add_line"):
            entries = edits.get(kind, [])
            for number, entry in enumerate(entries if isinstance(entries, list) else [entries], 1):
                try:
                    change: Callable[..., None] = getattr(self, kind)
                    change(**_checked(kind, entry))
                except PlannerError as error:
                    raise FeedError(f"{label}, {kind} number {number}: {error}") from None

    def apply(self, frames: Frames) -> Frames:
        frames = without_trips_of(frames, self.trips)
        for route in self.new_routes:
            additions.add_route(frames, *route)
        additions.add_stops(frames, self.new_stops)
        additions.add_trips(frames, [trip for own in self.trips.values() for trip in own])
        if self.closed:
            additions.close_stops(frames, {self.feed.stops.id[stop] for stop in self.closed})
        return frames

    def remove_route(self, route: Any) -> None:
        self.trips |= {self.feed.routes.id[number]: [] for number in self._routes(route)}

    def close_stop(self, stop: Any) -> None:
        self.closed |= self.places.stops_of("close_stop", stop)

    def speed(self, route: Any, factor: float) -> None:
        factor = arguments.measure("factor", factor, 0.1, 10, "times the speed")
        for own in self._trips_of(route):
            own[:] = [_timed(trip, trip.departure[0], factor) for trip in own]

    def headway(self, route: Any, every: Any, between: str | None = None) -> None:
        """In each direction, the commonest course takes the place of all trips in the band."""
        step = _every(every)
        for own in self._trips_of(route):
            band = _as_the_trips_count(_band(between), own)
            groups: dict[Any, list[NewTrip]] = {}
            for trip in own:
                way = trip.direction if trip.direction >= 0 else (trip.stops[0], trip.stops[-1])
                groups.setdefault((trip.day, way), []).append(trip)
            own[:] = [trip for trip in own if not band.start <= trip.departure[0] < band.end]
            for group in groups.values():
                starts = [trip.departure[0] for trip in group]
                first, end = (band.start, band.end) if between else (min(starts), max(starts) + 1)
                stops = Counter(trip.stops for trip in group).most_common(1)[0][0]
                models = [trip for trip in group if trip.stops == stops]
                own += [_timed(_nearest(models, start), start) for start in range(first, end, step)]

    def add_line(
        self,
        name: str,
        stops: Sequence[Any],
        every: Any,
        between: str = "06:00-22:00",
        mode: str = "bus",
        speed: float = DEFAULT_SPEED,
        minutes: Sequence[float] | None = None,
        both_ways: bool = True,
    ) -> None:
        if not isinstance(stops, list | tuple) or len(stops) < 2:
            raise QueryError('stops must be a list of two or more, like ["A", [52.9, 0.7], "B"].')
        if not isinstance(both_ways, bool):
            raise QueryError("both_ways must be true or false, without quotes.")
        route_id, band = f"scenario-line-{len(self.new_routes)}", _band(between)
        self.new_routes.append(
            (route_id, str(name), min((mode_names(mode) or set()) - {"walk"}, default="bus"))
        )
        ids, lat, lon = zip(*map(self._stop_for, stops), strict=True)
        hops = _hops(np.array(lat, float), np.array(lon, float), speed, minutes)
        self.trips[route_id] = []
        for direction, way in enumerate((1, -1) if both_ways else (1,)):
            times = tuple(accumulate(hops[::way], initial=0))
            flags = (BOARD | ALIGHT,) * len(ids)
            models = [
                NewTrip(route_id, d, direction, ids[::way], flags, times, times) for d in self.days
            ]
            starts = range(band.start, band.end, _every(every))
            self.trips[route_id] += [_timed(model, start) for model in models for start in starts]

    def _stop_for(self, given: Any) -> tuple[str, float | None, float | None]:
        """A new stop at a coordinate; at a named place, its first platform."""
        place = self.places.find(tuple(given) if isinstance(given, list) else given)
        stop = self.places.stops[place.numbers[0]] if place.numbers else place.stop
        if stop.id is None and stop.lat is not None and stop.lon is not None:
            self.new_stops.append((f"scenario-stop-{len(self.new_stops)}", stop.lat, stop.lon))
        return stop.id or self.new_stops[-1][0], stop.lat, stop.lon

    def _trips_of(self, route: Any) -> list[list[NewTrip]]:
        numbers = sorted(self._routes(route))
        own = [self.trips.setdefault(self.feed.routes.id[n], self._written_out(n)) for n in numbers]
        if not any(own):
            raise QueryError(f"Route {quoted(route)} has no trip around this date to change.")
        return own

    def _written_out(self, route: int) -> list[NewTrip]:
        feed, network, found = self.feed, self.feed.network, []
        for day in self.days:
            vehicles = vehicles_on(feed, day).query(f"route == {route}")
            for vehicle, trip, pattern in (
                vehicles[["vehicle", "trip", "pattern"]].to_numpy().tolist()
            ):
                calls = np.arange(*network.first_call[pattern : pattern + 2])
                at, start = network.trip_row[vehicle] + calls, network.trip_start[vehicle]
                found.append(
                    NewTrip(
                        feed.routes.id[route],
                        day,
                        int(feed.trips.direction[trip]),
                        tuple(feed.stops.id[stop] for stop in network.call_stop[calls]),
                        tuple(network.call_flags[calls].tolist()),
                        tuple((start + network.arrival[at]).tolist()),
                        tuple((start + network.departure[at]).tolist()),
                        bool(feed.trips.no_wheelchair[trip]),
                        bool(feed.trips.no_bikes[trip]),
                    )
                )
        return found


def _checked(kind: str, entry: Any) -> Mapping[str, Any]:
    required, optional = (part.split() for part in KEYS[kind])
    if not isinstance(entry, Mapping) and len(required) == 1:
        entry = {required[0]: entry}
    if not isinstance(entry, Mapping) or not set(required) <= set(entry) <= {*required, *optional}:
        raise QueryError(
            f"It needs {', '.join(required)}, and may have: {', '.join(optional) or 'no more'}."
        )
    return entry


def _band(between: Any) -> Band:
    if between is not None and (not isinstance(between, str) or "," in between):
        raise QueryError('between is one band, like "07:00-09:00". Repeat the entry for another.')
    return parse_bands(between)[0]


def _as_the_trips_count(band: Band, trips: list[NewTrip]) -> Band:
    """For a night route, 01:00 is likely to be 25:00 of the service day."""
    late = band._replace(start=band.start + DAY, end=band.end + DAY)
    return max(band, late, key=lambda b: sum(b.start <= t.departure[0] < b.end for t in trips))


def _every(given: Any) -> int:
    if not isinstance(given, str | timedelta):
        raise QueryError(f'every needs a unit, as in "{given}m".')
    return arguments.seconds("every", given, 30, DAY)


def _nearest(trips: list[NewTrip], start: int) -> NewTrip:
    return min(trips, key=lambda trip: abs(trip.departure[0] - start))


def _timed(trip: NewTrip, start: int, speed_up: float = 1) -> NewTrip:
    def moved(times: tuple[int, ...]) -> tuple[int, ...]:
        return tuple(max(start + round((time - trip.departure[0]) / speed_up), 0) for time in times)

    return trip._replace(arrival=moved(trip.arrival), departure=moved(trip.departure))


def _hops(lat: Any, lon: Any, speed: float, minutes: Sequence[float] | None) -> list[int]:
    if minutes is None:
        metres = great_circle(lat[:-1], lon[:-1], lat[1:], lon[1:])
        if np.isnan(metres).any():
            raise QueryError("A stop has no position. Give the minutes between the stops.")
        if metres.max() > LONGEST_HOP:
            raise QueryError(
                f"Two stops are {metres.max() / 1000:,.0f} km apart. A position is [LAT, LON]."
            )
        minutes = (metres / arguments.measure("speed", speed, 1, 1000, "km/h") * 0.06).tolist()
    if not isinstance(minutes, list | tuple) or len(minutes) != len(lat) - 1:
        raise QueryError(
            f"minutes must be a list of {len(lat) - 1}: one from each stop to the next."
        )
    most = limits.HOURS_IN_A_TIME * 30 / len(lat)
    return [
        ceil(round(60 * arguments.measure("minutes", m, 0, most, "minutes"), 6)) for m in minutes
    ]
