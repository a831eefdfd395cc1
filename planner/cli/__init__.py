"""The `planner` command."""

from __future__ import annotations

import atexit
import gc
import io
import os
import sys
import warnings
from functools import cache

from planner.cli.commands import command_named, completed
from planner.cli.fast_parser import keywords_for
from planner.cli.messages import say
from planner.engine.cancellation import Cancellation
from planner.errors import PlannerError, PlannerWarning


def _tune_process() -> None:
    """Together these save a third of the time of a short command."""
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # which NumPy would start, and we never use
    gc.set_threshold(100_000)  # modules are not garbage
    atexit.register(gc.freeze)


def _run(arguments: list[str]) -> None:
    journeys = completed(command_named("journeys")) if arguments[:1] == ["journeys"] else None
    if journeys and (keywords := keywords_for(journeys, arguments[1:])):
        try:
            journeys(**keywords)
        except KeyboardInterrupt:
            sys.exit(130)
        sys.exit(0)
    from planner.cli.application import application

    application(arguments)(arguments, prog_name="planner")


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
