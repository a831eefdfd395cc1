"""Describes the names, parameters, flags and routes that this version of planner has."""

import dataclasses
import enum
import inspect
import re
from collections.abc import Hashable, Sequence
from datetime import timedelta
from pathlib import PurePath

import planner

from . import entry_points
from .make_pickles import samples
from .records import AT

STANDARD_BASES = (Exception, ValueError, UserWarning, Sequence, Hashable)
POSITIONAL = ("positional_only", "positional_or_keyword")
UNITS = {"s": 1, "m": 60, "h": 3600, "d": 86400}

# The calls that take `**options`, each with its other arguments.
ANALYSES = {
    "journey_stats": {"pairs": [("A", "B")], "k": 2},
    "travel_times": {"origins": ["A"], "destinations": ["B"]},
    "travel_time_batches": {"origins": ["A"], "destinations": ["B"]},
    "isochrones": {"origin": "A", "cutoffs": "15m"},
    "access": {"opportunities": "points.csv", "origins": ["A"]},
    "compare": {"after_at": "2026-03-08", "origins": ["A"], "destinations": ["B"]},
    "report": {"file": "report.html", "origin": "A", "pairs": [("A", "B")]},
}


def analyse(timetable, name, options):
    return list(getattr(timetable, name)(at=AT, **ANALYSES[name], **options))


def written(default):
    """A default as a JSON value."""
    if isinstance(default, enum.Enum):
        return written(default.value)
    if isinstance(default, timedelta):
        return f"{default.total_seconds():g}s"
    if isinstance(default, tuple | list | frozenset):
        return [written(item) for item in default]
    if isinstance(default, PurePath):
        return default.as_posix()
    return default if isinstance(default, str | int | float | None) else repr(default)


def meaning(default):
    """Equal for "24h" and 86400, for "15m,30m" and ["15m", "30m"], and for None and []."""
    if isinstance(default, list):
        return [part for item in default for part in meaning(item)]
    if not isinstance(default, str):
        return [] if default is None else [default]
    if "," in default:
        return meaning(default.split(","))
    if re.fullmatch(r"([\d.]+[smhd])+", default):
        return [sum(float(n) * UNITS[unit] for n, unit in re.findall(r"([\d.]+)(\w)", default))]
    return [float(default) if re.fullmatch(r"\d+(\.\d+)?", default) else default]


def parameters(function):
    found = {}
    for position, part in enumerate(inspect.signature(function).parameters.values()):
        if part.kind not in (part.VAR_POSITIONAL, part.VAR_KEYWORD):
            own = found[part.name] = {"kind": part.kind.name.lower()}
            if own["kind"] in POSITIONAL:
                own["position"] = position
            if part.default is not part.empty:
                own["default"] = written(part.default)
    return found


def instances():
    """One of each public class, as some members are set only on instances."""
    ends = "town-roads", "Depot", "Harbour"
    paths, frontier = planner.shortest_paths(*ends, 1), planner.quickest_frontier(*ends)
    cargo = planner.quickest_paths(*ends, 60, 1)
    return [*samples().values(), planner.load("demo"), paths, *paths, *cargo, frontier, *frontier]


def library():
    public, made = {name: getattr(planner, name) for name in planner.__all__}, instances()
    classes = {name: one for name, one in public.items() if isinstance(one, type)}
    bases = classes | {kind.__name__: kind for kind in STANDARD_BASES}
    return {
        name: _class(one, bases, made) if name in classes else _member(one)
        for name, one in public.items()
    }


def _class(kind, bases, made):
    own = [one for one in made if kind in type(one).__mro__]
    instance = next((one for one in own if type(one) is kind), own[0] if own else None)
    names = {*dir(kind), *(dir(instance) if own else ())}
    found = {
        "kind": "class",
        "bases": [name for name, base in bases.items() if base != kind and issubclass(kind, base)],
        "members": {
            name: _member(getattr(instance if own else kind, name))
            for name in sorted(names)
            if not name.startswith("_")
        },
    }
    if dataclasses.is_dataclass(kind):
        fields = [field for field in dataclasses.fields(kind) if not field.name.startswith("_")]
        found["fields"] = [field.name for field in fields]
        found["positional_fields"] = [field.name for field in fields if not field.kw_only]
    # Callers construct errors, but no results.
    if issubclass(kind, BaseException) and inspect.isfunction(kind.__init__):
        found["parameters"] = parameters(kind)
    return found


def _member(value):
    if not callable(value):
        return {"kind": "attribute"}
    if getattr(value, "__module__", None) in (None, "collections.abc"):
        return {"kind": "function"}
    return {"kind": "function", "parameters": parameters(value)}


def commands(command=None, name="planner"):
    command = command or entry_points.command_tree()
    flags, arguments = {}, []
    for part in command.params:
        own = {} if part.required else {"default": written(part.default)}
        if part.param_type_name == "argument":
            arguments.append({"name": part.name, "repeats": part.nargs == -1} | own)
            continue
        for flag in (*part.opts, *part.secondary_opts):
            flags[flag] = {"takes_value": not part.is_flag, "repeats": bool(part.multiple)} | own
    found = {name: {"arguments": arguments, "flags": flags}}
    for word, child in getattr(command, "commands", {}).items():
        found |= commands(child, f"{name} {word}")
    return found


def routes():
    with entry_points.client() as client:
        document = client.get("/openapi.json").json()
    return {
        f"{method.upper()} {path}": {
            part["name"]: _query_parameter(part, document)
            for part in operation.get("parameters", ())
        }
        for path, methods in document["paths"].items()
        for method, operation in methods.items()
    }


def _query_parameter(part, document):
    schema = part["schema"]
    schema = (
        next((one for one in schema.get("anyOf", ()) if one.get("type") != "null"), {}) | schema
    )
    if "$ref" in schema:
        schema = document["components"]["schemas"][schema["$ref"].rpartition("/")[2]] | schema
    found = {"type": schema.get("type")}
    if "enum" in schema:
        found["choices"] = schema["enum"]
    return found if part.get("required") else found | {"default": schema.get("default")}
