"""Searching with hail-and-ride: the usual search, on a network with calls between the stops."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import lru_cache, partial
from typing import TYPE_CHECKING, NamedTuple
from weakref import WeakKeyDictionary, proxy

from planner import limits
from planner.engine.arrays import ints
from planner.engine.structures.buffers import NONE
from planner.engine.transit.access_egress import AccessEgress, AccessEgressByStop
from planner.engine.transit.itinerary import Itinerary, Ride
from planner.engine.transit.request import SearchRequest
from planner.engine.transit.router import Router
from planner.engine.transit.service_days import ServiceDays
from planner.engine.transit.transfers import Transfers
from planner.flex.booking import BookingTerms
from planner.flex.hail_network import HailNetwork
from planner.flex.hail_walks import HailWalks
from planner.journeys.access_egress import linked_coordinates
from planner.journeys.clock import local_time
from planner.journeys.filters import Filters, filtered_network
from planner.journeys.network_cache import NetworkCache
from planner.journeys.on_demand.itinerary import HailedItinerary, HailWalk
from planner.journeys.query import JourneyQuery
from planner.model.feed import Feed
from planner.model.on_demand import HailAndRide
from planner.model.service_days import DAY
from planner.places.finder import Place
from planner.transfers.walk_measurer import Reach
from planner.transfers.walk_router import WalkOptions

if TYPE_CHECKING:
    from planner.engine.budget.router import BudgetRouter

_HAILING: WeakKeyDictionary[NetworkCache, Hailing] = WeakKeyDictionary()


def with_hailing(query: JourneyQuery) -> JourneyQuery:
    """The query on the network with hail points, if either of its places is near one."""
    context, options = query.context, query.options
    hailing = hailing_of(context.networks)
    ends = (query.origin, True), (query.destination, False)
    if hailing is None or not any(
        hailing.ways(place, options.walk, options.max_access, is_origin)
        for place, is_origin in ends
    ):
        return query
    return query._replace(context=context._replace(networks=hailing.networks(query.booked_at)))


def hailing_of(networks: NetworkCache) -> Hailing | None:
    """None if the feed has no hail-and-ride."""
    service = networks.feed.on_demand
    if not (service and service.hail_and_ride):
        return None
    if networks not in _HAILING:
        _HAILING[networks] = Hailing(proxy(networks), service.hail_and_ride)
    return _HAILING[networks]


class Hailing:
    """What is kept between queries for the hail-and-ride of one network."""

    def __init__(self, plain: NetworkCache, hail: HailAndRide) -> None:
        self._plain, self.feed, self.hail = plain, plain.feed, hail
        self._budget_routers: dict[object, BudgetRouter] = {}
        own = proxy(self)  # a cycle would keep the arrays of each live network for long
        self.points = lru_cache(maxsize=1)(partial(HailNetwork, plain.feed, hail))
        self.ways = lru_cache(maxsize=1 << 10)(partial(Hailing._ways, own))
        self.router = lru_cache(maxsize=8)(partial(Hailing._router, own))
        self.transfers = lru_cache(maxsize=8)(partial(Hailing._transfers, own))
        self._walks = lru_cache(maxsize=8)(partial(Hailing._new_walks, own))

    def networks(self, booked_at: int | None) -> NetworkCache:
        """Its routers answer in the feed's own numbers, so nothing else need know of points."""
        networks = object.__new__(NetworkCache)
        vars(networks).update(
            vars(self._plain),
            router=lambda *key: HailRouter(self, self.router(*key), booked_at),
            transfers=self.transfers,
            access_egress=lambda *key: self._plain.access_egress(*key) | self.ways(*key),
            budget_routers=self._budget_routers,
        )
        return networks

    def reach(
        self, places: Sequence[Place], walk: WalkOptions, max_access: float, is_origin: bool
    ) -> Reach:
        """The walks between places and points. Whoever names a stop means a stop, and has none."""
        router, walks = self._plain.walk_router(walk), self._walks(walk, is_origin)
        free = ints([number for number, place in enumerate(places) if not place.walk_stops])
        coordinates = linked_coordinates(router, [places[number] for number in free])
        reach = walks.within(coordinates, max_access)
        return reach._replace(start=free[reach.start])

    def _ways(
        self, place: Place, walk: WalkOptions, max_access: float, is_origin: bool
    ) -> AccessEgressByStop:
        if place.walk_stops:
            return {}
        _, point, seconds, metres = self.reach([place], walk, max_access, is_origin)
        stops = (point + self.feed.network.stop_count).tolist()
        rows = zip(stops, seconds.tolist(), metres.tolist(), strict=True)
        return {row[0]: AccessEgress(*row, NONE) for row in rows}

    def _new_walks(self, walk: WalkOptions, is_pickup: bool) -> HailWalks:
        return HailWalks(self.hail, self._plain.walk_router(walk), is_pickup)

    def _router(self, filters: Filters, mirrored: bool) -> Router:
        if filters.via:
            return self.router(filters.without(["via"]), mirrored)
        network = self.points().filtered(filtered_network(self.feed, filters))
        return Router(network.mirrored() if mirrored else network, self.points().station)

    def _transfers(self, walk: WalkOptions, min_transfer: int, mirrored: bool) -> Transfers:
        if mirrored:
            return self.transfers(walk, min_transfer, False).mirrored()
        return self.points().transfers(self._plain.transfers(walk, min_transfer, False))


