"""Reading transfers.txt: rules for transfers between stops, and in-seat transfers."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from planner import limits
from planner.engine.arrays import IntArray, Mask, first_of, ints, locate, ranges
from planner.engine.structures.buffers import NEVER
from planner.errors import FeedError
from planner.gtfs.read.fields import enum_value
from planner.gtfs.read.stop_times import StopTimes
from planner.model.feed import GUARANTEED, ORDINARY, StopIndex, TransferRules
from planner.tables.table import Table
from planner.tables.values import BLANK, INVALID, whole_number

# transfer_type
RECOMMENDED, TIMED, MINIMUM_TIME, FORBIDDEN, IN_SEAT, NOT_IN_SEAT = range(6)
MAX_TRANSFER_SECONDS = 30 * 24 * 3600


class TransferEnd(NamedTuple):
    """The from_ or the to_ columns, by row; -1 where one is blank."""

    stop: IntArray
    route: IntArray
    trip: IntArray


@dataclass(frozen=True)
class TransferRows:
    table: Table
    kind: IntArray  # by row: transfer_type
    start: TransferEnd
    end: TransferEnd

    def where(self, keep: Mask) -> TransferRows:
        start, end = (
            TransferEnd(*(column[keep] for column in side)) for side in (self.start, self.end)
        )
        return TransferRows(self.table.where(keep), self.kind[keep], start, end)


def read_transfers(
    table: Table, stops: dict[str, int], routes: dict[str, int], trips: dict[str, int]
) -> tuple[TransferRows, TransferRows]:
    """The rows about transfers between vehicles, and those about in-seat transfers."""
    indexes = {"stop": stops, "route": routes, "trip": trips}
    for end in ("from", "to"):
        for entity, index in indexes.items():
            name = f"{end}_{entity}_id"
            unknown = (table[name].looked_up(index) < 0) & ~table[name].is_blank()
            table = table.without(unknown, f"{name} is not a usable {entity} of the feed", name)
    kind = table["transfer_type"].parsed(enum_value)
    start, end_side = (
        TransferEnd(
            *(table[f"{end}_{entity}_id"].looked_up(index) for entity, index in indexes.items())
        )
        for end in ("from", "to")
    )
    is_transfer, is_in_seat = (
        (kind >= BLANK) & (kind < IN_SEAT),
        np.isin(kind, (IN_SEAT, NOT_IN_SEAT)),
    )
    has_stops = (start.stop >= 0) & (end_side.stop >= 0)
    has_trips = (start.trip >= 0) & (end_side.trip >= 0)
    table.report(
        "skipped", ~is_transfer & ~is_in_seat, "transfer_type is not 0 to 5", "transfer_type"
    )
    problem = "a rule for changes needs both stops"
    table.report("skipped", is_transfer & ~has_stops, problem, "from_stop_id", "to_stop_id")
    problem = "a rule for staying seated needs both trips"
    table.report("skipped", is_in_seat & ~has_trips, problem, "from_trip_id", "to_trip_id")
    rows = TransferRows(table, kind, start, end_side)
    return rows.where(is_transfer & has_stops), rows.where(is_in_seat & has_trips)


def trip_classes(rows: TransferRows, trip_count: int, route_count: int) -> IntArray:
    """By trip: its transfer class if a rule names the trip, or else 0. See `_classes`."""
    classes = np.zeros(trip_count, dtype=np.int32)
    for side in (rows.start, rows.end):
        classes[side.trip[side.trip >= 0]] = _classes(side, route_count)[side.trip >= 0]
    return classes


def transfer_rules(
    rows: TransferRows, index: StopIndex, times: StopTimes, route_count: int
) -> TransferRules:
    """One rule for each pair of platforms that a row covers, the most specific last."""
    _report_repeats(rows)
    # Before any station is expanded. A row that names a trip covers only where that calls.
    sizes = [
        np.where(side.trip < 0, _platform_count(side, index), 0) for side in (rows.start, rows.end)
    ]
    _check_count(int(sizes[0].astype(np.int64) @ sizes[1]), rows.table)
    order = np.argsort(_specificity(rows, index), kind="stable")
    from_first, from_stops = _platforms(rows.start, index, times)
    to_first, to_stops = _platforms(rows.end, index, times)
    from_count, to_count = np.diff(from_first)[order], np.diff(to_first)[order]
    pairs = from_count.astype(np.int64) * to_count
    names_trip = (rows.start.trip >= 0) | (rows.end.trip >= 0)
    problem = "a trip that it names does not call at its stop"
    unusable = order[(pairs == 0) & names_trip[order]]
    rows.table.report("skipped", unusable, problem, "from_trip_id", "to_trip_id")
    _check_count(int(pairs.sum()), rows.table)
    row, nth = np.repeat(order, pairs), ranges(np.zeros_like(pairs), pairs)
    across = np.repeat(to_count, pairs)
    return TransferRules(
        from_stop=from_stops[from_first[row] + nth // across],
        to_stop=to_stops[to_first[row] + nth % across],
        from_class=_classes(rows.start, route_count)[row],
        to_class=_classes(rows.end, route_count)[row],
        seconds=_seconds(rows)[row],
    )


def _report_repeats(rows: TransferRows) -> None:
    keys = np.stack((*rows.start, *rows.end))
    order = np.lexsort(keys)
    replaced = order[:-1][(keys[:, order[1:]] == keys[:, order[:-1]]).all(axis=0)]
    problem = "a later row has the same stops, routes and trips, and is used instead"
    rows.table.report("skipped", replaced, problem, "from_stop_id", "to_stop_id")


def _classes(side: TransferEnd, route_count: int) -> IntArray:
    """By row: 0 for any vehicle, 1 + route for a route, and the numbers after those for trips."""
    return ints(np.where(side.trip >= 0, 1 + route_count + side.trip, 1 + side.route))


def _specificity(rows: TransferRows, index: StopIndex) -> IntArray:
    """A trip counts for more than two routes, and a route for more than two platforms."""
    score = np.zeros(len(rows.kind), dtype=np.int32)
    for side in (rows.start, rows.end):
        score += np.where(side.trip >= 0, 9, np.where(side.route >= 0, 3, 0))
        score += ~_is_station(side.stop, index)
    return score


def _is_station(stop: IntArray, index: StopIndex) -> Mask:
    platform_count = np.diff(index.first_platform)[stop]
    is_station: Mask = platform_count > index.is_served[stop]
    return is_station


def _platform_count(side: TransferEnd, index: StopIndex) -> IntArray:
    """By row: the served stops that it names at this end."""
    in_station = np.diff(index.first_platform)[side.stop]
    return ints(np.maximum(in_station, index.is_served[side.stop]))


def _platforms(side: TransferEnd, index: StopIndex, times: StopTimes) -> tuple[IntArray, IntArray]:
    """For each row, the served stops it names at this end; with a trip, only those it calls at."""
    is_station = _is_station(side.stop, index)
    count = np.where(is_station, np.diff(index.first_platform)[side.stop], 1)
    row = np.repeat(np.arange(len(count)), count)
    at = ranges(np.where(is_station, index.first_platform[side.stop], 0), count)
    stop = np.where(is_station[row], index.platforms[at], side.stop[row])
    named = np.unique(side.trip[side.trip >= 0])
    lengths = np.diff(times.first)[named]
    calls = np.repeat(named.astype(np.int64), lengths) << 32
    calls |= times.stop[ranges(times.first[named], lengths)]
    is_called_at = locate(np.sort(calls), side.trip[row].astype(np.int64) << 32 | stop) >= 0
    keep = index.is_served[stop] & ((side.trip[row] < 0) | is_called_at)
    return first_of(row[keep], len(count)), ints(stop[keep])


def _check_count(count: int, table: Table) -> None:
    if count > limits.TRANSFER_RULES:
        raise FeedError(
            f"{table.files[0]} covers {count:,} pairs of platforms, past the limit of "
            f"{limits.TRANSFER_RULES:,}. Check that parent_station groups only real stations."
        )


def _seconds(rows: TransferRows) -> IntArray:
    given = rows.table["min_transfer_time"].parsed(whole_number)
    wrong = (rows.kind == MINIMUM_TIME) & ((given == INVALID) | (given > MAX_TRANSFER_SECONDS))
    problem = "min_transfer_time is not a number of seconds; read as blank"
    rows.table.report("repaired", wrong, problem, "min_transfer_time")
    is_given = (rows.kind == MINIMUM_TIME) & (given >= 0) & ~wrong
    kinds = [is_given, rows.kind == TIMED, rows.kind == FORBIDDEN]
    return ints(np.select(kinds, [given, GUARANTEED, NEVER], ORDINARY))
