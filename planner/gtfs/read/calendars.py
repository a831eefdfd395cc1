"""Reading calendar.txt and calendar_dates.txt."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass, replace
from datetime import date

import numpy as np

from planner.engine.arrays import Array, ByteArray, IntArray, Mask, ints, offsets, ranges
from planner.gtfs.read.fields import SKIPPED, enum_value, enum_values
from planner.gtfs.read.files import WEEKDAYS
from planner.tables.table import Table
from planner.tables.values import dates, day_first_files

ADDED, REMOVED = 1, 2
# Queries look a few weeks either side of their date, which `datetime` must be able to hold.
FIRST_DAY, LAST_DAY = date(1900, 1, 1).toordinal(), date(9998, 12, 31).toordinal()


@dataclass(frozen=True)
class Services:
    """The services and their dates. `Calendar` explains periods and day types."""

    index: dict[str, int]  # from service_id to the service, or SKIPPED
    period_start: IntArray  # by period: an ordinal date
    first_type: IntArray  # by period: its first day type
    days: ByteArray  # [service, day type], packed into bits along the day types
    type_count: int
    first_day: IntArray  # by service: an ordinal date, which is after last_day if it never runs
    last_day: IntArray


def read_services(weekly: Table, exceptions: Table) -> Services:
    named = weekly["service_id"].distinct + exceptions["service_id"].distinct
    day_first = day_first_files((weekly, "start_date"), (weekly, "end_date"), (exceptions, "date"))
    weekly, start, end = _read_calendar(weekly, day_first)
    exceptions, day, is_added = _read_calendar_dates(exceptions, day_first)
    usable = dict.fromkeys(weekly["service_id"].texts() + _used_values(exceptions, "service_id"))
    index = dict.fromkeys(filter(None, named), SKIPPED) | {name: i for i, name in enumerate(usable)}
    service = exceptions["service_id"].looked_up(index)

    period_start = ints(np.unique(np.concatenate(([0], start, end + 1, day, day + 1))))
    lengths = np.minimum(np.diff(period_start, append=LAST_DAY + 9), 7)
    sample_days = ranges(period_start, lengths)
    days = np.zeros((len(usable), (len(sample_days) + 7) // 8), dtype=np.uint8)
    weekly_service = weekly["service_id"].looked_up(index)
    _mark_weeks(days, weekly_service, sample_days, weekly, start, end)
    _mark_exceptions(days, service, ints(np.searchsorted(sample_days, day)), is_added)

    first_day = np.full(len(usable), LAST_DAY, dtype=np.int32)
    last_day = np.full(len(usable), FIRST_DAY, dtype=np.int32)
    np.minimum.at(first_day, weekly_service, start)
    np.maximum.at(last_day, weekly_service, end)
    np.minimum.at(first_day, service[is_added], day[is_added])
    np.maximum.at(last_day, service[is_added], day[is_added])
    first_type = offsets(lengths)[:-1]
    return Services(index, period_start, first_type, days, len(sample_days), first_day, last_day)


def with_unions(services: Services, groups: list[frozenset[int]]) -> tuple[Services, list[int]]:
    """Add services that run whenever one of a group does. Also returns each group's new service."""
    numbers = {group: len(services.days) + n for n, group in enumerate(dict.fromkeys(groups))}
    members = [list(group) for group in numbers]

    def extended(values: Array, combine: np.ufunc) -> Array:
        return np.concatenate((values, *(combine.reduce(values[own])[None] for own in members)))

    return replace(
        services,
        days=extended(services.days, np.bitwise_or),
        first_day=extended(services.first_day, np.minimum),
        last_day=extended(services.last_day, np.maximum),
    ), [numbers[group] for group in groups]


def _used_values(table: Table, name: str) -> list[str]:
    return [table[name].distinct[code] for code in np.unique(table[name].codes).tolist()]


def _read_calendar(table: Table, day_first: list[bool]) -> tuple[Table, IntArray, IntArray]:
    table = table.without(table["service_id"].is_blank(), "no service_id")
    start, end = dates(table, "start_date", day_first), dates(table, "end_date", day_first)
    unreadable = (start < 0) | (end < 0)
    backwards = ~unreadable & (end < start)
    table.report("skipped", unreadable, "a date is not YYYYMMDD", "start_date", "end_date")
    table.report("skipped", backwards, "it ends before it starts", "start_date", "end_date")
    keep = ~unreadable & ~backwards
    keep[_repeated_services(table, start, end, keep)] = False
    start, end = (np.clip(days[keep], FIRST_DAY, LAST_DAY) for days in (start, end))
    return table.where(keep), start, end


def _repeated_services(table: Table, start: IntArray, end: IntArray, usable: Mask) -> IntArray:
    """The rows that overlap an earlier row of their service. One for other dates adds to it."""
    codes = table["service_id"].codes
    kept: dict[int, list[int]] = defaultdict(list)
    originals: dict[int, int] = {}
    for row in np.flatnonzero(usable & (np.bincount(codes)[codes] > 1)).tolist():
        earlier = kept[codes[row]]
        if clashes := [one for one in earlier if start[one] <= end[row] and start[row] <= end[one]]:
            originals[row] = clashes[0]
        else:
            earlier.append(row)
    table.report_repeats(ints([*originals]), ints([*originals.values()]), "service_id")
    added = ints([row for rows in kept.values() for row in rows[1:]])
    problem = "the same service_id for other dates; it runs on the dates of both"
    table.report("repaired", added, problem, "service_id")
    return ints([*originals])


def _read_calendar_dates(table: Table, day_first: list[bool]) -> tuple[Table, IntArray, Mask]:
    table = table.without(table["service_id"].is_blank(), "no service_id")
    day = dates(table, "date", day_first)
    table = table.without((day < FIRST_DAY) | (day > LAST_DAY), "date is not YYYYMMDD", "date")
    kind = table["exception_type"].parsed(enum_value)
    wrong = (kind != ADDED) & (kind != REMOVED)
    table = table.without(wrong, "exception_type is not 1 or 2", "exception_type")
    table = table.with_unique("service_id", "date")
    is_added = table["exception_type"].parsed(enum_value) == ADDED
    return table, dates(table, "date", day_first), is_added


def _mark_weeks(
    days: ByteArray,
    service: IntArray,
    sample_days: IntArray,
    table: Table,
    start: IntArray,
    end: IntArray,
) -> None:
    weeks = np.stack([enum_values(table, name, 1) == 1 for name in WEEKDAYS], axis=1)
    weekday = (sample_days - 1) % 7
    step = max(1, (1 << 24) // len(sample_days))
    for low in range(0, len(table), step):
        rows = slice(low, min(low + step, len(table)))
        within = (start[rows, None] <= sample_days) & (sample_days <= end[rows, None])
        np.bitwise_or.at(days, service[rows], np.packbits(within & weeks[rows][:, weekday], axis=1))


def _mark_exceptions(days: ByteArray, service: IntArray, day_type: IntArray, added: Mask) -> None:
    byte, bit = day_type >> 3, (128 >> (day_type & 7)).astype(np.uint8)
    np.bitwise_and.at(days, (service[~added], byte[~added]), ~bit[~added])
    np.bitwise_or.at(days, (service[added], byte[added]), bit[added])
