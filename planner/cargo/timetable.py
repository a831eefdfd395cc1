"""From a request about a timetable to its network, its cargo routes or a loading plan."""

from __future__ import annotations

from typing import TYPE_CHECKING

from planner.cargo.carrying import note_if_near
from planner.cargo.conditions import conditions_of, two_places
from planner.cargo.quickest_paths import check_amount
from planner.cargo.request import (
    CargoRequest,
    NetworkRequest,
    ShipmentsRequest,
    SplitRequest,
)
from planner.cargo.split_plan import split_plan
from planner.cargo.timetable_routes import rank_routes
from planner.journeys.service import TransitService
from planner.networks.from_timetable import static_network
from planner.notices import Notices
from planner.options.declarations import checked
from planner.transfers.walk_router import WalkOptions

if TYPE_CHECKING:
    from planner.cargo.loading_plan import LoadingPlan, ShipmentPlan
    from planner.cargo.shipments import Shipments
    from planner.networks.network import Network


def network_on_date(service: TransitService, request: NetworkRequest, notices: Notices) -> Network:
    context = service.planned_context(notices)
    day = context.clock.service_date(request.date, notices)
    return static_network(context, day, WalkOptions(checked(request, "max_walk")), notices)


def cargo_routes(service: TransitService, request: CargoRequest, notices: Notices) -> Shipments:
    context = service.planned_context(notices)
    places = two_places(context, request.origin, request.destination, notices)
    conditions = conditions_of(context, request, places[0].stop.time_zone, notices)
    note_if_near(context, conditions, places, notices)
    return rank_routes(context, places, conditions, request, notices)


def split_cargo(service: TransitService, request: SplitRequest, notices: Notices) -> LoadingPlan:
    context = service.planned_context(notices)
    places = two_places(context, request.origin, request.destination, notices)
    conditions = conditions_of(context, request, places[0].stop.time_zone, notices)
    note_if_near(context, conditions, places, notices)
    return split_plan(context, places, conditions, check_amount(request.amount))


def plan_shipments(
    service: TransitService, request: ShipmentsRequest, notices: Notices
) -> ShipmentPlan:
    from planner.cargo.shipment_file import read_orders
    from planner.cargo.shipment_plan import shipment_plan

    context = service.planned_context(notices)
    time_limit = checked(request, "time_limit")
    conditions = conditions_of(context, request, context.clock.info.time_zone, notices)
    orders = read_orders(request.shipments, context, conditions, request.encoding, notices)
    return shipment_plan(context, orders, conditions, time_limit)
