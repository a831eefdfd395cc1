"""A loaded feed, and the questions that it answers."""

from __future__ import annotations

import copy
import sys
import warnings
from collections.abc import Iterable, Mapping, Sequence
from datetime import time, timedelta
from functools import cached_property, lru_cache, partial
from typing import TYPE_CHECKING, Any, Literal

from planner import arguments as check
from planner import limits
from planner.analysis.planning import Planning
from planner.arguments import Duration
from planner.errors import PlannerWarning
from planner.gtfs.sources import Source
from planner.journeys.checking import (
    DEFAULT_CHANGE_COST,
    DEFAULT_HORIZON,
    DEFAULT_MAX_ACCESS,
    DEFAULT_MAX_TRANSFERS,
    DEFAULT_SLACK,
    checked_options,
)
from planner.journeys.clock import When, note
from planner.journeys.departures import Departures
from planner.journeys.filters import FilterNames
from planner.journeys.options import LONGEST_HORIZON, Filters, mode_names
from planner.journeys.results import Journeys
from planner.journeys.search import Question, RoutingContext, context_for
from planner.model.feed import Feed
from planner.model.info import FeedInfo, describe
from planner.places.finder import PlaceLike
from planner.places.stop import Stop
from planner.transfers.walk_router import (
    DEFAULT_MAX_WALK,
    DEFAULT_MIN_TRANSFER,
    WalkOptions,
)

if TYPE_CHECKING:
    from planner.analysis.asking import Asking
    from planner.cargo.shipments import Shipments
    from planner.journeys.live_network import Live
    from planner.networks.network import Network
    from planner.realtime.readings import Reading, Realtime
    from planner.realtime.schedule_index import ScheduleIndex
    from planner.realtime.sources import SourceLike

# Options of these types cannot change, so their check is remembered.
PLAIN_TYPES = frozenset((int, float, bool, str, timedelta, type(None)))
ONLY_PLANNED = "This uses the planned times: only journeys and departures use live ones."


