"""`planner stops` and `planner departures`."""

from __future__ import annotations

import sys
from typing import TYPE_CHECKING, Annotated, Any

import typer

import planner
from planner import arguments
from planner.cli import live, shared
from planner.cli.flags import Omitted, flags_of, with_flags
from planner.cli.messages import printed_notices
from planner.cli.output.writer import Output, plain_table
from planner.errors import QueryError
from planner.journeys.request import DepartureRequest
from planner.places.records import stop_features
from planner.text import position, printable, quoted, short_list

if TYPE_CHECKING:
    from rich.console import Console

    from planner import json_types
    from planner.cli.output.realtime import AlertList

STOP_COLUMNS = (
    "id",
    "code",
    "name",
    "platform",
    "station_id",
    "lat",
    "lon",
    "routes",
    "place_id",
    "near",
)


def stops(
    text: Annotated[
        list[str] | None,
        typer.Argument(metavar="TEXT", help="An id, a code, part of a name, or LAT,LON."),
    ] = None,
    limit: Annotated[int, typer.Option(metavar="N", help="The most stops to list.")] = 20,
    by_place: Annotated[
        bool, typer.Option("--by-place", help="List nearby stops of one name as one place.")
    ] = False,
    feed: shared.Feeds = None,
    encoding: shared.Encoding = None,
    output_format: shared.Format = None,
    output: shared.OutputFile = None,
) -> None:
    """Find stops and stations by name, id or code."""
    out, wanted = Output(output_format, output, has_geometry=True), " ".join(text or [])
    if unknown := [word for word in text or [] if word.startswith("--")]:
        raise QueryError(f"There is no option {printable(unknown[0])}. See `planner stops --help`.")
    service = shared.open_service(feed, encoding)
    places, limit = service.planned.places, arguments.whole("--limit", limit, 1, sys.maxsize)
    found = places.records_like(wanted, limit, by_place)
    reason = f"No stop in {service.info.name} is like {quoted(wanted)}. Try a shorter text."
    out.write(
        table=lambda console: console.print(_stop_table(found, by_place) if found else reason),
        document=lambda: {"stops": found},
        columns=STOP_COLUMNS,
        rows=lambda: [{**stop, "routes": ", ".join(stop["routes"])} for stop in found],
        features=lambda: stop_features(found),
    )
    if not found:
        out.explain(reason)
    elif len(found) == limit:
        typer.echo(f"These are the first {limit}; --limit lists more.", err=True)


def _stop_table(found: list[json_types.FoundStop], by_place: bool) -> Any:
    has_namesakes = len({stop["name"] for stop in found}) < len(found)
    columns: dict[str, list[Any]] = {
        "Id": [stop["place_id" if by_place else "id"] for stop in found],
        "Code": [None if by_place else stop.get("code") for stop in found],
        "Name": [stop["name"] for stop in found],
        "Routes": [short_list(stop["routes"]) for stop in found],
        "Near": [stop.get("near") for stop in found],
        "Position": [position(stop["lat"], stop["lon"]) if has_namesakes else "" for stop in found],
    }
    shown = {heading: cells for heading, cells in columns.items() if any(cells)}
    return plain_table(list(shown), zip(*shown.values(), strict=True))


@flags_of(DepartureRequest, horizon=Omitted("24h"))
def departures(
    request: DepartureRequest,
    realtime: live.Sources = None,
    feed: shared.Feeds = None,
    encoding: shared.Encoding = None,
    output_format: shared.Format = None,
    output: shared.OutputFile = None,
) -> None:
    """Show the next departures from a stop or station."""
    from planner.journeys.departures import departure_columns, departure_rows
    from planner.journeys.longer_horizon import with_open_horizon
    from planner.journeys.pipeline import departure_board

    out = Output(output_format, output)
    service, notices = live.open_service(feed, encoding, realtime), printed_notices()
    if out.format == "table" and isinstance(request.horizon, Omitted):
        board = with_open_horizon(departure_board, service, request, notices)
    else:
        board = departure_board(service, request, notices)
    out.write(
        table=lambda console: _draw_board(console, board),
        document=board.to_dict,
        columns=departure_columns(board),
        rows=lambda: departure_rows(board),
    )
    live.tell_ignored(board.realtime)
    if board.reason:
        out.explain(board.reason)


def _draw_board(console: Console, board: planner.Departures) -> None:
    from planner.cli.output.journeys import long_date
    from planner.cli.output.realtime import AlertList, draw_notes

    console.print(printable(board.stop.name), style="bold")
    console.print(f"{long_date(board.at)}, from {board.at:%H:%M}\n")
    listed = sorted([*board, *board.cancelled], key=lambda one: one.departure)
    alerts = AlertList(listed, board.alerts)
    if listed:
        console.print(_board_table(board, listed, alerts))
    if board.reason:
        console.print(with_flags(board.reason))
    draw_notes(console, alerts, board.realtime)


def _board_table(
    board: planner.Departures, listed: list[planner.Departure], alerts: AlertList
) -> Any:
    from planner.cli.output.journeys import ClockFace, arrangement, badge
    from planner.cli.output.realtime import departure_remarks

    face = ClockFace(board.at, [one.departure for one in listed])
    columns: dict[str, list[Any]] = {
        "Time": ["~" * one.approximate + face(one.departure) for one in listed],
        "Line": [badge(one) for one in listed],
        "To": [one.headsign for one in listed],
    }
    if len({one.stop.station_id or one.stop.name for one in listed}) > 1 or not board.stop.id:
        columns["From"] = [one.stop.name for one in listed]
    if any(one.stop.platform for one in listed):
        columns["Platform"] = [one.stop.platform for one in listed]
    if any(one.pickup for one in listed):
        columns["Note"] = [arrangement(one, one.pickup, "board") for one in listed]
    states = [departure_remarks(one, face, alerts) for one in listed]
    if any(states):
        columns["Live"] = states
    return plain_table(list(columns), zip(*columns.values(), strict=True))
