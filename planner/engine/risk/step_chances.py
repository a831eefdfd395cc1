"""The chance of each step of a search that runs on connections, forwards or mirrored."""

from typing import TYPE_CHECKING

from planner.engine.native import ReadInts, kernel, native
from planner.engine.risk.change_times import ChangeTimes
from planner.engine.risk.delays import Delays

if TYPE_CHECKING:
    from planner.engine.risk.connections import Connections
    from planner.engine.transit.network import TransitNetwork


@native
class StepChances:
    """On a mirrored network, what the search boards is what the traveller leaves."""

    delays: Delays
    change_times: ChangeTimes
    is_mirrored: bool
    last_trip: int
    last_call: int
    # The arrays of `Connections`.
    departure: ReadInts
    arrival: ReadInts
    call: ReadInts
    run: ReadInts
    run_trip: ReadInts

    def __init__(
        self,
        delays: Delays,
        change_times: ChangeTimes,
        network: "TransitNetwork",
        is_mirrored: bool,
    ) -> None:
        self.delays = delays
        self.change_times = change_times
        self.is_mirrored = is_mirrored
        self.last_trip = len(network.trip_start) - 1
        self.last_call = len(network.call_stop) - 1

    def set_connections(self, connections: "Connections") -> None:
        self.departure = connections.departure.data
        self.arrival = connections.arrival.data
        self.call = connections.call.data
        self.run = connections.run.data
        self.run_trip = connections.run_trip.data

    @kernel
    def trip_of(self, connection: int) -> int:
        """This and the next two are numbers of the stored network."""
        trip = self.run_trip[self.run[connection]]
        return self.last_trip - trip if self.is_mirrored else trip

    @kernel
    def start_of(self, connection: int) -> int:
        return self.last_call - self.call[connection] if self.is_mirrored else self.call[connection]

    @kernel
    def end_of(self, connection: int) -> int:
        return self.start_of(connection) + (-1 if self.is_mirrored else 1)

    @kernel
    def runs(self, connection: int) -> float:
        """Negative if nothing is known of the vehicle. Then nothing else may be asked of it."""
        return self.delays.runs(self.trip_of(connection), self.start_of(connection))

    @kernel
    def boards(self, connection: int) -> float:
        trip = self.trip_of(connection)
        return self.delays.calls(trip, self.start_of(connection), not self.is_mirrored)

    @kernel
    def alights(self, connection: int) -> float:
        trip = self.trip_of(connection)
        return self.delays.calls(trip, self.end_of(connection), self.is_mirrored)

    @kernel
    def is_on_time(self, connection: int, margin: int) -> float:
        """For the connection with which a mirrored search starts."""
        trip = self.trip_of(connection)
        return self.delays.arrives_within(trip, self.start_of(connection), margin)

    @kernel
    def changes(self, left: int, boarded: int) -> float:
        """Negative if the timetable itself does not allow it."""
        one = self.trip_of(boarded if self.is_mirrored else left)
        other = self.trip_of(left if self.is_mirrored else boarded)
        alight = self.start_of(boarded) if self.is_mirrored else self.end_of(left)
        board = self.end_of(left) if self.is_mirrored else self.start_of(boarded)
        seconds = self.change_times.seconds(alight, board)
        spare = self.departure[boarded] - self.arrival[left] - seconds
        if spare < 0:
            return -1.0
        if seconds == 0 and self.change_times.is_guaranteed(alight, board):
            return 1.0
        return self.delays.gap_holds(one, alight, other, board, spare)
