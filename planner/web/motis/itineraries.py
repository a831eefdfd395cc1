"""Journeys and trips as MOTIS's itineraries."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime
from typing import NamedTuple

from planner.engine.transit.flags import ALIGHT, BOARD
from planner.journeys.journey import Journey, Leg
from planner.journeys.rides import RideCourse, RideReader
from planner.journeys.run_ids import RunId
from planner.journeys.trip import Trip, TripCall
from planner.model.feed import Feed
from planner.places.stop import Stop
from planner.web.motis import places
from planner.web.motis.fares import fare_transfers
from planner.web.motis.modes import NAMES_BEFORE_V5, route_table
from planner.web.motis.parameters import LegQuery
from planner.web.motis.places import Json, utc
from planner.web.motis.polyline import polyline
from planner.web.motis.steps import steps_of

_ANY_CALL = BOARD | ALIGHT


class Run(NamedTuple):
    trip: Trip
    whole: Leg  # the ride from its first call to its last


def vehicle_fields(feed: Feed, leg: Leg, version: int) -> Json:
    """What a ride and a stop time say about their trip."""
    course = leg._course
    feed = course.reader.feed if isinstance(course, RideCourse) else feed  # it may be a live one
    route = route_table(feed).by_id[leg.route_id or ""]
    fields = {
        "mode": NAMES_BEFORE_V5.get(route.mode, route.mode) if version < 5 else route.mode,
        **route.fields,
        "tripId": leg.run_id or str(RunId(leg.departure.date(), 0, leg.trip_id or "")),
        "tripShortName": leg.trip_name or "",
        "headsign": leg.headsign or "",
        "realTime": leg.is_live,
        "cancelled": leg.is_cancelled,
    }
    if isinstance(course, RideCourse):
        fields |= _trip_fields(course.reader, course.trip, course.board, version)
    return fields


def _trip_fields(reader: RideReader, network_trip: int, call: int, version: int) -> Json:
    trips, trip = reader.feed.trips, reader.feed.details.trip.item(network_trip)
    calls, members = reader.pattern_calls(call), reader.feed.summary["members"]
    # MOTIS has no word for "unknown", and a feed that says nothing promises nothing.
    takes_bikes = any(one["has_bike_data"] for one in members) and not trips.no_bikes.item(trip)
    is_barred = trips.no_wheelchair.item(trip) or not any(
        one["has_wheelchair_data"] for one in members
    )
    return {
        "tripFrom": places.place(reader.stops[reader.call_stop[calls[0]]], version),
        "tripTo": places.place(reader.stops[reader.call_stop[calls[-1]]], version),
        "directionId": str(max(trips.direction.item(trip), 0)),
        "bikesAllowed": takes_bikes,
        "wheelchairAccessible": "NOT_ACCESSIBLE" if is_barred else "ACCESSIBLE",
    }


def trip_call_place(call: TripCall, version: int) -> Json:
    return (
        places.moved_place(call.stop, call.planned_stop, version)
        | places.arriving(call.arrival, call.planned_arrival)
        | places.leaving(call.departure, call.planned_departure)
        | places.permissions(call.can_board, call.can_alight)
        | {"cancelled": call.is_cancelled}
    )


class ItineraryWriter:
    """`names` gives the ends of a journey that are coordinates the names that clients look for."""

    def __init__(self, feed: Feed, query: LegQuery, names: dict[Stop, str] | None = None) -> None:
        self._feed, self._query, self._names = feed, query, names or {}
        self._version, self._precision = query.version, 7 if query.version == 1 else 6

    def place(self, stop: Stop, planned: Stop | None = None) -> Json:
        fields = places.moved_place(stop, planned, self._version)
        if stop.id is None and stop in self._names:
            fields["name"] = self._names[stop]
        return fields

    def journey(self, journey: Journey) -> Json:
        parts: list[list[Leg]] = []
        for leg in journey.legs:
            if leg.stay_seated and self._query.join_interlined_legs:
                parts[-1].append(leg)
            else:
                parts.append([leg])
        legs = [
            self._ride(part) if part[0].trip_id else self._street(part[0], 0 < at < len(parts) - 1)
            for at, part in enumerate(parts)
        ]
        itinerary = _itinerary(legs, journey.departure, journey.arrival, journey.transfers)
        if self._query.with_fares:
            tickets = journey.fare.tickets if journey.fare else journey.partial_tickets
            by_own_leg = [leg for leg, part in zip(legs, parts, strict=True) for _ in part]
            itinerary["fareTransfers"] = fare_transfers(tickets, by_own_leg)
        return itinerary

    def trip(self, runs: Sequence[Run]) -> Json:
        """A run, and those that its vehicle goes on as."""
        parts = [runs] if self._query.join_interlined_legs else [[run] for run in runs]
        legs = [self._whole_runs(part) for part in parts]
        return _itinerary(legs, runs[0].whole.departure, runs[-1].whole.arrival, 0)

    def _whole_runs(self, runs: Sequence[Run]) -> Json:
        trips, shows_all = [run.trip for run in runs], self._query.with_scheduled_skipped_stops
        first, *between, last = _joined_calls(trips)
        start, end = (trip_call_place(call, self._version) for call in (first, last))
        del start["arrival"], start["scheduledArrival"], end["departure"], end["scheduledDeparture"]
        leg = self._ride([run.whole for run in runs]) | {"from": start, "to": end}
        leg |= places.alert_fields(dict.fromkeys(one for trip in trips for one in trip.alerts))
        leg |= {"cancelled": trips[0].is_cancelled, "realTime": any(one.is_live for one in trips)}
        leg["intermediateStops"] = [
            trip_call_place(call, self._version)
            for call in between
            if shows_all or call.can_board or call.can_alight or call.is_cancelled
        ]
        return leg

    def _span(self, first: Leg, last: Leg) -> Json:
        start = self.place(first.from_stop, first.planned_from)
        end = self.place(last.to_stop, last.planned_to)
        start |= places.leaving(first.departure, first.planned_departure)
        end |= places.arriving(last.arrival, last.planned_arrival)
        return {
            "from": start,
            "to": end,
            "duration": int((last.arrival - first.departure).total_seconds()),
            "startTime": start["departure"],
            "endTime": end["arrival"],
            "scheduledStartTime": start["scheduledDeparture"],
            "scheduledEndTime": end["scheduledArrival"],
            "scheduled": not first.is_added,
        }

    def _street(self, leg: Leg, is_transfer: bool) -> Json:
        query = self._query
        is_detailed = query.detailed_legs
        if is_transfer and query.detailed_transfers is not None:
            is_detailed = query.detailed_transfers
        line = leg.coordinates if is_detailed else []
        street = {
            "mode": leg.mode.upper(),
            **self._span(leg, leg),
            "realTime": False,
            "distance": leg.metres or 0,
            "legGeometry": polyline(line, self._precision),
        }
        if line and (directions := leg.directions):
            street["steps"] = steps_of(directions, line, self._precision)
        return street

    def _ride(self, legs: Sequence[Leg]) -> Json:
        """Several, if the rider stays seated from one to the next."""
        first, is_detailed = legs[0], self._query.detailed_legs
        points = [point for leg in legs for point in leg.coordinates] if is_detailed else []
        ride = vehicle_fields(self._feed, first, self._version) | self._span(first, legs[-1])
        ride["interlineWithPreviousLeg"] = first.stay_seated
        ride["intermediateStops"] = self._intermediate_stops(legs)
        ride["legGeometry"] = polyline(points, self._precision)
        ride["realTime"] = any(leg.is_live for leg in legs)
        ride |= places.alert_fields(dict.fromkeys(alert for leg in legs for alert in leg.alerts))
        if first.on_demand:
            _add_booking(ride, first)
        return ride

    def _intermediate_stops(self, legs: Sequence[Leg]) -> list[Json]:
        stops: list[Json] = []
        shows_all, version = self._query.with_scheduled_skipped_stops, self._version
        for at, leg in enumerate(legs):
            if at:
                before = legs[at - 1]
                stops.append(
                    self.place(leg.from_stop, leg.planned_from)
                    | places.arriving(before.arrival, before.planned_arrival)
                    | places.leaving(leg.departure, leg.planned_departure)
                )
            calls = leg.calls[1:-1]
            for call, flags in zip(calls, _flags(leg, len(calls)), strict=True):
                if flags & _ANY_CALL or shows_all:
                    stops.append(places.call_place(call, version))
                    if flags & _ANY_CALL != _ANY_CALL:
                        stops[-1] |= places.permissions(bool(flags & BOARD), bool(flags & ALIGHT))
        return stops


def _joined_calls(trips: Sequence[Trip]) -> list[TripCall]:
    """Where one trip becomes the next, its arrival and the other's departure are one call."""
    calls = [*trips[0].calls]
    for trip in trips[1:]:
        end, (start, *rest) = calls.pop(), trip.calls
        start = replace(start, arrival=end.arrival, planned_arrival=end.planned_arrival)
        calls += [replace(start, can_alight=end.can_alight), *rest]
    return calls


