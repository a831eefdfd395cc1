"""`planner journeys`."""

from __future__ import annotations

from typing import Annotated

import typer

from planner.cli import live, shared
from planner.cli.output.writer import Output
from planner.cli.shared import option
from planner.cli.travel_options import WalkSpeed


def journeys(
    origin: Annotated[str, option("PLACE", "A stop's id, code or name, or LAT,LON.", "--from")],
    destination: Annotated[str, option("PLACE", "Likewise.", "--to")],
    k: Annotated[int, option("N", "How many journeys.", "--k", "-k")] = 5,
    date: shared.Date = None,
    time: shared.Time = None,
    arrive_by: Annotated[bool, typer.Option("--arrive-by", help="Arrive by that time.")] = False,
    page: Annotated[int, option("N", "1 for the next later journeys, -1 for earlier ones.")] = 0,
    listing: Annotated[str, option("LIST", "distinct, best or all.", "--list")] = "distinct",
    via: Annotated[str | None, option("STOP", "Call there, on board or by changing.")] = None,
    modes: shared.Modes = None,
    avoid_route: shared.AvoidRoutes = None,
    avoid_stop: Annotated[list[str] | None, option("STOP", "Neither board nor alight.")] = None,
    wheelchair: shared.Wheelchair = False,
    bikes: shared.Bikes = False,
    horizon: shared.Horizon = "24h",
    max_transfers: Annotated[int, option("N", "The most changes.")] = 4,
    min_transfer: Annotated[str, option("DURATION", "The least time for a change.")] = "60s",
    max_walk: Annotated[float, option("METRES", "The longest walk between two stops.")] = 400,
    max_access: shared.MaxAccess = 1000,
    walk_speed: WalkSpeed = None,
    slack: Annotated[str, option("DURATION", "How much slower other lines may be.")] = "300s",
    change_cost: Annotated[str, option("DURATION", "What a change must save.")] = "120s",
    stay_seated: Annotated[bool, typer.Option(help="Ride on when a trip becomes another.")] = True,
    realtime: live.Sources = None,
    feed: shared.Feeds = None,
    encoding: shared.Encoding = None,
    output_format: shared.Format = None,
    output: shared.OutputFile = None,
) -> None:
    """List the K earliest journeys between two places."""
    from planner.cli.output.journeys import draw_journeys
    from planner.journeys.records import leg_columns, leg_rows

    out = Output(output_format, output, has_geometry=True)
    at = shared.moment(date, time)
    found = live.load(feed, encoding, realtime).journeys(
        origin,
        destination,
        at,
        k,
        arrive_by=arrive_by,
        list=listing,  # type: ignore[arg-type]
        page=page,
        horizon=shared.with_unit("--horizon", horizon),
        max_transfers=max_transfers,
        min_transfer=min_transfer,
        slack=slack,
        change_cost=change_cost,
        max_walk=max_walk,
        max_access=max_access,
        walk_speed=walk_speed,
        stay_seated=stay_seated,
        via=via,
        modes=modes or None,
        avoid_route=avoid_route,
        avoid_stop=avoid_stop,
        wheelchair=wheelchair,
        bikes=bikes,
    )
    out.write(
        table=lambda console: draw_journeys(console, found),
        document=found.to_dict,
        columns=leg_columns(found),
        rows=lambda: leg_rows(found),
        features=found.to_geojson,
    )
    live.tell_ignored(found.realtime)
    if found.reason:
        out.explain(found.reason)
