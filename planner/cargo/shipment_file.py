"""Reading a table of shipments."""

from __future__ import annotations

from datetime import datetime, time, timedelta
from math import ceil, floor
from typing import Any, NamedTuple
from zoneinfo import ZoneInfo

from planner import limits
from planner.cargo.conditions import LARGEST_CAPACITY, Conditions, two_places
from planner.errors import FeedError, PlaceError, QueryError
from planner.journeys.context import RoutingContext
from planner.model.service_days import DAY
from planner.networks.examples import example_or_path
from planner.notices import Notices
from planner.options.dates import parse_when
from planner.places.finder import Place
from planner.tables.header import EVERY_OTHER
from planner.tables.table import Column, Table
from planner.tables.user_tables import finite_numbers, read_user_table, refuse_row
from planner.tables.values import clock_seconds
from planner.text import quoted

DEFAULT_PRIORITY = 1
# Each column, and the other names that it may have.
COLUMNS = {
    "id": ("id", "shipment", "shipment_id", "name"),
    "from": ("from", "origin"),
    "to": ("to", "destination"),
    "amount": ("amount",),
    "ready": ("ready", "ready_time", "ready_at"),
    "deadline": ("deadline", "due"),
    "priority": ("priority",),
}


class Order(NamedTuple):
    """A shipment as it was asked for. Times are seconds after the window's start."""

    id: str
    origin: Place
    destination: Place
    amount: float
    ready: int
    deadline: int | None
    priority: float


def read_orders(
    source: Any,
    context: RoutingContext,
    conditions: Conditions,
    encoding: str | None,
    notices: Notices,
) -> list[Order]:
    wanted = [*(name for names in COLUMNS.values() for name in names), EVERY_OTHER]
    table = read_user_table(
        example_or_path(source), "shipments", wanted, ("amount",), encoding, notices
    )
    if len(table) > limits.SHIPMENTS:
        raise FeedError(f"{table.files[0]} has over {limits.SHIPMENTS:,} rows, which is the limit.")
    columns = _columns(table, notices)
    amounts = finite_numbers(table, "amount", columns["amount"]).tolist()
    given = Column.of([text or str(DEFAULT_PRIORITY) for text in columns["priority"].texts()])
    priorities = finite_numbers(table, "priority", given).tolist()
    orders: dict[str, Order] = {}
    for row, numbers in enumerate(zip(amounts, priorities, strict=True)):
        cells = {name: column[row] for name, column in columns.items()}
        cells["id"] = cells["id"] or str(row + 1)
        if cells["id"] in orders:
            refuse_row(table, row, f"the id {quoted(cells['id'])} is there twice. Change one.")
        try:
            orders[cells["id"]] = _order(cells, *numbers, context, conditions, notices)
        except PlaceError as error:
            where = f"{table.files[0]}, row {table.rows[row]}"
            raise PlaceError(f"{where}: {error}", error.candidates) from None
        except QueryError as error:
            refuse_row(table, row, str(error))
    return list(orders.values())


def _columns(table: Table, notices: Notices) -> dict[str, Column]:
    used = {
        column: next((name for name in names if name in table.columns), "")
        for column, names in COLUMNS.items()
    }
    if not used["from"] or not used["to"]:
        raise FeedError(f"{table.files[0]} needs the columns from, to and amount.")
    if others := [quoted(name) for name in table.columns if name not in used.values()]:
        notices.add(
            "unread_column",
            f"{table.files[0]}: {', '.join(others)} is not read. The columns are "
            f"{', '.join(COLUMNS)}.",
        )
    return {column: table[name] for column, name in used.items()}


def _order(
    cells: dict[str, str],
    amount: float,
    priority: float,
    context: RoutingContext,
    conditions: Conditions,
    notices: Notices,
) -> Order:
    if not 0 <= amount <= LARGEST_CAPACITY:
        raise QueryError(f"amount {amount:g} must be from 0 to {LARGEST_CAPACITY:g}.")
    if not cells["from"] or not cells["to"]:
        raise QueryError("a place is blank. Every shipment needs both from and to.")
    origin, destination = two_places(context, cells["from"], cells["to"], notices)
    ready, deadline = 0, None
    if cells["ready"]:
        zone = origin.stop.time_zone
        ready = ceil(_seconds("ready", cells["ready"], zone, conditions, notices))
    if cells["deadline"]:
        zone = destination.stop.time_zone
        deadline = floor(_seconds("deadline", cells["deadline"], zone, conditions, notices))
        if cells["ready"] and deadline < ready:
            raise QueryError(
                f"the deadline {cells['deadline']} is before the ready time {cells['ready']}. "
                "For the next day, give the date too, or hours past 24."
            )
    return Order(cells["id"], origin, destination, amount, ready, deadline, priority)


def _is_overnight(conditions: Conditions) -> bool:
    """Whether the window passes midnight, and lasts less than a day by the clock."""
    start, end = (conditions.moment(at).replace(tzinfo=None) for at in (0, conditions.span))
    passes_midnight = conditions.moment(conditions.span - 1).date() > conditions.day
    return passes_midnight and end - start < timedelta(days=1)


def _seconds(name: str, text: str, zone: str, conditions: Conditions, notices: Notices) -> float:
    """After the window's start. A time without a zone is local to its place."""
    if (clock := clock_seconds(text)) >= 0:
        midnight = datetime.combine(conditions.day, time(), ZoneInfo(zone))
        same_day, next_day = (
            (midnight + timedelta(seconds=clock + later)).timestamp() - conditions.start
            for later in (0, DAY)
        )
        is_nearer = same_day < 0 and next_day - conditions.span < -same_day
        if not (is_nearer and _is_overnight(conditions)):
            return same_day
        notices.add(
            "assumed_next_day",
            f"The window passes midnight, so some times in the column {name} that are before its "
            "start are taken as the next day's. To be sure of the day, write the date too.",
        )
        return next_day
    try:
        moment = parse_when(text)
    except QueryError:
        moment = None
    if not isinstance(moment, datetime) or not 1970 < moment.year < 9999:
        raise QueryError(
            f"{name} {quoted(text)} is no time. Write it like 14:30 or 2026-03-04 14:30."
        )
    return moment.replace(tzinfo=moment.tzinfo or ZoneInfo(zone)).timestamp() - conditions.start
