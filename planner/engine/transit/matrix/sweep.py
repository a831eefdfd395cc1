"""The earliest arrivals from many origins at once, for each minute of a window.

One pass through time carries all the origins, in the rows of `lane_rows.py`. Boarding, alighting
and walking each join two rows. So finding the next event is paid once for all origins, and the
rest is vector instructions.

It knows no change rules for single routes or trips. `one_to_many.py` does.
"""

from typing import TYPE_CHECKING

from planner.engine.native import ByteRow, Bytes, Ints, kernel, native, nogil, row_at
from planner.engine.structures.bucket_queue import BucketQueue
from planner.engine.structures.buffers import NEVER, NONE, new_bytes, new_ints
from planner.engine.structures.labels import Labels
from planner.engine.structures.rows import clear_row, copy_row, raise_row, would_raise
from planner.engine.transit.flags import ALIGHT, BOARD, LAST, LINK_OUT
from planner.engine.transit.in_seat_index import InSeatIndex
from planner.engine.transit.matrix.arrivals import Arrivals, EndList
from planner.engine.transit.matrix.lane_rows import LaneRows
from planner.engine.transit.matrix.parties import RIDING, SETTING_OUT, WALKING, Parties
from planner.engine.transit.runs import Runs
from planner.engine.transit.transfer_graph import ArcList

if TYPE_CHECKING:
    from planner.engine.transit.access_egress import AccessEgressTable
    from planner.engine.transit.network import TransitNetwork
    from planner.engine.transit.service_days import ServiceDays
    from planner.engine.transit.transfers import Transfers


