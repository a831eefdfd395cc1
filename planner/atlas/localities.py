"""The towns and districts of a map, and the one that each point lies in. See docs/places.md."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely

from planner.atlas.houses import Houses
from planner.atlas.place_tags import SETTLEMENTS, Locality
from planner.atlas.plane import Plane
from planner.atlas.reader import AtlasReader, Boundary, NamedPlace
from planner.engine.arrays import Array
from planner.text import name_key

TOWN_LEVELS = (7, 8)  # of a boundary; higher ones are districts
CELL_METRES = 50  # points within one cell are taken to lie in the same town
CLOSE_METRES, FAR_METRES = 300, 3_000  # from an address that names its town
SPREAD_METRES = 3_000  # the cells in which addresses that name one town are taken to be in one
MIN_ADDRESSES = 2  # that name a town which the map lacks, for it to be a place
TOWN_ADDRESSES = 100  # and for it to be shown as a town, and not as a village
SEARCHED_NAMES = 6  # of a town or region, as part of an address

_Names = tuple[str, ...]


class _Layer(NamedTuple):
    """One source of names for points."""

    part: str  # "town", "district", or "" if the names are only searched
    names: Sequence[_Names]
    found: Array  # by point: into names, or -1


class LocalityFinder:
    def __init__(self, read: AtlasReader, houses: Houses, plane: Plane) -> None:
        self._read, self._plane = read, plane
        self._mapped = [place for place in read.places if place.category in SETTLEMENTS]
        self._by_key: dict[str, list[NamedPlace]] = defaultdict(list)
        for place in self._mapped:
            self._by_key[name_key(place.names[0])].append(place)
        others = [place for place in read.places if place.locality != Locality()]
        self._tagged = np.vstack((houses.points, _points(others)))
        self._tags = np.append(houses.locality, [read.localities[one.locality] for one in others])

    def settlements(self) -> list[NamedPlace]:
        """Each once: as it is mapped, or else from its boundary, or else from addresses."""
        found = [place for place in self._mapped if not self._has_centre(place)]
        south, north, west, east = self._read.box
        for boundary in self._read.boundaries:
            centre = shapely.point_on_surface(boundary.outline)
            is_near = south <= centre.y <= north and west <= centre.x <= east
            if is_near and boundary.level >= TOWN_LEVELS[0] and not self._namesakes(boundary):
                category = "village" if boundary.level in TOWN_LEVELS else "suburb"
                found.append(NamedPlace(boundary.names, category, centre.x, centre.y, Locality()))
        known = {name_key(name) for place in found for name in place.names}
        named = (*self._named_by_addresses("town"), *self._named_by_addresses("district"))
        return found + [place for place in named if name_key(place.names[0]) not in known]

    def _namesakes(self, area: Boundary | NamedPlace) -> list[NamedPlace]:
        """The mapped settlements of its name within it."""
        others = self._by_key.get(name_key(area.names[0]), ())
        return [one for one in others if shapely.intersects_xy(area.outline, one.lon, one.lat)]

    def _has_centre(self, place: NamedPlace) -> bool:
        return place.outline is not None and any(not one.outline for one in self._namesakes(place))

    def _stated(self, part: str) -> tuple[list[_Names], Array, Array]:
        """The names that tags give as this part, and the name and position of each such object."""
        names, name = np.unique(
            ["", *(getattr(one, part) for one in self._read.localities)], return_inverse=True
        )
        stated = name[1:][self._tags.astype(int)]
        return [(str(one),) for one in names], stated[stated > 0], self._tagged[stated > 0]

    def _named_by_addresses(self, part: str) -> list[NamedPlace]:
        names, name, points = self._stated(part)
        cluster = self._plane.clusters(name, points, SPREAD_METRES)
        centres = self._plane.centres(cluster, points, np.ones(len(points), dtype=bool))
        found = []
        for centre, count in zip(centres.tolist(), np.bincount(cluster).tolist(), strict=True):
            size = "town" if count >= TOWN_ADDRESSES else "village"
            category, (lon, lat) = size if part == "town" else "suburb", points[centre].tolist()
            if count >= MIN_ADDRESSES:
                found.append(NamedPlace(names[name[centre]], category, lon, lat, Locality()))
        return found

    def complete(self, points: Array, stated: Array) -> tuple[list[Locality], Array]:
        """`stated` has each point's locality by its tags. Returns all, and the one of each."""
        _, first, cell = np.unique(self._plane.cells(points, CELL_METRES), True, True)
        layers = self._layers(points[first])
        rows, row = np.unique(np.stack([one.found for one in layers], 1), False, True, axis=0)
        around = [_locality(layers, found) for found in rows.tolist()]
        pairs, pair = np.unique(stated * len(rows) + row.ravel()[cell], return_inverse=True)
        own = list(self._read.localities)
        return [_merged(own[n // len(rows)], around[n % len(rows)]) for n in pairs.tolist()], pair

    def _layers(self, points: Array) -> list[_Layer]:
        """The more reliable first."""
        tree = shapely.STRtree(np.asarray(shapely.points(points)))
        areas: dict[tuple[str, int], list[Boundary | NamedPlace]] = defaultdict(list)
        for boundary in self._read.boundaries:
            areas[self._part_of(boundary), boundary.level].append(boundary)
        for place in self._mapped:
            if place.outline:
                areas[SETTLEMENTS[place.category].kind, 0].append(place)
        ordered = sorted(areas, key=lambda key: (key[1] > 10, -key[1]))
        layers = [_containing(tree, key[0], areas[key]) for key in ordered]
        for part in ("town", "district"):
            names, name, tagged = self._stated(part)
            _, distinct = np.unique(self._plane.cells(tagged, CELL_METRES), return_index=True)
            nearest, metres = self._plane.nearest(points, tagged[distinct])
            found = np.append(name[distinct], -1)[nearest]
            layers.append(_Layer(part, names, np.where(metres <= CLOSE_METRES, found, -1)))
            layers += self._within_reach(points, part)
            if part == "town":
                layers.append(_Layer(part, names, np.where(metres <= FAR_METRES, found, -1)))
                is_placed = np.any([one.found >= 0 for one in layers if one.part == part], axis=0)
                layers.append(_Layer("", names, np.where(is_placed, -1, found)))
        return layers

    def _part_of(self, boundary: Boundary) -> str:
        """A city may be a county or a state of its own."""
        if boundary.level > TOWN_LEVELS[-1]:
            return "district"
        is_city = any(one.category in ("city", "town") for one in self._namesakes(boundary))
        return "town" if boundary.level in TOWN_LEVELS or is_city else ""

    def _within_reach(self, points: Array, part: str) -> list[_Layer]:
        """The centre that is nearest for its size; and the nearest of each size, to search by."""
        places = [one for one in self._mapped if SETTLEMENTS[one.category].kind == part]
        names, layers = [place.names for place in places], []
        best, least = np.full(len(points), -1), np.ones(len(points))
        for category in dict.fromkeys(place.category for place in places):
            own = np.flatnonzero([place.category == category for place in places])
            nearest, metres = self._plane.nearest(points, _points(places)[own])
            share = metres / SETTLEMENTS[category].metres
            best, least = np.where(share < least, own[nearest], best), np.minimum(share, least)
            layers.append(_Layer("", names, np.where(share < 1, own[nearest], -1)))
        return [_Layer(part, names, best), *layers]


def _points(places: Sequence[NamedPlace]) -> Array:
    return np.array([(place.lon, place.lat) for place in places]).reshape(-1, 2)


def _containing(tree: shapely.STRtree, part: str, areas: list[Boundary | NamedPlace]) -> _Layer:
    found = np.full(len(tree.geometries), -1)
    area, point = tree.query(np.array([one.outline for one in areas]), "intersects")
    found[point] = area
    return _Layer(part, [one.names for one in areas], found)


def _locality(layers: list[_Layer], found: list[int]) -> Locality:
    parts: dict[str, str] = {}
    searched: list[str] = []
    for layer, number in zip(layers, found, strict=True):
        # A guess does not add its name where the map is sure of another.
        is_used = number >= 0 and (layer.part not in parts or layer.part != "town")
        if is_used:
            parts.setdefault(layer.part, layer.names[number][0])
            searched += layer.names[number][:SEARCHED_NAMES]
    others = " ".join(dict.fromkeys(searched))
    return Locality(parts.get("town", ""), parts.get("district", ""), "", others)


def _merged(stated: Locality, around: Locality) -> Locality:
    return stated.filled_from(around)._replace(others=f"{stated.others} {around.others}")
