"""`planner departures`, `planner arrivals`, `planner trip` and `planner vehicles`."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, TypeVar

from planner.cli import live, shared
from planner.cli.flags import Omitted, flags_of
from planner.cli.messages import printed_notices
from planner.cli.output.writer import Output
from planner.journeys.request import ArrivalRequest, DepartureRequest, TripRequest, VehicleRequest

if TYPE_CHECKING:
    from planner.journeys.boards import Board
    from planner.journeys.service import TransitService
    from planner.notices import Notices

Request = TypeVar("Request", bound=DepartureRequest)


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
    from planner.journeys.pipeline import departure_board

    out = Output(output_format, output)
    _show_board(departure_board, live.open_service(feed, encoding, realtime), request, out)


@flags_of(ArrivalRequest, horizon=Omitted("24h"))
def arrivals(
    request: ArrivalRequest,
    realtime: live.Sources = None,
    feed: shared.Feeds = None,
    encoding: shared.Encoding = None,
    output_format: shared.Format = None,
    output: shared.OutputFile = None,
) -> None:
    """Show the next arrivals at a stop or station."""
    from planner.journeys.pipeline import arrival_board

    out = Output(output_format, output)
    _show_board(arrival_board, live.open_service(feed, encoding, realtime), request, out)


def _show_board(
    answer: Callable[[TransitService, Request, Notices], Board[Any]],
    service: TransitService,
    request: Request,
    out: Output,
) -> None:
    from planner.cli.output.boards import draw_board
    from planner.journeys.boards import board_columns, board_rows
    from planner.journeys.longer_horizon import with_open_horizon

    if out.format == "table" and isinstance(request.horizon, Omitted):
        board = with_open_horizon(answer, service, request, printed_notices())
    else:
        board = answer(service, request, printed_notices())
    out.write(
        table=lambda console: draw_board(console, board),
        document=board.to_dict,
        columns=board_columns(board),
        rows=lambda: board_rows(board),
    )
    live.tell_ignored(board.realtime)
    if board.reason:
        out.explain(board.reason)


@flags_of(TripRequest)
def trip(
    request: TripRequest,
    realtime: live.Sources = None,
    feed: shared.Feeds = None,
    encoding: shared.Encoding = None,
    output_format: shared.Format = None,
    output: shared.OutputFile = None,
) -> None:
    """Show one vehicle's trip with all its calls."""
    from planner.cli.output.boards import draw_trip
    from planner.journeys.trip import call_columns, call_rows
    from planner.journeys.trip_finder import find_trip

    out = Output(output_format, output, has_geometry=True)
    found = find_trip(live.open_service(feed, encoding, realtime), request, printed_notices())
    out.write(
        table=lambda console: draw_trip(console, found),
        document=found.to_dict,
        columns=call_columns(found),
        rows=lambda: call_rows(found),
        features=found.to_geojson,
    )
    live.tell_ignored(found.realtime)


@flags_of(VehicleRequest)
def vehicles(
    request: VehicleRequest,
    realtime: live.Sources = None,
    feed: shared.Feeds = None,
    encoding: shared.Encoding = None,
    output_format: shared.Format = None,
    output: shared.OutputFile = None,
) -> None:
    """Show where the vehicles are, by a live source of positions."""
    from planner.cli.output.boards import draw_vehicles
    from planner.journeys.vehicles import VEHICLE_COLUMNS, find_vehicles

    out = Output(output_format, output, has_geometry=True)
    found = find_vehicles(live.open_service(feed, encoding, realtime), request, printed_notices())
    out.write(
        table=lambda console: draw_vehicles(console, found),
        document=found.to_dict,
        columns=VEHICLE_COLUMNS,
        rows=lambda: [one.to_dict() for one in found],
        features=found.to_geojson,
    )
    if found.reason:
        out.explain(found.reason)
