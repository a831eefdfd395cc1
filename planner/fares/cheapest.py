"""The cheapest way through one tariff for a sequence of rides."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from functools import lru_cache
from typing import Any, NamedTuple, TypeAlias

from planner.fares.offers import Offer
from planner.fares.tariff import Event, Move, Payment, Tariff, Timer

CACHED_MOVES = 1 << 16


class TariffRide(NamedTuple):
    """A ride, as much as a tariff reads of it. Times are 0 if it has no timers."""

    boarding: Event
    passed: tuple[int, ...]  # places
    alighting: Event
    departure: int
    arrival: int


class Purchase(NamedTuple):
    offer: Offer | None  # None for a transfer without a product that replaces a ticket
    rides: tuple[int, ...]
    is_transfer: bool


class Purchases(NamedTuple):
    unpriced: int  # how many rides none of them covers
    items: tuple[Purchase, ...]


class _Path(NamedTuple):
    """One way to pay for the rides so far. Tuples compare by the first three fields."""

    unpriced: int
    cost: int
    payments: int
    history: tuple[tuple[int, Payment | None], ...]  # a ride, and its payment; None if unpriced


_Expiries: TypeAlias = tuple[tuple[Timer, int], ...]
_Paths: TypeAlias = dict[tuple[Hashable, _Expiries], _Path]
_Moves: TypeAlias = Callable[[Any, Event], Sequence[Move[Any]]]


class CheapestPayments:
    def __init__(self, tariff: Tariff[Any]) -> None:
        self.tariff = tariff
        self._board = lru_cache(CACHED_MOVES)(tariff.board)
        self._alight = lru_cache(CACHED_MOVES)(tariff.alight)

    def purchases(self, rides: Sequence[TariffRide]) -> Purchases:
        """For all rides if they have a price, and else for as many as possible."""
        path = self._cheapest(rides, False) or self._cheapest(rides, True)
        assert path is not None
        return Purchases(path.unpriced, _purchases(path))

    def _cheapest(self, rides: Sequence[TariffRide], may_skip: bool) -> _Path | None:
        tariff = self.tariff
        paths: _Paths = {(tariff.start, ()): _Path(0, 0, 0, ())}
        for number, ride in enumerate(rides):
            ended = self._finished(paths) if may_skip else None
            paths = _after(paths, self._board, ride.boarding, ride.departure, number)
            for place in ride.passed:
                before, paths = paths, {}
                for (state, expiries), path in before.items():
                    _keep(paths, (tariff.pass_by(state, place), expiries), path)
            paths = _after(paths, self._alight, ride.alighting, ride.arrival, number)
            if ended:
                history = (*ended.history, (number, None))
                skipped = ended._replace(unpriced=ended.unpriced + 1, history=history)
                _keep(paths, (tariff.start, ()), skipped)
        return self._finished(paths)

    def _finished(self, paths: _Paths) -> _Path | None:
        best = None
        for (state, _), (unpriced, cost, payments, history) in paths.items():
            due = self.tariff.finish(state)
            if due is not None and (best is None or (unpriced, cost + due, payments) < best[:3]):
                best = _Path(unpriced, cost + due, payments, history)
        return best


def _after(paths: _Paths, moves: _Moves, event: Event, time: int, ride: int) -> _Paths:
    result: _Paths = {}
    for (state, expiries), (unpriced, paid, payments, history) in paths.items():
        expired = [timer for timer, expiry in expiries if time > expiry]
        seen = event._replace(expired=frozenset(expired)) if expired else event
        for after, cost, timers, payment in moves(state, seen):
            running = expiries
            if timers is not None:
                old = dict(expiries)
                running = tuple((t, old[was] if was else time + t.seconds) for t, was in timers)
            log = (*history, (ride, payment)) if payment else history
            _keep(
                result,
                (after, running),
                _Path(unpriced, paid + cost, payments + bool(payment), log),
            )
    return result


def _keep(paths: _Paths, key: tuple[Hashable, _Expiries], path: _Path) -> None:
    known = paths.get(key)
    if known is None or path[:3] < known[:3]:
        paths[key] = path


def _purchases(path: _Path) -> tuple[Purchase, ...]:
    found: list[Purchase] = []
    first = 0
    for last, payment in path.history:
        rides, first = tuple(range(first, last + 1)), last + 1
        if payment is None:
            continue
        ticket, transfer, replaces_last = payment
        if replaces_last:
            found[-1] = Purchase(transfer, found[-1].rides + rides, True)
        elif not ticket and not (transfer and transfer.amount):
            found[-1] = found[-1]._replace(rides=found[-1].rides + rides)
        else:
            found += [Purchase(transfer, rides, True)] if transfer else []
            found += [Purchase(ticket, rides, False)] if ticket else []
    return tuple(found)
