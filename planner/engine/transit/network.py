"""The time-schedule network, as plain arrays.

A *pattern* is a sequence of stops with trips that never overtake each other, not even across days.
A *call* is one position of a pattern. The arc from a call to the next has one departure for each
trip, so a pattern's arcs share their departure indices and a ride is one scan.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from planner.engine.arrays import ByteArray, IntArray, Mask, first_of, ints, owners_of
from planner.engine.transit.flags import ALIGHT, BOARD, LAST, LINK_IN, LINK_OUT, VIA


@dataclass(frozen=True, eq=False)
class InSeatTransfers:
    """Links on which one trip's vehicle continues as another. By link, sorted by `from_trip`."""

    from_trip: IntArray
    from_call: IntArray
    to_trip: IntArray
    to_call: IntArray
    days_later: IntArray  # the second trip's service day, less the first's
    service: IntArray  # the first trip's service days on which the link holds, or -1 for all

    @staticmethod
    def none() -> InSeatTransfers:
        return InSeatTransfers(*(ints([]) for _ in range(6)))


@dataclass(frozen=True, eq=False)
class TransitNetwork:
    """Trip t reaches call c at `trip_start[t] + arrival[trip_row[t] + c]` on its service day."""

    first_call: IntArray  # by pattern, and one more
    first_trip: IntArray  # by pattern, and one more; trips are in order of time
    pattern_line: IntArray  # by pattern: its GTFS route
    pattern_zone: IntArray  # by pattern: the time zone in which its service days begin
    pattern_class: IntArray  # by pattern: its class in `ConstrainedTransfers`, or 0

    call_stop: IntArray  # by call
    call_pattern: IntArray  # by call
    call_flags: ByteArray  # by call: the bits of flags.py

    first_stop_call: IntArray  # by stop, and one more: into stop_calls
    stop_calls: IntArray  # the calls, sorted by stop

    trip_start: IntArray  # by trip: seconds on its service day
    trip_row: IntArray  # by trip; trips with the same running times share a row
    arrival: IntArray  # by trip_row + call: seconds after the trip's start
    departure: IntArray  # by trip_row + call: seconds after the trip's start
    trip_service: IntArray  # by trip: its service, or -1 if it never runs

    in_seat: InSeatTransfers

    @property
    def stop_count(self) -> int:
        return len(self.first_stop_call) - 1

    def mirrored(self) -> TransitNetwork:
        """The network with time running backwards. Index i of n becomes n - 1 - i; stops stay."""
        calls, trips = len(self.call_stop), len(self.trip_start)
        return TransitNetwork(
            first_call=calls - self.first_call[::-1],
            first_trip=trips - self.first_trip[::-1],
            pattern_line=ints(self.pattern_line[::-1]),
            pattern_zone=ints(self.pattern_zone[::-1]),
            pattern_class=ints(self.pattern_class[::-1]),
            call_stop=ints(self.call_stop[::-1]),
            call_pattern=len(self.pattern_line) - 1 - self.call_pattern[::-1],
            call_flags=self._mirrored_flags(),
            first_stop_call=self.first_stop_call,
            stop_calls=calls - 1 - self.stop_calls,
            trip_start=-self.trip_start[::-1],
            trip_row=len(self.arrival) - calls - self.trip_row[::-1],
            arrival=-self.departure[::-1],
            departure=-self.arrival[::-1],
            trip_service=ints(self.trip_service[::-1]),
            in_seat=self._mirrored_links(),
        )

    def with_trips(self, allowed: Mask) -> TransitNetwork:
        return replace(self, trip_service=ints(np.where(allowed, self.trip_service, -1)))

    def with_closed_stops(self, closed: Mask) -> TransitNetwork:
        """Vehicles pass through these stops, but nobody boards or alights."""
        shut = closed[self.call_stop] * np.uint8(BOARD | ALIGHT)
        return replace(self, call_flags=self.call_flags & ~shut)

    def flags_with_via(self, stops: Iterable[int]) -> ByteArray:
        """`call_flags`, with VIA set on the calls at these stops."""
        flags, first = self.call_flags.copy(), self.first_stop_call
        for stop in stops:
            flags[self.stop_calls[first[stop] : first[stop + 1]]] |= VIA
        return flags

    def with_in_seat_transfers(self, in_seat: InSeatTransfers) -> TransitNetwork:
        flags = self.call_flags & ~np.uint8(LINK_IN | LINK_OUT)
        flags[in_seat.from_call] |= LINK_OUT
        flags[in_seat.to_call] |= LINK_IN
        return replace(self, call_flags=flags, in_seat=in_seat)

    def _mirrored_flags(self) -> ByteArray:
        old = self.call_flags[::-1]
        flags = old & ~np.uint8(BOARD | ALIGHT | LINK_IN | LINK_OUT | LAST)
        for one, other in ((BOARD, ALIGHT), (LINK_IN, LINK_OUT)):
            flags[old & one != 0] |= other
            flags[old & other != 0] |= one
        flags[len(flags) - 1 - self.first_call[:-1]] |= LAST
        return flags

    def _mirrored_links(self) -> InSeatTransfers:
        in_seat, calls, trips = self.in_seat, len(self.call_stop), len(self.trip_start)
        order = np.argsort(-in_seat.to_trip, kind="stable")
        return InSeatTransfers(
            from_trip=trips - 1 - in_seat.to_trip[order],
            from_call=calls - 1 - in_seat.to_call[order],
            to_trip=trips - 1 - in_seat.from_trip[order],
            to_call=calls - 1 - in_seat.from_call[order],
            days_later=in_seat.days_later[order],
            # Only links within one service day name a service, so it holds for either end.
            service=in_seat.service[order],
        )


def index_calls(
    first_call: IntArray, call_stop: IntArray, stop_count: int
) -> tuple[IntArray, IntArray, IntArray]:
    """`call_pattern`, `first_stop_call` and `stop_calls`."""
    by_stop = ints(np.argsort(call_stop, kind="stable"))
    return owners_of(first_call), first_of(call_stop, stop_count), by_stop


def close_ends(first_call: IntArray, flags: ByteArray) -> ByteArray:
    """Complete the call flags: nobody boards at a pattern's end or alights at its start."""
    flags = flags.copy()
    flags[first_call[:-1]] &= ~np.uint8(ALIGHT)
    flags[first_call[1:] - 1] &= ~np.uint8(BOARD)
    flags[first_call[1:] - 1] |= LAST
    return flags
