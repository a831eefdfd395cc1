"""`planner observe`."""

from __future__ import annotations

from dataclasses import fields, replace
from functools import partial
from itertools import groupby
from typing import TYPE_CHECKING, Annotated

from planner.analysis.observe import catalog
from planner.analysis.observe.catalog import Observed, ObservedDate
from planner.cli import shared
from planner.cli.flags import Flag
from planner.cli.messages import printed_notices, say
from planner.cli.output.writer import Output, plain_table
from planner.cli.shared import option
from planner.errors import QueryError
from planner.findings import Finding
from planner.store.loader import load_feed
from planner.text import counted

if TYPE_CHECKING:
    from rich.console import Console

NONE_STORED = "No observations are stored. Add some with `planner observe FILE`."


def observe(
    files: Annotated[
        list[str] | None,
        Flag(
            "[FILE]...",
            "Tables of observed calls, or folders of them or of GTFS-Realtime captures.",
            is_argument=True,
        ),
    ] = None,
    feed: shared.Feeds = None,
    lists: Annotated[bool, option("", "List what is stored.", "--list")] = False,
    removes: Annotated[
        bool, option("", "Remove the observations of the --feed given.", "--remove")
    ] = False,
    dates: Annotated[
        list[str] | None,
        option("DATE", "With --remove: only this service date. May be repeated.", "--date"),
    ] = None,
    encoding: shared.Encoding = None,
    output_format: shared.Format = None,
    output: shared.OutputFile = None,
) -> None:
    """Add observed running to a stored feed, which gives journeys chances; list or remove it."""
    out = Output(output_format, output)
    if bool(files) + lists + removes > 1 or (dates and not removes):
        raise QueryError("Give files to add, or --list, or --remove with any --date.")
    if files:
        _add(files, feed, encoding, out)
    elif removes:
        _remove(feed, dates)
    else:
        _list(feed, out)


def _add(files: list[str], feed: list[str] | None, encoding: str | None, out: Output) -> None:
    notices = printed_notices()
    with shared.progress_bar() as progress:
        opened = load_feed(feed, None, progress, notices)
        observed = catalog.observe(opened, files, encoding, progress, notices)
    document = observed.to_dict()
    out.write(
        table=partial(_draw_observed, observed),
        document=lambda: document,
        columns=[field.name for field in fields(Finding)],
        rows=lambda: document["skipped"],
    )


def _draw_observed(observed: Observed, console: Console) -> None:
    first, last = observed.dates[0], observed.dates[-1]
    dates = f"{len(observed.dates):,} dates, {first} to {last}" if first != last else first
    console.print(f"Observed {counted(observed.calls, 'call')} of {observed.feed} on {dates}.")
    if repeated := observed.calls - observed.new_calls:
        console.print(f"{repeated:,} of them had been observed before, and count once.")
    if observed.skipped:
        rows = [(f"  {one.count:,} ×", replace(one, count=1)) for one in observed.skipped]
        table = plain_table(("Count", ""), rows, right="Count")
        table.show_header = False
        console.print("\nNot used", style="bold")
        console.print(table)


def _remove(feed: list[str] | None, dates: list[str] | None) -> None:
    if not feed or len(feed) > 1:
        raise QueryError("--remove needs the name of one feed, as in --feed NAME.")
    removed = catalog.remove_observations(feed[0], dates)
    say(f"Removed the observations of {counted(len(removed), 'date')}.")


def _list(feeds: list[str] | None, out: Output) -> None:
    notices = printed_notices()
    names: list[str | None] = [*feeds] if feeds else [None]
    found = [one for name in names for one in catalog.list_observations(name, notices)]
    out.write(
        table=partial(_draw_list, found, bool(feeds)),
        document=lambda: {"observations": [one.to_dict() for one in found]},
        columns=[field.name for field in fields(ObservedDate)],
        rows=lambda: [one.to_dict() for one in found],
    )


def _draw_list(found: list[ObservedDate], by_date: bool, console: Console) -> None:
    rows = []
    for _, group in groupby(found, lambda one: (one.feed, by_date and one.date)):
        own = list(group)
        dates = str(own[0].date) + f" to {own[-1].date}" * (len(own) > 1)
        counts = zip(*((1, one.runs, one.calls, one.cancelled_calls) for one in own), strict=True)
        rows.append((own[0].feed, dates, *(f"{sum(column):,}" for column in counts)))
    headings = ("Feed", "Dates", "Days", "Runs", "Calls", "Cancelled")
    console.print(plain_table(headings, rows, " ".join(headings[2:])) if rows else NONE_STORED)
