"""The cheapest paths for each shipment in the time-expanded network, as the hops' prices change."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator

import numpy as np

from planner.cargo.path_program import TOLERANCE, PathColumn
from planner.cargo.shipment_file import Order
from planner.cargo.time_expanded import LOADING_COST, TimeExpandedNetwork
from planner.engine.arrays import FloatArray, ints
from planner.engine.loading import load_kernels
from planner.engine.shortest.graph import Graph

NEW_PATHS = 12  # for each order in each round


class PathPricing:
    """Orders with one origin and one ready time share a source, and so a search."""

    def __init__(self, network: TimeExpandedNetwork, orders: list[Order]) -> None:
        sharing = defaultdict(list)
        for number, order in enumerate(orders):
            sharing[order.origin, max(order.ready, 0)].append(number)
        sources = range(network.node_count, network.node_count + len(sharing))
        entries = [
            network.entries(node, *start) for node, start in zip(sources, sharing, strict=True)
        ]
        graph = network.graph(len(entries), entries)
        times = np.append(network.node_times(), np.full(len(sources), -np.inf))
        self._number = ints(np.argsort(np.argsort(times, kind="stable")))  # by node, in time
        self._times = np.sort(times)
        in_time = Graph(len(times), self._number[graph.tail], self._number[graph.head], graph.cost)
        self._sweep = load_kernels("planner.engine.flows").TimeSweep(in_time)
        self._orders_from = dict(zip(self._number[sources].tolist(), sharing.values(), strict=True))
        self._effort, self._hop_event = graph.cost / LOADING_COST, network.hop_event
        self._node_time = times
        by_place = {place: network.exits(place) for place in {one.destination for one in orders}}
        self.exits = [by_place[order.destination] for order in orders]

    def improving_paths(
        self, hop_price: FloatArray, effort_price: float, exit_costs: Callable[[int], FloatArray]
    ) -> Iterator[tuple[PathColumn, float]]:
        """For each order, its few paths of most negative cost, with that cost."""
        cost = self._effort * effort_price
        cost[: len(hop_price)] += hop_price
        self._sweep.set_costs(cost)
        for source, orders in self._orders_from.items():
            costs = {order: exit_costs(order) for order in orders}
            useful = [self.exits[order].event[own < -TOLERANCE] for order, own in costs.items()]
            latest = self._node_time[np.concatenate(useful)].max(initial=-np.inf)
            distance = self._sweep.distances(
                source, np.searchsorted(self._times, np.floor(latest) + 1)
            )
            for order, own in costs.items():
                reduced = own + distance[self._number[self.exits[order].event]]
                best = np.argsort(np.round(reduced / TOLERANCE), kind="stable")[:NEW_PATHS]
                for at in best[reduced[best] < -TOLERANCE].tolist():
                    yield self._column(order, at), float(reduced[at])

    def _column(self, order: int, exit_number: int) -> PathColumn:
        event, arrival, carry = (column.item(exit_number) for column in self.exits[order])
        arcs = ints(self._sweep.path(self._number[event]))
        effort = self._effort[arcs].sum() + (arrival + carry) / LOADING_COST
        hops = arcs[arcs < len(self._hop_event)]
        boardings = hops[np.diff(self._hop_event[hops], prepend=-2) != 1]
        return PathColumn(order, arcs, hops, boardings, arrival, effort)
