"""The hops of all runs on some service days, in order of departure."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from planner.engine.arrays import Array, IntArray, first_of, ints, offsets, owners_of, ranges
from planner.engine.structures.buffers import NEVER
from planner.engine.transit.flags import BOARD
from planner.engine.transit.network import TransitNetwork
from planner.engine.transit.router import SearchTooLarge
from planner.engine.transit.service_days import ServiceDays

MOST_CONNECTIONS = 1 << 24


class Connections(NamedTuple):
    """A *connection* is a run's hop from one call to the next. NEVER stands for no connection."""

    departure: IntArray  # by connection, on the clock of the service days; ascending
    arrival: IntArray
    call: IntArray  # the one that it leaves
    run: IntArray
    onward: IntArray  # the run's next connection
    later: IntArray  # the next that may be boarded at the same stop, if this one may
    first_link: IntArray  # by connection, and one more: into links
    links: IntArray  # the connections into which one may stay seated at its end
    first_boarding: IntArray  # by stop, and one more: into boardings
    boardings: IntArray  # the connections that may be boarded, by stop and then by time
    run_first: IntArray  # by run: its first connection
    run_trip: IntArray  # by run
    run_day_start: IntArray  # by run


def connections_of(network: TransitNetwork, days: ServiceDays) -> Connections:
    pattern = owners_of(network.first_trip)
    first_call = network.first_call[pattern]
    hops = network.first_call[pattern + 1] - first_call - 1  # by trip
    service = network.trip_service
    day, trip = np.nonzero((days.running[:, service] != 0) & (service >= 0))
    day_start = days.start[network.pattern_zone[pattern[trip]], day]
    start = day_start + network.trip_start[trip]
    end = start + network.arrival[(network.trip_row + first_call + hops)[trip]]
    day, trip, day_start, start = (
        column[(end > 0) & (start <= days.end)] for column in (day, trip, day_start, start)
    )
    if hops[trip].sum() > MOST_CONNECTIONS:
        raise SearchTooLarge
    first = offsets(hops[trip])  # by run: its first connection before they are sorted
    run, call = owners_of(first), ranges(first_call[trip], hops[trip])
    entry = network.trip_row[trip][run] + call
    departure = start[run] + network.departure[entry]
    arrival = start[run] + network.arrival[entry + 1]
    order = np.argsort(departure, kind="stable")
    rank = np.empty(len(order) + 1, np.int32)
    rank[order] = np.arange(len(order))
    onward = rank[1:].copy()
    onward[first[1:] - 1] = NEVER

    run_of = np.full((len(days.running), len(service)), -1, np.int32)
    run_of[day, trip] = np.arange(len(trip))
    leaving, entering = _links(network, days, run_of, first[:-1] - first_call[trip], first)
    is_in_time = arrival[leaving] <= departure[entering]
    leaving, entering = rank[leaving[is_in_time]], rank[entering[is_in_time]]
    later, first_boarding, boardings = _boardings(network, call[order])
    return Connections(
        ints(departure[order]),
        ints(arrival[order]),
        call[order],
        run[order],
        onward[order],
        later,
        first_of(leaving, len(order)),
        ints(entering[np.argsort(leaving, kind="stable")]),
        first_boarding,
        boardings,
        rank[first[:-1]],
        ints(trip),
        ints(day_start),
    )


def _boardings(network: TransitNetwork, call: IntArray) -> tuple[IntArray, IntArray, IntArray]:
    boardings = ints(np.flatnonzero(network.call_flags[call] & BOARD))
    stop = network.call_stop[call[boardings]]
    order = np.argsort(stop, kind="stable")
    boardings, stop = ints(boardings[order]), stop[order]
    later = np.full(len(call), NEVER, np.int32)
    later[boardings[:-1]] = np.where(stop[1:] == stop[:-1], boardings[1:], NEVER)
    return later, first_of(stop, network.stop_count), boardings


def _links(
    network: TransitNetwork, days: ServiceDays, run_of: Array, shift: Array, first: Array
) -> tuple[Array, Array]:
    """The unsorted connections at both ends of each in-seat transfer on each day.

    A run leaves a call by the connection `shift[run] + call`.
    """
    in_seat = network.in_seat
    day, link = np.nonzero(run_of[:, in_seat.from_trip] >= 0)
    next_day, service = day + in_seat.days_later[link], in_seat.service[link]
    holds = (next_day >= 0) & (next_day < len(run_of))
    holds &= (service < 0) | (days.running[day, service] != 0)
    day, next_day, link = day[holds], next_day[holds], link[holds]
    before, after = run_of[day, in_seat.from_trip[link]], run_of[next_day, in_seat.to_trip[link]]
    leaving = shift[before] + in_seat.from_call[link] - 1
    entering = shift[after] + in_seat.to_call[link]
    has_hops = (after >= 0) & (leaving >= first[before]) & (entering < first[after + 1])
    return leaving[has_hops], entering[has_hops]
