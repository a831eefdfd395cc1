"""Grouping trips into the patterns of the time-schedule network."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from planner.engine.arrays import Array, IntArray, Mask, first_of, ints, offsets, ranges, run_starts
from planner.engine.loading import load_kernels
from planner.engine.transit.network import InSeatTransfers, TransitNetwork, close_ends, index_calls
from planner.gtfs.read.frequencies import Frequencies
from planner.gtfs.read.stop_times import StopTimes
from planner.model import call_notes
from planner.model.feed import Routes, TripDetails, Trips


@dataclass(frozen=True)
class _RunningTimes:
    """Running times, stored once for all the trips that share them."""

    row: IntArray  # by trip: its first entry
    arrival: IntArray  # by entry: seconds after the trip's first departure
    departure: IntArray
    source: IntArray  # by entry: a stop time that it was taken from


@dataclass(frozen=True)
class _NetworkTrips:
    """The trips of the network: one for each departure of a trip with frequencies."""

    trip: IntArray  # into Trips
    start: IntArray  # seconds of the service day
    is_inexact: Mask

    def ordered(self, order: Array) -> _NetworkTrips:
        return _NetworkTrips(self.trip[order], self.start[order], self.is_inexact[order])


def build_network(
    times: StopTimes,
    frequencies: Frequencies,
    trips: Trips,
    routes: Routes,
    trip_class: IntArray,
    stop_count: int,
) -> tuple[TransitNetwork, TripDetails]:
    """The network, still without its in-seat transfers."""
    length = ints(np.diff(times.first))
    first_departure = np.zeros_like(length)
    first_departure[length > 0] = times.departure[times.first[:-1][length > 0]]
    running_times = _running_times(times, first_departure)
    stop_sequence = row_numbers(times.first, times.stop << 2 | times.flags)
    group = _combination_numbers(stop_sequence, trips.route, trip_class)
    network_trips, pattern = _into_patterns(
        _network_trips(frequencies, first_departure, length), group, running_times, length
    )

    first_trip = first_of(pattern, 0)
    representative = network_trips.trip[first_trip[:-1]]  # by pattern: a trip that has its stops
    first_call = offsets(length[representative])
    calls = ranges(times.first[representative], length[representative])
    call_pattern, first_stop_call, stop_calls = index_calls(
        first_call, times.stop[calls], stop_count
    )
    row = running_times.row[network_trips.trip]
    network = TransitNetwork(
        first_call=first_call,
        first_trip=first_trip,
        pattern_line=trips.route[representative],
        pattern_zone=routes.zone[trips.route[representative]],
        pattern_class=trip_class[representative],
        call_stop=times.stop[calls],
        call_pattern=call_pattern,
        call_flags=close_ends(first_call, times.flags[calls]),
        first_stop_call=first_stop_call,
        stop_calls=stop_calls,
        trip_start=network_trips.start,
        trip_row=row - first_call[pattern],
        arrival=running_times.arrival,
        departure=running_times.departure,
        trip_service=trips.service[network_trips.trip],
        in_seat=InSeatTransfers.none(),
    )
    sequence_row, numbered = _deduplicated_rows(
        times.first, row_numbers(times.first, times.sequence)
    )
    return network, TripDetails(
        trip=network_trips.trip,
        is_inexact=network_trips.is_inexact,
        call_notes=times.notes[running_times.source],
        headsign=times.headsign[running_times.source],
        headsigns=times.headsigns,
        sequence_row=sequence_row,
        sequences=times.sequence[numbered],
        latest_time=int(
            (
                network_trips.start + running_times.departure[row + length[network_trips.trip] - 1]
            ).max(initial=0)
        ),
    )


def row_numbers(first: IntArray, values: Array) -> IntArray:
    """A number for each row, the same for rows with the same values."""
    numbers = np.empty(len(first) - 1, dtype=np.int32)
    load_kernels("planner.engine.transit").RowNumbers(first.data, ints(values).data).fill(
        numbers.data
    )
    return numbers


def _combination_numbers(*columns: IntArray) -> IntArray:
    """A number for each distinct combination."""
    order = np.lexsort(columns[::-1])
    numbers = np.empty(len(order), dtype=np.int32)
    numbers[order] = np.cumsum(run_starts(*(column[order] for column in columns))) - 1
    return numbers


def _running_times(times: StopTimes, first_departure: IntArray) -> _RunningTimes:
    length = np.diff(times.first)
    start = np.repeat(first_departure, length)
    arrival, departure = times.arrival - start, times.departure - start
    details = times.headsign << call_notes.BITS | times.notes
    profile = _combination_numbers(
        *(row_numbers(times.first, values) for values in (arrival, departure, details))
    )
    row, source = _deduplicated_rows(times.first, profile)
    return _RunningTimes(row, arrival[source], departure[source], source)


def _deduplicated_rows(first: IntArray, kind: IntArray) -> tuple[IntArray, IntArray]:
    """Store equal rows once. Returns where each row then begins, and the entries to keep."""
    _, representative, place = np.unique(kind, return_index=True, return_inverse=True)
    length = np.diff(first)[representative]
    return offsets(length)[place], ranges(first[representative], length)


def _network_trips(
    frequencies: Frequencies, first_departure: IntArray, length: IntArray
) -> _NetworkTrips:
    single = ints(np.flatnonzero(~frequencies.is_template))
    every = _NetworkTrips(
        np.concatenate((single, frequencies.trip)),
        ints(np.concatenate((first_departure[single], frequencies.start))),
        np.concatenate((np.zeros(len(single), dtype=bool), frequencies.is_inexact)),
    )
    return every.ordered(length[every.trip] > 0)


def _into_patterns(
    network_trips: _NetworkTrips, group: IntArray, running_times: _RunningTimes, length: IntArray
) -> tuple[_NetworkTrips, IntArray]:
    """The network trips by pattern and time, and the pattern of each."""
    duration = running_times.arrival[
        running_times.row[network_trips.trip] + length[network_trips.trip] - 1
    ]
    network_trips = network_trips.ordered(
        np.lexsort((duration, network_trips.start, group[network_trips.trip]))
    )
    trip = network_trips.trip
    partition = load_kernels("planner.engine.transit").FifoPartition(
        network_trips.start,
        running_times.row[trip],
        length[trip],
        running_times.arrival,
        running_times.departure,
    )
    pattern = ints(partition.assign(first_of(group[trip], 0).data))
    order = np.argsort(pattern, kind="stable")
    return network_trips.ordered(order), pattern[order]
