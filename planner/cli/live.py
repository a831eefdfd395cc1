"""`--realtime`, and what the commands say about live times."""

from __future__ import annotations

import sys
from typing import TYPE_CHECKING, Annotated

import typer

from planner.cli import shared

if TYPE_CHECKING:
    from planner import Realtime, Timetable

Sources = Annotated[
    list[str] | None,
    typer.Option(
        "--realtime",
        metavar="FILE_OR_URL",
        help="GTFS-Realtime trip updates or alerts. May be repeated.",
    ),
]


def load(feeds: list[str] | None, encoding: str | None, sources: list[str] | None) -> Timetable:
    timetable = shared.load(feeds, encoding)
    return timetable.with_realtime(sources) if sources else timetable


def tell_ignored(realtime: Realtime | None) -> None:
    for what, count in realtime.ignored.items() if realtime else ():
        print(f"Not used: {what} ({count:,}).", file=sys.stderr)
