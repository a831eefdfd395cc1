"""Which of some stops are close enough together to be one place."""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from planner.geo import EARTH_RADIUS, great_circle
from planner.model.feed import Stops

SAME_PLACE_METRES = 500  # stations that are all this close to each other are one place


class _Point(NamedTuple):
    """A station, in metres from the centre of the Earth."""

    x: float
    y: float
    z: float
    station: int


def are_one_place(stops: Stops, found: Sequence[int]) -> bool:
    stations = list(dict.fromkeys(stops.station[list(found)].tolist()))
    if len(stations) < 2:
        return True
    lat, lon = stops.lat[stations], stops.lon[stations]
    return all(
        (great_circle(north, east, lat, lon) <= SAME_PLACE_METRES).all()
        for north, east in zip(lat, lon, strict=True)
    )


def clusters(stops: Stops, found: Sequence[int]) -> list[list[int]]:
    """The stops by place, in their given order. A station is never divided.

    A group that is too wide is cut at its widest gap, until every part is one place. So the two
    sides of a street stay together, and stops all along a street do not become one place.
    """
    if len(found) < 2:
        return [list(found)] * len(found)
    station_of = stops.station[list(found)].tolist()
    points = _points(stops, list(dict.fromkeys(station_of)))
    pending = [[point for point in points if not math.isnan(point.x)]]
    leader: dict[int, int] = {}
    while pending:
        group = pending.pop()
        if parts := _cut(stops, group):
            pending += parts
        else:
            leader |= {point.station: group[0].station for point in group}
    places: dict[int, list[int]] = {}
    for stop, station in zip(found, station_of, strict=True):
        places.setdefault(leader.get(station, station), []).append(stop)
    return list(places.values())


def _points(stops: Stops, stations: list[int]) -> list[_Point]:
    lat, lon = np.radians(stops.lat[stations]), np.radians(stops.lon[stations])
    axes = np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)
    return list(map(_Point, *((axis * EARTH_RADIUS).tolist() for axis in axes), stations))


def _cut(stops: Stops, group: list[_Point]) -> list[list[_Point]]:
    """The parts of a group, or nothing if it is one place."""
    if len(group) < 2:
        return []
    orders = [sorted(group, key=lambda point: point[axis]) for axis in range(3)]
    sides = [order[-1][axis] - order[0][axis] for axis, order in enumerate(orders)]
    if math.hypot(*sides) < SAME_PLACE_METRES or (
        max(sides) <= SAME_PLACE_METRES and are_one_place(stops, [one.station for one in group])
    ):
        return []
    axis = sides.index(max(sides))
    order = orders[axis]
    # Whole metres, so that evenly spaced stops are cut in the middle and not one at a time.
    gaps = [round(after[axis] - before[axis]) for before, after in pairwise(order)]
    widest = max(range(len(gaps)), key=lambda at: (gaps[at], min(at, len(gaps) - at)))
    cuts = [at + 1 for at, gap in enumerate(gaps) if gap > SAME_PLACE_METRES or at == widest]
    return [order[start:end] for start, end in pairwise([0, *cuts, len(order)])]
