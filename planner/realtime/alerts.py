"""Matching alerts to rides and to places."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from functools import lru_cache, partial
from typing import NamedTuple

from planner.model.feed import Feed
from planner.realtime.entity_selectors import Selector
from planner.realtime.message import Alert, AlertStop, TimeRange
from planner.realtime.runs import NONE


class RideEnd(NamedTuple):
    """Where and when a ride is boarded or left."""

    stop: int
    planned_stop: int  # the same, unless the platform has changed
    time: int  # POSIX seconds


class SelectableRide(NamedTuple):
    """What selectors and their periods are compared with."""

    trip: int  # into Trips
    day: int  # the service date, as an ordinal
    start: int  # the run's planned first departure, in seconds of that day
    is_confirmed: bool  # a trip update says that it runs
    boarding: RideEnd
    alighting: RideEnd


class Alerts:
    """Finds the alerts that apply to a ride or a place."""

    def __init__(self, feed: Feed, selectors: Sequence[Selector]) -> None:
        self.feed, self.selectors = feed, selectors
        self._station = feed.stops.station.data
        self._of_trip = lru_cache(maxsize=1 << 12)(partial(_selectors_of_trip, feed, selectors))

    def concerning(self, ride: SelectableRide) -> tuple[Alert, ...]:
        """Those of the boarding stop come before those of the alighting stop."""
        selectors, ends = self._of_run(ride), (ride.boarding, ride.alighting)
        on_board = [
            one
            for one in selectors
            if one.place == NONE and _overlaps(one.shown_periods, ends[0].time, ends[1].time)
        ]
        at_ends = [
            one
            for end in ends
            for one in selectors
            if one.place in (end.stop, end.planned_stop, self._station[end.stop])
            and _overlaps(one.shown_periods, end.time, end.time)
        ]
        return self._alerts_of(on_board + at_ends)

    def closures(self, ride: SelectableRide, end: RideEnd) -> list[Selector]:
        """The selectors that forbid boarding or alighting there. closures.py applies the same."""
        return [
            one
            for one in self._of_run(ride)
            if one.place in (NONE, end.stop, self._station[end.stop])
            and _overlaps(one.closed_periods, end.time, end.time)
            and not (ride.is_confirmed and one.spares_confirmed)
        ]

    def at_stops(
        self, stops: Collection[int], start: int, end: int, with_lines: bool
    ) -> tuple[Alert, ...]:
        """The alerts about these stops between two times, whichever vehicle one takes.

        `with_lines` adds those about the routes that call there, and about their agencies.
        """
        places = {*stops, *(self._station[stop] for stop in stops)}
        trips = self._trip_of_each_route(stops) if with_lines else []
        return self._alerts_of(
            one
            for one in self.selectors
            if _overlaps(one.shown_periods, start, end)
            and not one.names_run
            and (
                (one.place in places and not one.route_ids)
                or (
                    (one.place == NONE or one.place in places)
                    and any(one.fits_line(self.feed, trip) for trip in trips)
                )
            )
        )

    def _trip_of_each_route(self, stops: Iterable[int]) -> list[int]:
        network = self.feed.network
        by_route = {}
        for stop in stops:
            calls = network.stop_calls[slice(*network.first_stop_call[stop : stop + 2])]
            for trip in self.feed.details.trip[network.first_trip[network.call_pattern[calls]]]:
                by_route[self.feed.trips.route[trip]] = int(trip)
        return [*by_route.values()]

    def _of_run(self, ride: SelectableRide) -> list[Selector]:
        return [
            one
            for one in self._of_trip(ride.trip)
            if one.day in (None, ride.day) and one.start in (None, ride.start)
        ]

    def _alerts_of(self, selectors: Iterable[Selector]) -> tuple[Alert, ...]:
        """Each alert once, with the stops that these of its selectors name."""
        stops = self.feed.stops
        named: dict[Alert, dict[AlertStop, None]] = {}
        for one in selectors:
            own = named.setdefault(one.alert, {})
            if one.stop != NONE:
                own[AlertStop(stops.id[one.stop], stops.name[one.stop])] = None
        return tuple(
            replace(alert, stops=(*own,)) if own else alert for alert, own in named.items()
        )


def _selectors_of_trip(feed: Feed, selectors: Sequence[Selector], trip: int) -> list[Selector]:
    trip_id, direction = feed.trips.id[trip], {feed.trips.direction.item(trip)}
    route_id = {feed.routes.id[feed.trips.route.item(trip)]}
    return [
        one
        for one in selectors
        if one.trip_id in ("", trip_id)
        and one.route_ids <= route_id  # fits_line checks this too, but more slowly
        and one.directions <= direction
        and one.fits_line(feed, trip)
    ]


def _overlaps(periods: Iterable[TimeRange], first: int, last: int) -> bool:
    return any(start <= last and first < end for start, end in periods)
