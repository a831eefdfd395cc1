"""The timetable in order of time, sorted slice by slice as searches come to it."""

import mmap
from contextlib import suppress
from typing import Final

from planner.engine.native import Ints, Long, kernel, native, row_at
from planner.engine.structures.buffers import new_ints
from planner.engine.structures.rows import fill_row
from planner.engine.transit.departure_lists import SLICE_BITS
from planner.engine.transit.flags import ALIGHT, BOARD, STOP_BITS
from planner.engine.transit.runs import Runs

BUCKET_BITS: Final = 5  # a bucket has the departures of 32 seconds, each run's in their order
BUCKET_SECONDS: Final = 1 << BUCKET_BITS
SLICE_SECONDS: Final = 1 << SLICE_BITS
SLICE_BUCKETS: Final = 1 << SLICE_BITS - BUCKET_BITS
FEWEST_OFFSETS: Final = 1 << 16
LARGE_POOL: Final = 1 << 22  # integers

# The fields of a record. They lie side by side, as the searches wait mostly for memory.
RUN: Final = 0
ARRIVAL: Final = 1
CALL: Final = 2  # of an alighting
ALIGHTING_SIZE: Final = 3
BOARDING: Final = 2  # of a connection: the call that it leaves << BUCKET_BITS | its second there
STOPS: Final = 3  # of a connection: from << STOP_BITS | to
CONNECTION_SIZE: Final = 4


def _new_pool(size: int) -> "memoryview":
    """A large one asks for huge pages, which are much quicker to fill where the system has them."""
    pool = new_ints(size)
    if size >= LARGE_POOL:
        with suppress(AttributeError, OSError):
            pool.obj.madvise(getattr(mmap, "MADV_HUGEPAGE"))  # type: ignore[attr-defined] # noqa: B009
    return pool


@native
class Connections:
    """A *connection* is one run's hop from a call to the next, and an *alighting* is its end.

    A slice has connections by bucket of departure, and alightings by stop. Where nobody may board
    or alight, a connection names the stop `stop_count`, which does not exist.

    The slices of all spans of service days share one pool, which is emptied when it is full.
    Slices are numbered as they are made, and those before `first_slice` are gone.
    """

    runs: Runs
    is_in_use: bool  # the current days have few enough connections
    records: Ints
    size: int  # of `records`, as far as it is filled

    first: Ints  # by row of the pool, and one more: into `records`
    slice_rows: int  # its buckets, and then its stops
    next_free: Ints  # by row of the slice being sorted
    first_slice: int
    slice_count: int

    def __init__(self, runs: Runs, capacity: int) -> None:
        """`capacity` counts connections. Any one slice must fit in it."""
        self.runs = runs
        self.is_in_use = False
        self.records = _new_pool(capacity * (CONNECTION_SIZE + ALIGHTING_SIZE))
        self.size = 0
        self.slice_rows = SLICE_BUCKETS + runs.stop_count if capacity else 0
        self.first = new_ints(max(capacity, FEWEST_OFFSETS) + self.slice_rows + 1)
        self.next_free = new_ints(self.slice_rows)
        self.first_slice = 1
        self.slice_count = 0

    @kernel
    def departure_row(self, time: int) -> int:
        """The bucket of this time, as an index of `first`. It holds until another is asked for."""
        return self._first_row(time) + (time >> BUCKET_BITS) % SLICE_BUCKETS

    @kernel
    def alighting_row(self, stop: int, time: int) -> int:
        """Likewise, the stop's alightings in the slice of this time."""
        return self._first_row(time) + SLICE_BUCKETS + stop

    @kernel
    def _first_row(self, time: int) -> int:
        number = self.runs.lists.slice_number.get(time >> SLICE_BITS)
        if number < self.first_slice:
            number = self._add_slice(time >> SLICE_BITS << SLICE_BITS)
            self.runs.lists.slice_number.put(time >> SLICE_BITS, number)
        return (number - self.first_slice) * self.slice_rows

    @kernel
    def _add_slice(self, start: int) -> int:
        """A counting sort."""
        fill_row(row_at(self.next_free, 0), 0, self.slice_rows)
        self._visit_slice(start, False)
        self._make_room()
        for row in range(self.slice_rows):
            size = self.next_free[row]
            self.next_free[row] = self.size
            self.size += size
            self.first[self.slice_count * self.slice_rows + row + 1] = self.size
        self._visit_slice(start, True)
        self.slice_count += 1
        return self.first_slice + self.slice_count - 1

    @kernel
    def _make_room(self) -> None:
        end = self.size
        for row in range(self.slice_rows):
            end += self.next_free[row]
        if end > len(self.records) or (self.slice_count + 1) * self.slice_rows >= len(self.first):
            self.first_slice += self.slice_count
            self.slice_count = 0
            self.size = 0

    @kernel
    def _visit_slice(self, start: int, writes: bool) -> None:
        """Advance `next_free` past each record of the slice."""
        periods: Long = self.runs.periods_between(start, start + SLICE_SECONDS)
        for pattern in range(len(self.runs.pattern_line)):
            self.runs.list_runs(pattern)
            if self.runs.periods[pattern] & periods == 0:
                continue
            first = self.runs.first_call[pattern]
            last = self.runs.first_call[pattern + 1] - 1
            for run in range(self.runs.first_leaving(last, start), self.runs.end_run[pattern]):
                if self.runs.departure(run, first) >= start + SLICE_SECONDS:
                    break
                self._visit_run(run, first, last, start, writes)

    @kernel
    def _visit_run(self, run: int, first: int, last: int, start: int, writes: bool) -> None:
        for call in range(first, last):
            leaves = self.runs.departure(run, call) - start
            if leaves >= SLICE_SECONDS:
                return
            if leaves >= 0:
                if writes:
                    self._write_connection(self.next_free[leaves >> BUCKET_BITS], run, call, leaves)
                self.next_free[leaves >> BUCKET_BITS] += CONNECTION_SIZE
            arrives = self.runs.arrival(run, call + 1) - start
            if 0 <= arrives < SLICE_SECONDS and self.runs.call_flags[call + 1] & ALIGHT:
                row = SLICE_BUCKETS + self.runs.call_stop[call + 1]
                if writes:
                    self._write_alighting(self.next_free[row], run, call + 1)
                self.next_free[row] += ALIGHTING_SIZE

    @kernel
    def _write_connection(self, at: int, run: int, call: int, leaves: int) -> None:
        self.records[at + RUN] = run
        self.records[at + ARRIVAL] = self.runs.arrival(run, call + 1)
        self.records[at + BOARDING] = call << BUCKET_BITS | leaves % BUCKET_SECONDS
        from_stop, to_stop = self._open_stop(call, BOARD), self._open_stop(call + 1, ALIGHT)
        self.records[at + STOPS] = from_stop << STOP_BITS | to_stop

    @kernel
    def _open_stop(self, call: int, flag: int) -> int:
        is_open: bool = self.runs.call_flags[call] & flag != 0
        return self.runs.call_stop[call] if is_open else self.runs.stop_count

    @kernel
    def _write_alighting(self, at: int, run: int, call: int) -> None:
        self.records[at + RUN] = run
        self.records[at + ARRIVAL] = self.runs.arrival(run, call)
        self.records[at + CALL] = call
