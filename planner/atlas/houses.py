"""The addresses of a map, completed from associatedStreet relations and interpolation lines."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from planner.atlas.house_numbers import between
from planner.atlas.place_tags import Locality
from planner.atlas.reader import AtlasReader, Interpolation
from planner.engine.arrays import Array, Mask
from planner.model.atlas import UNITS_PER_DEGREE

KEY, LON, LAT, NUMBER, STREET, LOCALITY = range(6)  # the columns of AtlasReader.addresses


class Houses(NamedTuple):
    """By house. The numbers are those of the reader's `texts` and `localities`."""

    points: Array  # lon and lat in degrees
    number: Array
    street: Array
    locality: Array
    is_interpolated: Mask
    left_out: int  # house numbers whose street is not stated anywhere


def houses_of(read: AtlasReader) -> Houses:
    rows = np.array(read.addresses, dtype=np.int64).reshape(-1, 6)
    _associate(read, rows)
    mapped = len(rows)
    rows = np.vstack((rows, _interpolated(read, rows)))
    kept = np.flatnonzero(rows[:, STREET] != read.texts[""])
    points = rows[kept, LON : LAT + 1] / UNITS_PER_DEGREE
    number, street, locality = rows[kept, NUMBER:].T
    return Houses(points, number, street, locality, kept >= mapped, len(rows) - len(kept))


def _associate(read: AtlasReader, rows: Array) -> None:
    localities = list(read.localities)
    for row in np.flatnonzero(np.isin(rows[:, KEY], list(read.associated))).tolist():
        street, locality = read.associated[rows.item(row, KEY)]
        _fill(read, rows[row], street, localities[rows.item(row, LOCALITY)].filled_from(locality))


def _fill(read: AtlasReader, row: Array, street: str, locality: Locality) -> None:
    row[LOCALITY] = read.localities[locality]
    if row[STREET] == read.texts[""]:
        row[STREET] = read.texts[street]


def _interpolated(read: AtlasReader, rows: Array) -> Array:
    """Also gives the numbered nodes of a line its street."""
    lons = [lon for line in read.interpolations for lon, _ in line.points]
    near = np.flatnonzero(np.isin(rows[:, LON], lons)).tolist()
    at = {(rows.item(row, LON), rows.item(row, LAT)): rows[row] for row in near}
    texts, localities = list(read.texts), list(read.localities)
    own_locality = {point: localities[row[LOCALITY]] for point, row in at.items()}
    found: list[tuple[int, ...]] = []
    for line in read.interpolations:
        ends = [(index, at[point]) for index, point in enumerate(line.points) if point in at]
        for index, row in ends:
            _fill(
                read, row, line.street, own_locality[line.points[index]].filled_from(line.locality)
            )
        for (start, one), (end, other) in pairwise(ends):
            numbers = between(texts[one[NUMBER]], texts[other[NUMBER]], line.step)
            named = one if one[STREET] != read.texts[""] else other
            found += [
                (0, lon, lat, read.texts[number], named[STREET], named[LOCALITY])
                for number, (lon, lat) in zip(
                    numbers, _spaced(line, start, end, len(numbers)), strict=True
                )
            ]
    return np.array(found, dtype=np.int64).reshape(-1, 6)


def _spaced(line: Interpolation, start: int, end: int, count: int) -> Iterator[tuple[int, int]]:
    """Points at equal distances between two nodes of a line."""
    lon, lat = np.array(line.points[start : end + 1], dtype=float).T
    steps = np.hypot(np.diff(lon) * np.cos(np.radians(lat[0] / UNITS_PER_DEGREE)), np.diff(lat))
    along = np.concatenate(([0], np.cumsum(steps)))
    wanted = np.linspace(0, along[-1], count + 2)[1:-1]
    lons, lats = (np.rint(np.interp(wanted, along, one)).astype(int).tolist() for one in (lon, lat))
    return zip(lons, lats, strict=True)
