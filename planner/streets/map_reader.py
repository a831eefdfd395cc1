"""Collecting the walkable ways, squares and barriers of OpenStreetMap files."""

from __future__ import annotations

from array import array
from collections import defaultdict
from typing import TYPE_CHECKING, NamedTuple, cast

import numpy as np

from planner.engine.arrays import LongArray, ints
from planner.engine.structures.buffers import NONE
from planner.streets import tags
from planner.streets.osm_file import NO_ID, OsmFile
from planner.streets.segments import Segments, cut_at_barriers, join_beyond_border
from planner.streets.tags import NodeRule, WayRule
from planner.text import position

if TYPE_CHECKING:
    from osmium.osm import Location, Relation, Way

MAX_SEGMENT_SPAN = 2_000_000  # in units of 1e-7 degrees; a longer segment is a mapping error
MAX_LATITUDE = 900_000_000  # osmium gives more for a node that the file lacks
NEW_ID_BITS = 40  # each file numbers its new objects from -1, so its own are moved by this much


class BoundingBox(NamedTuple):
    south: float
    north: float
    west: float
    east: float


class MapReader:
    """Keeps only the ways that start in `box`, so that a country's map fits in memory."""

    def __init__(self, box: BoundingBox) -> None:
        self._box = box
        self._nodes = array("q")  # id, lat and lon of each node of each way
        self._ways = array("q")  # of each way: its number of nodes, its `WayRule` and its area
        self._seen: set[int] = set()  # hashes, as extracts overlap and Overpass repeats ways
        self._areas: dict[tuple[str, int], int] = {}  # from an object's type and id to a number
        self._barriers: dict[int, NodeRule] = {}
        self._new_id_shift = 0
        self.sample_position = ""  # of any street, for the error about a map of another area

    def read(self, file: OsmFile) -> None:
        self._read_ways(file)
        for node in file.nodes(tags.NODE_KEYS):
            if (rule := tags.node_rule(node.tags)).access != tags.OPEN:
                self._barriers[self._unique(node.id)] = rule
        self._new_id_shift += 1 << NEW_ID_BITS

    def _read_ways(self, file: OsmFile) -> None:
        outlines: dict[int, list[tuple[WayRule, int]]] = defaultdict(list)  # by the way's id
        for one in file.ways_and_relations(tags.WAY_KEYS):
            own = one.tags
            if (rule := tags.way_rule(own)) is None:
                continue
            if one.is_way():
                way = cast("Way", one)
                is_area = tags.is_area(own, rule) and _is_ring(way)
                self._add_way(file, way, rule, self._area_number(way) if is_area else NONE)
            elif own.get("type") == "multipolygon" and rule.access != tags.CLOSED:
                for member in cast("Relation", one).members:
                    if member.type == "w":
                        outlines[member.ref].append((rule, self._area_number(one)))
        for way in file.ways_by_id(outlines.keys()) if outlines else ():
            for rule, area in outlines[way.id]:
                self._add_way(file, way, rule, area)

    def _unique(self, osm_id: int) -> int:
        return osm_id - self._new_id_shift if osm_id < 0 else osm_id

    def _area_number(self, area: Way | Relation) -> int:
        return self._areas.setdefault((area.type_str(), self._unique(area.id)), len(self._areas))

    def _is_in_box(self, start: Location) -> bool:
        self.sample_position = self.sample_position or position(start.lat, start.lon)
        south, north, west, east = self._box
        return bool(south <= start.lat <= north and west <= start.lon <= east)

    def _add_way(self, file: OsmFile, way: Way, rule: WayRule, area: int) -> None:
        nodes: list[int] = []
        is_placed = False
        for node in way.nodes:
            at = file.location(node)
            if not is_placed and at.valid():
                if not self._is_in_box(at):
                    return
                is_placed = True
            nodes += self._unique(node.ref), at.y, at.x
        if is_placed and (key := hash((way.id, area, *nodes))) not in self._seen:
            self._seen.add(key)
            self._nodes.extend(nodes)
            self._ways.extend((len(way.nodes), *rule, area))

    def segments(self) -> Segments:
        node, lat, lon = np.array(self._nodes, dtype=np.int64).reshape(-1, 3).T
        size, access, kind, penalty, area = ints(self._ways).reshape(-1, 5).T
        node, way = _with_ids(node, lat, lon), np.repeat(np.arange(len(size)), size)
        in_one_way, is_known = np.diff(way) == 0, abs(lat) <= MAX_LATITUDE
        is_valid = in_one_way & (np.diff(node) != 0) & is_known[1:]
        is_valid &= np.maximum(abs(np.diff(lat)), abs(np.diff(lon))) <= MAX_SEGMENT_SPAN
        ends, way = np.flatnonzero(is_valid)[:, None] + np.arange(2), way[:-1][is_valid]
        segments = Segments(
            node[ends],
            ints(lat[ends]),
            ints(lon[ends]),
            access[way].astype(np.uint8),
            kind[way].astype(np.uint8),
            penalty[way],
            area[way],
        )
        borders = np.flatnonzero(in_one_way & (is_known[1:] != is_known[:-1]))
        last = borders + is_known[borders + 1]
        segments = join_beyond_border(segments, node[last], lat[last], lon[last])
        return cut_at_barriers(segments, self._barriers)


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
