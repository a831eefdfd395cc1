"""Collecting the ways, squares and barriers of OpenStreetMap files."""

from __future__ import annotations

from array import array
from collections import defaultdict
from functools import lru_cache
from typing import TYPE_CHECKING, NamedTuple, cast

import numpy as np

from planner.engine.arrays import LongArray, ints
from planner.engine.structures.buffers import NONE
from planner.streets import tags
from planner.streets.labels import LabelTable
from planner.streets.osm_file import NO_ID, OsmFile
from planner.streets.roads.builder import MappedRoads
from planner.streets.roads.tags import NO_ROAD, RoadRule, passage, road_rule
from planner.streets.segments import Segments, cut_at_barriers, join_beyond_border, unique_id
from planner.streets.tags import Kind, NodeRule, WayRule
from planner.text import position

if TYPE_CHECKING:
    from osmium.osm import Location, Relation, TagList, Way

MAX_SEGMENT_SPAN = 2_000_000  # in units of 1e-7 degrees; a longer segment is a mapping error
MAX_LATITUDE = 900_000_000  # osmium gives more for a node that the file lacks
_NAMES = frozenset(("name", "ref", "wikidata", "source", "note"))
_NOT_WALKED = WayRule(tags.CLOSED, Kind.ROAD, NONE)


class BoundingBox(NamedTuple):
    south: float
    north: float
    west: float
    east: float


class _Rules(NamedTuple):
    """Of a way, or of the relation that it is an outline of."""

    tags: dict[str, str]
    on_foot: WayRule | None
    road: RoadRule
    area: int


