"""Runs a command, a request or a call, and gives the keys or the columns of its answer."""

import csv
import io
import json
from contextlib import contextmanager
from pathlib import Path

import pandas as pd
import pyarrow.parquet

import planner

from . import entry_points, records
from .inputs import write_inputs
from .readings import plain

TYPES = {bool: "boolean", int: "number", float: "number", str: "string"}


@contextmanager
def workplace():
    """A working folder with the input files, and a store with the feed `town`."""
    with records.scratch():
        write_inputs()
        planner.import_feed("town", streets="town.osm")
        yield


def key_paths(document):
    """The type at each path, such as `journeys[].legs[].mode`; None if it is always null."""
    found = {}

    def visit(value, path):
        if isinstance(value, dict):
            found[path] = "object"
            if not path.endswith(".ignored"):  # its keys are messages
                for key, item in value.items():
                    visit(item, f"{path}.{key}")
        elif isinstance(value, list):
            found[path] = "array"
            for item in value:
                visit(item, f"{path}[]")
        else:
            found[path] = found.get(path) or TYPES.get(type(value))

    visit(document, "")
    return {path.removeprefix("."): kind for path, kind in found.items() if path}


def of_command(line, form):
    arguments = line.split() + (["--format", form] if form else [])
    if form == "parquet":
        Path("out.parquet").unlink(missing_ok=True)
        arguments += ["--output", "out.parquet"]
    status, text = entry_points.run(arguments)
    if status or form in (None, "table"):
        return {"status": status}
    if form == "parquet":
        return {"status": 0, "columns": pyarrow.parquet.read_schema("out.parquet").names}
    if form == "csv":
        return {"status": 0, "columns": next(csv.reader(io.StringIO(text)))}
    return {"status": 0, "keys": key_paths(json.loads(text))}


def of_request(client, line):
    response = client.request(*line.split())
    media = response.headers["content-type"].partition(";")[0]
    found = {"status": response.status_code, "media": media}
    if "Planner-Notes" in response.headers:
        found["has_notes"] = bool(json.loads(response.headers["Planner-Notes"]))
    if "json" in media and response.content and " /api/" in line:
        found["keys"] = key_paths(response.json())
    return found


def of_call(name, keywords):
    """`name` is a function of `planner` or a method of `Timetable`."""
    call = getattr(planner, name, None) or getattr(planner.load("demo"), name)
    result = call(**keywords)
    if isinstance(result, pd.DataFrame):
        return {"columns": list(result.columns)}
    document = {"paths": plain(result[:]), "to_dict": result.to_dict()}
    document["statistics"] = result.statistics()
    if result.algorithm == "jin":
        document["trace"] = result.trace()
    return {"columns": list(result.to_frame().columns), "keys": key_paths(plain(document))}
