"""Enumerates the journeys for one arrival, one number of vehicles and a window of departures.

It is a forward search over sequences of lines, confined to the labels of `ReverseRaptor`, which
leave few dead ends. A sequence gives a journey unless the same lines also arrive earlier with no
earlier departure. For each departure, the journey with the least walking is kept, and among those
the one whose transfers have the most time to spare.
"""

from planner.engine.native import Ints, kernel, native
from planner.engine.structures.buffers import NONE, new_ints
from planner.engine.structures.labels import Labels
from planner.engine.transit.boarding_groups import BoardingGroups
from planner.engine.transit.flags import ALIGHT, BOARD, DISTINCT, LAST, LINK_OUT
from planner.engine.transit.in_seat_index import InSeatIndex
from planner.engine.transit.journey_buffer import JourneyBuffer
from planner.engine.transit.query import Query
from planner.engine.transit.reverse_raptor import ReverseRaptor, phase_after
from planner.engine.transit.runs import Runs
from planner.engine.transit.steps import AMPLE_SPARE, ParetoBags, Steps
from planner.engine.transit.transfer_graph import TransferGraph


@native
class LineSequenceSearch:
    runs: Runs
    in_seat: InSeatIndex
    transfers: TransferGraph
    query: Query
    raptor: ReverseRaptor
    journeys: JourneyBuffer

    steps: Steps
    groups: BoardingGroups
    boardings: ParetoBags
    alightings: ParetoBags
    continuations: ParetoBags  # boardings by an in-seat transfer
    last_lines: Labels  # by line: 1 if it reaches the destination at `arrival`
    last_steps: Ints  # the last step of each departure's best journey, latest departure first
    last_step_count: int

    # A vehicle counts as the line on which the traveller boards it. On a mirrored network that is
    # where the search alights, and after an in-seat transfer the two lines can differ.
    split_on_boarding: bool
    split_on_alighting: bool
    lines_left: Labels  # by line: 1 once its alightings from the current group are handled

    arrival: int
    round: int  # of `ReverseRaptor`: the number of vehicles after the one being ridden

    def __init__(self, raptor: ReverseRaptor, journeys: JourneyBuffer) -> None:
        self.runs = raptor.runs
        self.in_seat = raptor.in_seat
        self.transfers = raptor.transfers
        self.query = raptor.query
        self.raptor = raptor
        self.journeys = journeys
        self.steps = Steps(journeys.capacity)
        self.groups = BoardingGroups(self.runs, self.steps)
        self.boardings = ParetoBags(self.steps, self.runs.call_count)
        self.alightings = ParetoBags(self.steps, self.runs.call_count)
        self.continuations = ParetoBags(self.steps, self.runs.call_count)
        self.last_lines = Labels(self.runs.line_count, 0)
        self.lines_left = Labels(self.runs.line_count, 0)
        self.last_steps = new_ints(journeys.capacity)

    @kernel
    def add_journeys(self, arrival: int, vehicles: int, earliest: int) -> None:
        """Add to `journeys` the journeys that leave at `earliest` or later."""
        self._begin(arrival, vehicles)
        for i in range(self.query.origin.seconds.count):
            self._leave_origin(self.query.origin.seconds.touched[i], earliest)
        self.groups.add_boardings(self.boardings, self.split_on_boarding)
        first = 0
        while self.round >= 0 and not self.steps.overflowed:
            end = self.groups.count
            self.groups.buckets.clear()
            for group in range(first, end):
                if self.query.checkpoint.must_stop_inner_loop():
                    return
                self._extend(group)
            first = end
            self.round -= 1
        if self.steps.overflowed:
            self.journeys.overflowed = True
            return
        for i in range(self.last_step_count):
            self._write_journey(self.last_steps[i], vehicles)

    @kernel
    def _begin(self, arrival: int, vehicles: int) -> None:
        self.arrival = arrival
        self.round = vehicles - 1
        by_line: bool = self.query.listing == DISTINCT
        self.split_on_alighting = (
            by_line and self.transfers.is_mirrored and self.in_seat.link_count > 0
        )
        self.split_on_boarding = by_line and not self.split_on_alighting
        self.steps.count = 1
        self.steps.overflowed = False
        self.groups.count = 0
        self.groups.buckets.clear()
        self.last_step_count = 0
        self.last_lines.clear()
        for i in range(self.raptor.reached.arrivals.count):
            self.last_lines.put(self.runs.line(self.raptor.reached.arrivals.call[i]), 1)

    @kernel
    def _leave_origin(self, stop: int, earliest: int) -> None:
        walk = self.query.origin.seconds.get(stop)
        last = self.raptor.last_boarding(stop, 0, self.round)
        if last < earliest + walk:
            return
        for i in range(self.runs.first_stop_call[stop], self.runs.end_served(stop)):
            call = self.runs.served[i]
            if not self._may_board(call, self.round):
                continue
            phase = phase_after(self.runs, call, 0)
            first = self.runs.first_leaving(call, earliest + walk)
            for run in range(first, self.runs.end_run[self.runs.call_pattern[call]]):
                if self.runs.departure(run, call) > last:
                    break
                if self.raptor.reaches_destination(run, call, phase, self.round):
                    step = self.steps.draft(0, run, call, phase, self.query.origin.metres[stop])
                    self.steps.departure[step] = self.runs.departure(run, call) - walk
                    self.steps.add_penalty(step, AMPLE_SPARE, self._stored_pattern(call))
                    self.boardings.offer(step, self._has_links(call))

    @kernel
    def _may_board(self, call: int, round_: int) -> bool:
        if not self.runs.call_flags[call] & BOARD:
            return False
        # If one trip of a line has an in-seat transfer, any of its trips may dominate that one.
        line = self.runs.line(call)
        return round_ > 0 or self.last_lines.get(line) + self.in_seat.line_continues[line] != 0

    @kernel
    def _stored_pattern(self, call: int) -> int:
        pattern = self.runs.call_pattern[call]
        return len(self.runs.pattern_line) - 1 - pattern if self.transfers.is_mirrored else pattern

    @kernel
    def _has_links(self, call: int) -> bool:
        return self.in_seat.pattern_continues[self.runs.call_pattern[call]] != 0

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
        while self.in_seat.link_count > 0 and step < self.steps.count:
            if self.steps.is_seated[step]:
                self._ride(step)
            step += 1
        if not self.split_on_alighting:
            self._transfer_or_finish(NONE)
            return
        self.lines_left.clear()
        for i in range(self.alightings.first.count):
            line = self.runs.line(self.alightings.first.touched[i])
            if self.lines_left.get(line) == 0:
                self.lines_left.put(line, 1)
                self._transfer_or_finish(line)

    @kernel
    def _transfer_or_finish(self, line: int) -> None:
        """Continue from the alightings of one line, or of all lines if it is NONE."""
        if self.round == 0:
            self._finish(line)
            return
        for i in range(self.alightings.first.count):
            step = self._first_alighting(self.alightings.first.touched[i], line)
            while step != 0 and not self.query.checkpoint.must_stop_inner_loop():
                self._transfer(step)
                step = self.steps.next_in_bag[step]
        self.groups.add_boardings(self.boardings, self.split_on_boarding)

    @kernel
    def _first_alighting(self, call: int, line: int) -> int:
        return self.alightings.first.get(call) if line in (NONE, self.runs.line(call)) else 0

    @kernel
    def _ride(self, boarding: int) -> None:
        if self.query.checkpoint.must_stop_inner_loop():
            return
        run = self.steps.run[boarding]
        call = self.steps.call[boarding]
        phase = self.steps.phase[boarding]
        while not self.runs.call_flags[call] & LAST:
            if not self.raptor.reaches_destination(run, call, phase, self.round):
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
        if self.round == 0:
            in_time: bool = time <= self.arrival - self.query.destination.seconds.get(stop)
            return in_time and phase == self.query.last_phase
        if self.transfers.outgoing.stop_has_rules[stop]:
            return True
        return time <= self.raptor.last_alighting(stop, phase, self.round)

    @kernel
    def _stay_seated(self, boarding: int, call: int, phase: int) -> None:
        run = self.steps.run[boarding]
        trip = self.runs.trip[run]
        for link in range(self.in_seat.first_out[trip], self.in_seat.first_out[trip + 1]):
            after = self.in_seat.run_after(link, run, call)
            to_call = self.in_seat.to_call[link]
            to_phase = phase_after(self.runs, to_call, phase)
            if after != 0 and self.raptor.reaches_destination(after, to_call, to_phase, self.round):
                ride_end = self.steps.draft(boarding, run, call, phase, 0)
                if self.steps.keep():
                    step = self.steps.draft(ride_end, after, to_call, to_phase, 0)
                    self.steps.is_seated[step] = True
                    self.continuations.offer(step, True)

    @kernel
    def _transfer(self, alighting: int) -> None:
        from_call = self.steps.call[alighting]
        stop = self.runs.call_stop[from_call]
        time = self.runs.arrival(self.steps.run[alighting], from_call)
        first = self.transfers.outgoing.first[stop]
        for arc in range(first, self.transfers.outgoing.first[stop + 1]):
            other = self.transfers.outgoing.other[arc]
            last = self.raptor.last_boarding(other, self.steps.phase[alighting], self.round - 1)
            if time + self.transfers.outgoing.seconds[arc] > last:
                continue
            for i in range(self.runs.first_stop_call[other], self.runs.end_served(other)):
                if self._may_board(self.runs.served[i], self.round - 1):
                    self._board(alighting, arc, self.runs.served[i], time, last)

    @kernel
    def _board(self, alighting: int, arc: int, call: int, time: int, last: int) -> None:
        phase = phase_after(self.runs, call, self.steps.phase[alighting])
        has_links: bool = self._has_links(call)
        if not has_links and self.raptor.last_useful_run(call, phase, self.round - 1) == 0:
            return
        from_call = self.steps.call[alighting]
        time += self.transfers.transfer_time(self.transfers.outgoing, arc, from_call, call)
        metres = self.transfers.outgoing.metres[arc]
        first = self.runs.first_leaving(call, time)
        for run in range(first, self.runs.end_run[self.runs.call_pattern[call]]):
            if self.runs.departure(run, call) > last:
                return
            spare = self.runs.departure(run, call) - time
            is_useful: bool = self.raptor.reaches_destination(run, call, phase, self.round - 1)
            if is_useful:
                step = self.steps.draft(alighting, run, call, phase, metres)
                self.steps.add_penalty(step, spare, self._stored_pattern(call))
                self.boardings.offer(step, has_links)
            if not has_links and (spare >= AMPLE_SPARE or not is_useful):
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
            self._keep_last_step(best)

    @kernel
    def _is_better(self, one: int, other: int) -> bool:
        if self.steps.departure[one] != self.steps.departure[other]:
            return self.steps.departure[one] > self.steps.departure[other]
        extra_metres = self._egress_metres(one) - self._egress_metres(other)
        return self.steps.is_preferred(one, other, extra_metres)

    @kernel
    def _egress_metres(self, step: int) -> int:
        return self.query.destination.metres[self.runs.call_stop[self.steps.call[step]]]

    @kernel
    def _keep_last_step(self, step: int) -> None:
        departure = self.steps.departure[step]
        at = 0
        while at < self.last_step_count and self.steps.departure[self.last_steps[at]] > departure:
            at += 1
        if at < self.last_step_count and self.steps.departure[self.last_steps[at]] == departure:
            if self._is_better(step, self.last_steps[at]):
                self.last_steps[at] = step
            return
        for i in range(self.last_step_count, at, -1):
            self.last_steps[i] = self.last_steps[i - 1]
        self.last_steps[at] = step
        self.last_step_count += 1

    @kernel
    def _write_journey(self, last: int, vehicles: int) -> None:
        step = last
        while step != 0:
            boarding = self.steps.parent[step]
            is_seated: bool = self.steps.is_seated[boarding] != 0
            run = self.steps.run[step]
            self.journeys.add_ride(run, self.steps.call[boarding], self.steps.call[step], is_seated)
            step = self.steps.parent[boarding]
        self.journeys.reverse_rides()
        metres = self.steps.metres[last] + self._egress_metres(last)
        self.journeys.add(self.steps.departure[last], self.arrival, vehicles, metres)
