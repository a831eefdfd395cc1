"""Lines across squares and platforms, so that they are crossed and not walked round.

The lines of an area are a greedy spanner of its visibility graph. Pairs of points are taken from
the closest to the farthest, and two that see each other get a line unless the lines so far already
give them a walk that is nearly straight. The *key points* are the area's entries (the nodes that it
shares with other ways and areas), the stops in it, and the corners that walks bend round.
"""

from __future__ import annotations

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from planner.engine.arrays import Array, FloatArray, LongArray, Mask, group_by, ranges
from planner.engine.structures.buffers import NEVER, NONE
from planner.geo import METRES_PER_DEGREE
from planner.streets.segments import Segments

SPACING_METRES = 25  # between the points that are put on outlines and inside areas
MAX_INNER_POINTS = 100  # in a larger area they are farther apart
MAX_POINTS = 300  # of one area, as the work grows with the cube
# The detour that needs no line: between two key points, and between any others.
KEY_DETOUR, OTHER_DETOUR = 1.003, 1.08
TOLERANCE_METRES = 0.2  # by which a line may leave its area


def with_lines_across_squares(
    segments: Segments, stop_lat: FloatArray, stop_lon: FloatArray
) -> Segments:
    """The stops must be in order of latitude."""
    stops = np.stack((stop_lon, stop_lat), axis=1) * 1e7
    ways = segments.take(segments.area == NONE)
    outlines = _divided(segments.take(segments.area != NONE), segments.unused_node())
    is_entry = _is_entry(outlines, ways)
    first, order = group_by(outlines.area, 0)
    parts = [ways, outlines]
    unused = max(ways.unused_node(), outlines.unused_node())
    for rows in np.split(order, first[1:-1]):
        if is_entry[rows].any():
            outline = outlines.take(rows)
            south, north = np.searchsorted(
                stop_lat, (outline.lat.min() / 1e7, outline.lat.max() / 1e7)
            )
            parts.append(_lines_across(outline, is_entry[rows], stops[south:north], unused))
            unused = max(unused, parts[-1].unused_node())
    return Segments.joined(*parts)


def _divided(outlines: Segments, unused_node: int) -> Segments:
    """With more nodes on long segments, from which lines can start.

    Two areas that share a segment share these nodes too, so that walks pass from one to the other.
    """
    north, east = (np.diff(degrees)[:, 0] / 1e7 for degrees in (outlines.lat, outlines.lon))
    metres = METRES_PER_DEGREE * np.hypot(
        north, east * np.cos(np.radians(outlines.lat.mean(axis=1) / 1e7))
    )
    counts = np.clip(np.ceil(metres / SPACING_METRES), 1, MAX_INNER_POINTS).astype(np.int64)
    pieces = outlines.take(np.repeat(np.arange(len(counts)), counts))
    step = ranges(0 * counts, counts)[:, None] + np.arange(2)
    total = np.repeat(counts, counts)[:, None]
    share = step / total
    pair = np.unique(np.sort(outlines.node), axis=0, return_inverse=True)[1].reshape(-1)
    from_lower_id = np.where(np.diff(pieces.node) > 0, step, total - step)
    new_ids = unused_node + np.repeat(pair, counts)[:, None] * MAX_INNER_POINTS + from_lower_id
    lat, lon = (
        np.rint(degrees[:, :1] + share * np.diff(degrees)).astype(np.int32)
        for degrees in (pieces.lat, pieces.lon)
    )
    return pieces._replace(node=np.where(share % 1 == 0, pieces.node, new_ids), lat=lat, lon=lon)


def _is_entry(outlines: Segments, ways: Segments) -> Mask:
    """[segment of `outlines`, 2]."""
    uses = np.unique(np.stack((outlines.node.ravel(), outlines.area.repeat(2))), axis=1)[0]
    shared = uses[1:][uses[1:] == uses[:-1]]
    return np.isin(outlines.node, np.concatenate((shared, ways.node.ravel())))


