"""`one-to-all`: the travel times between one place and every station."""

from __future__ import annotations

from datetime import timedelta

import numpy as np

from planner.analysis.travel_time_computer import Sampling, TravelTimeComputer
from planner.engine.arrays import IntArray
from planner.engine.structures.buffers import NEVER
from planner.journeys.clock import local_time
from planner.journeys.context import RoutingContext
from planner.journeys.request import JourneyRequest
from planner.journeys.search_options import SearchOptions
from planner.journeys.service import TransitService
from planner.notices import Notices
from planner.places.finder import Place
from planner.web.motis import places
from planner.web.motis.modes import note_lacking_modes
from planner.web.motis.options import End, place_of, routing_keywords, service_for
from planner.web.motis.parameters import OneToAllQuery
from planner.web.motis.places import Json


def one_to_all(service: TransitService, query: OneToAllQuery, notices: Notices) -> Json:
    service, given = service_for(service, query.realtime_mode), place_of(service, query.one)
    one = service.planned.places.find(given, notices)
    at = service.planned.clock.resolve(query.time, one.stop.time_zone, notices, not query.arrive_by)
    context, horizon = (
        service.context_for_time(at, notices),
        timedelta(minutes=query.max_travel_time),
    )
    name, modes, most = ("preTransitModes", query.pre_transit_modes, query.max_pre_transit_time)
    if query.arrive_by:
        name, modes, most = (
            "postTransitModes",
            query.post_transit_modes,
            query.max_post_transit_time,
        )
    note_lacking_modes(name, set(modes) - {"WALK"}, notices)
    keywords = routing_keywords(service, query, [End("access", "WALK", most)], notices)
    options = context.options.resolve(JourneyRequest(given, given, horizon=horizon, **keywords))
    by_vehicles = _seconds_by_vehicles(context, options, one, at)
    seconds, vehicles = by_vehicles.min(axis=0), by_vehicles.argmin(axis=0)
    reached = np.flatnonzero(seconds <= options.horizon)
    sign, timed = (-1, places.leaving) if query.arrive_by else (1, places.arriving)
    listed = []
    for number in reached[np.argsort(seconds[reached], kind="stable")].tolist():
        stop, own = context.places.every[number].stop, seconds.item(number)
        time = local_time(at + sign * own, stop.time_zone)
        place = places.place(stop, query.version) | timed(time, None)
        listed.append({"place": place, "duration": -(-own // 60), "k": vehicles.item(number)})
    timed = places.arriving if query.arrive_by else places.leaving
    start = timed(local_time(at, one.stop.time_zone), None)
    return {"one": places.place(one.stop, query.version) | start, "all": listed}


def _seconds_by_vehicles(
    context: RoutingContext, options: SearchOptions, one: Place, at: int
) -> IntArray:
    """[the most vehicles, station]. Row 0 is on foot."""
    sampling, is_origin = Sampling(at, 1, (50,)), not options.arrive_by
    travel = TravelTimeComputer(context, options, sampling)
    own, others = travel.walks([one]), travel.walks(context.places.every)
    start, ends = own.ends(is_origin), others.ends(not is_origin)
    seconds = np.full((options.max_transfers + 2, len(ends.first) - 1), NEVER, dtype=np.int32)
    for vehicles in range(1, len(seconds)):
        limited = TravelTimeComputer(
            context, options._replace(max_transfers=vehicles - 1), sampling
        )
        found = limited.search(ends, one.stop.time_zone).travel_times(start)
        seconds[vehicles] = next(found)[0, :, 0]
    walks = own.direct_to(others) if is_origin else others.direct_to(own)
    seconds[0, walks.destination if is_origin else walks.origin] = walks.seconds
    # Walks between served stops are left to the search, which then needs no vehicle.
    idle = options._replace(filters=options.filters._replace(modes=frozenset()), max_transfers=0)
    search = TravelTimeComputer(context, idle, sampling).search(ends, one.stop.time_zone)
    seconds[0] = np.minimum(seconds[0], next(search.travel_times(start))[0, :, 0])
    return seconds
