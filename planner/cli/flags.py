"""Flags: derived from a request's options, and named in messages."""

from __future__ import annotations

import inspect
import re
from collections.abc import Callable, Iterable
from functools import wraps
from typing import Annotated, Any, NamedTuple

from planner.options.declarations import REQUIRED
from planner.options.kinds import Texts
from planner.options.parameters import Parameter, keywords_from, parameters

Command = Callable[..., None]


class Flag(NamedTuple):
    """The annotation of a command's parameter. Unlike typer's, it needs no import of typer."""

    metavar: str
    help: str
    names: tuple[str, ...] = ()  # by default the parameter's; a switch then has a --no- form too
    is_argument: bool = False


class Omitted(str):
    """A default for `flags_of` that reaches the request as it is, unless the flag is typed."""


def with_parameters(command: Command, every: Iterable[inspect.Parameter]) -> Command:
    """Give a function of keywords this signature."""
    keywords = [one.replace(kind=one.KEYWORD_ONLY) for one in every]
    command.__signature__ = inspect.Signature(keywords)  # type: ignore[attr-defined]
    command.__annotations__ = {one.name: one.annotation for one in keywords}
    return command


# The keywords whose flags have another name.
_RENAMED = {
    "origin": "from",
    "destination": "to",
    "at": "date",
    "after_at": "after_date",
    "route_capacity": "capacity_file",
    "dates": "date",
    "routes": "route",
    "agencies": "agency",
    "headers": "header",
}
# An option in backticks. Quoted text is matched too, so that it is left alone: it is the user's.
_OPTION = re.compile(r'"[^"\n]*"|`([a-z][a-z_]*)(?:=([^`]+))?`')


def with_flags(message: str) -> str:
    """`max_walk` becomes --max-walk, and `horizon=30h` becomes --horizon 30h."""

    def flag(match: re.Match[str]) -> str:
        keyword, value = match.groups()
        if keyword is None:
            return match[0]
        name = _RENAMED.get(keyword, keyword).replace("_", "-")
        if value == "False":
            return f"--no-{name}"
        return f"--{name}" if value in (None, "True") else f"--{name} {value}"

    return _OPTION.sub(flag, message)


def flags_of(request_type: type, **defaults: Any) -> Callable[[Command], Command]:
    """Give a command a flag for each option. Its first parameter receives the request.

    `defaults` are for the options whose default differs in this command.
    """

    def decorate(command: Command) -> Command:
        derived = [
            one._replace(default=defaults.get(one.key, one.default))
            for one in parameters(request_type)
        ]

        @wraps(command)
        def run(**given: Any) -> None:
            typed = {one.key: given.pop(one.key, None) for one in derived}
            typed = {key: text for key, text in typed.items() if not isinstance(text, Omitted)}
            command(request_type(**defaults | keywords_from(request_type, typed)), **given)

        own = list(inspect.signature(command, eval_str=True).parameters.values())[1:]
        return with_parameters(run, [*map(_command_parameter, derived), *own])

    return decorate


def _command_parameter(parameter: Parameter) -> inspect.Parameter:
    option, default = parameter.option, parameter.default
    kind, flag = option.kind, f"--{parameter.name.replace('_', '-')}"
    bounds = kind.bounds()
    text = option.help + f" From {bounds}." * bool(bounds)
    text += " May be repeated." * isinstance(kind, Texts)
    names = () if default is True else (flag, *option.more_flags)
    value_type = kind.text_type | None if default is None else kind.text_type
    return inspect.Parameter(
        parameter.key,
        inspect.Parameter.KEYWORD_ONLY,
        default=inspect.Parameter.empty if default is REQUIRED else default,
        annotation=Annotated[value_type, Flag(kind.metavar, text, names, option.is_argument)],
    )
