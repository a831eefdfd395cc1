"""What every analysis needs of its feed: the network, a date, a time, and the feed's files."""

from __future__ import annotations

import datetime
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from planner.analysis.inputs.point_reader import PointReader
from planner.analysis.options import (
    OnDemandOptions,
    PointFileOptions,
    PointsLike,
    TravelTimeOptions,
)
from planner.analysis.points import Points
from planner.analysis.service_level import lull_at
from planner.analysis.travel_time_computer import Sampling, TravelTimeComputer
from planner.errors import FeedError
from planner.gtfs.sources import Source
from planner.journeys.clock import local_time
from planner.journeys.context import RoutingContext
from planner.journeys.service import TransitService
from planner.model.feed import Feed
from planner.notices import Notices
from planner.options.dates import When, parse_when
from planner.options.declarations import checked
from planner.options.kinds import listed
from planner.store.folders import Store, Version
from planner.store.source_lookup import files_of
from planner.text import printable, quoted

if TYPE_CHECKING:
    from planner.gtfs.edit.frames import Frames
    from planner.reliability.history import History

DEFAULT_TIME = datetime.time(8)

# By feed and by today's date, which decides among equally busy days.
_busiest_weekdays: WeakKeyDictionary[Feed, dict[datetime.date, datetime.date]] = WeakKeyDictionary()


class Period(NamedTuple):
    at: datetime.datetime  # local to the first origin
    minutes: int
    arrive_by: bool

    def __str__(self) -> str:
        if self.minutes == 1:
            when = "by" if self.arrive_by else "at"
        else:
            when = f"in the {self.minutes:,} minutes {'up to' if self.arrive_by else 'from'}"
        return (
            f"{'Arriving' if self.arrive_by else 'Leaving'} {when} {self.at:%H:%M on %A %Y-%m-%d}."
        )


def has_time(given: When) -> bool:
    read = parse_when(given) if isinstance(given, str) else given
    return isinstance(read, datetime.datetime | datetime.time)


