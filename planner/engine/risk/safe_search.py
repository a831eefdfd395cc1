"""The earliest journeys whose chance is high enough, and the entry into their kernels."""

from typing import TYPE_CHECKING, Final

import numpy as np

from planner.engine.native import Bytes, Ints, Long, ReadInts, kernel, native, nogil
from planner.engine.risk.arrival_bounds import ArrivalBounds
from planner.engine.risk.change_times import ChangeTimes
from planner.engine.risk.delays import Delays
from planner.engine.risk.journey_labels import (
    ARRIVES,
    BOARDS,
    STAYS_SEATED,
    WAITS,
    JourneyLabels,
)
from planner.engine.risk.results import Hops, SafeJourney
from planner.engine.risk.step_chances import StepChances
from planner.engine.structures.buffers import NEVER, NONE, new_bytes, new_ints
from planner.engine.transit.flags import ALIGHT, ALL, DISTINCT

if TYPE_CHECKING:
    from planner.engine.risk.connections import Connections
    from planner.engine.risk.results import Safety
    from planner.engine.transit.network import TransitNetwork
    from planner.engine.transit.request import SearchRequest
    from planner.engine.transit.transfers import Transfers

TIME_BITS: Final = 26  # of a key, which is an arrival, vehicles and a departure counted backwards
VEHICLE_BITS: Final = 6
NO_KEY: Final = -1


