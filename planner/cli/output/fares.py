"""A journey's price, as a traveller reads it in a terminal."""

from __future__ import annotations

from typing import TYPE_CHECKING

from rich.padding import Padding
from rich.text import Text

from planner.text import printable

if TYPE_CHECKING:
    from rich.console import Console

    from planner import Journey, Ticket


def price_facts(journey: Journey, has_fares: bool) -> list[str]:
    """For the journey's heading."""
    if not has_fares or all(leg.trip_id is None for leg in journey.legs):
        return []
    if journey.fare is None:
        return ["total fare unknown" if journey.partial_tickets else "fare unknown"]
    return [str(journey.fare) if journey.fare.amount else "free"]


def draw_tickets(console: Console, journey: Journey) -> None:
    tickets = journey.fare.tickets if journey.fare else journey.partial_tickets
    names_rides = len(tickets) > 1 or journey.fare is None
    lines = [_ticket(ticket, journey, names_rides) for ticket in tickets]
    covered = {position for ticket in tickets for position in ticket.legs}
    rides = [i for i, leg in enumerate(journey.legs) if leg.trip_id and i not in covered]
    if tickets and rides:
        lines.append(f"No fare is known for {_routes(journey, rides)}")
    for line in lines:
        console.print(Padding(Text(printable(line), "dim"), (0, 0, 0, 3), expand=False))


def _ticket(ticket: Ticket, journey: Journey, names_rides: bool) -> str:
    kind = "Transfer" if ticket.is_transfer else "Ticket"
    name = ticket.name or (f"{kind} {ticket.id}" if ticket.id else kind)
    terms = [ticket.rider_name or ticket.rider, ticket.medium_name or ticket.medium]
    details = ", ".join([name, *(term for term in terms if term and term not in name)])
    rides = f" for {_routes(journey, list(ticket.legs))}" * names_rides
    return f"{ticket.amount:,} {ticket.currency}{rides}: {details}"


def _routes(journey: Journey, positions: list[int]) -> str:
    rides = (journey.legs[i] for i in positions)
    names = (f"{ride.mode.replace('_', ' ')} {ride.route}".removeprefix("other ") for ride in rides)
    return " and ".join(dict.fromkeys(names))
