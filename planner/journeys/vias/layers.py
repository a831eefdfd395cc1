"""A copy of the network for each number of vias that a journey has been to.

A journey starts in layer 0 and ends in the last. It moves up a layer when it is at its next via: by
a transfer, or on board by an in-seat link to its own trip's copy. So the ordinary search finds
exactly the journeys that keep to the vias. Stop s of layer n is `n * stop_count + s`, and so on for
calls and trips. All layers share the arrays of times.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from planner.engine.arrays import Array, IntArray, ints, owners_of, ranges
from planner.engine.structures.buffers import NEVER
from planner.engine.transit.flags import LAST
from planner.engine.transit.network import InSeatTransfers, TransitNetwork, index_calls
from planner.engine.transit.transfers import Transfers, group_arcs
from planner.journeys.vias.options import Via
from planner.model.feed import Walks


class Layers:
    def __init__(self, network: TransitNetwork, vias: Sequence[Via]) -> None:
        self._network, self._vias = network, vias
        self.count, self.stop_count = len(vias) + 1, network.stop_count
        self._is_via = np.zeros((self.count, self.stop_count), dtype=bool)
        for layer, via in enumerate(vias):
            self._is_via[layer, list(via.stops)] = True
        is_passed = np.array([not via.stay for via in vias] + [False])
        # [layer, stop]: the layer that a journey is in once it has been at that stop.
        self.after = np.arange(self.count)[:, None] + (self._is_via & is_passed[:, None])

    def numbered(self, values: Array, step: int) -> IntArray:
        """The values once for each layer, raised by `step` from one to the next."""
        return ints((values + step * np.arange(self.count)[:, None]).ravel())

    def network(self) -> TransitNetwork:
        one, count = self._network, self.count
        calls, trips = len(one.call_stop), len(one.trip_start)
        first_call = ints(np.append(self.numbered(one.first_call[:-1], calls), count * calls))
        call_stop = self.numbered(one.call_stop, self.stop_count)
        call_pattern, first_stop_call, stop_calls = index_calls(
            first_call, call_stop, count * self.stop_count
        )
        return TransitNetwork(
            first_call=first_call,
            first_trip=ints(np.append(self.numbered(one.first_trip[:-1], trips), count * trips)),
            pattern_line=np.tile(one.pattern_line, count),
            pattern_zone=np.tile(one.pattern_zone, count),
            pattern_class=np.tile(one.pattern_class, count),
            call_stop=call_stop,
            call_pattern=call_pattern,
            call_flags=np.tile(one.call_flags, count),
            first_stop_call=first_stop_call,
            stop_calls=stop_calls,
            trip_start=np.tile(one.trip_start, count),
            trip_row=self.numbered(one.trip_row, -calls),
            arrival=one.arrival,
            departure=one.departure,
            trip_service=np.tile(one.trip_service, count),
            in_seat=InSeatTransfers.none(),
        ).with_in_seat_transfers(self._links())

    def _links(self) -> InSeatTransfers:
        one, own = self._network, self._network.in_seat
        calls, trips, parts = len(one.call_stop), len(one.trip_start), []
        for layer in range(self.count):
            to = self._across(layer, one.call_stop[own.from_call], one.call_stop[own.to_call])
            leaving = own.from_trip + layer * trips, own.from_call + layer * calls
            entering = own.to_trip + to * trips, own.to_call + to * calls
            parts.append(np.stack((*leaving, *entering, own.days_later, own.service)))
            trip, call = self._passing(layer)
            leaving = trip + layer * trips, call + layer * calls
            entering = leaving[0] + trips, leaving[1] + calls
            parts.append(np.stack((*leaving, *entering, 0 * trip, 0 * trip - 1)))
        links = np.hstack(parts)
        return InSeatTransfers(*map(ints, links[:, np.argsort(links[0], kind="stable")]))

    def _passing(self, layer: int) -> tuple[Array, Array]:
        """The trips and calls at which a rider in this layer passes its via on board."""
        one = self._network
        is_inner = one.call_flags & LAST == 0
        is_inner[one.first_call[:-1]] = False
        calls = np.flatnonzero(is_inner & (self.after[layer] > layer)[one.call_stop])
        first = one.first_trip[one.call_pattern[calls]]
        counts = one.first_trip[one.call_pattern[calls] + 1] - first
        return ranges(first, counts), np.repeat(calls, counts)

    def _across(self, layer: int, start: Array, end: Array) -> Array:
        """The layer after being at one stop and then at another."""
        layers: Array = self.after[self.after[layer, start], end]
        return layers

    def transfers(self, own: Transfers, walks: Walks, min_transfer: int) -> Transfers:
        arcs, size, parts = own.outgoing, self.stop_count, []
        start = owners_of(arcs.first)
        for layer in range(self.count):
            end = self._across(layer, start, arcs.other) * size + arcs.other
            parts.append(
                np.stack((start + layer * size, end, arcs.seconds, arcs.metres, arcs.rule_set))
            )
            parts.append(self._stays(layer, walks, min_transfer))
        start, end, *rest = np.hstack(parts)
        outgoing = group_arcs(self.count * size, start, end, *rest)
        incoming = group_arcs(self.count * size, end, start, *rest)
        # A stay may be shorter than a rule allows a change to be, so the landmarks may not hold.
        return Transfers(outgoing, incoming, own.rules, ints([]))

    def _stays(self, layer: int, walks: Walks, min_transfer: int) -> Array:
        """The arcs from this layer that hold a stay: the walks with an end at its via."""
        start, size = owners_of(walks.first), self.stop_count
        stays = np.array([via.stay for via in self._vias] + [0])
        via = self.after[layer, start]
        is_there = self._is_via[via, start] | self._is_via[via, walks.other]
        rows = np.flatnonzero(is_there & (stays[via] > 0) & (walks.seconds < NEVER))
        via, end = via[rows], walks.other[rows]
        seconds = np.maximum(walks.seconds[rows] + stays[via], min_transfer)
        ends = start[rows] + layer * size, self.after[via + 1, end] * size + end
        return np.stack((*ends, seconds, walks.metres[rows], 0 * rows - 1))
