"""The fares of one feed, as they are stored. The conventions are those of feed.py.

An array by stop or by route covers the whole network. Zones, areas, networks and groups are only
compared, so their ids are not kept.
"""

from __future__ import annotations

from dataclasses import dataclass

from planner.engine.arrays import IntArray, LongArray, Mask
from planner.model.texts import Texts

ANY = -1  # in a rule: its field is blank

# fare_media_type
NO_MEDIUM, PAPER_TICKET, TRANSIT_CARD, BANK_CARD, MOBILE_APP = range(5)
# fare_transfer_type. A and B are the products of the two legs, and AB is the transfer's.
A_AB, A_AB_B, AB = range(3)


@dataclass(frozen=True, eq=False)
class Riders:
    """rider_categories.txt, by category."""

    id: Texts
    name: Texts
    is_default: Mask


@dataclass(frozen=True, eq=False)
class Media:
    """fare_media.txt, by medium."""

    id: Texts
    name: Texts
    kind: IntArray  # fare_media_type


@dataclass(frozen=True, eq=False)
class Products:
    """What is sold. An *offer* is a product's price for one rider category and one medium.

    A fare of version 1 is a product too.
    """

    first: IntArray  # by product, and one more: into the arrays by offer
    id: Texts  # by offer: that of its product
    name: Texts
    rider: IntArray  # or ANY
    medium: IntArray  # or ANY
    amount: LongArray  # in minor units
    currency: IntArray  # into currencies
    currencies: list[str]  # the most used first


@dataclass(frozen=True, eq=False)
class ZoneRules:
    """Version 1: fare_attributes.txt and fare_rules.txt.

    Routes of one agency that have the same rules are one *class*. A rule's *scope* is a class, or
    the routes of one agency, which are numbered after the classes, or ANY.
    """

    stop_zone: IntArray  # by stop, or -1
    class_agency: IntArray  # by class: its agency's scope
    transfers: IntArray  # by product, or ANY
    duration: IntArray  # by product: seconds, or ANY

    # By rule, sorted by scope and then by origin.
    scope: IntArray
    origin: IntArray  # a zone, or ANY
    destination: IntArray
    product: IntArray
    zone_set: IntArray  # the zones that the rides must pass, or ANY

    first_zone: IntArray  # by zone set, and one more: into zones
    zones: IntArray


@dataclass(frozen=True, eq=False)
class LegRules:
    """fare_leg_rules.txt, by rule."""

    group: IntArray  # or -1
    network: IntArray  # this and the next four may be ANY
    from_area: IntArray
    to_area: IntArray
    from_timeframe: IntArray
    to_timeframe: IntArray
    product: IntArray  # -1 if the row is broken: the legs that it matches have no known price
    priority: IntArray
    has_priority: bool  # the file has that column, which changes what a blank means


@dataclass(frozen=True, eq=False)
class JoinRules:
    """fare_leg_join_rules.txt, by rule."""

    from_network: IntArray
    to_network: IntArray
    from_stop: IntArray  # a stop or a station; both are ANY for a change within one station
    to_stop: IntArray


@dataclass(frozen=True, eq=False)
class FareTransferRules:
    """fare_transfer_rules.txt, by rule."""

    from_group: IntArray  # or ANY
    to_group: IntArray
    count: IntArray  # or ANY
    duration: IntArray  # seconds, or ANY
    starts_at_arrival: Mask  # of the first leg; else at its departure
    ends_at_arrival: Mask  # of the last leg; else at its departure
    kind: IntArray  # fare_transfer_type; -1 if the row is broken, so that it never applies
    product: IntArray  # -1 for none


@dataclass(frozen=True, eq=False)
class Timeframes:
    """timeframes.txt, by row."""

    group: IntArray
    start: IntArray  # seconds on the local clock
    end: IntArray
    service: IntArray  # of Calendar


@dataclass(frozen=True, eq=False)
class AreaRules:
    """Version 2. Its class of a route is the route's network."""

    stop_areas: IntArray  # by stop: its area set. Set 0 is empty.
    first_area: IntArray  # by area set, and one more: into areas
    areas: IntArray
    legs: LegRules
    joins: JoinRules
    transfers: FareTransferRules
    timeframes: Timeframes


@dataclass(frozen=True, eq=False)
class Fares:
    """The fares of one feed of the network."""

    prefix: str  # what the feed's ids begin with
    route_class: IntArray  # by route; -1 for those of other feeds
    riders: Riders
    media: Media
    products: Products
    rules: ZoneRules | AreaRules
