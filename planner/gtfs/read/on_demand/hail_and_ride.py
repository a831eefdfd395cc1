"""Reading `continuous_pickup` and `continuous_drop_off`, and placing points along their shapes."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from planner.engine.arrays import FloatArray, IntArray, Mask, ints, offsets
from planner.engine.transit.network import close_ends
from planner.gtfs.read.fields import enum_values
from planner.gtfs.read.stop_times import CallRows, StopTimes
from planner.gtfs.read.trips import TripRows
from planner.model.feed import Routes
from planner.model.modes import MODES
from planner.model.on_demand import NOT_AVAILABLE, REGULAR, TELL_DRIVER, HailAndRide
from planner.model.shapes import ShapedStops, lines_between_stops, metres_along
from planner.tables.table import Table

COLUMNS = "continuous_pickup", "continuous_drop_off"
SPACING = 50  # metres between points
MOST_PASSINGS = 20_000_000  # of a point by a trip; beyond that the points are farther apart
_ON_ROADS = [MODES.index(mode) for mode in ("bus", "trolleybus", "other")]
_UNSET = -1


class HailSource(NamedTuple):
    rows: CallRows
    times: StopTimes
    route_table: Table
    routes: Routes
    places: ShapedStops


class _Stretch(NamedTuple):
    """The fields of `HailAndRide` that are by stretch."""

    from_stop: int
    to_stop: int
    from_flags: int
    to_flags: int
    pickup: int
    drop_off: int
    pickup_rule: int
    drop_off_rule: int


def read_hail_and_ride(
    source: HailSource, trips: TripRows, rules_of: Callable[[Table, str], IntArray]
) -> HailAndRide | None:
    """None if no trip stops between its stops. `rules_of` reads a column of booking rules."""
    kinds = _kinds(source, trips)
    if kinds is None:
        return None
    table, calls, _ = source.rows
    names = "pickup_booking_rule_id", "drop_off_booking_rule_id"
    rules = np.stack([rules_of(table, name)[calls.index] for name in names])
    calls_of = ints(np.vstack((source.times.stop, source.times.flags, kinds, rules)))
    is_hailed = _has_any(source, (kinds != NOT_AVAILABLE).any(axis=0), trips)
    courses, course = _Courses(source.places), np.full(len(trips), -1, dtype=np.int32)
    for trip in np.flatnonzero(is_hailed).tolist():
        own = calls_of[:, source.times.first[trip] : source.times.first[trip + 1]]
        course[trip] = courses.number(trips.trips.shape.item(trip), own)
    problem = "hail-and-ride needs a shape that follows the trip's stops"
    trips.table.report("unused", is_hailed & (course < 0), problem, "trip_id")
    return courses.stored(course) if (course >= 0).any() else None


def _kinds(source: HailSource, trips: TripRows) -> IntArray | None:
    """[pickup or drop-off, stop time]: how one gets on or off between it and the next."""
    table, calls, on_demand = source.rows
    of_routes = [enum_values(source.route_table, name, TELL_DRIVER, 1) for name in COLUMNS]
    if (
        all((own == NOT_AVAILABLE).all() for own in of_routes)
        and not table.columns.keys() & COLUMNS
    ):
        return None
    inherited = np.stack(of_routes)[:, trips.trips.route[calls.trip]]
    stated = np.stack([enum_values(table, name, TELL_DRIVER, _UNSET) for name in COLUMNS])
    kinds = np.where(stated[:, calls.index] == _UNSET, inherited, stated[:, calls.index])
    is_used = _has_any(source, (kinds != NOT_AVAILABLE).any(axis=0), trips)
    # Some exporters write 0 for a blank, which would have every express train flagged down.
    is_zero = ((kinds == REGULAR) & (inherited == NOT_AVAILABLE)).all(axis=0)
    is_doubtful = is_used & ~_has_any(source, ~is_zero, trips)
    is_doubtful &= ~np.isin(source.routes.mode[trips.trips.route], _ON_ROADS)
    problem = (
        "hail-and-ride all the way on a trip that is no bus; say so in routes.txt if it is meant"
    )
    trips.table.report("unused", is_doubtful, problem, "trip_id")
    is_flexible = is_used & np.isin(np.arange(len(trips)), on_demand)
    trips.table.report("unused", is_flexible, "hail-and-ride on a trip with windows", "trip_id")
    is_used &= ~is_doubtful & ~is_flexible
    return ints(np.where(is_used[calls.trip], kinds, NOT_AVAILABLE)) if is_used.any() else None


def _has_any(source: HailSource, by_stop_time: Mask, trips: TripRows) -> Mask:
    """By trip. Its last stop time does not count, as no stretch follows it."""
    trip = source.rows.calls.trip
    return np.bincount(trip[:-1][by_stop_time[:-1] & (np.diff(trip) == 0)], None, len(trips)) > 0


class _Courses:
    """Numbers the courses and their stretches, each once."""

    def __init__(self, places: ShapedStops) -> None:
        self._places = places
        self._numbers: dict[tuple[int, bytes], int] = {}
        self._courses: list[list[int]] = []
        self._stretches: dict[tuple[_Stretch, bytes], int] = {}
        self._lines: list[FloatArray] = []

    def number(self, shape: int, calls: IntArray) -> int:
        """-1 if the shape is of no use. `calls` has a row for each of the fields of a call."""
        key = shape, calls.tobytes()
        if key not in self._numbers:
            course = self._course(shape, calls)
            self._numbers[key] = len(self._courses) if max(course) >= 0 else -1
            self._courses += [course] * (max(course) >= 0)
        return self._numbers[key]

    def _course(self, shape: int, calls: IntArray) -> list[int]:
        stops, course = calls[0].tolist(), []
        flags = close_ends(ints([0, len(stops)]), calls[1].astype(np.uint8)).tolist()
        for at, line in enumerate(lines_between_stops(self._places, shape, calls[0])):
            stretch = _Stretch(*stops[at : at + 2], *flags[at : at + 2], *calls[2:, at].tolist())
            if line is None or stretch.pickup == stretch.drop_off == NOT_AVAILABLE:
                course.append(-1)
                continue
            course.append(self._stretches.setdefault((stretch, line.tobytes()), len(self._lines)))
            self._lines += [line] * (course[-1] == len(self._lines))
        return course

    def stored(self, trip_course: IntArray) -> HailAndRide:
        along = [metres_along(line) for line in self._lines]
        lengths = np.array([*(metres[-1] for metres in along), 0])
        trips = np.bincount(trip_course[trip_course >= 0])
        driven = sum(n * lengths[own].sum() for n, own in zip(trips, self._courses, strict=True))
        spacing = max(SPACING, driven / MOST_PASSINGS)
        points = [_spaced(*own, spacing) for own in zip(self._lines, along, strict=True)]
        lon, lat = np.vstack(points).T.copy()
        columns = zip(*(stretch for stretch, _ in self._stretches), strict=True)
        return HailAndRide(
            trip_course=trip_course,
            first_position=offsets([len(course) for course in self._courses]),
            stretch=ints(np.concatenate(self._courses)),
            **dict(zip(_Stretch._fields, map(ints, columns), strict=True)),
            first_point=offsets([len(own) for own in points]),
            lat=lat,
            lon=lon,
        )


def _spaced(line: FloatArray, along: FloatArray, spacing: float) -> FloatArray:
    """The points that cut a line into equal parts, of at most `spacing` metres."""
    metres = np.linspace(0, along[-1], int(np.ceil(along[-1] / spacing)) + 1)[1:-1]
    return np.stack([np.interp(metres, along, degrees) for degrees in line.T], axis=1).round(7)
