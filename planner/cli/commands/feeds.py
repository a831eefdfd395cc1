"""`planner import`, `planner check` and `planner feeds`."""

from __future__ import annotations

from dataclasses import asdict, replace
from typing import TYPE_CHECKING, Annotated, Any

import typer

import planner
from planner.cli import shared
from planner.cli.inputs import spare_stored_feed
from planner.cli.messages import printed_notices
from planner.cli.output.writer import Output, plain_table
from planner.cli.scenario_flag import Scenario
from planner.errors import FeedError
from planner.text import counted, printable

if TYPE_CHECKING:
    from rich.console import Console

FEED_COLUMNS = (
    "name",
    "first_date",
    "last_date",
    "time_zone",
    "stops",
    "stations",
    "routes",
    "trips",
)
FINDING_COLUMNS = ("action", "file", "problem", "count", "row", "example")
FAULTS_SHOWN_AT_IMPORT = 8
AGENCIES_SHOWN = 5

Strict = Annotated[bool, typer.Option("--strict", help="Fail if anything is repaired or skipped.")]

stored = typer.Typer(help="List the imported feeds, or remove one.", rich_markup_mode=None)


def import_feeds(
    feeds: Annotated[
        list[str],
        typer.Argument(
            metavar="FEED...", help="GTFS zips, folders or addresses. Several become one network."
        ),
    ],
    name: Annotated[
        str | None,
        typer.Option(
            "--name",
            metavar="NAME",
            help="Store it under this name, replacing any feed that has it.",
        ),
    ] = None,
    streets: Annotated[
        list[str] | None,
        shared.option("FILE.osm.pbf", "An OpenStreetMap extract to walk on. May be repeated."),
    ] = None,
    encoding: shared.Encoding = None,
    strict: Strict = False,
    scenario: Scenario = None,
    output_format: shared.Format = None,
    output: shared.OutputFile = None,
) -> None:
    """Import GTFS feeds, for all of their dates, and make them the default."""
    out = Output(output_format, output)
    with shared.progress_bar() as progress:
        how: dict[str, Any] = {"name": name, "encoding": encoding, "strict": strict}
        how |= {"streets": streets or None, "progress": progress}
        if scenario:
            from planner.analysis.scenario.stored import import_scenario

            info = import_scenario(feeds, scenario, **how, notices=printed_notices())
        else:
            info = planner.import_feed(feeds, **how).info
    out.write(
        table=lambda console: _draw_summary(console, f"Imported as {info.name}", info),
        document=info.to_dict,
        columns=FEED_COLUMNS,
        rows=lambda: [info.to_dict()],
    )
    faults = _faults(info)
    for fault in faults[:FAULTS_SHOWN_AT_IMPORT]:
        typer.echo(f"{fault.action.capitalize()}: {fault}", err=True)
    if info.findings:
        what = (
            "every fault, and what is not used"
            if faults
            else "what the feed holds that is not used"
        )
        typer.echo(f"`planner check {info.name}` lists {what}.", err=True)


def check(
    feeds: Annotated[
        list[str] | None,
        typer.Argument(metavar="FEED...", help="A zip, folder, address or imported name."),
    ] = None,
    encoding: shared.Encoding = None,
    strict: Strict = False,
    scenario: Scenario = None,
    output_format: shared.Format = None,
    output: shared.OutputFile = None,
) -> None:
    """Report what an import repairs, skips or leaves unused. Nothing is stored."""
    out = Output(output_format, output)
    with shared.progress_bar() as progress:
        if scenario:
            from planner.analysis.scenario.stored import check_scenario

            info = check_scenario(feeds, scenario, encoding, progress, printed_notices())
        else:
            info = planner.check(feeds, encoding=encoding, progress=progress)
    spare_stored_feed(info.name)
    out.write(
        table=lambda console: _draw_report(console, info),
        document=info.to_dict,
        columns=FINDING_COLUMNS,
        rows=lambda: map(asdict, info.findings),
    )
    if strict and (faults := _faults(info)):
        total = counted(sum(fault.count for fault in faults), "fault")
        raise FeedError(
            f"{info.name} has {total}, and `strict` allows none. The first: {faults[0]}"
        )


@stored.callback(invoke_without_command=True)
def list_feeds(
    context: typer.Context,
    output_format: shared.Format = None,
    output: shared.OutputFile = None,
) -> None:
    if context.invoked_subcommand:
        return
    out, found = Output(output_format, output), planner.feeds()
    rows = [
        (
            i.name,
            f"{i.first_date} to {i.last_date}",
            *(f"{n:,}" for n in (i.stops, i.routes, i.trips)),
        )
        for i in found
    ]
    headings = ("Name", "Dates", "Stops", "Routes", "Trips")
    none = "No feed is imported yet, so commands use the demo. Try `planner import FEED`."
    out.write(
        table=lambda c: c.print(
            plain_table(headings, rows, "Stops Routes Trips") if found else none
        ),
        document=lambda: {"feeds": [info.to_dict() for info in found]},
        columns=FEED_COLUMNS,
        rows=lambda: [info.to_dict() for info in found],
    )


@stored.command()
def remove(names: Annotated[list[str], typer.Argument(metavar="NAME...")]) -> None:
    """Remove imported feeds. The files that they came from are not touched."""
    for name in names:
        planner.remove_feed(name)
        typer.echo(f"Removed {name}.", err=True)


def _faults(info: planner.FeedInfo) -> list[planner.Finding]:
    return [finding for finding in info.findings if finding.action != "unused"]


def _draw_summary(console: Console, title: str, info: planner.FeedInfo) -> None:
    more = len(info.agencies) - AGENCIES_SHOWN
    facts = {
        "Agencies": ", ".join(info.agencies[:AGENCIES_SHOWN]) + f" and {more} more" * (more > 0),
        "Dates": f"{info.first_date} to {info.last_date} ({info.time_zone})",
        "Stops": f"{info.stops:,}"
        + f", and {counted(info.stations, 'station')}" * bool(info.stations),
        "Routes": f"{info.routes:,}",
        "Trips": f"{info.trips:,}, with {counted(info.stop_times, 'stop time')}",
    }
    if info.street_metres is not None:
        facts["Streets"] = f"{info.street_metres / 1000:,.0f} km" + (
            f"; {counted(info.stops_outside_map, 'stop')} outside the map, with straight-line walks"
            if info.stops_outside_map
            else ", which reach every stop"
        )
    if info.addresses is not None and info.places is not None:
        lost = info.addresses_without_street
        facts["Places"] = f"{info.places:,} with a name, and " + (
            counted(info.addresses, "address", "addresses")
            + (f"; {counted(lost, 'house number')} with no street left out" if lost else "")
        )
    table = plain_table(("", ""), [(f"  {name}", fact) for name, fact in facts.items()])
    table.show_header = False
    console.print(printable(title), style="bold")
    console.print(table)


def _draw_report(console: Console, info: planner.FeedInfo) -> None:
    _draw_summary(console, info.name, info)
    if not _faults(info):
        console.print("\nNo faults.")
    for action, title in (("skipped", "Skipped"), ("repaired", "Repaired"), ("unused", "Not used")):
        findings = [finding for finding in info.findings if finding.action == action]
        if findings:
            rows = [
                (f"  {one.count:,} ×" if one.row else "", _finding_text(one)) for one in findings
            ]
            table = plain_table(("Count", ""), rows, right="Count")
            table.show_header = False
            console.print(f"\n{title}", style="bold")
            console.print(table)


def _finding_text(finding: planner.Finding) -> str:
    return str(replace(finding, count=1))
