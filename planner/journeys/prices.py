"""The prices of itineraries."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from planner.engine.transit.itinerary import Itinerary, Ride
from planner.fares.fare import FareRide, Price
from planner.journeys.journey import Leg
from planner.journeys.query import JourneyQuery
from planner.model.feed import Feed


def price_of(query: JourneyQuery, itinerary: Itinerary, legs: Sequence[Leg]) -> Price:
    """`legs` are those of the itinerary, to which its tickets refer."""
    positions = [position for position, leg in enumerate(legs) if leg.trip_id is not None]
    return price_of_rides(query, itinerary.rides, positions)


def price_of_rides(query: JourneyQuery, rides: list[Ride], positions: Iterable[int]) -> Price:
    context, options = query.context, query.options
    pricer = context.pricer(options.fares)
    if pricer.by_zones and not context.realtime:
        return pricer.by_zones.price(rides, positions)
    currency = options.budget.currency if options.budget else None
    return pricer.price(fare_rides(context.feed, rides, positions), currency)


def fare_rides(feed: Feed, rides: Iterable[Ride], positions: Iterable[int]) -> list[FareRide]:
    stops, route, row = feed.network.call_stop.data, feed.trips.route.item, feed.details.trip.item
    return [
        FareRide(position, route(row(trip)), stops[board : alight + 1], start, end, is_seated)
        for position, (_, _, start, end, is_seated, trip, board, alight, _) in zip(
            positions, rides, strict=False
        )
    ]
