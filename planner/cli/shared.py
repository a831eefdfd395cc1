"""Options that several commands take."""

from __future__ import annotations

import datetime
import re
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

import planner
from planner.errors import QueryError
from planner.text import printable

if TYPE_CHECKING:
    from rich.progress import Progress

Feeds = Annotated[
    list[str] | None,
    typer.Option(
        "--feed",
        metavar="FEED",
        help="A GTFS zip, folder or address, or an imported name. Repeat it to join feeds. "
        "By default the feed imported last, else the demo.",
    ),
]
Encoding = Annotated[
    str | None, typer.Option(metavar="NAME", help="Of files that are not Unicode, such as cp1250.")
]
Date = Annotated[str | None, typer.Option(metavar="YYYY-MM-DD", help="By default today.")]
Time = Annotated[str | None, typer.Option(metavar="HH:MM", help="Local time. By default now.")]
BusyDate = Annotated[
    str | None, typer.Option(metavar="YYYY-MM-DD", help="By default the busiest weekday.")
]
BusyTime = Annotated[str | None, typer.Option(metavar="HH:MM", help="By default 08:00.")]
Horizon = Annotated[str, typer.Option(metavar="DURATION", help="How far from that time to look.")]
Modes = Annotated[
    list[str] | None, typer.Option(metavar="bus,rail", help="Use only these modes of transport.")
]
AvoidRoutes = Annotated[
    list[str] | None, typer.Option(metavar="ROUTE", help="An id or a name. May be repeated.")
]
Wheelchair = Annotated[
    bool, typer.Option("--wheelchair", help="Leave out what the feed marks as not accessible.")
]
Bikes = Annotated[bool, typer.Option("--bikes", help="Leave out trips that take no bikes.")]
MaxAccess = Annotated[
    float, typer.Option(metavar="METRES", help="The longest walk to or from a coordinate.")
]
Format = Annotated[
    str | None,
    typer.Option(
        "--format",
        metavar="FORMAT",
        help="table, json or csv; geojson and parquet where they apply.",
    ),
]
OutputFile = Annotated[
    Path | None,
    typer.Option("--output", "-o", metavar="FILE", help="Write here, in the extension's format."),
]


def option(metavar: str, help: str, *flags: str) -> Any:
    return typer.Option(*flags, metavar=metavar, help=help)


def moment(date: str | None, time: str | None) -> datetime.date | datetime.time | None:
    from planner.journeys.clock import parse_date, parse_time

    day = None if date is None else parse_date(date)
    clock = None if time is None else parse_time(time)
    return datetime.datetime.combine(day, clock) if day and clock else day or clock


def with_unit(name: str, text: str) -> str:
    """A bare number of seconds is unlikely to be meant for a span of hours."""
    if re.fullmatch(r"[\d.]+", text.strip()):
        raise QueryError(
            f"{name} needs a unit, as in {text.strip()}h, {text.strip()}m or {text.strip()}s."
        )
    return text


def load(feeds: list[str] | None, encoding: str | None) -> planner.Timetable:
    from planner.store.folders import Store

    steps: list[str] = []
    with progress_bar() as show:

        def progress(step: str, done: float) -> None:
            steps.append(step)
            show(step, done)

        timetable = planner.load(feeds, encoding=encoding, progress=progress)
    if (
        feeds
        and "Storing" in steps
        and (last := Store().last_imported())
        and last.name == timetable.info.name
    ):
        typer.echo(f"Imported as {timetable.info.name}, which is now the default feed.", err=True)
    return timetable


@contextmanager
def progress_bar() -> Iterator[Callable[[str, float], None]]:
    """A bar on standard error, which appears only if it is a terminal and there is work to do."""
    bars: list[Progress] = []
    with ExitStack() as stack:

        def show(step: str, done: float) -> None:
            if not bars:
                bars.append(stack.enter_context(_new_bar()))
            bars[0].update(bars[0].task_ids[0], description=printable(step)[:40], completed=done)

        yield show


def _new_bar() -> Progress:
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn

    console = Console(stderr=True)
    bar = Progress(
        BarColumn(30),
        TaskProgressColumn(),
        TextColumn("{task.description}", markup=False),
        console=console,
        transient=True,
        disable=not console.is_terminal,
    )
    bar.add_task("", total=1)
    return bar
