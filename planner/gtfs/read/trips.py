"""Reading trips.txt."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from planner.engine.arrays import ints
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
    table: Table, routes: dict[str, int], services: dict[str, int], shapes: dict[str, int]
) -> TripRows:
    table = with_unique_id(table, "trip_id")
    index = dict.fromkeys(table["trip_id"].texts(), SKIPPED)
    table = with_known_ids(table, "route_id", routes, "routes.txt")
    table = with_known_ids(table, "service_id", services, "calendar.txt or calendar_dates.txt")
    shape = table["shape_id"].looked_up(shapes)
    unknown = (shape < 0) & ~table["shape_id"].is_blank()
    table.report("repaired", unknown, "shape_id is not in shapes.txt; read as blank", "shape_id")
    trips = Trips(
        id=texts(table, "trip_id"),
        headsign=texts(table, "trip_headsign"),
        name=texts(table, "trip_short_name"),
        route=table["route_id"].looked_up(routes),
        service=table["service_id"].looked_up(services),
        direction=enum_values(table, "direction_id", 1, default=-1),
        shape=shape,
        block=ints(np.where(table["block_id"].is_blank(), -1, table["block_id"].codes)),
        no_wheelchair=enum_values(table, "wheelchair_accessible", 2) == 2,
        no_bikes=enum_values(table, "bikes_allowed", 2) == 2,
    )
    return TripRows(trips, index | index_of(table, "trip_id"), table)
