"""Origins, destinations and opportunities: from places, files and DataFrames, or made up."""

from __future__ import annotations

import os
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from planner import limits
from planner.analysis.grid import Grid
from planner.antimeridian import unwrapped
from planner.engine.arrays import FloatArray
from planner.errors import FeedError, PlaceError, QueryError
from planner.journeys.context import RoutingContext
from planner.notices import Notices
from planner.places.finder import Place
from planner.tables.header import EVERY_OTHER
from planner.tables.table import Table
from planner.tables.user_tables import finite_numbers, read_user_table
from planner.text import counted, printable, quoted
from planner.transfers.walk_router import WalkOptions

IDS, LATS, LONS = (
    ("id", "stop_id"),
    ("lat", "latitude", "stop_lat", "y"),
    ("lon", "lng", "long", "longitude", "stop_lon", "x"),
)
IDS_NAMED = 5


@dataclass(frozen=True)
class Points:
    label: str
    ids: list[str]
    places: list[Place]
    table: Table | None = field(default=None, repr=False)  # with their other columns

    def frame(self) -> pd.DataFrame:
        stops = [place.stop for place in self.places]
        names = {"name": [stop.name for stop in stops]} if any(stop.id for stop in stops) else {}
        lat, lon = self.positions()
        return pd.DataFrame({"id": self.ids, **names, "lat": lat, "lon": lon})

    def zone(self) -> str:
        """The first point's."""
        return self.places[0].stop.time_zone

    def positions(self) -> FloatArray:
        return (
            np.array([(p.stop.lat, p.stop.lon) for p in self.places], dtype=float).reshape(-1, 2).T
        )


def read_points(
    context: RoutingContext, given: Any, what: str, encoding: str | None, notices: Notices
) -> Points:
    """`given` is None for every station and every served stop outside one."""
    if given is None:
        return _every_place(context)
    if isinstance(given, os.PathLike) or hasattr(given, "to_csv") or _is_file(given):
        wanted = [*IDS, *LATS, *LONS, EVERY_OTHER]
        table = read_user_table(_with_positions(given), what, wanted, (), encoding, notices)
        return _from_table(context, table)
    places = context.places.find_all(given)
    if not places:
        raise QueryError(
            f"There are no {what}. Give at least one, or leave them out for all stops."
        )
    return Points(what, [place.stop.id or place.stop.name for place in places], places)


def _is_file(given: Any) -> bool:
    return isinstance(given, str) and given.lower().endswith((".csv", ".tsv", ".txt"))


def _with_positions(given: Any) -> Any:
    """A GeoDataFrame's shapes count as points inside them."""
    if not hasattr(given, "to_crs"):
        return given
    points = (given.to_crs(4326) if given.crs else given).geometry.representative_point()
    return pd.DataFrame(given.drop(columns=given.geometry.name)).assign(lat=points.y, lon=points.x)


def _every_place(context: RoutingContext) -> Points:
    places = context.places.every
    return Points("", [str(place.stop.id) for place in places], places)


def _from_table(context: RoutingContext, table: Table) -> Points:
    label = table.files[0]
    key, lat, lon = (
        next((n for n in names if n in table.columns), "") for names in (IDS, LATS, LONS)
    )
    if not key or bool(lat) != bool(lon):
        raise FeedError(
            f"{label} needs the column id, and both lat and lon unless the ids are stops."
        )
    ids, seen = table[key].texts(), dict[str, int]()
    for text, row in zip(ids, table.rows.tolist(), strict=True):
        if not text or seen.setdefault(text, row) != row:
            problem = (
                f"the id {quoted(text)} is also in row {seen[text]}" if text else "the id is blank"
            )
            raise FeedError(f"{label}, row {row}: {problem}. Give each point an id of its own.")
    if not lat:
        return Points(
            label, ids, [find_in_row(context, table, key, i) for i in range(len(ids))], table
        )
    degrees = (
        finite_numbers(table, name, table[name], has_thousands=False).tolist()
        for name in (lat, lon)
    )
    places = [context.places.point(*pair) for pair in zip(*degrees, strict=True)]
    return Points(label, ids, places, table)


def find_in_row(context: RoutingContext, table: Table, column: str, index: int) -> Place:
    if not table[column][index]:
        where = f"{table.files[0]}, row {table.rows[index]}"
        raise PlaceError(f"{where}: {column} is blank. Give a stop's id, code or name.")
    try:
        return context.places.find(table[column][index])
    except PlaceError as error:
        raise PlaceError(
            f"{table.files[0]}, row {table.rows[index]}: {error}", error.candidates
        ) from None


def warn_out_of_reach(
    context: RoutingContext, points: Points, lost: Sequence[int], reach: float, notices: Notices
) -> None:
    """`lost` are the points from which no served stop is in reach."""
    if not len(lost) or not points.label:
        return
    street_router, rows = context.networks.walk_router(WalkOptions()).street_router, np.array(lost)
    lat, lon = points.positions()[:, rows]
    turned = street_router.spots(np.where(np.abs(lon) <= 90, lon, np.nan), lat)
    swapped = rows[
        np.unique(street_router.within(turned, street_router.served, reach).start)
    ].tolist()
    for which, problem in (
        (swapped, "seem to have latitude and longitude swapped"),
        (sorted(set(lost) - set(swapped)), "are out of reach of any stop (see `max_access`)"),
    ):
        if which:
            names = ", ".join(printable(points.ids[i]) for i in which[:IDS_NAMED])
            more = f" and {len(which) - IDS_NAMED:,} more" * (len(which) > IDS_NAMED)
            message = f"In {points.label}, these {problem}: {names}{more}."
            notices.add("points_out_of_reach", message)


def grid(context: RoutingContext, reach: float, size: float) -> Points:
    """Every cell in reach of a stop."""
    transfer_model = context.feed.transfer_model
    placed = transfer_model.index.northwards
    if not len(placed):
        raise QueryError("No stop has a position, so there is no grid. Give origins.")
    lat, lon = transfer_model.stops.lat[placed], transfer_model.stops.lon[placed]
    around = Grid(lat, unwrapped(lon, lon[0]), reach, size)
    cells = around.cells()
    if not 0 < len(cells) <= limits.GRID_POINTS:
        raise QueryError(
            f"That grid has {counted(len(cells), 'point')}, and must have 1 to "
            f"{limits.GRID_POINTS:,}. Choose another `cell`."
        )
    lat, lon = (cells * around.step).T
    centres = np.stack((lat, unwrapped(lon, 0)), axis=1).round(6)
    places = [context.places.point(*pair) for pair in centres.tolist()]
    return Points(
        "", [f"r{row}c{column}" for row, column in (cells - cells.min(axis=0)).tolist()], places
    )
