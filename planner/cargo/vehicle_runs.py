"""The runs of vehicles that can carry cargo in a window: one trip on one service day each."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from planner.cargo.conditions import Conditions
from planner.engine.arrays import Array, IntArray, LongArray, locate, owners_of, ranges
from planner.engine.transit.network import TransitNetwork
from planner.engine.transit.service_days import ServiceDays
from planner.journeys.context import RoutingContext

LONGEST_STAY_ABOARD = 12 * 3600  # after the window, for trips that a vehicle goes on as


class Continuations(NamedTuple):
    """Where the vehicle of one run goes on as another."""

    from_run: Array
    from_call: Array
    to_run: Array
    to_call: Array


class VehicleRuns(NamedTuple):
    trip: Array  # by run: the network's trip
    pattern: IntArray
    start: LongArray  # seconds after the window's start
    continuations: Continuations


def vehicle_runs(context: RoutingContext, conditions: Conditions) -> VehicleRuns:
    """Those under way in the window, and those that their vehicles go on as."""
    network = context.feed.network
    days = context.clock.span(conditions.start, conditions.end + LONGEST_STAY_ABOARD)
    pattern_of = owners_of(network.first_trip)
    carries = conditions.capacity[network.pattern_line][pattern_of] > 0
    day, trip = np.nonzero(days.running[:, network.trip_service] & carries)
    pattern = pattern_of[trip]
    start = days.start[network.pattern_zone[pattern], day].astype(np.int64)
    start += days.zero - conditions.start + network.trip_start[trip]
    end = start + network.arrival[network.trip_row[trip] + network.first_call[pattern + 1] - 1]
    links = _continuations(network, days, day, trip)
    is_used = (start < conditions.span) & (end >= 0)
    is_soon = start[links.to_run] < conditions.span + LONGEST_STAY_ABOARD
    while (is_new := is_used[links.from_run] & ~is_used[links.to_run] & is_soon).any():
        is_used[links.to_run[is_new]] = True
    number, kept = np.cumsum(is_used) - 1, is_used[links.from_run] & is_used[links.to_run]
    links = links._replace(from_run=number[links.from_run], to_run=number[links.to_run])
    links = Continuations(*(column[kept] for column in links))
    return VehicleRuns(trip[is_used], pattern[is_used], start[is_used], links)


def _continuations(
    network: TransitNetwork, days: ServiceDays, day: Array, trip: Array
) -> Continuations:
    in_seat = network.in_seat
    low = np.searchsorted(in_seat.from_trip, trip)
    counts = np.searchsorted(in_seat.from_trip, trip, side="right") - low
    run, link = np.repeat(np.arange(len(trip)), counts), ranges(low, counts)
    later = (day[run] + in_seat.days_later[link]) << 32 | in_seat.to_trip[link]
    to_run, service = locate(day << 32 | trip, later), in_seat.service[link]
    holds = (to_run >= 0) & ((service < 0) | (days.running[day[run], service] != 0))
    link = link[holds]
    return Continuations(run[holds], in_seat.from_call[link], to_run[holds], in_seat.to_call[link])
