"""The legs and the price of a journey with on-demand rides."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import partial

from planner.engine.structures.buffers import NONE
from planner.engine.transit.access_egress import WALK, AccessEgress
from planner.engine.transit.itinerary import Itinerary
from planner.fares.fare import UNKNOWN, Price
from planner.flex.booking import ARRANGEMENTS
from planner.flex.rides import Point, drop_off_window, pickup_window
from planner.flex.runs import DatedRide, booking_terms
from planner.flex.zones import zone_of
from planner.journeys.clock import local_time
from planner.journeys.journey import Call, Journey, Leg
from planner.journeys.legs import NO_WAIT, leg_builder
from planner.journeys.on_demand.budget import fare_ride
from planner.journeys.on_demand.driving import Driving
from planner.journeys.on_demand.hail_legs import timed_legs
from planner.journeys.on_demand.itinerary import OnDemandItinerary, joined
from planner.journeys.on_demand.points import ride_finder_for
from planner.journeys.prices import fare_rides
from planner.journeys.query import JourneyQuery
from planner.journeys.rides import copy_of, route_fields
from planner.model.service_days import service_day_start
from planner.places.stop import Stop


@dataclass(frozen=True)
class _DrivenCourse:
    driving: Driving
    ends: tuple[Call, Call]

    def calls(self) -> tuple[Call, ...]:
        return self.ends

    def coordinates(self) -> list[tuple[float, float]]:
        return self.driving.line(*((call.stop.lat or 0, call.stop.lon or 0) for call in self.ends))

    def __reduce__(self) -> tuple[object, ...]:
        return copy_of(self)


def on_demand_journey(query: JourneyQuery, itinerary: Itinerary) -> Journey:
    one = itinerary if isinstance(itinerary, OnDemandItinerary) else joined(None, itinerary, None)
    return Journey(
        local_time(one.departure, query.origin.stop.time_zone),
        local_time(one.arrival, query.destination.stop.time_zone),
        one.vehicles - 1,
        one.metres,
        partial(_Legs(query).of, one),
        partial(_price, query, one) if query.context.feed.fares else UNKNOWN,
    )


def _price(query: JourneyQuery, one: OnDemandItinerary, legs: Sequence[Leg]) -> Price:
    feed = query.context.feed
    timed = [at for at, leg in enumerate(legs) if leg.is_timetabled]
    rides = fare_rides(feed, one.rides, timed)
    positions = (at for at, leg in enumerate(legs) if leg.on_demand and not leg.hail_and_ride)
    for at, (ride, _, pickup) in zip(positions, filter(None, (one.before, one.after)), strict=True):
        rides.append(fare_ride(feed, ride, pickup, at))
    rides.sort(key=lambda ride: ride.leg)
    pricer = query.context.pricer(query.options.fares)
    budget = query.options.budget
    return pricer.price(rides, budget.currency if budget else None)


class _Legs:
    def __init__(self, query: JourneyQuery) -> None:
        context = query.context
        assert context.feed.on_demand
        self._finder = ride_finder_for(context, query.options)
        self.feed, self.service = context.feed, context.feed.on_demand
        self.builder = leg_builder(query)

    def of(self, one: OnDemandItinerary) -> tuple[Leg, ...]:
        legs = self._with_walks(one.before) if one.before else []
        if one.rides:
            stop = one.rides[-1].to_stop
            start = int(legs[-1].arrival.timestamp()) if legs else one.departure
            egress = one.egress or AccessEgress(stop, 0, 0, stop)
            legs += timed_legs(self.builder, one._replace(departure=start, egress=egress))
        if one.after:
            legs += self._with_walks(one.after, one.rides[-1].arrival)
        return tuple(legs)

    def _with_walks(self, dated: DatedRide, ready: int | None = None) -> list[Leg]:
        """`ready` is when the ride before it ends."""
        (_, _, start, end, _, _, seconds, _), _, pickup = dated
        ready = pickup - start.seconds if ready is None else ready
        legs, walk = [self._ride(dated)], partial(self.builder.street_leg, WALK)
        legs[0].wait = timedelta(seconds=pickup - ready - start.seconds)
        if start.stop != start.other_stop:
            legs.insert(0, walk(start.other_stop, start.stop, ready, start.seconds, start.metres))
        if end.stop != end.other_stop:
            legs.append(walk(end.stop, end.other_stop, pickup + seconds, end.seconds, end.metres))
        return legs

    def _stop(self, point: Point, coordinate: Stop) -> Stop:
        return coordinate if point.stop == NONE else self.builder.reader.stops[point.stop]

    def _ride(self, dated: DatedRide) -> Leg:
        (ride, day, pickup), feed, windows = dated, self.feed, self.service.windows
        start = self._stop(ride.start, self.builder.origin)
        end = self._stop(ride.end, self.builder.destination)
        trip = windows.trip.item(ride.board)
        route = feed.trips.route.item(trip)
        mode, *names = route_fields(feed.routes, route)
        departure = local_time(pickup, start.time_zone)
        arrival = local_time(pickup + ride.seconds, end.time_zone)
        leg = Leg(mode, start, end, departure, arrival, NO_WAIT, None, *names)
        leg.trip_id, leg.trip_name = feed.trips.id[trip], feed.trips.name[trip] or None
        leg.headsign = feed.trips.headsign[trip] or end.name
        leg.on_demand = leg.approximate = True
        leg.driving_time = timedelta(seconds=min(ride.driving, ride.seconds))
        leg._course = _DrivenCourse(
            self._finder.driving, (Call(start, departure, departure), Call(end, arrival, arrival))
        )
        leg.pickup = ARRANGEMENTS.get(windows.pickup.item(ride.board))
        leg.drop_off = ARRANGEMENTS.get(windows.drop_off.item(ride.alight))
        terms, phone = booking_terms(feed, ride.board, ride.alight), feed.routes.agency_phone[route]
        leg.booking = terms.booking(day, pickup, partial(local_time, zone=start.time_zone), phone)
        if "phone_agency" in (leg.pickup, leg.drop_off):
            leg.agency_phone = leg.booking.phone
        zero = service_day_start(day, terms.time_zone)
        leg.pickup_window = _local(pickup_window(windows, ride.board), zero, start)
        leg.drop_off_window = _local(drop_off_window(windows, ride.alight), zero, end)
        leg.from_zone, leg.to_zone = (
            None if point.zone == NONE else zone_of(self.service.zones, point.zone)
            for point in (ride.start, ride.end)
        )
        return leg


def _local(window: tuple[int, int], day_start: int, stop: Stop) -> tuple[datetime, datetime]:
    start, end = (local_time(day_start + time, stop.time_zone) for time in window)
    return start, end
