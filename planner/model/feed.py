"""A feed as it is stored. Stops, routes and trips are numbered from 0, and -1 stands for none.

An array named `first` has one more entry than there are groups: group i is the rows from
`first[i]` up to `first[i + 1]` of the arrays that follow it.

Changing a field here, or in the engine's arrays, needs a new `FORMAT` in store/schema.py.
"""

from __future__ import annotations

from dataclasses import dataclass

from planner.engine.arrays import ByteArray, FloatArray, IntArray, Mask
from planner.engine.streets.network import Streets
from planner.engine.transit.network import TransitNetwork
from planner.engine.transit.transfers import Transfers
from planner.model.atlas import Atlas
from planner.model.call_notes import APPROXIMATE
from planner.model.fares import Fares
from planner.model.on_demand import OnDemand
from planner.model.roads import Roads
from planner.model.service_days import Calendar
from planner.model.summary import FeedSummary
from planner.model.texts import TextIndex, Texts

# location_type
PLATFORM, STATION, ENTRANCE, NODE, BOARDING_AREA = range(5)

ORDINARY = -1  # as a transfer rule's time: it takes as long as a transfer without a rule
GUARANTEED = -2  # as a transfer rule's time: the next vehicle waits, so it takes none


@dataclass(frozen=True, eq=False)
class Stops:
    """stops.txt, by stop. Stations and entrances are stops too."""

    id: Texts
    code: Texts
    name: Texts
    platform: Texts  # platform_code
    lat: FloatArray  # degrees; NaN where unknown
    lon: FloatArray
    kind: ByteArray  # location_type
    parent: IntArray  # parent_station
    station: IntArray  # its topmost ancestor, or itself if it has no parent
    zone: IntArray  # into Feed.zones
    no_wheelchair: Mask


@dataclass(frozen=True, eq=False)
class StopIndex:
    """Indexes for finding stops. A stop is *served* if a trip calls at it."""

    by_id: TextIndex
    by_code: TextIndex
    by_name: TextIndex  # keyed by text.name_key
    is_served: Mask  # by stop
    first_platform: IntArray  # by stop, and one more: into platforms
    platforms: IntArray  # the served stops, grouped by station
    northwards: IntArray  # the served stops with a position, by latitude
    northwards_lat: FloatArray  # their latitudes


@dataclass(frozen=True, eq=False)
class NameIndex:
    """The names and translated names of stops, and their words, for finding a place by a text."""

    names: Texts  # each once
    word_count: IntArray  # by name: its distinct words
    name_calls: IntArray  # by name: the highest station_calls among its stops
    first_stop: IntArray  # by name
    stops: IntArray
    words: Texts  # ascending, as name_index.search_words spells them
    first_name: IntArray  # by word
    word_names: IntArray  # the names that have the word
    station_calls: IntArray  # by stop: the calls of all trips in its station, whatever their dates


@dataclass(frozen=True, eq=False)
class Routes:
    """routes.txt, by route."""

    id: Texts
    short_name: Texts
    long_name: Texts
    color: Texts  # RRGGBB or empty
    text_color: Texts
    agency: Texts  # its name
    agency_id: Texts
    agency_phone: Texts
    type: IntArray  # route_type, as the feed gives it
    mode: ByteArray  # into modes.MODES
    zone: IntArray  # into Feed.zones

    def name(self, route: int) -> str:
        return self.short_name[route] or self.long_name[route] or self.id[route]


@dataclass(frozen=True, eq=False)
class Trips:
    """trips.txt, by trip."""

    id: Texts
    headsign: Texts
    name: Texts  # trip_short_name
    route: IntArray  # into Routes
    service: IntArray  # of Calendar
    direction: IntArray  # direction_id
    shape: IntArray  # into Shapes.first
    block: IntArray  # a number for its block_id
    no_wheelchair: Mask
    no_bikes: Mask


@dataclass(frozen=True, eq=False)
class TripDetails:
    """Details of the network's trips and calls that results show and the search does not need."""

    trip: IntArray  # by the network's trip: into Trips. Frequencies make many from one.
    is_inexact: Mask  # by the network's trip: it comes from frequencies with exact_times 0
    call_notes: ByteArray  # laid out like TransitNetwork.arrival: the bits of call_notes.py
    headsign: IntArray  # laid out like TransitNetwork.arrival: into headsigns
    headsigns: Texts
    sequence_row: IntArray  # by Trips: its first entry in sequences
    sequences: IntArray  # stop_sequence values, shared by the trips that have the same
    latest_time: int  # of any trip, in seconds from the start of its service day

    @property
    def is_interpolated(self) -> Mask:
        """What format 2 had in place of `call_notes`. Old folders of parts hold its digest."""
        return (self.call_notes & APPROXIMATE).astype(bool)


