"""The on-demand rides between two sets of points, in the times of a service day."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from math import ceil
from typing import NamedTuple, TypeAlias

import numpy as np

from planner.engine.arrays import Mask
from planner.geo import great_circle
from planner.model.on_demand import NOT_AVAILABLE, Windows

# Driving time is estimated from the straight line.
DETOUR = 1.3
SPEED = 40 / 3.6  # metres a second
LEAST_SECONDS = 60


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


def rides_between(
    windows: Windows, allowed: Mask, starts: PointsByArea, ends: PointsByArea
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
                driving[areas] = _drives(starts[areas[0]], ends[areas[1]])
            is_deviated = windows.trip.item(board) in deviated
            yield from _rides(windows, board, alight, driving[areas], is_deviated)


def _drives(starts: Sequence[Point], ends: Sequence[Point]) -> list[tuple[Point, Point, int]]:
    here, there = (np.array([(one.lat, one.lon) for one in own]) for own in (starts, ends))
    metres = great_circle(here[:, :1], here[:, 1:], there[:, 0], there[:, 1])
    return [
        (start, end, max(ceil(length * DETOUR / SPEED), LEAST_SECONDS))
        for start, lengths in zip(starts, metres.tolist(), strict=True)
        for end, length in zip(ends, lengths, strict=True)
        if length > 0  # nor NaN, where a stop has no position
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
            yield OnDemandRide(board, alight, start, end, earliest, latest, seconds)


def pickup_window(windows: Windows, row: int) -> tuple[int, int]:
    end = windows.end.item(row)
    return end if windows.is_timed[row] else windows.start.item(row), end


def drop_off_window(windows: Windows, row: int) -> tuple[int, int]:
    start = windows.start.item(row)
    return start, start if windows.is_timed[row] else windows.end.item(row)
