"""Many shipments on shared capacity: a multi-commodity flow, by column generation.

A linear program shares the hops among the paths found so far. Its dual prices then become costs on
the hops, and one search from each origin finds the paths that would improve it. When there are
none, it is optimal over all paths; until then they give a lower bound (Ford and Fulkerson, 1958).
The aims are met one after another, and each is then held at its best.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import partial
from itertools import chain, compress
from time import monotonic
from typing import NamedTuple

import numpy as np

from planner.cargo.conditions import Conditions
from planner.cargo.events import events_in_window
from planner.cargo.loading_plan import Bound, Consignment, ShipmentPlan
from planner.cargo.lot_reader import LotReader, RoutedAmount
from planner.cargo.path_pricing import PathPricing
from planner.cargo.path_program import TOLERANCE, Limit, PathColumn, Solution, solve
from planner.cargo.quickest_paths import plain_number
from planner.cargo.shipment_file import Order
from planner.cargo.time_expanded import LOADING_COST, TimeExpandedNetwork
from planner.engine.arrays import Array, FloatArray
from planner.errors import QueryError
from planner.journeys.context import RoutingContext

HOUR = 3600
WIDEST_RATIO = 1e8


class Aim(NamedTuple):
    """A cost to make least. The arrays are by order, and give the cost of one unit."""

    name: str
    left_behind: FloatArray
    late: FloatArray
    hours: FloatArray  # for each hour after the window's start at which it arrives
    effort: float = 0


def shipment_plan(
    context: RoutingContext, orders: list[Order], conditions: Conditions, time_limit: float
) -> ShipmentPlan:
    network = TimeExpandedNetwork(context, conditions, events_in_window(context, conditions))
    planner = _ColumnGeneration(network, orders, monotonic() + time_limit)
    bounds = [planner.minimise(aim) for aim in _aims(orders)]
    planner.simplify()
    routed = planner.routed()
    reader = LotReader(network, chain.from_iterable(routed))
    return ShipmentPlan(
        shipments=tuple(
            _consignment(*own, reader, conditions) for own in zip(orders, routed, strict=True)
        ),
        start=conditions.moment(0),
        end=conditions.moment(conditions.span),
        bound=next(filter(None, bounds), None),
    )


def _aims(orders: list[Order]) -> Iterator[Aim]:
    priority, none = np.array([order.priority for order in orders]), np.zeros(len(orders))
    levels, rank = np.unique(priority, return_inverse=True)
    has_deadline = np.array([order.deadline is not None for order in orders])
    for level in levels[::-1].tolist():
        own, units = (
            1.0 * (priority == level),
            "units" + f" of priority {level:g}" * (len(levels) > 1),
        )
        if own @ has_deadline:
            yield Aim(f"{units} late or left behind", own, own, none)
        yield Aim(f"{units} left behind", own, none, none)
    weighted = ", weighted by priority" * (len(levels) > 1)
    yield Aim(f"unit-hours until arrival{weighted}", none, none, rank.astype(float) + 1)


def _unit_for(amounts: FloatArray) -> float:
    """The solver's tolerances are absolute, so amounts are scaled to around 1."""
    positive = amounts[amounts > 0] if amounts.any() else np.ones(1)
    least, most = float(positive.min()), float(positive.max())
    if most > WIDEST_RATIO * least:
        raise QueryError(
            f"The amounts and capacities range from {least:g} to {most:g}, which is too wide to "
            "plan exactly. Check that they are in one unit."
        )
    return float(2.0 ** round(math.log2(least * most) / 2))


def _consignment(
    order: Order, routed: list[RoutedAmount], reader: LotReader, conditions: Conditions
) -> Consignment:
    origin, destination = order.origin.stop, order.destination.stop
    delivered, deadline = sum((one.amount for one in routed), 0.0), order.deadline
    is_complete = delivered >= order.amount * (1 - TOLERANCE)
    return Consignment(
        id=order.id,
        origin=origin,
        destination=destination,
        amount=plain_number(order.amount),
        ready=conditions.moment(max(order.ready, 0), origin.time_zone),
        deadline=None if deadline is None else conditions.moment(deadline, destination.time_zone),
        priority=plain_number(order.priority),
        delivered=plain_number(order.amount if is_complete else delivered),
        lots=reader.lots(routed, destination, order.id),
    )


