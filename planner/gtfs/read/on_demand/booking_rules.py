"""Reading booking_rules.txt."""

from __future__ import annotations

import numpy as np

from planner.engine.arrays import IntArray, ints
from planner.gtfs.read.fields import enum_values, index_of, texts, with_unique_id
from planner.model.on_demand import BookingRules
from planner.model.service_days import DAY
from planner.model.texts import Texts
from planner.tables.table import Table
from planner.tables.values import BLANK, INVALID, clock_seconds, whole_number

PRIOR_DAYS = 2  # booking_type
MOST_DAYS = 3660  # of notice


def read_booking_rules(
    table: Table, services: dict[str, int]
) -> tuple[BookingRules, dict[str, int]]:
    """Every limit that a rule states holds, even one that its booking_type does not call for."""
    table = with_unique_id(table, "booking_rule_id")
    last_day = _count(table, "prior_notice_last_day", MOST_DAYS)
    least_notice = _minutes(table, "prior_notice_duration_min")
    is_open = enum_values(table, "booking_type", PRIOR_DAYS) == PRIOR_DAYS
    is_open &= (last_day < 0) & (least_notice < 0)
    problem = "booking_type 2 needs prior_notice_last_day; read as 1"
    table.report("repaired", is_open, problem, "booking_rule_id")
    name = "prior_notice_service_id"
    service = table[name].looked_up(services)
    unknown = (service < 0) & ~table[name].is_blank()
    table.report("repaired", unknown, f"{name} is no known service; every day counts", name)
    return BookingRules(
        least_notice=least_notice,
        most_notice=_minutes(table, "prior_notice_duration_max"),
        last_day=ints(np.where(is_open, 1, last_day)),
        last_time=_time(table, "prior_notice_last_time", DAY - 1),
        start_day=_count(table, "prior_notice_start_day", MOST_DAYS),
        start_time=_time(table, "prior_notice_start_time", 0),
        service=ints(np.maximum(service, -1)),
        message=texts(table, "message"),
        pickup_message=texts(table, "pickup_message"),
        drop_off_message=texts(table, "drop_off_message"),
        phone=texts(table, "phone_number"),
        info_url=_addresses(table, "info_url"),
        booking_url=_addresses(table, "booking_url"),
    ), index_of(table, "booking_rule_id")


def _count(table: Table, name: str, most: int) -> IntArray:
    values = table[name].parsed(whole_number)
    wrong = (values == INVALID) | (values > most)
    table.report("repaired", wrong, f"{name} is not 0 to {most:,}; read as blank", name)
    return ints(np.where(wrong, BLANK, values))


def _minutes(table: Table, name: str) -> IntArray:
    minutes = _count(table, name, MOST_DAYS * 24 * 60)
    return ints(np.where(minutes < 0, BLANK, minutes * 60))


def _time(table: Table, name: str, default: int) -> IntArray:
    seconds = table[name].parsed(clock_seconds)
    table.report("repaired", seconds == INVALID, f"{name} is not HH:MM:SS; read as blank", name)
    return ints(np.where(seconds < 0, default, seconds))


def _addresses(table: Table, name: str) -> Texts:
    """Pages make links of these, so only web addresses are kept."""
    given = table[name].texts()
    kept = [text if text.lower().startswith(("http://", "https://")) else "" for text in given]
    wrong = np.array([one != other for one, other in zip(given, kept, strict=True)], dtype=bool)
    table.report("repaired", wrong, f"{name} does not start with http; read as blank", name)
    return Texts.of(kept)
