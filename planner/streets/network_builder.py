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

# A set of streets that no way joins to the rest is left out if it is smaller than both of these.
ISLAND_CENTIMETRES = 500_000
ISLAND_SHARE = 0.25  # of the largest
MOST_SEGMENTS_AN_EDGE = 256  # so that its length cannot overflow


def build_streets(segments: Segments) -> Streets:
    node = np.unique(segments.node, return_inverse=True)[1].reshape(-1, 2)
    lat, lon = segments.lat / 1e7, segments.lon / 1e7
    length = ints(np.rint(100 * great_circle(lat[:, 0], lon[:, 0], lat[:, 1], lon[:, 1])))
    level, for_wheels = ~segments.has_steps, np.full(len(length), STEPS, dtype=np.uint8)
    is_main = _on_mainland(node[level], length[level])
    for_wheels[level] = np.where(is_main, STEP_FREE, STEP_FREE_ISLAND)
    kept = _on_mainland(node, length)
    segments = Segments(
        node[kept], segments.lat[kept], segments.lon[kept], segments.has_steps[kept]
    )
    return _streets(segments, length[kept], for_wheels[kept])


def _on_mainland(node: Array, length: IntArray) -> Mask:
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
    """An edge goes on through a node that only joins two like segments."""
    start, end = segments.node.T
    goes_on = (start[1:] == end[:-1]) & (np.bincount(segments.node.ravel())[start[1:]] == 2)
    starts: Mask = np.append(True, ~goes_on | np.diff(segments.has_steps))
    starts[::MOST_SEGMENTS_AN_EDGE] = True
    return starts


def _streets(segments: Segments, length: IntArray, for_wheels: ByteArray) -> Streets:
    first = np.flatnonzero(_edge_starts(segments))
    last = np.append(first[1:], len(length)) - 1
    first_point = offsets(last - first + 2)
    point_edge = owners_of(first_point)
    lat, lon = (np.insert(own[:, 1], first, own[first, 0]) for own in (segments.lat, segments.lon))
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
        for_wheels=for_wheels[first],
        lat=lat,
        lon=lon,
        along=along,
        point_edge=point_edge,
        cell=cell,
        cell_segment=cell_segment,
    )


def _junction_numbers(node: Array, lat: IntArray, lon: IntArray) -> IntArray:
    """In strips from west to east, so that a search reads memory that lies together."""
    _, model, junction = np.unique(node, return_index=True, return_inverse=True)
    order = np.lexsort((lon.ravel()[model], lat.ravel()[model] >> CELL_BITS + 3))
    return ints(np.argsort(order)[junction].reshape(-1, 2))


def _grid(lat: IntArray, lon: IntArray, segments: Array) -> tuple[LongArray, IntArray]:
    (south, north), (west, east) = (
        np.sort(np.stack((own[segments], own[segments + 1])) >> CELL_BITS, axis=0)
        for own in (lat, lon)
    )
    width = east - west + 1
    count = (north - south + 1) * width
    of = np.repeat(np.arange(len(segments)), count)
    row, column = np.divmod(ranges(0 * count, count), width[of])
    cell = ((south[of] + row).astype(np.int64) << ROW_BITS) + west[of] + column
    order = np.argsort(cell, kind="stable")
    return cell[order], ints(segments[of[order]])
