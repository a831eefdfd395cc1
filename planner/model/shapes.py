"""The part of a trip's shape between two of its stops."""

from __future__ import annotations

from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from planner.engine.arrays import FloatArray, IntArray
from planner.geo import METRES_PER_DEGREE
from planner.model.feed import Feed, ShapeDistances, Shapes, Stops

MAX_METRES_FROM_SHAPE = 1_000  # a shape that is farther from a stop is not used
MAX_DISTANCE_ERROR = 200  # metres from a stop to where its shape_dist_traveled puts it
DISTANCE_WEIGHT = 0.25  # below 1, so that a rounded distance picks the pass but not the point
RING_GAP_METRES = 100  # a shape whose ends are this close is a ring
MOST_REMEMBERED = 8_192  # sequences of stops on a shape, of about 2 kB each


class ShapedStops(NamedTuple):
    """The parts of a feed that say where its trips go."""

    stops: Stops
    shapes: Shapes
    shape_distances: ShapeDistances


class _Snapped(NamedTuple):
    """Stops on a line. The other arrays are by stop."""

    line: FloatArray  # [point, 2]: longitude and latitude
    segment: IntArray
    fraction: FloatArray  # along its segment
    metres: FloatArray  # away from the line

    @property
    def points(self) -> FloatArray:
        start, end = self.line[self.segment], self.line[self.segment + 1]
        return start + self.fraction[:, None] * (end - start)


class _OnShape(NamedTuple):
    """By stop. It leaves out the line, so that it is small enough to keep."""

    points: FloatArray
    segment: IntArray  # on a ring, it may count on into a second round
    metres: FloatArray


_ON_SHAPES: WeakKeyDictionary[Shapes, dict[tuple[int, bytes, bytes], _OnShape]] = (
    WeakKeyDictionary()
)


def cut_shape(
    feed: Feed, shape: int, stops: IntArray, board: int, alight: int
) -> list[tuple[float, float]]:
    """(lon, lat) from the stop at position `board` to that at `alight`."""
    positions = np.stack((feed.stops.lon[stops], feed.stops.lat[stops]), axis=1)
    points = positions[board : alight + 1]
    start, end = feed.shapes.first[shape : shape + 2].tolist() if shape >= 0 else (0, 0)
    if end - start > 1 and not np.isnan(positions[[board, alight]]).any():
        on_line, segment, metres = _stops_on_shape(feed, shape, stops, positions)
        if max(metres[board], metres[alight]) <= MAX_METRES_FROM_SHAPE:
            passed = start + np.arange(segment[board] + 1, segment[alight] + 1) % (end - start)
            between = np.stack((feed.shapes.lon[passed], feed.shapes.lat[passed]), axis=1) / 1e7
            points = np.vstack(
                (positions[board], on_line[board], between, on_line[alight], positions[alight])
            )
    lons, lats = points[~np.isnan(points[:, 0])].round(7).T.tolist()
    return list(zip(lons, lats, strict=True))


def _stops_on_shape(feed: Feed, shape: int, stops: IntArray, positions: FloatArray) -> _OnShape:
    """Remembered, as snapping takes far longer than the rest of a journey's answer."""
    known = _ON_SHAPES.setdefault(feed.shapes, {})
    key = shape, stops.tobytes(), positions.tobytes()  # feeds that share shapes may move a stop
    if (found := known.get(key)) is None:
        if len(known) >= MOST_REMEMBERED:
            known.clear()
        snapped = _snap_to_shape(feed, shape, stops, positions)
        found = known[key] = _OnShape(snapped.points, snapped.segment, snapped.metres)
    return found


def lines_between_stops(feed: ShapedStops, shape: int, stops: IntArray) -> list[FloatArray | None]:
    """The shape from each stop to the next, as (lon, lat); None where it does not follow them."""
    if shape < 0 or feed.shapes.first[shape + 1] - feed.shapes.first[shape] < 2:
        return [None] * (len(stops) - 1)
    positions = np.stack((feed.stops.lon[stops], feed.stops.lat[stops]), axis=1)
    snapped = _snap_to_shape(feed, shape, stops, positions)
    line, segment, on_line = snapped.line, snapped.segment, snapped.points
    is_near = (snapped.metres <= MAX_METRES_FROM_SHAPE) & ~np.isnan(positions[:, 0])
    return [
        np.vstack((on_line[at], line[segment[at] + 1 : segment[at + 1] + 1], on_line[at + 1]))
        if is_near[at] and is_near[at + 1]
        else None
        for at in range(len(stops) - 1)
    ]


