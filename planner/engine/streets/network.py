"""Streets as plain arrays. Lengths are centimetres, and positions are in units of 1e-7 degrees.

An *edge* runs from one junction to the next, through its *points*, and may be walked both ways.
A *segment* is the straight piece from a point to the next of its edge. An *anchor* ties a position
to the streets: its edge or NONE, how far along that, and the gap between the two.
"""

from __future__ import annotations

from dataclasses import dataclass

from planner.engine.arrays import ByteArray, IntArray, LongArray


@dataclass(frozen=True, eq=False)
class Streets:
    first_out: IntArray  # by junction, and one more: its first arc
    head: IntArray  # by arc: a junction
    length: IntArray  # by arc
    step_free_length: IntArray  # by arc; NEVER where there are steps
    arc_edge: IntArray  # by arc: 2 * edge, plus 1 against its direction

    edge_ends: IntArray  # [edge, 2]: the junctions at its start and its end
    first_point: IntArray  # by edge, and one more
    for_wheels: ByteArray  # by edge: one of the three kinds in grid.py

    lat: IntArray  # by point
    lon: IntArray  # by point
    along: IntArray  # by point: the length from the start of its edge
    point_edge: IntArray  # by point

    # Each segment is listed in every cell of a grid that its bounding box meets.
    cell: LongArray  # ascending keys; see grid.py
    cell_segment: IntArray  # by index of `cell`: the segment's first point
