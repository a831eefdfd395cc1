"""`planner matrix`, `isochrones`, `access`, `compare`, `assign`, `extract` and `report`."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from planner.analysis.options import EquityOptions
from planner.analysis.request import (
    AccessRequest,
    AssignmentRequest,
    ComparisonRequest,
    ExtractRequest,
    ManyIsochronesRequest,
    MatrixRequest,
    ReportRequest,
)
from planner.cli import shared
from planner.cli.analysis_run import AnalysisRun, analysis_command
from planner.cli.flags import flags_of
from planner.cli.output.writer import Output
from planner.cli.shared import open_analysis, option
from planner.errors import QueryError
from planner.options.declarations import checked

if TYPE_CHECKING:
    import pandas as pd

    from planner.analysis.context import AnalysisContext

AfterFeeds = Annotated[
    list[str] | None, option("FEED", "The feed after the change; --feed is the one before.")
]


@analysis_command(MatrixRequest)
def matrix(request: MatrixRequest, run: AnalysisRun) -> None:
    """Travel times between stops or points, streamed to a file."""
    from planner.analysis.travel_time_matrix import travel_time_batches
    from planner.cli.output import analysis as tables

    run.write_job("travel_times", request, travel_time_batches, tables.matrix)


@analysis_command(ManyIsochronesRequest, has_geometry=True)
def isochrones(
    request: ManyIsochronesRequest,
    run: AnalysisRun,
    destination: Annotated[
        str | None, option("PLACE", "The area from which to reach this place by that time.", "--to")
    ] = None,
) -> None:
    """The area in reach within each cut-off. Write it with --output FILE.geojson."""
    from planner.analysis.isochrone_job import isochrones_for
    from planner.cli.output import analysis as tables

    if destination is not None:
        if request.origin is not None or request.origins is not None:
            raise QueryError("Give only one of --from, --to and --origins.")
        request = replace(request, origin=destination, arrive_by=True)
    run.write_job("isochrones", request, isochrones_for, tables.isochrones)


def _view_for(run: AnalysisRun, request: EquityOptions) -> Any:
    if not run.is_map:
        return request.view
    if checked(request, "view") == "groups":
        raise QueryError("Groups have no position. Choose another --format, or --view origins.")
    return "origins"


@analysis_command(AccessRequest, has_geometry=True)
def access(request: AccessRequest, run: AnalysisRun) -> None:
    """The jobs, schools or people that each origin reaches."""
    from planner.analysis.access import access_table
    from planner.cli.output import analysis as tables

    request = replace(request, view=_view_for(run, request))
    run.write_job("access", request, access_table, tables.access)


@analysis_command(ComparisonRequest, has_geometry=True)
def compare(request: ComparisonRequest, run: AnalysisRun, after: AfterFeeds = None) -> None:
    """Who gains and who loses between two feeds or dates, or under a scenario."""
    from planner.analysis import comparison
    from planner.analysis.service_changes import change_in_words
    from planner.cli.output import analysis as tables

    if run.is_map and request.by_pair:
        raise QueryError("Pairs have no position. Choose another --format, or leave out --by-pair.")
    request = replace(request, view=_view_for(run, request))
    other, costs = run.open_other(after), []

    def compared(context: AnalysisContext, own: ComparisonRequest) -> pd.DataFrame:
        found = comparison.compare(context, own, other)
        costs.append(change_in_words(found.service_changes()))
        return found.view(own)

    run.write_job("comparison", request, compared, tables.comparison)
    if other or request.scenario or request.after_at:  # or else only the way to travel differs
        is_on_screen = run.out.format == "table" and run.out.file is None
        typer.echo("\n" * is_on_screen + costs[0], err=not is_on_screen)


@analysis_command(AssignmentRequest, has_geometry=True, view=None)
def assign(request: AssignmentRequest, run: AnalysisRun) -> None:
    """Put a table of trips on the timetable: the riders of each route, stop or segment."""
    from planner.analysis.demand.assignment import assignment_table
    from planner.cli.output import analysis as tables

    view: Any = checked(request, "view") if request.view else "segments" if run.is_map else "routes"
    if run.is_map and view in ("routes", "pairs"):
        raise QueryError(f"The {view} have no position. For a map, give --view segments or stops.")
    run.write_job(view, replace(request, view=view), assignment_table, tables.loads)


@flags_of(ExtractRequest)
def extract(
    request: ExtractRequest,
    feed: shared.Feeds = None,
    encoding: shared.Encoding = None,
    output_format: shared.Format = None,
) -> None:
    """Write a GTFS feed: the trips of some dates, routes, agencies or an area, or a scenario."""
    from planner.analysis.extract import write_extract
    from planner.cli.output import analysis as tables
    from planner.cli.output import frames

    out = Output(output_format, None)
    if not (
        request.dates or request.routes or request.agencies or request.area or request.scenario
    ):
        raise QueryError(
            "Say what to keep: --date, --route, --agency or --area. Or give --scenario."
        )
    frame = write_extract(open_analysis(feed, encoding), request)
    frames.write_frames(out, "files", [frame], tables.extract)


@flags_of(ReportRequest, file=Path("report.html"))
def report(
    request: ReportRequest,
    destination: Annotated[
        list[str] | None,
        option("PLACE", "Describe the journeys from --from to here. May be repeated.", "--to"),
    ] = None,
    feed: shared.Feeds = None,
    encoding: shared.Encoding = None,
) -> None:
    """Write one HTML file about a feed or a plan, with findings and maps, that opens offline."""
    from planner.analysis.report.html import write_report

    if destination and (request.origin is None or request.pairs):
        raise QueryError("--to needs --from, and does not go with --pairs.")
    pairs = [(request.origin, one) for one in destination] if destination else request.pairs
    context = open_analysis(feed, encoding)
    with shared.progress_bar() as progress:
        write_report(context, replace(request, pairs=pairs, encoding=encoding, progress=progress))
    typer.echo(f"Wrote {request.file}.", err=True)
