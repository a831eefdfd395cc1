"""The arrivals that a sweep records, and the travel times to the targets that follow from them."""

from typing import TYPE_CHECKING

import numpy as np

from planner.engine.arrays import group_by, owners_of
from planner.engine.native import (
    ByteRow,
    Bytes,
    IntRow,
    Ints,
    Longs,
    ReadInts,
    kernel,
    native,
    nogil,
    row_at,
)
from planner.engine.structures.buffers import NEVER, new_bytes, new_ints
from planner.engine.structures.labels import Labels
from planner.engine.structures.rows import fill_row, lower_row, raise_row
from planner.engine.transit.matrix.lane_rows import LaneRows

if TYPE_CHECKING:
    from planner.engine.transit.access_egress import AccessEgressTable


@native
class AccessEgressView:
    """Typed views of the columns of `AccessEgressTable`."""

    first: ReadInts
    stop: ReadInts
    seconds: ReadInts
    is_inside: ReadInts

    def __init__(self, legs: "AccessEgressTable") -> None:
        self.first = legs.first.data
        self.stop = legs.stop.data
        self.seconds = legs.seconds.data
        self.is_inside = legs.is_inside.data


@native
class ArrivalLog:
    """A log for each lane. An entry is the earliest arrival at a stop for a range of minutes."""

    start: int  # the first departure
    end: int  # the last arrival of interest
    minutes: int  # of the departure window
    longest: int  # the limit on travel time, in seconds
    lanes: int
    rows: LaneRows

    origins: AccessEgressView
    targets: AccessEgressView
    first_egress_at: ReadInts  # by stop, and one more: into egress_at
    egress_at: ReadInts  # the targets' egress legs, sorted by stop
    target_of: ReadInts  # by egress leg

    entries: Ints  # triples by lane * capacity + i: stop, time, first minute << 8 | end minute
    entry_count: Ints  # by lane
    capacity: int  # entries for each lane
    overflowed: bool
    before: Bytes  # by lane: the minutes that reach the stop being recorded, before the arrival
    after: Bytes  # by lane: the same, after it
    before_by_eight: Longs  # the same memory, to compare eight lanes at once
    after_by_eight: Longs
    changed: Ints  # the lanes that changed; from index `lanes` on, their groups of eight

    # A column is one minute of one lane.
    columns: int
    by_stop: Ints  # by stop * columns + column: the arrival less NEVER, so that 0 is unreached
    reached: Labels  # the stops with anything in by_stop
    at_target: Ints  # by column: the same, for the current target

    def __init__(
        self,
        targets: "AccessEgressTable",
        stop_count: int,
        start: int,
        longest: int,
        rows: LaneRows,
    ) -> None:
        minutes, lanes = rows.minutes, rows.lanes
        self.rows = rows
        self.start = start
        self.end = start + 60 * (minutes - 1) + longest
        self.minutes = minutes
        self.longest = longest
        self.lanes = lanes
        self.targets = AccessEgressView(targets)
        first, legs = group_by(targets.stop, stop_count)
        self.first_egress_at, self.egress_at = first.data, legs.data
        self.target_of = owners_of(targets.first).data
        # Not a round number, so that the lanes' logs do not map to the same cache set.
        self.capacity = min(stop_count * minutes, (1 << 27) // lanes) | 17
        size = 3 * self.capacity * lanes
        # A window uses little of the log. A single time fills it, so NumPy's huge pages are faster.
        self.entries = new_ints(size) if minutes > 1 else np.empty(size, dtype=np.int32).data
        self.entry_count = new_ints(lanes)
        self.overflowed = False
        before, after = new_bytes(lanes), new_bytes(lanes)
        self.before, self.before_by_eight = before, before.cast("q")
        self.after, self.after_by_eight = after, after.cast("q")
        self.changed = new_ints(2 * lanes)
        self.columns = max(64 // minutes, 1) * minutes
        self.by_stop = new_ints(stop_count * self.columns)
        self.reached = Labels(stop_count, 0)
        self.at_target = new_ints(self.columns)

    def travel_times(self, first_lane: int) -> "np.ndarray":
        """[lane, target, minute] in seconds or NEVER, for a few lanes from this one on."""
        lanes: int = min(self.columns // self.minutes, len(self.origins.first) - 1 - first_lane)
        seconds = np.empty((lanes, len(self.targets.first) - 1, self.minutes), dtype=np.int32)
        out: Ints = seconds.reshape(-1).data
        with nogil:
            self._write(first_lane, lanes, out)
        return seconds

    @kernel
    def clear(self) -> None:
        fill_row(row_at(self.entry_count, 0), 0, self.lanes)

    @kernel
    def record(self, stop: int, time: int, known: ByteRow, arriving: ByteRow) -> None:
        """Merge `arriving` into a stop's row `known`, and log the lanes that gain minutes."""
        before = row_at(self.before, 0)
        after = row_at(self.after, 0)
        self.rows.count_minutes(before, known)
        raise_row(known, arriving, self.rows.size)
        self.rows.count_minutes(after, known)
        for i in range(self._pick_changes()):
            lane = self.changed[i]
            self._log(lane, stop, time, before[lane] << 8 | after[lane])

    @kernel
    def _pick_changes(self) -> int:
        """Fill `changed`, without branches, which would often be mispredicted."""
        groups = row_at(self.changed, self.lanes)
        group_count: int = 0
        for group in range(self.lanes // 8):
            groups[group_count] = group
            group_count += self.before_by_eight[group] != self.after_by_eight[group]
        count: int = 0
        for i in range(group_count):
            for lane in range(8 * groups[i], 8 * groups[i] + 8):
                self.changed[count] = lane
                count += self.before[lane] != self.after[lane]
        return count

    @kernel
    def _log(self, lane: int, stop: int, time: int, minutes: int) -> None:
        if self.entry_count[lane] == self.capacity:
            self.overflowed = True
            return
        at = 3 * (lane * self.capacity + self.entry_count[lane])
        self.entries[at] = stop
        self.entries[at + 1] = time
        self.entries[at + 2] = minutes
        self.entry_count[lane] += 1

    @kernel
    def _write(self, first_lane: int, lanes: int, out: Ints) -> None:
        count: int = len(self.targets.first) - 1
        for i in range(lanes):
            self._spread_entries(first_lane + i, i * self.minutes)
        for target in range(count):
            self._arrive_at(target)
            for i in range(lanes):
                row = row_at(out, (i * count + target) * self.minutes)
                self._write_minutes(row, row_at(self.at_target, i * self.minutes))
        for i in range(lanes):
            self._add_direct_walks(first_lane + i, row_at(out, i * count * self.minutes))
        for i in range(self.reached.count):
            fill_row(row_at(self.by_stop, self.reached.touched[i] * self.columns), 0, self.columns)
        self.reached.clear()

    @kernel
    def _spread_entries(self, lane: int, column: int) -> None:
        for entry in range(lane * self.capacity, lane * self.capacity + self.entry_count[lane]):
            stop = self.entries[3 * entry]
            minutes = self.entries[3 * entry + 2]
            row = row_at(self.by_stop, stop * self.columns + column + (minutes >> 8))
            fill_row(row, self.entries[3 * entry + 1] - NEVER, (minutes & 255) - (minutes >> 8))
            self.reached.put(stop, 1)

    @kernel
    def _arrive_at(self, target: int) -> None:
        best = row_at(self.at_target, 0)
        fill_row(best, 0, self.columns)
        for end in range(self.targets.first[target], self.targets.first[target + 1]):
            stop = self.targets.stop[end]
            if self.reached.get(stop):
                row = row_at(self.by_stop, stop * self.columns)
                lower_row(best, row, self.targets.seconds[end], self.columns)

    @kernel
    def _write_minutes(self, out: IntRow, arrival: IntRow) -> None:
        shift = NEVER - self.start
        longest = self.longest
        for minute in range(self.minutes):
            seconds: int = arrival[minute] + shift - 60 * minute
            out[minute] = seconds if seconds <= longest else NEVER

    @kernel
    def _add_direct_walks(self, lane: int, out: IntRow) -> None:
        """Walks do not chain, so the shared stop must belong to the origin or to the target."""
        for own in range(self.origins.first[lane], self.origins.first[lane + 1]):
            stop = self.origins.stop[own]
            for i in range(self.first_egress_at[stop], self.first_egress_at[stop + 1]):
                end = self.egress_at[i]
                walk = self.origins.seconds[own] + self.targets.seconds[end]
                is_one_walk: bool = self.origins.is_inside[own] + self.targets.is_inside[end] > 0
                if is_one_walk and walk <= self.longest:
                    row = row_at(out, self.target_of[end] * self.minutes)
                    for minute in range(self.minutes):
                        row[minute] = min(row[minute], walk)
