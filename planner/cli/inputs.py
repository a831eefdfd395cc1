"""Keeps every command from writing over a file that it reads."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextvars import ContextVar
from functools import wraps
from pathlib import Path
from typing import Any

from planner.output_files import refuse_input

OUTPUTS = ("output", "file", "plot")  # the parameters that name a file to write

_targets: ContextVar[tuple[Any, ...]] = ContextVar("targets", default=())


def sparing_inputs(command: Callable[..., None]) -> Callable[..., None]:
    """Before the command runs, compare its outputs with all its other arguments."""

    @wraps(command)
    def run(**given: Any) -> None:
        targets = tuple(filter(None, map(given.get, OUTPUTS)))
        for target in targets:
            refuse_input(target, _other_arguments(given))
        token = _targets.set(targets)
        try:
            command(**given)
        finally:
            _targets.reset(token)

    return run


def spare_stored_feed(name: str) -> None:
    """The default feed, or one given by its name, has files that no argument names."""
    from planner.store.folders import Store
    from planner.store.source_lookup import files_of

    for target in _targets.get():
        refuse_input(target, files_of(Store(), name))


def _other_arguments(given: dict[str, Any]) -> Iterator[object]:
    for name in given.keys() - OUTPUTS:
        for value in given[name] if isinstance(given[name], list) else [given[name]]:
            yield value
            if isinstance(value, str) and "=" in value:
                yield value.partition("=")[2]  # as in --realtime FEED=FILE
            if isinstance(value, Path) and "#" in value.name:
                yield value.with_name(value.name.rpartition("#")[0] or "#")  # as in FILE#LAYER
