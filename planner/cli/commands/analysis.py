"""`planner matrix`, `isochrones`, `access`, `compare`, `assign`, `extract` and `report`."""

from __future__ import annotations

from contextlib import ExitStack
from dataclasses import replace
from itertools import chain
from pathlib import Path
from typing import Annotated, Any

import typer

from planner.analysis.request import (
    AccessRequest,
    AssignmentRequest,
    ComparisonRequest,
    EquityOptions,
    ExtractRequest,
    ManyIsochronesRequest,
    MatrixRequest,
    ReportRequest,
)
from planner.cli import shared
from planner.cli.flags import flags_of
from planner.cli.output.writer import Output
from planner.cli.resume import resumable
from planner.cli.shared import open_analysis, option
from planner.errors import QueryError
from planner.options.declarations import checked

MAP_FORMATS = ("geojson", "gpkg")
AfterFeeds = Annotated[
    list[str] | None, option("FEED", "The feed after the change; --feed is the one before.")
]


@flags_of(MatrixRequest)
def matrix(
    request: MatrixRequest,
    feed: shared.Feeds = None,
    encoding: shared.Encoding = None,
    output_format: shared.Format = None,
    output: shared.OutputFile = None,
) -> None:
    """Travel times between stops or points, streamed to a file."""
    from planner.analysis.travel_time_matrix import travel_time_batches
    from planner.cli.output import analysis as tables
    from planner.cli.output import frames

    out, context = Output(output_format, output, is_frame=True), open_analysis(feed, encoding)
    with resumable(out, request.scheduler, request.parts) as where, ExitStack() as bar:
        progress = bar.enter_context(shared.progress_bar())
        shown = progress if output or where else None
        batches = travel_time_batches(
            context, replace(request, encoding=encoding, progress=shown, **where)
        )
        first = next(batches)
        if out.file is None:
            bar.close()  # Any parts are made by now, and the terminal is needed for the rows.
        frames.write_frames(out, "travel_times", chain([first], batches), tables.matrix)


@flags_of(ManyIsochronesRequest)
def isochrones(
    request: ManyIsochronesRequest,
    feed: shared.Feeds = None,
    encoding: shared.Encoding = None,
    output_format: shared.Format = None,
    output: shared.OutputFile = None,
) -> None:
    """The area in reach within each cut-off. Write it with --output FILE.geojson."""
    from planner.analysis.isochrone_job import isochrones_for
    from planner.cli.output import analysis as tables
    from planner.cli.output import frames

    out = Output(output_format, output, has_geometry=True, is_frame=True)
    context = open_analysis(feed, encoding)
    with resumable(out, request.scheduler, request.parts) as where:
        with shared.progress_bar() as progress:
            request = replace(request, encoding=encoding, progress=progress, **where)
            frame = isochrones_for(context, request)
        frames.write_frames(out, "isochrones", [frame], tables.isochrones)


def _view_for(out: Output, request: EquityOptions) -> Any:
    if out.format not in MAP_FORMATS:
        return request.view
    if checked(request, "view") == "groups":
        raise QueryError("Groups have no position. Choose another --format, or --view origins.")
    return "origins"


@flags_of(AccessRequest)
def access(
    request: AccessRequest,
    feed: shared.Feeds = None,
    encoding: shared.Encoding = None,
    output_format: shared.Format = None,
    output: shared.OutputFile = None,
) -> None:
    """The jobs, schools or people that each origin reaches."""
    from planner.analysis.access import access_table
    from planner.cli.output import analysis as tables
    from planner.cli.output import frames

    out = Output(output_format, output, has_geometry=True, is_frame=True)
    view, context = _view_for(out, request), open_analysis(feed, encoding)
    with resumable(out, request.scheduler, request.parts) as where:
        with shared.progress_bar() as progress:
            request = replace(request, encoding=encoding, progress=progress, view=view, **where)
            frame = access_table(context, request)
        frames.write_frames(out, "access", [frame], tables.access)


@flags_of(ComparisonRequest)
def compare(
    request: ComparisonRequest,
    after: AfterFeeds = None,
    feed: shared.Feeds = None,
    encoding: shared.Encoding = None,
    output_format: shared.Format = None,
    output: shared.OutputFile = None,
) -> None:
    """Who gains and who loses between two feeds or dates, or under a scenario."""
    from planner.analysis import comparison
    from planner.analysis.service_changes import change_in_words
    from planner.cli.output import analysis as tables
    from planner.cli.output import frames

    out = Output(output_format, output, has_geometry=not request.by_pair, is_frame=True)
    view, before = _view_for(out, request), open_analysis(feed, encoding)
    other = open_analysis(after, encoding) if after else None
    with resumable(out, request.scheduler, request.parts) as where:
        with shared.progress_bar() as progress:
            request = replace(request, encoding=encoding, progress=progress, view=view, **where)
            found = comparison.compare(before, request, other)
        frames.write_frames(out, "comparison", [found.view(request)], tables.comparison)
    cost = change_in_words(found.service_changes())
    is_on_screen = out.format == "table" and out.file is None
    typer.echo("\n" * is_on_screen + cost, err=not is_on_screen)


@flags_of(AssignmentRequest, view=None)
def assign(
    request: AssignmentRequest,
    feed: shared.Feeds = None,
    encoding: shared.Encoding = None,
    output_format: shared.Format = None,
    output: shared.OutputFile = None,
) -> None:
    """Put a table of trips on the timetable: the riders of each route, stop or segment."""
    from planner.analysis.demand.assignment import assignment_table
    from planner.cli.output import analysis as tables
    from planner.cli.output import frames

    out = Output(output_format, output, has_geometry=True, is_frame=True)
    is_map = out.format in MAP_FORMATS
    view: Any = checked(request, "view") if request.view else "segments" if is_map else "routes"
    if is_map and view in ("routes", "pairs"):
        raise QueryError(f"The {view} have no position. For a map, give --view segments or stops.")
    context = open_analysis(feed, encoding)
    with resumable(out, request.scheduler, request.parts) as where:
        with shared.progress_bar() as progress:
            request = replace(request, encoding=encoding, progress=progress, view=view, **where)
            frame = assignment_table(context, request)
        frames.write_frames(out, view, [frame], tables.loads)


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
