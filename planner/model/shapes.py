"""The part of a trip's shape between two of its stops."""

from __future__ import annotations

import numpy as np

from planner.engine.arrays import FloatArray, IntArray
from planner.geo import METRES_PER_DEGREE
from planner.model.feed import Feed

MAX_METRES_FROM_SHAPE = 1_000  # a shape that is farther from a stop is not used


def cut_shape(
    feed: Feed, shape: int, stops: IntArray, board: int, alight: int
) -> list[tuple[float, float]]:
    """(lon, lat) from the stop at position `board` to that at `alight`."""
    positions = np.stack((feed.stops.lon[stops], feed.stops.lat[stops]), axis=1)
    points = positions[board : alight + 1]
    start, end = feed.shapes.first[shape : shape + 2] if shape >= 0 else (0, 0)
    if end - start > 1 and not np.isnan(positions[[board, alight]]).any():
        line = np.stack((feed.shapes.lon[start:end], feed.shapes.lat[start:end]), axis=1) / 1e7
        segment, fraction, distance = _snap_stops(line, positions)
        if max(distance[board], distance[alight]) <= MAX_METRES_FROM_SHAPE:
            on_line = line[segment] + fraction[:, None] * (line[segment + 1] - line[segment])
            between = line[segment[board] + 1 : segment[alight] + 1]
            points = np.vstack(
                (positions[board], on_line[board], between, on_line[alight], positions[alight])
            )
    return [(lon, lat) for lon, lat in points[~np.isnan(points[:, 0])].round(7).tolist()]


def _snap_stops(line: FloatArray, positions: FloatArray) -> tuple[IntArray, FloatArray, FloatArray]:
    """By stop: its segment of the line, the fraction along that, and its distance in metres.

    The stops are matched all together and in order, since the nearest point alone picks the wrong
    pass where a line loops or doubles back.
    """
    scale = np.array([np.cos(np.radians(line[0, 1])), 1]) * METRES_PER_DEGREE
    start, step = line[:-1] * scale, np.diff(line, axis=0) * scale
    offset = positions[:, None] * scale - start
    fraction = np.clip((offset * step).sum(axis=2) / np.maximum((step**2).sum(axis=1), 1e-9), 0, 1)
    distance = np.nan_to_num(np.linalg.norm(offset - fraction[..., None] * step, axis=2))
    total = distance.copy()
    for stop in range(1, len(positions)):
        total[stop] += np.minimum.accumulate(total[stop - 1])
    segment, limit = np.zeros(len(positions), dtype=np.int32), len(start)
    for stop in reversed(range(len(positions))):
        segment[stop] = total[stop, :limit].argmin()
        limit = int(segment[stop]) + 1
    every = np.arange(len(positions))
    return segment, np.nan_to_num(fraction[every, segment]), distance[every, segment]
