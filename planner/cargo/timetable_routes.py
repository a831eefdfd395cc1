"""Cargo on a timetable, as a network of delays and bandwidths.

Each stop has a node to load at and one to unload at. A ride joins any two stops of a route, so that
staying on board costs no handling, and a change leads from unloading to loading.
"""

from __future__ import annotations

import warnings
from collections.abc import Iterator
from dataclasses import replace
from datetime import timedelta
from itertools import groupby

import numpy as np

from planner import limits
from planner.cargo.algorithms import choose_method, rank_paths
from planner.cargo.loading_plan import Batch, carry
from planner.cargo.quickest_paths import as_amounts, check_amount
from planner.cargo.services import Services
from planner.cargo.shipments import CargoLeg, Shipment, Shipments
from planner.cargo.terms import Terms
from planner.engine.arrays import Array, ints, owners_of
from planner.engine.quickest.frontier import frontier
from planner.engine.quickest.problem import QuickestProblem
from planner.engine.shortest.graph import Arcs, Graph, PathProblem
from planner.errors import PlaceError, PlannerWarning, QueryError
from planner.journeys.clock import local_time
from planner.journeys.context import RoutingContext
from planner.model.modes import MODES
from planner.places.finder import Place
from planner.text import printable

HOUR = 3600
LONGEST_TIME = 100 * 365 * 24 * HOUR


def shipments(
    context: RoutingContext,
    places: tuple[Place, Place],
    terms: Terms,
    amount: float | None,
    k: int,
    algorithm: str,
    is_frontier: bool,
) -> Shipments:
    name = choose_method(algorithm, k, False, False, "a timetable")
    if amount is None and not is_frontier:
        raise QueryError("Say how much to send with --amount, or ask for the --frontier.")
    amount = None if amount is None else check_amount(amount)
    model = _Model(context, places, terms, amount)
    if is_frontier:
        paths = frontier(model.cargo)
        found = [replace(model.shipment(p), amounts=as_amounts(loads, HOUR)) for p, loads in paths]
    else:
        found = [model.shipment(path) for path in model.distinct_routes(name, k)]
    start, end = (local_time(time, places[0].stop.time_zone) for time in terms.window)
    return Shipments(
        _items=tuple(found),
        origin=places[0].stop,
        destination=places[1].stop,
        amount=amount,
        start=start,
        end=end,
        is_frontier=is_frontier,
        reason=None if found else model.reason(),
    )


