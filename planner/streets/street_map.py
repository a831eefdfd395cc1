"""Tying a feed's stops to the streets around them."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from planner.engine.streets.network import Streets
from planner.engine.structures.buffers import NONE
from planner.errors import FeedError
from planner.geo import METRES_PER_DEGREE
from planner.model.feed import StopIndex, Stops, StreetMap
from planner.streets.network_builder import build_streets
from planner.streets.osm import Area, MapReader
from planner.streets.walks import WIDEST_GAP, StreetWalks
from planner.text import position

MARGIN = 20_000  # metres around the stops, beyond which streets are not kept


def read_map(files: Sequence[tuple[Path, str]], stops: Stops, index: StopIndex) -> StreetMap:
    """`files` have each map's path, and what messages call it."""
    names, served = " and ".join(label for _, label in files), index.northwards
    if not len(served):
        raise FeedError(f"No stop has a position, so {names} is of no use. Import without it.")
    lat, lon = stops.lat[served], stops.lon[served]
    north = MARGIN / METRES_PER_DEGREE
    east = north / np.cos(np.radians(min(np.abs(lat).max(), 85)))
    reader = MapReader(
        Area(lat.min() - north, lat.max() + north, lon.min() - east, lon.max() + east)
    )
    for path, label in files:
        reader.read(path, label)
    segments = reader.segments()
    street_map = attach_stops(build_streets(segments), stops) if len(segments.node) else None
    if street_map is None or (street_map.anchors[served, 0] == NONE).all():
        raise FeedError(
            f"{names} misses the feed's area: no stop is within {WIDEST_GAP} m of a street. It has "
            f"a street at {reader.some_place}, and the stops lie around "
            f"{position(np.median(lat), np.median(lon))}. Give an extract that covers them."
        )
    return street_map


def attach_stops(streets: Streets, stops: Stops) -> StreetMap:
    anchors = (
        StreetWalks(streets, avoids).anchors(stops.lat, stops.lon) for avoids in (False, True)
    )
    return StreetMap(streets, *anchors)


def describe_map(street_map: StreetMap, index: StopIndex) -> dict[str, int]:
    return {
        "street_metres": int(street_map.streets.length.sum(dtype=np.int64)) // 200,
        "stops_outside_map": int((street_map.anchors[index.is_served, 0] == NONE).sum()),
    }
