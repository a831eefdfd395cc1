"""`planner stats`."""

from __future__ import annotations

from dataclasses import replace
from typing import Annotated

import typer

from planner.analysis.request import JourneyStatsRequest, ServiceChangeRequest, ServiceStatsRequest
from planner.cli import shared
from planner.cli.commands.analysis import AfterFeeds
from planner.cli.flags import flags_of
from planner.cli.output.writer import Output
from planner.cli.shared import open_analysis, option
from planner.errors import QueryError

stats = typer.Typer(
    help="Statistics of routes, stops and journeys.", rich_markup_mode=None, no_args_is_help=True
)


@stats.command()
@flags_of(ServiceStatsRequest)
def routes(
    request: ServiceStatsRequest,
    feed: shared.Feeds = None,
    encoding: shared.Encoding = None,
    output_format: shared.Format = None,
    output: shared.OutputFile = None,
) -> None:
    """Trips, headways, kilometres, hours and vehicles for each route and direction."""
    from planner.analysis.service_stats import route_table
    from planner.cli.output import analysis as tables
    from planner.cli.output import frames

    out = Output(output_format, output, is_frame=True)
    frame = route_table(open_analysis(feed, encoding), request)
    frames.write_frames(out, "routes", [frame], tables.routes)


@stats.command()
@flags_of(ServiceStatsRequest)
def stops(
    request: ServiceStatsRequest,
    feed: shared.Feeds = None,
    encoding: shared.Encoding = None,
    output_format: shared.Format = None,
    output: shared.OutputFile = None,
) -> None:
    """Trips, first and last departures and headways for each stop and direction."""
    from planner.analysis.service_stats import stop_table
    from planner.cli.output import analysis as tables
    from planner.cli.output import frames

    out = Output(output_format, output, has_geometry=True, is_frame=True)
    frame = stop_table(open_analysis(feed, encoding), request)
    frames.write_frames(out, "stops", [frame], tables.stops)


@stats.command()
@flags_of(ServiceChangeRequest)
def changes(
    request: ServiceChangeRequest,
    after: AfterFeeds = None,
    feed: shared.Feeds = None,
    encoding: shared.Encoding = None,
    output_format: shared.Format = None,
    output: shared.OutputFile = None,
) -> None:
    """The change in trips, hours, kilometres and vehicles under a scenario, or in another feed."""
    from planner.analysis.service_changes import service_change_table
    from planner.cli.output import analysis as tables
    from planner.cli.output import frames

    out, before = Output(output_format, output, is_frame=True), open_analysis(feed, encoding)
    frame = service_change_table(before, request, open_analysis(after, encoding) if after else None)
    frames.write_frames(out, "changes", [frame], tables.service_changes)


@stats.command()
@flags_of(JourneyStatsRequest, pairs=None, view=None)
def journeys(
    request: JourneyStatsRequest,
    origin: Annotated[
        str | None, option("PLACE", "The origin of one pair, instead of --pairs.", "--from")
    ] = None,
    destination: Annotated[
        str | None, option("PLACE", "The destination of that pair.", "--to")
    ] = None,
    feed: shared.Feeds = None,
    encoding: shared.Encoding = None,
    output_format: shared.Format = None,
    output: shared.OutputFile = None,
) -> None:
    """The K earliest journeys as a set: their times, lines, and the travel time over the day."""
    from planner.analysis.journey_stats import VIEWS, journey_stats
    from planner.cli.output import analysis as tables
    from planner.cli.output import frames

    out, pairs = Output(output_format, output, is_frame=True), request.pairs
    if (pairs is None) != (origin is not None) or (origin is None) != (destination is None):
        raise QueryError("Give both --from and --to, or else --pairs FILE.")
    context, holds_one_table = open_analysis(feed, encoding), out.format in ("csv", "parquet")
    views = None if request.view else VIEWS[:1] if holds_one_table else VIEWS
    request = replace(request, pairs=pairs or [(origin, destination)], encoding=encoding)
    found = journey_stats(context, request, views)
    if holds_one_table:
        frames.write_frames(out, "", found.values(), tables.routes)
        return
    out.write(
        table=lambda console: tables.journey_stats(console, found, context.routing.places),
        document=lambda: {name: iter(frames.records(frame)) for name, frame in found.items()},
        columns=(),
        rows=tuple,
    )
