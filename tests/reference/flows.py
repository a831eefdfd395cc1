"""Cargo as linear programs and a maximum flow, written straight from docs/cargo.md."""

import math
from collections import defaultdict
from typing import NamedTuple

import networkx as nx
import numpy as np
from scipy.optimize import linprog


def quickest_flow_time(arcs, source, target, amount):
    """An arc is (tail, head, delay, bandwidth). None if the target is out of reach.

    The least (amount + delays · x) / v over flows x of rate v, with y = x / v and z = 1 / v.
    """
    nodes = {node: at for at, node in enumerate({end for arc in arcs for end in arc[:2]})}
    balance, supply = np.zeros((len(nodes), len(arcs) + 1)), np.zeros(len(nodes))
    for number, (tail, head, *_) in enumerate(arcs):
        balance[nodes[tail], number] += 1
        balance[nodes[head], number] -= 1
    supply[[nodes[source], nodes[target]]] = 1, -1
    within = np.column_stack((np.eye(len(arcs)), [-float(arc[3]) for arc in arcs]))
    cost = [*(float(arc[2]) for arc in arcs), amount]
    result = linprog(cost, within, np.zeros(len(arcs)), balance, supply)
    return result.fun if result.success else None


class Trip(NamedTuple):
    name: str
    route: str
    calls: list  # of (stop, arrival, departure, ban), with times in seconds of the day
    goes_on_as: str | None = None


class Town(NamedTuple):
    trips: list
    capacity: dict  # by route
    north: dict  # by stop, in metres; walking takes a second for each
    window: tuple
    handling: int

    def walk(self, one, other):
        metres = abs(self.north[one] - self.north[other])
        return math.ceil(metres) if metres <= 400 else math.inf

    def loadings(self):
        for trip in self.trips:
            for at, (stop, _, leaves, ban) in enumerate(trip.calls[:-1]):
                if ban in ("", "in") and self.window[0] <= leaves < self.window[1]:
                    yield (trip.name, at, "leaving"), stop, leaves

    def unloadings(self):
        for trip in self.trips:
            for at, (stop, arrives, _, ban) in enumerate(trip.calls):
                if at and ban in ("", "out"):
                    yield (trip.name, at, "arriving"), stop, arrives

    def arcs(self):
        """As (tail, head, capacity), with an arc for each pair of vehicles that connect."""
        for trip in self.trips:
            for at in range(len(trip.calls) - 1):
                hop = (trip.name, at, "leaving"), (trip.name, at + 1, "arriving")
                yield *hop, self.capacity[trip.route]
                yield (trip.name, at, "arriving"), hop[0], None
            if trip.goes_on_as:
                yield hop[1], (trip.goes_on_as, 0, "leaving"), None
        for tail, stop, arrives in self.unloadings():
            for head in self.reached_from(stop, arrives):
                yield tail, head, None

    def reached_from(self, stop, time):
        ready = time + self.handling
        return [
            n for n, other, leaves in self.loadings() if ready + self.walk(stop, other) <= leaves
        ]

    def arrivals_at(self, stop):
        every = ((node, time + self.walk(own, stop)) for node, own, time in self.unloadings())
        return [(node, time) for node, time in every if time < math.inf]

    def most_delivered(self, origin, destination, by=math.inf, without=()):
        graph = nx.DiGraph()
        graph.add_nodes_from(("source", "sink"))
        for tail, head, capacity in self.arcs():
            if tail not in without:
                graph.add_edge(tail, head, **{} if capacity is None else {"capacity": capacity})
        graph.add_edges_from(("source", n) for n in self.reached_from(origin, self.window[0]))
        graph.add_edges_from((n, "sink") for n, time in self.arrivals_at(destination) if time <= by)
        return nx.maximum_flow_value(graph, "source", "sink")

    def most_in_turn(self, orders, aims):
        """A flow on every arc for each order, which is (from, to, amount, ready).

        An aim says whether a unit of an order counts if it arrives at a time. Gives the most that
        can count for each aim, while those before it keep theirs.
        """
        columns = []  # of (order, tail, head, time of arrival)
        for number, (origin, destination, _, ready) in enumerate(orders):
            starts = self.reached_from(origin, max(ready, self.window[0]))
            columns += [(number, tail, head, None) for tail, head, _ in self.arcs()]
            columns += [(number, None, head, None) for head in starts]
            columns += [(number, node, None, time) for node, time in self.arrivals_at(destination)]
        balance, usage = (defaultdict(lambda: np.zeros(len(columns))) for _ in range(2))
        limits = {(tail, head): most for tail, head, most in self.arcs() if most is not None}
        limits |= {number: order[2] for number, order in enumerate(orders)}
        for at, (number, tail, head, _) in enumerate(columns):
            for node, sign in ((tail, -1), (head, 1)):
                if node:
                    balance[number, node][at] += sign
            usage[(tail, head) if tail else number][at] = 1
        rows, most, found = [usage[key] for key in limits], list(limits.values()), []
        for counts in aims:
            cost = [-float(time is not None and counts(n, time)) for n, _, _, time in columns]
            result = linprog(cost, rows, most, list(balance.values()), np.zeros(len(balance)))
            rows, most, found = [*rows, cost], [*most, result.fun + 1e-9], [*found, -result.fun]
        return found
