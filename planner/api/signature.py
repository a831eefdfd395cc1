"""Gives a public method the parameters of a request."""

from __future__ import annotations

import inspect
from collections.abc import Callable
from functools import wraps
from typing import Any, Concatenate, ParamSpec, TypeVar

from planner.errors import UnknownOptionError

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

    def decorate(method: Callable[[Owner, Request], Result]) -> Any:
        @wraps(method)
        def call(self: Owner, /, *arguments: Options.args, **keywords: Options.kwargs) -> Result:
            return method(self, _request(request_type, *arguments, **keywords))

        call.__signature__ = _signature(method, request_type)  # type: ignore[attr-defined]
        return call

    return decorate


def function_of(
    request_type: Callable[Options, Request],
) -> Callable[[Callable[[Request], Result]], Callable[Options, Result]]:
    """Like `takes`, for a function that is no method."""

    def decorate(function: Callable[[Request], Result]) -> Any:
        @wraps(function)
        def call(*arguments: Options.args, **keywords: Options.kwargs) -> Result:
            return function(_request(request_type, *arguments, **keywords))

        call.__signature__ = _signature(function, request_type)  # type: ignore[attr-defined]
        return call

    return decorate


def _request(
    request_type: Callable[Options, Request], *arguments: Options.args, **keywords: Options.kwargs
) -> Request:
    try:
        return request_type(*arguments, **keywords)
    except TypeError:
        _refuse_unknown(keywords, list(inspect.signature(request_type).parameters))
        raise


def _signature(method: Callable[..., Any], request_type: Callable[..., Any]) -> inspect.Signature:
    own = inspect.signature(method)
    fields = [
        field.replace(annotation=field.annotation.__origin__)
        if hasattr(field.annotation, "__metadata__")
        else field
        for field in inspect.signature(request_type).parameters.values()
    ]
    return own.replace(parameters=[*list(own.parameters.values())[:-1], *fields])


def _refuse_unknown(given: dict[str, Any], known: list[str]) -> None:
    for name in given:
        if name not in known:
            message = f"{name} is no option here. Choose from {', '.join(known)}."
            raise UnknownOptionError(message) from None
