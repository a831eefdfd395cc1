"""The rows of one input, in whichever format they came."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from importlib import import_module
from typing import Any, NamedTuple

import numpy as np

from planner.engine.arrays import Array, Mask, ints
from planner.errors import FeedError, PlannerError
from planner.findings import Findings
from planner.tables.header import plain_name
from planner.tables.table import Column, Table


class Layer(NamedTuple):
    table: Table  # as text
    shapes: Array | None = None  # by row: a shapely geometry, or None
    crs: str | None = None  # of the shapes, if the input states it
    feature_ids: list[str] | None = None  # what the format itself calls the rows

    @property
    def label(self) -> str:
        return self.table.files[0]

    def where(self, keep: Mask) -> Layer:
        shapes = None if self.shapes is None else self.shapes[keep]
        ids = self.feature_ids and [self.feature_ids[row] for row in np.flatnonzero(keep)]
        return Layer(self.table.where(keep), shapes, self.crs, ids)


def table_of(label: str, columns: Mapping[str, Iterable[Any]], count: int) -> Table:
    """From typed columns. The rows are numbered from 1, as there is no header among them."""
    if not count:
        raise FeedError(f"{label} has no rows.")
    texts = {name: Column.of([*map(cell_text, cells)]) for name, cells in columns.items()}
    return Table([label], ints([0, count]), ints(np.arange(1, count + 1)), texts, Findings())


def cell_text(value: Any) -> str:
    """An id that was stored as 12.0 is "12"."""
    if value is None or (isinstance(value, float) and math.isnan(value)):
        return ""
    is_whole = isinstance(value, float) and value.is_integer() and abs(value) < 1e18
    return str(int(value)) if is_whole else str(value).strip()


def column_named(table: Table, *names: str) -> str | None:
    """The table's spelling of the first of these that it has. Case and signs do not count."""
    plain = {plain_name(own) or own: own for own in reversed(list(table.columns))}
    found = (n if n in table.columns else plain.get(plain_name(n) or n) for n in names)
    return next(filter(None, found), None)


def gis_library(name: str, purpose: str) -> Any:
    try:
        return import_module(name)
    except ImportError:
        package = name.partition(".")[0]
        raise PlannerError(
            f"{purpose} needs {package}. Install planner's extra [gis], or {package} itself."
        ) from None