class _Model:
    """Stop s loads at node s and unloads at node n + s. The rides are the first arcs."""

    def __init__(
        self,
        context: RoutingContext,
        places: tuple[Place, Place],
        terms: Terms,
        amount: float | None,
    ) -> None:
        if not all(place.numbers for place in places):
            raise PlaceError(
                "Cargo goes from a stop to a stop. `planner stops LAT,LON` finds some."
            )
        if not set(places[0].numbers).isdisjoint(places[1].numbers):
            raise QueryError("The origin and the destination are the same place. Name two.")
        self.context, self.places, self.terms, self.amount = context, places, terms, amount
        self.services = Services(context, terms)
        rides = self.rides = self.services.rides()
        span = terms.window[1] - terms.window[0]
        self.wait, self.ride = np.rint(span / (2 * rides.departures)), np.rint(rides.seconds)
        self.bandwidth = terms.capacity[rides.route] * rides.departures * HOUR / span
        self.cargo = QuickestProblem(self._problem(), HOUR * (amount or 0))

    def _problem(self) -> PathProblem:
        stops, rides = self.context.feed.network.stop_count, self.rides
        source, target = 2 * stops, 2 * stops + 1
        transfers = self.context.networks.transfers(self.terms.walk, 0, False).outgoing
        starts, ends = (ints(place.numbers) for place in self.places)
        parts: tuple[tuple[Array, Array, Array], ...] = (
            (rides.start, stops + rides.end, self.terms.handling + self.wait + self.ride),
            (stops + owners_of(transfers.first), transfers.other, transfers.seconds),
            (np.full(len(starts), source), starts, np.zeros(len(starts))),
            (stops + ends, np.full(len(ends), target), np.zeros(len(ends))),
        )
        tail, head, delay = (np.concatenate(column) for column in zip(*parts, strict=True))
        width = np.append(self.bandwidth, np.full(len(tail) - len(self.bandwidth), np.inf))
        # Cargo does not come back to the origin, nor go on from the destination.
        returns = np.isin(head % stops, starts) & (tail != source) & (head != target)
        goes_on = np.isin(tail % stops, ends) & (tail != source) & (head != target)
        width[returns | goes_on] = -np.inf
        return PathProblem(Graph(target + 1, ints(tail), ints(head), delay), source, target, width)

    def distinct_routes(self, algorithm: str, k: int) -> list[Arcs]:
        """The quickest path for each sequence of lines. The rest only change at other stops."""
        found: dict[tuple[int, ...], Arcs] = {}
        for examined, path in enumerate(self._ranked(algorithm, k), 1):
            lines = tuple(line for line, _ in groupby(self.rides.route[list(path[1::2])].tolist()))
            found.setdefault(lines, path)
            if len(found) == k:
                break
            if examined == limits.CARGO_PATHS_EXAMINED:
                message = (
                    f"Only {len(found)} sequences of lines are among the {examined:,} quickest "
                )
                warnings.warn(
                    f"{message}paths, which is as far as it looks.", PlannerWarning, stacklevel=4
                )
                break
        return list(found.values())

    def _ranked(self, algorithm: str, k: int) -> Iterator[Arcs]:
        if algorithm != "chen-yen":
            yield from rank_paths(algorithm, self.cargo, None, False, False)
            return
        # It must be told how many, so it is asked again for more. A repeated path changes nothing.
        while len(paths := list(rank_paths(algorithm, self.cargo, k, False, False))) == k:
            yield from paths
            k *= 4
        yield from paths

    def shipment(self, path: Arcs) -> Shipment:
        """A path is an arc from the source, then rides with changes between, then one more arc."""
        cost = self.cargo.problem.graph.cost
        steps = [
            (ride, int(cost[before])) for before, ride in zip(path[::2], path[1::2], strict=False)
        ]
        delay = timedelta(seconds=self.cargo.problem.cost(path))
        planned = Shipment(legs=tuple(self._leg(*step) for step in steps), delay=delay)
        if self.amount is None:
            return planned
        if (seconds := self.cargo.time(path)) > LONGEST_TIME:
            raise QueryError(
                "That amount would take over a century. Check its unit and the capacities."
            )
        arrivals, zone = self._load(steps, self.amount), self.places[1].stop.time_zone
        left = self.amount - sum(load for _, load in arrivals)
        left = left if left > 1e-9 * self.amount else 0.0
        return replace(
            planned,
            time=timedelta(seconds=seconds),
            estimated_arrival=local_time(self.terms.window[0] + round(seconds), zone),
            last_arrival=local_time(max(arrivals)[0], zone) if arrivals else None,
            delivered=self.amount - left,
            left_behind=left,
        )

    def _leg(self, ride: int, change: int) -> CargoLeg:
        routes, stops, rides = (
            self.context.feed.routes,
            self.context.places.stops,
            self.rides,
        )
        route = int(rides.route[ride])
        return CargoLeg(
            mode=MODES[routes.mode[route]],
            route_id=routes.id[route],
            route=routes.name(route),
            from_stop=stops[int(rides.start[ride])],
            to_stop=stops[int(rides.end[ride])],
            departures=int(rides.departures[ride]),
            capacity=float(self.terms.capacity[route]),
            bandwidth=float(self.bandwidth[ride]),
            change=timedelta(seconds=change),
            handling=timedelta(seconds=self.terms.handling),
            wait=timedelta(seconds=self.wait[ride]),
            ride=timedelta(seconds=self.ride[ride]),
        )

    def _load(self, steps: list[tuple[int, int]], amount: float) -> list[Batch]:
        batches, rides = [(self.terms.window[0], amount)], self.rides
        for ride, change in steps:
            ready = [(time + change + self.terms.handling, load) for time, load in batches]
            vehicles = self.services.vehicles(*(int(column[ride]) for column in rides[:3]))
            batches = carry(ready, vehicles, float(self.terms.capacity[rides.route[ride]]))
        return batches

    def reason(self) -> str:
        routes = self.context.feed.routes
        idle = sorted({MODES[mode] for mode in routes.mode[self.terms.capacity == 0].tolist()})
        fix = "Widen --between" + f", or give {' or '.join(idle)} a --capacity" * bool(idle)
        sides = zip(
            self.places, (self.rides.start, self.rides.end), ("leaves", "reaches"), strict=True
        )
        for place, stops, verb in sides:
            if not np.isin(place.numbers, stops).any():
                name = printable(place.stop.name)
                return f"No vehicle with a capacity {verb} {name} in that time. {fix}."
        return f"The vehicles with a capacity do not join these places in that time. {fix}."
