"""The `planner` command."""

from __future__ import annotations

import atexit
import gc
import io
import os
import sys
import warnings
from functools import cache
from importlib import import_module
from typing import Annotated, Any

import typer

from planner import __version__
from planner.cli.fast_parser import keywords_for
from planner.cli.inputs import sparing_inputs
from planner.cli.messages import say
from planner.cli.scenario_flag import with_scenario_flag
from planner.engine.cancellation import Cancellation
from planner.errors import PlannerError, PlannerWarning

# Each command, and where in this package it is defined.
COMMANDS = {
    "journeys": "journeys.journeys",
    "departures": "stops.departures",
    "stops": "stops.stops",
    "serve": "serve.serve",
    "paths": "paths.paths",
    "cargo": "cargo.cargo",
    "stats": "stats.stats",
    "matrix": "analysis.matrix",
    "isochrones": "analysis.isochrones",
    "access": "analysis.access",
    "compare": "analysis.compare",
    "report": "analysis.report",
    "extract": "analysis.extract",
    "import": "feeds.import_feeds",
    "check": "feeds.check",
    "feeds": "feeds.stored",
}
# Their argument may be a coordinate south of the equator, which starts with a minus like an option.
TAKE_A_PLACE = ("departures", "stops")


def _command(name: str) -> Any:
    module, _, attribute = COMMANDS[name].partition(".")
    return getattr(import_module(f"{__name__}.commands.{module}"), attribute)


def _completed(command: Any) -> Any:
    return sparing_inputs(with_scenario_flag(command))


def _application(arguments: list[str]) -> typer.Typer:
    """With only the command that is asked for, as building the others would double the start-up."""
    app = typer.Typer(
        help="Plan transit journeys on GTFS feeds. Try: planner journeys --from A --to B --k 5",
        callback=_options,
        no_args_is_help=True,
        add_completion=False,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    for name in [first for first in arguments[:1] if first in COMMANDS] or COMMANDS:
        command = _command(name)
        if isinstance(command, typer.Typer):
            for one in command.registered_commands:
                one.callback = one.callback and _completed(one.callback)
            app.add_typer(command, name=name)
        else:
            settings = {"ignore_unknown_options": name in TAKE_A_PLACE}
            app.command(name, context_settings=settings)(_completed(command))
    return app


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"planner {__version__}")
        raise typer.Exit


def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Show the version.")
    ] = False,
) -> None:
    pass


def _tune_process() -> None:
    """Together these save a third of the time of a short command."""
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # which NumPy would start, and we never use
    gc.set_threshold(100_000)  # modules are not garbage
    atexit.register(gc.freeze)


def _run(arguments: list[str]) -> None:
    journeys = _command("journeys") if arguments[:1] == ["journeys"] else None
    if journeys and (keywords := keywords_for(journeys, arguments[1:])):
        try:
            sparing_inputs(journeys)(**keywords)
        except KeyboardInterrupt:
            sys.exit(130)
        sys.exit(0)
    _application(arguments)(arguments, prog_name="planner")


def main(arguments: list[str] | None = None) -> None:
    if arguments is None:
        arguments = sys.argv[1:]
        _tune_process()
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # A terminal keeps its own code page; a file or a pipe gets UTF-8.
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="replace")
    with warnings.catch_warnings():
        warnings.simplefilter("default", PlannerWarning)
        say_once = cache(say)
        warnings.showwarning = lambda message, *_, **__: say_once(str(message))
        cancellation = Cancellation()
        try:
            with cancellation.applied():
                _run(arguments)
        except PlannerError as error:
            say(f"Error: {error}")
            sys.exit(2)
        finally:
            cancellation.cancel()  # or the exit would wait for threads that still search
