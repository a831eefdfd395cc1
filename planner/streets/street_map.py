"""Reading the streets around a feed's stops, and linking the stops to them."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import Protocol

import numpy as np

from planner.engine.streets.network import Streets
from planner.engine.structures.buffers import NONE
from planner.errors import FeedError
from planner.geo import METRES_PER_DEGREE
from planner.model.feed import StopIndex, Stops, StreetMap
from planner.model.roads import Roads
from planner.streets.map_reader import BoundingBox, MapReader
from planner.streets.network_builder import build_streets
from planner.streets.osm_file import OsmFile, open_osm
from planner.streets.roads.builder import build_roads
from planner.streets.roads.park_and_ride import ParkAndRideReader
from planner.streets.roads.restrictions import RestrictionReader
from planner.streets.street_walks import MAX_LINK_METRES, StreetWalks
from planner.text import position

MARGIN_METRES = 20_000  # around the stops, beyond which streets are not kept


class OsmReader(Protocol):
    def read(self, file: OsmFile) -> None: ...


def box_around(stops: Stops, index: StopIndex) -> BoundingBox:
    """The part of a map that is kept. Some served stop must have a position."""
    lat, lon = stops.lat[index.northwards], stops.lon[index.northwards]
    north = MARGIN_METRES / METRES_PER_DEGREE
    east = north / np.cos(np.radians(min(np.abs(lat).max(), 85)))
    return BoundingBox(lat.min() - north, lat.max() + north, lon.min() - east, lon.max() + east)


def read_map(
    files: Sequence[tuple[Path, str]],
    stops: Stops,
    index: StopIndex,
    more_readers: Sequence[OsmReader] = (),
) -> StreetMap:
    """`files` have each map's path, and what messages call it.

    `more_readers` are given each file too, so that its nodes are indexed only once.
    """
    names, served = " and ".join(label for _, label in files), index.northwards
    if not len(served):
        raise FeedError(f"No stop has a position, so {names} is of no use. Import without it.")
    lat, lon = stops.lat[served], stops.lon[served]
    reader = MapReader(box_around(stops, index))
    restrictions, car_parks = RestrictionReader(), ParkAndRideReader()
    readers: list[OsmReader] = [reader, restrictions, car_parks, *more_readers]
    for path, label in files:
        with open_osm(path, label) as file:
            for one in readers:
                one.read(file)
        if not reader.sample_position:
            raise FeedError(
                f"{label} has no streets to walk on. Give an OpenStreetMap extract with its ways "
                "and their nodes."
            )
    (walked, mapped), street_map = reader.networks(), None
    if walked.access.any():
        walks = build_streets(walked, lat, lon)
        roads = build_roads(mapped, [*restrictions.restrictions], car_parks.park_and_rides(), walks)
        street_map = attach_stops(walks.streets, roads, stops)
    if street_map is None or (street_map.anchors[served, 0] == NONE).all():
        raise FeedError(
            f"{names} misses the feed's area: no stop is within {MAX_LINK_METRES} m of a "
            f"street. It has a street at {reader.sample_position}, and the stops lie around "
            f"{position(np.median(lat), np.median(lon))}. Give an extract that covers them."
        )
    return street_map


def attach_stops(streets: Streets, roads: Roads, stops: Stops) -> StreetMap:
    on_foot, step_free = (
        StreetWalks(streets, wheelchair).anchors(stops.lat, stops.lon)
        for wheelchair in (False, True)
    )
    return StreetMap(streets, on_foot, step_free, roads)


def street_metres(street_map: StreetMap) -> int:
    return street_map.streets.metres


def stops_outside_map(street_map: StreetMap, index: StopIndex) -> int:
    return int((street_map.anchors[index.is_served, 0] == NONE).sum())
