"""A request's options as people type them: the source of both flags and HTTP parameters."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from functools import cache
from typing import Any, NamedTuple

from planner.options.dates import date_and_time
from planner.options.declarations import REQUIRED, Declaration, Option, declarations
from planner.options.kinds import DateAndTime, Text
from planner.options.presets import with_presets


class Parameter(NamedTuple):
    key: str  # in the values that `keywords_from` takes; a Python identifier
    option: Option
    default: Any  # as it would be typed, or REQUIRED

    @property
    def name(self) -> str:
        """With underscores. A flag has hyphens instead."""
        return self.option.typed_as or self.key


@cache
def parameters(request_type: type) -> tuple[Parameter, ...]:
    declared = declarations(request_type).values()
    return tuple(parameter for one in declared for parameter in _parameters_of(one))


def _parameters_of(declared: Declaration) -> Iterator[Parameter]:
    keyword, option, default = declared
    if isinstance(option.kind, DateAndTime):
        yield Parameter("date", Option(Text("DATE"), option.help), None)
        yield Parameter("time", Option(Text("TIME"), option.kind.time_help), None)
    elif default is None or default is REQUIRED:
        yield Parameter(keyword, option, default)
    else:
        yield Parameter(keyword, option, option.kind.to_text(default))


def keywords_from(request_type: type, typed: Mapping[str, Any]) -> dict[str, Any]:
    """The request's arguments, from the values of its parameters. None stands for not given."""
    keywords: dict[str, Any] = {}
    for keyword, option, _ in declarations(request_type).values():
        if isinstance(option.kind, DateAndTime):
            keywords[keyword] = date_and_time(typed.get("date"), typed.get("time"))
        elif typed.get(keyword) not in (None, []):
            keywords[keyword] = option.kind.from_text(f"`{keyword}`", typed[keyword])
    return with_presets(request_type, keywords)
