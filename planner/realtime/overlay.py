"""A `Feed` with the expected times, which the engine searches as it does any other.

An updated run is switched off on its date, and comes back as a trip of a new pattern that runs on
that date alone. All that is planned keeps its number, and no stored array is written to.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import accumulate, chain
from typing import NamedTuple

import numpy as np

from planner.engine.arrays import Array, IntArray, first_of, ints, offsets, ranges
from planner.engine.loading import load_kernels
from planner.engine.transit.network import TransitNetwork
from planner.model.feed import Feed, TripDetails
from planner.realtime.added_rows import add_trip_rows, appended, with_texts
from planner.realtime.calendar import LiveCalendar
from planner.realtime.in_seat_transfers import StandIn, in_seat_calls, with_stand_ins
from planner.realtime.patterns import NewPatterns, with_patterns
from planner.realtime.runs import NONE, LiveTrip, Run
from planner.realtime.transfer_rules import LiveRules


class PartlyClosedTrip(NamedTuple):
    """A network trip that closures.py has added."""

    original: int
    closed: frozenset[int]  # indices into the times of its calls, as in `Run.times`


class Overlay(NamedTuple):
    """Its network has the planned trips, then `trips`, then `closed`."""

    feed: Feed  # its transfers are still the planned ones; transfers.py corrects them
    calendar: LiveCalendar  # that of the feed
    first_trip: int  # the network trip of the first of `trips`
    trips: list[LiveTrip]
    closed: Sequence[PartlyClosedTrip] = ()

    def partly_closed(self, trip: int) -> PartlyClosedTrip | None:
        at = trip - self.first_trip - len(self.trips)
        return self.closed[at] if at >= 0 else None

    def live_trip(self, trip: int) -> LiveTrip | None:
        """The updated run that a network trip is for, if any."""
        closed = self.partly_closed(trip)
        at = (closed.original if closed else trip) - self.first_trip
        return self.trips[at] if at >= 0 else None

    def planned_start(self, trip: int) -> int:
        """The first departure without delays, in seconds of the service day."""
        own = self.live_trip(trip)
        planned = own.run.planned[1] if own else None
        return self.feed.network.trip_start.item(trip) if planned is None else planned


class _TripTimes(NamedTuple):
    """The times of some trips, end to end."""

    first: IntArray  # by trip, and one more
    start: IntArray  # by trip: seconds of the service day
    arrival: IntArray  # by call: seconds after the trip's start
    departure: IntArray


def overlay(
    feed: Feed, runs: Sequence[Run], rules: LiveRules, with_losses: bool = False
) -> Overlay:
    """`with_losses` keeps cancelled runs and skipped calls, to find who would have used them."""
    if with_losses:
        runs = [*runs, *(run.replaced.run for run in runs if run.replaced and run.has_losses)]
    calendar, first_trip = LiveCalendar(**vars(feed.calendar)), len(feed.network.trip_start)
    network = replace(feed.network, trip_service=_services_without(feed.network, calendar, runs))
    routes, trips, numbers = add_trip_rows(feed, runs)
    feed = replace(feed, routes=routes, trips=trips, calendar=calendar, network=network)
    live = [
        _live_trip(feed, run, number, rules.class_of(run), with_losses)
        for run, number in zip(runs, numbers, strict=True)
    ]
    live = [one for one in live if len(one.calls) > 1]
    if live:
        live, rows, pattern = _into_patterns(live)
        network = _network(feed, live, rows, pattern, [calendar.only_on(t.run.day) for t in live])
        network = with_stand_ins(network, _stand_ins(live, first_trip))
        feed = replace(feed, network=network, details=_details(feed.details, live))
    return Overlay(feed, calendar, first_trip, live)


def _services_without(
    network: TransitNetwork, calendar: LiveCalendar, runs: Iterable[Run]
) -> IntArray:
    days = defaultdict(set)
    for run in runs:
        if run.network_trip != NONE:
            days[run.network_trip].add((run.day, run.day + 1))
    services = network.trip_service.copy()
    for network_trip, own in days.items():
        services[network_trip] = calendar.outside(int(services[network_trip]), (*sorted(own),))
    return services


def _live_trip(feed: Feed, run: Run, trip: int, transfer_class: int, with_losses: bool) -> LiveTrip:
    calls: Sequence[int] = range(len(run.stops))
    stops, flags, times = run.stops, run.flags, run.times
    if with_losses and run.has_losses:
        flags = [flag | run.withdrawn.get(call, 0) for call, flag in enumerate(flags)]
        stated = (run.skipped_times.get(at, time) for at, time in enumerate(times))
        times = [*accumulate(stated, max)]
    elif run.skipped:
        # A skipped call with an in-seat transfer is kept, with no boarding or alighting.
        closed = set() if run.is_cancelled else in_seat_calls(feed.network, run)
        calls = [call for call in calls if call not in run.skipped or call in closed]
        stops = [stops[call] for call in calls]
        flags = [0 if call in run.skipped else flags[call] for call in calls]
        times = [time for call in calls for time in times[2 * call : 2 * call + 2]]
    pattern_key = (*stops, *flags, int(feed.trips.route[trip]), transfer_class)
    return LiveTrip(run, trip, calls, stops, flags, times, transfer_class, pattern_key)


def _stand_ins(live: Sequence[LiveTrip], first_trip: int) -> Iterator[StandIn]:
    for trip, one in enumerate(live, first_trip):
        replaced = one.run.replaced
        yield StandIn(trip, one.run.network_trip, replaced.calls if replaced else one.calls)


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
    # Planned routes only: in transfer rules, the numbers after theirs stand for trips.
    lines = [one.run.route for one in first_trips]
    new = NewPatterns(
        first_call=offsets([len(one.calls) for one in first_trips]),
        first_trip=first_trip,
        pattern_line=lines,
        pattern_zone=feed.routes.zone[lines],
        pattern_class=[one.transfer_class for one in first_trips],
        call_stop=[stop for one in first_trips for stop in one.stops],
        call_flags=[flag for one in first_trips for flag in one.flags],
        trip_start=rows.start,
        trip_entry=rows.first[:-1] + len(old.arrival),
        trip_service=services,
    )
    arrival, departure = (
        appended(old.arrival, rows.arrival),
        appended(old.departure, rows.departure),
    )
    return with_patterns(replace(old, arrival=arrival, departure=departure), new)


def _details(old: TripDetails, live: list[LiveTrip]) -> TripDetails:
    """A live call has the headsign and notes of the planned call, if there is one."""
    first = np.repeat([one.run.entry for one in live], [len(one.calls) for one in live])
    is_planned, blank = first != NONE, len(old.headsigns)
    entries = (first + np.fromiter(chain(*(one.calls for one in live)), np.int32)) * is_planned
    notes = old.call_notes[entries] * is_planned
    _change_notes(notes, live)
    is_inexact = [
        one.run.network_trip != NONE and old.is_inexact[one.run.network_trip] for one in live
    ]
    return replace(
        old,
        trip=appended(old.trip, [one.trip for one in live]),
        is_inexact=appended(old.is_inexact, is_inexact),
        call_notes=appended(old.call_notes, notes),
        headsign=appended(old.headsign, np.where(is_planned, old.headsign[entries], blank)),
        headsigns=with_texts(old.headsigns, [""]),
        latest_time=max(old.latest_time, *(one.times[-1] for one in live)),
    )


def _change_notes(notes: Array, live: list[LiveTrip]) -> None:
    firsts = accumulate((len(one.calls) for one in live), initial=0)
    for one, first in zip(live, firsts, strict=False):
        for call, (cleared, added) in one.run.notes.items():
            if call in one.calls:
                entry = first + one.calls.index(call)
                notes[entry] = notes.item(entry) & ~cleared | added
