"""Collecting the shapes, names and addresses of OpenStreetMap files."""

from __future__ import annotations

from array import array
from collections import Counter
from collections.abc import Hashable, Iterator
from itertools import chain, groupby, islice
from typing import TYPE_CHECKING, Generic, NamedTuple, TypeVar, cast

import numpy as np
import shapely

from planner.atlas import place_tags
from planner.atlas.outlines import enclosed, polygons_in
from planner.atlas.place_tags import Locality, Tags
from planner.atlas.styles import AREA, COAST, DRAWN_KEYS, STYLES, lowest_zoom, style_of
from planner.engine.arrays import Array, LongArray
from planner.model.atlas import UNITS_PER_DEGREE
from planner.streets.map_reader import BoundingBox
from planner.streets.osm_file import OsmFile
from planner.streets.segments import NEW_ID_BITS

if TYPE_CHECKING:
    from osmium.osm import OSMObject, Relation, Way

_Value = TypeVar("_Value", bound=Hashable)
_Point = tuple[int, int]  # lon and lat, in units of 1e-7 degrees

_NODE_KEYS = ("name", *place_tags.NUMBER_KEYS)
_WAY_KEYS = (*DRAWN_KEYS, *_NODE_KEYS, "addr:interpolation", "type")
_TYPES = "nwr"


class Numbering(dict[_Value, int], Generic[_Value]):
    """Gives each new value the next number."""

    def __missing__(self, value: _Value) -> int:
        self[value] = len(self)
        return self[value]


class Lines:
    """Lines of points, each with a few numbers that describe it."""

    def __init__(self, width: int) -> None:
        self._points, self._rows, self._width = array("i"), array("q"), width + 1

    def add(self, points: list[_Point], *numbers: int) -> None:
        self._points.extend(chain.from_iterable(points))
        self._rows.extend((len(points), *numbers))

    def arrays(self) -> tuple[Array, LongArray, LongArray]:
        """The points in degrees, the line of each, and the numbers by line."""
        rows = np.array(self._rows, dtype=np.int64).reshape(-1, self._width)
        points = np.array(self._points).reshape(-1, 2) / UNITS_PER_DEGREE
        return points, np.repeat(np.arange(len(rows)), rows[:, 0]), rows[:, 1:]


class NamedPlace(NamedTuple):
    names: tuple[str, ...]
    category: str
    lon: float
    lat: float
    locality: Locality
    address: str = ""
    population: int = 0
    outline: shapely.Geometry | None = None  # of a settlement


class Boundary(NamedTuple):
    names: tuple[str, ...]
    level: int
    outline: shapely.Geometry


class Interpolation(NamedTuple):
    """A line of houses between those of its nodes that have numbers."""

    step: str  # addr:interpolation
    points: list[_Point]
    street: str
    locality: Locality


class _Relation(NamedTuple):
    key: int
    tags: Tags
    ways: list[int]


