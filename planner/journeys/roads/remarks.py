"""What to tell a traveller by bike or car: why there is no journey, and what else to consider."""

from __future__ import annotations

from collections.abc import Sequence

from planner.engine.structures.buffers import NONE
from planner.engine.transit.access_egress import WALK
from planner.journeys.journey import Journey
from planner.journeys.query import JourneyQuery
from planner.journeys.roads.direct import direct_way, stretches, whole_way
from planner.journeys.street_modes import (
    BIKE,
    CAR,
    LIMIT_OPTIONS,
    TRANSIT,
    StreetModes,
    unused_options,
)
from planner.notices import Notices
from planner.places.finder import Place
from planner.streets.roads.router import MAX_GAP_METRES, MAX_SECONDS
from planner.text import distance, printable, span_of_time

_BY = {WALK: "on foot", BIKE: "by bike", CAR: "by car"}


def street_reason(query: JourneyQuery, page: int) -> str | None:
    """None if the streets are not why the list is empty."""
    modes = query.options.streets
    assert modes
    ends = (query.origin, True), (query.destination, False)
    if modes.by == TRANSIT:
        reasons = (_no_stop(query, modes, *end) for end in ends if modes.at_end(end[1]) != WALK)
        return next(filter(None, reasons), None)
    if page:
        return f"There is only one journey {_BY[modes.by]}, which can start at any time."
    if way := whole_way(query, MAX_SECONDS):
        return f"It takes {_minutes(way.seconds)} {_BY[modes.by]}. Try a longer `horizon`."
    parts = (own for own, _ in stretches(query))
    failed = next((own for own in parts if not direct_way(own, modes.by, MAX_SECONDS)), query)
    return _no_way(failed, modes.by)


def _no_way(query: JourneyQuery, mode: str) -> str:
    for end in ((query.origin, True), (query.destination, False)) if mode != WALK else ():
        if text := _off_the_map(query, mode, *end):
            return text
    start, goal = (printable(place.stop.name) for place in (query.origin, query.destination))
    step_free = " without steps (`wheelchair`)" * (mode == WALK and query.options.walk.wheelchair)
    return f"The map has no way from {start} to {goal} {_BY[mode]}{step_free}. Try a place nearby."


def _off_the_map(query: JourneyQuery, mode: str, place: Place, is_origin: bool) -> str | None:
    vehicle = query.context.networks.roads().vehicle(query.options, mode)
    if vehicle.anchor(place.stop, is_origin)[0] != NONE:
        return None
    return (
        f"The map has no way for a {mode} within {distance(MAX_GAP_METRES)} of "
        f"{printable(place.stop.name)}. Try a place nearby, or import a map that covers it."
    )


def _no_stop(query: JourneyQuery, modes: StreetModes, place: Place, is_origin: bool) -> str | None:
    networks, options, mode = query.context.networks, query.options, modes.at_end(is_origin)
    is_served = query.context.feed.stop_index.is_served
    if any(is_served[stop] for stop in networks.ways_to_stops(place, options, is_origin)):
        return None
    handovers, is_parked = (
        networks.roads().handovers(options, is_origin),
        modes.needs_car_park(is_origin),
    )
    or_drop_off = " With `drop_off`, any stop will do." * is_parked
    if is_parked and not len(handovers.stops):
        return f"The map has no park-and-ride within `max_access` of a stop.{or_drop_off}"
    if text := _off_the_map(query, mode, place, is_origin):
        return text
    what = "park-and-ride" if is_parked else "stop"
    text = (
        f"No {what} is within {span_of_time(modes.limit(mode))} "
        f"{_BY[mode]} (`{LIMIT_OPTIONS[mode]}`) of {printable(place.stop.name)}."
    )
    if len(seconds := handovers.from_place(place.stop, MAX_SECONDS).seconds):
        text += f" The nearest stop takes {_minutes(int(seconds.min()))} in all."
    return text + or_drop_off


def add_street_notices(query: JourneyQuery, found: Sequence[Journey], notices: Notices) -> None:
    modes = query.options.streets
    assert modes
    for text in unused_options(modes):
        notices.add("unused_option", text)
    # A vehicle that waits at the last stop, or that drops one off, cannot go all the way.
    mode = modes.access
    if mode == WALK or (mode == CAR and modes.drop_off) or query.options.filters.via or not found:
        return
    quickest = min(int(journey.duration.total_seconds()) for journey in found)
    if way := direct_way(query, mode, quickest - 1):
        time = _minutes(way.seconds) + " with parking" * bool(modes.parking(mode))
        text = f"All the way {_BY[mode]} is quicker: {time} (`by={mode}`)."
        notices.add("quicker_on_streets", text)


def _minutes(seconds: int) -> str:
    return span_of_time(-(-seconds // 60) * 60)
