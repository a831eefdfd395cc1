"""From columns of text to arcs."""

from __future__ import annotations

import re
import unicodedata
import warnings
from functools import partial
from typing import NoReturn

import numpy as np
import pyarrow.compute as pc

from planner.engine.arrays import FloatArray, IntArray, first_of, ints
from planner.errors import FeedError, PlannerWarning
from planner.networks.arcs import LARGEST, MEASURES, ArcTable, place_of
from planner.tables.arrow import int_array, text_array, to_numpy
from planner.tables.header import plain_name
from planner.tables.table import Column, Table
from planner.tables.values import check_separators, numbers
from planner.text import quoted

WANTED = ("from", "to", *MEASURES, "departures", "departure")


def arcs_from_table(table: Table, cost: str | None) -> ArcTable:
    label = table.files[0]
    for name in ("from", "to"):
        if (blank := table[name].is_blank()).any():
            _refuse(table, int(blank.argmax()), f"{name} is blank. Every arc needs both its nodes.")
    if "departure" in table.columns and "departures" not in table.columns:
        raise FeedError(f"{label} has a column departure. For a timetable, name it departures.")
    columns = {name: name for name in MEASURES if name in table.columns}
    if cost:
        given = [name for name in table.columns if plain_name(name) == plain_name(cost)]
        if not given:
            raise FeedError(f"{label} has no column {quoted(cost)} to take as the cost.")
        columns["cost"] = given[0]
    names, tail, head = number_nodes(Column.joined([table["from"], table["to"]]))
    _warn_of_lookalikes(label, names)
    return ArcTable(
        label=label,
        names=names,
        tail=tail,
        head=head,
        columns={name: finite(table, own, table[own]) for name, own in columns.items()},
        place=partial(place_of, "row", table.rows),
        departures=_departures(table) if "departures" in table.columns else None,
    )


def number_nodes(ends: Column) -> tuple[list[str], IntArray, IntArray]:
    """From all tails and then all heads: the names in order of appearance, the tails, the heads."""
    in_order = ends.codes.reshape(2, -1).T.ravel()
    codes, first = np.unique(in_order, return_index=True)
    codes = codes[np.argsort(first)]
    number = np.zeros(len(ends.values), dtype=np.int32)
    number[codes] = np.arange(len(codes))
    tail, head = number[ends.codes].reshape(2, -1)
    return [ends.distinct[code] for code in codes.tolist()], tail, head


def _warn_of_lookalikes(label: str, names: list[str]) -> None:
    """Such as `Mill` and `MILL`, or `7` and `7.0`, which were most likely meant as one node."""
    if (joined := "".join(names)).isascii() and joined.isdigit():
        return  # as in most big networks
    seen: dict[str, str] = {}
    for name in names:
        key = unicodedata.normalize("NFKC", name)
        key = key.casefold() if len(key) > 2 else key  # labels such as d and D differ on purpose
        key = re.sub(r"\.0*$", "", key) if "." in key else key
        if seen.setdefault(key, name) != name:
            warnings.warn(
                f"{label} has both {quoted(seen[key])} and {quoted(name)}, which are taken as two "
                "nodes. If they are one, spell it the same throughout.",
                PlannerWarning,
                stacklevel=5,
            )
            return


def finite(
    table: Table,
    name: str,
    column: Column,
    owner: IntArray | None = None,
    has_thousands: bool = True,
) -> FloatArray:
    """The column's numbers. `owner` has the table's row of each, if they are not one to a row."""

    def refuse(index: int, problem: str) -> NoReturn:
        row = index if owner is None else int(owner[index])
        _refuse(table, row, f"{name} {quoted(column[index])} {problem}")

    values = numbers(column)
    if not (is_finite := np.abs(values) < LARGEST).all():
        refuse(
            int(is_finite.argmin()), "is no finite number below 1e150. Write one such as 12 or 0.5."
        )
    if has_thousands and (unclear := check_separators(column)) is not None:
        refuse(
            unclear,
            "is ambiguous: its mark may be for decimals or thousands. Use no thousands mark.",
        )
    return values


def _departures(table: Table) -> tuple[IntArray, FloatArray]:
    """Separated by spaces; or as Python writes a list, as a saved DataFrame has them."""
    lists = [_spaced(text) for text in table["departures"].distinct]
    # With no space in any list, "10,20" is as likely two times as one.
    if not any(" " in text.strip() for text in table["departures"].distinct):
        has_comma = table["departures"].by_row(np.array(["," in text for text in lists]))
        if has_comma.any():
            at = int(has_comma.argmax())
            problem = (
                "is ambiguous. Separate departures by spaces, and write decimals with a point."
            )
            _refuse(table, at, f"departures {quoted(table['departures'][at])} {problem}")
    words = pc.utf8_split_whitespace(text_array([text.strip() for text in lists]))
    words = words.take(int_array(table["departures"].codes))
    coded = pc.list_flatten(words).dictionary_encode()
    owner = np.repeat(ints(np.arange(len(table))), to_numpy(pc.list_value_length(words)))
    column = Column(to_numpy(coded.indices), coded.dictionary)
    is_time = ~column.is_blank()
    times = finite(
        table, "the departure", Column(column.codes[is_time], column.values), owner[is_time]
    )
    return first_of(owner[is_time], len(table)), times


def _spaced(text: str) -> str:
    is_bracketed = text.startswith(("[", "("))
    return re.sub(r"[,\[\]();|]" if is_bracketed else r", |[;|]|,$", " ", text)


def _refuse(table: Table, index: int, problem: str) -> NoReturn:
    raise FeedError(f"{table.files[0]}, row {table.rows[index]}: {problem}")
