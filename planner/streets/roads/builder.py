"""From the segments of ways to the arrays of `Roads`."""

from __future__ import annotations

import zlib
from typing import NamedTuple

import numpy as np

from planner.engine.arrays import Array, ByteArray, IntArray, LongArray, ints, locate
from planner.engine.streets.network import BIKE, CAR, Streets, both_ways
from planner.model.roads import ParkAndRides, Roads
from planner.streets.labels import LabelTable
from planner.streets.network_builder import WayStreets, edge_starts, streets_of
from planner.streets.roads.restrictions import LinkFinder, Restriction
from planner.streets.roads.tags import RoadRule
from planner.streets.segments import Segments


class MappedRoads(NamedTuple):
    segments: Segments
    way_id: LongArray  # by way
    rules: IntArray  # [way, field of `RoadRule`]
    passages: dict[int, int]  # by the node's id; see `Passage`
    labels: LabelTable


def build_roads(
    mapped: MappedRoads,
    restrictions: list[Restriction],
    park_and_rides: ParkAndRides,
    walks: WayStreets,
) -> Roads:
    segments = _without_repeats(mapped.segments, mapped.way_id)
    first = _first_segments(segments, mapped.passages)
    roads = streets_of(segments, first)
    streets, way = roads.streets, segments.way[first]
    last = np.append(first, len(segments.way))[1:] - 1
    start = np.stack((segments.node[first, 0], segments.node[last, 1]), axis=1).ravel()  # by link
    rule = dict(zip(RoadRule._fields, mapped.rules[way].T.astype(np.uint8, "C"), strict=True))
    bearing, is_open = _bearings(streets), np.zeros(len(start), dtype=bool)
    is_open[streets.arc_edge] = streets.arc_access & (BIKE | CAR) != 0
    links = LinkFinder(mapped.way_id[way], start, bearing, is_open)
    turns = links.turn_restrictions(restrictions)
    arrays = {
        "local_access": rule["local_access"],
        "car_kmh": np.stack((rule["forward_kmh"], rule["backward_kmh"]), axis=1).ravel(),
        "bike_percent": rule["bike_percent"],
        "stress": np.stack((rule["forward_stress"], rule["backward_stress"]), axis=1).ravel(),
        "bearing": bearing,
        "passage": _passages(streets, start, mapped.passages),
    }
    is_motor_road = (streets.edge_access & both_ways(CAR)) != 0
    return Roads(
        streets,
        **arrays,
        restrictions=turns,
        labels=mapped.labels.stored(walks, roads, is_motor_road),
        park_and_rides=park_and_rides,
        digest=_digest(*arrays.values(), *vars(turns).values(), *vars(streets).values()),
    )


def _without_repeats(segments: Segments, way_id: LongArray) -> Segments:
    """Overlapping extracts may each hold a part of a way, and a second copy would have no turn
    restrictions.
    """
    keys = way_id[segments.way], *segments.node.T
    order = np.lexsort(keys)
    is_kept = np.ones(len(order), dtype=bool)
    is_kept[order[1:]] = np.any([np.diff(key[order]) != 0 for key in keys], axis=0)
    return segments.take(is_kept)


def _first_segments(segments: Segments, passages: dict[int, int]) -> Array:
    """Of each edge. Turns and delays are at junctions, so barriers and signals become such."""
    numbers = np.unique(segments.node, return_inverse=True)[1].reshape(-1, 2)
    starts = edge_starts(segments._replace(node=numbers))
    starts[1:] |= np.diff(segments.way) != 0
    return np.flatnonzero(starts | np.isin(segments.node[:, 0], list(passages)))


def _passages(streets: Streets, start: LongArray, passages: dict[int, int]) -> ByteArray:
    ids = sorted(passages)
    flags = np.array([*map(passages.get, ids), 0], dtype=np.uint8)
    by_junction = np.zeros(len(streets.first_out) - 1, dtype=np.uint8)
    by_junction[streets.edge_ends.ravel()] = flags[locate(np.array(ids, dtype=np.int64), start)]
    return by_junction


def _bearings(streets: Streets) -> IntArray:
    ends = np.stack((streets.first_point[:-1], streets.first_point[1:] - 1), axis=1)
    here, there = ends.ravel(), (ends + np.array([1, -1])).ravel()
    north, east = (degrees[there] - degrees[here] for degrees in (streets.lat, streets.lon))
    angle = np.arctan2(east * np.cos(np.radians(streets.lat[here] / 1e7)), north)
    return ints(np.rint(np.degrees(angle)) % 360)


def _digest(*values: object) -> str:
    checksum = 0
    for value in values:
        if isinstance(value, np.ndarray):
            checksum = zlib.crc32(np.ascontiguousarray(value).tobytes(), checksum)
    return f"{checksum:08x}"
