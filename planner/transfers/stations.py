"""How the platforms of stations are reached. docs/stations.md gives these rules for users.

A *gate* is where a walk passes between the street and the pathways: an entrance, or the station
itself if it has none. A platform is *enclosed* if pathways connect it with a gate, unless it has
stop_access 1. Two stations are *joined* if a pathway leads from one into the other.
"""

from __future__ import annotations

from functools import cached_property
from typing import NamedTuple

import numpy as np

from planner import limits
from planner.engine.arrays import (
    Array,
    FloatArray,
    IntArray,
    LongArray,
    Mask,
    group_by,
    ints,
    locate,
    owners_of,
    ranges,
)
from planner.engine.structures.buffers import NONE
from planner.errors import FeedError
from planner.model.feed import ENTRANCE, PLATFORM, STATION, TransferModel
from planner.transfers.pathways import PathwayRouter


class Gates(NamedTuple):
    """The ways between each stop and the street, in one direction.

    A stop that is not enclosed has one, with the gate NONE and no cost. So has a coordinate, which
    is listed last, where the stop NONE finds it.
    """

    first: IntArray  # by stop: its first row
    size: IntArray  # by stop: its rows; 0 if it is enclosed and no gate can be used
    gate: IntArray  # by row
    seconds: FloatArray
    metres: FloatArray

    def rows(self, stops: Array) -> tuple[IntArray, IntArray]:
        """For each gate of each of the stops: the index into `stops`, and the gate's row."""
        count = self.size[stops]
        return ints(np.repeat(np.arange(len(stops)), count)), ranges(self.first[stops], count)


class Stations:
    """For one walking speed, with or without a wheelchair. The feed must have pathways."""

    def __init__(self, model: TransferModel, metres_per_second: float, wheelchair: bool) -> None:
        self._model, self._speed, self._wheelchair = model, metres_per_second, wheelchair
        self.pathways = PathwayRouter(model, metres_per_second, wheelchair)
        station = model.stops.station
        one, other = station[owners_of(model.pathways.first)], station[model.pathways.head]
        one, other = one[one != other], other[one != other]
        self._joined = np.unique(np.append(_keys(one, other), _keys(other, one)))

    def are_joined(self, one: Array, other: Array) -> Mask:
        """Whether each pair of stops is in two joined stations."""
        station = self._model.stops.station
        return locate(self._joined, _keys(station[one], station[other])) >= 0

    def joined_platforms(self) -> tuple[IntArray, IntArray]:
        """Each pair of served stops in two joined stations, once."""
        one, other = self._joined >> 32, self._joined & 0xFFFFFFFF
        index = self._model.index
        platforms = index.first_platform, index.platforms
        return _products(one[one < other], platforms, other[one < other], platforms)

    def platforms_joined_to(self, stop: int) -> IntArray:
        index, station = self._model.index, self._model.stops.station[stop]
        others = self._joined[self._joined >> 32 == station] & 0xFFFFFFFF
        first = index.first_platform[others]
        return index.platforms[ranges(first, index.first_platform[others + 1] - first)]

    @cached_property
    def is_enclosed(self) -> Mask:
        """By stop, and False for the stop NONE."""
        platform, gate = self._candidates
        router = PathwayRouter(self._model, self._speed, False)
        seconds = np.minimum(
            router.costs(platform, gate).seconds, router.costs(gate, platform).seconds
        )
        is_enclosed = np.zeros(len(self._model.stops.lat) + 1, dtype=bool)
        is_enclosed[platform[np.isfinite(seconds)]] = True
        return is_enclosed

    @cached_property
    def exits(self) -> Gates:
        return self._gates(is_leaving=True)

    @cached_property
    def entrances(self) -> Gates:
        return self._gates(is_leaving=False)

    def _gates(self, is_leaving: bool) -> Gates:
        platform, gate = self._candidates
        costs = self.pathways.costs(*((platform, gate) if is_leaving else (gate, platform)))
        is_usable = np.isfinite(costs.seconds)
        is_usable &= ~(self._model.stops.no_wheelchair[gate] & self._wheelchair)
        others = np.flatnonzero(~self.is_enclosed)
        first, order = group_by(np.append(platform[is_usable], others), len(self.is_enclosed))
        seconds, metres = (
            np.append(cost[is_usable], np.zeros(len(others)))[order] for cost in costs
        )
        gates = ints(np.append(gate[is_usable], np.full(len(others), NONE))[order])
        return Gates(first[:-1], np.diff(first), gates, seconds, metres)

    @cached_property
    def _candidates(self) -> tuple[IntArray, IntArray]:
        """Each platform, with each gate of its own station and of those joined to that."""
        stops, pathways = self._model.stops, self._model.pathways
        count = len(stops.lat)
        has_arcs = pathways.is_mapped | (np.diff(pathways.first) > 0)
        has_entrance = np.bincount(stops.station[stops.kind == ENTRANCE], minlength=count) > 0
        is_gate = (stops.kind == ENTRANCE) | ((stops.kind == STATION) & ~has_entrance)
        is_platform = (stops.kind == PLATFORM) & ~pathways.is_direct

        def by_station(among: Mask) -> tuple[IntArray, IntArray]:
            chosen = np.flatnonzero(among & has_arcs)
            first, order = group_by(stops.station[chosen], count)
            return first, ints(chosen[order])

        own = np.unique(stops.station[has_arcs])
        one, other = np.append(own, self._joined >> 32), np.append(own, self._joined & 0xFFFFFFFF)
        return _products(one, by_station(is_platform), other, by_station(is_gate))


def check_station_walks(count: int) -> None:
    if count > limits.WALKS:
        raise FeedError(
            f"The platforms and entrances of stations make {count:,} walks, past the limit of "
            f"{limits.WALKS:,}. Check that parent_station groups only real stations."
        )


def _keys(high: Array, low: Array) -> LongArray:
    keys: LongArray = high.astype(np.int64) << 32 | low
    return keys


def _products(
    one: Array, left: tuple[IntArray, IntArray], other: Array, right: tuple[IntArray, IntArray]
) -> tuple[IntArray, IntArray]:
    """For each pair of stations: each of the first's stops in `left`, with the second's in `right`.

    Both are stops grouped by station, as (first, stops).
    """
    height, width = np.diff(left[0])[one], np.diff(right[0])[other]
    check_station_walks(int((height.astype(np.int64) * width).sum()))
    first, width = np.repeat(right[0][other], height), np.repeat(width, height)
    return np.repeat(left[1][ranges(left[0][one], height)], width), right[1][ranges(first, width)]
