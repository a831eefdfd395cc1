"""From the pieces of a route to the steps that a person follows.

A step begins where the street's name changes, at a clear turn in a junction, or at a fork. Pieces
too short to notice, such as a crossing, are part of the step before them.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import TYPE_CHECKING, NamedTuple

from planner.engine.arrays import IntArray, Mask
from planner.engine.streets.network import CAR, Streets
from planner.engine.structures.buffers import NONE
from planner.model.roads import WayLabels, WayType
from planner.streets.lines import Piece, corners_of
from planner.streets.step import Step

if TYPE_CHECKING:
    from planner.json_types import Turn

# In centimetres.
SIGHT = 1200  # over which a direction is measured
SHORT, SHORT_CROSSING = 1200, 4000
BRIEF = 10_000  # a street that is followed straight on for less needs no step
# In degrees.
STRAIGHT, FORK, SLIGHT, SHARP, BACK = 25, 40, 50, 130, 170
_HEADINGS = ("north", "northeast", "east", "southeast", "south", "southwest", "west", "northwest")
_PATHS = (WayType.CYCLEWAY, WayType.PATH, WayType.SIDEWALK, WayType.CROSSING)
_ALWAYS_TOLD = (WayType.STEPS, WayType.LIFT, WayType.ROUNDABOUT)


class _Way(NamedTuple):
    name: str
    type: int
    is_pushing: bool

    def is_like(self, other: _Way) -> bool:
        """Whether going straight from one to the other needs no word."""
        if self.type in _ALWAYS_TOLD or other.type in _ALWAYS_TOLD:
            return self.type == other.type
        return self.name == other.name and self.is_pushing == other.is_pushing


@dataclass(slots=True)
class _Run:
    """A part of the route, between two of its points."""

    way: _Way
    first: int
    last: int


class Directions:
    """`label` is by point of `streets`. `is_ridden` is by link, and None for a walk."""

    def __init__(
        self,
        streets: Streets,
        labels: WayLabels,
        label: IntArray,
        pieces: Sequence[Piece],
        is_ridden: Mask | None = None,
    ) -> None:
        self._streets, self._labels, self._label = streets, labels, label.data
        self._is_walk = is_ridden is None
        self._points: list[tuple[int, int]] = []  # latitude and longitude
        self._along = [0]  # by point
        self._junctions: dict[int, int] = {}  # by point
        self._runs: list[_Run] = []  # each has one label
        self._forks: dict[int, Turn] = {}  # by point: the branch that a vehicle takes
        links: dict[int, int] = {}  # by the point at which it is entered
        pieces = [piece for piece in pieces if piece[1] != piece[2]]
        ends, known = streets.edge_ends.reshape(-1).data, None
        for (edge, entered, left), corners in zip(pieces, corners_of(streets, pieces), strict=True):
            link = 2 * edge + (left < entered)
            is_pushing = is_ridden is not None and not is_ridden[link]
            self._points = self._points or [corners[0][2:]]
            self._junctions[len(self._points) - 1] = ends[link]
            links[len(self._points) - 1] = link
            for before, (position, segment, lat, lon) in pairwise(corners):
                if (own := (self._label[segment], is_pushing)) != known:
                    known, point = own, len(self._points) - 1
                    self._runs.append(_Run(self._way(*own), point, point))
                self._along.append(self._along[-1] + abs(position - before[0]))
                self._points.append((lat, lon))
                self._runs[-1].last += 1
        if is_ridden is not None:
            for came, (point, link) in zip(links.values(), [*links.items()][1:], strict=False):
                if side := self._fork(point, came, link, is_ridden):
                    self._forks[point] = side

    def _fork(self, point: int, came: int, link: int, is_ridden: Mask) -> Turn | None:
        """The side to keep to, where another way ahead could be taken for the route."""
        streets, junction = self._streets, self._junctions[point]
        first, end = streets.first_out.item(junction), streets.first_out.item(junction + 1)
        if end - first <= 2 or not is_ridden[link]:
            return None
        heading = self._bearing(point - 1, point)
        angle = _between(heading, self._bearing(point, point + 1))
        for other in streets.arc_edge[first:end].tolist() if abs(angle) <= SLIGHT else ():
            if other in (link, came ^ 1) or not is_ridden[other]:
                continue
            other_angle = _between(heading, self._bearing_of(other))
            if abs(other_angle) <= FORK and _is_in_doubt(*map(self._way_of, (came, link, other))):
                return "slight_right" if angle > other_angle else "slight_left"
        return None

    def _way_of(self, link: int) -> _Way:
        """Where the link starts."""
        return self._way(self._label[min(self._first_points(link))], False)

    def _first_points(self, link: int) -> tuple[int, int]:
        point = self._streets.first_point.item((link >> 1) + (link & 1))
        return (point - 1, point - 2) if link & 1 else (point, point + 1)

    def _bearing_of(self, link: int) -> float:
        lat, lon = self._streets.lat, self._streets.lon
        return _compass(*((lat.item(at), lon.item(at)) for at in self._first_points(link)))

    def _way(self, label: int, is_pushing: bool) -> _Way:
        if label == NONE:
            return _Way("", WayType.PATH, is_pushing)
        own = self._labels.way_type.item(label)
        own = WayType.ROAD if own == WayType.ROUNDABOUT and (self._is_walk or is_pushing) else own
        return _Way(self._labels.name[label], own, is_pushing)

    def steps(self, start_gap: int, end_gap: int) -> tuple[Step, ...]:
        """The gaps are centimetres, and count towards the first and the last step."""
        if not self._runs:
            return ()
        runs = self._joined(
            self._noticed(self._cut_at_turns(self._joined(self._runs, 180))), SLIGHT
        )
        told = self._told(runs)
        starts = [0, *(runs[i].first for i in told[1:])]
        marks = [0, *(start_gap + self._along[point] for point in starts[1:])]
        marks = [round(mark / 100) for mark in (*marks, start_gap + self._along[-1] + end_gap)]
        return tuple(
            self._step(runs, i, point, high - low)
            for i, point, (low, high) in zip(told, starts, pairwise(marks), strict=True)
        )

    def _told(self, runs: list[_Run]) -> list[int]:
        """The runs that begin a step. A brief, unnamed one takes the name of what it leads to."""
        told, followed = [0], runs[0]
        for i, run in enumerate(runs[1:], 1):
            if self._is_passed_round(runs, i - 1):
                followed = run
            elif not self._is_straight_on(runs[i - 1], run):
                told.append(i)
                followed = run
            elif _is_unnamed(followed.way) and self._length(followed, run.first) < BRIEF:
                followed.way = run.way if run.way.name else followed.way
            elif self._is_news(followed.way, run, is_last=i == len(runs) - 1):
                told.append(i)
                followed = run
        return told

    def _is_straight_on(self, before: _Run, run: _Run) -> bool:
        """Whether there is nothing to do where they meet."""
        return (
            before.way.is_pushing == run.way.is_pushing
            and not {before.way.type, run.way.type} & {*_ALWAYS_TOLD}
            and run.first not in self._forks
            and abs(self._angle(before, run)) <= STRAIGHT
        )

    def _is_news(self, followed: _Way, run: _Run, is_last: bool) -> bool:
        """A path beside a road has that road's name only in places."""
        if run.way.name:
            return run.way.name != followed.name and (is_last or self._length(run) >= BRIEF)
        is_same_path = followed.type in _PATHS and run.way.type in _PATHS
        return not is_same_path and followed != run.way and self._length(run) >= BRIEF

    def _joined(self, runs: list[_Run], degrees: float) -> list[_Run]:
        """Runs that are alike become one, unless they meet at more than this angle."""
        joined = runs[:1]
        for before, run in pairwise(runs):
            if run.way.is_like(before.way) and (
                degrees >= 180
                or (run.first not in self._forks and abs(self._angle(before, run)) <= degrees)
            ):
                longer = max(joined[-1], run, key=self._length)
                joined[-1] = _Run(longer.way, joined[-1].first, run.last)
            else:
                joined.append(run)
        return joined

    def _cut_at_turns(self, runs: list[_Run]) -> list[_Run]:
        first_out, parts = self._streets.first_out.data, []
        for run in runs:
            first = run.first
            is_free = run.way.type in (WayType.SQUARE, WayType.PLATFORM, *_ALWAYS_TOLD)
            for point in () if is_free else range(run.first + 1, run.last):
                if (junction := self._junctions.get(point)) is None:
                    continue
                angle = _between(self._bearing(point - 1, point), self._bearing(point, point + 1))
                has_choice = first_out[junction + 1] - first_out[junction] > 2
                if point in self._forks or abs(angle) > (STRAIGHT if has_choice else BACK):
                    parts.append(_Run(run.way, first, point))
                    first = point
            parts.append(_Run(run.way, first, run.last))
        return parts

    def _noticed(self, runs: list[_Run]) -> list[_Run]:
        noticed = [
            run
            for run in runs
            if run.way.type in _ALWAYS_TOLD
            or self._length(run) >= (SHORT_CROSSING if run.way.type == WayType.CROSSING else SHORT)
        ]
        return noticed or [max(runs, key=self._length)]

    def _is_passed_round(self, runs: list[_Run], i: int) -> bool:
        """Whether it is a roundabout that is entered and left, and so one step with the next."""
        return 0 < i < len(runs) - 1 and runs[i].way.type == WayType.ROUNDABOUT

    def _step(self, runs: list[_Run], i: int, point: int, metres: int) -> Step:
        run, exit_number = runs[i], None
        turn: Turn = _turn(self._angle(runs[i - 1], run)) if i else "depart"
        if turn in ("straight", "slight_left", "slight_right"):
            turn = self._forks.get(run.first, turn)
        if self._is_passed_round(runs, i):
            turn, exit_number, run = "roundabout", self._exit_number(run), runs[i + 1]
        lat, lon = self._points[point]
        way = WayType.ROAD if run.way.type == WayType.ROUNDABOUT else WayType(run.way.type)
        heading = _HEADINGS[round(self._bearing_from(run) / 45) % 8]
        place = lat / 1e7, lon / 1e7, heading
        name, is_pushing = run.way.name or None, run.way.is_pushing
        return Step(turn, name, way.name.lower(), metres, *place, exit_number, is_pushing)

    def _exit_number(self, run: _Run) -> int:
        passed = (self._junctions.get(point) for point in range(run.first + 1, run.last))
        return 1 + sum(self._has_exit(junction) for junction in passed if junction is not None)

    def _has_exit(self, junction: int) -> bool:
        streets = self._streets
        arcs = slice(streets.first_out[junction], streets.first_out[junction + 1])
        edges = streets.arc_edge[arcs][streets.arc_access[arcs] & CAR != 0] >> 1
        types = (self._labels.way_type[self._label[point]] for point in streets.first_point[edges])
        return any(own != WayType.ROUNDABOUT for own in types)

    def _length(self, run: _Run, until: int | None = None) -> int:
        return self._along[run.last if until is None else until] - self._along[run.first]

    def _angle(self, before: _Run, after: _Run) -> float:
        point = before.last - 1
        while point > before.first and self._along[before.last] - self._along[point] < SIGHT:
            point -= 1
        return _between(self._bearing(point, before.last), self._bearing_from(after))

    def _bearing_from(self, run: _Run) -> float:
        point = run.first + 1
        while point < run.last and self._along[point] - self._along[run.first] < SIGHT:
            point += 1
        return self._bearing(run.first, point)

    def _bearing(self, start: int, end: int) -> float:
        return _compass(self._points[start], self._points[end])


def _compass(start: tuple[int, int], end: tuple[int, int]) -> float:
    (lat, lon), (next_lat, next_lon) = start, end
    east = (next_lon - lon) * math.cos(math.radians(lat / 1e7))
    return math.degrees(math.atan2(east, next_lat - lat))


def _is_unnamed(way: _Way) -> bool:
    """A ramp is known by what it is."""
    return not way.name and way.type != WayType.RAMP


def _is_in_doubt(came: _Way, taken: _Way, other: _Way) -> bool:
    if WayType.ROUNDABOUT in (came.type, taken.type):
        return False
    return taken.type == WayType.RAMP or other in (taken, came)


def _between(before: float, after: float) -> float:
    """Degrees to the right, from -180 to 180."""
    return (after - before + 180) % 360 - 180


def _turn(angle: float) -> Turn:
    size, is_right = abs(angle), angle > 0
    if size <= STRAIGHT:
        return "straight"
    if size <= SLIGHT:
        return "slight_right" if is_right else "slight_left"
    if size <= SHARP:
        return "right" if is_right else "left"
    if size <= BACK:
        return "sharp_right" if is_right else "sharp_left"
    return "u_turn"
