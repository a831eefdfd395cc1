"""Reading a table of observed calls, and matching its rows to the timetable."""

from __future__ import annotations

import os
from collections.abc import Collection, Iterator
from datetime import datetime
from typing import Any
from zoneinfo import ZoneInfo

import numpy as np
import pyarrow as pa

from planner.analysis.inputs.layer import cell_text, column_named
from planner.analysis.inputs.reader import read_layer
from planner.analysis.observe import cells
from planner.analysis.observe.cells import BLANK, INVALID, Clock
from planner.engine.arrays import Array, IntArray, LongArray, Mask, ints, ranges
from planner.errors import FeedError
from planner.findings import Findings
from planner.local_paths import local_path
from planner.model.service_days import DAY
from planner.notices import Notices
from planner.realtime.delay_propagation import MAX_DELAY_SECONDS, MAX_EARLY_SECONDS
from planner.reliability.matching import SEVERAL, CallFinder, MatchedCalls
from planner.reliability.observed_day import ARRIVAL, DEPARTURE
from planner.tables.arrow import text_array, to_numpy
from planner.tables.header import plain_name
from planner.tables.table import Column, Table
from planner.tables.values import clock_seconds, dates, day_first_files, whole_number
from planner.text import printable

# Each column, and the other names that it may have.
COLUMNS = {
    "service_date": ("start_date", "date"),
    "trip_id": (),
    "start_time": (),
    "stop_sequence": (),
    "stop_id": (),
    "arrival_delay": (),
    "departure_delay": (),
    "delay": (),
    "actual_arrival": ("actual_arrival_time", "observed_arrival", "observed_arrival_time"),
    "actual_departure": ("actual_departure_time", "observed_departure", "observed_departure_time"),
    "cancelled": ("canceled", "is_cancelled", "is_canceled", "schedule_relationship"),
}
_ENDS = ("arrival", "departure")
# These may as well be planned times, so they are read only if no column above has times.
_PLAIN_TIMES = {f"actual_{end}": (f"{end}_time", end) for end in _ENDS}
_NAMES = [*COLUMNS, *(n for names in (*COLUMNS.values(), *_PLAIN_TIMES.values()) for n in names)]
_TIMES = ("arrival_delay", "departure_delay", "actual_arrival", "actual_departure", "delay")
_NEEDS = (
    "Observations need service_date, trip_id, stop_sequence or stop_id, and delays or actual times."
)


def read_calls(
    given: Any, finder: CallFinder, encoding: str | None, findings: Findings, notices: Notices
) -> MatchedCalls:
    """The rows that match. The others go into `findings`, by cause."""
    table = _table(given, encoding, notices)
    found = {own: column_named(table, own, *others) for own, others in COLUMNS.items()}
    plain = {own: column_named(table, *names) for own, names in _PLAIN_TIMES.items()}
    assumed = "" if any(map(found.get, _TIMES)) else " and ".join(filter(None, plain.values()))
    columns = {
        own: table[name] for own, name in (found | plain if assumed else found).items() if name
    }
    _check_columns(table.files[0], columns)
    own = Table(table.files, table.first, table.rows, columns, findings)
    matched = _Rows(own, finder).matched()
    if assumed and len(made := matched.take(matched.is_cancelled == 0).arrival_delay):
        if not made.any():
            raise FeedError(
                f"{table.files[0]}: {assumed} has only the planned times. Call the columns with "
                "the real ones actual_arrival and actual_departure."
            )
        notices.add("assumed_columns", f"{table.files[0]}: {assumed} is read as the actual time.")
    return matched


def _table(given: Any, encoding: str | None, notices: Notices) -> Table:
    try:
        return _parquet(given) or read_layer(given, "observations", _NAMES, encoding, notices).table
    except FeedError as error:
        where, found, _ = str(error).partition("the header has no column")
        raise FeedError(
            f"{where}the header has no known column. {_NEEDS}" if found else str(error)
        ) from None


def _check_columns(label: str, columns: Collection[str]) -> None:
    """A list of cancellations needs neither calls nor times."""
    needed: list[tuple[str, ...]] = [("service_date",), ("trip_id",)]
    if "cancelled" not in columns or any(name in columns for name in _TIMES):
        needed += [("stop_sequence", "stop_id"), _TIMES]
    for choice in needed:
        if not any(name in columns for name in choice):
            raise FeedError(f"{label} has no column {' or '.join(choice[:4])}. {_NEEDS}")


