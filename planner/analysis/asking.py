"""The arguments that the planning calls share, checked."""

from __future__ import annotations

import datetime
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from planner import arguments, limits
from planner.analysis.points import Points, read_both_ends
from planner.analysis.travel_time_computer import Sampling, TravelTimeComputer
from planner.arguments import Duration
from planner.errors import FeedError, QueryError
from planner.gtfs.sources import Source
from planner.journeys.checking import checked_options
from planner.journeys.clock import When, local_time, note, parse_when
from planner.journeys.filters import FilterNames
from planner.journeys.options import LONGEST_HORIZON, Options
from planner.journeys.search import RoutingContext
from planner.store.folders import Store, Version
from planner.text import printable, quoted

TRAVEL_OPTIONS = (
    *("max_transfers", "min_transfer", "max_walk", "max_access", "walk_speed", "stay_seated"),
    *("modes", "avoid_route", "avoid_stop", "wheelchair", "bikes"),
)
LIST_OPTIONS = ("list", "horizon", "slack", "change_cost")
DEFAULT_TIME = datetime.time(8)


class Asking:
    def __init__(
        self, context: RoutingContext, names: FilterNames, sources: Sequence[Source] = ()
    ) -> None:
        self.context, self.names, self.feed = context, names, context.networks.feed
        self.info, self._sources = context.clock.info, sources
        self._busiest: dict[datetime.date, datetime.date] = {}  # by today's date, which sways it

    def day(self, given: When) -> datetime.date:
        """A date with service; by default the busiest weekday."""
        given = self._busiest_weekday() if given is None else given
        return self.context.clock.service_date(given, note)

    def _busiest_weekday(self) -> datetime.date:
        from planner.gtfs.busiest_date import busiest_weekday

        today, info = datetime.date.today(), self.info
        if today not in self._busiest:
            self._busiest[today] = busiest_weekday(self.feed, info.first_date, info.last_date)
        return self._busiest[today]

    def moment(self, given: When, zone: str | None = None) -> int:
        """What is left out is 08:00 on the busiest weekday, so that results can be repeated."""
        at = parse_when(given) if isinstance(given, str) else given
        if at is None or isinstance(at, datetime.time):
            at = datetime.datetime.combine(self.day(None), at or DEFAULT_TIME)
            note(f"No date was given, so this is for the busiest weekday, {at:%A %Y-%m-%d}.")
        elif isinstance(at, datetime.date) and not isinstance(at, datetime.datetime):
            at = datetime.datetime.combine(at, DEFAULT_TIME)
        zone = zone or self.info.time_zone
        seconds = self.context.clock.resolve(at, zone, note, round_up=True)
        self.day(local_time(seconds, zone).date())
        return seconds

    def options(self, given: Mapping[str, Any], also: Sequence[str] = (), **fixed: Any) -> Options:
        if unknown := sorted(set(given) - {*TRAVEL_OPTIONS, *also}):
            known = ", ".join((*TRAVEL_OPTIONS, *also))
            raise QueryError(f"{unknown[0]} is no option here. Choose from {known}.")
        return checked_options(self.names, **given, **fixed)

    def both_ends(
        self, origins: Any, destinations: Any, encoding: str | None
    ) -> tuple[Points, Points]:
        return read_both_ends(self.context, origins, destinations, encoding)

    def travel(
        self,
        at: int,
        window: Duration | None,
        percentiles: Iterable[int],
        longest: Duration,
        options: Mapping[str, Any],
        zone: str | None = None,
    ) -> TravelTimeComputer:
        span = arguments.seconds("window", window or 0, 0, limits.WINDOW_SECONDS)
        shares = tuple(
            dict.fromkeys(arguments.whole("A percentile", p, 0, 100) for p in percentiles)
        )
        horizon = arguments.seconds("max-time", longest, 1, LONGEST_HORIZON)
        sampling = Sampling(at, max(-(-span // 60), 1), shares, zone)
        return TravelTimeComputer(self.context, self.options(options, horizon=horizon), sampling)

    def travel_from(
        self,
        origins: Points,
        at: When,
        window: Duration | None,
        percentiles: Iterable[int],
        longest: Duration,
        options: Mapping[str, Any],
    ) -> TravelTimeComputer:
        """A time without an offset is local to each origin."""
        given = parse_when(at) if isinstance(at, str) else at
        zone = None if getattr(given, "tzinfo", None) else origins.zone()
        moment = self.moment(given, origins.zone())
        return self.travel(moment, window, percentiles, longest, options, zone)

    def routes(self, given: Any) -> frozenset[int]:
        """With a note if a name is that of routes of several agencies or modes."""
        routes, found = self.feed.routes, set[int]()
        for name in [given] if isinstance(given, str) else listed(given):
            own = sorted(self.names.routes(name))
            if len({(routes.agency[route], routes.mode[route]) for route in own}) > 1:
                ids = printable(", ".join(routes.id[route] for route in own))
                note(f"{quoted(str(name))} names several routes, and all are taken: {ids}.")
            found.update(own)
        return frozenset(found)

    def _stored_version(self) -> Version | None:
        return None if self._sources else Store().current(self.info.name)

    def is_source(self, file: Path) -> bool:
        version = self._stored_version()
        origins = version.manifest.origins if version else [s.origin for s in self._sources]
        return str(file.resolve()) in origins

    def frames(self) -> Any:
        """The feed's own files."""
        from planner.gtfs.edit.frames import read_frames
        from planner.store.loader import copies_of

        version = self._stored_version()
        sources = copies_of(version) if version else self._sources
        names = [member["name"] for member in self.feed.summary["members"]]
        if len(sources) != len(names):
            raise FeedError(f"The files of {self.info.name} are no longer stored. Import it again.")
        frames = read_frames(sources, names)
        zones = frames["agency"].get("agency_timezone")
        if len(sources) > 1 and zones is not None and zones.nunique() > 1:
            raise FeedError(
                "These feeds have different time zones, which one GTFS feed cannot have. "
                "Make an extract or a scenario of one feed at a time."
            )
        return frames


def listed(given: Any) -> list[Any]:
    """One value or many; text may hold several, separated by commas."""
    if isinstance(given, str):
        return [part.strip() for part in given.split(",")]
    return list(given) if isinstance(given, Iterable) else [given]


def cutoff_seconds(given: Any) -> list[int]:
    found = sorted(
        {arguments.seconds("A cut-off", one, 1, LONGEST_HORIZON) for one in listed(given)}
    )
    if not found:
        raise QueryError("Give at least one cut-off, such as 30m.")
    return found
