"""The moves of a `FareAutomaton`, which is asked for each only once."""

from typing import TYPE_CHECKING, Final

from planner.engine.budget.automaton import FareEvent
from planner.engine.budget.events import STAYING_SEATED
from planner.engine.budget.pair_map import PairMap
from planner.engine.checkpoint import Checkpoint
from planner.engine.native import Long, Longs, ReadInts, gil, kernel, native
from planner.engine.structures.buffers import NEVER, NONE, grown, new_longs

if TYPE_CHECKING:
    from planner.engine.budget.automaton import FareAutomaton
    from planner.engine.transit.service_days import ServiceDays

# The fields of a move. Its timers are as in `FareMove`, and NEVER for one that does not run.
MOVE_STATE: Final = 0
MOVE_COST: Final = 1
MOVE_TIMERS: Final = 2
NO_MOVES: Final = 1  # the entry of an empty list


@native
class MoveTable:
    """An *entry* of `pool` holds a number of moves, which follow it `move_size` apart."""

    automaton: "FareAutomaton"
    checkpoint: Checkpoint
    known: PairMap
    pool: Longs
    pool_size: int
    move_size: int

    # As in `FareAutomaton` and `Periods`.
    stop_place: ReadInts
    alighting_place: ReadInts
    line_class: ReadInts
    line_count: int
    timer_count: int
    reads_passed_stops: bool
    more_time_never_costs: bool
    arrival_time_matters: bool
    has_refunds: bool
    tickets_end_with_rides: bool
    has_periods: bool
    stop_zone: ReadInts
    first_span: ReadInts
    span_start: ReadInts
    span_period: ReadInts

    def __init__(self, automaton: "FareAutomaton", checkpoint: Checkpoint) -> None:
        self.automaton = automaton
        self.checkpoint = checkpoint
        self.known = PairMap(1 << 10)
        self.pool = new_longs(1 << 10)
        self.pool_size = NO_MOVES + 1
        self.move_size = MOVE_TIMERS + automaton.most_timers
        self.stop_place = automaton.stop_place.data
        self.alighting_place = automaton.alighting_place.data
        self.line_class = automaton.line_class.data
        self.line_count = len(automaton.line_class)
        self.timer_count = automaton.most_timers
        self.reads_passed_stops = automaton.reads_passed_stops
        self.more_time_never_costs = automaton.more_time_never_costs
        self.arrival_time_matters = automaton.arrival_time_matters
        self.has_refunds = automaton.has_refunds
        self.tickets_end_with_rides = automaton.tickets_end_with_rides

    def set_days(self, days: "ServiceDays") -> None:
        periods = self.automaton.periods(days)
        self.has_periods = len(periods.stop_zone) > 0
        self.stop_zone = periods.stop_zone.data
        self.first_span = periods.first.data
        self.span_start = periods.start.data
        self.span_period = periods.period.data

    @kernel
    def period_at(self, stop: int, time: int) -> int:
        if not self.has_periods:
            return 0
        low = self.first_span[self.stop_zone[stop]]
        high = self.first_span[self.stop_zone[stop] + 1]
        while low + 1 < high:
            middle = (low + high) >> 1
            if self.span_start[middle] <= time:
                low = middle
            else:
                high = middle
        return self.span_period[low]

    @kernel
    def entry(self, state: int, kind: int, stop: int, line: int, time: int, expired: Long) -> int:
        """`stop` is NONE for the end of the journey."""
        place: int = NONE if stop == NONE else self.alighting_place[stop]
        period: int = 0 if stop == NONE else self.period_at(stop, time)
        line_class: int = NONE
        if kind <= STAYING_SEATED and line < self.line_count:
            place, line_class = self.stop_place[stop], self.line_class[line]
        event: Long = place + 1
        event = (event << 20 | line_class + 1) << 16 | period
        # With more than a few timers, a state and a mask do not fit one key.
        situation: Long = state
        if expired != 0:
            situation = -self._number_of(state, expired)
        slot = self.known.slot(situation * 8 + kind, event)
        if self.known.values[slot] != 0:
            return self.known.values[slot]
        return self._ask(slot, state, kind, place, line_class, period, expired)

    @kernel
    def _ask(
        self, slot: int, state: int, kind: int, place: int, line: int, period: int, expired: Long
    ) -> int:
        entry: int = NO_MOVES
        with gil:
            entry = self._learn(slot, state, FareEvent(kind, place, line, period, expired))
        return entry  # noqa: RET504 (outside the GIL)

    @kernel
    def _number_of(self, state: int, expired: Long) -> int:
        """A positive number for the pair. Its key cannot be an event's, which is not negative."""
        slot = self.known.slot(expired, -1 - state)
        return self.known.values[slot] if self.known.values[slot] != 0 else self._add_number(slot)

    @kernel
    def _add_number(self, slot: int) -> int:
        number: int = self.known.count + 1
        with gil:
            self._remember(slot, number)
        return number

    def _learn(self, slot: int, state: int, event: "FareEvent") -> int:
        """A kernel cannot raise, so an error is left with the checkpoint, which ends the search."""
        try:
            moves = self.automaton.moves(state, event)
        except BaseException as error:
            self.checkpoint.error = error
            self.checkpoint.has_error = True
            return NO_MOVES
        fields = [len(moves)]
        for after, cost, timers in moves:
            fields += [after, cost, *timers] + [NEVER] * (self.timer_count - len(timers))
        entry: int = self.pool_size
        self.pool_size += len(fields)
        if self.pool_size > len(self.pool):
            self.pool = grown(self.pool, 2 * self.pool_size)
        for i in range(len(fields)):
            self.pool[entry + i] = fields[i]
        self._remember(slot, entry)
        return entry

    def _remember(self, slot: int, value: int) -> None:
        self.known.put(slot, value)
        if 2 * self.known.count > self.known.size:
            self.known = self.known.doubled()