@native
class SafeSearch:
    """A* over the starts of journeys. An instance is one thread's scratch space.

    A label's key is the best place in the list that it could reach if no change were ever missed,
    so journeys arrive in the list's order. A label is dropped once its chance is too low, once
    journeys that have arrived beat all that it could become, or if a rival on its run is as good
    in every way. A later vehicle is safer than an earlier one, so every one is tried.
    """

    bounds: ArrivalBounds
    chances: StepChances
    labels: JourneyLabels
    call_pattern: ReadInts
    pattern_line: ReadInts
    run: ReadInts  # these four are of `Connections`
    run_first: ReadInts
    first_boarding: ReadInts
    boardings: ReadInts

    # The request.
    listing: int
    slack: int
    walk_time: int
    start: int
    listed_after: int
    least_chance: float
    must_be_on_time: bool
    is_at_an_end: Bytes  # by stop: it belongs to the origin or the destination

    now: int  # the arrival in the key of the label in hand
    last_rider: Ints  # by run: the last label that rode it, or NONE
    latest: Ints  # by vehicles: the latest departure that has arrived with at most so many
    arrived: Ints  # labels
    arrived_count: int
    listed_count: int  # those of them that arrive after `listed_after`

    def __init__(
        self,
        network: "TransitNetwork",
        is_mirrored: bool,
        delays: Delays,
        change_times: ChangeTimes,
        capacity: int,
    ) -> None:
        self.bounds = ArrivalBounds(network)
        self.chances = StepChances(delays, change_times, network, is_mirrored)
        self.labels = JourneyLabels(capacity)
        self.arrived = new_ints(capacity)
        self.call_pattern = network.call_pattern.data
        self.pattern_line = network.pattern_line.data
        self.is_at_an_end = new_bytes(network.stop_count)

    def begin(
        self,
        connections: "Connections",
        transfers: "Transfers",
        request: "SearchRequest",
        safety: "Safety",
    ) -> None:
        self.bounds.set_request(connections, transfers, request)
        self.chances.set_connections(connections)
        self.run = connections.run.data
        self.run_first = connections.run_first.data
        self.first_boarding = connections.first_boarding.data
        self.boardings = connections.boardings.data
        self.last_rider = np.full(len(connections.run_trip) + 1, NONE, np.int32).data
        self._set_request(request, safety)
        with self.bounds.checkpoint, nogil:
            self.bounds.scan()
        for way in request.access.values():
            self._set_out(way.stop, way.seconds, way.metres)

    def _set_request(self, request: "SearchRequest", safety: "Safety") -> None:
        self.listing = request.listing
        self.slack = request.slack if request.listing == DISTINCT else 0
        self.walk_time = request.walk_time
        self.start = request.start
        self.listed_after = request.listed_after
        self.least_chance = safety.least_chance
        self.must_be_on_time = safety.must_be_on_time
        # In `all`, no journey affects another.
        self.bounds.first_arrival = request.listed_after + 1 if request.listing == ALL else 0
        np.asarray(self.is_at_an_end).fill(0)
        for way in [*request.access.values(), *request.egress.values()]:
            if way.place_stop == way.stop:
                self.is_at_an_end[way.stop] = 1
        self.latest = new_ints(request.max_vehicles + 1)
        self.labels.clear()
        self.now = 0
        self.arrived_count = 0
        self.listed_count = 0

    def advance(self, wanted: int, margin: int) -> "int | None":
        """Go on until `wanted` journeys have arrived, and for `margin` seconds after the last.

        Returns the time up to which all have arrived; or None if the labels need more room.
        """
        with self.bounds.checkpoint, nogil:
            self._advance(wanted, margin)
        if self.labels.overflowed:
            return None
        return self._next_arrival() - 1 if self.labels.queued else self.bounds.last_arrival

    def journeys(self, skipped: int) -> "list[SafeJourney]":
        """Those that have arrived, after the first `skipped`."""
        return [self._journey(self.arrived[i]) for i in range(skipped, self.arrived_count)]

    def _journey(self, last: int) -> "SafeJourney":
        labels: JourneyLabels = self.labels
        rides = []
        label: int = last
        while labels.parent[label] != NONE:
            ride: int = labels.parent[label]
            is_seated = labels.action[ride] == STAYS_SEATED
            rides.append(Hops(labels.connection[ride], labels.left[label], is_seated))
            label = ride
        times = labels.departure[last], self._arrival_of(last)
        outline = labels.vehicles[last], labels.metres[last]
        return SafeJourney(*times, *outline, labels.chance[last], rides[::-1])

    @kernel
    def _advance(self, wanted: int, margin: int) -> None:
        until = NEVER
        while self.labels.queued and not self.labels.overflowed and self._next_arrival() <= until:
            self.now = self._next_arrival()
            key: Long = self.labels.keys[0]
            self._try(self.labels.pop(), key)
            if self.listed_count >= wanted:
                if self.listing == ALL:
                    return
                until = min(until, self.now + margin)
            if self.bounds.checkpoint.must_stop_inner_loop():
                return

    @kernel
    def _next_arrival(self) -> int:
        return self.labels.keys[0] >> TIME_BITS + VEHICLE_BITS

    @kernel
    def _try(self, label: int, queued_key: Long) -> None:
        key: Long = self._key_of(label)  # journeys may have arrived since it was queued
        action = self.labels.action[label]
        if key == NO_KEY:
            return
        if key > queued_key:
            self.labels.push(label, key)
        elif action == WAITS:
            self._wait(label, key)
        elif action == ARRIVES:
            self._arrive(label)
        elif self._is_worth_riding(label):
            self._ride(label)

    @kernel
    def _is_worth_riding(self, label: int) -> bool:
        """If so, it becomes a rival on its run. Its chance costs most, so it is found last."""
        if self.listing == ALL:
            return self._is_safe(label)
        parent = self.labels.parent[label]
        self.labels.chance[label] = self.labels.chance[parent] if parent != NONE else 1.0
        if (
            self._has_better_rival(label)
            or not self._is_safe(label)
            or self._has_better_rival(label)
        ):
            return False
        run = self.run[self.labels.connection[label]]
        self.labels.rival[label] = self.last_rider[run]
        self.last_rider[run] = label
        return True

    @kernel
    def _set_out(self, stop: int, seconds: int, metres: int) -> None:
        connection = self._first_leaving(stop, self.start + seconds)
        phase = self.bounds.phase_at(stop, 0)
        while connection < self.bounds.end:
            label = self.labels.add(BOARDS, connection, NONE, NONE, phase)
            self.labels.departure[label] = self.bounds.departure[connection] - seconds
            self.labels.vehicles[label] = 1
            self.labels.metres[label] = metres
            self._queue(label)
            connection = self.bounds.later[connection]

    @kernel
    def _first_leaving(self, stop: int, time: int) -> int:
        low = self.first_boarding[stop]
        high = self.first_boarding[stop + 1]
        while low < high:
            middle = (low + high) >> 1
            if self.bounds.departure[self.boardings[middle]] < time:
                low = middle + 1
            else:
                high = middle
        return self.boardings[low] if low < self.first_boarding[stop + 1] else NEVER

    @kernel
    def _queue(self, label: int) -> None:
        """`label` is the newest, whose room is given back if it leads nowhere."""
        key: Long = self._key_of(label)
        if key != NO_KEY:
            self.labels.push(label, key)
        elif not self.labels.overflowed:
            self.labels.count -= 1

    @kernel
    def _key_of(self, label: int) -> Long:
        departure = self.labels.departure[label]
        vehicles = self.labels.vehicles[label]
        if self.labels.action[label] == ARRIVES:
            return self._key(departure, self._arrival_of(label), vehicles)
        if self.labels.connection[label] >= self.bounds.end:
            return NO_KEY
        at = self.bounds.index(self.labels.connection[label], self.labels.phase[label])
        is_waiting: bool = self.labels.action[label] == WAITS
        best: Long = NO_KEY
        earliest = NEVER
        for changes in range(self.bounds.rounds - vehicles + 1):
            bound = (
                self.bounds.waiting[at + changes]
                if is_waiting
                else self.bounds.riding[at + changes]
            )
            arrival = max(bound, self.now)
            if arrival < earliest:
                key: Long = self._key(departure, arrival, vehicles + changes)
                if key == NO_KEY:
                    continue
                best = key
                earliest = arrival
        return best

    @kernel
    def _key(self, departure: int, arrival: int, vehicles: int) -> Long:
        if self.listing != ALL and self._is_beaten(departure, arrival, vehicles):
            return NO_KEY
        key: Long = arrival
        return (key << VEHICLE_BITS | vehicles) << TIME_BITS | (1 << TIME_BITS) - 1 - departure

    @kernel
    def _is_beaten(self, departure: int, arrival: int, vehicles: int) -> bool:
        """By a journey that has arrived, which is then no later than `arrival`."""
        if arrival - departure >= self.walk_time or self.latest[vehicles - 1] >= departure:
            return True
        if self.latest[vehicles] < departure:
            return False
        for i in range(self.arrived_count - 1, -1, -1):
            other = self.arrived[i]
            saved = self.labels.departure[other] - departure
            if self._arrival_of(other) < departure:
                break
            is_rival: bool = saved >= 0 and self.labels.vehicles[other] == vehicles
            if is_rival and saved + arrival - self._arrival_of(other) > self.slack:
                return True
        return False

    @kernel
    def _arrival_of(self, label: int) -> int:
        """A label that arrives has no connection, and keeps its time there."""
        return self.labels.connection[label]

    @kernel
    def _wait(self, label: int, key: Long) -> None:
        next_key: Long = key
        while next_key == key:
            connection = self.labels.connection[label]
            phase = self.bounds.phase_at(self._stop_of(connection), self.labels.phase[label])
            if self.listing != ALL or not self._is_same_vehicle(
                self.labels.left[label], connection
            ):
                new = self.labels.add(
                    BOARDS, connection, self.labels.parent[label], self.labels.left[label], phase
                )
                self.labels.vehicles[new] = self.labels.vehicles[label]
                self.labels.metres[new] = self.labels.metres[label]
                self._queue(new)
            self.labels.connection[label] = self.bounds.later[connection]
            next_key = self._key_of(label)
        if next_key != NO_KEY:
            self.labels.push(label, next_key)

    @kernel
    def _stop_of(self, connection: int) -> int:
        return self.bounds.call_stop[self.bounds.call[connection]]

    @kernel
    def _is_same_vehicle(self, left: int, boarded: int) -> bool:
        """Whether `boarded` is of the run just left, or of one that this goes on as."""
        if self.run[left] == self.run[boarded]:
            return True
        connection = self.run_first[self.run[left]]
        while connection != NEVER:
            first = self.bounds.first_link[connection]
            for link in range(first, self.bounds.first_link[connection + 1]):
                if self.run[self.bounds.links[link]] == self.run[boarded]:
                    return True
            connection = self.bounds.onward[connection]
        return False

    @kernel
    def _is_safe(self, label: int) -> bool:
        connection = self.labels.connection[label]
        parent = self.labels.parent[label]
        chance = self.chances.runs(connection)
        if chance < 0:
            return False
        if parent != NONE:
            chance *= self.labels.chance[parent]
        if self.labels.action[label] == BOARDS:
            chance *= self.chances.boards(connection)
            if parent != NONE:
                holds = self.chances.changes(self.labels.left[label], connection)
                if holds < 0:
                    return False
                chance *= holds * self.chances.alights(self.labels.left[label])
            elif self.must_be_on_time:
                chance *= self.chances.is_on_time(
                    connection, self.labels.departure[label] - self.start
                )
        self.labels.chance[label] = chance
        return chance >= self.least_chance

    @kernel
    def _has_better_rival(self, label: int) -> bool:
        rival = self.last_rider[self.run[self.labels.connection[label]]]
        while rival != NONE:
            if self._is_as_good(rival, label):
                return True
            rival = self.labels.rival[rival]
        return False

    @kernel
    def _is_as_good(self, rival: int, label: int) -> bool:
        saved = self.labels.departure[rival] - self.labels.departure[label]
        if (
            saved < 0
            or self.labels.chance[rival] < self.labels.chance[label]
            or self.labels.vehicles[rival] > self.labels.vehicles[label]
            or self.labels.connection[rival] > self.labels.connection[label]
            or self.labels.phase[rival] < self.labels.phase[label]
        ):
            return False
        if self.labels.vehicles[rival] < self.labels.vehicles[label] or saved > self.slack:
            return True
        if saved == 0 and self.labels.metres[rival] > self.labels.metres[label]:
            return False
        return self.listing != DISTINCT or self._have_same_lines(rival, label)

    @kernel
    def _have_same_lines(self, one: int, other: int) -> bool:
        """For two labels on one run, with as many vehicles.

        A vehicle's line is that on which it is boarded, which a mirrored search rides last.
        """
        while one != NONE:
            if self.chances.is_mirrored and self._line_of(one) != self._line_of(other):
                return False
            while self.labels.action[one] == STAYS_SEATED:
                one = self.labels.parent[one]
            while self.labels.action[other] == STAYS_SEATED:
                other = self.labels.parent[other]
            if not self.chances.is_mirrored and self._line_of(one) != self._line_of(other):
                return False
            one = self.labels.parent[one]
            other = self.labels.parent[other]
        return True

    @kernel
    def _line_of(self, label: int) -> int:
        return self.pattern_line[self.call_pattern[self.bounds.call[self.labels.connection[label]]]]

    @kernel
    def _ride(self, label: int) -> None:
        connection = self.labels.connection[label]
        phase = self.labels.phase[label]
        most_changes = self.bounds.rounds - self.labels.vehicles[label]
        while connection < self.bounds.end:
            if self.bounds.riding[self.bounds.index(connection, phase) + most_changes] == NEVER:
                return
            call = self.bounds.call[connection] + 1
            phase = self.bounds.phase_at(self.bounds.call_stop[call], phase)
            for link in range(
                self.bounds.first_link[connection], self.bounds.first_link[connection + 1]
            ):
                into = self.bounds.links[link]
                after = self.bounds.phase_at(self._stop_of(into), phase)
                self._queue(self.labels.add(STAYS_SEATED, into, label, connection, after))
            if self.bounds.call_flags[call] & ALIGHT:
                self._finish(label, connection, phase)
                if most_changes:
                    self._change(label, connection, phase)
            connection = self.bounds.onward[connection]

    @kernel
    def _finish(self, label: int, connection: int, phase: int) -> None:
        arrival = self.bounds.final_arrival(connection, phase)
        if arrival == NEVER:
            return
        chance = self.labels.chance[label] * self.chances.alights(connection)
        if chance >= self.least_chance:
            new = self.labels.add(ARRIVES, arrival, label, connection, phase)
            self.labels.chance[new] = chance
            self._queue(new)

    @kernel
    def _change(self, label: int, connection: int, phase: int) -> None:
        stop = self.bounds.call_stop[self.bounds.call[connection] + 1]
        for arc in range(self.bounds.arcs.first[stop], self.bounds.arcs.first[stop + 1]):
            other = self.bounds.arcs.other[arc]
            if self.bounds.earliest[other] == NEVER:
                continue
            if self.listing == ALL and (self.is_at_an_end[stop] or self.is_at_an_end[other]):
                continue
            first = self._first_leaving(
                other, self.bounds.arrival[connection] + self.bounds.arcs.seconds[arc]
            )
            new = self.labels.add(WAITS, first, label, connection, phase)
            self.labels.vehicles[new] += 1
            self.labels.metres[new] += self.bounds.arcs.metres[arc]
            self._queue(new)

    @kernel
    def _arrive(self, label: int) -> None:
        self.arrived[self.arrived_count] = label
        self.arrived_count += 1
        self.listed_count += self._arrival_of(label) > self.listed_after
        for vehicles in range(self.labels.vehicles[label], self.bounds.rounds + 1):
            self.latest[vehicles] = max(self.latest[vehicles], self.labels.departure[label])
