"""Finding the street nearest to a position."""

from typing import TYPE_CHECKING, Final

from planner.engine.native import (
    Ints,
    Long,
    ReadFloats,
    ReadInts,
    ReadLongs,
    cos,
    kernel,
    native,
    nogil,
    sqrt,
    truncated,
)
from planner.engine.structures.buffers import NEVER, NONE, new_ints

if TYPE_CHECKING:
    from planner.engine.arrays import IntArray
    from planner.engine.streets.network import Streets

CELL_BITS: Final = 13  # about 90 m from south to north
ROW_BITS: Final = 20  # a cell's key is (row << ROW_BITS) + column
ANCHOR_SIZE: Final = 3
USUAL_GAP: Final = 3000  # centimetres; most positions are so close, and cost only a few cells


@native
class Grid:
    """Links positions to their nearest segments. An instance is one thread's scratch space."""

    # The arrays of `Streets`.
    lat: ReadInts
    lon: ReadInts
    along: ReadInts
    point_edge: ReadInts
    cell: ReadLongs
    cell_segment: ReadInts
    penalty: ReadInts  # by edge: one of the link penalties

    north_scale: float  # centimetres for each 1e-7 degrees
    east_scale: float
    here_lat: float
    here_lon: float
    max_gap: float
    gap: float  # to `nearest`
    cost: float  # the gap plus the penalty
    nearest: int  # segment
    share: float  # how far along `nearest` the closest point lies, from 0 to 1
    anchor: Ints

    def __init__(self, streets: "Streets", penalty: "IntArray", north_scale: float) -> None:
        self.lat = streets.lat.data
        self.lon = streets.lon.data
        self.along = streets.along.data
        self.point_edge = streets.point_edge.data
        self.cell = streets.cell.data
        self.cell_segment = streets.cell_segment.data
        self.penalty = penalty.data
        self.north_scale = north_scale
        self.anchor = new_ints(ANCHOR_SIZE)

    def attach(self, lat: ReadFloats, lon: ReadFloats, max_gap: int, anchors: Ints) -> None:
        """Fill `anchors` for positions in degrees, which may be NaN."""
        self.max_gap = max_gap
        with nogil:
            for i in range(len(lat)):
                self._find_nearest(lat[i], lon[i])
                self._write_anchor(anchors, i * ANCHOR_SIZE)

    def attach_one(self, lat: float, lon: float, max_gap: int) -> "list[int]":
        self.max_gap = max_gap
        self._find_nearest(lat, lon)
        self._write_anchor(self.anchor, 0)
        return [self.anchor[0], self.anchor[1], self.anchor[2]]

    @kernel
    def _find_nearest(self, lat: float, lon: float) -> None:
        self.nearest = NONE
        if not (-85 < lat < 85 and -180 <= lon <= 180):
            return
        self.here_lat = lat * 1e7
        self.here_lon = lon * 1e7
        self.east_scale = self.north_scale * cos(lat * 0.017453292519943295)
        self.cost = NEVER
        self._search_within(min(USUAL_GAP, self.max_gap))
        if self.cost > USUAL_GAP:
            self._search_within(min(self.cost, self.max_gap))

    @kernel
    def _search_within(self, gap: float) -> None:
        west = self._cell_of(self.here_lon - gap / self.east_scale)
        east = self._cell_of(self.here_lon + gap / self.east_scale)
        south = self._cell_of(self.here_lat - gap / self.north_scale)
        for row in range(south, self._cell_of(self.here_lat + gap / self.north_scale) + 1):
            row_key: Long = row * (1 << ROW_BITS)
            i = self._first_from(row_key + west)
            while i < len(self.cell) and self.cell[i] <= row_key + east:
                self._try_segment(self.cell_segment[i])
                i += 1

    @kernel
    def _cell_of(self, units: float) -> Long:
        whole: Long = truncated(units)
        return whole >> CELL_BITS

    @kernel
    def _first_from(self, key: Long) -> int:
        low: int = 0
        high: int = len(self.cell)
        while low < high:
            middle = low + (high - low >> 1)
            if self.cell[middle] < key:
                low = middle + 1
            else:
                high = middle
        return low

    @kernel
    def _try_segment(self, point: int) -> None:
        x: float = (self.here_lon - self.lon[point]) * self.east_scale
        y: float = (self.here_lat - self.lat[point]) * self.north_scale
        dx: float = (self.lon[point + 1] - self.lon[point]) * self.east_scale
        dy: float = (self.lat[point + 1] - self.lat[point]) * self.north_scale
        share: float = min(max((x * dx + y * dy) / (dx * dx + dy * dy + 1e-9), 0.0), 1.0)
        x -= share * dx
        y -= share * dy
        if x * x + y * y >= self.cost * self.cost:
            return
        gap: float = sqrt(x * x + y * y)
        cost: float = gap + self.penalty[self.point_edge[point]]
        if cost < self.cost and gap <= self.max_gap:
            self.gap = gap
            self.cost = cost
            self.nearest = point
            self.share = share

    @kernel
    def _write_anchor(self, anchors: Ints, at: int) -> None:
        point = self.nearest
        anchors[at] = NONE if point == NONE else self.point_edge[point]
        if point != NONE:
            length = self.along[point + 1] - self.along[point]
            anchors[at + 1] = self.along[point] + truncated(self.share * length + 0.5)
            anchors[at + 2] = truncated(self.gap + 0.5)
