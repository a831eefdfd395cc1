"""From the segments of ways to the arrays of `Streets`."""

from __future__ import annotations

import numpy as np

from planner.engine.arrays import (
    Array,
    ByteArray,
    IntArray,
    LongArray,
    Mask,
    first_of,
    ints,
    offsets,
    owners_of,
    ranges,
)
from planner.engine.loading import load_kernels
from planner.engine.streets.grid import CELL_BITS, ROW_BITS, STEP_FREE, STEP_FREE_ISLAND, STEPS
from planner.engine.streets.network import Streets
from planner.engine.structures.buffers import NEVER
from planner.geo import great_circle
from planner.streets.osm import Segments

# An island is a connected component that is shorter than both of these. It is left out.
ISLAND_CENTIMETRES = 500_000
ISLAND_SHARE = 0.25  # of the largest
MAX_SEGMENTS_PER_EDGE = 256  # so that its length cannot overflow


def build_streets(segments: Segments) -> Streets:
    node = np.unique(segments.node, return_inverse=True)[1].reshape(-1, 2)
    lat, lon = segments.lat / 1e7, segments.lon / 1e7
    length = ints(np.rint(100 * great_circle(lat[:, 0], lon[:, 0], lat[:, 1], lon[:, 1])))
    is_step_free, wheelchair_access = (
        ~segments.has_steps,
        np.full(len(length), STEPS, dtype=np.uint8),
    )
    is_main = _outside_islands(node[is_step_free], length[is_step_free])
    wheelchair_access[is_step_free] = np.where(is_main, STEP_FREE, STEP_FREE_ISLAND)
    kept = _outside_islands(node, length)
    segments = Segments(
        node[kept], segments.lat[kept], segments.lon[kept], segments.has_steps[kept]
    )
    return _streets(segments, length[kept], wheelchair_access[kept])


def _outside_islands(node: Array, length: IntArray) -> Mask:
    """By segment. `node` is [segment, 2], and `length` is in centimetres."""
    count = int(node.max(initial=0)) + 1
    tail, head = node.ravel(), node[:, ::-1].ravel()
    head = ints(head[np.argsort(tail, kind="stable")])
    search = load_kernels("planner.engine.streets").Distances(first_of(tail, count), head, 0 * head)
    component = np.empty(count, dtype=np.int32)
    search.components(component.data)
    size = np.bincount(component[node[:, 0]], length, count)
    is_big: Mask = size >= min(ISLAND_CENTIMETRES, ISLAND_SHARE * size.max())
    return is_big[component[node[:, 0]]]


def _edge_starts(segments: Segments) -> Mask:
    """By segment. An edge continues through a node of degree 2, unless steps begin or end there."""
    start, end = segments.node.T
    continues = (start[1:] == end[:-1]) & (np.bincount(segments.node.ravel())[start[1:]] == 2)
    starts: Mask = np.append(True, ~continues | np.diff(segments.has_steps))
    starts[::MAX_SEGMENTS_PER_EDGE] = True
    return starts


def _streets(segments: Segments, length: IntArray, wheelchair_access: ByteArray) -> Streets:
    first = np.flatnonzero(_edge_starts(segments))
    last = np.append(first[1:], len(length)) - 1
    first_point = offsets(last - first + 2)
    point_edge = owners_of(first_point)
    lat, lon = (
        np.insert(degrees[:, 1], first, degrees[first, 0])
        for degrees in (segments.lat, segments.lon)
    )
    total = np.cumsum(np.insert(length, first, 0), dtype=np.int64)
    along = ints(total - total[first_point[point_edge]])

    end_points = np.stack((first_point[:-1], first_point[1:] - 1), axis=1)
    end_nodes = np.stack((segments.node[first, 0], segments.node[last, 1]), axis=1)
    edge_ends = _junction_numbers(end_nodes, lat[end_points], lon[end_points])
    arc_edge = ints(np.argsort(edge_ends.ravel(), kind="stable"))
    arc_length = along[end_points[:, 1]][arc_edge >> 1]
    cell, cell_segment = _grid(lat, lon, np.flatnonzero(np.diff(point_edge) == 0))
    return Streets(
        first_out=first_of(edge_ends.ravel(), 0),
        head=edge_ends.ravel()[arc_edge ^ 1],
        length=arc_length,
        step_free_length=ints(
            np.where(segments.has_steps[first][arc_edge >> 1], NEVER, arc_length)
        ),
        arc_edge=arc_edge,
        edge_ends=edge_ends,
        first_point=first_point,
        for_wheels=wheelchair_access[first],
        lat=lat,
        lon=lon,
        along=along,
        point_edge=point_edge,
        cell=cell,
        cell_segment=cell_segment,
    )


def _junction_numbers(node: Array, lat: IntArray, lon: IntArray) -> IntArray:
    """Number junctions in strips from west to east, so that near ones are near in memory."""
    _, first_use, junction = np.unique(node, return_index=True, return_inverse=True)
    order = np.lexsort((lon.ravel()[first_use], lat.ravel()[first_use] >> CELL_BITS + 3))
    return ints(np.argsort(order)[junction].reshape(-1, 2))


def _grid(lat: IntArray, lon: IntArray, segments: Array) -> tuple[LongArray, IntArray]:
    """The spatial index: `Streets.cell` and `Streets.cell_segment`."""
    (south, north), (west, east) = (
        np.sort(np.stack((degrees[segments], degrees[segments + 1])) >> CELL_BITS, axis=0)
        for degrees in (lat, lon)
    )
    width = east - west + 1
    count = (north - south + 1) * width
    owner = np.repeat(np.arange(len(segments)), count)
    row, column = np.divmod(ranges(0 * count, count), width[owner])
    cell = ((south[owner] + row).astype(np.int64) << ROW_BITS) + west[owner] + column
    order = np.argsort(cell, kind="stable")
    return cell[order], ints(segments[owner[order]])