@native
class Sweep:
    """One thread's scratch space. An event is a call to board at, or call_count + a party."""

    runs: Runs
    seats: InSeatIndex
    walks: ArcList
    rows: LaneRows
    arrivals: Arrivals
    origins: EndList

    agenda: BucketQueue  # two times for each second, so that boarding comes last
    parties: Parties
    party_of: Ints  # by run: a hint at who rides it
    boarding: Ints  # by call: the run whose event is on the agenda, or 0
    ready: Bytes  # a row for each stop
    alighted: Bytes
    visited: Labels  # the stops whose rows are not clear
    now: int
    links_followed: int  # at this time

    def __init__(
        self,
        network: "TransitNetwork",
        transfers: "Transfers",
        days: "ServiceDays",
        arrivals: Arrivals,
    ) -> None:
        self.runs = Runs(network, len(days.running))
        self.runs.set_days(days)
        self.runs.look_between(arrivals.start, arrivals.end)
        self.seats = InSeatIndex(network, self.runs)
        self.walks = ArcList(transfers.outgoing)
        self.arrivals = arrivals
        self.rows = arrivals.rows
        capacity = min(self.runs.call_count + (1 << 16), (NEVER - 1) // self.rows.size)
        self.parties = Parties(capacity, self.rows.size)
        seconds = arrivals.end - arrivals.start + 1
        self.agenda = BucketQueue(2 * seconds, self.runs.call_count + capacity)
        self.party_of = new_ints(self.runs.capacity)
        self.boarding = new_ints(self.runs.call_count)
        self.ready = new_bytes(self.runs.stop_count * self.rows.size)
        self.alighted = new_bytes(self.runs.stop_count * self.rows.size)
        self.visited = Labels(self.runs.stop_count, 0)

    def fill(self, origins: "AccessEgressTable") -> "bool":
        """Fill `arrivals`. False if it ran out of room, after which it is of no more use."""
        self.origins = EndList(origins)
        self.arrivals.origins = self.origins
        with nogil:
            self._begin()
            while not self.parties.overflowed and self._next_event():
                pass
        return not self.parties.overflowed and not self.arrivals.overflowed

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
                party = self.parties.form(SETTING_OUT, lane, end, 0)
                self._expect(party, self.arrivals.start + self.origins.seconds[end])

    @kernel
    def _next_event(self) -> bool:
        event = self.agenda.take()
        if event == NONE:
            return False
        time = self.arrivals.start + (self.agenda.now >> 1)
        if time != self.now:
            self.links_followed = 0
        self.now = time
        party = event - self.runs.call_count
        if party < 0:
            self._board(event)
        elif self.parties.doing[party] == WALKING:
            self._walk(party)
        elif self.parties.doing[party] == RIDING:
            self._reach_next_call(party)
        else:
            self._set_out(party)
        return True

    @kernel
    def _expect(self, party: int, time: int) -> None:
        if time > self.arrivals.end:
            self.parties.disband(party)
        elif not self.parties.overflowed:
            self.agenda.add(self.runs.call_count + party, 2 * (time - self.arrivals.start))

    @kernel
    def _set_out(self, party: int) -> None:
        stop = self.origins.stop[self.parties.position[party]]
        self.rows.set_out(self._ready(stop), self.parties.way[party], self.parties.since[party])
        self._await_vehicles(stop)
        self.parties.since[party] += 1
        is_last: bool = self.parties.since[party] == self.rows.minutes
        self._expect(party, NEVER if is_last else self.now + 60)

    @kernel
    def _await_vehicles(self, stop: int) -> None:
        self.visited.put(stop, 1)
        for i in range(self.runs.first_stop_call[stop], self.runs.end_served(stop)):
            call = self.runs.served[i]
            if self.boarding[call] != 0:
                if self.seats.link_count > 0:
                    self._board_again(call)
            elif self.runs.call_flags[call] & BOARD:
                self._await_run(call, self.runs.first_leaving(call, self.now))

    @kernel
    def _board_again(self, call: int) -> None:
        """A call that awaits every run may have passed on from those that leave in this second."""
        run = self.boarding[call] - 1
        while self.runs.departure(run, call) >= self.now:
            self._join(run, call, self._ready(self.runs.call_stop[call]))
            run -= 1

    @kernel
    def _await_run(self, call: int, run: int) -> None:
        if run != NEVER and self.runs.departure(run, call) <= self.arrivals.end:
            self.boarding[call] = run
            self.agenda.add(call, 2 * (self.runs.departure(run, call) - self.arrivals.start) + 1)

    @kernel
    def _board(self, call: int) -> None:
        run = self.boarding[call]
        self.boarding[call] = 0
        self._join(run, call, self._ready(self.runs.call_stop[call]))
        # A later run brings nothing new, unless it goes on as another trip.
        if self.seats.pattern_continues[self.runs.call_pattern[call]]:
            self._await_run(call, run + 1)

    @kernel
    def _join(self, run: int, call: int, row: ByteRow) -> None:
        party = self.party_of[run]
        if self.parties.is_aboard(party, run, call):
            raise_row(self.parties.row(party), row, self.rows.size)
            return
        party = self.parties.form(RIDING, run, call, 0)
        copy_row(self.parties.row(party), row, self.rows.size)
        self.party_of[run] = party
        self._expect(party, self.runs.arrival(run, call + 1))

    @kernel
    def _reach_next_call(self, party: int) -> None:
        run = self.parties.way[party]
        call = self.parties.position[party] + 1
        row = self.parties.row(party)
        if self.runs.call_flags[call] & ALIGHT:
            self._alight(self.runs.call_stop[call], row)
        if self.runs.call_flags[call] & LINK_OUT:
            self._stay_seated(run, call, row)
        if self.runs.call_flags[call] & LAST:
            self.parties.disband(party)
        elif self.parties.is_aboard(self.party_of[run], run, call):
            raise_row(self.parties.row(self.party_of[run]), row, self.rows.size)
            self.parties.disband(party)
        else:
            self.parties.position[party] = call
            self.party_of[run] = party
            self._expect(party, self.runs.arrival(run, call + 1))

    @kernel
    def _stay_seated(self, run: int, call: int, row: ByteRow) -> None:
        # Links that take no time could go round for ever.
        self.links_followed += 1
        if self.links_followed > len(self.parties.doing):
            self.parties.overflowed = True
        trip = self.runs.trip[run]
        for link in range(self.seats.first_out[trip], self.seats.first_out[trip + 1]):
            after = self.seats.run_after(link, run, call)
            if after != 0:
                self._join(after, self.seats.to_call[link], row)

    @kernel
    def _alight(self, stop: int, row: ByteRow) -> None:
        self.visited.put(stop, 1)
        if not would_raise(self._alighted(stop), row, self.rows.size):
            return
        self.arrivals.note(stop, self.now, self._alighted(stop), row)
        arc = self.walks.first[stop]
        if arc < self.walks.first[stop + 1]:
            party = self.parties.form(WALKING, stop, arc, self.now)
            self.rows.leave_vehicle(self.parties.row(party), row)
            self._expect(party, self.now + self.walks.seconds[arc])

    @kernel
    def _walk(self, party: int) -> None:
        """One party stands for all the walks from its stop, the quickest first."""
        since = self.parties.since[party]
        for arc in range(
            self.parties.position[party], self.walks.first[self.parties.way[party] + 1]
        ):
            if since + self.walks.seconds[arc] > self.now:
                self.parties.position[party] = arc
                self._expect(party, since + self.walks.seconds[arc])
                return
            stop = self.walks.other[arc]
            ready = row_at(self._ready(stop), self.rows.after_a_ride)
            if raise_row(ready, self.parties.row(party), self.rows.size - self.rows.after_a_ride):
                self._await_vehicles(stop)
        self.parties.disband(party)

    @kernel
    def _ready(self, stop: int) -> ByteRow:
        return row_at(self.ready, stop * self.rows.size)

    @kernel
    def _alighted(self, stop: int) -> ByteRow:
        return row_at(self.alighted, stop * self.rows.size)
