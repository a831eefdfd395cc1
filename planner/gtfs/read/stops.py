"""Reading stops.txt."""

from __future__ import annotations

import re

import numpy as np

from planner.engine.arrays import FloatArray, IntArray, Mask, ints
from planner.errors import FeedError
from planner.geo import great_circle
from planner.gtfs.read.agencies import Agencies
from planner.gtfs.read.fields import enum_values, index_of, texts, with_unique_id
from planner.gtfs.read.implied_stations import MAX_STATION_METRES, with_implied_stations
from planner.gtfs.read.time_zones import TimeZones
from planner.model.feed import BOARDING_AREA, ENTRANCE, PLATFORM, STATION, Stops
from planner.model.texts import Texts
from planner.tables.table import Table
from planner.tables.values import numbers


def read_stops(table: Table, agencies: Agencies, zones: TimeZones) -> tuple[Stops, dict[str, int]]:
    table = with_unique_id(table, "stop_id")
    index = index_of(table, "stop_id")
    kind = enum_values(table, "location_type", BOARDING_AREA)
    _refuse_split_positions(table)
    parent = _parents(table, index, kind)
    station = _stations(parent)
    lat, lon = _positions(table, kind, parent)
    wheelchair = enum_values(table, "wheelchair_boarding", 2)
    ids, names = table["stop_id"].texts(), table["stop_name"].texts()
    stops = Stops(
        id=Texts.of(ids),
        code=texts(table, "stop_code"),
        name=Texts.of(name or names[station[i]] or ids[i] for i, name in enumerate(names)),
        platform=texts(table, "platform_code"),
        lat=lat,
        lon=lon,
        kind=kind.astype(np.uint8),
        parent=parent,
        station=station,
        zone=_zones(table, station, agencies, zones),
        no_wheelchair=np.where(wheelchair == 0, wheelchair[station], wheelchair) == 2,
    )
    return with_implied_stations(table, stops, index)


def _refuse_split_positions(table: Table) -> None:
    """Unquoted decimal commas make `50,123,8,456` a latitude of 50 and a longitude of 123."""
    lats, lons = table["stop_lat"], table["stop_lon"]
    if not all(re.fullmatch(r"-?\d*", text) for text in lats.distinct):
        return
    is_fraction = lons.parsed(lambda text: bool(re.fullmatch(r"0\d+|[2-9]\d\d|\d{4,}", text))) > 0
    if is_fraction.any():
        at = int(is_fraction.argmax())
        raise FeedError(
            f"{table.files[table.file_numbers()[at]]}, row {table.rows[at]}: the position "
            f"{lats[at]},{lons[at]} looks like one number cut at a decimal comma. Write positions "
            "with decimal points, or put them in quotes."
        )


def _parents(table: Table, index: dict[str, int], kind: IntArray) -> IntArray:
    parent = table["parent_station"].looked_up(index)
    # Feeds often leave a station's location_type blank, so any stop without a parent may be one.
    parent_is_top = (parent[parent] < 0) | (parent[parent] == parent) | (kind[parent] == STATION)
    under_platform = (kind == BOARDING_AREA) & (kind[parent] == PLATFORM)
    fits = (parent_is_top | under_platform) & (kind != STATION) & (parent != np.arange(len(table)))
    lat, lon = numbers(table["stop_lat"]), numbers(table["stop_lon"])
    is_far = great_circle(lat, lon, lat[parent], lon[parent]) > MAX_STATION_METRES
    fits &= ~is_far | (kind[parent] == STATION)
    problem = "parent_station cannot be this stop's parent; read as blank"
    table.report("repaired", (parent >= 0) & ~fits, problem, "stop_id", "parent_station")
    return ints(np.where(fits, parent, -1))


def _stations(parent: IntArray) -> IntArray:
    above = ints(np.where(parent < 0, np.arange(len(parent)), parent))
    return above[above]


def _positions(table: Table, kind: IntArray, parent: IntArray) -> tuple[FloatArray, FloatArray]:
    lat, lon = numbers(table["stop_lat"]), numbers(table["stop_lon"])
    missing = ~((np.abs(lat) <= 90) & (np.abs(lon) <= 180)) | ((lat == 0) & (lon == 0))
    for degrees in (lat, lon):
        degrees[missing] = np.nan
        fill_positions(degrees, missing, parent)
    is_required, is_unknown = missing & (kind <= ENTRANCE), np.isnan(lat)
    shown = ("stop_id", "stop_lat", "stop_lon")
    table.report(
        "repaired",
        is_required & ~is_unknown,
        "no usable position; another in its station is used",
        *shown,
    )
    problem = "no usable position; vehicles call there, but no walk leads to it"
    table.report("skipped", is_required & is_unknown, problem, *shown)
    return lat, lon


def fill_positions(degrees: FloatArray, missing: Mask, parent: IntArray) -> None:
    """A station takes the position of a stop in it, and a stop that of its parent."""
    placed_children = np.flatnonzero(~missing & (parent >= 0) & missing[parent])
    degrees[parent[placed_children]] = degrees[placed_children]
    unplaced = np.flatnonzero(np.isnan(degrees) & (parent >= 0))
    degrees[unplaced] = degrees[parent[unplaced]]


def _zones(table: Table, station: IntArray, agencies: Agencies, zones: TimeZones) -> IntArray:
    given = table["stop_timezone"].parsed(zones.number)
    unknown = (given < 0) & ~table["stop_timezone"].is_blank()
    table.report("repaired", unknown, "unknown time zone; the agency's is used", "stop_timezone")
    # GTFS gives a platform its station's zone, whatever its own.
    zone = given[station]
    return ints(np.where(zone >= 0, zone, agencies.zone[agencies.first[table.file_numbers()]]))
