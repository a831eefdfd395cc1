"""Measuring walks between stops and coordinates: by pathways, entrances and streets."""

from __future__ import annotations

from functools import cached_property
from typing import NamedTuple

import numpy as np

from planner.engine.arrays import Array, FloatArray, IntArray, Mask, ints, run_starts
from planner.engine.streets.network import Direction
from planner.engine.structures.buffers import NEVER, NONE
from planner.model.feed import TransferModel
from planner.streets.points import PAIRS_AT_ONCE, LinkedPoints, Pairs, Targets, close_pairs
from planner.streets.street_router import StreetRouter, whole_seconds
from planner.transfers.stations import Gates, Stations, check_station_walks

# How a walk goes, between its gates.
ON_STREETS, IN_A_STRAIGHT_LINE, ON_PATHWAYS = range(3)


class MeasuredWalks(NamedTuple):
    """By pair. The gates are NONE at an end that is not enclosed."""

    seconds: FloatArray  # infinite where there is no walk
    metres: FloatArray
    course: Array  # one of the three above
    start_gate: IntArray
    end_gate: IntArray

    @staticmethod
    def none(count: int) -> MeasuredWalks:
        seconds, metres = np.full((2, count), np.inf)
        gates = np.full((2, count), NONE, dtype=np.int32)
        return MeasuredWalks(seconds, metres, np.zeros(count, dtype=np.int8), *gates)

    def take(self, rows: Array) -> MeasuredWalks:
        return MeasuredWalks._make(column[rows] for column in self)

    def put(self, rows: Array, walks: MeasuredWalks) -> None:
        columns: tuple[Array, ...] = self
        for column, values in zip(columns, walks, strict=True):
            column[rows] = values

    def rounded(self, straight: FloatArray) -> tuple[IntArray, IntArray]:
        """Whole seconds and metres. Where there is no walk: NEVER, and the `straight` line."""
        metres = np.where(np.isinf(self.seconds), straight, self.metres)
        return whole_seconds(self.seconds), ints(np.rint(metres))


class Reach(NamedTuple):
    """The walks within a radius, in order of their starts. Each array is by walk."""

    start: IntArray  # into the start points
    end: IntArray  # into the target points
    seconds: IntArray
    metres: IntArray

    def take(self, rows: Array) -> Reach:
        return Reach(*(column[rows] for column in self))

    @staticmethod
    def joined(*parts: Reach) -> Reach:
        if len(parts) == 1:
            return parts[0]
        return Reach(*(np.concatenate(columns) for columns in zip(*parts, strict=True)))


