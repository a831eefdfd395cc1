"""The service of one date, by route and by stop. docs/planning.md defines each figure."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from datetime import date
from functools import cache
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from planner.analysis.context import AnalysisContext
from planner.analysis.directions import directions
from planner.analysis.request import ServiceStatsRequest
from planner.engine.arrays import Array, FloatArray, owners_of, ranges
from planner.engine.transit.flags import ALIGHT, BOARD
from planner.errors import QueryError
from planner.geo import great_circle
from planner.gtfs.edit.frames import clock_text
from planner.model.feed import Feed
from planner.model.modes import MODES
from planner.model.service_days import DAY
from planner.model.shapes import cut_shape
from planner.text import natural_order, quoted

HEADWAYS = ("first", "last", "mean_headway", "min_headway", "max_headway", "expected_wait")


class Band(NamedTuple):
    name: str
    start: int  # seconds into the service day
    end: int


WHOLE_DAY = Band("all day", 0, 1 << 30)


def route_table(context: AnalysisContext, request: ServiceStatsRequest) -> pd.DataFrame:
    bands = parse_bands(request.bands, context.notices.add)
    return route_stats(context.feed, context.day(request.date), bands)


def stop_table(context: AnalysisContext, request: ServiceStatsRequest) -> pd.DataFrame:
    bands = parse_bands(request.bands, context.notices.add)
    return stop_stats(context.feed, context.day(request.date), bands)


def parse_bands(given: str | Iterable[str] | None, warn: Callable[[str, str], None]) -> list[Band]:
    if given is None:
        return [WHOLE_DAY]
    bands = []
    for text in ",".join([given] if isinstance(given, str) else map(str, given)).split(","):
        match = re.fullmatch(r"\s*(\d\d?):([0-5]\d)\s*[-–]\s*(\d\d?):([0-5]\d)\s*", text)
        start, end = (
            (int(match[i]) * 3600 + int(match[i + 1]) * 60 for i in (1, 3)) if match else (0, 0)
        )
        if start == end:
            raise QueryError(
                f"A band is two different times, like 07:00-09:00, not {quoted(text)}."
            )
        if end < start < min(end + DAY // 2, 13 * 3600):
            warn(
                "long_band",
                f"The band {quoted(text.strip())} runs past midnight, for "
                f"{(end + DAY - start) / 3600:.3g} hours. If it ends in the afternoon, write "
                f"{clock_text(end + DAY // 2)[:-3]}.",
            )
        end += DAY * (end < start)
        bands.append(Band(f"{clock_text(start)[:-3]}-{clock_text(end)[:-3]}", start, end))
    return bands


def vehicles_on(feed: Feed, day: date) -> pd.DataFrame:
    """A row for each trip of the service day, and for each that frequencies make."""
    network = feed.network
    running = feed.calendar.services_on(np.array([day.toordinal()]))[0]
    vehicle = np.flatnonzero(running[network.trip_service])
    pattern, trip = owners_of(network.first_trip)[vehicle], feed.details.trip[vehicle]
    last = network.trip_row[vehicle] + network.first_call[pattern + 1] - 1
    return pd.DataFrame(
        {
            "vehicle": vehicle,
            "trip": trip,
            "pattern": pattern,
            "shape": feed.trips.shape[trip],
            "route": feed.trips.route[trip],
            "direction": directions(feed)[vehicle],
            "start": network.trip_start[vehicle],
            "end": network.trip_start[vehicle] + network.arrival[last],
        }
    )


def course(feed: Feed, pattern: int, shape: int) -> FloatArray:
    """[point, (lon, lat)] from a pattern's first stop to its last."""
    stops = feed.network.call_stop[slice(*feed.network.first_call[pattern : pattern + 2])]
    return np.array(cut_shape(feed, shape, stops, 0, len(stops) - 1)).reshape(-1, 2)


def route_stats(feed: Feed, day: date, bands: list[Band]) -> pd.DataFrame:
    @cache
    def kilometres(pattern: int, shape: int) -> float:
        lon, lat = course(feed, pattern, shape).T
        return float(great_circle(lat[:-1], lon[:-1], lat[1:], lon[1:]).sum()) / 1000

    vehicles = vehicles_on(feed, day)
    vehicles["km"] = list(map(kilometres, vehicles["pattern"].tolist(), vehicles["shape"].tolist()))
    last_stop = feed.network.call_stop[feed.network.first_call[vehicles["pattern"] + 1] - 1]
    ends = zip(vehicles["trip"].tolist(), last_stop.tolist(), strict=True)
    vehicles["to"] = [feed.trips.headsign[trip] or feed.stops.name[stop] for trip, stop in ends]
    groups: dict[Any, Any] = vehicles.groupby("route").indices
    columns = [vehicles[name].to_numpy() for name in ("direction", "start", "end", "km", "to")]
    routes = sorted(groups, key=lambda route: natural_order(feed.routes.name(route)))
    rows = (_route_rows(feed, r, bands, *(c[groups[r]] for c in columns)) for r in routes)
    return _dated([row for own in rows for row in own], day)


