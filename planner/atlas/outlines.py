"""Polygons from the ways of a multipolygon, and the sea from coastlines."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import shapely
from shapely import Geometry

from planner.engine.arrays import Array

MAX_OPEN_LINES = 200  # of one outline; joining more would take long, and be guesswork
SIDE_DEGREES = 1e-8  # from a coastline to a point that is on one side of it
MAX_DISSENT = 0.1  # the share of a face's shore that may put it on the other side


def polygons_in(geometry: Geometry | Array) -> Array:
    parts = shapely.get_parts(shapely.get_parts(geometry))  # a collection may hold a multipolygon
    polygons: Array = parts[(shapely.get_dimensions(parts) == 2) & ~shapely.is_empty(parts)]
    return polygons


def enclosed(lines: Sequence[Array], may_be_cut: bool) -> Geometry | None:
    """The area inside an odd number of the rings that the lines form, whatever their roles.

    An extract cuts a river into two banks. With `may_be_cut`, the nearest loose ends are joined.
    """
    rings, loose = _merged(lines, directed=False)
    if loose and (not may_be_cut or len(loose) > MAX_OPEN_LINES):
        return None
    outlines = [shapely.Polygon(ring) for ring in (*rings, *_closed(loose)) if len(ring) > 3]
    polygons = polygons_in(shapely.make_valid(shapely.MultiPolygon(outlines)))
    return shapely.MultiPolygon(list(polygons)) if len(polygons) else None


def _merged(lines: Sequence[Array], directed: bool) -> tuple[list[Array], list[Array]]:
    """The rings, and the lines that stay open."""
    distinct = {line.tobytes(): line for line in lines}
    joined = shapely.line_merge(shapely.MultiLineString([*distinct.values()]), directed=directed)
    merged = [shapely.get_coordinates(line) for line in shapely.get_parts(joined)]
    rings = [line for line in merged if (line[0] == line[-1]).all()]
    return rings, [line for line in merged if (line[0] != line[-1]).any()]


def _closed(loose: list[Array]) -> list[Array]:
    rings = []
    while loose:
        line = loose.pop()
        ends = np.array([line[0], *(other[end] for other in loose for end in (0, -1))])
        if nearest := int(np.linalg.norm(ends - line[-1], axis=1).argmin()):
            number, is_reversed = divmod(nearest - 1, 2)
            other = loose.pop(number)
            loose.append(np.vstack((line, other[::-1] if is_reversed else other)))
        else:
            rings.append(np.vstack((line, line[:1])))
    return rings


def sea_within(frame: Sequence[float], coastlines: Sequence[Array]) -> Array | None:
    """Polygons of what lies to the right of the coastlines; None if they contradict each other.

    `frame` is west, south, east and north. A coast that ends inside is continued to its edge.
    """
    rings, loose = _merged(coastlines, directed=True)
    box = shapely.box(frame[0], frame[1], frame[2], frame[3])
    if len(loose) > MAX_OPEN_LINES:
        return None
    lines = [*rings, *loose, *_continuations(loose, frame)]
    edges = shapely.union_all([box.boundary, *map(shapely.LineString, lines)])
    faces = polygons_in(shapely.polygonize(shapely.get_parts(edges)))
    faces = faces[shapely.contains(box, shapely.point_on_surface(faces))]
    wet, dry = (_shore_points(faces, [*rings, *loose], side) for side in (1, -1))
    if (np.minimum(wet, dry) > MAX_DISSENT * (wet + dry)).any():
        return None
    sea: Array = faces[wet > dry]
    return sea


def _continuations(loose: list[Array], frame: Sequence[float]) -> list[Array]:
    """Lines over the gaps in a coast, and from its other loose ends out of the frame."""
    starts, found = [line[0] for line in loose], []
    for end in (line[-1] for line in loose):
        gaps = [np.linalg.norm(start - end) for start in starts]
        way_out = _way_out(end, frame)
        if gaps and min(gaps) < np.linalg.norm(way_out[1] - end):
            found.append(np.array([end, starts.pop(int(np.argmin(gaps)))]))
        else:
            found.append(way_out)
    return found + [_way_out(start, frame) for start in starts]


def _way_out(point: Array, frame: Sequence[float]) -> Array:
    """To just beyond the nearest edge."""
    inside = np.concatenate((point - frame[:2], frame[2:] - point))
    edge, beyond = int(inside.argmin()), point.copy()
    beyond[edge % 2] += (max(inside[edge], 0) + SIDE_DEGREES) * (1 if edge > 1 else -1)
    return np.array([point, beyond])


def _shore_points(faces: Array, coastlines: list[Array], side: int) -> Array:
    """By face: how many segments have it on their right (`side` 1) or on their left (-1)."""
    start = np.vstack([line[:-1] for line in coastlines])
    step = np.vstack([np.diff(line, axis=0) for line in coastlines])
    normal = step[:, ::-1] * (side, -side) / np.linalg.norm(step, axis=1)[:, None]
    beside = shapely.points(start + step / 2 + normal * SIDE_DEGREES)
    face, _ = shapely.STRtree(np.asarray(beside)).query(faces, "contains")
    return np.bincount(face, minlength=len(faces))