class Timetable(Planning):
    """Made by `planner.load`. Any number of threads may query one at once."""

    def __init__(self, name: str, feed: Feed, sources: Sequence[Source] = ()) -> None:
        self._sources = sources  # only of a feed that is not stored
        self.info: FeedInfo = describe(name, feed)
        self._live: Live | None = None
        self._use(context_for(feed, self.info))

    def _use(self, context: RoutingContext) -> None:
        self._context = context
        self._names = FilterNames(context.networks.feed, context.places)
        self._known_options = lru_cache(maxsize=64, typed=True)(
            partial(checked_options, self._names)
        )

    def with_realtime(self, sources: SourceLike | Iterable[SourceLike]) -> Timetable:
        """A timetable whose journeys and departures use GTFS-Realtime. This one stays as it is.

        A source is a path, an http(s) address or bytes. Each is read once, now; call again for
        newer data. One that is stale, broken or unreachable is left out, and queries warn of it.
        docs/realtime.md has the rules.
        """
        from planner.realtime.protobuf import bindings
        from planner.realtime.readings import read_all
        from planner.realtime.sources import live_sources

        bindings()
        return self._with_readings(read_all(live_sources(sources, self._plan.members)))

    @property
    def realtime(self) -> Realtime | None:
        """The state of the realtime sources for a query about now; None if there are none."""
        return self._live.state() if self._live else None

    @cached_property
    def _plan(self) -> ScheduleIndex:
        from planner.realtime.schedule_index import ScheduleIndex

        return ScheduleIndex(self._context.networks.feed)

    def _with_readings(self, readings: Sequence[Reading]) -> Timetable:
        from planner.journeys.live_network import Live

        live = Live(self._context, self._plan, readings) if readings else None
        timetable = copy.copy(self)
        timetable._live = live
        return timetable

    def _as_at(self, live: Live, place: PlaceLike, at: When, round_up: bool) -> Timetable:
        """A plain timetable that has the live times for a query at this place and time."""
        zone = self._context.places.find(place).stop.time_zone
        context = live.context_at(self._context.clock.resolve(at, zone, lambda _: None, round_up))
        state = context.realtime
        fallback = "" if state and state.is_live else " The planned times are used."
        for problem in state.problems if state else ():
            warnings.warn(problem + fallback, PlannerWarning, stacklevel=3)
        timetable = copy.copy(self)
        timetable._context = context
        if context.places is not self._context.places:  # live trips serve further stops
            timetable._use(context)
        return timetable

    def _planned(self) -> RoutingContext:
        if self._live:
            warnings.warn(ONLY_PLANNED, PlannerWarning, stacklevel=3)
        return self._context

    @property
    def _ask(self) -> Asking:
        self._planned()
        return super()._ask

    def journeys(
        self,
        origin: PlaceLike,
        destination: PlaceLike,
        at: When = None,
        k: int = 5,
        *,
        arrive_by: bool = False,
        list: Literal["distinct", "best", "all"] = "distinct",
        page: int = 0,
        horizon: Duration = DEFAULT_HORIZON,
        max_transfers: int = DEFAULT_MAX_TRANSFERS,
        min_transfer: Duration = DEFAULT_MIN_TRANSFER,
        slack: Duration = DEFAULT_SLACK,
        change_cost: Duration = DEFAULT_CHANGE_COST,
        max_walk: float = DEFAULT_MAX_WALK,
        max_access: float = DEFAULT_MAX_ACCESS,
        walk_speed: float | None = None,
        stay_seated: bool = True,
        via: PlaceLike | None = None,
        modes: str | Iterable[str] | None = None,
        avoid_route: str | Iterable[str] | None = None,
        avoid_stop: PlaceLike | Iterable[PlaceLike] | None = None,
        wheelchair: bool = False,
        bikes: bool = False,
    ) -> Journeys:
        """The k journeys that arrive first; or, with `arrive_by`, that leave last.

        A place is a stop's id, code or name, a `Stop`, or `(lat, lon)`. A naive `at` is local to
        the origin, and None is now. A duration is a `timedelta` or seconds, a distance is metres,
        and `walk_speed` is km/h. docs/journeys.md defines each option and the three lists.

        >>> import planner
        >>> journeys = planner.load("demo").journeys("A", "B", at="2026-03-04 08:00", k=2)
        >>> journeys[0].arrival <= journeys[1].arrival
        True
        """
        own = self._as_at(self._live, origin, at, not arrive_by) if self._live else self
        context = own._context
        lists = k, arrive_by, list, horizon, max_transfers, min_transfer, slack, change_cost
        walks = max_walk, max_access, walk_speed, stay_seated
        given: tuple[Any, ...] = (
            *lists,
            *walks,
            via,
            modes,
            avoid_route,
            avoid_stop,
            wheelchair,
            bikes,
        )
        if PLAIN_TYPES.issuperset(map(type, given)):
            options = own._known_options(*given)
        else:
            options = checked_options(own._names, *given)
        page = check.whole("page", page, -limits.JOURNEYS, limits.JOURNEYS)
        start, end = context.places.find(origin), context.places.find(destination)
        seconds = context.clock.resolve(at, start.stop.time_zone, note, not arrive_by)
        return Journeys(Question(context, start, end, seconds, options), page)

    def departures(
        self,
        stop: PlaceLike,
        at: When = None,
        k: int = 10,
        *,
        horizon: Duration = DEFAULT_HORIZON,
        max_access: float = DEFAULT_MAX_ACCESS,
        modes: str | Iterable[str] | None = None,
        avoid_route: str | Iterable[str] | None = None,
        wheelchair: bool = False,
        bikes: bool = False,
    ) -> Departures:
        """The next k vehicles that can be boarded at a place, or at the stops near a coordinate."""
        context = (self._as_at(self._live, stop, at, True) if self._live else self)._context
        place = context.places.find(stop)
        filters = Filters(
            modes=mode_names(modes),
            avoided_routes=self._names.routes(avoid_route),
            wheelchair=bool(wheelchair),
            bikes=bool(bikes),
        )
        return Departures(
            context,
            place,
            context.clock.resolve(at, place.stop.time_zone, note, True),
            check.whole("k", k, 1, limits.JOURNEYS),
            check.seconds("horizon", horizon, 1, LONGEST_HORIZON),
            check.measure("max-access", max_access, 0, limits.ACCESS_METRES, "metres"),
            filters,
        )

    def stops(self, text: str = "", limit: int | None = None) -> Sequence[Stop]:
        """The stations and stops that match an id, a code or part of a name, the best first.

        With no text, all of them; with `LAT,LON`, the nearest first.
        """
        most = sys.maxsize if limit is None else check.whole("limit", limit, 1, sys.maxsize)
        return self._context.places.like(str(text), most)

    def stop(self, place: PlaceLike) -> Stop:
        """The place that `journeys` would take this for."""
        return self._context.places.find(place).stop

    def routes_at(self, place: PlaceLike) -> Sequence[str]:
        """The names of the routes that call at a place."""
        places = self._context.places
        return places.search.route_names(*places.find(place).numbers)

    def network(self, date: When = None, *, max_walk: float = 0) -> Network:
        """The feed's stops and typical ride times on a date, for `planner.shortest_paths`.

        Costs are seconds. With `max_walk`, stops within so many metres are joined by walks too.
        """
        from planner.networks.from_timetable import static_network

        day = self._planned().clock.service_date(date, note)
        walk = check.measure("max-walk", max_walk, 0, limits.WALK_METRES, "metres")
        return static_network(self._context, day, WalkOptions(walk))

    def cargo(
        self,
        origin: PlaceLike,
        destination: PlaceLike,
        amount: float | None = None,
        k: int = 1,
        *,
        date: When = None,
        between: str | tuple[time, time] = "00:00-24:00",
        capacity: float | str | Mapping[str, float] | None = None,
        route_capacity: Any = None,
        handling: Duration = 0,
        max_walk: float = DEFAULT_MAX_WALK,
        algorithm: str = "auto",
        frontier: bool = False,
    ) -> Shipments:
        """The k quickest routes for an amount of cargo, each also loaded on the real departures.

        `capacity` is what one vehicle carries, by mode; `route_capacity` overrides it by route, as
        a mapping, a file or a DataFrame. With `frontier`, the result is instead the routes that are
        best on delay and bandwidth. docs/cargo.md describes the model.
        """
        from planner.cargo.terms import Terms, capacities, window_of
        from planner.cargo.timetable_routes import shipments

        day = self._planned().clock.service_date(date, note)
        places = self._context.places.find(origin), self._context.places.find(destination)
        terms = Terms(
            window=window_of(day, between, places[0].stop.time_zone),
            capacity=capacities(self._names, capacity, route_capacity),
            handling=check.seconds("handling", handling, 0, LONGEST_HORIZON),
            walk=WalkOptions(check.measure("max-walk", max_walk, 0, limits.WALK_METRES, "metres")),
        )
        k = check.whole("k", k, 1, limits.JOURNEYS)
        return shipments(self._context, places, terms, amount, k, algorithm, frontier)

    def __repr__(self) -> str:
        info = self.info
        return (
            f"<Timetable {info.name}: {info.stops:,} stops, {info.first_date} to {info.last_date}>"
        )