def _route_rows(
    feed: Feed,
    route: int,
    bands: list[Band],
    of_trip: Array,
    start: Array,
    end: Array,
    km: Array,
    headsign: Array,
) -> Iterator[dict[str, Any]]:
    routes = feed.routes
    for direction in np.unique(of_trip).tolist():
        own = of_trip == direction
        headsigns = Counter(headsign[own].tolist())
        for band in bands:
            starting = own & (start >= band.start) & (start < band.end)
            hours, distance = float((end - start)[starting].sum()) / 3600, float(km[starting].sum())
            yield {
                "route_id": routes.id[route],
                "route": routes.name(route),
                "mode": MODES[routes.mode[route]],
                "direction": direction if direction >= 0 else None,
                "headsign": headsigns.most_common(1)[0][0],
                "band": band.name,
                "trips": int(starting.sum()),
                **headways(start[starting]),
                "last_arrival": clock_text(int(end[starting].max())) if starting.any() else None,
                "service_km": distance,
                "service_hours": hours,
                "speed_kmh": distance / hours if hours else np.nan,
                "peak_vehicles": peak(start[own], end[own], band),
                "route_peak_vehicles": peak(start, end, band),
            }


def headways(departures: Array) -> dict[str, Any]:
    times = np.sort(departures)
    gaps = np.diff(times).astype(float)
    ends = [clock_text(int(time)) for time in times[[0, -1]]] if len(times) else [None, None]
    wait = (gaps**2).sum() / (2 * gaps.sum()) if gaps.any() else np.nan
    figures = [gaps.mean(), gaps.min(), gaps.max(), wait] if len(gaps) else [np.nan] * 4
    return dict(zip(HEADWAYS, [*ends, *figures], strict=True))


def peak(start: Array, end: Array, band: Band = WHOLE_DAY) -> int:
    """The most that are under way at one moment of the band."""
    moments = np.append(start[(start >= band.start) & (start < band.end)], band.start)
    begun, ended = (
        np.searchsorted(np.sort(times), moments, side="right") for times in (start, end)
    )
    return int((begun - ended).max())


def calls_on(feed: Feed, day: date) -> pd.DataFrame:
    """A row for each call at which one may board or alight."""
    network, vehicles = feed.network, vehicles_on(feed, day)
    pattern = vehicles["pattern"].to_numpy()
    lengths = np.diff(network.first_call)[pattern]
    call, of = (
        ranges(network.first_call[pattern], lengths),
        np.repeat(np.arange(len(pattern)), lengths),
    )
    stops_there = network.call_flags[call] & (BOARD | ALIGHT) != 0
    call, of = call[stops_there], of[stops_there]
    vehicle = vehicles["vehicle"].to_numpy()[of]
    return pd.DataFrame(
        {
            "stop": network.call_stop[call],
            "direction": vehicles["direction"].to_numpy()[of],
            "route": vehicles["route"].to_numpy()[of],
            "time": network.trip_start[vehicle]
            + network.departure[network.trip_row[vehicle] + call],
            "boards": network.call_flags[call] & BOARD != 0,
        }
    )


def stop_stats(feed: Feed, day: date, bands: list[Band]) -> pd.DataFrame:
    calls, stops, rows = calls_on(feed, day), feed.stops, []
    route, time, boards = (calls[name].to_numpy() for name in ("route", "time", "boards"))
    groups: dict[Any, Any] = calls.groupby(["stop", "direction"]).indices
    for (stop, direction), at in sorted(groups.items(), key=lambda one: one[0]):
        for band in bands:
            own = at[(time[at] >= band.start) & (time[at] < band.end)]
            rows.append(
                {
                    "stop_id": stops.id[stop],
                    "name": stops.name[stop],
                    "station_id": stops.id[stops.station[stop]]
                    if stops.parent[stop] >= 0
                    else None,
                    "lat": stops.lat[stop],
                    "lon": stops.lon[stop],
                    "direction": direction if direction >= 0 else None,
                    "band": band.name,
                    "routes": len(set(route[own].tolist())),
                    "trips": len(own),
                    "departures": int(boards[own].sum()),
                    **headways(time[own[boards[own]]]),
                }
            )
    return _dated(rows, day)


def _dated(rows: list[dict[str, Any]], day: date) -> pd.DataFrame:
    frame = pd.DataFrame(rows).astype({"direction": "Int8"})
    frame.insert(0, "date", day.isoformat())
    return frame
