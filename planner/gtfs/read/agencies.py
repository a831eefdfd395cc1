"""Reading agency.txt."""

from __future__ import annotations

from dataclasses import dataclass

from planner.engine.arrays import IntArray
from planner.errors import FeedError
from planner.gtfs.read.time_zones import TimeZones
from planner.tables.table import Table
from planner.text import quoted


@dataclass(frozen=True)
class Agencies:
    index: dict[str, int]  # from agency_id to the agency
    ids: list[str]  # by agency
    names: list[str]
    phones: list[str]
    zone: IntArray  # by agency: into `TimeZones.names`
    first: IntArray  # by feed, and one more: its first agency


def read_agencies(table: Table, zones: TimeZones) -> Agencies:
    zone = table["agency_timezone"].parsed(zones.number)
    unknown = zone < 0
    for file, start, end in zip(table.files, table.first, table.first[1:], strict=False):
        feed_zones = zone[start:end]
        if not (feed_zones >= 0).any():
            raise FeedError(
                f"{file}, row {table.rows[start]}: agency_timezone "
                f"{quoted(table['agency_timezone'][start])} is not a time zone, so no time can be "
                "read. Write one such as Europe/Berlin or America/New_York."
            )
        feed_zones[feed_zones < 0] = feed_zones[feed_zones >= 0][0]
    table.report("repaired", unknown, "unknown time zone; the feed's is used", "agency_timezone")
    table.where(~table["agency_id"].is_blank()).with_unique("agency_id")
    ids = table["agency_id"].texts()
    index = {text: i for i, text in reversed(list(enumerate(ids))) if text}
    names, phones = table["agency_name"].texts(), table["agency_phone"].texts()
    return Agencies(index, ids, names, phones, zone, table.first)
