"""`planner stats`."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from typing import Annotated

import typer

from planner.analysis.punctuality.request import GROUPINGS, PunctualityRequest
from planner.analysis.request import JourneyStatsRequest, ServiceChangeRequest, ServiceStatsRequest
from planner.cli.analysis_run import AnalysisRun, analysis_command
from planner.cli.commands.analysis import AfterFeeds
from planner.cli.shared import option
from planner.errors import QueryError
from planner.options.declarations import checked

stats = typer.Typer(
    help="Statistics of routes, stops and journeys.", rich_markup_mode=None, no_args_is_help=True
)


@stats.command()
@analysis_command(ServiceStatsRequest)
def routes(request: ServiceStatsRequest, run: AnalysisRun) -> None:
    """Trips, headways, kilometres, hours and vehicles for each route and direction."""
    from planner.analysis.service_stats import route_table
    from planner.cli.output import analysis as tables

    run.write("routes", [route_table(run.context, request)], tables.routes)


@stats.command()
@analysis_command(ServiceStatsRequest, has_geometry=True)
def stops(request: ServiceStatsRequest, run: AnalysisRun) -> None:
    """Trips, first and last departures and headways for each stop and direction."""
    from planner.analysis.service_stats import stop_table
    from planner.cli.output import analysis as tables

    run.write("stops", [stop_table(run.context, request)], tables.stops)


@stats.command()
@analysis_command(ServiceChangeRequest)
def changes(request: ServiceChangeRequest, run: AnalysisRun, after: AfterFeeds = None) -> None:
    """The change in trips, hours, kilometres and vehicles under a scenario, or in another feed."""
    from planner.analysis.service_changes import service_change_table
    from planner.cli.output import analysis as tables

    frame = service_change_table(run.context, request, run.open_other(after))
    run.write("changes", [frame], tables.service_changes)


@stats.command()
@analysis_command(JourneyStatsRequest, pairs=None, view=None)
def journeys(
    request: JourneyStatsRequest,
    run: AnalysisRun,
    origin: Annotated[
        str | None, option("PLACE", "The origin of one pair, instead of --pairs.", "--from")
    ] = None,
    destination: Annotated[
        str | None, option("PLACE", "The destination of that pair.", "--to")
    ] = None,
) -> None:
    """The K earliest journeys as a set: their times, lines, and the travel time over the day."""
    from planner.analysis.journey_stats import VIEWS, journey_stats
    from planner.cli.output import analysis as tables
    from planner.cli.output import frames

    out, pairs = run.out, request.pairs
    if (pairs is None) != (origin is not None) or (origin is None) != (destination is None):
        raise QueryError("Give both --from and --to, or else --pairs FILE.")
    context, holds_one_table = run.context, out.format in ("csv", "parquet")
    views = None if request.view else VIEWS[:1] if holds_one_table else VIEWS
    request = replace(request, pairs=pairs or [(origin, destination)], encoding=run.encoding)
    found = journey_stats(context, request, views)
    if holds_one_table:
        run.write("", found.values(), tables.routes)
        return
    out.write(
        table=lambda console: tables.journey_stats(console, found, context.routing.places),
        document=lambda: {name: iter(frames.records(frame)) for name, frame in found.items()},
        columns=(),
        rows=tuple,
    )


@stats.command()
@analysis_command(PunctualityRequest, has_geometry=True, by=None)
def punctuality(request: PunctualityRequest, run: AnalysisRun) -> None:
    """How punctual the observed running was, by route, stop and hour, and the changes that fail."""
    from planner.analysis.punctuality.tables import Punctuality
    from planner.cli.output import frames
    from planner.cli.output.punctuality import draw_punctuality

    by = checked(request, "by") if request.by else None
    if run.is_map and (by := by or "stop") != "stop":
        raise QueryError("Only --by stop has positions for a map.")
    if run.out.format in ("csv", "parquet"):
        by = by or GROUPINGS[0]
    found = Punctuality(run.context, request)
    tables = {view: found.table(view) for view in ([by] if by else GROUPINGS)}
    draw = partial(draw_punctuality, found=found, tables=tables)
    if by:
        run.write(f"{by}s", tables.values(), lambda console, _: draw(console))
        return
    run.out.write(
        table=draw,
        document=lambda: {f"{view}s": iter(frames.records(one)) for view, one in tables.items()},
        columns=(),
        rows=tuple,
    )