class HailRouter:
    """Like a `Router`. It leaves out the journeys whose stops can no longer be booked."""

    def __init__(self, hailing: Hailing, router: Router, booked_at: int | None) -> None:
        self.hailing, self._router, self._booked_at = hailing, router, booked_at
        self.network = router.network

    def itineraries(
        self, transfers: Transfers, days: ServiceDays, request: SearchRequest
    ) -> list[Itinerary]:
        search = partial(self._router.itineraries, transfers, days)
        return self.bookable(search, request, days.is_mirrored)

    def bookable(
        self,
        search: Callable[[SearchRequest], list[Itinerary]],
        request: SearchRequest,
        is_mirrored: bool,
    ) -> list[Itinerary]:
        """The first k of a search on the network with points."""
        kept: list[Itinerary] = []
        asked = request
        while True:
            found = [self.restored(one) for one in search(asked)]
            closed = [self._unbookable(one) for one in found]
            usable = [one for one, points in zip(found, closed, strict=True) if not points]
            if len(usable) < request.k and len(found) == asked.k < limits.JOURNEYS:
                asked = asked._replace(k=4 * asked.k)
                continue
            if not any(closed) and not kept:
                return found[: request.k]
            kept += [one for one in usable if one not in kept]
            if not any(closed):
                return sorted(kept, key=partial(_rank, is_mirrored))[: request.k]
            # A journey that cannot be booked may have beaten one from a stop.
            gone = {self.hailing.points().stop_count + p for points in closed for p in points}
            access, egress = (
                {stop: way for stop, way in ways.items() if stop not in gone}
                for ways in (asked.access, asked.egress)
            )
            asked = request._replace(access=access, egress=egress)

    def restored(self, one: Itinerary) -> Itinerary:
        """In the feed's numbers."""
        points = self.hailing.points()
        rides = [points.restored(ride) for ride in one.rides]
        assert one.egress
        access = _restored_way(one.access, rides[0].from_stop, points.stop_count)
        egress = _restored_way(one.egress, rides[-1].to_stop, points.stop_count)
        kind = Itinerary if (access is one.access and egress is one.egress) else HailedItinerary
        return kind._make(one._replace(access=access, rides=rides, egress=egress))

    def _unbookable(self, one: Itinerary) -> list[int]:
        """The points at which it is too late to ask for a stop."""
        if self._booked_at is None:
            return []
        found = []
        for way, ride in ((one.access, one.rides[0]), (one.egress, one.rides[-1])):
            if isinstance(way, HailWalk):
                ends = (way.point, NONE) if way is one.access else (NONE, way.point)
                terms, day = hail_terms(self.hailing.feed, ride, *ends)
                if min([ride.departure - terms.notice, *terms.closings(day)]) < self._booked_at:
                    found += [way.point] * (max(terms.pickup_rule, terms.drop_off_rule) >= 0)
        return found


class DatedTerms(NamedTuple):
    terms: BookingTerms
    day: int  # the ride's service day, as an ordinal


def hail_terms(feed: Feed, ride: Ride, pickup: int, drop_off: int) -> DatedTerms:
    """For a ride between two points, either of which is NONE at a stop."""
    assert feed.on_demand
    hail = feed.on_demand.hail_and_ride
    assert hail
    zone = feed.zones[feed.routes.zone[feed.trips.route[feed.details.trip[ride.trip]]]]
    rules = [
        NONE if point == NONE else own.item(hail.stretch_of(point))
        for own, point in ((hail.pickup_rule, pickup), (hail.drop_off_rule, drop_off))
    ]
    terms = BookingTerms(feed.on_demand.rules, feed.calendar, rules[0], rules[1], zone)
    return DatedTerms(terms, local_time(ride.day_start + DAY // 2, zone).toordinal())


def _restored_way(way: AccessEgress, stop: int, stop_count: int) -> AccessEgress:
    if way.stop < stop_count:
        return way
    walk = HailWalk._make(way._replace(stop=stop))
    walk.point = way.stop - stop_count
    return walk


def _rank(is_mirrored: bool, one: Itinerary) -> tuple[int, int, int]:
    if is_mirrored:
        return -one.departure, one.vehicles, one.arrival
    return one.arrival, one.vehicles, -one.departure
