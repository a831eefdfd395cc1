"""The on-demand rides between two sets of points, in the times of a service day."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from math import ceil
from typing import NamedTuple, TypeAlias

import numpy as np

from planner.engine.arrays import FloatArray, LongArray, Mask
from planner.model.on_demand import NOT_AVAILABLE, Windows

LEAST_SECONDS = 60

# From rows of latitude and longitude, to the seconds by [start, end]; 0 where there is no drive.
DrivingTimes: TypeAlias = Callable[[FloatArray, FloatArray], LongArray]


class Point(NamedTuple):
    """Where a vehicle can halt, with the walk between there and the rest of the journey."""

    stop: int  # NONE for a coordinate
    lat: float
    lon: float
    zone: int  # that it is served as a part of, or NONE
    other_stop: int  # at the far end of the walk; NONE for a coordinate
    seconds: int = 0  # of the walk
    metres: int = 0
    calling: frozenset[int] = frozenset()  # the trips that have a timed stop here


PointsByArea: TypeAlias = Mapping[int, Sequence[Point]]


class OnDemandRide(NamedTuple):
    """It can start at any time from `earliest` to `latest`, and then takes `seconds`."""

    board: int  # into Windows
    alight: int
    start: Point
    end: Point
    earliest: int
    latest: int
    seconds: int
    driving: int  # of those; the rest is the operator's allowance


def rides_between(
    windows: Windows, allowed: Mask, starts: PointsByArea, ends: PointsByArea, drive: DrivingTimes
) -> Iterator[OnDemandRide]:
    """`allowed` is by trip. A ride between two timed stops is left to the timetable."""
    boards = np.isin(windows.area, [*starts]) & (windows.pickup != NOT_AVAILABLE)
    alights = np.isin(windows.area, [*ends]) & (windows.drop_off != NOT_AVAILABLE)
    trip_end = np.searchsorted(windows.trip, windows.trip, side="right")
    deviated = set(windows.trip[windows.is_timed].tolist())
    driving: dict[tuple[int, int], list[tuple[Point, Point, int]]] = {}
    for board in np.flatnonzero(boards & allowed[windows.trip]).tolist():
        for alight in (board + 1 + np.flatnonzero(alights[board + 1 : trip_end[board]])).tolist():
            if windows.is_timed[board] and windows.is_timed[alight]:
                continue
            areas = windows.area.item(board), windows.area.item(alight)
            if areas not in driving:
                driving[areas] = _drives(starts[areas[0]], ends[areas[1]], drive)
            is_deviated = windows.trip.item(board) in deviated
            yield from _rides(windows, board, alight, driving[areas], is_deviated)


def _drives(
    starts: Sequence[Point], ends: Sequence[Point], drive: DrivingTimes
) -> list[tuple[Point, Point, int]]:
    here, there = (np.array([(one.lat, one.lon) for one in own]) for own in (starts, ends))
    return [
        (start, end, max(seconds, LEAST_SECONDS))
        for start, times in zip(starts, drive(here, there).tolist(), strict=True)
        for end, seconds in zip(ends, times, strict=True)
        if seconds
    ]


def _rides(
    windows: Windows,
    board: int,
    alight: int,
    drives: list[tuple[Point, Point, int]],
    is_deviated: bool,
) -> Iterator[OnDemandRide]:
    first_pickup, last_pickup = pickup_window(windows, board)
    first_drop_off, last_drop_off = drop_off_window(windows, alight)
    row = alight if windows.is_timed[board] else board
    trip, factor, offset = (one.item(row) for one in (windows.trip, windows.factor, windows.offset))
    for start, end, driving in drives:
        if trip in start.calling or trip in end.calling:
            continue
        seconds = max(ceil(driving * factor + offset), first_drop_off - last_pickup, LEAST_SECONDS)
        if is_deviated:  # its timetable leaves only so much time for other riders
            seconds = min(seconds, max(last_drop_off - first_pickup, driving))
        earliest = max(first_pickup, first_drop_off - seconds)
        latest = min(last_pickup, last_drop_off - seconds)
        if earliest <= latest:
            yield OnDemandRide(board, alight, start, end, earliest, latest, seconds, driving)


def pickup_window(windows: Windows, row: int) -> tuple[int, int]:
    end = windows.end.item(row)
    return end if windows.is_timed[row] else windows.start.item(row), end


def drop_off_window(windows: Windows, row: int) -> tuple[int, int]:
    start = windows.start.item(row)
    return start, start if windows.is_timed[row] else windows.end.item(row)
