"""The points along a route on streets."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterable, Iterator
from typing import TypeAlias

from planner.engine.streets.network import Streets

Piece: TypeAlias = tuple[int, int, int]  # an edge, and the positions where it is entered and left
# Its position along the edge, the segment by which it is reached, its latitude and its longitude.
Corner: TypeAlias = tuple[int, int, int, int]


def corners_of(streets: Streets, pieces: Iterable[Piece]) -> Iterator[list[Corner]]:
    """For each piece, its two ends and the points between them."""
    first, along, lat, lon = (
        array.data for array in (streets.first_point, streets.along, streets.lat, streets.lon)
    )

    def within(point: int, position: int) -> Corner:
        length = along[point + 1] - along[point]
        share = (position - along[point]) / length if length else 1
        north = round(lat[point] + share * (lat[point + 1] - lat[point]))
        return position, point, north, round(lon[point] + share * (lon[point + 1] - lon[point]))

    for edge, entered, left in pieces:
        is_forward = entered < left
        low, high = (entered, left) if is_forward else (left, entered)
        last = first[edge + 1] - 1
        start = bisect_right(along, low, first[edge], last) - 1
        end = bisect_right(along, high - 1, start + 1, last) - 1
        inner = [(along[p], p - is_forward, lat[p], lon[p]) for p in range(start + 1, end + 1)]
        corners = [within(start, low), *inner, within(end, high)]
        yield corners if is_forward else corners[::-1]


def line_of(streets: Streets, pieces: Iterable[Piece]) -> list[tuple[float, float]]:
    """(lon, lat), with each junction twice."""
    return [(lon / 1e7, lat / 1e7) for own in corners_of(streets, pieces) for _, _, lat, lon in own]
