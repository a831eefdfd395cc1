"""The journeys for one arrival, one number of vehicles and a narrow window of departures.

It traces sequences of lines from the origin along the labels of `ReverseRaptor`, which leave few
dead ends. A sequence gives a journey unless the same lines also arrive earlier with no earlier
departure. For each departure, the journey with the least walking is kept.
"""

from planner.engine.native import Ints, kernel, native
from planner.engine.structures.buffers import NONE, new_ints
from planner.engine.structures.labels import Labels
from planner.engine.transit.flags import ALIGHT, BOARD, DISTINCT, LAST, LINK_OUT
from planner.engine.transit.found import Found
from planner.engine.transit.groups import Groups
from planner.engine.transit.in_seat_index import InSeatIndex
from planner.engine.transit.query import Query
from planner.engine.transit.reverse_raptor import ReverseRaptor, phase_after
from planner.engine.transit.runs import Runs
from planner.engine.transit.steps import Bags, Steps
from planner.engine.transit.transfer_graph import TransferGraph


@native
class Sequences:
    runs: Runs
    seats: InSeatIndex
    footpaths: TransferGraph
    query: Query
    latest: ReverseRaptor
    found: Found

    steps: Steps
    groups: Groups
    boardings: Bags
    alightings: Bags
    continuations: Bags
    last_lines: Labels  # the lines that arrive at `arrival`
    finishes: Ints  # for each departure, the last step of its best journey; latest departure first
    finish_count: int

    # A vehicle's line is the one at which it is boarded. On the mirrored network that is where it
    # is left, which makes a difference if it may have gone on as another trip.
    split_on_boarding: bool
    split_on_alighting: bool
    lines_left: Labels

    arrival: int
    level: int  # of the vehicle being ridden: the number of vehicles after it

    def __init__(self, latest: ReverseRaptor, found: Found) -> None:
        self.runs = latest.runs
        self.seats = latest.seats
        self.footpaths = latest.footpaths
        self.query = latest.query
        self.latest = latest
        self.found = found
        self.steps = Steps(found.capacity)
        self.groups = Groups(self.runs, self.steps)
        self.boardings = Bags(self.steps, self.runs.call_count)
        self.alightings = Bags(self.steps, self.runs.call_count)
        self.continuations = Bags(self.steps, self.runs.call_count)
        self.last_lines = Labels(self.runs.line_count, 0)
        self.lines_left = Labels(self.runs.line_count, 0)
        self.finishes = new_ints(found.capacity)

    @kernel
    def add_journeys(self, arrival: int, vehicles: int, earliest: int) -> None:
        """Add to `found` the journeys that leave at `earliest` or later."""
        self._begin(arrival, vehicles)
        for i in range(self.query.origin.seconds.count):
            self._leave_origin(self.query.origin.seconds.touched[i], earliest)
        self.groups.add_boardings(self.boardings, self.split_on_boarding)
        first = 0
        while self.level >= 0 and not self.steps.overflowed:
            end = self.groups.count
            self.groups.buckets.clear()
            for group in range(first, end):
                self._extend(group)
            first = end
            self.level -= 1
        if self.steps.overflowed:
            self.found.overflowed = True
            return
        for i in range(self.finish_count):
            self._report(self.finishes[i], vehicles)

    @kernel
    def _begin(self, arrival: int, vehicles: int) -> None:
        self.arrival = arrival
        self.level = vehicles - 1
        by_line: bool = self.query.listing == DISTINCT
        self.split_on_alighting = (
            by_line and self.footpaths.is_mirrored and self.seats.link_count > 0
        )
        self.split_on_boarding = by_line and not self.split_on_alighting
        self.steps.count = 1
        self.steps.overflowed = False
        self.groups.count = 0
        self.groups.buckets.clear()
        self.finish_count = 0
        self.last_lines.clear()
        for i in range(self.latest.dijkstra.arrival_count):
            self.last_lines.put(self.runs.line(self.latest.dijkstra.arrival_call[i]), 1)

    @kernel
    def _leave_origin(self, stop: int, earliest: int) -> None:
        walk = self.query.origin.seconds.get(stop)
        last = self.latest.last_boarding(stop, 0, self.level)
        if last < earliest + walk:
            return
        for i in range(self.runs.first_stop_call[stop], self.runs.end_served(stop)):
            call = self.runs.served[i]
            if not self._may_board(call, self.level):
                continue
            phase = phase_after(self.runs, call, 0)
            first = self.runs.first_leaving(call, earliest + walk)
            for run in range(first, self.runs.end_run[self.runs.call_pattern[call]]):
                if self.runs.departure(run, call) > last:
                    break
                if self.latest.will_do(run, call, phase, self.level):
                    step = self.steps.draft(0, run, call, phase, self.query.origin.metres[stop])
                    self.steps.departure[step] = self.runs.departure(run, call) - walk
                    self.boardings.offer(step, self._has_links(call))

    @kernel
    def _may_board(self, call: int, level: int) -> bool:
        if not self.runs.call_flags[call] & BOARD:
            return False
        # Any trip of a line that goes on as another may be the rival of the one that does.
        line = self.runs.line(call)
        return level > 0 or self.last_lines.get(line) + self.seats.line_continues[line] != 0

    @kernel
    def _has_links(self, call: int) -> bool:
        return self.seats.pattern_continues[self.runs.call_pattern[call]] != 0

    @kernel
    def _extend(self, group: int) -> None:
        """Ride the group's vehicles, and then finish or board the next."""
        self.alightings.first.clear()
        self.continuations.first.clear()
        first_new = self.steps.count
        step = self.groups.first_step[group]
        while step != 0:
            self._ride(step)
            step = self.steps.next_in_group[step]
        step = first_new
        while self.seats.link_count > 0 and step < self.steps.count:
            if self.steps.is_seated[step]:
                self._ride(step)
            step += 1
        if not self.split_on_alighting:
            self._go_on(NONE)
            return
        self.lines_left.clear()
        for i in range(self.alightings.first.count):
            line = self.runs.line(self.alightings.first.touched[i])
            if self.lines_left.get(line) == 0:
                self.lines_left.put(line, 1)
                self._go_on(line)

    @kernel
    def _go_on(self, line: int) -> None:
        """From the alightings of one line, or of all."""
        if self.level == 0:
            self._finish(line)
            return
        for i in range(self.alightings.first.count):
            step = self._first_alighting(self.alightings.first.touched[i], line)
            while step != 0:
                self._change(step)
                step = self.steps.next_in_bag[step]
        self.groups.add_boardings(self.boardings, self.split_on_boarding)

    @kernel
    def _first_alighting(self, call: int, line: int) -> int:
        return self.alightings.first.get(call) if line in (NONE, self.runs.line(call)) else 0

    @kernel
    def _ride(self, boarding: int) -> None:
        run = self.steps.run[boarding]
        call = self.steps.call[boarding]
        phase = self.steps.phase[boarding]
        while not self.runs.call_flags[call] & LAST:
            if not self.latest.will_do(run, call, phase, self.level):
                return
            call += 1
            phase = phase_after(self.runs, call, phase)
            if self._may_alight(run, call, phase):
                self.alightings.offer(self.steps.draft(boarding, run, call, phase, 0), False)
            if self.runs.call_flags[call] & LINK_OUT:
                self._stay_seated(boarding, call, phase)

    @kernel
    def _may_alight(self, run: int, call: int, phase: int) -> bool:
        if not self.runs.call_flags[call] & ALIGHT:
            return False
        stop = self.runs.call_stop[call]
        time = self.runs.arrival(run, call)
        if self.level == 0:
            in_time: bool = time <= self.arrival - self.query.destination.seconds.get(stop)
            return in_time and phase == self.query.last_phase
        if self.footpaths.outgoing.stop_has_rules[stop]:
            return True
        return time <= self.latest.last_alighting(stop, phase, self.level)

    @kernel
    def _stay_seated(self, boarding: int, call: int, phase: int) -> None:
        run = self.steps.run[boarding]
        trip = self.runs.trip[run]
        for link in range(self.seats.first_out[trip], self.seats.first_out[trip + 1]):
            after = self.seats.run_after(link, run, call)
            to_call = self.seats.to_call[link]
            to_phase = phase_after(self.runs, to_call, phase)
            if after != 0 and self.latest.will_do(after, to_call, to_phase, self.level):
                ride_end = self.steps.draft(boarding, run, call, phase, 0)
                if self.steps.keep():
                    step = self.steps.draft(ride_end, after, to_call, to_phase, 0)
                    self.steps.is_seated[step] = True
                    self.continuations.offer(step, True)

    @kernel
    def _change(self, alighting: int) -> None:
        from_call = self.steps.call[alighting]
        stop = self.runs.call_stop[from_call]
        time = self.runs.arrival(self.steps.run[alighting], from_call)
        first = self.footpaths.outgoing.first[stop]
        for arc in range(first, self.footpaths.outgoing.first[stop + 1]):
            other = self.footpaths.outgoing.other[arc]
            last = self.latest.last_boarding(other, self.steps.phase[alighting], self.level - 1)
            if time + self.footpaths.outgoing.seconds[arc] > last:
                continue
            for i in range(self.runs.first_stop_call[other], self.runs.end_served(other)):
                if self._may_board(self.runs.served[i], self.level - 1):
                    self._board(alighting, arc, self.runs.served[i], time, last)

    @kernel
    def _board(self, alighting: int, arc: int, call: int, time: int, last: int) -> None:
        phase = phase_after(self.runs, call, self.steps.phase[alighting])
        has_links: bool = self._has_links(call)
        if not has_links and self.latest.last_useful_run(call, phase, self.level - 1) == 0:
            return
        from_call = self.steps.call[alighting]
        time += self.footpaths.change_time(self.footpaths.outgoing, arc, from_call, call)
        metres = self.footpaths.outgoing.metres[arc]
        first = self.runs.first_leaving(call, time)
        for run in range(first, self.runs.end_run[self.runs.call_pattern[call]]):
            if self.runs.departure(run, call) > last:
                return
            if self.latest.will_do(run, call, phase, self.level - 1):
                step = self.steps.draft(alighting, run, call, phase, metres)
                self.boardings.offer(step, has_links)
            if not has_links:
                return

    @kernel
    def _finish(self, line: int) -> None:
        """Keep this sequence's journey, unless one that arrives earlier leaves no earlier."""
        best = 0
        rival_departure = 0
        for i in range(self.alightings.first.count):
            call = self.alightings.first.touched[i]
            walk = self.query.destination.seconds.get(self.runs.call_stop[call])
            step = self._first_alighting(call, line)
            while step != 0:
                if self.runs.arrival(self.steps.run[step], call) + walk < self.arrival:
                    rival_departure = max(rival_departure, self.steps.departure[step])
                elif best == 0 or self._is_better(step, best):
                    best = step
                step = self.steps.next_in_bag[step]
        if best != 0 and self.steps.departure[best] > rival_departure:
            self._keep_finish(best)

    @kernel
    def _is_better(self, one: int, other: int) -> bool:
        if self.steps.departure[one] != self.steps.departure[other]:
            return self.steps.departure[one] > self.steps.departure[other]
        return self._total_metres(one) < self._total_metres(other)

    @kernel
    def _total_metres(self, step: int) -> int:
        stop = self.runs.call_stop[self.steps.call[step]]
        return self.steps.metres[step] + self.query.destination.metres[stop]

    @kernel
    def _keep_finish(self, step: int) -> None:
        departure = self.steps.departure[step]
        at = 0
        while at < self.finish_count and self.steps.departure[self.finishes[at]] > departure:
            at += 1
        if at < self.finish_count and self.steps.departure[self.finishes[at]] == departure:
            if self._is_better(step, self.finishes[at]):
                self.finishes[at] = step
            return
        for i in range(self.finish_count, at, -1):
            self.finishes[i] = self.finishes[i - 1]
        self.finishes[at] = step
        self.finish_count += 1

    @kernel
    def _report(self, last: int, vehicles: int) -> None:
        step = last
        while step != 0:
            boarding = self.steps.parent[step]
            is_seated: bool = self.steps.is_seated[boarding] != 0
            run = self.steps.run[step]
            self.found.add_ride(run, self.steps.call[boarding], self.steps.call[step], is_seated)
            step = self.steps.parent[boarding]
        self.found.reverse_rides()
        self.found.add(self.steps.departure[last], self.arrival, vehicles, self._total_metres(last))
