"""From a query string to checked parameters, and from those to their OpenAPI description.

FastAPI's own reading keeps only the last of a repeated parameter, and knows one spelling of each.
"""

from __future__ import annotations

from difflib import get_close_matches
from functools import cache
from typing import Any, TypeVar

from fastapi import Request
from pydantic import ValidationError
from pydantic_core import ErrorDetails

from planner.text import quoted
from planner.web.api.errors import ApiError
from planner.web.api.parameters import Parameters

Query = TypeVar("Query", bound=Parameters)

# Listed first, in this order.
LEADING = (
    "from",
    "to",
    "origins",
    "destinations",
    "stop",
    "trip",
    "text",
    "k",
    "date",
    "time",
    "arrive_by",
    "page",
    "cutoffs",
)
# What is wrong, by pydantic's name for it.
PROBLEMS = {
    "missing": "is needed",
    "int_parsing": "must be a whole number",
    "int_parsing_size": "must be a smaller number",
    "float_parsing": "must be a number",
    "finite_number": "must be a number",
    "bool_parsing": "must be true or false",
    "literal_error": "must be {expected}",
    "greater_than_equal": "must be at least {ge:,g}",
    "less_than_equal": "must be at most {le:,g} on this server",
    "string_too_long": "must have at most {max_length} characters",
    "too_long": "may be given at most {max_length} times",
    "value_error": "{error}",
}


def read(model: type[Query], request: Request) -> Query:
    known, given = _schemas(model), dict[str, Any]()
    for spelling, value in request.query_params.multi_items():
        name = spelling.replace("-", "_")
        if name not in known:
            raise _unknown(spelling, list(known))
        kind = known[name].get("type")
        if not value and kind != "boolean":  # as a form sends a field that was left empty
            continue
        if kind == "array":
            given.setdefault(name, []).append(value)
        elif name in given:
            raise ApiError(400, f"{name} is given more than once.", parameter=name)
        else:
            given[name] = value or True
    return validated(model, given)


def validated(model: type[Query], given: dict[str, Any]) -> Query:
    try:
        return model.model_validate(given)
    except ValidationError as error:
        raise _invalid(error.errors()[0]) from None


def described(model: type[Parameters]) -> dict[str, Any]:
    """A route's `openapi_extra`."""
    required = model.model_json_schema().get("required", ())
    parameters = [
        {
            "name": name,
            "in": "query",
            "required": name in required,
            "description": schema["description"],
            "schema": {key: value for key, value in schema.items() if key != "description"},
        }
        for name, schema in _schemas(model).items()
    ]
    return {"parameters": parameters}


@cache
def _schemas(model: type[Parameters]) -> dict[str, dict[str, Any]]:
    schemas = model.model_json_schema()["properties"]
    names = dict.fromkeys([*(name for name in LEADING if name in schemas), *schemas])
    return {name: _without_null(schemas[name]) for name in names}


def _without_null(schema: dict[str, Any]) -> dict[str, Any]:
    """A query string has no null; such a parameter is left out."""
    whole = schema | schema.get("anyOf", [{}])[0]
    if "const" in whole:  # a choice of one word
        whole["enum"] = [whole.pop("const")]
    return {k: v for k, v in whole.items() if k not in ("anyOf", "title") and v is not None}


def _unknown(name: str, known: list[str]) -> ApiError:
    like = get_close_matches(name[:50].lower(), known, 1, cutoff=0.7)
    hint = f"Did you mean {like[0]}?" if like else f"Choose from {', '.join(known)}."
    return ApiError(400, f"There is no parameter {quoted(name)}. {hint}", parameter=name)


def _invalid(error: ErrorDetails) -> ApiError:
    problem = PROBLEMS.get(error["type"], "is not valid").format(**error.get("ctx", {}))
    if not error["loc"]:
        return ApiError(400, f"{problem}.")
    name, value = error["loc"][0], error["input"]
    is_shown = isinstance(value, str) and problem.startswith("must be")
    message = f"{name} {problem}" + (f", not {quoted(value)}." if is_shown else ".")
    return ApiError(400, message, parameter=name)
