"""The straight pieces of ways, from which the street network is built."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from planner.engine.arrays import Array, ByteArray, IntArray, LongArray, ints, locate
from planner.engine.structures.buffers import NEVER, NONE
from planner.streets.tags import CLOSED, Kind, NodeRule

BEYOND_BORDER = 1_000_000  # a tenth of a degree, so that no short walk leads round that way
NEW_ID_BITS = 40


def unique_id(osm_id: int, file_number: int) -> int:
    """Each file numbers its new objects from -1, so those of each are moved apart."""
    return osm_id - (file_number << NEW_ID_BITS) if osm_id < 0 else osm_id


class Segments(NamedTuple):
    """In the order of each way. Positions are in units of 1e-7 degrees."""

    node: LongArray  # [segment, 2]: ids
    lat: IntArray  # [segment, 2]
    lon: IntArray
    access: ByteArray  # by segment, as are the rest; see `WayRule`
    kind: ByteArray
    link_penalty: IntArray
    area: IntArray  # the square or platform whose outline it is part of, or NONE
    way: IntArray  # its number among the ways that were read, or NONE

    def take(self, rows: Array) -> Segments:
        return Segments._make(column[rows] for column in self)

    @staticmethod
    def joined(*parts: Segments) -> Segments:
        return Segments(*(np.concatenate(columns) for columns in zip(*parts, strict=True)))

    @staticmethod
    def added(node: Array, lat: Array, lon: Array, access: Array, link_penalty: Array) -> Segments:
        """Segments that the map does not have."""
        kind, area = np.full(len(node), Kind.ADDED, dtype=np.uint8), ints(np.full(len(node), NONE))
        rules = access.astype(np.uint8), kind, ints(link_penalty)
        return Segments(node, ints(lat), ints(lon), *rules, area, way=area)

    def unused_node(self) -> int:
        """This id and all above it are free."""
        return int(self.node.max(initial=0)) + 1


def join_beyond_border(segments: Segments, node: Array, lat: Array, lon: Array) -> Segments:
    """Join the nodes at which ways leave an extract by closed segments.

    A piece of street that only the border cuts off is then not taken for an island.
    """
    outside = max(segments.unused_node(), int(node.max(initial=0)) + 1)
    joins = Segments.added(
        np.stack((node, np.full_like(node, outside)), axis=1),
        lat=lat[:, None] + (0, BEYOND_BORDER),
        lon=lon[:, None].repeat(2, axis=1),
        access=np.full(len(node), CLOSED),
        link_penalty=np.full(len(node), NEVER),
    )
    return Segments.joined(segments, joins)


def cut_at_barriers(segments: Segments, barriers: dict[int, NodeRule]) -> Segments:
    """Detach the ways from each barrier, and join them to it again for those who can pass.

    A gate on the outline of a square bars the way that ends there, and not the square.
    """
    ids = sorted(barriers)
    access, is_crossing = ints([barriers[node] for node in ids]).reshape(-1, 2).T
    barrier = locate(np.array(ids, dtype=np.int64), segments.node.ravel()).reshape(-1, 2)
    row, side = np.nonzero((barrier >= 0) & (segments.area == NONE)[:, None])
    applies = (is_crossing[barrier[row, side]] == 0) | (segments.kind[row] != Kind.ROAD)
    row, side = row[applies], side[applies]
    node = segments.node.copy()
    node[row, side] = segments.unused_node() + np.arange(len(row))
    passages = Segments.added(
        np.stack((node[row, side], segments.node[row, side]), axis=1),
        lat=segments.lat[row, side, None].repeat(2, axis=1),
        lon=segments.lon[row, side, None].repeat(2, axis=1),
        access=access[barrier[row, side]],
        link_penalty=np.full(len(row), NEVER),
    )
    return Segments.joined(segments._replace(node=node), passages)
