"""The stops within a box of latitudes and longitudes."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from planner.engine.arrays import Mask
from planner.errors import QueryError
from planner.model.feed import Feed
from planner.text import quoted

BoxLike: TypeAlias = str | Sequence[float]
BOX_HELP = "Only stops in this box, the busiest first: SOUTH,WEST,NORTH,EAST in degrees."


class StopBox(NamedTuple):
    """In degrees. If `west` is greater than `east`, it crosses the 180th meridian."""

    south: float
    west: float
    north: float
    east: float

    @staticmethod
    def of(given: BoxLike) -> StopBox:
        try:
            box = StopBox(*map(float, given.split(",") if isinstance(given, str) else given))
        except (TypeError, ValueError):
            raise QueryError(
                f"`box` must be four numbers, SOUTH,WEST,NORTH,EAST; not {quoted(given)}."
            ) from None
        if not (-90 <= box.south <= box.north <= 90 and abs(box.west) <= 180 >= abs(box.east)):
            raise QueryError(
                f"`box` must be SOUTH,WEST,NORTH,EAST: latitudes from -90 to 90, the lower first, "
                f"and longitudes from -180 to 180; not {quoted(given)}."
            )
        return box

    def holds(self, lat: ArrayLike, lon: ArrayLike) -> Mask:
        sides = np.greater_equal(lon, self.west), np.less_equal(lon, self.east)
        is_between = sides[0] & sides[1] if self.west <= self.east else sides[0] | sides[1]
        return is_between & np.greater_equal(lat, self.south) & np.less_equal(lat, self.north)


def stations_in(feed: Feed, box: StopBox) -> list[int]:
    """Those with a served platform in the box, and the served stops outside a station.

    The one with the most calls comes first, so that a short list is the one to draw on a map.
    """
    index, stops = feed.stop_index, feed.stops
    start = np.searchsorted(index.northwards_lat, box.south)
    band = index.northwards[start : np.searchsorted(index.northwards_lat, box.north, "right")]
    stations = np.unique(stops.station[band[box.holds(stops.lat[band], stops.lon[band])]])
    order = np.argsort(-feed.name_index.station_calls[stations], kind="stable")
    busiest_first: list[int] = stations[order].tolist()
    return busiest_first
