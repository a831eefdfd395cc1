"""A stop in several rows running is one call, as where a feed writes a layover as two rows."""

from __future__ import annotations

import numpy as np

from planner.engine.arrays import ByteArray, Mask, run_starts
from planner.engine.transit.flags import ALIGHT, BOARD
from planner.gtfs.read.calls import Calls
from planner.model.call_notes import APPROXIMATE, PHONE_TO_BOARD, TELL_DRIVER_TO_BOARD

_BOARDING_NOTES = np.uint8(PHONE_TO_BOARD | TELL_DRIVER_TO_BOARD)


def merge_repeated_stops(calls: Calls, flags: ByteArray, notes: ByteArray) -> tuple[Mask, Mask]:
    """Merge in place. Returns the rows that repeat the stop before, and the rows to keep.

    The call has the first arrival that allows alighting, and the last departure that allows
    boarding. At the ends of a trip the rows stay, since frequencies and live updates refer to its
    first time; there, riders board at the last row only and alight at the first.
    """
    is_repeat, keep = ~run_starts(calls.trip, calls.stop), np.ones(len(flags), dtype=bool)
    repeats = np.flatnonzero(is_repeat)
    is_first = np.diff(repeats, prepend=-2) > 1
    for start, last in zip(repeats[is_first] - 1, repeats[np.roll(is_first, -1)], strict=True):
        rows = range(start, last + 1)
        trip = calls.of_trip(calls.trip[start])
        is_start, is_end = start == trip.start, last + 1 == trip.stop
        alight = next((row for row in rows if flags[row] & ALIGHT or is_start), start)
        board = next((row for row in reversed(rows) if flags[row] & BOARD or is_end), last)
        if is_start or is_end or board < alight:
            flags[start:board] &= ~np.uint8(BOARD)
            flags[alight + 1 : last + 1] &= ~np.uint8(ALIGHT)
            continue
        calls.arrival[start], calls.departure[start] = calls.arrival[alight], calls.departure[board]
        flags[start] = flags[alight] & ALIGHT | flags[board] & BOARD
        notes[start] = notes[alight] & ~_BOARDING_NOTES | notes[board] & (
            _BOARDING_NOTES | APPROXIMATE
        )
        calls.index[start] = calls.index[board]  # for its headsign
        keep[start + 1 : last + 1] = False
    return is_repeat, keep
