"""The line of a walk, along pathways and streets, and the entrances that it uses."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import groupby
from math import isnan
from typing import Any

from planner.engine.structures.buffers import NONE
from planner.journeys.journey import Call, Leg
from planner.journeys.rides import copy_of
from planner.places.stop import Stop, StopCache
from planner.streets.street_router import Position
from planner.transfers.walk_measurer import IN_A_STRAIGHT_LINE, ON_PATHWAYS, ON_STREETS
from planner.transfers.walk_router import WalkEnd, WalkRoute, WalkRouter


@dataclass(slots=True)
class WalkCourse:
    router: WalkRouter
    start: WalkEnd
    end: WalkEnd
    route: WalkRoute
    metres: int

    def calls(self) -> tuple[Call, ...]:
        return ()

    def coordinates(self) -> list[tuple[float, float]]:
        start, end, (_, exit_gate, entrance) = self.start, self.end, self.route
        if self.route.course == ON_PATHWAYS:
            between = self._on_pathways(start.stop, end.stop)
        else:
            leaving = self._on_pathways(start.stop, exit_gate) if exit_gate != NONE else []
            entering = self._on_pathways(entrance, end.stop) if entrance != NONE else []
            on_street = [start.position, *leaving][-1], [*entering, end.position][0]
            between = [*leaving, *self._on_streets(*on_street), *entering]
        known = [point[::-1] for point in (start.position, *between, end.position) if point]
        points = [point for point, _ in groupby(known)]
        return points if len(points) > 1 else known[:1] + known[1:][-1:]

    def _on_pathways(self, start: int, end: int) -> list[Position]:
        """A location without a position has its parent's, which would bend the line for nothing."""
        stops = self.router.transfer_model.stops
        path = self.router.measurer.stations.pathways.path(start, end)
        return [
            (float(stops.lat[stop]), float(stops.lon[stop]))
            for stop, parent in zip(path, stops.parent[path], strict=True)
            if not isnan(stops.lat[stop])
            and (
                stop in (start, end)
                or (stops.lat[stop], stops.lon[stop]) != (stops.lat[parent], stops.lon[parent])
            )
        ]

    def _on_streets(self, start: Position | None, end: Position | None) -> list[Position]:
        router = self.router.street_router
        if (
            self.route.course != ON_STREETS
            or not (router.streets and start and end)
            or start == end
        ):
            return []
        anchors = router.link(*zip(start, end, strict=True)).anchors
        return [
            point[::-1] for point in router.streets.line(anchors[0], anchors[1], self.metres + 1)
        ]

    def __reduce__(self) -> tuple[Any, ...]:
        return copy_of(self)


def describe_walk(
    leg: Leg, router: WalkRouter, stops: StopCache, numbers: tuple[int, int], limit: float
) -> None:
    """Give a walk its line and its entrances, and say whether it is an estimate.

    `numbers` are those of its two stops, or NONE for a coordinate, for which `limit` held.
    """
    if not (router.street_router.streets or router.measurer.has_pathways):
        leg.approximate = True
        return
    start, end = _walk_end(numbers[0], leg.from_stop), _walk_end(numbers[1], leg.to_stop)
    metres = leg.metres or 0
    route = router.route(start, end, metres, limit if NONE in numbers else router.options.max_walk)
    leg.approximate = route.course == IN_A_STRAIGHT_LINE
    leg.exit, leg.entrance = (None if gate == NONE else stops[gate] for gate in route[1:])
    leg._course = WalkCourse(router, start, end, route, metres)


def _walk_end(number: int, stop: Stop) -> WalkEnd:
    return WalkEnd(number, None if stop.lat is None or stop.lon is None else (stop.lat, stop.lon))
