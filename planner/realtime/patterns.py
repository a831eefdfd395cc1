"""Appending patterns to a network. All that it had keeps its number."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from planner.engine.arrays import Array, IntArray
from planner.engine.transit.network import TransitNetwork, close_ends, index_calls
from planner.realtime.added_rows import appended


class NewPatterns(NamedTuple):
    """The fields are those of `TransitNetwork`, but numbered from 0."""

    first_call: IntArray
    first_trip: IntArray
    pattern_line: ArrayLike
    pattern_zone: ArrayLike
    pattern_class: ArrayLike
    call_stop: ArrayLike
    call_flags: ArrayLike
    trip_start: ArrayLike
    trip_entry: Array  # by trip: its first call in the network's `arrival` and `departure`
    trip_service: ArrayLike


def with_patterns(old: TransitNetwork, new: NewPatterns) -> TransitNetwork:
    first_call = appended(old.first_call, new.first_call[1:] + len(old.call_stop))
    call_stop = appended(old.call_stop, new.call_stop)
    call_pattern, first_stop_call, stop_calls = index_calls(first_call, call_stop, old.stop_count)
    flags = close_ends(new.first_call, np.asarray(new.call_flags, dtype=np.uint8))
    trip_first_call = np.repeat(new.first_call[:-1], np.diff(new.first_trip)) + len(old.call_stop)
    return replace(
        old,
        first_call=first_call,
        first_trip=appended(old.first_trip, new.first_trip[1:] + len(old.trip_start)),
        pattern_line=appended(old.pattern_line, new.pattern_line),
        pattern_zone=appended(old.pattern_zone, new.pattern_zone),
        pattern_class=appended(old.pattern_class, new.pattern_class),
        call_stop=call_stop,
        call_pattern=call_pattern,
        call_flags=appended(old.call_flags, flags),
        first_stop_call=first_stop_call,
        stop_calls=stop_calls,
        trip_start=appended(old.trip_start, new.trip_start),
        trip_row=appended(old.trip_row, new.trip_entry - trip_first_call),
        trip_service=appended(old.trip_service, new.trip_service),
    )


def first_call_of(network: TransitNetwork, trip: int) -> int:
    return network.first_call.item(network.first_trip.searchsorted(np.int32(trip), "right") - 1)
