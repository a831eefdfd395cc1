"""From the segments of ways to the arrays of `Streets`."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from planner.engine.arrays import (
    Array,
    ByteArray,
    FloatArray,
    IntArray,
    LongArray,
    Mask,
    first_of,
    ints,
    offsets,
    owners_of,
    ranges,
    run_starts,
)
from planner.engine.streets.grid import CELL_BITS, ROW_BITS
from planner.engine.streets.network import BACKWARD, FORWARD, Streets
from planner.engine.structures.buffers import NEVER
from planner.geo import great_circle
from planner.streets.components import edges_in_use, step_free_link_penalty
from planner.streets.segments import Segments
from planner.streets.squares import with_lines_across_squares
from planner.streets.tags import Kind

MAX_SEGMENTS_PER_EDGE = 256  # so that its length cannot overflow


class WayStreets(NamedTuple):
    streets: Streets
    way: IntArray  # by point: that of the segment which starts there, as in `Segments`


def build_streets(segments: Segments, stop_lat: FloatArray, stop_lon: FloatArray) -> WayStreets:
    """The positions are those of the served stops, in order of latitude."""
    segments = with_lines_across_squares(segments, stop_lat, stop_lon)
    segments = segments._replace(
        node=np.unique(segments.node, return_inverse=True)[1].reshape(-1, 2)
    )
    first = np.flatnonzero(edge_starts(segments))
    (streets, way), kind = streets_of(segments, first), segments.kind[first]
    length = (
        streets.along[streets.first_point[1:] - 1]
        * (kind != Kind.ADDED)
        * (streets.edge_access != 0)
    )
    in_use = edges_in_use(streets, length, kind != Kind.PLATFORM, stop_lat, stop_lon)
    streets = replace(
        streets,
        link_penalty=ints(np.where(in_use, streets.link_penalty, NEVER)),
        metres=int(length[in_use].sum(dtype=np.int64)) // 100,
    )
    step_free = step_free_link_penalty(streets, length)
    return WayStreets(replace(streets, step_free_link_penalty=step_free), way)


def edge_starts(segments: Segments) -> Mask:
    """By segment. An edge continues through a node of degree 2, unless its rules change there."""
    start, end = segments.node.T
    starts = run_starts(segments.access, segments.kind, segments.link_penalty)
    starts[1:] |= (start[1:] != end[:-1]) | (np.bincount(segments.node.ravel())[start[1:]] != 2)
    starts[::MAX_SEGMENTS_PER_EDGE] = True
    return starts


def _reversed(access: ByteArray) -> ByteArray:
    return ((access & FORWARD) << 1 | (access & BACKWARD) >> 1).astype(np.uint8)


def streets_of(segments: Segments, first: Array) -> WayStreets:
    """`first` has the first segment of each edge. Every component is still in use."""
    north, east = segments.lat / 1e7, segments.lon / 1e7
    length = ints(np.rint(100 * great_circle(north[:, 0], east[:, 0], north[:, 1], east[:, 1])))
    last = np.append(first, len(length))[1:] - 1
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
    access, penalty = segments.access[first], segments.link_penalty[first]
    can_link = (np.diff(point_edge) == 0) & (penalty[point_edge[1:]] < NEVER)
    cell, cell_segment = _grid(lat, lon, np.flatnonzero(can_link))
    streets = Streets(
        first_out=first_of(edge_ends.ravel(), 0),
        head=edge_ends.ravel()[arc_edge ^ 1],
        length=along[end_points[:, 1]][arc_edge >> 1],
        arc_access=np.stack((access, _reversed(access)), axis=1).ravel()[arc_edge],
        arc_edge=arc_edge,
        edge_ends=edge_ends,
        first_point=first_point,
        edge_access=access,
        link_penalty=penalty,
        step_free_link_penalty=penalty,
        lat=lat,
        lon=lon,
        along=along,
        point_edge=point_edge,
        cell=cell,
        cell_segment=cell_segment,
        metres=0,
        has_one_ways=bool((access != _reversed(access)).any()),
    )
    return WayStreets(streets, np.insert(segments.way, last + 1, segments.way[last]))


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
