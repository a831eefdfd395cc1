"""Reading the on-demand rows of stop_times.txt, with the timed rows of the same trips."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from planner.engine.arrays import FloatArray, IntArray, Mask, ints
from planner.gtfs.read.fields import enum_value, enum_values, with_known_ids
from planner.gtfs.read.files import Files
from planner.gtfs.read.on_demand.areas import Area, AreaIndex
from planner.gtfs.read.on_demand.booking_rules import read_booking_rules
from planner.gtfs.read.on_demand.hail_and_ride import HailSource, read_hail_and_ride
from planner.gtfs.read.on_demand.zones import stored_zones
from planner.gtfs.read.stop_times import CallRows
from planner.gtfs.read.trips import TripRows
from planner.model.on_demand import NOT_AVAILABLE, TELL_DRIVER, OnDemand, Windows
from planner.tables.table import Table
from planner.tables.values import BLANK, clock_seconds, numbers, whole_number

WINDOW = "start_pickup_drop_off_window", "end_pickup_drop_off_window"
PLACE = "location_id", "location_group_id", "stop_id"
MOST_FACTOR, MOST_OFFSET = 100, 86_400


class _Row(NamedTuple):
    """The fields of `Windows`."""

    trip: int
    area: int
    is_timed: bool
    start: int
    end: int
    pickup: int
    drop_off: int
    pickup_rule: int
    drop_off_rule: int
    factor: float
    offset: float


_BLANK_ROW = _Row(0, 0, False, 0, 0, 0, 0, 0, 0, 0.0, 0.0)  # gives empty columns their types


class OnDemandReader:
    """Call `take_rows`, then `add_calls`, then `finish`."""

    def __init__(
        self, files: Files, trips: TripRows, stop_ids: dict[str, int], services: dict[str, int]
    ) -> None:
        self._trips, self._stop_ids = trips, stop_ids
        self._index = AreaIndex(files, stop_ids)
        self._rules, self._rule_ids = read_booking_rules(files.read("booking_rules"), services)
        self._areas: dict[Area, int] = {}
        self._rows: dict[tuple[int, int], _Row] = {}  # by trip and stop_sequence
        self.trips = ints([])  # those with a usable on-demand row

    def take_rows(self, table: Table, has_frequencies: Mask) -> Table:
        """Keep the on-demand rows of stop_times.txt, and return the others."""
        is_own = self._is_on_demand(table)
        if not is_own.any():
            return table
        own = with_known_ids(table.where(is_own), "trip_id", self._trips.index, "trips.txt")
        repeats = has_frequencies[own["trip_id"].looked_up(self._trips.index)]
        own = own.without(repeats, "an on-demand row in a trip of frequencies.txt", "trip_id")
        unreadable = own["stop_sequence"].parsed(whole_number) < 0
        own = own.without(unreadable, "stop_sequence is not a whole number", "stop_sequence")
        self._add_windows(own.with_unique("trip_id", "stop_sequence"))
        self.trips = ints(sorted({trip for trip, _ in self._rows}))
        return table.where(~is_own)

    def _is_on_demand(self, table: Table) -> Mask:
        found = np.zeros(len(table), dtype=bool)
        for name in table.columns.keys() & WINDOW:
            found |= ~table[name].is_blank()
        if found.any():  # a stop with a time is an ordinary call, whatever else its row has
            found &= table["arrival_time"].is_blank() & table["departure_time"].is_blank()
        for name in table.columns.keys() & PLACE[:2]:
            found |= ~table[name].is_blank()
        if draft_ids := (self._index.zone_ids.keys() | self._index.groups) - self._stop_ids.keys():
            found |= table["stop_id"].looked_up(dict.fromkeys(draft_ids, 0)) == 0
        return found

    def _add_windows(self, table: Table) -> None:
        start, end = _window(table)
        problem = "the pickup and drop-off window is missing, unreadable, or ends before it starts"
        table = table.without((start < 0) | (end < start), problem, "trip_id", *WINDOW)
        ids = zip(*(table[name].texts() for name in PLACE), strict=True)
        areas = [self._index.find(*row) for row in ids]
        unknown = np.array([area is None for area in areas], dtype=bool)
        shown = [name for name in PLACE if name in table.columns]
        table = table.without(unknown, "no usable zone, location group or stop has its id", *shown)
        types = [enum_values(table, f"{end}_type", TELL_DRIVER) for end in ("pickup", "drop_off")]
        self._add(table, [area for area in areas if area], False, *_window(table), *types)

    def add_calls(self, rows: CallRows) -> None:
        """The calls of deviated routes that have times by now."""
        if not len(self.trips):
            return
        calls = rows.calls
        sequence = rows.table["stop_sequence"].parsed(whole_number)[calls.index]
        own = np.flatnonzero(np.isin(calls.trip, self.trips) & (calls.arrival >= 0))
        keys = zip(calls.trip[own].tolist(), sequence[own].tolist(), strict=True)
        own = own[np.array([key not in self._rows for key in keys], dtype=bool)]
        own = own[np.argsort(calls.index[own])]
        table = rows.table.where(np.isin(np.arange(len(rows.table)), calls.index[own]))
        types = [table[f"{end}_type"].parsed(enum_value) for end in ("pickup", "drop_off")]
        areas = [Area(stops=(stop,)) for stop in calls.stop[own].tolist()]
        self._add(table, areas, True, calls.arrival[own], calls.departure[own], *types)

    def _add(self, table: Table, areas: list[Area], is_timed: bool, *given: IntArray) -> None:
        """`given` are the columns from `start` to `drop_off`."""
        trip = table["trip_id"].looked_up(self._trips.index)
        rules = [self._rule(table, f"{end}_booking_rule_id") for end in ("pickup", "drop_off")]
        area = ints([self._areas.setdefault(area, len(self._areas)) for area in areas])
        columns = trip, area, np.full(len(table), is_timed), *given, *rules, *_durations(table, 60)
        rows = map(_Row, *(column.tolist() for column in columns))
        sequences = table["stop_sequence"].parsed(whole_number).tolist()
        for sequence, row in zip(sequences, rows, strict=True):
            self._rows[row.trip, sequence] = row

    def _rule(self, table: Table, name: str) -> IntArray:
        rule = table[name].looked_up(self._rule_ids)
        unknown = (rule < 0) & ~table[name].is_blank()
        table.report("repaired", unknown, f"{name} is not in booking_rules.txt", name)
        return rule

    def finish(self, source: HailSource) -> OnDemand | None:
        """None if no trip has an on-demand ride, or stops between its stops."""
        hail_and_ride = read_hail_and_ride(source, self._trips, self._rule)
        windows = self._windows()
        if not (len(windows.trip) or hail_and_ride):
            return None
        areas = self._index.stored([*self._areas], source.places.stops)
        return OnDemand(stored_zones(self._index.zones), areas, self._rules, windows, hail_and_ride)

    def _windows(self) -> Windows:
        rows = [self._rows[key] for key in sorted(self._rows)]
        usable = _trips_with_a_ride(rows)
        problem = (
            "no on-demand ride: it needs a row for the pickup and a later one for the drop-off"
        )
        idle = ints(sorted(set(self.trips.tolist()) - usable))
        self._trips.table.report("skipped", idle, problem, "trip_id")
        columns = zip(_BLANK_ROW, *(row for row in rows if row.trip in usable), strict=True)
        arrays = {name: np.array(own)[1:] for name, own in zip(_Row._fields, columns, strict=True)}
        arrays |= {name: ints(array) for name, array in arrays.items() if array.dtype.kind == "i"}
        for name, own, default in zip(
            ("factor", "offset"), _durations(self._trips.table, 1), (1, 0), strict=True
        ):
            of_trip = own[arrays["trip"]]
            given = np.where(np.isnan(of_trip), arrays[name], of_trip)
            arrays[name] = np.nan_to_num(given, nan=default)
        return Windows(**arrays)


def _window(table: Table) -> tuple[IntArray, IntArray]:
    """The draft form may give a zone an arrival and a departure time instead."""
    start, end = (table[name].parsed(clock_seconds) for name in WINDOW)
    arrival, departure = (
        table[name].parsed(clock_seconds) for name in ("arrival_time", "departure_time")
    )
    is_blank = (start == BLANK) & (end == BLANK)
    return ints(np.where(is_blank, arrival, start)), ints(np.where(is_blank, departure, end))


def _durations(table: Table, unit: int) -> tuple[FloatArray, FloatArray]:
    """By row: the safe factor and offset, else the mean ones, else NaN. `unit` is in seconds."""
    factor = offset = np.full(len(table), np.nan)
    for kind in ("mean", "safe"):
        times = _number(table, f"{kind}_duration_factor", MOST_FACTOR)
        plus = _number(table, f"{kind}_duration_offset", MOST_OFFSET // unit) * unit
        is_given = ~(np.isnan(times) & np.isnan(plus))
        factor = np.where(is_given, np.nan_to_num(times, nan=1), factor)
        offset = np.where(is_given, np.nan_to_num(plus), offset)
    return factor, offset


def _number(table: Table, name: str, most: int) -> FloatArray:
    if name not in table.columns:
        return np.full(len(table), np.nan)
    values = numbers(table[name])
    is_valid = (values >= 0) & (values <= most)
    wrong = ~is_valid & ~table[name].is_blank()
    table.report("repaired", wrong, f"{name} is not 0 to {most:,}; read as blank", name)
    return np.where(is_valid, values, np.nan)


def _trips_with_a_ride(rows: list[_Row]) -> set[int]:
    boards: set[int] = set()
    boards_on_demand: set[int] = set()
    usable = set()
    for row in rows:
        before = boards_on_demand if row.is_timed else boards
        if row.drop_off != NOT_AVAILABLE and row.trip in before:
            usable.add(row.trip)
        if row.pickup != NOT_AVAILABLE:
            boards.add(row.trip)
            if not row.is_timed:
                boards_on_demand.add(row.trip)
    return usable
