"""The pairs of stops between which one may walk."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
import shapely

from planner import limits
from planner.engine.arrays import IntArray, ranges
from planner.errors import FeedError
from planner.geo import METRES_PER_DEGREE, great_circle
from planner.model.feed import Neighbours, StopIndex, Stops
from planner.transfers.stations import check_station_walks
from planner.transfers.walk_router import DEFAULT_MAX_WALK

STOPS_AT_ONCE = 256


def find_neighbours(stops: Stops, index: StopIndex, radius: float) -> Neighbours:
    one, other = _in_one_station(stops, index)
    ones, others, count = [one], [other], len(one)
    for one, other in _nearby(stops, index, radius):
        ones.append(one)
        others.append(other)
        count += len(one)
        _check_count(count, radius)
    one, other = np.concatenate(ones), np.concatenate(others)
    metres = great_circle(stops.lat[one], stops.lon[one], stops.lat[other], stops.lon[other])
    return Neighbours(one, other, metres, radius)


def _check_count(pairs: int, radius: float) -> None:
    if 2 * pairs > limits.WALKS:
        # The import always uses the default, and has no option to lower it.
        advice = (
            "Lower `max_walk`."
            if radius > DEFAULT_MAX_WALK
            else "Check the positions in stops.txt."
        )
        raise FeedError(
            f"There are over {limits.WALKS:,} walks of up to {radius:g} m between stops, which is "
            f"past the limit. {advice}"
        )


def _in_one_station(stops: Stops, index: StopIndex) -> tuple[IntArray, IntArray]:
    platforms = index.platforms
    after = np.arange(1, len(platforms) + 1)
    later_platforms = index.first_platform[stops.station[platforms] + 1] - after
    check_station_walks(2 * int(later_platforms.sum()))
    return np.repeat(platforms, later_platforms), platforms[ranges(after, later_platforms)]


def _nearby(stops: Stops, index: StopIndex, radius: float) -> Iterator[tuple[IntArray, IntArray]]:
    """Pairs in different stations, a few stops at a time so that bad data cannot fill memory."""
    placed = index.northwards
    lat, lon = stops.lat[placed], stops.lon[placed]
    north = radius / METRES_PER_DEGREE + 1e-9
    east = np.minimum(north / np.cos(np.radians(np.minimum(np.abs(lat) + north, 90))), 179.9)
    # Stops near the 180th meridian are put in the tree a second time, on its other side.
    twice = np.flatnonzero(np.abs(lon) + east.max(initial=0) > 180)
    source = np.concatenate((np.arange(len(placed)), twice))
    tree_lon = np.concatenate((lon, lon[twice] - np.copysign(360, lon[twice])))
    tree = shapely.STRtree(np.asarray(shapely.points(tree_lon, lat[source])))
    for low in range(0, len(placed), STOPS_AT_ONCE):
        at = slice(low, low + STOPS_AT_ONCE)
        boxes = shapely.box(lon[at] - east[at], lat[at], lon[at] + east[at], lat[at] + north)
        box, point = tree.query(boxes)
        a, b = box + low, source[point]
        keep = (a < b) & (stops.station[placed[a]] != stops.station[placed[b]])
        a, b = a[keep], b[keep]
        within = great_circle(lat[a], lon[a], lat[b], lon[b]) <= radius
        yield placed[a[within]], placed[b[within]]