def _parquet(given: Any) -> Table | None:
    """Each distinct value becomes text once, as these files have millions of rows."""
    if not isinstance(given, str | os.PathLike) or local_path(given).suffix.lower() != ".parquet":
        return None
    import pyarrow.parquet as pq

    try:
        with local_path(given).open("rb") as stream:
            file, wanted = pq.ParquetFile(stream), {*map(plain_name, _NAMES)}
            names = [name for name in file.schema_arrow.names if plain_name(name) in wanted]
            columns = {name: _as_text(file.read([name]).column(0)) for name in names}
    except (OSError, pa.ArrowException):
        return None  # the general reader says what is wrong
    count = file.metadata.num_rows
    rows = ints(np.arange(1, count + 1))
    label = printable(os.fspath(given))
    return Table([label], ints([0, count]), rows, columns, Findings()) if count else None


def _as_text(column: pa.ChunkedArray) -> Column:
    if pa.types.is_dictionary(column.type):
        column = column.cast(column.type.value_type)
    coded = column.combine_chunks().dictionary_encode(null_encoding="encode")
    texts = [cell_text(value) for value in coded.dictionary.to_pylist()]
    return Column(to_numpy(coded.indices), text_array(texts))


class _Rows:
    """Each row that cannot be used is counted under the first cause that it meets."""

    def __init__(self, table: Table, finder: CallFinder) -> None:
        self.table, self.finder, self.schedule = table, finder, finder.schedule
        self.is_kept = np.ones(len(table), dtype=bool)

    def _skip(self, broken: Mask, problem: str, *shown: str) -> None:
        columns = [name for name in shown if name in self.table.columns]
        self.table.report("skipped", broken & self.is_kept, problem, *columns)
        self.is_kept &= ~broken

    def matched(self) -> MatchedCalls:
        table = self.table
        day = dates(table, "service_date", day_first_files((table, "service_date")))
        self._skip(day < 0, "no date such as 2026-03-04", "service_date")
        day = np.maximum(day, 2)
        run = self._network_trips()
        is_idle = ~self.finder.runs_on(run, day)
        self._skip(is_idle, "a trip that does not run on that date", "trip_id", "service_date")
        cancelled = table["cancelled"].parsed(cells.flag)
        self._skip(cancelled == INVALID, "cancelled is neither true nor false", "cancelled")
        is_whole = self.is_kept & (cancelled == 1)  # a cancellation that names no call
        for name in ("stop_sequence", "stop_id"):
            is_whole &= table[name].parsed(cells.is_missing) == 1
        self.is_kept &= ~is_whole
        position = self._positions(run)
        arrival, departure, stated = self._delays(day, run, position, cancelled == 1)
        calls = MatchedCalls(day, run, position, arrival, departure, cancelled, stated)
        length = self.finder.length[run[is_whole]]
        whole = calls.take(np.repeat(np.flatnonzero(is_whole), length))
        whole = whole._replace(position=ranges(0 * length, length))
        return MatchedCalls.joined([whole, calls.take(self.is_kept)])

    def _looked_up(self, name: str, index: dict[str, int]) -> IntArray:
        column = self.table[name]
        found = column.by_row(self.finder.numbers(index, column.distinct))
        self._skip(found == SEVERAL, f"a {name} that several feeds have; write FEED:ID", name)
        return found

    def _network_trips(self) -> IntArray:
        trip = self._looked_up("trip_id", self.schedule.trips)
        self._skip(trip < 0, "a trip that the feed lacks", "trip_id")
        start = self.table["start_time"].parsed(clock_seconds)
        run = self.finder.network_trips(trip, start)
        has_runs = (run < 0) & (self.finder.run_count[trip] > 1)
        self._skip(has_runs & (start < 0), "a trip with frequencies, and no start_time", "trip_id")
        self._skip(has_runs, "no run of the trip has that start_time", "trip_id", "start_time")
        self._skip(run < 0, "a trip that the import skipped", "trip_id")
        return ints(np.maximum(run, 0))

    def _positions(self, run: IntArray) -> IntArray:
        """Where stop_sequence and stop_id disagree, the stop is believed."""
        finder, station = self.finder, self.finder.feed.stops.station
        position = finder.by_sequence(run, self.table["stop_sequence"].parsed(whole_number))
        stop = self._looked_up("stop_id", self.schedule.stops)
        has_stop = self.table["stop_id"].parsed(cells.is_missing) == 0
        self._skip(has_stop & (stop < 0), "a stop that the feed lacks", "stop_id")
        differs = (position < 0) | (station[finder.stop_at(run, position)] != station[stop])
        rows = has_stop & differs & self.is_kept
        position[rows] = finder.by_stop(run[rows], stop[rows])
        shown = "trip_id", "stop_sequence", "stop_id"
        self._skip(position == SEVERAL, "a stop on a loop, without its stop_sequence", *shown)
        self._skip(position < 0, "a call that the trip does not make", *shown)
        return ints(np.maximum(position, 0))

    def _delays(
        self, day: IntArray, run: IntArray, position: IntArray, is_cancelled: Mask
    ) -> list[IntArray]:
        """If one of the two is missing, the other serves for both. Last comes `stated`."""
        planned = self.finder.planned(run, position)
        one, other = (
            self._delay(end, day, run, position, time)
            for end, time in zip(_ENDS, planned, strict=True)
        )
        delays = [np.where(one == BLANK, other, one), np.where(other == BLANK, one, other)]
        delays = [np.where(is_cancelled, 0, own) for own in delays]
        shown = _TIMES
        least, most = np.minimum(*delays), np.maximum(*delays)
        self._skip(least == BLANK, "neither a delay nor an actual time", "trip_id")
        self._skip(least == INVALID, "no delay such as 300 or 0:05:00, or no time", *shown)
        is_far = (least < -MAX_EARLY_SECONDS) | (most > MAX_DELAY_SECONDS)
        self._skip(is_far, "over two days late or 12 hours early", *shown)
        return [*map(ints, delays), ints(ARRIVAL * (one != BLANK) + DEPARTURE * (other != BLANK))]

    def _delay(
        self, end: str, day: IntArray, run: IntArray, position: IntArray, planned: IntArray
    ) -> IntArray:
        name = f"{end}_delay" if f"{end}_delay" in self.table.columns else "delay"
        has_thousands = cells.has_thousands_marks(self.table[name].distinct)
        delay = self.table[name].parsed(lambda text: cells.delay_seconds(text, has_thousands))
        column = self.table[f"actual_{end}"]
        rows = np.flatnonzero((delay == BLANK) & self.is_kept & ~column.is_blank())
        if not len(rows):
            return delay
        clock, seconds = np.array([*map(cells.actual_time, column.distinct)])[column.codes[rows]].T
        due = self._day_starts(day[rows], run[rows]) + planned[rows]
        zone = self.finder.feed.stops.zone[self.finder.stop_at(run[rows], position[rows])]
        on_the_clock = seconds - planned[rows]
        by_clock = [
            BLANK,
            INVALID,
            np.where(seconds < DAY, (on_the_clock + DAY // 4) % DAY - DAY // 4, on_the_clock),
            self._local_delays(seconds, due, zone) if Clock.LOCAL in clock else 0,
            seconds - due,
        ]
        found = np.choose(clock, by_clock)  # type: ignore[arg-type]
        delay[rows] = np.where(clock > Clock.INVALID, found.clip(-100 * DAY, 100 * DAY), found)
        return delay

    def _day_starts(self, day: IntArray, run: IntArray) -> LongArray:
        route = self.finder.network.pattern_line[self.schedule.pattern_of[run]]
        pairs, row = _distinct_pairs(route, day)
        return np.array([self.schedule.day_start(*pair) for pair in pairs], dtype=np.int64)[row]

    def _local_delays(self, local: LongArray, due: LongArray, zone: IntArray) -> LongArray:
        """Where the clocks change in between, the offset is the one at the actual time."""
        delay = local - self._offsets(due, zone) - due
        later: LongArray = local - self._offsets(due + delay.clip(-DAY, 3 * DAY), zone) - due
        return later

    def _offsets(self, moment: LongArray, zone: IntArray) -> LongArray:
        zones = [*map(ZoneInfo, self.finder.feed.zones)]
        pairs, row = _distinct_pairs(zone, np.maximum(moment, 0) // 900)
        offsets = (datetime.fromtimestamp(at * 900, zones[own]).utcoffset() for own, at in pairs)
        return np.array([one.total_seconds() if one else 0 for one in offsets], np.int64)[row]


def _distinct_pairs(one: Array, other: Array) -> tuple[Iterator[tuple[int, int]], Array]:
    """The distinct pairs of numbers from 0, and each row's index among them."""
    keys, row = np.unique(one.astype(np.int64) << 32 | other, return_inverse=True)
    return zip((keys >> 32).tolist(), (keys & 0xFFFFFFFF).tolist(), strict=True), row
