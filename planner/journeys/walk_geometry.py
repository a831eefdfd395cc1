"""The line of a walk along pathways and streets, its directions, and the entrances it uses."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import groupby
from math import isnan
from typing import TYPE_CHECKING, NamedTuple

from planner.engine.structures.buffers import NONE
from planner.journeys.journey import Leg, StreetCourse
from planner.places.stop import Stop, StopCache
from planner.streets.lines import Piece, line_of
from planner.streets.street_router import Position
from planner.transfers.walk_measurer import IN_A_STRAIGHT_LINE, ON_PATHWAYS, ON_STREETS
from planner.transfers.walk_router import WalkEnd, WalkRoute, WalkRouter

if TYPE_CHECKING:
    from planner.model.feed import StreetMap
    from planner.streets.step import Step

KEPT_DIRECTIONS = 4096  # the journeys of a list share most of their walks


class _StreetRoute(NamedTuple):
    map: StreetMap
    pieces: list[Piece]
    start_gap: int  # centimetres
    end_gap: int


@dataclass(slots=True)
class WalkCourse(StreetCourse):
    router: WalkRouter
    start: WalkEnd
    end: WalkEnd
    route: WalkRoute
    metres: int

    def coordinates(self) -> list[tuple[float, float]]:
        start, end = self.start, self.end
        if self.route.course == ON_PATHWAYS:
            between = self._on_pathways(start.stop, end.stop)
        else:
            leaving, entering = self._in_stations()
            found = self._street_route(leaving, entering)
            line = line_of(found.map.streets, found.pieces) if found else []
            between = [*leaving, *(point[::-1] for point in line), *entering]
        known = [point[::-1] for point in (start.position, *between, end.position) if point]
        points = [point for point, _ in groupby(known)]
        return points if len(points) > 1 else known[:1] + known[1:][-1:]

    def directions(self) -> tuple[Step, ...]:
        if self.route.course != ON_STREETS:
            return ()
        known, key = self.router.known_directions, (self.start, self.end, self.route)
        if (steps := known.get(key)) is None:
            if len(known) >= KEPT_DIRECTIONS:
                known.clear()
            steps = known[key] = self._find_directions()
        return steps

    def _find_directions(self) -> tuple[Step, ...]:
        if not (found := self._street_route(*self._in_stations())):
            return ()
        from planner.streets.directions import Directions

        labels = found.map.roads.labels
        directions = Directions(found.map.streets, labels, labels.of_walks, found.pieces)
        return directions.steps(found.start_gap, found.end_gap)

    def _in_stations(self) -> tuple[list[Position], list[Position]]:
        """To its exit, and from its entrance."""
        _, exit_gate, entrance = self.route
        leaving = self._on_pathways(self.start.stop, exit_gate) if exit_gate != NONE else []
        return leaving, self._on_pathways(entrance, self.end.stop) if entrance != NONE else []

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

    def _street_route(
        self, leaving: list[Position], entering: list[Position]
    ) -> _StreetRoute | None:
        """Between its parts on pathways."""
        start, end = [self.start.position, *leaving][-1], [*entering, self.end.position][0]
        walks, street_map = self.router.street_router.streets, self.router.transfer_model.map
        if self.route.course != ON_STREETS or not (walks and street_map and start and end):
            return None
        one, other = walks.anchor(*start), walks.anchor(*end)
        pieces = walks.pieces(one, other, self.metres + 1) if start != end else []
        return _StreetRoute(street_map, pieces, one[2], other[2])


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
    if route.exit != NONE:
        leg.exit = stops[route.exit]
    if route.entrance != NONE:
        leg.entrance = stops[route.entrance]
    leg._course = WalkCourse(router, start, end, route, metres)


def _walk_end(number: int, stop: Stop) -> WalkEnd:
    return WalkEnd(number, None if stop.lat is None or stop.lon is None else (stop.lat, stop.lon))
