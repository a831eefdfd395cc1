"""Keeping the shape_dist_traveled of stop times, once for each shape and sequence of stops."""

from __future__ import annotations

import numpy as np

from planner.engine.arrays import IntArray, first_of, ints, offsets, ranges
from planner.gtfs.assemble.patterns import row_numbers
from planner.gtfs.read.stop_times import StopTimes
from planner.model.feed import ShapeDistances


def shape_distances(times: StopTimes, shape: IntArray, shape_count: int) -> ShapeDistances:
    """`shape` is by trip."""
    length = np.diff(times.first)
    if times.distance is None:
        trips, distance = ints([]), np.zeros(0)
    else:
        distance = times.distance
        trips = ints(np.flatnonzero(length > 0))
        is_given = np.logical_or.reduceat(distance > 0, times.first[trips])
        trips = trips[is_given & (shape[trips] >= 0)]
        key = shape[trips].astype(np.int64) << 32 | row_numbers(times.first, times.stop)[trips]
        trips = trips[np.unique(key, return_index=True)[1]]
    calls = ranges(times.first[trips], length[trips])
    return ShapeDistances(
        first_sequence=first_of(shape[trips], shape_count),
        first=offsets(length[trips]),
        stop=times.stop[calls],
        distance=distance[calls],
    )
