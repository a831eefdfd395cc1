"""The journeys within `max_fare`."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from itertools import count
from typing import TYPE_CHECKING

from planner.engine.arrays import IntArray
from planner.engine.budget.router import BudgetRequest, BudgetRouter
from planner.engine.transit.flags import ALL, BEST, DISTINCT
from planner.engine.transit.itinerary import Itinerary
from planner.engine.transit.network import TransitNetwork
from planner.engine.transit.request import SearchRequest
from planner.engine.transit.service_days import ServiceDays
from planner.fares.choice import FareChoice
from planner.journeys.context import RoutingContext
from planner.journeys.filters import Filters
from planner.journeys.prices import price_of_rides
from planner.journeys.query import JourneyQuery
from planner.model.feed import Feed

if TYPE_CHECKING:
    from planner.journeys.on_demand.hailing import HailRouter

MORE_OF_ALL = 200  # journeys of the plain list `all` that are tried before a search by fare
MOST_ROUTERS = 8  # that are kept for one network


def within_budget(
    query: JourneyQuery,
    request: SearchRequest,
    days: ServiceDays,
    is_mirrored: bool,
    unlimited: Callable[[SearchRequest], list[Itinerary]],
) -> list[Itinerary]:
    """The first k. `unlimited` is the plain search, which is far quicker and often enough.

    `is_mirrored` is said of the request's clock. `days` are never mirrored.
    """
    context, options = query.context, query.options
    assert options.budget is not None
    is_affordable = partial(_is_affordable, query)
    fastest = unlimited(request)
    if not fastest and (request.listing == ALL or not request.listed_after):
        return []
    if request.listing == ALL and (found := _among_all(fastest, request, is_affordable, unlimited)):
        return found
    # In `distinct`, or on the other side of the query's time, an unlisted journey may be too dear
    # and have beaten one that is not.
    known = [*filter(is_affordable, fastest)]
    if request.listing == BEST and not request.listed_after and len(known) == len(fastest):
        return fastest
    end = _likely_end(fastest, request, days.mirrored if is_mirrored else days)
    wanted = BudgetRequest(request, is_mirrored, options.budget.amount, is_affordable, end, known)
    filters = options.filters._replace(via=frozenset())
    router = _router(context, filters, options.fares, options.budget.currency)
    transfers = context.networks.transfers(options.walk, options.min_transfer, False)
    if hail := _hail_router(context, filters):
        wanted = wanted._replace(is_affordable=lambda one: is_affordable(hail.restored(one)))
        return hail.bookable(
            lambda own: router.itineraries(transfers, days, wanted._replace(search=own)),
            request,
            is_mirrored,
        )
    return router.itineraries(transfers, days, wanted)


def _hail_router(context: RoutingContext, filters: Filters) -> HailRouter | None:
    """Only if the query is on the network with the points of hail-and-ride."""
    if not context.feed.on_demand:
        return None
    from planner.journeys.on_demand.hailing import HailRouter

    router: object = context.networks.router(filters, False)
    return router if isinstance(router, HailRouter) else None


def _is_affordable(query: JourneyQuery, itinerary: Itinerary) -> bool:
    assert query.options.budget is not None
    return query.options.budget.allows(price_of_rides(query, itinerary.rides, count()).fare)


def _among_all(
    fastest: list[Itinerary],
    request: SearchRequest,
    is_affordable: Callable[[Itinerary], bool],
    unlimited: Callable[[SearchRequest], list[Itinerary]],
) -> list[Itinerary]:
    """In the list `all` no journey removes another. Empty if its start does not hold the answer."""
    if all(map(is_affordable, fastest)):
        return fastest
    longer = unlimited(request._replace(k=request.k + MORE_OF_ALL))
    found = list(filter(is_affordable, longer))
    is_whole = len(longer) < request.k + MORE_OF_ALL
    return found[: request.k] if is_whole or len(found) >= request.k else []


def _likely_end(fastest: list[Itinerary], request: SearchRequest, days: ServiceDays) -> int:
    """The time by which the list is final if the budget changes nothing."""
    if len(fastest) < request.k:
        return request.deadline
    cost = request.change_cost * (request.listing == DISTINCT)
    ends = (days.clock(one.departure if days.is_mirrored else one.arrival) for one in fastest)
    return max(end + (one.vehicles - 1) * cost for end, one in zip(ends, fastest, strict=True))


def _router(
    context: RoutingContext, filters: Filters, choice: FareChoice, currency: str
) -> BudgetRouter:
    routers = context.networks.budget_routers
    key = filters, choice, currency
    if (router := routers.get(key)) is None:
        feed, network = context.feed, context.networks.router(filters, False).network
        fares, station = context.pricer(choice).automaton(currency), feed.stops.station
        trips = feed.details.trip
        if hail := _hail_router(context, filters):
            points = hail.hailing.points()
            fares, station = fares.with_points(*points.stops_around), points.station
            trips = trips[points.old_trip]
        network = _with_priced_trips(feed, network, trips)
        if len(routers) >= MOST_ROUTERS:
            routers.clear()
        router = routers[key] = BudgetRouter(network, station, fares)
    return router


def _with_priced_trips(feed: Feed, network: TransitNetwork, trips: IntArray) -> TransitNetwork:
    """Without the live trips of unknown routes, which run as lines of other routes."""
    known = len(feed.fares[0].route_class)
    if len(feed.routes.id) == known:
        return network
    is_known = feed.trips.route[trips] < known
    return network.with_trips(is_known)
