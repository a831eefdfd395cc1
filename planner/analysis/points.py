"""Origins, destinations and opportunities."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from planner import limits
from planner.analysis.grid import Grid
from planner.analysis.inputs import columns
from planner.antimeridian import unwrapped
from planner.engine.arrays import Array, FloatArray
from planner.errors import FeedError, QueryError
from planner.journeys.access_egress import coordinate_walks
from planner.journeys.context import RoutingContext
from planner.journeys.search_options import SearchOptions
from planner.journeys.street_modes import CAR, LIMIT_OPTIONS, TRANSIT, StreetModes
from planner.notices import Notices
from planner.places.finder import Place
from planner.tables.table import Table
from planner.text import counted, printable, quoted
from planner.transfers.walk_router import WalkOptions

IDS_NAMED = 5


@dataclass(frozen=True)
class Points:
    label: str  # for messages; empty if the user did not choose these points
    ids: list[str]
    places: list[Place]
    table: Table | None = field(default=None, repr=False)  # the rows that they came from
    columns: tuple[str, ...] = ()  # of the table, beside the id and the position
    zones: Array | None = field(default=None, repr=False)  # the polygons that they stand for

    def frame(self) -> pd.DataFrame:
        stops = [place.stop for place in self.places]
        names = {"name": [stop.name for stop in stops]} if any(stop.id for stop in stops) else {}
        lat, lon = self.positions()
        return pd.DataFrame({"id": self.ids, **names, "lat": lat, "lon": lon})

    def with_own_columns(self, result: pd.DataFrame, rows: Array | None = None) -> pd.DataFrame:
        """Appends them. `rows` has the point of each row; without it, the polygons come too."""
        if self.table is None:
            return result
        for name in self.columns:
            is_taken = name in result or name == "geometry"
            values = columns.typed_column(self.table, name)
            result[f"origin_{name}" if is_taken else name] = (
                values if rows is None else values[rows]
            )
        return (
            result if self.zones is None or rows is not None else result.assign(geometry=self.zones)
        )

    def column(self, name: str) -> tuple[Table, str]:
        """The table, and its own spelling of a column's name."""
        if self.table is None:
            what = self.label or "points"
            raise FeedError(f"{quoted(name)} must be a column of a file of {what}. Give one.")
        return self.table, columns.required_column(self.table, name, self.columns)

    def weights(self, name: str | None, notices: Notices) -> FloatArray:
        """A column of numbers that are not negative; without a name, 1 for each point."""
        if name is None:
            return np.ones(len(self.ids))
        table, own = self.column(name)
        values = columns.counts_in(table, own, notices)
        columns.refuse_negative(table, own, values)
        return values

    def take(self, rows: Sequence[int]) -> Points:
        return Points(self.label, [self.ids[i] for i in rows], [self.places[i] for i in rows])

    def names(self) -> list[str]:
        """For messages: a stop's name, and else the id."""
        pairs = zip(self.ids, self.places, strict=True)
        return [place.stop.name if place.numbers or not self.label else own for own, place in pairs]

    def zone(self) -> str:
        """The time zone of the first point."""
        return self.places[0].stop.time_zone

    def positions(self) -> FloatArray:
        """[(lat, lon), point]."""
        return (
            np.array([(p.stop.lat, p.stop.lon) for p in self.places], dtype=float).reshape(-1, 2).T
        )


def places_at(context: RoutingContext, lat: FloatArray, lon: FloatArray) -> list[Place]:
    """Each is in the time zone of the nearest served stop, as a coordinate of a journey is."""
    feed, pairs = context.feed, zip(lat.tolist(), lon.tolist(), strict=True)
    served = feed.stop_index.northwards
    zones = feed.stops.zone[served]
    if not zones.any():
        return [context.places.point(*pair) for pair in pairs]
    stops, points = _on_sphere(feed.stops.lat[served], feed.stops.lon[served]), _on_sphere(lat, lon)
    chunks = np.array_split(points, len(points) * len(stops) // (1 << 22) + 1)
    nearest = np.concatenate([(chunk @ stops.T).argmax(axis=1) for chunk in chunks])
    return [
        context.places.point(*pair, feed.zones[zone])
        for pair, zone in zip(pairs, zones[nearest].tolist(), strict=True)
    ]


def _on_sphere(lat: FloatArray, lon: FloatArray) -> FloatArray:
    north, east = np.radians(lat), np.radians(lon)
    return np.stack((np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)), 1)


def some_of(names: Sequence[str]) -> str:
    more = f" and {len(names) - IDS_NAMED:,} more" * (len(names) > IDS_NAMED)
    return ", ".join(map(printable, names[:IDS_NAMED])) + more


def warn_out_of_reach(
    context: RoutingContext,
    points: Points,
    lost: Sequence[int],
    options: SearchOptions,
    notices: Notices,
) -> None:
    """`lost` are the points from which no served stop is in reach."""
    if not len(lost) or not points.label:
        return
    reach = options.max_access
    walk_router, rows = context.networks.walk_router(WalkOptions()), np.array(lost)
    lat, lon = points.positions()[:, rows]
    turned = walk_router.street_router.link(np.where(np.abs(lon) <= 90, lon, np.nan), lat)
    swapped = rows[np.unique(coordinate_walks(walk_router, turned, reach, True).start)].tolist()
    for which, problem in (
        (swapped, "seem to have latitude and longitude swapped"),
        (sorted(set(lost) - set(swapped)), _out_of_reach(options.streets)),
    ):
        if which:
            names = some_of([points.ids[i] for i in which])
            notices.add("points_out_of_reach", f"In {points.label}, these {problem}: {names}.")


def _out_of_reach(modes: StreetModes | None) -> str:
    if modes and modes.by != TRANSIT:
        return f"are too far from any way on the map (`by={modes.by}`)"
    ends = (modes.access, modes.egress) if modes else ()
    options = ["max_access", *(LIMIT_OPTIONS[mode] for mode in LIMIT_OPTIONS if mode in ends)]
    options += ["drop_off"] * bool(modes and CAR in ends and not modes.drop_off)
    return f"are out of reach of any stop (see {', '.join(f'`{name}`' for name in options)})"


def grid_points(context: RoutingContext, reach: float, size: float) -> Points:
    """The centre of every cell in reach of a stop."""
    stops, placed = context.feed.stops, context.feed.stop_index.northwards
    if not len(placed):
        raise QueryError("No stop has a position, so there is no grid. Give origins.")
    grid = Grid(stops.lat[placed], unwrapped(stops.lon[placed], stops.lon[placed[0]]), reach, size)
    cells = grid.cells()
    if not 0 < len(cells) <= limits.GRID_POINTS:
        raise QueryError(
            f"That grid has {counted(len(cells), 'point')}, and must have 1 to "
            f"{limits.GRID_POINTS:,}. Choose another `cell`."
        )
    lat, lon = (cells * grid.step).T
    ids = [f"r{row}c{column}" for row, column in (cells - cells.min(axis=0)).tolist()]
    return Points("", ids, places_at(context, lat.round(6), unwrapped(lon, 0).round(6)))
