"""A journey's tickets as MOTIS's fare transfers.

A fare transfer is a group of rides that are paid for together, and an effective fare leg is the
part of such a group that one ticket covers. Only the tickets of our fare are listed, so that their
amounts add up to it.
"""

from __future__ import annotations

from collections.abc import Sequence

from planner.fares.fare import Ticket
from planner.web.motis.places import Json


def fare_transfers(tickets: Sequence[Ticket], legs: Sequence[Json]) -> list[Json]:
    """`legs` are by index in `Journey.legs`. Each that has a ticket is given its two indices."""
    return [_transfer(group, legs, index) for index, group in enumerate(_groups(tickets))]


def _groups(tickets: Sequence[Ticket]) -> list[list[Ticket]]:
    """Tickets whose rides overlap are in one group."""
    groups: list[list[Ticket]] = []
    last_leg = -1
    for ticket in sorted((one for one in tickets if one.legs), key=lambda one: min(one.legs)):
        if min(ticket.legs) > last_leg:
            groups.append([])
        groups[-1].append(ticket)
        last_leg = max(last_leg, *ticket.legs)
    return groups


def _transfer(group: list[Ticket], legs: Sequence[Json], index: int) -> Json:
    own = [ticket for ticket in group if not ticket.is_transfer]
    products: list[list[list[Json]]] = [[[_product(ticket)]] for ticket in own]
    for leg in sorted({leg for ticket in group for leg in ticket.legs}):
        covering = [at for at, ticket in enumerate(own) if leg in ticket.legs]
        if not covering:
            products.append([])
        legs[leg].setdefault("fareTransferIndex", index)
        legs[leg].setdefault("effectiveFareLegIndex", (covering or [len(products) - 1])[-1])
    transfer: Json = {"effectiveFareLegProducts": products}
    if len(products) > 1 or len(own) < len(group):
        transfer["rule"] = "A_AB_B" if own else "AB"
        transfer["transferProducts"] = [_product(one) for one in group if one.is_transfer]
    return transfer


def _product(ticket: Ticket) -> Json:
    name = ticket.name or ticket.id or "Transfer"
    product: Json = {"name": name, "amount": float(ticket.amount), "currency": ticket.currency}
    if ticket.rider:  # no request names a rider, so this is the feed's default
        category = ticket.rider_name or ticket.rider
        product["riderCategory"] = {"riderCategoryName": category, "isDefaultFareCategory": True}
    return product
