"""Grouping trips into the patterns of the time-schedule network."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from planner.engine.arrays import Array, IntArray, Mask, first_of, ints, offsets, ranges, run_starts
from planner.engine.loading import load_kernels
from planner.engine.transit.network import InSeatTransfers, TransitNetwork, close_ends, index_calls
from planner.gtfs.read.stop_times import StopTimes
from planner.gtfs.read.trips import Frequencies
from planner.model.feed import Routes, TripDetails, Trips


@dataclass(frozen=True)
class _Profiles:
    """Running times, stored once for all the trips that share them."""

    row: IntArray  # by trip
    arrival: IntArray
    departure: IntArray
    source: IntArray  # for each entry, a stop time that it was taken from


@dataclass(frozen=True)
class _Vehicles:
    trip: IntArray
    start: IntArray
    is_inexact: Mask

    def ordered(self, order: Array) -> _Vehicles:
        return _Vehicles(self.trip[order], self.start[order], self.is_inexact[order])


def build_network(
    times: StopTimes,
    frequencies: Frequencies,
    trips: Trips,
    routes: Routes,
    trip_class: IntArray,
    stop_count: int,
) -> tuple[TransitNetwork, TripDetails]:
    """The network without its links."""
    length = ints(np.diff(times.first))
    own_start = times.departure.take(times.first[:-1], mode="clip")
    profiles = _profiles(times, own_start)
    course = _numbered(times.first, times.stop << 2 | times.flags)
    group = _combined(course, trips.route, trip_class)
    vehicles, pattern = _into_patterns(
        _vehicles(frequencies, own_start, length), group, profiles, length
    )

    first_trip = first_of(pattern, 0)
    model = vehicles.trip[first_trip[:-1]]  # by pattern: a trip that has its stops
    first_call = offsets(length[model])
    calls = ranges(times.first[model], length[model])
    call_pattern, first_stop_call, stop_calls = index_calls(
        first_call, times.stop[calls], stop_count
    )
    row = profiles.row[vehicles.trip]
    network = TransitNetwork(
        first_call=first_call,
        first_trip=first_trip,
        pattern_line=trips.route[model],
        pattern_zone=routes.zone[trips.route[model]],
        pattern_class=trip_class[model],
        call_stop=times.stop[calls],
        call_pattern=call_pattern,
        call_flags=close_ends(first_call, times.flags[calls]),
        first_stop_call=first_stop_call,
        stop_calls=stop_calls,
        trip_start=vehicles.start,
        trip_row=row - first_call[pattern],
        arrival=profiles.arrival,
        departure=profiles.departure,
        trip_service=trips.service[vehicles.trip],
        in_seat=InSeatTransfers.none(),
    )
    sequence_row, numbered = _shared_rows(times.first, _numbered(times.first, times.sequence))
    return network, TripDetails(
        trip=vehicles.trip,
        is_inexact=vehicles.is_inexact,
        is_interpolated=times.is_interpolated[profiles.source],
        headsign=times.headsign[profiles.source],
        headsigns=times.headsigns,
        sequence_row=sequence_row,
        sequences=times.sequence[numbered],
        latest_time=int(
            (vehicles.start + profiles.departure[row + length[vehicles.trip] - 1]).max()
        ),
    )


def _numbered(first: IntArray, values: Array) -> IntArray:
    """A number for each row, the same for rows with the same values."""
    numbers = np.empty(len(first) - 1, dtype=np.int32)
    load_kernels("planner.engine.transit").RowNumbers(first.data, ints(values).data).fill(
        numbers.data
    )
    return numbers


def _combined(*columns: IntArray) -> IntArray:
    """A number for each distinct combination."""
    order = np.lexsort(columns[::-1])
    numbers = np.empty(len(order), dtype=np.int32)
    numbers[order] = np.cumsum(run_starts(*(column[order] for column in columns))) - 1
    return numbers


def _profiles(times: StopTimes, own_start: IntArray) -> _Profiles:
    length = np.diff(times.first)
    start = np.repeat(own_start, length)
    arrival, departure = times.arrival - start, times.departure - start
    notes = times.headsign << 1 | times.is_interpolated
    profile = _combined(*(_numbered(times.first, values) for values in (arrival, departure, notes)))
    row, source = _shared_rows(times.first, profile)
    return _Profiles(row, arrival[source], departure[source], source)


def _shared_rows(first: IntArray, kind: IntArray) -> tuple[IntArray, IntArray]:
    """With one row kept of each kind: where each row then begins, and the entries to keep."""
    _, model, place = np.unique(kind, return_index=True, return_inverse=True)
    length = np.diff(first)[model]
    return offsets(length)[place], ranges(first[model], length)


def _vehicles(frequencies: Frequencies, own_start: IntArray, length: IntArray) -> _Vehicles:
    single = ints(np.flatnonzero(~frequencies.is_template))
    every = _Vehicles(
        np.concatenate((single, frequencies.trip)),
        ints(np.concatenate((own_start[single], frequencies.start))),
        np.concatenate((np.zeros(len(single), dtype=bool), frequencies.is_inexact)),
    )
    return every.ordered(length[every.trip] > 0)


def _into_patterns(
    vehicles: _Vehicles, group: IntArray, profiles: _Profiles, length: IntArray
) -> tuple[_Vehicles, IntArray]:
    """The vehicles by pattern and time, and the pattern of each."""
    duration = profiles.arrival[profiles.row[vehicles.trip] + length[vehicles.trip] - 1]
    vehicles = vehicles.ordered(np.lexsort((duration, vehicles.start, group[vehicles.trip])))
    trip = vehicles.trip
    lanes = load_kernels("planner.engine.transit").FifoPartition(
        vehicles.start, profiles.row[trip], length[trip], profiles.arrival, profiles.departure
    )
    pattern = ints(lanes.assign(first_of(group[trip], 0).data))
    order = np.argsort(pattern, kind="stable")
    return vehicles.ordered(order), pattern[order]
