"""Cutting a feed down to some of its trips, so that no reference dangles."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from datetime import date

import numpy as np
import pandas as pd

from planner.gtfs.edit.fares import timeframe_services, with_fares_in_use, with_timeframe_calendars
from planner.gtfs.edit.frames import Frames, joined
from planner.model.feed import PLATFORM, STATION, Feed

# The kind of id that each column refers to, in whichever file it stands.
_REFERS_TO = {
    **{
        f"{side}{kind}_id": kind
        for side in ("", "from_", "to_")
        for kind in ("stop", "route", "trip")
    },
    **{f"{kind}_id": kind for kind in ("agency", "service", "shape", "level")},
    **dict.fromkeys(("origin_id", "destination_id", "contains_id"), "zone"),
}
_KEYS = {
    "stops": ["stop_id"],
    "routes": ["route_id"],
    "trips": ["trip_id"],
    "calendar": ["service_id"],
    "calendar_dates": ["service_id", "date"],
    "stop_times": ["trip_id", "stop_sequence"],
}
_TRANSLATED = {
    "stops": "stop",
    "routes": "route",
    "trips": "trip",
    "stop_times": "trip",
    "agency": "agency",
}


def without_references(frames: Frames, kind: str, ids: Collection[str]) -> Frames:
    """Without the rows, in any file, that name one of these."""
    result = {}
    for name, frame in frames.items():
        columns = [column for column in frame.columns if _REFERS_TO.get(column) == kind]
        result[name] = frame[~frame[columns].isin(ids).any(axis=1)] if columns else frame
    return result


def with_trips(frames: Frames, feed: Feed, trip_ids: Collection[str]) -> Frames:
    """These trips, with all that they need: stations with their entrances, rules, shapes, fares."""
    frames = {n: f.drop_duplicates(_KEYS[n]) if n in _KEYS else f for n, f in frames.items()}
    frames["stops"] = _with_mended_stops(frames["stops"], feed)
    trips = frames["trips"][frames["trips"]["trip_id"].isin(trip_ids)]
    times = frames["stop_times"]
    stop_ids = _with_stations(feed, set(times.loc[times["trip_id"].isin(trip_ids), "stop_id"]))
    stops = frames["stops"][frames["stops"]["stop_id"].isin(stop_ids)]
    routes = frames["routes"][frames["routes"]["route_id"].isin(trips["route_id"])]
    agencies = _ids(routes, "agency_id") & _ids(frames["agency"], "agency_id")
    shapes = _ids(trips, "shape_id") & _ids(frames.get("shapes"), "shape_id")
    kept = {
        "trip": set(trip_ids),
        "stop": stop_ids,
        "route": _ids(routes, "route_id"),
        "agency": agencies or _ids(frames["agency"], "agency_id"),
        "service": _ids(trips, "service_id") | timeframe_services(frames),
        "shape": shapes,
        "level": _ids(stops, "level_id") & _ids(frames.get("levels"), "level_id"),
        "zone": _ids(stops, "zone_id"),
    }
    own = {"trips": trips, "stops": stops, "routes": routes}
    result = {name: _referring_to(frame, kept) for name, frame in frames.items() if name not in own}
    result |= {name: _blanking(frame, kept) for name, frame in own.items()}
    return with_fares_in_use(result, frames)


def on_dates(frames: Frames, running: Mapping[date, Collection[str]]) -> Frames:
    """With a calendar of just these dates, on which these trips run."""
    trips = frames["trips"]
    rows = [
        (service, f"{day:%Y%m%d}", "1")
        for day, ids in running.items()
        for service in sorted(set(trips.loc[trips["trip_id"].isin(ids), "service_id"]))
    ]
    result = {name: frame for name, frame in frames.items() if name != "calendar"}
    result["calendar_dates"] = pd.DataFrame(rows, columns=["service_id", "date", "exception_type"])
    result = with_timeframe_calendars(result, frames)
    if "feed_info" in result:
        ends = {
            "feed_start_date": f"{min(running):%Y%m%d}",
            "feed_end_date": f"{max(running):%Y%m%d}",
        }
        result["feed_info"] = result["feed_info"].assign(**ends)
    return result


def _ids(frame: pd.DataFrame | None, column: str) -> set[str]:
    return set(frame[column].unique()) - {""} if frame is not None and column in frame else set()


def _with_mended_stops(stops: pd.DataFrame, feed: Feed) -> pd.DataFrame:
    """With the parents, stations and positions that the import settled on."""
    own, number = feed.stops, {text: i for i, text in enumerate(feed.stops.id)}
    made = sorted(number.keys() - set(stops["stop_id"]))
    if made:
        names = [own.name[number[text]] for text in made]
        stops = joined(
            stops, pd.DataFrame({"stop_id": made, "stop_name": names, "location_type": "1"})
        )
    stops = stops[stops["stop_id"].isin(number)].astype(object)
    at = stops["stop_id"].map(number).to_numpy(dtype=int)
    if "parent_station" in stops:
        stops["parent_station"] = [
            own.id[parent] if parent >= 0 else "" for parent in own.parent[at]
        ]
    for column, degrees in (("stop_lat", own.lat[at]), ("stop_lon", own.lon[at])):
        given = stops.get(column, pd.Series("", stops.index))
        is_borrowed = (pd.to_numeric(given, errors="coerce") != degrees) & ~np.isnan(degrees)
        stops[column] = given.mask(is_borrowed, pd.Series(degrees, stops.index).astype(str))
    return stops


def _with_stations(feed: Feed, served: set[str]) -> set[str]:
    stops = feed.stops
    ids = np.array(list(stops.id), dtype=object)
    keep = pd.Series(ids).isin(served).to_numpy().copy()
    keep[stops.station[keep]] = True
    # Entrances, nodes and boarding areas go with their parent.
    keep |= (
        (stops.kind != PLATFORM)
        & (stops.kind != STATION)
        & (stops.parent >= 0)
        & keep[stops.parent]
    )
    return set(ids[keep])


def _referring_to(frame: pd.DataFrame, kept: Mapping[str, set[str]]) -> pd.DataFrame:
    for column in frame.columns:
        if column in _REFERS_TO:
            frame = frame[frame[column].isin(kept[_REFERS_TO[column]] | {""})]
    if {"table_name", "record_id"} <= set(frame.columns):
        rows = zip(frame["table_name"], frame["record_id"], strict=True)
        frame = frame[
            np.array(
                [not key or t not in _TRANSLATED or key in kept[_TRANSLATED[t]] for t, key in rows],
                dtype=bool,
            )
        ]
    return frame


def _blanking(frame: pd.DataFrame, kept: Mapping[str, set[str]]) -> pd.DataFrame:
    """A shape, level or agency that is missing costs the reference, not the row."""
    for column in {"shape_id", "level_id", "agency_id"}.intersection(frame.columns):
        texts = frame[column].astype(object)
        frame = frame.assign(**{column: texts.where(texts.isin(kept[_REFERS_TO[column]]), "")})
    return frame
