"""Converts between local dates and times, seconds since 1970, and a search's service days."""

from __future__ import annotations

from datetime import date, datetime, time, timedelta, timezone
from functools import lru_cache, partial
from math import ceil, floor
from zoneinfo import ZoneInfo

import numpy as np

from planner.engine.arrays import ints
from planner.engine.transit.service_days import ServiceDays
from planner.errors import QueryError
from planner.journeys.feed_notices import note_validity
from planner.model.feed import Feed
from planner.model.info import FeedInfo
from planner.model.service_days import DAY, EPOCH_DAY
from planner.model.service_days import service_day_start as service_day_start
from planner.notices import Notices
from planner.options.dates import When, parse_when
from planner.text import quoted

WEEKS_SEARCHED = 60


@lru_cache(maxsize=1 << 10)  # the legs of one answer share many of their times
def local_time(seconds: int, zone: str) -> datetime:
    """With a fixed offset, so that subtracting two of them is right across a change of clocks."""
    return datetime.fromtimestamp(seconds, _offset_at(seconds // 900, zone))


@lru_cache(maxsize=1 << 14)
def _offset_at(quarter_hour: int, zone: str) -> timezone:
    moment = datetime.fromtimestamp(quarter_hour * 900, ZoneInfo(zone))
    return timezone(moment.utcoffset() or timedelta(), moment.tzname() or zone)


def _make_span(feed: Feed, start: int, end: int) -> ServiceDays:
    zero = start - 1
    earliest = start - feed.details.latest_time
    days = np.arange(earliest // DAY - 1, end // DAY + 3) + EPOCH_DAY
    zones = feed.zones[: int(feed.routes.zone.max()) + 1]
    starts = np.array([[service_day_start(d, zone) for d in days.tolist()] for zone in zones])
    seen = (starts.max(axis=0) >= earliest) & (starts.min(axis=0) <= end)
    running = feed.calendar.services_on(days[seen])
    return ServiceDays(ints(starts[:, seen] - zero), running, end - zero, zero)


class Clock:
    """The dates and time zones of one feed."""

    def __init__(self, feed: Feed, info: FeedInfo) -> None:
        self.feed, self.info = feed, info
        self._span = lru_cache(maxsize=16)(partial(_make_span, feed))
        self._midnight = service_day_start(info.first_date.toordinal(), feed.zones[0]) % DAY
        self._members = [
            (
                one["name"],
                date.fromisoformat(one["first_date"]),
                date.fromisoformat(one["last_date"]),
            )
            for one in feed.summary["members"]
        ]
        self._has_validity = any(
            one["valid_from"] or one["valid_until"] for one in feed.summary["members"]
        )

    def span(self, start: int, end: int) -> ServiceDays:
        """Rounded out to whole days, so that the queries of one date share departure lists."""
        offset = self._midnight
        return self._span(start - (start - offset) % DAY, end + DAY - (end - offset) % DAY)

    def resolve(self, when: When, zone: str, notices: Notices, round_up: bool) -> int:
        """Seconds since 1970. What `when` leaves out is taken from now."""
        local = ZoneInfo(zone)
        moment = when if type(when) is datetime else self._completed(when, local, notices)
        is_convertible = moment.tzinfo is not None and 1 < moment.year < 9999
        moment = moment.astimezone(local) if is_convertible else moment.replace(tzinfo=local)
        self._check_covered(moment.date(), notices)
        if self._has_validity:
            note_validity(self.feed, moment.date(), notices)
        return ceil(moment.timestamp()) if round_up else floor(moment.timestamp())

    def service_date(self, when: When, notices: Notices, on_demand: bool = False) -> date:
        """A date on which something runs. `on_demand` counts such trips too."""
        zone = self.info.time_zone
        day = local_time(self.resolve(when, zone, notices, round_up=False), zone).date()
        days = np.arange(-WEEKS_SEARCHED * 7, WEEKS_SEARCHED * 7 + 1) + day.toordinal()
        used = np.unique(self.feed.network.trip_service)
        if on_demand and (service := self.feed.on_demand):
            used = np.union1d(used, self.feed.trips.service[service.windows.trip])
        busy = days[self.feed.calendar.services_on(days)[:, used].any(axis=1)]
        if day.toordinal() not in busy:
            nearest = busy[np.argsort(abs(busy - day.toordinal()))[:1]].tolist()
            hint = "".join(
                f" The nearest date with service is {date.fromordinal(d)}." for d in nearest
            )
            if (service := self.feed.on_demand) and len(service.windows.trip) and not on_demand:
                raise QueryError(
                    f"No timed trip runs on {day} in {self.info.name}.{hint} Its on-demand trips "
                    "are left out here: only journeys use them, and travel times that ask for them."
                )
            raise QueryError(f"Nothing runs on {day} in {self.info.name}.{hint}")
        return day

    def read(self, when: When, zone: str, notices: Notices) -> datetime | date | time | None:
        """Text as a value. A day such as "tomorrow" that the feed lacks is moved into the feed."""
        if not isinstance(when, str):
            return when
        now = datetime.now(ZoneInfo(zone)).replace(tzinfo=None)
        given = parse_when(when, now)
        if isinstance(given, time):
            return given
        day = given.date() if isinstance(given, datetime) else given
        if self._covers(day) or parse_when(when, now + timedelta(weeks=1)) == given:
            return given
        return given + (self._usable_date(day, str(day), notices) - day)

    def _covers(self, day: date) -> bool:
        return any(first <= day <= last for _, first, last in self._members)

    def _completed(self, when: When, local: ZoneInfo, notices: Notices) -> datetime:
        given = self.read(when, local.key, notices)
        now = datetime.now(local).replace(microsecond=0)
        if given is None or isinstance(given, time):
            day = self._usable_date(now.date(), "today", notices)
            return datetime.combine(day, given or now.time())
        if not isinstance(given, date) or given != given:  # pandas' NaT is a date
            raise QueryError(f"`at` must be a datetime, not {quoted(when)}.")
        return datetime.combine(
            given, given.timetz() if isinstance(given, datetime) else now.time()
        )

    def _check_covered(self, day: date, notices: Notices) -> None:
        absent = [one for one in self._members if not one[1] <= day <= one[2]]
        if len(absent) == len(self._members):
            spans = " and ".join(dict.fromkeys(f"{first} to {last}" for _, first, last in absent))
            raise QueryError(
                f"{day} is outside the feed {self.info.name}, which covers {spans}. "
                "Choose a date in it, or import a newer feed."
            )
        for name, first, last in absent:
            notices.add(
                "feed_without_service",
                f"{name} has no service on {day}: it covers {first} to {last}.",
            )

    def _usable_date(self, wanted: date, name: str, notices: Notices) -> date:
        if self._covers(wanted):
            return wanted
        day = self._nearest_date(wanted)
        notices.add(
            "assumed_date", f"The feed does not cover {name}, so this is for {day:%A} {day}."
        )
        return day

    def _nearest_date(self, today: date) -> date:
        """The covered date nearest to today. It prefers the weekday, service, and all feeds."""
        near, reach = today.toordinal(), 7 * WEEKS_SEARCHED
        bounds = [(first.toordinal(), last.toordinal()) for _, first, last in self._members]
        days = np.concatenate(
            [
                np.arange(max(a, min(b, near) - reach), min(b, max(a, near) + reach) + 1)
                for a, b in bounds
            ]
        )
        is_idle = ~self.feed.calendar.running[self.feed.calendar.day_types(days)].any(axis=1)
        absent = np.sum([(days < first) | (days > last) for first, last in bounds], axis=0)
        order = np.lexsort(np.array([abs(days - near), absent, is_idle, (days - near) % 7 != 0]))
        return date.fromordinal(int(days[order[0]]))
