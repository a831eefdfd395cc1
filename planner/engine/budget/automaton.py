"""Fares as a search sees them: a timed automaton, whose states are numbered from 0, the start."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple, Protocol

if TYPE_CHECKING:
    from planner.engine.arrays import IntArray, LongArray
    from planner.engine.transit.service_days import ServiceDays


class FareEvent(NamedTuple):
    kind: int  # of events.py
    place: int
    line_class: int  # only for BOARDING and STAYING_SEATED
    period: int
    expired: int  # a bit for each timer


class FareMove(NamedTuple):
    state: int
    cost: int
    # By timer that runs after it: the seconds for which it is started, or ~i if it is timer i.
    timers: Sequence[int]


class Periods(NamedTuple):
    """The times of a search, cut into spans in which the clock changes no price."""

    stop_zone: IntArray  # by stop; empty if there is only period 0
    first: IntArray  # by zone, and one more: its first span
    start: IntArray  # by span: a time
    period: IntArray  # by span


class LeastTickets(NamedTuple):
    """Each way from the start state back to it costs at least one of these, between its places."""

    origin: IntArray  # a place, or -1 for any
    destination: IntArray
    price: LongArray


class FareAutomaton(Protocol):
    """The flags are those of `fares.tariff.Tariff`."""

    stop_place: IntArray  # by stop, for boarding there
    alighting_place: IntArray  # by stop, for the other events
    line_class: IntArray  # by line; lines past its end have no fares
    most_timers: int
    reads_passed_stops: bool
    more_time_never_costs: bool
    arrival_time_matters: bool
    has_refunds: bool
    tickets_end_with_rides: bool

    def moves(self, state: int, event: FareEvent) -> Sequence[FareMove]: ...

    def least_tickets(self) -> LeastTickets | None:
        """None if no such bounds are known."""

    def periods(self, days: ServiceDays) -> Periods: ...
