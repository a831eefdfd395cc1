"""Where riders may stay seated from one trip into another: linked trips, and blocks."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import groupby
from typing import NamedTuple

import numpy as np

from planner.engine.arrays import Array, IntArray, first_of, ints
from planner.engine.transit.network import InSeatTransfers, TransitNetwork
from planner.gtfs.read.calendars import Services
from planner.gtfs.read.stop_times import StopTimes
from planner.gtfs.read.transfers import IN_SEAT, TransferRows
from planner.gtfs.read.trips import TripRows
from planner.model.feed import Stops, TripDetails
from planner.model.service_days import DAY

LONGEST_LAYOVER = 20 * 60


class _Link(NamedTuple):
    from_trip: int  # of the network
    from_call: int
    to_trip: int
    to_call: int
    days_later: int
    service: int


class _Duty(NamedTuple):
    """A trip of a block."""

    block: int
    start: int
    end: int
    trip: int
    vehicle: int
    first_call: int
    last_call: int
    origin: int  # station
    terminus: int
    route: int
    direction: int
    days: int  # day types, as bits


class InSeatTransferBuilder:
    """Finds the links. `link_days` then has the days of the services that they added."""

    def __init__(
        self,
        network: TransitNetwork,
        details: TripDetails,
        trips: TripRows,
        times: StopTimes,
        stops: Stops,
        services: Services,
    ) -> None:
        self.network, self.trips, self.times = network, trips, times
        self.stops, self.services = stops, services
        self.link_days: dict[int, int] = {}  # from a set of day types, as bits, to its service
        self._by_trip = ints(np.lexsort((network.trip_start, details.trip)))
        self._first_vehicle = first_of(details.trip, len(trips.block))
        self._first_call = np.repeat(network.first_call[:-1], np.diff(network.first_trip))

    def in_seat(self, rows: TransferRows) -> InSeatTransfers:
        pairs = zip(rows.start.trip.tolist(), rows.end.trip.tolist(), strict=True)
        ruled = {pair: row for row, pair in enumerate(pairs)}  # the later row holds
        found = [*self._by_rule(rows, ruled), *self._by_block(ruled)]
        if not found:
            return InSeatTransfers.none()
        return InSeatTransfers(*(ints(column) for column in np.array(sorted(found)).T))

    def _vehicles(self, trip: int) -> IntArray:
        return self._by_trip[self._first_vehicle[trip] : self._first_vehicle[trip + 1]]

    def _by_rule(self, rows: TransferRows, ruled: dict[tuple[int, int], int]) -> Iterator[_Link]:
        for (before, after), row in ruled.items():
            if rows.kind[row] == IN_SEAT and all(len(self._vehicles(t)) for t in (before, after)):
                leave = self._position(before, rows.start.stop[row], is_arriving=True)
                enter = self._position(after, rows.end.stop[row], is_arriving=False)
                yield from self._to_next_vehicle(before, leave, after, enter)

    def _position(self, trip: int, stop: int, is_arriving: bool) -> int:
        """The end of the trip, unless the rule names a stop on its way, as splits and joins do."""
        calls = self.times.stop[self.times.first[trip] : self.times.first[trip + 1]]
        named = np.flatnonzero((calls == stop) | (self.stops.station[calls] == stop)).tolist()
        if is_arriving:
            return int(max((at for at in named if at > 0), default=len(calls) - 1))
        return int(min((at for at in named if at < len(calls) - 1), default=0))

    def _to_next_vehicle(self, before: int, leave: int, after: int, enter: int) -> Iterator[_Link]:
        """Each vehicle of one trip goes on as the next of the other, on whichever service day."""
        network, later = self.network, self._vehicles(after)
        to_calls = self._first_call[later] + enter
        departures = (
            network.trip_start[later] + network.departure[network.trip_row[later] + to_calls]
        )
        for vehicle in self._vehicles(before).tolist():
            call = int(self._first_call[vehicle]) + leave
            arrival = (
                network.trip_start[vehicle] + network.arrival[network.trip_row[vehicle] + call]
            )
            days_later = -((departures[-1] - arrival) // DAY)
            nth = np.searchsorted(departures, arrival - days_later * DAY)
            yield _Link(vehicle, call, int(later[nth]), int(to_calls[nth]), int(days_later), -1)

    def _by_block(self, ruled: dict[tuple[int, int], int]) -> Iterator[_Link]:
        for block in self._blocks():
            for before, after, days in _successions(block):
                if _may_stay_seated(before, after) and (before.trip, after.trip) not in ruled:
                    always = days == before.days & after.days
                    service = -1 if always else self._service_for(days)
                    yield _Link(
                        before.vehicle,
                        before.last_call,
                        after.vehicle,
                        after.first_call,
                        0,
                        service,
                    )

    def _service_for(self, days: int) -> int:
        return self.link_days.setdefault(days, len(self.services.days) + len(self.link_days))

    def _blocks(self) -> Iterator[list[_Duty]]:
        """The trips of each block, in order of time."""
        block, vehicle_count = self.trips.block, np.diff(self._first_vehicle)
        problem = "block_id is not used on a trip with frequencies"
        self.trips.table.report("unused", (block >= 0) & (vehicle_count > 1), problem, "trip_id")
        members = np.flatnonzero((block >= 0) & (vehicle_count == 1))
        if len(members):
            duties = sorted(self._duties(members))
            yield from (list(group) for _, group in groupby(duties, lambda duty: duty.block))

    def _duties(self, members: Array) -> Iterator[_Duty]:
        times, trips = self.times, self.trips.trips
        vehicles = self._by_trip[self._first_vehicle[members]]
        first, last = times.first[members], times.first[members + 1] - 1
        start = self.network.trip_start[vehicles]
        columns = (
            self.trips.block[members],
            start,
            start + times.arrival[last] - times.departure[first],
            members,
            vehicles,
            self._first_call[vehicles],
            self._first_call[vehicles] + last - first,
            self.stops.station[times.stop[first]],
            self.stops.station[times.stop[last]],
            trips.route[members],
            trips.direction[members],
        )
        days = [int.from_bytes(row.tobytes()) for row in self.services.days]
        own_days = [days[service] for service in trips.service[members].tolist()]
        return map(_Duty._make, zip(*(c.tolist() for c in columns), own_days, strict=True))


def _successions(block: list[_Duty]) -> Iterator[tuple[_Duty, _Duty, int]]:
    """Each trip, a trip that is next after it soon enough, and the days on which it is."""
    for at, before in enumerate(block):
        open_days = before.days
        for later in range(at + 1, len(block)):
            after = block[later]
            if not open_days or after.start > before.end + LONGEST_LAYOVER:
                break
            if open_days & after.days:
                yield before, after, open_days & after.days
                open_days &= ~after.days


def _may_stay_seated(before: _Duty, after: _Duty) -> bool:
    turns_back = before.route == after.route and {before.direction, after.direction} == {0, 1}
    return after.start >= before.end and after.origin == before.terminus and not turns_back
