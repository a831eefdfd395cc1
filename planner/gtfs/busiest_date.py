"""A feed's busiest weekday, by partridge."""

from __future__ import annotations

import tempfile
import warnings
from datetime import date
from pathlib import Path

import numpy as np
import partridge

from planner.engine.arrays import Array, ByteArray
from planner.model.feed import Feed

MAX_DAY_TYPES = 40


def _trip_services(feed: Feed) -> Array:
    """By trip. On-demand trips count only in a feed that has no others."""
    if feed.on_demand and not len(feed.network.trip_service):
        return feed.trips.service[np.unique(feed.on_demand.windows.trip)]
    return feed.network.trip_service


def _typical_weekdays(feed: Feed, first: date, last: date) -> tuple[Array, ByteArray]:
    """An ordinal date for each common set of weekday services, and [date, service]: 1 if it runs.

    A set that runs on one date only, as for a festival, is left out if any other set recurs.
    Each date is the next with its set from today, or else the latest.
    """
    days = np.arange(first.toordinal(), last.toordinal() + 1)
    today = date.today().toordinal()
    days = np.concatenate((days[days >= today], days[days < today][::-1]))
    _, at, repeats = np.unique(feed.calendar.day_types(days), return_index=True, return_counts=True)
    order = np.argsort(at)
    days, repeats = days[at[order]], repeats[order]
    running = feed.calendar.services_on(days)
    trips = np.bincount(_trip_services(feed), minlength=running.shape[1])
    running[:, trips == 0] = 0
    has_service = running.any(axis=1)
    weekdays = has_service & ((days - 1) % 7 < 5)
    chosen = np.flatnonzero(weekdays if weekdays.any() else has_service)
    _, at, kind = np.unique(running[chosen], axis=0, return_index=True, return_inverse=True)
    dates = np.bincount(kind.ravel(), repeats[chosen], len(at))
    commonest = np.argsort(-dates, kind="stable")[:MAX_DAY_TYPES]
    recurring = commonest[dates[commonest] > 1]
    chosen = chosen[at[recurring if len(recurring) else commonest]]
    return days[chosen], running[chosen]


def busiest_weekday(feed: Feed, first: date, last: date) -> date:
    """The typical weekday from `first` to `last` on which most trips run.

    partridge reads a small, clean feed that is written for it: the trips, with frequencies
    expanded, and the typical weekdays.
    """
    days, running = _typical_weekdays(feed, first, last)
    if not len(days):
        return first
    dates = (
        f"{service},{date.fromordinal(days[i]):%Y%m%d},1\n" for i, service in np.argwhere(running)
    )
    trips = (f"r,{service},{trip}\n" for trip, service in enumerate(_trip_services(feed).tolist()))
    with tempfile.TemporaryDirectory(prefix="planner-") as folder, warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="partridge")
        Path(folder, "calendar_dates.txt").write_text(
            "service_id,date,exception_type\n" + "".join(dates)
        )
        Path(folder, "trips.txt").write_text("route_id,service_id,trip_id\n" + "".join(trips))
        day: date = partridge.read_busiest_date(folder)[0]
    return day
