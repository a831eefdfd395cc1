"""`planner matrix`, `isochrones`, `access`, `compare`, `extract` and `report`."""

from __future__ import annotations

from contextlib import ExitStack
from itertools import chain
from pathlib import Path
from typing import Annotated, Any

import typer

from planner.cli import shared
from planner.cli.output.writer import Output
from planner.cli.resume import resumable
from planner.cli.shared import option, with_unit
from planner.cli.travel_options import with_travel_options
from planner.errors import QueryError

POINTS = "A CSV with id, and lat and lon unless the ids are stops."
Origins = Annotated[Path | None, option("FILE", f"{POINTS} By default all stops.")]
Destinations = Annotated[Path | None, option("FILE", "Likewise.")]
Window = Annotated[str | None, option("DURATION", "Leave in each minute of this long.")]
Percentile = Annotated[int, option("N", "Of the travel times in the window.")]
MaxTime = Annotated[str, option("DURATION", "The longest travel time.")]
Cutoffs = Annotated[str, option("30m,60m", "Travel times.")]
Threads = Annotated[int | None, option("N", "By default all cores.")]
Scheduler = Annotated[
    str | None, option("ADDRESS", "Run on a Dask cluster, such as tcp://HOST:8786.")
]
Parts = Annotated[
    Path | None, option("FOLDER", "Keep the result here as Parquet parts, and resume from them.")
]


def _window(text: str | None) -> str | None:
    return None if text in (None, "0") else with_unit("--window", text or "")


def _cutoffs(text: str) -> list[str]:
    return [with_unit("--cutoffs", part) for part in text.split(",")]


@with_travel_options
def matrix(
    origins: Origins = None,
    destinations: Destinations = None,
    date: shared.BusyDate = None,
    time: shared.BusyTime = None,
    window: Window = None,
    percentiles: Annotated[str, option("25,50,75", "Of the travel times in the window.")] = "50",
    max_time: MaxTime = "2h",
    threads: Threads = None,
    scheduler: Scheduler = None,
    parts: Parts = None,
    feed: shared.Feeds = None,
    encoding: shared.Encoding = None,
    output_format: shared.Format = None,
    output: shared.OutputFile = None,
    **travel: Any,
) -> None:
    """Travel times between stops or points, streamed to a file."""
    from planner.cli.output import analysis as planning_tables
    from planner.cli.output import frames

    out, timetable = Output(output_format, output, is_frame=True), shared.load(feed, encoding)
    out.spare(origins, destinations)
    with resumable(out, scheduler, parts) as where, ExitStack() as bar:
        progress = bar.enter_context(shared.progress_bar())
        batches = timetable.travel_time_batches(
            origins,
            origins if destinations == origins else destinations,
            shared.moment(date, time),
            window=_window(window),
            percentiles=percentiles,
            encoding=encoding,
            max_time=with_unit("--max-time", max_time),
            threads=threads,
            progress=progress if output or where else None,
            **where,
            **travel,
        )
        first = next(batches)
        if out.file is None:
            bar.close()  # Any parts are made by now, and the terminal is needed for the rows.
        frames.write_frames(out, "travel_times", chain([first], batches), planning_tables.matrix)


@with_travel_options
def isochrones(
    origin: Annotated[str, option("PLACE", "A stop's id, code or name, or LAT,LON.", "--from")],
    cutoffs: Cutoffs = "15m,30m,45m,60m",
    date: shared.BusyDate = None,
    time: shared.BusyTime = None,
    window: Window = None,
    percentile: Percentile = 50,
    cell: Annotated[
        float, option("METRES", "With a window or streets: the size of the grid.")
    ] = 100,
    feed: shared.Feeds = None,
    encoding: shared.Encoding = None,
    output_format: shared.Format = None,
    output: shared.OutputFile = None,
    **travel: Any,
) -> None:
    """The area in reach within each cut-off. Write it with --output FILE.geojson."""
    from planner.cli.output import analysis as planning_tables
    from planner.cli.output import frames

    out, at = (
        Output(output_format, output, has_geometry=True, is_frame=True),
        shared.moment(date, time),
    )
    travel |= {"window": _window(window), "percentile": percentile, "cell": cell}
    frame = shared.load(feed, encoding).isochrones(origin, at, _cutoffs(cutoffs), **travel)
    frames.write_frames(out, "isochrones", [frame], planning_tables.isochrones)


@with_travel_options
def access(
    opportunities: Annotated[
        Path,
        option(
            "FILE",
            f"{POINTS} Its other columns count jobs, say.",
            "--opportunities",
            "--destinations",
        ),
    ],
    origins: Annotated[Path | None, option("FILE", "By default a grid around the stops.")] = None,
    cutoffs: Cutoffs = "30m,60m",
    count: Annotated[
        str | None, option("jobs,schools", "By default all columns of numbers.")
    ] = None,
    decay: Annotated[
        str, option("NAME", "step, linear, or exponential (half at the cut-off).")
    ] = "step",
    cell: Annotated[float, option("METRES", "The size of the grid.")] = 500,
    date: shared.BusyDate = None,
    time: shared.BusyTime = None,
    window: Window = None,
    percentile: Percentile = 50,
    max_time: MaxTime = "2h",
    threads: Threads = None,
    scheduler: Scheduler = None,
    parts: Parts = None,
    feed: shared.Feeds = None,
    encoding: shared.Encoding = None,
    output_format: shared.Format = None,
    output: shared.OutputFile = None,
    **travel: Any,
) -> None:
    """The jobs, schools or people that each origin reaches."""
    from planner.cli.output import analysis as planning_tables
    from planner.cli.output import frames

    out, at = (
        Output(output_format, output, has_geometry=True, is_frame=True),
        shared.moment(date, time),
    )
    out.spare(origins, opportunities)
    timetable = shared.load(feed, encoding)
    travel |= {
        "encoding": encoding,
        "count": count,
        "decay": decay,
        "cell": cell,
        "percentile": percentile,
        "threads": threads,
    }
    travel |= {"window": _window(window), "max_time": with_unit("--max-time", max_time)}
    with resumable(out, scheduler, parts) as where:
        with shared.progress_bar() as progress:
            frame = timetable.access(
                opportunities, origins, at, _cutoffs(cutoffs), progress=progress, **where, **travel
            )
        frames.write_frames(out, "access", [frame], planning_tables.access)


