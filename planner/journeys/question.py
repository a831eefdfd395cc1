"""One query, resolved: it asks the engine and turns the answer into journeys."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

from planner import limits
from planner.engine.buffers import NEVER
from planner.engine.schedule.request import RawRide, RawRoute, Request
from planner.engine.schedule.router import SearchTooLarge
from planner.errors import QueryError
from planner.gtfs.model import Feed
from planner.info import FeedInfo
from planner.journeys.clock import Clock, Span, local_time
from planner.journeys.journey import Journey
from planner.journeys.legs import LegMaker
from planner.journeys.options import Options
from planner.journeys.rides import Ride, RideReader
from planner.journeys.views import Views
from planner.places.ends import Walk, direct_walk
from planner.places.finder import Place, PlaceFinder


class Context(NamedTuple):
    """What the queries on one timetable share."""

    places: PlaceFinder
    clock: Clock
    views: Views
    reader: RideReader


def context_for(feed: Feed, info: FeedInfo) -> Context:
    places = PlaceFinder(feed)
    return Context(places, Clock(feed, info), Views(feed), RideReader(feed, places.stops))


@dataclass(frozen=True)
class Question:
    context: Context
    origin: Place
    destination: Place
    at: int  # seconds since 1970
    options: Options

    @property
    def is_one_place(self) -> bool:
        origin, destination = self.origin, self.destination
        return origin.stop == destination.stop or not set(origin.numbers).isdisjoint(
            destination.numbers
        )

    def page(self, number: int) -> list[Journey]:
        """Page 0 is the first k of the list, and higher pages go on with it.

        Lower pages hold the journeys on the other side of the query's time, the nearest first.
        The two lists share no journey, and each is cut from a longer one, so none is missed.
        """
        k, is_beyond = self.options.k, number < 0
        skipped = k * (-number - 1 if is_beyond else number)
        if skipped + k > limits.JOURNEYS:
            raise QueryError(
                f"That page is past the limit of {limits.JOURNEYS:,} journeys. Ask at another time."
            )
        if self.is_one_place and not self.options.filters.via:
            return []
        journeys = _Search(self, is_beyond).journeys(skipped + k)[skipped:]
        if is_beyond and self.options.arrive_by:
            journeys.sort(key=lambda j: (-j.departure.timestamp(), j.transfers, j.arrival))
        elif is_beyond:
            journeys.sort(key=lambda j: (j.arrival, j.transfers, -j.departure.timestamp()))
        return journeys


class _Search:
    """One run of the engine, forwards or on the mirrored network."""

    def __init__(self, question: Question, is_beyond: bool) -> None:
        self.question, self.is_beyond = question, is_beyond
        options, views, at = question.options, question.context.views, question.at
        self.is_mirrored = options.arrive_by != is_beyond
        self.leaving = views.ends(question.origin, options.walk, options.max_access, True)
        self.arriving = views.ends(question.destination, options.walk, options.max_access, False)
        places, ends = (question.origin, question.destination), (self.leaving, self.arriving)
        self.legs = LegMaker(question.context.reader, views.walking(options.walk), places, ends)
        # Beyond the query's time, journeys still compete with those on this side of it.
        self.first = at - options.horizon if options.arrive_by or is_beyond else at
        self.last = at + options.horizon if not options.arrive_by or is_beyond else at
        self.span: Span = question.context.clock.span(self.first, self.last)

    def _clock(self, seconds: int) -> int:
        time = seconds - self.span.zero
        return self.span.days.end + 1 - time if self.is_mirrored else time

    def _seconds(self, time: int) -> int:
        return self.span.zero + (self.span.days.end + 1 - time if self.is_mirrored else time)

    def journeys(self, k: int) -> list[Journey]:
        walk = self._direct_walk()
        routes = self._routes(k, walk)
        journeys = [self._journey(route) for route in routes]
        if walk and not self.is_beyond and walk.seconds <= self.question.options.horizon:
            walk_ends = self._clock(self.question.at) + walk.seconds
            journeys.insert(sum(route[1] < walk_ends for route in routes), self._on_foot(walk))
        return journeys[:k]

    def _direct_walk(self) -> Walk | None:
        question, options = self.question, self.question.options
        if options.filters.via:
            return None
        walking = question.context.views.walking(options.walk)
        places, ends = (question.origin, question.destination), (self.leaving, self.arriving)
        return direct_walk(walking, places, ends, options.max_access)

    def _routes(self, k: int, walk: Walk | None) -> list[RawRoute]:
        options, views, mirrored = (
            self.question.options,
            self.question.context.views,
            self.is_mirrored,
        )
        start, deadline = sorted((self._clock(self.first), self._clock(self.last)))
        request = Request(
            origin=(self.arriving if mirrored else self.leaving).as_list,
            destination=(self.leaving if mirrored else self.arriving).as_list,
            start=start,
            deadline=deadline,
            k=k,
            listing=options.listing,
            max_vehicles=options.max_transfers + 1,
            slack=options.slack,
            change_cost=options.change_cost,
            walk_time=walk.seconds if walk else NEVER,
            needs_via=bool(options.filters.via),
            listed_after=self._clock(self.question.at) if self.is_beyond else 0,
        )
        changes = views.changes(options.walk, options.min_transfer, mirrored)
        days = self.span.mirrored_days if mirrored else self.span.days
        try:
            return views.router(options.filters, mirrored).routes(changes, days, request)
        except SearchTooLarge:
            raise QueryError(
                "This search needs more memory than is allowed. "
                "Lower k, slack, horizon or max-transfers."
            ) from None

    def _journey(self, route: RawRoute) -> Journey:
        start, end, vehicles, metres, rides = route
        departure, arrival = self._seconds(start), self._seconds(end)
        if self.is_mirrored:
            departure, arrival = arrival, departure
        return Journey(
            local_time(departure, self.question.origin.stop.time_zone),
            local_time(arrival, self.question.destination.stop.time_zone),
            vehicles - 1,
            metres,
            lambda: self.legs.of_rides(self._rides(rides), departure),
        )

    def _on_foot(self, walk: Walk) -> Journey:
        at = self.question.at
        leg = self.legs.of_walk(walk, at - walk.seconds if self.is_mirrored else at)
        return Journey(leg.departure, leg.arrival, 0, walk.metres, (leg,))

    def _rides(self, raw: list[RawRide]) -> list[Ride]:
        reader = self.question.context.reader
        if not self.is_mirrored:
            return [
                Ride(reader, t, self._seconds(day), b, a, seated) for t, day, b, a, seated in raw
            ]
        trips, calls = len(reader.trip_start) - 1, len(reader.call_stop) - 1
        # In the mirror, the flag is on the ride that is left by staying seated.
        seated = [ride[4] for ride in raw[1:]] + [False]
        return [
            Ride(reader, trips - trip, self._seconds(day), calls - alight, calls - board, is_seated)
            for (trip, day, board, alight, _), is_seated in zip(raw, seated, strict=True)
        ][::-1]
