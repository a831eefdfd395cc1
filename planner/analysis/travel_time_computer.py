"""Travel times from origins to destinations, by the rules of a journey."""

from __future__ import annotations

import threading
from collections.abc import Sequence
from datetime import date
from functools import cached_property, partial
from typing import TYPE_CHECKING, NamedTuple, cast
from zoneinfo import ZoneInfo

import numpy as np

from planner import limits
from planner.analysis.access_egress import DirectWalks, PlaceWalks
from planner.analysis.budget import BudgetSearch, budget_matrix
from planner.analysis.headway_draws import DrawnSearch, HeadwayDraws, OneTimetableSearch
from planner.analysis.points import Points
from planner.engine.arrays import Array, IntArray, Mask, first_of, owners_of
from planner.engine.transit.access_egress import WALK, AccessEgressTable
from planner.engine.transit.matrix.many_to_many import ManyToMany, TransitData
from planner.errors import QueryError
from planner.journeys.clock import local_time
from planner.journeys.context import RoutingContext
from planner.journeys.search_options import SearchOptions
from planner.journeys.street_modes import TRANSIT
from planner.places.finder import Place

if TYPE_CHECKING:
    from planner.analysis.on_demand.ends import OnDemandEnds

Search = OneTimetableSearch | DrawnSearch


class Sampling(NamedTuple):
    at: int  # seconds since 1970
    minutes: int  # departures, one a minute
    percentiles: tuple[int, ...]
    zone: str | None = None  # if given, each origin leaves at the clock time that `at` has here
    draws: int = 0  # random timetables of the lines that keep only a headway
    seed: int = 0
    on_demand: bool = False  # such rides are used, if the feed has any


