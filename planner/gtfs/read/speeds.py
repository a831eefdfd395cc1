"""Finding times that no vehicle can keep.

The limits are far above real speeds, as feeds round their times and often give a wrong route_type.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from planner.engine.arrays import FloatArray, IntArray, Mask, ints, ranges, run_starts
from planner.geo import EARTH_RADIUS
from planner.gtfs.read.calls import Calls
from planner.gtfs.read.time_repair import longest_ordered
from planner.model.feed import Stops
from planner.model.modes import MODES

# So many calls running at one time, over so many metres, are a filler and not a rounded time.
SAME_TIME_CALLS, SAME_TIME_METRES = 4, 3_000
_KMH = 1 / 3.6


class SpeedLimit(NamedTuple):
    """No stretch of a trip is longer than `allowance` plus its time at the mode's speed."""

    allowance: float  # metres
    speed: FloatArray  # by mode, in metres a second


def _by_mode(usual: int, **others: int) -> FloatArray:
    return np.array([others.get(mode, usual) * _KMH for mode in MODES])


# The first decides over short times, and the second over long ones.
LIMITS = (
    SpeedLimit(10_000, _by_mode(700, air=1500, other=1500)),
    SpeedLimit(30_000, _by_mode(300, rail=500, monorail=500, air=1500, other=1500)),
)
# For stretches of up to so many whole minutes. The allowance is for times that are rounded.
BRIEF_MINUTES = 2
BRIEF_LIMIT = SpeedLimit(2_950, _by_mode(400, air=1500, other=1500))
LEAST_ALLOWANCE = min(limit.allowance for limit in LIMITS)
LEAST_SPEED = min(limit.speed.min() for limit in LIMITS)


def reach(mode: int, seconds: FloatArray) -> FloatArray:
    """The most metres that a vehicle covers in these times."""
    metres: FloatArray = np.min([one.allowance + one.speed[mode] * seconds for one in LIMITS], 0)
    return metres


def stop_points(stops: Stops) -> FloatArray:
    """[axis, stop]: metres from the centre of the Earth, in which distances are quick to find."""
    lat, lon = np.radians(stops.lat), np.radians(stops.lon)
    axes = np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)
    return np.multiply(axes, EARTH_RADIUS)


def impossible_times(calls: Calls, stops: Stops, trip_mode: IntArray, is_rough: Mask) -> Mask:
    """By call: the fewest times without which every trip is possible. `is_rough` is timepoint 0."""
    points, wrong = stop_points(stops), np.zeros(len(calls.trip), dtype=bool)
    for block in calls.blocks():
        placed = block.start + np.flatnonzero(~np.isnan(stops.lat[calls.stop[block]]))
        hops = np.sqrt((np.diff(points.take(calls.stop[placed], axis=1)) ** 2).sum(axis=0))
        along = np.concatenate(([0], np.cumsum(hops)))[: len(placed)]
        is_timed = calls.arrival[placed] >= 0
        rows, along = ints(placed[is_timed]), along[is_timed]
        if len(rows):
            wrong[rows] = _same_time(calls, rows, along, is_rough[rows])
            for limit in LIMITS if _may_be_too_fast(calls, rows, along) else ():
                rows, along = rows[~wrong[rows]], along[~wrong[rows]]
                wrong[rows] = _too_fast(calls, rows, along, limit, trip_mode)
            rows, along = rows[~wrong[rows]], along[~wrong[rows]]
            wrong[rows] = _too_brief(calls, rows, along, trip_mode, is_rough[rows])
    return wrong


def _same_time(calls: Calls, rows: IntArray, along: FloatArray, is_rough: Mask) -> Mask:
    """All but the first of each long stretch that takes no time.

    Some feeds repeat a timepoint's time up to the next timepoint, and mark the repeats as rough.
    Those stay: they are the earliest that the vehicle may leave.
    """
    is_trip_start = run_starts(calls.trip[rows])
    is_new = is_trip_start.copy()
    is_new[1:] |= calls.arrival[rows[1:]] != calls.departure[rows[:-1]]
    starts = np.flatnonzero(is_new)
    count = np.diff(starts, append=len(rows))
    is_long = along[starts + count - 1] - along[starts] >= SAME_TIME_METRES
    is_last = np.append(is_trip_start, True)[starts + count]
    is_long &= (count >= SAME_TIME_CALLS) & (is_last | ~is_rough[starts + count - 1])
    wrong = np.zeros(len(rows), dtype=bool)
    wrong[ranges(starts[is_long] + 1, count[is_long] - 1)] = True
    return wrong


