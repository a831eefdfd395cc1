"""Finding the car parks that are meant for riders of transit."""

from __future__ import annotations

from collections import defaultdict
from typing import TYPE_CHECKING, NamedTuple, cast

import numpy as np

from planner.model.roads import ParkAndRides
from planner.model.texts import Texts
from planner.streets.osm_file import OsmFile
from planner.streets.tags import Tags, is_allowed

if TYPE_CHECKING:
    from osmium.osm import Location, Relation, Way

UNNAMED = "Park and ride"
_KEYS = ("park_ride",)


class _CarPark(NamedTuple):
    name: str
    lat: float
    lon: float


class ParkAndRideReader:
    def __init__(self) -> None:
        self._found: set[_CarPark] = set()

    def read(self, file: OsmFile) -> None:
        for node in file.nodes(_KEYS):
            self._add(_name(node.tags), [node.location])
        outlines: dict[int, list[tuple[int, str]]] = defaultdict(list)  # by the way's id
        for one in file.ways_and_relations(_KEYS):
            if one.is_way():
                self._add(_name(one.tags), _corners(file, cast("Way", one)))
            elif name := _name(one.tags):
                for member in cast("Relation", one).members:
                    if member.type == "w":
                        outlines[member.ref].append((one.id, name))
        corners: dict[tuple[int, str], list[Location]] = defaultdict(list)
        for way in file.ways_by_id(outlines.keys()) if outlines else ():
            for relation in outlines[way.id]:
                corners[relation] += _corners(file, way)
        for (_, name), own in corners.items():
            self._add(name, own)

    def _add(self, name: str | None, corners: list[Location]) -> None:
        """An area is at the middle of its bounding box."""
        known = np.array([(at.lat, at.lon) for at in corners if at.valid()])
        if name and len(known):
            lat, lon = ((known.min(axis=0) + known.max(axis=0)) / 2).round(7).tolist()
            self._found.add(_CarPark(name, lat, lon))

    def park_and_rides(self) -> ParkAndRides:
        found = sorted(self._found)
        lat, lon = np.array([one[1:] for one in found], dtype=float).reshape(-1, 2).T.copy()
        return ParkAndRides(Texts.of(one.name for one in found), lat, lon)


def _corners(file: OsmFile, way: Way) -> list[Location]:
    return [file.location(node) for node in way.nodes]


def _name(tags: Tags) -> str | None:
    """None if it is no public park-and-ride."""
    is_car_park = tags.get("amenity") in ("parking", "parking_entrance")
    is_car_park |= tags.get("site") == "parking"
    if not is_car_park or tags.get("park_ride") == "no" or is_allowed(tags.get("access")) is False:
        return None
    return tags.get("name") or UNNAMED
