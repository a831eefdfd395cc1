"""The earliest arrivals from many origins at once, for each minute of a window.

Like the Connection Scan Algorithm it handles events in order of time, but it queues only those that
some origin reaches. A label is a row of `lane_rows.py` with all the origins, and boarding,
alighting and walking each merge two rows. So the queue is paid for once, and the rest is
vectorised.

A transfer with rules for routes or trips is walked in the longest time that any of them asks. Only
the runs that leave before that are looked up in the rules, and boarded one by one.
"""

from typing import TYPE_CHECKING

from planner.engine.checkpoint import Checkpoint
from planner.engine.native import ByteRow, Bytes, Ints, ReadInts, kernel, native, nogil, row_at
from planner.engine.structures.bucket_queue import BucketQueue
from planner.engine.structures.buffers import NEVER, NONE, new_bytes, new_ints
from planner.engine.structures.labels import Labels
from planner.engine.structures.rows import clear_row, copy_row, raise_row, would_raise
from planner.engine.transit.flags import ALIGHT, BOARD, LAST, LINK_OUT
from planner.engine.transit.in_seat_index import InSeatIndex
from planner.engine.transit.matrix.arrival_log import AccessEgressView, ArrivalLog
from planner.engine.transit.matrix.lane_rows import LaneRows
from planner.engine.transit.matrix.moving_labels import ON_ACCESS, RIDING, WALKING, MovingLabels
from planner.engine.transit.runs import Runs
from planner.engine.transit.transfer_graph import TransferArcsView, TransferGraph

if TYPE_CHECKING:
    from planner.engine.transit.access_egress import AccessEgressTable
    from planner.engine.transit.matrix.rule_arcs import SweepArcs
    from planner.engine.transit.network import TransitNetwork
    from planner.engine.transit.service_days import ServiceDays
    from planner.engine.transit.transfers import Transfers


