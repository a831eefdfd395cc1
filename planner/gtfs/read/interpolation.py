"""Filling blank stop times by distance."""

from __future__ import annotations

import numpy as np

from planner.engine.arrays import Array, FloatArray, IntArray
from planner.geo import great_circle
from planner.gtfs.read.calls import ROWS_AT_ONCE
from planner.model.feed import Stops


def interpolate(
    first: IntArray,
    arrival: IntArray,
    departure: IntArray,
    along: FloatArray | None,
    stop: IntArray,
    stops: Stops,
) -> None:
    """Fill the negative times in place. Each trip's first and last times are given.

    Between two given times, time is proportional to `along` (shape_dist_traveled) if that never
    falls, else to the straight lines between the stops, else to the number of stops. `first` is by
    trip, and the other arrays are by stop time.
    """
    cuts = np.unique(first[np.searchsorted(first, np.arange(0, first[-1], ROWS_AT_ONCE))]).tolist()
    for start, end in zip(cuts, [*cuts[1:], first[-1]], strict=True):
        rows = slice(start, end)
        if (arrival[rows] < 0).any():
            lat, lon = stops.lat[stop[rows]], stops.lon[stop[rows]]
            measures = [great_circle(lat[:-1], lon[:-1], lat[1:], lon[1:])]
            if along is not None:
                measures.append(np.diff(along[rows]))
            _fill(arrival[rows], departure[rows], measures)


def _fill(arrival: IntArray, departure: IntArray, measures: list[FloatArray]) -> None:
    """`measures` are lengths of the hops, the most trusted last."""
    is_timed = arrival >= 0
    timed, blank = np.flatnonzero(is_timed), np.flatnonzero(~is_timed)
    gap = np.cumsum(is_timed)[blank]
    before, after = timed[gap - 1], timed[gap]
    share = (blank - before) / (after - before)
    for hops in measures:
        is_valid = (hops >= 0) & (hops < 1e8)
        # Whole numbers add up exactly, so a trip's times do not depend on the trips before it.
        distance = _running_sum(np.rint(np.where(is_valid, hops, 0) * 1e5).astype(np.int64))
        faults = _running_sum(~is_valid)
        length = distance[after] - distance[before]
        usable = (faults[after] == faults[before]) & (length > 0)
        share = np.where(
            usable, (distance[blank] - distance[before]) / np.maximum(length, 1), share
        )
    times = departure[before] + np.floor(share * (arrival[after] - departure[before]) + 0.5)
    arrival[blank] = departure[blank] = times


def _running_sum(hops: Array) -> Array:
    return np.concatenate(([0], np.cumsum(hops, dtype=np.int64)))
