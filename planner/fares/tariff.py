"""A feed's fare rules as a timed automaton, which both prices a journey and guides a search.

The automaton reads a journey as events: boarding, passing a stop, and alighting. Each event leads
from a *state* to none, one or several others, at a cost. Several are a choice, such as whether to
buy a new ticket; none means that the rides have no price that way. The fare is the least total.

A state holds no times, so that there are few states and each move is worked out only once. For a
time limit, a move starts a `Timer`, and each later event says which timers have expired.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Hashable, Mapping, Sequence
from typing import Any, Generic, NamedTuple, TypeAlias, TypeVar

from planner.engine.arrays import IntArray
from planner.engine.budget.automaton import LeastTickets
from planner.fares.offers import Offer
from planner.fares.timeframes import TimeframeClock

State = TypeVar("State", bound=Hashable)
NOTHING: frozenset[Any] = frozenset()


class Timer(NamedTuple):
    """It has expired once more than `seconds` have passed since it was started."""

    seconds: int
    name: str = ""  # tells apart timers of the same length


# The timers that run after a move. Each goes on from a timer before it, or starts now if None.
Timers: TypeAlias = tuple[tuple[Timer, Timer | None], ...]


class Event(NamedTuple):
    """A boarding or an alighting."""

    place: int  # of its stop, by `Tariff.stop_place`
    route_class: int = -1  # only of a boarding
    is_seated: bool = False  # only of a boarding: the vehicle goes on as this trip
    timeframes: frozenset[int] = NOTHING  # the groups that hold at its time
    expired: frozenset[Timer] = NOTHING
    gets_off: bool = False  # it is known that one does not stay seated, so fewer moves are of use


class Payment(NamedTuple):
    """What pays for the rides since the last payment. With no offer, the last ticket does."""

    ticket: Offer | None = None
    transfer: Offer | None = None
    replaces_last: bool = False  # the transfer takes the place of the last ticket


class Move(NamedTuple, Generic[State]):
    state: State
    cost: int = 0  # in minor units
    timers: Timers | None = None  # None leaves them as they are
    payment: Payment | None = None


class Tariff(ABC, Generic[State]):
    """For one rider category, one medium and one currency."""

    start: State
    stop_place: IntArray  # by stop, and last for none. The rules treat stops of one place alike.
    clock: TimeframeClock | None = None  # only if a rule has a timeframe
    most_timers = 0  # that run at once
    reads_passed_stops = False

    # What a search must know, to tell when one partial journey is as good as another.
    more_time_never_costs = True  # a timer that expires later is at least as good
    arrival_time_matters = False  # the time of alighting can change the price
    has_refunds = False  # a move can have a negative cost
    tickets_end_with_rides = False  # whoever gets off is back in the start state

    def least_tickets(self) -> LeastTickets | None:
        """Lower bounds on prices, with which a search drops what cannot end within its budget."""
        return None

    def closing_costs(self, state: State) -> Mapping[int, int] | None:
        """By place, if getting off can only lead to the start state: a quick form of `alight`."""
        return None

    @abstractmethod
    def board(self, state: State, event: Event) -> Sequence[Move[State]]: ...

    def pass_by(self, state: State, place: int) -> State:
        """After a call between boarding and alighting."""
        return state

    @abstractmethod
    def alight(self, state: State, event: Event) -> Sequence[Move[State]]:
        """The end of a ride, also where one stays seated."""

    @abstractmethod
    def finish(self, state: State) -> int | None:
        """What is left to pay if the journey ends here; None if it cannot end in this state."""
