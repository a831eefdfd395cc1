"""How much runs at a time of day, so that no analysis describes an idle network unnoticed."""

from __future__ import annotations

from datetime import date, datetime, timedelta
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from planner.engine.arrays import Array, owners_of
from planner.model.feed import Feed
from planner.model.service_days import DAY

QUIET_SHARE = 0.25  # of the busiest hour's trips
HOUR = 3600


class Lull(NamedTuple):
    """A time at which little runs."""

    text: str  # a sentence without its full stop
    busiest_hour: int  # of the day: that in which most trips start


def lull_at(feed: Feed, at: datetime, window: int, arrive_by: bool) -> Lull | None:
    """For the window, or else the hour, that starts at a local time; or that ends then."""
    length = max(window, HOUR)
    first = at - timedelta(seconds=length * arrive_by)
    starts, ends = _trip_times(feed, first.date())
    if not len(starts):
        return None

    def under_way(low: Array, seconds: int) -> Array:
        return np.searchsorted(starts, low + seconds) - np.searchsorted(ends, low)

    second = first.hour * HOUR + first.minute * 60
    peak = under_way(np.arange(0, starts[-1] + 1, HOUR), HOUR).max()
    share = under_way(np.array([second, second + DAY]), length).sum() / peak
    if share >= QUIET_SHARE:
        return None
    running = f"only {share:.0%} of the peak's trips are" if share >= 0.005 else "almost nothing is"
    text = f"{'Before' if arrive_by else 'At'} {at:%H:%M}, {running} running"
    return Lull(
        text, int(np.bincount(starts // HOUR % 24, minlength=24)[: 24 - arrive_by].argmax())
    )


_last_day: WeakKeyDictionary[Feed, tuple[date, Array, Array]] = WeakKeyDictionary()


def _trip_times(feed: Feed, day: date) -> tuple[Array, Array]:
    """The starts and the ends of the service day's trips, each sorted."""
    known = _last_day.get(feed)
    if known is None or known[0] != day:
        network = feed.network
        running = feed.calendar.services_on(np.array([day.toordinal()]))[0]
        trip = np.flatnonzero(running[network.trip_service])
        last_call = network.first_call[owners_of(network.first_trip)[trip] + 1] - 1
        start = network.trip_start[trip]
        end = start + network.arrival[network.trip_row[trip] + last_call]
        known = _last_day[feed] = day, np.sort(start), np.sort(end)
    return known[1:]
