"""The commands as a typer application."""

from __future__ import annotations

import inspect
from functools import wraps
from typing import Annotated, Any, get_args

import typer

from planner import __version__
from planner.cli.commands import COMMANDS, command_named, completed
from planner.cli.flags import Command, Flag, with_parameters

# Their argument may be a coordinate south of the equator, which starts with a minus like an option.
TAKE_A_PLACE = ("departures", "arrivals", "stops", "places")


def application(arguments: list[str]) -> typer.Typer:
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
        command = command_named(name)
        if isinstance(command, typer.Typer):
            for one in filter(None, (command.registered_callback, *command.registered_commands)):
                one.callback = one.callback and _prepared_once(one.callback)
            app.add_typer(command, name=name)
        else:
            settings = {"ignore_unknown_options": name in TAKE_A_PLACE}
            app.command(name, context_settings=settings)(for_typer(completed(command)))
    return app


def _prepared_once(command: Command) -> Command:
    """A group of commands outlives the application that it was added to."""
    return command if hasattr(command, "is_for_typer") else for_typer(completed(command))


def for_typer(command: Command) -> Command:
    """The command with each `Flag` of its signature as typer's own annotation."""

    own = list(inspect.signature(command, eval_str=True).parameters.values())
    takes_context = any(one.name == "context" for one in own)

    @wraps(command)
    def run(context: typer.Context, **given: Any) -> None:
        # Only what was typed, so that a preset can tell it from a default.
        sources = {name: context.get_parameter_source(name) for name in given}
        typed = {
            n: given[n] for n, source in sources.items() if not source or source.name != "DEFAULT"
        }
        command(**typed, **({"context": context} if takes_context else {}))

    if not takes_context:
        own.append(
            inspect.Parameter("context", inspect.Parameter.KEYWORD_ONLY, annotation=typer.Context)
        )
    run.is_for_typer = True  # type: ignore[attr-defined]
    return with_parameters(run, map(_typer_parameter, own))


def _typer_parameter(parameter: inspect.Parameter) -> inspect.Parameter:
    value_type, flag = (*get_args(parameter.annotation), None, None)[:2]
    if not isinstance(flag, Flag):
        return parameter
    if flag.is_argument:
        info = typer.Argument(metavar=flag.metavar, help=flag.help)
    else:
        info = typer.Option(*flag.names, metavar=flag.metavar or None, help=flag.help)
    return parameter.replace(annotation=Annotated[value_type, info])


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
