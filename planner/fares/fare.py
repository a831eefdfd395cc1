"""A journey's fare and its tickets, and the rides that they are for."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from planner import json_types


@dataclass(frozen=True)
class Ticket:
    """One payment. `legs` are the indices in `Journey.legs` of the rides that it covers."""

    id: str | None  # fare_product_id or fare_id; None for a transfer rule without a product
    name: str | None
    amount: Decimal  # negative for a discount
    currency: str
    legs: tuple[int, ...]
    is_transfer: bool = False  # it is the product of a transfer rule
    rider: str | None = None  # the id of the category that it is for, unless it is for anyone
    rider_name: str | None = None
    medium: str | None = None  # the id of what one pays with, if the feed says
    medium_name: str | None = None

    def to_dict(self) -> json_types.Ticket:
        return {
            "id": self.id,
            "name": self.name,
            "amount": str(self.amount),
            "currency": self.currency,
            "legs": list(self.legs),
            "is_transfer": self.is_transfer,
            "rider": self.rider,
            "rider_name": self.rider_name,
            "medium": self.medium,
            "medium_name": self.medium_name,
        }


@dataclass(frozen=True)
class Fare:
    """The price of a whole journey, which is the sum of its tickets.

    >>> import planner
    >>> fare = planner.load("demo").journeys("abbey", "market", "2026-03-04 08:00")[0].fare
    >>> str(fare), fare.tickets[0].name
    ('2.00 GBP', 'Town single')
    """

    amount: Decimal  # with the currency's own number of digits
    currency: str  # its code in ISO 4217
    tickets: tuple[Ticket, ...]

    def __str__(self) -> str:
        return f"{self.amount:,} {self.currency}"

    def to_dict(self) -> json_types.Fare:
        tickets = [ticket.to_dict() for ticket in self.tickets]
        return {"amount": str(self.amount), "currency": self.currency, "tickets": tickets}


class FareRide(NamedTuple):
    """A ride to be priced."""

    leg: int  # its index in the journey's legs
    route: int
    stops: Sequence[int]  # all that it calls at. An end that is no stop is -1.
    departure: int  # seconds since 1970
    arrival: int
    is_seated: bool = False


class Price(NamedTuple):
    """What is known of a journey's price."""

    fare: Fare | None = None  # only if every ride has a price, in one currency
    partial_tickets: tuple[Ticket, ...] = ()  # otherwise, those that are known


UNKNOWN = Price()
