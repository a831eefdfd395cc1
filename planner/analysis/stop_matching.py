"""Finding the points of one timetable in another, whose ids may differ or have been reused."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace

import numpy as np

from planner.analysis.points import Points
from planner.engine.arrays import Mask
from planner.engine.transit.flags import ALIGHT, BOARD
from planner.errors import PlaceError
from planner.geo import great_circle
from planner.journeys.context import RoutingContext
from planner.places.clusters import SAME_PLACE_METRES
from planner.places.finder import Place
from planner.places.stop import Stop
from planner.text import name_key

SAME_SPOT_METRES = 50  # a stop this close with the same id was only renamed


def in_both(before: RoutingContext, after: RoutingContext, points: Points) -> tuple[Points, Points]:
    """A stop that the other side lacks, has elsewhere or alone serves is its position in both."""
    ones, others = [], []
    in_use = _in_use(before), _in_use(after)
    for place in points.places:
        twin, stop = _same_place(before, after, place), place.stop
        is_alike = twin is not None and (
            in_use[0][list(place.numbers)].any() == in_use[1][list(twin.numbers)].any()
        )
        if not is_alike and stop.lat is not None and stop.lon is not None:
            place, twin = (
                s.places.point(stop.lat, stop.lon, stop.time_zone) for s in (before, after)
            )
        ones.append(place)
        others.append(twin or after.places.point(90, 0))  # from which nothing is in reach
    return replace(points, places=ones), replace(points, places=others, label="")


def new_stops(before: RoutingContext, after: RoutingContext) -> list[Stop]:
    """The stations and served stops of `after` that are none of those before."""
    if before.feed is after.feed:
        return []
    known = {place.stop.id for place in before.places.every}
    twins = ((place.stop, _same_place(after, before, place)) for place in after.places.every)
    return [
        stop
        for stop, twin in twins
        if stop.lat is not None and not (twin and {twin.stop.id, twin.stop.station_id} & known)
    ]


def with_places(points: Points, stops: list[Stop]) -> Points:
    """With another feed's stops, each as a position that has its name."""
    taken = set(points.ids)
    ids = [f"{stop.id} (new)" if stop.id in taken else str(stop.id) for stop in stops]
    places = [Place(replace(stop, id=None), ()) for stop in stops]
    return replace(points, ids=points.ids + ids, places=points.places + places)


def _in_use(context: RoutingContext) -> Mask:
    """By stop: whether any vehicle lets people on or off."""
    network = context.feed.network
    stops = network.call_stop[network.call_flags & (BOARD | ALIGHT) != 0]
    return np.isin(np.arange(network.stop_count), stops)


def _same_place(before: RoutingContext, after: RoutingContext, place: Place) -> Place | None:
    if place.stop.id is None:
        return None
    own = before.feed.stop_index.by_id.find(place.stop.id)[0]
    if (number := _same_stop(after, place.stop, before.feed.stops.kind[own])) is None:
        return None
    twin = after.places.of_stop(number)
    # Stops of one name are one place, which one stop alone does not give.
    if len(place.numbers) > len(before.places.of_stop(own).numbers):
        with suppress(PlaceError):
            twin = after.places.find(twin.stop.name)
    return twin


def _same_stop(context: RoutingContext, stop: Stop, kind: int) -> int | None:
    """The nearest of its name, or the one with its id at its spot. The id settles a tie."""
    index, stops = context.feed.stop_index, context.feed.stops
    with_id, with_name = index.by_id.find(stop.id or ""), index.by_name.find(name_key(stop.name))
    here, ranked = np.array([stop.lat, stop.lon], dtype=float), []
    for other in {*with_id, *with_name}:
        metres = float(great_circle(here[0], here[1], stops.lat[other], stops.lon[other]))
        if np.isnan(metres):
            metres = 0 if other in with_id else np.inf
        if metres <= (SAME_PLACE_METRES if other in with_name else SAME_SPOT_METRES):
            is_other_kind = stops.kind[other] != kind and other not in with_id
            # Ids that swap sides of a street are told apart, but a few metres prove nothing.
            ranked.append((is_other_kind, metres - 5 * (other in with_id), other))
    return min(ranked)[-1] if ranked else None
