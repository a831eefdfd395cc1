"""What a terminal says about an on-demand ride."""

from __future__ import annotations

from collections.abc import Callable
from datetime import datetime, timedelta
from typing import TYPE_CHECKING

from rich.padding import Padding
from rich.text import Text

from planner.text import moment, printable

if TYPE_CHECKING:
    from rich.console import Console

    from planner import Booking, Journey, Leg


def on_demand_note(leg: Leg, face: Callable[[datetime], str]) -> str:
    first, last = leg.pickup_window or (None, None)
    if not (first and last and first < last):
        return "on demand"
    start, end = (
        face(time).replace("-1d", " the day before").replace("+1d", " the next day")
        for time in (first, last)
    )
    return f"on demand, pickups {start} to {end}"


def ride_time(leg: Leg, whole: str) -> str:
    """`whole` is the leg's duration as it is shown."""
    if not leg.driving_time or leg.duration - leg.driving_time < timedelta(minutes=2):
        return f"about {whole}"
    return f"about {round(leg.driving_time.total_seconds() / 60)} min of driving; allow {whole}"


def hail_note(leg: Leg, is_pickup: bool) -> str:
    """For an end of a hail-and-ride leg that needs no arrangement."""
    stop, kind = (leg.from_stop, leg.pickup) if is_pickup else (leg.to_stop, leg.drop_off)
    if not leg.hail_and_ride or stop.id is not None or kind:
        return ""
    return "no stop here: " + ("signal the driver to board" if is_pickup else "ask to get off")


def draw_bookings(console: Console, journey: Journey, told: set[str]) -> None:
    """`told` has the operators' messages that were already printed."""
    for leg in journey.legs:
        booking = leg.booking
        if booking and (not leg.hail_and_ride or booking.deadline or booking.message):
            lines = [Text(printable(_how_to_book(leg, booking)))]
            about = " ".join(filter(None, (booking.message, booking.info_url)))
            if about and about not in told:
                told.add(about)
                lines.append(Text(printable(about), "dim"))
            for line in lines:
                console.print(Padding(line, (0, 0, 0, 3), expand=False))


def _how_to_book(leg: Leg, booking: Booking) -> str:
    needs_booking = booking.deadline or booking.url or leg.agency_phone
    if not needs_booking and "tell_driver" in (leg.pickup, leg.drop_off):
        return f"Arrange the stop with the driver of {leg.route}."
    when = f"by {moment(booking.deadline)}" if booking.deadline else "before you travel"
    when += f" (from {moment(booking.opens)})" if booking.opens else ""
    ways = " or ".join(filter(None, (booking.phone and f"phone {booking.phone}", booking.url)))
    return f"Book {leg.route} {when}: " + (ways or f"ask {leg.agency or 'the operator'}")
