"""`planner stops`."""

from __future__ import annotations

import sys
from typing import TYPE_CHECKING, Annotated, Any

import typer

from planner import arguments
from planner.cli import shared
from planner.cli.output.writer import Output, plain_table
from planner.errors import QueryError
from planner.places.box import BOX_HELP
from planner.places.records import point_features
from planner.text import position, printable, quoted, short_list

if TYPE_CHECKING:
    from planner import json_types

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
    box: Annotated[str | None, typer.Option(metavar="S,W,N,E", help=BOX_HELP)] = None,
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
    found = places.records_like(wanted, limit, by_place, box)
    reason = f"No stop in {service.info.name} is like {quoted(wanted)}. Try a shorter text."
    if box:
        like = f" like {quoted(wanted)}" * bool(wanted)
        reason = f"No stop{like} is in that box. It is SOUTH,WEST,NORTH,EAST: latitudes come first."
    out.write(
        table=lambda console: console.print(_stop_table(found, by_place) if found else reason),
        document=lambda: {"stops": found},
        columns=STOP_COLUMNS,
        rows=lambda: [{**stop, "routes": ", ".join(stop["routes"])} for stop in found],
        features=lambda: point_features(found),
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
