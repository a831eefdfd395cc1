"""Stations that stops name as their parent but that have no row, as in feeds cut by a tool."""

from __future__ import annotations

import numpy as np

from planner.engine.arrays import Array, ints
from planner.geo import great_circle
from planner.model.feed import STATION, Stops
from planner.model.texts import Texts
from planner.tables.table import Table

# Stops farther apart share a filler such as "0" or "NULL", not a station.
WIDEST_STATION = 1_000


def with_implied_stations(
    table: Table, stops: Stops, index: dict[str, int]
) -> tuple[Stops, dict[str, int]]:
    named = table["parent_station"]
    is_orphan = (named.looked_up(index) < 0) & ~named.is_blank()
    orphans = np.flatnonzero(is_orphan & (stops.kind != STATION))
    _, first, family = np.unique(named.codes[orphans], return_index=True, return_inverse=True)
    eldest = orphans[first][family]
    apart = great_circle(
        stops.lat[orphans], stops.lon[orphans], stops.lat[eldest], stops.lon[eldest]
    )
    adopted = orphans[~np.isin(family, family[apart > WIDEST_STATION])]
    is_orphan[adopted] = False
    shown, problem = ("stop_id", "parent_station"), "parent_station is not in stops.txt"
    table.report("repaired", adopted, f"{problem}; a station is made from its stops", *shown)
    table.report("repaired", is_orphan, f"{problem}; read as blank", *shown)
    if not len(adopted):
        return stops, index
    _, first, family = np.unique(named.codes[adopted], return_index=True, return_inverse=True)
    ids = [named[stop] for stop in adopted[first]]
    added = {text: len(index) + number for number, text in enumerate(ids)}
    return _extended(stops, ids, adopted[first], adopted, len(index) + family), index | added


def _extended(
    stops: Stops, ids: list[str], models: Array, children: Array, parents: Array
) -> Stops:
    """Each new station takes its name, position and zone from its model."""
    count, blanks = len(stops.lat), [""] * len(ids)
    parent = ints(np.append(stops.parent, [-1] * len(ids)))
    top = np.arange(len(parent), dtype=np.int32)
    parent[children] = top[children] = parents
    return Stops(
        id=Texts.of([*stops.id, *ids]),
        code=Texts.of([*stops.code, *blanks]),
        name=Texts.of([*stops.name, *(stops.name[model] for model in models)]),
        platform=Texts.of([*stops.platform, *blanks]),
        lat=np.append(stops.lat, stops.lat[models]),
        lon=np.append(stops.lon, stops.lon[models]),
        kind=np.append(stops.kind, np.full(len(ids), STATION, dtype=np.uint8)),
        parent=parent,
        station=np.append(top[stops.station], top[count:]),
        zone=np.append(stops.zone, stops.zone[models]),
        no_wheelchair=np.append(stops.no_wheelchair, np.zeros(len(ids), dtype=bool)),
    )
