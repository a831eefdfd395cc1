"""Gives a public method the parameters of a request."""

from __future__ import annotations

import inspect
from collections.abc import Callable
from dataclasses import MISSING, fields
from functools import wraps
from typing import Any, Concatenate, ParamSpec, TypeVar

from planner.errors import UnknownOptionError
from planner.options.presets import with_presets

Options = ParamSpec("Options")
Request = TypeVar("Request")
Owner = TypeVar("Owner")
Result = TypeVar("Result")


def takes(
    request_type: Callable[Options, Request],
) -> Callable[[Callable[[Owner, Request], Result]], Callable[Concatenate[Owner, Options], Result]]:
    """Callers give the request's fields as arguments, and the method receives the request.

    `help`, `inspect.signature` and type checkers all see those fields as the parameters.
    """

    construct = _constructor(request_type)

    def decorate(method: Callable[[Owner, Request], Result]) -> Any:
        @wraps(method)
        def call(self: Owner, /, *arguments: Options.args, **keywords: Options.kwargs) -> Result:
            return method(self, construct(arguments, keywords))

        call.__signature__ = _signature(method, request_type)  # type: ignore[attr-defined]
        return call

    return decorate


def function_of(
    request_type: Callable[Options, Request],
) -> Callable[[Callable[[Request], Result]], Callable[Options, Result]]:
    """Like `takes`, for a function that is no method."""

    construct = _constructor(request_type)

    def decorate(function: Callable[[Request], Result]) -> Any:
        @wraps(function)
        def call(*arguments: Options.args, **keywords: Options.kwargs) -> Result:
            return function(construct(arguments, keywords))

        call.__signature__ = _signature(function, request_type)  # type: ignore[attr-defined]
        return call

    return decorate


def _constructor(
    request_type: Callable[..., Request],
) -> Callable[[tuple[Any, ...], dict[str, Any]], Request]:
    """A frozen dataclass sets every field one by one, which is a twentieth of a small query.

    Its defaults are class attributes, so it is enough to store the arguments that were given.
    """
    every = fields(request_type)  # type: ignore[arg-type]
    positional = [field.name for field in every if not field.kw_only]
    known = {field.name for field in every}
    required = {field.name for field in every if field.default is MISSING}
    has_hook = hasattr(request_type, "__post_init__")

    def construct(arguments: tuple[Any, ...], keywords: dict[str, Any]) -> Request:
        if "preset" in keywords:
            keywords = with_presets(request_type, keywords)
        given = dict(zip(positional, arguments, strict=False), **keywords)
        is_valid = (
            len(given) == len(arguments) + len(keywords) and required <= given.keys() <= known
        )
        if has_hook or not is_valid:
            _refuse_unknown(keywords, list(inspect.signature(request_type).parameters))
            return request_type(*arguments, **keywords)
        request: Request = object.__new__(request_type)  # type: ignore[arg-type]
        vars(request).update(given)
        return request

    return construct


def _signature(method: Callable[..., Any], request_type: Callable[..., Any]) -> inspect.Signature:
    own = inspect.signature(method)
    derived = [
        field.replace(annotation=field.annotation.__origin__)
        if hasattr(field.annotation, "__metadata__")
        else field
        for field in inspect.signature(request_type).parameters.values()
    ]
    return own.replace(parameters=[*list(own.parameters.values())[:-1], *derived])


def _refuse_unknown(given: dict[str, Any], known: list[str]) -> None:
    for name in given:
        if name not in known:
            message = f"{name} is no option here. Choose from {', '.join(known)}."
            raise UnknownOptionError(message)