@native
class Sweep:
    """One thread's scratch space. An event is a call to board at, or call_count + a label."""

    runs: Runs
    in_seat: InSeatIndex
    transfers: TransferGraph
    walks: TransferArcsView  # these three are those of `SweepArcs`
    rule_arcs: TransferArcsView
    longest_transfer: ReadInts
    rows: LaneRows
    arrivals: ArrivalLog
    origins: AccessEgressView

    queue: BucketQueue  # two buckets for each second, so that boarding comes last
    labels: MovingLabels
    label_of: Ints  # by run: the label last aboard it, valid only if `is_aboard`
    boarding: Ints  # by call: the run whose boarding is queued, or 0
    ready: Bytes  # a row by stop: the labels that can board
    alighted: Bytes  # a row by stop: the labels that have alighted
    changing: Bytes  # one row: the labels on a transfer with rules
    visited: Labels  # the stops whose rows are not clear
    now: int
    links_followed: int  # at the time `now`

    def __init__(
        self,
        network: "TransitNetwork",
        transfers: "Transfers",
        arcs: "SweepArcs",
        days: "ServiceDays",
        arrivals: ArrivalLog,
    ) -> None:
        self.runs = Runs(network, len(days.running))
        self.runs.set_days(days)
        self.runs.set_window(arrivals.start, arrivals.end)
        self.in_seat = InSeatIndex(network, self.runs)
        self.transfers = TransferGraph(self.runs)
        self.transfers.set_transfers(transfers)
        self.walks = TransferArcsView(arcs.for_all)
        self.rule_arcs = TransferArcsView(arcs.with_rules)
        self.longest_transfer = arcs.longest.data
        self.arrivals = arrivals
        self.rows = arrivals.rows
        capacity = min(self.runs.call_count + (1 << 16), (NEVER - 1) // self.rows.size)
        self.labels = MovingLabels(capacity, self.rows.size)
        seconds = arrivals.end - arrivals.start + 1
        self.queue = BucketQueue(2 * seconds, self.runs.call_count + capacity)
        self.label_of = new_ints(self.runs.capacity)
        self.boarding = new_ints(self.runs.call_count)
        self.ready = new_bytes(self.runs.stop_count * self.rows.size)
        self.alighted = new_bytes(self.runs.stop_count * self.rows.size)
        self.changing = new_bytes(self.rows.size)
        self.visited = Labels(self.runs.stop_count, 0)

    def fill(self, origins: "AccessEgressTable") -> "bool":
        """Fill `arrivals`. False on overflow, after which this object must not be used again."""
        self.origins = AccessEgressView(origins)
        self.arrivals.origins = self.origins
        checkpoint: Checkpoint = Checkpoint()
        with checkpoint, nogil:
            self._begin()
            while not self.labels.overflowed and self._next_event():
                if checkpoint.must_stop_inner_loop():
                    break
        return not self.labels.overflowed and not self.arrivals.overflowed

    @kernel
    def _begin(self) -> None:
        for i in range(self.visited.count):
            clear_row(self._ready(self.visited.touched[i]), self.rows.size)
            clear_row(self._alighted(self.visited.touched[i]), self.rows.size)
        self.visited.clear()
        self.arrivals.clear()
        self.now = 0
        for lane in range(len(self.origins.first) - 1):
            for end in range(self.origins.first[lane], self.origins.first[lane + 1]):
                label = self.labels.allocate(ON_ACCESS, lane, end, 0)
                self._schedule(label, self.arrivals.start + self.origins.seconds[end])

    @kernel
    def _next_event(self) -> bool:
        event = self.queue.take()
        if event == NONE:
            return False
        time = self.arrivals.start + (self.queue.now >> 1)
        if time != self.now:
            self.links_followed = 0
        self.now = time
        label = event - self.runs.call_count
        if label < 0:
            self._board(event)
        elif self.labels.state[label] == WALKING:
            self._walk(label)
        elif self.labels.state[label] == RIDING:
            self._reach_next_call(label)
        else:
            self._depart(label)
        return True

    @kernel
    def _schedule(self, label: int, time: int) -> None:
        if time > self.arrivals.end:
            self.labels.release(label)
        elif not self.labels.overflowed:
            self.queue.add(self.runs.call_count + label, 2 * (time - self.arrivals.start))

    @kernel
    def _depart(self, label: int) -> None:
        stop = self.origins.stop[self.labels.position[label]]
        self.rows.depart(self._ready(stop), self.labels.owner[label], self.labels.since[label])
        self._schedule_boardings(stop)
        self.labels.since[label] += 1
        is_last: bool = self.labels.since[label] == self.rows.minutes
        self._schedule(label, NEVER if is_last else self.now + 60)

    @kernel
    def _schedule_boardings(self, stop: int) -> None:
        self.visited.put(stop, 1)
        for i in range(self.runs.first_stop_call[stop], self.runs.end_served(stop)):
            call = self.runs.served[i]
            if self.boarding[call] != 0:
                if self.in_seat.link_count > 0:
                    self._board_again(call)
            elif self.runs.call_flags[call] & BOARD:
                self._schedule_boarding(call, self.runs.first_leaving(call, self.now))

    @kernel
    def _board_again(self, call: int) -> None:
        """Board the runs that leave in this second and whose boarding was already handled."""
        run = self.boarding[call] - 1
        while self.runs.departure(run, call) >= self.now:
            self._merge_into_run(run, call, self._ready(self.runs.call_stop[call]))
            run -= 1

    @kernel
    def _schedule_boarding(self, call: int, run: int) -> None:
        if run != NEVER and self.runs.departure(run, call) <= self.arrivals.end:
            self.boarding[call] = run
            self.queue.add(call, 2 * (self.runs.departure(run, call) - self.arrivals.start) + 1)

    @kernel
    def _board(self, call: int) -> None:
        run = self.boarding[call]
        self.boarding[call] = 0
        self._merge_into_run(run, call, self._ready(self.runs.call_stop[call]))
        # A later run is dominated, unless it has an in-seat transfer.
        if self.in_seat.pattern_continues[self.runs.call_pattern[call]]:
            self._schedule_boarding(call, run + 1)

    @kernel
    def _merge_into_run(self, run: int, call: int, row: ByteRow) -> None:
        label = self.label_of[run]
        if self.labels.is_aboard(label, run, call):
            raise_row(self.labels.row(label), row, self.rows.size)
            return
        label = self.labels.allocate(RIDING, run, call, 0)
        copy_row(self.labels.row(label), row, self.rows.size)
        self.label_of[run] = label
        self._schedule(label, self.runs.arrival(run, call + 1))

    @kernel
    def _reach_next_call(self, label: int) -> None:
        run = self.labels.owner[label]
        call = self.labels.position[label] + 1
        row = self.labels.row(label)
        if self.runs.call_flags[call] & ALIGHT:
            self._alight(self.runs.call_stop[call], row)
            if self.rule_arcs.stop_has_rules[self.runs.call_stop[call]]:
                self._change_by_rules(call, row)
        if self.runs.call_flags[call] & LINK_OUT:
            self._stay_seated(run, call, row)
        if self.runs.call_flags[call] & LAST:
            self.labels.release(label)
        elif self.labels.is_aboard(self.label_of[run], run, call):
            raise_row(self.labels.row(self.label_of[run]), row, self.rows.size)
            self.labels.release(label)
        else:
            self.labels.position[label] = call
            self.label_of[run] = label
            self._schedule(label, self.runs.arrival(run, call + 1))

    @kernel
    def _stay_seated(self, run: int, call: int, row: ByteRow) -> None:
        # In-seat transfers of zero time can form a cycle.
        self.links_followed += 1
        if self.links_followed > len(self.labels.state):
            self.labels.overflowed = True
        trip = self.runs.trip[run]
        for link in range(self.in_seat.first_out[trip], self.in_seat.first_out[trip + 1]):
            after = self.in_seat.run_after(link, run, call)
            if after != 0:
                self._merge_into_run(after, self.in_seat.to_call[link], row)

    @kernel
    def _alight(self, stop: int, row: ByteRow) -> None:
        self.visited.put(stop, 1)
        if not would_raise(self._alighted(stop), row, self.rows.size):
            return
        self.arrivals.record(stop, self.now, self._alighted(stop), row)
        arc = self.walks.first[stop]
        if arc < self.walks.first[stop + 1]:
            label = self.labels.allocate(WALKING, stop, arc, self.now)
            self.rows.leave_vehicle(self.labels.row(label), row)
            self._schedule(label, self.now + self.walks.seconds[arc])

    @kernel
    def _change_by_rules(self, from_call: int, aboard: ByteRow) -> None:
        """An earlier arrival does not dominate this one, as its vehicle may have other rules."""
        row = row_at(self.changing, 0)
        self.rows.leave_vehicle(row_at(row, self.rows.after_first_round), aboard)
        stop = self.runs.call_stop[from_call]
        for arc in range(self.rule_arcs.first[stop], self.rule_arcs.first[stop + 1]):
            other = self.rule_arcs.other[arc]
            if would_raise(self._ready(other), row, self.rows.size):
                for i in range(self.runs.first_stop_call[other], self.runs.end_served(other)):
                    if self.runs.call_flags[self.runs.served[i]] & BOARD:
                        self._board_by_rules(arc, from_call, self.runs.served[i])

    @kernel
    def _board_by_rules(self, arc: int, from_call: int, call: int) -> None:
        """The label is put aboard ahead of time, and is next handled at the following call."""
        longest = self.longest_transfer[self.rule_arcs.rule_set[arc]]
        last = self.now + min(longest - 1, self.arrivals.end - self.now)
        run = self.runs.first_leaving(call, self.now + self.rule_arcs.seconds[arc])
        if run == NEVER or self.runs.departure(run, call) > last:
            return
        seconds = self.transfers.transfer_time(self.rule_arcs, arc, from_call, call)
        if seconds > last - self.now:
            return
        run = self.runs.first_leaving(call, self.now + seconds)
        while run != NEVER and self.runs.departure(run, call) <= last:
            self._merge_into_run(run, call, row_at(self.changing, 0))
            continues: bool = self.in_seat.pattern_continues[self.runs.call_pattern[call]] != 0
            run = run + 1 if continues else NEVER

    @kernel
    def _walk(self, label: int) -> None:
        """One label serves all the transfers from its stop, in order of their duration."""
        since = self.labels.since[label]
        for arc in range(
            self.labels.position[label], self.walks.first[self.labels.owner[label] + 1]
        ):
            if since + self.walks.seconds[arc] > self.now:
                self.labels.position[label] = arc
                self._schedule(label, since + self.walks.seconds[arc])
                return
            stop = self.walks.other[arc]
            ready = row_at(self._ready(stop), self.rows.after_first_round)
            if raise_row(
                ready, self.labels.row(label), self.rows.size - self.rows.after_first_round
            ):
                self._schedule_boardings(stop)
        self.labels.release(label)

    @kernel
    def _ready(self, stop: int) -> ByteRow:
        return row_at(self.ready, stop * self.rows.size)

    @kernel
    def _alighted(self, stop: int) -> ByteRow:
        return row_at(self.alighted, stop * self.rows.size)
