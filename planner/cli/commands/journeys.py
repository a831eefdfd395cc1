"""`planner journeys`."""

from __future__ import annotations

from typing import TYPE_CHECKING, Annotated

from planner.cli import live, shared
from planner.cli.flags import Omitted, flags_of
from planner.cli.messages import printed_notices
from planner.cli.output.writer import Output
from planner.journeys.request import JourneyRequest

if TYPE_CHECKING:
    from rich.console import Console

    from planner.journeys.results import Journeys

Directions = Annotated[
    bool, shared.option("", "In the table, show each turn of the legs on streets.", "--directions")
]


@flags_of(JourneyRequest, horizon=Omitted("24h"))
def journeys(
    request: JourneyRequest,
    directions: Directions = False,
    realtime: live.Sources = None,
    feed: shared.Feeds = None,
    encoding: shared.Encoding = None,
    output_format: shared.Format = None,
    output: shared.OutputFile = None,
) -> None:
    """List the K earliest journeys between two places."""
    from planner.journeys.longer_horizon import with_open_horizon
    from planner.journeys.pipeline import plan_journeys
    from planner.journeys.records import leg_columns, leg_rows

    out = Output(output_format, output, has_geometry=True)
    service, notices = live.open_service(feed, encoding, realtime), printed_notices()
    if out.format == "table" and isinstance(request.horizon, Omitted):
        found = with_open_horizon(plan_journeys, service, request, notices)
    else:
        found = plan_journeys(service, request, notices)
    out.write(
        table=lambda console: _draw(console, found, directions),
        document=found.to_dict,
        columns=leg_columns(found),
        rows=lambda: leg_rows(found),
        features=found.to_geojson,
    )
    live.tell_ignored(found.realtime)
    if found.reason:
        out.explain(found.reason)


def _draw(console: Console, found: Journeys, directions: bool) -> None:
    from planner.cli.output.journeys import draw_journeys  # only a table needs rich

    draw_journeys(console, found, directions)
