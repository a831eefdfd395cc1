"""One amount split over a timetable's vehicles, so that all of it arrives as early as it can.

A maximum flow gives that time. Of the plans that keep to it, a minimum-cost flow then gives the
one with the fewest loadings, and of those the one that arrives early and rides and carries little.
"""

from __future__ import annotations

import numpy as np

from planner.cargo.carrying import why_nothing_arrives
from planner.cargo.conditions import Conditions
from planner.cargo.loading_plan import LoadingPlan
from planner.cargo.lot_reader import LotReader, RoutedAmount
from planner.cargo.quickest_paths import plain_number
from planner.cargo.time_expanded import ArcBlock, Exits, TimeExpandedNetwork
from planner.engine.flows.maximum_flow import Delivery, cheapest_flow, earliest_delivery
from planner.engine.flows.problem import FlowProblem
from planner.journeys.context import RoutingContext
from planner.places.finder import Place


def split_plan(
    context: RoutingContext, places: tuple[Place, Place], conditions: Conditions, amount: float
) -> LoadingPlan:
    network = TimeExpandedNetwork(context, conditions)
    exits = network.exits(places[1])
    problem = flow_problem(network, places[0], exits)
    delivery = earliest_delivery(problem, exits.event, exits.arrival, amount)
    routed = _routed(problem, exits, delivery)
    reader, reason = LotReader(network, routed), None
    if amount and not delivery.amount:
        reason = why_nothing_arrives(context, conditions, places, network.served_stops())
    return LoadingPlan(
        origin=places[0].stop,
        destination=places[1].stop,
        amount=plain_number(amount),
        start=conditions.moment(0),
        end=conditions.moment(conditions.span),
        delivered=plain_number(delivery.amount),
        lots=reader.lots(routed, places[1].stop),
        limits=reader.full_hops(delivery.cut[delivery.cut < len(network.hop_event)]),
        reason=reason,
    )


def flow_problem(network: TimeExpandedNetwork, origin: Place, exits: Exits) -> FlowProblem:
    """The last arcs lead from the exits to the sink."""
    source, sink = network.node_count, network.node_count + 1
    ends = ArcBlock(exits.event, np.full(len(exits.event), sink), exits.arrival + exits.carry)
    graph = network.graph(2, [network.entries(source, origin, 0), ends])
    return FlowProblem(graph, source, sink, network.capacities(graph))


def _routed(problem: FlowProblem, exits: Exits, delivery: Delivery) -> list[RoutedAmount]:
    capacity, first_exit = problem.capacity.copy(), len(problem.capacity) - len(exits.event)
    capacity[first_exit:][exits.arrival > delivery.time] = 0
    return [
        RoutedAmount(np.array(arcs), amount, exits.arrival.item(arcs[-1] - first_exit))
        for arcs, amount in cheapest_flow(problem._replace(capacity=capacity), delivery.amount)
    ]
