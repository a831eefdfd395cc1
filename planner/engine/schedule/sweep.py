"""The earliest arrivals from many origins at once, for each minute of a window.

One pass through time carries all the origins, each in a *lane*: a byte that holds 1 + the latest
minute at which one can have set out and still be here now, or 0. A *row* has the lanes for each
number of vehicles. Boarding, alighting and walking each take the greater of two rows, so the cost
of finding the next event is shared by all lanes, and the rest is vector instructions.

It knows no change rules for single routes or trips. `one_to_many.py` does.
"""

from typing import TYPE_CHECKING

from planner.engine.agenda import Agenda
from planner.engine.buffers import NEVER, NONE, new_bytes, new_ints
from planner.engine.labels import Labels
from planner.engine.native import ByteRow, Bytes, Ints, kernel, native, nogil, row_at
from planner.engine.rows import clear_row, copy_row, raise_row
from planner.engine.schedule.arrivals import Arrivals, EndList
from planner.engine.schedule.flags import ALIGHT, BOARD, LAST, LINK_OUT
from planner.engine.schedule.footpaths import ArcList
from planner.engine.schedule.parties import RIDING, SETTING_OUT, WALKING, Parties
from planner.engine.schedule.runs import Runs
from planner.engine.schedule.seats import Seats

if TYPE_CHECKING:
    from planner.engine.schedule.changes import Changes
    from planner.engine.schedule.days import Days
    from planner.engine.schedule.network import Network
    from planner.engine.schedule.request import ManyEnds


@native
class Sweep:
    """One thread's scratch space. An event is a call to board at, or call_count + a party."""

    runs: Runs
    seats: Seats
    walks: ArcList
    arrivals: Arrivals
    origins: EndList

    agenda: Agenda  # two times for each second, so that boarding comes last
    parties: Parties
    party_of: Ints  # by run: a hint at who rides it
    boarding: Ints  # by call: the run whose event is on the agenda, or 0
    ready: Bytes  # by stop, a row; level v has used at most v vehicles
    alighted: Bytes  # likewise, and v + 1
    visited: Labels  # the stops whose rows are not clear
    lanes: int
    row_size: int
    now: int
    links_followed: int  # at this time

    def __init__(
        self,
        network: "Network",
        changes: "Changes",
        days: "Days",
        vehicles: int,
        arrivals: Arrivals,
    ) -> None:
        self.runs = Runs(network, len(days.running))
        self.runs.set_days(days)
        self.runs.look_between(arrivals.start, arrivals.end)
        self.seats = Seats(network, self.runs)
        self.walks = ArcList(changes.outgoing)
        self.arrivals = arrivals
        self.lanes = arrivals.lanes
        self.row_size = vehicles * self.lanes
        capacity = min(self.runs.call_count + (1 << 16), (NEVER - 1) // self.row_size)
        self.parties = Parties(capacity, self.row_size)
        seconds = arrivals.end - arrivals.start + 1
        self.agenda = Agenda(2 * seconds, self.runs.call_count + capacity)
        self.party_of = new_ints(self.runs.capacity)
        self.boarding = new_ints(self.runs.call_count)
        self.ready = new_bytes(self.runs.stop_count * self.row_size)
        self.alighted = new_bytes(self.runs.stop_count * self.row_size)
        self.visited = Labels(self.runs.stop_count, 0)

    def fill(self, origins: "ManyEnds") -> "bool":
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
            clear_row(self._ready(self.visited.touched[i]), self.row_size)
            clear_row(self._alighted(self.visited.touched[i]), self.row_size)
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
        self.links_followed *= time == self.now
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
        self.parties.since[party] += 1
        value = self.parties.since[party]
        ready = self._ready(stop)
        for level in range(self.row_size // self.lanes):
            at = level * self.lanes + self.parties.way[party]
            ready[at] = max(ready[at], value)
        self._await_vehicles(stop)
        self._expect(party, self.now + 60 if value < self.arrivals.minutes else NEVER)

    @kernel
    def _await_vehicles(self, stop: int) -> None:
        self.visited.put(stop, 1)
        for i in range(self.runs.first_stop_call[stop], self.runs.end_served(stop)):
            call = self.runs.served[i]
            if self.boarding[call] == 0 and self.runs.call_flags[call] & BOARD:
                self._await_run(call, self.runs.first_leaving(call, self.now))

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
            raise_row(self.parties.row(party), row, self.row_size)
            return
        party = self.parties.form(RIDING, run, call, 0)
        copy_row(self.parties.row(party), row, self.row_size)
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
            raise_row(self.parties.row(self.party_of[run]), row, self.row_size)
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
        last_level = self.row_size - self.lanes
        known = row_at(self.alighted, stop * self.row_size + last_level)
        self.arrivals.note(stop, self.now, known, row_at(row, last_level))
        arc = self.walks.first[stop]
        if raise_row(self._alighted(stop), row, last_level) and arc < self.walks.first[stop + 1]:
            party = self.parties.form(WALKING, stop, arc, self.now)
            copy_row(self.parties.row(party), row, last_level)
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
            ready = row_at(self.ready, stop * self.row_size + self.lanes)
            if raise_row(ready, self.parties.row(party), self.row_size - self.lanes):
                self._await_vehicles(stop)
        self.parties.disband(party)

    @kernel
    def _ready(self, stop: int) -> ByteRow:
        return row_at(self.ready, stop * self.row_size)

    @kernel
    def _alighted(self, stop: int) -> ByteRow:
        return row_at(self.alighted, stop * self.row_size)
