"""Keeps every command from writing over a file that it reads."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import wraps
from typing import Any

from planner.output_files import refuse_input

OUTPUTS = ("output", "file", "plot")  # the parameters that name a file to write


def sparing_inputs(command: Callable[..., None]) -> Callable[..., None]:
    """Before the command runs, compare its outputs with all its other arguments."""

    @wraps(command)
    def run(**given: Any) -> None:
        for target in filter(None, map(given.get, OUTPUTS)):
            refuse_input(target, _other_arguments(given))
        command(**given)

    return run


def _other_arguments(given: dict[str, Any]) -> Iterator[object]:
    for name in given.keys() - OUTPUTS:
        for value in given[name] if isinstance(given[name], list) else [given[name]]:
            yield value
            if isinstance(value, str) and "=" in value:
                yield value.partition("=")[2]  # as in --realtime FEED=FILE
