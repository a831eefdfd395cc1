"""What on-demand rides cost by themselves, so that a search can leave room for them in a budget."""

from __future__ import annotations

from dataclasses import replace
from itertools import pairwise

import numpy as np

from planner.fares.fare import FareRide
from planner.fares.pricer import Pricer
from planner.flex.rides import OnDemandRide
from planner.flex.runs import UNPRICED, Runs
from planner.model.feed import Feed
from planner.model.money import digits_of
from planner.notices import Notices


def fare_ride(feed: Feed, ride: OnDemandRide, pickup: int, leg: int = 0) -> FareRide:
    assert feed.on_demand
    route = feed.trips.route.item(feed.on_demand.windows.trip.item(ride.board))
    return FareRide(leg, route, (ride.start.stop, ride.end.stop), pickup, pickup + ride.seconds)


def priced(runs: Runs, pricer: Pricer, currency: str) -> Runs:
    """With their `price`. A run is cut where a timeframe starts or ends. It is not mirrored."""
    rows, first, last, prices = [], [], [], []
    columns = (column.tolist() for column in (runs.ride, runs.earliest, runs.latest, runs.lead))
    for row, (number, earliest, latest, lead) in enumerate(zip(*columns, strict=True)):
        ride = runs.rides[number]
        cuts = _price_changes(pricer, ride, earliest + lead, latest + lead)
        for pickup, end in pairwise(cuts):
            fare = pricer.price([fare_ride(pricer.feed, ride, pickup)], currency).fare
            price = UNPRICED
            if fare and fare.currency == currency:
                price = int(fare.amount.scaleb(digits_of(currency)))
            rows.append(row)
            first.append(pickup - lead)
            last.append(end - 1 - lead)
            prices.append(price)
    own, earliest, latest, price = np.array([rows, first, last, prices], dtype=np.int64)
    return replace(runs.take(own), earliest=earliest, latest=latest, price=price)


def _price_changes(pricer: Pricer, ride: OnDemandRide, first: int, last: int) -> list[int]:
    """The pickups from which the price may differ, from `first` to just past `last`."""
    changes = pricer.timeframe_changes(first, last + ride.seconds)
    cuts = {cut for moment in changes for cut in (moment, moment - ride.seconds)}
    return [first, *sorted(cut for cut in cuts if first < cut <= last), last + 1]


def may_share_tickets(pricer: Pricer) -> bool:
    """Whether some feed has tickets for several rides, and both booked and timed rides."""
    feed = pricer.feed
    assert feed.on_demand
    of_route = np.array(pricer.route_feed)
    on_demand = of_route[feed.trips.route[feed.on_demand.windows.trip]]
    both = np.intersect1d(on_demand[on_demand >= 0], of_route[feed.network.pattern_line]).tolist()
    return any(not pricer.tariff(own, pricer.currencies[0]).tickets_end_with_rides for own in both)


def note_shared_tickets(pricer: Pricer, notices: Notices) -> None:
    """For an analysis, which cannot price a journey with a booked ride as a whole."""
    if may_share_tickets(pricer):
        notices.add(
            "fares_added_up",
            "One ticket may cover both a booked and a timed ride, but here each is paid for on its "
            "own. So a place may seem out of reach within `max_fare` that a journey does reach.",
        )