class AtlasReader:
    """Keeps what lies in `box`. An object's *key* joins its id and its type."""

    def __init__(self, box: BoundingBox) -> None:
        self.box = box
        self.texts, self.localities = Numbering[str](), Numbering[Locality]()
        self.name_lists = Numbering[tuple[str, ...]]()
        self.lines = Lines(3)  # style, zoom and name
        self.rings = Lines(2)  # style and name
        self.multipolygons: list[tuple[shapely.Geometry, int, int]] = []  # with the same
        self.coastlines: list[Array] = []
        self.streets = Lines(2)  # names and locality
        self.places: list[NamedPlace] = []
        self.boundaries: list[Boundary] = []
        self.addresses = array("q")  # of each: key, lon, lat, number, street and locality
        self.not_streets: set[str] = set()  # villages and blocks whose houses are numbered
        self.interpolations: list[Interpolation] = []
        self.associated: dict[int, tuple[str, Locality]] = {}  # by a house's key: its street
        self._drawn: set[int] = set()  # hashes, as extracts overlap
        self._name_keys = Counter[str]()
        self._new_id_shift = 0

    def read(self, file: OsmFile) -> None:
        relations = []
        for one in file.ways_and_relations(_WAY_KEYS):
            if one.is_way():
                self._read_way(file, cast("Way", one))
            elif relation := self._read_relation(cast("Relation", one)):
                relations.append(relation)
        self._read_members(file, relations)
        for node in file.nodes(_NODE_KEYS):
            if (at := node.location).valid() and self._is_in_box(at.x, at.y):
                self._add_place(self._key_of(node), _tags(node), (at.x, at.y), None)
        self._new_id_shift += 1 << NEW_ID_BITS

    def _key(self, kind: str, osm_id: int) -> int:
        unique = osm_id - self._new_id_shift if osm_id < 0 else osm_id
        return (unique * len(_TYPES) + _TYPES.index(kind)) % (1 << 63)

    def _key_of(self, one: OSMObject) -> int:
        return self._key(one.type_str(), one.id)

    def _names_of(self, tags: Tags) -> tuple[str, ...]:
        return place_tags.names_of(tags, self._name_keys)

    def _is_in_box(self, lon: int, lat: int) -> bool:
        south, north, west, east = self.box
        return south <= lat / UNITS_PER_DEGREE <= north and west <= lon / UNITS_PER_DEGREE <= east

    def _overlaps_box(self, points: list[_Point]) -> bool:
        if self._is_in_box(*points[0]):
            return True
        (south, north, west, east), degrees = self.box, _degrees(points)
        return bool(
            (degrees.min(0) <= (east, north)).all() & (degrees.max(0) >= (west, south)).all()
        )

    def _read_way(self, file: OsmFile, way: Way) -> None:
        course = file.course(way)
        points = [point for point in course if point]
        if way.tags.get("natural") == "coastline":
            self.coastlines += map(_degrees, _unbroken(course))
        if not points or not self._overlaps_box(points):
            return
        tags, is_ring = _tags(way), len(points) > 3 and course[0] == course[-1]
        style = style_of(tags)
        if style is not None and style != COAST:
            self._draw(style, tags, course, is_ring)
        names, number = self._names_of(tags), place_tags.house_number(tags)
        if names and place_tags.is_street(tags) and not (number and "building" in tags):
            locality = self.localities[place_tags.locality_of(tags)]
            for run in _unbroken(course):
                self.streets.add(run, self.name_lists[names], locality)
            names = ()
        if "addr:interpolation" in tags and not number:
            where = place_tags.street_of(tags), place_tags.locality_of(tags)
            self.interpolations.append(Interpolation(tags["addr:interpolation"], points, *where))
        elif names and is_ring:
            outline = shapely.make_valid(shapely.Polygon(_degrees(points)))
            self._add_place(self._key_of(way), tags, _inner_point(outline), outline)
        elif names or number:
            middle = _mean(points[1:]) if is_ring else points[len(points) // 2]
            self._add_place(self._key_of(way), tags, middle, None)

    def _draw(self, style: int, tags: Tags, course: list[_Point | None], is_ring: bool) -> None:
        if (key := hash((style, *course))) in self._drawn:
            return
        self._drawn.add(key)
        name = self.texts[place_tags.clean(tags.get("name", ""))]
        if STYLES[style].dimension != AREA:
            for run in _unbroken(course):
                self.lines.add(run, style, lowest_zoom(style, tags), name)
        elif is_ring:
            self.rings.add([point for point in course if point], style, name)

    def _read_relation(self, relation: Relation) -> _Relation | None:
        """Returns it if its ways have to be read."""
        kind = relation.tags.get("type")
        if kind not in ("multipolygon", "boundary", "associatedStreet", "street"):
            return None
        tags, members = _tags(relation), [(m.type, m.ref, m.role) for m in relation.members]
        if kind in ("associatedStreet", "street"):
            street = place_tags.street_of(tags) or place_tags.clean(tags.get("name", ""))
            where = street, place_tags.locality_of(tags)
            self.associated |= {self._key(*one[:2]): where for one in members if one[2] != "street"}
            return None
        is_place = place_tags.category_of(tags) or place_tags.admin_level(tags)
        is_wanted = style_of(tags) is not None or place_tags.house_number(tags)
        if not (is_wanted or (is_place and "name" in tags)):
            return None
        return _Relation(self._key_of(relation), tags, [m[1] for m in members if m[0] == "w"])

    def _read_members(self, file: OsmFile, relations: list[_Relation]) -> None:
        wanted = {way for relation in relations for way in relation.ways}
        runs = {
            way.id: [*_unbroken(file.course(way))]
            for way in (file.ways_by_id(wanted) if wanted else ())
        }
        for relation in relations:
            lines = [run for way in relation.ways for run in runs.get(way, ())]
            if lines and self._overlaps_box([*chain.from_iterable(lines)]):
                self._add_relation(relation, [*map(_degrees, lines)])

    def _add_relation(self, relation: _Relation, lines: list[Array]) -> None:
        key, tags, _ = relation
        outline = enclosed(lines, may_be_cut=place_tags.admin_level(tags) is None)
        if outline is None:
            return
        style, names = style_of(tags), self._names_of(tags)
        if style is not None and STYLES[style].dimension == AREA:
            self.multipolygons.append((outline, style, self.texts[names[0] if names else ""]))
        if names and place_tags.is_street(tags):
            locality = self.localities[place_tags.locality_of(tags)]
            self.streets.add([_inner_point(outline)] * 2, self.name_lists[names], locality)
        else:
            self._add_place(key, tags, _inner_point(outline), outline)

    def _add_place(
        self, key: int, tags: Tags, at: _Point, outline: shapely.Geometry | None
    ) -> None:
        """An object may be an address, a named place and a boundary at once."""
        street, locality = place_tags.street_of(tags), place_tags.locality_of(tags)
        if number := place_tags.house_number(tags):
            numbers = self.texts[number], self.texts[street], self.localities[locality]
            self.addresses.extend((key, *at, *numbers))
            if "addr:street" not in tags:
                self.not_streets.add(street)
        if not (names := self._names_of(tags)):
            return
        if outline is not None and not len(polygons_in(outline)):
            outline = None
        if outline is not None and (level := place_tags.admin_level(tags)):
            self.boundaries.append(Boundary(names, level, outline))
        if (category := place_tags.category_of(tags)) and self._is_in_box(*at):
            lon, lat = (value / UNITS_PER_DEGREE for value in at)
            outline = outline if category in place_tags.SETTLEMENTS else None
            address, people = f"{street} {number}", place_tags.population(tags)
            self.places.append(
                NamedPlace(names, category, lon, lat, locality, address, people, outline)
            )


def _tags(one: OSMObject) -> Tags:
    return dict(islice(one.tags, len(one.tags)))  # osmium is slow to signal the end


def _unbroken(course: list[_Point | None]) -> Iterator[list[_Point]]:
    """The stretches between missing nodes."""
    for is_known, stretch in groupby(course, bool):
        if is_known and len(set(run := list(stretch))) > 1:
            yield cast("list[_Point]", run)


def _degrees(points: list[_Point]) -> Array:
    return np.array(points, dtype=np.float64) / UNITS_PER_DEGREE


def _mean(points: list[_Point]) -> _Point:
    lon, lat = zip(*points, strict=True)
    return sum(lon) // len(lon), sum(lat) // len(lat)


def _inner_point(outline: shapely.Geometry) -> _Point:
    centre = shapely.centroid(outline)
    point = centre if shapely.intersects(outline, centre) else shapely.point_on_surface(outline)
    return round(point.x * UNITS_PER_DEGREE), round(point.y * UNITS_PER_DEGREE)
