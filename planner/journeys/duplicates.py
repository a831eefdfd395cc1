"""A vehicle that two feeds of a network both publish is listed once."""

from __future__ import annotations

from functools import lru_cache, partial
from itertools import takewhile
from typing import NamedTuple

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


class _Run(NamedTuple):
    """A trip on one day."""

    member: str  # the feed that it comes from
    is_on_road: bool
    stops: list[int]  # by call
    arrivals: list[int]  # by call, in seconds since 1970
    departures: list[int]


class DuplicateFilter:
    """For a network of several feeds."""

    def __init__(self, feed: Feed) -> None:
        self._feed = feed
        prefixes = sorted(f"{member['name']}:" for member in feed.summary["members"])
        # No bound method: a cycle would keep the arrays of each live network until a collection.
        self._run = lru_cache(maxsize=1 << 10)(partial(_read_run, feed, prefixes))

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
        """From two feeds, and with the same calls, at least two, for as long as both trips last."""
        first, second = (self._run(ride.trip, ride.day_start) for ride in (one, other))
        if first.member == second.member or first.is_on_road != second.is_on_road:
            return False
        return self._joins(first, second) or self._joins(second, first)

    def _joins(self, late: _Run, early: _Run) -> bool:
        """Whether `late` starts at a call of `early`, and agrees with it from there on."""
        stops = self._feed.stops
        for offset in range(len(early.stops) - 1):
            count = min(len(late.stops), len(early.stops) - offset)
            if all(_gap(late, i, early, offset + i) <= SAME_CALL_SECONDS for i in range(count)):
                one, other = late.stops[:count], early.stops[offset : offset + count]
                apart = great_circle(
                    stops.lat[one], stops.lon[one], stops.lat[other], stops.lon[other]
                )
                if (apart <= SAME_CALL_METRES).all():
                    return True
        return False


def _read_run(feed: Feed, prefixes: list[str], trip: int, day_start: int) -> _Run:
    network = feed.network
    pattern = int(network.first_trip.searchsorted(trip, "right")) - 1
    first, end = network.first_call[pattern : pattern + 2].tolist()
    rows = slice(network.trip_row[trip] + first, network.trip_row[trip] + end)
    start = day_start + int(network.trip_start[trip])
    route = int(feed.trips.route[feed.details.trip[trip]])
    return _Run(
        member=max(filter(feed.routes.id[route].startswith, prefixes), default=""),
        is_on_road=MODES[feed.routes.mode[route]] in ROAD_MODES,
        stops=network.call_stop[first:end].tolist(),
        arrivals=[start + offset for offset in network.arrival[rows].tolist()],
        departures=[start + offset for offset in network.departure[rows].tolist()],
    )


def _gap(one: _Run, call: int, other: _Run, other_call: int) -> int:
    """The seconds between two calls; 0 or less if both vehicles stand at the same moment."""
    return max(
        one.arrivals[call] - other.departures[other_call],
        other.arrivals[other_call] - one.departures[call],
    )