@dataclass(frozen=True, eq=False)
class Shapes:
    """shapes.txt."""

    first: IntArray  # by shape
    lat: IntArray  # by point, in units of 1e-7 degrees
    lon: IntArray
    distance: FloatArray  # by point: shape_dist_traveled or NaN; empty if no shape has any


@dataclass(frozen=True, eq=False)
class ShapeDistances:
    """shape_dist_traveled of stop times, for each sequence of stops that a shape is used with."""

    first_sequence: IntArray  # by shape
    first: IntArray  # by sequence
    stop: IntArray
    distance: FloatArray  # in the feed's own unit; NaN where blank


@dataclass(frozen=True, eq=False)
class Pathways:
    """One arc for each direction that may be walked, grouped by the stop it leaves.

    A platform with stop_access 0 that is not mapped has arcs to the entrances of its station.
    """

    first: IntArray  # by stop
    head: IntArray  # by arc: the stop that it leads to
    seconds: FloatArray  # by arc; NaN where the time follows from the length
    metres: FloatArray  # by arc
    bars_wheelchair: Mask  # by arc: it has steps, or is too steep or too narrow
    is_mapped: Mask  # by stop: a row of pathways.txt names it or one of its boarding areas
    is_direct: Mask  # by stop: it has stop_access 1, and so is reached straight from the street


@dataclass(frozen=True, eq=False)
class TransferRules:
    """transfers.txt, by rule: one for each pair of served stops, the most specific last."""

    from_stop: IntArray
    to_stop: IntArray
    from_class: IntArray  # the routes or trips that it is for; see `ConstrainedTransfers`
    to_class: IntArray
    seconds: IntArray  # or ORDINARY, GUARANTEED or NEVER


@dataclass(frozen=True, eq=False)
class Neighbours:
    """Each pair of served stops within `radius` metres or in one station, once."""

    one: IntArray  # by pair: its two stops
    other: IntArray
    metres: FloatArray  # in a straight line; NaN where a position is missing
    radius: float


@dataclass(frozen=True, eq=False)
class Walks:
    """Footpaths from each served stop to its neighbours and to itself, sorted by `other`."""

    first: IntArray  # by stop, and one more
    other: IntArray  # by walk: the stop that it leads to
    seconds: IntArray  # NEVER where only the other direction has a walk
    metres: IntArray
    seconds_back: IntArray  # of the same walk in the other direction
    metres_back: IntArray


@dataclass(frozen=True, eq=False)
class StreetMap:
    """The street network, and where each stop is linked to it."""

    streets: Streets
    anchors: IntArray  # [stop, 3]: its edge, centimetres along that, centimetres away from it
    step_free_anchors: IntArray  # the same for a wheelchair
    roads: Roads


@dataclass(frozen=True, eq=False)
class TransferModel:
    """The data from which walks and transfers are computed, for any walking options."""

    stops: Stops
    index: StopIndex
    neighbours: Neighbours
    pathways: Pathways
    rules: TransferRules
    map: StreetMap | None


@dataclass(frozen=True, eq=False)
class Feed:
    """One imported feed, or a network of several."""

    zones: list[str]  # time zones; those of agencies, which define service days, come first
    transfer_model: TransferModel
    routes: Routes
    trips: Trips
    shapes: Shapes
    shape_distances: ShapeDistances
    name_index: NameIndex
    calendar: Calendar
    network: TransitNetwork
    details: TripDetails
    walks: Walks  # this and transfers are for the default walking options
    transfers: Transfers
    summary: FeedSummary
    fares: tuple[Fares, ...]  # of each feed that has any
    on_demand: OnDemand | None
    atlas: Atlas | None = None  # of its street map; read it through store.maps.atlas_of
    has_demo_map: bool = False  # it has no map of its own, and the demo town's stands in

    @property
    def stops(self) -> Stops:
        return self.transfer_model.stops

    @property
    def stop_index(self) -> StopIndex:
        return self.transfer_model.index
