"""An open feed with its live times: what the Python API, the commands and the server query."""

from __future__ import annotations

import time
from collections.abc import Iterable, Sequence
from datetime import date
from functools import cached_property
from typing import TYPE_CHECKING, Any

from planner.gtfs.sources import Source
from planner.journeys.context import RoutingContext, context_for
from planner.model.feed import Feed
from planner.model.info import describe
from planner.notices import Notice, Notices
from planner.options.dates import When
from planner.places.stop import PlaceLike
from planner.reliability.history import History, history_of, no_observations

if TYPE_CHECKING:
    from planner.journeys.live_network import LiveNetwork
    from planner.realtime.readings import Reading, Realtime
    from planner.realtime.schedule_index import ScheduleIndex
    from planner.realtime.sources import SourceLike
    from planner.realtime.vehicle_positions import MatchedPosition

REALTIME_PROBLEM = "realtime_problem"  # a kind of notice
MOST_AS_RUN = 2  # dates that are kept


class TransitService:
    """It never changes, so any number of threads may query one."""

    def __init__(self, name: str, feed: Feed, sources: Sequence[Source] = ()) -> None:
        self.info = describe(name, feed)
        self.sources = sources  # only of a feed that is not stored
        self.planned = context_for(feed, self.info)
        self._live: LiveNetwork | None = None
        self._readings: Sequence[Reading] = ()
        self.history = history_of(name, feed, sources)  # its observed running, if it has any
        self.as_run_date: date | None = None  # if its times are those of one real day
        self._as_run: dict[date, tuple[TransitService, Notice | None]] = {}

    @cached_property
    def schedule_index(self) -> ScheduleIndex:
        from planner.realtime.schedule_index import ScheduleIndex

        return ScheduleIndex(self.planned.feed)

    def with_realtime(self, sources: SourceLike | Iterable[SourceLike]) -> TransitService:
        """A copy with the live times that these sources give now."""
        from planner.realtime.protobuf import bindings
        from planner.realtime.readings import read_all
        from planner.realtime.sources import live_sources

        bindings()
        return self.with_readings(read_all(live_sources(sources, self.schedule_index.members)))

    def with_readings(self, readings: Sequence[Reading]) -> TransitService:
        """A copy with the live times of sources that were already read."""
        from planner.journeys.live_network import LiveNetwork

        live = LiveNetwork(self.planned, self.schedule_index, readings) if readings else None
        service = object.__new__(TransitService)
        vars(service).update(vars(self), _live=live, _readings=readings)
        return service

    def as_run(self, day: date, notices: Notices) -> TransitService:
        """Another, which has the times that were observed on that date."""
        from planner.journeys.as_run import NO_FILES, as_run

        if self.history is None:
            raise no_observations("`as_run`", self.info.name)
        if (known := self._as_run.get(day)) is None:
            made = as_run(self.schedule_index, self.history, day)
            service = TransitService(f"{self.info.name} as run", made.feed, [NO_FILES])
            service.planned, service.as_run_date = made.with_delays_shown(service.planned), day
            if len(self._as_run) >= MOST_AS_RUN:
                self._as_run.clear()
            known = self._as_run[day] = service, made.notice
        if known[1]:
            notices.add(*known[1])
        if self._live:
            notices.add("planned_times", "With `as_run`, the live times are not used.")
        return known[0]

    def __reduce__(self) -> tuple[Any, ...]:
        """A pickle holds the feed and the live messages, but no address: that may hold a key."""
        from planner.store.portable import feed_to_bytes, in_memory

        readings = [one._replace(source=one.source.without_location()) for one in self._readings]
        sources = [in_memory(source) for source in self.sources]
        feed, history = feed_to_bytes(self.planned.feed), self.history and self.history.portable()
        return _unpickled, (self.info.name, feed, sources, readings, history)

    @property
    def realtime(self) -> Realtime | None:
        """The state of the realtime sources for a query about now; None if there are none."""
        return self._live.state() if self._live else None

    def realtime_at(self, at: int) -> Realtime | None:
        """The same, for a query about that time."""
        return self._live.context_at(at).realtime if self._live else None

    def vehicles(self, at: int | None = None) -> list[MatchedPosition]:
        """Those that the sources place, if they are fresh for a query about `at`, or about now."""
        now = int(time.time())
        return self._live.vehicles.fresh(now if at is None else at, now) if self._live else []

    def context_at(
        self, place: PlaceLike, at: When, round_up: bool, notices: Notices
    ) -> RoutingContext:
        """The network with the live times that are fresh for a query at this place and time."""
        if self._live is None:
            return self.planned
        zone = self.planned.places.find(place, notices).stop.time_zone
        seconds = self.planned.clock.resolve(at, zone, Notices(), round_up)
        return self.context_for_time(seconds, notices)

    def context_for_time(self, at: int, notices: Notices) -> RoutingContext:
        """The same, for seconds since 1970."""
        if self._live is None:
            return self.planned
        context = self._live.context_at(at)
        state = context.realtime
        fallback = "" if state and state.is_live else " The planned times are used."
        for problem in state.problems if state else ():
            notices.add(REALTIME_PROBLEM, problem + fallback)
        return context

    def planned_context(self, notices: Notices) -> RoutingContext:
        """For work that never uses live times."""
        if self._live:
            text = "This uses the planned times: only journeys and departures use live ones."
            notices.add("planned_times", text)
        return self.planned


def _unpickled(
    name: str,
    feed: bytes,
    sources: Sequence[Source],
    readings: Sequence[Reading],
    history: tuple[Any, ...] | None = None,
) -> TransitService:
    from planner.store.portable import feed_from_bytes

    service = TransitService(name, feed_from_bytes(feed), sources)
    service.history = History.restored(service.planned.feed, *history) if history else None
    return service.with_readings(readings) if readings else service
