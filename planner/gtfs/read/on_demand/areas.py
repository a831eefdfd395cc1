"""What on-demand rows can name: zones, location groups and stops."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache
from itertools import chain
from typing import NamedTuple

import numpy as np
import shapely

from planner.engine.arrays import IntArray, ints, offsets
from planner.gtfs.read.fields import with_known_ids
from planner.gtfs.read.files import Files
from planner.gtfs.read.on_demand.zones import read_zones, unswapped
from planner.model.feed import PLATFORM, Stops
from planner.model.on_demand import ServiceAreas
from planner.tables.table import Table


class Area(NamedTuple):
    zones: tuple[int, ...] = ()
    stops: tuple[int, ...] = ()


class AreaIndex:
    """The draft form puts any id in stop_id, and lists a group's members in its own file."""

    def __init__(self, files: Files, stop_ids: dict[str, int]) -> None:
        self._files = files
        self.zones, self.zone_ids = read_zones(files)
        self._stop_ids = stop_ids
        self.groups: dict[str, Area] = {}
        groups = files.read("location_groups")
        groups = groups.without(groups["location_group_id"].is_blank(), "no location_group_id")
        self._add_members(groups, "location_group_id", "location_id")
        known = dict.fromkeys(self.groups, 0)
        members = files.read("location_group_stops")
        members = with_known_ids(members, "location_group_id", known, "location_groups.txt")
        self._add_members(members, "location_group_id", "stop_id")

    def _add_members(self, table: Table, group_column: str, member_column: str) -> None:
        members: dict[str, list[Area]] = {}
        unknown = np.zeros(len(table), dtype=bool)
        rows = zip(table[group_column].texts(), table[member_column].texts(), strict=True)
        for row, (group, member) in enumerate(rows):
            area = self._stop(member) or self._zone(member)
            unknown[row] = bool(member) and area is None
            members.setdefault(group, [self.groups.get(group, Area())]).append(area or Area())
        table.report("skipped", unknown, f"{member_column} is no known stop or zone", member_column)
        for group, areas in members.items():
            zones, stops = (sorted(set(chain(*own))) for own in zip(*areas, strict=True))
            self.groups[group] = Area(tuple(zones), tuple(stops))

    def _stop(self, text: str) -> Area | None:
        return Area(stops=(stop,)) if (stop := self._stop_ids.get(text, -1)) >= 0 else None

    def _zone(self, text: str) -> Area | None:
        return Area(zones=(zone,)) if (zone := self.zone_ids.get(text, -1)) >= 0 else None

    def find(self, location: str, group: str, stop: str) -> Area | None:
        """From the three id columns of a row of stop_times.txt."""
        if location or group:
            return self._zone(location) if location else self.groups.get(group)
        return self._stop(stop) or self._zone(stop) or self.groups.get(stop)

    def stored(self, areas: Sequence[Area], stops: Stops) -> ServiceAreas:
        """It also mends `zones` by the positions of the stops."""
        self.zones = [unswapped(zone, stops, self._files) for zone in self.zones]

        @cache
        def stops_in(zone: int) -> list[int]:
            inside = np.zeros(len(stops.lat), dtype=bool)
            for polygon in self.zones[zone].shape.geoms:
                inside |= shapely.intersects_xy(polygon, stops.lon, stops.lat)
            found: list[int] = np.flatnonzero(inside & (stops.kind == PLATFORM)).tolist()
            return found

        return ServiceAreas(
            *_grouped([area.zones for area in areas]),
            *_grouped([area.stops for area in areas]),
            *_grouped([sorted(set(chain(*map(stops_in, area.zones)))) for area in areas]),
        )


def _grouped(groups: Sequence[Sequence[int]]) -> tuple[IntArray, IntArray]:
    return offsets([len(group) for group in groups]), ints([*chain.from_iterable(groups)])