class WalkMeasurer:
    """`speed` is in km/h, or None for the defaults."""

    def __init__(self, model: TransferModel, speed: float | None, wheelchair: bool) -> None:
        self._model, self._wheelchair = model, wheelchair
        self.street_router = StreetRouter(model, speed, wheelchair)
        self.has_pathways = bool(len(model.pathways.head))
        self.is_symmetric = not (self.has_pathways or self.street_router.has_one_ways)

    @cached_property
    def stations(self) -> Stations:
        return Stations(self._model, self.street_router.speed, self._wheelchair)

    def within(
        self,
        starts: LinkedPoints,
        targets: Targets,
        radius: float,
        direction: Direction = Direction.FORWARD,
    ) -> Reach:
        """Every walk between a start and a target that are within `radius` metres of each other."""
        parts = []
        for pairs in close_pairs(starts, targets, radius):
            walks = self.measure(starts, targets.points, pairs, radius, direction)
            reach = Reach(pairs.start, pairs.end, *walks.rounded(pairs.straight))
            parts.append(reach.take(reach.seconds < NEVER))
        return Reach.joined(*parts)

    def measure(
        self,
        starts: LinkedPoints,
        ends: LinkedPoints,
        pairs: Pairs,
        limit: float | None,
        direction: Direction = Direction.FORWARD,
    ) -> MeasuredWalks:
        """`limit` is in metres of mapped street, or None for walks that are known to exist."""
        if not self.has_pathways:
            return self._on_streets(starts, ends, pairs, limit, direction)
        start, end = starts.stop[pairs.start], ends.stop[pairs.end]
        inside, by_gates = self._ways_between(start, end)
        walks = MeasuredWalks.none(len(start))
        rows = np.flatnonzero(~inside & ~by_gates)
        walks.put(rows, self._on_streets(starts, ends, pairs.take(rows), limit, direction))
        if len(rows := np.flatnonzero(inside)):
            stops = (start[rows], end[rows])[:: -1 if direction is Direction.REVERSE else 1]
            walks.seconds[rows], walks.metres[rows] = self.stations.pathways.costs(*stops)
            walks.course[rows] = ON_PATHWAYS
            by_gates[rows] = self._may_go_outside(start[rows], end[rows], walks.seconds[rows])
        for rows in self._batches(np.flatnonzero(by_gates), start, end):
            found = self._by_gates(starts, ends, pairs.take(rows), limit, direction)
            is_quicker = found.seconds < walks.seconds[rows]
            walks.put(rows[is_quicker], found.take(is_quicker))
        return walks

    def _ways_between(self, start: Array, end: Array) -> tuple[Mask, Mask]:
        """Which pairs of stops follow pathways, and which pass gates. A coordinate is NONE."""
        station, is_mapped = self._model.stops.station, self._model.pathways.is_mapped
        are_stops = (start != NONE) & (end != NONE)
        in_one_station = are_stops & (station[start] == station[end])
        inside = are_stops & is_mapped[start] & is_mapped[end]
        others = np.flatnonzero(inside & ~in_one_station)
        inside[others] = self.stations.are_joined(start[others], end[others])
        by_gates = self.stations.is_enclosed[start] | self.stations.is_enclosed[end]
        return inside, by_gates & ~(in_one_station & ~is_mapped[start] & ~is_mapped[end])

    def _may_go_outside(self, start: Array, end: Array, by_pathways: FloatArray) -> Mask:
        """Both stops need a known way to the street. In one station, pathways come first."""
        station, is_direct = self._model.stops.station, self._model.pathways.is_direct
        may_go: Mask = (station[start] != station[end]) | np.isinf(by_pathways)
        for stop in (start, end):
            may_go &= self.stations.is_enclosed[stop] | is_direct[stop]
        return may_go

    def _batches(self, rows: Array, start: Array, end: Array) -> list[Array]:
        """The rows, split so that the pairs of gates of each part fit in memory."""
        if not len(rows):
            return []
        gates = np.maximum(self.stations.exits.size, self.stations.entrances.size)
        total = np.cumsum(gates[start[rows]].astype(np.int64) * gates[end[rows]])
        check_station_walks(int(total[-1]))
        return np.split(rows, np.flatnonzero(run_starts(total // (PAIRS_AT_ONCE // 4)))[1:])

    def _on_streets(
        self,
        starts: LinkedPoints,
        ends: LinkedPoints,
        pairs: Pairs,
        limit: float | None,
        direction: Direction,
    ) -> MeasuredWalks:
        router = self.street_router
        if limit is None:
            lengths = router.unlimited_lengths(starts, ends, pairs, direction)
        else:
            lengths = router.lengths(starts, ends, pairs, limit, direction)
        no_gates = np.full(len(pairs.start), NONE, dtype=np.int32)
        seconds, course = router.exact_seconds(lengths), lengths.is_straight.view(np.int8)
        return MeasuredWalks(seconds, lengths.metres, course, no_gates, no_gates)

    def _by_gates(
        self,
        starts: LinkedPoints,
        ends: LinkedPoints,
        pairs: Pairs,
        limit: float | None,
        direction: Direction,
    ) -> MeasuredWalks:
        """For each pair, the quickest walk over every gate at its start and at its end."""
        near, far = self.stations.exits, self.stations.entrances
        if direction is Direction.REVERSE:
            near, far = far, near
        pair, near_row = near.rows(starts.stop[pairs.start])
        partial, far_row = far.rows(ends.stop[pairs.end[pair]])
        pair, near_row = pair[partial], near_row[partial]
        one, start = self._gate_points(starts, pairs.start[pair], near, near_row)
        other, end = self._gate_points(ends, pairs.end[pair], far, far_row)
        order = np.argsort(start, kind="stable")
        pair, near_row, far_row = pair[order], near_row[order], far_row[order]
        between = Pairs.of(one, other, start[order], end[order])
        street = self._on_streets(one, other, between, limit, direction)
        every = MeasuredWalks(
            near.seconds[near_row] + street.seconds + far.seconds[far_row],
            near.metres[near_row] + street.metres + far.metres[far_row],
            street.course,
            near.gate[near_row],
            far.gate[far_row],
        )
        # Rounded, so that the order in which times were added does not decide a tie.
        order = np.lexsort((every.metres, every.seconds.round(6), pair))
        best = order[run_starts(pair[order])]
        walks = MeasuredWalks.none(len(pairs.start))
        walks.put(pair[best], every.take(best))
        return walks

    def _gate_points(
        self, points: LinkedPoints, point: Array, gates: Gates, rows: Array
    ) -> tuple[LinkedPoints, Array]:
        """The distinct points at which the street is reached, and each row's index into them."""
        gate = gates.gate[rows]
        keys, index = np.unique(np.where(gate == NONE, ~point, gate), return_inverse=True)
        own, at_gates = points.take(~keys[keys < 0]), self.street_router.stops.take(keys[keys >= 0])
        return LinkedPoints.joined(own, at_gates), index
