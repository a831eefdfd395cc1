"""In-seat transfers, from transfer_type 4 and from block_id."""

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

MAX_LAYOVER_SECONDS = 20 * 60


class _InSeatTransfer(NamedTuple):
    """A row of `InSeatTransfers`."""

    from_trip: int  # of the network
    from_call: int
    to_trip: int
    to_call: int
    days_later: int
    service: int


class _BlockTrip(NamedTuple):
    """A trip of a block."""

    block: int
    start: int  # seconds of the service day
    end: int
    trip: int  # into Trips
    network_trip: int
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
        self.added_services: dict[int, int] = {}  # from a set of day types, as bits, to its service
        self._by_trip = ints(np.lexsort((network.trip_start, details.trip)))
        self._first_network_trip = first_of(details.trip, len(trips.trips.block))
        self._first_call = np.repeat(network.first_call[:-1], np.diff(network.first_trip))

    def build(self, rows: TransferRows) -> InSeatTransfers:
        pairs = zip(rows.start.trip.tolist(), rows.end.trip.tolist(), strict=True)
        rule_rows = {pair: row for row, pair in enumerate(pairs)}  # the later row holds
        found = [*self._by_rule(rows, rule_rows), *self._by_block(rule_rows)]
        if not found:
            return InSeatTransfers.none()
        return InSeatTransfers(*(ints(column) for column in np.array(sorted(found)).T))

    def _network_trips(self, trip: int) -> IntArray:
        return self._by_trip[self._first_network_trip[trip] : self._first_network_trip[trip + 1]]

    def _by_rule(
        self, rows: TransferRows, rule_rows: dict[tuple[int, int], int]
    ) -> Iterator[_InSeatTransfer]:
        for (before, after), row in rule_rows.items():
            if rows.kind[row] == IN_SEAT and all(
                len(self._network_trips(t)) for t in (before, after)
            ):
                from_position = self._position(before, rows.start.stop[row], is_arriving=True)
                to_position = self._position(after, rows.end.stop[row], is_arriving=False)
                yield from self._to_next_departure(before, from_position, after, to_position)

    def _position(self, trip: int, stop: int, is_arriving: bool) -> int:
        """The end of the trip, unless the rule names a stop on its way, as splits and joins do."""
        calls = self.times.stop[self.times.first[trip] : self.times.first[trip + 1]]
        named = np.flatnonzero((calls == stop) | (self.stops.station[calls] == stop)).tolist()
        if is_arriving:
            return int(max((at for at in named if at > 0), default=len(calls) - 1))
        return int(min((at for at in named if at < len(calls) - 1), default=0))

    def _to_next_departure(
        self, before: int, from_position: int, after: int, to_position: int
    ) -> Iterator[_InSeatTransfer]:
        """Each departure of one trip continues as the next of the other, on any service day."""
        network, later = self.network, self._network_trips(after)
        to_calls = self._first_call[later] + to_position
        departures = (
            network.trip_start[later] + network.departure[network.trip_row[later] + to_calls]
        )
        for network_trip in self._network_trips(before).tolist():
            call = int(self._first_call[network_trip]) + from_position
            arrival = (
                network.trip_start[network_trip]
                + network.arrival[network.trip_row[network_trip] + call]
            )
            days_later = -((departures[-1] - arrival) // DAY)
            nth = np.searchsorted(departures, arrival - days_later * DAY)
            yield _InSeatTransfer(
                network_trip, call, int(later[nth]), int(to_calls[nth]), int(days_later), -1
            )

    def _by_block(self, rule_rows: dict[tuple[int, int], int]) -> Iterator[_InSeatTransfer]:
        for block in self._blocks():
            for before, after, days in _consecutive_trips(block):
                if _may_stay_seated(before, after) and (before.trip, after.trip) not in rule_rows:
                    always = days == before.days & after.days
                    service = -1 if always else self._service_for(days)
                    yield _InSeatTransfer(
                        before.network_trip,
                        before.last_call,
                        after.network_trip,
                        after.first_call,
                        0,
                        service,
                    )

    def _service_for(self, days: int) -> int:
        return self.added_services.setdefault(
            days, len(self.services.days) + len(self.added_services)
        )

    def _blocks(self) -> Iterator[list[_BlockTrip]]:
        """The trips of each block, in order of time."""
        block, departure_count = self.trips.trips.block, np.diff(self._first_network_trip)
        problem = "block_id is not used on a trip with frequencies"
        self.trips.table.report("unused", (block >= 0) & (departure_count > 1), problem, "trip_id")
        in_blocks = np.flatnonzero((block >= 0) & (departure_count == 1))
        if len(in_blocks):
            block_trips = sorted(self._block_trips(in_blocks))
            yield from (
                list(group)
                for _, group in groupby(block_trips, lambda block_trip: block_trip.block)
            )

    def _block_trips(self, in_blocks: Array) -> Iterator[_BlockTrip]:
        times, trips = self.times, self.trips.trips
        network_trips = self._by_trip[self._first_network_trip[in_blocks]]
        first, last = times.first[in_blocks], times.first[in_blocks + 1] - 1
        start = self.network.trip_start[network_trips]
        columns = (
            self.trips.trips.block[in_blocks],
            start,
            start + times.arrival[last] - times.departure[first],
            in_blocks,
            network_trips,
            self._first_call[network_trips],
            self._first_call[network_trips] + last - first,
            self.stops.station[times.stop[first]],
            self.stops.station[times.stop[last]],
            trips.route[in_blocks],
            trips.direction[in_blocks],
        )
        days = [int.from_bytes(row.tobytes()) for row in self.services.days]
        own_days = [days[service] for service in trips.service[in_blocks].tolist()]
        return map(_BlockTrip._make, zip(*(c.tolist() for c in columns), own_days, strict=True))


def _consecutive_trips(block: list[_BlockTrip]) -> Iterator[tuple[_BlockTrip, _BlockTrip, int]]:
    """Each pair of consecutive trips within the longest layover, and its day types as bits."""
    for at, before in enumerate(block):
        remaining_days = before.days
        for later in range(at + 1, len(block)):
            after = block[later]
            if not remaining_days or after.start > before.end + MAX_LAYOVER_SECONDS:
                break
            if remaining_days & after.days:
                yield before, after, remaining_days & after.days
                remaining_days &= ~after.days


def _may_stay_seated(before: _BlockTrip, after: _BlockTrip) -> bool:
    turns_back = before.route == after.route and {before.direction, after.direction} == {0, 1}
    return after.start >= before.end and after.origin == before.terminus and not turns_back
