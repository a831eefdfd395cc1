"""Finding stops whose position cannot be right, such as a filler far out at sea."""

from __future__ import annotations

from collections import Counter
from dataclasses import replace

import numpy as np

from planner.engine.arrays import FloatArray, IntArray, Mask, run_starts
from planner.geo import great_circle
from planner.gtfs.read.calls import Calls
from planner.gtfs.read.speeds import LEAST_ALLOWANCE, LEAST_SPEED, reach, stop_points
from planner.gtfs.read.stops import fill_positions
from planner.model.feed import Stops
from planner.tables.table import Table

# At the end of a trip, a wrong time looks like a wrong position, unless it is this far off.
FAR_OFF_METRES = 500_000
STATION_METRES = 10_000  # from a station or an entrance to the platforms
CALLS_LOOKED_BACK = 200


def without_misplaced(table: Table, stops: Stops, calls: Calls, trip_mode: IntArray) -> Stops:
    """Misplaced stops get the position of their station, or none. `table` is stops.txt."""
    call_count = np.bincount(calls.stop, minlength=len(stops.lat))
    misplaced = 2 * _out_of_reach(stops, calls, trip_mode) > call_count
    misplaced |= _misplaced_unserved(stops, call_count > 0, misplaced)
    if not misplaced.any():
        return stops
    lat, lon = stops.lat.copy(), stops.lon.copy()
    for degrees in (lat, lon):
        degrees[misplaced] = np.nan
        fill_positions(degrees, np.isnan(degrees), stops.parent)
    listed, is_unknown = misplaced[: len(table)], np.isnan(lat[: len(table)])
    problem, shown = (
        "the position is out of reach of its trips",
        ("stop_id", "stop_lat", "stop_lon"),
    )
    table.report("repaired", listed & ~is_unknown, f"{problem}; its station's is used", *shown)
    table.report("skipped", listed & is_unknown, f"{problem}, so no walk leads to it", *shown)
    return replace(stops, lat=lat, lon=lon)


def _out_of_reach(stops: Stops, calls: Calls, trip_mode: IntArray) -> IntArray:
    """By stop: at how many of its calls the position does not fit the rest of the trip."""
    votes, points = np.zeros(len(stops.lat), dtype=np.int32), stop_points(stops)
    if not (suspects := _suspect_trips(points, calls)):
        return votes
    trust = _trust(stops)
    for trip in suspects:
        own = calls.of_trip(trip)
        stop, arrival, departure = calls.stop[own], calls.arrival[own], calls.departure[own]
        # A call with a blank time lies between the given times around it.
        earliest = np.maximum.accumulate(departure)
        latest = np.minimum.accumulate(np.where(arrival < 0, arrival.max(), arrival)[::-1])[::-1]
        placed = ~np.isnan(stops.lat[stop])
        stop = stop[placed]
        course = _Course(points[:, stop].T, earliest[placed], latest[placed], trip_mode[trip])
        np.add.at(votes, stop[course.outliers(trust[stop])], 1)
    return votes


def _suspect_trips(points: FloatArray, calls: Calls) -> list[int]:
    """Those with a hop that may be too long for its time. A blank time counts as none at all."""
    found: list[int] = []
    allowance, speed = LEAST_ALLOWANCE, LEAST_SPEED
    for block in calls.blocks():
        rows = block.start + np.flatnonzero(~np.isnan(points[0, calls.stop[block]]))
        squares = (np.diff(points.take(calls.stop[rows], axis=1)) ** 2).sum(axis=0)
        long = np.flatnonzero((squares > allowance**2) & ~run_starts(calls.trip[rows])[1:])
        start, end = calls.departure[rows[long]], calls.arrival[rows[long + 1]]
        seconds = np.where((start < 0) | (end < 0), 0, end - start)
        is_fast = np.sqrt(squares[long]) > allowance + speed * seconds
        found += np.unique(calls.trip[rows[long[is_fast]]]).tolist()
    return found


def _trust(stops: Stops) -> FloatArray:
    """By stop: about 1, or 1/n where stops of n names have exactly its position.

    It is slightly less far from the middle of the feed, which settles a trip with two stops.
    """
    positions = list(zip(stops.lat.tolist(), stops.lon.tolist(), strict=True))
    names = (stops.name[station] for station in stops.station.tolist())
    sharing = Counter(position for position, _ in set(zip(positions, names, strict=True)))
    metres = great_circle(np.nanmedian(stops.lat), np.nanmedian(stops.lon), stops.lat, stops.lon)
    trust: FloatArray = 1 / np.array([sharing[position] for position in positions]) - metres / 1e10
    return trust


class _Course:
    """The calls of one trip that have a position."""

    def __init__(self, points: FloatArray, earliest: IntArray, latest: IntArray, mode: int) -> None:
        self._points, self._earliest, self._latest, self._mode = points, earliest, latest, mode

    def outliers(self, trust: FloatArray) -> list[int]:
        """The calls that no change of their own time would make possible."""
        kept, found = self._possible_calls(trust), []
        for call in sorted(set(range(len(trust))) - set(kept)):
            at = int(np.searchsorted(kept, call))
            around = kept[max(at - 1, 0) : at + 1]
            metres = float(np.linalg.norm(self._points[around] - self._points[call], axis=1).sum())
            if len(around) == 2:
                is_outlier = metres > self._reach(slice(around[0], around[0] + 1), around[1])[0]
            else:
                is_outlier = metres > FAR_OFF_METRES or trust[call] <= 1 / 2
            found += [call] * bool(is_outlier)
        return found

    def _reach(self, starts: slice, end: int) -> FloatArray:
        return reach(self._mode, (self._latest[end] - self._earliest[starts]).astype(float))

    def _possible_calls(self, trust: FloatArray) -> list[int]:
        """The most trusted subsequence in which each call can be reached from the one before."""
        total, before = trust.copy(), [-1] * len(trust)
        for call in range(1, len(trust)):
            starts = slice(max(call - CALLS_LOOKED_BACK, 0), call)
            metres = np.linalg.norm(self._points[starts] - self._points[call], axis=1)
            gains = np.where(metres <= self._reach(starts, call), total[starts], 0)
            if gains.max() > 0:
                total[call] += gains.max()
                before[call] = starts.start + int(gains.argmax())
        kept = [int(total.argmax())]
        while before[kept[-1]] >= 0:
            kept.append(before[kept[-1]])
        return kept[::-1]


def _misplaced_unserved(stops: Stops, is_served: Mask, misplaced: Mask) -> Mask:
    """Stops without calls that have a misplaced stop's position, or are far from a platform."""
    position = stops.lat + 1j * stops.lon
    is_good = is_served & ~misplaced & ~np.isnan(stops.lat)
    found = np.isin(position, np.setdiff1d(position[misplaced], position[is_good]))
    platform = np.full(len(position), -1)
    platform[stops.station[is_good]] = np.flatnonzero(is_good)
    platform = platform[stops.station]
    metres = great_circle(stops.lat, stops.lon, stops.lat[platform], stops.lon[platform])
    result: Mask = (found | ((platform >= 0) & (metres > STATION_METRES))) & ~is_served
    return result