def _lines_across(
    outline: Segments, is_entry: Mask, stops: FloatArray, unused_node: int
) -> Segments:
    """Of one area. There are none if its outline is not closed, as at the edge of an extract.

    `stops` is [stop, 2]: longitude and latitude in units of 1e-7 degrees.
    """
    corner = np.array([outline.lon[0, 0], outline.lat[0, 0]], dtype=np.int64)
    scale = METRES_PER_DEGREE / 1e7 * np.array([np.cos(np.radians(corner[1] / 1e7)), 1])
    ends = (np.stack((outline.lon, outline.lat), axis=2) - corner) * scale
    surface = shapely.build_area(shapely.node(shapely.multilinestrings(ends)))
    if surface.is_empty:
        return outline.take(np.arange(0))
    spacing = max(SPACING_METRES, (shapely.envelope(surface).area / MAX_INNER_POINTS) ** 0.5)
    stops = (stops - corner) * scale
    stops = stops[shapely.contains_xy(surface, *stops.T)][:MAX_INNER_POINTS]
    inner = np.concatenate((stops, _inner_points(surface, spacing)))
    nodes, first_use = np.unique(outline.node, return_index=True)
    points, is_entry = ends.reshape(-1, 2)[first_use], is_entry.ravel()[first_use]
    is_key = is_entry | np.isin(points @ (1, 1j), _reflex_corners(surface))
    chosen = _most_needed(is_entry, is_key, MAX_POINTS - len(inner))
    points = np.concatenate((points[chosen], inner))
    ids: LongArray = np.append(nodes[chosen], unused_node + np.arange(len(inner)))

    lines = _spanner(points, np.append(is_key[chosen], np.arange(len(inner)) < len(stops)), surface)
    lon, lat = np.rint(points / scale + corner).T
    # A position that was linked to a long line would have to follow it to its end.
    is_short = np.hypot(*(points[lines[:, 0]] - points[lines[:, 1]]).T) <= 1.5 * spacing
    added = Segments.added(
        ids[lines],
        lat[lines],
        lon[lines],
        access=np.full(len(lines), outline.access[0]),
        link_penalty=np.where(is_short, outline.link_penalty[0], NEVER),
    )._replace(way=outline.way[:1].repeat(len(lines)))
    return added.take(~np.isin(_pair_keys(added.node, nodes), _pair_keys(outline.node, nodes)))


def _pair_keys(ends: LongArray, nodes: LongArray) -> Array:
    """The same for both directions. Every node that is not among `nodes` counts as one."""
    one, other = np.sort(np.searchsorted(nodes, ends), axis=1).T
    keys: Array = one * (len(nodes) + 1) + other
    return keys


def _inner_points(surface: BaseGeometry, spacing: float) -> FloatArray:
    west, south, east, north = surface.bounds
    x, y = np.meshgrid(
        np.arange(west + spacing / 2, east, spacing), np.arange(south + spacing / 2, north, spacing)
    )
    is_inside = shapely.contains_xy(surface.buffer(-spacing / 4), x, y)
    return np.stack((x[is_inside], y[is_inside]), axis=1)[:MAX_INNER_POINTS]


def _reflex_corners(surface: BaseGeometry) -> Array:
    """Those that jut into the area, as complex numbers."""
    corners: list[Array] = [np.zeros(0)]
    # Normalized, each ring has the area on its right.
    for ring in shapely.get_rings(
        shapely.get_parts(surface.simplify(TOLERANCE_METRES).normalize())
    ):
        points = shapely.get_coordinates(ring) @ (1, 1j)
        steps = np.diff(points)
        corners.append(points[:-1][(steps * np.roll(steps, 1).conj()).imag > 0])
    return np.concatenate(corners)


def _most_needed(is_entry: Mask, is_key: Mask, count: int) -> Array:
    """At most `count` rows: entries first, then the other key points, then the rest."""
    # Within a rank, multiples of the golden ratio spread the choice evenly over the rows.
    spread = np.arange(len(is_key)) * 0.618034 % 1
    return np.lexsort((spread, ~is_key, ~is_entry))[:count]


def _spanner(points: FloatArray, is_key: Mask, surface: BaseGeometry) -> Array:
    """[line, 2]: rows of `points`."""
    one, other = np.triu_indices(len(points), 1)
    metres = np.hypot(*(points[one] - points[other]).T)
    allowed = metres * np.where(is_key[one] & is_key[other], KEY_DETOUR, OTHER_DETOUR)
    padded = surface.buffer(TOLERANCE_METRES, quad_segs=1)
    shapely.prepare(padded)
    sight_lines = shapely.linestrings(np.stack((points[one], points[other]), axis=1))
    visible = np.flatnonzero(shapely.contains_properly(padded, sight_lines))
    pairs = visible[np.argsort(metres[visible], kind="stable")]
    walk = np.where(np.eye(len(points), dtype=bool), 0, np.inf)  # by the lines so far
    lines = []
    for a, b, length, limit in zip(
        *(column[pairs].tolist() for column in (one, other, metres, allowed)), strict=True
    ):
        if walk[a, b] > limit:
            lines.append((a, b))
            by_line = walk[:, a, None] + (length + walk[b])
            np.minimum(walk, np.minimum(by_line, by_line.T), out=walk)
    return np.array(lines, dtype=np.int64).reshape(-1, 2)
