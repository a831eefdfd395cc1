"""The `planner` command."""

from __future__ import annotations

import io
import sys
import warnings
from typing import Annotated

import typer

from planner import __version__
from planner.cli import cargo, feeds, journeys, paths, planning, stats, stops
from planner.errors import PlannerError, PlannerWarning

app = typer.Typer(
    help="Plan transit journeys on GTFS feeds. Try: planner journeys --from A --to B --k 5",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
app.command()(journeys.journeys)
# A coordinate south of the equator starts with a minus, like an option.
app.command(context_settings={"ignore_unknown_options": True})(stops.departures)
app.command(context_settings={"ignore_unknown_options": True})(stops.stops)
app.command()(paths.paths)
app.command()(cargo.cargo)
app.add_typer(stats.stats, name="stats")
for command in planning.COMMANDS:
    app.command()(command)
app.command("import")(feeds.import_feeds)
app.command()(feeds.check)
app.add_typer(feeds.stored, name="feeds")


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"planner {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Show the version.")
    ] = False,
) -> None:
    pass


def main(arguments: list[str] | None = None) -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")
    with warnings.catch_warnings():
        warnings.simplefilter("default", PlannerWarning)
        warnings.showwarning = lambda message, *_, **__: print(message, file=sys.stderr)
        try:
            app(arguments, prog_name="planner")
        except PlannerError as error:
            print(f"Error: {error}", file=sys.stderr)
            sys.exit(2)
