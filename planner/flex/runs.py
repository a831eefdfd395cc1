"""On-demand rides on their dates, as arrays that a search can ask at any time."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from planner.engine.arrays import Array, LongArray
from planner.flex.booking import BookingTerms
from planner.flex.rides import OnDemandRide
from planner.model.feed import Feed
from planner.model.service_days import DAY, EPOCH_DAY, service_day_start

TOO_LATE = 1 << 60
UNPRICED = 1 << 60


class DatedRide(NamedTuple):
    ride: OnDemandRide
    day: int  # an ordinal
    pickup: int  # seconds since 1970


@dataclass(frozen=True)
class Runs:
    """By ride and service day. Times include the walks at both ends.

    In the `mirrored` form times are negated, so that the same code searches backwards.
    """

    rides: Sequence[OnDemandRide]
    ride: LongArray
    day: LongArray
    stop: LongArray  # of the timed service that it joins
    lead: LongArray  # from setting out to the pickup
    earliest: LongArray  # to set out
    latest: LongArray
    seconds: LongArray
    price: LongArray  # of the ride by itself, in minor units; 0 unless there is a budget
    is_mirrored: bool = False

    def take(self, rows: Array) -> Runs:
        own: dict[str, Any] = vars(self)
        columns = [name for name in own if isinstance(own[name], np.ndarray)]
        return replace(self, **{name: own[name][rows] for name in columns})

    def mirrored(self) -> Runs:
        earliest, latest = -(self.latest + self.seconds), -(self.earliest + self.seconds)
        return replace(self, earliest=earliest, latest=latest, is_mirrored=not self.is_mirrored)

    def arrivals(self, ready: int) -> LongArray:
        """For one who can set out from that time on."""
        arrivals = np.maximum(self.earliest, ready) + self.seconds
        return np.where(self.latest >= ready, arrivals, TOO_LATE)

    def least_by_stop(self, values: LongArray) -> dict[int, int]:
        order = np.argsort(-values)
        order = order[values[order] < TOO_LATE]
        return dict(zip(self.stop[order].tolist(), values[order].tolist(), strict=True))

    def first_at(self, stop: int, ready: int) -> tuple[int, DatedRide] | None:
        """The earliest arrival by the rides that join a stop, and its ride."""
        arrivals = np.where(self.stop == stop, self.arrivals(ready), TOO_LATE)
        row = int(np.lexsort((self.seconds, arrivals))[0])
        arrival = arrivals.item(row)
        return (arrival, self.dated(row, arrival)) if arrival < TOO_LATE else None

    def dated(self, row: int, arrival: int) -> DatedRide:
        start = -arrival if self.is_mirrored else arrival - self.seconds.item(row)
        return DatedRide(
            self.rides[self.ride[row]], self.day.item(row), start + self.lead.item(row)
        )


class RideTable:
    """Rides in the times of a service day. `changes` are the least seconds before and after."""

    def __init__(self, feed: Feed, rides: list[OnDemandRide], changes: tuple[int, int]) -> None:
        assert feed.on_demand
        self.feed, self.rides = feed, rides
        rows = [
            (
                *(one.board, one.alight, one.earliest, one.latest, one.seconds),
                *(one.start.seconds, one.end.seconds, one.start.other_stop, one.end.other_stop),
            )
            for one in rides
        ]
        columns = np.array(rows, dtype=np.int64).reshape(-1, 9).T
        self._board, self._alight, self._earliest, self._latest, seconds = columns[:5]
        self._lead = np.maximum(columns[5], changes[0])
        self._seconds = self._lead + seconds + np.maximum(columns[6], changes[1])
        self.other_stops = columns[7:]  # [start or end, ride]
        self._trip = feed.on_demand.windows.trip[self._board]

    def runs(self, first: int, last: int, booked_at: int | None, joined_end: int) -> Runs:
        """Those that can set out within a span. `joined_end` is 0 for their start, else 1."""
        feed = self.feed
        before = first - int(self._latest.max(initial=0))
        days = np.arange(before // DAY - 1, last // DAY + 3) + EPOCH_DAY
        day, ride = np.nonzero(feed.calendar.services_on(days)[:, feed.trips.service[self._trip]])
        zones = feed.zones[: int(feed.routes.zone.max()) + 1]
        starts = np.array([[service_day_start(d, zone) for d in days.tolist()] for zone in zones])
        start = starts[feed.routes.zone[feed.trips.route[self._trip[ride]]], day]
        earliest, latest = start + self._earliest[ride], start + self._latest[ride]
        if booked_at is not None:
            earliest = np.maximum(earliest, self._first_bookable(ride, days[day], booked_at))
        lead = self._lead[ride]
        keep = (earliest <= latest) & (latest - lead >= first) & (earliest - lead <= last)
        stop, seconds = self.other_stops[joined_end][ride], self._seconds[ride]
        columns = ride, days[day], stop, lead, earliest - lead, latest - lead, seconds, 0 * ride
        return Runs(self.rides, *(column[keep] for column in columns))

    def _first_bookable(self, ride: LongArray, day: LongArray, booked_at: int) -> LongArray:
        @cache
        def first_pickup(board: int, alight: int, day: int) -> int:
            terms = booking_terms(self.feed, board, alight)
            is_closed = any(closing < booked_at for closing in terms.closings(day))
            return TOO_LATE if is_closed else booked_at + terms.notice

        rows = self._board[ride].tolist(), self._alight[ride].tolist(), day.tolist()
        return np.array([*map(first_pickup, *rows)], dtype=np.int64)


def booking_terms(feed: Feed, board: int, alight: int) -> BookingTerms:
    assert feed.on_demand
    windows = feed.on_demand.windows
    zone = feed.zones[feed.routes.zone[feed.trips.route[windows.trip[board]]]]
    rules = windows.pickup_rule.item(board), windows.drop_off_rule.item(alight)
    return BookingTerms(feed.on_demand.rules, feed.calendar, *rules, zone)