class AnalysisContext:
    """For one call, whose notices it collects."""

    def __init__(
        self, routing: RoutingContext, notices: Notices, sources: Sequence[Source] = ()
    ) -> None:
        self.routing, self.notices, self._sources = routing, notices, sources
        self.feed, self.info = routing.feed, routing.clock.info
        self.period: Period | None = None  # of the last travel times asked for
        self._has_on_demand = False
        self.history: History | None = None  # the feed's observed running
        self.is_as_run = False  # its times are the observed ones of one date

    @staticmethod
    def of(service: TransitService, notices: Notices) -> AnalysisContext:
        context = AnalysisContext(service.planned_context(notices), notices, service.sources)
        context.history, context.is_as_run = service.history, bool(service.as_run_date)
        return context

    def with_notices(self, notices: Notices) -> AnalysisContext:
        return AnalysisContext(self.routing, notices, self._sources)

    def day(self, given: When) -> datetime.date:
        """A date with service; by default the busiest weekday."""
        given = self._busiest_weekday() if given is None else given
        return self.routing.clock.service_date(given, self.notices, self._has_on_demand)

    def same_day_or_busiest(self, day: datetime.date) -> datetime.date:
        """For a feed that is compared with one on `day`."""
        if self.info.first_date <= day <= self.info.last_date:
            return day
        own = self.day(None)
        text = f"{self.info.name} does not cover {day}, so its busiest weekday is used: {own}."
        self.notices.add("assumed_date", text)
        return own

    def _busiest_weekday(self) -> datetime.date:
        from planner.gtfs.busiest_date import busiest_weekday

        today, known = datetime.date.today(), _busiest_weekdays.setdefault(self.feed, {})
        if today not in known:
            known[today] = busiest_weekday(self.feed, *self._reliable_dates())
        return known[today]

    def _reliable_dates(self) -> tuple[datetime.date, datetime.date]:
        """Those for which feed_info.txt vouches, if anything runs then; else the calendar's."""
        members, first, last = (
            self.feed.summary["members"],
            self.info.first_date,
            self.info.last_date,
        )
        start = datetime.date.fromisoformat(max(one["valid_from"] or str(first) for one in members))
        end = datetime.date.fromisoformat(min(one["valid_until"] or str(last) for one in members))
        start, end = max(start, first), min(end, last)
        if start > end or (start, end) == (first, last):
            return first, last
        running = self.feed.calendar.services_on(np.arange(start.toordinal(), end.toordinal() + 1))
        return (
            (start, end)
            if running.max(axis=0)[self.feed.network.trip_service].any()
            else (first, last)
        )

    def moment(self, given: When, zone: str | None = None) -> int:
        """Seconds since 1970. The default, 08:00 on the busiest weekday, makes runs repeatable."""
        zone = zone or self.info.time_zone
        at = self.routing.clock.read(given, zone, self.notices)
        if at is None or isinstance(at, datetime.time):
            at = datetime.datetime.combine(self.day(None), at or DEFAULT_TIME)
            text = f"No date was given, so this is for the busiest weekday, {at:%A %Y-%m-%d}."
            self.notices.add("assumed_date", text)
        elif isinstance(at, datetime.date) and not isinstance(at, datetime.datetime):
            at = datetime.datetime.combine(at, DEFAULT_TIME)
        seconds = self.routing.clock.resolve(at, zone, self.notices, round_up=True)
        self.day(local_time(seconds, zone).date())  # refuses a date without service
        return seconds

    def warn_of_lull(
        self, given: When, at: datetime.datetime, window: int, arrive_by: bool
    ) -> None:
        """If little runs at a time that was not asked for, but is the default."""
        if has_time(given) or not (lull := lull_at(self.feed, at, window, arrive_by)):
            return
        text = (
            f"{lull.text}. The busiest hour is from {lull.busiest_hour:02}:00: ask for that time."
        )
        self.notices.add("little_service", text)

    def points(self, request: PointFileOptions, **given: PointsLike) -> list[Points]:
        """By what they are called. The same input gives one object, so that work is shared."""
        first: dict[object, tuple[PointsLike, str]] = {}
        keys = [own if isinstance(own, Path | str) else id(own) for own in given.values()]
        for key, (what, own) in zip(keys, given.items(), strict=True):
            first.setdefault(key, (own, what))
        crs = None if request.crs is None else str(request.crs)
        reader = PointReader(self.routing, request.id_column, crs, request.encoding, self.notices)
        found = dict(zip(first, reader.read(list(first.values())), strict=True))
        return [found[key] for key in keys]

    def travel_time_computer(
        self,
        request: TravelTimeOptions,
        at: When,
        zone: str,
        percentiles: Sequence[int],
        max_time: int,
    ) -> TravelTimeComputer:
        """`zone` is the first origin's. A time without an offset is local to each origin."""
        given = self.routing.clock.read(at, zone, self.notices)
        minutes = max(-(-(checked(request, "window") or 0) // 60), 1)
        local_to = None if getattr(given, "tzinfo", None) else zone
        self.note_on_demand(request)
        sampling = Sampling(self.moment(given, zone), minutes, tuple(percentiles), local_to)
        sampling = sampling._replace(on_demand=self._has_on_demand)
        if draws := checked(request, "draws"):
            sampling = sampling._replace(draws=draws, seed=checked(request, "seed"))
        else:
            self._warn_of_headways(local_time(sampling.at, zone).date())
        options = self.routing.options.resolve(request, self.notices)._replace(horizon=max_time)
        self.period = Period(local_time(sampling.at, zone), minutes, options.arrive_by)
        self.warn_of_lull(given, self.period.at, 60 * minutes, options.arrive_by)
        travel = TravelTimeComputer(self.routing, options, sampling)
        if travel.uses_on_demand and options.budget:
            from planner.journeys.on_demand.budget import note_shared_tickets

            note_shared_tickets(self.routing.pricer(options.fares), self.notices)
        return travel

    def note_on_demand(self, request: TravelTimeOptions) -> None:
        """Where on-demand rides are asked for, a date with nothing else has service too."""
        if isinstance(request, OnDemandOptions):
            self._has_on_demand = bool(request.on_demand)
            if self.feed.on_demand and not request.on_demand:
                text = "Rides that must be booked or hailed are left out. `on_demand` adds them."
                self.notices.add("on_demand_left_out", text)

    def _warn_of_headways(self, day: datetime.date) -> None:
        if not self.feed.details.is_inexact.any():
            return
        services = self.feed.calendar.services_on(np.array([day.toordinal()]))[0]
        inexact = self.feed.details.is_inexact[services[self.feed.network.trip_service] > 0]
        if inexact.any():
            self.notices.add(
                "headways_as_timetable",
                f"{inexact.sum():,} of the day's {len(inexact):,} trips keep only a headway, so "
                "the waits for them are a guess. `draws=20` samples their departures.",
            )

    def routes(self, given: str | Iterable[str]) -> frozenset[int]:
        """With a notice if a name is that of routes of several agencies or modes."""
        routes, found = self.feed.routes, set[int]()
        for name in [given] if isinstance(given, str) else listed(given):
            own = sorted(self.routing.routes.find(name))
            if len({(routes.agency[route], routes.mode[route]) for route in own}) > 1:
                ids = printable(", ".join(routes.id[route] for route in own))
                text = f"{quoted(str(name))} names several routes, and all are taken: {ids}."
                self.notices.add("several_routes", text)
            found.update(own)
        return frozenset(found)

    def _stored_version(self) -> Version | None:
        return None if self._sources else Store().current(self.info.name)

    def source_files(self) -> list[str]:
        """Where the feed came from, which no output may replace."""
        return [one.origin for one in self._sources] or files_of(Store(), self.info.name)

    def map_files(self) -> list[Path]:
        """The OpenStreetMap files that its streets came from."""
        if version := self._stored_version():
            return version.maps()
        return [*dict.fromkeys(one.path for source in self._sources for one in source.maps)]

    def frames(self) -> Frames:
        """The feed's own files."""
        from planner.gtfs.edit.frames import read_frames
        from planner.store.source_lookup import copies_of

        version = self._stored_version()
        sources = copies_of(version) if version else self._sources
        names = [member["name"] for member in self.feed.summary["members"]]
        if len(self._sources) == 1:  # a scenario has joined its feeds already
            names = names[:1]
        if len(sources) != len(names):
            raise FeedError(f"The files of {self.info.name} are no longer stored. Import it again.")
        return read_frames(sources, names)