class _ColumnGeneration:
    def __init__(self, network: TimeExpandedNetwork, orders: list[Order], stop_at: float) -> None:
        self._pricing, self._stop_at = PathPricing(network, orders), stop_at
        self._deadline = np.array([np.inf if o.deadline is None else o.deadline for o in orders])
        self._latest = np.full(len(orders), np.inf)  # no path arrives after it
        # What is beyond all vehicles or all shipments together would only strain the solver.
        amounts = np.array([order.amount for order in orders])
        demand = np.minimum(amounts, network.hop_capacity.sum())
        capacity = np.minimum(network.hop_capacity, demand.sum())
        self._unit, self._excess = _unit_for(np.append(demand, capacity)), amounts - demand
        self._demand, self._capacity = demand / self._unit, capacity / self._unit
        self._columns: list[PathColumn] = []
        self._known: set[tuple[int, bytes]] = set()
        self._amounts = np.zeros(0)
        self._held: list[tuple[Aim, float]] = []

    def minimise(self, aim: Aim) -> Bound | None:
        """Improve the plan on this aim, and hold it there. None if that is proven best."""
        least = 0.0
        self._drop_unused_columns()
        while True:
            solution = self._solve(aim)
            if solution.value <= least + TOLERANCE:
                break
            if self._columns and monotonic() > self._stop_at:
                break
            count = len(self._columns)
            least = max(least, solution.value + self._add_paths(aim, solution))
            if len(self._columns) == count:
                least = solution.value
                break
        self._held.append((aim, solution.value))
        if solution.value <= least + TOLERANCE:
            return None
        excess = float(self._excess @ aim.left_behind)
        return Bound(aim.name, *(excess + own * self._unit for own in (solution.value, least)))

    def _drop_unused_columns(self) -> None:
        """Most of those found for one aim are of no use to the next, and slow the solver."""
        self._columns = list(compress(self._columns, self._amounts > 0))
        self._known = {(column.order, column.arcs.tobytes()) for column in self._columns}

    def simplify(self) -> None:
        """Use the fewest loadings that make no shipment's last arrival later."""
        self._held.pop()
        self._latest[:] = -1
        for column, amount in zip(self._columns, self._amounts.tolist(), strict=True):
            if amount > 0:
                self._latest[column.order] = max(self._latest[column.order], column.arrival)
        none = np.zeros(len(self._demand))
        self.minimise(Aim("loadings", none, none, none, 1))

    def routed(self) -> list[list[RoutedAmount]]:
        """By order. Amounts that are whole but for the solver's rounding are made whole."""
        found: list[list[RoutedAmount]] = [[] for _ in self._demand]
        for column, share in zip(self._columns, self._amounts.tolist(), strict=True):
            amount = share * self._unit
            amount = round(amount, 0) if abs(amount - round(amount)) < 1e-9 * self._unit else amount
            if amount > 0:
                found[column.order].append(RoutedAmount(column.arcs, amount, column.arrival))
        return found

    def _cost(self, aim: Aim, order: Array | int, arrival: Array) -> FloatArray:
        """Of a unit that arrives then, without its effort."""
        cost: FloatArray = aim.late[order] * (arrival > self._deadline[order])
        return cost + aim.hours[order] * arrival / HOUR

    def _solve(self, aim: Aim) -> Solution:
        order = np.array([column.order for column in self._columns], dtype=int)
        arrival = np.array([column.arrival for column in self._columns])
        effort = np.array([column.effort for column in self._columns])

        def costs(one: Aim) -> FloatArray:
            return np.append(self._cost(one, order, arrival) + one.effort * effort, one.left_behind)

        limits = [Limit(costs(earlier), best) for earlier, best in self._held]
        solution = solve(self._columns, costs(aim), limits, self._demand, self._capacity)
        self._amounts = solution.amounts
        return solution

    def _add_paths(self, aim: Aim, solution: Solution) -> float:
        """Add paths of negative reduced cost. Gives the most that any could gain, negated."""
        # Where effort is no aim, a trace of it still keeps the paths plain.
        effort_price = aim.effort or TOLERANCE / 100
        exit_costs, least = partial(self._exit_costs, aim, solution), np.zeros(len(self._demand))
        for column, cost in self._pricing.improving_paths(
            solution.hop_price, effort_price, exit_costs
        ):
            least[column.order] = min(least[column.order], cost)
            if (key := (column.order, column.arcs.tobytes())) not in self._known:
                self._known.add(key)
                self._columns.append(column)
        return float(self._demand @ least)

    def _exit_costs(self, aim: Aim, solution: Solution, order: int) -> FloatArray:
        exits = self._pricing.exits[order]
        cost = self._cost(aim, order, exits.arrival) - solution.order_price[order]
        cost += aim.effort * (exits.arrival + exits.carry) / LOADING_COST
        for (earlier, _), price in zip(self._held, solution.limit_price.tolist(), strict=True):
            if price:
                cost += price * self._cost(earlier, order, exits.arrival)
        return np.where(exits.arrival <= self._latest[order], cost, np.inf)
