"""A vehicle that two feeds of a network both publish is listed once."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Callable
from functools import lru_cache, partial
from itertools import pairwise, takewhile
from typing import NamedTuple

import numpy as np

from planner.engine.transit.flags import NOTABLE_WALK
from planner.engine.transit.itinerary import Itinerary, Ride
from planner.geo import great_circle
from planner.model.feed import Feed
from planner.model.modes import MODES

# How far the two feeds may disagree about one call.
SAME_CALL_SECONDS, SAME_CALL_METRES = 60, 300
# Two journeys on the same vehicles differ by their walks, which take no longer than this.
SAME_JOURNEY_SECONDS = 600
ROAD_MODES = ("bus", "trolleybus")  # feeds disagree about the kinds of rail, but not about this


class TimedRun(NamedTuple):
    """A trip on one day."""

    member: str  # the feed that it comes from
    is_on_road: bool
    stops: list[int]  # by call
    arrivals: list[int]  # by call, in seconds since 1970
    departures: list[int]


class DuplicateFilter:
    """For a network of several feeds."""

    def __init__(self, feed: Feed) -> None:
        self._feed, self._comparer = feed, RunComparer(feed)

    def itineraries(self, found: list[Itinerary], is_mirrored: bool) -> list[Itinerary]:
        """Those that repeat no earlier one. `is_mirrored` says that they are in arrive-by order."""

        def lag(one: Itinerary, earlier: Itinerary) -> int:
            if is_mirrored:
                return earlier.departure - one.departure
            return one.arrival - earlier.arrival

        kept: list[Itinerary] = []
        for one in found:
            recent = takewhile(lambda it: lag(one, it) <= SAME_JOURNEY_SECONDS, reversed(kept))  # noqa: B023
            if not any(self._repeats(one, other) for other in recent):
                kept.append(one)
        return kept

    def departures(self, rides: list[Ride]) -> list[Ride]:
        """One for each vehicle, from the feed in which it goes furthest. They are in order."""
        kept: list[Ride] = []
        for ride in rides:
            twin = self._twin_among(kept, ride)
            if twin is None:
                kept.append(ride)
            elif self._calls_left(ride) > self._calls_left(kept[twin]):
                kept[twin] = ride
        return sorted(kept, key=lambda ride: ride.departure)

    def _twin_among(self, earlier: list[Ride], ride: Ride) -> int | None:
        for i in reversed(range(len(earlier))):
            if ride.departure - earlier[i].departure > SAME_CALL_SECONDS:
                break
            if self._are_twins(ride, earlier[i]):
                return i
        return None

    def _calls_left(self, ride: Ride) -> int:
        network = self._feed.network
        return int(network.first_call[network.call_pattern[ride.board_call] + 1]) - ride.board_call

    def _repeats(self, one: Itinerary, other: Itinerary) -> bool:
        """Whether it rides the same vehicles, or is a variant by way of a vehicle's twin."""
        if one.vehicles != other.vehicles:
            return False
        twins = [any(self._are_twins(ride, it) for it in other.rides) for ride in one.rides]
        if not any(twins):
            return False
        runs = {(ride.trip, ride.day_start) for ride in other.rides}
        is_shared = ((ride.trip, ride.day_start) in runs for ride in one.rides)
        return all(map(max, twins, is_shared)) or (
            other.departure >= one.departure
            and other.arrival <= one.arrival
            and one.metres >= other.metres - NOTABLE_WALK
        )

    def _are_twins(self, one: Ride, other: Ride) -> bool:
        first, second = (self._comparer.run(ride.trip, ride.day_start) for ride in (one, other))
        return bool(self._comparer.shared_calls(first, second))


class RunComparer:
    """Tells whether two runs of a network of several feeds are one vehicle."""

    def __init__(self, feed: Feed) -> None:
        self._stops = feed.stops
        prefixes = sorted(f"{member['name']}:" for member in feed.summary["members"])
        # No bound method: a cycle would keep the arrays of each live network until a collection.
        self.member_of = partial(_member_of, feed, prefixes)
        self.run = lru_cache(maxsize=1 << 10)(partial(_read_run, feed, self.member_of))

    def shared_calls(self, one: TimedRun, other: TimedRun) -> list[tuple[int, int]]:
        """The calls that both make, or none if they are two vehicles.

        A feed may omit calls. But where each has a call that the other lacks, their ways differ.
        """
        if one.member == other.member or one.is_on_road != other.is_on_road:
            return []
        pairs = self._same_calls(one, other)
        bounds = [(-1, -1), *pairs, (len(one.stops), len(other.stops))]
        differ = any(b[0] - a[0] > 1 and b[1] - a[1] > 1 for a, b in pairwise(bounds))
        return [] if differ or len(pairs) < 2 else pairs

    def _same_calls(self, one: TimedRun, other: TimedRun) -> list[tuple[int, int]]:
        """In order. Where stops are close together, a call goes with the nearest."""
        # This is 0 or less if both vehicles stand at the same moment.
        seconds = np.maximum(
            np.subtract.outer(one.arrivals, other.departures),
            -np.subtract.outer(one.departures, other.arrivals),
        )
        calls, other_calls = np.nonzero(seconds <= SAME_CALL_SECONDS)
        lat, lon = self._stops.lat, self._stops.lon
        here, there = np.take(one.stops, calls), np.take(other.stops, other_calls)
        metres = great_circle(lat[here], lon[here], lat[there], lon[there])
        pairs: list[tuple[int, int]] = []
        for at in np.argsort(metres, kind="stable")[: (metres <= SAME_CALL_METRES).sum()].tolist():
            pair = calls.item(at), other_calls.item(at)
            place = bisect_left(pairs, pair)
            around = [*pairs[max(place - 1, 0) : place], pair, *pairs[place : place + 1]]
            if all(a[0] < b[0] and a[1] < b[1] for a, b in pairwise(around)):
                pairs.insert(place, pair)
        return pairs


def _member_of(feed: Feed, prefixes: list[str], route: int) -> str:
    return max(filter(feed.routes.id[route].startswith, prefixes), default="")


def _read_run(feed: Feed, member_of: Callable[[int], str], trip: int, day_start: int) -> TimedRun:
    network = feed.network
    pattern = int(network.first_trip.searchsorted(trip, "right")) - 1
    first, end = network.first_call[pattern : pattern + 2].tolist()
    rows = slice(network.trip_row[trip] + first, network.trip_row[trip] + end)
    start = day_start + int(network.trip_start[trip])
    route = int(feed.trips.route[feed.details.trip[trip]])
    return TimedRun(
        member=member_of(route),
        is_on_road=MODES[feed.routes.mode[route]] in ROAD_MODES,
        stops=network.call_stop[first:end].tolist(),
        arrivals=[start + offset for offset in network.arrival[rows].tolist()],
        departures=[start + offset for offset in network.departure[rows].tolist()],
    )
