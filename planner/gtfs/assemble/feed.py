"""The whole import, from open archives to a `Feed`."""

from __future__ import annotations

from collections.abc import Callable, Collection, Sequence
from datetime import date
from typing import TypeAlias

import numpy as np

from planner.arguments import Progress
from planner.engine.arrays import Mask, ints
from planner.errors import FeedError
from planner.gtfs.assemble.in_seat_transfers import InSeatTransferBuilder
from planner.gtfs.assemble.patterns import build_network
from planner.gtfs.assemble.shape_distances import shape_distances
from planner.gtfs.read.agencies import read_agencies
from planner.gtfs.read.calendars import Services, read_services
from planner.gtfs.read.fares.feeds import read_fares
from planner.gtfs.read.fares.source import Referenced
from planner.gtfs.read.feed_info import read_validity
from planner.gtfs.read.fields import enum_value
from planner.gtfs.read.files import Files, Member
from planner.gtfs.read.frequencies import read_frequencies
from planner.gtfs.read.misplaced_stops import without_misplaced
from planner.gtfs.read.on_demand.hail_and_ride import HailSource
from planner.gtfs.read.on_demand.windows import OnDemandReader
from planner.gtfs.read.pathways import read_pathways
from planner.gtfs.read.routes import read_routes
from planner.gtfs.read.shapes import read_shapes
from planner.gtfs.read.stop_times import finish_stop_times, read_calls
from planner.gtfs.read.stops import read_stops
from planner.gtfs.read.time_zones import TimeZones
from planner.gtfs.read.transfers import read_transfers, transfer_rules, trip_classes
from planner.gtfs.read.translations import read_translations
from planner.gtfs.read.trips import TripRows, read_trips
from planner.model.feed import STATION, Feed, StopIndex, Stops, StreetMap, TransferModel
from planner.model.name_index import index_names
from planner.model.service_days import Calendar
from planner.model.shapes import ShapedStops
from planner.model.stop_index import index_stops
from planner.model.summary import FeedSummary, MemberSummary, finding_record
from planner.streets.street_map import stops_outside_map, street_metres
from planner.tables.table import Table
from planner.transfers.neighbours import find_neighbours
from planner.transfers.rules import build_transfers
from planner.transfers.walk_router import (
    DEFAULT_MAX_WALK,
    DEFAULT_MIN_TRANSFER,
    WalkOptions,
    WalkRouter,
)

StreetMapBuilder: TypeAlias = Callable[[Stops, StopIndex], StreetMap]

READING_SHARE = 0.7  # of the progress bar


