"""The course of a walk on streets."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import groupby
from typing import Any

from planner.journeys.journey import Call
from planner.journeys.rides import copy_of
from planner.places.stop import Stop
from planner.streets.street_router import Position, StreetRouter


@dataclass(slots=True)
class StreetCourse:
    street_router: StreetRouter
    start: Position
    end: Position
    metres: int

    @staticmethod
    def between(
        street_router: StreetRouter, start: Stop, end: Stop, metres: int
    ) -> StreetCourse | None:
        """None if the walk is a straight line."""
        if start.lat is None or start.lon is None or end.lat is None or end.lon is None:
            return None
        ends = (start.lat, start.lon), (end.lat, end.lon)
        return (
            None
            if street_router.is_straight(*ends, metres)
            else StreetCourse(street_router, *ends, metres)
        )

    def calls(self) -> tuple[Call, ...]:
        return ()

    def coordinates(self) -> list[tuple[float, float]]:
        spots = self.street_router.spots(*zip(self.start, self.end, strict=True))
        first, last = self.start[::-1], self.end[::-1]
        assert self.street_router.streets
        line = self.street_router.streets.line(spots.anchors[0], spots.anchors[1], self.metres + 1)
        points = [point for point, _ in groupby([first, *line, last])]
        return points if len(points) > 1 else [first, last]

    def __reduce__(self) -> tuple[Any, ...]:
        return copy_of(self)
