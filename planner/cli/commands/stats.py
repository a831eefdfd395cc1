"""`planner stats`."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated, Any

import typer

from planner.cli import shared
from planner.cli.output.writer import Output
from planner.cli.shared import option
from planner.cli.travel_options import with_travel_options
from planner.errors import QueryError

stats = typer.Typer(
    help="Statistics of routes, stops and journeys.", rich_markup_mode=None, no_args_is_help=True
)

Bands = Annotated[str | None, option("07:00-09:00,...", "Times of day. By default the whole day.")]


@stats.command()
def routes(
    date: shared.BusyDate = None,
    bands: Bands = None,
    feed: shared.Feeds = None,
    encoding: shared.Encoding = None,
    output_format: shared.Format = None,
    output: shared.OutputFile = None,
) -> None:
    """Trips, headways, kilometres, hours and vehicles for each route and direction."""
    from planner.cli.output import analysis as planning_tables
    from planner.cli.output import frames

    out = Output(output_format, output, is_frame=True)
    frame = shared.load(feed, encoding).route_stats(shared.moment(date, None), bands=bands)
    frames.write_frames(out, "routes", [frame], planning_tables.routes)


@stats.command()
def stops(
    date: shared.BusyDate = None,
    bands: Bands = None,
    feed: shared.Feeds = None,
    encoding: shared.Encoding = None,
    output_format: shared.Format = None,
    output: shared.OutputFile = None,
) -> None:
    """Trips, first and last departures and headways for each stop and direction."""
    from planner.cli.output import analysis as planning_tables
    from planner.cli.output import frames

    out = Output(output_format, output, has_geometry=True, is_frame=True)
    frame = shared.load(feed, encoding).stop_stats(shared.moment(date, None), bands=bands)
    frames.write_frames(out, "stops", [frame], planning_tables.stops)


@stats.command()
@with_travel_options
def journeys(
    origin: Annotated[str | None, option("PLACE", "With --to: one pair.", "--from")] = None,
    destination: Annotated[str | None, option("PLACE", "Likewise.", "--to")] = None,
    pairs: Annotated[Path | None, option("FILE", "A CSV with from and to, instead.")] = None,
    k: Annotated[int, option("N", "How many journeys for each pair.", "--k", "-k")] = 20,
    date: shared.BusyDate = None,
    time: shared.BusyTime = None,
    view: Annotated[str | None, option("VIEW", "Only summary, lines, split or day.")] = None,
    listing: Annotated[str, option("LIST", "distinct, best or all.", "--list")] = "distinct",
    horizon: shared.Horizon = "24h",
    slack: Annotated[str, option("DURATION", "How much slower other lines may be.")] = "300s",
    change_cost: Annotated[str, option("DURATION", "What a change must save.")] = "120s",
    feed: shared.Feeds = None,
    encoding: shared.Encoding = None,
    output_format: shared.Format = None,
    output: shared.OutputFile = None,
    **travel: Any,
) -> None:
    """The K earliest journeys as a set: their times, lines, and the travel time over the day."""
    from planner.analysis.journey_stats import VIEWS
    from planner.cli.output import analysis as planning_tables
    from planner.cli.output import frames

    out, at = Output(output_format, output, is_frame=True), shared.moment(date, time)
    if (pairs is None) != (origin is not None) or (origin is None) != (destination is None):
        raise QueryError("Give both --from and --to, or else --pairs FILE.")
    out.spare(pairs)
    timetable = shared.load(feed, encoding)
    travel |= {
        "encoding": encoding,
        "list": listing,
        "horizon": shared.with_unit("--horizon", horizon),
    }
    travel |= {"slack": slack, "change_cost": change_cost}
    # CSV and Parquet hold one table.
    networks = [view] if view else VIEWS if out.format in ("table", "json") else VIEWS[:1]
    chosen = pairs or [(origin, destination)]
    found = {one: timetable.journey_stats(chosen, at, k, view=one, **travel) for one in networks}
    if out.format in ("csv", "parquet"):
        frames.write_frames(out, "", found.values(), planning_tables.routes)
        return
    out.write(
        table=lambda console: planning_tables.journey_stats(console, found, timetable),
        document=lambda: {name: iter(frames.records(frame)) for name, frame in found.items()},
        columns=(),
        rows=tuple,
    )
