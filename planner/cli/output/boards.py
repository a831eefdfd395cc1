"""Boards, trips and vehicles as a traveller reads them in a terminal."""

from __future__ import annotations

from datetime import datetime, timedelta
from typing import TYPE_CHECKING, Any, NamedTuple

from rich.text import Text

from planner.cli.flags import with_flags
from planner.cli.output.journeys import ClockFace, arrangement, badge, long_date
from planner.cli.output.realtime import AlertList, board_remarks, call_remarks, draw_notes
from planner.cli.output.writer import plain_table
from planner.journeys.arrivals import Arrival, Arrivals
from planner.text import position, printable

if TYPE_CHECKING:
    from rich.console import Console
    from rich.table import Table

    from planner import Departure, Trip, TripCall, Vehicles
    from planner.journeys.boards import Board


class _Row(NamedTuple):
    """An arrival or a departure, in the same terms."""

    entry: Arrival | Departure
    time: datetime
    delay: timedelta | None
    far_end: str
    note: str


def draw_board(console: Console, board: Board[Any]) -> None:
    console.print(printable(board.stop.name), style="bold")
    what = "arrivals " * isinstance(board, Arrivals)
    console.print(f"{long_date(board.at)}, {what}from {board.at:%H:%M}\n")
    rows = sorted(map(_row, [*board, *board.cancelled]), key=lambda row: row.time)
    alerts = AlertList([row.entry for row in rows], board.alerts)
    if rows:
        console.print(_board_table(board, rows, alerts))
    if board.reason:
        console.print(with_flags(board.reason))
    draw_notes(console, alerts, board.realtime)


def _row(one: Arrival | Departure) -> _Row:
    if isinstance(one, Arrival):
        note = arrangement(one, one.drop_off, "alight")
        return _Row(one, one.arrival, one.arrival_delay, one.origin.name, note)
    note = arrangement(one, one.pickup, "board")
    return _Row(one, one.departure, one.departure_delay, one.headsign, note)


def _board_table(board: Board[Any], rows: list[_Row], alerts: AlertList) -> Table:
    far_end, here = ("From", "At") if isinstance(board, Arrivals) else ("To", "From")
    face, stops = ClockFace(board.at, [row.time for row in rows]), [row.entry.stop for row in rows]
    is_spread = len({stop.station_id or stop.name for stop in stops}) > 1 or not board.stop.id
    columns: dict[str, list[Any]] = {
        "Time": ["~" * row.entry.approximate + face(row.time) for row in rows],
        "Line": [badge(row.entry) for row in rows],
        far_end: [row.far_end for row in rows],
        here: [stop.name * is_spread for stop in stops],
        "Platform": [stop.platform for stop in stops],
        "Note": [row.note for row in rows],
        "Live": [board_remarks(row.entry, row.time, row.delay, face, alerts) for row in rows],
    }
    return _table(columns)


def draw_trip(console: Console, trip: Trip) -> None:
    calls, start = trip.calls, trip.calls[0].departure
    console.print(Text.assemble(badge(trip), (printable(f" to {trip.headsign}"), "bold")))
    facts = [long_date(start), trip.agency, "extra service" * trip.is_added]
    console.print(printable(", ".join(filter(None, facts))))
    if trip.is_cancelled:
        console.print("Cancelled", style="bold")
    face = ClockFace(start, [call.departure for call in calls])
    arrives = ["~" * call.approximate + face(call.arrival) for call in calls[1:]]
    leaves = ["~" * call.approximate + face(call.departure) for call in calls[:-1]]
    events = [(call, call.departure, call.departure_delay) for call in calls[:-1]]
    events.append((calls[-1], calls[-1].arrival, calls[-1].arrival_delay))
    columns: dict[str, list[Any]] = {
        "Arrives": ["", *arrives],
        "Leaves": [*leaves, ""],
        "Stop": [call.stop.name for call in calls],
        "Platform": [call.stop.platform for call in calls],
        "Note": [_note(trip, call) for call in calls],
        "Live": ["" if trip.is_cancelled else call_remarks(*event, face) for event in events],
    }
    console.print()
    console.print(_table(columns))
    draw_notes(console, AlertList([trip], ()), trip.realtime)


def _note(trip: Trip, call: TripCall) -> str:
    if call.is_cancelled or trip.is_cancelled:
        return ""
    notes = []
    if call is not trip.calls[-1]:
        notes.append(arrangement(trip, call.pickup, "board") if call.can_board else "no boarding")
    if call is not trip.calls[0]:
        can_alight = call.can_alight
        notes.append(arrangement(trip, call.drop_off, "alight") if can_alight else "no alighting")
    return "; ".join(filter(None, notes))


def draw_vehicles(console: Console, vehicles: Vehicles) -> None:
    listed = sorted(vehicles, key=lambda one: (one.mode, len(one.route), one.route))
    columns: dict[str, list[Any]] = {
        "Line": [badge(one) for one in listed],
        "To": [one.headsign for one in listed],
        "Vehicle": [one.label or one.id for one in listed],
        "Position": [position(one.lat, one.lon) for one in listed],
        "Reported": [f"{one.timestamp:%H:%M:%S}" for one in listed],
        "Run": [one.run_id for one in listed],
    }
    console.print(with_flags(vehicles.reason) if vehicles.reason else _table(columns))


def _table(columns: dict[str, list[Any]]) -> Table:
    """Without the columns that are empty."""
    shown = {heading: cells for heading, cells in columns.items() if any(cells)}
    return plain_table(list(shown), zip(*shown.values(), strict=True))
