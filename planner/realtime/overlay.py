"""A `Feed` with the expected times, which the engine searches as it does any other.

An updated run is switched off on its date, and comes back as a trip of a new pattern that runs on
that date alone. All that is planned keeps its number, and no stored array is written to.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import chain
from typing import NamedTuple

import numpy as np

from planner.engine.arrays import IntArray, first_of, ints, offsets, ranges
from planner.engine.loading import load_kernels
from planner.engine.transit.network import TransitNetwork, close_ends, index_calls
from planner.model.feed import Feed, TripDetails
from planner.realtime.added_rows import add_trip_rows, appended, with_texts
from planner.realtime.calendar import LiveCalendar
from planner.realtime.in_seat_transfers import in_seat_calls, live_in_seat_transfers, pattern_of
from planner.realtime.runs import NONE, LiveTrip, Run


class Overlay(NamedTuple):
    feed: Feed  # its transfers are still the planned ones; transfers.py corrects them
    trips: list[LiveTrip]  # the last trips of its network
    updated: dict[tuple[int, int], Run]  # by planned network trip and `day_start`


class _TripTimes(NamedTuple):
    """The times of some trips, end to end."""

    first: IntArray  # by trip, and one more
    start: IntArray  # by trip: seconds of the service day
    arrival: IntArray  # by call: seconds after the trip's start
    departure: IntArray


def overlay(feed: Feed, runs: Sequence[Run]) -> Overlay:
    # Several headway-based runs may replace one planned trip. A cancellation among them wins.
    by_skips = sorted(runs, key=lambda run: len(run.skipped))
    updated = {
        (run.network_trip, run.day_start): run for run in by_skips if run.network_trip != NONE
    }
    calendar = LiveCalendar(**vars(feed.calendar))
    services = _services_without(feed.network, calendar, updated.values())
    routes, trips, numbers = add_trip_rows(feed, runs)
    network = replace(feed.network, trip_service=services)
    feed = replace(feed, routes=routes, trips=trips, calendar=calendar, network=network)
    live = [_live_trip(feed, run, number) for run, number in zip(runs, numbers, strict=True)]
    live = [one for one in live if len(one.calls) > 1]
    if live:
        live, rows, pattern = _into_patterns(live)
        network = _network(feed, live, rows, pattern, [calendar.only_on(t.run.day) for t in live])
        network = network.with_in_seat_transfers(live_in_seat_transfers(network, live))
        feed = replace(feed, network=network, details=_details(feed.details, live))
    return Overlay(feed, live, updated)


def _services_without(
    network: TransitNetwork, calendar: LiveCalendar, runs: Iterable[Run]
) -> IntArray:
    days = defaultdict(set)
    for run in runs:
        days[run.network_trip].add(run.day)
    services = network.trip_service.copy()
    for network_trip, dates in days.items():
        services[network_trip] = calendar.except_on(int(services[network_trip]), frozenset(dates))
    return services


def _live_trip(feed: Feed, run: Run, trip: int) -> LiveTrip:
    calls: Sequence[int] = range(len(run.stops))
    stops, flags, times = run.stops, run.flags, run.times
    if run.skipped:
        # A skipped call with an in-seat transfer is kept, with no boarding or alighting.
        closed = in_seat_calls(feed.network, run) if len(run.skipped) < len(stops) else set()
        calls = [call for call in calls if call not in run.skipped or call in closed]
        stops = [stops[call] for call in calls]
        flags = [0 if call in run.skipped else flags[call] for call in calls]
        times = [time for call in calls for time in times[2 * call : 2 * call + 2]]
    pattern_key = (*stops, *flags, int(feed.trips.route[trip]), _rule_class(feed, run))
    return LiveTrip(run, trip, calls, stops, flags, times, pattern_key)


def _rule_class(feed: Feed, run: Run) -> int:
    """Transfer rules for a planned trip hold for its update, and not for a copy of it."""
    network = feed.network
    return 0 if run.added else int(network.pattern_class[pattern_of(network, run.network_trip)])


def _trip_times(live: Sequence[LiveTrip]) -> _TripTimes:
    first = offsets([len(one.calls) for one in live])
    times = np.fromiter(chain(*(one.times for one in live)), np.int32, 2 * int(first[-1]))
    start = times[2 * first[:-1] + 1]
    shift = np.repeat(start, np.diff(first))
    return _TripTimes(first, start, times[::2] - shift, times[1::2] - shift)


def _into_patterns(live: list[LiveTrip]) -> tuple[list[LiveTrip], _TripTimes, IntArray]:
    """The trips by pattern and time, their rows, and the pattern of each."""
    groups: dict[tuple[int, ...], int] = {}
    live.sort(
        key=lambda one: (
            groups.setdefault(one.pattern_key, len(groups)),
            one.times[1],
            one.times[-1],
        )
    )
    rows = _trip_times(live)
    length = ints(np.diff(rows.first))
    partition = load_kernels("planner.engine.transit").FifoPartition(
        rows.start, rows.first, length, rows.arrival, rows.departure
    )
    pattern = ints(
        partition.assign(first_of(ints([groups[one.pattern_key] for one in live]), 0).data)
    )
    order = np.argsort(pattern, kind="stable")
    entries = ranges(rows.first[order], length[order])
    times = rows.arrival[entries], rows.departure[entries]
    rows = _TripTimes(offsets(length[order]), rows.start[order], *times)
    return [live[at] for at in order.tolist()], rows, pattern[order]


def _network(
    feed: Feed, live: list[LiveTrip], rows: _TripTimes, pattern: IntArray, services: list[int]
) -> TransitNetwork:
    old, first_trip = feed.network, first_of(pattern, 0)
    first_trips = [live[at] for at in first_trip[:-1].tolist()]
    new_first_call = offsets([len(one.calls) for one in first_trips])
    flags = np.array([flag for one in first_trips for flag in one.flags], dtype=np.uint8)
    # Planned routes only: in transfer rules, the numbers after theirs stand for trips.
    lines = [one.run.route for one in first_trips]
    first_call = appended(old.first_call, new_first_call[1:] + len(old.call_stop))
    call_stop = appended(old.call_stop, [stop for one in first_trips for stop in one.stops])
    call_pattern, first_stop_call, stop_calls = index_calls(first_call, call_stop, old.stop_count)
    row = rows.first[:-1] + len(old.arrival) - new_first_call[pattern] - len(old.call_stop)
    return TransitNetwork(
        first_call=first_call,
        first_trip=appended(old.first_trip, first_trip[1:] + len(old.trip_start)),
        pattern_line=appended(old.pattern_line, lines),
        pattern_zone=appended(old.pattern_zone, feed.routes.zone[lines]),
        pattern_class=appended(old.pattern_class, [one.pattern_key[-1] for one in first_trips]),
        call_stop=call_stop,
        call_pattern=call_pattern,
        call_flags=appended(old.call_flags, close_ends(new_first_call, flags)),
        first_stop_call=first_stop_call,
        stop_calls=stop_calls,
        trip_start=appended(old.trip_start, rows.start),
        trip_row=appended(old.trip_row, row),
        arrival=appended(old.arrival, rows.arrival),
        departure=appended(old.departure, rows.departure),
        trip_service=appended(old.trip_service, services),
        in_seat=old.in_seat,
    )


def _details(old: TripDetails, live: list[LiveTrip]) -> TripDetails:
    """A live call has the headsign and notes of the planned call, if there is one."""
    first = np.repeat([one.run.entry for one in live], [len(one.calls) for one in live])
    is_planned, blank = first != NONE, len(old.headsigns)
    entries = (first + np.fromiter(chain(*(one.calls for one in live)), np.int32)) * is_planned
    is_inexact = [
        one.run.network_trip != NONE and old.is_inexact[one.run.network_trip] for one in live
    ]
    return replace(
        old,
        trip=appended(old.trip, [one.trip for one in live]),
        is_inexact=appended(old.is_inexact, is_inexact),
        call_notes=appended(old.call_notes, old.call_notes[entries] * is_planned),
        headsign=appended(old.headsign, np.where(is_planned, old.headsign[entries], blank)),
        headsigns=with_texts(old.headsigns, [""]),
        latest_time=max(old.latest_time, *(one.times[-1] for one in live)),
    )
