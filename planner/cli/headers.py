"""`--header`, for every command that may fetch a feed or live times."""

from __future__ import annotations

import inspect
from functools import wraps
from typing import Annotated, Any

from planner.cli.flags import Command, Flag, with_parameters

# The parameters that may hold addresses.
SOURCE_PARAMETERS = ("feed", "feeds", "after", "old", "new", "realtime")

HeaderLines = Annotated[
    list[str] | None,
    Flag(
        "'NAME: VALUE'",
        "A request header for the addresses given, such as a key. With several hosts, write "
        "'HOST=NAME: VALUE'. May be repeated, or set in PLANNER_HEADERS.",
    ),
]


def taking_headers(command: Command) -> Command:
    """Add the flag. The command itself gets addresses that carry their headers."""
    own = inspect.signature(command, eval_str=True).parameters
    if not own.keys() & SOURCE_PARAMETERS:
        return command

    @wraps(command)
    def run(header: list[str] | None = None, **given: Any) -> None:
        command(**_with_headers(given, header) if header else given)

    added = inspect.Parameter(
        "header", inspect.Parameter.KEYWORD_ONLY, default=None, annotation=HeaderLines
    )
    return with_parameters(run, [*own.values(), added])


def _with_headers(given: dict[str, Any], lines: list[str]) -> dict[str, Any]:
    from planner.gtfs.sources.headers import parse_header, with_headers
    from planner.store.source_lookup import as_list

    headers = [parse_header(line, "--header") for line in lines]
    sources = {name: given[name] for name in SOURCE_PARAMETERS if name in given}
    every = [one for value in sources.values() for one in as_list(value)]
    return given | {name: with_headers(value, headers, every) for name, value in sources.items()}
