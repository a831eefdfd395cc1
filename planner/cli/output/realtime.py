"""Delays and alerts as a traveller reads them in a terminal."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from datetime import datetime
from typing import TYPE_CHECKING

from rich.text import Text

from planner.text import moment, printable, span_of_time

if TYPE_CHECKING:
    from rich.console import Console

    from planner import Alert, Departure, Leg, Realtime


def lateness(
    expected: datetime, planned: datetime | None, is_live: bool, face: Callable[[datetime], str]
) -> str:
    """As the clock times, which drop their seconds, make it."""
    if planned is None:
        return ""
    late = (expected.replace(second=0) - planned.replace(second=0)).total_seconds()
    if not late:
        return "on time" * is_live
    return f"{span_of_time(abs(late))} {'late' if late > 0 else 'early'}, planned {face(planned)}"


def number_alerts(rides: Iterable[Leg | Departure]) -> dict[Alert, int]:
    """One alert often concerns every ride, so each is printed once and referred to by number."""
    alerts = dict.fromkeys(alert for ride in rides for alert in ride.alerts)
    return {alert: number for number, alert in enumerate(alerts, 1)}


def remarks(ride: Leg | Departure, numbers: dict[Alert, int], first: str = "") -> str:
    alerts = (f"alert {numbers[alert]}" for alert in ride.alerts)
    return "; ".join(filter(None, (first, "extra service" * ride.is_added, *alerts)))


def draw_notes(console: Console, alerts: dict[Alert, int], realtime: Realtime | None) -> None:
    for alert, number in alerts.items():
        console.print(Text.assemble((f"\nAlert {number}: ", "bold"), printable(alert.header)))
        for text in filter(None, (alert.description, alert.url)):
            console.print(Text(printable(text)))
    if realtime and realtime.is_live and realtime.timestamp:
        console.print(Text(f"\nLive data of {moment(realtime.timestamp)}.", "dim"))
    elif realtime:
        console.print(Text("\nLive times are not available, so these are the planned times."))
