"""One amount split over a timetable's vehicles, so that all of it arrives as early as it can.

A maximum flow gives that time. Of the plans that keep to it, a minimum-cost flow then gives the
one with the fewest loadings, and of those the one that arrives early and rides and carries little.
"""

from __future__ import annotations

import math

import numpy as np

from planner.cargo.carrying import why_nothing_arrives
from planner.cargo.conditions import Conditions
from planner.cargo.events import Corridor, Events, events_in_window
from planner.cargo.loading_plan import LoadingPlan
from planner.cargo.lot_reader import LotReader, RoutedAmount
from planner.cargo.quickest_paths import plain_number
from planner.cargo.time_expanded import ArcBlock, Exits, TimeExpandedNetwork
from planner.engine.flows.maximum_flow import cheapest_flow, earliest_delivery
from planner.engine.flows.problem import FlowProblem
from planner.journeys.context import RoutingContext
from planner.places.finder import Place

FIRST_SLACK = 3600  # seconds beyond the least travel time
HOPELESS_SHORTFALL = 6  # an amount this many times what was delivered needs the whole window


class _Attempt:
    """The most that can arrive by a horizon, in a network of only the events that matter to it."""

    def __init__(
        self,
        network: TimeExpandedNetwork,
        places: tuple[Place, Place],
        amount: float,
        horizon: float,
    ) -> None:
        self.network, exits = network, network.exits(places[1])
        self._exits = exits = Exits(*(column[exits.arrival <= horizon] for column in exits))
        self._problem = flow_problem(network, places[0], exits)
        self._edges = self._problem.residual()
        self.delivery = earliest_delivery(
            self._problem, self._edges, exits.event, exits.arrival, amount
        )

    def routed(self) -> list[RoutedAmount]:
        problem, arrival = self._problem, self._exits.arrival
        first_exit = len(problem.capacity) - len(arrival)
        problem.capacity[first_exit:][arrival > self.delivery.time] = 0
        return [
            RoutedAmount(np.array(arcs), share, arrival.item(arcs[-1] - first_exit))
            for arcs, share in cheapest_flow(problem, self._edges, self.delivery.amount)
        ]


def split_plan(
    context: RoutingContext, places: tuple[Place, Place], conditions: Conditions, amount: float
) -> LoadingPlan:
    events = events_in_window(context, conditions)
    attempt = _widen_until_delivered(context, places, conditions, events, amount)
    delivery, routed = attempt.delivery, attempt.routed()
    reader, reason = LotReader(attempt.network, routed), None
    if amount and not delivery.amount:
        served = TimeExpandedNetwork(context, conditions, events).served_stops()
        reason = why_nothing_arrives(context, conditions, places, served)
    return LoadingPlan(
        origin=places[0].stop,
        destination=places[1].stop,
        amount=plain_number(amount),
        start=conditions.moment(0),
        end=conditions.moment(conditions.span),
        delivered=plain_number(delivery.amount),
        lots=reader.lots(routed, places[1].stop),
        limits=reader.full_hops(delivery.cut),
        reason=reason,
    )


def flow_problem(network: TimeExpandedNetwork, origin: Place, exits: Exits) -> FlowProblem:
    """The last arcs lead from the exits to the sink."""
    source, sink = network.node_count, network.node_count + 1
    ends = ArcBlock(exits.event, np.full(len(exits.event), sink), exits.arrival + exits.carry)
    graph = network.graph(2, [network.entries(source, origin, 0), ends])
    return FlowProblem(graph, source, sink, network.capacities(graph))


def _widen_until_delivered(
    context: RoutingContext,
    places: tuple[Place, Place],
    conditions: Conditions,
    events: Events,
    amount: float,
) -> _Attempt:
    """Most amounts need a small part of the window, and so of its network."""
    corridor, slack = Corridor(context, conditions, events, places), float(FIRST_SLACK)
    while True:
        horizon = corridor.least_time + slack
        horizon = horizon if horizon < 0.8 * conditions.span else math.inf
        network = TimeExpandedNetwork(context, conditions, corridor.arriving_by(horizon))
        attempt = _Attempt(network, places, amount, horizon)
        delivered = attempt.delivery.amount
        if delivered == amount or horizon == math.inf:
            return attempt
        shortfall = amount / delivered if delivered else 2
        slack *= min(max(shortfall, 1.5), 2.5) if shortfall < HOPELESS_SHORTFALL else math.inf
