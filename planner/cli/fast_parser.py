"""Reads a faultless command line without typer, which is slow to load.

Whatever is not plainly right, from `--help` to a misspelt number, is left to typer.
"""

from __future__ import annotations

import inspect
import re
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple, get_args, get_origin

_FORMS: dict[Any, str] = {str: r"(?s).*", int: r"-?[0-9]{1,9}", float: r"-?[0-9]+(\.[0-9]+)?"}


class _Option(NamedTuple):
    name: str
    kind: Any
    value: bool | None  # of a flag


def keywords_for(command: Callable[..., None], arguments: list[str]) -> dict[str, Any] | None:
    """What typer would call a command of options with, or None."""
    signature = inspect.signature(command, eval_str=True)
    options = dict(one for part in signature.parameters.values() for one in _options(part))
    keywords: dict[str, Any] = {}
    words = iter(arguments)
    for word in words:
        if word not in options:
            return None
        name, kind, value = options[word]
        if value is not None:
            keywords[name] = value
        elif (text := next(words, None)) is None:
            return None
        elif kind == list[str]:
            keywords[name] = [*keywords.get(name, ()), text]
        elif kind in _FORMS and re.fullmatch(_FORMS[kind], text):
            keywords[name] = kind(text)
        else:
            return None
    required = (name for name, part in signature.parameters.items() if part.default is part.empty)
    return keywords if all(name in keywords for name in required) else None


def _options(part: inspect.Parameter) -> Iterator[tuple[str, _Option]]:
    kind, info = get_args(part.annotation)
    kind = get_args(kind)[0] if get_origin(kind) not in (None, list) else kind
    named = info.names
    own = part.name.replace("_", "-")
    for flag in named or [f"--{own}"]:
        yield flag, _Option(part.name, kind, True if kind is bool else None)
    if kind is bool and not named:
        yield f"--no-{own}", _Option(part.name, kind, False)
