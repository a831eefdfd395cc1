"""The tariffs of a network as one automaton over integers, for the searches within a budget."""

from __future__ import annotations

import threading
from collections.abc import Hashable, Mapping, Sequence
from copy import copy
from functools import cache
from typing import TYPE_CHECKING, Generic, NamedTuple, TypeVar

import numpy as np

from planner.engine.arrays import IntArray, ints, offsets
from planner.engine.budget.automaton import FareEvent, FareMove, LeastTickets, Periods
from planner.engine.budget.events import (
    ALIGHTING,
    FINISHING,
    MOST_TIMERS,
    PASSING,
    STAYING_SEATED,
)
from planner.engine.transit.service_days import ServiceDays
from planner.errors import QueryError
from planner.fares.tariff import NOTHING, Event, Move, Timer

if TYPE_CHECKING:
    from planner.fares.pricer import Pricer

Item = TypeVar("Item", bound=Hashable)

_NO_PERIODS = Periods(*(ints([]) for _ in Periods._fields))
_LONGEST_TIMER = 1 << 29  # seconds, which no search spans


class _Numbering(Generic[Item]):
    """Numbers things as they turn up, for any number of threads."""

    def __init__(self, first: Item) -> None:
        self.items, self._numbers, self._lock = [first], {first: 0}, threading.Lock()

    def number(self, item: Item) -> int:
        with self._lock:
            number = self._numbers.setdefault(item, len(self.items))
            if number == len(self.items):
                self.items.append(item)
            return number


class _FeedState(NamedTuple):
    state: Hashable
    timers: tuple[Timer, ...]


class _State(NamedTuple):
    feeds: tuple[_FeedState, ...]
    riding: int = 0  # the feed of the ride under way; 0 between rides


class NetworkAutomaton:
    """A `FareAutomaton` in one currency. Its timers are those of each feed in turn."""

    def __init__(self, pricer: Pricer, currency: str) -> None:
        self._feed = pricer.feed
        self._tariffs = tariffs = [pricer.tariff(i, currency) for i in range(len(self._feed.fares))]
        # Places are numbered within a feed, so with several feeds each stop is its own.
        self.stop_place = ints(np.arange(len(self._feed.stops.lat)))
        if len(tariffs) == 1:
            self.stop_place = tariffs[0].stop_place
        self.alighting_place, self._stop_zone = self.stop_place, self._feed.stops.zone
        self._classes = _Numbering((-1, -1))
        routes = zip(pricer.route_feed, pricer.route_class, strict=True)
        self.line_class = ints([self._classes.number(route) for route in routes])
        self.most_timers = sum(tariff.most_timers for tariff in tariffs)
        if self.most_timers > MOST_TIMERS:
            raise QueryError(
                "These fares have too many different time limits for `max_fare`. Leave it out."
            )
        self.reads_passed_stops = any(tariff.reads_passed_stops for tariff in tariffs)
        self.more_time_never_costs = all(tariff.more_time_never_costs for tariff in tariffs)
        self.arrival_time_matters = any(tariff.arrival_time_matters for tariff in tariffs)
        self.has_refunds = any(tariff.has_refunds for tariff in tariffs)
        self.tickets_end_with_rides = all(tariff.tickets_end_with_rides for tariff in tariffs)
        self._states = _Numbering(_State(tuple(_FeedState(one.start, ()) for one in tariffs)))
        self._closing_costs = cache(self._find_closing_costs)
        self._periods = _Numbering((NOTHING,) * len(tariffs))

    def least_tickets(self) -> LeastTickets | None:
        """With several feeds, a ticket of one may span the rides of another."""
        return self._tariffs[0].least_tickets() if len(self._tariffs) == 1 else None

    def with_points(self, before: IntArray, after: IntArray) -> NetworkAutomaton:
        """With more stops, at which one boards as at those `before` and alights as at `after`."""
        own, count = copy(self), len(self._stop_zone)
        own.stop_place = np.append(self.stop_place[:count], self.stop_place[before])
        own.alighting_place = np.append(self.stop_place[:count], self.stop_place[after])
        own._stop_zone = np.append(self._stop_zone, self._stop_zone[before])
        return own

    def moves(self, state: int, event: FareEvent) -> Sequence[FareMove]:
        kind, place, line_class, period, expired = event
        if kind == ALIGHTING and (costs := self._closing_costs(state)) is not None:
            return [FareMove(0, costs[place], ())] if place in costs else []
        feeds, feed = self._states.items[state]
        if kind == FINISHING:
            dues = [t.finish(own.state) for t, own in zip(self._tariffs, feeds, strict=True)]
            return [] if None in dues else [FareMove(0, sum(filter(None, dues)), ())]
        route_class = -1
        if kind <= STAYING_SEATED:
            feed, route_class = self._classes.items[max(line_class, 0)]
            if feed < 0:
                return []
        tariff, (own, timers) = self._tariffs[feed], feeds[feed]
        if len(feeds) > 1:
            place = tariff.stop_place.item(place)
        if kind == PASSING:
            return [self._numbered(feeds, feed, Move(tariff.pass_by(own, place)), feed)]
        lapsed = NOTHING
        if expired:
            first = sum(len(other.timers) for other in feeds[:feed])
            lapsed = frozenset(one for i, one in enumerate(timers, first) if expired >> i & 1)
        groups = self._periods.items[period][feed]
        seen = Event(place, route_class, kind == STAYING_SEATED, groups, lapsed, kind == ALIGHTING)
        if kind > STAYING_SEATED:
            return [self._numbered(feeds, feed, move, 0) for move in tariff.alight(own, seen)]
        return [self._numbered(feeds, feed, move, feed) for move in tariff.board(own, seen)]

    def _find_closing_costs(self, state: int) -> Mapping[int, int] | None:
        (own, _), *others = self._states.items[state].feeds
        return None if others else self._tariffs[0].closing_costs(own)

    def _numbered(
        self, feeds: tuple[_FeedState, ...], feed: int, move: Move[Hashable], riding: int
    ) -> FareMove:
        timers = feeds[feed].timers
        sources: list[int] = []
        if self.most_timers:
            sources = [~i for i in range(sum(len(one.timers) for one in feeds))]
        if move.timers is not None and self.most_timers:
            first = sum(len(other.timers) for other in feeds[:feed])
            sources[first : first + len(timers)] = [
                ~(first + timers.index(old)) if old else min(timer.seconds, _LONGEST_TIMER)
                for timer, old in move.timers
            ]
            timers = tuple(timer for timer, _ in move.timers)
        after = (*feeds[:feed], _FeedState(move.state, timers), *feeds[feed + 1 :])
        return FareMove(self._states.number(_State(after, riding)), move.cost, sources)

    def periods(self, days: ServiceDays) -> Periods:
        if not any(tariff.clock for tariff in self._tariffs):
            return _NO_PERIODS
        spans = [self._spans(days.zero, days.zero + days.end, zone) for zone in self._feed.zones]
        start, period = zip(*(span for own in spans for span in own), strict=True)
        first = offsets([len(own) for own in spans])
        return Periods(self._stop_zone, first, ints(np.array(start) - days.zero), ints(period))

    def _spans(self, first: int, last: int, zone: str) -> list[tuple[int, int]]:
        """The start and the period of each."""
        clocks = [tariff.clock for tariff in self._tariffs]
        changes = {m for clock in clocks if clock for m in clock.changes(first, last, zone)}
        return [
            (
                moment,
                self._periods.number(
                    tuple(clock.groups_at(moment, zone) if clock else NOTHING for clock in clocks)
                ),
            )
            for moment in sorted({first} | {one for one in changes if first < one <= last})
        ]