def build_feed(
    members: Sequence[Member],
    progress: Progress,
    build_map: StreetMapBuilder | None = None,
) -> Feed:
    files = Files(members, lambda step, done: progress(step, done * READING_SHARE))
    zones = TimeZones()
    agencies = read_agencies(files.read("agency"), zones)
    stop_table = files.read("stops")
    stops, stop_ids = read_stops(stop_table, agencies, zones)
    translations = read_translations(files.read("translations"), stops, stop_ids, files.prefixes)
    route_table = files.read("routes")
    routes, route_ids = read_routes(route_table, agencies)
    services = read_services(files.read("calendar"), files.read("calendar_dates"))
    shapes, shape_ids = read_shapes(files.read("shapes"))
    trips, services = read_trips(files.read("trips"), route_ids, services, shape_ids)
    frequencies = read_frequencies(files.read("frequencies"), trips)
    transfer_rows, in_seat_rows = read_transfers(
        files.read("transfers"), stop_ids, route_ids, trips.index
    )
    flex = OnDemandReader(files, trips, stop_ids, services.index)
    timed_rows = flex.take_rows(files.read("stop_times"), frequencies.is_template)
    call_rows = read_calls(timed_rows, trips, stop_ids, flex.trips)
    del timed_rows
    flex.add_calls(call_rows)  # a trip's only timed call is dropped below
    trip_mode = ints(routes.mode[trips.trips.route])
    stops = without_misplaced(stop_table, stops, call_rows.calls, trip_mode)
    times = finish_stop_times(call_rows, trips, stops, trip_mode)
    flex.add_calls(call_rows)  # with the interpolated times
    shaped = ShapedStops(
        stops, shapes, shape_distances(times, trips.trips.shape, len(shapes.first) - 1)
    )
    on_demand = flex.finish(HailSource(call_rows, times, route_table, routes, shaped))
    del call_rows  # the largest table by far
    pathways = read_pathways(files.read("pathways"), stop_table, stops, stop_ids)
    has_service = (np.diff(times.first) > 0) & ~frequencies.is_template
    has_service[frequencies.trip] = np.diff(times.first)[frequencies.trip] > 0
    if on_demand:
        has_service[on_demand.windows.trip] = True
    summaries = _member_summaries(files, stop_table, trips, has_service, services)
    referenced = stops, stop_table, stop_ids, routes, route_table, route_ids, services.index
    fares = read_fares(files, Referenced(*referenced))

    progress("Building the network", 0.8)
    classes = trip_classes(transfer_rows, len(has_service), len(route_ids))
    network, details = build_network(
        times, frequencies, trips.trips, routes, classes, len(stop_ids)
    )
    in_seat_builder = InSeatTransferBuilder(network, details, trips, times, stops, services)
    network = network.with_in_seat_transfers(in_seat_builder.build(in_seat_rows))

    progress("Finding walks", 0.9)
    index = index_stops(stops, network.call_stop, len(members) > 1)
    stop_rules = transfer_rules(transfer_rows, index, times, len(route_ids))
    neighbours = find_neighbours(stops, index, DEFAULT_MAX_WALK)
    street_map = build_map(stops, index) if build_map else None
    transfer_model = TransferModel(stops, index, neighbours, pathways, stop_rules, street_map)
    walk_router = WalkRouter(transfer_model, WalkOptions())
    summary: FeedSummary = {
        "agencies": list(dict.fromkeys(filter(None, agencies.names))),
        "members": summaries,
        "stops": int((stops.kind < STATION).sum()),
        "stations": int((stops.kind == STATION).sum()),
        "routes": len(route_ids),
        "trips": int(has_service.sum()),
        "stop_times": len(times.stop),
        "findings": [finding_record(finding) for finding in files.findings.all()],
    }
    if street_map:
        summary["street_metres"] = street_metres(street_map)
        summary["stops_outside_map"] = stops_outside_map(street_map, index)
    return Feed(
        zones=zones.names,
        transfer_model=transfer_model,
        routes=routes,
        trips=trips.trips,
        shapes=shapes,
        shape_distances=shaped.shape_distances,
        name_index=index_names(stops, index, network, translations),
        calendar=_calendar(services, in_seat_builder.added_services),
        network=network,
        details=details,
        walks=walk_router.table,
        transfers=build_transfers(network, walk_router, DEFAULT_MIN_TRANSFER),
        summary=summary,
        fares=fares,
        on_demand=on_demand,
    )


def _member_summaries(
    files: Files, stop_table: Table, trips: TripRows, has_service: Mask, services: Services
) -> list[MemberSummary]:
    """A feed's first and last dates are those that the calendars of its trips span."""
    summaries: list[MemberSummary] = []
    validity = read_validity(files.read("feed_info"))
    wheelchairs = _feeds_that_state(stop_table, "wheelchair_boarding")
    wheelchairs |= _feeds_that_state(trips.table, "wheelchair_accessible")
    bikes = _feeds_that_state(trips.table, "bikes_allowed")
    has_days = services.days.max(axis=1) > 0
    for number, member in enumerate(files.members):
        used = trips.trips.service[has_service & (trips.table.file_numbers() == number)]
        used = used[has_days[used]]
        if not len(used):
            raise FeedError(_no_service_message(files, member))
        first, last = services.first_day[used].min(), services.last_day[used].max()
        summaries.append(
            {
                "name": member.name,
                "first_date": date.fromordinal(first).isoformat(),
                "last_date": date.fromordinal(last).isoformat(),
                "valid_from": validity[number].start,
                "valid_until": validity[number].end,
                "has_wheelchair_data": number in wheelchairs,
                "has_bike_data": number in bikes,
            }
        )
    return summaries


def _feeds_that_state(table: Table, name: str) -> set[int]:
    """The feeds in which some row says yes or no in this column."""
    is_stated = np.isin(table[name].parsed(enum_value), (1, 2))
    return set(np.unique(table.file_numbers()[is_stated]).tolist())


def _no_service_message(files: Files, member: Member) -> str:
    faults = [f"\n  {one}" for one in files.findings.all() if one.action == "skipped"]
    advice = (
        f"Correct these:{''.join(faults[:4])}" if faults else "Check its calendar and stop times."
    )
    return f"No trip of {member.archive.label} has both stop times and a date. {advice}"


def _calendar(services: Services, added_services: Collection[int]) -> Calendar:
    width = services.days.shape[1]
    added = np.frombuffer(b"".join(days.to_bytes(width) for days in added_services), dtype=np.uint8)
    days = np.concatenate((services.days, added.reshape(-1, width)))
    step = 1 << 12  # services at a time; a multiple of 8
    running = [
        np.packbits(np.unpackbits(days[low : low + step], 1, services.type_count).T, axis=1)
        for low in range(0, len(days), step)
    ]
    return Calendar(services.period_start, services.first_type, np.hstack(running), len(days))
