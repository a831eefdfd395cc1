"""On-demand service (GTFS-Flex) as it is stored. feed.py explains the arrays named `first`."""

from __future__ import annotations

from dataclasses import dataclass

from planner.engine.arrays import FloatArray, IntArray, Mask
from planner.model.texts import Texts

# pickup_type and drop_off_type
REGULAR, NOT_AVAILABLE, PHONE_AGENCY, TELL_DRIVER = range(4)


@dataclass(frozen=True, eq=False)
class ServiceZones:
    """locations.geojson, by zone."""

    id: Texts
    name: Texts
    bounds: FloatArray  # [zone, 4]: west, south, east, north
    first_polygon: IntArray  # by zone
    first_ring: IntArray  # by polygon: its outline, and then its holes
    first_point: IntArray  # by ring, which ends where it starts
    points: FloatArray  # [point, 2]: longitude and latitude

    def polygons(self, zone: int) -> list[list[FloatArray]]:
        """Each as its rings."""
        return [
            [
                self.points[self.first_point[ring] : self.first_point[ring + 1]]
                for ring in range(*self.first_ring[polygon : polygon + 2])
            ]
            for polygon in range(*self.first_polygon[zone : zone + 2])
        ]

    def coordinates(self, zone: int) -> list[list[list[list[float]]]]:
        """As in a MultiPolygon of GeoJSON."""
        return [[ring.tolist() for ring in rings] for rings in self.polygons(zone)]


@dataclass(frozen=True, eq=False)
class ServiceAreas:
    """What a row of stop_times.txt serves: a zone, a location group or one stop."""

    first_zone: IntArray  # by area
    zones: IntArray
    first_stop: IntArray  # by area
    stops: IntArray  # those that it names
    first_inside: IntArray  # by area
    inside: IntArray  # the stops that lie in its zones


@dataclass(frozen=True, eq=False)
class BookingRules:
    """booking_rules.txt, by rule. A number that does not apply is -1."""

    least_notice: IntArray  # seconds before the pickup
    most_notice: IntArray
    last_day: IntArray  # days before the service day
    last_time: IntArray  # seconds of that day
    start_day: IntArray
    start_time: IntArray
    service: IntArray  # whose days are counted, if not the calendar's
    message: Texts
    pickup_message: Texts
    drop_off_message: Texts
    phone: Texts
    info_url: Texts
    booking_url: Texts


@dataclass(frozen=True, eq=False)
class Windows:
    """The rows of trips that have an on-demand row, in order of trip and stop_sequence."""

    trip: IntArray  # into Trips
    area: IntArray
    is_timed: Mask  # an ordinary call, whose `start` is its arrival and `end` its departure
    start: IntArray  # seconds of the service day
    end: IntArray
    pickup: IntArray  # pickup_type
    drop_off: IntArray
    pickup_rule: IntArray  # into BookingRules
    drop_off_rule: IntArray
    factor: FloatArray  # a ride takes its driving time times this, plus `offset` seconds
    offset: FloatArray


@dataclass(frozen=True, eq=False)
class HailAndRide:
    """Where timed trips stop between their stops: `continuous_pickup` and `continuous_drop_off`.

    A *stretch* leads from one stop of a trip to the next. A *course* is the stretches of a trip.
    """

    trip_course: IntArray  # by Trips
    first_position: IntArray  # by course
    stretch: IntArray  # by position: the stretch that follows that call, if one may stop on it

    # By stretch.
    from_stop: IntArray
    to_stop: IntArray
    from_flags: IntArray  # BOARD and ALIGHT of the calls at those stops
    to_flags: IntArray
    pickup: IntArray  # continuous_pickup, whose values are those of pickup_type
    drop_off: IntArray
    pickup_rule: IntArray  # into BookingRules
    drop_off_rule: IntArray
    first_point: IntArray

    # By point. Those of a stretch cut its shape into equal parts.
    lat: FloatArray
    lon: FloatArray

    def stretch_of(self, point: int) -> int:
        return int(self.first_point.searchsorted(point, side="right")) - 1


@dataclass(frozen=True, eq=False)
class OnDemand:
    zones: ServiceZones
    areas: ServiceAreas
    rules: BookingRules
    windows: Windows  # it has no rows in a feed with only hail-and-ride
    hail_and_ride: HailAndRide | None
