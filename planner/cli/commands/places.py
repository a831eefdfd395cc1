"""`planner places`."""

from __future__ import annotations

import sys
from typing import Annotated, Any

import typer

from planner import arguments
from planner.cli import shared
from planner.cli.messages import printed_notices
from planner.cli.output.writer import Output, plain_table
from planner.errors import QueryError
from planner.places.map_place import KIND_HELP, NEAR_HELP, STOPS_HELP, TEXT_HELP, MapPlace
from planner.places.records import point_features
from planner.text import distance, printable, quoted

COLUMNS = (
    *("name", "kind", "lat", "lon", "town", "district", "postcode", "street", "house_number"),
    *("category", "metres", "place_id"),
)


def places(
    text: Annotated[list[str] | None, typer.Argument(metavar="TEXT", help=TEXT_HELP)] = None,
    limit: Annotated[int, typer.Option(metavar="N", help="The most places to list.")] = 10,
    kind: Annotated[list[str] | None, shared.option("KIND", KIND_HELP)] = None,
    near: Annotated[str | None, shared.option("PLACE", NEAR_HELP)] = None,
    stops: Annotated[bool, typer.Option("--stops", help=STOPS_HELP)] = False,
    feed: shared.Feeds = None,
    encoding: shared.Encoding = None,
    output_format: shared.Format = None,
    output: shared.OutputFile = None,
) -> None:
    """Find addresses, streets, districts and named places on the street map."""
    out, wanted = Output(output_format, output, has_geometry=True), " ".join(text or [])
    if unknown := [word for word in text or [] if word.startswith("--")]:
        raise QueryError(
            f"There is no option {printable(unknown[0])}. See `planner places --help`."
        )
    service = shared.open_service(feed, encoding)
    limit = arguments.whole("--limit", limit, 1, sys.maxsize)
    found = service.planned.places.search(wanted, limit, kind, stops, near, printed_notices())
    records = [place.to_dict() for place in found]
    reason = (
        f"The map of {service.info.name} has nothing for {quoted(wanted)}. Try a shorter text, or "
        "`planner stops`. A position is LAT,LON: the latitude comes first."
    )
    out.write(
        table=lambda console: console.print(_table(found) if found else reason),
        document=lambda: {"places": records},
        columns=COLUMNS,
        rows=lambda: records,
        features=lambda: point_features(records),
    )
    if not found:
        out.explain(reason)


def _where(place: MapPlace) -> str:
    return ", ".join(filter(None, (place.where, place.near and f"near {place.near}")))


def _table(found: list[MapPlace]) -> Any:
    columns: dict[str, list[Any]] = {
        "Name": [place.name for place in found],
        "Kind": [(place.category or place.kind).replace("_", " ") for place in found],
        "Where": [_where(place) for place in found],
        "Position": [f"{place.lat:.5f},{place.lon:.5f}" for place in found],
        "Away": [None if place.metres is None else distance(place.metres) for place in found],
    }
    shown = {heading: cells for heading, cells in columns.items() if any(cells)}
    return plain_table(list(shown), zip(*shown.values(), strict=True))
