"""The files and columns that the planner reads, for one feed or several as one."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from planner.arguments import Progress
from planner.errors import FeedError
from planner.findings import Findings
from planner.gtfs.read.archive import LOCATIONS, Archive
from planner.gtfs.read.fares.columns import FARE_COLUMNS
from planner.gtfs.read.on_demand.columns import DURATION_COLUMNS, ON_DEMAND_COLUMNS, WINDOW_COLUMNS
from planner.gtfs.read.time_zones import customary_code_page
from planner.tables.decoding import Encoding, read_blocks
from planner.tables.reader import read_table
from planner.tables.table import Table

WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")


class Columns(NamedTuple):
    """The names of a file's columns, separated by spaces."""

    required: str
    optional: str = ""


COLUMNS = {
    "agency": Columns("agency_timezone", "agency_id agency_name agency_phone"),
    "stops": Columns(
        "stop_id",
        "stop_code stop_name stop_lat stop_lon location_type parent_station stop_timezone "
        "wheelchair_boarding platform_code stop_access zone_id",
    ),
    "routes": Columns(
        "route_id",
        "agency_id route_short_name route_long_name route_type route_color route_text_color "
        "continuous_pickup continuous_drop_off network_id",
    ),
    "calendar": Columns("service_id start_date end_date " + " ".join(WEEKDAYS)),
    "calendar_dates": Columns("service_id date exception_type"),
    "trips": Columns(
        "route_id service_id trip_id",
        "trip_headsign trip_short_name direction_id block_id shape_id wheelchair_accessible "
        f"bikes_allowed {DURATION_COLUMNS}",
    ),
    "stop_times": Columns(
        "trip_id stop_sequence",
        "stop_id arrival_time departure_time stop_headsign pickup_type drop_off_type "
        f"shape_dist_traveled timepoint continuous_pickup continuous_drop_off {WINDOW_COLUMNS}",
    ),
    "frequencies": Columns("trip_id start_time end_time headway_secs", "exact_times"),
    "transfers": Columns(
        "",
        "from_stop_id to_stop_id from_route_id to_route_id from_trip_id to_trip_id transfer_type "
        "min_transfer_time",
    ),
    "pathways": Columns(
        "from_stop_id to_stop_id pathway_mode is_bidirectional",
        "length traversal_time stair_count max_slope min_width",
    ),
    "shapes": Columns(
        "shape_id shape_pt_lat shape_pt_lon shape_pt_sequence", "shape_dist_traveled"
    ),
    "translations": Columns("translation", "table_name field_name record_id field_value trans_id"),
    "feed_info": Columns(
        "", "feed_publisher_name feed_lang feed_version feed_start_date feed_end_date"
    ),
    **{name: Columns(*columns) for name, columns in (FARE_COLUMNS | ON_DEMAND_COLUMNS).items()},
}
REQUIRED_FILES = ("agency", "stops", "routes", "trips", "stop_times")
# Journeys do not depend on these, so one that cannot be read is only reported.
NONESSENTIAL_FILES = ("shapes", "translations", "feed_info", *FARE_COLUMNS, *ON_DEMAND_COLUMNS)


class Member(NamedTuple):
    """One feed of a network."""

    name: str
    archive: Archive
    encoding: str | None


class Files:
    """Reads GTFS files as tables, and collects the findings.

    With several feeds, every id becomes `NAME:ID` and each table holds the rows of all.
    """

    def __init__(self, members: Sequence[Member], progress: Progress) -> None:
        self.members, self.findings = members, Findings()
        self.unreadable: set[str] = set()  # the labels of nonessential files
        self._progress = progress
        self.encodings = [self._encoding_for(member) for member in members]
        self._bytes_read = 0
        self._bytes = 1 + sum(m.archive.size(name) for m in members for name in COLUMNS)
        for member in members:
            self._check_files(member)

    def read(self, name: str) -> Table:
        tables = [self.read_member(i, name) for i in range(len(self.members))]
        return tables[0] if len(tables) == 1 else Table.joined(tables)

    @property
    def prefixes(self) -> list[str]:
        """By feed: what its ids begin with."""
        return [f"{member.name}:" if len(self.members) > 1 else "" for member in self.members]

    def label(self, member: Member, file: str) -> str:
        return file if len(self.members) == 1 else f"{member.name}/{file}"

    def _check_files(self, member: Member) -> None:
        archive = member.archive
        missing = [f"{name}.txt" for name in _required_files(archive) if not archive.has(name)]
        if not archive.has("calendar") and not archive.has("calendar_dates"):
            missing.append("calendar.txt or calendar_dates.txt")
        if missing:
            raise FeedError(f"{archive.label} has no {', '.join(missing)}. A GTFS feed needs that.")
        for file in archive.other_files(COLUMNS):
            self.findings.add("unused", self.label(member, file), "the file is not used")

    def _encoding_for(self, member: Member) -> Encoding:
        if member.encoding or not member.archive.has("agency"):
            return Encoding(member.encoding)
        zone, any_bytes = ["agency_timezone"], Encoding("latin-1")
        with member.archive.open("agency") as stream:
            file = self.label(member, "agency.txt")
            table = read_table(read_blocks(stream), file, zone, zone, Findings(), any_bytes)
        return Encoding(suspected=customary_code_page(table[zone[0]][0]) if len(table) else None)

    def read_member(self, number: int, name: str) -> Table:
        member = self.members[number]
        file = self.label(member, f"{name}.txt")
        if not member.archive.has(name):
            return Table.empty(file, self.findings)
        try:
            table = self._read_file(number, name, file)
        except FeedError as error:
            if name not in NONESSENTIAL_FILES:
                raise
            self.findings.add("skipped", file, "the file cannot be read", example=str(error))
            self.unreadable.add(file)
            return Table.empty(file, self.findings)
        if name in _required_files(member.archive) and not len(table):
            raise FeedError(f"{file} has no usable rows. {self._first_fault()}".strip())
        return table if len(self.members) == 1 else _with_prefix(table, self.prefixes[number])

    def _first_fault(self) -> str:
        faults = [finding for finding in self.findings.all() if finding.action == "skipped"]
        return str(faults[-1]) if faults else "A GTFS feed needs at least one."

    def _read_file(self, number: int, name: str, file: str) -> Table:
        required = COLUMNS[name].required.split()
        wanted = required + COLUMNS[name].optional.split()
        with self.members[number].archive.open(name) as stream:
            blocks = self._with_progress(read_blocks(stream), file)
            encoding = self.encodings[number]
            return read_table(blocks, file, wanted, required, self.findings, encoding)

    def _with_progress(self, blocks: Iterator[bytes], file: str) -> Iterator[bytes]:
        for block in blocks:
            self._bytes_read += len(block)
            self._progress(f"Reading {file}", self._bytes_read / self._bytes)
            yield block


def _required_files(archive: Archive) -> list[str]:
    """A feed with on-demand zones needs no stops."""
    return [name for name in REQUIRED_FILES if name != "stops" or not archive.has(LOCATIONS)]


def _with_prefix(table: Table, prefix: str) -> Table:
    def holds_ids(name: str) -> bool:
        return name == "parent_station" or (name.endswith("_id") and name != "direction_id")

    columns = {
        name: column.prefixed(prefix) if holds_ids(name) else column
        for name, column in table.columns.items()
    }
    return replace(table, columns=columns)