class MapReader:
    """Keeps only the ways that start in `box`, so that a country's map fits in memory."""

    def __init__(self, box: BoundingBox) -> None:
        self._box = box
        self._nodes = array("q")  # id, lat and lon of each node of each way
        self._ways = array("q")  # of each way: its number of nodes, its `WayRule` and its area
        self._way_ids = array("q")
        self._road_rules = array("i")  # of each way: its `RoadRule`
        self._labels = LabelTable()
        self._rules_of = lru_cache(maxsize=1 << 14)(_rules_of)  # many ways differ only in name
        self._seen: set[int] = set()  # hashes, as extracts overlap and Overpass repeats ways
        self._areas: dict[tuple[str, int], int] = {}  # from an object's type and id to a number
        self._barriers: dict[int, NodeRule] = {}
        self._passages: dict[int, int] = {}
        self._files = 0
        self.sample_position = ""  # of any street, for the error about a map of another area

    def read(self, file: OsmFile) -> None:
        self._read_ways(file)
        for node in file.nodes(tags.NODE_KEYS):
            own = _copied(node.tags)
            if (rule := tags.node_rule(own)).access != tags.OPEN:
                self._barriers[self._unique(node.id)] = rule
            if flags := passage(own, rule):
                self._passages[self._unique(node.id)] = flags
        self._files += 1

    def _read_ways(self, file: OsmFile) -> None:
        outlines: dict[int, list[_Rules]] = defaultdict(list)  # by the way's id
        for one in file.ways_and_relations(tags.WAY_KEYS):
            own = _copied(one.tags)
            rule, road = self._rules_of(tuple(tag for tag in own.items() if tag[0] not in _NAMES))
            if one.is_way() and (rule or road.access):
                way = cast("Way", one)
                is_area = rule and tags.is_area(own, rule) and _is_ring(way)
                self._add_way(
                    file, way, _Rules(own, rule, road, self._area(way) if is_area else NONE)
                )
            elif rule and own.get("type") == "multipolygon" and rule.access != tags.CLOSED:
                for member in cast("Relation", one).members:
                    if member.type == "w":
                        outlines[member.ref].append(_Rules(own, rule, road, self._area(one)))
        for way in file.ways_by_id(outlines.keys()) if outlines else ():
            for rules in outlines[way.id]:
                self._add_way(file, way, rules)

    def _unique(self, osm_id: int) -> int:
        return osm_id if osm_id >= 0 else unique_id(osm_id, self._files)

    def _area(self, area: Way | Relation) -> int:
        return self._areas.setdefault((area.type_str(), self._unique(area.id)), len(self._areas))

    def _is_in_box(self, start: Location) -> bool:
        south, north, west, east = self._box
        return bool(south <= start.lat <= north and west <= start.lon <= east)

    def _add_way(self, file: OsmFile, way: Way, rules: _Rules) -> None:
        nodes: list[int] = []
        is_placed = False
        for node in way.nodes:
            at = file.location(node)
            if not is_placed and at.valid():
                if rules.on_foot and not self.sample_position:
                    self.sample_position = position(at.lat, at.lon)
                if not self._is_in_box(at):
                    return
                is_placed = True
            nodes += self._unique(node.ref), at.y, at.x
        own, rule, road, area = rules
        if is_placed and (key := hash((way.id, area, *nodes))) not in self._seen:
            self._seen.add(key)
            self._nodes.extend(nodes)
            self._ways.extend((len(way.nodes), *(rule or _NOT_WALKED), area))
            self._way_ids.append(self._unique(way.id))
            self._road_rules.extend(road)
            self._labels.add(own, rule.kind if rule else Kind.ROAD, area != NONE)

    def networks(self) -> tuple[Segments, MappedRoads]:
        """For walkers, and for vehicles."""
        node, lat, lon = np.array(self._nodes, dtype=np.int64).reshape(-1, 3).T
        size, access, kind, penalty, area = ints(self._ways).reshape(-1, 5).T
        node, way = _with_ids(node, lat, lon), np.repeat(np.arange(len(size)), size)
        in_one_way, is_known = np.diff(way) == 0, abs(lat) <= MAX_LATITUDE
        is_valid = in_one_way & (np.diff(node) != 0) & is_known[1:]
        is_valid &= np.maximum(abs(np.diff(lat)), abs(np.diff(lon))) <= MAX_SEGMENT_SPAN
        is_walked = (penalty != _NOT_WALKED.link_penalty)[way[:-1]]
        ends, way = np.flatnonzero(is_valid)[:, None] + np.arange(2), way[:-1][is_valid]
        segments = Segments(
            node[ends],
            ints(lat[ends]),
            ints(lon[ends]),
            access[way].astype(np.uint8),
            kind[way].astype(np.uint8),
            penalty[way],
            area[way],
            ints(way),
        )
        borders = np.flatnonzero(in_one_way & is_walked & (is_known[1:] != is_known[:-1]))
        last = borders + is_known[borders + 1]
        walked = segments.take(is_walked[is_valid])
        walked = join_beyond_border(walked, node[last], lat[last], lon[last])
        return cut_at_barriers(walked, self._barriers), self._roads(segments)

    def _roads(self, segments: Segments) -> MappedRoads:
        rules = ints(self._road_rules).reshape(-1, len(RoadRule._fields))
        access, *_, penalty = rules[segments.way].T
        segments = segments._replace(access=access.astype(np.uint8), link_penalty=penalty)
        ids = np.array(self._way_ids, dtype=np.int64)
        return MappedRoads(segments.take(access != 0), ids, rules, self._passages, self._labels)


def _rules_of(pairs: tuple[tuple[str, str], ...]) -> tuple[WayRule | None, RoadRule]:
    own = dict(pairs)
    rule = tags.way_rule(own)
    return rule, road_rule(own, rule) if rule or tags.is_motor_road(own) else NO_ROAD


def _copied(own: TagList) -> dict[str, str]:
    """The rules ask for many keys, and a dict answers far sooner."""
    return {tag.k: tag.v for tag in own}


def _is_ring(way: Way) -> bool:
    nodes = way.nodes
    if len(nodes) < 4 or nodes[0].ref != nodes[-1].ref:
        return False
    return bool(nodes[0].ref != NO_ID or nodes[0].location == nodes[-1].location)


def _with_ids(node: LongArray, lat: LongArray, lon: LongArray) -> LongArray:
    """A node without an id takes that of a node at its position, or else a new one."""
    lacks_id = node == NO_ID
    if not lacks_id.any():
        return node
    positions, at = np.unique(lat << 32 | lon & 0xFFFFFFFF, return_inverse=True)
    ids = max(node.max(), 0) + 1 + np.arange(len(positions))
    ids[at[~lacks_id]] = node[~lacks_id]
    return np.where(lacks_id, ids[at], node)
