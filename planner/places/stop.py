"""A stop as users see it."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, TypeAlias

from planner.places.map_place import MapPlace

if TYPE_CHECKING:
    from planner import json_types
    from planner.model.feed import Feed


@dataclass(frozen=True, slots=True, kw_only=True)
class Stop:
    """A stop, a platform or a station; or, with no `id`, a coordinate or a place on the map."""

    id: str | None
    name: str
    lat: float | None
    lon: float | None
    time_zone: str
    code: str | None = None
    platform: str | None = None
    station_id: str | None = None

    def to_dict(self) -> json_types.Stop:
        """`id`, `name`, `lat` and `lon`, and whichever of the rest it has."""
        stop: json_types.Stop = {"id": self.id, "name": self.name, "lat": self.lat, "lon": self.lon}
        if self.code:
            stop["code"] = self.code
        if self.platform:
            stop["platform"] = self.platform
        if self.station_id:
            stop["station_id"] = self.station_id
        return stop


PlaceLike: TypeAlias = str | int | Stop | MapPlace | tuple[float, float]  # the last: (lat, lon)


class StopCache(dict[int, Stop]):
    """From a stop's number to its `Stop`, made on first use."""

    def __init__(self, feed: Feed) -> None:
        self._feed = feed

    def __missing__(self, number: int) -> Stop:
        stops = self._feed.stops
        lat, station = float(stops.lat[number]), int(stops.station[number])
        stop = self[number] = Stop(
            id=stops.id[number],
            name=stops.name[number],
            lat=None if math.isnan(lat) else lat,
            lon=None if math.isnan(lat) else float(stops.lon[number]),
            time_zone=self._feed.zones[stops.zone[number]],
            code=stops.code[number] or None,
            platform=stops.platform[number] or None,
            station_id=stops.id[station] if station != number else None,
        )
        return stop
