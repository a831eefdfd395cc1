"""The demo town's map, from its short form in TOML to OpenStreetMap XML.

data/demo-map/alderhaven.toml describes the form.
"""

from __future__ import annotations

import math
import tomllib
from collections.abc import Mapping, Sequence
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element, ElementTree, SubElement, indent

import shapely
from shapely import LineString, Point

from planner.errors import FeedError
from planner.geo import METRES_PER_DEGREE

JOIN_METRES = 30  # from the end of a street to another that it joins
SAME_POINT_METRES = 8  # a junction this near to a corner or another junction is put there
HOUSE_METRES = 14  # from the middle of a street to its houses

_Point = tuple[float, float]  # metres east and north
_Position = tuple[float, float]  # lat and lon


class _Object(NamedTuple):
    tags: dict[str, str]
    points: list[_Point]
    houses: int


def write_osm(sketch: Path, stops: Mapping[str, _Position], origin: str, target: Path) -> None:
    """`stops` has the position of each stop's id, and metres count from the stop `origin`."""
    writer = _Writer(stops[origin])
    named = {name: writer.metres(position) for name, position in stops.items()}
    try:
        groups = tomllib.loads(sketch.read_text("utf-8-sig")).values()
    except ValueError as error:
        raise FeedError(f"{sketch} is not valid TOML: {error}.") from None
    objects = [_parsed(sketch, entry, named) for group in groups for entry in group]
    streets = [one for one in objects if "highway" in one.tags and len(one.points) > 1]
    if not streets:
        raise FeedError(f"{sketch} has no street. Give a line with the key highway.")
    for street, stretches in zip(streets, _stretches(streets), strict=True):
        for stretch in stretches:
            writer.way(stretch, street.tags)
        _add_houses(writer, street)
    for one in objects:
        if "restriction" in one.tags:
            writer.restriction(one.points, one.tags)
        elif len(one.points) == 1:
            writer.node(one.points[0], one.tags)
        elif one not in streets:
            writer.way(one.points, one.tags)
    writer.save(target)


def _parsed(sketch: Path, entry: dict[str, Any], stops: Mapping[str, _Point]) -> _Object:
    def point(text: str) -> _Point:
        east, north = stops.get(text) or map(float, text.split(","))
        return east, north

    try:
        tags = {key: _tag_value(value) for key, value in entry.items()}
        (form,) = tags.keys() & {"line", "area", "at"}
        points = [point(text) for text in tags.pop(form).split()]
        closing = [points[0]] * (form == "area")
        return _Object(tags, points + closing, int(tags.pop("houses", 0)))
    except (ValueError, IndexError, AttributeError):
        raise FeedError(
            f"{sketch}: {entry} needs one of line, area and at, with points that are ids of stops "
            "or EAST,NORTH; and houses must be a number."
        ) from None


def _tag_value(value: object) -> str:
    return ("yes" if value else "no") if isinstance(value, bool) else str(value)


def _stretches(streets: Sequence[_Object]) -> list[list[list[_Point]]]:
    """Of each street: its points from each junction to the next."""
    lines = [LineString(street.points) for street in streets]
    known = [point for street in streets for point in street.points]
    junctions: list[set[_Point]] = [set() for _ in lines]
    pairs = shapely.STRtree(lines).query(lines, "dwithin", JOIN_METRES).T.tolist()
    for one, other in pairs:
        for meeting in _meetings(lines[one], lines[other]) if one < other else ():
            point = min(known, key=lambda own: math.dist(own, meeting))
            if math.dist(point, meeting) > SAME_POINT_METRES:
                known.append(point := meeting)
            junctions[one].add(point)
            junctions[other].add(point)
    return [_cut(line, own) for line, own in zip(lines, junctions, strict=True)]


def _meetings(one: LineString, other: LineString) -> list[_Point]:
    """The ends that lie near the other street, and the crossings away from those."""
    ends = [
        (end.x, end.y)
        for line, across in ((one, other), (other, one))
        for end in (Point(line.coords[0]), Point(line.coords[-1]))
        if across.distance(end) <= JOIN_METRES
    ]
    crossings = [(x, y) for x, y in shapely.get_coordinates(one.intersection(other)).tolist()]
    return ends + [at for at in crossings if all(math.dist(at, end) > JOIN_METRES for end in ends)]


