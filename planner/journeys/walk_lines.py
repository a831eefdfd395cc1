"""The course of a walk on streets."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import groupby
from typing import Any

from planner.gtfs.outdoors import Outdoors
from planner.journeys.journey import Call
from planner.journeys.rides import _CopiedRide
from planner.places.stop import Stop


@dataclass(slots=True)
class StreetCourse:
    outdoors: Outdoors
    start: Stop
    end: Stop
    metres: int

    def calls(self) -> tuple[Call, ...]:
        return ()

    def coordinates(self) -> list[tuple[float, float]]:
        lat, lon = [self.start.lat, self.end.lat], [self.start.lon, self.end.lon]
        spots = self.outdoors.spots(lat, lon)  # type: ignore[arg-type]
        first, last = zip(spots.lon.tolist(), spots.lat.tolist(), strict=True)
        assert self.outdoors.streets
        line = self.outdoors.streets.line(spots.anchors[0], spots.anchors[1], self.metres + 1)
        points = [point for point, _ in groupby([first, *line, last])]
        return points if len(points) > 1 else [first, last]

    def __reduce__(self) -> tuple[Any, ...]:
        return _CopiedRide, ((), self.coordinates())