class TravelTimeComputer:
    """`options.horizon` is the longest travel time. NEVER stands for none within it."""

    def __init__(self, context: RoutingContext, options: SearchOptions, sampling: Sampling) -> None:
        self.context, self.options, self.sampling = context, options, sampling
        self.by = options.streets.by if options.streets else TRANSIT
        networks = context.networks
        walk_router = networks.roads().street_walker if self.by == WALK else networks.walk_router
        self.walk_router = walk_router(options.walk)
        self.uses_on_demand = bool(
            sampling.on_demand and context.feed.on_demand and self.by == TRANSIT
        )

    @cached_property
    def _draws(self) -> HeadwayDraws | None:
        feed, sampling = self.context.feed, self.sampling
        if not (sampling.draws and feed.details.is_inexact.any()):
            return None
        network = self.context.networks.router(self.options.filters, False).network
        return HeadwayDraws(feed, network, sampling.draws, sampling.seed)

    def draws(self) -> Sequence[int | None]:
        """The timetables that are sampled. None is the feed's own."""
        return [None] if self._draws is None else range(self.sampling.draws)

    def feed_calls(self) -> Array:
        """By call of the network that is searched: its number in the feed's."""
        if self._draws is None:
            return np.arange(len(self.context.feed.network.call_stop))
        return self._draws.feed_calls

    def search(self, targets: AccessEgressTable, zone: str) -> Search:
        """For one thread, and the origins in one time zone."""
        minutes = self.sampling.minutes
        if minutes * (len(targets.first) - 1) > limits.WINDOW_CELLS:
            raise QueryError(
                "That is too many destinations for so long a window. Shorten `window`."
            )
        at, vehicles = self.moment(zone), self.options.max_transfers + 1

        def search_of(draw: int | None) -> OneTimetableSearch:
            if self.uses_on_demand:
                from planner.analysis.on_demand.search import OnDemandSearch

                return OnDemandSearch(self, at, draw, targets)
            if self.options.budget:
                return BudgetSearch(budget_matrix(self, at, draw), targets)
            data = partial(self.transit_data, at, draw)
            return ManyToMany(data, targets, at, minutes, self.options.horizon, vehicles)

        if self._draws is None:
            return search_of(None)
        return DrawnSearch(search_of, self.sampling.draws, minutes, len(targets.first) - 1)

    @property
    def day(self) -> date:
        return local_time(self.sampling.at, self.sampling.zone or self.context.feed.zones[0]).date()

    def moment(self, zone: str) -> int:
        """The time asked, for origins in this time zone."""
        at, asked_in = self.sampling.at, self.sampling.zone or zone
        if asked_in == zone:
            return at
        return int(local_time(at, asked_in).replace(tzinfo=ZoneInfo(zone)).timestamp())

    def transit_data(self, at: int, draw: int | None, mirrored: bool) -> TransitData:
        """To arrive by a time is to leave at it on the mirrored network, so the two swap."""
        options, networks = self.options, self.context.networks
        length, mirrored = (
            60 * self.sampling.minutes + options.horizon,
            mirrored != options.arrive_by,
        )
        start = at - length if options.arrive_by else at
        days = self.context.clock.span(start, start + length)
        if draw is None or self._draws is None:
            network = networks.router(options.filters, mirrored).network
        else:
            network = self._draws.network(draw)
            network = network.mirrored() if mirrored else network
        transfers = networks.transfers(options.walk, options.min_transfer, mirrored)
        return network, transfers, days.mirrored if mirrored else days

    def walks(self, places: Sequence[Place]) -> PlaceWalks:
        if self.options.streets:
            from planner.analysis.roads.ends import place_rides

            return place_rides(self, places)
        if self.uses_on_demand:
            from planner.analysis.on_demand.ends import OnDemandWalks

            return OnDemandWalks(self.context, self.options, places)
        return PlaceWalks(self.walk_router, self.options, places)

    def ends(self, places: Sequence[Place], is_origin: bool) -> AccessEgressTable:
        return self.walks(places).ends(is_origin)

    def percentiles(self, seconds: IntArray) -> IntArray:
        """Over the last axis, which it sorts; by nearest rank, so each is a real journey's time."""
        minutes = seconds.shape[-1]
        if minutes > 1:
            seconds.sort(axis=-1)
        ranks = [max(-(-share * minutes // 100), 1) - 1 for share in self.sampling.percentiles]
        return seconds[..., ranks] if len(ranks) > 1 else seconds[..., ranks[0], None]

    def are_in_reach(self, places: Sequence[Place], is_origin: bool) -> Mask:
        """Of a stop; or of a street, if one goes all the way on streets."""
        if self.by == TRANSIT:
            return self.have_a_stop(self.ends(places, is_origin))
        from planner.analysis.roads.destinations import are_on_map

        return are_on_map(self, places, is_origin)

    def have_a_stop(self, ends: AccessEgressTable) -> Mask:
        is_served = self.walk_router.transfer_model.index.is_served[ends.stop]
        have = np.diff(first_of(owners_of(ends.first)[is_served], len(ends.first) - 1)) > 0
        return have | cast("OnDemandEnds", ends).are_served if self.uses_on_demand else have


class Destinations:
    """With `is_reversed`, travellers start at these points, and end at what are called origins."""

    def __init__(
        self,
        travel: TravelTimeComputer,
        points: Points,
        origins: Points | None = None,
        threads: int = 1,
        is_reversed: bool = False,
    ) -> None:
        self.travel, self._local, self._is_reversed = travel, threading.local(), is_reversed
        self._places, self._walks = points.places, travel.walks(points.places)
        self.arriving = self._walks.ends(is_reversed, threads)
        # Where walks are the same both ways, these places need no more search as origins.
        is_symmetric = travel.walk_router.measurer.is_symmetric and not travel.uses_on_demand
        is_symmetric &= not travel.options.streets
        self._are_origins = bool(
            is_symmetric and origins and _are_same_coordinates(origins, points)
        )
        self.out_of_reach = np.flatnonzero(~travel.have_a_stop(self.arriving)).tolist()

    def block(self, origins: Points, rows: slice) -> tuple[IntArray, Mask]:
        """[origin, percentile, destination], and which origins reach a stop. For any thread."""
        travel, zones = self.travel, [origin.stop.time_zone for origin in origins.places[rows]]
        ends, (start, end, walk) = self.leaving(origins, rows)
        shape = len(zones), len(travel.sampling.percentiles), len(self.arriving.first) - 1
        seconds = np.empty(shape, dtype=np.int32)
        for zone in dict.fromkeys(zones):
            waiting = np.flatnonzero([own == zone for own in zones])
            if travel.options.arrive_by:
                seconds[waiting] = self._backwards(zone, ends.of(waiting))
                continue
            for some in self._search(zone).travel_times(ends.of(waiting)):
                done, waiting = waiting[: len(some)], waiting[len(some) :]
                seconds[done] = travel.percentiles(some).transpose(0, 2, 1)
        seconds[start, :, end] = np.minimum(seconds[start, :, end], walk[:, None])
        return seconds, travel.have_a_stop(ends)

    def leaving(self, origins: Points, rows: slice) -> tuple[AccessEgressTable, DirectWalks]:
        """The walks from some origins: to the stops, and straight to the destinations."""
        is_all = origins.places is self._places and rows == slice(0, len(self._places))
        walks = self._walks if is_all else self.travel.walks(origins.places[rows])
        if self._is_reversed:
            end, start, seconds = self._walks.direct_to(walks)
            direct = DirectWalks(start, end, seconds)
        else:
            direct = walks.direct_to(self._walks)
        if self._are_origins:
            return self.arriving.of(np.arange(rows.start, rows.stop)), direct
        return walks.ends(not self._is_reversed), direct

    def each_minute(self, origin: Place) -> IntArray:
        """[minute, destination]. With `arrive_by`, the minutes count back from the time asked."""
        walks, zone = self.travel.walks([origin]), origin.stop.time_zone
        if self.travel.options.arrive_by:
            found = self.travel.search(walks.ends(True), zone).travel_times(self.arriving)
            seconds: IntArray = np.concatenate(list(found))[:, 0].T
        else:
            seconds = next(self._search(zone).travel_times(walks.ends(True)))[0].T
        _, end, walk = walks.direct_to(self._walks)
        seconds[:, end] = np.minimum(seconds[:, end], walk)
        return seconds

    def _backwards(self, zone: str, leaving: AccessEgressTable) -> IntArray:
        """[origin, percentile, destination], by searches from the destinations."""
        found = self.travel.search(leaving, zone).travel_times(self.arriving)
        # Each is copied, as a view would keep the times of all its minutes.
        parts = [self.travel.percentiles(some).copy() for some in found]
        return np.concatenate(parts).transpose(1, 2, 0)

    def _search(self, zone: str) -> Search:
        searches: dict[str, Search] = vars(self._local)
        if zone not in searches:
            searches[zone] = self.travel.search(self.arriving, zone)
        return searches[zone]


def _are_same_coordinates(one: Points, other: Points) -> bool:
    if any(place.numbers for place in one.places + other.places):
        return False
    return np.array_equal(one.positions(), other.positions())
