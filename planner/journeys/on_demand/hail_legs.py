"""The legs of timed rides that start or end between two stops."""

from __future__ import annotations

from copy import copy
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import partial

from planner.engine.structures.buffers import NONE
from planner.engine.transit.access_egress import WALK, AccessEgress
from planner.engine.transit.itinerary import Itinerary, Ride
from planner.flex.booking import ARRANGEMENTS
from planner.journeys.clock import local_time
from planner.journeys.journey import Call, Course, Leg
from planner.journeys.legs import LegBuilder
from planner.journeys.on_demand.hailing import hail_terms
from planner.journeys.on_demand.itinerary import HailWalk
from planner.journeys.rides import copy_of
from planner.model.feed import Feed
from planner.model.on_demand import HailAndRide
from planner.model.shapes import cut_shape
from planner.places.stop import Stop


def timed_legs(builder: LegBuilder, one: Itinerary) -> list[Leg]:
    """Those of `LegBuilder.legs`, also where the first ride is hailed or the last is left early."""
    access, egress, rides = one.access, one.egress, [*one.rides]
    if not (isinstance(access, HailWalk) or isinstance(egress, HailWalk)):
        return [*builder.legs(one)]
    feed, between_stops = builder.reader.feed, one
    if isinstance(access, HailWalk):
        rides[0] = rides[0]._replace(departure=_at_stops(feed, rides[0])[0])
        between_stops = one._replace(departure=rides[0].departure, access=_no_walk(access))
    if isinstance(egress, HailWalk):
        rides[-1] = rides[-1]._replace(arrival=_at_stops(feed, rides[-1])[1])
        between_stops = between_stops._replace(egress=_no_walk(egress))
    legs = [*builder.legs(between_stops._replace(rides=rides))]
    on_board = [leg for leg in legs if leg.trip_id is not None]
    for number in {0, len(rides) - 1}:
        pickup = access.point if isinstance(access, HailWalk) and number == 0 else NONE
        drop_off = (
            egress.point if isinstance(egress, HailWalk) and number == len(rides) - 1 else NONE
        )
        if max(pickup, drop_off) != NONE:
            _HailedRide(builder, one.rides[number], pickup, drop_off).describe(on_board[number])
    if isinstance(access, HailWalk) and access.metres:
        legs.insert(0, _walk(builder, builder.origin, legs[0].from_stop, one.departure, access))
    if isinstance(egress, HailWalk) and egress.metres:
        start = one.rides[-1].arrival
        legs.append(_walk(builder, legs[-1].to_stop, builder.destination, start, egress))
    return legs


def _at_stops(feed: Feed, ride: Ride) -> tuple[int, int]:
    """When the vehicle leaves the stop before a ride, and reaches the stop after it."""
    network = feed.network
    start, row = ride.day_start + network.trip_start.item(ride.trip), network.trip_row[ride.trip]
    leaves = network.departure.item(row + ride.board_call)
    return start + leaves, start + network.arrival.item(row + ride.alight_call)


def _no_walk(way: AccessEgress) -> AccessEgress:
    return AccessEgress(way.stop, 0, 0, way.stop)


def _walk(builder: LegBuilder, start: Stop, end: Stop, time: int, way: AccessEgress) -> Leg:
    own = copy(builder)
    own.origin, own.destination = start, end
    return own.street_leg(WALK, NONE, NONE, time, way.seconds, way.metres)


