"""From a flow on a path of the time-expanded network to the vehicles that carry it."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from planner.cargo.loading_plan import Lot, VehicleLoad
from planner.cargo.quickest_paths import plain_number
from planner.cargo.time_expanded import TimeExpandedNetwork
from planner.engine.arrays import Array
from planner.model.modes import MODES
from planner.places.stop import Stop


class RoutedAmount(NamedTuple):
    arcs: Array
    amount: float
    arrival: int  # at the destination


class LotReader:
    """It numbers the vehicles of one plan in the order in which they first leave with cargo."""

    def __init__(self, network: TimeExpandedNetwork, plan: Iterable[RoutedAmount]) -> None:
        self._network = network
        arcs = np.concatenate([np.zeros(0, int), *(one.arcs for one in plan)])
        events = network.hop_event[arcs[arcs < len(network.hop_event)]]
        runs = network.run[events[np.argsort(network.departure[events], kind="stable")]].tolist()
        self._vehicles = {run: number for number, run in enumerate(dict.fromkeys(runs), 1)}

    def lots(
        self, routed: Iterable[RoutedAmount], destination: Stop, shipment: str | None = None
    ) -> tuple[Lot, ...]:
        moment = self._network.conditions.moment
        return tuple(
            Lot(
                amount=plain_number(one.amount),
                legs=self._legs(one, shipment),
                arrival=moment(one.arrival, destination.time_zone),
            )
            for one in sorted(routed, key=lambda one: one.arrival)
        )

    def full_hops(self, hops: Array) -> tuple[VehicleLoad, ...]:
        network = self._network
        hops = hops[np.argsort(network.departure[network.hop_event[hops]], kind="stable")]
        full = zip(
            network.hop_event[hops].tolist(), network.hop_capacity[hops].tolist(), strict=True
        )
        return tuple(self._load(event, event + 1, amount, False, None) for event, amount in full)

    def _legs(self, routed: RoutedAmount, shipment: str | None) -> tuple[VehicleLoad, ...]:
        """A leg is a row of hops with only the stay at a call between each two."""
        network, arcs = self._network, routed.arcs
        at = np.flatnonzero(arcs < len(network.hop_event))
        event = network.hop_event[arcs[at]]
        is_aboard = np.append(False, np.diff(at) == 2)
        first = np.flatnonzero(~is_aboard | np.append(True, np.diff(event) != 1))
        last = np.append(first[1:], len(at)) - 1
        columns = event[first].tolist(), (event[last] + 1).tolist(), is_aboard[first].tolist()
        return tuple(
            self._load(start, end, routed.amount, stays, shipment)
            for start, end, stays in zip(*columns, strict=True)
        )

    def _load(
        self, first: int, last: int, amount: float, stays_aboard: bool, shipment: str | None
    ) -> VehicleLoad:
        network, feed = self._network, self._network.context.feed
        run, stops = network.run.item(first), network.context.places.stops
        route, moment = network.line.item(run), network.conditions.moment
        start, end = stops[network.stop.item(first)], stops[network.stop.item(last)]
        return VehicleLoad(
            vehicle=self._vehicles.setdefault(run, len(self._vehicles) + 1),
            mode=MODES[feed.routes.mode[route]],
            route_id=feed.routes.id[route],
            route=feed.routes.name(route),
            trip_id=feed.trips.id[feed.details.trip.item(network.runs.trip[run])],
            amount=plain_number(amount),
            capacity=plain_number(network.conditions.capacity.item(route)),
            from_stop=start,
            departure=moment(network.departure.item(first), start.time_zone),
            to_stop=end,
            arrival=moment(network.arrival.item(last), end.time_zone),
            stays_aboard=stays_aboard,
            shipment=shipment,
        )
