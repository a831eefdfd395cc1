"""Streets as plain arrays. Lengths are centimetres, and positions are in units of 1e-7 degrees.

An *edge* runs from one junction to the next, through its *points*, and has an *arc* in each
direction. A *segment* is the straight piece from a point to the next of its edge. An *anchor* links
a position to the streets: its edge or NONE, how far along that, and the gap between the two.

*Access* is a byte with two bits for each mode of travel: the mode's own bit allows it along an edge
or arc, and the next higher bit allows it in the opposite direction.
"""

from __future__ import annotations

from dataclasses import dataclass
from enum import Enum

from planner.engine.arrays import ByteArray, IntArray, LongArray

FOOT, WHEELCHAIR, BIKE, CAR = 1, 4, 16, 64
FORWARD, BACKWARD = 0b01010101, 0b10101010  # the bits of all modes


class Direction(Enum):
    FORWARD = 0  # from the start of a search to its ends
    REVERSE = 1  # from the ends to the start
    ANY = 2  # as if no way were one-way or closed


def both_ways(modes: int) -> int:
    return modes | modes << 1


@dataclass(frozen=True, eq=False)
class Streets:
    first_out: IntArray  # by junction, and one more: its first arc
    head: IntArray  # by arc: a junction
    length: IntArray  # by arc
    arc_access: ByteArray  # by arc
    arc_edge: IntArray  # by arc: 2 * edge, plus 1 against its direction

    edge_ends: IntArray  # [edge, 2]: the junctions at its start and its end
    first_point: IntArray  # by edge, and one more
    edge_access: ByteArray  # by edge
    # By edge: added to the gap when the nearest edge is chosen. NEVER where nothing is linked.
    link_penalty: IntArray
    step_free_link_penalty: IntArray

    lat: IntArray  # by point
    lon: IntArray  # by point
    along: IntArray  # by point: the length from the start of its edge
    point_edge: IntArray  # by point

    # Each segment is listed in every cell of a grid that its bounding box meets.
    cell: LongArray  # ascending keys; see grid.py
    cell_segment: IntArray  # by index of `cell`: the segment's first point

    metres: int  # of all mapped ways in use, without the lines across squares
    has_one_ways: bool
