"""The names and types of ways, which directions use."""

from __future__ import annotations

from array import array

import numpy as np

from planner.engine.arrays import IntArray, Mask, ints
from planner.engine.structures.buffers import NEVER, NONE
from planner.model.roads import WayLabels, WayType
from planner.model.texts import Texts
from planner.streets.network_builder import WayStreets
from planner.streets.roads.tags import is_roundabout
from planner.streets.street_walks import Linker
from planner.streets.tags import Kind, Tags

BESIDE_METRES = 20
MAX_DRIFT = 0.4  # from the road, for each metre of a path that runs beside it
_TYPES = {
    **dict.fromkeys(("footway", "path", "bridleway", "corridor", "pedestrian"), WayType.PATH),
    "service": WayType.SERVICE_ROAD,
    "track": WayType.TRACK,
    "cycleway": WayType.CYCLEWAY,
    "steps": WayType.STEPS,
    "elevator": WayType.LIFT,
}
_BESIDE_ROADS = (WayType.SIDEWALK, WayType.CYCLEWAY, WayType.PATH)


def way_type(tags: Tags, kind: Kind, is_area: bool) -> WayType:
    highway = tags.get("highway") or ""
    if kind == Kind.PLATFORM:
        return WayType.PATH if tags.get("man_made") == "pier" else WayType.PLATFORM
    if is_area:
        return WayType.SQUARE
    if is_roundabout(tags):
        return WayType.ROUNDABOUT
    if kind == Kind.PATH:
        uses = {tags.get("footway"), tags.get("path"), tags.get("cycleway")}
        if uses & {"crossing", "traffic_island"}:
            return WayType.CROSSING
        if "sidewalk" in uses and highway != "cycleway":
            return WayType.SIDEWALK
        if highway == "path" and tags.get("bicycle") == "designated":
            return WayType.CYCLEWAY
    return WayType.RAMP if highway.endswith("_link") else _TYPES.get(highway, WayType.ROAD)


class LabelTable:
    """Numbers the labels of ways, which are added in their order."""

    def __init__(self) -> None:
        self._numbers: dict[tuple[str, int], int] = {}
        self._of_way = array("i")

    def add(self, tags: Tags, kind: Kind, is_area: bool) -> None:
        own = way_type(tags, kind, is_area)
        name = tags.get("name") or (tags.get("ref") or "").replace(";", " / ")
        self._of_way.append(self._number("" if own == WayType.PLATFORM else name, own))

    def _number(self, name: str, own: int) -> int:
        return self._numbers.setdefault((name, own), len(self._numbers))

    def stored(self, walks: WayStreets, roads: WayStreets, is_motor_road: Mask) -> WayLabels:
        """`is_motor_road` is by edge of `roads`."""
        of_way = np.append(ints(self._of_way), ints([NONE]))
        of_edge = of_way[roads.way[roads.streets.first_point[:-1]]]
        of_walks, of_roads = (
            self._named_after_roads(own, of_way[own.way], roads, of_edge, is_motor_road)
            for own in (walks, roads)
        )
        types = np.array([own for _, own in self._numbers], dtype=np.uint8)
        return WayLabels(Texts.of(name for name, _ in self._numbers), types, of_walks, of_roads)

    def _named_after_roads(
        self, ways: WayStreets, label: IntArray, roads: WayStreets, of_edge: IntArray, among: Mask
    ) -> IntArray:
        """A sidewalk or a cycle track is mapped without a name, and takes that of its road."""
        known, streets = [*self._numbers, ("", WayType.ROAD)], ways.streets
        has_name = np.array([bool(name) for name, _ in known])
        name_number = np.unique([name for name, _ in known], return_inverse=True)[1]
        may_borrow = ~has_name & np.isin([own for _, own in known], _BESIDE_ROADS)
        start = np.flatnonzero(may_borrow[label[:-1]] & (np.diff(streets.point_edge) == 0))
        is_named = among & has_name[of_edge]
        linker = Linker(roads.streets, ints(np.where(is_named, roads.streets.link_penalty, NEVER)))
        one, other = (
            linker.anchors(streets.lat[at] / 1e7, streets.lon[at] / 1e7, BESIDE_METRES)
            for at in (start, start + 1)
        )
        road, second = (np.append(of_edge, NONE)[own[:, 0]] for own in (one, other))
        is_beside = (road != NONE) & (name_number[road] == name_number[second])
        is_beside &= abs(one[:, 2] - other[:, 2]) <= MAX_DRIFT * np.diff(streets.along)[start]
        pairs = zip(road[is_beside].tolist(), label[start[is_beside]].tolist(), strict=True)
        label[start[is_beside]] = [self._number(known[a][0], known[b][1]) for a, b in pairs]
        return label
