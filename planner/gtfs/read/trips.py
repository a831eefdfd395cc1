"""Reading trips.txt."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from planner.engine.arrays import ints
from planner.gtfs.read.calendars import Services, with_unions
from planner.gtfs.read.fields import (
    SKIPPED,
    enum_values,
    index_of,
    texts,
    with_known_ids,
    with_unique_id,
)
from planner.model.feed import Trips
from planner.tables.table import Table


@dataclass(frozen=True)
class TripRows:
    trips: Trips
    index: dict[str, int]  # from trip_id to the trip, or SKIPPED
    table: Table  # a row for each trip, for reporting findings

    def __len__(self) -> int:
        return len(self.table)


def read_trips(
    table: Table, routes: dict[str, int], services: Services, shapes: dict[str, int]
) -> tuple[TripRows, Services]:
    """The trips, and the services with those added that a trip in several rows needs."""
    table, several = _merged_by_service(table, services)
    table = with_unique_id(table, "trip_id")
    index = dict.fromkeys(table["trip_id"].texts(), SKIPPED)
    table = with_known_ids(table, "route_id", routes, "routes.txt")
    table = with_known_ids(
        table, "service_id", services.index, "calendar.txt or calendar_dates.txt"
    )
    shape = table["shape_id"].looked_up(shapes)
    unknown = (shape < 0) & ~table["shape_id"].is_blank()
    table.report("repaired", unknown, "shape_id is not in shapes.txt; read as blank", "shape_id")
    service = table["service_id"].looked_up(services.index)
    services, combined = with_unions(services, list(several.values()))
    own = table["trip_id"].looked_up(dict(zip(several, combined, strict=True)))
    trips = Trips(
        id=texts(table, "trip_id"),
        headsign=texts(table, "trip_headsign"),
        name=texts(table, "trip_short_name"),
        route=table["route_id"].looked_up(routes),
        service=ints(np.where(own >= 0, own, service)),
        direction=enum_values(table, "direction_id", 1, default=-1),
        shape=shape,
        block=ints(np.where(table["block_id"].is_blank(), -1, table["block_id"].codes)),
        no_wheelchair=enum_values(table, "wheelchair_accessible", 2) == 2,
        no_bikes=enum_values(table, "bikes_allowed", 2) == 2,
    )
    return TripRows(trips, index | index_of(table, "trip_id"), table), services


def _merged_by_service(table: Table, services: Services) -> tuple[Table, dict[str, frozenset[int]]]:
    """Keep the first of rows that differ only in service_id, and give those trips' services."""
    ids, service = table["trip_id"], table["service_id"].looked_up(services.index)
    rows = np.flatnonzero((np.bincount(ids.codes)[ids.codes] > 1) & (service >= 0))
    others = [column.codes for name, column in table.columns.items() if name != "service_id"]
    first: dict[str, int] = {}
    found: dict[str, frozenset[int]] = {}
    is_merged = np.zeros(len(table), dtype=bool)
    for row in rows.tolist():
        original = first.setdefault(trip_id := ids[row], row)
        known = found.get(trip_id, frozenset([int(service[original])]))
        if service[row] not in known and all(codes[row] == codes[original] for codes in others):
            found[trip_id], is_merged[row] = known | {int(service[row])}, True
    problem = "the same trip with another service_id; it runs on the dates of both"
    table.report("repaired", is_merged, problem, "trip_id", "service_id")
    return table.where(~is_merged), found
