"""Choosing the connected components of the streets to which positions are linked.

A small component is usually a *fragment*, such as a platform or a yard that the map does not join
to its street. A position that was linked to it would be cut off. It is an *island* instead, and is
used, if it is the nearest street to a served stop and lies apart from the large components, with
not even a closed street between them.
"""

from __future__ import annotations

import numpy as np

from planner.engine.arrays import Array, ByteArray, FloatArray, IntArray, Mask, ints
from planner.engine.loading import load_kernels
from planner.engine.streets.network import FOOT, WHEELCHAIR, Streets, both_ways
from planner.engine.structures.buffers import NEVER, NONE
from planner.streets.street_walks import Linker

# A component is small if it is shorter than both of these.
LARGE_CENTIMETRES = 500_000
LARGE_SHARE = 0.25  # of the largest
MIN_ISLAND_CENTIMETRES = 5_000  # of streets on the ground, without platforms and piers
MIN_CHANNEL_METRES = 30  # between an island and the large components
# For a wheelchair, a way with steps, or one that only steps lead to, counts as this much farther.
STEPS_PENALTY = 4_000


def edges_in_use(
    streets: Streets, mapped_length: IntArray, is_street: Mask, lat: FloatArray, lon: FloatArray
) -> Mask:
    """`mapped_length` and `is_street` are by edge. The positions are those of the served stops."""
    component = _components(streets, _is_open(streets.arc_access, FOOT))
    size = np.bincount(component, mapped_length)
    is_large = (size >= min(LARGE_CENTIMETRES, LARGE_SHARE * size.max()))[component]
    on_ground = np.bincount(component, mapped_length * (is_street & (streets.link_penalty == 0)))
    land = _components(streets, np.ones(len(streets.head), dtype=bool))
    may_be_island = (
        ~np.isin(land, land[is_large]) & (on_ground >= MIN_ISLAND_CENTIMETRES)[component]
    )

    points = np.flatnonzero(may_be_island[streets.point_edge])
    shore = streets.lat[points] / 1e7, streets.lon[points] / 1e7
    touches = _linker(streets, is_large).anchors(*shore, MIN_CHANNEL_METRES)[:, 0] != NONE
    may_be_island &= ~np.isin(component, component[streets.point_edge[points[touches]]])

    nearest = _linker(streets, is_large | may_be_island).anchors(lat, lon)[:, 0]
    in_use: Mask = is_large | np.isin(component, component[nearest[nearest != NONE]])
    return in_use


def step_free_link_penalty(streets: Streets, mapped_length: IntArray) -> IntArray:
    """By edge. It favours the large step-free parts of each component."""
    is_step_free = _is_open(streets.edge_access, WHEELCHAIR)
    whole, part = (
        _components(streets, _is_open(streets.arc_access, mode)) for mode in (FOOT, WHEELCHAIR)
    )
    size = np.bincount(part, mapped_length * is_step_free)[part] * is_step_free
    largest = np.zeros(len(streets.first_out))
    np.maximum.at(largest, whole, size)
    is_large = is_step_free & (size >= np.minimum(LARGE_CENTIMETRES, LARGE_SHARE * largest[whole]))
    return ints(np.minimum(streets.link_penalty + STEPS_PENALTY * ~is_large, NEVER))


def _linker(streets: Streets, edges: Mask) -> Linker:
    return Linker(streets, ints(np.where(edges, streets.link_penalty, NEVER)))


def _is_open(access: ByteArray, mode: int) -> Mask:
    """In either direction."""
    return (access & both_ways(mode)).astype(bool)


def _components(streets: Streets, arcs: Mask) -> Array:
    """By edge: a number for the component of its start, as joined by `arcs`."""
    length = ints(np.where(arcs, 0, NEVER))
    search = load_kernels("planner.engine.streets").Distances(
        streets.first_out, streets.head, length
    )
    component = np.empty(len(streets.first_out) - 1, dtype=np.int32)
    search.components(component.data)
    return component[streets.edge_ends[:, 0]]
