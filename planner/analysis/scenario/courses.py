"""Edits to where vehicles go and stop."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from math import ceil
from typing import Any

import numpy as np

from planner import arguments, limits
from planner.analysis.scenario.draft import Draft
from planner.analysis.scenario.frequencies import every
from planner.analysis.scenario.selection import (
    Entry,
    Segment,
    Stretch,
    band_of,
    change_each,
    switch,
)
from planner.engine.arrays import Array, FloatArray
from planner.engine.transit.flags import ALIGHT, BOARD
from planner.errors import QueryError
from planner.geo import great_circle
from planner.gtfs.edit.changes import Trip
from planner.journeys.filters import mode_names

LONGEST_HOP = 1_000_000  # metres; more is a slip, unless minutes are given
DEFAULT_SPEED = 20  # km/h, in straight lines
_STOPS = 'a list of stops, like ["A", [52.9, 0.7], "B"]'


def close_stop(draft: Draft, entry: Entry) -> None:
    given = entry["stop"]
    for place in given if isinstance(given, list) else [given]:
        stops = draft.context.routing.places.stops_of("stop", [place])
        if not draft.feed.stop_index.is_served[list(stops)].any():
            raise QueryError("No trip calls at that stop.")
        draft.close(stops)


def add_line(draft: Draft, entry: Entry) -> None:
    if not isinstance(entry["stops"], list | tuple) or len(entry["stops"]) < 2:
        raise QueryError(f"stops must be {_STOPS}, with two or more.")
    modes = (mode_names(entry.get("mode", "bus")) or frozenset[str]()) - {"walk"}
    route = draft.add_route(str(entry["name"]), min(modes, default="bus"))
    stops, band = (
        np.array([*map(draft.stop, entry["stops"])]),
        band_of(draft, entry.get("between", "06:00-22:00")),
    )
    hops, flags = _hops(draft, stops, entry, DEFAULT_SPEED), np.full(len(stops), BOARD | ALIGHT)
    for direction, way in enumerate((1, -1) if switch(entry, "both_ways") else (1,)):
        times = np.repeat(np.cumsum([0, *hops[::way]]), 2).reshape(-1, 2)
        model = Trip(route, draft.every_day(), direction, stops[::way], flags, times)
        starts = range(band.start, band.end, every(entry["every"]))
        draft.trips(route).extend(model.copy_at(start, model.service, 0) for start in starts)


def reroute(draft: Draft, entry: Entry) -> None:
    if not isinstance(entry["via"], list | tuple):
        raise QueryError(f"via must be {_STOPS}, or [] to run without a stop.")
    via, segment = [*map(draft.stop, entry["via"])], Segment(draft, entry)

    def change(trip: Trip) -> Trip | None:
        stretch = segment.within(trip)
        return stretch and _rerouted(draft, entry, trip, stretch, via)

    change_each(draft, entry, change)


def _rerouted(draft: Draft, entry: Entry, trip: Trip, stretch: Stretch, via: list[int]) -> Trip:
    first, last, is_reversed = stretch
    via = via[::-1] if is_reversed else via
    stops = [trip.stops[first], *via, trip.stops[last]]
    hops = _hops(draft, stops, entry, _speed_of(draft, trip, stretch), is_reversed)
    times = trip.times[first, 1] + np.cumsum(hops)
    later = trip.times[last:] + (times[-1] - trip.times[last, 0])
    return _spliced(trip, slice(first + 1), via, times[:-1], slice(last, None), later)


def extend(draft: Draft, entry: Entry) -> None:
    """Trips that end at `from` go on, and those that start there begin earlier, at the new end."""
    if not isinstance(entry["stops"], list | tuple) or not entry["stops"]:
        raise QueryError(f"stops must be {_STOPS}.")
    ends = draft.context.routing.places.stops_of("from", [entry["from"]])
    more = [*map(draft.stop, entry["stops"])]

    def change(trip: Trip) -> Trip | None:
        speed = _speed_of(draft, trip, Stretch(0, len(trip.stops) - 1, False))
        flags = trip.flags.copy()
        if trip.stops[-1] in ends:
            flags[-1] = BOARD | ALIGHT
            times = trip.times[-1, 1] + np.cumsum(
                _hops(draft, [trip.stops[-1], *more], entry, speed)
            )
            return _spliced(
                replace(trip, flags=flags), slice(None), more, times, slice(0), trip.times[:0]
            )
        if trip.stops[0] in ends:
            flags[0] = BOARD | ALIGHT
            times = trip.times[0, 0] - np.cumsum(_hops(draft, [trip.stops[0], *more], entry, speed))
            late = max(-times[-1], 0)  # as no time lies before its service day
            opened = replace(trip, flags=flags)
            return _spliced(
                opened, slice(0), more[::-1], times[::-1] + late, slice(None), trip.times + late
            )
        return None

    change_each(draft, entry, change)


def _spliced(
    trip: Trip, head: slice, stops: list[int], times: Array, tail: slice, tail_times: Array
) -> Trip:
    """With new calls between those of `head` and `tail`."""

    def between(old: Array, new: Any) -> Array:
        return np.concatenate(
            (old[head], np.broadcast_to(new, len(stops)).astype(old.dtype), old[tail])
        )

    return replace(
        trip,
        stops=between(trip.stops, stops),
        flags=between(trip.flags, BOARD | ALIGHT),
        times=np.concatenate((trip.times[head], np.repeat(times, 2).reshape(-1, 2), tail_times)),
        source_calls=between(trip.positions(), -1),
    )


def _metres(draft: Draft, stops: Sequence[int] | Array) -> FloatArray:
    lat, lon = draft.positions(list(stops))
    return great_circle(lat[:-1], lon[:-1], lat[1:], lon[1:])


def _speed_of(draft: Draft, trip: Trip, stretch: Stretch) -> float:
    """Km/h in straight lines, with its stops."""
    metres = float(np.nansum(_metres(draft, trip.stops[stretch.first : stretch.last + 1])))
    seconds = int(trip.times[stretch.last, 0] - trip.times[stretch.first, 1])
    return min(max(3.6 * metres / seconds, 1), 1000) if metres and seconds else DEFAULT_SPEED


def _hops(
    draft: Draft,
    stops: Sequence[int] | Array,
    entry: Entry,
    speed: float,
    is_reversed: bool = False,
) -> list[int]:
    """The seconds from each stop to the next: by the entry's minutes or speed, or else `speed`."""
    if (minutes := entry.get("minutes")) is None:
        metres = _metres(draft, stops)
        if np.isnan(metres).any():
            raise QueryError("A stop has no position. Give the minutes between the stops.")
        if metres.max() > LONGEST_HOP:
            raise QueryError(
                f"Two stops are {metres.max() / 1000:,.0f} km apart. A position is [LAT, LON]."
            )
        speed = arguments.measure("speed", entry.get("speed", speed), 1, 1000, "km/h")
        minutes, is_reversed = (metres / speed * 0.06).tolist(), False
    if not isinstance(minutes, list | tuple) or len(minutes) != len(stops) - 1:
        raise QueryError(
            f"minutes must be a list of {len(stops) - 1}: one from each stop to the next."
        )
    most = limits.HOURS_IN_A_TIME * 30 / len(stops)
    hops = [
        ceil(round(60 * arguments.measure("minutes", m, 0, most, "minutes"), 6)) for m in minutes
    ]
    return hops[::-1] if is_reversed else hops
