"""`Transfers` as the kernels read them."""

from typing import TYPE_CHECKING

from planner.engine.native import Long, ReadBytes, ReadInts, ReadLongs, kernel, native
from planner.engine.transit.runs import Runs

if TYPE_CHECKING:
    from planner.engine.transit.transfers import TransferArcs, Transfers


@native
class TransferArcsView:
    """Typed views of the arrays of `TransferArcs`."""

    first: ReadInts
    other: ReadInts
    seconds: ReadInts
    metres: ReadInts
    rule_set: ReadInts
    stop_has_rules: ReadBytes

    def __init__(self, arcs: "TransferArcs") -> None:
        self.first = arcs.first.data
        self.other = arcs.other.data
        self.seconds = arcs.seconds.data
        self.metres = arcs.metres.data
        self.rule_set = arcs.rule_set.data
        self.stop_has_rules = arcs.stop_has_rules.data


@native
class TransferGraph:
    """The rule arrays are those of `ConstrainedTransfers`."""

    runs: Runs
    outgoing: TransferArcsView
    incoming: TransferArcsView
    first_rule: ReadInts
    fallback: ReadInts
    rule_key: ReadLongs
    rule_rank: ReadInts
    rule_seconds: ReadInts
    is_mirrored: bool

    def __init__(self, runs: Runs) -> None:
        self.runs = runs

    def set_transfers(self, transfers: "Transfers") -> None:
        self.outgoing = TransferArcsView(transfers.outgoing)
        self.incoming = TransferArcsView(transfers.incoming)
        self.first_rule = transfers.rules.first.data
        self.fallback = transfers.rules.fallback.data
        self.rule_key = transfers.rules.key.data
        self.rule_rank = transfers.rules.rank.data
        self.rule_seconds = transfers.rules.seconds.data
        self.is_mirrored = transfers.is_mirrored

    @kernel
    def transfer_time(self, arcs: TransferArcsView, arc: int, from_call: int, to_call: int) -> int:
        """Seconds for the transfer between the vehicles of two calls, or NEVER if forbidden."""
        rule_set = arcs.rule_set[arc]
        if rule_set < 0:
            return arcs.seconds[arc]
        if self.is_mirrored:
            return self._constrained_time(rule_set, to_call, from_call)
        return self._constrained_time(rule_set, from_call, to_call)

    @kernel
    def _constrained_time(self, rule_set: int, from_call: int, to_call: int) -> int:
        best = -1
        for from_detail in range(3):
            from_class = self._class_of(from_call, from_detail)
            for to_detail in range(3):
                to_class = self._class_of(to_call, to_detail)
                if from_class < 0 or to_class < 0:
                    continue
                rule = self._find_rule(rule_set, from_class, to_class)
                if rule >= 0 and (best < 0 or self.rule_rank[rule] > self.rule_rank[best]):
                    best = rule
        return self.rule_seconds[best] if best >= 0 else self.fallback[rule_set]

    @kernel
    def _class_of(self, call: int, detail: int) -> int:
        """The class for any vehicle (detail 0), the line (1) or the trip (2); or -1 for none."""
        pattern = self.runs.call_pattern[call]
        if detail == 0:
            return 0
        if detail == 1:
            return 1 + self.runs.pattern_line[pattern]
        return self.runs.pattern_class[pattern] if self.runs.pattern_class[pattern] != 0 else -1

    @kernel
    def _find_rule(self, rule_set: int, from_class: Long, to_class: Long) -> int:
        key = from_class << 32 | to_class
        low = self.first_rule[rule_set]
        end = self.first_rule[rule_set + 1]
        high = end
        while low < high:
            middle = (low + high) >> 1
            if self.rule_key[middle] < key:
                low = middle + 1
            else:
                high = middle
        return low if low < end and self.rule_key[low] == key else -1
