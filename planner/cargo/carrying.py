"""Carrying cargo by hand: from the origin to a stop, between stops, and to the destination."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from planner.cargo.conditions import Conditions
from planner.engine.arrays import Array, IntArray, ints
from planner.engine.transit.transfers import TransferArcs
from planner.journeys.context import RoutingContext
from planner.model.modes import MODES
from planner.notices import Notices
from planner.places.finder import Place
from planner.text import printable, span_of_time


class NearbyStops(NamedTuple):
    stop: IntArray
    seconds: IntArray  # between the stop and the place


def stops_near(
    context: RoutingContext, conditions: Conditions, place: Place, is_origin: bool
) -> NearbyStops:
    """The place's own stops, and those within the longest walk of it."""
    walk = conditions.walk
    ways = context.networks.access_egress(place, walk, walk.max_walk, is_origin).values()
    return NearbyStops(ints([way.stop for way in ways]), ints([way.seconds for way in ways]))


def note_if_near(
    context: RoutingContext, conditions: Conditions, places: tuple[Place, Place], notices: Notices
) -> None:
    near = stops_near(context, conditions, places[0], True)
    if len(seconds := near.seconds[np.isin(near.stop, places[1].numbers)]):
        notices.add(
            "within_carrying_distance",
            f"{printable(places[1].stop.name)} is within `max_walk`, so the cargo could be carried "
            f"there in {span_of_time(seconds.min())}. This answer uses at least one vehicle.",
        )


def changes(context: RoutingContext, conditions: Conditions) -> TransferArcs:
    """Handling is counted apart, so a change takes only its walk or its time in transfers.txt."""
    return context.networks.transfers(conditions.walk, 0, False).outgoing


def why_nothing_arrives(
    context: RoutingContext,
    conditions: Conditions,
    places: tuple[Place, Place],
    served: tuple[Array, Array],
) -> str:
    """`served` has the stops at which some vehicle can be loaded, and unloaded."""
    modes = context.feed.routes.mode[conditions.capacity == 0].tolist()
    idle = " or ".join(sorted({MODES[mode] for mode in modes}))
    fix = "Widen `between`" + f", or give {idle} a `capacity`" * bool(idle)
    for place, stops, verb in zip(places, served, ("leaves", "reaches"), strict=True):
        if not np.isin(stops_near(context, conditions, place, verb == "leaves").stop, stops).any():
            name = printable(place.stop.name)
            return f"No vehicle with a capacity {verb} {name} in that time. {fix}."
    return f"The vehicles with a capacity do not join these places in that time. {fix}."
