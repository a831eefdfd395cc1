"""From what a tariff has bought to the tickets that users see."""

from __future__ import annotations

from planner.fares.fare import Ticket
from planner.fares.offers import Offer
from planner.model.fares import ANY, Fares, Media, Riders
from planner.model.money import as_decimal


def ticket_of(
    fares: Fares,
    offer: Offer | None,
    covered: tuple[int, ...],
    currency: str,
    is_transfer: bool = False,
) -> Ticket:
    """`covered` are its legs."""
    amount = as_decimal(offer.amount if offer else 0, currency)
    if offer is None:
        return Ticket(None, None, amount, currency, covered, is_transfer)
    return Ticket(
        fares.products.id[offer.number],
        fares.products.name[offer.number] or None,
        amount,
        currency,
        covered,
        is_transfer,
        *_id_and_name(fares.riders, offer.rider),
        *_id_and_name(fares.media, offer.medium),
    )


def _id_and_name(table: Riders | Media, number: int) -> tuple[str | None, str | None]:
    return (None, None) if number == ANY else (table.id[number], table.name[number] or None)
