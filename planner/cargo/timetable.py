"""From a request about a timetable to its network or its shipments."""

from __future__ import annotations

from planner.cargo.request import CargoRequest, NetworkRequest
from planner.cargo.shipments import Shipments
from planner.cargo.terms import Terms, capacities, window_of
from planner.cargo.timetable_routes import shipments
from planner.journeys.service import TransitService
from planner.networks.from_timetable import static_network
from planner.networks.network import Network
from planner.notices import Notices
from planner.options.declarations import checked
from planner.transfers.walk_router import WalkOptions


def network_on_date(service: TransitService, request: NetworkRequest, notices: Notices) -> Network:
    context = service.planned_context(notices)
    day = context.clock.service_date(request.date, notices)
    return static_network(context, day, WalkOptions(checked(request, "max_walk")), notices)


def plan_shipments(service: TransitService, request: CargoRequest, notices: Notices) -> Shipments:
    context = service.planned_context(notices)
    day = context.clock.service_date(request.date, notices)
    origin = context.places.find(request.origin, notices)
    places = origin, context.places.find(request.destination, notices)
    terms = Terms(
        window=window_of(day, request.between, places[0].stop.time_zone),
        capacity=capacities(context.routes, request.capacity, request.route_capacity, notices),
        handling=checked(request, "handling"),
        walk=WalkOptions(checked(request, "max_walk")),
    )
    k = checked(request, "k")
    return shipments(context, places, terms, request.amount, k, request.algorithm, request.frontier)
