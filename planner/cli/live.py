"""`--realtime`, and what the commands say about live times."""

from __future__ import annotations

import sys
from typing import TYPE_CHECKING, Annotated

from planner.cli import shared
from planner.cli.shared import option

if TYPE_CHECKING:
    from planner import Realtime
    from planner.journeys.service import TransitService

Sources = Annotated[
    list[str] | None,
    option(
        "FILE_OR_URL",
        "GTFS-Realtime updates, alerts or positions. May be repeated.",
        "--realtime",
    ),
]


def open_service(
    feeds: list[str] | None, encoding: str | None, sources: list[str] | None
) -> TransitService:
    service = shared.open_service(feeds, encoding)
    return service.with_realtime(sources) if sources else service


def tell_ignored(realtime: Realtime | None) -> None:
    if realtime and realtime.matched_by_start:
        what = "updates with an unknown trip_id"
        print(
            f"Matched by route and start: {what} ({realtime.matched_by_start:,}).", file=sys.stderr
        )
    for what, count in realtime.ignored.items() if realtime else ():
        print(f"Not used: {what} ({count:,}).", file=sys.stderr)
