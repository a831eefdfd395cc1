"""A network whose hail-and-ride trips also call at the points between their stops.

Point p is the stop `stop_count + p`. It has no transfers, so it can only start or end a journey.
"""

from __future__ import annotations

from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from planner.engine.arrays import Array, IntArray, ints, offsets, owners_of, ranges, run_starts
from planner.engine.structures.buffers import NONE
from planner.engine.transit.flags import ALIGHT, BOARD
from planner.engine.transit.itinerary import Ride
from planner.engine.transit.landmarks import find_potentials
from planner.engine.transit.network import InSeatTransfers, TransitNetwork, index_calls
from planner.engine.transit.transfers import TransferArcs, Transfers
from planner.model.feed import Feed
from planner.model.on_demand import NOT_AVAILABLE, HailAndRide


class _Calls(NamedTuple):
    """By call of the new network."""

    pattern: IntArray
    before: IntArray  # the old call, or for a point the one before it
    point: IntArray  # NONE at a stop
    part: IntArray  # of `parts`, the share of the way to the next stop; 0 at a stop
    parts: IntArray


class HailNetwork:
    """Trips with different courses get patterns of their own, so trips and calls are renumbered."""

    def __init__(self, feed: Feed, hail: HailAndRide) -> None:
        old = feed.network
        self._hail, self._old = hail, old
        self.stop_count = old.stop_count
        self.point_stretch = owners_of(hail.first_point)
        self.station = ints(np.append(feed.stops.station, self._point_stops()))
        # Live data may add trips, which have no course.
        course = np.append(hail.trip_course, NONE)[feed.details.trip.clip(0, len(hail.trip_course))]
        pattern = owners_of(old.first_trip)
        self.old_trip = ints(np.lexsort((course, pattern)))  # by trip
        course, pattern = course[self.old_trip], pattern[self.old_trip]
        starts = np.flatnonzero(run_starts(pattern, course))
        self._first_trip, self._old_pattern = ints(np.append(starts, len(course))), pattern[starts]
        self._calls = self._inserted(course[starts])
        self.network = self._built()

    @property
    def stops_around(self) -> tuple[IntArray, IntArray]:
        """By point: the stop before it, and the stop after it."""
        return self._hail.from_stop[self.point_stretch], self._hail.to_stop[self.point_stretch]

    def _point_stops(self) -> Array:
        return self.stop_count + np.arange(len(self._hail.lat))

    def _inserted(self, course: Array) -> _Calls:
        old, hail = self._old, self._hail
        lengths = np.diff(old.first_call)[self._old_pattern]
        first, calls = offsets(lengths), ranges(old.first_call[self._old_pattern], lengths)
        stretch = np.full(len(calls), NONE)
        for pattern in np.flatnonzero(course >= 0).tolist():
            low, high = first[pattern : pattern + 2]
            stops = old.call_stop[calls[low:high]]
            stretch[low : high - 1] = _stretches(hail, course[pattern], stops)
        parts = 1 + np.append(np.diff(hail.first_point), 0)[stretch]
        part = ranges(np.zeros_like(parts), parts)
        point = np.where(part > 0, np.repeat(hail.first_point[stretch], parts) + part - 1, NONE)
        owner, before, whole = (np.repeat(own, parts) for own in (owners_of(first), calls, parts))
        return _Calls(*map(ints, (owner, before, point, part, whole)))

    def _built(self) -> TransitNetwork:
        old, calls, own = self._old, self._calls, self._old_pattern
        first_call = offsets(np.bincount(calls.pattern, minlength=len(own)))
        stop = np.where(calls.part > 0, self.stop_count + calls.point, old.call_stop[calls.before])
        pattern, first_stop_call, stop_calls = index_calls(
            first_call, ints(stop), len(self.station)
        )
        trip_row, arrival, departure = self._times(first_call)
        bare = replace(
            old,
            first_call=first_call,
            first_trip=self._first_trip,
            pattern_line=old.pattern_line[own],
            pattern_zone=old.pattern_zone[own],
            pattern_class=old.pattern_class[own],
            call_stop=ints(stop),
            call_pattern=pattern,
            call_flags=self._point_flags(),
            first_stop_call=first_stop_call,
            stop_calls=stop_calls,
            trip_start=old.trip_start[self.old_trip],
            trip_row=trip_row,
            arrival=arrival,
            departure=departure,
        )
        return self._with_filters(bare, old)

    def _point_flags(self) -> Array:
        """Where live data closes a call, it closes the stretch that leaves or reaches it too."""
        hail, calls, now = self._hail, self._calls, self._old.call_flags
        rows = np.flatnonzero(calls.part)
        stretch, before = self.point_stretch[calls.point[rows]], calls.before[rows]
        flags = np.zeros(len(calls.part), dtype=np.uint8)
        for flag, kind, withdrawn in (
            (BOARD, hail.pickup, hail.from_flags[stretch] & ~now[before]),
            (ALIGHT, hail.drop_off, hail.to_flags[stretch] & ~now[before + 1]),
        ):
            flags[rows[(kind[stretch] != NOT_AVAILABLE) & (withdrawn & flag == 0)]] |= flag
        return flags

    def _times(self, first_call: IntArray) -> tuple[IntArray, IntArray, IntArray]:
        """`trip_row`, `arrival` and `departure`. Between two stops the speed is even."""
        old, calls = self._old, self._calls
        moved_by = first_call[:-1] - old.first_call[self._old_pattern]
        old_row = old.trip_row[self.old_trip]
        trip_row = old_row - moved_by[owners_of(self._first_trip)]
        arrivals, departures, size = [old.arrival], [old.departure], len(old.arrival)
        for pattern in np.unique(calls.pattern[calls.part > 0]).tolist():
            trips, own = (slice(*f[pattern : pattern + 2]) for f in (self._first_trip, first_call))
            rows, row = np.unique(old_row[trips], return_inverse=True)
            part, entries = calls.part[own], rows[:, None] + calls.before[own]
            leaves = old.departure[entries].astype(np.int64)
            passes = (
                leaves + (old.arrival[entries + (part > 0)] - leaves) * part // calls.parts[own]
            )
            arrivals.append(ints(np.where(part > 0, passes, old.arrival[entries]).ravel()))
            departures.append(ints(passes.ravel()))
            trip_row[trips] = size + row * len(part) - own.start
            size += entries.size
        return ints(trip_row), np.concatenate(arrivals), np.concatenate(departures)

    def filtered(self, network: TransitNetwork) -> TransitNetwork:
        """With the trips, closed stops and in-seat transfers of a filtered form of the feed's."""
        return self.network if network is self._old else self._with_filters(self.network, network)

    def _with_filters(self, new: TransitNetwork, old: TransitNetwork) -> TransitNetwork:
        flags = np.where(self._calls.part > 0, new.call_flags, old.call_flags[self._calls.before])
        new = replace(new, call_flags=flags, trip_service=old.trip_service[self.old_trip])
        return new.with_in_seat_transfers(self._renumbered(old.in_seat))

    def _renumbered(self, links: InSeatTransfers) -> InSeatTransfers:
        new_trip, trip_pattern = ints(np.argsort(self.old_trip)), owners_of(self._first_trip)
        keys = self._calls.pattern.astype(np.int64) << 32 | self._calls.before
        rows = np.argsort(new_trip[links.from_trip], kind="stable")

        def moved(trips: IntArray, calls: IntArray) -> tuple[IntArray, IntArray]:
            own = new_trip[trips[rows]]
            wanted = trip_pattern[own].astype(np.int64) << 32 | calls[rows]
            return own, ints(np.searchsorted(keys, wanted))

        return InSeatTransfers(
            *moved(links.from_trip, links.from_call),
            *moved(links.to_trip, links.to_call),
            links.days_later[rows],
            links.service[rows],
        )

    def transfers(self, old: Transfers) -> Transfers:
        """From those of the feed's network, which are not mirrored."""
        outgoing, incoming = self._padded(old.outgoing), self._padded(old.incoming)
        potentials = find_potentials(self.network, outgoing)
        return replace(old, outgoing=outgoing, incoming=incoming, potentials=potentials)

    def _padded(self, arcs: TransferArcs) -> TransferArcs:
        added = 0, len(self._hail.lat)
        first, has_rules = np.pad(arcs.first, added, "edge"), np.pad(arcs.stop_has_rules, added)
        return replace(arcs, first=first, stop_has_rules=has_rules)

    def restored(self, ride: Ride) -> Ride:
        """In the feed's numbers, from the stop before a point to the stop after; times stay."""
        calls, stops = self._calls, self._old.call_stop
        board = calls.before.item(ride.board_call)
        alight = calls.before.item(ride.alight_call) + (calls.part.item(ride.alight_call) > 0)
        return ride._replace(
            from_stop=stops.item(board),
            to_stop=stops.item(alight),
            trip=self.old_trip.item(ride.trip),
            board_call=board,
            alight_call=alight,
        )


def _stretches(hail: HailAndRide, course: int, stops: IntArray) -> Array:
    """By call but the last. A live trip may have skipped or changed some stops of its course."""
    own = hail.stretch[hail.first_position[course] : hail.first_position[course + 1]]
    used = own[own >= 0]
    if len(own) == len(stops) - 1:
        at = np.flatnonzero(own >= 0)
        if (hail.from_stop[used] == stops[at]).all() and (
            hail.to_stop[used] == stops[at + 1]
        ).all():
            return own
    ends = zip(hail.from_stop[used].tolist(), hail.to_stop[used].tolist(), strict=True)
    by_ends = dict(zip(ends, used.tolist(), strict=True))
    return ints([by_ends.get(pair, NONE) for pair in pairwise(stops.tolist())])
