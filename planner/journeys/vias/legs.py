"""Placing a stay among a journey's legs."""

from __future__ import annotations

from collections.abc import Callable
from datetime import timedelta

from planner.engine.transit.itinerary import Itinerary
from planner.journeys.clock import local_time
from planner.journeys.journey import Leg
from planner.journeys.query import JourneyQuery


def with_stays(
    query: JourneyQuery, legs_of: Callable[[Itinerary], tuple[Leg, ...]], itinerary: Itinerary
) -> tuple[Leg, ...]:
    """A change's walk starts on alighting. But one that leads away from a via follows the stay."""
    legs, stops = legs_of(itinerary), query.context.reader.stops
    stays = [({stops[stop] for stop in via.stops}, via.stay) for via in query.options.vias]
    for before, walk, after in zip(legs, legs[1:], legs[2:], strict=False):
        if walk.is_on_street and not (before.is_on_street or after.is_on_street):
            spare = after.wait.total_seconds()
            left = (
                stay for own, stay in stays if walk.from_stop in own and walk.to_stop not in own
            )
            _put_off(walk, after, max((stay for stay in left if stay <= spare), default=0))
    return legs


def _put_off(walk: Leg, ride: Leg, seconds: int) -> None:
    walk.departure = local_time(int(walk.departure.timestamp()) + seconds, walk.from_stop.time_zone)
    walk.arrival = local_time(int(walk.arrival.timestamp()) + seconds, walk.to_stop.time_zone)
    walk.wait += timedelta(seconds=seconds)
    ride.wait -= timedelta(seconds=seconds)
