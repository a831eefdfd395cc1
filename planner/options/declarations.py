"""Options, declared as the annotated fields of a frozen dataclass called a request.

    max_walk: Annotated[float, Option(Measure(0, 5000, "metres"), "The longest walk.")] = 400

The field's name is the Python keyword. A field without an `Option` exists only in Python.
Modules that declare requests cannot use `from __future__ import annotations`, as that would turn
the declarations into text.
"""

from __future__ import annotations

from dataclasses import MISSING, fields
from functools import cache
from typing import Any, NamedTuple

from planner.options.kinds import Kind

REQUIRED: Any = MISSING


class Option(NamedTuple):
    kind: Kind
    help: str
    typed_as: str | None = None  # the name of the flag and parameter, if not the keyword
    more_flags: tuple[str, ...] = ()
    is_argument: bool = False  # the command takes it by position


class Declaration(NamedTuple):
    keyword: str
    option: Option
    default: Any  # or REQUIRED

    def checked(self, value: Any) -> Any:
        """The value in its plain unit. None stays None where that is the default."""
        if value is None and self.default is None:
            return None
        return self.option.kind.checked(f"`{self.keyword}`", value)


@cache
def declarations(request_type: type) -> dict[str, Declaration]:
    """By keyword, in the order of the constructor's parameters."""
    return {
        field.name: Declaration(field.name, option, field.default)
        for field in sorted(fields(request_type), key=lambda field: field.kw_only is True)
        for option in getattr(field.type, "__metadata__", ())
        if isinstance(option, Option)
    }


def checked(request: object, keyword: str) -> Any:
    """One option of a request, checked and in its plain unit, such as seconds."""
    request_type: type = type(request)
    return declarations(request_type)[keyword].checked(getattr(request, keyword))
