"""From places, files and DataFrames to points."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from planner.analysis.inputs import positions
from planner.analysis.inputs.layer import Layer, column_named
from planner.analysis.inputs.positions import GEOMETRIES, LATS, LONS
from planner.analysis.inputs.reader import is_table, read_layer
from planner.analysis.inputs.totals import without_totals
from planner.analysis.points import Points, places_at
from planner.errors import FeedError, PlaceError, QueryError
from planner.journeys.context import RoutingContext
from planner.notices import Notices
from planner.places.finder import Place
from planner.tables.table import Table
from planner.tables.user_tables import refuse_row
from planner.text import printable, quoted

IDS = ("id", "stop_id")
# They mark the header among title rows.
_KNOWN = (*IDS, *LATS, *LONS, *GEOMETRIES)


class PointReader:
    """For the point files of one request, which share `id_column`, `crs` and `encoding`."""

    def __init__(
        self,
        context: RoutingContext,
        id_column: str | None,
        crs: str | None,
        encoding: str | None,
        notices: Notices,
    ) -> None:
        self._context, self._notices = context, notices
        self._id_column, self._crs, self._encoding = id_column, crs, encoding

    def read(self, inputs: Sequence[tuple[Any, str]]) -> list[Points]:
        """Each input comes with what its rows are called. None stands for every stop."""
        layers = [self._layer(given, what) if is_table(given) else None for given, what in inputs]
        tables = [layer.table for layer in layers if layer]
        if self._id_column and not any(column_named(own, self._id_column) for own in tables):
            if not tables:
                raise QueryError("`id_column` names a column of a file of points. Give one.")
            raise FeedError(_lacks(tables[0], self._id_column))
        pairs = zip(layers, inputs, strict=True)
        return [self._of_layer(layer) if layer else self._of_places(*own) for layer, own in pairs]

    def _layer(self, given: Any, what: str) -> Layer:
        header = [*_KNOWN, self._id_column] if self._id_column else _KNOWN
        return positions.with_text_shapes(
            read_layer(given, what, header, self._encoding, self._notices)
        )

    def _of_places(self, given: Any, what: str) -> Points:
        finder = self._context.places
        if given is None:
            return Points("", [str(place.stop.id) for place in finder.every], finder.every)
        if not (places := finder.find_all(given, self._notices)):
            raise QueryError(
                f"There are no {what}. Give at least one, or leave them out for all stops."
            )
        return Points(what, [place.stop.id or place.stop.name for place in places], places)

    def _of_layer(self, layer: Layer) -> Points:
        key = column_named(layer.table, *filter(None, [self._id_column]), *IDS)
        axes = positions.find_axes(layer.table)
        if key and (axes or not self._names_a_stop(layer.table[key][-1])):
            layer = without_totals(layer, key, axes, self._notices)
        table, ids = layer.table, self._ids(layer, key)
        used = {key, *(axes or ()), *(column_named(table, name) for name in _KNOWN)}
        others = tuple(name for name in table.columns if name not in used)
        if layer.shapes is not None:
            found = positions.of_shapes(layer, self._crs)
        elif axes:
            found = positions.of_columns(table, axes, self._crs)
        elif key and not column_named(table, *LATS, *LONS):
            stops = [find_in_row(self._context, table, key, row) for row in range(len(ids))]
            return Points(layer.label, ids, stops, table, others)
        else:
            raise FeedError(f"{layer.label} needs both lat and lon, unless the ids are stops.")
        places = places_at(self._context, found.lat, found.lon)
        return Points(layer.label, ids, places, table, others, found.zones)

    def _names_a_stop(self, text: str) -> bool:
        try:
            return bool(text and self._context.places.find(text).numbers)
        except PlaceError:
            return False

    def _ids(self, layer: Layer, key: str | None) -> list[str]:
        table = layer.table
        if key is None:
            if layer.shapes is None:
                raise FeedError(f"{_lacks(table, 'id')} Name the one with the ids as `id_column`.")
            text = f"{layer.label} has no column id, so the ids are those of its features."
            self._notices.add("assumed_ids", f"{text} `id_column` names a column to use instead.")
            return layer.feature_ids or [str(row) for row in table.rows.tolist()]
        ids, seen = table[key].texts(), dict[str, int]()
        for index, (text, row) in enumerate(zip(ids, table.rows.tolist(), strict=True)):
            if not text or seen.setdefault(text, row) != row:
                cause = f"the id {quoted(text)} is also in row {seen.get(text)}"
                cause = cause if text else "the id is blank"
                refuse_row(table, index, f"{cause}. Give each point an id of its own.")
        return ids


def _lacks(table: Table, name: str) -> str:
    columns = printable(", ".join(table.columns))
    return f"{table.files[0]} has no column {quoted(name)}. It has: {columns}."


def find_in_row(context: RoutingContext, table: Table, column: str, index: int) -> Place:
    where = f"{table.files[0]}, row {table.rows[index]}"
    if not table[column][index]:
        raise PlaceError(f"{where}: {printable(column)} is blank. Give a stop's id, code or name.")
    try:
        return context.places.find(table[column][index])
    except PlaceError as error:
        raise PlaceError(f"{where}: {error}", error.candidates) from None
