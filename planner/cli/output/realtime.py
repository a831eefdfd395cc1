"""Delays, cancellations and alerts as a traveller reads them in a terminal."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from datetime import datetime, timedelta
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

from rich.text import Text

from planner.text import moment, printable, span_of_time

if TYPE_CHECKING:
    from rich.console import Console

    from planner import Alert, Journeys, Leg, Realtime, Stop, Trip, TripCall
    from planner.journeys.boards import BoardEntry

Clock: TypeAlias = Callable[[datetime], str]


class LiveRemarks(NamedTuple):
    """What goes under a departure or an arrival."""

    lateness: str
    other: str


class AlertList:
    """One alert often concerns every ride, so each is printed once and referred to by number."""

    def __init__(self, rides: Iterable[Leg | BoardEntry | Trip], others: Iterable[Alert]) -> None:
        self._places: dict[Alert, dict[str, None]] = {}
        for alert in (*(alert for ride in rides for alert in ride.alerts), *others):
            names = dict.fromkeys(stop.name for stop in alert.stops)
            self._places.setdefault(alert, {}).update(names)
        self._numbers = {alert: number for number, alert in enumerate(self._places, 1)}

    def references(self, alerts: Iterable[Alert]) -> list[str]:
        return [f"alert {self._numbers[alert]}" for alert in alerts]

    def draw(self, console: Console) -> None:
        for alert, number in self._numbers.items():
            places = ", ".join(self._places[alert])
            header = printable(alert.header + f" (at {places})" * bool(places))
            console.print(Text.assemble((f"\nAlert {number}: ", "bold"), header))
            for line in (*(alert.description or "").splitlines(), alert.url or ""):
                if line.strip():
                    console.print(Text(printable(line)))


def leg_remarks(ride: Leg, clock: Clock, alerts: AlertList) -> tuple[LiveRemarks, LiveRemarks]:
    """For its departure and its arrival. An alert about the last stop alone goes with that."""
    end = {ride.to_stop.id, ride.to_stop.station_id}
    at_end = [one for one in ride.alerts if one.stops and {s.id for s in one.stops} <= end]
    leaving = _joined(
        _platform_change(ride.from_stop, ride.planned_from),
        "extra service" * ride.is_added,
        *alerts.references(one for one in ride.alerts if one not in at_end),
    )
    arriving = _joined(_platform_change(ride.to_stop, ride.planned_to), *alerts.references(at_end))
    late = _lateness(ride.departure, ride.departure_delay, clock)
    late_at_end = _lateness(ride.arrival, ride.arrival_delay, clock)
    is_repeat = late_at_end == late == "on time"
    return LiveRemarks(late, leaving), LiveRemarks("" if is_repeat else late_at_end, arriving)


def call_remarks(call: TripCall, time: datetime, delay: timedelta | None, clock: Clock) -> str:
    if call.is_cancelled:
        return "does not stop here"
    return _joined(_lateness(time, delay, clock), _platform_change(call.stop, call.planned_stop))


def board_remarks(
    one: BoardEntry, time: datetime, delay: timedelta | None, clock: Clock, alerts: AlertList
) -> str:
    late = _lateness(time, delay, clock)
    if one.is_cancelled:
        state = "cancelled: does not stop here" if one.skipped_stop else "cancelled"
        if one.skipped_stop not in (None, one.stop):
            where = f"platform {one.stop.platform}" if one.stop.platform else one.stop.name
            state = printable(
                f"not {'at' if hasattr(one, 'arrival') else 'from'} here: moved to {where}"
            )
        return _joined(state, late * (late != "on time"), *alerts.references(one.alerts))
    moved = _platform_change(one.stop, one.planned_stop)
    return _joined(late, moved, "extra service" * one.is_added, *alerts.references(one.alerts))


def cancelled_legs(journeys: Journeys) -> list[Leg]:
    return [leg for journey in journeys.cancelled for leg in journey.legs if leg.is_cancelled]


def draw_cancelled(
    console: Console, legs: list[Leg], clock: Clock, badge: Callable[[Leg], Text], alerts: AlertList
) -> None:
    """A line for each ride that the traveller would have taken."""
    if legs:
        console.print()
    for leg in legs:
        state = f"Does not stop at {leg.skipped_stop.name}" if leg.skipped_stop else "Cancelled"
        start = "" if leg.skipped_stop == leg.from_stop else f"from {leg.from_stop.name}, "
        references = ", ".join(alerts.references(leg.alerts))
        line = Text.assemble(
            (printable(f"{state}: "), "bold"),
            printable(f"{clock(leg.departure)} {start}"),
            badge(leg),
            printable(f" to {leg.headsign}" + f" ({references})" * bool(references)),
        )
        console.print(line)


def draw_notes(console: Console, alerts: AlertList, realtime: Realtime | None) -> None:
    alerts.draw(console)
    if realtime and realtime.is_live and realtime.timestamp:
        console.print(Text(f"\nLive data of {moment(realtime.timestamp)}.", "dim"))
    elif realtime:
        console.print(Text("\nLive times are not available, so these are the planned times."))


def _lateness(expected: datetime, delay: timedelta | None, clock: Clock) -> str:
    """Counted between the two clock times as they are shown, without their seconds."""
    if delay is None:
        return ""
    planned = expected - delay
    late = (expected.replace(second=0) - planned.replace(second=0)).total_seconds()
    if not late:
        return "on time"
    return f"{span_of_time(abs(late))} {'late' if late > 0 else 'early'}, planned {clock(planned)}"


def _platform_change(stop: Stop, planned: Stop | None) -> str:
    if planned is None:
        return ""
    if planned.name != stop.name and not (planned.platform and stop.platform):
        return printable(f"moved from {planned.name}")
    was = f" from {planned.platform}" if planned.platform not in (None, stop.platform) else ""
    return printable(f"platform changed{was}")


def _joined(*remarks: str) -> str:
    return "; ".join(filter(None, remarks))
