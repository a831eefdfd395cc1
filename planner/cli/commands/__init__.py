"""The commands. Each is imported only when it is run."""

from importlib import import_module
from typing import Any

from planner.cli.as_run_flag import with_as_run_flag
from planner.cli.flags import Command
from planner.cli.headers import taking_headers
from planner.cli.inputs import sparing_inputs
from planner.cli.scenario_flag import with_scenario_flag

# Each command, and where in this package it is defined.
COMMANDS = {
    "journeys": "journeys.journeys",
    "departures": "boards.departures",
    "arrivals": "boards.arrivals",
    "trip": "boards.trip",
    "vehicles": "boards.vehicles",
    "stops": "stops.stops",
    "places": "places.places",
    "serve": "serve.serve",
    "paths": "paths.paths",
    "cargo": "cargo.cargo",
    "stats": "stats.stats",
    "matrix": "analysis.matrix",
    "isochrones": "analysis.isochrones",
    "access": "analysis.access",
    "compare": "analysis.compare",
    "assign": "analysis.assign",
    "report": "analysis.report",
    "extract": "analysis.extract",
    "import": "feeds.import_feeds",
    "observe": "observe.observe",
    "check": "feeds.check",
    "diff": "diff.diff",
    "feeds": "feeds.stored",
}


def command_named(name: str) -> Any:
    """A function, or a `typer.Typer` for a group of commands."""
    module, _, attribute = COMMANDS[name].partition(".")
    return getattr(import_module(f"{__name__}.{module}"), attribute)


def completed(command: Command) -> Command:
    """With what every command has."""
    return taking_headers(sparing_inputs(with_as_run_flag(with_scenario_flag(command))))