def _cut(line: LineString, junctions: set[_Point]) -> list[list[_Point]]:
    corners = {(x, y) for x, y in line.coords}
    points = sorted(
        corners | junctions, key=lambda at: (line.project(Point(at)), at not in corners)
    )
    cuts = {0, len(points) - 1, *(number for number, at in enumerate(points) if at in junctions)}
    return [points[start : end + 1] for start, end in pairwise(sorted(cuts))]


def _add_houses(writer: _Writer, street: _Object) -> None:
    """As a line of odd numbers and one of even numbers, which begin and end clear of corners."""
    for first, side, step in ((1, 1, "odd"), (2, -1, "even")) if street.houses > 3 else ():
        row = LineString(street.points).offset_curve(side * HOUSE_METRES, join_style="mitre")
        start, end = (row.interpolate(metres) for metres in (JOIN_METRES, -JOIN_METRES))
        points = [(start.x, start.y), *((x, y) for x, y in row.coords[1:-1]), (end.x, end.y)]
        last = street.houses - (street.houses - first) % 2
        for point, number in ((points[0], first), (points[-1], last)):
            name = street.tags.get("name", "")
            writer.node(point, {"addr:housenumber": str(number), "addr:street": name})
        writer.way(points, {"addr:interpolation": step})


class _Writer:
    def __init__(self, origin: _Position) -> None:
        self._lat, self._lon = origin
        self._east_metres = METRES_PER_DEGREE * math.cos(math.radians(self._lat))
        self._nodes: dict[_Point, Element] = {}
        self._ways: list[Element] = []
        self._relations: list[Element] = []
        self._leaving: dict[_Point, list[tuple[_Point, str]]] = {}  # a street's next point and way

    def metres(self, position: _Position) -> _Point:
        lat, lon = position
        return (lon - self._lon) * self._east_metres, (lat - self._lat) * METRES_PER_DEGREE

    def node(self, point: _Point, tags: Mapping[str, str]) -> str:
        if point not in self._nodes:
            lat = f"{self._lat + point[1] / METRES_PER_DEGREE:.7f}"
            lon = f"{self._lon + point[0] / self._east_metres:.7f}"
            self._nodes[point] = Element("node", id=str(len(self._nodes) + 1), lat=lat, lon=lon)
        return _tagged(self._nodes[point], tags).attrib["id"]

    def way(self, points: list[_Point], tags: Mapping[str, str]) -> None:
        way = Element("way", id=str(len(self._ways) + 1))
        way.extend([Element("nd", ref=self.node(point, {})) for point in points])
        self._ways.append(_tagged(way, tags))
        for end, inner in (points[:2], points[:-3:-1]) if "highway" in tags else ():
            self._leaving.setdefault(end, []).append((inner, way.attrib["id"]))

    def restriction(self, points: list[_Point], tags: Mapping[str, str]) -> None:
        via = min(self._leaving, key=lambda point: math.dist(point, points[len(points) // 2]))

        def way_towards(target: _Point) -> str:
            def angle(point: _Point) -> float:
                return math.atan2(point[1] - via[1], point[0] - via[0])

            return max(self._leaving[via], key=lambda o: math.cos(angle(o[0]) - angle(target)))[1]

        relation = Element("relation", id=str(len(self._relations) + 1))
        SubElement(relation, "member", type="way", ref=way_towards(points[0]), role="from")
        SubElement(relation, "member", type="node", ref=self.node(via, {}), role="via")
        SubElement(relation, "member", type="way", ref=way_towards(points[-1]), role="to")
        self._relations.append(_tagged(relation, {"type": "restriction", **tags}))

    def save(self, target: Path) -> None:
        root = Element("osm", version="0.6")
        root.extend([*self._nodes.values(), *self._ways, *self._relations])
        indent(root)
        ElementTree(root).write(target, "utf-8", xml_declaration=True)


def _tagged(element: Element, tags: Mapping[str, str]) -> Element:
    element.extend([Element("tag", k=key, v=value) for key, value in tags.items()])
    return element
