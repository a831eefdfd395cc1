"""How long a change between two vehicles takes, and whether it is guaranteed."""

from typing import TYPE_CHECKING

from planner.engine.native import ReadInts, kernel, native
from planner.engine.structures.buffers import NEVER
from planner.engine.transit.runs import Runs
from planner.engine.transit.transfer_graph import TransferGraph

if TYPE_CHECKING:
    from planner.engine.risk.guarantees import Guarantees
    from planner.engine.transit.network import TransitNetwork
    from planner.engine.transit.transfers import Transfers


@native
class ChangeTimes:
    """For a network that is not mirrored. Any number of threads may share one."""

    runs: Runs  # only its arrays of the network are read
    graph: TransferGraph
    # The arrays of `Guarantees`.
    first_rule: ReadInts
    to_stop: ReadInts
    from_class: ReadInts
    to_class: ReadInts
    guarantees: ReadInts

    def __init__(
        self, network: "TransitNetwork", transfers: "Transfers", rules: "Guarantees"
    ) -> None:
        self.runs = Runs(network, 1)
        self.graph = TransferGraph(self.runs)
        self.graph.set_transfers(transfers)
        self.first_rule = rules.first.data
        self.to_stop = rules.to_stop.data
        self.from_class = rules.from_class.data
        self.to_class = rules.to_class.data
        self.guarantees = rules.is_guaranteed.data

    def between(self, alight: int, board: int) -> "tuple[int, bool]":
        """Its seconds, or NEVER; and whether it is guaranteed."""
        return self.seconds(alight, board), bool(self.is_guaranteed(alight, board))

    @kernel
    def seconds(self, alight: int, board: int) -> int:
        stop = self.runs.call_stop[alight]
        for arc in range(self.graph.outgoing.first[stop], self.graph.outgoing.first[stop + 1]):
            if self.graph.outgoing.other[arc] == self.runs.call_stop[board]:
                return self.graph.transfer_time(self.graph.outgoing, arc, alight, board)
        return NEVER

    @kernel
    def is_guaranteed(self, alight: int, board: int) -> bool:
        stop = self.runs.call_stop[alight]
        for rule in range(self.first_rule[stop + 1] - 1, self.first_rule[stop] - 1, -1):
            if (
                self.to_stop[rule] == self.runs.call_stop[board]
                and self._is_of_class(alight, self.from_class[rule])
                and self._is_of_class(board, self.to_class[rule])
            ):
                return self.guarantees[rule] != 0
        return False

    @kernel
    def _is_of_class(self, call: int, number: int) -> bool:
        own = self.runs.pattern_class[self.runs.call_pattern[call]]
        return number == 0 or number == own or number == 1 + self.runs.line(call)
