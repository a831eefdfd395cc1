"""Finding stops by id, code, name, station and position."""

from __future__ import annotations

import numpy as np

from planner.engine.arrays import IntArray, first_of, ints
from planner.model.feed import ENTRANCE, StopIndex, Stops
from planner.model.texts import TextIndex
from planner.text import name_key


def index_stops(stops: Stops, called_at: IntArray, ids_have_prefix: bool) -> StopIndex:
    is_served = np.zeros(len(stops.lat), dtype=bool)
    is_served[called_at] = True
    served = ints(np.flatnonzero(is_served))
    placed = served[~np.isnan(stops.lat[served])]
    northwards = placed[np.argsort(stops.lat[placed], kind="stable")]
    ids = [(text, stop) for stop, text in enumerate(stops.id)]
    if ids_have_prefix:
        ids += [(text.partition(":")[2], stop) for text, stop in ids]
    # Entrances and the like have names such as "Elevator", which nobody searches for.
    searchable = np.flatnonzero(is_served | (stops.kind < ENTRANCE)).tolist()
    return StopIndex(
        by_id=TextIndex.of(ids),
        by_code=TextIndex.of((text, stop) for stop, text in enumerate(stops.code)),
        by_name=TextIndex.of((name_key(stops.name[stop]), stop) for stop in searchable),
        is_served=is_served,
        first_platform=first_of(stops.station[served], len(is_served)),
        platforms=served[np.argsort(stops.station[served], kind="stable")],
        northwards=northwards,
        northwards_lat=stops.lat[northwards],
    )
