"""Repairing trips whose times run backwards."""

from __future__ import annotations

from bisect import bisect_right

import numpy as np

from planner.engine.arrays import Array, IntArray, Mask, ints
from planner.model.service_days import DAY
from planner.tables.table import Table

ROUNDING_SECONDS = 60
SHOWN = ("trip_id", "stop_sequence", "arrival_time", "departure_time")


def repair_time_order(
    table: Table, index: IntArray, trip: IntArray, arrival: IntArray, departure: IntArray
) -> Mask:
    """Repair times that wrap at midnight or overlap, in place. The result marks the rows to keep.

    Of any other trip that runs backwards, as many stop times as are in order are kept. The arrays
    are by stop time, and `index` gives each one's row in `table`.
    """
    timed = ints(np.flatnonzero(arrival >= 0))
    wrapped: list[int] = []
    dropped: list[int] = []
    ends: list[int] = []
    overlapping: list[int] = []
    for one in _backward_trips(trip[timed], arrival[timed], departure[timed]):
        start, end = np.searchsorted(trip, ints([one, one + 1]))
        rows = start + np.flatnonzero(arrival[start:end] >= 0)
        placeholders = rows[_is_placeholder(arrival[rows], departure[rows])]
        dropped += placeholders.tolist()
        rows = np.setdiff1d(rows, placeholders)
        ends += _repair_ends(rows, arrival, departure)
        times = np.stack((arrival[rows], departure[rows]), axis=1)
        unwrapped = _unwrapped(times)
        if _is_ordered(unwrapped) or len(longest_ordered(unwrapped)) > len(longest_ordered(times)):
            wrapped += rows[(unwrapped != times).any(axis=1)].tolist()
            arrival[rows], departure[rows] = unwrapped.T
            times = unwrapped
        if not _is_ordered(times):
            mended = _without_overlaps(times)
            overlapping += rows[(mended != times).any(axis=1)].tolist()
            arrival[rows], departure[rows] = (times := mended).T
            dropped += np.delete(rows, longest_ordered(times)).tolist()
    problem = "the time wraps at midnight; 24 hours are added"
    table.report("repaired", index[wrapped], problem, *SHOWN)
    problem = "a trip's first arrival or last departure is out of order, and is not needed"
    table.report("repaired", index[ends], problem, *SHOWN)
    problem = "the time overlaps the one before it, which is used instead"
    table.report("repaired", index[np.setdiff1d(overlapping, dropped).astype(int)], problem, *SHOWN)
    table.report("skipped", index[dropped], "time runs backwards", *SHOWN)
    keep = np.ones(len(trip), dtype=bool)
    keep[dropped] = False
    return keep


def _backward_trips(trip: IntArray, arrival: IntArray, departure: IntArray) -> list[int]:
    backwards = departure < arrival
    backwards[1:] |= (arrival[1:] < departure[:-1]) & (trip[1:] == trip[:-1])
    trips: list[int] = np.unique(trip[backwards]).tolist()
    return trips


def _is_placeholder(arrival: IntArray, departure: IntArray) -> Mask:
    """Where 00:00:00 means "no time", because the stop before is hours from midnight."""
    before = np.maximum.accumulate(np.concatenate(([0], departure[:-1])))
    placeholder: Mask = (arrival == 0) & (departure == 0) & (before > 0) & (before < DAY - 2 * 3600)
    return placeholder


def _repair_ends(rows: Array, arrival: IntArray, departure: IntArray) -> list[int]:
    """Correct a first arrival or last departure that is out of order. Returns the rows changed."""
    repaired = []
    if len(rows) > 1 and departure[rows[-1]] < arrival[rows[-1]]:
        departure[rows[-1]] = arrival[rows[-1]]
        repaired.append(int(rows[-1]))
    if len(rows) > 1 and departure[rows[0]] < arrival[rows[0]] < departure[rows[0]] + DAY // 2:
        arrival[rows[0]] = departure[rows[0]]
        repaired.append(int(rows[0]))
    return repaired


def _without_overlaps(times: Array) -> Array:
    """Raise a time that is only rounded down, and an arrival during the wait at the stop before."""
    flat = times.ravel().tolist()
    for at in range(1, len(flat)):
        is_arrival = at % 2 == 0
        is_within_wait = is_arrival and flat[at - 2] <= flat[at] < flat[at - 1] <= flat[at + 1]
        if is_within_wait or 0 < flat[at - 1] - flat[at] <= ROUNDING_SECONDS:
            flat[at] = flat[at - 1]
    return ints(flat).reshape(times.shape)


def _is_ordered(times: Array) -> bool:
    return bool((np.diff(times.ravel()) >= 0).all())


def _unwrapped(times: Array) -> Array:
    """Add a day wherever the clock falls back by more than 12 hours, until it jumps on again."""
    flat = times.ravel()
    steps = np.diff(flat, prepend=flat[0])
    days, shifts = 0, []
    for step in steps.tolist():
        if -DAY < step < -DAY // 2 and days < 40:
            days += 1
        elif step > DAY - 3600 * 6 and days:
            days -= 1
        shifts.append(days * DAY)
    return ints(flat + shifts).reshape(times.shape)


def longest_ordered(times: Array) -> list[int]:
    """The longest subsequence of calls in which none arrives before the one before it departs."""
    ends: list[int] = []  # for each length, the earliest departure that ends such a subsequence
    lasts: list[int] = []
    before: dict[int, int] = {}
    for call, (arrival, departure) in enumerate(times.tolist()):
        if departure < arrival:
            continue
        length = bisect_right(ends, arrival)
        before[call] = lasts[length - 1] if length else -1
        if length == len(ends) or departure < ends[length]:
            ends[length : length + 1], lasts[length : length + 1] = [departure], [call]
    kept, call = [], lasts[-1] if lasts else -1
    while call >= 0:
        kept.append(call)
        call = before[call]
    return kept
