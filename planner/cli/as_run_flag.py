"""`--as-run`, for the commands whose requests do not have it."""

from __future__ import annotations

import inspect
from contextvars import ContextVar
from functools import wraps
from typing import Annotated, Any

from planner.cli.flags import Command, Flag, with_parameters
from planner.options.dates import as_date

WITHOUT = "extract"  # it copies the feed's files

AsRun = Annotated[str | None, Flag("DATE", "Use the times that were observed on this date.")]

# What `shared` applies to the feed that the running command opens.
chosen_as_run: ContextVar[str | None] = ContextVar("as_run", default=None)


def with_as_run_flag(command: Command) -> Command:
    own = inspect.signature(command, eval_str=True).parameters
    if not own.keys() >= {"feed", "date"} or "as_run" in own or command.__name__ == WITHOUT:
        return command

    @wraps(command)
    def run(as_run: str | None = None, **given: Any) -> None:
        if as_run and given.get("date"):
            from planner.journeys.risk.options import check_same_date  # it loads the whole model

            check_same_date(as_date(as_run, "--as-run"), as_date(given["date"], "--date"))
        token = chosen_as_run.set(as_run)
        try:
            command(**({"date": as_run} if as_run else {}) | given)
        finally:
            chosen_as_run.reset(token)

    keyword = inspect.Parameter.KEYWORD_ONLY
    added = inspect.Parameter("as_run", keyword, default=None, annotation=AsRun)
    return with_parameters(run, [*own.values(), added])