def _flags(leg: Leg, count: int) -> list[int]:
    """Of the calls between its ends. A ride that passes closed stops lists fewer than it has."""
    course = leg._course
    if isinstance(course, RideCourse) and count == course.alight - course.board - 1:
        flags: list[int] = course.reader.feed.network.call_flags[
            course.board + 1 : course.alight
        ].tolist()
        return flags
    return [_ANY_CALL] * count


def _add_booking(ride: Json, leg: Leg) -> None:
    ends = ("from", leg.from_zone, leg.pickup_window), ("to", leg.to_zone, leg.drop_off_window)
    for end, zone, window in ends:
        if zone:
            ride[end] |= {"flex": zone.name or zone.id, "flexId": zone.id}
        if window:
            ride[end]["flexStartPickupDropOffWindow"] = utc(window[0])
            ride[end]["flexEndPickupDropOffWindow"] = utc(window[1])
    if leg.booking and not leg.hail_and_ride:
        ride |= {"mode": "FLEX", "reservation": "COMPULSORY"}
        # MOTIS has no field for how to book, and a rider who is not told waits in vain.
        booking = leg.booking
        deadline = f"Book by {booking.deadline:%Y-%m-%d %H:%M}." if booking.deadline else None
        how = " ".join(filter(None, (booking.message, deadline, booking.phone, booking.url)))
        notice = {"headerText": "This ride must be booked", "descriptionText": how}
        ride["alerts"] = [*ride.get("alerts", ()), notice]


def _itinerary(legs: list[Json], start: datetime, end: datetime, transfers: int) -> Json:
    return {
        "id": " ".join(f"{leg.get('tripId', leg['mode'])}@{leg['startTime']}" for leg in legs),
        "duration": int((end - start).total_seconds()),
        "startTime": utc(start),
        "endTime": utc(end),
        "transfers": transfers,
        "legs": legs,
    }
