"""Making the table of the walks between served stops."""

from __future__ import annotations

import numpy as np

from planner.engine.arrays import IntArray, first_of, ints
from planner.engine.streets.network import Direction
from planner.engine.structures.buffers import NEVER
from planner.model.feed import TransferModel, Walks
from planner.streets.points import Pairs
from planner.transfers.walk_measurer import WalkMeasurer


def build_walks(model: TransferModel, measurer: WalkMeasurer, max_walk: float) -> Walks:
    served = model.index.platforms
    at_any_distance, nearby = _pairs(model, measurer, max_walk)
    one, other, *there, seconds_back, metres_back = np.hstack(
        (_both_ways(measurer, at_any_distance, None), _both_ways(measurer, nearby, max_walk))
    )
    start, end = np.concatenate((one, other, served)), np.concatenate((other, one, served))
    order = np.argsort(start.astype(np.int64) << 32 | end)
    back, to_itself = (seconds_back, metres_back), np.zeros_like(served)
    columns = (
        np.concatenate((own, opposite, to_itself))[order]
        for own, opposite in zip((*there, *back), (*back, *there), strict=True)
    )
    return Walks(first_of(start, len(model.stops.lat)), end[order], *columns)


def _pairs(model: TransferModel, measurer: WalkMeasurer, max_walk: float) -> tuple[Pairs, Pairs]:
    """Each pair once: those in one station or in joined ones, and the others within `max_walk`."""
    stops, neighbours = model.stops, model.neighbours
    if max_walk > neighbours.radius:
        from planner.transfers.neighbours import find_neighbours  # which needs shapely

        neighbours = find_neighbours(stops, model.index, max_walk)
    pairs = Pairs(neighbours.one, neighbours.other, np.nan_to_num(neighbours.metres))
    in_one_station = stops.station[pairs.start] == stops.station[pairs.end]
    together = pairs.take(in_one_station)
    nearby = pairs.take(~in_one_station & (pairs.straight <= (max_walk or -1)))
    if measurer.has_pathways and max_walk:
        stations, points = measurer.stations, measurer.street_router.stops
        joined = Pairs.of(points, points, *stations.joined_platforms())
        together = Pairs(*map(np.concatenate, zip(together, joined, strict=True)))
        nearby = nearby.take(~stations.are_joined(nearby.start, nearby.end))
    return together, nearby


def _both_ways(measurer: WalkMeasurer, pairs: Pairs, limit: float | None) -> IntArray:
    """Six rows: the two stops, then the seconds and metres there, and those back."""
    points = measurer.street_router.stops
    there = back = measurer.measure(points, points, pairs, limit).rounded(pairs.straight)
    if not measurer.is_symmetric:
        walks = measurer.measure(points, points, pairs, limit, Direction.REVERSE)
        back = walks.rounded(pairs.straight)
    rows = ints(np.stack((pairs.start, pairs.end, *there, *back)))
    return rows[:, np.minimum(there[0], back[0]) < NEVER]
