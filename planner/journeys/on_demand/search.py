"""Finds the journeys with on-demand rides, and merges them into the list of timed ones.

An on-demand ride is the whole journey, or stands before a timed part, after it, or both. For each
of these kinds the engine is asked in turn for the earliest arrival, and for the latest departure
that still makes it. Times here are *signed*: negated where the search runs backwards.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from heapq import merge
from itertools import product
from typing import NamedTuple, Protocol

import numpy as np

from planner.engine.structures.buffers import NONE
from planner.engine.transit.access_egress import AccessEgress, AccessEgressByStop
from planner.engine.transit.flags import ALL, BEST
from planner.engine.transit.itinerary import Itinerary
from planner.engine.transit.request import SearchRequest
from planner.flex.runs import TOO_LATE, DatedRide, Runs
from planner.journeys.budget import within_budget
from planner.journeys.clock import local_time
from planner.journeys.on_demand.budget import may_share_tickets, priced
from planner.journeys.on_demand.hailing import with_hailing
from planner.journeys.on_demand.itinerary import OnDemandItinerary, joined
from planner.journeys.on_demand.legs import on_demand_journey
from planner.journeys.on_demand.points import RideFinder, ride_finder_for
from planner.journeys.query import JourneyQuery
from planner.model.service_days import DAY


class _Kind(NamedTuple):
    """The on-demand rides at the two ends of a timed part. None is a walk."""

    near: Runs | None  # where the search starts
    far: Runs | None
    is_mirrored: bool = False
    reserved: int = 0  # of a budget, for the rides

    def mirrored(self) -> _Kind:
        near, far = (runs.mirrored() if runs else None for runs in (self.far, self.near))
        return _Kind(near, far, not self.is_mirrored, self.reserved)


class TimedSearch(Protocol):
    def itineraries(self, k: int) -> list[Itinerary]: ...


def with_on_demand_rides(
    query: JourneyQuery,
    is_other_side: bool,
    k: int,
    search_of: Callable[[JourneyQuery, bool], TimedSearch],
) -> list[Itinerary]:
    """The first k itineraries of all kinds."""
    query, service = with_hailing(query), query.context.feed.on_demand
    timed = search_of(query, is_other_side)
    if not (service and len(service.windows.trip)):
        return timed.itineraries(k)
    return OnDemandSearch(query, is_other_side).merged(timed.itineraries(2 * k), k)


def ride_finder(query: JourneyQuery) -> RideFinder:
    return ride_finder_for(query.context, query.options)


def _signed(one: Itinerary, is_mirrored: bool) -> tuple[int, int]:
    """When it starts and ends."""
    return (-one.arrival, -one.departure) if is_mirrored else (one.departure, one.arrival)


class OnDemandSearch:
    def __init__(self, query: JourneyQuery, is_other_side: bool) -> None:
        self.query, self.is_other_side = query, is_other_side
        options, at = query.options, query.at
        self.is_mirrored = options.arrive_by != is_other_side
        self.first = at - options.horizon if options.arrive_by or is_other_side else at
        self.last = at + options.horizon if not options.arrive_by or is_other_side else at
        self.at = -at if self.is_mirrored else at
        direct = self._runs(True, True)
        if options.budget:
            direct = direct.take(direct.price <= options.budget.amount)
        self.direct = direct.mirrored() if self.is_mirrored else direct

    def _runs(self, from_origin: bool, to_destination: bool) -> Runs:
        query = self.query
        table = ride_finder(query).table(
            query.origin if from_origin else None, query.destination if to_destination else None
        )
        runs = table.runs(self.first, self.last, query.booked_at, int(from_origin))
        if budget := query.options.budget:
            return priced(runs, query.context.pricer(query.options.fares), budget.currency)
        return runs

    def _deadline(self, is_mirrored: bool) -> int:
        return -self.first if is_mirrored else self.last

    def merged(self, timed: list[Itinerary], k: int) -> list[Itinerary]:
        """The first k of all. `timed` must go on beyond k, as a deviated trip is listed once."""
        listed: list[Itinerary] = []
        is_on_demand: dict[tuple[tuple[int, int], ...], bool] = {}  # by the runs of a journey
        streams: list[Iterable[Itinerary]] = [timed, self._direct_rides()]
        streams += map(self._with_timed_part, self._kinds())
        for one in merge(*streams, key=self._rank):
            is_own = isinstance(one, OnDemandItinerary)
            if isinstance(one, OnDemandItinerary) and not self._is_useful(one, [*timed, *listed]):
                continue
            if is_on_demand.setdefault(self._vehicles(one), is_own) == is_own:
                listed.append(one)
            if len(listed) == k:
                break
        return listed

    def _rank(self, one: Itinerary) -> tuple[int, int, int]:
        start, end = _signed(one, self.is_mirrored)
        return end, one.vehicles, -start

    def _vehicles(self, one: Itinerary) -> tuple[tuple[int, int], ...]:
        """The trip and the service day of each."""
        feed, runs = self.query.context.feed, []
        for ride in one.rides:
            trip = feed.details.trip.item(ride.trip)
            zone = feed.zones[feed.routes.zone[feed.trips.route[trip]]]
            runs.append((trip, local_time(ride.day_start + DAY // 2, zone).toordinal()))
        if isinstance(one, OnDemandItinerary):
            runs += [self._run_of(ride) for ride in (one.before, one.after) if ride]
        return tuple(sorted(runs))

    def _run_of(self, dated: DatedRide) -> tuple[int, int]:
        return ride_finder(self.query).service.windows.trip.item(dated.ride.board), dated.day

    def _is_useful(self, one: OnDemandItinerary, others: list[Itinerary]) -> bool:
        budget = self.query.options.budget
        if budget and any(_is_same(one, other) for other in others):  # two kinds have found it
            return False
        if budget and not budget.allows(on_demand_journey(self.query, one).fare):
            return False
        return not self._is_beaten(one, others)

    def _is_beaten(self, one: OnDemandItinerary, others: list[Itinerary]) -> bool:
        options, (start, end) = self.query.options, _signed(one, self.is_mirrored)
        if options.listing == ALL:
            return False
        if one.rides and not options.filters.via and (self.direct.arrivals(start) <= end).any():
            return True
        return any(
            other.departure >= one.departure
            and other.arrival <= one.arrival
            and other.vehicles <= one.vehicles
            if other.vehicles
            else other.arrival - other.departure <= end - start
            for other in others
        )

    def _direct_rides(self) -> list[Itinerary]:
        """One for each trip and day, at the first moment that it can be had."""
        runs, deadline = self.direct, self._deadline(self.is_mirrored)
        if self.query.options.filters.via:
            return []
        arrivals, seen = runs.arrivals(self.at), set()
        if self.is_other_side:
            is_on_this_side = runs.earliest + runs.seconds <= self.at
            rows = np.flatnonzero(is_on_this_side).tolist()
            seen = {self._run_of(runs.dated(row, self.at)) for row in rows}
            arrivals = np.where(is_on_this_side, TOO_LATE, runs.earliest + runs.seconds)
        found: list[Itinerary] = []
        for row in np.lexsort((runs.seconds, arrivals))[: (arrivals <= deadline).sum()].tolist():
            dated = runs.dated(row, arrivals.item(row))
            if self._run_of(dated) not in seen:
                seen.add(self._run_of(dated))
                found.append(joined(dated, None, None))
        return sorted(found, key=self._rank)

    def _kinds(self) -> list[_Kind]:
        most = self.query.options.max_transfers
        if not most or not len(self.query.context.feed.network.call_stop):
            return []
        before, after = self._runs(True, False), self._runs(False, True)
        kinds = [_Kind(before, None)] * bool(len(before.ride))
        kinds += [_Kind(None, after)] * bool(len(after.ride))
        kinds += [_Kind(before, after)] * (len(kinds) == 2 and most > 1)
        if self.query.options.budget:
            kinds = [own for kind in kinds for own in self._by_price(kind)]
        return [kind.mirrored() if self.is_mirrored else kind for kind in kinds]

    def _by_price(self, kind: _Kind) -> Iterator[_Kind]:
        """For each price of its rides: the kind with those that cost no more."""
        context, options = self.query.context, self.query.options
        assert options.budget
        prices = [np.unique(runs.price).tolist() if runs else [0] for runs in kind[:2]]
        for pair in product(*prices):
            if sum(pair) <= options.budget.amount:
                near, far = (
                    runs.take(runs.price <= price) if runs else None
                    for runs, price in zip(kind[:2], pair, strict=True)
                )
                yield _Kind(near, far, reserved=sum(pair))
        if may_share_tickets(context.pricer(options.fares)):
            yield kind  # in case the rides add nothing to the fare

    def _with_timed_part(self, kind: _Kind) -> Iterator[Itinerary]:
        """Those that no other of the kind beats on departure and arrival."""
        back, start, deadline = kind.mirrored(), self.at, self._deadline(kind.is_mirrored)
        if self.is_other_side:  # go on from the first journey of this side
            end = self._deadline(back.is_mirrored)
            nearest = self._earliest(back, -self.at, end)
            start = _signed(nearest, kind.is_mirrored)[0] + 1 if nearest else -end
        while found := self._earliest(kind, start, deadline):
            found = self._earliest(back, -_signed(found, kind.is_mirrored)[1], -start) or found
            yield found
            start = _signed(found, kind.is_mirrored)[0] + 1

    def _earliest(self, kind: _Kind, start: int, deadline: int) -> Itinerary | None:
        """The engine takes each ride at the far end to be ready at once, which gives a bound.

        Where the ride is not, its stop is settled and the engine is asked again without it.
        """
        near, far, is_mirrored, _ = kind
        access, egress = self._walks(not is_mirrored), self._walks(is_mirrored)
        if near:
            access = _as_access(near.least_by_stop(near.arrivals(start)), start, deadline)
        soonest = far.least_by_stop(far.arrivals(start)) if far else {}
        if far:
            seconds = far.least_by_stop(np.where(far.latest >= start, far.seconds, TOO_LATE))
            egress = _as_access({s: seconds[s] for s in soonest if soonest[s] <= deadline})
        best = None
        while access and egress and (timed := self._timed(kind, access, egress, start, deadline)):
            whole = self._completed(kind, timed)
            if whole and (end := _signed(whole, is_mirrored)[1]) <= deadline:
                best, deadline = whole, end - 1
            if not far or _signed(timed, is_mirrored)[1] > deadline:
                break
            del egress[timed.rides[0].from_stop if is_mirrored else timed.rides[-1].to_stop]
            egress = {stop: way for stop, way in egress.items() if soonest[stop] <= deadline}
        return best

    def _walks(self, is_origin: bool) -> AccessEgressByStop:
        query = self.query
        place, options = query.origin if is_origin else query.destination, query.options
        return query.context.networks.ways_to_stops(place, options, is_origin)

    def _timed(
        self, kind: _Kind, access: AccessEgressByStop, egress: AccessEgressByStop, *span: int
    ) -> Itinerary | None:
        context, options, is_mirrored = self.query.context, self.query.options, kind.is_mirrored
        if span[0] > span[1]:
            return None
        forwards = context.clock.span(self.first, self.last)
        days = forwards.mirrored if is_mirrored else forwards
        start, deadline = (days.clock(-time if is_mirrored else time) for time in span)
        vehicles = options.max_transfers + 1 - bool(kind.near) - bool(kind.far)
        request = SearchRequest(
            access, egress, start, deadline, 1, BEST, vehicles, via=options.filters.via
        )
        transfers = context.networks.transfers(options.walk, options.min_transfer, is_mirrored)
        router = context.networks.router(options.filters, is_mirrored)
        search = partial(router.itineraries, transfers, days)
        if budget := options.budget:
            left = budget._replace(amount=budget.amount - kind.reserved)
            query = self.query._replace(options=options._replace(budget=left))
            return next(iter(within_budget(query, request, forwards, is_mirrored, search)), None)
        return next(iter(search(request)), None)

    def _completed(self, kind: _Kind, timed: Itinerary) -> Itinerary | None:
        """With the rides that fit the timed part most closely, if there are any."""
        forwards = kind.mirrored() if kind.is_mirrored else kind
        first, last = timed.rides[0], timed.rides[-1]
        before = after = None
        if forwards.near:
            before = forwards.near.mirrored().first_at(first.from_stop, -first.departure)
        if forwards.far:
            after = forwards.far.first_at(last.to_stop, last.arrival)
        if (forwards.near and not before) or (forwards.far and not after):
            return None
        return joined(before[1] if before else None, timed, after[1] if after else None)


def _is_same(one: OnDemandItinerary, other: Itinerary) -> bool:
    is_own = isinstance(other, OnDemandItinerary)
    return is_own and one == other and vars(one) == vars(other)


def _as_access(
    times: dict[int, int], start: int = 0, deadline: int = TOO_LATE
) -> AccessEgressByStop:
    return {
        stop: AccessEgress(stop, time - start, 0, NONE)
        for stop, time in times.items()
        if time <= deadline
    }