def _too_brief(
    calls: Calls, rows: IntArray, along: FloatArray, trip_mode: IntArray, is_rough: Mask
) -> Mask:
    """The calls that are too far from one of the same minute, or of the minutes just before.

    A rough time that repeats the one before stays, as in `_same_time`.
    """
    trip = calls.trip[rows]
    shift = trip.astype(np.int64) << 32  # each trip's times are above those of the trip before
    arrival, departure = calls.arrival[rows] + shift, calls.departure[rows] + shift

    def metres_within(minutes: int, ends: IntArray | slice) -> FloatArray:
        metres: FloatArray = (
            along[ends] - along[departure.searchsorted(arrival[ends] - 60 * minutes)]
        )
        return metres

    ends = ints(np.flatnonzero(metres_within(BRIEF_MINUTES, slice(None)) > BRIEF_LIMIT.allowance))
    is_repeat = is_rough[ends] & (arrival[ends] == departure[ends - 1])
    ends = ends[~is_repeat | np.append(run_starts(trip), True)[ends + 1]]
    speed, wrong = BRIEF_LIMIT.speed[trip_mode[trip[ends]]], np.zeros(len(rows), dtype=bool)
    for minutes in range(BRIEF_MINUTES + 1):
        wrong[ends] |= metres_within(minutes, ends) > BRIEF_LIMIT.allowance + speed * 60 * minutes
    return wrong


def _may_be_too_fast(calls: Calls, rows: IntArray, along: FloatArray) -> bool:
    """A quick test that nearly every block of trips passes."""
    trip, seconds = calls.trip[rows], calls.arrival[rows[1:]] - calls.departure[rows[:-1]]
    excess = np.diff(along) - LEAST_SPEED * seconds
    hops = np.flatnonzero((excess > 0) & (trip[1:] == trip[:-1]))
    return bool((np.bincount(trip[hops] - trip[0], excess[hops]) > LEAST_ALLOWANCE).any())


def _too_fast(
    calls: Calls, rows: IntArray, along: FloatArray, limit: SpeedLimit, trip_mode: IntArray
) -> Mask:
    """With the least possible running time taken off each time, the times must still ascend."""
    trip = calls.trip[rows]
    speed, is_start = limit.speed[trip_mode[trip]], run_starts(trip)
    number = np.cumsum(is_start) - 1
    least = (along - along[is_start][number]) / speed
    shift = number * 1e8 - least  # each trip's times are above those of the trip before
    arrival, departure = calls.arrival[rows] + shift, calls.departure[rows] + shift
    slack = limit.allowance / speed
    is_early = np.zeros(len(rows), dtype=bool)
    is_early[1:] = arrival[1:] + slack[1:] < np.maximum.accumulate(departure)[:-1]
    wrong = np.zeros(len(rows), dtype=bool)
    for one in np.unique(number[is_early]).tolist():
        own = slice(*np.searchsorted(number, [one, one + 1]).tolist())
        wrong[own] = _fewest_to_drop(arrival[own], departure[own], slack[own.start])
    return wrong


def _fewest_to_drop(arrival: FloatArray, departure: FloatArray, slack: float) -> Mask:
    """Of one trip. In a tie the later call goes, as believing it would promise an early arrival."""
    is_early = np.append(False, arrival[1:] + slack < np.maximum.accumulate(departure)[:-1])
    earliest_after = np.minimum.accumulate(arrival[::-1])[::-1]
    is_late = np.append(earliest_after[1:] + slack < departure[:-1], False)
    wrong: Mask = is_early | is_late
    backwards = -np.stack((departure, arrival), axis=1)[::-1]
    wrong[[len(wrong) - 1 - call for call in longest_ordered(backwards)]] = False
    return wrong
