"""Reading a feed's maps into its street networks and its atlas."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from planner.atlas.basemap_builder import Label, build_basemap
from planner.atlas.entries import Entry, place_entries, street_entries
from planner.atlas.gazetteer_builder import (
    address_arrays,
    entry_arrays,
    point_index,
    word_index,
)
from planner.atlas.houses import houses_of
from planner.atlas.localities import LocalityFinder
from planner.atlas.place_tags import LANDMARKS, SETTLEMENTS
from planner.atlas.plane import Plane
from planner.atlas.reader import AtlasReader
from planner.engine.arrays import Array, ints
from planner.model.atlas import KINDS, Atlas, Gazetteer, units
from planner.model.feed import StopIndex, Stops, StreetMap
from planner.streets.street_map import box_around, read_map

SERVED_METRES = 2_000  # places this near to a stop come before others


def read_maps(
    files: Sequence[tuple[Path, str]], stops: Stops, index: StopIndex, credit: str
) -> tuple[StreetMap, Atlas]:
    """`files` have each map's path, and what messages call it."""
    served = index.northwards
    readers = [AtlasReader(box_around(stops, index))] if len(served) else []
    street_map = read_map(files, stops, index, readers)  # it raises if no stop has a position
    points = np.stack((stops.lon[served], stops.lat[served]), axis=1)
    return street_map, build_atlas(readers[0], points, credit)


def build_atlas(read: AtlasReader, stop_points: Array, credit: str) -> Atlas:
    gazetteer, entries = _gazetteer(read, stop_points)
    labels = [
        Label(one.names[0], _label_kind(one), one.lon, one.lat, one.weight)
        for one in entries
        if one.category in SETTLEMENTS or one.category in LANDMARKS - {"station"}
    ]
    return Atlas(build_basemap(read, labels), gazetteer, credit)


def _label_kind(entry: Entry) -> str:
    return SETTLEMENTS[entry.category].label if entry.category in SETTLEMENTS else "place"


def _gazetteer(read: AtlasReader, stop_points: Array) -> tuple[Gazetteer, list[Entry]]:
    plane, houses = Plane(float(np.median(stop_points[:, 1]))), houses_of(read)
    finder, streets = LocalityFinder(read, houses, plane), street_entries(read, houses, plane)
    entries = streets.entries + place_entries(read, finder.settlements(), plane)
    centres = np.array([(entry.lon, entry.lat) for entry in entries]).reshape(-1, 2)
    is_remote = plane.nearest(centres, stop_points)[1] > SERVED_METRES
    order = np.lexsort((-np.array([entry.weight for entry in entries]), is_remote))
    entries, number = [entries[at] for at in order.tolist()], np.argsort(order)

    # The houses, the points along streets and the entries' own positions, one after the other.
    points = np.vstack((houses.points, streets.points, centres[order]))
    entry = np.concatenate(
        (number[streets.house_street], number[streets.point_street], np.arange(len(entries)))
    )
    stated = (houses.locality, streets.point_locality, ints([one.locality for one in entries]))
    localities, locality = finder.complete(points, np.concatenate(stated))
    house_count, first_centre = len(houses.points), len(points) - len(entries)

    arrays = entry_arrays(entries, locality[first_centre:])
    addresses = address_arrays(
        houses, list(read.texts), entry[:house_count], locality[:house_count]
    )
    position, kind = units(points[house_count:]), arrays.kind[entry[house_count:]]
    gazetteer = Gazetteer(
        arrays,
        *word_index(entries, localities, entry, locality),
        addresses,
        near_address=point_index(addresses.position, np.arange(len(addresses.street))),
        near_entry=tuple(
            point_index(position[kind == own], entry[house_count:][kind == own])
            for own in range(len(KINDS))
        ),
    )
    return gazetteer, entries