def _snap_to_shape(
    feed: Feed | ShapedStops, shape: int, stops: IntArray, positions: FloatArray
) -> _Snapped:
    points = slice(*feed.shapes.first[shape : shape + 2])
    line = np.stack((feed.shapes.lon[points], feed.shapes.lat[points]), axis=1) / 1e7
    stated = _stated_distances(feed, shape, stops)
    expected = _expected_metres(line, feed.shapes.distance[points], positions, stated)
    snapped = _snap_stops(line, positions, expected)
    if np.linalg.norm((line[0] - line[-1]) * _scale(line)) > RING_GAP_METRES:
        return snapped
    # A trip may start anywhere on a ring, and then runs past the end of the shape.
    twice = _snap_stops(np.vstack((line, line)), positions, np.full(len(stops), np.nan))
    return twice if twice.metres.sum() + RING_GAP_METRES < snapped.metres.sum() else snapped


def _scale(line: FloatArray) -> FloatArray:
    """Metres for a degree of longitude and of latitude."""
    return np.array([np.cos(np.radians(line[0, 1])) * METRES_PER_DEGREE, METRES_PER_DEGREE])


def metres_along(line: FloatArray) -> FloatArray:
    steps = np.linalg.norm(np.diff(line, axis=0) * _scale(line), axis=1)
    return np.concatenate(([0], np.cumsum(steps)))


def _stated_distances(feed: Feed | ShapedStops, shape: int, stops: IntArray) -> FloatArray:
    """By stop: its shape_dist_traveled, or NaN. A live trip may have skipped some stops."""
    stored, wanted = feed.shape_distances, stops.tolist()
    sequences = range(*stored.first_sequence[shape : shape + 2])
    for sequence in sorted(sequences, key=lambda one: stored.first[one + 1] - stored.first[one]):
        rest = iter(range(*stored.first[sequence : sequence + 2]))
        calls = [next((call for call in rest if stored.stop[call] == stop), -1) for stop in wanted]
        if calls[-1] >= 0:
            return stored.distance[calls].astype(float)
    return np.full(len(stops), np.nan)


def _expected_metres(
    line: FloatArray, point_distances: FloatArray, positions: FloatArray, stated: FloatArray
) -> FloatArray:
    """By stop: the metres along the line that its stated distance means, or NaN if it is wrong.

    Feeds often use different units in the two files, or give distances for stop times only. So the
    distances are also tried as shares of the line's length, and the reading that fits more stops
    is taken.
    """
    if not (stated > 0).any():
        return np.full(len(stated), np.nan)
    along = metres_along(line)
    readings: list[FloatArray] = [stated / np.nanmax(stated) * along[-1]]
    known = np.flatnonzero(~np.isnan(point_distances))
    if len(known) > 1 and (np.diff(point_distances[known]) >= 0).all():
        readings.insert(0, np.interp(stated, point_distances[known], along[known]))
    for metres in readings:
        on_line = np.stack([np.interp(metres, along, degrees) for degrees in line.T], axis=1)
        error = np.linalg.norm((on_line - positions) * _scale(line), axis=1)
        metres[~(error <= MAX_DISTANCE_ERROR)] = np.nan
    return min(readings, key=lambda metres: int(np.isnan(metres).sum()))


def _snap_stops(line: FloatArray, positions: FloatArray, expected: FloatArray) -> _Snapped:
    """Match the stops all together and in order, near their `expected` metres along the line.

    The nearest point alone picks the wrong pass where a line loops or doubles back.
    """
    scale = _scale(line)
    start, step = line[:-1] * scale, np.diff(line, axis=0) * scale
    offset = positions[:, None] * scale - start
    fraction = np.clip((offset * step).sum(axis=2) / np.maximum((step**2).sum(axis=1), 1e-9), 0, 1)
    distance = np.nan_to_num(np.linalg.norm(offset - fraction[..., None] * step, axis=2))
    total = distance.copy()
    if not np.isnan(expected).all():
        along = metres_along(line)
        error = np.abs(along[:-1] + fraction * np.diff(along) - expected[:, None])
        total += DISTANCE_WEIGHT * np.nan_to_num(error)
    for stop in range(1, len(positions)):
        total[stop] += np.minimum.accumulate(total[stop - 1])
    segment, limit = np.zeros(len(positions), dtype=np.int32), len(start)
    for stop in reversed(range(len(positions))):
        segment[stop] = total[stop, :limit].argmin()
        limit = int(segment[stop]) + 1
    chosen = np.arange(len(positions)), segment
    return _Snapped(line, segment, np.nan_to_num(fraction[chosen]), distance[chosen])
