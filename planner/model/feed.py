"""A feed as it is stored: arrays over dense numbers. -1 stands for none.

Changing a field here, or in the engine's arrays, needs a new `FORMAT` in store/schema.py.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from planner.engine.arrays import ByteArray, FloatArray, IntArray, Mask
from planner.engine.streets.network import Streets
from planner.engine.transit.network import TransitNetwork
from planner.engine.transit.transfers import Transfers
from planner.model.service_days import Calendar
from planner.model.texts import TextIndex, Texts

# location_type
PLATFORM, STATION, ENTRANCE, NODE, BOARDING_AREA = range(5)

ORDINARY = -1  # a transfer rule's time, where it is the time of any other change


@dataclass(frozen=True, eq=False)
class Stops:
    id: Texts
    code: Texts
    name: Texts
    platform: Texts
    lat: FloatArray  # NaN where unknown
    lon: FloatArray
    kind: ByteArray  # location_type
    parent: IntArray
    station: IntArray  # the stop at the top of its parents; itself if it has none
    zone: IntArray
    no_wheelchair: Mask


@dataclass(frozen=True, eq=False)
class StopIndex:
    by_id: TextIndex
    by_code: TextIndex
    by_name: TextIndex  # keyed by text.name_key
    is_served: Mask
    first_platform: IntArray  # by stop, and one more: into platforms
    platforms: IntArray  # the served stops, grouped by station
    northwards: IntArray  # the served stops with a position, by latitude
    northwards_lat: FloatArray


@dataclass(frozen=True, eq=False)
class Routes:
    id: Texts
    short_name: Texts
    long_name: Texts
    color: Texts  # RRGGBB or empty
    text_color: Texts
    agency: Texts  # its name
    agency_id: Texts
    type: IntArray  # route_type, as the feed gives it
    mode: ByteArray  # into modes.MODES
    zone: IntArray

    def name(self, route: int) -> str:
        return self.short_name[route] or self.long_name[route] or self.id[route]


@dataclass(frozen=True, eq=False)
class Trips:
    id: Texts
    headsign: Texts
    name: Texts
    route: IntArray
    service: IntArray
    direction: IntArray
    shape: IntArray
    no_wheelchair: Mask
    no_bikes: Mask


@dataclass(frozen=True, eq=False)
class TripDetails:
    """What travellers are told about the network's trips and times, which the search ignores."""

    trip: IntArray  # by the network's trip: into Trips. Frequencies make many from one.
    is_inexact: Mask  # by the network's trip: it keeps a headway, not a timetable
    is_interpolated: Mask  # laid out like Network.arrival
    headsign: IntArray  # laid out like Network.arrival: into headsigns
    headsigns: Texts
    sequence_row: IntArray  # by Trips: where its stop_sequence values begin
    sequences: IntArray
    latest_time: int  # of any trip, in seconds from the start of its service day


@dataclass(frozen=True, eq=False)
class Shapes:
    first: IntArray
    lat: NDArray[np.int32]  # in units of 1e-7 degrees
    lon: NDArray[np.int32]


@dataclass(frozen=True, eq=False)
class Pathways:
    """One arc for each direction that may be walked, grouped by the stop it leaves."""

    first: IntArray
    head: IntArray
    seconds: FloatArray  # NaN where the time follows from the length
    metres: FloatArray
    has_steps: Mask
    is_mapped: Mask  # by stop: some pathway reaches or leaves it


@dataclass(frozen=True, eq=False)
class TransferRules:
    """transfers.txt between served stops, by rising rank. See `ConstrainedTransfers`."""

    from_stop: IntArray
    to_stop: IntArray
    from_class: IntArray
    to_class: IntArray
    seconds: IntArray  # or ORDINARY, or NEVER


@dataclass(frozen=True, eq=False)
class Neighbours:
    """Each pair of served stops within `radius` metres or in one station, once."""

    one: IntArray
    other: IntArray
    metres: FloatArray  # in a straight line; NaN where a position is missing
    radius: float


@dataclass(frozen=True, eq=False)
class Walks:
    """From each served stop to those in reach and to itself, in order of their numbers."""

    first: IntArray  # by stop, and one more
    other: IntArray
    seconds: IntArray  # NEVER where pathways leave no way
    metres: IntArray
    seconds_back: IntArray
    metres_back: IntArray


@dataclass(frozen=True, eq=False)
class StreetMap:
    streets: Streets
    anchors: IntArray  # [stop, 3]
    step_free_anchors: IntArray


@dataclass(frozen=True, eq=False)
class TransferModel:
    """All that walks and changes are worked out from."""

    stops: Stops
    index: StopIndex
    neighbours: Neighbours
    pathways: Pathways
    rules: TransferRules
    map: StreetMap | None


@dataclass(frozen=True, eq=False)
class Feed:
    zones: list[str]  # those in which service days begin come first
    transfer_model: TransferModel
    routes: Routes
    trips: Trips
    shapes: Shapes
    calendar: Calendar
    network: TransitNetwork
    details: TripDetails
    walks: Walks  # these two for the default options
    transfers: Transfers
    summary: dict[str, Any]

    @property
    def stops(self) -> Stops:
        return self.transfer_model.stops

    @property
    def stop_index(self) -> StopIndex:
        return self.transfer_model.index
