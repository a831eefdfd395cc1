"""The part of a trip's shape between two of its stops."""

from __future__ import annotations

import numpy as np

from planner.engine.arrays import FloatArray, IntArray
from planner.geo import METRES_PER_DEGREE
from planner.model.feed import Feed

FARTHEST_FROM_SHAPE = 1_000  # metres; a shape that misses a stop by more is not this trip's


def cut_shape(
    feed: Feed, shape: int, stops: IntArray, board: int, alight: int
) -> list[tuple[float, float]]:
    """(lon, lat) from the stop at position `board` to that at `alight`."""
    places = np.stack((feed.stops.lon[stops], feed.stops.lat[stops]), axis=1)
    points = places[board : alight + 1]
    start, end = feed.shapes.first[shape : shape + 2] if shape >= 0 else (0, 0)
    if end - start > 1 and not np.isnan(places[[board, alight]]).any():
        line = np.stack((feed.shapes.lon[start:end], feed.shapes.lat[start:end]), axis=1) / 1e7
        segment, share, miss = _match(line, places)
        if max(miss[board], miss[alight]) <= FARTHEST_FROM_SHAPE:
            on_line = line[segment] + share[:, None] * (line[segment + 1] - line[segment])
            between = line[segment[board] + 1 : segment[alight] + 1]
            points = np.vstack(
                (places[board], on_line[board], between, on_line[alight], places[alight])
            )
    return [(lon, lat) for lon, lat in points[~np.isnan(points[:, 0])].round(7).tolist()]


def _match(line: FloatArray, places: FloatArray) -> tuple[IntArray, FloatArray, FloatArray]:
    """For each stop its segment, how far along that it lies, and how many metres off.

    The stops are matched all together and in order, since the nearest point alone picks the wrong
    pass where a line loops or doubles back.
    """
    scale = np.array([np.cos(np.radians(line[0, 1])), 1]) * METRES_PER_DEGREE
    start, step = line[:-1] * scale, np.diff(line, axis=0) * scale
    offset = places[:, None] * scale - start
    share = np.clip((offset * step).sum(axis=2) / np.maximum((step**2).sum(axis=1), 1e-9), 0, 1)
    miss = np.nan_to_num(np.linalg.norm(offset - share[..., None] * step, axis=2))
    total = miss.copy()
    for stop in range(1, len(places)):
        total[stop] += np.minimum.accumulate(total[stop - 1])
    segment, limit = np.zeros(len(places), dtype=np.int32), len(start)
    for stop in reversed(range(len(places))):
        segment[stop] = total[stop, :limit].argmin()
        limit = int(segment[stop]) + 1
    every = np.arange(len(places))
    return segment, np.nan_to_num(share[every, segment]), miss[every, segment]
