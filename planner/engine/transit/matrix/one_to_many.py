"""The earliest arrivals from one place at many, for one time or for each minute of a window.

This is range RAPTOR: `ReverseRaptor` on the mirrored network, without a forward search. So it
applies the same rules as a journey search. Minutes are searched from last to first and the labels
are kept, so each minute costs only what it improves.
"""

from typing import TYPE_CHECKING

from planner.engine.native import Ints, kernel, native, nogil
from planner.engine.structures.buffers import NEVER
from planner.engine.transit.connections import Connections
from planner.engine.transit.forward_labels import ForwardLabels
from planner.engine.transit.in_seat_index import InSeatIndex
from planner.engine.transit.matrix.arrival_log import AccessEgressView
from planner.engine.transit.query import Query
from planner.engine.transit.reverse_raptor import ReverseRaptor
from planner.engine.transit.runs import Runs
from planner.engine.transit.transfer_graph import TransferGraph

if TYPE_CHECKING:
    from planner.engine.transit.access_egress import AccessEgressByStop, AccessEgressTable
    from planner.engine.transit.network import TransitNetwork
    from planner.engine.transit.service_days import ServiceDays
    from planner.engine.transit.transfers import Transfers


@native
class OneToMany:
    """One thread's scratch space. The network, transfers, days and all times are mirrored."""

    runs: Runs
    query: Query
    reached: ForwardLabels
    raptor: ReverseRaptor

    targets: AccessEgressView

    def __init__(
        self, network: "TransitNetwork", transfers: "Transfers", days: "ServiceDays", vehicles: int
    ) -> None:
        self.runs = Runs(network, len(days.running))
        self.runs.set_days(days)
        transfer_graph = TransferGraph(self.runs)
        transfer_graph.set_transfers(transfers)
        self.query = Query(network.stop_count)
        self.query.max_vehicles = vehicles
        self.query.last_phase = 0
        self.query.start = NEVER  # turns off target pruning
        self.reached = ForwardLabels(InSeatIndex(network, self.runs), transfer_graph, self.query)
        # A link is stacked at most once for each day before it is taken off again.
        self.raptor = ReverseRaptor(
            self.reached,
            Connections(self.runs, 0),
            vehicles,
            1,
            len(network.in_seat.to_trip) * len(days.running) + 1,
        )
        with nogil:
            self._disable_pruning()

    def travel_times(
        self,
        origin: "AccessEgressByStop",
        targets: "AccessEgressTable",
        first: int,
        longest: int,
        out: Ints,
    ) -> None:
        """Fill `out[target, minute]` with seconds, or NEVER. Minute 0 is at `first`."""
        self.query.destination.set_access_egress(origin)
        self.targets = AccessEgressView(targets)
        count: int = len(targets.first) - 1
        minutes: int = len(out) // count
        with self.query.checkpoint, nogil:
            self.raptor.begin()
            for minute in range(minutes - 1, -1, -1):
                if self.query.checkpoint.must_stop():
                    break
                time = first - 60 * minute
                self._leave_at(time, longest)
                for target in range(count):
                    out[target * minutes + minute] = self._travel_time(target, time, longest)

    @kernel
    def _disable_pruning(self) -> None:
        """Set the forward labels as if every stop and run could be reached."""
        for stop in range(self.runs.stop_count):
            self.reached.ready.put(stop, 0)
            self.reached.arrived.put(stop, 0)
            for i in range(self.runs.first_stop_call[stop], self.runs.end_served(stop)):
                call = self.runs.served[i]
                pattern = self.runs.call_pattern[call]
                if call != self.runs.first_call[pattern]:
                    self.reached.first_run.put(call, self.runs.first_run.get(pattern))

    @kernel
    def _leave_at(self, time: int, longest: int) -> None:
        self.raptor.departure_bounds.begin(time - longest)
        self.raptor.add_deadline(time)

    @kernel
    def _travel_time(self, target: int, time: int, longest: int) -> int:
        best = NEVER
        for i in range(self.targets.first[target], self.targets.first[target + 1]):
            stop = self.targets.stop[i]
            reached = self.raptor.board_by.get(stop, self.query.max_vehicles - 1)
            if reached != 0:
                best = min(best, time - reached + self.targets.seconds[i])
            walk = self.query.destination.seconds.get(stop)
            if (
                walk != NEVER
                and self.targets.is_inside[i] + self.query.destination.inside.get(stop) != 0
            ):
                best = min(best, walk + self.targets.seconds[i])
        return best if best <= longest else NEVER