@with_travel_options
def compare(
    after: Annotated[
        list[str] | None, option("FEED", "The feed after; --feed is the one before.")
    ] = None,
    after_date: Annotated[
        str | None, option("YYYY-MM-DD", "The date after; --date is before.")
    ] = None,
    scenario: Annotated[Path | None, option("FILE", "A TOML file of changes.")] = None,
    origins: Origins = None,
    destinations: Destinations = None,
    weight: Annotated[str | None, option("COLUMN", "Of the destinations, such as jobs.")] = None,
    by_pair: Annotated[bool, typer.Option("--by-pair", help="List the pairs that differ.")] = False,
    date: shared.BusyDate = None,
    time: shared.BusyTime = None,
    window: Window = None,
    max_time: MaxTime = "2h",
    threads: Threads = None,
    scheduler: Scheduler = None,
    parts: Parts = None,
    feed: shared.Feeds = None,
    encoding: shared.Encoding = None,
    output_format: shared.Format = None,
    output: shared.OutputFile = None,
    **travel: Any,
) -> None:
    """Who gains and who loses between two feeds or dates, or under a scenario."""
    from planner.cli.output import analysis as planning_tables
    from planner.cli.output import frames

    out = Output(output_format, output, has_geometry=not by_pair, is_frame=True)
    out.spare(origins, destinations)
    before = shared.load(feed, encoding)
    other = shared.load(after, encoding) if after else None
    travel |= {"at": shared.moment(date, time), "after_at": shared.moment(after_date, None)}
    travel |= {
        "origins": origins,
        "destinations": origins if destinations == origins else destinations,
    }
    travel |= {"scenario": scenario, "weight": weight, "by_pair": by_pair, "threads": threads}
    travel |= {"window": _window(window), "max_time": with_unit("--max-time", max_time)}
    with resumable(out, scheduler, parts) as where:
        with shared.progress_bar() as progress:
            frame = before.compare(other, encoding=encoding, progress=progress, **where, **travel)
        frames.write_frames(out, "comparison", [frame], planning_tables.comparison)


def extract(
    output: Annotated[Path, option("FILE.zip", "The feed to write.", "--output", "-o")],
    date: Annotated[
        list[str] | None, option("DATE[..DATE]", "Service days. May be repeated.")
    ] = None,
    route: Annotated[
        list[str] | None, option("ROUTE", "An id or a name. May be repeated.", "--route")
    ] = None,
    agency: Annotated[list[str] | None, option("AGENCY", "Likewise.", "--agency")] = None,
    area: Annotated[
        str | None, option("AREA", "SOUTH,WEST,NORTH,EAST, or a GeoJSON file.", "--area")
    ] = None,
    feed: shared.Feeds = None,
    encoding: shared.Encoding = None,
    output_format: shared.Format = None,
) -> None:
    """Write a smaller GTFS feed: the trips of some dates, routes or agencies, or in an area."""
    from planner.cli.output import analysis as planning_tables
    from planner.cli.output import frames

    out = Output(output_format, None)
    if not (date or route or agency or area):
        raise QueryError("Say what to keep: --date, --route, --agency or --area.")
    dates = ",".join(date) if date else None
    frame = shared.load(feed, encoding).extract(
        output, dates=dates, routes=route, agencies=agency, area=area
    )
    frames.write_frames(out, "files", [frame], planning_tables.extract)


@with_travel_options
def report(
    output: Annotated[Path, option("FILE.html", "Where to write it.", "--output", "-o")] = Path(
        "report.html"
    ),
    date: shared.BusyDate = None,
    time: shared.BusyTime = None,
    origin: Annotated[
        str | None, option("PLACE", "For the isochrones. By default the busiest stop.", "--from")
    ] = None,
    destination: Annotated[
        list[str] | None, option("PLACE", "Journeys from --from. May be repeated.", "--to")
    ] = None,
    pairs: Annotated[Path | None, option("FILE", "Or a CSV with from and to.")] = None,
    title: Annotated[str | None, option("TEXT", "By default the agency's name.")] = None,
    feed: shared.Feeds = None,
    encoding: shared.Encoding = None,
    **travel: Any,
) -> None:
    """Write one HTML file about a feed, with maps, charts and tables, that opens offline."""
    if destination and (origin is None or pairs):
        raise QueryError("--to needs --from, and does not go with --pairs.")
    chosen = [(origin, one) for one in destination] if destination else pairs
    timetable = shared.load(feed, encoding)
    timetable.report(
        output,
        shared.moment(date, time),
        origin=origin,
        pairs=chosen,
        title=title,
        encoding=encoding,
        **travel,
    )
    typer.echo(f"Wrote {output}.", err=True)