@dataclass(frozen=True)
class _HailedRide:
    builder: LegBuilder
    ride: Ride
    pickup: int  # a point, or NONE at a stop
    drop_off: int

    @property
    def hail(self) -> HailAndRide:
        service = self.builder.reader.feed.on_demand
        assert service
        assert service.hail_and_ride
        return service.hail_and_ride

    def describe(self, leg: Leg) -> None:
        """Cut a leg that runs between the stops around its points."""
        hail, ride, feed = self.hail, self.ride, self.builder.reader.feed
        if self.pickup != NONE:
            leg.from_stop, leg.planned_from = self._roadside(self.pickup), None
            before, leg.departure = (
                leg.departure,
                local_time(ride.departure, leg.from_stop.time_zone),
            )
            leg.planned_departure = _moved(leg.planned_departure, leg.departure - before)
            leg.pickup = ARRANGEMENTS.get(hail.pickup.item(hail.stretch_of(self.pickup)))
        if self.drop_off != NONE:
            leg.to_stop, leg.planned_to = self._roadside(self.drop_off), None
            before, leg.arrival = leg.arrival, local_time(ride.arrival, leg.to_stop.time_zone)
            leg.planned_arrival = _moved(leg.planned_arrival, leg.arrival - before)
            leg.drop_off = ARRANGEMENTS.get(hail.drop_off.item(hail.stretch_of(self.drop_off)))
        leg.on_demand = leg.hail_and_ride = leg.approximate = True
        leg.pickup_window, leg.drop_off_window = (leg.departure,) * 2, (leg.arrival,) * 2
        terms, day = hail_terms(feed, ride, self.pickup, self.drop_off)
        phone = feed.routes.agency_phone[feed.trips.route[feed.details.trip[ride.trip]]]
        local = partial(local_time, zone=leg.from_stop.time_zone)
        leg.booking = terms.booking(day, ride.departure, local, phone)
        leg.agency_phone = (
            leg.booking.phone if "phone_agency" in (leg.pickup, leg.drop_off) else None
        )
        assert leg._course
        ends = Call(leg.from_stop, *leg.pickup_window), Call(leg.to_stop, *leg.drop_off_window)
        leg._course = _HailedCourse(self, leg._course, ends)

    def _roadside(self, point: int) -> Stop:
        hail, stops = self.hail, self.builder.reader.stops
        stretch = hail.stretch_of(point)
        start, end = stops[hail.from_stop.item(stretch)], stops[hail.to_stop.item(stretch)]
        return Stop(
            id=None,
            name=f"Between {start.name} and {end.name}",
            lat=hail.lat.item(point),
            lon=hail.lon.item(point),
            time_zone=start.time_zone,
        )

    def coordinates(self) -> list[tuple[float, float]]:
        """Along the points of its first and last stretch, and along the shape between them."""
        hail, ride, reader = self.hail, self.ride, self.builder.reader
        board = ride.board_call + (self.pickup != NONE)
        alight = ride.alight_call - (self.drop_off != NONE)
        if board > alight:
            return self._along(self.pickup, self.drop_off + 1)
        calls, feed = reader.pattern_calls(ride.board_call), reader.feed
        shape, stops = feed.trips.shape.item(feed.details.trip[ride.trip]), feed.network.call_stop
        line = cut_shape(feed, shape, stops[calls], board - calls.start, alight - calls.start)
        if self.pickup != NONE:
            line[:0] = self._along(self.pickup, hail.first_point[hail.stretch_of(self.pickup) + 1])
        if self.drop_off != NONE:
            line += self._along(hail.first_point[hail.stretch_of(self.drop_off)], self.drop_off + 1)
        return line

    def _along(self, first: int, end: int) -> list[tuple[float, float]]:
        lon, lat = self.hail.lon[first:end].tolist(), self.hail.lat[first:end].tolist()
        return [*zip(lon, lat, strict=True)]


def _moved(time: datetime | None, by: timedelta) -> datetime | None:
    return time + by if time else None


@dataclass(frozen=True)
class _HailedCourse:
    ride: _HailedRide
    between_stops: Course
    ends: tuple[Call, Call]

    def calls(self) -> tuple[Call, ...]:
        first, *others, last = self.between_stops.calls()
        first = first if self.ride.pickup == NONE else self.ends[0]
        return first, *others, last if self.ride.drop_off == NONE else self.ends[1]

    def coordinates(self) -> list[tuple[float, float]]:
        return self.ride.coordinates()

    def __reduce__(self) -> tuple[object, ...]:
        return copy_of(self)
