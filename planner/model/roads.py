"""The ways for bikes and cars, and the names of all ways."""

from __future__ import annotations

from dataclasses import dataclass
from enum import IntEnum, IntFlag
from functools import cached_property
from typing import Any

from planner.engine.arrays import ByteArray, FloatArray, IntArray
from planner.engine.streets.network import Streets
from planner.model.texts import Texts


class WayType(IntEnum):
    """What directions call a way that has no name."""

    ROAD = 0
    RAMP = 1
    ROUNDABOUT = 2
    SERVICE_ROAD = 3
    TRACK = 4
    CYCLEWAY = 5
    PATH = 6
    SIDEWALK = 7
    CROSSING = 8
    STEPS = 9
    LIFT = 10
    PLATFORM = 11
    SQUARE = 12


class Passage(IntFlag):
    """What a vehicle meets at a junction."""

    NO_CAR = 1
    NO_BIKE = 2
    DISMOUNT = 4
    SIGNALS = 8


@dataclass(frozen=True, eq=False)
class WayLabels:
    """A label is a name and a type of way. It holds from a point of `Streets` to the next."""

    name: Texts  # by label
    way_type: ByteArray  # by label
    of_walks: IntArray  # by point of the streets for walking; NONE where it has no length
    of_roads: IntArray  # by point of the roads


@dataclass(frozen=True, eq=False)
class TurnRestrictions:
    """Each is a path of links: from, any number of via, and to."""

    first: IntArray  # by restriction, and one more: into `link`
    link: IntArray  # 2 * edge, plus 1 against its direction
    is_only: ByteArray  # by restriction: 1 if the path must be followed, 0 if it must not
    modes: ByteArray  # by restriction: BIKE and CAR, as it binds them


@dataclass(frozen=True, eq=False)
class ParkAndRides:
    name: Texts
    lat: FloatArray
    lon: FloatArray


@dataclass(frozen=True, eq=False)
class Roads:
    """An edge is part of one mapped way. In its access, FOOT means that a bike may be pushed."""

    streets: Streets
    local_access: ByteArray  # by edge: BIKE and CAR, if they may only start or end a route there
    car_kmh: ByteArray  # by link
    bike_percent: ByteArray  # by edge: of the cyclist's speed, which the surface allows
    stress: ByteArray  # by link: its level of traffic stress, 1 to 4
    bearing: IntArray  # by link: degrees clockwise from north, at its start
    passage: ByteArray  # by junction
    restrictions: TurnRestrictions
    labels: WayLabels
    park_and_rides: ParkAndRides
    digest: str  # of the arrays that routes depend on; it names what is derived from them

    @cached_property
    def routers(self) -> dict[Any, Any]:
        """The routers that queries have made for these roads, by profile."""
        return {}
