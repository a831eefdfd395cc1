"""An automaton without timers that allows all that another does, and more."""

from __future__ import annotations

from collections.abc import Sequence

from planner.engine.budget.automaton import FareAutomaton, FareEvent, FareMove

MOST_UNTIMED = 12  # timers; each set of those that run is tried


class UntimedAutomaton:
    """Each timer may have expired or not, at will.

    Labels then differ in no timer, so a search is quick. If it finds no journey, there is none.
    """

    most_timers = 0
    more_time_never_costs = True

    def __init__(self, timed: FareAutomaton) -> None:
        self._timed = timed
        self._running = {0: 0}  # by state: how many timers run in it
        self.stop_place, self.alighting_place = timed.stop_place, timed.alighting_place
        self.line_class, self.has_refunds = timed.line_class, timed.has_refunds
        self.reads_passed_stops = timed.reads_passed_stops
        self.arrival_time_matters = timed.arrival_time_matters
        self.tickets_end_with_rides = timed.tickets_end_with_rides
        self.least_tickets, self.periods = timed.least_tickets, timed.periods

    def moves(self, state: int, event: FareEvent) -> Sequence[FareMove]:
        least: dict[int, int] = {}  # by the state after
        for expired in range(1 << self._running[state]):
            for after, cost, timers in self._timed.moves(state, event._replace(expired=expired)):
                self._running[after] = len(timers)
                least[after] = min(cost, least.get(after, cost))
        return [FareMove(after, cost, ()) for after, cost in least.items()]
