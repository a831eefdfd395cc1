"""Reading a table of trips between zones or stops."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from planner.analysis.context import AnalysisContext
from planner.analysis.inputs import columns
from planner.analysis.inputs.layer import column_named
from planner.analysis.inputs.point_reader import find_in_row
from planner.analysis.inputs.reader import read_layer
from planner.analysis.inputs.totals import is_total
from planner.analysis.options import PairsLike, PointFileOptions, PointsLike
from planner.analysis.points import Points
from planner.engine.arrays import FloatArray, IntArray, ints
from planner.errors import FeedError, PlaceError
from planner.notices import Notices
from planner.tables.table import Table
from planner.tables.user_tables import refuse_row
from planner.text import printable, quoted

FROM, TO = ("from", "from_id", "origin"), ("to", "to_id", "destination")
TRIPS = ("trips", "demand")


class Demand(NamedTuple):
    """The last three are by row of the file."""

    origins: Points  # those that it names
    destinations: Points
    origin: IntArray
    destination: IntArray
    trips: FloatArray


def read_demand(
    context: AnalysisContext, given: PairsLike, zones: PointsLike, how: PointFileOptions
) -> Demand:
    """Without zones, the ends are stops."""
    table = read_layer(given, "trips", [*FROM, *TO, *TRIPS], how.encoding, context.notices).table
    start, end, count = (column_named(table, *names) for names in (FROM, TO, TRIPS))
    if not (start and end and count):
        has = printable(", ".join(table.columns))
        raise FeedError(f"{table.files[0]} needs the columns from, to and trips. It has: {has}.")
    table = _without_total(table, start, end, context.notices)
    trips = columns.counts_in(table, count, context.notices)
    columns.refuse_negative(table, count, trips)
    known = None if zones is None else context.points(how, zones=zones)[0]
    (origins, origin), (ends, destination) = (_ends(context, table, n, known) for n in (start, end))
    return Demand(origins, ends, origin, destination, trips)


def _without_total(table: Table, start: str, end: str, notices: Notices) -> Table:
    ends = [table[start][-1], table[end][-1]]
    if len(table) < 2 or not all(is_total(text) or not text for text in ends):
        return table
    where = f"{table.files[0]}, row {table.rows[-1]}"
    notices.add("total_row", f"{where}: this is a row of totals, so it is left out.")
    return table.where(np.arange(len(table)) < len(table) - 1)


def _ends(
    context: AnalysisContext, table: Table, column: str, zones: Points | None
) -> tuple[Points, IntArray]:
    """The distinct places of a column, and the number of each row's."""
    codes, first_rows, numbers = np.unique(
        table[column].codes, return_index=True, return_inverse=True
    )
    names = [table[column].distinct[code] for code in codes.tolist()]
    if zones is None:
        try:
            places = [find_in_row(context.routing, table, column, row) for row in first_rows]
        except PlaceError as error:
            hint = "\nIf these are zones, give their positions as `zones`."
            raise PlaceError(f"{error}{hint}", error.candidates) from None
        return Points(table.files[0], names, places), ints(numbers)
    number_of = {name: number for number, name in enumerate(zones.ids)}
    if unknown := [
        row for name, row in zip(names, first_rows, strict=True) if name not in number_of
    ]:
        name = quoted(table[column][min(unknown)])
        refuse_row(
            table, min(unknown), f"{zones.label} has no zone {name}. Add it, or correct this."
        )
    return zones.take([number_of[name] for name in names]), ints(numbers)
