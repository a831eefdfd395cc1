"""Stations that stops name as their parent but that have no row, as in feeds cut by a tool."""

from __future__ import annotations

import numpy as np

from planner.engine.arrays import Array, ints
from planner.geo import great_circle
from planner.model.feed import STATION, Stops
from planner.model.texts import Texts
from planner.tables.table import Table

# Stops that are farther apart share a placeholder such as "0" or "NULL", not a station.
MAX_STATION_METRES = 1_000


def with_implied_stations(
    table: Table, stops: Stops, index: dict[str, int]
) -> tuple[Stops, dict[str, int]]:
    parent_ids = table["parent_station"]
    lacks_parent = (parent_ids.looked_up(index) < 0) & ~parent_ids.is_blank()
    children = np.flatnonzero(lacks_parent & (stops.kind != STATION))
    _, first, group = np.unique(parent_ids.codes[children], return_index=True, return_inverse=True)
    first_child = children[first][group]
    metres = great_circle(
        stops.lat[children], stops.lon[children], stops.lat[first_child], stops.lon[first_child]
    )
    grouped = children[~np.isin(group, group[metres > MAX_STATION_METRES])]
    lacks_parent[grouped] = False
    shown, problem = ("stop_id", "parent_station"), "parent_station is not in stops.txt"
    table.report("repaired", grouped, f"{problem}; a station is made from its stops", *shown)
    table.report("repaired", lacks_parent, f"{problem}; read as blank", *shown)
    if not len(grouped):
        return stops, index
    _, first, group = np.unique(parent_ids.codes[grouped], return_index=True, return_inverse=True)
    ids = [parent_ids[stop] for stop in grouped[first]]
    added = {text: len(index) + number for number, text in enumerate(ids)}
    return _extended(stops, ids, grouped[first], grouped, len(index) + group), index | added


def _extended(
    stops: Stops, ids: list[str], templates: Array, children: Array, parents: Array
) -> Stops:
    """With the new stations, each with the name, position and time zone of its template stop."""
    count, blanks = len(stops.lat), [""] * len(ids)
    parent = ints(np.append(stops.parent, [-1] * len(ids)))
    top = np.arange(len(parent), dtype=np.int32)
    parent[children] = top[children] = parents
    return Stops(
        id=Texts.of([*stops.id, *ids]),
        code=Texts.of([*stops.code, *blanks]),
        name=Texts.of([*stops.name, *(stops.name[template] for template in templates)]),
        platform=Texts.of([*stops.platform, *blanks]),
        lat=np.append(stops.lat, stops.lat[templates]),
        lon=np.append(stops.lon, stops.lon[templates]),
        kind=np.append(stops.kind, np.full(len(ids), STATION, dtype=np.uint8)),
        parent=parent,
        station=np.append(top[stops.station], top[count:]),
        zone=np.append(stops.zone, stops.zone[templates]),
        no_wheelchair=np.append(stops.no_wheelchair, np.zeros(len(ids), dtype=bool)),
    )
