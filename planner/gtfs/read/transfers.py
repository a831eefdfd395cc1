"""transfers.txt: rules for changes, and links between trips."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from planner import limits
from planner.engine.arrays import IntArray, Mask, first_of, ints, locate, ranges
from planner.engine.structures.buffers import NEVER
from planner.errors import FeedError
from planner.gtfs.read.fields import code_number
from planner.gtfs.read.stop_times import StopTimes
from planner.model.feed import ORDINARY, StopIndex, TransferRules
from planner.tables.table import Table
from planner.tables.values import BLANK, INVALID, whole_number

RECOMMENDED, TIMED, MINIMUM_TIME, FORBIDDEN, IN_SEAT, NOT_IN_SEAT = range(6)
LONGEST_CHANGE = 30 * 24 * 3600


class Side(NamedTuple):
    """What the rows name at one end; -1 where they leave it blank."""

    stop: IntArray
    route: IntArray
    trip: IntArray


@dataclass(frozen=True)
class TransferRows:
    table: Table
    kind: IntArray
    start: Side
    end: Side

    def where(self, keep: Mask) -> TransferRows:
        start, end = (Side(*(column[keep] for column in side)) for side in (self.start, self.end))
        return TransferRows(self.table.where(keep), self.kind[keep], start, end)


def read_transfers(
    table: Table, stops: dict[str, int], routes: dict[str, int], trips: dict[str, int]
) -> tuple[TransferRows, TransferRows]:
    """The rows about changes, and those about staying seated."""
    indexes = {"stop": stops, "route": routes, "trip": trips}
    for end in ("from", "to"):
        for thing, index in indexes.items():
            name = f"{end}_{thing}_id"
            unknown = (table[name].looked_up(index) < 0) & ~table[name].is_blank()
            table = table.without(unknown, f"{name} is not a usable {thing} of the feed", name)
    kind = table["transfer_type"].parsed(code_number)
    start, end_side = (
        Side(*(table[f"{end}_{thing}_id"].looked_up(index) for thing, index in indexes.items()))
        for end in ("from", "to")
    )
    is_change, is_link = (kind >= BLANK) & (kind < IN_SEAT), np.isin(kind, (IN_SEAT, NOT_IN_SEAT))
    has_stops = (start.stop >= 0) & (end_side.stop >= 0)
    has_trips = (start.trip >= 0) & (end_side.trip >= 0)
    table.report("skipped", ~is_change & ~is_link, "transfer_type is not 0 to 5", "transfer_type")
    problem = "a rule for changes needs both stops"
    table.report("skipped", is_change & ~has_stops, problem, "from_stop_id", "to_stop_id")
    problem = "a rule for staying seated needs both trips"
    table.report("skipped", is_link & ~has_trips, problem, "from_trip_id", "to_trip_id")
    rows = TransferRows(table, kind, start, end_side)
    return rows.where(is_change & has_stops), rows.where(is_link & has_trips)


def trip_classes(rows: TransferRows, trip_count: int, route_count: int) -> IntArray:
    """By trip: the class by which rules single it out, or 0."""
    classes = np.zeros(trip_count, dtype=np.int32)
    for side in (rows.start, rows.end):
        classes[side.trip[side.trip >= 0]] = _classes(side, route_count)[side.trip >= 0]
    return classes


def transfer_rules(
    rows: TransferRows, index: StopIndex, times: StopTimes, route_count: int
) -> TransferRules:
    """One rule for each pair of platforms that a row covers, the most binding last."""
    _report_repeats(rows)
    order = np.argsort(_specificity(rows, index), kind="stable")
    from_first, from_stops = _platforms(rows.start, index, times)
    to_first, to_stops = _platforms(rows.end, index, times)
    from_count, to_count = np.diff(from_first)[order], np.diff(to_first)[order]
    pairs = from_count.astype(np.int64) * to_count
    names_trip = (rows.start.trip >= 0) | (rows.end.trip >= 0)
    problem = "a trip that it names does not call at its stop"
    void = order[(pairs == 0) & names_trip[order]]
    rows.table.report("skipped", void, problem, "from_trip_id", "to_trip_id")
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
    overruled = order[:-1][(keys[:, order[1:]] == keys[:, order[:-1]]).all(axis=0)]
    problem = "a later row has the same stops, routes and trips, and is used instead"
    rows.table.report("skipped", overruled, problem, "from_stop_id", "to_stop_id")


def _classes(side: Side, route_count: int) -> IntArray:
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


def _platforms(side: Side, index: StopIndex, times: StopTimes) -> tuple[IntArray, IntArray]:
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
    wrong = (rows.kind == MINIMUM_TIME) & ((given == INVALID) | (given > LONGEST_CHANGE))
    problem = "min_transfer_time is not a number of seconds; read as blank"
    rows.table.report("repaired", wrong, problem, "min_transfer_time")
    is_given = (rows.kind == MINIMUM_TIME) & (given >= 0) & ~wrong
    kinds = [is_given, rows.kind == TIMED, rows.kind == FORBIDDEN]
    return ints(np.select(kinds, [given, 0, NEVER], ORDINARY))
