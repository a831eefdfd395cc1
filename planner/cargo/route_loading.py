"""Loading an amount on the real departures of a route."""

from __future__ import annotations

import math
from bisect import bisect_right
from collections.abc import Iterable
from functools import cache

from planner.cargo.delay_bandwidth_model import RouteNetwork
from planner.engine.shortest.graph import Arcs

Batch = tuple[int, float]  # a time, and how much is ready or arrives then
ROUNDING = 1e-9


def load_leg(
    ready: Iterable[Batch], vehicles: Iterable[tuple[int, int]], capacity: float
) -> list[Batch]:
    """The arrivals in order, such that by every time as much as possible has arrived.

    Vehicles are filled in order of arrival, as one may overtake another. Each takes the cargo that
    was ready last, which leaves the rest for slower vehicles that depart before it.
    """
    waiting, arrived = sorted(ready), []
    for departure, arrival in sorted(vehicles, key=lambda times: times[1]):
        at, load = bisect_right(waiting, (departure, math.inf)), 0.0
        while at and load < capacity * (1 - ROUNDING):
            at -= 1
            time, amount = waiting[at]
            # What rounding leaves of a fractional amount needs no vehicle of its own.
            if load + amount <= capacity * (1 + ROUNDING):
                load += amount
                del waiting[at]
            else:
                waiting[at], load = (time, amount - (capacity - load)), capacity
        if load:
            arrived.append((arrival, load))
    return arrived


class RouteLoader:
    """Moves cargo along the arcs of a `RouteNetwork`."""

    def __init__(self, network: RouteNetwork, handling: int) -> None:
        self.network, self.handling = network, handling
        self._vehicles = cache(network.rides.vehicles)

    def after(self, batches: list[Batch], arc: int) -> list[Batch]:
        """What reaches the end of a ride or a carry, in order of time."""
        capacity = self.network.rides.capacity
        if arc >= len(capacity):
            seconds = int(self.network.problem.graph.cost[arc])
            return [(time + seconds, load) for time, load in batches]
        ready = ((time + self.handling, load) for time, load in batches)
        return load_leg(ready, self._vehicles(arc), float(capacity[arc]))

    def arrivals(self, path: Arcs, amount: float) -> list[Batch]:
        batches = [(0, amount)]
        for arc in path:
            batches = self.after(batches, arc)
        return batches
