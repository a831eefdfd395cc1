"""All that the public API tells of a result, as JSON values."""

import json
from collections.abc import Mapping, Sequence
from datetime import date, timedelta
from functools import partial

import pandas as pd

import planner

VIEWS = ("to_dict", "to_frame", "to_geojson", "statistics")


def reading(result, ends=None):
    """`ends` are two nodes, between which a network is searched."""
    found = {"value": plain(result)}
    for name in VIEWS:
        if hasattr(result, name):
            found[name] = plain(getattr(result, name)())
    if isinstance(result, planner.Journeys):
        found["to_frame(legs=True)"] = plain(result.to_frame(legs=True))
        found["later"] = _outcome(result.later)
    if ends:
        shortest = partial(planner.shortest_paths, result, *ends, k=3)
        found["searches"] = {
            "shortest": _outcome(shortest),
            "quickest": _outcome(partial(planner.quickest_paths, result, *ends, 60, k=3)),
            "frontier": _outcome(partial(planner.quickest_frontier, result, *ends)),
            "geojson": _outcome(lambda: shortest().to_geojson()),
        }
    return found


def _outcome(call):
    try:
        result = call()
        return plain(result.to_dict() if hasattr(result, "to_dict") else result)
    except planner.PlannerError as error:
        return {"raises": _classes(error)}


def _classes(value):
    """A later release may give a subclass, so these are keys."""
    public = ((name, getattr(planner, name)) for name in planner.__all__)
    return {name: True for name, kind in public if kind in type(value).__mro__}


def plain(value):
    if classes := _classes(value):
        return {"classes": classes} | _members(value)
    if isinstance(value, pd.DataFrame):
        return {str(name): plain(value[name].tolist()) for name in value}
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, Sequence) and not isinstance(value, str):
        return [plain(item) for item in value]
    if pd.isna(value):
        return None
    if isinstance(value, date):
        return value.isoformat()
    if isinstance(value, timedelta):
        return {"seconds": value.total_seconds()}
    return "inf" if value == float("inf") else json.loads(json.dumps(value))


def _members(result):
    members = {name: getattr(result, name) for name in dir(result) if not name.startswith("_")}
    found = {name: plain(member) for name, member in members.items() if not callable(member)}
    if isinstance(result, Sequence):
        found["[]"] = [plain(item) for item in result]
    if isinstance(result, BaseException):
        found["str"] = str(result)
    return found
