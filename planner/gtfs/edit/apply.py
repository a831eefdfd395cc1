"""Writing a scenario's changes into a feed's files. All that it leaves alone stays as it was."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from datetime import date

import numpy as np
import pandas as pd

from planner.gtfs.edit.changes import Changes, NewRoute, NewService
from planner.gtfs.edit.frames import Frames, agencies_in, append_rows
from planner.gtfs.edit.trip_rows import replace_trips
from planner.gtfs.read.files import WEEKDAYS
from planner.model.feed import Feed
from planner.model.modes import route_type_of


def with_changes(frames: Frames, feed: Feed, changes: Changes) -> Frames:
    frames = dict(frames)
    _add_routes(frames, changes.routes)
    append_rows(frames, "stops", "stop_id stop_name stop_lat stop_lon", changes.stops)
    for service in changes.services:
        _add_service(frames, service)
    replace_trips(frames, feed, changes)
    if changes.closed_stops:
        _close_stops(frames, {feed.stops.id[stop] for stop in changes.closed_stops})
    return frames


def _add_routes(frames: Frames, routes: Sequence[NewRoute]) -> None:
    """They belong to the first agency."""
    agency = agencies_in(frames)[0].id
    rows = [(route.id, agency, route.name, route_type_of(route.mode)) for route in routes]
    append_rows(frames, "routes", "route_id agency_id route_short_name route_type", rows)


def _add_service(frames: Frames, service: NewService) -> None:
    """As its usual week, and the dates that differ from that."""
    span = np.arange(service.days[0], service.days[-1] + 1)
    runs, weekday = np.isin(span, service.days), (span - 1) % 7
    usual = 2 * np.bincount(weekday, runs, 7) > np.bincount(weekday, minlength=7)
    week = (service.id, *usual.astype(int), _date_text(span[0]), _date_text(span[-1]))
    append_rows(frames, "calendar", f"service_id {' '.join(WEEKDAYS)} start_date end_date", [week])
    odd = np.flatnonzero(runs != usual[weekday])
    rows = [(service.id, _date_text(span[day]), 1 if runs[day] else 2) for day in odd]
    append_rows(frames, "calendar_dates", "service_id date exception_type", rows)


def _date_text(ordinal: int) -> str:
    return date.fromordinal(ordinal).isoformat().replace("-", "")


def _close_stops(frames: Frames, stop_ids: Collection[str]) -> None:
    times = frames["stop_times"]
    for column in ("pickup_type", "drop_off_type"):
        given = times.get(column, pd.Series("", times.index)).astype(object)
        times = times.assign(**{column: given.mask(times["stop_id"].isin(stop_ids), "1")})
    frames["stop_times"] = times
