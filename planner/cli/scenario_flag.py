"""`--scenario`, for every command that reads a feed."""

from __future__ import annotations

import inspect
from collections.abc import Callable
from contextvars import ContextVar
from functools import wraps
from pathlib import Path
from typing import Annotated, Any

from planner.cli.flags import Flag, with_parameters
from planner.errors import QueryError

Scenario = Annotated[
    Path | None,
    Flag("FILE", "Edit the feed first, by this TOML file."),
]

# What `shared` applies to the feed that the running command opens.
chosen_scenario: ContextVar[Path | None] = ContextVar("scenario", default=None)


def with_scenario_flag(command: Callable[..., None]) -> Callable[..., None]:
    """A command that declares `scenario` itself, or has no `--feed`, stays as it is."""
    own = inspect.signature(command, eval_str=True).parameters
    if "feed" not in own or "scenario" in own or command.__name__ == "observe":
        return command

    @wraps(command)
    def run(scenario: Path | None = None, **given: Any) -> None:
        if scenario and given.get("network"):
            raise QueryError("--scenario edits a feed, so it does not go with --network.")
        token = chosen_scenario.set(scenario)
        try:
            command(**given)
        finally:
            chosen_scenario.reset(token)

    keyword = inspect.Parameter.KEYWORD_ONLY
    added = inspect.Parameter("scenario", keyword, default=None, annotation=Scenario)
    return with_parameters(run, [*own.values(), added])
